"""DAPs that several groups use. Each is one DAP, with one capacity for them all.

Groups are first planned as if each had such a DAP to itself, which gives a bound. If the DAPs then
cannot carry all that the groups ask of them, their room is shared out, and the groups that lost
meters are planned again within their share.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..arrays import Floats, Ints, Mask, reduce_rows, row, row_sizes
from ..assessment.assessment import Assessment, assess
from ..assessment.capacity import assignment_problem
from ..assessment.deployment import BEST_DAP, EVERY_GROUP, OTHER_GROUP, UNASSIGNED
from ..cover.constrained.solve import improve
from ..cover.search import Context
from .evaluate import assigned
from .improve import keeping, solution_of
from .model import assignment_of
from .plan import GroupPlan, Plan


def contested_daps(whole: Assessment) -> Ints:
    """The standing DAPs that have more customers in reach than they can carry."""
    deployment, study = whole.deployment, whole.study
    in_reach = reduce_rows(np.add, whole.reach.matrix, study.meters.customers)
    overflows = in_reach > study.capacities[deployment.kind]
    return np.flatnonzero(deployment.existing & overflows)


def assigned_together(whole: Assessment, context: Context) -> Assessment:
    """The groups' own assignments, as far as the capacities allow.

    A contested DAP takes the groups in turn, so that few of them need another DAP.
    """
    study, deployment, matrix = whole.study, whole.deployment, whole.reach.matrix
    assignment = deployment.assignment.copy()
    for dap in contested_daps(whole).tolist():
        near = row(matrix, dap)
        asking = near[np.isin(assignment[near], (dap, BEST_DAP))]
        asking = asking[np.argsort(study.meters.group_numbers[asking], kind="stable")]
        fits = np.cumsum(study.meters.customers[asking]) <= study.capacities[deployment.kind[dap]]
        assignment[asking] = np.where(fits, dap, UNASSIGNED)
    within_capacity = replace(deployment, assignment=assignment)
    return with_spare_room_used(replace(whole, deployment=within_capacity), context)


def with_spare_room_used(whole: Assessment, context: Context) -> Assessment:
    """For groups that have kept within their shares: what one has left, another may take."""
    deployment = assigned(whole.study, whole.deployment, whole.reach.matrix, context)
    return assess(whole.study, deployment, whole.reach)


def rooms(whole: Assessment, parts: Sequence[GroupPlan], claimants: Mask) -> list[Floats]:
    """For each group and each of its poles, the most customers that it may give a DAP there.

    At a contested DAP it keeps its load. What is spare goes to the claimant with most in reach.
    """
    deployment, meters = whole.deployment, whole.study.meters
    group = meters.group_numbers
    found = [np.full(len(part.poles), np.inf) for part in parts]
    for dap in contested_daps(whole).tolist():
        near = row(whole.reach.matrix, dap)
        in_reach = np.bincount(group[near], meters.customers[near], len(parts))
        carried = near[deployment.assignment[near] == dap]
        room = np.bincount(group[carried], meters.customers[carried], len(parts)).astype(float)
        spare = whole.study.capacities[deployment.kind[dap]] - room.sum()
        room[(in_reach * claimants).argmax()] += max(spare, 0)
        for number in np.unique(group[near]).tolist():
            found[number][np.searchsorted(parts[number].poles, deployment.site[dap])] = room[number]
    return found


def within_its_share(alone: Plan, sharing: Plan) -> Plan:
    """A group's second plan, with the bounds of its first, which hold for any share."""
    proof, requirements = alone.proof, alone.study.requirements
    target = (requirements.target_coverage or 100) / 100 * alone.study.meters.customers.sum()
    lost = min(alone.customers_served, target) - sharing.customers_served
    if requirements.read_rate is not None:  # Its bound is for the rate, whoever is served.
        lost = 0
    return replace(
        sharing,
        proof=replace(
            proof,
            cost_bound=0.0 if lost > 0 else proof.cost_bound,
            more_customers=max(proof.more_customers + lost, 0.0),
            seconds=proof.seconds + sharing.solve_seconds,
            timed_out=proof.timed_out or sharing.proof.timed_out,
        ),
    )


def owners(whole: Assessment) -> Ints:
    """For each DAP, its group. A new one that names none gets the only one that it reaches."""
    deployment, matrix = whole.deployment, whole.reach.matrix
    group = whole.study.meters.group_numbers
    lowest, highest = (reduce_rows(extreme, matrix, group) for extreme in (np.minimum, np.maximum))
    reached = np.where(lowest == highest, lowest, EVERY_GROUP)
    reached[row_sizes(matrix) == 0] = OTHER_GROUP
    is_open = (deployment.group == EVERY_GROUP) & ~deployment.existing
    return np.where(is_open, reached, deployment.group)


def without_needless(whole: Assessment, removable: Mask, context: Context) -> Assessment:
    """Without those of some DAPs that no meter needs."""
    whole = with_spare_room_used(whole, context)
    study, deployment, reach = whole.study, whole.deployment, whole.reach
    problem = assignment_problem(study, deployment, reach.matrix)
    priced = replace(problem.cover, cost=deployment.cost * removable)
    problem = keeping(replace(problem, cover=priced, fixed=~removable), whole)
    columns = np.arange(len(deployment))
    start = solution_of(deployment, columns)
    solution = improve(problem, start, context)
    assignment = assignment_of(solution, len(study.meters))
    kept = replace(deployment, assignment=assignment).take(solution.chosen)
    return assess(study, kept, replace(reach, matrix=reach.matrix[solution.chosen]))
