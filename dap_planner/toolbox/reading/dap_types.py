"""The table of DAP types, and the types that a layer of DAPs names."""

from __future__ import annotations

import numpy as np

from ...arrays import Ints
from ...errors import InputError
from ...runtime.language import some, tr
from ...runtime.progress import Progress
from ...study.dap_types import NO_KIND, DapType
from ..run import Run
from .numbers import read_numbers
from .points import PointLayer
from .type_table import TypeTable
from .values import id_key

#: Optional columns: the field of `DapType` that each fills, and its least value.
_OPTIONAL_COLUMNS = {
    "range_m": ("range_m", 0),
    "tx_power": ("tx_power_dbm", -np.inf),
    "sensitivity": ("sensitivity_dbm", -np.inf),
    "antenna_gain": ("antenna_gain_db", -np.inf),
    "height": ("height_m", 0),
    "capacity": ("capacity", 0),
}


def read_types(run: Run, progress: Progress) -> tuple[DapType, ...]:
    """Return the DAP types in a run's table, or none if it has no table."""
    if not run.given("DAP_TYPES"):
        return ()
    table = TypeTable.read(run, "DAP_TYPES", ["cost"], list(_OPTIONAL_COLUMNS), progress)
    costs = read_numbers(table.records, table.field("cost") or "cost", labels=table.names)
    columns = {"cost": costs.tolist()}
    for column, (attribute, least) in _OPTIONAL_COLUMNS.items():
        unit_m = table.unit_m(column) if attribute.endswith("_m") else None
        columns[attribute] = table.numbers(column, least=least, unit_m=unit_m)
    return tuple(
        DapType(str(name), **{attribute: values[row] for attribute, values in columns.items()})
        for row, name in enumerate(table.names)
    )


def read_kinds(daps: PointLayer, types: tuple[DapType, ...]) -> Ints:
    """Return for each DAP the kind that its dap_type field names, or `NO_KIND`."""
    if not types:
        return np.full(len(daps), NO_KIND)
    known = {id_key(dap_type.name): kind for kind, dap_type in enumerate(types, 1)}
    named = daps.references("dap_type", known, required=False)
    names = [None if name is None else id_key(name) for name in named]
    if unknown := sorted({name for name in names if name is not None and name not in known}):
        raise InputError(
            tr(
                "{name}: the dap_type {names} is not among the DAP types. Add it there, or clear "
                "it.",
                name=daps.name,
                names=some([f"“{name}”" for name in unknown]),
            )
        )
    return np.array([NO_KIND if name is None else known[name] for name in names], np.intp)
