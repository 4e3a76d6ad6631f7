"""The table ``settings``: a name and a value in each row. Most values are JSON."""

from __future__ import annotations

import json
from dataclasses import asdict, dataclass
from typing import Any

from ...errors import InputError
from ...radio.meter_types import MeterType
from ...radio.model import Radio
from ...radio.profile import profile_text, radio_of_text
from ...settings.kinds import Owner, SiteValue, Value
from ...settings.table import AIRTIME, settings_of
from ...study.dap_types import DapType
from ...version import VERSION
from ..run import Origin
from ..storage.gdal_files import STYLES_TABLE
from .stored_values import (
    Form,
    impossible_row,
    stored_setting,
    stored_text,
    stored_types,
    stored_value,
)

FORMAT, FORMAT_VERSION = "DAP Planner plan", 8
#: A plan has the earliest format that holds it, so that older releases open it. That is never
#: earlier than its radio profile's, whose formats share these numbers.
_PLAIN_VERSION, _VERSION_WITH_REPEATERS, _VERSION_WITH_AIRTIME = 2, 3, 4
_VERSION_WITH_HEAD_END, _VERSION_WITH_CHANNELS, _VERSION_FITTED_ON_AIR = 6, 7, 8
#: Every plan file has the first six. The others hold repeaters, a coverage table, terrain and
#: buildings, and the styles.
DAPS, METERS, LINKS, AREAS, POLES, SETTINGS, REPEATERS, COVERAGE, OBSTACLES, STYLES = TABLES = (
    "daps",
    "meter_status",
    "links",
    "service_areas",
    "poles",
    "settings",
    "repeaters",
    "coverage",
    "obstacles",
    STYLES_TABLE,
)
#: The row that holds the checksum of the links.
LINKS_CHECKSUM = "checksum_links"
#: A GeoPackage that has these is taken for a plan file.
MARKS = {SETTINGS, DAPS, METERS}


#: The owners whose single values each have a row, with the attribute of a `Study` that holds them.
#: The radio's values are in its profile.
STORED_OWNERS = {Owner.METERS: "meters", Owner.POLES: "poles", Owner.REQUIREMENTS: "requirements"}
#: The values that format 1 has always had a row for. Any other may be missing, and then has its
#: default, so never add to these.
_FIRST_VALUES = (
    "merge_poles",
    "max_hops",
    "redundancy",
    "budget",
    "target_coverage",
    "read_rate",
    "capacity",
)
#: The fields of `Settings` that are rows as they stand, and the form of each.
_PLAIN_FORMS: dict[str, Form] = {
    "min_sdr": (int, float),
    "are_candidates": (bool,),
    "has_obstacles": (bool,),
    "own_fields": {str: [(str,)]},
    "dap_fields": [(str,)],
    "ids_are_rows": [(str,)],
    "pole_labels": {str: {str: (str,)}},
}
#: Each of the inputs has a label, a name and a value.
_CELLS_OF_AN_INPUT = 3
#: A ground point has x, y and z.
_COORDINATES = 3


def fingerprints_row(table: str) -> str:
    """Return the name of the row that holds a table's fingerprints."""
    return f"fingerprints_{table}"


def lists_repeaters(own_fields: str) -> bool:
    """Return whether the text of the row ``own_fields`` claims the table of repeaters."""
    try:
        return REPEATERS in stored_value({"": own_fields}, "", _PLAIN_FORMS["own_fields"])
    except InputError:
        return False


def columns_of(owner: Owner) -> list[SiteValue]:
    """Return the values for each meter, or each pole, that have a column of their own."""
    return [setting for setting in settings_of(owner, SiteValue) if setting.column]


