"""Large neighbourhood search for the model of `problem`, one window of the map at a time.

A window frees some neighbouring columns of the cover and keeps the rest. What they must still do is
a small covering problem, so a step of the search costs the same in a village and in a metropolis.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Floats, Ints, Mask, gather
from .problem import ROUNDING, Part, Problem
from .weighting import Attempt, Outcome

#: How many columns a window frees: enough for long chains of moves, yet a step stays quick. A cover
#: of up to the second number is one window, and fewer than the third are not worth a second one.
_COLUMNS, _WHOLE_COVER, _LEAST_REST = 50, 75, 25
#: The most 1s in a window. Dense problems get windows of fewer columns, down to the second number.
_MOST_ENTRIES, _FEWEST_COLUMNS = 1_500_000, 8
#: Each axis of a window is stretched by a factor drawn from this range, so that its edges move.
_STRETCH = (1, 2)
#: A window may add only the columns that the linear relaxation likes best: between these many for
#: each one in the cover, drawn anew each time. Few make a sharp search; many keep it moving.
_CORE = (8, 40)
#: Weights carry over from window to window, and are halved when their mean passes this.
_HEAVIEST = 1000
#: Steps for each free column: few while windows improve at once, more when they stop. The number
#: changes by the first factor after a gain, and by the second after none.
_FEWEST_STEPS, _MOST_STEPS = 5, 50
_AFTER_GAIN, _AFTER_NO_GAIN = 0.9, 1.3


@dataclass(frozen=True)
class Window:
    """A small part of the problem around some freed columns, and the attempt to cover it anew."""

    part: Part
    attempt: Attempt


class Incumbent:
    """The best cover so far, and what the search has learnt of the rows."""

    def __init__(self, problem: Problem, chosen: Ints, rng: np.random.Generator) -> None:
        self.problem, self._rng = problem, rng
        self._used: Mask = np.zeros(problem.column_count, bool)
        self._used[chosen] = True
        #: For each row, how many more columns cover it than it demands.
        self._surplus = (problem.counts(chosen) - problem.demand).astype(np.int32)
        self._weights = np.ones(problem.row_count, np.float32)
        self._rank: Ints = np.zeros(problem.column_count, np.intp)
        self._visited = np.zeros(problem.column_count)
        #: The entries that a window gets for each row of a free column.
        self._entries_per_row = problem.size / problem.demand.sum()
        self._steps_per_column = float(_FEWEST_STEPS)
        self.cost = problem.cost_of(chosen)
        #: Steps of search in all, and since the cover last became cheaper.
        self.steps = self.idle_steps = 0

    @property
    def chosen(self) -> Ints:
        """The columns of the best cover, in rising order."""
        return np.flatnonzero(self._used)

    def guide(self, reduced_cost: Floats) -> None:
        """Rank the columns by reduced cost, so that windows may add only the most promising."""
        self._rank = np.argsort(np.argsort(reduced_cost, kind="stable"))

    def windows(self, count: int) -> list[Window]:
        """Return windows that can be searched at once.

        If the cover is small, some are the same one with another seed.
        """
        chosen, surplus = self.chosen, self._surplus.copy()
        windows: list[Window] = []
        waiting = chosen
        while len(windows) < count and len(waiting) >= min(len(chosen), _LEAST_REST):
            free = self._neighbours(waiting)
            windows.append(self._window(free, surplus))
            waiting = np.delete(waiting, np.searchsorted(waiting, free))
        for twin in (windows * count)[len(windows) : count]:
            attempt = replace(twin.attempt, seed=int(self._rng.integers(2**31)))
            windows.append(Window(twin.part, attempt))
        return windows

    def accept(self, results: list[tuple[Window, Outcome]]) -> None:
        """Take each outcome that fits the cover as it now is, the best first."""
        before = self.cost
        for window, outcome in sorted(results, key=_change):
            part, attempt = window.part, window.attempt
            self._weights[part.rows] = outcome.weights
            self.steps += attempt.steps
            self.idle_steps += attempt.steps
            has_gained = _change((window, outcome)) < 0
            self._steps_per_column *= _AFTER_GAIN if has_gained else _AFTER_NO_GAIN
            old, new = part.columns[attempt.start], part.columns[outcome.chosen]
            self.swap(np.setdiff1d(old, new), np.setdiff1d(new, old))
        if max(outcome.weights.mean() for _, outcome in results) > _HEAVIEST:
            self._weights = np.ceil(self._weights / 2)
        self._steps_per_column = min(max(self._steps_per_column, _FEWEST_STEPS), _MOST_STEPS)
        if self.cost < before * (1 - ROUNDING):
            self.idle_steps = 0

    def swap(self, old: Ints, new: Ints) -> None:
        """Exchange columns, if that leaves a cover that costs no more."""
        problem = self.problem
        change = problem.cost_of(new) - problem.cost_of(old)
        if not self._used[old].all() or self._used[new].any() or change > ROUNDING * self.cost:
            return
        lost, won = self._rows_changed(old, new)
        rows, place = np.unique(np.concatenate([lost, won]), return_inverse=True)
        signs = np.repeat([-1, 1], [len(lost), len(won)])
        surplus = self._surplus[rows] + np.bincount(place, signs).astype(int)
        if surplus.min(initial=0) >= 0:
            self._surplus[rows], self._used[old], self._used[new] = surplus, False, True
            self._visited[new] = self.steps
            self.cost += change

    def _rows_changed(self, old: Ints, new: Ints) -> tuple[Ints, Ints]:
        """Return the rows whose surplus an exchange lowers, and raises, once for each time."""
        return gather(self.problem.by_column, old)[0], gather(self.problem.by_column, new)[0]

    def _neighbours(self, columns: Ints) -> Ints:
        """Return the columns to free: those around the one that has waited longest."""
        xy = self.problem.column_xy
        centre = columns[(self._visited[columns] + self._rng.random(len(columns))).argmin()]
        count, stretch = self._draw_shape()
        offsets = (xy.take(columns, axis=0) - xy[centre]) * stretch
        count = count if len(columns) > _WHOLE_COVER else len(columns)
        distance = np.einsum("ij,ij->i", offsets, offsets)
        nearest = np.argpartition(distance, count - 1)[:count]
        free = columns[nearest[np.argsort(distance[nearest])]]
        entries = np.cumsum(gather(self.problem.by_column, free)[1]) * self._entries_per_row
        free = free[: max(_FEWEST_COLUMNS, int(np.searchsorted(entries, _MOST_ENTRIES)))]
        self._visited[free] = self.steps + 1
        return free

    def _draw_shape(self) -> tuple[int, Floats]:
        """Return how many columns a window frees, and how much each of its axes is stretched."""
        return _COLUMNS, self._rng.uniform(*_STRETCH, 2)

    def _release(self, free: Ints, surplus: Ints) -> tuple[Ints, Ints]:
        """Return the rows that the ``free`` columns must still cover, and how often.

        It uses up the ``surplus`` cover of those rows, so that windows never lean on each other.
        """
        rows, from_free = np.unique(gather(self.problem.by_column, free)[0], return_counts=True)
        need = from_free - surplus[rows]
        surplus[rows] = np.maximum(-need, 0)
        return rows[need > 0], need[need > 0]

    def _window(self, free: Ints, surplus: Ints) -> Window:
        """Return the window of what the ``free`` columns must still do."""
        rows, demand = self._release(free, surplus)
        core = np.count_nonzero(self._used) * np.exp(self._rng.uniform(*np.log(_CORE)))
        part = self.problem.part(
            rows, lambda j: np.where(self._used[j], np.isin(j, free), self._rank[j] < core)
        )
        return Window(part, self._attempt(part, demand, len(free)))

    def _attempt(self, part: Part, demand: Ints, free_count: int) -> Attempt:
        problem = replace(part.problem, demand=demand)
        start = np.flatnonzero(self._used[part.columns])
        steps, seed = int(self._steps_per_column * free_count), int(self._rng.integers(2**31))
        return Attempt(problem, start, self._weights[part.rows], steps, seed, problem.positive_cost)


def _change(result: tuple[Window, Outcome]) -> float:
    """Return how much more a window's outcome costs than its start."""
    window, outcome = result
    problem = window.part.problem
    return problem.cost_of(outcome.chosen) - problem.cost_of(window.attempt.start)
