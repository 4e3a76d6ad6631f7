"""The search for the cheapest deployment that keeps a promised read rate."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import partial
from typing import Callable

import numpy as np

from ...arrays import Floats, Ints
from ...assessment.deployment import Deployment, renumbered
from ...candidates.candidates import candidate_of
from ...cover.annealing.greedy import add_greedily, prune
from ...cover.annealing.search import FIRST_SWEEPS, STALL_SWEEPS, cool, ever_slower_coolings
from ...cover.annealing.selection import Selection
from ...cover.problem import ROUNDING
from ...cover.search import Context
from ...ground import earth
from ...runtime.progress import BestSoFar
from ..devices import Devices
from ..plan import Plan, Proof
from .bound import cost_of_links, least_cost, on_offer
from .evaluation import Evaluation
from .most_reads import MENDING_SWEEPS
from .scenario_sample import ScenarioSample, sample_of
from .trials import Trial, Trials

#: Of the time that is left: for the bound, for drawing the sample, and for the first cooling.
_BOUND_SHARE, _SAMPLING_SHARE, _FIRST_SHARE = 0.25, 0.45, 0.3
#: For the plan of safe routes: first a glance, and then more. For the plan with no new repeaters.
_SAFE_SHARES, _DAPS_ALONE_SHARE = (0.03, 0.4), 0.6
#: Such a rival is given up if a quick one costs over so many times the best.
_HOPELESS = 1.25
#: DAPs alone are not tried if a greedy plan of them costs over so many times one with repeaters.
_WORTH_OF_REPEATERS = 2
#: The last cooling leaves time to evaluate so many plans.
_LAST_EVALUATIONS = 5
#: Where capacity binds, it takes only this share of the rest: capacity must be found for its plan.
_CAPACITATED_SHARE = 0.4

#: Makes another plan for the same study, in the time of a context.
Rival = Callable[[Context], Plan]


def plan_for_read_rate(
    devices: Devices,
    context: Context,
    capacity_limit: Floats | None,
    given: Deployment | None = None,
    safe_plan: Rival | None = None,
    plan_of_daps: Rival | None = None,
) -> Plan:
    """Find the cheapest plan that keeps the promised read rate.

    It only adds to ``given`` DAPs and the study's repeaters, and takes some away. It costs no more
    than a rival that keeps the promise: the ``safe_plan``, or the ``plan_of_daps`` with no new
    repeaters. ``capacity_limit`` is as in `siting_problem`.
    """
    study, standing, quiet = devices.study, np.flatnonzero(devices.fixed), context.quiet()
    deployment = devices.deployment(standing)
    best = as_it_is = Evaluation(devices, devices.study_with(standing), deployment, capacity_limit)
    bound = partial(least_cost, as_it_is, of_links=0)
    if _is_worth_a_search(devices, as_it_is):
        bound = partial(bound, of_links=cost_of_links(devices, quiet.within(_BOUND_SHARE)))
        daps = standing if given is None else candidate_of(study, given.kind, given.site)
        start = np.setdiff1d(np.append(daps, devices.given_repeaters), standing)
        shares = study.meters.winnable_customers / study.meters.customers.sum()
        sample = sample_of(devices, start, quiet.within(_SAMPLING_SHARE), shares)
        trials = Trials(devices, sample, capacity_limit, quiet)
        search = _Search(as_it_is, sample, trials, bound, context)
        if given is None:
            best = search.plan_afresh(standing, safe_plan, plan_of_daps).evaluation
        else:
            best = search.trim(standing, start, renumbered(given.assignment, daps)).evaluation
    missed = max(best.missed, study.requirements.most_missed)
    proof = Proof(bound(missed), 0, 1, context.clock.elapsed, context.clock.cut_short)
    return Plan(best.assessment, proof)


def _is_worth_a_search(devices: Devices, as_it_is: Evaluation) -> bool:
    study = devices.study
    has_customers = study.meters.winnable_customers[earth.located(study.meters.points)].any()
    is_short = as_it_is.missed > study.requirements.most_missed
    return bool(has_customers and is_short and on_offer(devices).any())


class _Search:
    def __init__(
        self,
        as_it_is: Evaluation,
        sample: ScenarioSample,
        trials: Trials,
        bound: Callable[[float], float],
        context: Context,
    ) -> None:
        """Begin a search. The ``bound`` gives the least cost of missing at most some share."""
        self._as_it_is, self._sample, self._trials, self._bound = as_it_is, sample, trials, bound
        self._context, self._clock, self._progress = context, context.clock, context.progress
        self._devices, self._rng = as_it_is.devices, np.random.default_rng(context.search.seed)

    def plan_afresh(
        self, standing: Ints, safe_plan: Rival | None, plan_of_daps: Rival | None
    ) -> Trial:
        """Run ever slower coolings, until they stop gaining or the time is up.

        Each starts from the last trial, so that it builds on the DAPs that were added for capacity.
        """
        trials, clock, cost = self._trials, self._clock, self._devices.cost
        start, daps_alone = (self._greedy(standing, may_repeat) for may_repeat in (True, False))
        may_need_none = self._devices.has_choice_of_repeaters and (
            daps_alone.cost <= _WORTH_OF_REPEATERS * start.cost or trials.has_capacity_limit
        )
        starts = [daps_alone, start] if may_need_none else [start]
        firsts = [self._first_trial(standing, selection) for selection in starts]
        best, last = min(firsts, key=trials.rank), firsts[-1]
        if safe_plan and not self._is_optimal(best):
            best = self._or_rival(best, safe_plan, _SAFE_SHARES)
        # That plan draws a sample of its own, which takes about as long as all this has.
        has_time = clock.elapsed < _DAPS_ALONE_SHARE * clock.left
        if plan_of_daps and may_need_none and has_time and not self._is_optimal(best):
            best = self._or_rival(best, plan_of_daps, (_DAPS_ALONE_SHARE,))
        self._report(best := trials.settle_for(best))

        def seconds_left() -> float:
            left = trials.seconds_left - _LAST_EVALUATIONS * trials.seconds
            return left * (_CAPACITATED_SHARE if last.is_capacitated else 1)

        most_sweeps = MENDING_SWEEPS if self._devices.study.meters.has_head_end else math.inf
        coolings = ever_slower_coolings(clock, seconds_left, most_sweeps)
        for sweeps in () if self._is_optimal(best) else coolings:
            before, held, sampled = best, last.held, last.sampled
            if last.is_capacitated and self._devices.has_choice_of_repeaters:
                # The sample would turn the DAPs that capacity needs into repeaters.
                held, sampled = np.union1d(held, last.daps), np.setdiff1d(sampled, last.daps)
            proposal = self._cool(trials.selection(held, sampled), sweeps, seconds_left())
            if cost[proposal].sum() < cost[sampled].sum() * (1 - ROUNDING):
                last = trials.meet_promise(trials.evaluate(held, proposal))
                best = min(best, last, key=trials.rank)
            if best is not before:
                self._report(best)
            has_stalled = best is before and (sweeps or 0) >= STALL_SWEEPS * len(proposal)
            if has_stalled or self._is_optimal(best):
                break
        return trials.prune_devices(best, self._least_cost, may_move=True)

    def trim(self, standing: Ints, given: Ints, assigned: Ints) -> Trial:
        """Add to some given devices until they keep the promise, and remove those not needed."""
        trials, is_sampled = self._trials, self._sample.column[given] >= 0
        first = trials.evaluate(standing, given[is_sampled], assigned)
        best = trials.settle_for(trials.meet_promise_at_any_cost(first))
        selection = trials.selection(best.held, best.sampled)
        prune(selection, trials.goal, self._progress)
        if len(selection.columns) < len(best.sampled) and not best.is_capacitated:
            fewer = trials.evaluate(best.held, self._sample.devices[selection.chosen])
            best = min(best, trials.meet_promise(fewer), key=trials.rank)
        return trials.prune_devices(best, least_cost=0, may_move=False)

    @property
    def _least_cost(self) -> float:
        return self._bound(self._trials.most_missed)

    def _is_optimal(self, trial: Trial) -> bool:
        is_cheapest = trial.evaluation.cost <= self._least_cost * (1 + ROUNDING)
        return is_cheapest and self._trials.is_kept(trial)

    def _greedy(self, standing: Ints, may_repeat: bool) -> Selection:
        selection = self._trials.selection(standing, standing[:0], may_repeat)
        if may_repeat or self._devices.has_choice_of_repeaters:
            add_greedily(selection, self._trials.goal, self._progress)
        return selection

    def _first_trial(self, standing: Ints, greedy: Selection) -> Trial:
        """Cool a greedy plan, which is not worth an evaluation as it is, and top it up."""
        proposal = self._cool(greedy, FIRST_SWEEPS, _FIRST_SHARE * self._clock.left)
        return self._trials.meet_promise_at_any_cost(self._trials.evaluate(standing, proposal))

    def _or_rival(self, best: Trial, rival: Rival, shares: tuple[float, ...]) -> Trial:
        """Return a rival's plan, if it is better. It gets more time only if it might be cheaper."""
        trials = self._trials
        for share in shares:
            cost_to_beat = best.evaluation.cost if trials.is_kept(best) else math.inf
            plan = rival(self._context.quiet().within(share))
            if plan.total_cost > cost_to_beat * (_HOPELESS if plan.timed_out else 1 + ROUNDING):
                break
            chosen, assigned = self._devices.chosen_in(plan.assessment)
            # It has its own margin, or was not fitted to the evaluation's worlds and needs none.
            trial = replace(trials.evaluate(chosen, chosen[:0], assigned), margin=0)
            best = min(best, trial, key=trials.rank)
            if not (plan.timed_out and trials.is_kept(trial)):
                break
        return best

    def _report(self, best: Trial) -> None:
        """Report the best plan so far, if it keeps the promise."""
        spent, seconds = self._as_it_is.cost, self._clock.elapsed
        figures = best.evaluation.cost - spent, self._least_cost - spent, seconds
        if best.evaluation.missed <= self._devices.study.requirements.most_missed:
            self._progress.found(lambda: BestSoFar(best.daps, *figures))

    def _cool(self, start: Selection, sweeps: int | None, seconds: float) -> Ints:
        """Return the devices that one cooling of at most so many seconds proposes."""
        clock = self._clock
        cooling = clock.share(seconds / clock.left if seconds < clock.left else 1)
        bar = self._progress.part(clock.fraction_used, clock.fraction_used if sweeps else 1)
        cooled = cool(start, self._trials.goal, sweeps, self._rng, cooling, bar)
        return self._sample.devices[cooled.chosen]
