"""Making a plan, and improving one."""

from __future__ import annotations

import numpy as np

from ..arrays import Ints
from ..cover.methods import solve
from ..cover.post import keeping_service, post_optimize
from ..cover.problem import Problem, Solution
from ..errors import SolverError
from ..network.coverage import Coverage
from ..runtime.language import tr
from ..runtime.progress import Clock, Progress
from .plan import Plan
from .study import Study
from .survey import survey


def make_plan(study: Study, progress: Progress) -> Plan:
    """The cheapest poles that give every meter its redundancy, or as much as it can have."""
    study.search.checked_solver()
    coverage = survey(study, progress.part(0, 0.25))
    clock = Clock(study.search.time_limit_s)
    solution = solve(_problem(study, coverage), study.search, clock, progress.part(0.25, 1))
    return Plan.of(study, coverage, solution, clock)


def improve_plan(study: Study, current: Ints, progress: Progress) -> Plan:
    """Post-optimize the DAPs on the ``current`` poles. No meter that they serve is left weaker.

    The bound is for any plan that serves the meters as well, and comes from the study's method.
    """
    study.search.checked_solver()
    coverage = survey(study, progress.part(0, 0.25))
    clock = Clock(study.search.time_limit_s)
    current = np.unique(study.poles.site[current])
    problem = keeping_service(_problem(study, coverage), current)
    chosen = post_optimize(problem, current, clock, progress)
    if not problem.is_cover(chosen):
        raise SolverError(tr("The plan failed its final check. Please try another method."))
    fresh = solve(problem, study.search, clock, progress.quiet().part(0.25, 1))
    if fresh.cost < problem.cost_of(chosen):
        progress.info(
            tr("Planning afresh gives the same service at a cost of {cost:,.10g}.", cost=fresh.cost)
        )
    return Plan.of(study, coverage, Solution.of(problem, chosen, fresh.lower_bound), clock)


def _problem(study: Study, coverage: Coverage) -> Problem:
    return Problem(
        coverage.reach,
        np.minimum(study.required, coverage.poles_in_reach),
        study.poles.cost,
        np.nan_to_num(study.plane.flatten(study.meters.points)),
        np.nan_to_num(study.plane.flatten(study.poles.points)),
    )
