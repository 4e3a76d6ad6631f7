"""The numbers that fields give for each meter or pole, and how lengths are read."""

from __future__ import annotations

from typing import Any, cast

import numpy as np

from ...runtime.language import tr
from ...runtime.progress import Progress
from ...settings.kinds import Owner, SiteValue
from ...settings.table import SETTINGS, settings_of
from ..run import Run
from . import lengths
from .faults import Report, refuse
from .numbers import YES_OR_NO
from .points import PointLayer

#: What data sets write for “no height” or “no distance”.
_NO_LENGTH = frozenset(
    f"{mark}{zero}" for mark in (-1, -9, -99, -999, -9999) for zero in ("", ".0", ",0", ".00")
)


def read_site_values(
    run: Run, layer: PointLayer, owner: Owner, report: Report = refuse, without: str = ""
) -> dict[str, Any]:
    """Return the arrays of an owner whose fields a run names, by their attributes.

    The caller reads the setting that ``without`` names in a way of its own.
    """
    return {
        setting.attribute: read_site_value(run, layer, setting.name, report)
        for setting in settings_of(owner, SiteValue)
        if setting.name != without and run.text(setting.name)
    }


def read_site_value(run: Run, layer: PointLayer, name: str, report: Report = refuse) -> Any:
    """Return the array of one setting, or None if the run names no field for it."""
    setting, field = cast(SiteValue, SETTINGS[name]), run.text(name)
    if not field:
        return None
    how = as_heights(layer.name, field, run.progress) if setting.is_height else {}
    return site_numbers(layer, field, setting, report, **how)


def site_numbers(
    layer: PointLayer, field: str, setting: SiteValue, report: Report = refuse, **how: Any
) -> Any:
    """Return a field's number for each site, within the limits of a setting.

    A site whose value is empty, or is a fault that ``report`` lets pass, gets the missing value.
    """
    how.setdefault("blank", setting.missing if setting.may_be_empty else None)
    if setting.most is not None:
        how["most"] = setting.most
    if setting.is_flag:
        how.update(words=YES_OR_NO, cure=tr("Write yes or no, true or false, or 1 or 0."))
    numbers = layer.numbers(field, report, least=setting.least, is_whole=setting.is_whole, **how)
    numbers[np.isnan(numbers)] = setting.missing
    return numbers.astype(int) if setting.is_whole else numbers


def as_heights(layer_name: str, field: str, progress: Progress) -> dict[str, Any]:
    """Return the keywords with which `read_numbers` reads heights: in metres, or NaN for none."""
    units = {
        lengths.FOOT_M: tr("feet"),
        lengths.INCH_M: tr("inches"),
        lengths.CENTIMETRE_M: tr("centimetres"),
        lengths.MILLIMETRE_M: tr("millimetres"),
    }
    return {**_as_lengths(layer_name, field, units, progress), "grouped": False}


def as_distances(layer_name: str, field: str, progress: Progress) -> dict[str, Any]:
    """Return the keywords with which `read_numbers` reads distances: in metres, or NaN for none."""
    units = {
        lengths.FOOT_M: tr("feet"),
        lengths.YARD_M: tr("yards"),
        lengths.KILOMETRE_M: tr("kilometres"),
        lengths.MILE_M: tr("miles"),
    }
    return _as_lengths(layer_name, field, units, progress)


def _as_lengths(
    layer_name: str, field: str, units: dict[float, str], progress: Progress
) -> dict[str, Any]:
    """Return the keywords for lengths in metres, or in one of some units if the name says so."""
    unit_m = lengths.named_unit_m(field, units)
    if unit_m in units:
        progress.warn(
            tr(
                "{name}: going by its name, the field “{field}” is read as {unit}. If it holds "
                "metres, rename it.",
                name=layer_name,
                field=field,
                unit=units[unit_m],
            )
        )
    return {"blank": float("nan"), "blank_words": _NO_LENGTH, "unit_m": unit_m}
