"""A radio profile: a radio's data sheet and what surveys measured, as a small JSON file.

docs/calibration.md describes the format. Users keep these files, so every version must still open.
"""

from __future__ import annotations

import json
import math
import os
from collections.abc import Mapping
from dataclasses import MISSING, fields
from pathlib import Path
from typing import Any, Union

from ..errors import InputError
from ..runtime.language import tr
from ..runtime.progress import Progress
from ..settings.table import MOST_HEIGHT_M
from ..settings.values import parsed_json
from .fitted import FittedLine, FittedLines, SurveyedDap
from .meter_types import MeterType, type_key
from .model import Radio
from .technologies import PathLoss, Scenario, Technology

FilePath = Union[str, "os.PathLike[str]"]

FORMAT, FORMAT_VERSION = "DAP Planner radio profile", 7
#: A profile has the earliest format that holds it, so that older releases open all that they can.
#: No profile has format 4 or 6, which only plan files have.
_FIRST_VERSION, _VERSION_OF_LINES, _VERSION_OF_TYPES, _VERSION_OF_HEIGHTS = 1, 2, 3, 5
#: Format 7 added the data rate, and the technologies from this one on.
_VERSION_OF_REGIONS, _FIRST_ADDED_REGION = 7, Technology.LORAWAN_AU915
_LINES = tuple(field.name for field in fields(FittedLines))
#: The kind of each value of a meter type. All but the name are optional.
_TYPE_VALUES = {"name": "str", "extra_loss_db": "float", "loss_sigma_db": "float", "relays": "bool"}
#: What format 2 added to a fitted line.
_SURVEY_SIZE = ("dap_count", "places")
#: What format 5 added to a line and to its DAPs. Each is stored only where it says something.
_HEIGHT_RECORDS = {
    FittedLine: ("height_assumed", "meter_height_assumed"),
    SurveyedDap: ("height_m", "height_assumed"),
}
#: The DAPs of a format 1 line that has a spread between DAPs, but does not list them.
_UNLISTED_DAPS = 3
#: Far more than the offsets of ten thousand surveyed DAPs take.
_MOST_BYTES = 5_000_000
_CHOICES = {"technology": Technology, "scenario": Scenario, "path_loss": PathLoss}
#: Settings that say what a plan asks of a radio, and not what the radio is.
_NOT_STORED = ("min_sdr", "fitted", "fitted_types")
#: The least and most of each number of a fitted line. Those not named are from 0 to 1000.
_LIMITS = {
    "reference_m": (1, 1e6),
    "furthest_m": (1, 1e6),
    "loss_db": (-1000, 1000),
    "exponent": (0.001, 100),
    "sigma_db": (0.001, 100),
    "frequency_mhz": (1, 1e5),
    "height_m": (0, MOST_HEIGHT_M),
    "meter_height_m": (0, MOST_HEIGHT_M),
    "readings": (0, 1e12),
    "lost": (0, math.inf),
    "dap_count": (1, 1e9),
    "places": (0, 1e12),
    "longitude": (-180, 180),
    "latitude": (-90, 90),
    "offset_db": (-200, 200),
}


def radio_of(profile: Radio | None, values: Mapping[str, Any], progress: Progress) -> Radio:
    """Make a radio from its settings. With a profile, each that is set goes before its own."""
    given = {name: value for name, value in values.items() if value is not None}
    radio = Radio(**given) if profile is None else _with_settings(profile, given, progress)
    is_derived = "sensitivity_dbm" not in given and radio.range_m is None
    if is_derived and radio.wi_sun_kbps != (profile or Radio()).wi_sun_kbps:
        progress.warn(
            tr(
                "At {rate:g} kbit/s the sensitivity is taken to be {sensitivity:.1f} dBm, since "
                "twice the rate needs 3 dB more signal. If your data sheet has the figure, set "
                "SENSITIVITY.",
                rate=radio.wi_sun_kbps,
                sensitivity=radio.data_sheet.sensitivity_dbm,
            )
        )
    return radio


