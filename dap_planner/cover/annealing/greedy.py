"""Adding and removing the columns of a selection one at a time.

A column gains less the more others there are, so an old gain is a bound on the new one, and only
the column at the head of a queue is ever worked out again (Minoux, 1978).
"""

from __future__ import annotations

import heapq
import math
from collections.abc import Iterator

import numpy as np

from ...runtime.progress import Progress
from ..siting import NO_COLUMN
from .selection import Selection

#: A gain beyond the goal counts for this share, which only breaks ties.
_SURPLUS_SHARE = 1e-3


def add_greedily(
    selection: Selection,
    most_missed: float,
    progress: Progress,
    least_gain: float = 0.0,
    budget: float = math.inf,
    barred: int = NO_COLUMN,
) -> None:
    """Add the columns that gain most for their cost, until at most ``most_missed`` is missed.

    Only columns that gain more than ``least_gain`` are added, and only within the budget.
    """
    price, cost, gains = selection.price, selection.problem.cover.cost, selection.most_gains()
    is_waiting = (gains > least_gain) & (np.arange(len(gains)) != barred)
    queue: list[tuple[float, int]] = []
    while (excess := selection.missed - most_missed) > 0:
        unspent = budget - selection.cost
        ready = np.flatnonzero(is_waiting & selection.is_ready() & (cost <= unspent))
        is_waiting[ready] = False
        for entry in zip((-gains[ready] / price[ready]).tolist(), ready.tolist()):
            heapq.heappush(queue, entry)
        added: list[int] = []
        while queue and not added:
            progress.check()
            _, column = heapq.heappop(queue)
            if cost[column] > unspent or not selection.is_free(column):
                continue
            if (gain := selection.gains(np.array([column])).item()) <= least_gain:
                continue
            rate = min(gain, excess + _SURPLUS_SHARE * gain) / price[column]
            if queue and rate < -queue[0][0]:
                heapq.heappush(queue, (-rate, column))
            else:
                added = [column]
        if not added and math.isinf(budget):
            added = selection.route_to_more(least_gain)
        if not added:
            return
        for column in added:
            selection.add(column)


def least_useful(selection: Selection) -> Iterator[tuple[int, float]]:
    """Yield the chosen columns with their losses, from the least loss for the cost upwards.

    The caller may remove each before it takes the next.
    """
    price = selection.price
    rates = selection.own_losses() / price[selection.columns]
    queue = sorted(zip(rates.tolist(), selection.columns))
    while queue:
        _, column = heapq.heappop(queue)
        loss = selection.loss(column)
        if queue and loss / price[column] > queue[0][0] + abs(queue[0][0]) * _SURPLUS_SHARE:
            heapq.heappush(queue, (loss / price[column], column))
        else:
            yield column, loss


def prune(selection: Selection, most_missed: float, progress: Progress) -> None:
    """Remove the least useful columns, as long as at most ``most_missed`` is missed."""
    for column, _ in least_useful(selection):
        progress.check()
        selection.remove(column)
        if selection.missed > most_missed:
            selection.add(column)
