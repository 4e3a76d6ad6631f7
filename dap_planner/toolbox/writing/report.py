"""Outputs that are files: a radio profile, and a report with the settings of its run."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import date
from typing import Any, Callable

from ...radio.model import Radio
from ...radio.profile import write_profile
from ...report.markup import RunNotes
from ...runtime.language import tr
from ...settings.table import CHANGEABLE
from ..compat import is_null
from ..input_layers import VectorInput
from ..run import LAYER_TYPES, Origin, Run


def write_report(run: Run, make: Callable[[RunNotes], str]) -> None:
    """Write the page that ``make`` gives as the run's report, if one was asked for."""
    if run.given("REPORT"):
        settings = [*run.earlier.inputs, *_setting_rows(run)]
        notes = RunNotes(project_name(run), date.today().isoformat(), run.warnings, settings)
        run.targets["REPORT"].write_file(lambda path: path.write_text(make(notes), "utf-8"))


def project_name(run: Run) -> str:
    """Return the project of the plan file that a run took, or else the open project's name."""
    return run.earlier.project or run.project_name


def origin_of(run: Run) -> Origin:
    """Return what a run's plan file records of where its plan first came from."""
    rows = _setting_rows(run)
    if run.earlier.inputs:  # Of a later run, only these change the plan.
        names = [setting.name for setting in CHANGEABLE]
        rows = [*run.earlier.inputs, *(row for row in rows if row[1] in names)]
    return Origin(project_name(run), rows)


def _setting_rows(run: Run) -> list[Sequence[str]]:
    """Return the label, the name and the value of each input that has a value, or is ticked.

    Reports and plan files get mailed, so the rows name no folder, server or host.
    """
    inputs = (d for d in run.algorithm.parameterDefinitions() if not d.isDestination())
    with_values = (d for d in inputs if run.given(d.name()) or not is_null(d.defaultValue()))
    ticked = (d for d in with_values if d.type() != "boolean" or run.flag(d.name()))
    shown = (d for d in ticked if d.name() != "SCHEDULER")
    return [(d.description(), d.name(), _value(run, d)) for d in shown]


def write_radio_profile(run: Run, radio: Radio) -> None:
    """Write a radio as a run's profile, if one was asked for."""
    if run.given("PROFILE"):
        run.targets["PROFILE"].write_file(lambda path: write_profile(radio, path))


def _value(run: Run, definition: Any) -> str:
    """Return a parameter's value as text for people."""
    name, kind = definition.name(), definition.type()
    if kind in (*LAYER_TYPES, "file"):
        return _input(run, name)
    if kind == "enum":
        return f"{run.value('Enum', name)} ({definition.options()[run.value('Enum', name)]})"
    if kind == "boolean":
        return tr("yes")
    if kind == "number":
        return f"{run.value('Double', name):.15g}"
    return run.text(name)


def _input(run: Run, name: str) -> str:
    """Describe a layer or a file by its name, its filters and its selection."""
    layer, notes = run.input(name), []
    if isinstance(layer, VectorInput):
        notes = [tr("filter: {expression}", expression=text) for text in layer.filters]
        if layer.is_selection:
            notes.append(tr("selected features only"))
    return f"{run.input_name(name)} ({'; '.join(notes)})" if notes else run.input_name(name)
