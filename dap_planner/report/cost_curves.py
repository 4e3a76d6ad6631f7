"""Cost against coverage and against the read rate.

The knee shows what the last DAPs buy.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..arrays import Floats
from ..assessment.build_order import FEW_CUSTOMERS, BuildOrder
from ..planning.build_out import BuildOut
from ..planning.metrics import Metric, metrics
from ..planning.plan import Plan
from ..runtime.language import number, tr
from . import charts, words
from .markup import Html, section, side_by_side, table, tag

#: Percentages of all customers, for the table of the knee.
_KNEE = (90, 95, 99)


def cost_metric(plans: Sequence[Plan]) -> Metric:
    """Return the total cost if any plan's devices have prices, and else the count of DAPs."""
    return metrics()[
        "total_cost" if any(map(words.cost_differs_from_count, plans)) else "dap_count"
    ]


def build_out_curve(order: BuildOrder) -> tuple[Floats, Floats]:
    """Return the cost and the coverage at each step of a build order that has figures."""
    return order.cost[order.known_steps], order.coverage[order.known_steps]


def cost_curves(plans: Sequence[Plan], build_outs: Sequence[BuildOut]) -> Html:
    """Return the section that charts coverage and the read rate against cost."""
    cost, rate = cost_metric(plans), metrics()["expected_read_rate"]
    coverage, rates = {}, {}
    for build_out in build_outs:
        coverage[_name(build_out.plan)] = build_out_curve(build_out.order)
        if len(build_out.read_rates[0]):
            rates[_name(build_out.plan)] = build_out.read_rates
    for name, line in _plans_for_goals(plans).items():
        coverage[name] = cost.column(line), np.array([_coverage(plan) for plan in line])
        if not np.isnan(rate.column(line)).any():
            rates[name] = cost.column(line), rate.column(line)
    drawings = [
        charts.lines(title, curves, words.metric_label(cost, plans[0]), label)
        for title, curves, label in (
            (tr("Customers for the money"), coverage, tr("Customers with a safe route (%)")),
            (tr("Read rate for the money"), rates, tr("Expected read rate (%)")),
        )
        if curves
    ]
    return section(tr("What the money buys"), side_by_side(*drawings), *_knees(build_outs, cost))


def _plans_for_goals(plans: Sequence[Plan]) -> dict[str, list[Plan]]:
    """Return the plans that differ only in their goal as named lines, cheapest first."""
    lines: dict[str, list[Plan]] = {}
    for plan in sorted(plans, key=lambda plan: plan.total_cost):
        for goal in plan.study.requirements.goals:
            if metric := metrics().get(goal.lower()):  # No list varies a visit cost.
                lines.setdefault(f"{_name(plan)}, {metric.label}", []).append(plan)
    return dict(sorted(lines.items()))


def _name(plan: Plan) -> str:
    shown = ["hops", "redundancy"] if plan.study.requirements.redundancy > 1 else ["hops"]
    return ", ".join(f"{metrics()[name].label} {metrics()[name].of(plan):g}" for name in shown)


def _coverage(plan: Plan) -> float:
    return 100 * plan.safe_customers / (plan.study.meters.customers.sum() or 1)


def _knees(build_outs: Sequence[BuildOut], cost: Metric) -> list[Html]:
    """Return the table of what each build-out costs up to the last few per cent, and its note."""
    if not build_outs:
        return []
    head = [
        words.metric_label(cost, build_outs[0].plan),
        *(tr("For {share}% of the customers", share=share) for share in _KNEE),
        tr("Whole plan"),
        tr("Devices that add {count} customers or fewer", count=FEW_CUSTOMERS),
    ]
    note = tr(
        "Each curve builds one plan's DAPs, the most useful first. A plan that is made for a "
        "share costs less still: list such shares under “Target coverages to compare” or “Read "
        "rates to compare”."
    )
    return [table(head, map(_knee, build_outs)), tag("p", note)]


def _knee(build_out: BuildOut) -> list[str]:
    order = build_out.order
    built = order.first_steps_to(np.array(_KNEE))
    costs = [words.amount(order.cost[n]) if n < len(order.cost) else "–" for n in built]
    is_known = not np.isnan(order.brought).any()
    few = number(int((order.brought <= FEW_CUSTOMERS).sum())) if is_known else "–"
    return [_name(build_out.plan), *costs, words.amount(order.cost[-1]), few]
