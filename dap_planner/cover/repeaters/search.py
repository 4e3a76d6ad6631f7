"""The row-weighting search for DAPs and repeaters that give each row one DAP.

Trading a DAP for repeaters takes many steps, and the reverse only one, so a search drifts to too
many DAPs. In every other phase it therefore pays a surcharge on them.

Every decision counts steps, never seconds, so a run that the clock does not cut can be repeated.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ...arrays import Ints, Mask, row_sizes
from .. import weighting
from ..problem import ROUNDING, cost_step, round_up
from ..reduce import undominated_rows
from ..search import Context
from ..siting import SitingProblem
from ..split import solver_memory_mb
from .bound import cost_bound
from .levels import Levels, cover_of_rows
from .windows import LevelIncumbent

#: Shares of the time that is left: for the reductions, for the bound, and for the solver.
_REDUCING_SHARE, _BOUND_SHARE, _SOLVER_SHARE = 0.2, 0.1, 0.6
#: What the search takes at its peak, for each entry of a repeater at one level.
_ENTRY_BYTES = 20
#: Longer chains of repeaters slow the search by more than they save.
_MOST_LEVELS = 8
#: The idle steps, for each device, after which the solver tries, and after which the search has
#: stalled. For a solution of n devices, neither is more than the last × n: few have few moves.
_SOLVER_PATIENCE, _PATIENCE, _STALL_FACTOR = 500, 10_000, 50
#: The most 1s that the solver is given, and the most 1s × nodes that it may spend.
_SOLVER_SIZE, _SOLVER_WORK = 200_000, 1e8
#: The steps, for each device, of the first phase and of the others.
_FIRST_PHASE, _PHASE = 15, 200
#: The least and the most by which a surcharge multiplies a DAP's cost.
_SURCHARGE = (1.5, 3)


def search_devices(
    problem: SitingProblem, start: Mask, context: Context
) -> Iterator[tuple[Mask, float]]:
    """Yield the cheapest devices so far that reach the demanded rows which ``start`` reaches.

    Each comes with a bound on their cost. The search goes on only when the next is asked for.
    """
    backbone, clock, progress = problem.backbone, context.clock, context.progress
    reached, standing = (
        backbone.reach(np.flatnonzero(chosen & backbone.is_dap), chosen)
        for chosen in (start, problem.fixed)
    )
    rows = np.setdiff1d(reached[problem.cover.demand[reached] > 0], standing)
    yield (start if len(rows) else problem.fixed), 0.0
    if not len(rows) or clock.expired():
        return
    depth = _depth(problem, start, context.search.memory_limit_mb)
    reducing = clock.share(_REDUCING_SHARE)
    rows = rows[undominated_rows(cover_of_rows(problem, rows, depth), reducing, progress)]
    yield start, (bound := cost_bound(problem, rows, context.within(_BOUND_SHARE)))
    if not clock.expired():
        search = _Search(problem, Levels.of(problem, rows, depth, progress), start, bound, context)
        yield from search.run(_SOLVER_PATIENCE)
        search.try_the_solver()
        yield from search.run(_PATIENCE)


def _depth(problem: SitingProblem, start: Mask, memory_limit_mb: float) -> int:
    """Return the most levels that are worth having and fit in memory, but all the start's."""
    backbone = problem.backbone
    _, level = backbone.tree(np.flatnonzero(start & backbone.is_dap), start)
    depth = min(backbone.max_hops - 1, _MOST_LEVELS)
    size = row_sizes(backbone.hops) @ ~backbone.is_dap
    most_entries = memory_limit_mb * 2**20 / _ENTRY_BYTES
    while depth > 1 and depth * (size + backbone.links.nnz * depth / 4) > most_entries:
        depth -= 1
    return max(depth, int(level.max(initial=0)))


class _Search:
    """The best solution and the bound, as the windows and the solver improve them."""

    def __init__(
        self, problem: SitingProblem, levels: Levels, start: Mask, bound: float, context: Context
    ) -> None:
        self._problem, self._levels, self._context = problem, levels, context
        self._rng = np.random.default_rng(context.search.seed)
        self._step = cost_step(problem.cover.cost)
        self._bound = float(round_up(bound, self._step))
        self._restart(levels.columns_of(problem, start))

    def _restart(self, columns: Ints) -> None:
        self._best = self._levels.prune(columns)
        self._current = LevelIncumbent(self._levels, self._best, self._rng)
        #: The steps at which the cost last fell, and at which the phase ends.
        self._gained_at, self._phase_end = 0, _FIRST_PHASE * len(self._best)
        self._has_surcharge = False

    @property
    def _is_open(self) -> bool:
        cover = self._levels.cover
        return not cover.proves(self._bound, cover.cost_of(self._best))

    def run(self, patience: int) -> Iterator[tuple[Mask, float]]:
        """Search windows until the bound is met, the patience is gone, or the time is up."""
        cover, current, context = self._levels.cover, self._current, self._context
        while True:
            yield self._problem.mask(self._levels.device[self._best]), self._bound
            count, idle_steps = len(self._best), current.steps - self._gained_at
            if not self._is_open or idle_steps > count * min(patience, _STALL_FACTOR * count):
                return
            if context.clock.expired():
                return
            windows = current.windows(context.workers.width)
            jobs = [(window.attempt, context.clock.left) for window in windows]
            outcomes = context.workers.map(weighting.search, jobs, context.progress)
            current.accept(list(zip(windows, outcomes)))
            if cover.cost_of(current.chosen) < cover.cost_of(self._best) * (1 - ROUNDING):
                self._best, self._gained_at = current.chosen, current.steps
            if current.steps >= self._phase_end:
                self._begin_phase()

    def _begin_phase(self) -> None:
        levels, self._has_surcharge = self._levels, not self._has_surcharge
        surcharge = self._rng.uniform(*_SURCHARGE) if self._has_surcharge else 1
        self._current.reprice(levels.cover.cost * np.where(levels.level == 0, surcharge, 1))
        self._phase_end = self._current.steps + _PHASE * len(self._best)

    def try_the_solver(self) -> None:
        """Give the whole problem to the solver, if it is small."""
        levels, context = self._levels, self._context.within(_SOLVER_SHARE)
        size = levels.cover.size
        fits = size <= _SOLVER_SIZE and solver_memory_mb(size) < context.search.memory_limit_mb
        if not (self._is_open and fits):
            return
        known = np.zeros(levels.cover.column_count)
        known[self._best] = 1
        program = levels.program(int(_SOLVER_WORK / size))
        result = context.solver.solve(program, known, context.clock, context.progress)
        self._restart(np.flatnonzero(result.values))
        has_every_level = levels.level.max() == self._problem.backbone.max_hops - 1
        if has_every_level and result.bound > self._bound:
            self._bound = float(round_up(result.bound, self._step))
