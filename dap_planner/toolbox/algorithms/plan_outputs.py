"""The outputs that every tool which gives a plan has: layers, a report and numbers."""

from __future__ import annotations

from functools import partial
from typing import Any, Callable

from qgis.core import QgsProcessingOutputNumber

from ...arrays import Mask
from ...planning.metrics import result_metrics
from ...planning.plan import Plan
from ...report import airtime_section, read_rates, words
from ...report.names import Names
from ...report.plan_page import plan_page
from ...report.summary import group_lines, summary
from ...report.type_rates import log_types
from ...report.verdict import verdict
from ...runtime.language import tr
from ...runtime.progress import Progress
from .. import forms
from ..plan_file.writing import stage_plan
from ..reading.inputs import Inputs
from ..run import Run
from ..storage.files import PackageTarget
from ..writing.loading import PLANS
from ..writing.plan_columns import metric_columns
from ..writing.plan_layers import PlanLayers
from ..writing.report import origin_of, write_report
from ..writing.sinks import Layer, write_layers
from .base import Algorithm

_READ_RATES = ("expected_read_rate", "assured_read_rate", "worst_failure_read_rate")
#: Up to this many meters, the read rate takes a few seconds.
_QUICK_METERS = 50_000


class PlanAlgorithm(Algorithm):
    """A tool whose result is a plan, which `write_plan` writes."""

    MAP_FAMILY = PLANS

    def outputs(self) -> list[forms.Parameter]:
        """Make a plan's outputs, of which a dialog asks only for the plan file and the report."""
        plan_file = tr(
            "One GeoPackage with all the layers and settings: to keep, mail, edit and export."
        )
        meters = tr("Every meter, its route and its chance of being read.")
        links = tr("A line from each meter, through its relays, to each of its DAPs.")
        areas = tr("A polygon for each DAP, around the meters that have it as their primary.")
        repeaters = tr("The new and existing repeaters, their routes and their load.")
        sink = partial(forms.sink, by_default=False)
        return [
            forms.file("PLAN_FILE", tr("Plan file"), plan_file, tr("Plan files (*.gpkg)")),
            forms.report(),
            sink("DAPS", tr("DAPs"), tr("The chosen poles, and their load."), forms.POINTS),
            sink("METER_STATUS", tr("Meter status"), meters, forms.POINTS),
            sink("LINKS", tr("Links"), links, forms.LINES),
            sink("SERVICE_AREAS", tr("Service areas"), areas, forms.POLYGONS),
            sink("REPEATERS", tr("Repeaters"), repeaters, forms.POINTS),
        ]

    def numbers(self) -> list[Any]:
        metrics = result_metrics()
        return [QgsProcessingOutputNumber(metric.name.upper(), metric.label) for metric in metrics]


def group_totals() -> forms.Parameter:
    """Make the output that has a row of metrics for each group of meters."""
    tip = tr("With a group field: a row of figures for each group.")
    return forms.sink("GROUP_TOTALS", tr("Group totals"), tip, forms.TABLE, by_default=False)


def write_plan(
    run: Run, inputs: Inputs, plan: Plan, progress: Progress, was_served: Mask | None = None
) -> dict[str, Any]:
    """Write the outputs of a plan that were asked for, keep its verdict, and return its numbers.

    ``was_served`` is for a plan that was edited: which meters had a DAP before.
    """
    wants_read_rate = _wants_read_rate(run, plan)
    said = verdict(plan, inputs.names, progress.quiet(), wants_read_rate).lines
    check_currency(plan, progress)
    wanted = [
        metric for metric in result_metrics() if wants_read_rate or metric.name not in _READ_RATES
    ]
    numbers = {name: column.values[0] for name, column in metric_columns(wanted, [plan]).items()}
    layers = PlanLayers(inputs, plan, progress.quiet(), wants_read_rate)
    makers: dict[str, Callable[[], Layer]] = {
        "GROUP_TOTALS": layers.group_totals,
        "SERVICE_AREAS": layers.service_areas,
        "LINKS": layers.links,
        "METER_STATUS": layers.meter_status,
        "REPEATERS": layers.repeaters,
        "DAPS": layers.daps,
    }
    if was_served is not None:
        makers["CHANGES"] = partial(layers.changes, was_served)
    split = 0.5 if run.given("PLAN_FILE") else 1
    write_layers(run, makers, progress.part(0, split))
    if isinstance(target := run.targets.get("PLAN_FILE"), PackageTarget):
        run.written += stage_plan(target, inputs, layers, origin_of(run), progress.part(split, 1))
    write_report(
        run,
        lambda notes: plan_page(
            plan, layers.service, inputs.names, notes, progress.quiet(), was_served
        ),
    )
    run.headline = f"{words.new_devices(plan)}, {words.radio_name(plan.study)}"
    run.meter_points = plan.study.meters.points
    _log_details(plan, inputs.names, progress, wants_read_rate)
    if was_served is not None:
        said.append(_changes(plan, was_served))
    run.summary = said
    return {metric.name.upper(): numbers.get(metric.name) for metric in result_metrics()}


def check_currency(plan: Plan, progress: Progress) -> None:
    """Warn of a currency that has no price to stand beside."""
    if plan.study.requirements.currency and not words.has_prices(plan):
        progress.warn(
            tr(
                "CURRENCY is not shown, because no DAP has a price, and so each counts as 1. "
                "Plan with a COST_FIELD."
            )
        )


def _log_details(plan: Plan, names: Names, progress: Progress, with_read_rate: bool) -> None:
    """Log what comes before the verdict: the radio, the groups, the search and the figures."""
    for sentence in [
        words.radio(plan.study),
        *read_rates.basis(plan.study),
        *group_lines(plan),
        *airtime_section.details(plan, progress.quiet()),
        *airtime_section.whether_it_fits(plan, names, progress.quiet()),
        *summary(plan, progress.quiet(), with_read_rate),
    ]:
        progress.info(sentence)
    log_types(plan, progress, with_read_rate)


def _changes(plan: Plan, was_served: Mask) -> str:
    has_dap = plan.redundancy > 0
    gained, lost = int((has_dap & ~was_served).sum()), int((was_served & ~has_dap).sum())
    return tr("Meters gained: {gained:,}. Lost: {lost:,}.", gained=gained, lost=lost)


def _wants_read_rate(run: Run, plan: Plan) -> bool:
    """Return whether to work out the read rate: it is quick, or an output shows it."""
    is_shown = any(
        map(run.given, ("REPORT", "PLAN_FILE", "METER_STATUS", "GROUP_TOTALS", "READ_RATE"))
    )
    is_shown |= plan.study.meters.has_head_end
    if is_shown or len(plan.study.meters) <= _QUICK_METERS or not plan.study.has_read_rate:
        return True
    run.progress.info(
        tr(
            "The read rate is skipped, since it is slow for so many meters. Ask for the report or "
            "the meter status to get it."
        )
    )
    return False
