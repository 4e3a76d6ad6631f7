"""Tables with no geometry, which may have a title above the header and empty rows below it."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import count
from typing import Any

from qgis.core import QgsFields

from ...errors import InputError
from ...runtime.language import tr
from ...runtime.progress import Progress
from ..compat import make_field
from ..run import Run
from ..storage import input_layer, is_restricted, place_of_input
from . import delimited
from .records import Records, open_source, plain_name, read_records
from .values import is_blank

_LONGITUDE = {"lon", "long", "lng", "longitude"}
_LATITUDE = {"lat", "latitude"}


def is_delimited_file(run: Run, parameter: str) -> bool:
    """Whether the input is a whole CSV file, and not a layer that the user has set up from one."""
    place, layer = place_of_input(run, parameter), input_layer(run, parameter)
    if place is None or place.path.suffix.lower() not in delimited.SUFFIXES:
        return False
    if layer is None:
        return place.path.is_file()
    return layer.providerType() == "ogr" and not (
        layer.isSpatial() or is_restricted(run, parameter)
    )


def read_table(
    run: Run, parameter: str, is_header: delimited.IsHeader, progress: Progress
) -> Records:
    place = place_of_input(run, parameter)
    if place and is_delimited_file(run, parameter):
        name = f"{run.label(parameter)} “{place.path.stem}”"
        header, *rows = delimited.read_rows(place.path, name, is_header, progress)
        records = Records(name, _text_fields(header), list(range(1, len(rows) + 1)), rows)
    else:
        records = _below_header(read_records(*open_source(run, parameter), progress), is_header)
        _check_encoding(records)
    filled = [n for n, row in enumerate(records.rows) if not all(map(is_blank, row))]
    return records.take(filled) if len(filled) < len(records.rows) else records


def has_columns(*wanted: str) -> delimited.IsHeader:
    return lambda names: set(map(plain_name, wanted)) <= set(map(plain_name, names))


def lon_lat_columns(names: Sequence[str]) -> tuple[str, str] | None:
    """The two columns that are plainly longitude and latitude, such as LON and “Latitude (°)”."""
    lon, lat = _only(names, _LONGITUDE), _only(names, _LATITUDE)
    return (lon, lat) if lon and lat and lon != lat else None


def _only(names: Sequence[str], words: set[str]) -> str | None:
    exact = [name for name in names if name.strip().lower() in words]
    found = exact or [name for name in names if words & set(re.split("[^a-z]+", name.lower()))]
    return found[0] if len(found) == 1 else None


def _below_header(records: Records, is_header: delimited.IsHeader) -> Records:
    """A spreadsheet whose header is not its first row comes with made-up field names."""
    if is_header(records.fields.names()):
        return records
    for number, row in enumerate(records.rows[: delimited.HEADER_DEPTH]):
        if is_header(header := _as_text(row)):
            below = slice(number + 1, None)
            rows = [_as_text(cells) for cells in records.rows[below]]
            return Records(records.name, _text_fields(header), records.feature_ids[below], rows)
    return records


def _as_text(row: list[Any]) -> list[str]:
    return ["" if is_blank(cell) else str(cell).strip() for cell in row]


def _text_fields(header: list[str]) -> QgsFields:
    fields = QgsFields()
    for number, title in enumerate(header, 1):
        stem = title or f"field_{number}"
        names = (stem if n == 1 else f"{stem}_{n}" for n in count(1))
        fields.append(make_field(next(n for n in names if fields.lookupField(n) < 0), str))
    return fields


def _check_encoding(records: Records) -> None:
    if any(isinstance(cell, str) and "\ufffd" in cell for row in records.rows for cell in row):
        raise InputError(
            tr(
                "{name} has garbled letters. Set its encoding under Layer Properties → Source, or "
                "save the file as “CSV UTF-8”.",
                name=records.name,
            )
        )
