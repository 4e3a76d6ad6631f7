"""The outputs that every tool which gives a plan has: layers, a report and numbers."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingOutputNumber

from ...planning.figures import result_figures
from ...planning.plan import Plan
from ...report import words
from ...report.plan_page import plan_page
from ...runtime.language import tr
from ...runtime.progress import Progress
from .. import forms
from ..reading.inputs import Inputs
from ..run import Run
from .plan_layers import PlanLayers, figure_columns
from .report import write_report
from .sinks import write_layers


def destinations() -> list[forms.Parameter]:
    return [
        forms.sink("DAPS", tr("DAPs"), tr("The chosen poles, and their load."), forms.POINTS),
        forms.sink(
            "METER_STATUS",
            tr("Meter status"),
            tr("Every meter, and how well it is served."),
            forms.POINTS,
        ),
        forms.sink(
            "LINKS",
            tr("Links"),
            tr("A line from each meter, through its relays, to each DAP that serves it."),
            forms.LINES,
        ),
        forms.sink(
            "SERVICE_AREAS",
            tr("Service areas"),
            tr("A polygon for each DAP, around the meters that have it as their primary."),
            forms.POLYGONS,
            by_default=False,
        ),
        forms.report(),
    ]


def group_totals() -> forms.Parameter:
    tip = tr("With a group field: a row of figures for each group.")
    return forms.sink("GROUP_TOTALS", tr("Group totals"), tip, forms.TABLE, by_default=False)


def number_outputs() -> list[QgsProcessingOutputNumber]:
    return [QgsProcessingOutputNumber(one.name.upper(), one.label) for one in result_figures()]


def write_plan(run: Run, inputs: Inputs, plan: Plan, progress: Progress) -> dict[str, Any]:
    layers = PlanLayers(inputs, plan, progress.quiet())
    makers = {
        "GROUP_TOTALS": layers.group_totals,
        "SERVICE_AREAS": layers.service_areas,
        "LINKS": layers.links,
        "METER_STATUS": layers.meter_status,
        "DAPS": layers.daps,
    }
    numbers = figure_columns(result_figures(), [plan])
    ids = inputs.meters.ids, inputs.poles.ids
    results = {
        **write_layers(run, makers, progress),
        **write_report(run, lambda settings: plan_page(plan, layers.service, *ids, settings)),
        **{name.upper(): column.values[0] for name, column in numbers.items()},
    }
    for sentence in [*words.group_lines(plan), *words.summary(plan)]:
        progress.info(sentence)
    return results
