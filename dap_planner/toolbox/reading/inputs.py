"""All the inputs of a run: a study for the core, and the layers that outputs refer to."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...planning.study import Meters, Poles, Study
from ...runtime.progress import Progress
from ..run import Run
from .coverage_table import read_routes
from .frame import Frame
from .points import PointLayer, read_points
from .settings import read_demand, read_radio, read_search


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
    leading = meters if len(meters) else poles
    frame = Frame(run, leading.crs, leading.name)
    cost = poles.numbers(run.text("COST_FIELD")) if run.given("COST_FIELD") else np.ones(len(poles))
    study = Study(
        Meters(frame.to_ground(meters.xy, meters.crs, meters.name), name=meters.name),
        Poles(
            frame.to_ground(poles.xy, poles.crs, poles.name),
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
