"""A layer of sites: one for each point, with its attributes."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from qgis.core import QgsCoordinateReferenceSystem, QgsProcessingFeatureSource, QgsWkbTypes

from ...arrays import Floats, Ints
from ...errors import InputError
from ...ground import earth
from ...runtime.language import tr
from ...runtime.progress import Progress
from ..run import Run
from ..transform import lon_lat_crs
from .delimited import IsHeader
from .records import Records, open_source
from .tables import is_delimited_file, lon_lat_columns, read_table
from .values import Id, as_id, id_key, read_ids, read_numbers

NO_SITE = -1
_NOWHERE = (np.nan, np.nan)


@dataclass(frozen=True)
class PointLayer:
    records: Records
    crs: QgsCoordinateReferenceSystem
    #: For each site, its coordinates in ``crs``; NaN if it has none.
    xy: Floats
    #: For each site, its row in ``records``. The parts of a MultiPoint share one.
    row: Ints
    #: For each row.
    row_ids: list[Id]

    def __len__(self) -> int:
        return len(self.xy)

    @property
    def name(self) -> str:
        return self.records.name

    @cached_property
    def ids(self) -> list[Id]:
        """For each site. Parts of one feature are told apart as 12#1, 12#2 and so on."""
        if len(self) == len(self.row_ids):
            return self.row_ids
        parts, seen = np.bincount(self.row), Counter[int]()
        ids: list[Id] = []
        for row in self.row.tolist():
            seen[row] += 1
            ids.append(
                f"{self.row_ids[row]}#{seen[row]}" if parts[row] > 1 else f"{self.row_ids[row]}"
            )
        return ids

    @cached_property
    def id_type(self) -> type:
        return int if all(type(one) is int for one in self.ids) else str

    @cached_property
    def id_lookup(self) -> Any:
        """The ids as an array of `id_type`, and None at index -1."""
        return np.array([*map(self.id_type, self.ids), None], object)

    @cached_property
    def _site_of_id(self) -> dict[str, int]:
        return {id_key(one): site for site, one in enumerate(self.ids)}

    def find(self, values: Iterable[Any]) -> Ints:
        """The site that each id names, or `NO_SITE`."""
        sites, ids = self._site_of_id, map(as_id, values)
        return np.array([NO_SITE if i is None else sites.get(id_key(i), NO_SITE) for i in ids], int)

    def raw_values(self, field: str, required: bool = False) -> list[Any]:
        """A field's value for each site. Unless it is ``required``, a missing field is empty."""
        if not (required or self.records.has(field)):
            return [None] * len(self)
        column = self.records.column(field)
        return [column[row] for row in self.row.tolist()]

    def values(self, field: str, required: bool = False) -> list[Id | None]:
        """Like `raw_values`, as whole numbers or trimmed text, and None where empty."""
        return list(map(as_id, self.raw_values(field, required)))

    def take(self, sites: Ints) -> PointLayer:
        """Some of the sites, each as a row of its own."""
        records = self.records.take(self.row[sites].tolist())
        ids = [self.ids[site] for site in sites.tolist()]
        return PointLayer(records, self.crs, self.xy[sites], np.arange(len(sites)), ids)

    def numbers(self, field: str, **limits: Any) -> Floats:
        """A field's number for each site."""
        return read_numbers(self.records, field, labels=self.row_ids, **limits)[self.row]


def read_points(
    run: Run,
    parameter: str,
    id_field: str,
    progress: Progress,
    unplaced_header: IsHeader | None = None,
) -> PointLayer:
    """A table that has the ``unplaced_header`` is accepted even if it gives no positions."""
    if is_delimited_file(run, parameter):
        return _read_lon_lat(run, parameter, id_field, progress, unplaced_header)
    source, name = open_source(run, parameter)
    kinds, kind = QgsWkbTypes.GeometryType, QgsWkbTypes.geometryType(source.wkbType())
    if kind == kinds.NullGeometry:
        return _read_lon_lat(run, parameter, id_field, progress, unplaced_header)
    if kind in (kinds.LineGeometry, kinds.PolygonGeometry):
        raise _not_points(name)
    records, xy, row = _read_geometries(source, name, progress)
    return PointLayer(records, source.sourceCrs(), xy, row, read_ids(records, id_field))


def _read_lon_lat(
    run: Run, parameter: str, id_field: str, progress: Progress, unplaced_header: IsHeader | None
) -> PointLayer:
    is_header = unplaced_header or (lambda names: bool(lon_lat_columns(names)))
    records = read_table(run, parameter, is_header, progress)
    columns = lon_lat_columns(records.fields.names())
    if columns is None and unplaced_header:
        xy = np.full((len(records.rows), 2), np.nan)
        return PointLayer(
            records, lon_lat_crs(), xy, np.arange(len(xy)), read_ids(records, id_field)
        )
    if columns is None:
        raise InputError(
            tr(
                "{name} has no geometry, and no columns that are plainly longitude and latitude. "
                "Its columns are: {fields}. Coordinates such as X and Y need a CRS: run “Create "
                "points layer from table”, choose the CRS there, and use its result.",
                name=records.name,
                fields=", ".join(records.fields.names()) or "–",
            )
        )
    progress.info(
        tr(
            "{name} has no geometry: “{lon}” and “{lat}” are read as longitude and latitude in "
            "EPSG:4326.",
            name=records.name,
            lon=columns[0],
            lat=columns[1],
        )
    )
    ids = read_ids(records, id_field)
    limits: dict[str, Any] = {"least": -np.inf, "blank": np.nan, "grouped": False}
    xy = progress.aside(
        lambda: np.column_stack([read_numbers(records, c, labels=ids, **limits) for c in columns])
    )
    xy[~earth.located(xy)] = np.nan
    return PointLayer(records, lon_lat_crs(), xy, np.arange(len(xy)), ids)


def _read_geometries(
    source: QgsProcessingFeatureSource, name: str, progress: Progress
) -> tuple[Records, Floats, Ints]:
    feature_ids, rows, xy, row = [], [], [], []
    total = max(source.featureCount(), 1)
    for number, feature in enumerate(source.getFeatures()):
        if not number % 2000:
            progress.step(number / total)
        feature_ids.append(feature.id())
        rows.append(feature.attributes())
        for point in _points(feature.geometry(), name):
            xy.append(point)
            row.append(number)
    points = np.array(xy, float).reshape(-1, 2)
    points[~earth.located(points)] = np.nan
    return Records(name, source.fields(), feature_ids, rows), points, np.array(row, np.intp)


def _points(geometry: Any, name: str) -> list[tuple[float, float]]:
    try:
        point = geometry.asPoint()
    except (TypeError, ValueError):  # Null, or not a single point.
        parts = list(geometry.constParts())
        if not geometry.isEmpty() and any(part.dimension() for part in parts):
            raise _not_points(name) from None
        return [(vertex.x(), vertex.y()) for vertex in geometry.vertices()] or [_NOWHERE]
    return [(point.x(), point.y())]


def _not_points(name: str) -> InputError:
    return InputError(
        tr(
            "{name} holds lines or polygons, not points. Make points first: “Centroids” or “Point "
            "on surface” for polygons, “Points along geometry” or “Extract vertices” for lines.",
            name=name,
        )
    )
