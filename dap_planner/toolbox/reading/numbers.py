"""Numbers from attribute values, however they are written."""

from __future__ import annotations

import math
import re
from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np

from ...arrays import Floats, Ints, Mask
from ...runtime.language import features, tr
from ..attributes import says_empty
from .faults import Fault, Report, quoted, refuse
from .lengths import split_length
from .records import Records
from .values import Id

#: A space or an apostrophe is a thousands mark only between groups of three digits.
_SPACED = re.compile(r"[-+]?\s*\d{1,3}(?:[\s'’]\d{3})+(?:[.,]\d*)?")
_SPACES = re.compile(r"[\s'’]")
_PLAIN = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", re.ASCII)
#: A longer text is no number, and would only be slow to match.
_LONGEST = 100
#: Beyond this, whole numbers are not exact and sums may overflow. It also stops marks for “no
#: data” such as 3.4e38.
_GREATEST = 1e15
#: What tables write for 1 and for 0, in English and in Portuguese.
YES_OR_NO = {
    **dict.fromkeys(("true", "t", "yes", "y", "verdadeiro", "sim", "s"), 1),
    **dict.fromkeys(("false", "f", "no", "n", "falso", "não", "nao"), 0),
}


def read_numbers(
    records: Records,
    field: str,
    *,
    least: float = 0,
    most: float = _GREATEST,
    is_whole: bool = False,
    blank: float | None = None,
    labels: Sequence[Id] | None = None,
    grouped: bool = True,
    blank_words: Collection[str] = (),
    words: Mapping[str, int] | None = None,
    unit_m: float | None = None,
    report: Report = refuse,
    cure: str = "",
) -> Floats:
    """Return a field's numbers. Empty values become ``blank``, or are a fault if that is None.

    Messages name features by their ``labels``. Pass ``grouped=False`` for values that never have a
    point or a comma between thousands, such as coordinates. The ``blank_words``, in lower case,
    count as empty, as N/A does, and the ``words`` as their numbers. With ``unit_m``, values are
    lengths in that unit or in one that they name, and are given in metres. The ``cure`` is for a
    value that is no number, if the usual would not do.
    """
    values = records.column(field)
    if blank_words:
        values = [None if str(value).strip().lower() in blank_words else value for value in values]
    if words:
        values = [words.get(str(value).strip().lower(), value) for value in values]
    names = records.feature_ids if labels is None else labels
    empty, bad = np.array(list(map(says_empty, values)), bool), np.zeros(len(values), bool)

    def check(wrong: Mask, cause: str, cure: str) -> None:
        def describe(rows: Ints) -> str:
            named = [f"{names[r]}" + ("" if empty[r] else f" ({quoted(values[r])})") for r in rows]
            return tr(
                "{name}: the field “{field}” {cause} in {features}. {cure}",
                name=records.name,
                field=field,
                cause=cause,
                features=features(named, labels is None or records.ids_are_rows),
                cure=cure,
            )

        if len(rows := np.flatnonzero(wrong & ~bad)):
            report(Fault(rows, describe))
            bad[rows] = True

    with np.errstate(over="ignore"):
        point, comma = _readings(values, grouped, unit_m)
    point[np.isinf(point)] = comma[np.isinf(comma)] = np.nan
    if blank is None:
        check(empty, tr("is empty"), tr("Fill it in, or filter them out."))
    if unit_m is not None:
        cure = tr("Write lengths such as 12, 12 m, 40 ft or 39' 6\".")
    check(
        np.isnan(point) & np.isnan(comma) & ~empty,
        tr("is not a number"),
        cure or tr("Write plain numbers, with no units or symbols."),
    )
    # Values that read only one way show which decimal mark the field uses.
    only_point, only_comma = (np.isnan(other) & ~empty & ~bad for other in (comma, point))
    if only_point.any() == only_comma.any():
        check(
            np.abs(point - comma) > 0,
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
        (
            is_whole & (np.nan_to_num(numbers) % 1 > 0),
            tr("is not a whole number"),
        ),
    ):
        check(wrong, cause, tr("Correct it, or filter them out."))
    return np.where(empty | bad, np.nan if blank is None else blank, numbers)


def _readings(values: list[Any], grouped: bool, unit_m: float | None) -> tuple[Floats, Floats]:
    """Return each value read with a decimal point, and with a decimal comma; NaN if it fails."""
    if set(map(type, values)) <= {int, float}:
        numbers = np.array(values, float) * (unit_m or 1)
        return numbers, numbers.copy()
    point, comma = np.full((2, len(values)), np.nan)
    for row, value in enumerate(values):
        if isinstance(value, (int, float)):
            point[row] = comma[row] = value * (unit_m or 1)
        elif isinstance(value, str) and len(value.strip()) <= _LONGEST:
            text = value.strip().replace("−", "-")
            is_bare = unit_m is None or _SPACED.fullmatch(text)
            terms = [(text, unit_m or 1)] if is_bare else split_length(text, unit_m or 1)
            point[row] = sum(_read(term, ".", ",", grouped) * unit for term, unit in terms)
            comma[row] = sum(_read(term, ",", ".", grouped) * unit for term, unit in terms)
    return point, comma


def _read(text: str, decimal: str, thousands: str, grouped: bool) -> float:
    if _SPACED.fullmatch(text) or text[:2] in ("- ", "+ "):
        text = _SPACES.sub("", text)
    if thousands in text:
        if not grouped or not re.fullmatch(
            rf"[-+]?[1-9]\d{{0,2}}([{thousands}]\d{{3}})+([{decimal}]\d*)?", text
        ):
            return math.nan
        text = text.replace(thousands, "")
    text = text.replace(decimal, ".")
    return float(text) if _PLAIN.fullmatch(text) else math.nan
