"""Ids and numbers from attribute values, however they are stored."""

from __future__ import annotations

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Sequence
from typing import Any, Union

import numpy as np

from ...arrays import Floats
from ...errors import InputError
from ...runtime.language import some, tr
from ..compat import is_null
from .records import Records

Id = Union[int, str]

_SPACES = re.compile(r"[\s']")
_PLAIN = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", re.ASCII)


def is_blank(value: Any) -> bool:
    if isinstance(value, str):
        return not value.strip()
    return is_null(value) or (isinstance(value, float) and math.isnan(value))


def as_id(value: Any) -> Id | None:
    """Whole numbers stay numbers, and text keeps its leading zeros."""
    if type(value) is int:
        return value
    if is_blank(value):
        return None
    return int(value) if isinstance(value, float) and value.is_integer() else str(value).strip()


def id_key(value: Id) -> str:
    """What ids are compared by. An accent may be stored with its letter or after it."""
    return unicodedata.normalize("NFC", str(value))


def read_ids(records: Records, field: str, cure: str = "") -> list[Id]:
    """One distinct id for each row: the field's value, or else the feature id."""
    if not field:
        return list(records.feature_ids)
    found = [as_id(value) for value in records.column(field)]
    ids = [one for one in found if one is not None]
    if len(ids) < len(found):
        empty = [fid for fid, one in zip(records.feature_ids, found) if one is None]
        cause = tr("is empty in features {features}", features=some(empty))
    elif len(set(ids)) < len(ids):
        repeated = [f"“{one}”" for one, count in Counter(ids).items() if count > 1]
        cause = tr("repeats {ids}", ids=some(repeated))
    else:
        return ids
    raise InputError(
        tr(
            "{name}: the id field “{field}” {cause}. {cure}",
            name=records.name,
            field=field,
            cause=cause,
            cure=cure
            or tr("Give every feature its own id, or unset the id field to use feature ids."),
        )
    )


def read_numbers(
    records: Records,
    field: str,
    *,
    least: float = 0,
    most: float = math.inf,
    whole: bool = False,
    blank: float | None = None,
    labels: Sequence[Id] | None = None,
    grouped: bool = True,
    blank_words: Collection[str] = (),
) -> Floats:
    """A field's numbers. Empty values become ``blank``, or are refused if that is None.

    Messages name features by their ``labels``. Pass ``grouped=False`` for values that never have a
    thousands separator, such as coordinates. The ``blank_words``, in lower case, count as empty.
    """
    values = records.column(field)
    if blank_words:
        values = [None if str(value).strip().lower() in blank_words else value for value in values]
    names = records.feature_ids if labels is None else labels

    def refuse(rows: Any, cause: str, cure: str) -> None:
        if len(rows):
            features = [
                f"{names[r]}" + ("" if is_blank(values[r]) else f" (“{values[r]}”)") for r in rows
            ]
            raise InputError(
                tr(
                    "{name}: the field “{field}” {cause} in features {features}. {cure}",
                    name=records.name,
                    field=field,
                    cause=cause,
                    features=some(features),
                    cure=cure,
                )
            )

    point, comma = _readings(values, grouped)
    empty = np.array([is_blank(value) for value in values], bool)
    if blank is None:
        refuse(np.flatnonzero(empty), tr("is empty"), tr("Fill it in, or filter them out."))
    refuse(
        np.flatnonzero(~np.isfinite(point) & ~np.isfinite(comma) & ~empty),
        tr("is not a number"),
        tr("Write plain numbers, with no units or symbols."),
    )
    # Values that read only one way show which decimal mark the field uses.
    only_point, only_comma = np.isnan(comma) & ~empty, np.isnan(point) & ~empty
    if only_point.any() == only_comma.any():
        refuse(
            np.flatnonzero(np.abs(point - comma) > 0),
            tr("is ambiguous"),
            tr("The mark could be for decimals or for thousands. Store the field as numbers."),
        )
    numbers = np.where(only_comma | (only_comma.any() & ~only_point), comma, point)
    for wrong, cause in (
        (
            numbers < least,
            tr("is negative") if least == 0 else tr("is under {limit:g}", limit=least),
        ),
        (numbers > most, tr("is over {limit:g}", limit=most)),
        (whole & (numbers % 1 > 0), tr("is not a whole number")),
    ):
        refuse(np.flatnonzero(wrong), cause, tr("Correct it, or filter them out."))
    return np.where(empty, np.nan if blank is None else blank, numbers)


def _readings(values: list[Any], grouped: bool) -> tuple[Floats, Floats]:
    """Each value read with a decimal point and with a decimal comma. NaN where that fails."""
    if set(map(type, values)) <= {int, float}:
        return np.array(values, float), np.array(values, float)
    point, comma = np.full((2, len(values)), np.nan)
    for row, value in enumerate(values):
        if isinstance(value, (int, float)):
            point[row] = comma[row] = value
        elif isinstance(value, str):
            text = _SPACES.sub("", value).replace("−", "-")
            point[row], comma[row] = _read(text, ".", ",", grouped), _read(text, ",", ".", grouped)
    return point, comma


def _read(text: str, decimal: str, thousands: str, grouped: bool) -> float:
    if thousands in text:
        if not grouped or not re.fullmatch(
            rf"[-+]?[1-9]\d{{0,2}}([{thousands}]\d{{3}})+([{decimal}]\d*)?", text
        ):
            return math.nan
        text = text.replace(thousands, "")
    text = text.replace(decimal, ".")
    return float(text) if _PLAIN.fullmatch(text) else math.nan
