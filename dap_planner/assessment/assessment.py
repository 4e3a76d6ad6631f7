"""The one account of what a deployment does for the meters."""

from __future__ import annotations

import math
from collections.abc import Hashable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Callable, TypeVar

import numpy as np

from ..airtime.protocols import Protocol
from ..arrays import Floats, Ints, Mask, reduce_rows
from ..network.coverage import Coverage
from ..network.routes import Routes
from ..runtime.progress import Progress
from ..shadowing.worlds import ASSURED, EXPECTED, Worlds
from ..study.study import Study
from .airtime import Airtime, mesh_airtime, star_airtime
from .deployment import UNASSIGNED, Deployment
from .failures import lost_with_each_dap, lost_with_each_relay
from .head_end import with_read_meters
from .reach import UNKNOWN, Reach
from .read_rate import (
    PROBABLE,
    STANDARD_ERRORS,
    ReadChances,
    chances_of_being_heard,
    promised_worlds,
    within_capacity,
)
from .reasons import Reasons
from .repeaters import RepeaterRoutes, lost_with_each_repeater
from .service import RankedRoutes, Service, Traced
from .status import Status, meter_status

_Result = TypeVar("_Result")


def assess(study: Study, deployment: Deployment, reach: Reach) -> Assessment:
    """Work out what a deployment does for the meters. How it was found plays no part."""
    deployment, reach = with_read_meters(study, deployment, reach)
    redundancy = np.where(deployment.assignment == UNASSIGNED, 0, reach.daps_in_range)
    status = meter_status(study, reach.in_reach, redundancy)
    return Assessment(study, deployment, reach, redundancy, status)


