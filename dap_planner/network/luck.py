"""The model of `shadowing` for poles that have no DAP yet: what each might reach.

`shadowing` judges given DAPs. A search needs the same of thousands of candidates, as matrices.
"""

from __future__ import annotations

import numpy as np

from ..arrays import ENTRIES_PER_BATCH, Floats, Ints, Matrix, batches, keep_entries, row_numbers
from ..radio.model import ROUNDING_M
from ..runtime.packages import sparse, spatial, special
from ..runtime.progress import Progress
from .channel import Channel
from .reach import extend_reach
from .shadowing import METER_SHARE

#: A search leaves out the links that need more luck than this, in standard deviations.
LUCKY = 2.5
#: Sources enough to count links within about a tenth.
_SAMPLE = 128


def count_links(channel: Channel, sources: Ints, meters: Ints, range_m: float) -> float:
    """About how many pairs of them are within that range."""
    if not len(sources) or not len(meters):
        return 0.0
    sample = np.random.default_rng(0).permutation(sources)[:_SAMPLE]
    trees = map(spatial.cKDTree, (channel.sources.points[sample], channel.meters.points[meters]))
    return next(trees).count_neighbors(next(trees), range_m) * len(sources) / len(sample)


def link_scores(
    channel: Channel, sources: Ints, meters: Ints, deviations: float, progress: Progress
) -> Matrix:
    """Sources × meters: each link's margin in standard deviations, if it is above -``deviations``.

    Between meters, each link is given once.
    """
    range_m = channel.lucky_range_m(deviations) + ROUNDING_M
    tree = spatial.cKDTree(channel.meters.points[meters])
    each = count_links(channel, sources, meters, range_m) / max(len(sources), 1)
    blocks = [sparse.csr_matrix((0, len(meters)), dtype=np.float32)]
    for batch in batches(np.full(len(sources), each), ENTRIES_PER_BATCH):
        progress.check()
        near = spatial.cKDTree(channel.sources.points[sources[batch]])
        pairs = near.sparse_distance_matrix(tree, range_m, output_type="ndarray")
        if channel.sources.are_meters:
            pairs = pairs[batch.start + pairs["i"] < pairs["j"]]
        margin_db, scatter_db = channel.margins(
            sources[batch][pairs["i"]], meters[pairs["j"]], progress
        )
        score = (margin_db / scatter_db).astype(np.float32)
        kept = score > -deviations
        places = pairs["i"][kept], pairs["j"][kept]
        blocks.append(sparse.csr_matrix((score[kept], places), (near.n, len(meters))))
    return sparse.vstack(blocks, "csr")


def deviations_given(luck: float) -> float:
    """`LUCKY` for the links of a meter whose own shadowing is that."""
    return LUCKY * (1 - METER_SHARE) ** 0.5 + METER_SHARE**0.5 * luck


def direct_chances(
    channel: Channel, sources: Ints, meters: Ints, luck: float, progress: Progress
) -> Matrix:
    """Sources × meters: the chance of each link, if every meter's own shadowing is ``luck``."""
    links = link_scores(channel, sources, meters, deviations_given(luck), progress)
    score = (links.data + METER_SHARE**0.5 * luck) / (1 - METER_SHARE) ** 0.5
    links.data = special.ndtr(score).astype(np.float32)
    return links


def drawn_reach(
    direct: Matrix,
    relay: Matrix,
    sources: Floats,
    max_hops: int,
    rng: np.random.Generator,
    progress: Progress,
) -> Matrix:
    """Sources × meters: 1 where there is a route in one draw of the links, given their scores."""

    def noise(count: int, share: float) -> Floats:
        return share**0.5 * rng.standard_normal(count, np.float32)

    luck = noise(relay.shape[0], METER_SHARE)
    to_daps = direct.data + luck.take(direct.indices) + noise(direct.nnz, 1 - METER_SHARE)
    between = relay.data + luck.take(relay.indices) + luck.take(row_numbers(relay))
    between += noise(relay.nnz, 1 - 2 * METER_SHARE)
    one_way = keep_entries(relay, between > 0)
    working = keep_entries(direct, to_daps > 0)
    return extend_reach(working, one_way + one_way.T, sources, max_hops, progress.quiet())
