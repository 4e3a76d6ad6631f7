"""Names and figures as the log, the dialogs, the map and the report all write them."""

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


def amount(value: float) -> str:
    """Return a count or a sum of money as text, with no needless decimals."""
    if 0 < abs(value) < 1:
        return number(value, ".3g")
    return number(value, ",.0f" if round(float(value), 2).is_integer() else ",.2f")


def money(value: float, plan: Plan) -> str:
    """Return a cost of a plan as text, beside its currency if it has one."""
    return f"{currency(plan)} {amount(value)}".lstrip()


def currency(plan: Plan) -> str:
    """Return a plan's currency. It has none if its costs only count DAPs."""
    return (plan.study.requirements.currency or "") if has_prices(plan) else ""


def cost_label(label: str, plan: Plan) -> str:
    """Return the label of an axis or a column of costs, with the plan's currency."""
    return f"{label} ({currency(plan)})" if currency(plan) else label


def metric_label(metric: Metric, plan: Plan) -> str:
    """Return a metric's label for an axis, with the plan's currency if it is a cost."""
    return cost_label(metric.label, plan) if metric.unit is Unit.COST else metric.label


def number_or_dash(value: float, style: str) -> str:
    """Return a number in a format, or a dash for NaN."""
    return "–" if math.isnan(value) else number(value, style)


def metric_text(metric: Metric, plan: Plan | None) -> str:
    """Return a plan's metric as text in its unit, or a dash if it has none."""
    if math.isnan(value := metric.of(plan)):
        return "–"
    if plan is not None and metric.unit is Unit.COST:
        return money(value, plan)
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
        hidden.append("gap")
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


def rate_label(study: Study) -> str:
    """Return the expected read rate's label, which says so if it rests on no survey."""
    label = tr("Expected read rate")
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


def definitions(plans: Sequence[Plan]) -> str:
    """Return sentences on the words that a reader of some plans' verdict may not have met."""
    said = [
        tr("A DAP, or data aggregation point, is the radio that collects the meters' readings.")
    ]
    if any(len(plan.study.repeaters) for plan in plans):
        said.append(tr("A repeater passes readings on to a DAP."))
    if not all(plan.study.counts_on_chance for plan in plans):
        said.append(tr("On a safe route, every link is strong enough to count on."))
    return " ".join(said)


def new_devices(plan: Plan) -> str:
    """Return how many DAPs a plan builds, and how many repeaters if it builds any."""
    daps, repeaters = len(plan.daps), len(plan.repeaters)
    of_daps = tr("1 DAP") if daps == 1 else tr("{count:,} DAPs", count=daps)
    if not repeaters:
        return of_daps
    of_repeaters = (
        tr("1 repeater") if repeaters == 1 else tr("{count:,} repeaters", count=repeaters)
    )
    return tr("{daps} and {repeaters}", daps=of_daps, repeaters=of_repeaters)


def cost_differs_from_count(plan: Plan) -> bool:
    """Return whether a plan's cost says more than the count of its new DAPs."""
    return _has_priced_daps(plan) or len(plan.repeaters) > 0


def has_prices(plan: Plan) -> bool:
    """Return whether a plan's DAPs were given costs, and do not just cost 1 each."""
    return plan.study.has_prices or _has_priced_daps(plan)


def _has_priced_daps(plan: Plan) -> bool:
    """Return whether any new DAP costs other than 1."""
    return bool((plan.placed.cost[~plan.placed.existing] != 1).any())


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


def has_empty_bound(plan: Plan) -> bool:
    """Tell whether all that is proven of a plan's cost is that it needs a device."""
    dearest = max([0, *plan.placed.cost, *plan.study.repeaters.cost])
    if plan.study.requirements.budget is not None:
        return plan.study.counts_on_chance
    return plan.gap > 0 and plan.lower_bound <= dearest
