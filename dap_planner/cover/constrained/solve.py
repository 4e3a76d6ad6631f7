"""Solving the constrained problem: exactly where it is small, and by search where it is not."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from ...arrays import Ints, Mask, batches, fingerprints, groups, reduce_rows, row_sizes
from ...runtime.language import tr
from ...runtime.progress import Clock
from .. import methods
from ..problem import Part, Problem, Solution, check_plan, cost_step, round_up
from ..search import Effort, Method
from ..split import component_labels
from .bound import bound
from .formulation import Formulation
from .layout import Layout
from .problem import NOBODY, Constrained, Selection
from .rebuild import Rebuilder

#: Up to this many 1s, the solver goes first; up to that many, it gets a try after the search.
#: With owners each 1 is a variable, and counts twenty times.
_SMALL, _WORTH_A_TRY = 12_000, 200_000
_BOUND_STEPS, _BOUND_WORK = 600, 4e6


def select(problem: Constrained, effort: Effort) -> Selection:
    """The best choice that the time allows, with its bounds."""
    whole, part = _useful(problem)
    pieces = _pieces(whole) if effort.search.method is Method.MOSKOU else [_entire(whole.cover)]
    pieces = [piece for piece in pieces if len(piece.rows)]
    chosen, owner = [np.zeros(0, np.intp)], np.full(problem.cover.row_count, NOBODY)
    problems = [whole.within(piece) for piece in pieces]
    selections = effort.within(0.95).each(
        _solve, problems, [p.cover.size for p in problems], _is_valid
    )
    for piece, selection in zip(pieces, selections):
        _lift(selection, part.rows[piece.rows], part.columns[piece.columns], chosen, owner)
    cost_bound, more_worth = (
        sum(s.cost_bound for s in selections),
        sum(s.more_worth for s in selections),
    )
    layout = Layout(problem, np.concatenate(chosen), owner)
    return _finish(layout, effort, cost_bound, more_worth, len(pieces))


def improve(problem: Constrained, current: Ints, effort: Effort) -> Selection:
    """Local changes to a choice, each of which serves more or costs less. It proves nothing."""
    whole, part = _useful(problem)
    chosen, owner = [np.zeros(0, np.intp)], np.full(problem.cover.row_count, NOBODY)
    if len(part.rows):
        rebuilder = Rebuilder(whole, effort.search.seed, effort.progress)
        start = rebuilder.build(np.flatnonzero(np.isin(part.columns, current)), effort.clock)
        best = rebuilder.improve(start, (0, 0), effort.clock.share(0.9), roam=False)
        _lift(
            rebuilder.thin(best, effort.clock).selection(0, 0),
            part.rows,
            part.columns,
            chosen,
            owner,
        )
    return _finish(Layout(problem, np.concatenate(chosen), owner), effort, 0, 0, 1)


def _solve(problem: Constrained, effort: Effort) -> Selection:
    solver = _Solver(problem, effort)
    solver.run()
    return solver.best.selection(solver.cost_bound, solver.more_worth)


def _is_valid(problem: Constrained, selection: Selection) -> bool:
    return Layout(problem, selection.chosen, selection.owner).is_valid()


def _useful(problem: Constrained) -> tuple[Constrained, Part]:
    """Without rows that cannot be served. With no owners, rows that are alike become one."""
    cover = problem.cover
    fits = reduce_rows(np.maximum, cover.by_row, problem.capacity) >= problem.weight
    rows = np.flatnonzero((cover.demand > 0) & fits & (problem.worth > 0))
    if not problem.has_owners:
        keys = fingerprints(cover.by_row)[rows] + cover.demand[rows].astype(np.uint64)
        _, firsts, twin = np.unique(keys, return_index=True, return_inverse=True)
        worth = problem.worth.copy()
        worth[rows[firsts]] = np.bincount(twin, problem.worth[rows])
        problem, rows = replace(problem, worth=worth), np.sort(rows[firsts])
    part = cover.part(rows)
    return problem.within(part), part


def _entire(cover: Problem) -> Part:
    return Part(cover, np.arange(cover.row_count), np.arange(cover.column_count))


def _pieces(problem: Constrained) -> list[Part]:
    """Independent parts, smallest first. A budget or a quota ties all together."""
    cover = problem.cover
    if not problem.serves_all or not cover.row_count:
        return [_entire(cover)]
    count, row_labels, column_labels = component_labels(cover, ties=problem.site)
    rows = groups(row_labels, count)
    sizes = np.bincount(column_labels, row_sizes(cover.by_column))
    order = np.argsort(sizes, kind="stable")
    return [
        cover.part(np.concatenate([rows[n] for n in order[lot]]))
        for lot in batches(sizes[order], 300)
    ]


def _lift(piece: Selection, rows: Ints, columns: Ints, chosen: list[Ints], owner: Ints) -> None:
    """Note a part's choice and owners under the whole's numbers."""
    chosen.append(columns[piece.chosen])
    if piece.owner is not None:
        owner[rows] = np.where(piece.owner == NOBODY, NOBODY, columns[piece.owner])


def _finish(
    layout: Layout, effort: Effort, cost_bound: float, more_worth: float, pieces: int
) -> Selection:
    """Give spare room to rows that did not count, and near owners to all."""
    if layout.problem.has_owners:
        layout.house_everyone(effort.progress)
        layout.tidy(Clock(effort.clock.left + 0.5, effort.clock), effort.progress)
    check_plan(layout.is_valid())
    return replace(layout.selection(cost_bound, more_worth), sub_instances=max(pieces, 1))


class _Solver:
    def __init__(self, problem: Constrained, effort: Effort) -> None:
        self._problem, self._effort = problem, effort
        self._rebuilder = Rebuilder(problem, effort.search.seed, effort.progress)
        self._size = problem.cover.size * (20 if problem.has_owners else 1)
        self.best = self._rebuilder.build(np.zeros(0, np.intp), effort.clock.share(0.2))
        site_capacity = np.zeros(problem.site.max() + 1)
        np.maximum.at(site_capacity, problem.site, problem.capacity)
        spared = max(problem.weight.sum() - site_capacity.sum(), 0) if problem.has_owners else 0
        self._most_worth = min(problem.wanted, problem.worth.sum() - spared)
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
        most = -float(round_up(-self._most_worth, cost_step(self._problem.worth)))
        more = (
            min(
                self._most_worth if math.isfinite(self._problem.quota) else most,
                self._problem.wanted,
            )
            - self.best.worth
        )
        return more if more > 1e-9 * self._problem.wanted else 0.0

    @property
    def _goal_worth(self) -> float:
        return min(self.best.worth, self._problem.wanted)

    @property
    def _is_done(self) -> bool:
        """With a budget, the worth is the goal, and the cost only breaks ties."""
        cheapest = self.cost_bound >= self.best.cost * (1 - 1e-9)
        return not self.more_worth and (cheapest or math.isfinite(self._problem.budget))

    def run(self) -> None:
        if self._effort.search.method is Method.EXACT:
            methods.check_exact_fits(self._size, self._effort.search)
            stages = [(self._solve_exactly, 0.9), (self._bound, 1)]
        else:
            stages = [
                *([(self._solve_exactly, 0.3)] if self._size <= _SMALL else []),
                (self._start_from_plain_cover, 0.25),
                (self._bound, 0.3),
                *(
                    [(self._search, 0.15), (self._solve_exactly, 0.6)]
                    if _SMALL < self._size <= _WORTH_A_TRY
                    else []
                ),
                (self._search, 0.25),
                (self._cover_served_anew, 0.6),
                (self._search, 0.9),
                (self._bound, 1),
            ]
        for stage, share in stages:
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
        enough = (
            least_shortfall * (1 + 1e-9),
            self._problem.budget
            if math.isfinite(self._problem.budget)
            else self.cost_bound * (1 + 1e-9),
        )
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
        worth, only_ties = self._goal_worth, math.isfinite(self._problem.budget)
        if not only_ties or (self._size <= _SMALL / 10 and not self.more_worth):
            answer = effort.solver.solve(
                model.cheapest(worth), model.values_of(self.best), effort.clock, progress
            )
            self._offer(model.layout_of(answer.values))
            self._least_costs.append((worth, answer.bound))
