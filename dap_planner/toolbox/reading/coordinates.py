"""Positions that a table holds as text or numbers: in two columns, in one, or as WKT."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

import numpy as np
from qgis.core import QgsCoordinateReferenceSystem, QgsGeometry

from ...arrays import Floats, Ints
from ...errors import InputError
from ...ground import earth
from ...ground.crs import not_degrees, seem_swapped
from ...runtime.language import features, tr
from ...runtime.progress import Progress
from ..attributes import says_empty
from ..transform import lon_lat_crs
from .angles import (
    OF_LATITUDE,
    OF_LONGITUDE,
    Angle,
    as_angle,
    in_hemisphere,
    is_ost,
    read_pair,
)
from .coordinate_columns import lon_lat_columns, moving_columns
from .faults import Fault, Report, quoted
from .field_names import name_words
from .numbers import read_numbers
from .records import Records, text_fields
from .values import Id

#: The letter of the hemisphere for each word that may stand for one in a column's name.
_HEMISPHERES = {
    word: letter
    for letter, words in {
        "N": "n north norte nord",
        "S": "s south sul sur sud sued",
        "E": "e l east este leste est ost",
        "W": "w west oeste ouest ovest",
        "O": "o",
    }.items()
    for word in words.split()
}
#: A name such as “Longitude (west is negative)” says that the values have signs.
_SIGNED = re.compile(r"neg|minus|[+±]|\(-|-\)", re.I)
_WKT = re.compile(
    r"(?:SRID=([0-9]{1,9});)?\s*((?:MULTI)?(?:POINT|LINESTRING|POLYGON)\b.*)", re.I | re.S
)
#: A column holds positions if most of its first so many values do.
_SAMPLE = 50
_AS_DEGREES: dict[str, Any] = {"least": -np.inf, "blank": np.nan, "grouped": False}


@dataclass(frozen=True)
class Coordinates:
    """The positions that a table's rows hold, and their CRS."""

    crs: QgsCoordinateReferenceSystem
    #: For each row: longitude and latitude, or else a geometry.
    xy: Floats | None = None
    geometries: list[QgsGeometry] | None = None
    #: The columns that hold them.
    columns: tuple[str, ...] = ()


def read_coordinates(
    records: Records, ids: list[Id], report: Report, progress: Progress
) -> Coordinates | None:
    """Return the positions in a table's columns, or None if it holds none."""
    if columns := lon_lat_columns(records.fields.names()):
        return _from_columns(records, columns, ids, report, progress)
    if column := "WKT" if records.has("WKT") else _column_of(records, _match_wkt):
        return _from_wkt(records, column, ids, report, progress)
    if column := _column_of(records, read_pair):
        xy = _from_pairs(records, column, ids, report, progress)
        return Coordinates(lon_lat_crs(), xy, columns=(column,))
    if columns := moving_columns(records, progress):
        return _from_columns(records, columns, ids, report, progress)
    return None


def _from_columns(
    records: Records, columns: tuple[str, str], ids: list[Id], report: Report, progress: Progress
) -> Coordinates:
    """Return the positions in a column of longitudes and a column of latitudes."""
    progress.info(
        tr(
            "{name} has no geometry: “{lon}” and “{lat}” are read as longitude and latitude in "
            "EPSG:4326.",
            name=records.name,
            lon=columns[0],
            lat=columns[1],
        )
    )
    cells = _with_letters_beside(records, columns)
    lons, lats = progress.aside(lambda: [list(map(as_angle, column)) for column in cells])
    lons = _as_named(records.name, lons, columns, OF_LONGITUDE, progress)
    lats = _as_named(records.name, lats, columns[::-1], OF_LATITUDE, progress)
    xy = progress.aside(lambda: _degrees(records, columns, cells, lons, lats, ids, report))
    _check_columns(records.name, columns, xy)
    return Coordinates(lon_lat_crs(), xy, columns=columns)


def _with_letters_beside(records: Records, columns: tuple[str, str]) -> list[list[Any]]:
    """Return two columns' cells, with the hemispheres of the next columns if both have such."""
    cells, names = [records.column(name) for name in columns], records.fields.names()
    lettered = []
    for name, values, axis in zip(columns, cells, (OF_LONGITUDE, OF_LATITUDE)):
        if name == names[-1]:
            return cells
        beside = records.column(names[names.index(name) + 1])
        if not _are_mostly(beside, axis.__contains__):
            return cells
        lettered.append([v if says_empty(v) else f"{v} {side}" for v, side in zip(values, beside)])
    return lettered


