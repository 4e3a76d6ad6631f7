"""The routes of the meters that a running network reads, where the model finds none."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..arrays import column_counts, pattern_of_pairs
from ..ground.neighbours import Neighbours
from ..study.study import Study
from .deployment import BEST_DAP, UNASSIGNED, Deployment
from .reach import UNKNOWN, Reach


def with_read_meters(
    study: Study, deployment: Deployment, reach: Reach
) -> tuple[Deployment, Reach]:
    """Give each read meter that has no route to a running DAP a link to the nearest one."""
    if study.poles.running is None:
        return deployment, reach
    daps = np.flatnonzero(study.poles.running[deployment.site])
    is_read = study.meters.is_read & (reach.in_reach != UNKNOWN)
    meters = np.flatnonzero(is_read & (column_counts(reach.matrix, daps) == 0))
    near = Neighbours(study.poles.points[deployment.site[daps]])
    place, dap = near.nearest(study.meters.points[meters], 1)
    links = pattern_of_pairs(daps[dap], meters[place], reach.matrix.shape)
    in_reach, assignment = reach.in_reach.copy(), deployment.assignment.copy()
    in_reach[meters[place]] += 1
    assignment[is_read & (assignment == UNASSIGNED)] = BEST_DAP
    return (
        replace(deployment, assignment=assignment),
        replace(reach, matrix=reach.matrix + links, in_reach=in_reach),
    )
