"""The tool “Signal map”."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingParameterRasterDestination

from ...assessment.signal import Signal, check_has_margins
from ...errors import InputError
from ...runtime.language import tr
from .. import forms
from ..groups import Group
from ..run import Loadable, Run
from ..storage.gdal_files import GdalError
from ..writing.signal_raster import grid_over, write_signal
from .base import Algorithm
from .saved_plan import SAVED_PLAN, assess_plan_file


class SignalMap(Algorithm):
    """The tool that writes a raster of the link margin which a new meter would have."""

    ID = "signal_map"
    GROUP, MANUAL_PAGE = Group.WITH_A_PLAN, "why"
    TAKES = SAVED_PLAN
    BASIC = ("PLAN", "METER_TYPE", "CELL_SIZE")

    def displayName(self) -> str:
        return tr("Signal map")

    def paragraphs(self) -> list[str]:
        return [
            tr("Shows where a new customer could connect to a plan's DAPs."),
            tr(
                "Each cell has the margin in dB that a meter would have there, with the terrain "
                "and the buildings, and through other meters if they relay."
            ),
        ]

    def outputs(self) -> list[forms.Parameter]:
        output = QgsProcessingParameterRasterDestination("OUTPUT", tr("Signal map"))
        return [forms.explained(output, tr("A GeoTIFF, with its style in a file beside it."))]

    def perform(self, run: Run) -> dict[str, Any]:
        if not run.value("FileOutput", "OUTPUT").lower().endswith((".tif", ".tiff")):
            raise InputError(tr("The signal map is a GeoTIFF. End its name in .tif."))
        stored, plan = assess_plan_file(run, run.progress.part(0, 0.2))
        check_has_margins(plan.study)
        grid = grid_over(plan, stored.inputs.frame, run.number("CELL_SIZE"))
        meter_type = run.text("METER_TYPE").strip()
        signal = Signal(plan.assessment, run.progress.quiet(), meter_type)
        cells = tr("cells of {size:,.10g} m", size=grid.cell_m)
        run.headline = ", ".join(filter(None, [meter_type, cells]))
        target, progress = run.targets["OUTPUT"], run.progress.part(0.2, 1)
        try:
            target.write_file(lambda path: write_signal(path, plan, signal, grid, progress))
        except GdalError as error:
            raise target.failure(error) from error
        run.written.append(Loadable("OUTPUT", None))
        return {}
