"""Ranking two deployments by how well they meet the same requirements."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..arrays import Mask
from ..assessment.assessment import Assessment
from ..cover.problem import ROUNDING
from ..planning.groups.split import split_assessment
from ..planning.plan import GroupPlan, Proof
from ..runtime.progress import BestSoFar, Progress

#: Costs are compared to so many decimals, so that the order of a sum decides nothing.
_COST_DECIMALS = 9


class _Faults(NamedTuple):
    """The faults of a deployment, the gravest first, so that the lesser tuple is the better."""

    overspent: float
    #: In customers, or in points of a promised read rate.
    short_of_goal: float
    #: Of the DAPs that the meters ask for. With a goal, these count for nothing.
    daps_lacking: int
    #: How many customers the relays carry over their limits, where the plan must fit on the air.
    excess_customers: float
    cost: float


def is_no_worse(
    first: Assessment, second: Assessment, parts: list[GroupPlan], progress: Progress
) -> Mask:
    """Tell, for each group, whether the first deployment meets its goal as well as the second."""
    pairs = zip(_faults_by_group(first, parts, progress), _faults_by_group(second, parts, progress))
    return np.array([faults <= other_faults for faults, other_faults in pairs])


def needs_repair(assessment: Assessment, progress: Progress) -> bool:
    """Tell whether a deployment falls short of its goal, or of fitting on the air if it must."""
    if assessment.study.requirements.read_rate is not None:
        return not assessment.keeps_promise(progress) or _excess_customers(assessment, progress) > 0
    faults = _faults(assessment, progress)
    return bool(faults.short_of_goal or faults.daps_lacking or faults.excess_customers)


def is_beaten(assessment: Assessment, best: BestSoFar, progress: Progress) -> bool:
    """Tell whether a search's best plan so far meets the goal better than a deployment does."""
    if best.redundancy is None:
        found = _Faults(0, 0, 0, 0, cost=round(best.cost, _COST_DECIMALS))
    else:
        found = _faults(replace(assessment, redundancy=best.redundancy), progress, best.cost)
    return found < _faults(assessment, progress)


def _faults_by_group(
    joined: Assessment, parts: list[GroupPlan], progress: Progress
) -> list[_Faults]:
    if not joined.study.meters.group_names:
        return [_faults(joined, progress)]
    plans = (part.plan for part in split_assessment(joined, parts, Proof()))
    return [_faults(plan.assessment, progress) for plan in plans if plan]


def _excess_customers(assessment: Assessment, progress: Progress) -> float:
    if not assessment.study.requirements.fit_on_air:
        return 0.0
    airtime = replace(assessment, part_of=None).airtime(progress.quiet())
    if airtime is None or airtime.fits or airtime.excess_customers is None:
        return 0.0
    return float(airtime.excess_customers.sum())


def _faults(assessment: Assessment, progress: Progress, cost: float | None = None) -> _Faults:
    """Return a deployment's faults. With a ``cost`` it is a search's, whose loads are not known."""
    excess = _excess_customers(assessment, progress) if cost is None else 0.0
    study, cost = assessment.study, assessment.total_cost if cost is None else cost
    asked = study.requirements
    budget = math.inf if asked.budget is None else asked.budget
    if asked.visit_cost is not None:
        wanted = reached = 0.0
        cost += asked.visit_cost * assessment.expected_visits(progress)
    elif not study.counts_on_chance:
        wanted = (asked.target_coverage or 100) / 100 * study.meters.customers.sum()
        reached = assessment.customers_served
    elif asked.read_rate is None:
        wanted, reached = 100, assessment.expected_read_rate(progress) or 0
    else:
        wanted, reached = asked.read_rate, assessment.promised_read_rate(progress)
    lacking = 0 if asked.goals else int(np.maximum(study.required - assessment.redundancy, 0).sum())
    return _Faults(
        overspent=max(cost - budget * (1 + ROUNDING), 0),
        short_of_goal=max(wanted * (1 - ROUNDING) - reached, 0),
        daps_lacking=lacking,
        excess_customers=excess,
        cost=round(cost, _COST_DECIMALS),
    )
