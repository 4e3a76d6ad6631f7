"""A linear program in the one form that every solver and the bound here take.

minimise  cost · x    such that    matrix · x ≥ lower,    0 ≤ x ≤ 1,    x[integer] ∈ {0, 1}
"""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from ..arrays import Floats, Mask, Matrix
from .problem import Problem


@dataclass(frozen=True)
class Program:
    cost: Floats
    matrix: Matrix
    lower: Floats
    integer: Mask

    @classmethod
    def covering(cls, problem: Problem) -> Program:
        rows = np.flatnonzero(problem.demand)
        return cls(
            problem.cost,
            problem.by_row[rows].astype(float),
            problem.demand[rows].astype(float),
            np.ones(problem.column_count, bool),
        )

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
