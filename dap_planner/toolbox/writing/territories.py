"""The territory of a DAP: the convex hull of its pole and its primary meters."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

import numpy as np
from qgis.core import QgsGeometry

from ...arrays import Floats, Ints
from ..reading.inputs import Inputs
from . import shapes
from .plan_columns import map_length

#: How far a territory reaches beyond its outermost meters.
_MARGIN_M = 4.0


def territories(
    inputs: Inputs, dap_xy: Floats, primary_meters: Iterable[Ints]
) -> Iterator[QgsGeometry | None]:
    """Yield the polygon of each of some DAPs, in the meters' CRS. One with no position has none."""
    margin, in_degrees = map_length(inputs, _MARGIN_M), inputs.frame.crs.isGeographic()
    for xy, meters in zip(dap_xy, primary_meters):
        corners = np.vstack([xy, inputs.meters.xy[meters]])
        yield shapes.hull(corners, margin, in_degrees) if np.isfinite(xy).all() else None
