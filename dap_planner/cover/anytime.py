"""The default method: it has a cover almost at once, improves it, and proves a bound.

Small components go to the solver. Each of the others starts from a greedy cover and the linear
relaxation's bound, and is searched until the two meet, the search stalls, or the time is up. Every
decision counts steps, never seconds, so a run that the clock does not cut can be repeated.
"""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Ints, batches, groups
from ..runtime.language import tr
from ..runtime.progress import Clock, Progress
from . import weighting
from .greedy import greedy
from .post import post_optimize
from .problem import Part, Problem, Solution, cost_step, round_up
from .program import Program
from .relaxation import Relaxation
from .search import Effort, exactly
from .solvers.checked import Solver
from .split import component_labels, solver_memory_mb
from .windows import Incumbent

#: Components of up to this many columns go straight to the solver; HiGHS takes several at once.
_SMALL_COLUMNS = 150
#: The most steps of the relaxation, and the 1s that it may read for each second of the time limit.
_BOUND_STEPS, _BOUND_WORK = 1500, 3e7
_LARGE_COVER = 1000
_LOG_SECONDS = 2.0


@dataclass(frozen=True)
class _Proof:
    """When, and how hard, the solver tries to close a component's gap."""

    #: Steps of search in vain, for each column of the cover, that come first.
    patience: int
    #: The most 1s that it takes, and the most 1s × nodes that it spends.
    size: int
    work: float
    #: The most of the remaining time.
    share: float


#: A quick look; a serious try where few columns matter; and a last one when the search has stalled.
_PROOFS = (
    _Proof(50, 30_000, 3e5, 0.1),
    _Proof(500, 4000, 2e7, 0.5),
    _Proof(10_000, 150_000, 2e7, 0.25),
)


def optimise(problem: Problem, effort: Effort, spent: float = 0) -> Solution:
    """Cover a problem that has no empty row or column. The log adds what is already ``spent``."""
    fixed = 0.0
    count, small, large = _divide(problem, together=effort.solver.current is Solver.HIGHS)
    rng, chosen = np.random.default_rng(effort.search.seed), [np.zeros(0, np.intp)]
    first = replace(effort.within(0.5), progress=effort.progress.part(0, 0.1))
    for part, solution in zip(small, first.each_cover(exactly, small)):
        if solution.gap:
            large.append(part)
        else:
            chosen.append(part.columns[solution.chosen])
            fixed += solution.cost
    pieces = [_Piece(part, effort, rng) for part in large]
    if pieces:
        _improve(pieces, spent + fixed, effort)
    chosen += [piece.part.columns[piece.best.chosen] for piece in pieces]
    cover = np.concatenate(chosen)
    return Solution.of(problem, cover, fixed + sum(piece.bound for piece in pieces), max(count, 1))


def _divide(problem: Problem, together: bool) -> tuple[int, list[Part], list[Part]]:
    """The number of components; the small ones, in lots if ``together``; and the large ones."""
    if not problem.row_count:
        return 0, [], []
    count, row_labels, column_labels = component_labels(problem)
    rows, sizes = groups(row_labels, count), np.bincount(column_labels)
    small = np.flatnonzero(sizes <= _SMALL_COLUMNS)
    lots = (small[lot] for lot in batches(sizes[small], _SMALL_COLUMNS if together else 0))
    return (
        count,
        [problem.part(np.concatenate([rows[one] for one in lot])) for lot in lots],
        [problem.part(rows[one]) for one in np.flatnonzero(sizes > _SMALL_COLUMNS)],
    )


def _improve(pieces: list[_Piece], fixed: float, effort: Effort) -> None:
    clock, progress = effort.clock, effort.progress
    log = _Log(pieces, fixed, effort)
    log.note()
    size = sum(piece.part.problem.size for piece in pieces)
    steps = int(min(_BOUND_STEPS, _BOUND_WORK * effort.search.time_limit_s / size))
    if steps < _BOUND_STEPS / 5:
        # It cannot converge. A large cover then gains more from search, and a small one from
        # prices.
        is_large = sum(len(piece.best.chosen) for piece in pieces) > _LARGE_COVER
        steps = steps // 3 if is_large else 2 * steps
    bounding = clock.share(0.5)
    for piece in pieces:
        piece.relax(steps, bounding.share(piece.part.problem.size / size), progress)
        size -= piece.part.problem.size
        log.note()
    while (active := [piece for piece in pieces if piece.is_open]) and not clock.expired():
        shares = _share(active, effort.workers.width)
        windows = {piece: piece.best.windows(count) for piece, count in shares.items()}
        jobs = [(window.attempt, clock.left) for own in windows.values() for window in own]
        outcomes = iter(effort.workers.map(weighting.search, jobs, progress))
        if clock.expired():  # The searches were cut short, which their own clocks could not note.
            shares.clear()
        for piece, own in windows.items():
            piece.best.accept([(window, next(outcomes)) for window in own])
        for piece in shares:
            piece.prove_if_due(effort)
        log.note()


