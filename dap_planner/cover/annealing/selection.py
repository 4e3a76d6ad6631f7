"""The chosen columns that a search is changing, and the value that they miss."""

from __future__ import annotations

import copy
import math
from functools import lru_cache

import numpy as np

from ...arrays import Floats, Ints, Mask
from ..siting import SitingProblem

#: The chance of a certain link, so that the logarithm of a miss is finite and can be taken back.
SUREST = 1 - 1e-6
#: A row that has a share of its demand counts as that share to this power, which finishes rows.
_PARTIAL_EXPONENT = 3
#: A column may move to so many of its nearest. Their links are kept together, up to so many.
NEIGHBOURS, _KEPT_LINKS = 40, 12_000_000


class _ExpectedMisses:
    """The value that is missed on average, where each link has a chance."""

    def __init__(self, problem: SitingProblem) -> None:
        self._value, self._log_miss = problem.value, np.zeros(len(problem.value))
        #: For each row, what one more sure link would gain.
        self.at_stake = problem.value.astype(np.float32)

    @property
    def missed(self) -> float:
        return float(self.at_stake.sum(dtype=float))

    def count(self, rows: Ints, chance: Floats, sign: int) -> None:
        log_miss = self._log_miss.take(rows) + sign * np.log1p(-np.minimum(chance, SUREST))
        self._log_miss[rows] = log_miss
        self.at_stake[rows] = self._value.take(rows) * np.exp(log_miss.astype(np.float32))

    def loss(self, rows: Ints, chance: Floats) -> float:
        chance = np.minimum(chance, SUREST)
        return float((chance / (1 - chance)) @ self.at_stake.take(rows))


class _UnmetDemands:
    """The value of the rows that lack their demand, where every link is sure."""

    def __init__(self, problem: SitingProblem) -> None:
        self._value, demand = problem.value, problem.cover.demand
        self._deficit = demand.astype(np.intp)
        #: Demands × deficits: the share of a row's value that one more link gains.
        wanted, lacking = np.ogrid[: demand.max(initial=0) + 1, : demand.max(initial=0) + 2]
        share = np.clip((wanted - lacking) / np.maximum(wanted, 1), 0, 1) ** _PARTIAL_EXPONENT
        self._step = -np.diff(share, prepend=share[:, :1])
        self._first_step = self._step.shape[1] * self._deficit
        self.at_stake = self._gains(np.arange(len(demand)), self._deficit).astype(np.float32)

    @property
    def missed(self) -> float:
        return float(self._value.sum(where=self._deficit > 0))

    def count(self, rows: Ints, _: Floats, sign: int) -> None:
        rows = rows.astype(np.intp)  # Or each use would convert them.
        self._deficit[rows] = deficit = self._deficit.take(rows) - sign
        self.at_stake[rows] = self._gains(rows, deficit)

    def loss(self, rows: Ints, _: Floats) -> float:
        return float(self._gains(rows, self._deficit.take(rows) + 1).sum())

    def _gains(self, rows: Ints, deficit: Ints) -> Floats:
        steps = self._first_step.take(rows) + np.maximum(deficit, 0)
        return self._value.take(rows) * self._step.take(steps)


