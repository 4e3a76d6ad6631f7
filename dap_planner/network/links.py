"""Which antennas hear each other directly."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ..arrays import (
    Floats,
    Ints,
    Matrix,
    batches,
    groups,
    pair_keys,
    pattern_of_pairs,
    spatial_order,
    stack_rows,
)
from ..errors import TooLargeError
from ..ground import earth
from ..radio.model import ROUNDING_M
from ..runtime.language import tr
from ..runtime.packages import spatial
from ..runtime.progress import Progress
from .channel import Channel

#: What a whole plan takes at its peak, for a relay link and for a pole–meter pair in reach.
_LINK_BYTES, _PAIR_BYTES = 10, 36
#: Less than this is nothing beside QGIS itself, so a small limit only splits the covering problem.
_NEVER_REFUSED_MB = 32
#: Bounds memory. Links that are rated one by one take so many times as much, and as long to cancel.
_PAIRS_PER_BATCH, _RATED_WEIGHT = 1_000_000, 16
#: Sources enough to count links within about a tenth.
_SAMPLE = 128


class _Rates:
    """The delivery rates of a channel's links, kept where obstacles make them dear to work out."""

    def __init__(self, channel: Channel) -> None:
        self.channel = channel
        self._lots: list[tuple[Ints, Floats]] = [(np.zeros(0, np.int64), np.zeros(0))]

    def sift(self, sources: Ints, meters: Ints, progress: Progress) -> Ints:
        """The places of the links that work."""
        channel = self.channel
        sdr = channel.sdr(sources, meters, channel.distance_m(sources, meters), progress)
        working = np.flatnonzero(sdr >= channel.model.radio.min_sdr)
        self._lots.append((self._keys(sources[working], meters[working]), sdr[working]))
        return working

    def of(self, sources: Ints, meters: Ints) -> tuple[Floats, Floats]:
        distance_m = self.channel.distance_m(sources, meters)
        if self.channel.is_uniform:
            return distance_m, self.channel.sdr(sources, meters, distance_m, Progress())
        keys, sdr = self._table
        return distance_m, sdr[np.searchsorted(keys, self._keys(sources, meters))]

    @cached_property
    def _table(self) -> tuple[Ints, Floats]:
        keys, sdr = map(np.concatenate, zip(*self._lots))
        self._lots.clear()
        order = np.argsort(keys)
        return keys[order], sdr[order]

    def _keys(self, sources: Ints, meters: Ints) -> Ints:
        if self.channel.sources.are_meters:  # A relay link is the same both ways.
            sources, meters = np.minimum(sources, meters), np.maximum(sources, meters)
        return pair_keys(sources, meters)


