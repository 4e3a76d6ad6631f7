"""Assigning rows to near columns, without changing which rows are served.

    minimise  Σ distance[i, j]² z[i, j]  within the capacities

For two columns, the best border is a cut through their shared rows in the order of the difference
of the two distances. That is repeated for every pair of neighbours.
"""

from __future__ import annotations

import numpy as np

from ...arrays import row
from ...runtime.progress import Clock, Progress
from ..siting import NO_COLUMN
from .state import State

#: The most rounds of redrawing. Borders move less in each, and only the map's look is at stake.
_MOST_ROUNDS = 6
#: The least gain that moves a border, in square metres. A smaller one is rounding.
_LEAST_GAIN = 1e-6


def tidy_borders(state: State, clock: Clock, progress: Progress) -> None:
    """Redraw the border between each two neighbouring columns, until none moves."""
    by_column = state.problem.cover.by_column
    for _ in range(_MOST_ROUNDS):
        before = state.assignment.copy()
        for column in state.chosen.tolist():
            progress.check()
            if clock.expired():
                return
            for other in np.unique(state.assignment[row(by_column, column)]).tolist():
                if other not in (NO_COLUMN, column):
                    _redraw(state, column, other)
        if (before == state.assignment).all():
            return


def _redraw(state: State, first: int, second: int) -> None:
    """Divide the rows that two columns share at the best cut that fits their capacities."""
    cover, load = state.problem.cover, state.problem.load
    rows = np.intersect1d(row(cover.by_column, first), row(cover.by_column, second), True)
    rows = rows[(state.assignment[rows] == first) | (state.assignment[rows] == second)]
    to_first, to_second = (
        np.square(cover.row_xy[rows] - cover.column_xy[c]).sum(axis=1) for c in (first, second)
    )
    order = np.argsort(to_first - to_second, kind="stable")
    rows, regret = rows[order], (to_first - to_second)[order]
    with_first = state.assignment[rows] == first
    # Each cut gives the rows before it to the first column, and the rest to the second.
    gained = np.append(0, np.cumsum(load[rows])) - load[rows[with_first]].sum()
    fits = (gained <= state.spare[first]) & (-gained <= state.spare[second])
    total = np.where(fits, np.append(0, np.cumsum(regret)), np.inf)
    if total.min() < regret[with_first].sum() - _LEAST_GAIN:
        cut = int(total.argmin())
        state.assign(rows[:cut], first)
        state.assign(rows[cut:], second)
