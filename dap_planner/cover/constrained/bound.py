"""Bounds for the constrained problem, by Lagrangian relaxation.

Put a price on each row's demand and another on its having an owner. Each site then takes the column
that earns most beyond its cost, filling its capacity with the best-paying rows. For any prices,

    the cost of serving a worth W  ≥  the least that rows of worth W pay − what all sites earn.

Read one way, that bounds the cost of a quota; read the other, the worth that a budget can serve.
Barahona and Anbil's volume algorithm moves the prices.
"""

from __future__ import annotations

import math

import numpy as np

from ...arrays import Floats, Ints, gather, reduce_rows, row_numbers, row_sizes
from ...runtime.progress import Clock, Progress
from .problem import Constrained


def bound(
    problem: Constrained, worth: float, cost: float, steps: int, clock: Clock, progress: Progress
) -> tuple[float, float]:
    """The least cost of serving ``worth``, and the most worth within the budget.

    ``cost`` is what a known plan pays for that worth; it sets the length of the steps.
    """
    market = _Market(problem)
    prices = centre = market.first_prices()
    scale = np.maximum(prices.sum(axis=0), 0.3 * prices.sum(axis=0).mean()) * market.priced
    least_cost, most_worth, best = 0.0, math.inf, -math.inf
    direction, pace, misses = np.zeros_like(prices), 0.1, 0
    for step in range(steps):
        progress.check()
        earned, supply = market.supply(prices)
        pays = prices[0] * problem.cover.demand + prices[1]
        order = np.argsort(pays / np.maximum(problem.worth, 1e-300), kind="stable")
        worths, paid = np.cumsum([np.append(0, a[order]) for a in (problem.worth, pays)], axis=1)
        least_cost = max(least_cost, value := float(np.interp(worth, worths, paid)) - earned)
        most_worth = min(most_worth, float(np.interp(problem.budget + earned, paid, worths)))
        served = np.empty(len(order))
        served[order] = np.clip((worth - worths[:-1]) / np.maximum(np.diff(worths), 1e-300), 0, 1)
        excess = np.array([served * problem.cover.demand, served]) - supply
        if value > best:
            pace = min(pace * 1.1, 2) if (excess * direction * scale).sum() > 0 else pace
            best, centre, misses = value, prices, 0
        elif (misses := misses + 1) % 15 == 0:
            pace *= 0.66
        direction += (excess - direction) * max(1 / (step + 1), 0.05)
        downhill = np.where((centre > 0) | (direction > 0), direction, 0)
        length = (scale * downhill**2).sum()
        if (
            not length
            or pace < 1e-3
            or (best >= cost and math.isinf(problem.budget))
            or clock.expired()
        ):
            break
        aim = max(cost - best, 0.02 * cost)
        prices = np.maximum(centre + pace * aim / length * scale * downhill, 0)
    return least_cost, most_worth


class _Market:
    """Prices and supplies are 2 × rows: for the demand, and for an owner."""

    def __init__(self, problem: Constrained) -> None:
        self._problem, cover = problem, problem.cover
        self._covers = cover.by_column.astype(float)
        owners = np.full(cover.row_count, problem.has_owners)
        #: With an owner, a demand of 1 is met anyway.
        self.priced = np.array([~owners | (cover.demand > 1), owners])

    def first_prices(self) -> Floats:
        """Each row pays its share of the column that is cheapest for what it can carry."""
        problem, cover = self._problem, self._problem.cover
        share = problem.weight if problem.has_owners else problem.worth
        carried = np.minimum(
            self._covers @ share, problem.capacity if problem.has_owners else np.inf
        )
        rate = np.where(problem.fixed, np.inf, cover.cost / np.maximum(carried, 1e-12))
        prices = np.zeros((2, cover.row_count))
        lowest = np.nan_to_num(reduce_rows(np.minimum, cover.by_row, rate), posinf=0)
        prices[int(problem.has_owners)] = share * lowest
        return prices

    def supply(self, prices: Floats) -> tuple[float, Floats]:
        """What the sites earn, and how often they cover and own each row."""
        problem, cover = self._problem, self._problem.cover
        profit = self._covers @ prices.sum(axis=0) - cover.cost
        full = np.flatnonzero(problem.binds & (profit > 0))
        source, rows, refused = self._overflow(full, prices[1])
        profit[full] -= np.bincount(source, refused * prices[1][rows], len(full))
        gainful = np.flatnonzero((profit > 0) | problem.fixed)
        gainful = gainful[np.argsort(-profit[gainful], kind="stable")]
        chosen = gainful[np.unique(problem.site[gainful], return_index=True)[1]]
        covered = np.bincount(gather(cover.by_column, chosen)[0], minlength=cover.row_count)
        unowned = np.bincount(rows, refused * np.isin(full, chosen)[source], cover.row_count)
        return float(profit[chosen].sum()), np.array([covered, covered - unowned])

    def _overflow(self, columns: Ints, prices: Floats) -> tuple[Ints, Ints, Floats]:
        """For each 1 of the columns: its place among them, its row, and what cannot fit."""
        problem = self._problem
        if not len(columns):
            return columns, columns, np.zeros(0)
        weight = np.maximum(problem.weight, 1e-12)
        order = np.argsort(-prices / weight, kind="stable")
        # Transposing sorts, so that each column's rows come best-paying first.
        block = problem.cover.by_column[columns].T.tocsr()[order].T.tocsr()
        source, rows = row_numbers(block), order.take(block.indices)
        load = np.cumsum(problem.weight.take(rows))
        before = np.append(0, load)[block.indptr[:-1]] + problem.capacity[columns]
        load -= before.repeat(row_sizes(block))
        return source, rows, np.clip(load / weight.take(rows), 0, 1)
