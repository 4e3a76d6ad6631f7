"""The search for the most reads that a budget buys, or for the least cost of devices and visits.

Both anneal the scenario sample within a budget. With visits, that budget moves up and down for as
long as the total falls.
"""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from ...arrays import Ints
from ...assessment.deployment import Deployment
from ...candidates.candidates import candidate_of
from ...cover.annealing.greedy import add_greedily, least_useful
from ...cover.annealing.repeaters import empty_selection
from ...cover.annealing.search import STALL_SWEEPS, cool, ever_slower_coolings
from ...cover.annealing.selection import Selection
from ...cover.problem import ROUNDING
from ...cover.search import Context
from ...runtime.progress import BestSoFar
from ..devices import Devices
from ..plan import Plan, Proof
from .bound import on_offer
from .evaluation import Evaluation
from .scenario_sample import sample_of

#: Of the time that is left: for drawing the sample, and then for annealing.
_SAMPLING_SHARE, _ANNEALING_SHARE = 0.45, 0.75
#: With a budget, no device is built for fewer expected customers than this.
_LEAST_WON = 0.05
#: The sample only guesses which device is not worth its cost, so this many may prove to be.
_FAILED_REMOVALS = 4
#: The first budgets that are tried for visits: each is so many times the last.
_BUDGET_GROWTH = 1.25
#: The longest cooling for a running network. A longer one gains far less than a claim may be off.
MENDING_SWEEPS = 320
#: Only coolings of up to so many sweeps try other budgets too.
_SHORT_SWEEPS = 80


def plan_for_most_reads(
    devices: Devices, context: Context, given: Deployment | None = None
) -> Plan:
    """Find the best plan for the study's budget or visit cost. It is no worse than a given one."""
    study, chosen = devices.study, np.flatnonzero(devices.fixed)
    if on_offer(devices).any() and study.meters.winnable_customers.any():
        start = chosen[:0]
        if given is not None:
            start = np.append(candidate_of(study, given.kind, given.site), devices.given_repeaters)
        chosen = _Search(devices, np.setdiff1d(start, chosen), context).run()
    assessment = _evaluate(devices, chosen).assessment
    unserved = study.meters.customers.sum() - assessment.customers_served
    more = 0 if study.requirements.budget is None else unserved
    return Plan(assessment, Proof(0, more, 1, context.clock.elapsed, context.clock.cut_short))


def _evaluate(devices: Devices, chosen: Ints) -> Evaluation:
    return Evaluation(devices, devices.study_with(chosen), devices.deployment(chosen))


