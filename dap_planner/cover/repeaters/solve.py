"""The steps that solve a siting problem with repeaters. docs/method.md lists them in order."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Callable, NamedTuple

import numpy as np

from ...arrays import Floats, Ints, Mask
from ...runtime.progress import BestSoFar, Clock
from ..constrained.annealing import cool_once
from ..constrained.assignment import use_spare_capacity
from ..constrained.borders import tidy_borders
from ..constrained.formulation import Formulation
from ..greedy import greedy
from ..problem import ROUNDING, Solution, check_plan, cost_step, round_up
from ..search import Context
from ..siting import NO_COLUMN, SitingProblem, count_sites
from .bound import cost_bound
from .finish import drop_idle, finish, serve_short_rows
from .layout import Layout
from .search import search_devices

#: The share of the time for a glance at the plan with no new repeaters, and its least seconds.
_GLANCE_SHARE, _GLANCE_SECONDS = 0.03, 0.5
#: Shares of the time that is left, for the steps of those names.
_WHOLE_SHARE, _ANNEALING_SHARE, _COMPLETING_SHARE, _BOUND_SHARE = 0.3, 0.5, 0.6, 0.1
#: The relaxation's share: as a trial, and if it then all but solves the problem.
_TRIAL_SHARE, _RELAXATION_SHARE = 0.3, 0.97
#: It all but does so if it serves this share of the value, and overspends by at most this factor.
_NEARLY_ALL, _NEARLY_AFFORDABLE = 0.99, 1.05
#: The most variables of a problem that goes whole to the solver, and the most variables × nodes.
_MOST_VARIABLES, _SOLVER_WORK = 1500, 3e6
#: The share of one backup by which a plan may fall short of the most. It must be far above the
#: solver's tolerance: at a slack of that size, the HiGHS of SciPy 1.18 proves false optima.
_CREDIT_SLACK = 0.01
#: The sweeps of annealing for each device.
_SWEEPS_PER_DEVICE = 10
#: Idle devices are dropped, and borders tidied, for this long even after the time limit.
_GRACE_SECONDS = 0.5
#: The least time between two lines of the log.
_LOG_SECONDS = 2.0

#: Solves a problem that has no repeaters.
SolveDaps = Callable[[SitingProblem, Context], Solution]


class _Rival(NamedTuple):
    """What the plan with no new repeaters might come to, if it had more than a glance."""

    least_cost: float
    most_value: float

    @classmethod
    def of(cls, solution: Solution, layout: Layout) -> _Rival:
        return cls(solution.lower_bound, layout.value + solution.value_gap)

    def may_beat(self, best: Layout) -> bool:
        value = min(best.value, best.problem.wanted_value)
        if best.shortfall[0] and self.most_value > value * (1 + ROUNDING):
            return True
        return self.most_value >= value * (1 - ROUNDING) and self.least_cost < best.cost


class RepeaterSearch:
    """The best layout and the bounds of one problem, which each step in turn may improve."""

    def __init__(self, problem: SitingProblem, solve_daps: SolveDaps, context: Context) -> None:
        self._problem, self._solve_daps, self._context = problem, solve_daps, context
        self._best = Layout.of(problem, problem.fixed, context.progress)
        #: For some shortfalls, the least cost of any layout that falls no shorter.
        self._least_costs: dict[tuple[float, float], float] = {}
        self._most_value = problem.wanted_value
        self._reported_at = -_LOG_SECONDS

    def run(self, start: Solution | None) -> Solution:
        """Improve a ``start``, or else plan afresh, until there is a proof or the time is up."""
        problem, context, rival = self._problem, self._context, None
        if start is None:
            share = max(_GLANCE_SHARE, _GLANCE_SECONDS / max(context.clock.left, _GLANCE_SECONDS))
            glance, daps_alone = context.within(share), problem.beside(problem.fixed)
            first = _greedy_daps(daps_alone, context) | problem.fixed
            solution = self._complete(daps_alone, problem.fixed, glance)
            rival = _Rival.of(solution, self._best) if glance.clock.cut_short else None
        else:
            given = Layout.of(
                problem, problem.mask(start.chosen), context.progress, start.assignment
            )
            self._offer(drop_idle(given, self._grace))
            first = self._best.chosen
        if not problem.is_plain_cover:
            self._solve_whole(context.within(_WHOLE_SHARE))
        if not self._is_proven:
            self._search(first, rival)
        if rival and rival.may_beat(self._best) and not context.clock.expired():
            share = _RELAXATION_SHARE if problem.is_plain_cover else _COMPLETING_SHARE
            self._complete(daps_alone, problem.fixed, context.within(share))
        if not (self._is_proven or problem.is_plain_cover):
            rng = np.random.default_rng(context.search.seed)
            self._offer(finish(self._best, rng, context.clock))
        return self._solution()

    def _search(self, first: Mask, rival: _Rival | None) -> None:
        """Solve the relaxation, and where its plan will not do, build one on its repeaters."""
        problem, context, demand = self._problem, self._context, self._problem.cover.demand
        # Where each row needs several DAPs, a repeater saves so many of them.
        daps_each = max(round(demand.sum() / max(np.count_nonzero(demand), 1), 1), 1)
        cost = problem.cover.cost * np.where(problem.backbone.is_dap, daps_each, 1)
        no_limit = np.full(len(cost), math.inf)
        one_each = replace(problem.with_demand(np.minimum(demand, 1)), capacity=no_limit)
        relaxed = replace(one_each.with_cost(cost), budget=math.inf, target=math.inf)
        layout = self._relax(relaxed, first, rival, is_bound=daps_each == 1)
        if problem.is_plain_cover or self._is_proven:
            return
        if problem.serves_all:
            if not layout.is_short.any():
                return
            rows = self._rows_needing_routes(layout.chosen)
            layout = serve_short_rows(layout, Clock(math.inf), rows)
            self._bound(context.within(_BOUND_SHARE))
        else:
            chosen, seconds = np.flatnonzero(layout.chosen), context.clock.left * _ANNEALING_SHARE
            job = chosen, _SWEEPS_PER_DEVICE * len(chosen), context.search.seed, seconds
            cooled = cool_once(one_each.with_cost(cost), *job, context.progress.quiet())
            layout = Layout.of(problem, problem.mask(cooled), context.progress)
        self._offer(layout)
        repeaters = layout.chosen & ~problem.backbone.is_dap
        self._complete(problem.beside(repeaters), repeaters, context.within(_COMPLETING_SHARE))

    def _relax(
        self, relaxed: SitingProblem, first: Mask, rival: _Rival | None, is_bound: bool
    ) -> Layout:
        """Return the cheapest devices found that give each row one DAP, and offer them.

        The search goes on beyond its trial only while it all but solves the problem itself, for no
        more than the rival might cost.
        """
        problem, context = self._problem, self._context.within(_RELAXATION_SHARE)
        start, is_on_trial = _first_routes(relaxed, first, context), True
        is_bound &= not any(start.shortfall) and problem.target >= relaxed.wanted_value
        most_cost = problem.budget * _NEARLY_AFFORDABLE
        if rival and rival.most_value >= problem.wanted_value * (1 - ROUNDING):
            most_cost = min(most_cost, rival.least_cost)
        for chosen, bound in search_devices(relaxed, start.chosen, context):
            self._note_bound((0, math.inf), bound * is_bound)
            context.progress.step(self._context.clock.fraction_used)
            if self._is_time_to_report:
                self._offer(Layout.of(problem, chosen, context.progress))
            if is_on_trial and context.clock.fraction_used > _TRIAL_SHARE:
                layout, is_on_trial = Layout.of(problem, chosen, context.progress), False
                served = min(problem.value[~layout.is_short].sum(), problem.target)
                if served < _NEARLY_ALL * problem.value.sum() or layout.cost > most_cost:
                    context.clock.note_cut()
                    break
        self._offer(layout := Layout.of(problem, chosen, context.progress))
        if problem.value[layout.is_short].sum() <= (1 - _NEARLY_ALL) * problem.value.sum():
            self._offer(serve_short_rows(layout, self._grace))
        return layout

    def _rows_needing_routes(self, chosen: Mask) -> Ints:
        """Return the rows for which DAPs on the free sites would not be enough by themselves."""
        problem = self._problem
        is_repeater = chosen & ~problem.backbone.is_dap
        is_open = problem.backbone.is_dap & problem.is_free(is_repeater)
        reach = problem.cover.by_column[is_open]
        return np.flatnonzero(count_sites(reach, problem.site[is_open]) < problem.cover.demand)

    def _complete(self, beside: SitingProblem, repeaters: Mask, context: Context) -> Solution:
        """Choose the best DAPs ``beside`` some repeaters, and offer them all."""
        problem, solution = self._problem, self._solve_daps(beside, context.quiet())
        devices = problem.mask(solution.chosen) | repeaters
        layout = Layout.of(problem, devices, context.progress, solution.assignment)
        self._offer(drop_idle(layout, self._grace, among=repeaters))
        return solution

    def _solve_whole(self, context: Context) -> None:
        """Ask the solver for the most value, then for the most backup, then for the least cost."""
        problem, size = self._problem, Formulation.size_with_repeaters(self._problem)
        if self._is_proven or not 0 < size <= _MOST_VARIABLES or context.solver.current is None:
            return
        model = Formulation(problem)
        variables, least = model.vector(x=problem.fixed), list[tuple[Floats, float]]()

        def minimise(cost: Floats) -> float:
            nonlocal variables
            program = model.program(cost, least, int(_SOLVER_WORK / size))
            result = context.solver.solve(program, variables, context.clock, context.progress)
            variables = result.values
            return result.bound

        value = model.vector(y=problem.value)
        self._most_value = min(self._most_value, -minimise(-value))
        served = float(problem.value @ model.values_of(variables)["y"])
        least.append((value, min(served, problem.wanted_value)))
        if problem.cover.demand.max() > 1 and (problem.serves_all or served < problem.wanted_value):
            daps, worth = problem.partial_credit
            minimise(-(credit := model.vector(s=daps * worth)))
            slack = _CREDIT_SLACK * worth[worth > 0].min(initial=1)
            least.append((credit, float(credit @ variables) - slack))
        bound = minimise(model.vector(x=problem.cover.cost))
        chosen, assignment = model.solution_of(variables)
        layout = Layout.of(problem, chosen, context.progress, assignment)
        self._note_bound(layout.shortfall, bound)
        self._offer(drop_idle(layout, self._grace))

    def _bound(self, context: Context) -> None:
        """Bound the cost of giving every row its demand, which the relaxation does only for one."""
        demand = self._problem.cover.demand
        if demand.max(initial=0) > 1:
            self._note_bound((0, 0), cost_bound(self._problem, np.flatnonzero(demand), context))

    def _note_bound(self, shortfall: tuple[float, float], cost: float) -> None:
        self._least_costs[shortfall] = max(self._least_costs.get(shortfall, 0), cost)

    @property
    def _grace(self) -> Clock:
        return Clock(self._context.clock.left + _GRACE_SECONDS, self._context.clock)

    @property
    def _cost_bound(self) -> float:
        """The least cost of any layout that serves as much as the best."""
        shortfall = np.array(self._best.shortfall)
        bounds = [bound for most, bound in self._least_costs.items() if (shortfall <= most).all()]
        chosen = np.flatnonzero(self._best.chosen)
        return Solution.of(self._problem.cover, chosen, max([0, *bounds])).lower_bound

    @property
    def _value_gap(self) -> float:
        """How much more value a layout might serve."""
        most = -float(round_up(-self._most_value, cost_step(self._problem.value)))
        more = min(most, self._problem.wanted_value) - self._best.value
        return more if more > ROUNDING * self._problem.wanted_value else 0.0

    @property
    def _is_proven(self) -> bool:
        is_bounded = self._best.shortfall in self._least_costs or not any(self._best.shortfall)
        return is_bounded and not self._value_gap and self._cost_bound >= self._best.cost

    @property
    def _is_time_to_report(self) -> bool:
        return self._context.clock.elapsed >= self._reported_at + _LOG_SECONDS

    def _offer(self, layout: Layout) -> None:
        """Keep a layout if it is the best, and report it."""
        self._reported_at = self._context.clock.elapsed
        if layout.rank < self._best.rank:
            self._best = layout
            self._context.progress.found(self._best_so_far)

    def _best_so_far(self) -> BestSoFar:
        problem, best = self._problem, self._best
        daps = np.flatnonzero(best.chosen & problem.backbone.is_dap)
        is_cost_the_goal = math.isinf(problem.budget) or not self._value_gap
        bound = self._cost_bound if is_cost_the_goal else None
        customers = None if problem.is_plain_cover else math.fsum(problem.load[best.redundancy > 0])
        figures = self._context.clock.elapsed, best.redundancy, customers, self._value_gap
        return BestSoFar(daps, best.cost, bound, *figures)

    def _solution(self) -> Solution:
        """Return the best layout and its bounds. Spare capacity goes to any rows in reach."""
        problem, best, assignment = self._problem, self._best, None
        check_plan(len(np.unique(problem.site[best.chosen])) == best.chosen.sum())
        if problem.is_capacitated:
            state, daps = best.as_state()
            state = use_spare_capacity(state, self._context.progress)
            tidy_borders(state, self._grace, self._context.progress)
            assignment = np.append(daps, NO_COLUMN)[state.assignment]
        chosen = np.flatnonzero(best.chosen)
        return Solution(chosen, best.cost, self._cost_bound, 1, assignment, self._value_gap)


def _greedy_daps(problem: SitingProblem, context: Context) -> Mask:
    """Return a quick cover to start from, which is the same with any limits and any clock."""
    one_each = problem.with_demand(np.minimum(problem.cover.demand, 1)).cover
    chosen = greedy(one_each.after(np.flatnonzero(problem.fixed)), context.progress)
    return problem.mask(chosen[np.unique(problem.site[chosen], return_index=True)[1]])


def _first_routes(relaxed: SitingProblem, chosen: Mask, context: Context) -> Layout:
    """Return some devices with routes added, so that every row that can have a DAP has one."""
    endless, progress = Clock(math.inf), context.progress
    start = serve_short_rows(Layout.of(relaxed, chosen, progress), endless)
    if not start.is_short.any():
        return start
    # A DAP of a weak type holds a site where a repeater is needed, so those rows go first.
    nothing = Layout.of(relaxed, relaxed.fixed, progress)
    first = serve_short_rows(nothing, endless, np.flatnonzero(start.is_short))
    return min(start, serve_short_rows(first, endless), key=lambda layout: layout.shortfall)
