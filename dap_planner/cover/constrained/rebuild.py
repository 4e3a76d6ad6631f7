"""Building a layout greedily, and improving it by ruining and rebuilding small parts."""

from __future__ import annotations

import numpy as np

from ...arrays import Floats, Ints, Mask, gather, reduce_rows, row, row_sizes
from ...runtime.progress import Clock, Progress
from .layout import Layout
from .problem import NOBODY, Constrained

#: How many used columns around a change may pass rows among themselves.
_NEIGHBOURS = 40
#: The most 1s read to choose one column in a rebuild.
_MOST_ENTRIES = 150_000


class Rebuilder:
    def __init__(self, problem: Constrained, seed: int, progress: Progress) -> None:
        self._problem, self._progress = problem, progress
        self._rng = np.random.default_rng(seed)
        self._sizes = row_sizes(problem.cover.by_column)
        cost = problem.cover.cost
        self._price = np.maximum(cost, 1e-9 * (cost.max(initial=0) or 1))

    def build(self, start: Ints, clock: Clock) -> Layout:
        """A layout within the budget, grown from the given columns and then thinned."""
        layout = Layout(self._problem, start[np.argsort(-self._sizes[start], kind="stable")])
        layout.rehome(layout.chosen, self._progress)
        while layout.rank[0]:
            for column in self._least_useful(layout)[: 1 + len(layout.chosen) // 20].tolist():
                if layout.rank[0]:
                    layout.remove(column)
            layout.rehome(layout.chosen, self._progress)
        self._fill(layout, None, None)
        return self.thin(layout, clock)

    def thin(self, layout: Layout, clock: Clock) -> Layout:
        """Remove each column that the goal can do without."""
        for column in self._least_useful(layout).tolist():
            self._progress.check()
            if clock.expired():
                break
            rows = row(self._problem.cover.by_column, column)
            if self._problem.serves_all and (layout.served[rows] & (layout.short[rows] == 0)).any():
                continue
            trial = layout.copy()
            trial.remove(column)
            trial.rehome(self._around(trial, column, 3 * _NEIGHBOURS), self._progress)
            if trial.rank[:3] <= layout.rank[:3]:
                layout = trial
        return layout

    def improve(
        self, layout: Layout, good_enough: tuple[float, float], clock: Clock, roam: bool = True
    ) -> Layout:
        """Until the shortfall and the cost are good enough, or the search stalls.

        Without ``roam``, only changes that lower one of them are made.
        """
        best, idle = layout, 0
        while best.rank[1:3] > good_enough and idle < 200 + (60 if roam else 10) * len(best.chosen):
            self._progress.step(clock.elapsed / max(clock.seconds, 1e-9))
            movable = np.flatnonzero(layout.used & ~self._problem.fixed)
            if not len(movable) or clock.expired():
                break
            trial = self._step(layout, movable)
            idle = 0 if trial.rank[:3] < best.rank[:3] else idle + 1
            if (trial.rank <= layout.rank if roam else trial.rank[:3] < layout.rank[:3]) or (
                roam and self._is_close(trial, best)
            ):
                layout = trial
            best = min(layout, best, key=lambda one: one.rank)
        return best

    def _is_close(self, trial: Layout, best: Layout) -> bool:
        """Whether to step a little downhill, to leave a local optimum of a budget or a quota."""
        leeway = self._rng.exponential(0.03) * best.worth / max(len(best.chosen), 1)
        if self._problem.serves_all or trial.rank[0] or trial.worth < best.worth - leeway:
            return False
        return np.isinf(self._problem.quota) or trial.rank[1:3] <= best.rank[1:3]

    def _step(self, layout: Layout, movable: Ints) -> Layout:
        problem, rng, trial = self._problem, self._rng, layout.copy()
        drawn = rng.choice(movable, 2)
        centre = int(drawn[(self._losses(layout, drawn) / self._price[drawn]).argmin()])
        near = self._around(layout, centre, 8)
        ruined = np.union1d(rng.permutation(near[~problem.fixed[near]])[: rng.integers(3)], centre)
        for column in ruined.tolist():
            trial.remove(column)
        focus = gather(problem.cover.by_column, ruined)[0]
        if layout.shortfall or not problem.serves_all:  # Effort may be better spent elsewhere.
            unserved = np.flatnonzero(~layout.served)
            focus = np.append(
                focus, rng.permutation(unserved)[: rng.integers(2) * (1 + len(focus) // 4)]
            )
        self._fill(trial, focus, centre, layout.cost if not layout.shortfall else np.inf)
        return trial

    def _fill(
        self, layout: Layout, focus: Ints | None, centre: int | None, limit: float = np.inf
    ) -> None:
        """Add columns while they help and the money lasts: anywhere, or on the ``focus`` rows."""
        problem, tried = self._problem, np.zeros(len(self._price), bool)
        if centre is not None:
            tried[centre] = self._rng.random() < 0.8
        while True:
            self._progress.check()
            helpers = layout.chosen if centre is None else self._around(layout, centre, _NEIGHBOURS)
            crowded = layout.rehome(helpers, self._progress)
            if not layout.shortfall:
                return
            rival = layout.at_site[problem.site]
            price = problem.cover.cost - np.where(rival == NOBODY, 0, problem.cover.cost[rival])
            allowed = ~(tried | layout.used) & ~(problem.fixed[rival] & (rival != NOBODY))
            allowed &= price <= min(problem.budget, limit) * (1 + 1e-12) - layout.cost
            # First a free site by the unserved rows; then one that makes room; then another type.
            wanting = self._wanting(layout)
            ways = (
                (wanting, allowed & (rival == NOBODY)),
                (crowded * problem.worth, allowed & (rival == NOBODY)),
                (wanting + crowded * problem.worth, allowed & self._outdoes(rival)),
            )
            columns = next(
                (c for way in ways if len(c := self._best(layout, way[0], way[1], focus))), None
            )
            if columns is None:
                return
            tried[columns[0]] = True
            self._add_while_useful(layout, columns, wanting)

    def _outdoes(self, rival: Ints) -> Mask:
        capacity = self._problem.capacity
        return (rival != NOBODY) & (
            (self._sizes > self._sizes[rival]) | (capacity > capacity[rival])
        )

    def _wanting(self, layout: Layout, rows: Ints | slice = slice(None)) -> Floats:
        """What one more column is worth to each row. The nearer to its demand, the more."""
        problem, short = self._problem, layout.short[rows]
        done = layout.owner[rows] != NOBODY if problem.has_owners else short <= 0
        return np.where(done, 0, problem.worth[rows] / np.maximum(short, 1) ** 1.5)

    def _best(self, layout: Layout, value: Floats, allowed: Mask, focus: Ints | None) -> Ints:
        """The allowed columns that add most for their price, the best first."""
        problem, cover = self._problem, self._problem.cover
        if focus is None:
            columns = np.flatnonzero(allowed)
        else:
            rows = self._rng.permutation(focus[value[focus] > 0])[:12]
            columns = np.unique(gather(cover.by_row, rows)[0])
            columns = self._rng.permutation(columns[allowed[columns]])
            columns = columns[: 8 + np.searchsorted(np.cumsum(self._sizes[columns]), _MOST_ENTRIES)]
        if not len(columns) or not value.any():
            return columns[:0]
        block = cover.by_column[columns]
        gain = reduce_rows(np.add, block, value)
        if problem.has_owners:
            load = reduce_rows(np.add, block, problem.weight * (value > 0))
            # Of columns that would fill up, the one with the least to spare leaves no strays
            # behind.
            gain *= np.minimum(1, problem.capacity[columns] / np.maximum(load, 1e-12)) ** 1.01
        merit = np.minimum(gain, layout.shortfall + 1e-3 * gain) / self._price[columns]
        if focus is not None:
            merit *= self._rng.uniform(0.9, 1.1, len(merit))
        order = np.argsort(-merit, kind="stable")[: 1 if focus is not None else None]
        return columns[order[merit[order] >= max(0.8 * merit[order[0]], 1e-300)]]

    def _add_while_useful(self, layout: Layout, columns: Ints, wanting: Floats) -> None:
        """The first column, and those after it that the earlier ones have left nearly untouched."""
        problem, left = self._problem, layout.shortfall
        for number, column in enumerate(columns.tolist()):
            rows = row(problem.cover.by_column, column)
            gain = self._wanting(layout, rows).sum()
            is_free = layout.at_site[problem.site[column]] == NOBODY
            if number and not (is_free and gain > 0.9 * wanting[rows].sum()):
                continue
            if number and (
                left <= gain or layout.cost + problem.cover.cost[column] > problem.budget
            ):
                return
            self._progress.check()
            layout.add(column)
            left -= min(gain, problem.capacity[column])

    def _losses(self, layout: Layout, columns: Ints) -> Floats:
        """Roughly the worth that depends on each used column."""
        problem = self._problem
        rows, sizes = gather(problem.cover.by_column, columns)
        source = np.repeat(np.arange(len(columns)), sizes)
        depends = (layout.short[rows] == 0) | (layout.owner[rows] == columns[source])
        return np.bincount(source, problem.worth[rows] * depends, len(columns))

    def _least_useful(self, layout: Layout) -> Ints:
        columns = np.flatnonzero(layout.used & ~self._problem.fixed)
        return columns[
            np.argsort(self._losses(layout, columns) / self._price[columns], kind="stable")
        ]

    def _around(self, layout: Layout, centre: int, count: int) -> Ints:
        chosen, xy = layout.chosen, self._problem.cover.column_xy
        return chosen[
            np.argsort(np.square(xy[chosen] - xy[centre]).sum(axis=1), kind="stable")[:count]
        ]
