"""DAPs that several groups use. Each is one DAP, with one capacity for them all.

Groups are first planned as if each had such a DAP to itself, which gives a bound. If the DAPs then
cannot carry all that the groups ask of them, their capacity is shared out, and the groups that lost
meters are planned again within their share.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...arrays import Floats, Ints, Mask, reduce_rows, row, row_sizes
from ...assessment.assessment import Assessment, assess
from ...assessment.capacity import assignment_problem
from ...assessment.deployment import BEST_DAP, EVERY_GROUP, OTHER_GROUP, UNASSIGNED
from ...assessment.parts import has_capacity_limit
from ...cover.constrained.solve import improve
from ...cover.search import Context
from ...runtime.progress import Progress
from ...study.study import Study
from ..evaluate import assign_meters
from ..improve import keep_service, solution_of
from ..model import assignment_of
from ..plan import GroupPlan, Plan


def contested_daps(joined: Assessment) -> Ints:
    """Return the standing DAPs that have more customers in reach than they can carry."""
    deployment, study = joined.deployment, joined.study
    in_reach = reduce_rows(np.add, joined.reach.matrix, study.meters.load)
    overflows = in_reach > study.capacities[deployment.kind]
    return np.flatnonzero(deployment.existing & overflows)


def assign_across_groups(joined: Assessment, context: Context) -> Assessment:
    """Keep the groups' own assignments, as far as the capacities allow.

    A contested DAP takes the groups in turn, so that few of them need another DAP.
    """
    study, deployment, matrix = joined.study, joined.deployment, joined.reach.matrix
    assignment = deployment.assignment.copy()
    for dap in contested_daps(joined).tolist():
        near = row(matrix, dap)
        asking = near[np.isin(assignment[near], (dap, BEST_DAP))]
        asking = asking[np.argsort(study.meters.group_numbers[asking], kind="stable")]
        fits = np.cumsum(study.meters.load[asking]) <= study.capacities[deployment.kind[dap]]
        assignment[asking] = np.where(fits, dap, UNASSIGNED)
    within_capacity = replace(deployment, assignment=assignment)
    return reassign_meters(replace(joined, deployment=within_capacity), context)


def reassign_meters(joined: Assessment, context: Context) -> Assessment:
    """Assign the meters across the groups, so that one may use the capacity that another left."""
    deployment = assign_meters(joined.study, joined.deployment, joined.reach.matrix, context)
    return assess(joined.study, deployment, joined.reach)


def capacity_limits(
    joined: Assessment, parts: Sequence[GroupPlan], claimants: Mask | bool = True
) -> Sequence[Floats | None]:
    """Return, for each group and each of its poles, the most customers that it may give a DAP.

    At a contested DAP it keeps its load, and the spare capacity goes to the claimant with most in
    reach. If no DAP is contested, there are no limits.
    """
    if not len(contested := contested_daps(joined)):
        return [None] * len(parts)
    deployment, meters = joined.deployment, joined.study.meters
    group = meters.group_numbers
    limits = [np.full(len(part.poles), np.inf) for part in parts]
    for dap in contested.tolist():
        near = row(joined.reach.matrix, dap)
        in_reach = np.bincount(group[near], meters.load[near], len(parts))
        carried = near[deployment.assignment[near] == dap]
        load = np.bincount(group[carried], meters.load[carried], len(parts)).astype(float)
        spare = joined.study.capacities[deployment.kind[dap]] - load.sum()
        load[(in_reach * claimants).argmax()] += max(spare, 0)
        for number in np.unique(group[near]).tolist():
            pole = np.searchsorted(parts[number].poles, deployment.site[dap])
            limits[number][pole] = load[number]
    return limits


def crowded_out(plan: Plan, alone: Sequence[GroupPlan], progress: Progress) -> list[int]:
    """Return the groups that keep a promised read rate ``alone``, but not beside the others.

    A DAP reserves nothing for a group, so the others' meters may fall back on it too.
    """
    if not (plan.placed.existing.any() and has_capacity_limit(plan.assessment)):
        return []
    return [
        number
        for number, (joined, first) in enumerate(zip(plan.groups, alone))
        if joined.plan and first.plan
        if joined.plan.assessment.misses_read_rate(progress)
        and not first.plan.assessment.misses_read_rate(progress)
    ]


def shares_of_loads(joined: Assessment, parts: Sequence[GroupPlan], share: float) -> list[Floats]:
    """Return `capacity_limits` that leave each group a share of its load at the existing DAPs."""
    deployment, study, limits = joined.deployment, joined.study, []
    for part in parts:
        assigned = part.meters[deployment.assignment[part.meters] >= 0]
        sites = deployment.site[deployment.assignment[assigned]]
        load = np.bincount(sites, study.meters.load[assigned], len(study.poles))
        limits.append(np.where(study.poles.existing, share * load, np.inf)[part.poles])
    return limits


def with_first_bounds(alone: Plan, sharing: Plan) -> Plan:
    """Give a group's second plan the bounds of its first, which hold for any share."""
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


def owners(joined: Assessment) -> Ints:
    """Return each DAP's group. A new one that names none gets the only one that it reaches."""
    deployment, matrix = joined.deployment, joined.reach.matrix
    group = joined.study.meters.group_numbers
    lowest, highest = (reduce_rows(extreme, matrix, group) for extreme in (np.minimum, np.maximum))
    reached = np.where(lowest == highest, lowest, EVERY_GROUP)
    reached[row_sizes(matrix) == 0] = OTHER_GROUP
    is_open = (deployment.group == EVERY_GROUP) & ~deployment.existing
    return np.where(is_open, reached, deployment.group)


def release_shared_daps(study: Study, joined: Assessment, context: Context) -> Assessment:
    """Make the shared DAPs that stood still new again, and remove those that no meter needs."""
    deployment = joined.deployment
    removable = deployment.existing & ~study.poles.existing[deployment.site]
    cost = np.where(removable, study.price(deployment.kind, deployment.site), deployment.cost)
    deployment = replace(deployment, cost=cost, existing=deployment.existing & ~removable)
    joined = assess(study, deployment, joined.reach)
    if study.counts_on_chance:  # Each group has counted on their weak links.
        return joined
    joined = reassign_meters(joined, context)
    deployment, reach = joined.deployment, joined.reach
    problem = assignment_problem(study, deployment, reach.matrix)
    priced = replace(problem.cover, cost=deployment.cost * removable)
    columns = np.arange(len(deployment))
    problem = keep_service(replace(problem, cover=priced, fixed=~removable), joined, columns)
    start = solution_of(deployment, columns)
    solution = improve(problem, start, context)
    assignment = assignment_of(solution, len(study.meters))
    kept = replace(deployment, assignment=assignment).take(solution.chosen)
    return assess(study, kept, replace(reach, matrix=reach.matrix[solution.chosen]))
