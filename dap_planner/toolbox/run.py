"""One run of an algorithm: its parameter values, as Python values."""

from __future__ import annotations

import threading
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingFeedback,
    QgsProcessingOutputLayerDefinition,
    QgsProperty,
)

from ..runtime.progress import Progress
from .compat import is_null

if TYPE_CHECKING:
    from .plan_file.settings import Settings
    from .storage.target import Target
    from .writing.loading import Loadable


@dataclass(frozen=True)
class Run:
    algorithm: QgsProcessingAlgorithm
    parameters: dict[str, Any]
    context: QgsProcessingContext
    feedback: QgsProcessingFeedback
    #: For each output that was asked for, by name: where it goes.
    targets: dict[str, Target] = field(default_factory=dict)
    written: list[Loadable] = field(default_factory=list)
    #: The result in a few words, for the name of its group in the legend.
    headline: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    #: The settings of the plan file that it took, if any.
    earlier: list[Settings] = field(default_factory=list)
    #: Set when the user asks for the best plan so far.
    stop: threading.Event = field(default_factory=threading.Event)

    @cached_property
    def progress(self) -> Progress:
        feedback, warnings = self.feedback, self.warnings

        def warn(text: str) -> None:
            warnings.append(text)
            feedback.pushWarning(text)

        return Progress(
            show=lambda fraction: feedback.setProgress(100 * fraction),
            info=feedback.pushInfo,
            warn=warn,
            is_cancelled=feedback.isCanceled,
            is_stopped=self.stop.is_set,
        )

    @property
    def is_in_a_model(self) -> bool:
        return self.context.expressionContext().hasVariable("model_name")

    def plain(self, name: str) -> Any:
        """A parameter's value, out of the wrappers that dialogs and models put around it."""
        value = self.parameters.get(name)
        if isinstance(value, QgsProcessingFeatureSourceDefinition):
            value = value.source
        elif isinstance(value, QgsProcessingOutputLayerDefinition):
            value = value.sink
        if isinstance(value, QgsProperty):
            value = value.value(self.context.expressionContext())[0]
        return value

    def given(self, name: str) -> bool:
        """Whether this algorithm has the parameter, and the user gave it a value."""
        value = self.plain(name)
        blank = is_null(value) or (isinstance(value, (str, list)) and not value)
        return not blank and self.algorithm.parameterDefinition(name) is not None

    def has_input(self, name: str) -> bool:
        """Like `given`, for a name that is an output in some algorithms."""
        return self.given(name) and not self.algorithm.parameterDefinition(name).isDestination()

    def value(self, kind: str, name: str) -> Any:
        """The result of QGIS's ``parameterAs…`` for that kind, such as "Source"."""
        return getattr(self.algorithm, f"parameterAs{kind}")(self.parameters, name, self.context)

    def number(self, name: str) -> float | None:
        return self.value("Double", name) if self.given(name) else None

    def choice(self, name: str) -> int | None:
        return self.value("Enum", name) if self.given(name) else None

    def flag(self, name: str) -> bool:
        return self.given(name) and self.value("Boolean", name)

    def text(self, name: str) -> str:
        value = self.parameters.get(name)
        if isinstance(value, (list, tuple)):
            return " ".join(map(str, value))
        return self.value("String", name) if self.given(name) else ""

    def label(self, name: str) -> str:
        return self.algorithm.parameterDefinition(name).description()
