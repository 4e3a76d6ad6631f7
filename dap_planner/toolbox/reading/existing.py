"""DAPs in service become sites: on their poles, or after them."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...arrays import Floats
from ...errors import InputError
from ...ground import earth
from ...planning.sites import NO_POLE, PLAIN, DapType, Poles
from ...runtime.language import tr
from .coverage_table import find_sites
from .dap_types import read_kinds
from .frame import Frame
from .points import PointLayer
from .records import Records
from .values import Id, some

#: A pole_id is believed for a DAP this near to that pole.
_NAMED_POLE_M = 10


def add_existing(
    daps: PointLayer, poles: Poles, layer: PointLayer, frame: Frame, types: tuple[DapType, ...]
) -> tuple[Poles, PointLayer]:
    """The core's sites and their layer, both longer by the DAPs that stand on no listed pole."""
    points = frame.to_ground(daps.xy, daps.crs, daps.name)
    if len(lost := np.flatnonzero(~earth.located(points))):
        raise InputError(
            tr(
                "{name}: features {features} have no position. Place them, or filter them out.",
                name=daps.name,
                features=some([daps.ids[site] for site in lost]),
            )
        )
    known = np.full(len(daps), NO_POLE)
    if daps.records.has("pole_id") and len(poles):
        known = find_sites(daps.records.column("pole_id"), layer)[daps.row].astype(np.intp)
        known[~(earth.distance_m(points, poles.points[known]) <= _NAMED_POLE_M)] = NO_POLE
    poles, site = poles.with_existing(points, np.maximum(read_kinds(daps, types), PLAIN), known)
    apart = site >= len(layer)
    if not earth.located(layer.xy).any():
        layer = replace(layer, crs=daps.crs)
    return poles, _extended(layer, frame.between(daps.xy[apart], daps.crs, layer.crs))


def _extended(layer: PointLayer, xy: Floats) -> PointLayer:
    """New sites have no attributes, and ids of the poles' type: -1, -2 … or existing-1 …"""
    records, count = layer.records, len(xy)
    if not count:
        return layer
    first = min([0, *(one for one in layer.ids if isinstance(one, int))]) - 1
    ids: list[Id] = [
        first - n if layer.id_type is int else f"existing-{n + 1}" for n in range(count)
    ]
    rows = records.rows + [[None] * len(records.fields)] * count
    longer = Records(records.name, records.fields, records.feature_ids + [0] * count, rows)
    row = np.append(layer.row, len(records.rows) + np.arange(count))
    return PointLayer(longer, layer.crs, np.vstack([layer.xy, xy]), row, layer.row_ids + ids)
