"""The five methods. `solve` is the way in, and verifies whatever they return."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..errors import SolverError, TooLargeError
from ..runtime.language import tr
from ..runtime.progress import Clock, Progress
from . import split
from .greedy import greedy
from .post import post_optimize, prune
from .problem import Part, Problem, Solution
from .program import Program
from .reduce import reduce
from .relaxation import lower_bound
from .search import Method, Search
from .solvers.checked import CheckedSolver


def solve(problem: Problem, search: Search, clock: Clock, progress: Progress) -> Solution:
    """The cheapest cover that the method finds in the time, with a proven bound."""
    run = _Run(search, search.checked_solver(), clock, progress)
    method = {
        Method.MOSKOU: run.moskou,
        Method.PUBLISHED: run.published,
        Method.GRID: run.grid,
        Method.GREEDY: run.greedy,
        Method.EXACT: run.exact,
    }[search.method]
    if not problem.demand.any():
        return Solution(np.zeros(0, np.intp), 0.0, 0.0, sub_instances=0)
    solution = method(problem)
    if not problem.is_cover(solution.chosen):
        raise SolverError(tr("The plan failed its final check. Please try another method."))
    return solution


@dataclass(frozen=True)
class _Run:
    search: Search
    solver: CheckedSolver
    clock: Clock
    progress: Progress

    def moskou(self, problem: Problem) -> Solution:
        """Reduce, and solve each component exactly. Only one that is too large is split."""
        reduction = reduce(problem, self.clock.share(0.5), self.progress)
        parts = split.components(reduction.rest)
        chosen, bound, count = [np.zeros(0, np.intp)], problem.cost_of(reduction.fixed), 0
        for number, part in enumerate(parts):
            self.progress.step(number / len(parts))
            clock = self.clock.share(1 / min(len(parts) - number, 3))
            pieces = self._kmeans(part.problem, clock) if not self._fits(part.problem) else None
            solution = (
                self._merge(part.problem, pieces, clock)
                if pieces
                else self._exactly(part.problem, clock)
            )
            chosen.append(part.columns[solution.chosen])
            bound += solution.lower_bound
            count += solution.sub_instances
        cover = prune(problem, reduction.restore(np.concatenate(chosen)))
        return Solution.of(problem, cover, bound, max(count, 1))

    def _fits(self, problem: Problem) -> bool:
        return split.solver_memory_mb(problem) < self.search.memory_limit_mb

    def _kmeans(self, problem: Problem, clock: Clock) -> list[Part]:
        return split.kmeans_split(problem, self._fits, self.search.seed, clock, self.progress)

    def published(self, problem: Problem) -> Solution:
        """Algorithm 2: split by the estimate of Algorithm 1, solve, merge and post-optimize."""

        def fits(piece: Problem) -> bool:
            needed_mb = split.thesis_memory_mb(piece.row_count, piece.column_count)
            return needed_mb < self.search.memory_limit_mb

        clock = self.clock.share(0.5)
        pieces = split.kmeans_split(problem, fits, self.search.seed, clock, self.progress)
        return self._merge(problem, pieces, self.clock)

    def grid(self, problem: Problem) -> Solution:
        pieces = split.grid_split(problem, self.search.memory_limit_mb, self.progress)
        return self._merge(problem, pieces, self.clock)

    def greedy(self, problem: Problem) -> Solution:
        """Post-optimized, like every heuristic in the thesis."""
        chosen = post_optimize(problem, greedy(problem, self.progress), self.clock, self.progress)
        self.progress.step(0.5)
        return Solution.of(problem, chosen, lower_bound(problem, self.clock, self.progress))

    def exact(self, problem: Problem) -> Solution:
        """The whole model, as it stands, in the solver."""
        if not self._fits(problem):
            raise TooLargeError(
                tr(
                    "The exact method needs about {needed:,.0f} MB, and the memory limit is "
                    "{limit:,.0f} MB. Use the default method, or raise the memory limit.",
                    needed=split.solver_memory_mb(problem),
                    limit=self.search.memory_limit_mb,
                )
            )
        return self._merge(problem, [problem.part(np.flatnonzero(problem.demand))], self.clock)

    def _merge(self, problem: Problem, pieces: list[Part], clock: Clock) -> Solution:
        """Solve pieces that may share columns, and post-optimize the union of their covers."""
        solving, covers, bound = clock.share(0.85), [], 0.0
        pieces = sorted(pieces, key=lambda piece: piece.problem.size)
        for number, piece in enumerate(pieces):
            self.progress.step(0.85 * number / len(pieces))
            solution = self._exactly(piece.problem, solving.share(1 / (len(pieces) - number)))
            covers.append(piece.columns[solution.chosen])
            bound = max(bound, solution.lower_bound)
        chosen = post_optimize(problem, np.concatenate(covers), clock.share(0.5), self.progress)
        if Solution.of(problem, chosen, bound).gap:
            bound = max(bound, lower_bound(problem, clock, self.progress))
        return Solution.of(problem, chosen, bound, len(pieces))

    def _exactly(self, problem: Problem, clock: Clock) -> Solution:
        known = np.zeros(problem.column_count)
        known[prune(problem, greedy(problem, self.progress))] = 1
        answer = self.solver.solve(Program.covering(problem), known, clock, self.progress)
        return Solution.of(problem, np.flatnonzero(answer.values), max(answer.bound, 0))