@dataclass(frozen=True)
class Settings:
    """All that a plan file holds beside its layers."""

    origin: Origin
    date: str
    #: The radio, or None where a coverage table takes its place.
    radio: Radio | None
    min_sdr: float
    #: The single values of the `STORED_OWNERS`, by keyword.
    values: dict[str, Any]
    types: tuple[DapType, ...]
    #: False where the poles are just the places of the DAPs that were evaluated.
    are_candidates: bool
    has_obstacles: bool
    #: For the meters, the poles and the devices: the fields that we wrote, and did not copy.
    own_fields: dict[str, list[str]]
    #: The fields that the DAPs were written with. Only earlier releases read them.
    dap_fields: list[str]
    #: The tables, of the meters and the poles, whose ids are row numbers.
    ids_are_rows: list[str]
    #: For each of the poles' fields that holds codes: the label of each code.
    pole_labels: dict[str, dict[str, str]]
    #: All the types that the meters may name, or none if they have no types.
    meter_types: tuple[MeterType, ...]
    #: The ground points of the devices that a head-end has told of.
    running_devices: list[list[float]]

    @property
    def has_repeaters(self) -> bool:
        """Whether the file's table of repeaters is the plan's own."""
        return REPEATERS in self.own_fields

    def rows(self) -> dict[str, str]:
        """Return the text of each row of the table, by name."""
        values: dict[str, Any] = {
            **{name: getattr(self, name) for name in _PLAIN_FORMS},
            "inputs": self.origin.inputs,
            **self.values,
            "dap_types": [asdict(dap_type) for dap_type in self.types],
        }
        if self.meter_types:
            values["meter_types"] = [asdict(meter_type) for meter_type in self.meter_types]
        if self.running_devices:
            values["running_devices"] = self.running_devices
        profile = "" if self.radio is None else profile_text(self.radio)
        return {
            "format": FORMAT,
            "format_version": str(self._lowest_version(profile)),
            "written_by": f"DAP Planner {VERSION}",
            "project": self.origin.project,
            "date": self.date,
            "radio_profile": profile,
            **{name: json.dumps(value, ensure_ascii=False) for name, value in values.items()},
        }

    def _lowest_version(self, profile: str) -> int:
        """Return the lowest format that holds these settings, and the text of their profile."""
        version = _PLAIN_VERSION
        if self.meter_types or self.has_repeaters:
            version = _VERSION_WITH_REPEATERS
        if any(self.values.get(setting.keyword) is not None for setting in AIRTIME):
            version = _VERSION_WITH_AIRTIME
        if self.running_devices:
            version = _VERSION_WITH_HEAD_END
        if self.values.get("channels") is not None:
            version = _VERSION_WITH_CHANNELS
        if self.values.get("fit_on_air") and self.values.get("reading_interval_min"):
            version = _VERSION_FITTED_ON_AIR
        return max(version, int(json.loads(profile)["format_version"])) if profile else version

    @classmethod
    def of_rows(cls, rows: dict[str, str]) -> Settings:
        """Read the table's rows, and refuse a damaged one by its name."""
        # Older files lack these.
        rows = {"dap_fields": "[]", "pole_labels": "{}", "running_devices": "[]", **rows}
        plain = {name: stored_value(rows, name, form) for name, form in _PLAIN_FORMS.items()}
        if not {METERS, POLES}.issubset(plain["own_fields"]):
            raise impossible_row("own_fields")
        inputs = stored_value(rows, "inputs", [[(str,)]])
        if any(len(cells) != _CELLS_OF_AN_INPUT for cells in inputs):
            raise impossible_row("inputs")
        running = stored_value(rows, "running_devices", [[(int, float)]])
        if any(len(point) != _COORDINATES for point in running):
            raise impossible_row("running_devices")
        profile = stored_text(rows, "radio_profile")
        has_meter_types = "meter_type" in plain["own_fields"][METERS]
        return cls(
            origin=Origin(stored_text(rows, "project"), inputs),
            date=stored_text(rows, "date"),
            radio=radio_of_text(profile, "radio_profile") if profile else None,
            values={
                setting.keyword: stored_setting(rows, setting)
                for owner in STORED_OWNERS
                for setting in settings_of(owner, Value)
                if setting.keyword in rows or setting.keyword in _FIRST_VALUES
            },
            types=stored_types(rows, "dap_types", DapType),
            meter_types=stored_types(rows, "meter_types", MeterType) if has_meter_types else (),
            running_devices=running,
            **plain,
        )
