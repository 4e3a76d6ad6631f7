"""The five methods for the model of `problem`, behind `cover`, which verifies them all."""

from __future__ import annotations

from dataclasses import replace
from typing import Callable

import numpy as np

from ..errors import TooLargeError
from ..runtime.language import tr
from ..runtime.progress import BestSoFar
from . import split
from .anytime import optimise
from .exact import solve_exactly
from .greedy import greedy
from .post import post_optimize, prune
from .problem import Part, Problem, Solution, check_plan
from .program import cap_costs
from .reduce import reduce
from .relaxation import lower_bound
from .search import Context, Method, Search

_Method = Callable[[Problem, Context], Solution]

#: Shares of the time that is left: for the reductions, for solving the pieces of a split, and for
#: post-optimizing their union. What remains goes to the search, or to the bound.
_REDUCING, _SOLVING, _POST_OPTIMIZING = 0.4, 0.85, 0.5
#: Costs further apart than this factor blunt the searches, which work in single precision.
_WIDEST_COSTS = 1e6


def cover(problem: Problem, context: Context) -> Solution:
    """Return the cheapest cover that the chosen method finds in the time, with a proven bound."""
    if not problem.demand.any():
        return Solution(np.zeros(0, np.intp), 0.0, 0.0, sub_instances=0)
    capped_problem = problem
    if problem.cost.max() > _WIDEST_COSTS * problem.least_cost:
        known_cost = problem.cost_of(greedy(problem, context.progress))
        capped_problem = replace(problem, cost=cap_costs(problem.cost, known_cost))
    solution = _METHODS[context.search.method](capped_problem, context)
    check_plan(problem.is_cover(solution.chosen))
    return replace(solution, cost=problem.cost_of(solution.chosen))


def check_exact_fits(size: int, search: Search) -> None:
    """Refuse a model of ``size`` 1s that the solver could not hold within the memory limit."""
    if split.solver_memory_mb(size) > search.memory_limit_mb:
        raise TooLargeError(
            tr(
                "The exact method needs about {needed:,.0f} MB, and the memory limit is "
                "{limit:,.0f} MB. Use the default method, or raise the memory limit.",
                needed=split.solver_memory_mb(size),
                limit=search.memory_limit_mb,
            )
        )


def _moskou(problem: Problem, context: Context) -> Solution:
    """Reduce, and run the anytime optimiser. Only what is still too large for memory is split."""
    reduction = reduce(problem, context.clock.share(_REDUCING), context.progress)
    rest, fixed = reduction.rest, problem.cost_of(reduction.fixed)

    def as_whole(best: BestSoFar) -> BestSoFar:
        chosen = prune(problem, reduction.restore(best.chosen))
        return replace(best.plus(fixed), chosen=chosen, cost=problem.cost_of(chosen))

    if split.search_memory_mb(rest) < context.search.memory_limit_mb:
        solution = optimise(rest, context.through(as_whole))
    else:
        pieces = split.kmeans_split(rest, split.search_memory_mb, context)
        solution = _merge(rest, pieces, optimise, context)
    cover = prune(problem, reduction.restore(solution.chosen))
    return Solution.of(problem, cover, fixed + solution.lower_bound, solution.sub_instances)


def _published(problem: Problem, context: Context) -> Solution:
    """Run Algorithm 2: split by the estimate of Algorithm 1, solve, merge and post-optimize."""
    pieces = split.kmeans_split(
        problem, lambda piece: split.thesis_memory_mb(piece.row_count, piece.column_count), context
    )
    return _merge(problem, pieces, solve_exactly, context)


def _grid(problem: Problem, context: Context) -> Solution:
    """Run Appendix B: split by a grid, solve, merge and post-optimize."""
    pieces = split.grid_split(problem, context.search.memory_limit_mb, context.progress)
    return _merge(problem, pieces, solve_exactly, context)


def _greedy(problem: Problem, context: Context) -> Solution:
    """Return the greedy cover, post-optimized like every heuristic in the thesis."""
    clock, progress = context.clock, context.progress
    chosen = post_optimize(problem, greedy(problem, progress), clock, progress)
    progress.step(0.5)
    return Solution.of(problem, chosen, lower_bound(problem, clock, progress))


def _exact(problem: Problem, context: Context) -> Solution:
    """Give the whole model, as it stands, to the solver."""
    check_exact_fits(problem.size, context.search)
    return _merge(problem, [problem.part(np.flatnonzero(problem.demand))], solve_exactly, context)


_METHODS: dict[Method, _Method] = {
    Method.MOSKOU: _moskou,
    Method.PUBLISHED: _published,
    Method.GRID: _grid,
    Method.GREEDY: _greedy,
    Method.EXACT: _exact,
}


def _merge(problem: Problem, pieces: list[Part], method: _Method, context: Context) -> Solution:
    """Solve pieces that may share columns, and post-optimize the union of their covers."""
    clock, progress = context.clock, context.progress
    solving = replace(context.within(_SOLVING), progress=progress.part(0, _SOLVING).without_log())
    pieces = sorted(pieces, key=lambda piece: piece.problem.size)
    solutions = solving.each_cover(method, pieces)
    covers = [piece.columns[solution.chosen] for piece, solution in zip(pieces, solutions)]
    bound = max(solution.lower_bound for solution in solutions)
    chosen = post_optimize(problem, np.concatenate(covers), clock.share(_POST_OPTIMIZING), progress)
    if Solution.of(problem, chosen, bound).gap:
        bound = max(bound, lower_bound(problem, clock, progress))
    return Solution.of(problem, chosen, bound, len(pieces))
