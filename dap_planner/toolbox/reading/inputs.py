"""All the inputs of a run: a study for the core, and the layers that outputs refer to."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Floats, Mask
from ...ground import earth
from ...ground.crs import find_strays
from ...planning.sites import Meters, Poles
from ...planning.study import Study
from ...runtime.language import tr
from ...runtime.progress import Progress
from ..run import Run
from .areas import allowed_sites
from .coverage_table import read_routes
from .dap_types import read_types
from .existing import add_existing
from .frame import Frame
from .obstacles import read_obstacles
from .points import PointLayer, read_points
from .settings import read_demand, read_radio, read_search
from .values import as_id, some


@dataclass(frozen=True)
class Inputs:
    study: Study
    meters: PointLayer
    #: A site for each of the study's poles.
    poles: PointLayer
    frame: Frame


def read_inputs(
    run: Run,
    progress: Progress,
    poles: PointLayer | None = None,
    existing: PointLayer | None = None,
) -> Inputs:
    """``poles`` stands in for the POLES input, and ``existing`` for an unset EXISTING_DAPS."""
    radio, demand, search = read_radio(run), read_demand(run), read_search(run)
    types = read_types(run, progress.quiet())
    meters = read_points(run, "METERS", run.text("METER_ID"), progress.part(0, 0.6))
    if poles is None:
        poles = read_points(run, "POLES", run.text("POLE_ID"), progress.part(0.6, 0.85))
    if len(meters) and np.array_equal(
        meters.xy, poles.xy
    ):  # A dialog opens with one layer in both.
        progress.warn(
            tr(
                "{meters} and {poles} are the same points. Check that you chose the right layers.",
                meters=meters.name,
                poles=poles.name,
            )
        )
    leading = meters if earth.located(meters.xy).any() else poles
    frame = Frame(run, leading.crs, leading.name)
    clients, sites = _meters(run, meters, frame, progress), _poles(run, poles, frame, progress)
    if run.given("EXISTING_DAPS"):
        existing = read_points(run, "EXISTING_DAPS", "", progress.quiet())
    if existing:
        sites, poles = add_existing(existing, sites, poles, frame, types)
    listed = (
        read_routes(run, meters, poles, progress.part(0.85, 1))
        if run.has_input("COVERAGE")
        else None
    )
    study = Study(clients, sites, radio, demand, search, types, listed)
    study = replace(study, obstacles=read_obstacles(run, study, frame, progress))
    return Inputs(study, meters, poles, frame)


def _meters(run: Run, layer: PointLayer, frame: Frame, progress: Progress) -> Meters:
    own = _numbers(run, layer, "REDUNDANCY_FIELD", least=1, whole=True, blank=0)
    meters = Meters(
        _place(layer, frame, progress)[0],
        layer.name,
        None if own is None else own.astype(int),
        _numbers(run, layer, "WEIGHT_FIELD"),
        _numbers(run, layer, "METER_HEIGHT_FIELD", blank=np.nan, grouped=False),
    )
    if not run.given("GROUP_FIELD"):
        return meters
    values = [as_id(value) for value in layer.records.column(run.text("GROUP_FIELD"))]
    return meters.grouped_by([values[row] for row in layer.row.tolist()])


def _poles(run: Run, layer: PointLayer, frame: Frame, progress: Progress) -> Poles:
    points, strays = _place(layer, frame, progress)
    points[strays] = np.nan  # Or a DAP there would seem to serve the stray meters.
    cost, allowed = _numbers(run, layer, "COST_FIELD"), allowed_sites(run, layer, frame, progress)
    height_m = _numbers(run, layer, "DAP_HEIGHT_FIELD", blank=np.nan, grouped=False)
    return Poles(points, cost, run.flag("MERGE_POLES"), layer.name, allowed, height_m=height_m)


def _numbers(run: Run, layer: PointLayer, parameter: str, **limits: float) -> Floats | None:
    return layer.numbers(run.text(parameter), **limits) if run.given(parameter) else None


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
