"""CREW_FIELDS: which of the poles' attributes the map book prints."""

from __future__ import annotations

import re

from ...errors import InputError
from ...runtime.language import tr
from ..reading.records import plain_name
from ..run import Run

#: Words for money in a field's name, in English, Portuguese and Spanish.
_MONEY = re.compile(
    r"(?<![a-z])(costs?|prices?|rents?|rental|fees?|lease|capex|opex|tco|custos?|pre[cç]os?"
    r"|aluguel|valor|coste|costos?|precios?|alquiler|renta)(?![a-z])"
)
#: Poles with these fields were an earlier plan's DAPs, and have the fields that priced those too.
_OF_A_PLANS_LAYER = frozenset({"cost", "pole_x"})


def read_crew_fields(run: Run, fields: list[str]) -> list[str]:
    """Return those of the poles' fields that a run names, or else all that hold no money."""
    given = run.plain("CREW_FIELDS") if run.given("CREW_FIELDS") else ""
    listed = given if isinstance(given, (list, tuple)) else re.split("[,;]", str(given))
    if not (names := [name for name in (str(name).strip() for name in listed) if name]):
        return _without_money(run, fields)
    # A plan file gives the suffix to a field that is named like one of its own.
    known = {field.casefold().removesuffix("_in"): field for field in fields}
    known |= {field.casefold(): field for field in fields}
    if unknown := [name for name in names if name.casefold() not in known]:
        raise InputError(
            tr(
                "CREW_FIELDS names “{field}”, which the plan's poles lack. Their fields are: "
                "{fields}.",
                field=unknown[0],
                fields=", ".join(fields) or "–",
            )
        )
    return list(dict.fromkeys(known[name.casefold()] for name in names))


def _without_money(run: Run, fields: list[str]) -> list[str]:
    """Return the fields but the plan's cost field, and those that are named like money."""
    given = run.earlier.inputs
    cost_fields = {plain_name(value) for _, name, value in given if name == "COST_FIELD"}
    if not cost_fields and _OF_A_PLANS_LAYER.issubset(fields):
        run.progress.info(
            tr(
                "The plan does not say which field holds its costs, so the map book prints no "
                "field. Name those to print in CREW_FIELDS."
            )
        )
        return []

    def is_money(field: str) -> bool:
        words = re.sub("(?<=[a-z])(?=[A-Z])", " ", field).casefold()
        names = {plain_name(field), plain_name(field).removesuffix("_in")}
        return bool(names & cost_fields or _MONEY.search(words))

    if hidden := list(filter(is_money, fields)):
        run.progress.info(
            tr("The map book leaves out these fields of costs: {fields}.", fields=", ".join(hidden))
        )
    return [field for field in fields if field not in hidden]
