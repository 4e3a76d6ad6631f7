"""Bounds for the constrained problem, by Lagrangian relaxation.

Put a multiplier on each row's demand and another on its assignment. The problem then falls apart:
each site takes the column of most profit beyond its cost, filling its capacity with the rows of the
highest multipliers. For any multipliers,

    the cost to serve a value V  ≥  the least that rows of value V are charged − all sites' profit.

Read one way, that bounds the cost of a target; read the other, the value that a budget can serve.
The volume algorithm (Barahona and Anbil, 2000) moves the multipliers.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Ints, gather, reduce_rows, row_numbers, row_sizes
from ..search import Context
from ..siting import SitingProblem

#: The most steps, and the 1s that they may read for each second of the time limit. Capacities make
#: a step eight times as slow.
_MOST_STEPS, _WORK, _CAPACITATED_WORK = 600, 32e6, 4e6
#: The step size, as a share of the step that would close the gap: first, least and most. These and
#: the next two are the volume algorithm's usual settings.
_FIRST_STEP, _SHORTEST_STEP, _LONGEST_STEP = 0.1, 1e-3, 2
#: The step grows after a gain in the same direction, and shrinks after so many with no gain.
_GROWTH, _SHRINKAGE, _PATIENCE = 1.1, 0.66, 15
#: The direction is a running mean of subgradients, in which the newest has at least this share.
_NEWEST_SHARE = 0.05
#: Steps aim at least this share of the cost above the bound, or they would vanish near a proof.
_LEAST_AIM = 0.02
#: A multiplier moves in proportion to its first value, but by no less than this share of the mean.
_LEAST_SCALE = 0.3
#: A stand-in for 0 as a divisor.
_TINY = 1e-12


class Bounds(NamedTuple):
    """What a relaxation proves: the least cost of a value, and the most value of the budget."""

    #: No solution that serves the given value costs less than this.
    least_cost: float
    #: No solution within the budget serves more value than this.
    most_value: float


def lagrangian_bounds(
    problem: SitingProblem, value: float, known_cost: float, context: Context
) -> Bounds:
    """Return the best bounds that the volume algorithm finds in the steps that it can afford.

    ``known_cost`` is what a plan pays to serve ``value``; it sets the length of the steps.
    """
    work = _CAPACITATED_WORK if problem.is_capacitated else _WORK
    affordable_steps = work * context.search.time_limit_s / problem.cover.size
    relaxation = _Relaxation(problem)
    multipliers = centre = relaxation.first_multipliers()
    first = multipliers.sum(axis=0)
    scale = np.maximum(first, _LEAST_SCALE * first.mean()) * relaxation.relaxed
    least_cost, most_value = -math.inf, math.inf
    direction, step_size, misses = np.zeros_like(multipliers), _FIRST_STEP, 0
    for step in range(int(np.clip(affordable_steps, 1, _MOST_STEPS))):
        context.progress.check()
        bounds, subgradient = relaxation.solve(multipliers, value)
        most_value = min(most_value, bounds.most_value)
        if bounds.least_cost > least_cost:
            if (subgradient * direction * scale).sum() > 0:
                step_size = min(step_size * _GROWTH, _LONGEST_STEP)
            least_cost, centre, misses = bounds.least_cost, multipliers, 0
        elif (misses := misses + 1) % _PATIENCE == 0:
            step_size *= _SHRINKAGE
        direction += (subgradient - direction) * max(1 / (step + 1), _NEWEST_SHARE)
        ascent = np.where((centre > 0) | (direction > 0), direction, 0)
        length = (scale * ascent**2).sum()
        is_proven = least_cost >= known_cost and math.isinf(problem.budget)
        if not length or step_size < _SHORTEST_STEP or is_proven or context.clock.expired():
            break
        aim = max(known_cost - least_cost, _LEAST_AIM * known_cost)
        multipliers = np.maximum(centre + step_size * aim / length * scale * ascent, 0)
    return Bounds(max(least_cost, 0.0), most_value)


def first_bounds(problem: SitingProblem, value: float) -> Bounds:
    """Return the bounds of the first multipliers, which are weak but almost free.

    At those multipliers only the fixed columns make a profit.
    """
    relaxation = _Relaxation(problem)
    multipliers = relaxation.first_multipliers()
    fixed_rows = gather(problem.cover.by_column, np.flatnonzero(problem.fixed))[0]
    profit = float(multipliers.sum(axis=0)[fixed_rows].sum())
    return relaxation.bounds(multipliers, profit, value)[0]


class _Relaxation:
    """The problem with its demands and assignments priced by multipliers.

    Multipliers and subgradients are 2 × rows: for the demand, and for the assignment.
    """

    def __init__(self, problem: SitingProblem) -> None:
        self._problem, cover = problem, problem.cover
        self._covers = cover.by_column.astype(float)
        assigned = np.full(cover.row_count, problem.is_capacitated)
        #: The constraints that need a multiplier. An assigned row has a demand of 1 anyway.
        self.relaxed = np.array([~assigned | (cover.demand > 1), assigned])

    def first_multipliers(self) -> Floats:
        """Charge each row its share of the column that is cheapest for what it can carry."""
        problem, cover = self._problem, self._problem.cover
        share = problem.load if problem.is_capacitated else problem.value
        most = problem.capacity if problem.is_capacitated else np.inf
        carried = np.maximum(np.minimum(self._covers @ share, most), _TINY)
        rate = np.where(problem.fixed, np.inf, cover.cost / carried)
        lowest = np.nan_to_num(reduce_rows(np.minimum, cover.by_row, rate), posinf=0)
        multipliers = np.zeros((2, cover.row_count))
        multipliers[int(problem.is_capacitated)] = share * lowest
        return multipliers

    def solve(self, multipliers: Floats, value: float) -> tuple[Bounds, Floats]:
        """Return the bounds that the multipliers prove, and a subgradient of the bound on cost."""
        profit, supply = self._choose_columns(multipliers)
        bounds, served = self.bounds(multipliers, profit, value)
        return bounds, np.array([served * self._problem.cover.demand, served]) - supply

    def bounds(self, multipliers: Floats, profit: float, value: float) -> tuple[Bounds, Floats]:
        """Return the bounds, and how much of each row is served, given the sites' profit.

        An overestimate of the profit still gives true bounds.
        """
        problem, demand = self._problem, self._problem.cover.demand
        # Rows are served, the last one in part, in the order of their charge for their value.
        charge = multipliers[0] * demand + multipliers[1]
        order = np.argsort(charge / problem.value, kind="stable")
        values = np.append(0, np.cumsum(problem.value[order]))
        charges = np.append(0, np.cumsum(charge[order]))
        served = np.empty(len(order))
        served[order] = np.clip((value - values[:-1]) / problem.value[order], 0, 1)
        least_cost = float(np.interp(value, values, charges)) - profit
        most_value = float(np.interp(problem.budget + profit, charges, values))
        return Bounds(least_cost, most_value), served

    def _choose_columns(self, multipliers: Floats) -> tuple[float, Floats]:
        """Return the sites' profit, and how often their columns cover and carry each row."""
        problem, cover = self._problem, self._problem.cover
        profit = self._covers @ multipliers.sum(axis=0) - cover.cost
        full = np.flatnonzero(problem.binds & (profit > 0))
        place, rows, refused = self._overflow(full, multipliers[1])
        profit[full] -= np.bincount(place, refused * multipliers[1][rows], len(full))
        gainful = np.flatnonzero((profit > 0) | problem.fixed)
        gainful = gainful[np.argsort(-profit[gainful], kind="stable")]
        chosen = gainful[np.unique(problem.site[gainful], return_index=True)[1]]
        covered = cover.counts(chosen)
        not_carried = np.bincount(rows, refused * np.isin(full, chosen)[place], cover.row_count)
        return float(profit[chosen].sum()), np.array([covered, covered - not_carried])

    def _overflow(self, columns: Ints, multipliers: Floats) -> tuple[Ints, Ints, Floats]:
        """Return, for each 1 of the columns, its place among them, its row and the share left out.

        Each column is a fractional knapsack.
        """
        problem = self._problem
        if not len(columns):
            return columns, columns, np.zeros(0)
        load = np.maximum(problem.load, _TINY)
        order = np.argsort(-multipliers / load, kind="stable")
        # Transposing sorts, so that each column's rows come in that order.
        block = problem.cover.by_column[columns].T.tocsr()[order].T.tocsr()
        place, rows = row_numbers(block), order.take(block.indices)
        excess = np.cumsum(problem.load.take(rows))
        full_at = np.append(0, excess)[block.indptr[:-1]] + problem.capacity[columns]
        excess -= full_at.repeat(row_sizes(block))
        return place, rows, np.clip(excess / load.take(rows), 0, 1)