def _with_settings(profile: Radio, settings: Mapping[str, Any], progress: Progress) -> Radio:
    """Return a profile's radio with the settings that may go before its own."""
    given = dict(settings)
    technology = given.pop("technology", Radio.technology)
    if technology not in (Radio.technology, profile.technology):
        progress.warn(
            tr(
                "The radio profile is for {technology}, and takes the place of TECHNOLOGY and "
                "SCENARIO.",
                technology=profile.data_sheet.label,
            )
        )
    given.pop("scenario", None)
    for name in ("path_loss", "printed_tables"):  # Their defaults say that they are not set.
        given[name] = given.get(name) or None
    if given["path_loss"] and profile.is_calibrated:
        raise InputError(
            tr("A calibrated radio profile takes the place of PATH_LOSS_MODEL. Clear one of them.")
        )
    return profile.with_overrides(given)


def write_profile(radio: Radio, path: FilePath) -> None:
    """Save a radio as a profile."""
    Path(path).write_text(f"{profile_text(radio)}\n", encoding="utf-8")


def profile_text(radio: Radio) -> str:
    """Return a radio's profile. It spells out the data sheet, so no release can change it."""
    sheet, stored = radio.data_sheet, {}
    unused = "sensitivity_dbm" if sheet.modulation else "packet_bits"
    for name in _stored_names():
        value = getattr(sheet, name, getattr(radio, name))
        if name != unused and value is not None and value is not False:
            stored[name] = value.name.lower() if name in _CHOICES else value
    lines = {kind: line for kind, line in vars(radio.fitted or FittedLines()).items() if line}
    version = _VERSION_OF_LINES if lines else _FIRST_VERSION
    if radio.fitted_types or "pole" in lines or "repeater_range_m" in stored:
        version = _VERSION_OF_TYPES
    if any(_height_record(part) for line in lines.values() for part in (line, *line.daps)):
        version = _VERSION_OF_HEIGHTS
    if "data_rate_kbps" in stored or radio.technology >= _FIRST_ADDED_REGION:
        version = _VERSION_OF_REGIONS
    document = {"format": FORMAT, "format_version": version, "radio": stored}
    for kind, line in lines.items():
        document[kind] = {**_stored_part(line), "daps": list(map(_stored_part, line.daps))}
    if radio.fitted_types:
        document["meter_types"] = list(map(_stored_type, radio.fitted_types))
    return json.dumps(document, indent=2, ensure_ascii=False, default=float)


def _height_record(part: FittedLine | SurveyedDap) -> dict[str, Any]:
    """Return what a line or a DAP records of the heights that its survey was given."""
    values = {name: getattr(part, name) for name in _HEIGHT_RECORDS[type(part)]}
    return {name: v for name, v in values.items() if v is not None and v is not False}


def _stored_part(part: FittedLine | SurveyedDap) -> dict[str, Any]:
    """Return the values of a line or a DAP, without the records of heights that say nothing."""
    values = {name: v for name, v in vars(part).items() if name not in _HEIGHT_RECORDS[type(part)]}
    return {**values, **_height_record(part)}


def _stored_type(meter_type: MeterType) -> dict[str, Any]:
    values = {name: value for name, value in vars(meter_type).items() if value is not None}
    return {name: bool(value) if name == "relays" else value for name, value in values.items()}


def read_profile(path: FilePath) -> Radio:
    """Read a radio from a profile, and refuse a file that is none or is damaged."""
    try:
        with Path(path).open("rb") as file:
            content = file.read(_MOST_BYTES + 1)
    except OSError as error:
        cause = tr(
            "The radio profile {path} cannot be read: {cause}.", path=path, cause=error.strerror
        )
        raise InputError(f"{cause} {_choose_another()}") from error
    return radio_of_text(content, path)


def radio_of_text(content: bytes | str, path: FilePath) -> Radio:
    """Read a radio from a profile's content. ``path`` is what messages call it."""
    document = _document(content, path)
    try:
        version = document["format_version"]
        lines = {kind: _line(document[kind], kind, version) for kind in _LINES if kind in document}
        values = _radio_values(document.get("radio"))
        if lines and "sensitivity_dbm" not in values:
            raise InputError(tr("“{name}” is missing.", name="sensitivity_dbm"))
        types = _meter_types(document.get("meter_types", []))
        return Radio(**values, fitted=FittedLines(**lines) if lines else None, fitted_types=types)
    except InputError as error:
        raise InputError(
            tr(
                "The radio profile {path} is damaged. {cause} Correct it, or make it again with "
                "“Calibrate radio” or “Link range table”.",
                path=path,
                cause=error,
            )
        ) from error


def _choose_another() -> str:
    return tr("Choose a file that “Calibrate radio” or “Link range table” wrote.")


