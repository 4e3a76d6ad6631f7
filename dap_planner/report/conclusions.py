"""What a comparison of scenarios comes to, in a few sentences."""

from __future__ import annotations

from collections.abc import Sequence

from ..planning.metrics import metrics, scenario_metrics
from ..planning.plan import Plan
from ..runtime.language import tr
from . import words

#: Plans whose shares of the customers differ by less than this serve about as many.
_AS_MANY = 0.005


def conclusions(plans: Sequence[Plan]) -> list[str]:
    """Return sentences on the cheapest plan that serves the most, and on a backup's price."""
    total = plans[0].study.meters.customers.sum()
    if not total:
        return []
    lowest = min(plan.study.requirements.redundancy for plan in plans)
    plain = [plan for plan in plans if plan.study.requirements.redundancy == lowest]
    most = max(plan.customers_with_a_dap for plan in plain)
    widest = [plan for plan in plain if plan.customers_with_a_dap >= most - _AS_MANY * total]
    best = min(widest, key=lambda plan: plan.total_cost)
    said = [
        tr(
            "Of the plans that reach about the most customers, the cheapest has {settings}: "
            "{plan}.",
            settings=_settings(best),
            plan=_outcome(best),
        )
    ]
    if (first := plain[0]) is not best:
        said.append(tr("With {settings}: {plan}.", settings=_settings(first), plan=_outcome(first)))
    return said + _price_of_a_backup(best, plans)


def _price_of_a_backup(best: Plan, plans: Sequence[Plan]) -> list[str]:
    """Return a sentence on the first plan that is like the best but more redundant."""
    asked = best.study.requirements
    for plan in plans:
        other = plan.study.requirements
        is_twin = not other.goals and not asked.goals and other.max_hops == asked.max_hops
        if is_twin and other.redundancy > asked.redundancy and best.total_cost:
            text = tr(
                "A redundancy of {count:g} costs {more:.0%} more than the cheapest: {devices}.",
                count=other.redundancy,
                more=plan.total_cost / best.total_cost - 1,
                devices=words.new_devices(plan),
            )
            return [text]
    return []


def _settings(plan: Plan) -> str:
    is_set = {"hops", "redundancy", *map(str.lower, plan.study.requirements.goals)}
    shown = (m for m in scenario_metrics() if m.name in is_set)
    return ", ".join(f"{m.label.lower()} = {words.metric_text(m, plan)}" for m in shown)


def _outcome(plan: Plan) -> str:
    share = words.share(plan.safe_customers, plan.study.meters.customers.sum())
    said = tr(
        "{devices}, with a safe route for {share} of the customers",
        devices=words.new_devices(plan),
        share=share,
    )
    if (rate := plan.expected_read_rate) is not None:
        said = tr("{plan} and an expected read rate of {rate}", plan=said, rate=words.percent(rate))
    if not words.cost_differs_from_count(plan):
        return said
    cost = words.metric_text(metrics()["total_cost"], plan)
    return tr("{plan}, at a cost of {cost}", plan=said, cost=cost)
