"""Row-weighting local search (after Gao, Yao, Weise and Li, EJOR 246, 2015).

    minimise  Σ weight[i] over the open rows    such that    Σ cost[j] x[j] < the best cover's cost

Each step drops the columns whose rows weigh least, until the set is cheaper than the best cover. It
makes the rows that are then open heavier, and adds the best column for one of them. Rows that are
hard to cover so come to be served first. The row that a chosen repeater needs counts like any
other: it grows heavier until the repeater gets a parent, or is worth dropping.

A step is some thirty NumPy calls on small arrays, so their number is what counts. The chosen
columns sit in slots, their rows padded with a dummy, and scores are recomputed, not kept current.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints, Matrix, row_sizes
from ..runtime.progress import Progress
from .problem import ROUNDING, Problem

#: What a column needs if it is a DAP, or has a parent for certain. It is also the dummy row.
NO_ROW = -1
#: A score that rules a move out. Half of it rules one out unless there is no other.
_NEVER = 1e30
#: Ties go to the column that moved longest ago. Age adds under this, and a row weighs 1 or more.
_OLDEST = 0.5
#: The set may grow by this share, and by so many, while it trades dear columns for cheap ones.
_SPARE_SHARE, _SPARE_SLOTS = 0.25, 2
#: With repeaters, where one DAP is worth several, it may grow so many times as much.
_SPARE_FOR_REPEATERS = 3
#: The steps between two looks at the clock, which is slow beside a step.
_STEPS_PER_CHECK = 128
_EMPTY = -1


class Needs(NamedTuple):
    """What choosing a column asks for, where some columns are repeaters."""

    #: The row that must then be covered, or `NO_ROW`. Such rows come last, and have no demand.
    row: Ints
    #: No other column of this site may be chosen.
    site: Ints


@dataclass(frozen=True)
class Attempt:
    """The input of one run of the search, which gives the same outcome anywhere."""

    problem: Problem
    #: The cover that the search starts from.
    start: Ints
    weights: Floats
    steps: int
    seed: int
    #: What each column's weight is divided by, in scores.
    price: Floats
    needs: Needs | None = None


@dataclass(frozen=True)
class Outcome:
    """The best cover of one run of the search, and the rows' weights at its end."""

    #: The last cover met that costs no more than any before it.
    chosen: Ints
    weights: Floats


def search(attempt: Attempt, seconds: float, progress: Progress) -> Outcome:
    """Seek a cheaper cover for the attempt's steps, or until ``seconds`` have passed."""
    clock, state = progress.clock(seconds), _State(attempt)
    best, best_cost = list(state.held), state.total
    margin = ROUNDING * best_cost
    draws = np.random.default_rng(attempt.seed).random((attempt.steps, 2)).tolist()
    for step, (first_draw, second_draw) in enumerate(draws):
        if not step % _STEPS_PER_CHECK:
            progress.check()
            if clock.expired():
                break
        while not len(state.open) or state.total > best_cost - margin or not state.empty:
            if len(state.empty) == len(state.held):
                break
            state.drop_lightest()
            if not len(state.open) and state.total <= best_cost + margin:
                best, best_cost = list(state.held), state.total
        if not len(state.open):
            break
        state.add_for_an_open_row(first_draw, second_draw, _OLDEST * step / attempt.steps)
        if not len(state.open) and state.total <= best_cost + margin:
            best, best_cost = list(state.held), state.total
    chosen = np.array([column for column in best if column != _EMPTY], np.intp)
    return Outcome(chosen, state.weight[:-1])


