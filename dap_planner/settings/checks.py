"""Checks of numbers against their limits, so that every message about one reads alike."""

from __future__ import annotations

import math
import reprlib
from typing import Any

from ..errors import InputError
from ..runtime.language import tr
from .kinds import Number, Owner
from .table import MOST_WHOLE, settings_of


def check_settings(holder: object, owner: Owner) -> None:
    """Refuse any number of a `Radio`, `Requirements` or `Search` that is outside its limits."""
    for setting in settings_of(owner, Number):
        check_setting(setting, getattr(holder, setting.keyword))


def check_setting(setting: Any, value: Any, name: str = "") -> None:
    """Refuse a value that is outside a `Number`'s limits. A ``name`` stands in for its label."""
    check_number(
        name or f"“{tr(setting.label)}”",
        value,
        above=setting.above,
        least=setting.least,
        most=setting.most,
        is_whole=setting.is_whole,
        is_required=setting.default is not None,
    )


def check_number(
    name: str,
    value: Any,
    *,
    above: float = -math.inf,
    least: float = -math.inf,
    most: float = math.inf,
    is_whole: bool = False,
    is_required: bool = False,
) -> None:
    """Refuse what is no number, or is outside its limits. None stands for the default."""
    if value is None and not is_required:
        return
    most = min(most, MOST_WHOLE) if is_whole else most
    is_number = _is_number(value)
    if not is_number:
        need = tr("a number")
    elif value <= above:
        need = tr("more than {limit:g}", limit=above)
    elif value < least:
        need = tr("at least {limit:g}", limit=least)
    elif value > most:
        need = tr("at most {limit:g}", limit=most)
    elif is_whole and value != int(value):
        need = tr("a whole number")
    else:
        return
    if is_number or isinstance(value, float):
        text = tr("{name} is {value:g}, but must be {need}.", name=name, value=value, need=need)
    elif value is None:
        text = tr("{name} is empty, but must be a number.", name=name)
    else:
        text = tr("{name} is {value}, but must be a number.", name=name, value=reprlib.repr(value))
    raise InputError(text)


def _is_number(value: Any) -> bool:
    try:
        return math.isfinite(value)
    except (TypeError, OverflowError):
        return False
