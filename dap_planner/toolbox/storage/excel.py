"""What Excel takes in a workbook. Beyond it, Excel changes values or calls a file corrupt."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from typing import Any

from ...errors import InputError
from ...runtime.language import features, tr
from ...runtime.progress import Progress

#: GDAL's names for the formats that Excel opens as workbooks.
WORKBOOK_DRIVERS = ("XLSX", "ODS")
#: Excel counts characters in UTF-16, and a sheet's rows with its header.
_NAME_CHARACTERS, _CELL_CHARACTERS, SHEET_ROWS = 31, 32_767, 1_048_576
_NOT_IN_A_NAME = re.compile(r"[\[\]:*?/\\\x00-\x1f]")
#: Excel keeps this name of a sheet for itself.
_RESERVED_NAME = "history"
#: From here on Excel shows a whole number as 1E+11, and beyond 15 digits it rounds it.
_LONG_NUMBER = 10**11


def sheet_name(wanted: str) -> str:
    """Return the nearest name to a wanted one that a sheet may have."""
    name = _cut(" ".join(_NOT_IN_A_NAME.sub(" ", wanted).split()), _NAME_CHARACTERS).strip("' ")
    return name if name and name.lower() != _RESERVED_NAME else "Sheet1"


def check_rows(count: int, output: str) -> None:
    """Refuse an output that has more rows than a sheet holds."""
    if count >= SHEET_ROWS:
        raise InputError(
            tr(
                "{name} has more than the {most:,} rows that a sheet holds. Save it as a "
                "GeoPackage or as CSV.",
                name=output,
                most=SHEET_ROWS - 1,
            )
        )


def cells(
    values: Sequence[Any], field: str, output: str, progress: Progress
) -> tuple[list[Any], bool]:
    """Return a column's values as cells can hold them, and whether its numbers became text."""
    if any(type(value) is int and abs(value) >= _LONG_NUMBER for value in values):
        return [str(value) if type(value) is int else value for value in values], True
    fitted = list(map(_cell, values))
    is_cut = (isinstance(cell, str) and cell != value for cell, value in zip(fitted, values))
    if cut_rows := [row for row, cut in enumerate(is_cut, 2) if cut]:
        progress.warn(
            tr(
                "{name}: the column “{field}” is cut to the {most:,} characters that a cell holds, "
                "in {rows}. A GeoPackage keeps it whole.",
                name=output,
                field=field,
                most=_CELL_CHARACTERS,
                rows=features(cut_rows, are_rows=True),
            )
        )
    return fitted, False


def _cell(value: Any) -> Any:
    if isinstance(value, str):
        return _cut(value, _CELL_CHARACTERS)
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _cut(text: str, characters: int) -> str:
    if 2 * len(text) <= characters:
        return text
    return text.encode("utf-16-le", "replace")[: 2 * characters].decode("utf-16-le", "ignore")
