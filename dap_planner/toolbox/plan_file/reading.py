"""A plan file → the study that it was made from, and its devices as they now stand."""

from __future__ import annotations

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from qgis.core import QgsCoordinateTransformContext

from ...arrays import Mask
from ...assessment.deployment import Deployment
from ...errors import InputError
from ...network.routes import MISSING_RELAY
from ...radio.meter_types import MeterType
from ...radio.model import Radio
from ...radio.packed_obstacles import joined, unpacked
from ...runtime.language import tr
from ...runtime.progress import Progress
from ...settings.kinds import Owner, Value
from ...settings.table import MOST_WHOLE, SNAP_DISTANCE_M, settings_of
from ...settings.values import built, fields_of
from ...study.requirements import Requirements
from ...study.sites import Meters, Poles
from ...study.study import Study
from ..reading.coverage_table import read_routes
from ..reading.daps import read_daps
from ..reading.frame import Frame
from ..reading.inputs import Inputs
from ..reading.plausibility import place
from ..reading.points import NO_SITE, PointLayer, points_of
from ..reading.records import Records, read_records
from ..reading.site_values import site_numbers
from ..run import Origin
from ..storage.gdal_files import plain_tables
from ..writing.fields import aliases
from ..writing.plan_columns import route_columns
from . import pole_source
from . import settings as tables
from .checksum import stored_checksum
from .edited_daps import placed_daps
from .edited_repeaters import placed_repeaters
from .edited_settings import warn_of_unused
from .edited_sites import completed_sites
from .edits import EditedDevices, on_sites
from .fingerprints import of_row
from .opening import checked_settings, damaged, open_table
from .running import with_running
from .settings import Settings
from .typed import EditedTable, warn_of_added_fields, warn_of_any_edit, warn_of_changed

#: For each table, the field that names a row in messages; and those that tell a row from the rest.
_ID_FIELDS = {
    **dict.fromkeys((tables.METERS, tables.LINKS, tables.COVERAGE), "meter_id"),
    **dict.fromkeys((tables.POLES, tables.DAPS, tables.REPEATERS, tables.AREAS), "pole_id"),
    tables.SETTINGS: "name",
}
_KEYS = {
    tables.METERS: ("meter_id",),
    tables.POLES: ("pole_id",),
    **dict.fromkeys((tables.DAPS, tables.REPEATERS), ("pole_x", "pole_y")),
    tables.SETTINGS: ("name",),
}
_FIRST_DAP_FIELDS = (
    *("pole_id", "status", "dap_type", "cost", "meters", "primaries", "customers", "sole_meters"),
    *("group", "pole_x", "pole_y", "assigned", "pinned"),
)


@dataclass(frozen=True)
class StoredPlan:
    """The content of a plan file: its inputs with its repeaters, and its DAPs as they now stand."""

    inputs: Inputs
    deployment: Deployment
    #: For each meter, whether it had a DAP when the plan was saved.
    was_served: Mask
    origin: Origin


