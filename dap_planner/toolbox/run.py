"""One run of an algorithm: its parameter values as Python values, and what it has written."""

from __future__ import annotations

import re
import threading
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsMapLayer,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingFeedback,
    QgsProcessingOutputLayerDefinition,
    QgsProcessingUtils,
    QgsProperty,
    QgsRasterLayer,
    QgsVectorLayer,
)

from ..arrays import Floats
from ..runtime.language import tr
from ..runtime.progress import Progress
from .compat import is_null
from .input_layers import InputLayer, RasterInput, VectorInput
from .storage.addresses import holds_an_address
from .storage.inputs import edited_sources
from .storage.places import FilePlace
from .storage.sources import Source
from .storage.target import Target

#: QGIS's names for the types of parameter that take a layer.
LAYER_TYPES = ("source", "raster")


def with_labels(message: str, algorithm: QgsProcessingAlgorithm) -> str:
    """Add to a message what a tool's dialog calls the parameters that it names.

    Messages use the names that scripts and models know, which a dialog does not show.
    """
    names = dict.fromkeys(re.findall(r"\b[A-Z][A-Z_]+\b", message))
    labels = {
        parameter.name(): parameter.description()
        for parameter in algorithm.parameterDefinitions()
        if parameter.name() in names and parameter.name() not in parameter.description()
    }
    keys = [
        tr("{name} is “{label}”", name=name, label=labels[name])
        for name in names
        if name in labels and f"“{labels[name]}”" not in message
    ]
    if not keys:
        return message
    return f"{message} {tr('In the dialog, {keys}.', keys='; '.join(keys))}"


@dataclass(frozen=True)
class Loadable:
    """A layer that a run has written, for QGIS to load when the run ends."""

    output: str
    #: A `writing.styles.Style`, or None.
    style: Any
    #: For a plan file's table: its name there and in the legend, and the output that is its twin.
    table: str = ""
    label: str = ""
    twin: str = ""


@dataclass(frozen=True)
class Origin:
    """Where a plan came from, as its file records that for people."""

    project: str = ""
    #: For each setting of the run that made the plan: its label, its name and its value.
    inputs: Sequence[Sequence[str]] = ()


