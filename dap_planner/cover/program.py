"""A linear program in the one form that every solver and the bound here take.

minimise  cost · x    such that    matrix · x ≥ lower,    0 ≤ x ≤ 1,    x[integer] ∈ {0, 1}
"""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from ..arrays import Floats, Mask, Matrix
from ..runtime.packages import sparse
from .problem import Problem

#: Solvers' tolerances are absolute, and suit costs whose largest lies in this range.
_SOLVER_RANGE = (1, 1e6)
#: How far a solver's values may break a constraint.
TOLERANCE = 1e-6
#: A solver is told this share of its time, since it needs the rest to stop and to answer.
SOLVING_SHARE = 0.95


@dataclass(frozen=True)
class Program:
    """A 0/1 linear program: the least cost such that ``matrix`` · x ≥ ``lower``."""

    cost: Floats
    matrix: Matrix
    lower: Floats
    integer: Mask
    #: Stops a solver's tree search, and unlike a clock, always at the same place. GLPK has none.
    node_limit: int | None = None

    @classmethod
    def covering(cls, problem: Problem) -> Program:
        """Make the program of a covering problem, sharing the indices of its matrix.

        A row with no demand stays in, since it is no burden to a solver.
        """
        ones = problem.by_row
        matrix = sparse.csr_matrix(
            (np.ones(ones.nnz, np.float32), ones.indices, ones.indptr), ones.shape
        )
        integer = np.ones(problem.column_count, bool)
        return cls(problem.cost, matrix, problem.demand.astype(float), integer)

    def allows(self, values: Floats) -> bool:
        """Return whether values keep the limits and the constraints, within the tolerance."""
        if values.shape != self.cost.shape or not (np.abs(values - 0.5) < 0.5 + TOLERANCE).all():
            return False
        slack = TOLERANCE * np.maximum(1, np.abs(self.lower))
        return bool((self.matrix @ values >= self.lower - slack).all())


@dataclass(frozen=True)
class SolverResult:
    """The values and the bound that a solver found, and why it stopped.

    With no values, the time ran out before it found any.
    """

    values: Floats = field(default_factory=lambda: np.zeros(0))
    bound: float = -np.inf
    optimal: bool = False
    #: Whether the node limit stopped it. If neither, the clock did.
    out_of_nodes: bool = False


def cap_costs(cost: Floats, limit: float) -> Floats:
    """Return costs that rule out the same solutions above ``limit``, without dwarfing the others.

    Users give a pole a huge cost to say "only if there is no other way".

    >>> cap_costs(np.array([2.0, 5.0, 1e13]), 25).tolist()
    [2.0, 5.0, 50.0]
    """
    return np.minimum(cost, 2 * limit or 1.0)


def unit_of(cost: Floats) -> float:
    """Return what to divide costs by, to bring them into a solver's range."""
    largest = float(np.abs(cost).max(initial=0)) or 1.0
    return largest / float(np.clip(largest, *_SOLVER_RANGE))
