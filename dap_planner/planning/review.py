"""What a user should be warned of in a finished plan."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from ..airtime.protocols import DUTY_CYCLE
from ..arrays import Floats, Mask, row_sizes
from ..assessment.service import Service
from ..cover.problem import ROUNDING
from ..network.repeaters import RepeaterNetwork
from ..network.routes import NO_RELAY, NO_ROUTE, UNKNOWN_HOPS, Routes
from ..radio.technologies import Technology
from ..runtime.language import number, tr
from ..runtime.progress import Progress
from ..shadowing.candidate_links import SEARCH_CUTOFF_SIGMAS
from ..study.sites import group_label
from ..study.study import Study
from .plan import Plan

#: A link this many times as long as any that was surveyed rests on the fitted line alone.
_BEYOND_SURVEY = 1.5
#: A share of dead spots under 3/n could well have been missed by a survey of n places.
_RULE_OF_THREE = 3
#: Built networks have 1,000 to 10,000 meters for each DAP (RFC 8036).
_MOST_METERS_PER_DAP = 10_000


def review_plan(plan: Plan, progress: Progress) -> Plan:
    """Warn of a missed goal, and of links that may not work. Each group has its own goal."""
    for group in plan.groups:
        if group.plan:
            _check_goal(group.plan, progress.labelled(group_label(group.name)))
    if not plan.groups:
        _check_goal(plan, progress)
    if plan.study.radio.is_calibrated and plan.study.network.has_range:
        _check_link_lengths(plan, progress)
        _check_survey_size(plan.study, progress)
    _check_loads(plan, progress)
    _check_relaying_meters(plan, progress)
    _check_repeaters(plan, progress)
    _check_airtime(plan, progress)
    return with_stop_noted(plan, progress)


def with_stop_noted(plan: Plan, progress: Progress) -> Plan:
    """Note in the proof if the user stopped the search, which saw only the end of its time."""
    return replace(plan, proof=replace(plan.proof, stopped=progress.is_stopped()))


def _check_link_lengths(plan: Plan, progress: Progress) -> None:
    """Warn of links that are far longer than any of their kind in the survey."""
    network, lines = plan.study.network, plan.study.radio.fitted
    kinds = [(network.direct, _lengths_from_poles)]
    if network.max_hops > 1:
        kinds.append(((network.relay,), _lengths_between_meters))
    if isinstance(network, RepeaterNetwork) and lines and lines.pole:
        kinds.append((network.among_poles.direct, _lengths_between_poles))
    sigmas = SEARCH_CUTOFF_SIGMAS * plan.study.counts_on_chance
    for channels, lengths_of in kinds:
        surveyed_m = channels[0].model.fitted_line.furthest_m
        modelled = [channel for channel in channels if channel.model.has_link_budget]
        longest_m = (
            channel.cutoff_m(sigmas) if sigmas else channel.range_m for channel in modelled
        )
        if not any(length_m > _BEYOND_SURVEY * surveyed_m for length_m in longest_m):
            continue
        service = plan.assessment.service(progress.quiet())
        is_checked = (service.rank > 0) & (
            service.rank <= plan.study.required[service.routes.meter]
        )
        length_m = lengths_of(service, is_checked & (service.routes.hops != UNKNOWN_HOPS))
        if count := int((length_m > _BEYOND_SURVEY * surveyed_m).sum()):
            progress.warn(
                tr(
                    "The plan uses {count:,} links well beyond the surveyed distances: up to "
                    "{longest:,.0f} m, where the survey ended at {surveyed:,.0f} m. Survey further "
                    "out before you rely on them.",
                    count=count,
                    longest=length_m.max(),
                    surveyed=surveyed_m,
                )
            )


def _last_links_m(routes: Routes) -> Floats:
    """Return the length of each route beyond its last relay, or all of it if it has none."""
    return routes.distance_m - np.where(routes.via == NO_RELAY, 0, routes.distance_m[routes.onward])


def _lengths_from_poles(service: Service, is_checked: Mask) -> Floats:
    """Return the lengths of those of some routes' last links that start at a DAP or a repeater."""
    routes = service.routes.take(is_checked & (service.routes.via == NO_RELAY))
    length_m = routes.distance_m.copy()
    for places, to_repeater in service.backbone.steps(routes)[:1]:
        length_m[places] -= service.backbone.routes.distance_m[to_repeater]
    return length_m


