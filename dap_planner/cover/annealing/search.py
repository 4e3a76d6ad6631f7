"""Simulated annealing of a selection: the least missed within a budget, or the least cost.

    heat = hottest · (coldest / hottest) ^ (share of the cooling that is done)
    T    = heat · marginal rate · mean cost of a chosen column

So heat is T as a share of what one more column would add. In a sweep, every chosen column draws its
next place from among its neighbours, with a chance that grows as exp(score / T), and the least
useful one may jump anywhere. A neighbour may be another type, or a repeater in place of a DAP.

A goal is a falling series of budgets: each selection that meets it lowers the budget below its own
cost.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Callable

import numpy as np

from ...runtime.packages import spatial
from ...runtime.progress import Clock, Progress
from ..problem import ROUNDING
from ..siting import NO_COLUMN
from .greedy import add_greedily, least_useful, prune
from .selection import NEIGHBOURS, Selection

#: The heat at the start and at the end of a cooling: T as a share of what one more column adds.
_HOTTEST, _COLDEST = 0.1, 0.005
#: An orphan's penalty at the start and at the end, as a share of what one more repeater adds.
_MILDEST, _HARSHEST = 0.1, 5.0
#: A move chooses among the nearest columns: as many as hold so many links, and at least so many.
_LINKS_TRIED, _FEWEST_TRIED = 30_000, 12
#: Sweeps with no heat at the end, so that the result meets the goal by as much as it can.
_POLISHING_SWEEPS = 4
#: The share of the time that is kept for polishing.
_POLISHING_SHARE = 0.1
#: The first cooling's sweeps, and how many times as many each later one has.
FIRST_SWEEPS, _SLOWER = 20, 4
#: A cooling of so many sweeps for each chosen column that gains nothing is the last.
STALL_SWEEPS = 10


def ever_slower_coolings(
    clock: Clock, seconds_left: Callable[[], float], most_sweeps: float = np.inf
) -> Iterator[int | None]:
    """Yield the sweeps of each cooling. If time is short, the last has None, and takes it all."""
    sweeps, seconds = FIRST_SWEEPS, 0.0
    while seconds * _SLOWER * (1 + _SLOWER / 2) < seconds_left():  # For this one and the next.
        began = clock.elapsed
        yield sweeps
        sweeps, seconds = sweeps * _SLOWER, clock.elapsed - began
        if sweeps > most_sweeps:
            return
    clock.note_cut()
    if seconds_left() > 0:
        yield None


def cool(
    start: Selection,
    most_missed: float,
    sweeps: int | None,
    rng: np.random.Generator,
    clock: Clock,
    progress: Progress,
) -> Selection:
    """Cool once from hot to cold, and return the best selection within the problem's budget.

    That is the cheapest that misses at most ``most_missed``, or else the one that misses least.
    With no number of ``sweeps``, the heat falls with the clock, which is not repeatable.
    """
    annealer = _Annealer(start, most_missed, rng, progress)
    cooling = clock.share(1 - _POLISHING_SHARE)
    sweep = 0
    while sweep != sweeps and not cooling.expired():
        done = sweep / sweeps if sweeps else cooling.fraction_used
        progress.step(done)
        annealer.sweep(done, cooling)
        sweep += 1
    # The search has worked longest on a selection that just misses, so that may be the better one.
    finalists = annealer.best, annealer.selection.chosen
    for columns in finalists:
        annealer.polish(start.with_columns(columns), clock)
    return start.with_columns(annealer.best)


def settle(
    start: Selection, rng: np.random.Generator, clock: Clock, progress: Progress
) -> Selection:
    """Return a selection after some sweeps with no heat, which cost nothing more and miss less."""
    annealer = _Annealer(start, 0, rng, progress)
    annealer.descend(clock)
    return annealer.selection


class _Annealer:
    """A selection that is being cooled, the budget that it must keep, and the best so far."""

    def __init__(
        self, start: Selection, most_missed: float, rng: np.random.Generator, progress: Progress
    ) -> None:
        problem = start.problem
        self.selection, self.best = start.with_columns(start.chosen), start.chosen[:0]
        self._most_missed, self._rng, self._progress = most_missed, rng, progress
        self._cost, self._xy = problem.cover.cost, problem.cover.column_xy
        self._tree = spatial.cKDTree(self._xy)
        self._tried = max(
            _LINKS_TRIED * len(self._cost) // max(problem.cover.size, 1), _FEWEST_TRIED
        )
        self._repeater_price = start.price[~problem.backbone.is_dap & ~problem.fixed].max(initial=0)
        #: No selection that costs more can be the best. The budget of the moment may be lower.
        self._ceiling = problem.budget * (1 + ROUNDING / 10)
        self._budget = self._ceiling if np.isfinite(problem.budget) else start.cost * (1 + ROUNDING)
        self._best_rank = np.inf, np.inf, np.inf
        self._record_if_best()

    def sweep(self, done: float, clock: Clock) -> None:
        """Meet the budget, perhaps let the least useful column jump, and try to move them all."""
        selection, heat = self.selection, _HOTTEST * (_COLDEST / _HOTTEST) ** done
        self._follow_goal()
        self._meet_budget()
        self._record_if_best()
        if not selection.columns:
            return
        weakest, loss = next(least_useful(selection))
        worst_rate = max(loss / selection.price[weakest], 0)
        best_rate = (selection.most_gains() / selection.price).max(
            where=selection.is_ready(), initial=0
        )
        rate = (max(best_rate, worst_rate) + worst_rate) / 2
        if worst_rate - best_rate < self._rng.exponential(heat) * rate:
            selection.remove(weakest)
            self._meet_budget(barred=weakest)
        harshness = _MILDEST * (_HARSHEST / _MILDEST) ** done
        selection.set_orphan_penalty(harshness * rate * self._repeater_price)
        mean_price = selection.price[selection.columns].sum() / max(len(selection.columns), 1)
        self._move_each(rate, heat * rate * mean_price, clock)
        self._record_if_best()

    def polish(self, selection: Selection, clock: Clock) -> None:
        """Make a selection meet the goal, sweep with no heat, and prune it."""
        self.selection, budget = selection, selection.problem.budget * (1 + ROUNDING / 10)
        prune(selection, selection.missed * (1 + ROUNDING), self._progress)  # The orphans go.
        self._shed(budget)
        add_greedily(selection, self._most_missed, self._progress, budget=budget)
        self._record_if_best()
        self.descend(clock)
        prune(selection, self._most_missed, self._progress)
        self._record_if_best()

    def descend(self, clock: Clock) -> None:
        """Move each column to its best neighbour that costs no more, some times over."""
        for _ in range(_POLISHING_SWEEPS):
            self._move_each(rate=0, temperature=0, clock=clock)

    def _record_if_best(self) -> None:
        """Keep the selection if it is the best. Once the goal is met, only cheaper ones can be."""
        selection = self.selection
        cost, missed = selection.cost, selection.missed
        rank = max(missed - self._most_missed, 0), round(cost, 9), missed
        is_valid = cost <= selection.problem.budget * (1 + ROUNDING) and not selection.has_orphans
        if is_valid and rank < self._best_rank:
            self.best, self._best_rank = selection.chosen, rank
            if missed <= self._most_missed:
                self._ceiling = cost * (1 - ROUNDING)

    def _follow_goal(self) -> None:
        """Lower the budget if the goal is met, or else raise it by a repeater, if it may rise."""
        selection = self.selection
        if selection.missed <= self._most_missed:
            prune(selection, self._most_missed, self._progress)
            self._record_if_best()
            self._budget = selection.cost * (1 - ROUNDING)
        else:
            self._budget += self._repeater_price
        self._budget = min(self._budget, self._ceiling)

    def _meet_budget(self, barred: int = NO_COLUMN) -> None:
        """Remove and add columns to spend just the budget."""
        self._shed(self._budget)
        if self._budget - self.selection.cost >= self.selection.problem.cover.least_cost:
            add_greedily(self.selection, 0, self._progress, budget=self._budget, barred=barred)

    def _shed(self, budget: float) -> None:
        """Remove the least useful columns until a budget is kept."""
        selection, weakest = self.selection, least_useful(self.selection)
        while selection.cost > budget and selection.columns:
            selection.remove(next(weakest)[0])

    def _move_each(self, rate: float, temperature: float, clock: Clock) -> None:
        """Try to move each chosen column, scoring gain − rate × cost.

        With a rate, the budget may be overspent. With rate 0, no column becomes dearer.
        """
        selection, order = self.selection, self._rng.permutation(self.selection.chosen)
        ranks = 1 + np.sort(self._rng.permutation(min(NEIGHBOURS, len(self._cost)))[: self._tried])
        # Each row has a column, and then all or a random few of those that are nearest to it.
        nearest = np.column_stack([order, self._tree.query(self._xy[order], ranks)[1]])
        cost = self._cost[nearest]
        is_move = (nearest != order[:, None]) & ((cost <= cost[:, :1]) | (rate > 0))
        is_move[:, 0] = True
        # With Gumbel noise, the highest score is a draw with chances as exp(score / T).
        bonuses = temperature * self._rng.gumbel(size=nearest.shape) - rate * cost
        for near, may_move, bonus in zip(nearest, is_move, bonuses):
            self._progress.check()
            if clock.expired():
                return
            selection.remove(int(near[0]))
            may_move[1:] &= selection.is_free(near[1:])
            if len(ranks) == NEIGHBOURS:
                gains = selection.neighbours_gains(near, may_move)
            else:
                gains = selection.gains(near[may_move])
            selection.add(int(near[may_move][(gains + bonus[may_move]).argmax()]))
