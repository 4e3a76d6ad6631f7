"""The last part of a plan's report: the statistics that an engineer asks for."""

from __future__ import annotations

from ..assessment.service import Service
from ..network.routes import UNKNOWN_HOPS
from ..runtime.language import number, tr
from . import charts, words
from .markup import Html, section, side_by_side, table, tag


def network_sections(service: Service) -> list[Html]:
    """Return the sections on load and redundancy, and on the routes' hops and quality."""
    load = service.primaries_per_dap
    rows = [
        (tr("Primary meters per DAP: least"), number(min(load, default=0))),
        (tr("Primary meters per DAP: mean"), number(load.sum() / max(len(load), 1), ",.1f")),
        (tr("Primary meters per DAP: most"), number(load.max(initial=0))),
        (tr("Mean redundancy of the meters with a DAP"), number(service.mean_redundancy, ".2f")),
    ]
    panels = side_by_side(
        charts.histogram(tr("Load"), load, tr("Primary meters"), tr("DAPs")),
        charts.histogram(tr("Redundancy"), service.redundancy, tr("DAPs in reach"), tr("Meters")),
        tag("figure", table((tr("Statistic"), tr("Value")), rows)),
    )
    return [section(tr("For engineers: the network"), panels), _hops(service)]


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
            tr("No fixed route") if row.hops == UNKNOWN_HOPS else row.hops,
            number(row.meters),
            words.number_or_dash(row.mean_sdr, ".1%"),
            words.number_or_dash(row.worst_sdr, ".1%"),
            number(row.mean_distance_m, ",.0f"),
        )
        for row in service.by_hops()
    )
    note = tr(
        "This is the chance that every link of one fixed route works. It is not a delivery rate, "
        "since a meter has other routes and other DAPs."
    )
    return section(tr("Quality of the primary routes"), table(head, rows), tag("p", note))
