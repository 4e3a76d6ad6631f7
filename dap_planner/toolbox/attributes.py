"""Attribute values as Qt hands them over, and as text."""

from __future__ import annotations

import json
import math
import re
from typing import Any

from qgis.PyQt.QtCore import QByteArray, QDate, QDateTime, Qt, QTime

from .compat import is_null

_MOMENTS = QDate, QDateTime, QTime
#: Text that a spreadsheet would run, by GDAL's name for the format. In a CSV file, a sign before a
#: plain number is harmless. In XLSX, text is always stored as text.
_FORMULAS = {
    "CSV": re.compile(r"[\t\r]|\s*(?:[=@]|[-+](?![\d.,]*(?:[eE][-+]?\d+)?\s*$))"),
    "ODS": re.compile("of:="),
}
#: What people, spreadsheets and databases write in place of an empty value, in lower case.
_EMPTY_WORDS = frozenset(["na", "n/a", "#n/a", "nan", "null", "<null>", "none", "-"])


def is_blank(value: Any) -> bool:
    """Return whether a value is null, NaN, an invalid date or only white space."""
    if isinstance(value, str):
        return not value.strip()
    if isinstance(value, _MOMENTS):
        return not value.isValid()
    return is_null(value) or (isinstance(value, float) and math.isnan(value))


def says_empty(value: Any) -> bool:
    """Return whether a value is blank, or is a word for that, such as N/A or NULL."""
    return is_blank(value) or (isinstance(value, str) and value.strip().lower() in _EMPTY_WORDS)


def as_text(value: Any) -> str:
    """Return an attribute's value as text.

    Dates and times are as in ISO 8601, lists and maps are JSON, and bytes are hexadecimal digits.
    """
    if isinstance(value, _MOMENTS):
        return value.toString(Qt.DateFormat.ISODate)
    if isinstance(value, (dict, list)):
        return json.dumps(
            value, ensure_ascii=False, default=lambda v: None if is_null(v) else as_text(v)
        )
    if isinstance(value, (QByteArray, bytes)):
        return bytes(value).hex()
    return value.asWkt() if hasattr(value, "asWkt") else str(value)


def runs_formulas(driver: str) -> bool:
    """Return whether a spreadsheet may run text in a GDAL driver's format as a formula."""
    return driver in _FORMULAS


def defused(text: str, driver: str) -> str:
    """Return a text with a leading apostrophe if a spreadsheet would run it as a formula."""
    return f"'{text}" if _FORMULAS[driver].match(text) else text


def undefused(text: str) -> str:
    """Return a text without the apostrophe that `defused` put before it, if it has one."""
    is_marked = text.startswith("'") and any(form.match(text, 1) for form in _FORMULAS.values())
    return text[1:] if is_marked else text
