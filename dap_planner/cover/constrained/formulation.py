"""The model of `siting`, written out as an integer program for a solver.

A column whose capacity cannot bind needs no z. For the others,  z[i, j] ≤ x[j]  is added, which
tightens the relaxation. With repeaters, w takes the place of x in all that concerns the rows:

    u[k, d, r] ≤ x[r], and ≤ the x[d] or u[k − 1] of r's parents     r is within k links of DAP d
    w[d, i] ≤ x[d], and ≤ the u of the repeaters near enough to i    DAP d reaches row i
    s[i] ≤ Σ w[d, i] / the DAPs that earn a partial credit           row i earns that share of it
"""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from ...arrays import Floats, Ints, Mask, Matrix, keep_entries, row_numbers, row_sizes
from ...runtime.packages import sparse
from ..problem import ROUNDING
from ..program import Program, cap_costs, unit_of
from ..siting import NO_COLUMN, SitingProblem
from .state import State


class Formulation:
    """The integer programs of a siting problem, and the link from solutions to variables."""

    def __init__(self, problem: SitingProblem) -> None:
        self._problem, cover = problem, problem.cover
        daps, repeaters, depth = _devices(problem)
        reach = problem.backbone.reach_of_each(daps, repeaters)
        #: The pairs of a DAP and a row that it could reach, and those that have a z.
        self._dap, self._row = daps[row_numbers(reach)], reach.indices
        self._binding = np.flatnonzero(problem.binds[self._dap])
        self._widths = {"x": cover.column_count, "y": cover.row_count, "z": len(self._binding)}
        self._blocks: list[tuple[float, Matrix]] = []
        if problem.repeaters:
            routes = depth * len(daps) * len(repeaters)
            self._widths.update(u=routes, w=len(self._row), s=cover.row_count)
            self._add_routes(daps, repeaters, depth)
            self._add_service("w", sparse.identity(len(self._row), format="csr"))
        else:
            self._add_service("x", _selector(self._dap, cover.column_count))
        self._add_sites_and_budget()

    @staticmethod
    def size_with_repeaters(problem: SitingProblem) -> int:
        """Return the most u and w variables that a problem would have."""
        daps, repeaters, depth = _devices(problem)
        return len(daps) * (len(repeaters) * depth + problem.cover.row_count)

    def program(
        self, cost: Floats, least: Sequence[tuple[Floats, float]] = (), nodes: int | None = None
    ) -> Program:
        """Return the program of least ``cost``, in which some sums have a ``least`` value."""
        problem = self._problem
        more = [(value * (1 - ROUNDING / 10), sparse.csr_matrix(terms)) for terms, value in least]
        lower, lines = zip(*self._blocks, *more)
        matrix = sparse.vstack(lines, "csr")
        matrix.eliminate_zeros()
        # Any other variable is 0 or 1 of its own accord, once these are.
        is_y_integer = problem.is_capacitated | (problem.need > 1)
        lowers = np.repeat(lower, [line.shape[0] for line in lines])
        return Program(cost, matrix, lowers, self.vector(x=1, y=is_y_integer, z=1) > 0, nodes)

    def vector(self, **values: Floats | float) -> Floats:
        """Lay values for the variables end to end, repeating any that is a single number."""
        blocks = [np.broadcast_to(values.get(name, 0), size) for name, size in self._widths.items()]
        return np.concatenate(blocks, dtype=float)

    def variables_of(self, state: State) -> Floats:
        """Return a state that has no repeaters as values of the variables."""
        z = (state.assignment[self._row] == self._dap)[self._binding]
        return self.vector(x=state.used, y=state.served, z=z)

    def values_of(self, variables: Floats) -> dict[str, Mask]:
        """Return which of a solver's variables of each name are 1."""
        ends = np.cumsum(list(self._widths.values()))
        return dict(zip(self._widths, np.split(variables > 0.5, ends[:-1])))

    def solution_of(self, variables: Floats) -> tuple[Mask, Ints]:
        """Return the columns that a solver chose, and each row's column where capacity decides."""
        problem, values = self._problem, self.values_of(variables)
        carries = values.get("w", values["x"][self._dap]) & values["y"][self._row]
        carries[self._binding] &= values["z"]
        assignment = np.full(problem.cover.row_count, NO_COLUMN)
        if problem.is_capacitated:
            assignment[self._row[carries]] = self._dap[carries]
            load = np.bincount(assignment + 1, problem.load, problem.cover.column_count + 1)[1:]
            # A solver keeps a capacity only within its tolerance.
            is_over = load > problem.capacity * (1 + ROUNDING / 1000)
            assignment[np.append(is_over, False)[assignment]] = NO_COLUMN
        return values["x"], assignment

    def _require(self, lower: float, **terms: Matrix) -> None:
        """Add a block of constraints, whose terms add up to at least ``lower``."""
        height = next(iter(terms.values())).shape[0]
        blocks = [
            sparse.csr_matrix(terms.get(name, (height, n))) for name, n in self._widths.items()
        ]
        self._blocks.append((float(lower), sparse.hstack(blocks, "csr", dtype=float)))

    def _add_sites_and_budget(self) -> None:
        problem, cover = self._problem, self._problem.cover
        sites = _selector(problem.site, problem.site.max() + 1).T.tocsr()
        self._require(-1, x=-sites[sites.getnnz(axis=1) > 1])
        self._require(1, x=_selector(np.flatnonzero(problem.fixed), cover.column_count))
        if math.isfinite(problem.budget):
            cost = cap_costs(cover.cost, problem.budget)
            self._require(-problem.budget / unit_of(cost), x=-cost[None] / unit_of(cost))

    def _add_service(self, name: str, reached: Matrix) -> None:
        """Require that each served row has its DAPs, and capacity.

        ``reached`` is pairs × the variables of that name: the one that says that a pair is linked.
        """
        problem, binding, cover = self._problem, self._binding, self._problem.cover
        of_row, each_row = _selector(self._row, cover.row_count).T, sparse.identity(cover.row_count)
        self._require(0, y=-_diagonal(problem.need), **{name: of_row @ reached})
        if problem.repeaters:
            self._require(0, s=-_diagonal(problem.partial_credit[0]), w=of_row)
        if not problem.is_capacitated:
            return
        if problem.repeaters:
            self._require(0, s=-each_row, y=each_row)
        unlimited = of_row @ _diagonal(~problem.binds[self._dap]) @ reached
        self._require(0, y=-each_row, z=of_row.tocsr()[:, binding], **{name: unlimited})
        self._require(0, z=-sparse.identity(len(binding)), **{name: reached[binding]})
        daps, place = np.unique(self._dap[binding], return_inverse=True)
        load = _selector(place, len(daps)).T @ _diagonal(problem.load[self._row[binding]])
        capacity = _diagonal(problem.capacity[daps]) @ _selector(daps, cover.column_count)
        self._require(0, x=capacity, z=-load)

    def _add_routes(self, daps: Ints, repeaters: Ints, depth: int) -> None:
        """Require a route for each u and each w."""
        backbone, columns, widths = self._problem.backbone, self._widths["x"], self._widths
        each_u, each_w = sparse.identity(widths["u"]), sparse.identity(widths["w"])
        each_dap, links = sparse.identity(len(daps)), backbone.links[:, repeaters]
        self._require(0, x=_selector(np.tile(repeaters, depth * len(daps)), columns), u=-each_u)
        is_direct = np.tile(links[daps].toarray().ravel(), depth)
        its_dap = _selector(np.tile(daps.repeat(len(repeaters)), depth), columns)
        parents = sparse.kron(np.eye(depth, k=-1), sparse.kron(each_dap, links[repeaters].T))
        self._require(0, x=_diagonal(is_direct) @ its_dap, u=parents - each_u)

        hops, its_dap = backbone.hops[repeaters], _selector(self._dap, columns)
        level = np.minimum(backbone.max_hops - hops.data, depth)
        last = [sparse.kron(each_dap, keep_entries(hops, level == k + 1).T) for k in range(depth)]
        pairs = np.searchsorted(daps, self._dap) * widths["y"] + self._row
        is_direct = backbone.hops.toarray()[self._dap, self._row] > 0
        near_enough = sparse.hstack(last, "csr")[pairs]
        self._require(0, x=_diagonal(is_direct) @ its_dap, u=near_enough, w=-each_w)
        self._require(0, x=its_dap, w=-each_w)


def _devices(problem: SitingProblem) -> tuple[Ints, Ints, int]:
    """Return the DAPs that reach anything, the repeaters, and the longest chain of those."""
    backbone = problem.backbone
    is_useful = row_sizes(backbone.hops) + row_sizes(backbone.links) > 0
    repeaters = np.flatnonzero(~backbone.is_dap)
    depth = min(backbone.max_hops - 1, len(repeaters))
    return np.flatnonzero(backbone.is_dap & is_useful), repeaters, depth


def _selector(indices: Ints, width: int) -> Matrix:
    """Return a matrix with a row for each index, which has a 1 at that index."""
    count = len(indices)
    return sparse.csr_matrix((np.ones(count), indices, np.arange(count + 1)), (count, width))


def _diagonal(values: Floats) -> Matrix:
    return sparse.diags(values.astype(float), shape=(len(values), len(values)))
