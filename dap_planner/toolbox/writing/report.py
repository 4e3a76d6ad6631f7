"""Outputs that are files: a radio profile, and a report with the settings of its run."""

from __future__ import annotations

from typing import Any, Callable

from qgis.core import QgsProcessingFeatureSourceDefinition

from ...radio.model import Radio
from ...radio.profile import write_profile
from ...runtime.language import tr
from ..compat import is_null
from ..run import Run
from ..storage.inputs import LAYER_TYPES, input_layer

#: Rows of a label, a parameter's name and its value.
Settings = list[tuple[str, str, str]]


def write_report(run: Run, make: Callable[[Settings], str]) -> None:
    if not run.given("REPORT"):
        return
    inputs = (d for d in run.algorithm.parameterDefinitions() if not d.isDestination())
    with_values = (d for d in inputs if run.given(d.name()) or not is_null(d.defaultValue()))
    settings = [(d.description(), d.name(), _value(run, d)) for d in with_values]
    run.targets["REPORT"].write_file(lambda path: path.write_text(make(settings), encoding="utf-8"))


def write_radio_profile(run: Run, radio: Radio) -> None:
    if run.given("PROFILE"):
        run.targets["PROFILE"].write_file(lambda path: write_profile(radio, path))


def _value(run: Run, definition: Any) -> str:
    name, kind = definition.name(), definition.type()
    if kind in LAYER_TYPES:
        return _layer(run, name)
    if kind == "enum":
        return f"{run.value('Enum', name)} ({definition.options()[run.value('Enum', name)]})"
    if kind == "boolean":
        return tr("yes") if run.flag(name) else tr("no")
    if kind == "number":
        return f"{run.value('Double', name):.15g}"
    return run.text(name)


def _layer(run: Run, name: str) -> str:
    """With its filter and selection, but no password: reports get handed on."""
    layer, value = input_layer(run, name), run.parameters[name]
    if layer is None:
        return run.text(name)
    place = tr("temporary layer") if layer.providerType() == "memory" else layer.publicSource()
    notes = [place]
    if subset := getattr(layer, "subsetString", str)():
        notes.append(tr("filter: {expression}", expression=subset))
    if isinstance(value, QgsProcessingFeatureSourceDefinition) and value.selectedFeaturesOnly:
        notes.append(tr("selected features only"))
    return f"{layer.name()} ({'; '.join(notes)})"
