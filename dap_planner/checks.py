"""Checks of single settings, so that every message about one reads alike."""

from __future__ import annotations

import math

from .errors import InputError
from .runtime.language import tr


def check_number(
    name: str,
    value: float | None,
    *,
    above: float = -math.inf,
    least: float = -math.inf,
    most: float = math.inf,
    whole: bool = False,
) -> None:
    """Refuse a setting outside its limits. None stands for the default, and passes."""
    if value is None:
        return
    if not math.isfinite(value):
        need = tr("a number")
    elif value <= above:
        need = tr("more than {limit:g}", limit=above)
    elif value < least:
        need = tr("at least {limit:g}", limit=least)
    elif value > most:
        need = tr("at most {limit:g}", limit=most)
    elif whole and value != int(value):
        need = tr("a whole number")
    else:
        return
    raise InputError(
        tr("{name} is {value:g}, but must be {need}.", name=name, value=value, need=need)
    )
