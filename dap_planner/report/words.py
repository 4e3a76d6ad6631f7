"""Names and sentences that the log, the dialogs, the map and the report share."""

from __future__ import annotations

from ..planning.plan import Plan, Status
from ..radio.technologies import Scenario
from ..runtime.language import tr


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
        return f"{value:.3g}"
    return f"{value:,.2f}".removesuffix(".00")


def summary(plan: Plan) -> list[str]:
    """The result in a few plain sentences, the most important first."""
    return [_size(plan), _quality(plan), *_meters(plan), _ending(plan)]


def _size(plan: Plan) -> str:
    if plan.total_cost == len(plan.daps):
        return tr("New DAPs: {count:,}.", count=len(plan.daps))
    return tr(
        "New DAPs: {count:,}, at a total cost of {cost}.",
        count=len(plan.daps),
        cost=amount(plan.total_cost),
    )


def _quality(plan: Plan) -> str:
    if not plan.gap:
        return tr("This is proven optimal: no cheaper plan gives the same service.")
    return tr(
        "No plan can cost less than {bound}, so at most {gap:.2%} could still be saved.",
        bound=amount(plan.lower_bound),
        gap=plan.gap,
    )


def _meters(plan: Plan) -> list[str]:
    names = status_names()
    served = tr(
        "Meters served: {count:,} of {total:,}.",
        count=plan.covered_count,
        total=len(plan.study.meters),
    )
    problems = [status for status in Status if status != Status.COVERED and plan.count(status)]
    return [" ".join([served, *(f"{names[s]}: {plan.count(s):,}." for s in problems)])]


def _ending(plan: Plan) -> str:
    if plan.timed_out:
        return tr(
            "The time limit cut the search short after {seconds:.1f} s, so another run may differ.",
            seconds=plan.solve_seconds,
        )
    return tr(
        "The search ended by itself after {seconds:.1f} s: the same input and seed give this plan "
        "again.",
        seconds=plan.solve_seconds,
    )
