"""Reporting, cancelling and time keeping."""

from __future__ import annotations

import time
from concurrent.futures import Future, ThreadPoolExecutor, wait
from dataclasses import dataclass, replace
from typing import Any, Callable, Optional, TypeVar

from numpy import ndarray

from ..errors import Cancelled
from .language import tr

T = TypeVar("T")

#: How often a wait looks whether the user has cancelled.
POLL_SECONDS = 0.05


def _ignore(_: object) -> None:
    """Do nothing, as the default listener."""


@dataclass(frozen=True)
class BestSoFar:
    """The whole plan that a search would give if it were stopped now."""

    #: What is chosen: columns within a search, and the DAPs' sites for whoever asked for a plan.
    chosen: ndarray
    cost: float
    #: No plan that does as much costs less. None while a budget makes the customers the goal.
    bound: float | None
    seconds: float
    #: For each meter, its number of DAPs. None where the goal is reckoned in expected reads.
    redundancy: ndarray | None = None
    #: The customers with a DAP, where the search may leave some out; and how many it might add.
    customers: float | None = None
    more_customers: float = 0.0

    @property
    def said(self) -> str:
        """The plan's figures, in words for the user."""
        parts = [
            tr(
                "{seconds:.1f} s: best plan {cost:,.10g}",
                seconds=self.seconds,
                cost=round(self.cost, 2),
            )
        ]
        if self.bound is not None:
            parts.append(tr("lower bound {bound:,.10g}", bound=round(self.bound, 2)))
        if self.customers is not None:
            parts.append(tr("{count:,.0f} customers with a safe route", count=self.customers))
        if self.bound is None:
            parts.append(tr("at most {count:,.0f} more are possible", count=self.more_customers))
        return ", ".join(parts)

    def plus(self, cost: float) -> BestSoFar:
        """Return the plan with the cost of some devices that the search took as given."""
        bound = None if self.bound is None else self.bound + cost
        return replace(self, cost=self.cost + cost, bound=bound)


#: Turns what a search has found into its caller's plan, or into None if Stop might not give that.
AsWhole = Callable[[BestSoFar], Optional[BestSoFar]]


def _as_it_is(best: BestSoFar) -> BestSoFar:
    return best


@dataclass(frozen=True)
class Progress:
    """The listeners through which long work reports, and learns that it is to stop.

    By default it is silent and never cancels.

    >>> Progress(info=print, warn=print).info("Reading")
    Reading
    """

    #: Moves the progress bar to a fraction from 0 to 1.
    show: Callable[[float], None] = _ignore
    info: Callable[[str], None] = _ignore
    warn: Callable[[str], None] = _ignore
    is_cancelled: Callable[[], bool] = bool
    #: Once this is true, searches end as if their time were up, and give the best plan so far.
    is_stopped: Callable[[], bool] = bool
    #: Is called with each better plan or bound that is found on this computer.
    watch: Callable[[BestSoFar], None] = _ignore
    as_whole: AsWhole = _as_it_is

    def clock(self, seconds: float) -> Clock:
        """Start a time allowance that the user can end early."""
        return Clock(seconds, is_stopped=self.is_stopped)

    def check(self) -> None:
        """Raise `Cancelled` if the user has cancelled."""
        if self.is_cancelled():
            raise Cancelled(tr("Cancelled."))

    def step(self, fraction: float) -> None:
        """Report how much of this work is done, from 0 to 1, and stop if asked."""
        self.check()
        self.show(min(max(fraction, 0.0), 1.0))

    def found(self, best: Callable[[], BestSoFar]) -> None:
        """Report a search's best plan so far, which is worked out only if anyone listens."""
        is_followed = self.info is not _ignore or self.watch is not _ignore
        if is_followed and (plan := self.as_whole(best())):
            self.info(plan.said)
            self.watch(plan)

    def wait_for(self, future: Future[Any], gives_up: Callable[[], bool] = bool) -> bool:
        """Wait until a future is done or ``gives_up`` is true, and return whether it is done.

        Cancel ends the wait too, by raising `Cancelled`.
        """
        while not gives_up() and not wait([future], POLL_SECONDS).done:
            self.check()
        return future.done()

    def aside(self, work: Callable[[], T]) -> T:
        """Run work that never checks in a thread, so that Cancel need not wait for it."""
        executor = ThreadPoolExecutor(1)
        future = executor.submit(work)
        executor.shutdown(wait=False)
        self.wait_for(future)
        return future.result()

    def part(self, start: float, end: float) -> Progress:
        """Return the progress of a phase that fills the bar from ``start`` to ``end``."""
        return replace(self, show=lambda fraction: self.show(start + fraction * (end - start)))

    def labelled(self, label: str) -> Progress:
        """Return the progress of one of many like jobs: no log, and a label on its warnings."""
        return replace(self.without_log(), warn=lambda text: self.warn(f"{label}: {text}"))

    def through(self, as_whole: AsWhole) -> Progress:
        """Return the progress of a search whose plans ``as_whole`` turns into the caller's."""
        return replace(self, as_whole=lambda best: (plan := as_whole(best)) and self.as_whole(plan))

    def without_log(self) -> Progress:
        """Return a progress that reports neither information nor the best plan so far."""
        return replace(self, info=_ignore, watch=_ignore)

    def quiet(self) -> Progress:
        """Return the progress of an inner step, which only warns and cancels."""
        return replace(self.without_log(), show=_ignore)


class Clock:
    """A time allowance that remembers whether it ever cut work short.

    Work that the clock did not cut is repeatable, so ask `expired` only when there is more to do.
    """

    def __init__(
        self, seconds: float, parent: Clock | None = None, is_stopped: Callable[[], bool] = bool
    ) -> None:
        self.seconds = seconds
        self.cut_short = False
        self._start = time.monotonic()
        self._parent, self._is_stopped = parent, is_stopped

    @property
    def elapsed(self) -> float:
        """The seconds since the clock started."""
        return time.monotonic() - self._start

    @property
    def left(self) -> float:
        """The seconds that remain; 0 once the user has stopped the search."""
        return 0.0 if self._is_stopped() else max(0.0, self.seconds - self.elapsed)

    @property
    def fraction_used(self) -> float:
        """The share of the allowance that has passed, from 0 to 1."""
        return min(self.elapsed / self.seconds, 1.0) if self.seconds else 1.0

    def expired(self) -> bool:
        """Return whether the time is up, and if so, record that work was cut short."""
        if self.left > 0:
            return False
        self.note_cut()
        return True

    def note_cut(self) -> None:
        """Record that some work stopped for lack of time."""
        self.cut_short = True
        if self._parent:
            self._parent.note_cut()

    def share(self, fraction: float) -> Clock:
        """Return a clock for a fraction of the time that is left."""
        return Clock(self.left * fraction, self, self._is_stopped)

    def with_grace(self, seconds: float) -> Clock:
        """Return a clock for the time that is left plus some seconds that a solver may overrun."""
        return Clock(self.left + seconds, is_stopped=self._is_stopped)
