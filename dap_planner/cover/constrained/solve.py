"""The ways in: cut the constrained problem into independent parts, and join their answers."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...arrays import Ints, batches, fingerprints, groups, reduce_rows, row_sizes
from ...runtime.progress import Clock
from ..problem import Part, check_plan
from ..search import Effort, Method
from ..split import component_labels
from .borders import tidy_borders
from .layout import Layout
from .problem import NOBODY, Constrained, Selection
from .rebuild import Rebuilder
from .stages import solve_in_stages

#: Independent parts are solved together until they hold this many 1s.
_LOT_SIZE = 300


def select(problem: Constrained, effort: Effort) -> Selection:
    """The best choice that the time allows, with its bounds."""
    useful, part = _useful(problem)
    pieces = _pieces(useful, effort.search.method is Method.MOSKOU)
    problems = [useful.within(piece) for piece in pieces]
    sizes = [one.cover.size for one in problems]
    selections = effort.within(0.95).each(solve_in_stages, problems, sizes, _is_valid)
    return _joined(problem, [part.then(piece) for piece in pieces], selections, effort)


def improve(problem: Constrained, current: Ints, effort: Effort) -> Selection:
    """Local changes to a choice, each of which serves more or costs less. It proves nothing."""
    useful, part = _useful(problem)
    if not len(part.rows):
        return _joined(problem, [], [], effort)
    rebuilder = Rebuilder(useful, effort.search.seed, effort.progress)
    start = rebuilder.build(np.flatnonzero(np.isin(part.columns, current)), effort.clock)
    best = rebuilder.improve(start, (0, 0), effort.clock.share(0.9), roam=False)
    return _joined(problem, [part], [rebuilder.thin(best, effort.clock).selection(0, 0)], effort)


def _is_valid(problem: Constrained, selection: Selection) -> bool:
    return Layout(problem, selection.chosen, selection.owner).is_valid()


def _useful(problem: Constrained) -> tuple[Constrained, Part]:
    """Without rows that cannot be served. With no owners, rows that are alike become one."""
    cover = problem.cover
    fits = reduce_rows(np.maximum, cover.by_row, problem.capacity) >= problem.weight
    rows = np.flatnonzero((cover.demand > 0) & fits & (problem.worth > 0))
    if not problem.has_owners:
        keys = fingerprints(cover.by_row)[rows] + cover.demand[rows].astype(np.uint64)
        _, firsts, twin = np.unique(keys, return_index=True, return_inverse=True)
        worth = problem.worth.copy()
        worth[rows[firsts]] = np.bincount(twin, problem.worth[rows])
        problem, rows = replace(problem, worth=worth), np.sort(rows[firsts])
    part = cover.part(rows)
    return problem.within(part), part


def _pieces(problem: Constrained, may_split: bool) -> list[Part]:
    """Independent parts, smallest first. A budget or a quota ties all together."""
    cover = problem.cover
    if not cover.row_count:
        return []
    if not (may_split and problem.serves_all):
        return [cover.part(np.arange(cover.row_count))]
    count, row_labels, column_labels = component_labels(cover, ties=problem.site)
    rows = groups(row_labels, count)
    sizes = np.bincount(column_labels, row_sizes(cover.by_column))
    order = np.argsort(sizes, kind="stable")
    return [
        cover.part(np.concatenate([rows[n] for n in order[lot]]))
        for lot in batches(sizes[order], _LOT_SIZE)
    ]


def _joined(
    problem: Constrained, parts: list[Part], selections: list[Selection], effort: Effort
) -> Selection:
    """The parts' choices as one. Spare room goes to rows that did not count."""
    chosen, owner = [np.zeros(0, np.intp)], np.full(problem.cover.row_count, NOBODY)
    for part, own in zip(parts, selections):
        chosen.append(part.columns[own.chosen])
        if own.owner is not None:
            owner[part.rows] = np.where(own.owner == NOBODY, NOBODY, part.columns[own.owner])
    layout = Layout(problem, np.concatenate(chosen), owner)
    if problem.has_owners:
        layout.house_everyone(effort.progress)
        tidy_borders(layout, Clock(effort.clock.left + 0.5, effort.clock), effort.progress)
    check_plan(layout.is_valid())
    whole = layout.selection(
        sum(s.cost_bound for s in selections), sum(s.more_worth for s in selections)
    )
    return replace(whole, sub_instances=max(len(parts), 1))
