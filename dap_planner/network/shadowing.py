"""The chance that each meter is read, when every link's shadowing is left to luck.

    a link works  ⇔  margin + σ (√s · u[meter] + √s · u[other meter] + √(the rest) · e[link]) > 0

u and e are standard normal. The share s of the variance belongs to a meter, such as its place on a
wall, and all its links have it. A DAP has no u. A meter is read if working links lead from it to
any DAP within the hop limit.

Given u, a meter's links to DAPs are independent, so one hop is an integral over u. A mesh is
simulated, by a breadth-first search that draws each link only when it is needed.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrays import ENTRIES_PER_BATCH, Floats, Ints, Mask, batches
from ..ground import earth
from ..radio.model import ROUNDING_M
from ..runtime.packages import spatial, special
from ..runtime.progress import Progress
from .channel import Channel

#: The share s. With it, predicted read rates matched a campus survey; with none they were too high.
METER_SHARE = 0.3
#: Links that need more luck than this, in standard deviations, are left out. Fewer than one in
#: 4,000 of them work.
LUCKIEST = 3.5
#: u takes the values of Gauss and Hermite's rule, with its weights as their chances. Ten points
#: integrate these smooth functions to a ten-thousandth.
LUCK, _LUCK_WEIGHT = np.polynomial.hermite_e.hermegauss(10)
LUCK_CHANCE = _LUCK_WEIGHT / _LUCK_WEIGHT.sum()
#: A meter's chance is with this many of the nearest DAPs of each kind; further ones add little.
_NEAREST_DAPS = 32
#: A meter tries its neighbours in rounds, up to these many. Most need only the first round.
_NEIGHBOUR_ROUNDS = (12, 64, 256, 2048)
#: The most links between meters that are kept. In a large town that leaves out the last rounds.
_MOST_LINKS = 70_000_000
#: Moves groups so far apart, along a fourth axis, that no link joins them.
_GROUP_GAP_M = 1e7
#: Meters × draws that are simulated at once.
_CELLS_PER_BATCH = 50_000
#: A `Precision`'s work counts at least this many meters, since small towns need more draws.
_SMALLEST_TOWN = 2500
#: Enough to estimate a standard error.
_FEWEST_DRAWS = 8
#: Looking at a link is this much of the work of drawing it.
_LOOKING_WORK = 0.1


@dataclass(frozen=True)
class Precision:
    """A simulation stops when it has these draws and this standard error, or has done this work."""

    draws: int
    error: float
    #: Links drawn for each meter. Counting work and not seconds keeps the result repeatable.
    work: float


@dataclass(frozen=True)
class ReadChances:
    #: For each meter, from 0 to 1.
    chance: Floats
    #: Of the share of all customers that is read; 0 where nothing was simulated.
    standard_error: float = 0.0

    def of(self, meters: Ints) -> ReadChances:
        return ReadChances(self.chance[meters], self.standard_error)


@dataclass(frozen=True)
class DapSet:
    """DAPs of one kind, as sources of a channel."""

    channel: Channel
    sources: Ints
    #: For each, the one group that it serves; None if they serve all.
    group: Ints | None = None


def direct_misses(
    daps: Sequence[DapSet],
    meters: Floats,
    group: Ints,
    worse_db: Sequence[float],
    progress: Progress,
) -> Floats:
    """Handicaps × meters × values of u: the chance that no link to a DAP works."""
    miss = np.ones((len(worse_db), len(meters), len(LUCK)), np.float32)
    located = np.flatnonzero(earth.located(meters))
    luck = (METER_SHARE**0.5 * LUCK).astype(np.float32)
    for own in daps:
        points, count = (
            own.channel.sources.points[own.sources],
            min(len(own.sources), _NEAREST_DAPS),
        )
        tree = spatial.cKDTree(apart(points, own.group))
        furthest_m = own.channel.lucky_range_m(LUCKIEST) + ROUNDING_M
        for batch in batches(np.full(len(located), count * len(LUCK)), 4 * ENTRIES_PER_BATCH):
            progress.check()
            some = located[batch]
            where = apart(meters[some], None if own.group is None else group[some])
            _, near = tree.query(where, range(1, count + 1), distance_upper_bound=furthest_m)
            place, rank = np.nonzero(near < tree.n)
            if not len(place):
                continue
            margin_db, scatter_db = own.channel.margins(
                own.sources[near[place, rank]], some[place], progress
            )
            heard, starts = np.unique(place, return_index=True)
            for number, handicap_db in enumerate(worse_db):
                z = ((margin_db - handicap_db) / scatter_db).astype(np.float32)
                fails = special.ndtr(-(z[:, None] + luck) / (1 - METER_SHARE) ** 0.5)
                miss[number, some[heard]] *= np.multiply.reduceat(fails, starts)
    return miss


def one_hop(miss: Floats) -> ReadChances:
    return ReadChances(np.clip((1 - miss) @ LUCK_CHANCE, 0, 1))


class Mesh:
    """Simulates relaying. It keeps the links that it has worked out, for other handicaps too."""

    def __init__(self, channel: Channel, group: Ints, max_hops: int, progress: Progress) -> None:
        self._max_hops, self._progress = max_hops, progress
        self._located = earth.located(channel.meters.points)
        count = int(self._located.sum())
        tree = spatial.cKDTree(apart(channel.meters.points, group)[self._located])
        affordable = max(_MOST_LINKS // max(count, 1), _NEIGHBOUR_ROUNDS[1])
        ends = np.unique(np.minimum([0, *_NEIGHBOUR_ROUNDS], min(count, affordable)))
        self._rounds = [
            _Neighbours(channel, tree, self._located, range(first + 1, last + 1))
            for first, last in zip(ends, ends[1:])
        ]
        self._work = 0.0

    def simulate(
        self, miss: Floats, customers: Floats, worse_db: float, precision: Precision
    ) -> ReadChances:
        """``miss`` is from `direct_misses`, for the same handicap."""
        rng, count = np.random.default_rng(0), len(customers)
        share = customers / (customers.sum() or 1)
        times_read, rates, self._work = np.zeros(count), np.zeros(0), 0.0
        most_work = precision.work * max(count, _SMALLEST_TOWN)
        while True:
            draws = max(1, min(_CELLS_PER_BATCH // count, max(len(rates), _FEWEST_DRAWS)))
            is_read = self._draw(miss, draws, worse_db, rng)
            times_read += is_read.sum(axis=0)
            rates = np.append(rates, is_read @ share)
            if len(rates) >= _FEWEST_DRAWS:
                error = float(rates.std(ddof=1) / len(rates) ** 0.5)
                is_precise = len(rates) >= precision.draws and error <= precision.error
                if is_precise or self._work > most_work:
                    return ReadChances(times_read / len(rates), error)

    def _draw(self, miss: Floats, draws: int, worse_db: float, rng: np.random.Generator) -> Mask:
        """Draws × meters: which are read. A cell is one meter in one draw."""
        count = len(miss)
        point = np.searchsorted(np.cumsum(LUCK_CHANCE[:-1]), rng.random((draws, count)))
        is_read = (rng.random((draws, count)) >= miss[np.arange(count), point]).ravel()
        luck = (METER_SHARE**0.5 * LUCK).astype(np.float32)[point.ravel()]
        waiting = np.flatnonzero(~is_read & np.tile(self._located, draws))
        frontier = is_read.copy()
        self._work += len(is_read)
        for _ in range(self._max_hops - 1):
            waiting = waiting[frontier.reshape(draws, count).any(axis=1)[waiting // count]]
            joined = np.zeros(len(is_read), bool)
            for neighbours in self._rounds:
                for batch in batches(np.full(len(waiting), neighbours.width), ENTRIES_PER_BATCH):
                    self._progress.check()
                    joined[
                        self._joining(waiting[batch], neighbours, frontier, luck, worse_db, rng)
                    ] = True
                waiting = waiting[~joined[waiting]]
            is_read |= joined
            frontier = joined
        return is_read.reshape(draws, count)

    def _joining(
        self,
        cells: Ints,
        neighbours: _Neighbours,
        frontier: Mask,
        luck: Floats,
        worse_db: float,
        rng: np.random.Generator,
    ) -> Ints:
        """Those of the cells that have a working link to the frontier."""
        meters = cells % len(self._located)
        rows = neighbours.rows_of(meters, self._progress)
        has_any = neighbours.count[rows] > 0
        cells, meters, rows = cells[has_any], meters[has_any], rows[has_any]
        width = neighbours.count[rows].max(initial=1)
        others = neighbours.meter[rows, :width] + (cells - meters)[:, None]
        found = np.flatnonzero(frontier.take(others))
        place, rank = np.divmod(found, width)
        link = rows.take(place) * neighbours.width + rank
        z = (neighbours.margin_db.take(link) - worse_db) / neighbours.scatter_db.take(link)
        z += luck.take(others.take(found)) + luck.take(cells).take(place)
        z += (1 - 2 * METER_SHARE) ** 0.5 * rng.standard_normal(len(z), np.float32)
        self._work += len(found) + _LOOKING_WORK * others.size
        return cells[place[z > 0]]


class _Neighbours:
    """For each meter that has been asked about, a row of its nth nearest, for some n.

    A place with no neighbour in range holds the meter itself, which never waits in the frontier.
    """

    def __init__(self, channel: Channel, tree: Any, located: Mask, ranks: range) -> None:
        self._channel, self._tree, self._ranks = channel, tree, ranks
        self._located, self._place_in_tree = np.flatnonzero(located), np.cumsum(located) - 1
        self._furthest_m = channel.lucky_range_m(LUCKIEST) + ROUNDING_M
        self._row, self._rows_used = np.full(len(located), -1), 0
        self.width = len(ranks)
        # Memory is only taken for the rows that are written.
        self.count = np.zeros(tree.n, np.intp)
        self.meter = np.empty((tree.n, self.width), np.int32)
        self.margin_db, self.scatter_db = np.empty((2, tree.n, self.width), np.float32)

    def rows_of(self, meters: Ints, progress: Progress) -> Ints:
        if len(new := np.unique(meters[self._row[meters] < 0])):
            rows = self._row[new] = self._rows_used + np.arange(len(new))
            self._rows_used += len(new)
            points = self._tree.data[self._place_in_tree[new]]
            _, near = self._tree.query(points, self._ranks, distance_upper_bound=self._furthest_m)
            place, rank = np.nonzero(near < self._tree.n)
            others, links = self._located[near[place, rank]], (rows[place], rank)
            self.count[rows] = np.bincount(place, minlength=len(new))
            self.meter[rows] = new[:, None]
            self.meter[links] = others
            self.margin_db[links], self.scatter_db[links] = self._channel.margins(
                new[place], others, progress
            )
        return self._row[meters]


def apart(points: Floats, group: Ints | None) -> Floats:
    """Points for a k-d tree, in which those of different groups are never near."""
    return points if group is None else np.column_stack([points, group * _GROUP_GAP_M])
