"""The tool “Link range table”."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingOutputNumber

from ...radio.ranges import RangeCurve, range_curves
from ...report.range_page import range_page
from ...report.words import scenario_names
from ...runtime.language import number, tr
from ...settings.kinds import Owner
from .. import forms
from ..groups import Group
from ..reading.settings import read_radio
from ..run import Run
from ..writing.report import write_radio_profile, write_report
from ..writing.sinks import Column, Layer, Rows, write_layers
from .base import Algorithm


class LinkRangeTable(Algorithm):
    """The tool that lists a radio's path loss and delivery rate at each distance."""

    ID = "link_range_table"
    GROUP, MANUAL_PAGE = Group.RADIO, "radio"
    TAKES = (Owner.RADIO,)
    BASIC = (
        "TECHNOLOGY",
        "TX_POWER",
        "SENSITIVITY",
        "DAP_HEIGHT",
        "METER_HEIGHT",
        "MIN_SDR",
        "STEP",
    )

    def displayName(self) -> str:
        return tr("Link range table")

    def paragraphs(self) -> list[str]:
        return [
            tr("Shows how far a radio reaches in urban, suburban and rural surroundings."),
            tr(
                "The table lists the path loss and the delivery rate at each distance, for all "
                "three. Compare the ranges with what you see in the field before you plan."
            ),
            tr("Type in a data sheet once, and save it as a radio profile for the other tools."),
        ]

    def outputs(self) -> list[forms.Parameter]:
        tip = tr("A row for each scenario and distance.")
        table = forms.sink("OUTPUT", tr("Link ranges"), tip, forms.TABLE)
        return [table, forms.report(), forms.profile(by_default=False)]

    def numbers(self) -> list[Any]:
        return [
            QgsProcessingOutputNumber(f"RANGE_{scenario.name}", tr("{name}: range (m)", name=name))
            for scenario, name in scenario_names().items()
        ]

    def perform(self, run: Run) -> dict[str, Any]:
        radio = read_radio(run)
        curves = range_curves(radio, run.value("Double", "STEP"))
        for doubt in radio.doubts(max(curve.range_m for curve in curves)):
            run.progress.warn(doubt)
        table = Layer(map(_rows, curves), total=sum(len(curve.sdr) for curve in curves))
        write_layers(run, {"OUTPUT": lambda: table}, run.progress)
        write_report(run, lambda notes: range_page(radio, curves, notes))
        write_radio_profile(run, radio)
        for curve in curves:
            name = scenario_names()[curve.scenario]
            run.summary.append(f"{name}: {number(curve.range_m, ',.1f')} m")
        return {f"RANGE_{curve.scenario.name}": curve.range_m for curve in curves}


def _rows(curve: RangeCurve) -> Rows:
    return Rows(
        {
            "distance_m": Column.of(curve.distance_m),
            "scenario": Column(str, [curve.scenario.name.lower()] * len(curve.sdr)),
            "loss_db": Column.of(curve.loss_db),
            "sdr": Column.of(curve.sdr),
            "usable": Column.of(curve.usable),
        }
    )
