"""The rows that the failure of each column would leave unserved.

For each column in turn: the assignment problem of `assignment` without that column, over the rows
that were assigned, each of value 1. Rows of other columns may move over to free capacity.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...arrays import Ints, gather, groups, row_sizes
from ...runtime.progress import Progress
from ..siting import NO_COLUMN, SitingProblem
from .assignment import augment
from .state import State

#: Spare capacity is sought among at most this many neighbours, so the work grows as the town does.
_MOST_NEIGHBOURS = 100


def rows_lost(problem: SitingProblem, assignment: Ints, progress: Progress) -> Ints:
    """Count, for each column, the assigned rows that could go nowhere else if it failed.

    All the problem's columns are taken to be chosen.
    """
    cover, assigned = problem.cover, np.flatnonzero(assignment != NO_COLUMN)
    rows_of = [assigned[members] for members in groups(assignment[assigned], cover.column_count)]
    spare = State(problem, np.arange(cover.column_count), assignment).spare
    has_backup = row_sizes(cover.by_row) > 1
    neighbours = [np.unique(gather(cover.by_row, rows)[0]) for rows in rows_of]
    lost = np.array([len(rows) for rows in rows_of], np.intp)
    lightest = problem.load[assigned].min(initial=np.inf)
    for column, rows in enumerate(rows_of):
        progress.check()
        if not has_backup[rows].any():
            continue
        near = _around(column, neighbours)
        if spare[near].max() >= lightest:
            others = np.concatenate([rows_of[neighbour] for neighbour in near])
            local = np.concatenate([rows[has_backup[rows]], others])
            kept = _most_assigned(problem, assignment, local, near, progress)
            lost[column] -= kept - len(others)
    return lost


def _around(column: int, neighbours: list[Ints]) -> Ints:
    """Return the other columns that could take a column's rows, or take theirs, and so on."""
    reached, ring = np.array([column]), np.array([column])
    while len(ring) and len(reached) <= _MOST_NEIGHBOURS:
        ring = np.setdiff1d(np.concatenate([neighbours[member] for member in ring]), reached)
        reached = np.concatenate([reached, ring])
    return reached[1 : max(_MOST_NEIGHBOURS + 1, len(neighbours[column]))]


def _most_assigned(
    problem: SitingProblem, assignment: Ints, rows: Ints, columns: Ints, progress: Progress
) -> int:
    """Return how many of the rows the given columns can carry, starting from the assignment."""
    part = problem.cover.part_with(rows, np.sort(columns))
    local = replace(problem.within(part), value=np.ones(len(rows)))
    if not local.is_capacitated:
        return len(rows)
    before = assignment[rows]
    start = np.where(np.isin(before, columns), np.searchsorted(part.columns, before), NO_COLUMN)
    state = State(local, np.arange(len(part.columns)), start)
    augment(state, state.chosen, progress)
    return int(state.assigned.sum())
