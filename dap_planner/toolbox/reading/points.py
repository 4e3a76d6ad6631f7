"""A layer of sites: one for each point, with its attributes."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsGeometry,
    QgsWkbTypes,
)

from ...arrays import Floats, Ints
from ...errors import InputError
from ...ground import earth
from ...runtime.language import features, tr
from ...runtime.progress import Progress
from ..attributes import says_empty
from ..input_layers import VectorInput
from ..run import Run
from ..transform import lon_lat_crs
from . import coordinates
from .coordinate_columns import is_header
from .coordinates import Coordinates
from .delimited import SUFFIXES, IsHeader
from .faults import Fault, Report, refuse
from .numbers import read_numbers
from .records import Records, gathered, of_layer, open_source
from .tables import is_delimited_file, read_table
from .values import Id, as_id, id_key, identified, unique_without_zeros

NO_SITE = -1
_NOWHERE = (np.nan, np.nan)


@dataclass(frozen=True)
class PointLayer:
    """The sites of an input layer, with their coordinates, ids and attributes."""

    records: Records
    crs: QgsCoordinateReferenceSystem
    #: For each site, its coordinates in ``crs``; NaN if it has none.
    xy: Floats
    #: For each site, its row in ``records``. The parts of a MultiPoint share one.
    row: Ints
    #: The id of each row in ``records``.
    row_ids: list[Id]
    #: The columns that the positions were read from, if it has no geometry.
    position_columns: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(self.xy)

    @property
    def name(self) -> str:
        """What messages call the layer."""
        return self.records.name

    @cached_property
    def ids(self) -> list[Id]:
        """The id of each site. Parts of one feature are told apart as 12#1, 12#2 and so on."""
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
    def names(self) -> list[Id]:
        """The ids, for people to read. Sites that we added to the layer have no row."""
        if not self.records.ids_are_rows:
            return self.ids
        row = tr("row {number}", number="{}")
        return [row.format(name) if str(name)[0].isdigit() else name for name in self.ids]

    def named(self, sites: Ints) -> str:
        """Return the names of some sites, as a phrase for a message."""
        return features([self.ids[site] for site in sites], self.records.ids_are_rows)

    @cached_property
    def id_type(self) -> type:
        """The type that holds every id: ``int`` or ``str``."""
        return int if all(type(name) is int for name in self.ids) else str

    @cached_property
    def id_lookup(self) -> Any:
        """The ids as an array of `id_type`, and None at index -1."""
        return np.array([*map(self.id_type, self.ids), None], object)

    @cached_property
    def _site_of_id(self) -> dict[str, int]:
        return {id_key(name): site for site, name in enumerate(self.ids)}

    @cached_property
    def _site_without_zeros(self) -> dict[str, int]:
        sites = self._site_of_id
        return {bare: sites[key] for bare, key in unique_without_zeros(sites).items()}

    def find(self, values: Iterable[Any]) -> Ints:
        """Return the site that each id names, or `NO_SITE`.

        Spreadsheets drop leading zeros, so ids that differ only by those match if nothing else can.
        Row numbers never had any.
        """
        keys = [None if name is None else id_key(name) for name in map(as_id, values)]
        given = {key for key in set(keys) if key is not None}
        sites = self._site_of_id
        found = {key: sites[key] for key in given if key in sites}
        if len(found) < len(given) and not self.records.ids_are_rows:
            for bare, key in unique_without_zeros(given).items():
                found.setdefault(key, self._site_without_zeros.get(bare, NO_SITE))
        return np.array([NO_SITE if key is None else found.get(key, NO_SITE) for key in keys], int)

    def raw_values(self, field: str, required: bool = False) -> list[Any]:
        """Return a field's value for each site. A missing field is empty, unless ``required``."""
        if not (required or self.records.has(field)):
            return [None] * len(self)
        column = self.records.column(field)
        return [column[row] for row in self.row.tolist()]

    def values(self, field: str, required: bool = False) -> list[Id | None]:
        """Return a field's value for each site as a whole number, trimmed text or None."""
        return list(map(as_id, self.raw_values(field, required)))

    def references(self, field: str, known: Iterable[Id], required: bool = True) -> list[Id | None]:
        """Return a field that names other things. A word such as N/A is None, unless ``known``."""
        values = self.values(field, required)
        empty = set(filter(says_empty, set(values)))
        if empty - {None}:
            names = {str(name).casefold() for name in known}
            empty = {word for word in empty if str(word).casefold() not in names}
        return [None if value in empty else value for value in values]

    def take(self, sites: Ints) -> PointLayer:
        """Return a layer of some of the sites, each as a row of its own."""
        records = self.records.take(self.row[sites].tolist())
        ids = [self.ids[site] for site in sites.tolist()]
        return PointLayer(records, self.crs, self.xy[sites], np.arange(len(sites)), ids)

    def numbers(self, field: str, report: Report = refuse, **limits: Any) -> Floats:
        """Return a field's number for each site. A fault's rows are sites, too."""

        def for_sites(fault: Fault) -> None:
            report(fault.of_sites(self.row))

        of_rows = read_numbers(self.records, field, labels=self.row_ids, report=for_sites, **limits)
        return of_rows[self.row]