class Selection:
    """Some chosen DAPs, beside others that stand for good, and the value that they all miss."""

    def __init__(self, problem: SitingProblem, standing: Ints, closed: Mask) -> None:
        """Choose nothing yet. The ``closed`` columns can never be chosen."""
        self.problem, self.price = problem, problem.cover.positive_cost
        self._standing, self._closed = standing, closed
        self._matrix, self._starts = problem.link_chance, problem.link_chance.indptr.tolist()
        matrix = self._matrix
        links_of_set = lru_cache(_KEPT_LINKS * matrix.shape[0] // (NEIGHBOURS * matrix.nnz + 1))
        self._links_of_set = links_of_set(lambda key: matrix[np.frombuffer(key, np.intp)])
        self._reset()

    def with_columns(self, columns: Ints) -> Selection:
        """Return a new selection of other columns, beside the same standing ones."""
        other = copy.copy(self)
        other._reset()
        for column in columns.tolist():
            other.add(column)
        return other

    def _reset(self) -> None:
        problem = self.problem
        self.columns: list[int] = []
        self._tally = (_UnmetDemands if problem.chance is None else _ExpectedMisses)(problem)
        self._is_taken = np.zeros(problem.site.max(initial=0) + 1, bool)
        for column in self._standing.tolist():
            self._enter(column, is_standing=True)

    @property
    def chosen(self) -> Ints:
        """The chosen columns as an array, without the standing ones."""
        return np.array(self.columns, np.intp)

    @property
    def cost(self) -> float:
        """The total cost of the chosen columns."""
        return math.fsum(self.problem.cover.cost[self.columns])

    @property
    def missed(self) -> float:
        """The value that is missed, over all rows."""
        return self._tally.missed

    @property
    def has_orphans(self) -> bool:
        """Whether `missed` counts on repeaters that have no route to a DAP."""
        return False

    def set_orphan_penalty(self, penalty: float | None) -> None:
        """Let a repeater with no route serve its rows at a penalty, or with None, serve none."""

    def is_free(self, columns: Ints | int | slice = slice(None)) -> Mask:
        """Return whether each column could be added: it is not closed, and its site not taken."""
        return ~(self._closed[columns] | self._is_taken[self.problem.site[columns]])

    def is_ready(self) -> Mask:
        """Return whether each column is free, and would serve its rows at once."""
        return self.is_free()

    def most_gains(self) -> Floats:
        """Return, for every column, no less than what its own links would gain."""
        return self._matrix @ self._tally.at_stake

    def gains(self, columns: Ints) -> Floats:
        """Return what adding each of some columns would take off the missed value."""
        return np.array([self._gain(*self._links(column)) for column in columns.tolist()])

    def neighbours_gains(self, neighbours: Ints, is_asked: Mask) -> Floats:
        """Return the `gains` of some of a set of columns that is asked about again and again."""
        return (self._links_of_set(neighbours.tobytes()) @ self._tally.at_stake)[is_asked]

    def own_losses(self) -> Floats:
        """Return, for each chosen column, no more than its `loss`."""
        return np.array([self._tally.loss(*self._links(column)) for column in self.columns])

    def loss(self, column: int) -> float:
        """Return what removing a chosen column would add to the missed value."""
        return self._tally.loss(*self._links(column))

    def route_to_more(self, least_gain: float) -> list[int]:
        """Return columns that gain something together, although none that `is_ready` does."""
        return []

    def add(self, column: int) -> None:
        """Choose a column, which the caller has found to be free."""
        self.columns.append(column)
        self._is_taken[self.problem.site[column]] = True
        self._enter(column, is_standing=False)

    def remove(self, column: int) -> None:
        """Drop a chosen column, and free its site."""
        self.columns.remove(column)
        self._is_taken[self.problem.site[column]] = False
        self._leave(column)

    def _enter(self, column: int, is_standing: bool) -> None:
        self._tally.count(*self._links(column), 1)

    def _leave(self, column: int) -> None:
        self._tally.count(*self._links(column), -1)

    def _links(self, column: int) -> tuple[Ints, Floats]:
        """Return the rows that a column may reach, and the chance of each."""
        entries = slice(self._starts[column], self._starts[column + 1])
        return self._matrix.indices[entries], self._matrix.data[entries]

    def _gain(self, rows: Ints, chance: Floats) -> float:
        return float(chance.dot(self._tally.at_stake.take(rows)))


def missed_by(problem: SitingProblem, columns: Ints) -> float:
    """Return the value that very many columns would miss by chance, if all had routes."""
    chance = problem.link_chance[columns]
    log_miss = np.log1p(-np.minimum(chance.data, SUREST))
    return float(problem.value @ np.exp(np.bincount(chance.indices, log_miss, len(problem.value))))
