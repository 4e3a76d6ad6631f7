"""The tool “Create sample town”."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np
from qgis.core import QgsProcessingParameterPoint, QgsWkbTypes

from ...arrays import Floats
from ...ground import earth
from ...ground.crs import check_degrees
from ...radio.technologies import Scenario
from ...runtime.language import tr
from ...study.demo_town import (
    MOST_BLOCKS,
    Sites,
    TownLayout,
    make_running_network,
    make_survey,
    make_town,
)
from .. import forms
from ..groups import Group
from ..run import Run
from ..transform import lon_lat_crs
from ..writing import shapes, styles
from ..writing.sinks import Column, Layer, Rows, write_layers
from .base import Algorithm

#: On the mainland opposite Florianópolis, the thesis's city.
_DEFAULT_CENTRE = "-48.65,-27.6 [EPSG:4326]"


class CreateSample(Algorithm):
    """The tool that makes up a demo town of meters, poles and readings."""

    ID = "create_sample"
    GROUP, MANUAL_PAGE = Group.START, "tutorial"
    BASIC = ("LAYOUT", "SCENARIO", "BLOCKS", "CENTER", "SEED")

    def displayName(self) -> str:
        return tr("Create sample town")

    def paragraphs(self) -> list[str]:
        return [
            tr("Makes up a town of meters and poles, to try the other tools on."),
            tr(
                "The irregular town has streets, four feeders, blocks of flats (the field homes) "
                "and a price for each pole. The square one is the thesis's."
            ),
            tr("Next, run “Plan a mesh” on the meters and the poles, with the same surroundings."),
        ]

    def inputs(self) -> dict[str, forms.Parameter]:
        inputs = super().inputs()
        inputs["BLOCKS"].setMaximum(MOST_BLOCKS)
        centre = QgsProcessingParameterPoint("CENTER", tr("Centre"), _DEFAULT_CENTRE, True)
        return {**inputs, "CENTER": forms.explained(centre, tr("Where on the map the town goes."))}

    def outputs(self) -> list[forms.Parameter]:
        readings = tr("A made-up survey with Wi-SUN, to try “Calibrate radio” on.")
        daps = tr("The other end of the sample readings.")
        running = tr("A made-up network with dead spots, to try “Mend a network” on.")
        export = tr("What its head-end hears with Wi-SUN 868: each read meter's best DAP.")
        sink = partial(forms.sink, by_default=False)
        return [
            forms.sink("METERS", tr("Sample meters"), tr("Points in EPSG:4326."), forms.POINTS),
            forms.sink("POLES", tr("Sample poles"), tr("Points in EPSG:4326."), forms.POINTS),
            forms.sink("STREETS", tr("Sample streets"), tr("Lines in EPSG:4326."), forms.LINES),
            forms.sink("READINGS", tr("Sample readings"), readings, forms.POINTS, by_default=False),
            forms.sink(
                "SURVEY_DAPS", tr("Sample surveyed DAPs"), daps, forms.POINTS, by_default=False
            ),
            sink("EXISTING_DAPS", tr("Sample running DAPs"), running, forms.POINTS),
            sink("EXPORT", tr("Sample export"), export, forms.TABLE),
        ]

    def perform(self, run: Run) -> dict[str, Any]:
        layout, scenario = TownLayout(run.choice("LAYOUT")), Scenario(run.choice("SCENARIO"))
        town = make_town(layout, scenario, run.value("Int", "BLOCKS"), run.value("Int", "SEED"))
        point = self.parameterAsPoint(run.parameters, "CENTER", run.context, lon_lat_crs())
        centre = np.array([[point.x(), point.y()]])
        check_degrees(centre, run.label("CENTER"))
        plane = earth.Plane(earth.from_degrees(centre))
        surveyed, readings = make_survey(town, run.value("Int", "SEED"))
        running, export = make_running_network(town, run.value("Int", "SEED"))
        makers = {
            "STREETS": lambda: _streets(town.streets, plane),
            "POLES": lambda: _points("P", town.poles, plane, styles.POLES),
            "METERS": lambda: _points("M", town.meters, plane, styles.METERS),
            "READINGS": lambda: _points("R", readings, plane, styles.METERS),
            "SURVEY_DAPS": lambda: _points("D", surveyed, plane, styles.POLES),
            "EXISTING_DAPS": lambda: _points("G", running, plane, styles.RUNNING_DAPS),
            "EXPORT": lambda: Layer([Rows(_columns(export))]),
        }
        write_layers(run, makers, run.progress)
        meters, poles = len(town.meters.xy), len(town.poles.xy)
        run.progress.info(tr("Meters: {meters:,}. Poles: {poles:,}.", meters=meters, poles=poles))
        return {}


def _columns(sites: Sites) -> dict[str, Column]:
    return {
        name: Column(str, values.tolist()) if values.dtype.kind == "U" else Column.of(values)
        for name, values in sites.fields.items()
    }


def _points(prefix: str, sites: Sites, plane: earth.Plane, style: styles.Style) -> Layer:
    ids = [f"{prefix}{number + 1}" for number in range(len(sites.xy))]
    columns = {"id": Column(str, ids), **_columns(sites)}
    return Layer.of_points(earth.to_degrees(plane.lift(sites.xy)), lon_lat_crs(), columns, style)


def _streets(ends: Floats, plane: earth.Plane) -> Layer:
    lon_lat = earth.to_degrees(plane.lift(ends.reshape(-1, 2))).reshape(ends.shape)
    rows = Rows({"id": Column.of(np.arange(len(ends)) + 1)}, shapes.lines(lon_lat))
    return Layer([rows], QgsWkbTypes.Type.LineString, lon_lat_crs(), style=styles.STREETS)
