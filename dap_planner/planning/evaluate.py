"""Given DAPs as a deployment: with their types, their costs, and each meter's DAP."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..arrays import Floats, Ints, Matrix, pair_keys, reduce_rows
from ..assessment.assessment import Assessment, assess
from ..assessment.capacity import assignment_problem
from ..assessment.deployment import BEST_DAP, EVERY_GROUP, UNASSIGNED, Deployment
from ..assessment.reach import Reach
from ..candidates.candidates import Candidates
from ..cover.constrained.solve import assign
from ..cover.search import Context, Search
from ..runtime.language import tr
from ..runtime.progress import Progress
from ..study.dap_types import NO_KIND
from ..study.study import Study
from .devices import Devices
from .plan import Plan
from .read_rate.evaluation import Evaluation

#: The search that assigns meters again, where an edit has upset their assignment.
REASSIGNING = Search(time_limit_s=10)


def given_daps(
    study: Study,
    site: Ints,
    kind: Ints,
    progress: Progress,
    *,
    cost: Floats | None = None,
    group: Ints | None = None,
    assignment: Ints | None = None,
) -> Deployment:
    """Return the DAPs that a user names, and the study's existing ones, each once.

    A kind may be `NO_KIND` and a cost NaN, for `complete_daps` to fill in.
    """
    poles, standing = study.poles, np.flatnonzero(study.poles.existing)

    def with_standing(values: Floats | None, usual: float) -> Floats:
        given = np.full(len(site), usual) if values is None else values
        return np.append(given, np.full(len(standing), usual))

    sites = poles.site[np.append(site, standing).astype(np.intp)]
    existing = poles.existing[sites]
    groups = np.zeros(len(sites), np.intp)
    if study.meters.group_names:
        groups = with_standing(group, EVERY_GROUP)
        groups[existing | np.isin(sites, sites[groups == EVERY_GROUP])] = EVERY_GROUP
    named = Deployment(
        sites,
        with_standing(kind, NO_KIND),
        np.where(existing, 0, with_standing(cost, np.nan)),
        existing,
        groups,
        np.full(len(study.meters), UNASSIGNED) if assignment is None else assignment,
    )
    distinct = named.merged(pair_keys(named.group, named.site))
    if repeats := int((~named.existing).sum() - (~distinct.existing).sum()):
        progress.warn(
            tr(
                "{count:,} DAPs share a pole with another, and count once. If they were built for "
                "different groups, give the plan with its groups (GROUP_FIELD).",
                count=repeats,
            )
        )
    return distinct


def complete_daps(candidates: Candidates, given: Deployment) -> Deployment:
    """Fill in the kinds and costs that are missing.

    A DAP with no type that is offered on its pole is taken to be of the widest.
    """
    is_offered = (given.kind != NO_KIND) & candidates.offered[given.kind, given.site]
    kind = np.where(is_offered, given.kind, candidates.widest_kind[given.site])
    cost = np.where(np.isnan(given.cost), candidates.study.price(kind, given.site), given.cost)
    return replace(given, kind=kind, cost=cost)


def evaluate(candidates: Candidates, given: Deployment, context: Context | None) -> Assessment:
    """Assess some DAPs. With no ``context`` to search in, their assignment stands as it is."""
    study, deployment = candidates.study, complete_daps(candidates, given)
    if context and study.counts_on_chance:
        return Evaluation(Devices.of(candidates, context), study, deployment).assessment
    reach = Reach.of(candidates, deployment)
    if context:
        deployment = assign_meters(study, deployment, reach.matrix, context)
    return assess(study, deployment, reach)


def with_best_daps(plan: Plan) -> Plan:
    """Give each meter its best DAP, if no DAP reaches more customers than it can carry.

    A search assigns the meters if any candidate could be full, but `evaluate` only if one of the
    plan's own DAPs could. Without this, a plan's loads would change when it is opened.
    """
    study, placed, reach = plan.study, plan.placed, plan.assessment.reach
    if study.counts_on_chance or (placed.assignment == BEST_DAP).all():
        return plan
    if assignment_problem(study, placed, reach.matrix).is_capacitated:
        return plan
    return replace(plan, assessment=assess(study, placed.without_assignment(), reach))


def assign_meters(
    study: Study,
    deployment: Deployment,
    reach: Matrix,
    context: Context,
    capacity_limit: Floats | None = None,
) -> Deployment:
    """Assign as many customers as the capacities allow, starting from the DAPs' own assignment.

    ``capacity_limit`` is as in `model.siting_problem`.
    """
    everyone_fits = deployment.without_assignment()
    if np.isinf(study.capacities).all():
        return everyone_fits
    problem = assignment_problem(study, deployment, reach)
    if capacity_limit is not None:
        capacity = np.minimum(problem.capacity, capacity_limit[deployment.site])
        problem = replace(problem, capacity=capacity)
    start = deployment.assignment
    if (start == BEST_DAP).any() and (start >= 0).any():
        # Where a group's capacities do not bind, any of its DAPs in reach will do.
        any_dap = (
            reduce_rows(np.maximum, problem.cover.by_row, np.arange(1, len(deployment) + 1)) - 1
        )
        start = np.where(start == BEST_DAP, any_dap, start)
    start = np.maximum(start, UNASSIGNED)
    assignment = assign(problem, start, context).assignment
    return everyone_fits if assignment is None else replace(deployment, assignment=assignment)
