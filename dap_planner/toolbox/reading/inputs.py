"""All the inputs of a run: a study for the core, and the layers that outputs refer to."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...arrays import Floats, Mask
from ...ground import earth
from ...ground.crs import find_strays
from ...planning.study import Meters, Poles, Study
from ...runtime.language import tr
from ...runtime.progress import Progress
from ..run import Run
from .coverage_table import read_routes
from .frame import Frame
from .points import PointLayer, read_points
from .settings import read_demand, read_radio, read_search
from .values import some


@dataclass(frozen=True)
class Inputs:
    study: Study
    meters: PointLayer
    poles: PointLayer
    frame: Frame


def read_inputs(run: Run, progress: Progress) -> Inputs:
    radio, demand, search = read_radio(run), read_demand(run), read_search(run)
    meters = read_points(run, "METERS", run.text("METER_ID"), progress.part(0, 0.6))
    poles = read_points(run, "POLES", run.text("POLE_ID"), progress.part(0.6, 0.85))
    leading = meters if earth.located(meters.xy).any() else poles
    frame = Frame(run, leading.crs, leading.name)
    cost = poles.numbers(run.text("COST_FIELD")) if run.given("COST_FIELD") else np.ones(len(poles))
    meter_points, _ = _place(meters, frame, progress)
    pole_points, strays = _place(poles, frame, progress)
    pole_points[strays] = np.nan  # Or a DAP there would seem to serve the stray meters.
    study = Study(
        Meters(meter_points, name=meters.name),
        Poles(
            pole_points,
            cost,
            merge=run.flag("MERGE_POLES"),
            name=poles.name,
        ),
        radio,
        demand,
        search,
        read_routes(run, meters, poles, progress.part(0.85, 1))
        if run.has_input("COVERAGE")
        else None,
    )
    return Inputs(study, meters, poles, frame)


def _place(layer: PointLayer, frame: Frame, progress: Progress) -> tuple[Floats, Mask]:
    """A layer's ground points, and which of them are strays."""
    points = frame.to_ground(layer.xy, layer.crs, layer.name)
    strays = find_strays(layer.xy, points)
    if strays.any():
        progress.warn(
            tr(
                "{name}: features {features} lie at (0, 0), far from the rest. Their positions are "
                "probably missing.",
                name=layer.name,
                features=some([layer.ids[site] for site in np.flatnonzero(strays)]),
            )
        )
    return points, strays
