"""The one account of what a deployment does for the meters."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from ..arrays import Ints, Mask, reduce_rows
from ..network.shadowing import ReadChances
from ..runtime.progress import Progress
from ..study.study import Study
from .deployment import UNASSIGNED, Deployment
from .failures import lost_with_each_dap, lost_with_each_relay
from .margins import route_margins_db
from .reach import Reach
from .read_rate import chances_of_being_heard, with_room
from .reasons import Reasons
from .service import RankedRoutes, Service, Traced
from .status import Status, meter_status


def assess(study: Study, deployment: Deployment, reach: Reach) -> Assessment:
    """What the deployment does. How it was found plays no part."""
    redundancy = np.where(deployment.assignment == UNASSIGNED, 0, reach.daps_in_range)
    status = meter_status(study, reach.in_reach, redundancy)
    return Assessment(study, deployment, reach, redundancy, status)


@dataclass(frozen=True)
class Assessment:
    study: Study = field(repr=False)
    deployment: Deployment
    reach: Reach = field(repr=False)
    #: For each meter, how many DAPs serve it.
    redundancy: Ints
    #: For each meter, its `Status`.
    status: Ints
    #: For a group: the assessment of all groups, and which of its meters these are.
    part_of: tuple[Assessment, Ints] | None = field(default=None, repr=False)
    #: What has been worked out on demand.
    _services: list[Service] = field(default_factory=list, init=False, repr=False)
    _heard: dict[float, ReadChances] = field(default_factory=dict, init=False, repr=False)

    def count(self, *statuses: Status) -> int:
        return int(np.isin(self.status, statuses).sum())

    @property
    def covered_count(self) -> int:
        """Meters with at least one DAP."""
        return self.count(Status.COVERED, Status.UNDER_COVERED)

    @property
    def mean_redundancy(self) -> float:
        """Among the meters with at least one DAP."""
        return int(self.redundancy.sum()) / max(self.covered_count, 1)

    @cached_property
    def is_served(self) -> Mask:
        """The meters that have their redundancy, or all that the poles allow.

        Where only the DAPs are known, nothing says that the poles allow no more.
        """
        if not self.study.poles.are_candidates:
            return self.status == Status.COVERED
        return self.redundancy >= np.clip(self.reach.in_reach, 1, self.study.required)

    @property
    def customers_served(self) -> float:
        """What a budget buys, and what a target counts."""
        return math.fsum(self.study.meters.customers[self.is_served])

    @property
    def customers_in_full(self) -> float:
        """Behind the meters that have the redundancy asked for."""
        return math.fsum(self.study.meters.customers[self.status == Status.COVERED])

    def read_chances(
        self, progress: Progress, worse_db: Sequence[float] = (0,)
    ) -> list[ReadChances]:
        """For a radio that is each of so many dB worse. Empty if it has no shadowing."""
        if not self.study.has_read_rate:
            return []
        if self.part_of:
            whole, meters = self.part_of
            return [one.of(meters) for one in whole.read_chances(progress, worse_db)]
        if self.reach.heard:
            self._heard[0] = self.reach.heard
        if missing := [one for one in worse_db if one not in self._heard]:
            found = chances_of_being_heard(self.study, self.deployment, missing, progress)
            self._heard.update(zip(missing, found))
        in_range = self.reach.daps_in_range > 0
        return [
            with_room(self.study, self.deployment, in_range, self._heard[db]) for db in worse_db
        ]

    def read_rates(self, progress: Progress, worse_db: Sequence[float] = (0,)) -> list[float]:
        """Like `read_chances`, as percentages of all customers. Empty if there are none."""
        customers = self.study.meters.customers
        chances = self.read_chances(progress, worse_db) if customers.any() else []
        return [100 * float(np.average(one.chance, weights=customers)) for one in chances]

    def reasons(self, progress: Progress) -> Ints:
        """For each meter, its `Reason`."""
        return self._reasons.of(
            self.status, self.reach.in_reach, self.reach.daps_in_range, progress
        )

    @cached_property
    def _reasons(self) -> Reasons:
        return Reasons(self.study)

    @cached_property
    def overloaded(self) -> Mask:
        """The DAPs that have a meter in reach for which none has room."""
        return reduce_rows(np.maximum, self.reach.matrix, self.deployment.assignment == UNASSIGNED)

    def routes_of(self, meters: Ints, progress: Progress) -> Traced:
        """All the routes of some meters, among some of others. Only their own DAPs are traced."""
        is_asked = np.bincount(meters, minlength=len(self.status)) > 0
        daps = np.flatnonzero(reduce_rows(np.maximum, self.reach.matrix, is_asked))
        study, own = self.study, self.deployment.take(daps)
        reach = replace(self.reach, matrix=self.reach.matrix[daps])
        routes = reach.routes(study, own, reach.links(study, own, progress), progress)
        ranked = RankedRoutes.of(
            replace(routes, pole=daps[routes.pole]), self.deployment.assignment
        )
        margin_db = route_margins_db(study, self.deployment, ranked.routes, progress)
        return Traced(ranked.routes, ranked.rank, len(self.status), margin_db)

    def service(self, progress: Progress) -> Service:
        """Routes, loads and failures. They take time, so they are left until someone asks."""
        if not self._services:
            self._services.append(self._traced(progress))
        return self._services[0]

    def _traced(self, progress: Progress) -> Service:
        study, deployment, reach = self.study, self.deployment, self.reach
        coverage = reach.links(study, deployment, progress)
        routes = reach.routes(study, deployment, coverage, progress)
        ranked = progress.aside(lambda: RankedRoutes.of(routes, deployment.assignment))
        return Service(
            ranked.routes,
            ranked.rank,
            len(study.meters),
            route_margins_db(study, deployment, ranked.routes, progress),
            study.meters.customers,
            self.redundancy,
            self.mean_redundancy,
            lost_with_each_dap(study, deployment, reach, ranked.primary_dap, progress),
            lost_with_each_relay(study, ranked, coverage.relay_links, progress),
        )
