"""Sentences on what a search has proven of its plan, and on how it ended."""

from __future__ import annotations

from ..planning.plan import Plan
from ..runtime.language import tr
from ..runtime.progress import Progress
from .words import amount, has_empty_bound, money


def proof(plan: Plan, in_area: bool = False) -> list[str]:
    """Return sentences on how near a plan is to the optimum, and how its search ended.

    With ``in_area``, only the devices in one area were chosen.
    """
    if not plan.proof.optimised:
        return [tr("The plan was evaluated as it is, not optimised.")]
    quality = _quality(plan)
    if in_area:
        quality = tr(
            "With the devices outside it as they stand, in this area: {proof}",
            proof=quality[0].lower() + quality[1:],
        )
    return [quality, _ending(plan)]


def _quality(plan: Plan) -> str:
    """Return a sentence on how much better than a plan another could be."""
    more = amount(plan.proof.more_customers)
    if plan.study.requirements.visit_cost is not None:
        return tr("This is the least cost of devices and expected visits that was found.")
    if plan.study.requirements.budget is not None:
        if plan.study.counts_on_chance:
            return tr(
                "Of the plans found within the budget, this one is expected to read the most."
            )
        if not plan.gap:
            return tr(
                "This is proven optimal: no plan within the budget gives more customers a safe "
                "route."
            )
        return tr(
            "Within the budget, at most {more} more customers could have a safe route, or "
            "{gap:.2%}.",
            more=more,
            gap=plan.gap,
        )
    if plan.assessment.misses_read_rate(Progress()):
        return tr(
            "No plan was found for this read rate. This one comes as near as it can, whatever that "
            "costs, so a lower promise may be far cheaper."
        )
    if plan.study.requirements.read_rate is not None:
        if not plan.gap:
            return tr("This is proven optimal: no cheaper plan reaches this read rate.")
        if has_empty_bound(plan):
            return tr("This is the cheapest plan found for the read rate.")
        return tr(
            "This is the cheapest plan found for the read rate. It is not proven that none is "
            "cheaper, only that none costs less than {bound}.",
            bound=money(plan.lower_bound, plan),
        )
    if not plan.gap:
        return tr("This is proven optimal: no cheaper plan gives the same safe routes.")
    saving = tr(
        "No plan with as many safe routes can cost less than {bound}, so at most {gap:.2%} could "
        "still be saved.",
        bound=money(plan.lower_bound, plan),
        gap=plan.cost_gap,
    )
    if has_empty_bound(plan):
        saving = tr("This is the cheapest plan found.")
    if not plan.proof.more_customers:
        return saving
    return f"{saving} {tr('Up to {more} more customers might get a safe route.', more=more)}"


def _ending(plan: Plan) -> str:
    """Return a sentence on how a plan's search ended, and whether it would be repeated."""
    seconds = plan.solve_seconds
    if plan.timed_out and plan.proof.stopped:
        return tr(
            "You stopped the search after {seconds:.1f} s, so another run may differ.",
            seconds=seconds,
        )
    if plan.timed_out:
        return tr(
            "The time limit cut the search short after {seconds:.1f} s, so another run may differ.",
            seconds=seconds,
        )
    if plan.proof.timed_out:  # The clock ended one step, and a later one found the proof.
        return tr(
            "The search took {seconds:.1f} s. Another run may give another plan, just as good.",
            seconds=seconds,
        )
    return tr(
        "The search ended by itself after {seconds:.1f} s: the same input and seed give this plan "
        "again.",
        seconds=seconds,
    )
