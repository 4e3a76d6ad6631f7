"""A plan: the chosen poles, the proof of their quality, and what each meter gets."""

from __future__ import annotations

from dataclasses import dataclass, field
from enum import IntEnum
from functools import cached_property

import numpy as np

from ..arrays import Ints, column_counts
from ..cover.problem import Solution
from ..ground import earth
from ..network.coverage import Coverage
from ..network.routes import Routes
from ..runtime.progress import Clock, Progress
from .service import Service
from .study import Study


class Status(IntEnum):
    """What a plan does for a meter. Layers hold the names, in lower case."""

    COVERED = 0
    #: Reached, but by fewer DAPs than asked.
    UNDER_COVERED = 1
    #: No pole reaches it.
    UNREACHABLE = 2
    #: Some pole would reach it, but no DAP of this plan serves it.
    UNSERVED = 3
    NO_GEOMETRY = 4


def meter_status(study: Study, coverage: Coverage, redundancy: Ints) -> Ints:
    cases = {
        Status.NO_GEOMETRY: ~earth.located(study.meters.points),
        Status.UNREACHABLE: coverage.poles_in_reach == 0,
        Status.UNSERVED: redundancy == 0,
        Status.UNDER_COVERED: redundancy < study.required,
    }
    return np.select(list(cases.values()), list(cases), Status.COVERED)


@dataclass(frozen=True)
class Plan:
    study: Study = field(repr=False)
    coverage: Coverage = field(repr=False)
    #: Indices into the poles, in rising order.
    daps: Ints
    total_cost: float
    #: Proven: no plan costs less.
    lower_bound: float
    #: (cost − bound) / cost. 0 means proven optimal.
    gap: float
    sub_instances: int
    solve_seconds: float
    #: Whether the time limit cut the search short. If not, the same input gives the same plan.
    timed_out: bool

    @classmethod
    def of(cls, study: Study, coverage: Coverage, solution: Solution, clock: Clock) -> Plan:
        return cls(
            study,
            coverage,
            solution.chosen,
            solution.cost,
            solution.lower_bound,
            solution.gap,
            solution.sub_instances,
            clock.elapsed,
            clock.cut_short,
        )

    @cached_property
    def redundancy(self) -> Ints:
        """For each meter, how many DAPs reach it."""
        return column_counts(self.coverage.reach, self.daps)

    @cached_property
    def status(self) -> Ints:
        """For each meter, its `Status`."""
        return meter_status(self.study, self.coverage, self.redundancy)

    def count(self, *statuses: Status) -> int:
        return int(np.isin(self.status, statuses).sum())

    @property
    def covered_count(self) -> int:
        """Meters with at least one DAP."""
        return self.count(Status.COVERED, Status.UNDER_COVERED)

    def service(self, progress: Progress | None = None) -> Service:
        """Trace the routes. That takes time, so it is left until someone asks."""
        routes = Routes.join(list(self.coverage.trace(self.daps, progress or Progress())))
        return Service.of(routes, self.daps, len(self.study.meters))
