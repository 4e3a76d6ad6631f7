"""Which antennas hear each other directly."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints, Matrix, batches, pattern_of_pairs, spatial_order, stack_rows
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
class Links:
    """The working links from some antennas (rows) to the meters (columns)."""

    matrix: Matrix
    sources: Floats
    meters: Floats
    model: LinkModel

    def rate(self, sources: Ints, meters: Ints) -> tuple[Floats, Floats]:
        """The length and the delivery rate of the given links."""
        distance_m = earth.distance_m(
            self.sources.take(sources, axis=0), self.meters.take(meters, axis=0)
        )
        return distance_m, self.model.sdr(np.minimum(distance_m, self.model.range_m))


class LinkFinder:
    """Finds links to the meters, and refuses when they would not fit in memory."""

    def __init__(self, meters: Floats, memory_limit_mb: float) -> None:
        self._meters = meters
        self._located = np.flatnonzero(earth.located(meters)).astype(np.int32)
        self._tree = spatial.cKDTree(meters[self._located], balanced_tree=False)
        self._memory_limit_mb = memory_limit_mb

    def estimate(self, sources: Floats, model: LinkModel) -> float:
        """About how many links there are, from a sample of the sources."""
        sources = sources[earth.located(sources)]
        if not len(sources) or not len(self._located):
            return 0.0
        sample = sources[np.random.default_rng(0).permutation(len(sources))[:128]]
        count = spatial.cKDTree(sample, leafsize=1).count_neighbors(self._tree, model.range_m)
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

    def find(self, sources: Floats, model: LinkModel, count: float, progress: Progress) -> Links:
        """The links from some antennas, given the `estimate` of their count."""
        order = np.flatnonzero(earth.located(sources) & (model.range_m > 0))
        if count > _PAIRS_PER_BATCH:
            order = order[spatial_order(sources[order])]
        blocks = []
        for batch in batches(np.full(len(order), count / max(len(order), 1)), _PAIRS_PER_BATCH):
            progress.step(batch.start / len(order))
            near = spatial.cKDTree(sources[order[batch]], balanced_tree=False)
            pairs = near.sparse_distance_matrix(self._tree, model.range_m, output_type="ndarray")
            shape = (near.n, len(self._meters))
            blocks.append(pattern_of_pairs(pairs["i"], self._located[pairs["j"]], shape))
        place = np.full(len(sources), -1)
        place[order] = np.arange(len(order))
        return Links(stack_rows(blocks, place, len(self._meters)), sources, self._meters, model)

    def find_relays(self, model: LinkModel, count: float, progress: Progress) -> Links:
        """The links among the meters. Where one batch holds them all, each is sought only once."""
        if count > 2 * _PAIRS_PER_BATCH or not model.range_m:
            return self.find(self._meters, model, count, progress)
        pairs = self._located.take(self._tree.query_pairs(model.range_m, output_type="ndarray"))
        matrix = pattern_of_pairs(pairs.ravel(), pairs[:, ::-1].ravel(), (len(self._meters),) * 2)
        return Links(matrix, self._meters, self._meters, model)
