"""Names and sentences that the log, the dialogs, the map and the report share."""

from __future__ import annotations

import math
from collections.abc import Sequence

from ..assessment.assessment import Assessment
from ..assessment.status import Status
from ..planning.metrics import Metric, Unit, metrics
from ..planning.plan import Plan
from ..radio.fitted import FittedLines
from ..radio.model import Radio
from ..radio.technologies import Scenario
from ..runtime.language import number, tr
from ..runtime.progress import Progress
from ..study.sites import group_label
from ..study.study import Study

#: The most that is shown of a share that is not complete, and of an estimate.
_ALMOST_ALL, _HIGHEST_ESTIMATE = 0.999, 0.9999
_OF_AIRTIME = ("packet_delivery", "busiest_dap_load")


def scenario_names() -> dict[Scenario, str]:
    """Return the name of each propagation scenario, in the user's language."""
    return {
        Scenario.URBAN: tr("Urban"),
        Scenario.SUBURBAN: tr("Suburban"),
        Scenario.RURAL: tr("Rural"),
    }


def status_names() -> dict[Status, str]:
    """Return the name of each status of a meter, in the user's language."""
    return {
        Status.COVERED: tr("Safe route"),
        Status.UNDER_COVERED: tr("Fewer DAPs than asked"),
        Status.UNREACHABLE: tr("No safe route: no pole in reach"),
        Status.UNSERVED: tr("No safe route: left out"),
        Status.NO_GEOMETRY: tr("No position"),
    }


def weak_name() -> str:
    """Return the name of the meters that only a plan for a read rate counts as ``covered``."""
    return tr("No safe route, but probably read")


def the_difference() -> str:
    """Return the sentences that tell a safe route from being probably read."""
    return tr(
        "A safe route is one way to a DAP on which every link is strong enough to count on. A "
        "meter with none is often read all the same, because one of its many weaker links works. "
        "It is “probably read” if that chance is at least a half. The read rate counts every "
        "chance, and so is usually the higher figure."
    )


def amount(value: float) -> str:
    """Return a count or a sum of money as text, with no needless decimals."""
    if 0 < abs(value) < 1:
        return number(value, ".3g")
    return number(value, ",.0f" if round(float(value), 2).is_integer() else ",.2f")


def number_or_dash(value: float, style: str) -> str:
    """Return a number in a format, or a dash for NaN."""
    return "–" if math.isnan(value) else number(value, style)


def metric_text(metric: Metric, plan: Plan | None) -> str:
    """Return a plan's metric as text in its unit, or a dash if it has none."""
    if math.isnan(value := metric.of(plan)):
        return "–"
    if metric.unit is Unit.PERCENT:
        return percent(value)
    return number(value, ".2%") if metric.unit is Unit.SHARE else amount(value)


def shown_metrics(names: Sequence[str], plans: Sequence[Plan]) -> list[Metric]:
    """Return the named metrics, less those that none of some plans can have."""
    hidden = [name for name in _OF_AIRTIME if all(math.isnan(metrics()[name].of(p)) for p in plans)]
    if not any(plan.study.uses_repeaters for plan in plans):
        hidden.append("repeater_count")
    if not any(plan.study.meters.has_head_end for plan in plans):
        hidden += ["expected_won", "assured_won"]
    if all(map(has_empty_bound, plans)):
        hidden += ["lower_bound", "gap"]
    return [metrics()[name] for name in names if name not in hidden]


def share(part: float, total: float) -> str:
    """Return a part of a total as a percentage, which is 100 only if nothing is missing."""
    fraction = part / total
    return number(fraction if part >= total else min(fraction, _ALMOST_ALL), ".1%")


def percent(value: float) -> str:
    """Return an estimated percentage as text, which is never quite 100."""
    return number(min(value / 100, _HIGHEST_ESTIMATE), ".2%")


def read_rates(assessment: Assessment, progress: Progress) -> list[str]:
    """Return the expected and the assured read rate as text, for a radio that has them."""
    return [percent(rate or 0) for rate in assessment.read_rates(progress)]


def rate_label(label: str, study: Study) -> str:
    """Return a read rate's label, which says so if it rests on no survey."""
    if study.radio.is_calibrated:
        return label
    return tr("{label} (uncalibrated estimate)", label=label)


