"""Names and sentences that the log, the dialogs, the map and the report share."""

from __future__ import annotations

import math
from collections.abc import Iterable

from ..planning.groups import group_label
from ..planning.plan import Plan, Status
from ..radio.technologies import Scenario
from ..runtime.language import number, tr


def scenario_names() -> dict[Scenario, str]:
    return {
        Scenario.URBAN: tr("Urban"),
        Scenario.SUBURBAN: tr("Suburban"),
        Scenario.RURAL: tr("Rural"),
    }


def status_names() -> dict[Status, str]:
    return {
        Status.COVERED: tr("Covered"),
        Status.UNDER_COVERED: tr("Fewer DAPs than asked"),
        Status.UNREACHABLE: tr("No pole in reach"),
        Status.UNSERVED: tr("Left out"),
        Status.NO_GEOMETRY: tr("No position"),
    }


def amount(value: float) -> str:
    """A count or a sum of money, with no needless decimals."""
    if 0 < abs(value) < 1:
        return number(value, ".3g")
    return number(value, ",.0f" if round(float(value), 2).is_integer() else ",.2f")


def figure_names() -> dict[str, str]:
    """For the columns of `planning.comparison`."""
    return {
        "hops": tr("Hops"),
        "redundancy": tr("Redundancy"),
        "budget": tr("Budget"),
        "dap_count": tr("New DAPs"),
        "total_cost": tr("Total cost"),
        "lower_bound": tr("Proven lower bound"),
        "gap": tr("Gap"),
        "covered_count": tr("Meters served"),
        "under_covered_count": tr("Meters with fewer DAPs than asked"),
        "unreachable_count": tr("Meters with no pole in reach"),
        "unserved_count": tr("Meters left out"),
        "customers_served": tr("Customers served"),
        "mean_redundancy": tr("Mean redundancy"),
        "solve_seconds": tr("Seconds of optimisation"),
    }


def figure_texts(name: str, values: Iterable[float]) -> list[str]:
    return [
        "–" if math.isnan(v) else number(v, ".2%") if name == "gap" else amount(v) for v in values
    ]


def summary(plan: Plan) -> list[str]:
    """The result in a few plain sentences, the most important first."""
    if not plan.proof.optimised:
        return [_size(plan), *_meters(plan), tr("The plan was evaluated as it is, not optimised.")]
    return [_size(plan), _quality(plan), *_meters(plan), _ending(plan)]


def group_lines(plan: Plan) -> list[str]:
    return [
        f"{group_label(one.name)}: "
        + (f"{_size(one.plan)} {_meters(one.plan)[0]}" if one.plan else one.error)
        for one in plan.groups
    ]


def _size(plan: Plan) -> str:
    if plan.total_cost == len(plan.daps):
        new = tr("New DAPs: {count:,}.", count=len(plan.daps))
    else:
        new = tr(
            "New DAPs: {count:,}, at a total cost of {cost}.",
            count=len(plan.daps),
            cost=amount(plan.total_cost),
        )
    kept = len(set(plan.placed.site[plan.placed.existing]))
    return f"{new} {tr('Existing DAPs: {count:,}.', count=kept)}" if kept else new


def _quality(plan: Plan) -> str:
    more = amount(plan.proof.more_customers)
    if plan.study.demand.budget is not None:
        if not plan.gap:
            return tr("This is proven optimal: no plan within the budget serves more customers.")
        return tr(
            "No plan within the budget can serve over {more} more customers: a gap of {gap:.2%}.",
            more=more,
            gap=plan.gap,
        )
    if not plan.gap:
        return tr("This is proven optimal: no cheaper plan gives the same service.")
    saving = tr(
        "No plan with the same service can cost less than {bound}, so at most {gap:.2%} could "
        "still be saved.",
        bound=amount(plan.lower_bound),
        gap=1 - plan.lower_bound / plan.total_cost if plan.total_cost else 0,
    )
    if not plan.proof.more_customers:
        return saving
    return f"{saving} {tr('Up to {more} more customers might be served.', more=more)}"


def _meters(plan: Plan) -> list[str]:
    names = status_names()
    served = tr(
        "Meters served: {count:,} of {total:,}.",
        count=plan.covered_count,
        total=len(plan.study.meters),
    )
    problems = [status for status in Status if status != Status.COVERED and plan.count(status)]
    lines = [" ".join([served, *(f"{names[s]}: {number(plan.count(s))}." for s in problems)])]
    total = plan.study.meters.customers.sum()
    if total and (plan.study.meters.weight is not None or plan.study.demand.is_partial):
        lines.append(
            tr(
                "Customers with their full redundancy: {count} of {total} ({share:.1%}).",
                count=amount(plan.customers_served),
                total=amount(total),
                share=plan.customers_served / total,
            )
        )
    if failed := sum(group.plan is None for group in plan.groups):
        lines.append(tr("Groups that could not be planned: {count:,}.", count=failed))
    return lines


def _ending(plan: Plan) -> str:
    if plan.proof.timed_out:
        return tr(
            "The time limit cut the search short after {seconds:.1f} s, so another run may differ.",
            seconds=plan.proof.seconds,
        )
    return tr(
        "The search ended by itself after {seconds:.1f} s: the same input and seed give this plan "
        "again.",
        seconds=plan.proof.seconds,
    )
