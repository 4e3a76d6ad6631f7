"""A deployment's DAPs and its meters as an assignment problem."""

from __future__ import annotations

import numpy as np

from ..arrays import Floats, Matrix
from ..cover.problem import Problem
from ..cover.siting import SitingProblem
from ..study.study import Study
from .deployment import Deployment


def assignment_problem(study: Study, deployment: Deployment, reach: Matrix) -> SitingProblem:
    """Return the problem of giving each meter in reach to a DAP that has capacity for it."""
    meter_xy = study.plane.flatten(study.meters.points)
    dap_xy = study.plane.flatten(study.poles.points[deployment.site])
    customers = study.meters.customers
    return SitingProblem(
        Problem.of(reach, 1, 0.0, meter_xy, dap_xy),
        load=study.meters.load,
        value=value_under_capacity(customers),
        site=np.arange(len(deployment)),
        capacity=study.capacities[deployment.kind],
        fixed=np.ones(len(deployment), bool),
    )


def could_be_full(study: Study, capacity: Floats) -> bool:
    """Tell whether any of some DAPs has less capacity than all the customers together need."""
    return bool((capacity < study.meters.load.sum()).any())


def value_under_capacity(customers: Floats) -> Floats:
    """Return what serving each meter counts for where capacity is short.

    A meter with no customers must be served too, but never in place of one that has some.
    """
    has_some = customers > 0
    all_the_others = customers[has_some].min(initial=1) / 2
    return np.where(has_some, customers, all_the_others / max((~has_some).sum(), 1))