@dataclass(frozen=True)
class Links:
    """The working links from some antennas (rows) to the meters (columns)."""

    matrix: Matrix
    #: For each channel. All have as many sources, and the rows are theirs, one after another.
    _rates: Sequence[_Rates]

    @cached_property
    def sources(self) -> Floats:
        return np.vstack([rates.channel.sources.points for rates in self._rates])

    def rate(self, sources: Ints, meters: Ints) -> tuple[Floats, Floats]:
        """The length and the delivery rate of the given links."""
        if len(self._rates) == 1:
            return self._rates[0].of(sources, meters)
        number, source = np.divmod(sources, max(len(self.sources) // len(self._rates), 1))
        distance_m, sdr = np.zeros((2, len(sources)))
        for rates, own in zip(self._rates, groups(number, len(self._rates))):
            distance_m[own], sdr[own] = rates.of(source[own], meters[own])
        return distance_m, sdr


class LinkFinder:
    """Finds links to the meters, and refuses when they would not fit in memory."""

    def __init__(self, meters: Floats, memory_limit_mb: float) -> None:
        self._meters = meters
        self._located = np.flatnonzero(earth.located(meters)).astype(np.int32)
        self._plane = earth.Plane(meters)
        self._tree = self._tree_of(meters[self._located])
        self._memory_limit_mb = memory_limit_mb

    def estimate(self, channel: Channel) -> float:
        """About how many links there are, from a sample of the sources."""
        sources = channel.sources.points[earth.located(channel.sources.points)]
        if not len(sources) or not len(self._located):
            return 0.0
        sample = sources[np.random.default_rng(0).permutation(len(sources))[:_SAMPLE]]
        count = self._tree_of(sample, leafsize=1).count_neighbors(self._tree, channel.range_m)
        return count * len(sources) / len(sample)

    def check_memory(self, pairs: float, relay_links: float, range_m: float) -> None:
        needed_mb = (pairs * _PAIR_BYTES + relay_links * _LINK_BYTES) / 2**20
        if needed_mb > max(self._memory_limit_mb, _NEVER_REFUSED_MB):
            raise TooLargeError(
                tr(
                    "With a range of {range_m:,.0f} m there are about {pairs:,.0f} links, which "
                    "need about {needed:,.0f} MB, and the memory limit is {limit:,.0f} MB. Check "
                    "that the range is in metres. Otherwise shorten it, allow fewer hops, plan a "
                    "smaller area, or raise the memory limit.",
                    range_m=range_m,
                    pairs=float(f"{pairs + relay_links:.2g}"),
                    needed=needed_mb,
                    limit=self._memory_limit_mb,
                )
            )

    def find(
        self, channels: Sequence[Channel], counts: Sequence[float], progress: Progress
    ) -> Links:
        """The links of some channels, given the `estimate` of each."""
        blocks: list[Matrix] = []
        places, found, all_rates = [], 0, [_Rates(channel) for channel in channels]
        for number, (rates, count) in enumerate(zip(all_rates, counts)):
            sources = rates.channel.sources.points
            order = np.flatnonzero(earth.located(sources) & (rates.channel.range_m > 0))
            limit = _PAIRS_PER_BATCH / (1 if rates.channel.is_uniform else _RATED_WEIGHT)
            if count > limit:
                order = order[spatial_order(sources[order])]
            for batch in batches(np.full(len(order), count / max(len(order), 1)), limit):
                progress.step((number + batch.start / len(order)) / len(channels))
                blocks.append(self._block(rates, order[batch], progress))
            places.append(np.full(len(sources), -1))
            places[-1][order] = found + np.arange(len(order))
            found += len(order)
        return Links(stack_rows(blocks, np.concatenate(places), len(self._meters)), all_rates)

    def find_relays(self, channel: Channel, count: float, progress: Progress) -> Links:
        """The links among the meters. Where that saves time, each is worked out only once."""
        if not channel.is_uniform:
            half = self.find([channel], [count], progress)
            return replace(half, matrix=half.matrix + half.matrix.T)
        if count > 2 * _PAIRS_PER_BATCH or not channel.range_m:
            return self.find([channel], [count], progress)
        pairs = self._located.take(
            self._tree.query_pairs(channel.range_m + ROUNDING_M, output_type="ndarray")
        )
        matrix = pattern_of_pairs(pairs.ravel(), pairs[:, ::-1].ravel(), (len(self._meters),) * 2)
        return Links(matrix, [_Rates(channel)])

    def _tree_of(self, points: Floats, leafsize: int = 16) -> Any:
        return spatial.cKDTree(self._plane.upright(points), leafsize, balanced_tree=False)

    def _block(self, rates: _Rates, sources: Ints, progress: Progress) -> Matrix:
        channel = rates.channel
        near = self._tree_of(channel.sources.points[sources])
        pairs = near.sparse_distance_matrix(
            self._tree, channel.range_m + ROUNDING_M, output_type="ndarray"
        )
        rows, meters = pairs["i"], self._located[pairs["j"]]
        if not channel.is_uniform:
            kept = np.flatnonzero((sources[rows] < meters) | (not channel.sources.are_meters))
            kept = kept[rates.sift(sources[rows[kept]], meters[kept], progress)]
            rows, meters = rows[kept], meters[kept]
        return pattern_of_pairs(rows, meters, (near.n, len(self._meters)))
