"""Coverage: which poles could serve which meters, and by what routes."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import (
    Ints,
    Mask,
    Matrix,
    column_counts,
    keep_entries,
    pair_keys,
    pattern_of_pairs,
    row_numbers,
)
from ..runtime.progress import Progress
from .channel import Channel
from .links import LinkFinder, Links
from .reach import estimate_pairs, extend_reach
from .routes import NO_RELAY, Routes, trace


@dataclass(frozen=True)
class Coverage(ABC):
    #: Poles × meters: 1 where a DAP on the pole would serve the meter.
    reach: Matrix

    @abstractmethod
    def trace(self, poles: Ints, progress: Progress) -> Iterator[Routes]:
        """The routes from the given poles, in batches that each hold whole poles."""

    @property
    @abstractmethod
    def relay_links(self) -> Matrix | None:
        """Meters × meters: 1 where two are known to hear each other. None if none may relay."""

    @property
    def pair_count(self) -> int:
        return int(self.reach.nnz)


@dataclass(frozen=True)
class MeshCoverage(Coverage):
    """Coverage that follows from a radio model, with meters as relays."""

    direct: Links
    relay: Links | None

    def trace(self, poles: Ints, progress: Progress) -> Iterator[Routes]:
        return trace(self.direct, self.relay, self.reach, poles, progress)

    @property
    def relay_links(self) -> Matrix | None:
        return None if self.relay is None else self.relay.matrix


@dataclass(frozen=True)
class ListedCoverage(Coverage):
    """Coverage that a table lists, route by route."""

    routes: Routes

    @classmethod
    def of(cls, routes: Routes, pole_count: int, meter_count: int) -> ListedCoverage:
        """Where a pair is listed twice, its best route counts."""
        routes = routes.take(np.lexsort((-routes.sdr, routes.hops, routes.meter, routes.pole)))
        first = np.ones(len(routes), bool)
        first[1:] = (np.diff(routes.pole) != 0) | (np.diff(routes.meter) != 0)
        routes = routes.take(first)
        return cls(pattern_of_pairs(routes.pole, routes.meter, (pole_count, meter_count)), routes)

    def trace(self, poles: Ints, progress: Progress) -> Iterator[Routes]:
        yield self.routes.take(np.isin(self.routes.pole, poles))

    @property
    def relay_links(self) -> Matrix | None:
        relayed, count = self.routes.take(self.routes.via != NO_RELAY), self.reach.shape[1]
        if not len(relayed):
            return None
        _, firsts = np.unique(pair_keys(relayed.meter, relayed.via), return_index=True)
        one_way = pattern_of_pairs(relayed.meter[firsts], relayed.via[firsts], (count, count))
        return one_way + one_way.T


def build_coverage(
    direct: Sequence[Channel],
    relay: Channel,
    max_hops: int,
    memory_limit_mb: float,
    progress: Progress,
    group: Ints | None = None,
) -> MeshCoverage:
    """Section 2.4 of the thesis, with a channel for each kind of DAP.

    Meters relay only within their ``group``.
    """
    finder = LinkFinder(relay.meters.points, memory_limit_mb)
    counts = [finder.estimate(channel) for channel in direct]
    finder.check_memory(sum(counts), 0, max(channel.range_m for channel in direct))
    if max_hops == 1:
        links = finder.find(direct, counts, progress)
        return MeshCoverage(links.matrix, links, None)
    relay_count = finder.estimate(relay)
    finder.check_memory(sum(counts), relay_count, relay.range_m)
    links = finder.find(direct, counts, progress.part(0, 0.15))
    relays = _within(group, finder.find_relays(relay, relay_count, progress.part(0.15, 0.5)))
    pairs = estimate_pairs(links.matrix, relays.matrix, max_hops, progress)
    finder.check_memory(pairs, relay_count, relay.range_m)
    reach = extend_reach(
        links.matrix, relays.matrix, links.sources, max_hops, progress.part(0.5, 1)
    )
    return MeshCoverage(reach, links, relays)


def reached_by_any(
    direct: Sequence[Channel], relay: Channel, max_hops: int, group: Ints | None, progress: Progress
) -> Mask:
    """The meters that some DAP reaches. It is far less work than asking which DAP does."""
    finder = LinkFinder(relay.meters.points, math.inf)
    links = finder.find(direct, [finder.estimate(channel) for channel in direct], progress)
    is_reached = np.bincount(links.matrix.indices, minlength=links.matrix.shape[1]) > 0
    if max_hops == 1:
        return is_reached
    relays = _within(group, finder.find_relays(relay, finder.estimate(relay), progress))
    frontier = np.flatnonzero(is_reached)
    for _ in range(max_hops - 1):
        progress.check()
        frontier = np.flatnonzero((column_counts(relays.matrix, frontier) > 0) & ~is_reached)
        is_reached[frontier] = True
    return is_reached


def _within(group: Ints | None, relays: Links) -> Links:
    if group is None:
        return relays
    is_within = group[row_numbers(relays.matrix)] == group[relays.matrix.indices]
    return replace(relays, matrix=keep_entries(relays.matrix, is_within))