def _as_named(
    layer_name: str,
    angles: list[Angle | None],
    columns: tuple[str, str],
    axis: frozenset[str],
    progress: Progress,
) -> list[Angle | None]:
    """Return the first column's angles in the hemisphere that its name gives, as “Lon (W)” does.

    A word that the other column has too, as in S_Lat and S_Long, means something else.
    """
    words = set(name_words(columns[0])) - set(name_words(columns[1]))
    letters = {_HEMISPHERES.get(word) for word in words} & axis
    if len(letters) != 1 or _SIGNED.search(columns[0]):
        return angles
    letter = str(letters.pop())
    placed = [
        in_hemisphere(angle.degrees, letter) if angle and not angle.hemisphere else angle
        for angle in angles
    ]
    if any(new.degrees != old.degrees for new, old in zip(placed, angles) if new and old):
        progress.warn(
            tr(
                "{name}: going by its name, the values of “{field}” are in the hemisphere "
                "{letter}, with or without a minus sign. If they are not, rename it.",
                name=layer_name,
                field=columns[0],
                letter=letter,
            )
        )
    return placed


def _degrees(
    records: Records,
    columns: tuple[str, str],
    cells: list[list[Any]],
    lons: list[Angle | None],
    lats: list[Angle | None],
    ids: list[Id],
    report: Report,
) -> Floats:
    """Return each row's longitude and latitude. A cell with no angle of its axis may be a fault."""
    lons = [
        Angle(-lon.degrees, "E") if lon and lat and is_ost(lon, lat) else lon
        for lon, lat in zip(lons, lats)
    ]
    halves = []
    for name, values, angles, other_axis in zip(
        columns, cells, (lons, lats), (OF_LATITUDE, OF_LONGITUDE)
    ):
        rows = [
            [angle.degrees if angle and angle.hemisphere not in other_axis else value]
            for angle, value in zip(angles, values)
        ]
        half = replace(records, fields=text_fields([name]), rows=rows)
        cure = tr("Write degrees, such as -27.6, 27°36.0'S or S27 36 00.")
        halves.append(read_numbers(half, name, labels=ids, report=report, cure=cure, **_AS_DEGREES))
    return np.column_stack(halves)


def _are_mostly_impossible(xy: Floats) -> bool:
    """Return whether so many positions cannot be degrees that it is not the fault of some rows."""
    return bool(0 < not_degrees(xy).sum() >= earth.located(xy).sum() / 2)


def _check_columns(layer_name: str, columns: tuple[str, str], xy: Floats) -> None:
    """Refuse columns that do not hold degrees. The cures for a layer would not work on a table."""
    if not _are_mostly_impossible(xy):
        return
    x, y = xy[not_degrees(xy)][0]
    names = {"lon": columns[0], "lat": columns[1]}
    cause = tr(
        "{name}: “{lon}” and “{lat}” hold values such as ({x:.10g}, {y:.10g}), which are not a "
        "longitude and a latitude.",
        name=layer_name,
        x=x,
        y=y,
        **names,
    )
    if seem_swapped(x, y):
        cure = tr("They seem swapped: exchange the names of the two columns.")
    else:
        cure = tr(
            "They look projected: run “Create points layer from table” with “{lon}” as X and "
            "“{lat}” as Y, choose their true CRS there, and use its result. If they have decimal "
            "commas, do so with “Add Delimited Text Layer”.",
            **names,
        )
    raise InputError(f"{cause} {cure}")


def _are_mostly(values: list[Any], has_form: Callable[[str], object]) -> bool:
    """Return whether most of a column's first values have a form."""
    sample = list(islice((value for value in values if not says_empty(value)), _SAMPLE))
    return 2 * sum(bool(has_form(str(value).strip())) for value in sample) > len(sample)


def _column_of(records: Records, has_form: Callable[[str], object]) -> str | None:
    """Return the one column whose values have a form, or None."""
    columns = [n for n in records.fields.names() if _are_mostly(records.column(n), has_form)]
    return columns[0] if len(columns) == 1 else None


