"""The table of meter types, and the type that each meter names."""

from __future__ import annotations

from typing import Any

from ...errors import InputError
from ...radio.meter_types import MeterType, type_key
from ...runtime.language import some, tr
from ...runtime.progress import Progress
from ...settings.table import SETTINGS
from ..attributes import says_empty
from ..run import Run
from .numbers import YES_OR_NO
from .type_table import TypeTable
from .values import as_id

_COLUMNS = ("extra_loss", "loss_sigma", "relays")
#: The words for yes and for no, and their numbers. Access has -1 for yes.
_ANSWERS: dict[str, bool | None] = {
    **{word: bool(number) for word, number in YES_OR_NO.items()},
    **dict.fromkeys(("1", "1.0", "-1", "v"), True),
    **dict.fromkeys(("0", "0.0"), False),
    "": None,
}


def read_meter_types(run: Run, progress: Progress) -> list[MeterType]:
    """Return the meter types in a run's table, or none if it has no table."""
    if not run.given("METER_TYPES"):
        return []
    if not run.given("METER_TYPE_FIELD"):
        raise InputError(
            tr(
                "“{types}” is set, but no meter has a type. Choose “{field}” too, or clear the "
                "table.",
                types=run.label("METER_TYPES"),
                field=run.label("METER_TYPE_FIELD"),
            )
        )
    table = TypeTable.read(run, "METER_TYPES", (), _COLUMNS, progress)
    losses = table.numbers("extra_loss", **_limits("EXTRA_LOSS"))
    spreads = table.numbers("loss_sigma", **_limits("SHADOWING"))
    return list(map(MeterType, map(str, table.names), losses, spreads, _relays(table)))


def _limits(setting: str) -> dict[str, Any]:
    return {limit: getattr(SETTINGS[setting], limit) for limit in ("least", "most")}


def _relays(table: TypeTable) -> list[bool | None]:
    """Return whether each type relays, or None where the table does not say."""
    if (field := table.field("relays")) is None:
        return [None] * len(table.names)
    cells = [None if says_empty(cell) else as_id(cell) for cell in table.records.column(field)]
    rows = zip(table.names, cells)
    if wrong := [f"{name} (“{cell}”)" for name, cell in rows if type_key(cell) not in _ANSWERS]:
        raise InputError(
            tr(
                "{name}: the field “{field}” is neither yes nor no for {cells}. Write yes or no, "
                "or leave it empty.",
                name=table.records.name,
                field=field,
                cells=some(wrong),
            )
        )
    return [_ANSWERS[type_key(cell)] for cell in cells]
