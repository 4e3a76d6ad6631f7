"""Post-optimizing: the model in `model`, with each meter's demand cut to what it is given now.

So no meter is left weaker, and no DAP is added for one that is left out. A budget, a target or a
read rate takes the place of that rule. The bound is for any plan that does as much, and comes from
planning afresh. In a running network, a budget or a visit cost plans afresh too, and keeps the
given DAPs only if they do better.
"""

from __future__ import annotations

from dataclasses import replace
from functools import partial

import numpy as np

from ..arrays import Floats, Ints
from ..assessment.assessment import Assessment
from ..assessment.deployment import BEST_DAP, UNASSIGNED, Deployment, renumbered
from ..candidates.candidates import Candidates, candidate_of
from ..cover.constrained import solve as constrained
from ..cover.driver import solve
from ..cover.methods import cover
from ..cover.post import keeping_service, post_optimize
from ..cover.problem import ROUNDING, Solution, check_plan
from ..cover.search import Context
from ..cover.siting import SitingProblem
from ..runtime.language import tr
from .choose import as_plan
from .devices import Devices, may_gain_by_repeaters, off_repeaters
from .evaluate import complete_daps, evaluate
from .model import plan_of, siting_problem
from .plan import Plan
from .read_rate.most_reads import plan_for_most_reads
from .read_rate.promise import plan_for_read_rate

#: Shares of the time that is left: for the given plan's assignment, and for the changes to it.
#: What remains goes to the bound.
_ASSIGNING_SHARE, _IMPROVING_SHARE = 0.2, 0.4
#: Where repeaters may change, the share for improving the DAPs beside the given ones.
_GIVEN_SHARE = 0.25


def improve_devices(
    candidates: Candidates,
    given: Deployment,
    context: Context,
    capacity_limit: Floats | None = None,
) -> Plan:
    """Make some DAPs, and the study's new repeaters, cheaper."""
    study, given = candidates.study, complete_daps(candidates, given)
    devices = Devices.of(candidates, context, may_gain_by_repeaters(study), keeps=False)
    if study.requirements.read_rate is not None:
        return plan_for_read_rate(devices, context, capacity_limit, given)
    if study.counts_on_chance:
        return plan_for_most_reads(devices, context, given)
    if not devices.has_choice_of_repeaters:
        return _improve_daps(devices, given, context, capacity_limit)
    beside = Devices.of(off_repeaters(_affordable(candidates, context), given.site), context)
    first = _improve_daps(beside, given, context.within(_GIVEN_SHARE).quiet(), capacity_limit)
    chosen, assigned = devices.chosen_in(first.assessment)
    problem = keep_service(siting_problem(devices, capacity_limit), first.assessment, chosen)
    problem = replace(problem, budget=np.inf, target=np.inf)
    start = Solution(chosen, first.total_cost, assignment=np.maximum(assigned, UNASSIGNED))
    if len(np.unique(problem.site[chosen])) < len(chosen):  # A DAP was put beside a repeater.
        return replace(first, proof=replace(first.proof, cost_bound=0))
    solution = solve(problem, context.through(partial(as_plan, devices)), start)
    if study.requirements.is_partial:  # Another plan may serve other meters, or more.
        reachable = study.meters.customers[candidates.in_reach > 0].sum()
        share = (study.requirements.target_coverage or 100) / 100
        wanted = min(reachable, share * study.meters.customers.sum())
        more = max(wanted * (1 - ROUNDING) - first.customers_served, 0)
        solution = replace(solution, lower_bound=0, value_gap=more)
    return plan_of(devices, solution, context.clock, context.progress)


def _affordable(candidates: Candidates, context: Context) -> Candidates:
    """Return the candidates without the new repeaters, if those alone use up the budget."""
    study, limit_mb = candidates.study, context.search.memory_limit_mb
    if study.requirements.budget is None or study.requirements.budget > study.repeaters.total_cost:
        return candidates
    bare = replace(study, repeaters=study.repeaters.take(study.repeaters.existing))
    coverage = bare.network.coverage(candidates.offered, limit_mb, context.progress.quiet())
    return Candidates(bare, candidates.offered, coverage, candidates.in_reach)


