"""Some DAPs and repeaters, recounted with every option of their problem."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...arrays import Ints, Mask, gather, pattern
from ...runtime.progress import Progress
from ..constrained.assignment import augment
from ..constrained.state import SLACK, State, round_total
from ..problem import ROUNDING, Problem
from ..siting import NO_COLUMN, SitingProblem


@dataclass(frozen=True)
class Layout:
    """Some devices, the rows that each of their DAPs reaches, and each row's DAP."""

    problem: SitingProblem
    chosen: Mask
    #: For each chosen DAP, its rows in rising order.
    reach: dict[int, Ints]
    #: For each row, how many DAPs reach it.
    counts: Ints
    #: For each row, the DAP that carries it, or `NO_COLUMN`. Where no capacity binds, none does.
    assignment: Ints
    #: The rows that wait for capacity, and those that would free some by moving to another DAP.
    is_blocking: Mask
    progress: Progress

    @classmethod
    def of(
        cls,
        problem: SitingProblem,
        chosen: Mask,
        progress: Progress,
        assignment: Ints | None = None,
    ) -> Layout:
        """Recount some devices. Rows keep their DAPs in an ``assignment``, as far as they can."""
        counts = np.zeros(problem.cover.row_count, np.intp)
        assignment = counts + NO_COLUMN if assignment is None else assignment
        nothing = cls(problem, np.zeros_like(chosen), {}, counts, assignment, counts > 0, progress)
        return nothing._recount(chosen, np.flatnonzero(chosen & problem.backbone.is_dap))

    def with_devices(self, added: list[int], removed: list[int]) -> Layout:
        """Return the layout after a change. Only the DAPs that it could affect are traced again."""
        backbone, chosen = self.problem.backbone, self.chosen.copy()
        chosen[added] = True
        affected = level = np.array(added + removed, np.intp)
        for _ in range(backbone.max_hops - 1):
            parents, _ = gather(backbone.parents, level)
            if not len(level := np.setdiff1d(parents[chosen[parents]], affected)):
                break
            affected = np.append(affected, level)
        chosen[removed] = False
        return self._recount(chosen, affected[backbone.is_dap[affected]])

    def _recount(self, chosen: Mask, daps: Ints) -> Layout:
        reach, counts = dict(self.reach), self.counts.copy()
        for dap in daps.tolist():
            self.progress.check()
            counts[reach.pop(dap, daps[:0])] -= 1
            if chosen[dap]:
                reach[dap] = self.problem.backbone.reach(np.array([dap]), chosen)
                counts[reach[dap]] += 1
        layout = replace(self, chosen=chosen, reach=reach, counts=counts)
        if not self.problem.is_capacitated:
            return layout
        state, daps = layout.as_state()
        is_blocking = augment(state, state.chosen, self.progress)
        assignment = np.append(daps, NO_COLUMN)[state.assignment]
        return replace(layout, assignment=assignment, is_blocking=is_blocking)

    def as_state(self) -> tuple[State, Ints]:
        """Return the assignment as a state whose columns are the chosen DAPs, and those DAPs."""
        problem, daps = self.problem, np.array(sorted(self.reach), np.intp)
        rows = [daps[:0], *(self.reach[dap] for dap in daps.tolist())]
        sizes = np.array(list(map(len, rows)))
        indices, shape = np.concatenate(rows), (len(daps), len(self.counts))
        xy = problem.cover.row_xy, problem.cover.column_xy[daps]
        need = np.where(problem.value > 0, problem.need, len(daps) + 1)
        cover = Problem(pattern(indices, sizes.cumsum(), shape), need, daps * 0.0, *xy)
        every = np.arange(len(daps))
        capacity, fixed = problem.capacity[daps], np.ones(len(daps), bool)
        local = SitingProblem(cover, problem.load, problem.value, every, capacity, fixed)
        place, stays = every.repeat(sizes[1:]), (self.counts >= need)[indices]
        if local.is_capacitated:  # Or else any DAP will do.
            stays &= self.assignment[indices] == daps[place]
        assignment = np.full(len(self.counts), NO_COLUMN)
        assignment[indices[stays]] = place[stays]
        return State(local, every, assignment), daps

    @cached_property
    def redundancy(self) -> Ints:
        """For each row, the DAPs that reach it, or 0 if none has capacity for it."""
        return self.counts * (self.assignment != NO_COLUMN if self.problem.is_capacitated else 1)

    @cached_property
    def is_short(self) -> Mask:
        """Whether each row that counts for anything lacks some of its demand."""
        return (self.redundancy < self.problem.cover.demand) & (self.problem.value > 0)

    @cached_property
    def cost(self) -> float:
        """The total cost of the devices."""
        return self.problem.cover.cost_of(np.flatnonzero(self.chosen))

    @cached_property
    def value(self) -> float:
        """The value of the rows that are served."""
        return float(self.problem.value.sum(where=self.redundancy >= self.problem.need))

    @cached_property
    def shortfall(self) -> tuple[float, float]:
        """The wanted value that is not served, and then the `SitingProblem.partial_credit` lost."""
        problem = self.problem
        missing = problem.wanted_value - self.value
        missing = round_total(missing) if missing > ROUNDING * problem.wanted_value else 0.0
        if not (missing or problem.serves_all):
            return 0.0, 0.0
        daps, worth = problem.partial_credit
        return missing, round_total(worth @ np.maximum(daps - self.redundancy, 0))

    @property
    def is_over_budget(self) -> bool:
        """Whether the devices cost more than the budget."""
        return self.cost > self.problem.budget * SLACK

    @property
    def rank(self) -> tuple[float, tuple[float, float], float]:
        """The key that sorts layouts best first: by overspending, shortfall and cost."""
        return self.cost * self.is_over_budget, self.shortfall, round_total(self.cost)