@dataclass
class Run:
    """An algorithm with its parameter values, and what it gathers while it works."""

    algorithm: QgsProcessingAlgorithm
    parameters: dict[str, Any]
    context: QgsProcessingContext
    feedback: QgsProcessingFeedback = field(default_factory=QgsProcessingFeedback)
    #: For each output that was asked for, by name: where it goes.
    targets: dict[str, Target] = field(default_factory=dict)
    written: list[Loadable] = field(default_factory=list)
    #: The result in a few words, for the name of the run's group in the legend.
    headline: str = ""
    #: The ground points of the meters that it planned. It hides only other plans for those.
    meter_points: Floats | None = None
    #: The sentences that its log ends on.
    summary: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    #: The origin of the plan file that the run took. It is empty if the run took none.
    earlier: Origin = field(default_factory=Origin)
    #: Set when the user asks for the best plan so far.
    stop: threading.Event = field(default_factory=threading.Event)
    #: The project's name, and the sources of its layers with unsaved edits, as the run began.
    project_name: str = ""
    edited: Sequence[Source] = ()
    _inputs: dict[str, InputLayer | None] = field(default_factory=dict)

    def prepare(self) -> None:
        """Copy what the run needs of the project and its layers, while still in their thread."""
        if project := self.context.project():
            self.project_name = project.title() or project.baseName()
            self.edited = edited_sources(project)
        for definition in self.algorithm.parameterDefinitions():
            if definition.type() in LAYER_TYPES and self.given(definition.name()):
                self.input(definition.name())

    def release(self) -> None:
        """Let go of the copies of the layers, which keep their files open."""
        self._inputs.clear()

    @cached_property
    def progress(self) -> Progress:
        """The run's bar, log and Cancel button. Its warnings are also kept for the report."""
        algorithm, feedback, warnings = self.algorithm, self.feedback, self.warnings

        def warn(text: str) -> None:
            warnings.append(with_labels(text, algorithm))
            feedback.pushWarning(warnings[-1])

        return Progress(
            show=lambda fraction: feedback.setProgress(100 * fraction),
            info=feedback.pushInfo,
            warn=warn,
            is_cancelled=feedback.isCanceled,
            is_stopped=self.stop.is_set,
        )

    @property
    def is_in_a_model(self) -> bool:
        """Whether the run is a step of a Processing model."""
        return self.context.expressionContext().hasVariable("model_name")

    def plain(self, name: str) -> Any:
        """Return a parameter's value, out of the wrappers that dialogs and models put around it."""
        value = self.parameters.get(name)
        if isinstance(value, QgsProcessingFeatureSourceDefinition):
            value = value.source
        elif isinstance(value, QgsProcessingOutputLayerDefinition):
            value = value.sink
        if isinstance(value, QgsProperty):
            value = value.value(self.context.expressionContext())[0]
        return value

    def given(self, name: str) -> bool:
        """Return whether the algorithm has a parameter, and the user or the tool gave a value."""
        if name in self.algorithm.DEFAULTS:
            return True
        value = self.plain(name)
        blank = is_null(value) or (isinstance(value, (str, list)) and not value)
        return not blank and self.algorithm.parameterDefinition(name) is not None

    def has_input(self, name: str) -> bool:
        """Return whether an input is given, for a name that is an output in some algorithms."""
        return self.given(name) and not self.algorithm.parameterDefinition(name).isDestination()

    def value(self, kind: str, name: str) -> Any:
        """Return the result of QGIS's ``parameterAs…`` for a kind, such as "Source"."""
        return getattr(self.algorithm, f"parameterAs{kind}")(self.parameters, name, self.context)

    def number(self, name: str) -> float | None:
        """Return a parameter's number, or None if it is not given."""
        return self.value("Double", name) if self.given(name) else None

    def choice(self, name: str) -> int:
        """Return the number of the chosen option, which is the default if none is given.

        A tool that offers only some options has them at other positions than their numbers.
        """
        if (definition := self.algorithm.parameterDefinition(name)) is None:
            return 0
        position = self.value("Enum", name) if self.given(name) else definition.defaultValue() or 0
        choices = self.algorithm.CHOICES.get(name)
        return int(choices[position] if choices else position)

    def flag(self, name: str) -> bool:
        """Return whether a box is ticked."""
        return self.given(name) and self.value("Boolean", name)

    def text(self, name: str) -> str:
        """Return a parameter's value as text, which is empty if it is not given."""
        value = self.parameters.get(name)
        if isinstance(value, (list, tuple)):
            return " ".join(map(str, value))
        return self.value("String", name) if self.given(name) else ""

    def label(self, name: str) -> str:
        """Return what the dialog calls a parameter."""
        return self.algorithm.parameterDefinition(name).description()

    def layer(self, name: str) -> Any:
        """Return the layer behind an input, or None. Only the main thread may ask for it."""
        value = self.plain(name)
        if isinstance(value, str):
            kinds = QgsProcessingUtils.LayerHint
            is_raster = self.algorithm.parameterDefinition(name).type() == "raster"
            kind = kinds.Raster if is_raster else kinds.Vector
            return QgsProcessingUtils.mapLayerFromString(value, self.context, True, kind)
        return value if isinstance(value, QgsMapLayer) else None

    def can_open(self, name: str) -> bool:
        """Return whether QGIS can open an input layer. Only the main thread may ask."""
        return (layer := self.layer(name)) is not None and layer.isValid()

    def input(self, name: str) -> InputLayer | None:
        """Return the run's own copy of an input layer, or None if QGIS cannot open that."""
        if name not in self._inputs:
            self._inputs[name] = self._copied(name)
        return self._inputs[name]

    def sources(self, name: str) -> list[Source]:
        """Return all that an input reads from, its own source first."""
        if (layer := self.input(name)) is not None:
            return layer.sources
        value = self.plain(name)
        return [Source("ogr", value)] if isinstance(value, str) else []

    def file(self, name: str) -> FilePlace | None:
        """Return the file that holds an input layer, or None if no file does."""
        return next((source.file for source in self.sources(name)), None)

    def input_name(self, name: str) -> str:
        """Return what a layer or a file that is an input is called, with nothing of its address."""
        if (layer := self.input(name)) is not None:
            return layer.name
        value = self.plain(name)
        text = value.name() if isinstance(value, QgsMapLayer) else str(value)
        return tr("unnamed") if holds_an_address(text) else Path(text.partition("|")[0]).name

    def _copied(self, name: str) -> InputLayer | None:
        kind = self.algorithm.parameterDefinition(name).type()
        layer = self.layer(name) if kind in LAYER_TYPES else None
        if layer is None or not layer.isValid():
            return None
        if isinstance(layer, QgsVectorLayer):
            return VectorInput(
                layer, self.value("Source", name), self.parameters[name], self.context
            )
        return RasterInput(layer, self.context) if isinstance(layer, QgsRasterLayer) else None
