"""An input's attributes, made fit to copy into any format.

None of them ever stops a run.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from qgis.core import QgsField
from qgis.PyQt.QtCore import QByteArray, QDate, QDateTime, QTime

from ..attributes import as_text, is_blank
from ..compat import is_null, make_field, python_type
from ..reading.records import Records

#: The types of value that every format takes. Anything else is copied as text.
_PLAIN = (int, float, bool, QDate, QDateTime, QTime)
#: The formats that also take bytes; "" stands for databases and temporary layers.
_BINARY_DRIVERS = ("", "GPKG", "SQLite")


@dataclass(frozen=True)
class Copies:
    """An input's fields, and a column of values for each, as an output can take them."""

    fields: list[QgsField]
    columns: list[list[Any]]

    def is_key(self, name: str) -> bool:
        """Return whether the field of that name could be a table's primary key."""
        for field, values in zip(self.fields, self.columns):
            if field.name().lower() == name.lower():
                is_unique = len(set(map(as_text, values))) == len(values)
                return is_unique and not any(map(is_blank, values))
        return False


def copies_of(records: Records, rows: list[int], driver: str) -> Copies:
    """Return the attributes of some of an input's rows, fit for a GDAL driver's format.

    Fields lose their constraints, and grow to hold their values.
    """
    plain = (*_PLAIN, QByteArray) if driver in _BINARY_DRIVERS else _PLAIN
    fields, columns = [], []
    for number, field in enumerate(records.fields):
        values = [records.rows[row][number] for row in rows]
        kind, kinds = python_type(field), set(map(type, values))
        if len(kinds) > 1 or kind not in kinds:
            kinds = {type(value) for value in values if not is_null(value)}
        if kind in plain and kinds <= ({int, float} if kind is float else {kind}):
            fields.append(QgsField(field.name(), field.type()))
        else:
            fields.append(make_field(field.name(), str))
            values = _as_texts(values)
            if field.length() > 0 or driver == "ESRI Shapefile":  # Which pads to the length.
                longest = max((len(text.encode()) for text in values if text), default=1)
                fields[-1].setLength(max(field.length(), longest))
        columns.append(values)
    return Copies(fields, columns)


def _as_texts(values: list[Any]) -> list[Any]:
    """Return some values as text, or None. No text has a NUL, which no database takes."""
    if set(map(type, values)) != {str}:
        values = [None if is_null(value) else as_text(value) for value in values]
    return [text and text.replace("\0", "") for text in values]