def read_points(
    run: Run,
    parameter: str,
    id_field: str,
    progress: Progress,
    unplaced_header: IsHeader | None = None,
    report: Report = refuse,
    may_skip: bool = False,
) -> PointLayer:
    """Read an input of points, or of rows with coordinates, as sites.

    A table that has the ``unplaced_header`` is accepted even if it gives no positions. With
    ``may_skip``, a few rows of a CSV file that cannot be read are left out.
    """
    if is_delimited_file(run, parameter) or _is_a_table(run, parameter):
        records = read_table(run, parameter, unplaced_header or is_header, progress, may_skip)
        records, ids = identified(records, id_field)
        positions = coordinates.read_coordinates(records, ids, report, progress)
        if positions is None and not unplaced_header:
            raise _no_positions(run, parameter, records)
        return _from_table(records, ids, positions or Coordinates(lon_lat_crs()))
    layer, name = open_source(run, parameter)
    return points_of(layer, name, id_field, layer, progress)


def points_of(source: Any, name: str, id_field: str, layer: Any, progress: Progress) -> PointLayer:
    """Read the sites of a source that has geometries. ``layer`` is the one behind it, or None."""
    kinds, kind = QgsWkbTypes.GeometryType, QgsWkbTypes.geometryType(source.wkbType())
    if kind in (kinds.LineGeometry, kinds.PolygonGeometry):
        raise _not_points(name)
    records = Records(name, source.fields(), [], [])
    points = gathered(source.getFeatures(), source, records, progress)
    xy, row = _sites((point.geometry() for point in points), name)
    records, ids = identified(of_layer(records, layer), id_field)
    return PointLayer(records, source.sourceCrs(), xy, row, ids)


def _is_a_table(run: Run, parameter: str) -> bool:
    """Return whether an input's positions must be sought in its columns.

    That includes a CSV file that has WKT but no CRS.
    """
    layer, file = run.input(parameter), run.file(parameter)
    if not isinstance(layer, VectorInput):
        return False
    is_text = file is not None and file.path.suffix.lower() in SUFFIXES
    has_bare_wkt = is_text and layer.provider == "ogr" and not layer.crs.isValid()
    return has_bare_wkt or not layer.is_spatial


def _from_table(records: Records, ids: list[Id], positions: Coordinates) -> PointLayer:
    if positions.geometries is not None:
        xy, row = _sites(positions.geometries, records.name)
    else:
        xy = np.full((len(ids), 2), np.nan) if positions.xy is None else positions.xy
        xy[~earth.located(xy)] = np.nan
        row = np.arange(len(xy))
    return PointLayer(records, positions.crs, xy, row, ids, positions.columns)


def _no_positions(run: Run, parameter: str, records: Records) -> InputError:
    text = tr(
        "{name} has no geometry, and no columns that are plainly longitude and latitude. "
        "Its columns are: {fields}. Coordinates such as X and Y need a CRS: run “Create "
        "points layer from table”, choose the CRS there, and use its result.",
        name=records.name,
        fields=", ".join(records.fields.names()) or "–",
    )
    if cure := records.header_doubt():
        text = f"{text} {cure}"
    elif parameter == "METERS" and run.algorithm.parameterDefinition("METER_POLE_FIELD"):
        cure = tr(
            "If a column names each meter's pole, choose it as “{label}” (METER_POLE_FIELD).",
            label=run.label("METER_POLE_FIELD"),
        )
        text = f"{text} {cure}"
    elif parameter == "READINGS":
        cure = tr("If a column names each reading's meter, set METERS and READING_METER_FIELD.")
        text = f"{text} {cure}"
    return InputError(text)


def _sites(geometries: Iterable[QgsGeometry], name: str) -> tuple[Floats, Ints]:
    """Return each point's coordinates, and the number of its geometry."""
    xy: list[float] = []
    row = []
    for number, geometry in enumerate(geometries):
        try:
            point = geometry.asPoint()
            xy += point.x(), point.y()
            row.append(number)
        except (TypeError, ValueError):  # Null, or not a single point.
            for part in _parts(geometry, name):
                xy += part
                row.append(number)
    points = np.array(xy, float).reshape(-1, 2)
    points[~earth.located(points)] = np.nan
    return points, np.array(row, np.intp)


def _parts(geometry: Any, name: str) -> list[tuple[float, float]]:
    """Return the coordinates of each point of a MultiPoint, or NaN for an empty geometry."""
    if not geometry.isEmpty() and any(part.dimension() for part in geometry.constParts()):
        raise _not_points(name) from None
    return [(vertex.x(), vertex.y()) for vertex in geometry.vertices()] or [_NOWHERE]


def _not_points(name: str) -> InputError:
    return InputError(
        tr(
            "{name} holds lines or polygons, not points. Make points first: “Centroids” or “Point "
            "on surface” for polygons, “Points along geometry” or “Extract vertices” for lines.",
            name=name,
        )
    )