def open_plan(
    path: Path,
    datums: QgsCoordinateTransformContext,
    progress: Progress,
    snap_m: float = SNAP_DISTANCE_M,
) -> StoredPlan:
    """Read a plan file, and put each device that was drawn or moved on a pole within ``snap_m``."""
    rows = checked_settings(path)
    try:
        settings = Settings.of_rows(rows)
        requirements = built(Requirements, settings.values)
    except InputError as error:
        raise damaged(path, error) from error
    meters, meter_table = _points(path, rows, tables.METERS, progress.part(0, 0.6))
    poles, pole_table = _points(path, rows, tables.POLES, progress.part(0.6, 0.8))
    device_tables = [tables.DAPS, tables.REPEATERS] if settings.has_repeaters else [tables.DAPS]
    devices = {name: _points(path, rows, name, progress.part(0.8, 0.8)) for name in device_tables}
    meters = completed_sites(
        meters, meter_table, Owner.METERS, settings.own_fields[tables.METERS], progress
    )
    poles = completed_sites(
        poles, pole_table, Owner.POLES, settings.own_fields[tables.POLES], progress
    )
    frame = Frame.of([meters, poles], datums, progress)
    try:
        radio = replace(settings.radio or Radio(), min_sdr=settings.min_sdr)
        meter_types = radio.meter_types(settings.meter_types)
    except InputError as error:
        raise damaged(path, error) from error
    sites = (
        _meters(meters, settings, frame, requirements.redundancy, meter_types),
        _poles(poles, settings, frame),
    )
    parts = _table(path, rows, tables.OBSTACLES, progress) if settings.has_obstacles else None
    try:
        study = Study(*sites, radio, requirements, settings.types)
        if parts is not None:
            study = replace(study, obstacles=unpacked(joined(parts.records.column("part"))))
            warn_of_added_fields(parts, ["part"], progress)
        layers = (
            _as_given(meters, settings, tables.METERS),
            _as_given(poles, settings, tables.POLES),
        )
    except InputError as error:
        raise damaged(path, error) from error
    edited = {
        name: EditedDevices(
            read_daps(layer, frame), table, _own_fields(name, table, settings), pole_table
        )
        for name, (layer, table) in devices.items()
    }
    source = pole_source.of_table(pole_table, layers[1].records.fields.names())
    inputs = Inputs(study, *layers, frame, pole_source=source)
    inputs, deployment = _placed(edited, inputs, snap_m, progress)
    inputs = with_running(inputs, settings.running_devices, _name(path, tables.DAPS))
    if settings.radio is None:
        inputs = _with_coverage(inputs, _table(path, rows, tables.COVERAGE, progress), progress)
    warn_of_unused(_table(path, rows, tables.SETTINGS, progress), settings, progress)
    _check_results(path, rows, progress)
    was_served = meters.numbers("redundancy", least=-np.inf, blank=0) > 0
    return StoredPlan(inputs, deployment, was_served, settings.origin)


def _placed(
    edited: dict[str, EditedDevices], inputs: Inputs, snap_m: float, progress: Progress
) -> tuple[Inputs, Deployment]:
    """Return the inputs with any repeaters, and the deployment of the DAPs."""
    daps, repeaters = edited[tables.DAPS], edited.get(tables.REPEATERS)
    reserved = [i for i in repeaters.layer.pole_ids if i is not None] if repeaters else []
    sited = on_sites(daps, inputs, snap_m, reserved, progress)
    inputs, deployment = placed_daps(daps, sited, progress)
    if repeaters:
        sited = on_sites(repeaters, inputs, snap_m, [], progress)
        inputs = placed_repeaters(repeaters, sited, deployment, progress)
    return inputs, deployment


def _check_results(path: Path, rows: dict[str, str], progress: Progress) -> None:
    """Warn of edits to the links and the service areas. A plan can do without either."""
    present = plain_tables(path)
    if tables.AREAS in present:
        warn_of_any_edit(_table(path, rows, tables.AREAS, progress), progress)
    if tables.LINKS not in present:
        return
    fields = [name for name in open_table(path, tables.LINKS).fields().names() if name != "fid"]
    if tables.LINKS_CHECKSUM in rows:
        is_edited = stored_checksum(path, tables.LINKS, fields) != rows[tables.LINKS_CHECKSUM]
    else:
        is_edited = not aliases().keys() >= set(fields)
    if is_edited:
        warn_of_any_edit(_table(path, rows, tables.LINKS, progress), progress)


def _own_fields(name: str, devices: EditedTable, settings: Settings) -> list[str]:
    """Return the fields that we wrote, and did not copy. The first files do not list the DAPs'."""
    listed = settings.own_fields.get(name, _FIRST_DAP_FIELDS)
    return [field for field in devices.fields if field in listed]


