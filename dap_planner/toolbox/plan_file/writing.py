"""A plan → its file."""

from __future__ import annotations

import base64
from datetime import date
from pathlib import Path

import numpy as np
from qgis.core import QgsFields

from ...network.routes import MISSING_RELAY
from ...planning.plan import Plan
from ...radio.packed_obstacles import packed
from ...runtime.language import tr
from ...runtime.progress import Progress
from ...settings.kinds import Owner, Value
from ...settings.table import AIRTIME, settings_of
from ...study.dap_types import PLAIN
from ...study.sites import Meters, Poles
from ...study.study import Study
from ..reading.inputs import Inputs
from ..reading.records import Records
from ..run import Loadable, Origin
from ..storage.files import PackageTarget
from ..storage.target import all_or_nothing
from ..writing import styles
from ..writing.copies import copies_of
from ..writing.plan_columns import route_columns
from ..writing.plan_layers import PlanLayers
from ..writing.sinks import Column, Layer, Rows, write_layer
from . import pole_source
from . import settings as tables
from .checksum import checksum_of
from .fingerprints import POSITION, PRICE, Written, as_row, fingerprints, of_positions
from .running import running_points
from .settings import Settings
from .stored_styles import styles_table
from .target import OUTPUT, plan_target

#: The most text in one row of the table of obstacles.
_CHARACTERS_PER_ROW = 4_000_000
_DEVICES = tables.DAPS, tables.REPEATERS


def save_plan(path: Path, inputs: Inputs, plan: Plan, origin: Origin, progress: Progress) -> None:
    """Write a plan to a plan file, which is replaced whole or not at all."""
    target = plan_target(path, [tables.REPEATERS] if plan.study.uses_repeaters else [])
    with all_or_nothing([target], progress):
        stage_plan(target, inputs, PlanLayers(inputs, plan, progress.quiet()), origin, progress)


def stage_plan(
    target: PackageTarget, inputs: Inputs, layers: PlanLayers, origin: Origin, progress: Progress
) -> list[Loadable]:
    """Write a plan's tables for a target to commit, and return those that belong on the map."""
    shown = {
        tables.AREAS: layers.service_areas(),
        tables.POLES: _poles(inputs, layers),
        tables.LINKS: layers.links(),
        tables.METERS: layers.meter_status(_site_columns(inputs.study.meters, Owner.METERS)),
        tables.DAPS: layers.daps(with_pins=True),
    }
    if layers.study.uses_repeaters:
        shown[tables.REPEATERS] = layers.repeaters(with_pins=True)
    stored, fields = {**shown, **_links_and_obstacles(inputs, progress)}, {}
    for number, (table, layer) in enumerate(stored.items()):
        part = progress.part(number / len(stored), (number + 1) / len(stored))
        fields[table] = write_layer(target.at(table), layer, part)
    settings = _settings(inputs, layers.study, origin, shown, fields).rows()
    settings |= _record_of(shown, fields, settings, inputs)
    rows = _table(name=list(settings), value=list(settings.values()))
    write_layer(target.at(tables.SETTINGS), rows, progress.quiet())
    write_layer(target.at(tables.STYLES), styles_table(shown, fields), progress.quiet())
    return [
        Loadable(OUTPUT, shown[table].style, table, label, twin)
        for table, label, twin in tables_to_load(layers.study)
    ]


def tables_to_load(study: Study) -> list[tuple[str, str, str]]:
    """Return the tables of a plan file that go on the map, from the bottom.

    Each comes with its name in the legend, and with the output that is its twin.
    """
    # In a running network, territories would hide the few meters that are unread.
    areas = [(tables.AREAS, tr("Service areas"), "SERVICE_AREAS")]
    return [
        *([] if study.meters.has_head_end else areas),
        (tables.POLES, tr("Candidate poles"), "DAPS"),
        (tables.LINKS, tr("Links"), "LINKS"),
        (tables.METERS, tr("Meter status"), "METER_STATUS"),
        *([(tables.REPEATERS, tr("Repeaters"), "REPEATERS")] if study.uses_repeaters else []),
        (tables.DAPS, tr("DAPs"), "DAPS"),
    ]


def _record_of(
    shown: dict[str, Layer], fields: dict[str, QgsFields], settings: dict[str, str], inputs: Inputs
) -> dict[str, str]:
    """Return the rows of the settings by which a user's edits are told from what is written now."""
    written = {name: _written(shown[name], fields[name], name in _DEVICES) for name in shown}
    copy_names = _copy_names(inputs.poles.records, fields[tables.POLES])
    written[tables.POLES] |= pole_source.to_write(inputs, copy_names)
    written[tables.DAPS][PRICE] = fingerprints(_prices(shown[tables.DAPS], inputs))
    if tables.REPEATERS in shown:
        is_new = _is_new(shown[tables.REPEATERS])
        prices = np.where(is_new, inputs.study.requirements.repeater_cost or 0.0, 0.0)
        written[tables.REPEATERS][PRICE] = fingerprints(prices.tolist())
    written[tables.SETTINGS] = {
        "name": fingerprints(list(settings)),
        "value": fingerprints(list(settings.values())),
    }
    rows = {tables.fingerprints_row(table): as_row(marks) for table, marks in written.items()}
    return {**rows, tables.LINKS_CHECKSUM: checksum_of(_own_columns(shown[tables.LINKS]))}


def _own_columns(layer: Layer) -> dict[str, Column]:
    return next(iter(layer.batches)).columns


