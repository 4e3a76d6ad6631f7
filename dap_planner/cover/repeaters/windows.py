"""The windows of `cover.windows` for the model of `levels`.

Such a window also offers the repeaters that only pass readings on, and the rows that they need.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...arrays import Floats, Ints, gather
from ..problem import Part, Problem
from ..weighting import NO_ROW, Needs, Outcome
from ..windows import Incumbent, Window
from .levels import Levels

#: In scores, a DAP counts for between so many times its cost, drawn anew for each window.
_MARKUP = (1, 2.5)
#: In scores, a free column costs this share of the cheapest other.
_FREE_PRICE = 0.05
#: A window with more columns than this gets those of a random share of its sites.
_MOST_COLUMNS = 6000
#: A window is round, so that its chains stay whole, and frees between so many columns.
_FREED = (25, 70)
#: What remains of a row's weight from one window to the next.
_MEMORY = 0.9


class LevelIncumbent(Incumbent):
    """The best devices and levels so far, at some costs that need not be the true ones."""

    def __init__(self, levels: Levels, chosen: Ints, rng: np.random.Generator) -> None:
        super().__init__(levels.cover, chosen, rng)
        self._levels = levels
        self._surplus[levels.rows_needed(chosen)] -= 1
        self._entries_per_row = 0  # Its windows are limited by their columns.

    def reprice(self, cost: Floats) -> None:
        """Go on with other costs for the columns."""
        self.problem = replace(self.problem, cost=cost)
        self.cost = self.problem.cost_of(self.chosen)

    def accept(self, results: list[tuple[Window, Outcome]]) -> None:
        super().accept(results)
        for rows in (window.part.rows for window, _ in results):
            self._weights[rows] = 1 + _MEMORY * (self._weights[rows] - 1)

    def _draw_shape(self) -> tuple[int, Floats]:
        return int(self._rng.integers(*_FREED)), np.ones(2)

    def swap(self, old: Ints, new: Ints) -> None:
        site = self._levels.site
        if not np.isin(site[new], site[np.setdiff1d(self.chosen, old)]).any():
            super().swap(old, new)

    def _rows_changed(self, old: Ints, new: Ints) -> tuple[Ints, Ints]:
        lost, won = super()._rows_changed(old, new)
        rows_needed = self._levels.rows_needed
        return np.append(lost, rows_needed(new)), np.append(won, rows_needed(old))

    def _window(self, free: Ints, surplus: Ints) -> Window:
        levels, cover = self._levels, self.problem
        surplus[levels.rows_needed(free)] += 1
        open_rows, demand = self._release(free, surplus)
        columns = self._offer_columns(free, open_rows)
        has_need = (levels.needs[columns] != NO_ROW) & (surplus[levels.needs[columns]] <= 0)
        rows = np.append(open_rows, levels.needs[columns[has_need]])
        demand = np.append(demand, np.zeros(has_need.sum(), demand.dtype))
        arrays = demand, cover.cost[columns], cover.row_xy[rows], cover.column_xy[columns]
        part = Part(Problem(cover.by_column[columns][:, rows], *arrays), rows, columns)
        needs = Needs(
            np.where(has_need, len(open_rows) + np.cumsum(has_need) - 1, NO_ROW),
            np.unique(levels.site[columns], return_inverse=True)[1],
        )
        price = np.maximum(part.problem.cost, _FREE_PRICE * part.problem.least_cost)
        price *= np.where(levels.level[columns] == 0, self._rng.uniform(*_MARKUP), 1)
        return Window(
            part, replace(self._attempt(part, demand, len(free)), price=price, needs=needs)
        )

    def _offer_columns(self, free: Ints, open_rows: Ints) -> Ints:
        """Return a window's columns: those on free sites that are near, or cover an open row."""
        site, xy = self._levels.site, self.problem.column_xy
        distance = np.hypot(*(xy - xy[free[0]]).T)
        is_offered = distance <= distance[free].max()
        is_offered[gather(self._levels.cover.by_row, open_rows)[0]] = True
        is_free = np.ones(site.max() + 1, bool)
        is_free[site[self._used]] = False
        if (offered := np.count_nonzero(is_offered & is_free[site])) > _MOST_COLUMNS:
            is_free &= self._rng.random(len(is_free)) < _MOST_COLUMNS / offered
        is_free[site[free]] = True
        return np.flatnonzero(is_offered & is_free[site])
