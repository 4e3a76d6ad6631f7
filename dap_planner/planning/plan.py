"""A plan: a deployment, its assessment, and what is proven of its quality."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import Any

from ..arrays import Floats, Ints, Mask
from ..assessment.airtime import Airtime
from ..assessment.assessment import Assessment
from ..assessment.deployment import Deployment
from ..assessment.failure_rates import (
    read_rates_without,
    service_with_failures,
    worst_failure_read_rate,
)
from ..assessment.service import Service
from ..assessment.status import Status
from ..network.coverage import Coverage
from ..network.routes import Routes
from ..runtime.progress import Progress
from ..study.study import Study


@dataclass(frozen=True)
class Proof:
    """What the search that found a deployment has shown."""

    #: No plan that serves as many customers costs less.
    cost_bound: float = 0.0
    #: How many more customers another plan might serve, within the budget and up to the target.
    more_customers: float = 0.0
    sub_instances: int = 0
    seconds: float = 0.0
    #: Whether the clock ended any step. If not, the same input gives the same plan.
    timed_out: bool = False
    #: False for a plan that was only evaluated.
    optimised: bool = True
    #: Whether it was the user who ended the time.
    stopped: bool = False


@dataclass(frozen=True)
class GroupPlan:
    """One group of meters, the poles that matter to it, and its plan once it has one."""

    name: Any
    #: What the indices of its plan's meters and poles stand for among all of them.
    meters: Ints
    poles: Ints
    #: None if the group could not be planned; then ``error`` says why.
    plan: Plan | None = None
    error: str = ""


@dataclass(frozen=True)
class Plan:
    """A set of DAPs, what it does for the meters, and what is proven of its quality."""

    assessment: Assessment
    proof: Proof
    groups: tuple[GroupPlan, ...] = field(default=(), repr=False)

    @property
    def study(self) -> Study:
        """The study that the plan was made from."""
        return self.assessment.study

    @property
    def placed(self) -> Deployment:
        """All its DAPs, new and existing, and each meter's DAP where capacity decides."""
        return self.assessment.deployment

    @property
    def daps(self) -> Ints:
        """The poles of the new DAPs, as indices. One on which two groups build is there twice."""
        return self.placed.new_sites

    @property
    def repeaters(self) -> Ints:
        """The poles of the new repeaters, as indices. ``study.repeaters`` has the rest too."""
        return self.study.repeaters.new_sites

    @property
    def total_cost(self) -> float:
        """The cost of all its DAPs and repeaters."""
        return self.assessment.total_cost

    @property
    def lower_bound(self) -> float:
        """The cost that no plan beats. With a budget: the customers that every plan leaves out."""
        if not self._spends_a_budget:
            return min(self.proof.cost_bound, self.total_cost)
        left_out = float(self.study.meters.customers.sum()) - self.customers_served
        return max(left_out - self.proof.more_customers, 0.0)

    @property
    def gap(self) -> float:
        """The share of the cost that might be saved, or of customers gained. 0 is a proof."""
        more = self.proof.more_customers
        customer_gap = more / (self.customers_served + more) if more else 0.0
        return customer_gap if self._spends_a_budget else max(customer_gap, self.cost_gap)

    @property
    def cost_gap(self) -> float:
        """The share of the cost that a plan with the same service might save."""
        saving = self.total_cost - self.proof.cost_bound
        return saving / self.total_cost if saving > 0 else 0.0

    @property
    def _spends_a_budget(self) -> bool:
        return self.study.requirements.budget is not None and self.proof.optimised

    @property
    def timed_out(self) -> bool:
        """Whether the time limit, or the user, ended the search before it had a proof."""
        return self.proof.timed_out and self.gap > 0

    @property
    def sub_instances(self) -> int:
        """The number of independent problems that the search solved."""
        return self.proof.sub_instances

    @property
    def solve_seconds(self) -> float:
        """The time that the optimisation took."""
        return self.proof.seconds

    @property
    def coverage(self) -> Coverage:
        """What each candidate reaches. Of a group's or a compared plan, only its own DAPs do."""
        return self.assessment.links(Progress())

    @property
    def pair_count(self) -> int:
        """The number of pole–meter pairs in reach, among all the candidates."""
        return self.assessment.reach.pair_count

    @property
    def density(self) -> float:
        """The fraction of all pole–meter pairs that are in reach."""
        pairs = len(self.study.meters) * len(self.study.poles) * max(len(self.study.types), 1)
        return self.pair_count / max(pairs, 1)

    @property
    def in_reach(self) -> Ints:
        """For each meter, how many DAPs it could have."""
        return self.assessment.reach.in_reach

    @property
    def redundancy(self) -> Ints:
        """For each meter, how many DAPs serve it."""
        return self.assessment.redundancy

    @property
    def status(self) -> Ints:
        """For each meter, its `Status`."""
        return self.assessment.status

    def count(self, *statuses: Status) -> int:
        """Count the meters that have one of the statuses."""
        return self.assessment.count(*statuses)

    @property
    def covered_count(self) -> int:
        """The number of meters with at least one DAP."""
        return self.assessment.covered_count

    @property
    def customers_served(self) -> float:
        """The customers behind the meters that have their redundancy, or all the poles allow."""
        return self.assessment.customers_served

    @property
    def customers_with_a_dap(self) -> float:
        """The customers behind the meters that have at least one DAP."""
        return math.fsum(self.study.meters.customers[self.redundancy > 0])

    @property
    def customers_in_full(self) -> float:
        """The customers behind the meters that have the redundancy asked for."""
        return self.assessment.customers_in_full

    @property
    def expected_read_rate(self) -> float | None:
        """The percentage of all customers whose meter gets through. None without shadowing."""
        return self.assessment.expected_read_rate(Progress())

    @property
    def assured_read_rate(self) -> float | None:
        """The percentage that is read with the plan's confidence, or else 9 times in 10."""
        return self.assessment.assured_read_rate(Progress())

    @property
    def expected_won(self) -> float | None:
        """The unread customers that the new devices bring in on average. None with no head-end."""
        return self.assessment.expected_won(Progress())

    @property
    def assured_won(self) -> float | None:
        """Those that they bring in with the plan's confidence, or else 9 times in 10."""
        return self.assessment.assured_won(Progress())

    @property
    def visit_first(self) -> Mask:
        """For each meter, whether it is unread and a DAP is unlikely to help it."""
        return self.study.meters.visit_first

    @property
    def dead_spot(self) -> Ints:
        """For each meter, the number of its dead spot, from 1 for the largest; or 0."""
        return self.study.meters.dead_spot

    @property
    def read_rate_without(self) -> Floats:
        """For each DAP, and then each repeater, the expected read rate if it fails, or NaN."""
        return read_rates_without(self.assessment, Progress())

    @property
    def worst_failure_read_rate(self) -> float | None:
        """The lowest expected read rate if one device fails. None without shadowing, or devices."""
        return worst_failure_read_rate(self.assessment, Progress())

    @property
    def safe_customers(self) -> float:
        """The customers that are served by a safe route, also in a plan for a read rate."""
        return self.assessment.safe_customers

    @property
    def read_chance(self) -> Floats | None:
        """For each meter, its chance of getting through. None without shadowing."""
        return self.assessment.read_chances(Progress()).chance if self.study.has_read_rate else None

    @property
    def airtime(self) -> Airtime | None:
        """The loads that the readings make, and whether they fit. None if that is not checked."""
        return self.assessment.airtime(Progress())

    @property
    def packet_delivery(self) -> float | None:
        """The percentage of the heard meters' packets that arrives at the first try, on one hop."""
        return self.airtime.packet_delivery if self.airtime else None

    @property
    def busiest_dap_load(self) -> float | None:
        """The percentage of its time that readings take of the busiest DAP."""
        return self.airtime.busiest_dap_load if self.airtime else None

    def service(self, progress: Progress | None = None) -> Service:
        """Trace the routes, and work out loads and failures. That takes time."""
        return service_with_failures(self.assessment, progress or Progress())

    def routes(self, progress: Progress | None = None) -> Routes:
        """Return the routes from every DAP. Their ``pole`` is a place in `placed`."""
        return self.assessment.service(progress or Progress()).routes
