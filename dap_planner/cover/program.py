"""A linear program in the one form that every solver and the bound here take.

minimise  cost · x    such that    matrix · x ≥ lower,    0 ≤ x ≤ 1,    x[integer] ∈ {0, 1}
"""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from ..arrays import Floats, Mask, Matrix
from ..runtime.packages import sparse
from .problem import Problem


@dataclass(frozen=True)
class Program:
    cost: Floats
    matrix: Matrix
    lower: Floats
    integer: Mask
    #: Stops a solver's tree search, and unlike a clock, always at the same place. GLPK has none.
    node_limit: int | None = None

    @classmethod
    def covering(cls, problem: Problem) -> Program:
        """Shares the problem's indices. A row with no demand is no burden to a solver."""
        ones = problem.by_row
        matrix = sparse.csr_matrix(
            (np.ones(ones.nnz, np.float32), ones.indices, ones.indptr), ones.shape
        )
        integer = np.ones(problem.column_count, bool)
        return cls(problem.cost, matrix, problem.demand.astype(float), integer)

    def allows(self, values: Floats) -> bool:
        if values.shape != self.cost.shape or not ((values > -1e-6) & (values < 1 + 1e-6)).all():
            return False
        slack = 1e-6 * np.maximum(1, np.abs(self.lower))
        return bool((self.matrix @ values >= self.lower - slack).all())


@dataclass(frozen=True)
class Answer:
    """What a solver found. With no values, the time ran out before it found any."""

    values: Floats = field(default_factory=lambda: np.zeros(0))
    bound: float = -np.inf
    optimal: bool = False
    #: Whether the node limit stopped it. If neither, the clock did.
    out_of_nodes: bool = False
