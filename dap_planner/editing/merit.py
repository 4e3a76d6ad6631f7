"""Which of two networks better meets the same requirements."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ..arrays import Mask
from ..assessment.assessment import Assessment
from ..cover.problem import ROUNDING
from ..planning.groups import shares
from ..planning.plan import GroupPlan, Proof
from ..runtime.progress import Progress


class _Faults(NamedTuple):
    """The gravest first, so that the lesser tuple is the better network."""

    overspent: float
    #: In customers, or in points of a promised read rate.
    short_of_goal: float
    #: Of the DAPs that the meters ask for. With a goal, these count for nothing.
    daps_lacking: int
    cost: float


def is_no_worse(
    one: Assessment, other: Assessment, parts: list[GroupPlan], progress: Progress
) -> Mask:
    """For each group, since each has its own goal. With no groups, all meters are one."""
    pairs = zip(_faults_by_group(one, parts, progress), _faults_by_group(other, parts, progress))
    return np.array([own <= theirs for own, theirs in pairs])


def _faults_by_group(
    whole: Assessment, parts: list[GroupPlan], progress: Progress
) -> list[_Faults]:
    if not whole.study.meters.group_names:
        return [_faults(whole, progress)]
    plans = (part.plan for part in shares(whole, parts, Proof()))
    return [_faults(plan.assessment, progress) for plan in plans if plan]


def _faults(network: Assessment, progress: Progress) -> _Faults:
    study, cost = network.study, network.deployment.total_cost
    asked = study.requirements
    budget = math.inf if asked.budget is None else asked.budget
    if asked.read_rate is None:
        wanted = (asked.target_coverage or 100) / 100 * study.meters.customers.sum()
        reached = network.customers_served
    else:
        wanted, reached = asked.read_rate, next(iter(network.read_rates(progress)), 0)
    lacking = 0 if asked.goals else int(np.maximum(study.required - network.redundancy, 0).sum())
    return _Faults(
        overspent=max(cost - budget * (1 + ROUNDING), 0),
        short_of_goal=max(wanted * (1 - ROUNDING) - reached, 0),
        daps_lacking=lacking,
        cost=cost,
    )