def _points(
    path: Path, rows: dict[str, str], table: str, progress: Progress
) -> tuple[PointLayer, EditedTable]:
    """Return a table of points, with a row for each point; and its edits."""
    layer = points_of(open_table(path, table), _name(path, table), "", None, progress)
    if len(layer) != len(layer.records.rows):
        layer = layer.take(np.arange(len(layer)))
    return layer, replace(_edited(layer.records, rows, table), xy=layer.xy)


def _table(path: Path, rows: dict[str, str], table: str, progress: Progress) -> EditedTable:
    records = read_records(open_table(path, table), _name(path, table), progress.quiet())
    return _edited(records, rows, table)


def _edited(records: Records, rows: dict[str, str], table: str) -> EditedTable:
    written = of_row(rows.get(tables.fingerprints_row(table), ""))
    return EditedTable(records, written, _ID_FIELDS.get(table, ""), _KEYS.get(table, ()))


def _name(path: Path, table: str) -> str:
    return f"{tr('Saved plan')} “{path.stem}”, {table}"


def _with_coverage(inputs: Inputs, table: EditedTable, progress: Progress) -> Inputs:
    """Return the inputs with the routes of a plan file's coverage table."""
    routes = read_routes(table.records, inputs.meters, inputs.poles, progress.quiet())
    warn_of_added_fields(table, route_columns(inputs, routes.take(routes.hops < 0)), progress)
    if (routes.via == MISSING_RELAY).any():
        is_unknown = inputs.meters.find(table.records.column("via_id")) == NO_SITE
        warn_of_changed(table, "via_id", is_unknown, [None] * len(table), progress)
    return replace(inputs, study=replace(inputs.study, coverage_table=routes))


def _meters(
    layer: PointLayer,
    settings: Settings,
    frame: Frame,
    usual_redundancy: int,
    types: tuple[MeterType, ...],
) -> Meters:
    written = settings.own_fields[tables.METERS]
    required = layer.numbers(
        "required", least=1, most=MOST_WHOLE, is_whole=True, blank=usual_redundancy
    ).astype(int)
    meters = Meters(
        place(layer, frame, keep_strays=True),
        name=layer.name,
        redundancy=None if (required == usual_redundancy).all() else required,
        **_owner_values(Owner.METERS, Meters, layer, settings, written),
    )
    if "meter_type" in written:
        meters = meters.typed_by(layer.values("meter_type", required=True), types)
    if "group" not in written:
        return meters
    return meters.grouped_by(layer.values("group", required=True))


def _poles(layer: PointLayer, settings: Settings, frame: Frame) -> Poles:
    written = settings.own_fields[tables.POLES]
    has_exclusions = "may_have_repeater" in written
    return Poles(
        place(layer, frame, keep_strays=False),
        name=layer.name,
        allowed=layer.numbers("may_have_dap", blank=1) > 0,
        excluded=layer.numbers("may_have_repeater", blank=1) == 0 if has_exclusions else None,
        are_candidates=settings.are_candidates,
        **_owner_values(Owner.POLES, Poles, layer, settings, written),
    )


def _owner_values(
    owner: Owner, holder: type, layer: PointLayer, settings: Settings, written: list[str]
) -> dict[str, Any]:
    """Return the settings of the meters or the poles, from their rows and ``written`` columns."""
    keywords = (setting.keyword for setting in settings_of(owner, Value))
    values = fields_of(holder, {keyword: settings.values.get(keyword) for keyword in keywords})
    for setting in tables.columns_of(owner):
        if setting.column in written:
            values[setting.attribute] = site_numbers(layer, setting.column, setting)
    return values


def _as_given(layer: PointLayer, settings: Settings, table: str) -> PointLayer:
    """Return a layer with only the fields that were copied from the input, or that a user added."""
    written = {"fid", *settings.own_fields[table]}
    records = layer.records.only(
        [name for name in layer.records.fields.names() if name not in written]
    )
    if table == tables.POLES:
        records = replace(records, labels=settings.pole_labels)
    return replace(layer, records=replace(records, ids_are_rows=table in settings.ids_are_rows))
