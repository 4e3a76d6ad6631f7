"""The layers of a running network's dead spots, and of the meters to visit."""

from __future__ import annotations

import numpy as np
from qgis.core import QgsWkbTypes

from ...explanation.unread import dead_spots
from ...planning.plan import Plan
from ...runtime.progress import Progress
from ..reading.inputs import Inputs
from . import shapes, styles
from .plan_columns import map_length, with_rows
from .sinks import Column, Layer, Rows

#: How far a dead spot reaches beyond its outermost meters.
_SPOT_MARGIN_M = 10.0


def dead_spot_layer(inputs: Inputs, plan: Plan, progress: Progress) -> Layer:
    """Return the layer of a polygon around each dead spot, with what the plan does for it."""
    spots, crs = dead_spots(plan.assessment, progress), inputs.frame.crs
    poles = (inputs.poles.id_lookup[spot.helping_sites].tolist() for spot in spots)
    columns = {
        "dead_spot": Column(int, [spot.number for spot in spots]),
        "unread_meters": Column(int, [len(spot.meters) for spot in spots]),
        "unread_customers": Column(float, [spot.customers for spot in spots]),
        "expected_won": Column(float, [spot.expected_won for spot in spots]),
        "helped_by": Column(str, [", ".join(map(str, ids)) or None for ids in poles]),
    }
    margin, xy = map_length(inputs, _SPOT_MARGIN_M), inputs.meters.xy
    areas = (shapes.hull(xy[spot.meters], margin, crs.isGeographic()) for spot in spots)
    return Layer([Rows(columns, areas)], QgsWkbTypes.Type.Polygon, crs, style=styles.DEAD_SPOTS)


def visit_layer(inputs: Inputs, plan: Plan) -> Layer:
    """Return the layer of the meters to visit, with their own attributes. The surest come first."""
    meters = plan.study.meters
    sites = np.flatnonzero(meters.visit_first)
    sites = sites[np.argsort(meters.winnable[sites], kind="stable")]
    longitude, latitude = inputs.frame.to_stored(meters.points[sites]).T
    columns = {
        "meter_id": Column.ids(inputs.meters, sites),
        "dap_chance": Column.of(meters.winnable[sites]),
    }
    if not inputs.frame.is_local:
        columns |= {"longitude": Column.of(longitude), "latitude": Column.of(latitude)}
    return Layer.of_sites(inputs.meters, sites, columns, with_rows(styles.VISITS, inputs))
