"""A plan: its DAPs, the proof of their quality, and what each meter gets."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, fields, replace
from enum import IntEnum
from functools import cached_property
from typing import Any

import numpy as np

from ..arrays import Floats, Ints, Mask, column_counts
from ..cover.constrained.problem import NOBODY
from ..ground import earth
from ..network.coverage import Coverage
from ..network.routes import Routes
from ..runtime.progress import Progress
from .candidates import Candidates
from .service import ANY_DAP, Service
from .study import Study

#: In place of a count, for the meters of a group that could not be planned.
UNKNOWN = -1


class Status(IntEnum):
    """What a plan does for a meter. Layers hold the names, in lower case."""

    COVERED = 0
    #: Reached, but by fewer DAPs than asked.
    UNDER_COVERED = 1
    #: No pole that may have a DAP reaches it.
    UNREACHABLE = 2
    #: Some pole would reach it, but this plan leaves it out.
    UNSERVED = 3
    NO_GEOMETRY = 4


def meter_status(study: Study, in_reach: Ints, redundancy: Ints) -> Ints:
    cases = {
        Status.NO_GEOMETRY: ~earth.located(study.meters.points),
        Status.UNREACHABLE: in_reach == 0,
        Status.UNSERVED: redundancy == 0,
        Status.UNDER_COVERED: redundancy < study.required,
    }
    return np.select(list(cases.values()), list(cases), Status.COVERED)


@dataclass(frozen=True)
class Daps:
    """A plan's DAPs, new and existing."""

    #: Indices into the poles.
    site: Ints
    #: 0 for a plain DAP, and n for the study's nth type.
    kind: Ints
    cost: Floats
    existing: Mask
    #: Indices into the meters' group names.
    group: Ints

    def __len__(self) -> int:
        return len(self.site)

    @classmethod
    def join(cls, parts: Sequence[Daps]) -> Daps:
        none = np.zeros(0, np.intp)
        parts = [cls(none, none, np.zeros(0), np.zeros(0, bool), none), *parts]
        return cls(*(np.concatenate([getattr(p, f.name) for p in parts]) for f in fields(cls)))


@dataclass(frozen=True)
class Proof:
    #: No plan that serves as many customers costs less.
    cost_bound: float = 0.0
    #: How many more customers another plan might serve, within the budget and up to the target.
    more_customers: float = 0.0
    sub_instances: int = 0
    seconds: float = 0.0
    #: Whether the time limit cut the search short. If not, the same input gives the same plan.
    timed_out: bool = False
    #: False for a plan that was only evaluated.
    optimised: bool = True


@dataclass(frozen=True)
class GroupPlan:
    name: Any
    #: What the indices of its plan's meters and poles stand for among all of them.
    meters: Ints
    poles: Ints
    #: None if the group could not be planned; then ``error`` says why.
    plan: Plan | None = None
    error: str = ""


@dataclass(frozen=True)
class Plan:
    study: Study = field(repr=False)
    placed: Daps
    proof: Proof
    #: For each meter, how many DAPs it could have.
    in_reach: Ints = field(repr=False)
    #: For each meter, the place of its primary DAP where capacity decides: else `ANY_DAP`, or
    #: `NOBODY` if none has room.
    owner: Ints = field(repr=False)
    #: The coverage's row for each placed DAP, in rising order.
    rows: Ints = field(repr=False)
    coverage: Coverage = field(repr=False)
    #: Pole–meter pairs in reach, among all the candidates.
    pair_count: int
    groups: tuple[GroupPlan, ...] = field(default=(), repr=False)

    @classmethod
    def of(
        cls, study: Study, candidates: Candidates, chosen: Ints, owner: Ints | None, proof: Proof
    ) -> Plan:
        """``chosen`` and ``owner`` are numbers of candidates."""
        chosen = np.sort(chosen)
        arrays = (candidates.site, candidates.kind, candidates.cost, candidates.existing)
        site, kind, cost, existing = (array[chosen] for array in arrays)
        placed = Daps(site, kind, cost, existing, np.zeros(len(chosen), np.intp))
        if owner is None:
            owner = np.full(len(study.meters), ANY_DAP)
        else:
            owner = np.where(owner == NOBODY, NOBODY, np.searchsorted(chosen, owner))
        coverage = candidates.coverage
        return cls(
            study, placed, proof, candidates.in_reach, owner, chosen, coverage, coverage.pair_count
        )

    @property
    def daps(self) -> Ints:
        """The poles of the new DAPs, as indices. One that two groups choose is there twice."""
        return np.sort(self.placed.site[~self.placed.existing])

    @property
    def total_cost(self) -> float:
        return math.fsum(self.placed.cost)

    @property
    def lower_bound(self) -> float:
        """Proven: no plan costs less. With a budget: no plan leaves out fewer customers."""
        if self.study.demand.budget is None or not self.proof.optimised:
            return min(self.proof.cost_bound, self.total_cost)
        left_out = float(self.study.meters.customers.sum()) - self.customers_served
        return max(left_out - self.proof.more_customers, 0.0)

    @property
    def gap(self) -> float:
        """The share of the cost that might be saved, or of customers gained. 0 is a proof."""
        more, cost = self.proof.more_customers, self.total_cost
        unserved = more / (self.customers_served + more) if more else 0.0
        if self.study.demand.budget is not None and self.proof.optimised:
            return unserved
        return max(
            unserved, 1 - self.lower_bound / cost if self.lower_bound < cost * (1 - 1e-9) else 0.0
        )

    @property
    def sub_instances(self) -> int:
        return self.proof.sub_instances

    @property
    def solve_seconds(self) -> float:
        return self.proof.seconds

    @property
    def timed_out(self) -> bool:
        return self.proof.timed_out

    @property
    def density(self) -> float:
        """The fraction of all pole–meter pairs that are in reach."""
        pairs = len(self.study.meters) * len(self.study.poles) * max(len(self.study.types), 1)
        return self.pair_count / max(pairs, 1)

    @cached_property
    def redundancy(self) -> Ints:
        """For each meter, how many DAPs serve it."""
        return np.where(self.owner == NOBODY, 0, column_counts(self.coverage.reach, self.rows))

    @cached_property
    def status(self) -> Ints:
        """For each meter, its `Status`."""
        return meter_status(self.study, self.in_reach, self.redundancy)

    def count(self, *statuses: Status) -> int:
        return int(np.isin(self.status, statuses).sum())

    @property
    def covered_count(self) -> int:
        """Meters with at least one DAP."""
        return self.count(Status.COVERED, Status.UNDER_COVERED)

    @cached_property
    def customers_served(self) -> float:
        """Behind the meters that have their redundancy, or as much as the poles allow."""
        enough = self.redundancy >= np.clip(self.in_reach, 1, self.study.required)
        return math.fsum(self.study.meters.customers[enough])

    def routes(self, progress: Progress) -> Routes:
        """From every placed DAP. Their ``pole`` is a place in `placed`."""
        routes = Routes.join(list(self.coverage.trace(self.rows, progress)))
        return replace(routes, pole=np.searchsorted(self.rows, routes.pole))

    def service(self, progress: Progress | None = None) -> Service:
        """Trace the routes. That takes time, so it is left until someone asks."""
        progress = progress or Progress()
        routes, customers = self.routes(progress), self.study.meters.customers
        return progress.aside(lambda: Service.of(routes, self.owner, customers, len(self.placed)))