def _written(layer: Layer, fields: QgsFields, with_copies: bool) -> Written:
    """Return the fingerprints of a layer's own columns, its points, and perhaps its copies."""
    columns = [column.values for column in _own_columns(layer).values()]
    if with_copies and layer.copied:
        columns += copies_of(*layer.copied, "GPKG").columns
    written = dict(zip(fields.names(), map(fingerprints, columns)))
    return written if layer.xy is None else {**written, POSITION: of_positions(layer.xy)}


def _prices(daps: Layer, inputs: Inputs) -> list[float]:
    """Return what each DAP would cost by its pole and its type. An existing one costs nothing."""
    study, columns = inputs.study, _own_columns(daps)
    kinds = {dap_type.name: kind for kind, dap_type in enumerate(study.types, 1)}
    kind = np.array([kinds.get(name, PLAIN) for name in columns["dap_type"].values], np.intp)
    site = inputs.poles.find(columns["pole_id"].values)
    return np.where(_is_new(daps), study.price(kind, site), 0).tolist()


def _is_new(devices: Layer) -> list[bool]:
    return [status == "new" for status in _own_columns(devices)["status"].values]


def _site_columns(sites: Meters | Poles, owner: Owner) -> dict[str, Column]:
    """Return a column for each value that the sites were given. A missing value is left empty."""
    return {
        setting.column: Column.of(
            values, values != setting.missing if setting.may_be_empty else None
        )
        for setting in tables.columns_of(owner)
        if (values := getattr(sites, setting.attribute)) is not None
    }


def _poles(inputs: Inputs, layers: PlanLayers) -> Layer:
    """Return the layer of the listed poles. A device that stands elsewhere has no row there."""
    listed = np.flatnonzero(inputs.study.poles.is_listed)
    poles = inputs.study.poles.take(listed)
    columns = {
        "pole_id": Column.ids(inputs.poles, listed),
        "may_have_dap": Column.of(poles.is_allowed),
        **_site_columns(poles, Owner.POLES),
    }
    is_excluded = np.zeros(len(poles), bool) if poles.excluded is None else poles.excluded
    if layers.study.uses_repeaters or is_excluded.any():
        columns["may_have_repeater"] = Column.of(~is_excluded)
    style = layers.styled(styles.candidate_poles(layers.study))
    return Layer.of_sites(inputs.poles, listed, columns, style).with_short_legend()


def _settings(
    inputs: Inputs,
    planned: Study,
    origin: Origin,
    shown: dict[str, Layer],
    fields: dict[str, QgsFields],
) -> Settings:
    study, sites = inputs.study, {tables.METERS: inputs.meters, tables.POLES: inputs.poles}
    values = {
        setting.keyword: getattr(getattr(study, holder), setting.keyword)
        for owner, holder in tables.STORED_OWNERS.items()
        for setting in settings_of(owner, Value)
    }
    # Older releases warn of a row that they do not know.
    if tables.REPEATERS not in shown:
        del values["repeater_cost"]
    for keyword in ("visit_cost", "currency"):
        if values[keyword] is None:
            del values[keyword]
    if not values["fit_on_air"]:
        del values["fit_on_air"]
    if all(values[setting.keyword] is None for setting in AIRTIME):
        for setting in AIRTIME:
            del values[setting.keyword]
    return Settings(
        origin=origin,
        date=date.today().isoformat(),
        radio=study.radio if study.coverage_table is None else None,
        min_sdr=study.radio.min_sdr,
        values=values,
        types=study.types,
        are_candidates=study.poles.are_candidates,
        has_obstacles=study.obstacles is not None,
        own_fields={
            table: list(_own_columns(shown[table]))
            for table in (*sites, *_DEVICES)
            if table in shown
        },
        dap_fields=fields[tables.DAPS].names(),
        ids_are_rows=[table for table, layer in sites.items() if layer.records.ids_are_rows],
        pole_labels=_labels(inputs.poles.records, fields[tables.POLES]),
        meter_types=study.meters.types,
        running_devices=running_points(planned),
    )


def _copy_names(records: Records, written: QgsFields) -> dict[str, str]:
    """Return the name of the copy of each of an input's fields, which are the last written."""
    return dict(zip(reversed(records.fields.names()), reversed(written.names())))


def _labels(records: Records, written: QgsFields) -> dict[str, dict[str, str]]:
    """Return an input's labels by the names of its copies."""
    names = _copy_names(records, written).items()
    return {copy: dict(records.labels[name]) for name, copy in names if name in records.labels}


def _links_and_obstacles(inputs: Inputs, progress: Progress) -> dict[str, Layer]:
    """Return the tables that hold a study's coverage table and its obstacles, if it has them."""
    study, layers = inputs.study, {}
    if study.coverage_table is not None:
        # A route whose relay is missing is of no use, and has no id to name that by.
        routes = study.coverage_table.take(study.coverage_table.via != MISSING_RELAY)
        layers[tables.COVERAGE] = Layer([Rows(route_columns(inputs, routes))])
    if (obstacles := study.obstacles) is not None:
        text = base64.b64encode(progress.aside(lambda: packed(obstacles))).decode()
        starts = range(0, len(text), _CHARACTERS_PER_ROW)
        layers[tables.OBSTACLES] = _table(part=[text[n : n + _CHARACTERS_PER_ROW] for n in starts])
    return layers


def _table(**columns: list[str]) -> Layer:
    return Layer([Rows({name: Column(str, values) for name, values in columns.items()})])
