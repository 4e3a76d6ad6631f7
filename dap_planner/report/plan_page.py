"""The report of a plan."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from ..arrays import Ints
from ..assessment.assessment import Status
from ..assessment.service import Service
from ..ground import earth
from ..network.routes import UNKNOWN_HOPS
from ..planning.figures import figures
from ..planning.groups import group_label
from ..planning.plan import Plan
from ..runtime.language import number, tr
from ..runtime.progress import Progress
from . import charts, words
from .markup import Html, page, section, settings_section, table, tag, tiles
from .plan_map import plan_map

#: Longer lists are for the layers.
_MOST_ROWS = 10
_MOST_GROUPS = 200
_GROUP_FIGURES = (
    "dap_count",
    "total_cost",
    "gap",
    "covered_count",
    "unreachable_count",
    "unserved_count",
    "expected_read_rate",
)


def plan_page(
    plan: Plan,
    service: Service,
    meter_ids: Sequence[object],
    pole_ids: Sequence[object],
    settings: Sequence[Sequence[str]],
) -> str:
    """Its size does not grow with the town's."""
    rates = plan.assessment.read_rates(Progress(), words.WORSE_DB)
    sentences = [*words.read_rate(plan, rates), *words.summary(plan)]
    return page(
        tr("DAP plan"),
        _headline(plan),
        *(tag("p", sentence) for sentence in sentences),
        plan_map(plan, service),
        _groups(plan),
        _network(plan, service),
        _hops(service),
        _failures(plan, service, meter_ids, pole_ids),
        _unreachable(plan, meter_ids),
        settings_section(settings),
    )


def _headline(plan: Plan) -> Html:
    is_shown = {
        "expected_read_rate": plan.expected_read_rate is not None,
        "dap_count": True,
        "total_cost": plan.total_cost != len(plan.daps),
        "covered_count": True,
        "customers_in_full": (plan.study.required > 1).any(),
        "unreachable_count": True,
        "gap": plan.proof.optimised and plan.study.requirements.read_rate is None,
    }
    shown = [figures()[name] for name in is_shown if is_shown[name]]
    return tiles({figure.label: words.figure_text(figure, plan) for figure in shown})


def _unreachable(plan: Plan, meter_ids: Sequence[object]) -> Html:
    lost, study = np.flatnonzero(plan.status == Status.UNREACHABLE), plan.study
    if not len(lost):
        return Html()
    listed, poles = lost[: 3 * _MOST_ROWS], study.poles.points[earth.located(study.poles.points)]
    nearest_m = (
        earth.distance_m(poles, study.meters.points[n]).min(initial=np.inf) for n in listed
    )
    rows = (
        (meter_ids[n], number(d, ",.0f") if d < np.inf else "–") for n, d in zip(listed, nearest_m)
    )
    return section(
        figures()["unreachable_count"].label,
        tag("p", tr("More hops, a radio with a longer range, or a pole nearby could reach them.")),
        table((tr("Meter"), tr("Nearest pole (m)")), rows),
        _more(len(lost) - len(listed)),
    )


def _groups(plan: Plan) -> Html:
    if not plan.groups:
        return Html()
    listed, shown = plan.groups[:_MOST_GROUPS], [figures()[name] for name in _GROUP_FIGURES]
    rows = ([group_label(g.name), *(words.figure_text(f, g.plan) for f in shown)] for g in listed)
    errors = (tag("p", f"{group_label(g.name)}: {g.error}") for g in listed if g.error)
    head = [tr("Group"), *(figure.label for figure in shown)]
    return section(tr("Groups"), table(head, rows), _more(len(plan.groups) - len(listed)), *errors)


def _failures(
    plan: Plan, service: Service, meter_ids: Sequence[object], pole_ids: Sequence[object]
) -> Html:
    cut_off = tr("Meters cut off if it fails")
    sole, load = service.sole_meters_per_dap, service.primaries_per_dap
    rows = [(pole_ids[plan.placed.site[n]], number(sole[n]), number(load[n])) for n in _worst(sole)]
    head = tr("DAP on pole"), cut_off, tr("Primary meters")
    panels = [table(head, rows) if rows else tr("No meter depends on a single DAP.")]
    if service.relayed.any():
        sole, load = service.sole_meters_per_relay, service.relayed
        rows = [(meter_ids[n], number(sole[n]), number(load[n])) for n in _worst(sole)]
        head = tr("Relay meter"), cut_off, tr("Meters routed through it")
        panels.append(table(head, rows) if rows else tr("No meter depends on a single relay."))
    tables = tag("div", *(tag("figure", panel) for panel in panels), class_="charts")
    return section(tr("Failures that would hurt most"), tables)


def _worst(counts: Ints) -> list[int]:
    return [n for n in np.argsort(-counts, kind="stable")[:_MOST_ROWS].tolist() if counts[n]]


def _more(count: int) -> Html:
    return (
        tag("p", tr("… and {count:,} more, in the layers.", count=count)) if count > 0 else Html()
    )


def _network(plan: Plan, service: Service) -> Html:
    load, hops = service.primaries_per_dap, service.routes.hops[service.rank == 1]
    rows = [
        (tr("Primary meters per DAP: least"), number(min(load, default=0))),
        (tr("Primary meters per DAP: mean"), number(load.sum() / max(len(load), 1), ",.1f")),
        (tr("Primary meters per DAP: most"), number(load.max(initial=0))),
        (tr("Mean redundancy of the served meters"), number(service.mean_redundancy, ".2f")),
        (tr("Pole–meter pairs in reach"), number(plan.pair_count)),
        (tr("Density of the coverage matrix"), number(plan.density, ".3%")),
    ]
    panels = tag(
        "div",
        charts.histogram(
            tr("Hops"), hops[hops != UNKNOWN_HOPS], tr("Hops to the primary DAP"), tr("Meters")
        ),
        charts.histogram(tr("Load"), load, tr("Primary meters"), tr("DAPs")),
        charts.histogram(tr("Redundancy"), service.redundancy, tr("DAPs in reach"), tr("Meters")),
        tag("figure", table((tr("Statistic"), tr("Value")), rows)),
        class_="charts",
    )
    return section(tr("The network"), panels)


def _hops(service: Service) -> Html:
    head = (
        tr("Hops"),
        tr("Meters"),
        tr("Mean chance of this one route"),
        tr("Worst chance of this one route"),
        tr("Mean path length (m)"),
    )
    rows = (
        (
            tr("No fixed route") if r.hops == UNKNOWN_HOPS else r.hops,
            number(r.meters),
            _rate(r.mean_sdr),
            _rate(r.worst_sdr),
            number(r.mean_distance_m, ",.0f"),
        )
        for r in service.by_hops()
    )
    note = tr(
        "This is the chance that every link of one fixed route works. It is not a delivery rate, "
        "since a meter has other routes and other DAPs."
    )
    return section(tr("Quality of the primary routes"), table(head, rows), tag("p", note))


def _rate(sdr: float) -> str:
    return "–" if math.isnan(sdr) else number(sdr, ".1%")
