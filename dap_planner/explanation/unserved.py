"""The meters that are not covered, in clusters of one cause and one place."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints, groups, pattern_of_pairs
from ..assessment.assessment import Assessment
from ..assessment.reasons import Reason
from ..ground import earth
from ..runtime.packages import csgraph, spatial
from ..runtime.progress import Progress
from .cures import Cure, cures

#: Meters are of one place if they lie in touching squares as wide as a DAP's range, or this.
_NARROWEST_M = 50
#: Under capacity a cure is checked on the whole town: on at most so many meters in all.
_MOST_RECOMPUTED = 300_000
#: A meter whose read rate must be worked out too counts as so many.
_READ_RATE_WEIGHT = 10


@dataclass(frozen=True)
class Cluster:
    """Some meters that lie together and are not covered, all for one reason."""

    reason: Reason
    meters: Ints
    #: The one nearest to its middle, for which the cure was sought.
    central: int
    cure: Cure | None
    was_tried: bool


def clusters(assessment: Assessment, most: int, progress: Progress) -> tuple[list[Cluster], int]:
    """Return the ``most`` clusters that have most customers, and how many there are in all."""
    study, reason = assessment.study, assessment.reasons(progress)
    if not len(meters := np.flatnonzero(reason != Reason.COVERED)):
        return [], 0
    width_m = max(_NARROWEST_M, study.network.dap_range_m)
    xy = np.nan_to_num(study.plane.flatten(study.meters.points[meters]))
    count, label = _places(xy // width_m, reason[meters])
    customers = np.bincount(label, study.meters.customers[meters])
    weight = _READ_RATE_WEIGHT if study.counts_on_chance else 1
    affordable = max(_MOST_RECOMPUTED // (weight * len(study.meters)), 1)
    tried = affordable if np.isfinite(study.capacities).any() else most
    members, largest = groups(label, count), []
    for rank, number in enumerate(np.argsort(-customers, kind="stable")[:most]):
        places = members[number]
        central = int(
            meters[places[earth.distance_m(xy[places], xy[places].mean(axis=0)).argmin()]]
        )
        cure = next(cures(assessment, central, progress), None) if rank < tried else None
        largest.append(
            Cluster(Reason(reason[central]), meters[places], central, cure, rank < tried)
        )
    return largest, count


def _places(square: Floats, reason: Ints) -> tuple[int, Ints]:
    """Return the number of clusters, and each meter's."""
    squares, square_of = np.unique(
        np.column_stack([square, 2 * reason]), axis=0, return_inverse=True
    )
    touching = spatial.cKDTree(squares).query_pairs(1, p=np.inf, output_type="ndarray")
    matrix = pattern_of_pairs(touching[:, 0], touching[:, 1], (len(squares),) * 2)
    count, label = csgraph.connected_components(matrix, directed=False)
    return count, label[square_of.ravel()]
