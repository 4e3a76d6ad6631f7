"""The settings of a project's last runs, which its dialogs open with.

Scripts never get them. The tools share a setting of one name, so a radio that is chosen in one is
there in the next, if that offers it.
"""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any

from qgis.core import QgsProcessingParameterDefinition, QgsProject

from ..settings import table
from ..settings.kinds import Number, Owner
from .compat import is_null
from .forms import position_of
from .run import LAYER_TYPES, Run

_SCOPE, _ENTRY = "dap_planner", "last_settings"
#: A file that one tool makes, and the input of the others that takes it.
_HANDED_ON = {"PROFILE": "RADIO_PROFILE", "PLAN_FILE": "PLAN"}
#: The types of parameter that make sense only with their layer.
_OF_A_LAYER = ("field", "expression")
#: Projects get handed on, so they never keep a setting that may name a host or hold a password.
_NEVER_KEPT = ("SCHEDULER",)


def settings_of(run: Run) -> dict[str, Any]:
    """Return the settings that a run was given, and the files that it made for other tools."""
    settings = {
        _key(run.algorithm, definition): _value(run, definition)
        for definition in _inputs(run.algorithm)
        if definition.name() in run.parameters
    }
    for output, name in _HANDED_ON.items():
        if output in run.targets:
            settings[name] = run.targets[output].destination
    return settings


def remember(project: QgsProject, settings: dict[str, Any]) -> None:
    """Store some settings in a project, over those that it has."""
    project.writeEntry(_SCOPE, _ENTRY, json.dumps({**_stored(project), **settings}))


def recalled(project: QgsProject, algorithm: Any) -> dict[str, Any]:
    """Return the stored values that an algorithm's dialog opens with, by parameter.

    A layer or a file that has gone is left out, and so are its fields.
    """
    stored = _without_another_radios_figures(_stored(project), algorithm)
    values, gone = {}, set()
    for definition in _inputs(algorithm):
        if (key := _key(algorithm, definition)) not in stored:
            continue
        value = position_of(stored[key], choices := algorithm.CHOICES.get(definition.name()))
        if choices and value is None:
            continue
        is_place = definition.type() in (*LAYER_TYPES, "file") and isinstance(value, str)
        if is_place and not project.mapLayer(value) and not _is_local_file(value):
            gone.add(definition.name())
        elif value is None or (isinstance(value, (str, int, float)) and _suits(definition, value)):
            values[definition.name()] = value
    fields = (definition for definition in _inputs(algorithm) if definition.type() in _OF_A_LAYER)
    orphans = {
        definition.name() for definition in fields if definition.parentLayerParameterName() in gone
    }
    return {name: value for name, value in values.items() if name not in orphans}


def last_plan(project: QgsProject) -> Path | None:
    """Return the plan file that a project used last, if that still exists."""
    path = _stored(project).get("PLAN")
    return Path(path) if isinstance(path, str) and _is_local_file(path) else None


def _stored(project: QgsProject) -> dict[str, Any]:
    try:
        return dict(json.loads(project.readEntry(_SCOPE, _ENTRY, "{}")[0]))
    except (TypeError, ValueError):
        return {}


def _without_another_radios_figures(stored: dict[str, Any], algorithm: Any) -> dict[str, Any]:
    """Leave out a sensitivity and the like, if they were typed for a radio that a tool lacks."""
    offered = algorithm.CHOICES.get("TECHNOLOGY")
    if not offered or "TECHNOLOGY" not in stored or stored["TECHNOLOGY"] in offered:
        return stored
    figures = {setting.name for setting in table.settings_of(Owner.RADIO, Number)}
    return {key: value for key, value in stored.items() if key not in figures}


def _inputs(algorithm: Any) -> list[QgsProcessingParameterDefinition]:
    definitions = algorithm.parameterDefinitions()
    return [d for d in definitions if not d.isDestination() and d.name() not in _NEVER_KEPT]


def _key(algorithm: Any, definition: Any) -> str:
    """Return the name that a setting is stored under: shared, or its tool's, or its layer's."""
    name = definition.name()
    if name in algorithm.OWN_SETTINGS:
        return f"{algorithm.name()}/{name}"
    return (
        f"{definition.parentLayerParameterName()}/{name}" if definition.type() == "field" else name
    )


def _value(run: Run, definition: Any) -> Any:
    """Return a parameter's value as JSON can hold it. A layer is its id, or its local file."""
    name, kind = definition.name(), definition.type()
    if kind == "enum":
        return run.choice(name)
    if not run.given(name):
        default = definition.defaultValue()
        return None if is_null(default) else default
    if kind in LAYER_TYPES:
        layer, value = run.input(name), run.plain(name)
        if layer is not None and layer.project_id:
            return layer.project_id
        return value if isinstance(value, str) and _is_local_file(value) else ""
    kinds = {"number": "Double", "boolean": "Boolean"}
    return run.value(kinds[kind], name) if kind in kinds else run.text(name)


def _suits(definition: Any, value: object) -> bool:
    return definition.type() in (*LAYER_TYPES, "file") or definition.checkValueIsAcceptable(value)


def _is_local_file(source: str) -> bool:
    try:
        return Path(source.partition("|layername=")[0]).is_file()
    except OSError:
        return False
