"""The table ``settings``: a name and a value in each row. Most values are JSON."""

from __future__ import annotations

import json
from dataclasses import asdict, dataclass
from typing import Any

from ...radio.model import Radio
from ...radio.profile import profile_text, radio_of_text
from ...study.dap_types import DapType
from ...study.requirements import Requirements
from ...version import VERSION
from ..storage.gdal_files import STYLES_TABLE

FORMAT, FORMAT_VERSION = "DAP Planner plan", 1
#: Every plan file has the first six. The last three hold a coverage table, terrain and buildings,
#: and the styles.
DAPS, METERS, LINKS, AREAS, POLES, SETTINGS, COVERAGE, OBSTACLES, STYLES = TABLES = (
    "daps",
    "meter_status",
    "links",
    "service_areas",
    "poles",
    "settings",
    "coverage",
    "obstacles",
    STYLES_TABLE,
)
#: A GeoPackage that has these is taken for a plan file.
MARKS = {SETTINGS, DAPS, METERS}


@dataclass(frozen=True)
class Settings:
    project: str
    date: str
    #: None with a coverage table.
    radio: Radio | None
    min_sdr: float
    requirements: Requirements
    types: tuple[DapType, ...]
    merge_poles: bool
    #: False where the poles are just the places of the DAPs that were evaluated.
    are_candidates: bool
    has_obstacles: bool
    #: For the meters, the poles and the DAPs: the fields that are ours, and not copied.
    own_fields: dict[str, list[str]]
    #: All that the DAPs were written with. Any other is a user's. Empty if it was not recorded.
    dap_fields: list[str]
    #: Those of the meters and the poles whose ids are row numbers.
    ids_are_rows: list[str]
    #: For people: each setting of the run that made the plan, with its label and its name.
    inputs: list[list[str]]

    def rows(self) -> dict[str, str]:
        values: dict[str, Any] = {
            **{name: getattr(self, name) for name in _PLAIN},
            **asdict(self.requirements),
            "dap_types": [asdict(one) for one in self.types],
        }
        return {
            "format": FORMAT,
            "format_version": str(FORMAT_VERSION),
            "written_by": f"DAP Planner {VERSION}",
            "project": self.project,
            "date": self.date,
            "radio_profile": "" if self.radio is None else profile_text(self.radio),
            **{name: json.dumps(value, ensure_ascii=False) for name, value in values.items()},
        }

    @classmethod
    def of_rows(cls, rows: dict[str, str]) -> Settings:
        """Raises one of the built-in errors, or an `InputError`, if they are damaged."""
        rows = {"dap_fields": "[]", **rows}  # A file of format 1 need not have it.

        def value(name: str, kind: Any) -> Any:
            if not isinstance(found := json.loads(rows[name]), kind):
                raise TypeError(name)
            return found

        plain = {name: value(name, kind) for name, kind in _PLAIN.items()}
        plain["inputs"] = [[str(cell) for cell in row[:3]] for row in plain["inputs"]]
        asked = {name: value(name, (int, float, type(None))) for name in _REQUIREMENTS}
        types = ({**one, "name": str(one["name"])} for one in value("dap_types", list))
        profile = rows["radio_profile"]
        return cls(
            project=rows["project"],
            date=rows["date"],
            radio=radio_of_text(profile, "radio_profile") if profile else None,
            requirements=Requirements(**{n: one for n, one in asked.items() if one is not None}),
            types=tuple(DapType(**one) for one in types),
            **plain,
        )


_PLAIN: dict[str, Any] = {
    "min_sdr": (int, float),
    "merge_poles": bool,
    "are_candidates": bool,
    "has_obstacles": bool,
    "own_fields": dict,
    "dap_fields": list,
    "ids_are_rows": list,
    "inputs": list,
}
_REQUIREMENTS = ("max_hops", "redundancy", "budget", "target_coverage", "read_rate", "capacity")
