"""DAPs in service become sites: on their poles, or after them."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from ...arrays import Floats, Ints
from ...ground import earth
from ...runtime.language import tr
from ...study.dap_types import PLAIN, DapType
from ...study.sites import NO_POLE, Poles
from .dap_types import read_kinds
from .daps import DapLayer, filled_ids
from .frame import Frame
from .points import PointLayer
from .values import Id

#: A pole_id is believed for a DAP this near to that pole.
_NAMED_POLE_M = 10


def add_existing(
    daps: DapLayer, poles: Poles, layer: PointLayer, frame: Frame, types: tuple[DapType, ...]
) -> tuple[Poles, PointLayer, Ints]:
    """The core's sites and their layer, both longer by the DAPs that stand on no listed pole.

    Also gives the site of each DAP.
    """
    daps.refuse(
        ~earth.located(daps.points), tr("have no position. Place them, or filter them out.")
    )
    firsts, number = np.unique(daps.physical(), return_inverse=True)
    daps = daps.take(firsts)
    named = layer.find(daps.pole_ids)
    known = np.where(poles.snap(daps.points, named, _NAMED_POLE_M) == named, named, NO_POLE)
    kinds = np.maximum(read_kinds(daps.layer, types), PLAIN)
    poles, site = poles.with_existing(daps.points, kinds, known)
    apart = np.flatnonzero(site >= len(layer))
    if not earth.located(layer.xy).any():
        layer = replace(layer, crs=daps.layer.crs)
    xy = frame.between(daps.layer.xy[apart], daps.layer.crs, layer.crs)
    own_ids = [daps.pole_ids[one] for one in apart]
    return poles, extended(layer, xy, own_ids, "existing"), site[number]


def extended(layer: PointLayer, xy: Floats, own_ids: list[Id | None], prefix: str) -> PointLayer:
    """New sites have no attributes. They keep their own ids, if those would suit a new pole."""
    records, count = layer.records, len(xy)
    if not count:
        return layer
    if layer.id_type is int:  # One text among them would turn every pole's id into text.
        own_ids = [
            int(str(one)) if re.fullmatch(r"-?[0-9]{1,9}", str(one)) else None for one in own_ids
        ]
    ids = filled_ids(own_ids, layer.ids, prefix)
    rows = records.rows + [[None] * len(records.fields)] * count
    longer = replace(records, feature_ids=records.feature_ids + [0] * count, rows=rows)
    row = np.append(layer.row, len(records.rows) + np.arange(count))
    return PointLayer(longer, layer.crs, np.vstack([layer.xy, xy]), row, layer.row_ids + ids)
