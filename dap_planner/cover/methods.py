"""The five methods. `cover` is the way in, and verifies whatever they return."""

from __future__ import annotations

from dataclasses import replace
from typing import Callable

import numpy as np

from ..errors import TooLargeError
from ..runtime.language import tr
from . import split
from .anytime import optimise
from .greedy import greedy
from .post import post_optimize, prune
from .problem import Part, Problem, Solution, check_plan
from .reduce import reduce
from .relaxation import lower_bound
from .search import Effort, Method, Search, exactly


def cover(problem: Problem, effort: Effort) -> Solution:
    """The cheapest cover that the method finds in the time, with a proven bound."""
    if not problem.demand.any():
        return Solution(np.zeros(0, np.intp), 0.0, 0.0, sub_instances=0)
    solution = _METHODS[effort.search.method](problem, effort)
    check_plan(problem.is_cover(solution.chosen))
    return solution


def check_exact_fits(size: int, search: Search) -> None:
    if split.solver_memory_mb(size) > search.memory_limit_mb:
        raise TooLargeError(
            tr(
                "The exact method needs about {needed:,.0f} MB, and the memory limit is "
                "{limit:,.0f} MB. Use the default method, or raise the memory limit.",
                needed=split.solver_memory_mb(size),
                limit=search.memory_limit_mb,
            )
        )


def _moskou(problem: Problem, effort: Effort) -> Solution:
    """The anytime optimiser. Only what the reductions leave too large for memory is split."""
    reduction = reduce(problem, effort.clock.share(0.4), effort.progress)
    rest, fixed = reduction.rest, problem.cost_of(reduction.fixed)
    if split.search_memory_mb(rest) < effort.search.memory_limit_mb:
        solution = optimise(rest, effort, fixed)
    else:
        solution = _merge(rest, _kmeans(rest, split.search_memory_mb, effort), optimise, effort)
    cover = prune(problem, reduction.restore(solution.chosen))
    return Solution.of(problem, cover, fixed + solution.lower_bound, solution.sub_instances)


def _published(problem: Problem, effort: Effort) -> Solution:
    """Algorithm 2: split by the estimate of Algorithm 1, solve, merge and post-optimize."""
    pieces = _kmeans(problem, lambda p: split.thesis_memory_mb(p.row_count, p.column_count), effort)
    return _merge(problem, pieces, exactly, effort)


def _grid(problem: Problem, effort: Effort) -> Solution:
    pieces = split.grid_split(problem, effort.search.memory_limit_mb, effort.progress)
    return _merge(problem, pieces, exactly, effort)


def _greedy(problem: Problem, effort: Effort) -> Solution:
    """Post-optimized, like every heuristic in the thesis."""
    clock, progress = effort.clock, effort.progress
    chosen = post_optimize(problem, greedy(problem, progress), clock, progress)
    progress.step(0.5)
    return Solution.of(problem, chosen, lower_bound(problem, clock, progress))


def _exact(problem: Problem, effort: Effort) -> Solution:
    """The whole model, as it stands, in the solver."""
    check_exact_fits(problem.size, effort.search)
    return _merge(problem, [problem.part(np.flatnonzero(problem.demand))], exactly, effort)


_METHODS = {
    Method.MOSKOU: _moskou,
    Method.PUBLISHED: _published,
    Method.GRID: _grid,
    Method.GREEDY: _greedy,
    Method.EXACT: _exact,
}


def _kmeans(problem: Problem, memory_mb: Callable[[Problem], float], effort: Effort) -> list[Part]:
    search, clock = effort.search, effort.clock.share(0.5)
    return split.kmeans_split(
        problem,
        lambda piece: memory_mb(piece) < search.memory_limit_mb,
        search.seed,
        clock,
        effort.progress,
    )


def _merge(
    problem: Problem,
    pieces: list[Part],
    method: Callable[[Problem, Effort], Solution],
    effort: Effort,
) -> Solution:
    """Solve pieces that may share columns, and post-optimize the union of their covers."""
    clock, progress = effort.clock, effort.progress
    solving = replace(effort.within(0.85), progress=progress.part(0, 0.85).without_log())
    pieces = sorted(pieces, key=lambda piece: piece.problem.size)
    solutions = solving.each_cover(method, pieces)
    covers = [piece.columns[solution.chosen] for piece, solution in zip(pieces, solutions)]
    bound = max(solution.lower_bound for solution in solutions)
    chosen = post_optimize(problem, np.concatenate(covers), clock.share(0.5), progress)
    if Solution.of(problem, chosen, bound).gap:
        bound = max(bound, lower_bound(problem, clock, progress))
    return Solution.of(problem, chosen, bound, len(pieces))
