"""Which of two networks better meets the same requirements."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ..arrays import Mask
from ..assessment.assessment import Assessment
from ..cover.problem import ROUNDING
from ..planning.groups import shares, split
from ..planning.plan import Proof
from ..runtime.progress import Progress


class _Faults(NamedTuple):
    """The gravest first, so that the lesser tuple is the better network."""

    overspent: float
    #: In customers, or in points of a promised read rate.
    short_of_goal: float
    #: Of the DAPs that the meters ask for. With a goal, these count for nothing.
    daps_lacking: int
    cost: float


def is_no_worse(one: Assessment, other: Assessment, progress: Progress) -> Mask:
    """For each group, since each has its own goal. With no groups, all meters are one."""
    pairs = zip(_faults_by_group(one, progress), _faults_by_group(other, progress))
    return np.array([own <= theirs for own, theirs in pairs])


def _faults_by_group(whole: Assessment, progress: Progress) -> list[_Faults]:
    if not whole.study.meters.group_names:
        return [_faults(whole, progress)]
    parts = shares(whole, split(whole.study, whole.deployment), Proof())
    return [_faults(part.plan.assessment, progress) for part in parts if part.plan]


def _faults(network: Assessment, progress: Progress) -> _Faults:
    study, cost = network.study, network.deployment.total_cost
    asked = study.requirements
    budget = math.inf if asked.budget is None else asked.budget
    if asked.read_rate is None:
        wanted = (asked.target_coverage or 100) / 100 * study.meters.customers.sum()
        reached = network.customers_served
    else:
        wanted, reached = asked.read_rate, next(iter(network.read_rates(progress)), 0)
    has_goal = asked.is_partial or asked.read_rate is not None
    lacking = 0 if has_goal else int(np.maximum(study.required - network.redundancy, 0).sum())
    return _Faults(
        overspent=max(cost - budget * (1 + ROUNDING), 0),
        short_of_goal=max(wanted * (1 - ROUNDING) - reached, 0),
        daps_lacking=lacking,
        cost=cost,
    )