def _lengths_between_meters(service: Service, is_checked: Mask) -> Floats:
    return _last_links_m(service.routes)[is_checked & (service.routes.via != NO_RELAY)]


def _lengths_between_poles(service: Service, is_checked: Mask) -> Floats:
    used = np.zeros(len(service.backbone.routes), bool)
    for _, to_repeater in service.backbone.steps(service.routes.take(is_checked)):
        used[to_repeater] = True
    return _last_links_m(service.backbone.routes)[used]


def _check_relaying_meters(plan: Plan, progress: Progress) -> None:
    """Warn if the meters of wM-Bus 868 relay, whose second hop is in truth a repeater."""
    network = plan.study.network
    if plan.study.radio.technology != Technology.WM_BUS_868:
        return
    if not (network.has_range and network.has_relays):
        return
    service = plan.assessment.service(progress.quiet())
    is_needed = (service.rank > 0) & (service.rank <= plan.study.required[service.routes.meter])
    if count := len(np.unique(service.routes.meter[is_needed & (service.routes.via != NO_RELAY)])):
        progress.warn(
            tr(
                "{count:,} meters are read through another meter, but the second hop of wM-Bus 868 "
                "is a repeater. Unless your meters do relay, give them a type that does not "
                "(METER_TYPES), and set REPEATER_COST.",
                count=count,
            )
        )


def _check_repeaters(plan: Plan, progress: Progress) -> None:
    """Warn of repeaters that have no route to a DAP."""
    if not len(plan.study.repeaters):
        return
    if count := int((plan.assessment.backbone(progress.quiet()).primary == NO_ROUTE).sum()):
        progress.warn(
            tr(
                "{count:,} repeaters have no route to a DAP that leaves a hop for a meter, so no "
                "meter uses them. If some should, put a DAP nearer to them, or raise MAX_HOPS.",
                count=count,
            )
        )


def _check_airtime(plan: Plan, progress: Progress) -> None:
    """Warn if the readings do not fit on the air, or break the duty cycle."""
    airtime, asked = plan.assessment.airtime(progress.quiet()), plan.study.requirements
    if airtime is None or airtime.fits:
        return
    said = [
        tr(
            "The readings do not fit on the air. Raise READING_INTERVAL to {shortest:,.10g} min, "
            "or lower PAYLOAD.",
            shortest=airtime.shortest_rounded_min,
        )
    ]
    if airtime.over_duty_cycle:
        may_be_repeaters = airtime.relay_load is not None and airtime.repeater_load.any()
        said.append(
            tr(
                "{count:,} {devices} would break the duty cycle, which lets each send for "
                "{share:g}% of the time.",
                devices=tr("meters or repeaters") if may_be_repeaters else tr("meters"),
                count=airtime.over_duty_cycle,
                share=100 * DUTY_CYCLE[plan.study.radio.technology],
            )
        )
    if airtime.relay_load is None:
        if not airtime.over_duty_cycle:
            said.append(tr("More DAPs would also help."))
    elif not asked.limits_load and airtime.dap_load.max() > asked.load_that_fits:
        said.append(tr("Or set MAX_LOAD, and plan again, to get enough DAPs."))
    elif airtime.relay_load.any() or airtime.repeater_load.any():
        said.append(tr("A relay meter or a repeater is too busy. Fewer hops would relieve it."))
        if not asked.fit_on_air:
            said.append(tr("So would more DAPs, which “Plan a mesh” adds."))
    progress.warn(" ".join(said))