class _Search:
    """A search in the sample, whose proposals are compared by their evaluations."""

    def __init__(self, devices: Devices, given: Ints, context: Context) -> None:
        study, asked = devices.study, devices.study.requirements
        self._devices, self._given, self._context = devices, given, context
        #: What missing each meter costs. For a budget that is its customers, and devices are free.
        self._stake = study.meters.customers
        self._budget, self._cost_weight = math.inf, 1.0
        if asked.budget is None:
            self._stake = np.full(len(study.meters), asked.visit_cost)
        else:
            self._budget, self._cost_weight = max(asked.budget - devices.spent, 0), 0.0
        sampled = devices.in_study(replace(study, requirements=replace(asked, confidence=None)))
        sampling = context.quiet().within(_SAMPLING_SHARE)
        self._sample = sample_of(sampled, given, sampling, self._stake * study.meters.winnable)
        self._rng = np.random.default_rng(context.search.seed)

    def run(self) -> Ints:
        """Return the best devices found, with those that stand."""
        start = self._greedy()
        proposals = [self._sample.devices[self._anneal(start).chosen]]
        if len(self._given) and self._devices.cost[self._given].sum() <= self._budget:
            proposals.append(self._given)
        _, best = min(map(self._prune, proposals), key=lambda result: result[0])
        return self._with_standing(best)

    def _total(self, selection: Selection) -> float:
        """Return what the plan is to lower, going by the sample."""
        return selection.missed + self._cost_weight * selection.cost

    def _within(self, budget: float, columns: Ints) -> Selection:
        return empty_selection(replace(self._sample.problem, budget=budget)).with_columns(columns)

    def _fill(self, budget: float, columns: Ints) -> Selection:
        selection = self._within(budget, columns)
        add_greedily(selection, 0, self._context.progress, budget=budget * (1 + ROUNDING / 10))
        return selection

    def _greedy(self) -> Selection:
        """Return a greedy plan for the budget, or the best of those for ever larger budgets."""
        best = last = self._within(0, np.zeros(0, np.intp))
        if not self._cost_weight:
            return self._fill(self._budget, best.chosen)
        budget = self._sample.problem.cover.least_cost
        while budget < self._total(best):
            last = self._fill(budget, last.chosen)
            best = min(best, last, key=self._total)
            budget = max(budget * _BUDGET_GROWTH, budget + self._sample.problem.cover.least_cost)
        return best

    def _anneal(self, best: Selection) -> Selection:
        """Run ever slower coolings, until they stop gaining or the time is up."""
        clock, progress = self._context.clock.share(_ANNEALING_SHARE), self._context.progress
        for sweeps in ever_slower_coolings(clock, lambda: clock.left, MENDING_SWEEPS):
            before, budgets = self._total(best), self._budgets(best)
            budgets = budgets if (sweeps or math.inf) <= _SHORT_SWEEPS else budgets[:1]
            for number, budget in enumerate(budgets):
                progress.step(clock.fraction_used)
                start, cooling = self._within(budget, best.chosen), 1 / (len(budgets) - number)
                cooled = cool(start, 0, sweeps, self._rng, clock.share(cooling), progress.quiet())
                best = min(best, cooled, key=self._total)
            self._report(best)
            has_gained = self._total(best) < before * (1 - ROUNDING)
            if not has_gained and (sweeps or 0) >= STALL_SWEEPS * len(best.columns):
                break
        return best

    def _budgets(self, best: Selection) -> list[float]:
        """Return the given budget; or for visits, the best's cost and those a device from it."""
        if not self._cost_weight:
            return [self._budget]
        cost, is_dap = self._sample.problem.cover.cost, self._sample.problem.backbone.is_dap
        offered = ~self._sample.problem.fixed
        steps = {cost[of_role].min() for of_role in (offered, offered & is_dap) if of_role.any()}
        budgets = (best.cost + sign * step for step in sorted(steps) for sign in (1, -1))
        return [best.cost, *(budget for budget in budgets if budget > 0)]

    def _report(self, best: Selection) -> None:
        chosen, seconds = self._sample.devices[best.chosen], self._context.clock.elapsed
        self._context.progress.found(lambda: BestSoFar(chosen, best.cost, 0, seconds))

    def _with_standing(self, chosen: Ints) -> Ints:
        return np.union1d(chosen, np.flatnonzero(self._devices.fixed))

    def _true_total(self, chosen: Ints) -> float:
        """Return what the plan is to lower, going by its evaluation."""
        assessment = _evaluate(self._devices, self._with_standing(chosen)).assessment
        missed = 1 - assessment.read_chances(self._context.progress.quiet()).chance
        price = self._cost_weight * assessment.total_cost or _LEAST_WON * len(chosen)
        return float(self._stake @ missed + price)

    def _prune(self, chosen: Ints) -> tuple[float, Ints]:
        """Remove the devices that are not worth their cost. Return the total, and the rest."""
        column, total, failures = self._sample.column, self._true_total(chosen), 0
        selection = self._within(math.inf, column[chosen])
        for weakest, _ in least_useful(selection):
            if failures == _FAILED_REMOVALS or self._context.clock.expired():
                break
            fewer = chosen[column[chosen] != weakest]
            if (smaller := self._true_total(fewer)) <= total:
                chosen, total, failures = fewer, smaller, 0
                selection.remove(weakest)
            else:
                failures += 1
        return total, chosen
