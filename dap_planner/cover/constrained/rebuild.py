"""Ruin and recreate (Schrimpf et al., 2000) for the model of `siting`.

A step removes a few neighbouring columns, and then greedily adds those that serve the most value
for their cost, while the budget lasts and value is wanted. The step is kept if its `Objective` is
no worse.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ...arrays import Floats, Ints, Mask, gather, row, row_sizes
from ...runtime.progress import Clock, Progress
from ..siting import NO_COLUMN, SitingProblem
from .assignment import augment
from .state import SLACK, Objective, State

#: How many chosen columns around a change may pass rows among themselves: in a step, and when one
#: is removed for good, which is rarer and may look further.
_NEIGHBOURS, _PRUNING_NEIGHBOURS = 40, 120
#: A step removes one column and up to this many more, from among so many around it.
_MORE_RUINED, _RUIN_NEIGHBOURS = 2, 8
#: How often the column that a step removed first is barred from coming straight back.
_TABU_CHANCE = 0.8
#: A step chooses among the columns of this many open rows: as many as hold so many 1s, and a few.
_SAMPLED_ROWS, _MOST_ENTRIES, _FEWEST_COLUMNS = 12, 150_000, 8
#: Scores are blurred by this share, so that a step can rebuild in another way.
_NOISE = 0.1
#: The search has stalled after this many idle steps, and so many more for each chosen column.
_IDLE_STEPS, _IDLE_STEPS_ROAMING, _IDLE_STEPS_DESCENDING = 200, 60, 10
#: To leave a local optimum, a step may lose about this share of what one column serves.
_TEMPERATURE = 0.03
#: A row that lacks n columns counts 1 / n to this power, so that nearly served rows are finished.
_DEFICIT_EXPONENT = 1.5
#: Just over 1: of columns that would fill up, the one with least overflow leaves no strays behind.
_OVERFLOW_EXPONENT = 1.01
#: Value beyond the target counts for this share, which only breaks ties.
_SURPLUS_SHARE = 1e-3
#: A first build adds, in one pass, all columns within this share of the best score, as long as
#: those before them leave this share of their gain. Scoring after each one would be quadratic.
_BATCH_SCORE, _BATCH_GAIN = 0.8, 0.9
#: Most of a batch has lost that gain by its turn, so it is sifted this many columns at a time.
_SIFTED_AT_ONCE = 200
#: A start that is over the budget sheds this share of its columns between two reassignments.
_SHED_SHARE = 0.05


class Rebuilder:
    """A seeded search that builds, prunes and improves the states of one problem."""

    def __init__(self, problem: SitingProblem, seed: int, progress: Progress) -> None:
        self._problem, self._progress = problem, progress
        self._rng = np.random.default_rng(seed)
        self._sizes = row_sizes(problem.cover.by_column)
        self._price = problem.cover.positive_cost
        self._needs_several = bool((problem.cover.demand > 1).any())

    def build(self, start: Ints, clock: Clock) -> State:
        """Return a solution within the budget, grown from the given columns and then pruned."""
        widest_first = start[np.argsort(-self._sizes[start], kind="stable")]
        return self.prune(self.make_feasible(State(self._problem, widest_first), clock), clock)

    def make_feasible(self, state: State, clock: Clock) -> State:
        """Remove columns until the budget holds, and add some while value is wanted.

        It always finishes. Once the time is up, it adds columns where moving rows might have done.
        """
        augment(state, state.chosen, self._progress)
        while state.is_over_budget:
            count = 1 + int(len(state.chosen) * _SHED_SHARE)
            for column in self._least_useful(state)[:count].tolist():
                if state.is_over_budget:
                    state.remove(column)
            augment(state, state.chosen, self._progress)
        while state.shortfall and self._add_for_open_rows(state):
            if not clock.expired():
                augment(state, state.chosen, self._progress)
        self._recreate(state)
        return state

    def prune(self, state: State, clock: Clock) -> State:
        """Remove the redundant columns, the least useful first."""
        for column in self._least_useful(state).tolist():
            self._progress.check()
            if clock.expired():
                break
            rows = row(self._problem.cover.by_column, column)
            if self._problem.serves_all and (state.served[rows] & (state.deficit[rows] == 0)).any():
                continue
            trial = state.copy()
            trial.remove(column)
            augment(trial, self._around(trial, column, _PRUNING_NEIGHBOURS), self._progress)
            if trial.objective <= state.objective:
                state = trial
        return state

    def improve(self, state: State, goal: Objective, clock: Clock, roam: bool = True) -> State:
        """Ruin and recreate until the goal is reached or the search stalls; return the best state.

        Without ``roam``, only steps that improve the objective are kept.
        """
        best, idle = state, 0
        patience = _IDLE_STEPS_ROAMING if roam else _IDLE_STEPS_DESCENDING
        while best.objective > goal and idle < _IDLE_STEPS + patience * len(best.chosen):
            self._progress.step(clock.fraction_used)
            movable = np.flatnonzero(state.used & ~self._problem.fixed)
            if not len(movable) or clock.expired():
                break
            trial = self._step(state, movable)
            improves = trial.objective < best.objective
            idle = 0 if improves else idle + 1
            if improves or (roam and (trial.rank <= state.rank or self._is_close(trial, best))):
                state = trial
            best = min(state, best, key=lambda candidate: candidate.rank)
        return best

    def _is_close(self, trial: State, best: State) -> bool:
        """Return whether to accept a worse step, to leave a local optimum of a budget or target."""
        leeway = self._rng.exponential(_TEMPERATURE) * best.value / max(len(best.chosen), 1)
        if self._problem.serves_all or trial.is_over_budget or trial.value < best.value - leeway:
            return False
        return np.isinf(self._problem.target) or trial.objective <= best.objective

    def _step(self, state: State, movable: Ints) -> State:
        """Return a copy of the state with a few neighbouring columns removed and replaced."""
        problem, rng, trial = self._problem, self._rng, state.copy()
        drawn = rng.choice(movable, 2)
        centre = int(drawn[self._usefulness(state, drawn).argmin()])
        near = self._around(state, centre, _RUIN_NEIGHBOURS)
        others = rng.permutation(near[~problem.fixed[near]])[: rng.integers(_MORE_RUINED + 1)]
        ruined = np.union1d(others, centre)
        for column in ruined.tolist():
            trial.remove(column)
        focus = gather(problem.cover.by_column, ruined)[0]
        if state.shortfall or not problem.serves_all:
            # The money may be better spent elsewhere, so every other step also looks at a few
            # unserved rows from anywhere.
            elsewhere = rng.permutation(np.flatnonzero(~state.served))
            focus = np.append(focus, elsewhere[: rng.integers(2) * (1 + len(focus) // 4)])
        self._recreate(trial, focus, centre, np.inf if state.shortfall else state.cost)
        return trial

    def _recreate(
        self,
        state: State,
        focus: Ints | None = None,
        centre: int | None = None,
        most_cost: float = np.inf,
    ) -> None:
        """Add columns while they help and the money lasts: anywhere, or on the ``focus`` rows."""
        problem, barred = self._problem, np.zeros(len(self._price), bool)
        if centre is not None:
            barred[centre] = self._rng.random() < _TABU_CHANCE
        while True:
            self._progress.check()
            helpers = state.chosen if centre is None else self._around(state, centre, _NEIGHBOURS)
            blocking = augment(state, helpers, self._progress)
            if not state.shortfall:
                return
            rival = state.at_site[problem.site]
            is_free = rival == NO_COLUMN
            extra_cost = problem.cover.cost - np.where(is_free, 0, problem.cover.cost[rival])
            allowed = ~(barred | state.used) & (is_free | ~problem.fixed[rival])
            allowed &= extra_cost <= min(problem.budget, most_cost) * SLACK - state.cost
            open_value, blocking_value = self._open_value(state), blocking * problem.value
            # First a free site by the unserved rows; then one that frees capacity; then
            # another type.
            for row_value, eligible in (
                (open_value, is_free),
                (blocking_value, is_free),
                (open_value + blocking_value, ~is_free & self._outdoes(rival)),
            ):
                if len(columns := self._best(state, row_value, allowed & eligible, focus)):
                    break
            else:
                return
            barred[columns[0]] = True
            self._add_while_useful(state, columns, open_value)

    def _add_for_open_rows(self, state: State) -> bool:
        """Add one batch of columns on free sites, and return whether there were any."""
        problem, open_value = self._problem, self._open_value(state)
        allowed = state.at_site[problem.site] == NO_COLUMN
        allowed &= problem.cover.cost <= problem.budget * SLACK - state.cost
        columns = self._best(state, open_value, allowed, None)
        self._add_while_useful(state, columns, open_value)
        return bool(len(columns))

    def _outdoes(self, rival: Ints) -> Mask:
        """Return whether each column covers more rows, or carries more load, than its rival."""
        capacity = self._problem.capacity
        return (self._sizes > self._sizes[rival]) | (capacity > capacity[rival])

    def _open_value(self, state: State, rows: Ints | slice = slice(None)) -> Floats:
        """Return what one more column would do for each row, favouring rows near their demand."""
        problem, deficit = self._problem, state.deficit[rows]
        served = state.assignment[rows] != NO_COLUMN if problem.is_capacitated else deficit <= 0
        value = problem.value[rows] * ~served
        return value / np.maximum(deficit, 1) ** _DEFICIT_EXPONENT if self._needs_several else value

    def _best(self, state: State, row_value: Floats, allowed: Mask, focus: Ints | None) -> Ints:
        """Return the allowed columns that add most for their price, the best first."""
        problem = self._problem
        if focus is None:
            columns = np.flatnonzero(allowed)
        else:
            columns = self._sample_columns(focus[row_value[focus] > 0], allowed)
        if not len(columns) or not row_value.any():
            return columns[:0]
        block = problem.cover.by_column[columns]
        gain = block @ row_value
        if problem.is_capacitated:
            load = block @ (problem.load * (row_value > 0))
            capacity = problem.capacity[columns]
            overflows = load > capacity
            gain[overflows] *= (capacity[overflows] / load[overflows]) ** _OVERFLOW_EXPONENT
        score = np.minimum(gain, state.shortfall + _SURPLUS_SHARE * gain) / self._price[columns]
        if focus is not None:
            score *= self._rng.uniform(1 - _NOISE, 1 + _NOISE, len(score))
        order = np.argsort(-score, kind="stable")[: None if focus is None else 1]
        return columns[order[(score[order] > 0) & (score[order] >= _BATCH_SCORE * score.max())]]

    def _sample_columns(self, rows: Ints, allowed: Mask) -> Ints:
        """Return a random sample of the allowed columns that cover some of the rows."""
        rows = self._rng.permutation(rows)[:_SAMPLED_ROWS]
        columns = np.unique(gather(self._problem.cover.by_row, rows)[0])
        columns = self._rng.permutation(columns[allowed[columns]])
        affordable = np.searchsorted(np.cumsum(self._sizes[columns]), _MOST_ENTRIES)
        return columns[: _FEWEST_COLUMNS + affordable]

    def _add_while_useful(self, state: State, columns: Ints, open_value: Floats) -> None:
        """Add the first column, and each later one whose gain the others left nearly untouched."""
        problem, wanted = self._problem, state.shortfall
        for number, column in enumerate(self._sift_batch(state, columns, open_value)):
            rows = row(problem.cover.by_column, column)
            gain = self._open_value(state, rows).sum()
            if number:
                is_free = state.at_site[problem.site[column]] == NO_COLUMN
                if not is_free or gain <= _BATCH_GAIN * open_value[rows].sum():
                    continue
                if wanted <= gain or state.cost + problem.cover.cost[column] > problem.budget:
                    return
            self._progress.check()
            state.add(column)
            wanted -= min(gain, problem.capacity[column])

    def _sift_batch(self, state: State, columns: Ints, open_value: Floats) -> Iterator[int]:
        """Yield the first column, and those that keep most of their gain until their turn."""
        yield from columns[:1].tolist()
        for start in range(1, len(columns), _SIFTED_AT_ONCE):
            batch = columns[start : start + _SIFTED_AT_ONCE]
            rows, sizes = gather(self._problem.cover.by_column, batch)
            values = self._open_value(state, rows), open_value.take(rows)
            now, before = (np.add.reduceat(value, np.cumsum(sizes) - sizes) for value in values)
            yield from batch[now > _BATCH_GAIN * before].tolist()

    def _usefulness(self, state: State, columns: Ints) -> Floats:
        """Return roughly the value that depends on each chosen column, for its price."""
        problem = self._problem
        rows, sizes = gather(problem.cover.by_column, columns)
        place = np.repeat(np.arange(len(columns)), sizes)
        depends = (state.deficit[rows] == 0) | (state.assignment[rows] == columns[place])
        value = np.bincount(place, problem.value[rows] * depends, len(columns))
        return value / self._price[columns]

    def _least_useful(self, state: State) -> Ints:
        columns = np.flatnonzero(state.used & ~self._problem.fixed)
        return columns[np.argsort(self._usefulness(state, columns), kind="stable")]

    def _around(self, state: State, centre: int, count: int) -> Ints:
        """Return the ``count`` chosen columns that are nearest to the column ``centre``."""
        chosen, xy = state.chosen, self._problem.cover.column_xy
        squared_distance = np.square(xy[chosen] - xy[centre]).sum(axis=1)
        return chosen[np.argsort(squared_distance, kind="stable")[:count]]
