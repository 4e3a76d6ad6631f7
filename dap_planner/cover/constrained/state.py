"""A solution that a search is changing: the x and z of `siting`, and the counts that follow."""

from __future__ import annotations

import copy
from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Ints, Mask, row
from ..problem import ROUNDING, Solution
from ..siting import NO_COLUMN, SitingProblem

#: A capacity or a budget is widened by this factor, so that a sum that fills it exactly still fits.
SLACK = 1 + 1e-12


class Objective(NamedTuple):
    """The measures by which states are compared, in this order. Lower is better."""

    #: The cost, if it passes the budget; else 0.
    over_budget: float
    #: The wanted value that is not served.
    shortfall: float
    cost: float


class State:
    """The chosen columns and the assignment of a search, with counts that are kept up to date."""

    def __init__(
        self, problem: SitingProblem, chosen: Ints, assignment: Ints | None = None
    ) -> None:
        """Start from the chosen and the fixed columns. Of several at one site, the first stays."""
        self.problem, cover = problem, problem.cover
        chosen = np.concatenate([np.flatnonzero(problem.fixed), chosen])
        chosen = chosen[np.unique(problem.site[chosen], return_index=True)[1]]
        #: For each column, whether it is chosen.
        self.used: Mask = np.zeros(cover.column_count, bool)
        self.used[chosen] = True
        #: For each site, its chosen column or `NO_COLUMN`.
        self.at_site: Ints = np.full(problem.site.max(initial=0) + 1, NO_COLUMN)
        self.at_site[problem.site[chosen]] = chosen
        #: For each row, how many more columns it needs; 0 or less when it has its demand.
        self.deficit: Ints = (cover.demand - cover.counts(chosen)).astype(np.int32)
        #: For each row, the column that carries it or `NO_COLUMN`.
        self.assignment: Ints = np.full(cover.row_count, NO_COLUMN, np.int32)
        #: For each column, its spare capacity.
        self.spare: Floats = problem.capacity * SLACK
        self.cost = cover.cost_of(chosen)
        if assignment is not None:
            self.assignment[:] = assignment
            rows = self.assigned
            self.spare -= np.bincount(assignment[rows], problem.load[rows], len(self.spare))

    def copy(self) -> State:
        """Return a state that can be changed without changing this one."""
        twin = copy.copy(self)
        for name in ("used", "at_site", "deficit", "assignment", "spare"):
            setattr(twin, name, getattr(self, name).copy())
        return twin

    @property
    def chosen(self) -> Ints:
        """The chosen columns, in rising order."""
        return np.flatnonzero(self.used)

    @property
    def assigned(self) -> Mask:
        """Whether each row has a column that carries it."""
        return self.assignment != NO_COLUMN

    @property
    def served(self) -> Mask:
        """Whether each row is served: assigned if capacities bind, or else given its demand."""
        return self.assigned if self.problem.is_capacitated else self.deficit <= 0

    @property
    def value(self) -> float:
        """The total value of the served rows."""
        return float(self.problem.value.sum(where=self.served))

    @property
    def shortfall(self) -> float:
        """The wanted value that is not served; 0 if it is only rounding."""
        missing = self.problem.wanted_value - self.value
        return missing if missing > ROUNDING * self.problem.wanted_value else 0.0

    @property
    def is_over_budget(self) -> bool:
        """Whether the chosen columns cost more than the budget."""
        return self.cost > self.problem.budget * SLACK

    @property
    def objective(self) -> Objective:
        """The overspending, the shortfall and the cost, rounded for comparing."""
        cost = round_total(self.cost)
        return Objective(cost if self.is_over_budget else 0, round_total(self.shortfall), cost)

    @property
    def rank(self) -> tuple[Objective, float]:
        """The key that sorts states best first: by objective, and then by the most value."""
        return self.objective, -round_total(self.value)

    def add(self, column: int) -> None:
        """Choose a column in place of any other at its site, and give it what waiting rows fit."""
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
        """Drop a column, and unassign its rows and any that now lack their demand."""
        problem = self.problem
        rows = row(problem.cover.by_column, column)
        self.used[column], self.at_site[problem.site[column]] = False, NO_COLUMN
        self.deficit[rows] += 1
        self.cost = max(self.cost - problem.cover.cost[column], 0.0)
        self.assign(rows[(self.assignment[rows] == column) | (self.deficit[rows] > 0)], NO_COLUMN)

    def assign(self, rows: Ints, column: int) -> None:
        """Move rows to a column, or to `NO_COLUMN`. The caller has seen to it that they fit."""
        before, load = self.assignment[rows], self.problem.load[rows]
        np.add.at(self.spare, before[before != NO_COLUMN], load[before != NO_COLUMN])
        self.assignment[rows] = column
        if column != NO_COLUMN:
            self.spare[column] -= load.sum()

    def take(self, column: int, rows: Ints) -> Ints:
        """Assign to a column as many of the rows as fit, and return those.

        The heaviest unassigned rows go first, and then the nearest.
        """
        cover, load, spare = self.problem.cover, self.problem.load, self.spare[column]
        rows = rows[load.take(rows) <= spare]
        if load.take(rows).sum() > spare:
            offsets = cover.row_xy.take(rows, axis=0) - cover.column_xy[column]
            urgency = np.where(self.assignment.take(rows) == NO_COLUMN, -load.take(rows), 0)
            queue = rows[np.lexsort((np.einsum("ij,ij->i", offsets, offsets), urgency))]
            runs = []
            while len(queue):
                count = int(np.searchsorted(np.cumsum(load.take(queue)), spare, side="right"))
                runs.append(queue[:count])
                spare -= load.take(runs[-1]).sum()
                queue = queue[count:][load.take(queue[count:]) <= spare]
            rows = np.concatenate(runs)
        self.assign(rows, column)
        return rows

    def solution(self, lower_bound: float = 0.0, value_gap: float = 0.0) -> Solution:
        """Return the state as a `Solution` with the given bounds."""
        assignment = self.assignment if self.problem.is_capacitated else None
        cost = self.problem.cover.cost_of(self.chosen)
        return Solution(
            self.chosen, cost, min(lower_bound, cost), assignment=assignment, value_gap=value_gap
        )


def round_total(total: float) -> float:
    """Round a total, so that the order of its sum decides no comparison."""
    return float(f"{total:.11g}")
