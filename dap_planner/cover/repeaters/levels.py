"""A siting problem with repeaters as a covering problem, for rows that need one DAP.

A column is a device at a *level*: a DAP at 0, or a repeater so many hops from a DAP. It covers the
rows within the hops that are left. A repeater's column also *needs* a row of its own, which the
columns of lower levels that have a link to it cover.

    minimise  Σ cost[j] x[j]    such that    Σⱼ a[i, j] x[j] ≥ demand[i]     for each row i,
                                             Σⱼ a[needs[k], j] x[j] ≥ x[k]   for each repeater's k,
                                             at most one x[j] = 1 at each site.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...arrays import Ints, Mask, Matrix, column_counts, keep_entries, pattern, row, row_sizes
from ...runtime.packages import sparse
from ...runtime.progress import Progress
from ..problem import Problem
from ..program import Program
from ..siting import SitingProblem
from ..weighting import NO_ROW


@dataclass(frozen=True)
class Levels:
    """A covering problem in which choosing a column may ask for one more row to be covered."""

    #: The rows that columns need come last, and have no demand.
    cover: Problem
    needs: Ints
    site: Ints
    device: Ints
    level: Ints

    @classmethod
    def of(cls, problem: SitingProblem, rows: Ints, depth: int, progress: Progress) -> Levels:
        """Make the problem of covering some rows with so many levels, beside the fixed DAPs."""
        backbone, by_level = problem.backbone, _devices_by_level(problem, depth)
        repeaters, blocks = by_level[-1], []
        links = backbone.links[:, repeaters]
        for level, to_rows in enumerate(_reach_by_level(problem, rows, depth)):
            progress.check()
            no_links = sparse.csr_matrix((to_rows.shape[0], level * len(repeaters)), dtype=bool)
            onward = [links[by_level[level]]] * (depth - level)
            blocks.append(sparse.hstack([to_rows, no_links, *onward], "csr"))
        matrix, device = sparse.vstack(blocks, "csr"), np.concatenate(by_level)
        needed, xy = device[len(by_level[0]) :], problem.cover.column_xy
        cover = Problem(
            pattern(matrix.indices, matrix.indptr, matrix.shape),
            np.append(np.ones(len(rows), np.intp), np.zeros(len(needed), np.intp)),
            problem.cover.cost[device],
            np.vstack([problem.cover.row_xy[rows], xy[needed]]),
            xy[device],
        )
        needs = np.append(np.full(len(by_level[0]), NO_ROW), len(rows) + np.arange(len(needed)))
        fixed_parents = column_counts(
            backbone.links, np.flatnonzero(problem.fixed & backbone.is_dap)
        )
        needs[fixed_parents[device] > 0] = NO_ROW
        level_of = np.arange(depth + 1).repeat(list(map(len, by_level)))
        return cls(cover, needs, problem.site[device], device, level_of)

    def columns_of(self, problem: SitingProblem, chosen: Mask) -> Ints:
        """Return the columns of those of some devices that have a route, at their lowest levels."""
        backbone, level_of = problem.backbone, np.full(len(chosen), -1)
        devices, level = backbone.tree(np.flatnonzero(chosen & backbone.is_dap), chosen)
        level_of[devices] = level
        return np.flatnonzero(level_of[self.device] == self.level)

    def rows_needed(self, columns: Ints) -> Ints:
        """Return the rows that some columns need."""
        return self.needs[columns][self.needs[columns] != NO_ROW]

    def prune(self, chosen: Ints) -> Ints:
        """Drop the columns of a solution that nothing needs, from the highest level down."""
        cover, wanted = self.cover, self.cover.demand > 0
        wanted[self.rows_needed(chosen)] = True
        counts, kept = cover.counts(chosen), []
        for column in chosen[np.lexsort((-cover.cost[chosen], -self.level[chosen]))].tolist():
            rows = row(cover.by_column, column)
            if (wanted[rows] & (counts[rows] == 1)).any():
                kept.append(column)
                continue
            counts[rows] -= 1
            if self.needs[column] != NO_ROW:
                wanted[self.needs[column]] = False
        return np.sort(np.array(kept, np.intp))

    def program(self, node_limit: int) -> Program:
        """Return the problem as an integer program.

        A repeater at any level up to k has a parent below k, which says more than level k alone.
        """
        cover, count = self.cover, self.cover.column_count
        at_site = pattern(self.site, np.arange(count + 1), (count, self.site.max() + 1))
        needy, other = (at_site @ at_site.T).nonzero()
        asks = (self.needs[needy] != NO_ROW) & (self.needs[other] != NO_ROW)
        asks &= self.level[other] <= self.level[needy]
        entries = np.ones(asks.sum()), (self.needs[needy[asks]], other[asks])
        needs = sparse.csr_matrix(entries, cover.by_row.shape)
        blocks = [cover.by_row.astype(float) - needs, -at_site.T.astype(float)]
        lower = np.append(cover.demand, np.full(at_site.shape[1], -1.0))
        matrix = sparse.vstack(blocks, "csr")
        return Program(cover.cost, matrix, lower, np.ones(count, bool), node_limit)


def cover_of_rows(problem: SitingProblem, rows: Ints, depth: int) -> Problem:
    """Return the problem of covering some rows with the devices at all levels, needs aside."""
    cover, device = problem.cover, np.concatenate(_devices_by_level(problem, depth))
    matrix = sparse.vstack(_reach_by_level(problem, rows, depth), "csr")
    xy = cover.row_xy[rows], cover.column_xy[device]
    return Problem(matrix, np.ones(len(rows), np.intp), cover.cost[device], *xy)


def _devices_by_level(problem: SitingProblem, depth: int) -> list[Ints]:
    """Return the new DAPs that reach anything, and then the repeaters for each level."""
    backbone = problem.backbone
    is_useful = row_sizes(backbone.hops) + row_sizes(backbone.links) > 0
    daps = np.flatnonzero(backbone.is_dap & ~problem.fixed & is_useful)
    return [daps, *[np.flatnonzero(~backbone.is_dap)] * depth]


def _reach_by_level(problem: SitingProblem, rows: Ints, depth: int) -> list[Matrix]:
    """Return, for each level, its devices × some rows: those within the hops that are left."""
    hops, max_hops = problem.backbone.hops[:, rows], problem.backbone.max_hops
    blocks = (hops[devices] for devices in _devices_by_level(problem, depth))
    return [keep_entries(block, block.data <= max_hops - k) for k, block in enumerate(blocks)]