def _improve_daps(
    devices: Devices, given: Deployment, context: Context, capacity_limit: Floats | None
) -> Plan:
    """Make some DAPs cheaper by small changes, and bound the result by planning afresh."""
    candidates = devices.candidates
    quiet = replace(context, progress=context.progress.without_log())
    if capacity_limit is None:
        before = evaluate(candidates, given, quiet.within(_ASSIGNING_SHARE))
    else:  # The assignment was made for all the groups together.
        before = evaluate(candidates, given, None)
    columns = candidate_of(candidates.study, before.deployment.kind, before.deployment.site)
    if candidates.study.constraints:
        after, fresh = _improve_constrained(devices, before, columns, capacity_limit, quiet)
    else:
        after, fresh = _improve_plain(devices, columns, quiet)
    if fresh.cost < after.cost:
        context.progress.info(tr("Planning afresh would cost {cost:,.10g}.", cost=fresh.cost))
    plan = plan_of(devices, after, context.clock, context.progress)
    if plan.customers_served < before.customers_served * (1 - ROUNDING):
        context.progress.warn(
            tr(
                "The budget or the target asks for a smaller plan, in which {after:,.10g} "
                "customers have a DAP, where the given one had {before:,.10g}. Clear it to keep "
                "them all.",
                after=plan.customers_served,
                before=before.customers_served,
            )
        )
    return plan


def keep_service(problem: SitingProblem, before: Assessment, columns: Ints) -> SitingProblem:
    """Return the problem that asks for each meter just what it has, up to its redundancy.

    ``columns`` are the devices of ``before``. A read meter may also have a link that none models.
    """
    demand = np.minimum(before.study.required, before.redundancy)
    modelled = keeping_service(problem.cover, columns).demand
    demand = np.where(before.study.meters.is_read, np.minimum(demand, modelled), demand)
    value = (
        problem.value if problem.serves_all else before.study.meters.customers * before.is_served
    )
    return replace(problem.with_demand(demand * (value > 0)), value=value * (demand > 0))


def solution_of(deployment: Deployment, columns: Ints) -> Solution:
    """Return a deployment as a solution, given the column of each DAP."""
    is_free = (deployment.assignment == BEST_DAP).all()
    assignment = None if is_free else renumbered(deployment.assignment, columns)
    return Solution(np.sort(columns), deployment.total_cost, assignment=assignment)


def _improve_plain(devices: Devices, columns: Ints, context: Context) -> tuple[Solution, Solution]:
    """Return the improved solution of a plain covering problem, and a fresh one."""
    standing = np.flatnonzero(devices.candidates.existing)
    problem = keeping_service(siting_problem(devices).cover, columns).after(standing)
    new = post_optimize(problem, np.setdiff1d(columns, standing), context.clock, context.progress)
    check_plan(problem.is_cover(new))
    fresh = cover(problem, context)
    return Solution.of(problem, new, fresh.lower_bound), fresh


def _improve_constrained(
    devices: Devices,
    before: Assessment,
    columns: Ints,
    capacity_limit: Floats | None,
    context: Context,
) -> tuple[Solution, Solution]:
    """Return the improved solution, and a fresh one whose bound holds for any capacity limit."""
    problem, unshared = siting_problem(devices, capacity_limit), siting_problem(devices)
    if problem.serves_all:
        problem = keep_service(problem, before, columns)
        unshared = keep_service(unshared, before, columns)
    start = solution_of(before.deployment, columns)
    after = constrained.improve(problem, start, context.within(_IMPROVING_SHARE))
    fresh = constrained.solve(unshared, context)
    improved_value = constrained.served_value(problem, after)
    fresh_value = min(constrained.served_value(unshared, fresh), problem.wanted_value)
    rounding = ROUNDING * problem.wanted_value
    bound = fresh.lower_bound if improved_value >= fresh_value - rounding else 0.0
    more = fresh_value + fresh.value_gap - improved_value
    return replace(
        after,
        lower_bound=Solution.of(problem.cover, after.chosen, bound).lower_bound,
        value_gap=more if more > rounding else 0.0,
    ), fresh
