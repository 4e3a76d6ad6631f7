"""DAPs for what the sample cannot see: meters with no capacity, and meters that it left out.

Both are chosen among the poles next to the meters that are missed most.
"""

from __future__ import annotations

import numpy as np

from ...arrays import Floats, Ints
from ...assessment.deployment import renumbered
from ...assessment.weak_links import weak_links
from ...candidates.candidates import Candidates
from ...cover.annealing.greedy import add_greedily
from ...cover.annealing.repeaters import empty_selection
from ...cover.constrained.solve import solve
from ...cover.problem import Problem
from ...cover.search import Context
from ...cover.siting import SitingProblem
from ...ground import earth
from ...ground.neighbours import Neighbours
from ...runtime.packages import sparse
from ...runtime.progress import Progress
from ..devices import Devices
from ..model import assignment_of
from .evaluation import Evaluation
from .scenario_sample import chances_of, handicap_sigmas, problem_of

#: Each of the meters offers so many of its nearest free poles; a few meters offer so many in all.
_NEAREST_POLES, _FEWEST_POLES = 4, 200
#: For each DAP that is needed, so many waiting meters offer their poles; and at least so many do.
_METERS_PER_DAP, _FEWEST_METERS = 6, 40
#: How many of the meters that are missed most are looked at.
_WORST_METERS = 1000
#: A meter that is missed has probably drawn this shadowing for all its links, in σ.
_MISSED_SIGMAS = -0.55


def for_capacity(
    devices: Devices, chosen: Ints, evaluation: Evaluation, customers: float, context: Context
) -> tuple[Ints, Ints]:
    """Return the cheapest candidates that add capacity for so many customers, or all they can.

    One that is on the pole of a ``chosen`` DAP replaces it. Also returns each meter's candidate.
    """
    candidates, study, current = devices.candidates, evaluation.study, evaluation.assignment.problem
    most_daps = customers / study.capacities[candidates.offered.any(axis=1)].min()
    waiting = np.random.default_rng(context.search.seed).permutation(
        np.flatnonzero(evaluation.waiting)
    )
    asking = waiting[: _FEWEST_METERS + int(_METERS_PER_DAP * most_daps)]
    larger = _larger_types(candidates, chosen)
    offers = np.append(_free_near(candidates, devices.site[chosen], asking), larger)
    spent = np.bincount(candidates.site[chosen], candidates.cost[chosen], len(study.poles))
    extra_cost = np.maximum(candidates.cost[offers] - spent[candidates.site[offers]], 0)
    columns = np.append(chosen, offers)
    all_built = devices.deployment(columns)
    weak, _ = weak_links(study, all_built, evaluation.assignment.weakly_linked, context.progress)
    offered_reach = (devices.reach(study, all_built, context.progress).matrix + weak)[len(chosen) :]
    cover = Problem.of(
        sparse.vstack([current.cover.by_column, offered_reach], "csr"),
        cost=np.append(np.zeros(len(chosen)), extra_cost),
        row_xy=current.cover.row_xy,
        column_xy=study.plane.flatten(study.poles.points[all_built.site]),
    )
    problem = SitingProblem(
        cover,
        load=current.load,
        value=evaluation.expected,
        site=all_built.site,
        capacity=np.append(current.capacity, study.capacities[candidates.kind[offers]]),
        fixed=np.isin(columns, chosen) & ~np.isin(all_built.site, candidates.site[larger]),
        target=evaluation.expected.sum() - evaluation.waiting.sum() + customers,
    )
    solution = solve(problem, context)
    assignment = assignment_of(solution, len(study.meters))
    return np.setdiff1d(columns[solution.chosen], chosen), renumbered(assignment, columns)


def for_links(
    devices: Devices, chosen: Ints, missed: Floats, customers: float, progress: Progress
) -> Ints:
    """Return candidates whose direct links should read so many more customers, or all they can.

    ``missed`` has each meter's customers that are not read, and that more DAPs could read.
    """
    candidates = devices.candidates
    worst = np.argsort(-missed, kind="stable")[:_WORST_METERS]
    worst = worst[missed[worst] > 0]
    offers = _free_near(candidates, devices.site[chosen], worst)
    if not len(offers):
        return offers
    shared_sigmas = _MISSED_SIGMAS - handicap_sigmas(candidates.study)
    chance, value = chances_of(candidates, offers, worst, shared_sigmas, progress), missed[worst]
    selection = empty_selection(problem_of(devices, offers, chance, value))
    add_greedily(selection, value.sum() - customers, progress)
    return offers[selection.chosen]


def _larger_types(candidates: Candidates, chosen: Ints) -> Ints:
    """Return the candidates that have more capacity than the chosen DAP on their pole."""
    capacity = candidates.study.capacities[candidates.kind]
    on_site = np.full(len(candidates.study.poles), np.inf)
    on_site[candidates.site[chosen]] = capacity[chosen]
    return np.flatnonzero(candidates.offered.ravel() & (capacity > on_site[candidates.site]))


def _free_near(candidates: Candidates, taken: Ints, meters: Ints) -> Ints:
    """Return the candidates, in order, on the free poles that are nearest to some meters."""
    study = candidates.study
    is_free = candidates.offered.any(axis=0) & earth.located(study.poles.points)
    is_free[taken] = False
    free = np.flatnonzero(is_free)
    if not len(free) or not len(meters):
        return free[:0]
    count = max(_NEAREST_POLES, _FEWEST_POLES // len(meters))
    _, near = Neighbours(study.poles.points[free]).nearest(study.meters.points[meters], count)
    return np.flatnonzero(candidates.offered.ravel() & np.isin(candidates.site, free[near]))
