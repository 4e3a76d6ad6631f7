"""The part of a plan's report on the failures that would hurt most."""

from __future__ import annotations

import numpy as np

from ..arrays import Ints
from ..assessment.deployment import BEST_DAP
from ..assessment.failure_rates import read_rates_without
from ..assessment.parts import evaluate_without
from ..assessment.service import Service
from ..planning.plan import Plan
from ..runtime.language import number, tr
from ..runtime.progress import Progress
from . import words
from .markup import Html, section, side_by_side, table, tag
from .names import Names

#: The most devices that each table lists, and the most relay meters.
_MOST_ROWS, _MOST_RELAYS = 5, 3


def worst_failure(plan: Plan, names: Names, progress: Progress) -> list[str]:
    """Return a sentence on the failure that would hurt most: in read rates, or else safe routes."""
    assessment = plan.assessment
    if plan.study.meters.has_head_end or not assessment.device_count:
        return []
    rates = read_rates_without(assessment, progress)
    if np.isnan(rates).all():
        return [_worst_in_safe_routes(plan, names, progress)]
    worst = int(np.nanargmin(rates))
    facts = {
        "device": _device_name(plan, worst, names),
        "before": words.percent(assessment.expected_read_rate(progress) or 0),
        "after": words.percent(rates[worst]),
    }
    if np.isnan(rates).any():
        said = tr(
            "If the {device} fails, which is the worst of those tried, {after} are still expected "
            "to be read, against {before} with it.",
            **facts,
        )
    else:
        said = tr(
            "If the {device} fails, which is the worst failure, {after} are still expected to be "
            "read, against {before} with it.",
            **facts,
        )
    return [said]


def _worst_in_safe_routes(plan: Plan, names: Names, progress: Progress) -> str:
    service = plan.service(progress)
    lost = service.sole_meters_per_device
    if lost.max() <= 0:
        return tr("No safe route depends on a single device.")
    return tr(
        "If the {device} fails, which is the worst failure, {count:,} meters lose their safe "
        "route.",
        device=_device_name(plan, int(lost.argmax()), names),
        count=lost.max(),
    )


def failure_section(plan: Plan, service: Service, names: Names, progress: Progress) -> Html:
    """Return the section on failures: in read rates, and without a promise also in safe routes."""
    parts = _by_read_rate(plan, names, progress)
    if plan.study.meters.has_head_end:
        unknown = tr("The head-end does not tell what would be read without an existing device.")
        parts.append(tag("p", unknown))
    elif plan.study.requirements.read_rate is None:
        parts += _by_safe_routes(plan, service, names)
    return section(tr("Failures that would hurt most"), *parts) if parts else Html()


def _by_read_rate(plan: Plan, names: Names, progress: Progress) -> list[Html]:
    """Return the table of the worst failures' rates. A plan with no promise gets only the worst."""
    assessment, is_promised = plan.assessment, plan.study.requirements.read_rate is not None
    rates = read_rates_without(assessment, progress)
    rated = np.argsort(rates, kind="stable")[: np.count_nonzero(~np.isnan(rates))]
    if not len(rated):
        return []
    head = [
        tr("If this fails"),
        tr("Expected read rate"),
        tr("Assured read rate"),
        tr("Meters that lose their safe route"),
        *([tr("The promise")] if is_promised else []),
    ]
    rows = []
    for device in rated[: _MOST_ROWS if is_promised else 1].tolist():
        after = evaluate_without(assessment, device, progress)
        row = [_device_name(plan, device, names), *words.read_rates(after, progress)]
        row.append(number(max(assessment.is_safe.sum() - after.is_safe.sum(), 0)))
        if is_promised:
            row.append(tr("holds") if after.keeps_promise(progress) else tr("is broken"))
        rows.append(row)
    count = np.count_nonzero(~assessment.is_running)
    note = tr(
        "Of the {total:,} devices, only the {count:,} that matter most were tried.",
        total=count,
        count=len(rated),
    )
    return [table(head, rows), tag("p", note) if len(rated) < count else Html()]


def _by_safe_routes(plan: Plan, service: Service, names: Names) -> list[Html]:
    cut_off = tr("Meters that lose their safe route")
    sole, load = service.sole_meters_per_dap, service.primaries_per_dap
    sites = plan.placed.site
    rows = [(names.poles[sites[n]], number(sole[n]), number(load[n])) for n in _worst(sole)]
    head = tr("DAP on pole"), cut_off, tr("Primary meters")
    panels = [table(head, rows) if rows else tr("No safe route depends on a single DAP.")]
    if len(sites := plan.study.repeaters.site):
        sole, load = service.sole_meters_per_repeater, service.meters_per_repeater
        rows = [(names.poles[sites[n]], number(sole[n]), number(load[n])) for n in _worst(sole)]
        head = tr("Repeater on pole"), cut_off, tr("Meters routed through it")
        none = tr("No safe route depends on a single repeater.")
        panels.append(table(head, rows) if rows else none)
    if service.relayed.any():
        sole, load = service.sole_meters_per_relay, service.relayed
        worst = _worst(sole)[:_MOST_RELAYS]
        rows = [(names.meters[n], number(sole[n]), number(load[n])) for n in worst]
        head = tr("Relay meter"), cut_off, tr("Meters routed through it")
        panels.append(table(head, rows) if rows else tr("No safe route depends on a single relay."))
    parts = [side_by_side(*(tag("figure", panel) for panel in panels))]
    if service.relayed.any() and (plan.placed.assignment != BEST_DAP).any():
        parts.append(tag("p", tr("A relay's count leaves out meters whose other DAPs are full.")))
    return parts


def _device_name(plan: Plan, device: int, names: Names) -> str:
    pole = names.poles[plan.assessment.device_sites[device]]
    if device < len(plan.placed):
        return tr("DAP on pole {pole}", pole=pole)
    return tr("repeater on pole {pole}", pole=pole)


def _worst(counts: Ints) -> list[int]:
    """Return the places of the largest few counts that are above 0, the largest first."""
    return [n for n in np.argsort(-counts, kind="stable")[:_MOST_ROWS].tolist() if counts[n] > 0]
