"""Diffraction loss over a DEM: vectorised, beside sampling the raster link by link through QGIS."""

from __future__ import annotations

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
    """Seconds for a link: sampling only, once for each row and column of cells that it crosses."""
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
            for step in range(steps + 1):
                provider.sample(QgsPointXY(x + dx * step / steps, y + dy * step / steps), 1)
        seconds = (time.perf_counter() - start) / len(routes)
        del provider, layer
        application.exitQgis()
    return seconds