class _State:
    """The chosen columns in their slots, and the deficits and the weights of the rows."""

    def __init__(self, attempt: Attempt) -> None:
        problem, spare = attempt.problem, _SPARE_SLOTS + int(len(attempt.start) * _SPARE_SHARE)
        slots = len(attempt.start) + spare * (_SPARE_FOR_REPEATERS if attempt.needs else 1)
        demanded = problem.by_column[:, : np.count_nonzero(problem.demand)]
        self._demanded_of, self._columns_of = _pad_rows(demanded), _Rows(problem.by_row)
        self._table, self._cost = problem.by_row.toarray(), problem.cost.tolist()
        self._per_price = attempt.price.max() / attempt.price
        self._deficit = np.append(problem.demand, -np.inf).astype(np.float32)
        self.weight = np.append(attempt.weights, 0).astype(np.float32)
        self._parents = attempt.needs and _Parents(problem, attempt.needs, self._deficit, slots)

        self.held, self.empty = [_EMPTY] * slots, list(range(slots))[::-1]
        self._slot_rows = np.full((slots, self._demanded_of.shape[1]), NO_ROW)
        self._ones = np.ones(self._demanded_of.shape[1], np.float32)
        #: A slot's bias breaks ties by age, and rules out empty ones.
        self._scale, self._bias = np.zeros(slots), np.full(slots, _NEVER)
        #: Likewise a column's handicap; it rules out those that are chosen or were just dropped.
        self._handicap = np.zeros(problem.column_count)
        self._dropped: list[int] = []
        self._newest, self.total = 0, 0.0
        for column in attempt.start.tolist():
            self._add(column, 0)
        self.open = (self._deficit > 0).nonzero()[0]

    def drop_lightest(self) -> None:
        """Drop the column that loses the least weight for its price, but not the newest."""
        loss = (self.weight * (self._deficit >= 0)).take(self._slot_rows).dot(self._ones)
        if self._parents:
            loss += self._parents.losses(self.weight)
        loss = loss * self._scale + self._bias
        loss[self._newest] += _NEVER / 2
        self._drop(int(loss.argmin()))
        self.open = (self._deficit > 0).nonzero()[0]

    def add_for_an_open_row(self, first_draw: float, second_draw: float, age: float) -> None:
        """Make the open rows heavier, and add the best column for the heavier of two of them."""
        open_rows, weight, parents = self.open, self.weight, self._parents
        weight[open_rows] = heavier = weight.take(open_rows) + 1
        first, second = int(first_draw * len(heavier)), int(second_draw * len(heavier))
        rivals = self._columns_of[open_rows[first if heavier[first] >= heavier[second] else second]]
        if not len(rivals):  # A repeater that can have no parent here.
            return
        covers = self._table.take(open_rows, axis=0).take(rivals, axis=1)
        gain = np.einsum("i,ij->j", heavier, covers)  # A matrix product would wake every core.
        if parents:
            gain -= parents.burdens(rivals, weight)
        score = gain * self._per_price.take(rivals) - self._handicap.take(rivals)
        column = int(rivals[score.argmax()])
        for free_again in self._dropped:
            self._handicap[free_again] = age
        self._dropped.clear()
        if parents and (slot := parents.slot_of_rival(column)) != _EMPTY:
            self._drop(slot)
        self._add(column, age)
        self.open = (self._deficit > 0).nonzero()[0]

    def _add(self, column: int, age: float) -> None:
        self._newest = slot = self.empty.pop()
        self.held[slot], self._handicap[column] = column, _NEVER
        self._scale[slot], self._bias[slot] = self._per_price[column], age
        self._slot_rows[slot] = rows = self._demanded_of[column]
        self._deficit[rows] -= 1
        self.total += self._cost[column]
        if self._parents:
            self._parents.count(column, slot, 1)

    def _drop(self, slot: int) -> None:
        column, self.held[slot] = self.held[slot], _EMPTY
        self.empty.append(slot)
        self._dropped.append(column)
        self._bias[slot], self._handicap[column] = _NEVER, _NEVER / 2
        self._deficit[self._slot_rows[slot]] += 1
        self.total -= self._cost[column]
        if self._parents:
            self._parents.count(column, slot, -1)


class _Parents:
    """The rows that repeaters need. A column covers too many of them to have them in its slot.

    So each has a *mark*: the sum, over the slots that cover it, of the slot's number plus the
    number of slots. A mark of 0 is no parent, and one ``bincount`` finds all the only parents.
    """

    def __init__(self, problem: Problem, needs: Needs, deficit: Floats, slots: int) -> None:
        self._need, self._site, self._slots = needs.row, needs.site.tolist(), slots
        self._deficit, first = deficit, np.count_nonzero(problem.demand)
        self._children_of = _Rows(problem.by_column[:, first:], first)
        self._mark = np.append(np.zeros(problem.row_count, np.intp), 2 * slots)
        self._needed = np.full(slots, NO_ROW)
        self._slot_at = [_EMPTY] * (max(self._site) + 1)

    def losses(self, weight: Floats) -> Floats:
        """Return the weight that each slot alone covers, less that of its need if that is open."""
        slots, marks = self._slots, self._mark.take(self._needed)
        weights = weight.take(self._needed)
        return np.bincount(marks, weights, 2 * slots)[slots : 2 * slots] - weights * (marks == 0)

    def burdens(self, columns: Ints, weight: Floats) -> Floats:
        """Return the weight of the row that each column would open."""
        needs = self._need.take(columns)
        return weight.take(needs) * (self._mark.take(needs) == 0)

    def slot_of_rival(self, column: int) -> int:
        return self._slot_at[self._site[column]]

    def count(self, column: int, slot: int, sign: int) -> None:
        """Note a column that comes (1) or goes (-1)."""
        self._slot_at[self._site[column]] = slot if sign > 0 else _EMPTY
        self._mark[self._children_of[column]] += sign * (self._slots + slot)
        self._deficit[self._needed[slot]] = 0
        self._needed[slot] = self._need[column] if sign > 0 else NO_ROW
        self._deficit[self._needed] = self._mark.take(self._needed) == 0
        self._deficit[NO_ROW] = -np.inf


class _Rows(dict[int, Ints]):
    """The entries of a matrix's rows, plus an offset, as the indices that NumPy takes fastest."""

    def __init__(self, matrix: Matrix, offset: int = 0) -> None:
        self._indices, self._indptr, self._offset = matrix.indices, matrix.indptr, offset

    def __missing__(self, number: int) -> Ints:
        entries = self._indices[self._indptr[number] : self._indptr[number + 1]]
        self[number] = found = entries.astype(np.intp) + self._offset
        return found


def _pad_rows(matrix: Matrix) -> Ints:
    """Return the matrix's rows as a table that is filled up with `NO_ROW`."""
    sizes = row_sizes(matrix)
    table = np.full((len(sizes), sizes.max()), NO_ROW)
    table[np.arange(table.shape[1]) < sizes[:, None]] = matrix.indices
    return table
