"""Annealing a solution of the model of `siting` where no capacity binds, on all the workers."""

from __future__ import annotations

from typing import Callable

import numpy as np

from ...arrays import Ints
from ...runtime.progress import Progress
from ..annealing.repeaters import empty_selection
from ..annealing.search import STALL_SWEEPS, cool, ever_slower_coolings
from ..problem import ROUNDING
from ..reduce import undominated_columns
from ..search import Context
from ..siting import SitingProblem
from .state import State

#: The share of the time for leaving out dominated columns.
_REDUCING_SHARE = 0.1


def anneal(state: State, is_good_enough: Callable[[State], bool], context: Context) -> State:
    """Return the best state of ever slower coolings, each of which starts from the best so far.

    It ends when a state is good enough, the coolings stop gaining, or the time is up.
    """
    problem, clock, workers = state.problem, context.clock, context.workers
    kept = undominated_columns(problem.cover, clock.share(_REDUCING_SHARE), context.progress)
    part = problem.cover.select(np.arange(problem.cover.row_count), np.union1d(kept, state.chosen))
    reduced, rng = problem.within(part), np.random.default_rng(context.search.seed)
    best = state
    for sweeps in ever_slower_coolings(clock, lambda: clock.left):
        if is_good_enough(best):
            break
        context.progress.step(clock.fraction_used)
        before, start = best, np.searchsorted(part.columns, best.chosen)
        seeds = rng.integers(2**31, size=workers.width if sweeps else workers.at_once).tolist()
        jobs = [(reduced, start, sweeps, seed, clock.left) for seed in seeds]
        results = workers.map(cool_once, jobs, context.progress)
        states = [State(problem, part.columns[columns]) for columns in results]
        best = min([best, *states], key=lambda state: state.rank)
        if best.objective == before.objective and (sweeps or 0) >= STALL_SWEEPS * len(best.chosen):
            break
    return best


def cool_once(
    problem: SitingProblem,
    start: Ints,
    sweeps: int | None,
    seed: int,
    seconds: float,
    progress: Progress,
) -> Ints:
    """Cool some columns once. With a number of ``sweeps``, any worker gives the same ones."""
    selection = empty_selection(problem).with_columns(start[~problem.fixed[start]])
    most_missed = problem.value.sum() - problem.wanted_value * (1 - ROUNDING)
    rng, clock = np.random.default_rng(seed), progress.clock(seconds)
    return cool(selection, most_missed, sweeps, rng, clock, progress.quiet()).chosen
