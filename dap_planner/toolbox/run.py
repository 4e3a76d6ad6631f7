"""One run of an algorithm: its parameter values, as Python values."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingParameterEnum,
)

from ..runtime.progress import Progress
from .compat import is_null


@dataclass(frozen=True)
class Run:
    algorithm: QgsProcessingAlgorithm
    parameters: dict[str, Any]
    context: QgsProcessingContext
    feedback: QgsProcessingFeedback

    @cached_property
    def progress(self) -> Progress:
        feedback = self.feedback
        return Progress(
            show=lambda fraction: feedback.setProgress(100 * fraction),
            info=feedback.pushInfo,
            warn=feedback.pushWarning,
            is_cancelled=feedback.isCanceled,
        )

    def given(self, name: str) -> bool:
        """Whether this algorithm has the parameter, and the user gave it a value."""
        value = self.parameters.get(name)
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
        return self.value("String", name) if self.given(name) else ""

    def label(self, name: str) -> str:
        return self.algorithm.parameterDefinition(name).description()

    def settings(self) -> list[tuple[str, str, str]]:
        """The label, name and value of every input that has a value: enough to repeat the run."""
        rows = []
        for definition in self.algorithm.parameterDefinitions():
            name = definition.name()
            value = self.parameters[name] if self.given(name) else definition.defaultValue()
            if definition.isDestination() or is_null(value):
                continue
            if isinstance(definition, QgsProcessingParameterEnum):
                position = self.value("Enum", name)
                text = f"{position} ({definition.options()[position]})"
            else:
                text = definition.valueAsPythonString(value, self.context)
            rows.append((definition.description(), name, text))
        return rows
