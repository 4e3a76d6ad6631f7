"""Assigning rows to columns that are already chosen: the z of `siting`, with x held still.

    maximise  Σ value[i] z[i, j]  such that  Σⱼ z[i, j] ≤ 1  and  Σᵢ load[i] z[i, j] ≤ capacity[j]

This is the multiple knapsack problem with assignment restrictions. With equal loads it is a maximum
flow, which the augmenting sweeps here find. With unequal loads they are a heuristic.
"""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from ...arrays import Ints, Mask, gather, row
from ...runtime.progress import Progress
from ..siting import NO_COLUMN
from .state import State

#: Each sweep augments along many paths at once, so few are ever needed.
_MOST_SWEEPS = 30
#: A sweep looks outwards until it has found this much spare capacity for each unit of load that
#: waits: some of it will be in pieces too small to use.
_SPARE_SOUGHT = 2
#: When sweeps stall, heavy rows push out light ones: this many rows a time, and this many times.
#: Each push costs a pass over a column, and later ones seldom gain.
_ROWS_PER_EVICTION, _MOST_EVICTIONS = 20, 2


def augment(state: State, columns: Ints, progress: Progress) -> Mask:
    """Assign, among some chosen columns, the rows that have their demand but no column.

    Returns the rows that are in the way: a new column that covers any of them would free capacity.
    """
    blocking = np.zeros(len(state.assignment), bool)
    if not state.problem.is_capacitated or not len(columns):
        return blocking
    entries, sizes = gather(state.problem.cover.by_column, columns)
    best, best_value = (state.assignment, state.spare), -math.inf
    evictions = 0
    for _ in range(_MOST_SWEEPS):
        progress.check()
        waiting = np.zeros(len(state.assignment), bool)
        waiting[entries] = True
        waiting &= ~state.assigned & (state.deficit <= 0)
        if (value := state.value) > best_value:
            best, best_value = (state.assignment.copy(), state.spare.copy()), value
        elif evictions < _MOST_EVICTIONS and _evict_for(state, np.flatnonzero(waiting)):
            evictions += 1
            continue
        else:
            break
        if not waiting.any():
            blocking[:] = False
            break
        blocking = _sweep(state, columns, entries, sizes, waiting)
    if state.value < best_value:
        state.assignment, state.spare = best
    return blocking


def use_spare_capacity(state: State, progress: Progress) -> State:
    """Return the state with its spare capacity given to any rows in reach.

    That includes rows of no value, and rows that are short of their demand.

    No row that has a column is pushed out, since each is made to outweigh all that wait. It goes on
    until nothing is gained, so a second call moves no row.
    """
    problem, chosen = state.problem, state.chosen
    value = 1 + problem.load
    any_column = replace(problem.cover, demand=np.ones(problem.cover.row_count, np.intp))
    while True:
        lenient = replace(problem, cover=any_column, value=value + state.assigned * value.sum())
        filled = State(lenient, chosen, state.assignment)
        augment(filled, chosen, progress)
        if filled.assigned.sum() <= state.assigned.sum():
            return state
        state = State(problem, chosen, filled.assignment)


def fill_up(state: State, columns: Ints) -> None:
    """Reassign served rows to some columns, up to their capacity."""
    for column in columns.tolist():
        rows = row(state.problem.cover.by_column, column)
        state.take(column, rows[state.served[rows] & ~np.isin(state.assignment[rows], columns)])


def _sweep(state: State, columns: Ints, entries: Ints, sizes: Ints, waiting: Mask) -> Mask:
    """Pass spare capacity inwards, ring by ring, to the columns that cover waiting rows.

    Ring 1 covers a waiting row, ring 2 a row that is assigned to ring 1, and so on. This is a
    blocking flow that never splits a row.
    """
    problem = state.problem
    ring_of_row = np.where(waiting, 0, len(columns) + 1)
    place = np.repeat(np.arange(len(columns)), sizes)
    is_carried = state.assignment.take(entries) == columns.take(place)
    rings: list[Ints] = []
    unvisited = np.ones(len(columns), bool)
    spare_sought = _SPARE_SOUGHT * problem.load[waiting].sum()
    while spare_sought >= 0:
        in_ring = np.zeros(len(columns), bool)
        in_ring[place[ring_of_row.take(entries) <= len(rings)]] = True
        in_ring &= unvisited
        if not in_ring.any():
            break
        unvisited &= ~in_ring
        rings.append(columns[in_ring])
        ring_of_row[entries[is_carried & in_ring.take(place)]] = len(rings)
        spare_sought -= state.spare[rings[-1]].sum() if len(rings) > 1 else 0
    for number, ring in reversed(list(enumerate(rings))):
        for column in ring[state.spare[ring] >= problem.load.min()].tolist():
            rows = row(problem.cover.by_column, column)
            taken = state.take(column, rows[ring_of_row.take(rows) == number])
            ring_of_row[taken] = number + 1
    return ring_of_row <= len(rings)


def _evict_for(state: State, waiting: Ints) -> bool:
    """Put heavy rows in place of lighter ones, which more easily fit elsewhere.

    Returns whether any row moved.
    """
    cover, load, moved = state.problem.cover, state.problem.load, False
    heavy = waiting[load[waiting] > load.min()]
    for incomer in heavy[np.argsort(-load[heavy], kind="stable")][:_ROWS_PER_EVICTION].tolist():
        columns = row(cover.by_row, incomer)
        columns = columns[state.used[columns]]
        for column in columns[np.argsort(-state.spare[columns], kind="stable")].tolist():
            rows = row(cover.by_column, column)
            light = rows[(state.assignment[rows] == column) & (load[rows] < load[incomer])]
            light = light[np.argsort(load[light], kind="stable")]
            freed = state.spare[column] + np.cumsum([0, *load[light]])
            if freed[-1] >= load[incomer]:
                state.assign(light[: np.searchsorted(freed, load[incomer])], NO_COLUMN)
                state.assign(np.array([incomer]), column)
                moved = True
                break
    return moved
