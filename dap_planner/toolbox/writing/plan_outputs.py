"""The outputs that every tool which gives a plan has: layers, a report and numbers."""

from __future__ import annotations

from typing import Any, Callable

import numpy as np
from qgis.core import QgsProcessingOutputNumber

from ...planning.plan import Plan, Status
from ...report import words
from ...report.plan_page import plan_page
from ...runtime.language import tr
from ...runtime.progress import Progress
from .. import forms
from ..reading.inputs import Inputs
from ..run import Run
from .plan_layers import PlanLayers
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


def _numbers() -> dict[str, tuple[str, Callable[[Plan], float]]]:
    return {
        "DAP_COUNT": (tr("New DAPs"), lambda plan: len(plan.daps)),
        "TOTAL_COST": (tr("Total cost"), lambda plan: plan.total_cost),
        "LOWER_BOUND": (tr("Proven lower bound"), lambda plan: plan.lower_bound),
        "GAP": (tr("Gap (0 means proven optimal)"), lambda plan: plan.gap),
        "COVERED_COUNT": (tr("Meters served"), lambda plan: plan.covered_count),
        "UNDER_COVERED_COUNT": (
            tr("Meters with fewer DAPs than asked"),
            lambda plan: plan.count(Status.UNDER_COVERED),
        ),
        "UNREACHABLE_COUNT": (
            tr("Meters with no pole in reach"),
            lambda plan: plan.count(Status.UNREACHABLE),
        ),
        "UNSERVED_COUNT": (tr("Meters left out"), lambda plan: plan.count(Status.UNSERVED)),
        "CUSTOMERS_SERVED": (tr("Customers served"), lambda plan: plan.customers_served),
        "SUB_INSTANCES": (tr("Sub-instances solved"), lambda plan: plan.proof.sub_instances),
        "SOLVE_SECONDS": (tr("Seconds of optimisation"), lambda plan: plan.proof.seconds),
    }


def number_outputs() -> list[QgsProcessingOutputNumber]:
    return [QgsProcessingOutputNumber(name, label) for name, (label, _) in _numbers().items()]


def write_plan(run: Run, inputs: Inputs, plan: Plan, progress: Progress) -> dict[str, Any]:
    layers = PlanLayers(inputs, plan, progress.quiet())
    makers = {
        "GROUP_TOTALS": layers.group_totals,
        "SERVICE_AREAS": layers.service_areas,
        "LINKS": layers.links,
        "METER_STATUS": layers.meter_status,
        "DAPS": layers.daps,
    }
    ids = inputs.meters.ids, inputs.poles.ids
    results = {
        **write_layers(run, makers, progress),
        **write_report(run, lambda settings: plan_page(plan, layers.service, *ids, settings)),
        # QGIS cannot pass NumPy's numbers on.
        **{name: np.asarray(figure(plan)).item() for name, (_, figure) in _numbers().items()},
    }
    for sentence in [*words.group_lines(plan), *words.summary(plan)]:
        progress.info(sentence)
    return results
