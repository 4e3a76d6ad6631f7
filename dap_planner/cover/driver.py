"""The way in to the siting problem, which picks the searches that its options call for.

docs/method.md has the table of which search runs when, and how they share the time.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..runtime.progress import BestSoFar
from .constrained import solve as constrained
from .methods import cover
from .problem import Solution
from .repeaters.solve import RepeaterSearch
from .search import Context
from .siting import SitingProblem


def solve(problem: SitingProblem, context: Context, start: Solution | None = None) -> Solution:
    """Return the best solution of a problem of sure links that the time allows, with its bounds.

    With repeaters, it may be given a ``start`` to improve.
    """
    if problem.repeaters:
        return RepeaterSearch(problem, solve, context).run(start)
    if problem.has_rivals and problem.serves_all:
        return _solve_with_rivals(problem, context)
    if problem.has_rivals or not problem.is_plain_cover:
        return constrained.solve(problem, context)
    fixed, demand = np.flatnonzero(problem.fixed), problem.cover.demand * (problem.value > 0)

    def with_fixed(best: BestSoFar) -> BestSoFar:
        chosen = np.union1d(best.chosen, fixed)
        return replace(best, chosen=chosen, redundancy=problem.cover.counts(chosen))

    return cover(problem.with_demand(demand).cover.after(fixed), context.through(with_fixed))


def _solve_with_rivals(problem: SitingProblem, context: Context) -> Solution:
    """Solve a problem with several types on a site, and then help the rows that lost a site.

    Two rows may need different types on one site. The model gives up the one that it cannot serve
    in full, so it is solved again with the chosen DAPs standing, and that row asking for less.
    """

    def if_final(best: BestSoFar) -> BestSoFar | None:
        return best if (problem.cover.counts(best.chosen) >= problem.cover.demand).all() else None

    solution = constrained.solve(problem, context.through(if_final))
    while True:
        asked, problem = problem.cover.demand, problem.with_standing(problem.mask(solution.chosen))
        if not problem.cover.demand[problem.cover.demand < asked].any():
            return solution
        extended = constrained.solve(problem, context.quiet())
        before, after = (constrained.served_value(problem, its) for its in (solution, extended))
        if after > before:
            solution = replace(solution, chosen=extended.chosen, assignment=extended.assignment)
