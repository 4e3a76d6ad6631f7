"""A changing choice of columns, with an owner for every row that capacity allows."""

from __future__ import annotations

import copy
import math
from typing import Any

import numpy as np

from ...arrays import Floats, Ints, Mask, gather, groups, row
from ...runtime.progress import Progress
from .problem import NOBODY, Constrained, Selection

_SLACK = 1 + 1e-12
_MOST_SWEEPS = 30


class Layout:
    def __init__(self, problem: Constrained, chosen: Ints, owner: Ints | None = None) -> None:
        """The chosen and the fixed columns. Of several at one site, the first stays."""
        self.problem, cover = problem, problem.cover
        chosen = np.concatenate([np.flatnonzero(problem.fixed), chosen])
        chosen = chosen[np.unique(problem.site[chosen], return_index=True)[1]]
        self.used: Mask = np.zeros(cover.column_count, bool)
        self.used[chosen] = True
        self.at_site: Ints = np.full(problem.site.max(initial=0) + 1, NOBODY)
        self.at_site[problem.site[chosen]] = chosen
        #: For each row, how many more columns it needs; 0 or less when it has its demand.
        self.short: Ints = (cover.demand - cover.counts(chosen)).astype(np.int32)
        self.owner: Ints = np.full(cover.row_count, NOBODY, np.int32)
        self.room: Floats = problem.capacity * _SLACK
        self.cost = cover.cost_of(chosen)
        if owner is not None:
            self.owner[:], owned = owner, owner != NOBODY
            self.room -= np.bincount(owner[owned], problem.weight[owned], len(self.room))

    def copy(self) -> Layout:
        twin = copy.copy(self)
        for name in ("used", "at_site", "short", "owner", "room"):
            setattr(twin, name, getattr(self, name).copy())
        return twin

    @property
    def chosen(self) -> Ints:
        return np.flatnonzero(self.used)

    @property
    def served(self) -> Mask:
        return self.owner != NOBODY if self.problem.has_owners else self.short <= 0

    @property
    def worth(self) -> float:
        return float(self.problem.worth.sum(where=self.served))

    @property
    def shortfall(self) -> float:
        missing = self.problem.wanted - self.worth
        return missing if missing > 1e-10 * self.problem.wanted else 0.0

    @property
    def rank(self) -> tuple[float, ...]:
        """Lower is better. Rounded, so that the order of a sum decides nothing."""
        over = 0 if self.cost <= self.problem.budget * _SLACK else self.cost
        return tuple(float(f"{x:.11g}") for x in (over, self.shortfall, self.cost, -self.worth))

    def add(self, column: int) -> None:
        """It replaces any other at its site, and takes up what unowned rows it can."""
        problem = self.problem
        if (rival := self.at_site[problem.site[column]]) != NOBODY:
            self.remove(rival)
        rows = row(problem.cover.by_column, column)
        self.used[column], self.at_site[problem.site[column]] = True, column
        self.short[rows] -= 1
        self.cost += problem.cover.cost[column]
        if problem.has_owners:
            self._take(column, rows[(self.owner[rows] == NOBODY) & (self.short[rows] <= 0)])

    def remove(self, column: int) -> None:
        problem = self.problem
        rows = row(problem.cover.by_column, column)
        self.used[column], self.at_site[problem.site[column]] = False, NOBODY
        self.short[rows] += 1
        self.cost = max(self.cost - problem.cover.cost[column], 0.0)
        self.assign(rows[(self.owner[rows] == column) | (self.short[rows] > 0)], NOBODY)

    def assign(self, rows: Ints, column: int) -> None:
        owners, weight = self.owner[rows], self.problem.weight[rows]
        np.add.at(self.room, owners[owners != NOBODY], weight[owners != NOBODY])
        self.owner[rows] = column
        if column != NOBODY:
            self.room[column] -= weight.sum()

    def owned_rows(self) -> list[Ints]:
        """For each chosen column."""
        rows, chosen = np.flatnonzero(self.owner != NOBODY), self.chosen
        return [rows[own] for own in groups(np.searchsorted(chosen, self.owner[rows]), len(chosen))]

    def selection(self, cost_bound: float, more_worth: float) -> Selection:
        owner = self.owner if self.problem.has_owners else None
        return Selection(self.chosen, owner, min(cost_bound, self.cost), more_worth)

    def is_valid(self) -> bool:
        """Recount what a plan promises."""
        problem, chosen = self.problem, self.chosen
        valid: Any = (
            len(set(problem.site[chosen])) == len(chosen) and self.used[problem.fixed].all()
        )
        valid &= problem.cover.cost_of(chosen) <= problem.budget * (1 + 1e-9)
        for column, rows in zip(chosen.tolist(), self.owned_rows()):
            valid &= np.isin(rows, row(problem.cover.by_column, column)).all()
            valid &= problem.weight[rows].sum() <= problem.capacity[column] * (1 + 1e-9)
        return bool(valid)

    def fill_up(self, columns: Ints) -> None:
        """Let some columns take what rows they can from the others."""
        for column in columns.tolist():
            rows = row(self.problem.cover.by_column, column)
            self._take(column, rows[self.served[rows] & ~np.isin(self.owner[rows], columns)])

    def house_everyone(self, progress: Progress) -> None:
        """Give what room is left to rows that count for nothing or lack their demand."""
        chosen = self.chosen
        self.rehome(chosen, progress)
        for column in chosen.tolist():
            rows = row(self.problem.cover.by_column, column)
            self._take(column, rows[self.owner[rows] == NOBODY])

    def rehome(self, columns: Ints, progress: Progress) -> Mask:
        """Find owners among some used columns for rows that have their demand but no owner.

        Gives the rows whose owners are in the way: a new column that covers any would make room.
        """
        crowded = np.zeros(len(self.owner), bool)
        if not self.problem.has_owners or not len(columns):
            return crowded
        entries, sizes = gather(self.problem.cover.by_column, columns)
        best, best_worth, evictions = (self.owner, self.room), -math.inf, 0
        for _ in range(_MOST_SWEEPS):
            progress.check()
            homeless = np.zeros(len(self.owner), bool)
            homeless[entries] = True
            homeless &= (self.owner == NOBODY) & (self.short <= 0)
            if (worth := self.worth) > best_worth:
                best, best_worth = (self.owner.copy(), self.room.copy()), worth
            elif evictions < 2 and self._evict_for(np.flatnonzero(homeless)):
                evictions += 1
                continue
            else:
                break
            if not homeless.any():
                crowded[:] = False
                break
            crowded = self._sweep(columns, entries, sizes, homeless)
        if self.worth < best_worth:
            self.owner, self.room = best
        return crowded

    def _sweep(self, columns: Ints, entries: Ints, sizes: Ints, homeless: Mask) -> Mask:
        """Pass spare room inwards, ring by ring, to the columns that cover homeless rows.

        Ring 1 covers a homeless row, ring 2 a row that ring 1 owns, and so on. This is a blocking
        flow that never splits a row.
        """
        ring_of_row = np.where(homeless, 0, len(columns) + 1)
        source = np.repeat(np.arange(len(columns)), sizes)
        owned = self.owner.take(entries) == columns.take(source)
        rings: list[Ints] = []
        waiting, lacking = np.ones(len(columns), bool), 2 * self.problem.weight[homeless].sum()
        while lacking >= 0:
            inner = np.zeros(len(columns), bool)
            inner[source[ring_of_row.take(entries) <= len(rings)]] = True
            inner &= waiting
            if not inner.any():
                break
            waiting &= ~inner
            rings.append(columns[inner])
            ring_of_row[entries[owned & inner.take(source)]] = len(rings)
            lacking -= self.room[rings[-1]].sum() if len(rings) > 1 else 0
        for number, ring in reversed(list(enumerate(rings))):
            for column in ring[self.room[ring] >= self.problem.weight.min()].tolist():
                rows = row(self.problem.cover.by_column, column)
                taken = self._take(column, rows[ring_of_row.take(rows) == number])
                ring_of_row[taken] = number + 1
        return ring_of_row <= len(rings)

    def _take(self, column: int, rows: Ints) -> Ints:
        """Own as many of the rows as fit: the heaviest homeless first, and then the nearest."""
        cover, weight, room = self.problem.cover, self.problem.weight, self.room[column]
        rows = rows[weight.take(rows) <= room]
        if weight.take(rows).sum() > room:
            offsets = cover.row_xy.take(rows, axis=0) - cover.column_xy[column]
            urgency = np.where(self.owner.take(rows) == NOBODY, -weight.take(rows), 0)
            queue, lots = rows[np.lexsort((np.einsum("ij,ij->i", offsets, offsets), urgency))], []
            while len(queue):
                count = int(np.searchsorted(np.cumsum(weight.take(queue)), room, side="right"))
                lots.append(queue[:count])
                room -= weight.take(lots[-1]).sum()
                queue = queue[count:][weight.take(queue[count:]) <= room]
            rows = np.concatenate(lots)
        self.assign(rows, column)
        return rows

    def _evict_for(self, homeless: Ints) -> bool:
        """Put heavy rows in place of lighter ones, which find room elsewhere more easily."""
        cover, weight, moved = self.problem.cover, self.problem.weight, False
        heavy = homeless[weight[homeless] > weight.min()]
        for one in heavy[np.argsort(-weight[heavy], kind="stable")][:20].tolist():
            columns = row(cover.by_row, one)
            columns = columns[self.used[columns]]
            for column in columns[np.argsort(-self.room[columns], kind="stable")].tolist():
                rows = row(cover.by_column, column)
                light = rows[(self.owner[rows] == column) & (weight[rows] < weight[one])]
                light = light[np.argsort(weight[light], kind="stable")]
                freed = self.room[column] + np.cumsum([0, *weight[light]])
                if freed[-1] >= weight[one]:
                    self.assign(light[: np.searchsorted(freed, weight[one])], NOBODY)
                    self.assign(np.array([one]), column)
                    moved = True
                    break
        return moved
