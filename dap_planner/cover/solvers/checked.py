"""Choosing a solver, verifying what it says, and falling back when it fails."""

from __future__ import annotations

from dataclasses import replace
from typing import Protocol

import numpy as np

from ...arrays import Floats
from ...choices import Choice
from ...errors import MissingPackageError, SolverError, WorkerError
from ...runtime.installing import how_to_install
from ...runtime.language import tr
from ...runtime.packages import require
from ...runtime.progress import Clock, Progress
from ..program import TOLERANCE, Program, SolverResult, cap_costs, unit_of
from . import highs
from .pulp_programs import Cbc, Glpk

#: GLPK, the least exact, does not tell apart two solutions whose costs differ by this share.
_RESOLUTION = 1e-7


class Solver(Choice):
    """The integer solver that the user chooses."""

    AUTOMATIC = 0
    GLPK = 1
    CBC = 2
    HIGHS = 3

    @property
    def label(self) -> str:
        """The solver's name as messages spell it."""
        return "HiGHS" if self is Solver.HIGHS else self.name


class _Backend(Protocol):
    """An integer solver, whose answers are not yet verified."""

    def is_installed(self) -> bool:
        """Return whether the solver can be run on this machine."""

    def solve(self, program: Program, clock: Clock, progress: Progress) -> SolverResult:
        """Solve a program within the clock's time."""


_BACKENDS: dict[Solver, _Backend] = {Solver.GLPK: Glpk(), Solver.CBC: Cbc(), Solver.HIGHS: highs}


class CheckedSolver:
    """The user's solver for one run, whose every answer is verified.

    An automatic choice moves on to the next solver when one fails.
    """

    def __init__(self, choice: Solver, prefer_glpk: bool = False) -> None:
        self._automatic = choice is Solver.AUTOMATIC
        if not self._automatic:
            _require_installed(choice)
            self._queue = [choice]
        elif prefer_glpk:
            self._queue = [Solver.GLPK, Solver.HIGHS, Solver.CBC]
        else:
            self._queue = [Solver.HIGHS, Solver.CBC, Solver.GLPK]

    @property
    def current(self) -> Solver | None:
        """The solver that the next program goes to; None when all are missing or have failed."""
        while self._queue and not _BACKENDS[self._queue[0]].is_installed():
            self._queue.pop(0)
        return self._queue[0] if self._queue else None

    def solve(
        self, program: Program, known: Floats, clock: Clock, progress: Progress
    ) -> SolverResult:
        """Solve a program, and return verified values that cost no more than the ``known`` ones."""
        cost = program.cost
        if cost.min(initial=0) >= 0:
            cost = cap_costs(cost, float(cost @ known))
        unit = unit_of(cost)
        scaled = replace(program, cost=cost / unit)
        while (solver := self.current) is not None and not clock.expired():
            progress.check()
            try:
                result = _verify(scaled, _BACKENDS[solver].solve(scaled, clock, progress), known)
            except (SolverError, WorkerError, OSError) as error:
                self._give_up(solver, error, progress)
                continue
            if not (result.optimal or result.out_of_nodes):
                clock.note_cut()
            return replace(result, bound=result.bound * unit - _blind_spot(cost, result.values))
        return SolverResult(known)

    def _give_up(self, solver: Solver, error: Exception, progress: Progress) -> None:
        """Warn and move on to the next solver, or raise if the user chose this one."""
        cause = tr(
            "The solver {solver} failed: {cause}.",
            solver=solver.label,
            cause=str(error).rstrip("."),
        )
        if not self._automatic:
            cure = tr("Set the solver to Automatic, or choose another.")
            raise SolverError(f"{cause} {cure}") from error
        self._queue.remove(solver)
        if self.current is None:
            cure = tr("Going on without a solver: the plan is valid, but may not be the best.")
        else:
            cure = tr("Going on with {solver}.", solver=self.current.label)
        progress.warn(f"{cause} {cure}")


def how_to_get_a_solver() -> str:
    """Return the advice, for a message, on installing an integer solver on this system."""
    require("scipy.optimize")  # Without it nothing works, and that is the error to give.
    return tr(
        "A solver comes with SciPy 1.10 or later, or with PuLP and CBC. {cure}",
        cure=how_to_install("scipy", from_apt="python3-pulp coinor-cbc"),
    )


def _verify(program: Program, result: SolverResult, known: Floats) -> SolverResult:
    """Return the result with the cheaper of its values and the known ones; refuse a false one."""
    values = known
    if len(result.values) or result.optimal:
        answer = result.values
        if answer.shape == known.shape:
            answer = np.where(program.integer, np.rint(answer), answer)
        if not program.allows(answer):
            raise SolverError(tr("its answer does not meet the requirements"))
        if result.optimal:
            result = replace(result, bound=float(program.cost @ answer))
        if program.cost @ answer <= program.cost @ known:
            values = answer
    cost = float(program.cost @ values)
    if not result.bound <= cost + TOLERANCE * max(1, abs(cost)):
        raise SolverError(tr("it ruled out a plan that exists"))
    return replace(result, values=values, bound=min(result.bound, cost))


def _blind_spot(cost: Floats, values: Floats) -> float:
    """Return by how much a solver's bound may be too high, if it cannot see the smallest costs."""
    unseen = _RESOLUTION * abs(float(cost @ values))
    return unseen if ((cost != 0) & (np.abs(cost) < unseen)).any() else 0.0


def _require_installed(solver: Solver) -> None:
    if solver is not Solver.HIGHS:
        require("pulp")
    if _BACKENDS[solver].is_installed():
        return
    problem = tr(
        "The solver {solver} is not installed. Set the solver to Automatic, or install {need}.",
        solver=solver.label,
        need={
            Solver.GLPK: "glpsol (Debian: sudo apt install glpk-utils)",
            Solver.CBC: "cbc (Debian: sudo apt install coinor-cbc)",
            Solver.HIGHS: "SciPy ≥ 1.10",
        }[solver],
    )
    raise MissingPackageError(
        f"{problem} {how_to_get_a_solver()}" if solver is Solver.HIGHS else problem
    )
