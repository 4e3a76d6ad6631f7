"""DAPs and repeaters in service become sites: on their poles, or after them."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from ...arrays import Ints
from ...ground import earth
from ...runtime.language import tr
from ...runtime.progress import Progress
from ...study.dap_types import PLAIN, DapType
from ...study.repeaters import Repeaters
from ...study.sites import NO_POLE, Meters, Poles
from ..run import Run
from .dap_types import read_kinds
from .daps import DapLayer, filled_ids, read_devices
from .frame import Frame
from .points import PointLayer
from .records import Records
from .values import Id

#: A pole_id is believed for a device this near to that pole.
NAMED_POLE_M = 10


def add_existing(
    daps: DapLayer, poles: Poles, layer: PointLayer, frame: Frame, types: tuple[DapType, ...]
) -> tuple[Poles, PointLayer, Ints]:
    """Return the poles and their layer with some DAPs in service, and the site of each DAP.

    Both grow by the DAPs that stand on no listed pole.
    """
    daps, known, number = _distinct(daps, poles, layer)
    kinds = np.maximum(read_kinds(daps.layer, types), PLAIN)
    poles, site = poles.with_existing(daps.points, kinds, known)
    apart = daps.take(np.flatnonzero(site >= len(layer)))
    if not earth.located(layer.xy).any():
        layer = replace(layer, crs=daps.layer.crs)
    return poles, extended(layer, apart, frame, "existing"), site[number]


def add_repeaters(
    run: Run, poles: Poles, layer: PointLayer, frame: Frame, meters: Meters, progress: Progress
) -> tuple[Poles, PointLayer, Repeaters]:
    """Return the poles, their layer and a run's repeaters in service.

    The first two grow by those that stand on no listed pole. Where the poles are only the places of
    devices, these bring their attributes along, or just their height if they were moved.
    """
    if not run.given("EXISTING_REPEATERS"):
        return poles, layer, Repeaters.on()
    given = read_devices(run, "EXISTING_REPEATERS", frame, meters, progress)
    given, known, _ = _distinct(given, poles, layer)
    poles, site = poles.with_places(given.points, known)
    apart = given.take(np.flatnonzero(site >= len(layer)))
    if not earth.located(layer.xy).any():
        layer = replace(layer, crs=given.layer.crs)
    attributes = None
    if not poles.are_candidates:
        moved = np.flatnonzero(apart.moved).tolist()
        attributes = apart.layer.records.blanked(moved, [run.text("DAP_HEIGHT_FIELD")])
    layer = extended(layer, apart, frame, "repeater", attributes=attributes)
    repeaters = Repeaters.on(poles.site[site], existing=True)
    if run.given("READ_FIELD") and given.layer.records.has("via_pole_id"):
        # The head-end has not told of a plan's new repeaters.
        is_new = ~given.in_service
        cost = given.layer.numbers("cost", blank=0) * is_new
        repeaters = replace(repeaters, cost=cost, existing=~is_new)
    return poles, layer, repeaters.joined()


def _distinct(devices: DapLayer, poles: Poles, layer: PointLayer) -> tuple[DapLayer, Ints, Ints]:
    """Return each device once, the pole that each names if it is near, and each row's device."""
    devices.refuse(
        ~earth.located(devices.points), tr("have no position. Place them, or filter them out.")
    )
    firsts, number = np.unique(devices.physical(), return_inverse=True)
    devices = devices.take(firsts)
    named = layer.find(devices.pole_ids)
    is_near = poles.snap(devices.points, named, NAMED_POLE_M) == named
    return devices, np.where(is_near, named, NO_POLE), number


def extended(
    layer: PointLayer,
    daps: DapLayer,
    frame: Frame,
    prefix: str,
    reserved: list[Id] | None = None,
    attributes: Records | None = None,
) -> PointLayer:
    """Return a layer with a site for each of some devices, empty but for any ``attributes``.

    They keep their own ids, if those would suit a new pole. No new id is a ``reserved`` one.
    """
    records, count = layer.records, len(daps)
    if not count:
        return layer
    xy = frame.between(daps.layer.xy, daps.layer.crs, layer.crs)
    own_ids = daps.pole_ids
    if layer.id_type is int:  # One text among them would turn every pole's id into text.
        own_ids = [
            int(str(name)) if re.fullmatch(r"-?[0-9]{1,9}", str(name)) else None for name in own_ids
        ]
    ids = filled_ids(own_ids, layer.ids, prefix, reserved)
    columns = [
        attributes.column(name) if attributes and attributes.has(name) else [None] * count
        for name in records.fields.names()
    ]
    rows = records.rows + [[column[row] for column in columns] for row in range(count)]
    longer = replace(records, feature_ids=records.feature_ids + [0] * count, rows=rows)
    row_of_site = np.append(layer.row, len(records.rows) + np.arange(count))
    return PointLayer(
        longer, layer.crs, np.vstack([layer.xy, xy]), row_of_site, layer.row_ids + ids
    )
