"""Solving one connected problem in stages, each of which may improve the plan or its bounds."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Callable

import numpy as np

from ...arrays import Ints, Mask, row_sizes
from ...runtime.language import tr
from .. import methods
from ..problem import Solution, cost_step, round_up
from ..search import Effort, Method
from .bound import bound
from .formulation import Formulation
from .layout import Layout
from .problem import Constrained, Selection
from .rebuild import Rebuilder

#: Up to this many 1s, the solver goes first; up to that many, it gets a try after the search.
#: With owners each 1 is a variable, and counts twenty times.
_SMALL, _WORTH_A_TRY = 12_000, 200_000
#: The most steps of the bound, and the 1s that it may read for each second of the time limit.
_BOUND_STEPS, _BOUND_WORK = 600, 4e6


def solve_in_stages(problem: Constrained, effort: Effort) -> Selection:
    solver = _Solver(problem, effort)
    solver.run()
    return solver.best.selection(solver.cost_bound, solver.more_worth)


class _Solver:
    def __init__(self, problem: Constrained, effort: Effort) -> None:
        self._problem, self._effort = problem, effort
        self._rebuilder = Rebuilder(problem, effort.search.seed, effort.progress)
        self._size = problem.cover.size * (20 if problem.has_owners else 1)
        if effort.search.method is Method.EXACT:
            methods.check_exact_fits(self._size, effort.search)
        self.best = self._rebuilder.build(np.zeros(0, np.intp), effort.clock.share(0.2))
        site_capacity = np.zeros(problem.site.max() + 1)
        np.maximum.at(site_capacity, problem.site, problem.capacity)
        spared = max(problem.weight.sum() - site_capacity.sum(), 0) if problem.has_owners else 0
        self._most_worth = float(problem.worth.sum() - spared)
        #: Pairs of a worth, and the least that it costs to serve as much.
        self._least_costs = [(0.0, 0.0)]

    @property
    def cost_bound(self) -> float:
        """For plans that serve as much as the best one."""
        worth = self._goal_worth * (1 + 1e-9)
        least = max(cost for served, cost in self._least_costs if served <= worth)
        return Solution.of(self._problem.cover, self.best.chosen, least).lower_bound

    @property
    def more_worth(self) -> float:
        """How much more a plan might serve. It can only serve whole rows."""
        problem = self._problem
        most = -float(round_up(-self._most_worth, cost_step(problem.worth)))
        more = min(most, problem.wanted) - self.best.worth
        return more if more > 1e-9 * problem.wanted else 0.0

    @property
    def _goal_worth(self) -> float:
        return min(self.best.worth, self._problem.wanted)

    @property
    def _cost_matters(self) -> bool:
        """While a budget leaves rows out, the worth is the goal, and the cost only breaks ties."""
        return math.isinf(self._problem.budget) or not self.best.shortfall

    @property
    def _is_done(self) -> bool:
        cheapest = self.cost_bound >= self.best.cost * (1 - 1e-9)
        return not self.more_worth and (cheapest or not self._cost_matters)

    def _stages(self) -> Iterator[tuple[Callable[[Effort], None], float]]:
        """Each with its share of the time that is left."""
        if self._effort.search.method is Method.EXACT:
            yield from [(self._solve_exactly, 0.9), (self._bound, 1)]
            return
        if self._size <= _SMALL:
            yield self._solve_exactly, 0.3
        yield from [(self._start_from_plain_cover, 0.25), (self._bound, 0.3)]
        if _SMALL < self._size <= _WORTH_A_TRY:
            yield from [(self._search, 0.15), (self._solve_exactly, 0.6)]
        yield from [(self._search, 0.25), (self._cover_served_anew, 0.6), (self._search, 0.9)]
        yield self._bound, 1

    def run(self) -> None:
        for stage, share in self._stages():
            if self._is_done or self._effort.clock.expired():
                break
            before = self.best
            stage(self._effort.within(share))
            if self.best is not before and self._size > _SMALL:
                self._effort.progress.info(
                    tr(
                        "Best plan so far: cost {cost:,.10g}, serving {worth:,.0f}",
                        cost=round(self.best.cost, 2),
                        worth=self.best.worth,
                    )
                )

    def _offer(self, layout: Layout) -> None:
        self.best = min(self.best, layout, key=lambda one: one.rank)

    def _start_from_plain_cover(self, effort: Effort) -> None:
        plain = self._cover(np.arange(self._problem.cover.row_count), effort)
        self._least_costs.append((float(self._problem.worth.sum()), plain.lower_bound))

    def _cover_served_anew(self, effort: Effort) -> None:
        """The plain search is the stronger, so let it cover again all but what full columns own."""
        problem, layout = self._problem, self.best.copy()
        if not problem.has_owners:
            if not problem.serves_all:
                self._cover(np.flatnonzero(layout.served), effort)
            return
        busy = np.flatnonzero(layout.used & (layout.room < 0.3 * problem.capacity))
        if 2 * len(busy) < len(layout.chosen):
            layout.fill_up(busy)
            self._cover(np.flatnonzero(layout.served), effort, busy, np.isin(layout.owner, busy))

    def _cover(
        self, rows: Ints, effort: Effort, kept: Ints | None = None, owned: Mask | None = None
    ) -> Solution:
        """With some ``kept`` columns, rows that they have not ``owned`` need one of the others."""
        part = self._problem.cover.part(rows)
        taken = self._problem.fixed[part.columns] | np.isin(
            part.columns, [] if kept is None else kept
        )
        rest = part.problem.after(np.flatnonzero(taken))
        if owned is not None:
            others = np.minimum(row_sizes(rest.by_row), ~owned[part.rows])
            rest = replace(rest, demand=np.maximum(rest.demand, others))
        plain = methods.cover(rest, replace(effort.within(0.8), progress=effort.progress.quiet()))
        start = np.concatenate([part.columns[plain.chosen], part.columns[taken]])
        self._offer(self._rebuilder.build(start, effort.clock))
        return plain

    def _search(self, effort: Effort) -> None:
        least_shortfall = self.best.shortfall - self.more_worth
        least_cost = self.cost_bound * (1 + 1e-9) if self._cost_matters else math.inf
        enough = (least_shortfall * (1 + 1e-9), least_cost)
        found = self._rebuilder.improve(self.best, enough, effort.clock.share(0.9))
        self._offer(self._rebuilder.thin(found, effort.clock))

    def _bound(self, effort: Effort) -> None:
        work = _BOUND_WORK * effort.search.time_limit_s * (1 if self._problem.has_owners else 8)
        steps = int(np.clip(work / self._problem.cover.size, 1, _BOUND_STEPS))
        worth = self._goal_worth
        least, most = bound(
            self._problem, worth, self.best.cost, steps, effort.clock, effort.progress
        )
        self._least_costs.append((worth, least))
        self._most_worth = min(self._most_worth, most * (1 + 1e-12))

    def _solve_exactly(self, effort: Effort) -> None:
        """First the most worth, unless that is known, and then the least cost."""
        model, progress = Formulation(self._problem), effort.progress
        if self.more_worth:
            known = model.values_of(self.best)
            answer = effort.solver.solve(
                model.most_served(), known, effort.clock.share(0.8), progress
            )
            self._offer(self._rebuilder.thin(model.layout_of(answer.values), effort.clock))
            self._most_worth = min(self._most_worth, -answer.bound)
        worth = self._goal_worth
        if self._cost_matters or (self._size <= _SMALL / 10 and not self.more_worth):
            answer = effort.solver.solve(
                model.cheapest(worth), model.values_of(self.best), effort.clock, progress
            )
            self._offer(model.layout_of(answer.values))
            self._least_costs.append((worth, answer.bound))
