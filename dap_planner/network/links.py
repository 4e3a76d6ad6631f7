"""Which antennas hear each other directly."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import (
    Floats,
    Ints,
    Matrix,
    batches,
    groups,
    pattern_of_pairs,
    spatial_order,
    stack_rows,
)
from ..errors import TooLargeError
from ..ground import earth
from ..radio.model import LinkModel
from ..runtime.language import tr
from ..runtime.packages import spatial
from ..runtime.progress import Progress

#: What a whole plan takes at its peak, for a relay link and for a pole–meter pair in reach.
_LINK_BYTES, _PAIR_BYTES = 10, 36
#: Less than this is nothing beside QGIS itself, so a small limit only splits the covering problem.
_NEVER_REFUSED_MB = 32
_PAIRS_PER_BATCH = 1_000_000


@dataclass(frozen=True)
class Channel:
    """One kind of link, from some antennas to the meters. Both are ground points."""

    model: LinkModel
    sources: Floats
    meters: Floats

    @property
    def range_m(self) -> float:
        return self.model.range_m

    def rate(self, sources: Ints, meters: Ints) -> tuple[Floats, Floats]:
        """The length and the delivery rate of the given links."""
        distance_m = earth.distance_m(
            self.sources.take(sources, axis=0), self.meters.take(meters, axis=0)
        )
        return distance_m, self.model.sdr(np.minimum(distance_m, self.range_m))


@dataclass(frozen=True)
class Links:
    """The working links from some antennas (rows) to the meters (columns)."""

    matrix: Matrix
    #: Each has the same number of sources. The rows are theirs, one channel after another.
    channels: Sequence[Channel]

    @cached_property
    def sources(self) -> Floats:
        return np.vstack([channel.sources for channel in self.channels])

    def rate(self, sources: Ints, meters: Ints) -> tuple[Floats, Floats]:
        if len(self.channels) == 1:
            return self.channels[0].rate(sources, meters)
        number, source = np.divmod(sources, max(len(self.channels[0].sources), 1))
        distance_m, sdr = np.zeros((2, len(sources)))
        for channel, own in zip(self.channels, groups(number, len(self.channels))):
            distance_m[own], sdr[own] = channel.rate(source[own], meters[own])
        return distance_m, sdr


class LinkFinder:
    """Finds links to the meters, and refuses when they would not fit in memory."""

    def __init__(self, meters: Floats, memory_limit_mb: float) -> None:
        self._meters = meters
        self._located = np.flatnonzero(earth.located(meters)).astype(np.int32)
        self._tree = spatial.cKDTree(meters[self._located], balanced_tree=False)
        self._memory_limit_mb = memory_limit_mb

    def estimate(self, channel: Channel) -> float:
        """About how many links there are, from a sample of the sources."""
        sources = channel.sources[earth.located(channel.sources)]
        if not len(sources) or not len(self._located):
            return 0.0
        sample = sources[np.random.default_rng(0).permutation(len(sources))[:128]]
        count = spatial.cKDTree(sample, leafsize=1).count_neighbors(self._tree, channel.range_m)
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
        places, found = [], 0
        for number, (channel, count) in enumerate(zip(channels, counts)):
            sources = channel.sources
            order = np.flatnonzero(earth.located(sources) & (channel.range_m > 0))
            if count > _PAIRS_PER_BATCH:
                order = order[spatial_order(sources[order])]
            for batch in batches(np.full(len(order), count / max(len(order), 1)), _PAIRS_PER_BATCH):
                progress.step((number + batch.start / len(order)) / len(channels))
                blocks.append(self._block(channel, order[batch]))
            places.append(np.full(len(sources), -1))
            places[-1][order] = found + np.arange(len(order))
            found += len(order)
        return Links(stack_rows(blocks, np.concatenate(places), len(self._meters)), channels)

    def _block(self, channel: Channel, sources: Ints) -> Matrix:
        near = spatial.cKDTree(channel.sources[sources], balanced_tree=False)
        pairs = near.sparse_distance_matrix(self._tree, channel.range_m, output_type="ndarray")
        return pattern_of_pairs(pairs["i"], self._located[pairs["j"]], (near.n, len(self._meters)))

    def find_relays(self, channel: Channel, count: float, progress: Progress) -> Links:
        """The links among the meters. Where one batch holds them all, each is sought only once."""
        if count > 2 * _PAIRS_PER_BATCH or not channel.range_m:
            return self.find([channel], [count], progress)
        pairs = self._located.take(self._tree.query_pairs(channel.range_m, output_type="ndarray"))
        matrix = pattern_of_pairs(pairs.ravel(), pairs[:, ::-1].ravel(), (len(self._meters),) * 2)
        return Links(matrix, [channel])
