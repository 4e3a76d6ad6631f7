"""The settings of an optimisation."""

from __future__ import annotations

from dataclasses import dataclass

from ..checks import check_number
from ..choices import Choice
from ..runtime.language import tr
from .solvers.checked import CheckedSolver, Solver


class Method(Choice):
    MOSKOU = 0
    PUBLISHED = 1
    GRID = 2
    GREEDY = 3
    EXACT = 4


@dataclass(frozen=True)
class Search:
    method: Method = Method.MOSKOU
    solver: Solver = Solver.AUTOMATIC
    time_limit_s: float = 60.0
    memory_limit_mb: float = 6000.0
    seed: int = 0

    def __post_init__(self) -> None:
        check_number(tr("The time limit"), self.time_limit_s, above=0)
        check_number(tr("The memory limit"), self.memory_limit_mb, above=0)
        check_number(tr("The seed"), self.seed, least=0, most=2**31 - 1, whole=True)

    def checked_solver(self) -> CheckedSolver:
        """Fails at once if the chosen solver is missing. The thesis's methods prefer its solver."""
        return CheckedSolver(self.solver, self.method in (Method.PUBLISHED, Method.GRID))