def derived_links(radio: Radio, relays: bool, repeaters: bool = False) -> list[str]:
    """Return a sentence on each kind of link that had no field readings, if it matters."""
    lines, said = radio.fitted or FittedLines(), []
    if lines.direct is None and lines.relay is None:
        said.append(
            tr("Links to meters were not surveyed, and are derived from those between poles.")
        )
    elif lines.direct is None:
        said.append(
            tr("Links to a DAP were not surveyed, and are derived from those between meters.")
        )
    elif lines.relay is None and relays and radio.data_sheet.most_hops != 1:
        said.append(
            tr("Links between meters were not surveyed, and are derived from those to a DAP.")
        )
    if repeaters and lines.pole is None and radio.pole.has_link_budget:
        said.append(
            tr("Links between poles were not surveyed, and are derived from those to meters.")
        )
    return said


def reached_label(plan: Plan) -> str:
    """Return the name of the share of customers that a plan's build order counts."""
    if plan.study.counts_on_chance:
        return tr("Expected read rate (%)")
    return tr("Customers with a safe route (%)")


def added_label(plan: Plan) -> str:
    """Return the name of the customers that each device of a plan's build order adds."""
    if plan.study.counts_on_chance:
        return tr("More customers expected to be read")
    return tr("Customers added")


def what_the_devices_are(plans: Sequence[Plan]) -> str:
    """Return the sentences that explain some plans' devices to a reader who has not met one."""
    dap = tr(
        "A DAP, or data aggregation point, is the radio on a pole that collects the meters' "
        "readings and passes them on to the utility."
    )
    if not any(plan.study.uses_repeaters for plan in plans):
        return dap
    repeater = tr("A repeater is a cheaper radio on a pole, which passes readings on to a DAP.")
    return f"{dap} {repeater}"


def new_devices(plan: Plan) -> str:
    """Return how many DAPs a plan builds, and how many repeaters if it builds any."""
    if not len(plan.repeaters):
        return tr("{count:,} DAPs", count=len(plan.daps))
    counts = {"count": len(plan.daps), "repeaters": len(plan.repeaters)}
    return tr("{count:,} DAPs and {repeaters:,} repeaters", **counts)


def has_costs(plan: Plan) -> bool:
    """Return whether a plan's cost says more than the count of its new DAPs."""
    return plan.total_cost != len(plan.daps) or len(plan.repeaters) > 0


def radio(study: Study) -> str:
    """Return a sentence on a study's radio and its range."""
    if not study.network.has_range:
        return tr("The links are those of a coverage table.")
    hops = int(study.requirements.max_hops)
    range_m = study.network.dap_range_m
    reach = tr("{range_m:,.0f} m from a DAP", range_m=range_m)
    if hops > 1 and study.radio.data_sheet.most_hops != 1:
        reach = tr(
            "{direct} and {range_m:,.0f} m between meters, over up to {hops} hops",
            direct=reach,
            range_m=study.radio.relay.range_m,
            hops=hops,
        )
    said = tr("Radio: {name}. Its range is {reach}.", name=radio_name(study), reach=reach)
    if not study.uses_repeaters:
        return said
    between = tr("Between two poles it is {range_m:,.0f} m.", range_m=study.radio.pole.range_m)
    return f"{said} {between}"


def radio_name(study: Study) -> str:
    """Return a short name for a study's radio, or for what stands in its place."""
    if not study.network.has_range:
        return tr("coverage table")
    if study.radio.range_m is not None:
        return tr("known range")
    scenario = scenario_names()[study.radio.scenario].lower()
    setting = tr("calibrated") if study.radio.is_calibrated else scenario
    return f"{study.radio.data_sheet.label}, {setting}"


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


def group_lines(plan: Plan) -> list[str]:
    """Return a line for each group, with its DAPs and meters, or why it has no plan."""
    return [
        f"{group_label(group.name)}: "
        + (f"{size(group.plan)} {_safe_meters(group.plan)}" if group.plan else group.error)
        for group in plan.groups
    ]


