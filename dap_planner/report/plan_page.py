"""The report of a plan."""

from __future__ import annotations

import math
from collections.abc import Sequence

from ..planning.plan import Plan
from ..planning.service import Service
from ..runtime.language import tr
from . import charts, words
from .markup import Html, page, section, settings_section, table, tag


def plan_page(plan: Plan, service: Service, settings: Sequence[Sequence[str]]) -> str:
    return page(
        tr("DAP plan"),
        *(tag("p", sentence) for sentence in words.summary(plan)),
        _network(plan, service),
        _hops(service),
        settings_section(settings),
    )


def _network(plan: Plan, service: Service) -> Html:
    load, hops = service.primaries_per_dap, service.routes.hops[service.rank == 1]
    rows = [
        (tr("Primary meters per DAP: least"), f"{min(load, default=0):,}"),
        (tr("Primary meters per DAP: mean"), f"{load.sum() / max(len(load), 1):,.1f}"),
        (tr("Primary meters per DAP: most"), f"{load.max(initial=0):,}"),
        (tr("Mean redundancy of the served meters"), f"{service.mean_redundancy:.2f}"),
        (tr("Pole–meter pairs in reach"), f"{plan.coverage.pair_count:,}"),
        (tr("Density of the coverage matrix"), f"{plan.coverage.density:.3%}"),
    ]
    figures = tag(
        "div",
        charts.histogram(tr("Hops"), hops, tr("Hops to the primary DAP"), tr("Meters")),
        charts.histogram(tr("Load"), load, tr("Primary meters"), tr("DAPs")),
        charts.histogram(tr("Redundancy"), service.redundancy, tr("DAPs in reach"), tr("Meters")),
        tag("figure", table((tr("Statistic"), tr("Value")), rows)),
        class_="charts",
    )
    return section(tr("The network"), figures)


def _hops(service: Service) -> Html:
    head = (
        tr("Hops"),
        tr("Meters"),
        tr("Mean delivery rate"),
        tr("Worst delivery rate"),
        tr("Mean path length (m)"),
    )
    rows = (
        (
            r.hops,
            f"{r.meters:,}",
            _rate(r.mean_sdr),
            _rate(r.worst_sdr),
            f"{r.mean_distance_m:,.0f}",
        )
        for r in service.by_hops()
    )
    return section(tr("Quality of the primary routes"), table(head, rows))


def _rate(sdr: float) -> str:
    return "–" if math.isnan(sdr) else f"{sdr:.1%}"