def _match_wkt(value: Any) -> re.Match[str] | None:
    """Return the SRID and the geometry in a text, or None. QGIS would read one that is cut off."""
    text = " ".join(str(value).split())
    return _WKT.fullmatch(text) if text.count("(") == text.count(")") else None


def _from_wkt(
    records: Records, column: str, ids: list[Id], report: Report, progress: Progress
) -> Coordinates:
    values = records.column(column)
    matches = list(map(_match_wkt, values))
    geometries = [QgsGeometry.fromWkt(wkt[2] if wkt else "") for wkt in matches]

    def describe(rows: Ints) -> str:
        return tr(
            "{name}: the column “{column}” is not WKT in {features}. Correct it, or "
            "filter them out.",
            name=records.name,
            column=column,
            features=features(
                [f"{ids[row]} ({quoted(values[row])})" for row in rows], records.ids_are_rows
            ),
        )

    is_bad = [wkt.isNull() and not says_empty(value) for wkt, value in zip(geometries, values)]
    if any(is_bad):
        report(Fault(np.flatnonzero(is_bad), describe))
    codes = {wkt[1] or "4326" for wkt in matches if wkt} or {"4326"}
    crs = QgsCoordinateReferenceSystem(f"EPSG:{min(codes)}")
    if len(codes) > 1 or not crs.isValid():
        raise InputError(
            tr(
                "{name}: the column “{column}” has no one known SRID. Load the file with “Add "
                "Delimited Text Layer”, and choose the CRS there.",
                name=records.name,
                column=column,
            )
        )
    centres = [wkt.boundingBox().center() for wkt in geometries[:_SAMPLE] if not wkt.isEmpty()]
    xy = np.array([(centre.x(), centre.y()) for centre in centres]).reshape(-1, 2)
    if crs.isGeographic() and _are_mostly_impossible(xy):
        raise InputError(
            tr(
                "{name}: the column “{column}” does not hold longitudes and latitudes. Load the "
                "file with “Add Delimited Text Layer”, and choose the CRS there.",
                name=records.name,
                column=column,
            )
        )
    progress.info(
        tr(
            "{name} has no geometry: “{column}” is read as WKT in {crs}.",
            name=records.name,
            column=column,
            crs=crs.authid(),
        )
    )
    return Coordinates(crs, geometries=geometries, columns=(column,))


def _from_pairs(
    records: Records, column: str, ids: list[Id], report: Report, progress: Progress
) -> Floats:
    """Return longitudes and latitudes from a column that holds both."""
    values = records.column(column)
    pairs = progress.aside(lambda: list(map(read_pair, values)))
    lon_is_first = _lon_is_first(column, [pair for pair in pairs if pair])
    order = tr("longitude, latitude") if lon_is_first else tr("latitude, longitude")
    said = tr(
        "{name} has no geometry: “{column}” is read as {order} in EPSG:4326.",
        name=records.name,
        column=column,
        order=order,
    )
    if lon_is_first is None:
        progress.warn(f"{said} {tr('If longitude comes first, name the column lon_lat.')}")
    else:
        progress.info(said)
    lons: list[Angle | None] = [None] * len(pairs)
    lats = lons.copy()
    for row, pair in enumerate(pairs):
        if pair:
            letter = pair[0].hemisphere
            is_in_order = letter in OF_LONGITUDE if letter else lon_is_first
            lons[row], lats[row] = pair if is_in_order else pair[::-1]
    # What is no pair stays as it is, to be named once as no number.
    cells = [values, [None] * len(values)]
    return _degrees(records, (column, column), cells, lons, lats, ids, report)


def _lon_is_first(column: str, pairs: list[tuple[Angle, Angle]]) -> bool | None:
    """Return whether pairs begin with the longitude, or None if neither values nor name tell."""
    for is_first, angles in zip((True, False), zip(*pairs)):
        are_lons = [abs(degrees) > 90 or letter in OF_LONGITUDE for degrees, letter in angles]
        if np.mean(are_lons) > 0.5:
            return is_first
    name = "".join(name_words(column))
    lon, lat = re.search("lon|lng|lange|laenge", name), re.search("lat|breite", name)
    return lon.start() < lat.start() if lon and lat else None
