"""The ways in to the model of `siting`: cut it into independent parts, solve and join them."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import partial

import numpy as np

from ...arrays import Ints, batches, fingerprints, groups, has_entries, reduce_rows, row_sizes
from ...runtime.progress import BestSoFar, Clock, Progress
from ..problem import ROUNDING, Part, Solution, check_plan
from ..search import Context, Method
from ..siting import NO_COLUMN, SitingProblem
from ..split import component_labels
from .assignment import augment, use_spare_capacity
from .borders import tidy_borders
from .phases import solve_in_phases
from .rebuild import Rebuilder
from .state import Objective, State

#: Independent parts are solved together until they hold this many 1s, to spare the solver's start.
_BATCH_SIZE = 300
#: The share of the time for searching. The rest is for pruning, joining and tidying.
_SOLVING_SHARE, _IMPROVING_SHARE = 0.95, 0.9
#: Borders are tidied for this long even after the time limit, or the map would look wrong.
_TIDYING_SECONDS = 0.5


def solve(problem: SitingProblem, context: Context) -> Solution:
    """Return the best solution that the time allows, with its bounds.

    There is a whole solution to report only once all parts but the last, the largest, are solved.
    """
    useful, useful_part = _useful(problem)
    parts = _independent_parts(useful, context.search.method is Method.MOSKOU)
    in_problem = [useful_part.then(part) for part in parts]
    pieces = [useful.within(part) for part in parts]
    solved: list[Solution] = []

    def report(last: Solution, is_cost_the_goal: bool) -> None:
        solutions = [*solved, last]
        context.progress.found(
            partial(_best_so_far, problem, in_problem, solutions, is_cost_the_goal, context)
        )

    def solve_in_turn(piece: SitingProblem, of_piece: Context) -> Solution:
        is_last = len(solved) == len(pieces) - 1
        solved.append(solve_in_phases(piece, of_piece, report if is_last else None))
        return solved[-1]

    are_sent = context.workers.are_remote and len(pieces) > 1
    solutions = context.within(_SOLVING_SHARE).each(
        solve_in_phases if are_sent else solve_in_turn,
        pieces,
        [piece.cover.size for piece in pieces],
        is_feasible,
    )
    return _join_solutions(problem, in_problem, solutions, context)


def _best_so_far(
    problem: SitingProblem,
    parts: list[Part],
    solutions: list[Solution],
    is_cost_the_goal: bool,
    context: Context,
) -> BestSoFar:
    """Return what the parts' solutions would give once they were joined."""
    state = _joined_state(problem, parts, solutions, context.progress)
    redundancy = problem.cover.counts(state.chosen)
    if problem.is_capacitated:
        redundancy = redundancy * state.assigned
    return BestSoFar(
        state.chosen,
        state.cost,
        _joined_bound(state.cost, solutions) if is_cost_the_goal else None,
        context.clock.elapsed,
        redundancy,
        customers=math.fsum(problem.load[redundancy > 0]),
        more_customers=sum(solution.value_gap for solution in solutions),
    )


def improve(problem: SitingProblem, start: Solution, context: Context) -> Solution:
    """Return a solution after local changes, each of which serves more or costs less.

    It proves no bound.
    """
    useful, part = _useful(problem)
    if not len(part.rows):
        return _join_solutions(problem, [], [], context)
    rebuilder, clock = Rebuilder(useful, context.search.seed, context.progress), context.clock
    state = rebuilder.make_feasible(_state_within(useful, part, start), Clock(np.inf))
    state = rebuilder.prune(state, clock)
    if np.isfinite(useful.target):  # Once it is trimmed to the target, it serves no less.
        useful = replace(useful, target=max(useful.target, state.value))
        rebuilder = Rebuilder(useful, context.search.seed, context.progress)
        state = State(useful, state.chosen, state.assignment)
    state = rebuilder.improve(state, Objective(0, 0, 0), clock.share(_IMPROVING_SHARE), roam=False)
    return _join_solutions(problem, [part], [rebuilder.prune(state, clock).solution()], context)


def assign(problem: SitingProblem, start: Ints, context: Context) -> Solution:
    """Assign the rows of a problem whose columns are all fixed, serving the most value.

    ``start`` gives each row's column so far. If it fits, it is only added to.
    """
    if not problem.is_capacitated:
        return State(problem, np.zeros(0, np.intp)).solution()
    if (start == NO_COLUMN).all():
        return solve(problem, context)
    state = _state_from_assignment(problem, start)
    fits = state.assigned[start != NO_COLUMN].all()
    state = use_spare_capacity(state, context.progress)
    solutions = [state.solution()] if fits else [state.solution(), solve(problem, context)]
    return max(solutions, key=lambda solution: served_value(problem, solution))


def assign_without_search(problem: SitingProblem, start: Ints, progress: Progress) -> Ints:
    """Return each row's column: that of ``start`` as far as it fits, then any with spare capacity.

    Unlike `assign`, it does not search.
    """
    return use_spare_capacity(_state_from_assignment(problem, start), progress).assignment


def _state_from_assignment(problem: SitingProblem, start: Ints) -> State:
    """Return the state of the fixed columns, with as much of an assignment as fits them."""
    state, rows = State(problem, np.zeros(0, np.intp)), np.flatnonzero(start != NO_COLUMN)
    covered = rows[has_entries(problem.cover.by_column, start[rows], rows)]
    for column, members in enumerate(groups(start[covered], problem.cover.column_count)):
        state.take(column, covered[members])
    return state