@dataclass(frozen=True)
class Assessment:
    """What a deployment does for the meters. Slow results are worked out when first asked for."""

    study: Study = field(repr=False)
    deployment: Deployment
    reach: Reach = field(repr=False)
    #: For each meter, how many DAPs serve it.
    redundancy: Ints
    #: For each meter, its `Status`.
    status: Ints
    #: For a group: the assessment of all groups, and this group's number.
    part_of: tuple[Assessment, int] | None = field(default=None, repr=False)
    #: Who would be read with no capacity limit, in the worlds for which that is already known.
    heard: dict[Worlds, ReadChances] = field(default_factory=dict, repr=False)
    _remembered: dict[Hashable, Any] = field(default_factory=dict, init=False, repr=False)

    def remembered(self, name: Hashable, work_out: Callable[[], _Result]) -> _Result:
        """Return the slow result of that name, which is worked out only the first time."""
        if name not in self._remembered:
            self._remembered[name] = work_out()
        return self._remembered[name]

    @property
    def device_sites(self) -> Ints:
        """The site of each DAP, and then of each repeater."""
        return np.append(self.deployment.site, self.study.repeaters.site)

    @property
    def device_count(self) -> int:
        """The number of DAPs and repeaters."""
        return len(self.deployment) + len(self.study.repeaters)

    @property
    def is_existing(self) -> Mask:
        """Whether each DAP, and then each repeater, already stands."""
        return np.append(self.deployment.existing, self.study.repeaters.existing)

    @property
    def is_running(self) -> Mask:
        """Whether each DAP, and then each repeater, is one that a head-end has told of."""
        poles = self.study.poles
        repeaters = self.study.repeaters.existing & (poles.running is not None)
        return np.append(poles.is_running[self.deployment.site], repeaters)

    def count(self, *statuses: Status) -> int:
        """Count the meters that have one of the statuses."""
        return int(np.isin(self.status, statuses).sum())

    @property
    def total_cost(self) -> float:
        """The cost of the DAPs and the repeaters."""
        return math.fsum([*self.deployment.cost, *self.study.repeaters.cost])

    @property
    def covered_count(self) -> int:
        """The number of meters with at least one DAP."""
        return self.count(Status.COVERED, Status.UNDER_COVERED)

    @property
    def mean_redundancy(self) -> float:
        """The mean number of DAPs of the meters that have any."""
        return int(self.redundancy.sum()) / max(self.covered_count, 1)

    @cached_property
    def is_served(self) -> Mask:
        """Whether each meter has its redundancy, or all that the poles allow.

        Where only the DAPs are known, nothing says that the poles allow no more.
        """
        if not self.study.poles.are_candidates:
            return self.status == Status.COVERED
        return self.redundancy >= np.clip(self.reach.in_reach, 1, self.study.required)

    @property
    def customers_served(self) -> float:
        """The customers behind the served meters: what a budget buys, and a target counts."""
        return math.fsum(self.study.meters.customers[self.is_served])

    @property
    def customers_in_full(self) -> float:
        """The customers behind the meters that have the redundancy asked for."""
        return math.fsum(self.study.meters.customers[self.status == Status.COVERED])

    @property
    def is_safe(self) -> Mask:
        """For each meter, whether it is served by a safe route, and by no weak link."""
        is_served = self.redundancy > 0
        return is_served if self.reach.is_weak is None else is_served & ~self.reach.is_weak

    @property
    def is_weak(self) -> Mask:
        """For each meter, whether a plan for a read rate counts on it, with no safe route."""
        return (self.redundancy > 0) & ~self.is_safe

    def is_only_probable(self, progress: Progress) -> Mask:
        """Tell whether each meter has no safe route, and yet is probably read."""
        if self.reach.is_weak is not None or not self.has_read_rate:
            return self.is_weak
        return ~self.is_safe & (self.read_chances(progress).chance >= PROBABLE)

    @property
    def safe_customers(self) -> float:
        """The customers behind the meters that have a safe route."""
        return math.fsum(self.study.meters.customers[self.is_safe])

    @property
    def has_read_rate(self) -> bool:
        """Whether the radio has shadowing, and there are customers to take a share of."""
        return self.study.has_read_rate and bool(self.study.meters.customers.any())

    def read_chances(self, progress: Progress, worlds: Worlds = EXPECTED) -> ReadChances:
        """Return who is read in some worlds, for a radio that has shadowing."""
        if self.part_of:
            joined, group = self.part_of
            return joined.read_chances(progress, worlds).of_group(joined.study.meters, group)

        def work_out() -> ReadChances:
            study, deployment = self.study, self.deployment
            heard = self.heard.get(worlds) or chances_of_being_heard(
                study, deployment, worlds, progress
            )
            return within_capacity(study, deployment, self.redundancy > 0, heard, worlds, progress)

        return self.remembered(worlds, work_out)

    def expected_read_rate(self, progress: Progress, worse_db: float = 0) -> float | None:
        """Return the mean percentage of customers read, with a radio that is so many dB worse."""
        if not self.has_read_rate:
            return None
        worlds = Worlds(words=1, worse_db=worse_db) if worse_db else EXPECTED
        return self.read_chances(progress, worlds).expected_rate(self.study.meters.customers)

    def assured_read_rate(self, progress: Progress, worlds: Worlds = ASSURED) -> float | None:
        """Return the percentage of customers that is read with the study's confidence."""
        if not self.has_read_rate:
            return None
        customers = self.study.meters.customers
        confidence = self.study.requirements.assured_confidence
        return self.read_chances(progress, worlds).assured_rate(customers, confidence)

    def read_rates(self, progress: Progress) -> tuple[float | None, float | None]:
        """Return the expected and the assured read rate."""
        return self.expected_read_rate(progress), self.assured_read_rate(progress)

    def expected_won(self, progress: Progress) -> float | None:
        """Return the unread customers that the new devices bring in on average, if it is known."""
        meters = self.study.meters
        if not meters.has_head_end:
            return None
        return float(self.read_chances(progress).chance @ (meters.customers * meters.is_unread))

    def assured_won(self, progress: Progress) -> float | None:
        """Return those that they bring in with the study's confidence."""
        if not self.study.meters.has_head_end:
            return None
        confidence = self.study.requirements.assured_confidence
        return self.read_chances(progress, ASSURED).assured_won(confidence)

    def expected_visits(self, progress: Progress) -> float:
        """Return the number of meters that are expected to go unread."""
        return float((1 - self.read_chances(progress).chance).sum())

    def sampling_errors(self, progress: Progress) -> tuple[float, float]:
        """Return how many points sampling may have moved the expected and the assured rate."""
        customers = self.study.meters.customers
        confidence = self.study.requirements.assured_confidence
        expected = self.read_chances(progress).standard_error(customers)
        assured = self.read_chances(progress, ASSURED).assured_error(customers, confidence)
        return 100 * STANDARD_ERRORS * expected, 100 * STANDARD_ERRORS * assured

    def promised_read_rate(self, progress: Progress) -> float:
        """Return the rate that a promise is held to: the assured one if it has a confidence."""
        study, read = self.study, self.read_chances(progress, promised_worlds(self.study))
        return read.promised_rate(study.meters.customers, study.requirements.confidence)

    def keeps_promise(self, progress: Progress, worlds: Worlds | None = None) -> bool:
        """Tell whether every group that has a plan reaches the promised rate.

        That is in the worlds of the promise, unless others are given.
        """
        meters, asked = self.study.meters, self.study.requirements
        read = self.read_chances(progress, worlds or promised_worlds(self.study))
        counted = (self.reach.in_reach != UNKNOWN) & (meters.customers > 0)
        for group in np.unique(meters.group_numbers[counted]).tolist():
            customers = meters.customers[meters.group_numbers == group]
            rate = read.of_group(meters, group).promised_rate(customers, asked.confidence)
            if rate < (asked.read_rate or 0):
                return False
        return True

    def misses_read_rate(self, progress: Progress) -> bool:
        """Return whether a read rate was promised that the deployment does not reach."""
        wanted = self.study.requirements.read_rate
        if wanted is None or not self.has_read_rate:
            return False
        return self.promised_read_rate(progress) < wanted

    def airtime(self, progress: Progress) -> Airtime | None:
        """Return what the readings ask of the air, or None if the study cannot tell.

        All groups share the air, so a group has no figures of its own.
        """
        if self.part_of or not self.study.has_airtime:
            return None
        return self.remembered("airtime", lambda: self._checked_airtime(progress))

    def _checked_airtime(self, progress: Progress) -> Airtime:
        study, deployment = self.study, self.deployment
        if study.protocol is not Protocol.WI_SUN:
            return star_airtime(study, deployment, self.backbone(progress), progress)
        if "service" in self._remembered:
            return mesh_airtime(study, deployment, self.service(progress))
        every_meter = np.arange(len(study.meters))  # This spares the service's slow failures.
        return mesh_airtime(study, deployment, self.routes_of(every_meter, progress))

    def reasons(self, progress: Progress) -> Ints:
        """Return each meter's `Reason`."""
        return self._reasons.of(
            self.status, self.reach.in_reach, self.reach.daps_in_range, progress
        )

    @cached_property
    def _reasons(self) -> Reasons:
        return Reasons(self.study)

    @cached_property
    def overloaded(self) -> Mask:
        """Whether each DAP has a meter in reach for which no DAP has capacity."""
        return reduce_rows(np.maximum, self.reach.matrix, self.deployment.assignment == UNASSIGNED)

    def routes_of(self, meters: Ints, progress: Progress) -> Traced:
        """Trace all the routes of some meters, among some of others, from only their own DAPs."""
        is_asked = np.bincount(meters, minlength=len(self.status)) > 0
        daps = np.flatnonzero(reduce_rows(np.maximum, self.reach.matrix, is_asked))
        study, their_daps = self.study, self.deployment.take(daps)
        reach = replace(self.reach, matrix=self.reach.matrix[daps])
        routes = reach.routes(study, their_daps, reach.links(study, their_daps, progress), progress)
        ranked = RankedRoutes.of(
            replace(routes, pole=daps[routes.pole]), self.deployment.assignment
        )
        margin_db = self._margins_db(ranked.routes, progress)
        backbone = self.backbone(progress)
        return Traced(ranked.routes, ranked.rank, len(self.status), margin_db, backbone)

    def backbone(self, progress: Progress) -> RepeaterRoutes:
        """Return the routes from the DAPs to the repeaters."""
        return self.remembered(
            "backbone", lambda: RepeaterRoutes.of(self.study, self.deployment, progress)
        )

    def links(self, progress: Progress) -> Coverage:
        """Return the safe links of the DAPs and the repeaters."""
        return self.remembered(
            "links", lambda: self.reach.links(self.study, self.deployment, progress)
        )

    def service(self, progress: Progress) -> Service:
        """Return the routes, loads and failures. They take time, so they are traced only once."""
        return self.remembered("service", lambda: self._traced(progress))

    def _margins_db(self, routes: Routes, progress: Progress) -> Floats:
        daps = self.deployment
        return self.study.network.route_margins_db(routes, daps.kind, daps.site, progress)

    def _traced(self, progress: Progress) -> Service:
        study, deployment, reach = self.study, self.deployment, self.reach
        coverage = self.links(progress)
        routes = reach.routes(study, deployment, coverage, progress)
        ranked = progress.aside(lambda: RankedRoutes.of(routes, deployment.assignment))
        is_exposed = (self.redundancy > 0) & ~study.meters.is_read
        return Service(
            ranked.routes,
            ranked.rank,
            len(study.meters),
            self._margins_db(ranked.routes, progress),
            self.backbone(progress),
            study.meters.customers,
            self.redundancy,
            self.mean_redundancy,
            lost_with_each_dap(study, deployment, reach, ranked.primary_dap, progress),
            lost_with_each_relay(study, deployment, ranked, coverage.relay_links, progress),
            lost_with_each_repeater(study, deployment, is_exposed, progress.quiet()),
        )
