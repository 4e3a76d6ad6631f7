from __future__ import annotations

from typing import Any

import numpy as np
from qgis.core import QgsProcessingParameterPoint, QgsWkbTypes

from ...arrays import Floats
from ...ground import earth
from ...ground.crs import check_degrees
from ...planning.sample import MOST_BLOCKS, block_town
from ...radio.technologies import Scenario
from ...runtime.language import tr
from .. import forms, parameters
from ..reading.settings import read_choice
from ..run import Run
from ..transform import lon_lat_crs
from ..writing import shapes, styles
from ..writing.sinks import Column, Layer, Rows, write_layers
from .base import Algorithm

#: On the mainland opposite Florianópolis, the thesis's city.
_DEFAULT_CENTRE = "-48.65,-27.6 [EPSG:4326]"


class CreateSample(Algorithm):
    ID = "create_sample"
    BASIC = ("SCENARIO", "BLOCKS", "CENTER", "SEED")

    def displayName(self) -> str:
        return tr("Create sample town")

    def paragraphs(self) -> list[str]:
        return [
            tr("Makes up a town of meters and poles, to try the other tools on."),
            tr(
                "The town is the thesis's: square blocks of 100 m, with meters at random and poles "
                "in a grid. Next, run “MOSKOU plan” on the two layers, with the same surroundings."
            ),
        ]

    def form(self) -> list[forms.Parameter]:
        return [
            parameters.scenario(),
            forms.whole(
                "BLOCKS",
                tr("Blocks along each side"),
                tr("The thesis's towns have 20."),
                10,
                least=1,
                most=MOST_BLOCKS,
            ),
            forms.explained(
                QgsProcessingParameterPoint("CENTER", tr("Centre"), _DEFAULT_CENTRE, True),
                tr("Where on the map the town goes."),
            ),
            parameters.seed(),
            forms.sink("METERS", tr("Sample meters"), tr("Points in EPSG:4326."), forms.POINTS),
            forms.sink("POLES", tr("Sample poles"), tr("Points in EPSG:4326."), forms.POINTS),
        ]

    def perform(self, run: Run) -> dict[str, Any]:
        scenario = read_choice(run, "SCENARIO", Scenario)
        town = block_town(scenario, run.value("Int", "BLOCKS"), run.value("Int", "SEED"))
        point = self.parameterAsPoint(run.parameters, "CENTER", run.context, lon_lat_crs())
        centre = np.array([[point.x(), point.y()]])
        check_degrees(centre, run.label("CENTER"))
        plane = earth.Plane(earth.from_degrees(centre))
        makers = {
            "POLES": lambda: _layer("P", plane.lift(town.poles), styles.plain_poles),
            "METERS": lambda: _layer("M", plane.lift(town.meters), styles.plain_meters),
        }
        results = write_layers(run, makers, run.progress)
        run.progress.info(
            tr(
                "Meters: {meters:,}. Poles: {poles:,}.",
                meters=len(town.meters),
                poles=len(town.poles),
            )
        )
        return results


def _layer(prefix: str, points: Floats, style: styles.Style) -> Layer:
    ids = Column(str, [f"{prefix}{number + 1}" for number in range(len(points))])
    rows = Rows({"id": ids}, shapes.points(earth.to_degrees(points)))
    return Layer([rows], QgsWkbTypes.Type.Point, lon_lat_crs(), style=style)
