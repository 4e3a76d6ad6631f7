"""A plan file → the study that it was made from, and its DAPs as they now stand."""

from __future__ import annotations

import base64
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from ...arrays import Floats, Mask
from ...assessment.deployment import Deployment
from ...errors import InputError
from ...ground import earth
from ...radio.model import Radio
from ...radio.packed_obstacles import unpacked
from ...runtime.progress import Progress
from ...study.sites import Meters, Poles
from ...study.study import Study
from ..reading.coverage_table import routes_of
from ..reading.daps import read_daps
from ..reading.frame import Frame
from ..reading.inputs import Inputs, place
from ..reading.points import PointLayer, points_of
from ..reading.records import Records, read_records
from ..run import Run
from ..storage.inputs import check_edits_are_saved
from . import settings as tables
from .edits import placed_daps
from .opening import checked_settings, damaged, open_table
from .settings import Settings

#: What a damaged value raises on its way in.
_DAMAGE = (InputError, LookupError, TypeError, ValueError, ArithmeticError, RecursionError)


@dataclass(frozen=True)
class StoredPlan:
    inputs: Inputs
    deployment: Deployment
    #: For each meter, whether it had a DAP when the plan was saved.
    was_served: Mask


def read_plan_file(run: Run, progress: Progress) -> StoredPlan:
    path = Path(run.value("File", "PLAN"))
    check_edits_are_saved(run.context.project(), path)
    rows = checked_settings(path)
    meters, poles, daps = (
        _points(run, path, table, progress.part(*bar))
        for table, bar in (
            (tables.METERS, (0, 0.7)),
            (tables.POLES, (0.7, 1)),
            (tables.DAPS, (1, 1)),
        )
    )
    has_coverage, has_obstacles = not rows.get("radio_profile"), rows.get("has_obstacles") == "true"
    coverage = _records(path, tables.COVERAGE, progress) if has_coverage else None
    obstacles = _records(path, tables.OBSTACLES, progress) if has_obstacles else None
    try:
        settings = Settings.of_rows(rows)
        inputs = _inputs(run, settings, meters, poles, obstacles)
        was_served = meters.numbers("redundancy") > 0
        notes = _users_fields(daps, inputs.poles, settings)
    except _DAMAGE as error:
        raise damaged(path, error) from error
    inputs, deployment = placed_daps(read_daps(daps, inputs.frame), inputs, notes, run, progress)
    if coverage is not None:
        listed = routes_of(coverage, inputs.meters, inputs.poles, progress.quiet())
        inputs = replace(inputs, study=replace(inputs.study, listed=listed))
    run.earlier.append(settings)
    return StoredPlan(inputs, deployment, was_served)


def _users_fields(daps: PointLayer, poles: PointLayer, settings: Settings) -> list[str]:
    """Of the DAPs: those that a user has added, and those that were copied from the poles."""
    if not settings.dap_fields:
        return []
    names = set(daps.records.fields.names()) - {"fid", *settings.own_fields[tables.DAPS]}
    renamed = set(settings.dap_fields) - set(poles.records.fields.names())
    return [name for name in daps.records.fields.names() if name in names - renamed]


def _points(run: Run, path: Path, table: str, progress: Progress) -> PointLayer:
    id_field = {tables.METERS: "meter_id", tables.POLES: "pole_id"}.get(table, "")
    layer, name = open_table(path, table), f"{run.label('PLAN')} “{path.stem}”, {table}"
    try:
        return points_of(layer, name, id_field, None, progress)
    except InputError as error:
        raise damaged(path, error) from error


def _records(path: Path, table: str, progress: Progress) -> Records:
    return read_records(open_table(path, table), table, progress.quiet())


def _inputs(
    run: Run, settings: Settings, meters: PointLayer, poles: PointLayer, obstacles: Records | None
) -> Inputs:
    leading = meters if earth.located(meters.xy).any() else poles
    frame = Frame(run, leading.crs, leading.name)
    study = Study(
        _meters(meters, settings, place(meters, frame, run.progress, keep_strays=True)),
        _poles(poles, settings, place(poles, frame, run.progress, keep_strays=False)),
        replace(settings.radio or Radio(), min_sdr=settings.min_sdr),
        settings.requirements,
        settings.types,
    )
    if obstacles is not None:
        content = base64.b64decode("".join(obstacles.column("part")))
        study = replace(study, obstacles=unpacked(content))
    layers = _as_given(meters, settings, tables.METERS), _as_given(poles, settings, tables.POLES)
    return Inputs(study, *layers, frame)


def _meters(layer: PointLayer, settings: Settings, points: Floats) -> Meters:
    own = settings.own_fields[tables.METERS]
    required = layer.numbers("required", least=1, whole=True).astype(int)
    meters = Meters(
        points,
        layer.name,
        None if (required == settings.requirements.redundancy).all() else required,
        _numbers(layer, own, "meter_customers"),
        _numbers(layer, own, "antenna_m", blank=np.nan),
    )
    return meters.grouped_by(layer.values("group", required=True)) if "group" in own else meters


def _poles(layer: PointLayer, settings: Settings, points: Floats) -> Poles:
    own = settings.own_fields[tables.POLES]
    return Poles(
        points,
        _numbers(layer, own, "pole_cost"),
        settings.merge_poles,
        layer.name,
        layer.numbers("may_have_dap", blank=1) > 0,
        height_m=_numbers(layer, own, "antenna_m", blank=np.nan),
        are_candidates=settings.are_candidates,
    )


def _numbers(layer: PointLayer, own: list[str], field: str, **limits: Any) -> Floats | None:
    return layer.numbers(field, **limits) if field in own else None


def _as_given(layer: PointLayer, settings: Settings, table: str) -> PointLayer:
    """With only the attributes that were copied from the input, or that a user has added."""
    ours = {"fid", *settings.own_fields[table]}
    records = layer.records.only(
        [name for name in layer.records.fields.names() if name not in ours]
    )
    return replace(layer, records=replace(records, ids_are_rows=table in settings.ids_are_rows))
