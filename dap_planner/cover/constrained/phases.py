"""Solving one connected instance of the model of `siting`, in phases.

Each phase may improve the solution or its bounds: the integer solver, the plain cover as a start
and as a relaxation, the Lagrangian bound, and a search: ruin and recreate where capacities bind,
and otherwise annealing. A proof ends them.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Callable, NamedTuple

import numpy as np

from ...arrays import Floats, Ints, Mask, row_sizes
from .. import methods
from ..problem import ROUNDING, Solution, cost_step, round_up
from ..search import Context, Method
from ..siting import SitingProblem
from .annealing import anneal
from .assignment import fill_up
from .bound import Bounds, first_bounds, lagrangian_bounds
from .formulation import Formulation
from .rebuild import Rebuilder
from .state import SLACK, Objective, State

#: Sizes in 1s. Up to the first, the solver even breaks a budget's ties by cost; up to the second,
#: it goes first; up to the third, it gets a try after the search.
_TINY, _SMALL, _WORTH_A_TRY = 1200, 12_000, 200_000
#: With capacities each 1 is a variable, and weighs on the solver like this many.
_ASSIGNMENT_WEIGHT = 20
#: A greedy solution that serves this share may serve all, once the plain search has had a try.
_NEARLY_ALL = 0.995
#: A column with less than this share of its capacity left counts as full.
_FULL = 0.3
#: Shares of a phase's time: for the first build, and for the main step of a phase of two.
_BUILD_SHARE, _MAIN_SHARE = 0.2, 0.8
#: The search leaves the rest of its time for pruning.
_SEARCH_SHARE = 0.9


class _Phase(NamedTuple):
    """One step of the search, and the time that it may take."""

    run: Callable[[Context], None]
    #: The share of the remaining time that the phase may take.
    share: float


#: Takes the best solution so far, and whether its cost is the goal.
Report = Callable[[Solution, bool], None]


def solve_in_phases(
    problem: SitingProblem, context: Context, report: Report | None = None
) -> Solution:
    """Return the best solution of one connected problem, with its bounds on cost and value."""
    return _PhasedSearch(problem, context, report).run()


class _PhasedSearch:
    """The best state and the bounds of one problem, which each phase in turn may improve."""

    def __init__(self, problem: SitingProblem, context: Context, report: Report | None) -> None:
        self._problem, self._context, self._listener = problem, context, report
        self._rebuilder = Rebuilder(problem, context.search.seed, context.progress)
        self._size = problem.cover.size * (_ASSIGNMENT_WEIGHT if problem.is_capacitated else 1)
        if context.search.method is Method.EXACT:
            methods.check_exact_fits(self._size, context.search)
        self.best = self._rebuilder.build(np.zeros(0, np.intp), context.clock.share(_BUILD_SHARE))
        self._most_value = _value_that_fits(problem)
        #: Pairs of a value, and the least that it costs to serve as much.
        self._least_costs = [(0.0, 0.0)]
        self._reported: tuple[float, ...] = ()
        self._record_bounds(first_bounds(problem, self._goal_value))  # However late it is.

    @property
    def cost_bound(self) -> float:
        """The least cost of any solution that serves as much as the best one."""
        value = self._goal_value * (1 + ROUNDING)
        least = max(cost for served, cost in self._least_costs if served <= value)
        return Solution.of(self._problem.cover, self.best.chosen, least).lower_bound

    @property
    def value_gap(self) -> float:
        """How much more value a solution might serve, given that it serves only whole rows."""
        problem = self._problem
        most = -float(round_up(-self._most_value, cost_step(problem.value)))
        more = min(most, problem.wanted_value) - self.best.value
        return more if more > ROUNDING * problem.wanted_value else 0.0

    @property
    def _goal_value(self) -> float:
        return min(self.best.value, self._problem.wanted_value)

    @property
    def _cost_matters(self) -> bool:
        """Whether the cost is the goal. While a budget leaves rows out, it only breaks ties."""
        return math.isinf(self._problem.budget) or not self.best.shortfall

    @property
    def _is_proven(self) -> bool:
        is_cheapest = self._problem.cover.proves(self.cost_bound, self.best.cost)
        return not self.value_gap and (is_cheapest or not self._cost_matters)

    def run(self) -> Solution:
        """Run the phases until the best solution is proven or the time is up, and return it."""
        self._report()
        for phase in self._phases():
            if self._is_proven or self._context.clock.expired():
                break
            phase.run(self._context.within(phase.share))
            self._report()
        return self.best.solution(self.cost_bound, self.value_gap)

    def _report(self) -> None:
        """Report the best solution and its bound, if either has moved."""
        if self._listener is None or self._size <= _SMALL:
            return
        bound = self.cost_bound if self._cost_matters else self.value_gap
        if self._reported != (figures := (round(self.best.cost, 2), self.best.value, bound)):
            self._reported = figures
            self._listener(self.best.solution(self.cost_bound, self.value_gap), self._cost_matters)

    def _phases(self) -> Iterator[_Phase]:
        """Yield the phases one at a time, so that each may depend on what the others found."""
        if self._context.search.method is Method.EXACT:
            yield _Phase(self._solve_exactly, share=0.9)
        else:
            if self._size <= _SMALL:
                yield _Phase(self._solve_exactly, share=0.3)
            is_capacitated = self._problem.is_capacitated
            yield from (
                self._phases_with_capacity() if is_capacitated else self._phases_without_capacity()
            )
        yield _Phase(self._bound, share=1)

    def _phases_with_capacity(self) -> Iterator[_Phase]:
        yield _Phase(self._start_from_plain_cover, share=0.25)
        yield _Phase(self._bound, share=0.3)
        if _SMALL < self._size <= _WORTH_A_TRY:
            yield _Phase(self._rebuild, share=0.15)
            yield _Phase(self._solve_exactly, share=0.6)
        yield _Phase(self._rebuild, share=0.25)
        yield _Phase(self._cover_served_anew, share=0.6)
        yield _Phase(self._rebuild, share=0.9)

    def _phases_without_capacity(self) -> Iterator[_Phase]:
        """Yield the phases for a problem in which no capacity binds.

        Where all or nearly all rows are served, the plain search gives a start and a bound.
        """
        problem = self._problem
        if problem.wanted_value >= problem.value.sum() and not self.best.shortfall:
            yield _Phase(self._start_from_plain_cover, share=0.6)
        else:
            yield _Phase(self._bound, share=0.1)
            if _SMALL < self._size <= _WORTH_A_TRY:
                yield _Phase(self._anneal, share=0.15)
                yield _Phase(self._solve_exactly, share=0.5)
            if self.best.value >= _NEARLY_ALL * problem.value.sum():
                yield _Phase(self._start_from_plain_cover, share=0.4)
        yield _Phase(self._anneal, share=0.97)

    def _offer(self, state: State) -> None:
        self.best = min(self.best, state, key=lambda candidate: candidate.rank)

    def _start_from_plain_cover(self, context: Context) -> None:
        plain = self._cover(np.arange(self._problem.cover.row_count), context)
        self._least_costs.append((float(self._problem.value.sum()), plain.lower_bound))

    def _cover_served_anew(self, context: Context) -> None:
        """Let the plain search, which is the stronger, cover again all but full columns' rows."""
        problem, state = self._problem, self.best.copy()
        full = np.flatnonzero(state.used & (state.spare < _FULL * problem.capacity))
        if len(full) < len(state.chosen) / 2:
            fill_up(state, full)
            carried = np.isin(state.assignment, full)
            self._cover(np.flatnonzero(state.served), context, full, carried)

    def _cover(
        self, rows: Ints, context: Context, kept: Ints | None = None, carried: Mask | None = None
    ) -> Solution:
        """Cover rows with the plain search, offer a state built from that, and return the cover.

        With some ``kept`` columns, rows that they have not ``carried`` need another.
        """
        part = self._problem.cover.part(rows)
        is_kept = np.isin(part.columns, [] if kept is None else kept)
        taken = self._problem.fixed[part.columns] | is_kept
        rest = part.problem.after(np.flatnonzero(taken))
        if carried is not None:
            others = np.minimum(row_sizes(rest.by_row), ~carried[part.rows])
            rest = replace(rest, demand=np.maximum(rest.demand, others))
        plain_share = _MAIN_SHARE if self._problem.is_capacitated else 1
        plain = methods.cover(rest, context.within(plain_share).quiet())
        start = np.concatenate([part.columns[plain.chosen], part.columns[taken]])
        self._offer(self._rebuilder.build(start, context.clock))
        return plain

    def _anneal(self, context: Context) -> None:
        def keep_and_check(state: State) -> bool:
            """Keep and report a state if it is the best, and return whether that is proven."""
            self._offer(state)
            self._report()
            return self._is_proven

        self._offer(anneal(self.best, keep_and_check, context))

    def _rebuild(self, context: Context) -> None:
        least_shortfall = (self.best.shortfall - self.value_gap) * (1 + ROUNDING)
        least_cost = self.cost_bound * (1 + ROUNDING) if self._cost_matters else math.inf
        goal = Objective(0, least_shortfall, least_cost)
        improved = self._rebuilder.improve(self.best, goal, context.clock.share(_SEARCH_SHARE))
        self._offer(self._rebuilder.prune(improved, context.clock))

    def _bound(self, context: Context) -> None:
        bounds = lagrangian_bounds(self._problem, self._goal_value, self.best.cost, context)
        self._record_bounds(bounds)

    def _record_bounds(self, bounds: Bounds) -> None:
        self._least_costs.append((self._goal_value, bounds.least_cost))
        self._most_value = min(self._most_value, bounds.most_value * SLACK)

    def _solve_exactly(self, context: Context) -> None:
        """Ask the solver for the most value, unless that is known, and then for the least cost."""
        problem, clock, progress = self._problem, context.clock, context.progress
        model = Formulation(problem)
        served = model.vector(y=problem.value)

        def state_of(variables: Floats) -> State:
            chosen, assignment = model.solution_of(variables)
            return State(problem, np.flatnonzero(chosen), assignment)

        if self.value_gap:
            known, most_clock = model.variables_of(self.best), clock.share(_MAIN_SHARE)
            most = context.solver.solve(model.program(-served), known, most_clock, progress)
            self._offer(self._rebuilder.prune(state_of(most.values), clock))
            self._most_value = min(self._most_value, -most.bound)
        if self._cost_matters or (self._size <= _TINY and not self.value_gap):
            value, known = self._goal_value, model.variables_of(self.best)
            program = model.program(model.vector(x=problem.cover.cost), [(served, value)])
            cheapest = context.solver.solve(program, known, clock, progress)
            self._offer(state_of(cheapest.values))
            self._least_costs.append((value, cheapest.bound))


def _value_that_fits(problem: SitingProblem) -> float:
    """Return a first bound on value: all of it, less that of the load which cannot be carried."""
    site_capacity = np.zeros(problem.site.max() + 1)
    np.maximum.at(site_capacity, problem.site, problem.capacity)
    excess = max(problem.load.sum() - site_capacity.sum(), 0) if problem.is_capacitated else 0
    loaded = problem.load > 0
    lost = excess * (problem.value[loaded] / problem.load[loaded]).min() if excess else 0
    return float(problem.value.sum() - lost)
