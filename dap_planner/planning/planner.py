"""The planner's questions for one set of meters: plan, improve and evaluate."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..arrays import Ints
from ..cover.constrained import solve as constrained
from ..cover.constrained.problem import NOBODY, Constrained, Selection
from ..cover.methods import cover
from ..cover.post import keeping_service, post_optimize
from ..cover.problem import Problem, check_plan
from ..cover.search import Effort
from ..runtime.language import tr
from .candidates import Candidates
from .plan import Plan, Proof
from .sites import NO_DAP
from .study import Study


def choose(study: Study, candidates: Candidates, effort: Effort) -> Plan:
    """The best plan for the study's demand."""
    if study.constraints:
        selection = constrained.select(candidates.constrained(study), effort)
    else:
        selection = _cover(candidates.problem(study), candidates, effort)
    return _plan(study, candidates, selection, effort)


def improve(study: Study, candidates: Candidates, effort: Effort, poles: Ints, kinds: Ints) -> Plan:
    """Post-optimize the DAPs on some poles. A kind of `NO_DAP` stands for the widest type.

    Unless a budget or a target says what to serve, no meter that they serve is left weaker. The
    bound is for any plan that does as much, and comes from planning afresh.
    """
    current = _candidates_at(candidates, poles, kinds)
    quiet = replace(effort, progress=effort.progress.without_log())
    if study.constraints:
        problem = candidates.constrained(study)
        if problem.serves_all:
            before = _assign(problem, current, quiet.within(0.2))
            problem = _keeping(problem, before)
        after = constrained.improve(problem, current, quiet.within(0.4))
        if problem.serves_all and _merit(problem, before) > _merit(problem, after):
            after = before
        fresh = constrained.select(problem, quiet)
        most = min(_merit(problem, fresh)[0], problem.wanted) + fresh.more_worth
        more = max(most - _merit(problem, after)[0], 0)
        after = replace(after, cost_bound=fresh.cost_bound, more_worth=more * (more > 1e-9 * most))
    else:
        plain = keeping_service(candidates.problem(study), current)
        standing = np.flatnonzero(candidates.existing)
        new = post_optimize(
            plain.after(standing), np.setdiff1d(current, standing), effort.clock, effort.progress
        )
        fresh = _cover(plain, candidates, quiet)
        after = replace(fresh, chosen=np.union1d(new, standing), sub_instances=1)
        check_plan(plain.is_cover(after.chosen))
    if (cost := candidates.cost[fresh.chosen].sum()) < candidates.cost[after.chosen].sum():
        effort.progress.info(tr("Planning afresh would cost {cost:,.10g}.", cost=cost))
    return _plan(study, candidates, after, effort)


def evaluate(
    study: Study, candidates: Candidates, effort: Effort, poles: Ints, kinds: Ints
) -> Plan:
    """The DAPs on some poles, unchanged. Only the assignment under capacity is optimised."""
    current = _candidates_at(candidates, poles, kinds)
    unlimited = replace(study, demand=replace(study.demand, budget=None, target_coverage=None))
    selection = _assign(candidates.constrained(unlimited), current, effort)
    plan = _plan(study, candidates, replace(selection, cost_bound=0, more_worth=0), effort)
    in_reach = np.minimum(plan.in_reach, candidates.problem(study).counts(current))
    return replace(plan, in_reach=in_reach, proof=replace(plan.proof, optimised=False))


def _cover(problem: Problem, candidates: Candidates, effort: Effort) -> Selection:
    standing = np.flatnonzero(candidates.existing)
    solution = cover(problem.after(standing), effort)
    chosen = np.union1d(solution.chosen, standing)
    return Selection(chosen, None, solution.lower_bound, 0, solution.sub_instances)


def _plan(study: Study, candidates: Candidates, selection: Selection, effort: Effort) -> Plan:
    bounds = selection.cost_bound, selection.more_worth
    proof = Proof(*bounds, selection.sub_instances, effort.clock.elapsed, effort.clock.cut_short)
    return Plan.of(study, candidates, selection.chosen, selection.owner, proof)


def _candidates_at(candidates: Candidates, poles: Ints, kinds: Ints) -> Ints:
    """One for each distinct site, and all the existing DAPs."""
    sites, first = np.unique(candidates.study.poles.site[poles], return_index=True)
    named = kinds[first] * len(candidates.study.poles) + sites
    usable = (kinds[first] != NO_DAP) & candidates.offered.ravel()[named]
    return np.union1d(
        np.where(usable, named, candidates.widest[sites]), np.flatnonzero(candidates.existing)
    )


def _assign(problem: Constrained, current: Ints, effort: Effort) -> Selection:
    """Owners for as much worth as the current columns can carry."""
    if not problem.has_owners:
        return Selection(current, None, 0, 0)
    only = np.isin(np.arange(len(problem.site)), current)
    served = keeping_service(problem.cover, current)
    free = replace(served.without(np.flatnonzero(~only)), cost=np.zeros(len(only)))
    return constrained.select(replace(problem, cover=free, fixed=only), effort)


def _keeping(problem: Constrained, before: Selection) -> Constrained:
    served = keeping_service(problem.cover, before.chosen)
    demand = served.demand if before.owner is None else served.demand * (before.owner != NOBODY)
    return replace(problem, cover=replace(served, demand=demand))


def _merit(problem: Constrained, selection: Selection) -> tuple[float, float]:
    """The worth served and the cost, such that higher is better."""
    demand = problem.cover.demand
    served = (demand > 0) & (problem.cover.counts(selection.chosen) >= demand)
    served &= selection.owner is None or selection.owner != NOBODY
    return problem.worth[served].sum(), -problem.cover.cost_of(selection.chosen)