def _share(pieces: list[_Piece], count: int) -> Counter[_Piece]:
    """Give the windows to the pieces with most to gain, and least search in vain so far."""
    shares = Counter[_Piece]()
    for _ in range(count):
        best = max(pieces, key=lambda p: p.gain / (p.best.idle_steps + 1000 * (1 + shares[p])))
        shares[best] += 1
    return shares


class _Piece:
    """A component that needs search."""

    def __init__(self, part: Part, effort: Effort, rng: np.random.Generator) -> None:
        self.part, problem = part, part.problem
        start = greedy(problem, effort.progress)
        self.best = Incumbent(
            problem, post_optimize(problem, start, effort.clock.share(0.1), effort.progress), rng
        )
        self.bound = 0.0
        self._step = cost_step(problem.cost)
        #: For each column, a bound on the covers that hold it.
        self._bound_with = np.zeros(problem.column_count)
        self._proofs = 0
        self._tried: tuple[int, float] | None = None

    @property
    def gain(self) -> float:
        return self.best.cost - self.bound

    @property
    def is_open(self) -> bool:
        return self.gain > 1e-9 * self.best.cost and self._proofs < len(_PROOFS)

    def relax(self, steps: int, clock: Clock, progress: Progress) -> None:
        relaxation = Relaxation(Program.covering(self.part.problem))
        for _ in range(0, steps, 50):
            relaxation.improve(50, clock, progress)
            self.bound = float(round_up(relaxation.bound, self._step))
            if not self.is_open:
                return
        reduced_cost = relaxation.reduced_cost(relaxation.prices)
        self._bound_with = relaxation.bound + np.maximum(reduced_cost, 0)
        if relaxation.prices.any():
            self.best.guide(reduced_cost)

    def prove_if_due(self, effort: Effort) -> None:
        if not self.is_open:
            return
        proof, count = _PROOFS[self._proofs], len(self.best.chosen)
        patience = count * min(proof.patience, 150 * count)  # Few columns stall early.
        if self.best.idle_steps < patience:
            return
        self._proofs += 1
        problem, chosen = self.part.problem, self.best.chosen
        # Only columns that a cheaper cover could hold matter, and those of this one, as a fallback.
        hopeful = round_up(self._bound_with, self._step) < self.best.cost * (1 - 1e-9)
        core = problem.select(
            np.arange(problem.row_count), np.union1d(np.flatnonzero(hopeful), chosen)
        )
        size = core.problem.size
        fits = solver_memory_mb(size) < effort.search.memory_limit_mb
        if size > proof.size or not fits or (size, proof.work) == self._tried:
            return
        self._tried = size, proof.work
        start: Ints = np.flatnonzero(np.isin(core.columns, chosen))
        solution = exactly(core.problem, effort.within(proof.share), start, int(proof.work / size))
        found = core.columns[solution.chosen]
        if solution.cost < self.best.cost:
            self.best.swap(np.setdiff1d(chosen, found), np.setdiff1d(found, chosen))
        self.bound = max(self.bound, solution.lower_bound)


@dataclass
class _Log:
    """Shows the best plan and the bound as they move, without flooding the log."""

    pieces: list[_Piece]
    fixed: float
    effort: Effort
    shown: tuple[float, float] | None = None
    shown_at: float = -_LOG_SECONDS

    def note(self) -> None:
        clock, progress = self.effort.clock, self.effort.progress
        progress.step(max(0.1, clock.elapsed / max(clock.seconds, 1e-9)))
        cost = self.fixed + sum(piece.best.cost for piece in self.pieces)
        bound = self.fixed + sum(piece.bound for piece in self.pieces)
        if (cost, bound) != self.shown and clock.elapsed >= self.shown_at + _LOG_SECONDS:
            self.shown, self.shown_at = (cost, bound), clock.elapsed
            progress.info(
                tr(
                    "{seconds:.1f} s: best plan {cost:,.10g}, lower bound {bound:,.10g}",
                    seconds=clock.elapsed,
                    cost=round(cost, 2),
                    bound=round(bound, 2),
                )
            )
