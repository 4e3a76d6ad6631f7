"""The constrained problem as an integer program.

    x[j]     column j is chosen     Σ cost x ≤ budget,  and at most one x for each site
    y[i]     row i is served        Σⱼ a[i, j] x[j] ≥ demand[i] y[i],  Σⱼ z[i, j] ≥ y[i]
    z[i, j]  column j owns row i    Σᵢ weight[i] z[i, j] ≤ capacity[j] x[j],  z[i, j] ≤ x[j]

A column whose capacity cannot bind needs no z: its x stands in.
"""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from ...arrays import Floats, Matrix, gather, row
from ...runtime.packages import sparse
from ..program import Program
from .layout import Layout
from .problem import NOBODY, Constrained


class Formulation:
    def __init__(self, problem: Constrained) -> None:
        self._problem, cover = problem, problem.cover
        binding = np.flatnonzero(problem.binds)
        self._z_row, sizes = gather(cover.by_column, binding)
        self._z_column = np.repeat(binding, sizes)
        self._widths = cover.column_count, cover.row_count, len(self._z_row)
        self._base = self._build()

    def most_served(self) -> Program:
        return replace(self._base, cost=self._vector(y=-self._problem.worth))

    def cheapest(self, worth: float) -> Program:
        """Serving at least that worth."""
        base, quota = self._base, self._vector(y=self._problem.worth)
        return Program(
            self._vector(x=self._problem.cover.cost),
            sparse.vstack([base.matrix, sparse.csr_matrix(quota)], "csr"),
            np.append(base.lower, worth * (1 - 1e-10)),
            base.integer,
        )

    def values_of(self, layout: Layout) -> Floats:
        return self._vector(layout.used, layout.served, layout.owner[self._z_row] == self._z_column)

    def layout_of(self, values: Floats) -> Layout:
        problem = self._problem
        x, y, z = np.split(values > 0.5, np.cumsum(self._widths)[:2])
        layout = Layout(problem, np.flatnonzero(x))
        owner = np.full(len(y), NOBODY)
        owner[self._z_row[z]] = self._z_column[z]
        for column in layout.chosen.tolist() if problem.has_owners else []:
            rows = row(problem.cover.by_column, column)
            rows = rows[y[rows] & (layout.short[rows] <= 0)]
            rows = rows[owner[rows] == column] if problem.binds[column] else rows
            if problem.weight[rows].sum() <= layout.room[column]:  # Not merely within a tolerance.
                layout.assign(rows, column)
        return layout

    def _vector(
        self, x: Floats | float = 0, y: Floats | float = 0, z: Floats | float = 0
    ) -> Floats:
        return np.concatenate(
            [np.broadcast_to(v, n) for v, n in zip((x, y, z), self._widths)], dtype=float
        )

    def _build(self) -> Program:
        problem, cover = self._problem, self._problem.cover
        columns, rows, _ = self._widths
        covers = cover.by_row.astype(float)
        sites = _picking(problem.site, problem.site.max() + 1).T.tocsr()
        blocks: list[tuple[float, Matrix, Matrix, Matrix]] = [
            (0, covers, sparse.diags(-cover.demand.astype(float)), None),
            (-1, -sites[sites.getnnz(axis=1) > 1], None, None),
            (1, _picking(np.flatnonzero(problem.fixed), columns), None, None),
        ]
        if math.isfinite(problem.budget):
            blocks.append((-problem.budget, sparse.csr_matrix(-cover.cost), None, None))
        if problem.has_owners:
            binding = np.flatnonzero(problem.binds)
            z_row, z_column = _picking(self._z_row, rows), _picking(self._z_column, columns)
            room = sparse.diags(problem.capacity[binding]) @ _picking(binding, columns)
            load = z_column.T.tocsr()[binding] @ sparse.diags(problem.weight[self._z_row])
            blocks += [
                (0, covers @ sparse.diags(1.0 - problem.binds), -sparse.identity(rows), z_row.T),
                (0, room, None, -load),
                (0, z_column, None, -sparse.identity(len(self._z_row))),
            ]
        lines = [self._line(*parts) for _, *parts in blocks]
        lower = np.repeat([float(b[0]) for b in blocks], [line.shape[0] for line in lines])
        matrix = sparse.vstack(lines, "csr")
        matrix.eliminate_zeros()
        whole_y = problem.has_owners | (cover.demand > 1)  # Otherwise it follows from the x.
        return Program(self._vector(), matrix, lower, self._vector(1, whole_y, 1) > 0)

    def _line(self, *parts: Matrix) -> Matrix:
        height = parts[0].shape[0]
        filled = [
            sparse.csr_matrix((height, n) if p is None else p) for p, n in zip(parts, self._widths)
        ]
        return sparse.hstack(filled, "csr", dtype=float)


def _picking(indices: Floats, width: int) -> Matrix:
    """A row for each index, with a 1 there."""
    count = len(indices)
    return sparse.csr_matrix((np.ones(count), indices, np.arange(count + 1)), (count, width))
