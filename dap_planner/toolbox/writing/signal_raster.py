"""A GeoTIFF of the margin over a plan's town, written one tile at a time."""

from __future__ import annotations

import math
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
from osgeo import gdal
from qgis.core import QgsCoordinateReferenceSystem, QgsRasterLayer

from ...arrays import Floats
from ...assessment.signal import Signal
from ...errors import InputError
from ...ground import earth
from ...planning.plan import Plan
from ...report.axes import round_step
from ...runtime.language import tr
from ...runtime.progress import Progress
from ..reading.frame import Frame
from ..storage import gdal_files
from . import renderers

_MOST_CELLS, _FEWEST_ALONG = 25_000_000, 4
#: With no cell size given, about this many cells lie along the longer side.
USUAL_ALONG = 500
_TILE, _NO_DATA = 64, -9999.0
#: The map reaches a DAP's range beyond the town, but no further than this.
_WIDEST_RIM_M = 1000
#: The EPSG codes of the first UTM zone in each hemisphere.
_UTM_1_NORTH, _UTM_1_SOUTH = 32601, 32701


@dataclass(frozen=True)
class Grid:
    """The cells of a signal map, and where they lie."""

    frame: Frame
    crs: QgsCoordinateReferenceSystem
    #: Its top left corner and the size of a cell, in the CRS's units.
    corner: Floats
    cell: float
    columns: int
    rows: int
    cell_m: float

    def ground(self, columns: range, rows: range) -> Floats:
        """Return the centres of some cells as points on the ground, row by row."""
        places = np.stack(np.meshgrid(columns, rows), axis=-1).reshape(-1, 2) + 0.5
        return self.frame.unchecked_ground(self.corner + places * (self.cell, -self.cell), self.crs)


def grid_over(plan: Plan, frame: Frame, cell_m: float | None) -> Grid:
    """Return the grid of a plan's signal map, with a round cell size if none is given.

    It is in the meters' CRS, or if that is in degrees, in their UTM zone.
    """
    study, plane = plan.study, plan.study.plane
    points = np.vstack([study.meters.points, study.poles.points[plan.placed.site]])
    if not len(points := points[plane.is_near(points)]):
        raise InputError(tr("The plan has no meters and no DAPs, so there is nothing to map."))
    crs = _utm_zone(plane.origin) if frame.crs.isGeographic() else frame.crs
    diagonal = np.diff(frame.from_ground(plane.lift(np.eye(2)), crs), axis=0)
    metre = float(np.linalg.norm(diagonal)) / 2**0.5  # In the CRS's units.
    rim_m = min(study.network.dap_range_m, _WIDEST_RIM_M)
    xy = frame.from_ground(points, crs)
    low, high = np.nanmin(xy, axis=0) - rim_m * metre, np.nanmax(xy, axis=0) + rim_m * metre
    size_m = np.maximum((high - low) / metre, _FEWEST_ALONG)
    cell_m = round_step(size_m.max() / USUAL_ALONG) if cell_m is None else cell_m
    _check_cell(cell_m, size_m)
    columns, rows = np.ceil(size_m / cell_m).astype(int).tolist()
    return Grid(frame, crs, np.array([low[0], high[1]]), cell_m * metre, columns, rows, cell_m)


def _check_cell(cell_m: float, size_m: Floats) -> None:
    """Refuse a cell size that would give too many cells, or too few."""
    least_m = math.ceil(10 * math.sqrt(size_m.prod() / _MOST_CELLS)) / 10
    most_m = math.ceil(size_m.max() / _FEWEST_ALONG)
    if not least_m <= cell_m <= most_m:
        raise InputError(
            tr(
                "A cell size of {cell:,.10g} m makes no sense for a map of {width:,.0f} by "
                "{height:,.0f} m. Choose one from {least:,.10g} to {most:,} m, or leave it empty.",
                cell=cell_m,
                width=size_m[0],
                height=size_m[1],
                least=least_m,
                most=most_m,
            )
        )


def _utm_zone(point: Floats) -> QgsCoordinateReferenceSystem:
    [[lon, lat]] = earth.to_degrees(point[None])
    first_zone = _UTM_1_NORTH if lat >= 0 else _UTM_1_SOUTH
    return QgsCoordinateReferenceSystem(f"EPSG:{first_zone + int((lon + 180) // 6) % 60}")


def write_signal(path: Path, plan: Plan, signal: Signal, grid: Grid, progress: Progress) -> None:
    """Write the GeoTIFF of a plan's margins, and its style beside it.

    A place beyond the stored terrain gets no value.
    """
    obstacles = plan.study.obstacles
    tiles = list(product(range(0, grid.rows, _TILE), range(0, grid.columns, _TILE)))
    with gdal_files.checked():
        dataset = _created(path, grid)
    try:
        for number, (top, left) in enumerate(tiles):
            progress.step(number / len(tiles))
            columns = range(left, min(left + _TILE, grid.columns))
            rows = range(top, min(top + _TILE, grid.rows))
            points = grid.ground(columns, rows)
            if obstacles and obstacles.terrain:
                points[~obstacles.terrain.area.holds(points)] = np.nan
            margin_db = np.nan_to_num(signal.margin_db(points, progress.quiet()), nan=_NO_DATA)
            content = margin_db.astype(np.float32).tobytes()
            with gdal_files.checked():
                dataset.WriteRaster(left, top, len(columns), len(rows), content)
                dataset.FlushCache()
    finally:
        del dataset
    _write_style(path)


def _created(path: Path, grid: Grid) -> Any:
    options = ["TILED=YES", f"BLOCKXSIZE={_TILE}", f"BLOCKYSIZE={_TILE}", "COMPRESS=DEFLATE"]
    size = grid.columns, grid.rows, 1
    dataset = gdal.GetDriverByName("GTiff").Create(str(path), *size, gdal.GDT_Float32, options)
    if dataset is None:
        raise gdal_files.GdalError(str(path))
    dataset.SetGeoTransform([grid.corner[0], grid.cell, 0, grid.corner[1], 0, -grid.cell])
    wkt = grid.crs.toWkt(QgsCoordinateReferenceSystem.WktVariant.WKT_PREFERRED_GDAL)
    dataset.SetProjection(wkt)
    dataset.GetRasterBand(1).SetNoDataValue(_NO_DATA)
    dataset.GetRasterBand(1).SetDescription("margin_db")
    return dataset


def _write_style(path: Path) -> None:
    layer = QgsRasterLayer(str(path), "", "gdal")
    layer.setRenderer(renderers.signal())
    layer.saveNamedStyle(str(path.with_suffix(".qml")))