def _check_read_rate(plan: Plan, progress: Progress) -> None:
    wanted, confidence = plan.study.requirements.read_rate, plan.study.requirements.confidence
    if not plan.assessment.misses_read_rate(progress.quiet()):
        return
    rate = plan.assessment.promised_read_rate(progress.quiet())
    facts = {
        "wanted": wanted,
        "verdict": _why_short(plan),
        "share": math.floor(rate * 100) / 10_000,
    }
    if confidence is None:
        said = [
            tr("The read rate of {wanted:g}% {verdict}: the plan can expect {share:.2%}.", **facts)
        ]
    else:
        said = [
            tr(
                "The read rate of {wanted:g}% {verdict}: the plan reaches {share:.2%} with "
                "{confidence:g}% confidence.",
                confidence=confidence,
                **facts,
            )
        ]
    if plan.proof.optimised:
        said.append(tr("That is the most that can be had."))
    if count := np.count_nonzero(plan.study.meters.visit_first):
        said.append(tr("A DAP is unlikely to help {count:,} meters: visit them.", count=count))
    said.append(tr("More hops, poles or capacity, or a stronger radio, would raise it."))
    progress.warn(" ".join(said))


def _check_survey_size(study: Study, progress: Progress) -> None:
    """Warn of a promise whose misses are too rare to have turned up in the survey."""
    wanted, line = study.requirements.read_rate, study.radio.direct.fitted_line
    places = line.places or line.readings
    if wanted is not None and (1 - wanted / 100) * places < _RULE_OF_THREE:
        progress.warn(
            tr(
                "The read rate of {wanted:g}% is finer than the survey could show: {places:,} "
                "places cannot show more than about {share:.1%}, because rarer dead spots go "
                "unseen. Survey more places, or promise less.",
                wanted=wanted,
                places=places,
                share=max(1 - _RULE_OF_THREE / max(places, 1), 0),
            )
        )


def _check_loads(plan: Plan, progress: Progress) -> None:
    """Warn if a DAP has more meters than those of built networks."""
    most_in_reach = row_sizes(plan.assessment.reach.matrix).max(initial=0)
    if most_in_reach <= _MOST_METERS_PER_DAP:  # Routes take time, and cannot be more.
        return
    if (
        most := plan.assessment.service(progress.quiet()).primaries_per_dap.max()
    ) > _MOST_METERS_PER_DAP:
        progress.warn(
            tr(
                "One DAP would carry {most:,} meters, where built networks have 1,000 to 10,000. "
                "Set CAPACITY to what your DAPs can handle.",
                most=int(most),
            )
        )


def _check_left_out(plan: Plan, progress: Progress) -> None:
    """Warn of meters that were to be served and are not, unless it is proven that they can't be."""
    if plan.study.requirements.is_partial or not plan.proof.more_customers:
        return
    if count := np.count_nonzero((plan.redundancy == 0) & (plan.in_reach > 0)):
        progress.warn(
            tr(
                "The plan leaves out {count:,} meters, some of which another plan might serve. "
                "Raise TIME_LIMIT or the capacity, or allow DAPs on more poles.",
                count=count,
            )
        )


def _why_short(plan: Plan) -> str:
    return tr("is out of reach") if plan.proof.optimised else tr("is missed")


def _check_goal(plan: Plan, progress: Progress) -> None:
    _check_read_rate(plan, progress)
    _check_left_out(plan, progress)
    target, budget = plan.study.requirements.target_coverage, plan.study.requirements.budget
    total = plan.study.meters.customers.sum()
    wanted = (target or 0) / 100 * total * (1 - ROUNDING)
    if plan.customers_served < wanted:
        progress.warn(
            tr(
                "The target of {target:g}% {verdict}: {share:.2%} of the customers have "
                "a safe route.",
                target=target,
                verdict=_why_short(plan),
                share=plan.customers_served / total,
            )
        )
    elif plan.customers_in_full < wanted:
        progress.warn(
            tr(
                "The target of {target:g}% counts meters that have all the DAPs that the poles "
                "allow. Only {share:.2%} of the customers have the redundancy asked for.",
                target=target,
                share=plan.customers_in_full / total,
            )
        )
    if budget is not None and plan.total_cost > budget * (1 + ROUNDING):
        shown = f"{plan.study.requirements.currency or ''} {number(budget)}".lstrip()
        progress.warn(tr("The plan costs more than the budget of {budget}.", budget=shown))