def _document(content: bytes | str, path: FilePath) -> dict[str, Any]:
    cure = _choose_another()
    if len(content) > _MOST_BYTES:
        raise InputError(
            f"{tr('{path} is far too large to be a radio profile.', path=path)} {cure}"
        )
    try:
        document = parsed_json(content)
    except InputError as error:
        cause = tr("{path} is damaged, or is no radio profile ({cause}).", path=path, cause=error)
        raise InputError(f"{cause} {cure}") from error
    version = document.get("format_version") if isinstance(document, dict) else None
    if type(version) is not int or version < 1 or document.get("format") != FORMAT:
        raise InputError(f"{tr('{path} is not a radio profile.', path=path)} {cure}")
    if version > FORMAT_VERSION:
        raise InputError(
            tr(
                "The radio profile {path} has format version {version}, and this DAP Planner reads "
                "up to version {known}. Update the plugin.",
                path=path,
                version=version,
                known=FORMAT_VERSION,
            )
        )
    return document


def _stored_names() -> list[str]:
    return [field.name for field in fields(Radio) if field.name not in _NOT_STORED]


def _radio_values(stored: Any) -> dict[str, Any]:
    _check_names(stored, "radio", _stored_names(), required=["technology"])
    values = {}
    for name, value in stored.items():
        if name in _CHOICES:
            values[name] = _CHOICES[name].parse(_checked(name, value, "str"))
        else:  # The radio checks the limits of its own values.
            values[name] = _checked(name, value, "bool" if name == "printed_tables" else "float")
    return values


def _meter_types(stored: Any) -> tuple[MeterType, ...]:
    types: dict[str, MeterType] = {}
    for values in _checked("meter_types", stored, "list"):
        _check_names(values, "meter_types", list(_TYPE_VALUES), required=["name"])
        meter_type = MeterType(**{n: _checked(n, v, _TYPE_VALUES[n]) for n, v in values.items()})
        if types.setdefault(type_key(meter_type.name), meter_type) is not meter_type:
            raise InputError(tr("The meter type “{name}” is listed twice.", name=meter_type.name))
    return tuple(types.values())


def _line(stored: Any, kind: str, version: int) -> FittedLine:
    """Return a stored line. Format 1 lacks the size of the survey, which is then inferred."""
    is_first = version == _FIRST_VERSION
    line = _values(FittedLine, stored, kind, () if is_first else _SURVEY_SIZE)
    daps = _checked("daps", stored.get("daps", []), "list")
    if is_first:
        line["dap_count"] = len(daps) or (_UNLISTED_DAPS if line["dap_spread_db"] else 1)
        line["places"] = math.ceil(line["readings"] / line["dap_count"])
    return FittedLine(
        **line, daps=tuple(SurveyedDap(**_values(SurveyedDap, d, "daps")) for d in daps)
    )


def _values(kind: Any, stored: Any, where: str, more: tuple[str, ...] = ()) -> dict[str, Any]:
    """Return a line's or a DAP's required values, some ``more`` and its heights, each checked."""
    known = {field.name: str(field.type).removesuffix(" | None") for field in fields(kind)}
    required = [f.name for f in fields(kind) if f.default is MISSING or f.name in more]
    _check_names(stored, where, list(known), required)
    recorded = [name for name in _HEIGHT_RECORDS[kind] if name in stored]
    types = {name: known[name] for name in required + recorded}
    for name, type_name in types.items():
        value, (least, most) = _checked(name, stored[name], type_name), _LIMITS.get(name, (0, 1000))
        if type_name in ("int", "float") and not least <= value <= most:
            raise _impossible(name)
    return {name: stored[name] for name in types}


def _check_names(stored: Any, where: str, known: list[str], required: list[str]) -> None:
    if not isinstance(stored, dict):
        raise _impossible(where)
    if missing := [name for name in required if name not in stored]:
        raise InputError(tr("“{name}” is missing.", name=missing[0]))
    if unknown := [name for name in stored if name not in known]:
        raise InputError(tr("“{name}” is not a name that a profile has.", name=unknown[0]))


def _checked(name: str, value: Any, type_name: str) -> Any:
    is_whole_float = type_name == "float" and type(value) is int and abs(value) < 2**53
    if type(value).__name__ != type_name and not is_whole_float:
        raise _impossible(name)
    return value


def _impossible(name: str) -> InputError:
    return InputError(tr("“{name}” has an impossible value.", name=name))
