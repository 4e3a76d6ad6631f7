"""Diffraction loss over a DEM: vectorised, beside sampling the raster link by link through QGIS."""

from __future__ import annotations

import math
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np
from osgeo import gdal
from qgis.core import QgsPointXY, QgsRasterLayer

import dap_planner
from scripts.headless import start_qgis

from . import towns
from .measure import measure, print_table, verdict

DEM = str(towns.DATA / "bayreuth" / "dem.tif")
_RADIO: dict[str, Any] = {"technology": "wi_sun_868", "scenario": "rural"}


def run() -> None:
    head = (
        "Links",
        "Added µs a link",
        "Through QGIS, µs",
        "Ratio",
        "Peak MB",
        "Without terrain, MB",
    )
    hilly, flat = (measure(_links, with_terrain) for with_terrain in (True, False))
    ours, theirs = (hilly.seconds - flat.seconds) / flat.result, measure(_link_by_link).result
    figures = f"{flat.result:,}", f"{ours * 1e6:.1f}", f"{theirs * 1e6:.0f}", f"{theirs / ours:.0f}"
    row = (*figures, f"{hilly.peak_mb:.0f}", f"{flat.peak_mb:.0f}", verdict(theirs >= 20 * ours))
    print_table("Terrain", (*head, "Goal: 20 ×"), [row])


def _sites(count: int) -> np.ndarray:
    meters, _ = towns.real("bayreuth")
    return np.random.default_rng(count).uniform(meters.min(axis=0), meters.max(axis=0), (count, 2))


def _links(with_terrain: bool) -> int:
    raster = gdal.Open(DEM)
    west, width, _, north, _, height = raster.GetGeoTransform()
    cells = np.frombuffer(raster.ReadRaster(buf_type=gdal.GDT_Float32), np.float32)
    dem = cells.reshape(raster.RasterYSize, -1), (west, north, width, -height)
    return dap_planner.evaluate(
        _sites(50_000), _sites(4000), dem=dem if with_terrain else None, **_RADIO
    ).pair_count


def _link_by_link() -> float:
    """Seconds to sample a link at each row and column that it crosses, and find its worst edge."""
    with tempfile.TemporaryDirectory() as folder:
        application, layer = start_qgis(Path(folder)), QgsRasterLayer(DEM)
        provider, cell = layer.dataProvider(), layer.rasterUnitsPerPixelX()
        meters, poles = _sites(4000), _sites(400)
        routes = dap_planner.evaluate(meters, poles, **_RADIO).service().routes
        start = time.perf_counter()
        for (x, y), (dx, dy) in zip(
            poles[routes.pole].tolist(), (meters[routes.meter] - poles[routes.pole]).tolist()
        ):
            steps = int((abs(dx) + abs(dy)) / cell) + 1
            ways = [step / steps for step in range(steps + 1)]
            ground = [provider.sample(QgsPointXY(x + dx * t, y + dy * t), 1)[0] for t in ways]
            foot, slope = ground[0] + 8, ground[-1] + 1.5 - ground[0] - 8
            edges = zip(ways[1:-1], ground[1:-1])
            max(((z - foot - t * slope) / math.sqrt(t * (1 - t)) for t, z in edges), default=0)
        seconds = (time.perf_counter() - start) / len(routes)
        del provider, layer
        application.exitQgis()
    return seconds
