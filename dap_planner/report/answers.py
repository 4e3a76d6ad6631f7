"""What the panel says of a meter, a DAP or another plan, in the simple HTML that Qt can show."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence

from ..assessment.airtime import Airtime
from ..assessment.read_rate import PROBABLE
from ..assessment.reasons import Reason
from ..assessment.status import Status
from ..editing.editor import Outcome
from ..editing.failure import Failure
from ..explanation.cures import Cure
from ..explanation.route import Route, RouteKind
from ..network.channel import LinkBudget
from ..planning.plan import Plan, Proof
from ..runtime.language import number, tr
from . import words
from .airtime_section import in_brief, load_text
from .markup import Html, counted, tag
from .names import Names
from .reason_words import cure_text, reason_names
from .section_chart import HEIGHT, WIDTH

#: The name of the image resource that holds the chart of a route's weakest link.
CHART = "chart"
_COMPARED = (
    "dap_count",
    "repeater_count",
    "total_cost",
    "safe_customers",
    "customers_in_full",
    "expected_read_rate",
    "assured_read_rate",
    "packet_delivery",
    "busiest_dap_load",
)


def meter_answer(
    outcome: Outcome,
    meter: int,
    route: Route,
    cures: Sequence[Cure] | None,
    names: Names,
    chance: float | None = None,
) -> Html:
    """Return the page on one meter: its status, its reason and cures, and its route.

    The ``cures`` are None while they are being sought. Link n applies cure n. ``chance`` is its
    chance of being read, if that is known.
    """
    status, reason = Status(outcome.assessment.status[meter]), Reason(outcome.reason[meter])
    parts = [tag("h3", tr("Meter {name}", name=names.meters[meter]))]
    if (meter_type := outcome.assessment.study.meters.type_of(meter)) is not None:
        parts.append(tag("p", tr("Its type is “{name}”.", name=meter_type.name)))
    is_weak = outcome.assessment.is_weak[meter]
    status_name = words.weak_name() if is_weak else words.status_names()[status]
    if reason is Reason.COVERED:
        parts.append(tag("p", f"{status_name}."))
    else:
        parts.append(tag("p", f"{status_name}. ", tag("b", reason_names()[reason]), "."))
    if chance is not None:
        parts.append(tag("p", _chance(chance)))
    if reason is not Reason.COVERED:
        parts += _cures(outcome, cures, names)
    return tag("div", *parts, *_route(route, names))


def _chance(chance: float) -> str:
    """Return a sentence on the chance of a meter that has no safe route."""
    text = words.percent(100 * chance)
    if chance >= PROBABLE:
        return tr(
            "It is probably read: all its weaker links give it a chance of {chance}.", chance=text
        )
    return tr("It is probably not read: its chance is only {chance}.", chance=text)


def _cures(outcome: Outcome, cures: Sequence[Cure] | None, names: Names) -> list[Html]:
    if not cures:
        none = tr("No small change was found that would give it a safe route.")
        return [tag("p", tr("Looking for cures…") if cures is None else none)]
    items = []
    for place, cure in enumerate(cures):
        can_apply = cure.change.is_repeater or (cure.change.is_new and not cure.change.size)
        link = tag("a", tr("Add it"), href=f"#{place}") if can_apply else ""
        text = cure_text(cure.change, outcome.assessment.study, names)
        items.append(tag("li", f"{text}. ", link))
    title = tr("Any one of these would give it a safe route. Each was checked.")
    return [tag("p", title), tag("ul", *items)]


def _route(route: Route, names: Names) -> list[Html]:
    if not route.links:
        return []
    title = {
        RouteKind.SAFE: tr("Its route:"),
        RouteKind.WEAK_LINK: tr("Its best link, which is too weak to be safe:"),
        RouteKind.NO_FIXED_ROUTE: tr(
            "It has many weak routes through other meters, and does not depend on this direct link:"
        ),
        RouteKind.NEAREST_DAP: tr("The link from its nearest DAP:"),
        RouteKind.NEAREST_POLE: tr("The link from its nearest pole:"),
    }[route.kind]
    stops = [*(names.poles[n] for n in route.sites), *(names.meters[n] for n in route.meters)]
    labels = [f"{start} → {end}" for start, end in zip(stops, stops[1:])]
    path = tag("ol", *(tag("li", label) for label in labels))
    parts = [tag("p", title), path, _budgets(route.links)]
    if (weakest := route.weakest).section is not None:
        label = next(text for text, link in zip(labels, route.links) if link is weakest)
        caption = tr("The weakest link, {link}, and its Fresnel zone:", link=label)
        parts += [tag("p", caption), tag("p", tag("img", src=CHART, width=WIDTH, height=HEIGHT))]
    return parts


def _budgets(links: Sequence[LinkBudget]) -> Html:
    """Return the table of link budgets, without the rows that the radio has no value for."""
    rows = (
        (tr("Distance (m)"), ",.0f", [link.distance_m for link in links]),
        (tr("Sent, with gains (dBm)"), ".1f", [link.sent_dbm for link in links]),
        (tr("Path loss (dB)"), ".1f", [link.path_loss_db for link in links]),
        (tr("Obstacles (dB)"), ".1f", [link.obstacle_db for link in links]),
        (tr("Signal (dBm)"), ".1f", [link.received_dbm for link in links]),
        (tr("Sensitivity (dBm)"), ".1f", [link.sensitivity_dbm for link in links]),
        (tr("Margin (dB)"), ".1f", [link.margin_db for link in links]),
        (tr("Chance of this link alone"), ".0%", [link.sdr for link in links]),
    )
    known = (
        [label, *(words.number_or_dash(value, style) for value in values)]
        for label, style, values in rows
        if not all(map(math.isnan, values))
    )
    return _grid([[tr("Link"), *map(str, range(1, len(links) + 1))], *known])


def dap_answer(
    site: int,
    failure: Failure,
    names: Names,
    is_repeater: bool = False,
    load: float | None = None,
    rates: Sequence[str] = (),
) -> Html:
    """Return the page on one device: what its failure would cost, and poles for its place.

    Link n moves it to replacement n. ``rates`` are the two read rates without it, if known.
    """
    pole = names.poles[site]
    title = (
        tr("Repeater on pole {pole}", pole=pole)
        if is_repeater
        else tr("DAP on pole {pole}", pole=pole)
    )
    parts = [tag("h3", title)]
    if load is not None:
        parts.append(tag("p", tr("Its load on the air is {load}.", load=load_text(load))))
    if rates:
        said = tr(
            "If it fails, the expected read rate is {expected}, and the assured one {assured}.",
            expected=rates[0],
            assured=rates[1],
        )
        parts.append(tag("p", said))
    if not len(failure.cut_off) and not len(failure.weakened):
        harmless = tr("If it fails, every meter keeps the DAPs that it needs.")
        is_promised = failure.after.study.counts_on_chance
        return tag("div", *parts, "" if is_promised else tag("p", harmless))
    for label, meters in (
        (tr("Meters cut off if it fails"), failure.cut_off),
        (tr("Meters that would lose a backup"), failure.weakened),
    ):
        if len(meters):
            parts.append(counted(label, [names.meters[meter] for meter in meters]))
    if failure.replacements is None:
        return tag("div", *parts, tag("p", tr("Looking for poles to take its place…")))
    if not failure.replacements:
        return tag("div", *parts, tag("p", tr("No free pole reaches them.")))
    rows = [
        [
            tag("a", names.poles[other.site], href=f"#{place}"),
            number(other.distance_m, ",.0f"),
            number(other.more_cost, "+,.10g") if round(other.more_cost, 6) else "0",
            number(other.meters_lost),
        ]
        for place, other in enumerate(failure.replacements)
    ]
    extra_cost = words.cost_label(tr("Extra cost"), Plan(failure.after, Proof()))
    head = [tr("Pole"), tr("Distance (m)"), extra_cost, tr("Meters lost")]
    hint = tag("p", tr("The best poles in its place. Click one to move it there."))
    return tag("div", *parts, hint, _grid([head, *rows]))


def variants_answer(
    plans: Sequence[Plan], titles: Sequence[str], only: Sequence[tuple[list[object], list[object]]]
) -> Html:
    """Return the page that compares two plans.

    ``only`` has, for each plan, the poles and the meters that the other has no device on or for.
    """
    has_repeaters = any(plan.study.uses_repeaters for plan in plans)
    shown = words.shown_metrics(_COMPARED, plans)
    rows = ([m.label, *(words.metric_text(m, plan) for plan in plans)] for m in shown)
    parts = [tag("h3", tr("Two plans compared")), _grid([["", *titles], *rows])]
    for title, (poles, meters) in zip(titles, only):
        if has_repeaters:
            parts.append(counted(tr("DAPs and repeaters only in {plan}", plan=title), poles))
        else:
            parts.append(counted(tr("DAPs only in {plan}", plan=title), poles))
        parts.append(counted(tr("Meters with a DAP only in {plan}", plan=title), meters))
    return tag("div", *parts)


def totals(
    outcome: Outcome, gained: int, lost: int, read_rate: str, airtime: Airtime | None
) -> Html:
    """Return the table of the plan's totals, which stands at the top of the panel.

    The ``airtime`` is None while it is being worked out.
    """
    plan, study = outcome.plan, outcome.plan.study
    rows = [[tr("New DAPs"), number(len(plan.daps))]]
    if study.uses_repeaters:
        counts = f"{number(len(plan.daps))} + {number(len(plan.repeaters))}"
        rows = [[tr("New DAPs + repeaters"), counts]]
    if words.cost_differs_from_count(plan):
        rows.append([tr("Total cost"), words.money(plan.total_cost, plan)])
    safe, everyone = plan.safe_customers, study.meters.customers.sum()
    share = f" ({words.share(safe, everyone)})" if everyone else ""
    rows.append([tr("Customers with a safe route"), f"{words.amount(safe)}{share}"])
    if study.has_read_rate:
        rows.append([words.rate_label(study), read_rate])
    if any(map(math.isfinite, study.capacities)):
        rows.append([tr("DAPs out of capacity"), number(int(outcome.assessment.overloaded.sum()))])
    rows.append([tr("Meters gained and lost"), f"+{number(gained)} / −{number(lost)}"])
    if plan.study.has_airtime:
        rows.append([tr("Readings on the air"), "…" if airtime is None else in_brief(airtime)])
    return _grid(rows, has_head=False)


def _grid(rows: Iterable[Sequence[object]], has_head: bool = True) -> Html:
    """Return a table that Qt can lay out, with all columns but the first flush right."""

    def cells(row: Sequence[object], name: str) -> Html:
        rest = (tag(name, cell, align="right") for cell in row[1:])
        return tag("tr", tag(name, row[0], align="left"), *rest)

    lines = (cells(row, "th" if has_head and not n else "td") for n, row in enumerate(rows))
    return tag("table", *lines, width="100%", cellspacing=0, cellpadding=1)