def size(plan: Plan) -> str:
    """Return sentences on a plan's new devices and their cost, and on those that stand."""
    count, cost = len(plan.daps), amount(plan.total_cost)
    if len(plan.repeaters):
        new = tr(
            "New DAPs: {count:,}, and new repeaters: {repeaters:,}, at a total cost of {cost}.",
            count=count,
            repeaters=len(plan.repeaters),
            cost=cost,
        )
    elif plan.total_cost == count:
        new = tr("New DAPs: {count:,}.", count=count)
    else:
        new = tr("New DAPs: {count:,}, at a total cost of {cost}.", count=count, cost=cost)
    said = [new]
    if kept := int(plan.placed.existing.sum()):
        said.append(tr("Existing DAPs: {count:,}.", count=kept))
    if kept := int(plan.study.repeaters.existing.sum()):
        said.append(tr("Existing repeaters: {count:,}.", count=kept))
    return " ".join(said)


def has_empty_bound(plan: Plan) -> bool:
    """Tell whether all that is proven of a plan's cost is that it needs a device."""
    dearest = max([0, *plan.placed.cost, *plan.study.repeaters.cost])
    if plan.study.requirements.budget is not None:
        return plan.study.counts_on_chance
    return plan.gap > 0 and plan.lower_bound <= dearest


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
            bound=amount(plan.lower_bound),
        )
    if not plan.gap:
        return tr("This is proven optimal: no cheaper plan gives the same safe routes.")
    saving = tr(
        "No plan with as many safe routes can cost less than {bound}, so at most {gap:.2%} could "
        "still be saved.",
        bound=amount(plan.lower_bound),
        gap=plan.cost_gap,
    )
    if has_empty_bound(plan):
        saving = tr("This is the cheapest plan found.")
    if not plan.proof.more_customers:
        return saving
    return f"{saving} {tr('Up to {more} more customers might get a safe route.', more=more)}"


def meters(plan: Plan, only_probable: int) -> list[str]:
    """Return sentences on the meters and the customers that have a safe route, and on the rest.

    Of those with none, so many meters are probably read.
    """
    said = [_safe_meters(plan)]
    if count := plan.count(Status.UNDER_COVERED):
        said.append(tr("Of those, {count:,} have fewer DAPs than asked.", count=count))
    if count := plan.count(Status.UNREACHABLE):
        said.append(tr("Meters with no pole in reach: {count:,}.", count=count))
    if count := plan.count(Status.UNSERVED):
        said.append(tr("Meters left out: {count:,}.", count=count))
    if count := plan.count(Status.NO_GEOMETRY):
        said.append(tr("Meters with no position: {count:,}.", count=count))
    if only_probable:
        probable = tr(
            "Of the {without:,} with no safe route, {count:,} are probably read.",
            without=int((~plan.assessment.is_safe).sum()),
            count=only_probable,
        )
        said.append(probable)
    lines = [" ".join(said), *_customers(plan)]
    if failed := sum(group.plan is None for group in plan.groups):
        lines.append(tr("Groups that could not be planned: {count:,}.", count=failed))
    return lines


def _safe_meters(plan: Plan) -> str:
    count, total = int(plan.assessment.is_safe.sum()), len(plan.study.meters)
    return tr("Meters with a safe route: {count:,} of {total:,}.", count=count, total=total)


def _customers(plan: Plan) -> list[str]:
    """Return sentences on the customers, where the count of meters does not say it."""
    study, total = plan.study, math.fsum(plan.study.meters.customers)
    is_redundant = (study.required > 1).any()
    in_full = plan.customers_in_full if is_redundant else plan.safe_customers
    says_more = is_redundant or study.meters.weight is not None or study.requirements.is_partial
    if not total or not says_more:
        return []
    counts = {"count": amount(in_full), "total": amount(total), "share": share(in_full, total)}
    if not is_redundant:
        return [tr("Customers with a safe route: {count} of {total} ({share}).", **counts)]
    lines = [tr("Customers with the redundancy asked for: {count} of {total} ({share}).", **counts)]
    if plan.customers_served > in_full:
        rest = amount(plan.customers_served - in_full)
        said = tr("Another {count} have fewer DAPs, but all that the poles allow.", count=rest)
        lines.append(said)
    return [" ".join(lines)]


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
