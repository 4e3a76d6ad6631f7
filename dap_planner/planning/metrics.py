"""The metrics of a plan, each defined once. Outputs, tables and reports all read this list."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import Callable

import numpy as np

from ..arrays import Floats
from ..assessment.status import Status
from ..runtime.language import tr
from .plan import Plan


class Unit(Enum):
    """The kind of number that a metric is, which decides how it is shown and stored."""

    COUNT = auto()
    COST = auto()
    #: Customers, seconds or a mean.
    AMOUNT = auto()
    #: From 0 to 1.
    SHARE = auto()
    #: From 0 to 100.
    PERCENT = auto()


@dataclass(frozen=True)
class Metric:
    """One number that describes a plan."""

    #: A table's column; in capitals, an algorithm's output. Users store both: never change one.
    name: str
    label: str
    unit: Unit
    measure: Callable[[Plan], float | None]

    def of(self, plan: Plan | None) -> float:
        """Return the metric of a plan, or NaN where there is no plan or it has no such number."""
        value = None if plan is None else self.measure(plan)
        return math.nan if value is None else float(value)

    def column(self, plans: Sequence[Plan | None]) -> Floats:
        """Return the metric of each of some plans."""
        return np.array([self.of(plan) for plan in plans], float)


def result_metrics() -> list[Metric]:
    """Return the metrics of what a plan achieves."""
    count, amount = Unit.COUNT, Unit.AMOUNT
    return [
        Metric("dap_count", tr("New DAPs"), count, lambda plan: len(plan.daps)),
        Metric("total_cost", tr("Total cost"), Unit.COST, lambda plan: plan.total_cost),
        Metric("lower_bound", tr("Proven lower bound"), amount, lambda plan: plan.lower_bound),
        Metric("gap", tr("Possible improvement"), Unit.SHARE, lambda plan: plan.gap),
        Metric("covered_count", tr("Meters with a DAP"), count, lambda plan: plan.covered_count),
        _meters(Status.UNDER_COVERED, tr("Meters with fewer DAPs than asked")),
        _meters(Status.UNREACHABLE, tr("Meters with no pole in reach")),
        _meters(Status.UNSERVED, tr("Meters left out")),
        Metric(
            "customers_served",
            tr("Customers with all the DAPs that the poles allow"),
            amount,
            lambda plan: plan.customers_served,
        ),
        Metric(
            "mean_redundancy",
            tr("Mean redundancy"),
            amount,
            lambda plan: plan.assessment.mean_redundancy,
        ),
        Metric(
            "solve_seconds", tr("Seconds of optimisation"), amount, lambda plan: plan.solve_seconds
        ),
        Metric("sub_instances", tr("Sub-instances solved"), count, lambda plan: plan.sub_instances),
        Metric(
            "customers_in_full",
            tr("Customers with the redundancy asked for"),
            amount,
            lambda plan: plan.customers_in_full,
        ),
        Metric(
            "expected_read_rate",
            tr("Expected read rate"),
            Unit.PERCENT,
            lambda plan: plan.expected_read_rate,
        ),
        Metric(
            "assured_read_rate",
            tr("Assured read rate"),
            Unit.PERCENT,
            lambda plan: plan.assured_read_rate,
        ),
        Metric(
            "safe_customers",
            tr("Customers with a safe route"),
            amount,
            lambda plan: plan.safe_customers,
        ),
        Metric("repeater_count", tr("New repeaters"), count, lambda plan: len(plan.repeaters)),
        Metric(
            "packet_delivery",
            tr("Packets that arrive"),
            Unit.PERCENT,
            lambda plan: plan.packet_delivery,
        ),
        Metric(
            "busiest_dap_load",
            tr("Load of the busiest DAP (%)"),
            amount,
            lambda plan: plan.busiest_dap_load,
        ),
        Metric(
            "worst_failure_read_rate",
            tr("Read rate if the worst device fails"),
            Unit.PERCENT,
            lambda plan: plan.worst_failure_read_rate,
        ),
        Metric(
            "expected_won", tr("Unread customers won, expected"), amount, lambda p: p.expected_won
        ),
        Metric("assured_won", tr("Unread customers won, assured"), amount, lambda p: p.assured_won),
    ]


def scenario_metrics() -> list[Metric]:
    """Return the metrics that tell compared plans apart."""
    return [
        Metric("hops", tr("Hops"), Unit.COUNT, lambda plan: plan.study.requirements.max_hops),
        Metric(
            "redundancy",
            tr("Redundancy"),
            Unit.COUNT,
            lambda plan: plan.study.requirements.redundancy,
        ),
        Metric("budget", tr("Budget"), Unit.COST, lambda plan: plan.study.requirements.budget),
        Metric(
            "target_coverage",
            tr("Target coverage (%)"),
            Unit.AMOUNT,
            lambda plan: plan.study.requirements.target_coverage,
        ),
        Metric(
            "read_rate",
            tr("Promised read rate (%)"),
            Unit.AMOUNT,
            lambda plan: plan.study.requirements.read_rate,
        ),
    ]


def metrics() -> dict[str, Metric]:
    """Return all the metrics, by name."""
    return {metric.name: metric for metric in scenario_metrics() + result_metrics()}


def _meters(status: Status, label: str) -> Metric:
    return Metric(f"{status.name.lower()}_count", label, Unit.COUNT, lambda p: p.count(status))
