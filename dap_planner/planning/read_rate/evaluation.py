"""Evaluating a deployment for a promised read rate: with weak links, and capacity for them."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from ...arrays import Floats
from ...assessment.assessment import Assessment, assess
from ...assessment.capacity import could_be_full
from ...assessment.deployment import UNASSIGNED, Deployment
from ...assessment.read_rate import (
    ReadChances,
    chances_of_being_heard,
    promised_worlds,
    within_capacity,
)
from ...assessment.weak_assignment import WeakAssignment
from ...runtime.progress import Progress
from ...shadowing.worlds import EXPECTED, Worlds
from ...study.study import Study
from ..devices import Devices


@dataclass(frozen=True)
class Evaluation:
    """What a deployment does for a promised read rate. Each part is worked out when asked for."""

    devices: Devices
    #: The study with the repeaters that are built.
    study: Study
    deployment: Deployment
    #: As in `siting_problem`.
    capacity_limit: Floats | None = None
    _heard: dict[Worlds, ReadChances] = field(default_factory=dict, init=False, repr=False)

    @property
    def cost(self) -> float:
        """The cost of the DAPs and the repeaters."""
        return math.fsum([*self.deployment.cost, *self.study.repeaters.cost])

    @property
    def progress(self) -> Progress:
        """The progress through which its work can be cancelled."""
        return self.devices.context.progress.quiet()

    @property
    def heard(self) -> ReadChances:
        """Who would be read in the worlds of the promise, if there were no capacity limit."""
        return self._heard_in(promised_worlds(self.study))

    @cached_property
    def unheard(self) -> float:
        """The share that would be `missed` if there were no capacity limit."""
        return self._share_missed(self.heard)

    @cached_property
    def missed(self) -> float:
        """The share of the customers that cannot be promised a reading."""
        study = self.study
        alike, worlds = np.ones(len(study.meters), bool), promised_worlds(study)
        read = within_capacity(
            study, self.deployment, alike, self.heard, worlds, self.progress, self._capacity
        )
        return self._share_missed(read)

    @property
    def has_capacity_limit(self) -> bool:
        """Whether any DAP has less capacity than all the customers together need."""
        return could_be_full(self.study, self._capacity)

    @cached_property
    def assignment(self) -> WeakAssignment:
        """Each meter's DAP, by a safe route or a likely link."""
        study = self.study
        safe = self.devices.reach(study, self.deployment, self.progress)
        chance = self._heard_in(EXPECTED).chance
        return WeakAssignment(
            study, self.deployment, safe, chance, self._capacity, self.progress, may_fall_back=False
        )

    @cached_property
    def assessment(self) -> Assessment:
        """The assessment, in which each meter that is probably read has a DAP."""
        linked = replace(self.assignment, may_fall_back=True)
        assessment = assess(self.study, linked.deployment, linked.reach)
        return replace(assessment, heard=self._heard)

    @cached_property
    def expected(self) -> Floats:
        """For each meter that a DAP could take, the customers that would then be read."""
        is_linked = self.assignment.reach.daps_in_range > 0
        return self.study.meters.load * self._heard_in(EXPECTED).chance * is_linked

    @property
    def waiting(self) -> Floats:
        """The `expected` customers of the meters that no DAP has capacity for."""
        if not self.has_capacity_limit:
            return np.zeros(len(self.study.meters))
        return self.expected * (self.assignment.deployment.assignment == UNASSIGNED)

    @cached_property
    def _capacity(self) -> Floats:
        capacity = self.study.capacities[self.deployment.kind]
        if self.capacity_limit is None:
            return capacity
        return np.minimum(capacity, self.capacity_limit[self.deployment.site])

    def _share_missed(self, read: ReadChances) -> float:
        study = self.study
        return 1 - read.promised_rate(study.meters.customers, study.requirements.confidence) / 100

    def _heard_in(self, worlds: Worlds) -> ReadChances:
        if worlds not in self._heard:
            study, deployment = self.study, self.deployment
            self._heard[worlds] = chances_of_being_heard(study, deployment, worlds, self.progress)
        return self._heard[worlds]
