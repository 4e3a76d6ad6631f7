"""Giving rows near owners, without changing who is served."""

from __future__ import annotations

import numpy as np

from ...arrays import row
from ...runtime.progress import Clock, Progress
from .layout import Layout
from .problem import NOBODY

_MOST_ROUNDS = 6


def tidy_borders(layout: Layout, clock: Clock, progress: Progress) -> None:
    """Redraw the border between each two columns, until none moves."""
    by_column = layout.problem.cover.by_column
    for _ in range(_MOST_ROUNDS):
        before = layout.owner.copy()
        for column in layout.chosen.tolist():
            progress.check()
            if clock.expired():
                return
            for other in np.unique(layout.owner[row(by_column, column)]).tolist():
                if other not in (NOBODY, column):
                    _redraw(layout, column, other)
        if (before == layout.owner).all():
            return


def _redraw(layout: Layout, first: int, second: int) -> None:
    cover, weight = layout.problem.cover, layout.problem.weight
    rows = np.intersect1d(row(cover.by_column, first), row(cover.by_column, second), True)
    rows = rows[(layout.owner[rows] == first) | (layout.owner[rows] == second)]
    to_first, to_second = (
        np.square(cover.row_xy[rows] - cover.column_xy[c]).sum(axis=1) for c in (first, second)
    )
    order = np.argsort(to_first - to_second, kind="stable")
    rows, regret = rows[order], (to_first - to_second)[order]
    now = layout.owner[rows] == first
    # Each cut gives the rows before it to the first column, and the rest to the second.
    gained = np.append(0, np.cumsum(weight[rows])) - weight[rows[now]].sum()
    fits = (gained <= layout.room[first]) & (-gained <= layout.room[second])
    total = np.where(fits, np.append(0, np.cumsum(regret)), np.inf)
    if total.min() < regret[now].sum() - 1e-6:
        cut = int(total.argmin())
        layout.assign(rows[:cut], first)
        layout.assign(rows[cut:], second)
