"""A table with a named type in each row: of DAPs, or of meters."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...errors import InputError
from ...runtime.language import some, tr
from ...runtime.progress import Progress
from ..run import Run
from . import lengths
from .field_names import name_words
from .numbers import read_numbers
from .records import Records, plain_name
from .tables import read_table
from .values import Id, read_ids

#: A Shapefile cuts the names of fields to so many letters.
_SHAPEFILE_LETTERS = 10
#: The units that a column's heading may end in. A length may have any. R and US are of R$ and US$.
_UNITS = {
    **dict.fromkeys(("extra_loss", "loss_sigma", "antenna_gain"), ("db", "dbi")),
    **dict.fromkeys(("tx_power", "sensitivity"), ("dbm",)),
    "cost": ("eur", "usd", "brl", "gbp", "aud", "cad", "chf", "inr", "r", "us"),
    "capacity": ("meters", "customers"),
}
_LENGTHS = {"range_m": "range", "height": "height"}


@dataclass(frozen=True)
class TypeTable:
    """The rows of a table of types, and the name of each."""

    records: Records
    names: list[Id]

    @classmethod
    def read(
        cls,
        run: Run,
        parameter: str,
        required: Sequence[str],
        optional: Sequence[str],
        progress: Progress,
    ) -> TypeTable:
        """Read an input that has some columns beside ``name``, and warn of any others."""

        def is_header(names: Sequence[str]) -> bool:
            return all(_field_of(column, names) for column in ("name", *required))

        records = read_table(run, parameter, is_header, progress)
        if not records.rows:
            raise InputError(
                tr("{name} has no rows. Add a type, or clear the input.", name=records.name)
            )
        names = read_ids(records, "name", cure=tr("Give every type its own name."))
        table = cls(replace(records, ids_are_rows=False), names)
        known = ["name", *required, *optional]
        used = {"fid", *map(table.field, known)}
        if unused := [name for name in records.fields.names() if name not in used]:
            progress.warn(
                tr(
                    "{name}: the columns {unused} are not used. Those that count are {known}.",
                    name=records.name,
                    unused=some(unused),
                    known=", ".join(known),
                )
            )
        return table

    def field(self, column: str) -> str | None:
        """Return the field that holds a column, or None if the table lacks it."""
        return _field_of(column, self.records.fields.names())

    def unit_m(self, column: str) -> float:
        """Return the metres in the unit that the heading of a column of lengths names, or 1."""
        return lengths.unit_m(name_words(self.field(column) or column)[-1]) or 1

    def numbers(self, column: str, **how: Any) -> list[float | None]:
        """Return each type's number in an optional column, or None where it has none."""
        if (field := self.field(column)) is None:
            return [None] * len(self.names)
        numbers = read_numbers(self.records, field, blank=np.nan, labels=self.names, **how)
        return [None if np.isnan(number) else number for number in numbers.tolist()]


def _field_of(column: str, fields: Sequence[str]) -> str | None:
    """Return the field that has a column's name, or else that name and a unit; or None."""
    names = column, column[:_SHAPEFILE_LETTERS]
    exact = [field for field in fields if plain_name(field) in names]
    return next(iter(exact or [field for field in fields if _has_a_unit(field, column)]), None)


def _has_a_unit(field: str, column: str) -> bool:
    """Return whether a field is named for a column and its unit, as “Extra loss (dB)” is."""
    stem = name_words(_LENGTHS.get(column, column))
    words = name_words(field)
    unit = "".join(words[len(stem) :])  # dBm is two words.
    is_known = lengths.unit_m(unit) if column in _LENGTHS else unit in _UNITS.get(column, ())
    return words[: len(stem)] == stem and bool(is_known or not unit)