def is_feasible(problem: SitingProblem, solution: Solution) -> bool:
    """Return whether a solution keeps the rules of sites, fixed columns, budget and capacities.

    Everything is recounted, the assignment too.
    """
    chosen, cover = solution.chosen, problem.cover
    if len(np.unique(problem.site[chosen])) < len(chosen):
        return False
    if not np.isin(np.flatnonzero(problem.fixed), chosen).all():
        return False
    if cover.cost_of(chosen) > problem.budget * (1 + ROUNDING):
        return False
    if solution.assignment is None:
        return not problem.binds[chosen].any()
    rows = np.flatnonzero(solution.assignment != NO_COLUMN)
    columns = solution.assignment[rows]
    load = np.bincount(columns, problem.load[rows], cover.column_count)
    return bool(
        np.isin(columns, chosen).all()
        and has_entries(cover.by_column, columns, rows).all()
        and (load <= problem.capacity * (1 + ROUNDING)).all()
    )


def served_value(problem: SitingProblem, solution: Solution) -> float:
    """Return the value of the rows that have their demand and, if capacities bind, a column."""
    demand = problem.cover.demand
    served = (demand > 0) & (problem.cover.counts(solution.chosen) >= demand)
    if solution.assignment is not None:
        served &= solution.assignment != NO_COLUMN
    return float(problem.value[served].sum())


def _useful(problem: SitingProblem) -> tuple[SitingProblem, Part]:
    """Return the problem without the rows that cannot be served, and the part that is left.

    With no capacities, rows that are alike become one.
    """
    cover = problem.cover
    fits = reduce_rows(np.maximum, cover.by_row, problem.capacity) >= problem.load
    rows = np.flatnonzero((cover.demand > 0) & fits & (problem.value > 0))
    if not problem.is_capacitated:
        keys = fingerprints(cover.by_row)[rows] + cover.demand[rows].astype(np.uint64)
        _, firsts, twin = np.unique(keys, return_index=True, return_inverse=True)
        value = problem.value.copy()
        value[rows[firsts]] = np.bincount(twin, problem.value[rows])
        problem, rows = replace(problem, value=value), np.sort(rows[firsts])
    part = cover.part(rows)
    if part.problem.is_large:
        part = part.then(part.problem.in_map_order())
    return problem.within(part), part


def _state_within(problem: SitingProblem, part: Part, solution: Solution) -> State:
    """Return a solution of the whole problem as a state of its part, which is ``problem``."""
    state = State(problem, np.flatnonzero(np.isin(part.columns, solution.chosen)))
    if solution.assignment is None or not problem.is_capacitated:
        return state
    column = solution.assignment[part.rows]
    is_kept = (column != NO_COLUMN) & (state.deficit <= 0)
    assignment = np.where(is_kept, part.place_of(column), NO_COLUMN)
    return State(problem, state.chosen, assignment)


def _independent_parts(problem: SitingProblem, may_split: bool) -> list[Part]:
    """Return the parts that can be solved apart, the smallest first.

    A budget or a target ties all together.
    """
    cover = problem.cover
    if not cover.row_count:
        return []
    if not (may_split and problem.serves_all):
        return [cover.part(np.arange(cover.row_count))]
    count, row_labels, column_labels = component_labels(cover, ties=problem.site)
    rows = groups(row_labels, count)
    sizes = np.bincount(column_labels, row_sizes(cover.by_column))
    order = np.argsort(sizes, kind="stable")
    return [
        cover.part(np.concatenate([rows[n] for n in order[batch]]))
        for batch in batches(sizes[order], _BATCH_SIZE)
    ]


def _join_solutions(
    problem: SitingProblem, parts: list[Part], solutions: list[Solution], context: Context
) -> Solution:
    """Join the parts' solutions into one, and verify it."""
    state = _joined_state(problem, parts, solutions, context.progress)
    if problem.is_capacitated:
        tidying = Clock(context.clock.left + _TIDYING_SECONDS, context.clock)
        tidy_borders(state, tidying, context.progress)
    joined = state.solution(value_gap=sum(solution.value_gap for solution in solutions))
    check_plan(is_feasible(problem, joined))
    lower_bound = _joined_bound(joined.cost, solutions)
    return replace(joined, lower_bound=lower_bound, sub_instances=max(len(parts), 1))


def _joined_bound(cost: float, solutions: list[Solution]) -> float:
    return max(cost - sum(solution.cost - solution.lower_bound for solution in solutions), 0.0)


def _joined_state(
    problem: SitingProblem, parts: list[Part], solutions: list[Solution], progress: Progress
) -> State:
    """Return the parts' solutions as one state. Spare capacity goes to rows that did not count."""
    chosen, assignment = [np.zeros(0, np.intp)], np.full(problem.cover.row_count, NO_COLUMN)
    for part, solution in zip(parts, solutions):
        chosen.append(part.columns[solution.chosen])
        if problem.is_capacitated:
            assignment[part.rows] = np.append(part.columns, NO_COLUMN)[_carriers(part, solution)]
    state = State(problem, np.concatenate(chosen), assignment)
    if problem.is_capacitated:
        augment(state, state.chosen, progress)
        state = use_spare_capacity(state, progress)
    return state


def _carriers(part: Part, solution: Solution) -> Ints:
    """Return the column that carries each row of a part. Where no capacity binds, any will do."""
    if solution.assignment is not None:
        return solution.assignment
    cover, number = part.problem, np.full(part.problem.column_count, NO_COLUMN)
    number[solution.chosen] = solution.chosen
    served = cover.counts(solution.chosen) >= cover.demand
    return np.where(served, reduce_rows(np.maximum, cover.by_row, number), NO_COLUMN)
