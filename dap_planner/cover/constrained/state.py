"""A solution that a search is changing: the x and z of `problem`, and the counts that follow."""

from __future__ import annotations

import copy
from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Ints, Mask, row
from ..problem import ROUNDING, Solution
from .problem import NO_COLUMN, ConstrainedProblem

#: A capacity or a budget is widened by this factor, so that a sum that fills it exactly still fits.
SLACK = 1 + 1e-12


class Objective(NamedTuple):
    """Compared in this order; lower is better."""

    #: The cost, if it passes the budget; else 0.
    over_budget: float
    #: The wanted value that is not served.
    shortfall: float
    cost: float


class State:
    def __init__(
        self, problem: ConstrainedProblem, chosen: Ints, assignment: Ints | None = None
    ) -> None:
        """The chosen and the fixed columns. Of several at one site, the first stays."""
        self.problem, cover = problem, problem.cover
        chosen = np.concatenate([np.flatnonzero(problem.fixed), chosen])
        chosen = chosen[np.unique(problem.site[chosen], return_index=True)[1]]
        self.used: Mask = np.zeros(cover.column_count, bool)
        self.used[chosen] = True
        self.at_site: Ints = np.full(problem.site.max(initial=0) + 1, NO_COLUMN)
        self.at_site[problem.site[chosen]] = chosen
        #: For each row, how many more columns it needs; 0 or less when it has its demand.
        self.deficit: Ints = (cover.demand - cover.counts(chosen)).astype(np.int32)
        self.assignment: Ints = np.full(cover.row_count, NO_COLUMN, np.int32)
        #: For each column, the capacity that is left.
        self.room: Floats = problem.capacity * SLACK
        self.cost = cover.cost_of(chosen)
        if assignment is not None:
            self.assignment[:] = assignment
            rows = self.assigned
            self.room -= np.bincount(assignment[rows], problem.load[rows], len(self.room))

    def copy(self) -> State:
        twin = copy.copy(self)
        for name in ("used", "at_site", "deficit", "assignment", "room"):
            setattr(twin, name, getattr(self, name).copy())
        return twin

    @property
    def chosen(self) -> Ints:
        return np.flatnonzero(self.used)

    @property
    def assigned(self) -> Mask:
        return self.assignment != NO_COLUMN

    @property
    def served(self) -> Mask:
        return self.assigned if self.problem.is_capacitated else self.deficit <= 0

    @property
    def value(self) -> float:
        return float(self.problem.value.sum(where=self.served))

    @property
    def shortfall(self) -> float:
        missing = self.problem.wanted_value - self.value
        return missing if missing > ROUNDING * self.problem.wanted_value else 0.0

    @property
    def is_over_budget(self) -> bool:
        return self.cost > self.problem.budget * SLACK

    @property
    def objective(self) -> Objective:
        cost = _rounded(self.cost)
        return Objective(cost if self.is_over_budget else 0, _rounded(self.shortfall), cost)

    @property
    def rank(self) -> tuple[Objective, float]:
        """The objective; and of two that are as good, the one that serves more comes first."""
        return self.objective, -_rounded(self.value)

    def add(self, column: int) -> None:
        """It replaces any other at its site, and takes up what unassigned rows it can."""
        problem = self.problem
        if (rival := self.at_site[problem.site[column]]) != NO_COLUMN:
            self.remove(rival)
        rows = row(problem.cover.by_column, column)
        self.used[column], self.at_site[problem.site[column]] = True, column
        self.deficit[rows] -= 1
        self.cost += problem.cover.cost[column]
        if problem.is_capacitated:
            waiting = (self.assignment[rows] == NO_COLUMN) & (self.deficit[rows] <= 0)
            self.take(column, rows[waiting])

    def remove(self, column: int) -> None:
        problem = self.problem
        rows = row(problem.cover.by_column, column)
        self.used[column], self.at_site[problem.site[column]] = False, NO_COLUMN
        self.deficit[rows] += 1
        self.cost = max(self.cost - problem.cover.cost[column], 0.0)
        self.assign(rows[(self.assignment[rows] == column) | (self.deficit[rows] > 0)], NO_COLUMN)

    def assign(self, rows: Ints, column: int) -> None:
        """Move rows to a column, or to `NO_COLUMN`. The caller has seen to it that they fit."""
        before, load = self.assignment[rows], self.problem.load[rows]
        np.add.at(self.room, before[before != NO_COLUMN], load[before != NO_COLUMN])
        self.assignment[rows] = column
        if column != NO_COLUMN:
            self.room[column] -= load.sum()

    def take(self, column: int, rows: Ints) -> Ints:
        """Assign as many of the rows as fit: the heaviest unassigned first, then the nearest."""
        cover, load, room = self.problem.cover, self.problem.load, self.room[column]
        rows = rows[load.take(rows) <= room]
        if load.take(rows).sum() > room:
            offsets = cover.row_xy.take(rows, axis=0) - cover.column_xy[column]
            urgency = np.where(self.assignment.take(rows) == NO_COLUMN, -load.take(rows), 0)
            queue = rows[np.lexsort((np.einsum("ij,ij->i", offsets, offsets), urgency))]
            runs = []
            while len(queue):
                count = int(np.searchsorted(np.cumsum(load.take(queue)), room, side="right"))
                runs.append(queue[:count])
                room -= load.take(runs[-1]).sum()
                queue = queue[count:][load.take(queue[count:]) <= room]
            rows = np.concatenate(runs)
        self.assign(rows, column)
        return rows

    def solution(self, lower_bound: float = 0.0, value_gap: float = 0.0) -> Solution:
        assignment = self.assignment if self.problem.is_capacitated else None
        cost = self.problem.cover.cost_of(self.chosen)
        return Solution(
            self.chosen, cost, min(lower_bound, cost), assignment=assignment, value_gap=value_gap
        )


def _rounded(total: float) -> float:
    """So that the order of a sum decides no comparison."""
    return float(f"{total:.11g}")
