"""Geometries from arrays of coordinates.

For speed, an iterator here fills one geometry again and again. Give each to a feature, which keeps
a copy, before asking for the next.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator

import numpy as np
from qgis.core import QgsGeometry, QgsLineString

from ...arrays import Floats, Ints
from ...assessment.service import Traced
from ...network.routes import NO_RELAY, Routes

_PER_BATCH = 20_000
_WKB_LINE = 2


def points(xy: Floats) -> Iterator[QgsGeometry]:
    """Yield a point for each row of coordinates, or a null geometry where it has no position."""
    layout = np.dtype([("order", "u1"), ("type", "<u4"), ("xy", "<f8", 2)])
    wkb = np.ones(len(xy), layout)
    wkb["xy"] = xy
    geometries = _geometries(wkb.view(f"V{layout.itemsize}").tolist())
    for geometry, located in zip(geometries, np.isfinite(xy[:, 0]).tolist()):
        yield geometry if located else QgsGeometry()


def lines(lon_lat: Floats) -> Iterator[QgsGeometry]:
    """Return the lines of an array of lines × vertices × 2, in degrees."""
    return _geometries(_lines(_unwrapped(lon_lat)))


def route_lines(
    traced: Traced, which: Ints, relay_xy: Floats, dap_xy: Floats, in_degrees: bool
) -> Iterator[QgsGeometry]:
    """Yield a line for each chosen route: from the meter, through its relays, to the DAP.

    ``relay_xy`` has a row for each meter, and then for each repeater.
    """
    routes = traced.routes
    for start in range(0, len(which), _PER_BATCH):
        batch = which[start : start + _PER_BATCH]
        path = np.column_stack(
            [*_meters_on_path(routes, batch), *_repeaters_on_path(traced, batch)]
        )
        lengths = (path != NO_RELAY).sum(axis=1)
        raws = np.empty(len(batch), object)
        for length in np.unique(lengths).tolist():
            alike = lengths == length
            paths, ends = path[alike], dap_xy[routes.pole[batch[alike]], None]
            relays = paths[paths != NO_RELAY].reshape(-1, length)
            vertices = np.concatenate([relay_xy[relays], ends], axis=1)
            raws[alike] = _lines(_unwrapped(vertices) if in_degrees else vertices)
        yield from _geometries(raws)


def beside(xy: Floats, others: Floats) -> Floats:
    """Return other points in degrees, each on the same side of the antimeridian as its own."""
    return _unwrapped(np.stack([xy, others], axis=1))[:, 1]


def hull(xy: Floats, margin: float, in_degrees: bool) -> QgsGeometry:
    """Return the convex polygon around some points, widened so that even one gives an area."""
    xy = _unwrapped(xy[None])[0] if in_degrees else xy
    line = QgsLineString([*xy[:, 0].tolist(), xy[0, 0]], [*xy[:, 1].tolist(), xy[0, 1]])
    return QgsGeometry(line).convexHull().buffer(margin, 3)


def _meters_on_path(routes: Routes, at: Ints) -> list[Ints]:
    """Return some routes' meters, and then their relays hop by hop, or `NO_RELAY`."""
    steps = [routes.meter[at]]
    for _ in range(1, routes.hops[at].max()):
        steps.append(np.where(at == NO_RELAY, NO_RELAY, routes.via[at]))
        at = np.where(at == NO_RELAY, NO_RELAY, routes.onward[at])
    return steps


def _repeaters_on_path(traced: Traced, at: Ints) -> Iterator[Ints]:
    """Yield some routes' repeaters hop by hop, numbered after the meters, or `NO_RELAY`."""
    for places, to_repeater in traced.backbone.steps(traced.routes.take(at)):
        step = np.full(len(at), NO_RELAY)
        step[places] = traced.meter_count + traced.backbone.routes.meter[to_repeater]
        yield step


def _unwrapped(vertices: Floats) -> Floats:
    """Keep each shape on one side of the antimeridian, so that it does not span the world."""
    turns = np.rint((vertices[..., 0] - vertices[:, :1, 0]) / 360)
    return vertices - turns[..., None] * (360, 0)


def _lines(vertices: Floats) -> list[bytes]:
    """Return the well-known binary of each line in an array of lines × vertices × 2."""
    count = vertices.shape[1]
    layout = np.dtype([("order", "u1"), ("type", "<u4"), ("n", "<u4"), ("xy", "<f8", (count, 2))])
    wkb = np.ones(len(vertices), layout)
    wkb["type"], wkb["n"], wkb["xy"] = _WKB_LINE, count, vertices
    return wkb.view(f"V{layout.itemsize}").tolist()


def _geometries(wkbs: Iterable[bytes]) -> Iterator[QgsGeometry]:
    geometry = QgsGeometry()
    for wkb in wkbs:
        geometry.fromWkb(wkb)
        yield geometry
