"""The settings of an optimisation, and the means that it has."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Callable, TypeVar

import numpy as np

from ..arrays import Ints
from ..checks import check_number
from ..choices import Choice
from ..runtime.language import tr
from ..runtime.progress import Clock, Progress
from ..runtime.workers import Workers
from .greedy import greedy
from .post import prune
from .problem import Part, Problem, Solution
from .program import Program
from .solvers.checked import CheckedSolver, Solver

P = TypeVar("P")
R = TypeVar("R")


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
    #: The address of a Dask scheduler, a Dask client or an executor; None for this computer.
    scheduler: Any = None

    def __post_init__(self) -> None:
        check_number(tr("The time limit"), self.time_limit_s, above=0)
        check_number(tr("The memory limit"), self.memory_limit_mb, above=0)
        check_number(tr("The seed"), self.seed, least=0, most=2**31 - 1, whole=True)

    def checked_solver(self) -> CheckedSolver:
        """Fails at once if the chosen solver is missing. The thesis's methods prefer its solver."""
        return CheckedSolver(self.solver, self.method in (Method.PUBLISHED, Method.GRID))


@dataclass(frozen=True)
class Effort:
    """What one optimisation may use."""

    search: Search
    solver: CheckedSolver
    workers: Workers
    clock: Clock
    progress: Progress

    @classmethod
    def of(cls, search: Search, workers: Workers, clock: Clock, progress: Progress) -> Effort:
        return cls(search, search.checked_solver(), workers, clock, progress)

    def within(self, fraction: float) -> Effort:
        """The same, for a fraction of the time that is left."""
        return replace(self, clock=self.clock.share(fraction))

    def each(
        self,
        method: Callable[[P, Effort], R],
        problems: Sequence[P],
        sizes: Sequence[float],
        is_valid: Callable[[P, R], bool],
    ) -> list[R]:
        """Apply a method to independent problems, which share the time, wherever workers are."""
        jobs = [(method, problem, self.search, self.solver) for problem in problems]
        results = self.workers.share(
            _apply,
            jobs,
            sizes,
            lambda n, result: is_valid(problems[n], result[0]),
            self.clock,
            self.progress,
        )
        if any(cut_short for _, cut_short in results):
            self.clock.note_cut()
        return [result for result, _ in results]

    def each_cover(
        self, method: Callable[[Problem, Effort], Solution], parts: Sequence[Part]
    ) -> list[Solution]:
        problems = [part.problem for part in parts]
        return self.each(method, problems, [problem.size for problem in problems], Problem.accepts)


def exactly(
    problem: Problem, effort: Effort, start: Ints | None = None, nodes: int | None = None
) -> Solution:
    """The solver's best cover, or else ``start``, or else a greedy one."""
    known = np.zeros(problem.column_count)
    known[prune(problem, greedy(problem, effort.progress)) if start is None else start] = 1
    program = replace(Program.covering(problem), node_limit=nodes)
    answer = effort.solver.solve(program, known, effort.clock, effort.progress)
    return Solution.of(problem, np.flatnonzero(answer.values), max(answer.bound, 0))


def _apply(
    method: Callable[[P, Effort], R],
    problem: P,
    search: Search,
    solver: CheckedSolver,
    seconds: float,
    workers: Workers,
    progress: Progress,
) -> tuple[R, bool]:
    search.checked_solver()  # This machine may lack it.
    clock = Clock(seconds)
    return method(problem, Effort(search, solver, workers, clock, progress)), clock.cut_short
