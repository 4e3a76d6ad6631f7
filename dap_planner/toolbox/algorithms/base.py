"""What every algorithm has in common."""

from __future__ import annotations

from contextlib import nullcontext
from html import escape
from pathlib import Path
from typing import Any, ClassVar

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QThread
from qgis.PyQt.QtGui import QIcon

from ...errors import PlannerError
from ...runtime.language import tr
from .. import last_settings
from ..desktop import stop_button
from ..forms import Parameter
from ..manual import page_url
from ..reading.tables import is_delimited_file
from ..run import Run
from ..storage.outputs import safe_outputs
from ..subjects import subjects
from ..writing.loading import prepare_loading

ICON = str(Path(__file__).parents[1] / "icon.svg")
BEFORE_PLANNING, AFTER_PLANNING = "before", "after"


class Algorithm(QgsProcessingAlgorithm):
    """A subclass names itself, lists its form, and does its work in `perform`."""

    ID: ClassVar[str]
    #: The inputs that the dialog shows at first, in this order. The rest are advanced.
    BASIC: ClassVar[tuple[str, ...]]
    #: Its folder in the toolbox. The main tool has none, and so comes first.
    GROUP: ClassVar[str] = ""
    MANUAL_PAGE: ClassVar[str] = "algorithms"
    #: A run hides the last one of its family on the map. Without one, that of the same tool.
    MAP_FAMILY: ClassVar[str] = ""
    #: The settings that its dialog remembers apart from those of the other tools.
    OWN_SETTINGS: ClassVar[tuple[str, ...]] = ()

    _settings: dict[str, Any] | None = None

    def paragraphs(self) -> list[str]:
        """The help. Its first paragraph says what the tool does."""
        raise NotImplementedError

    def form(self) -> list[Parameter]:
        raise NotImplementedError

    def numbers(self) -> list[Any]:
        """The outputs that are not files."""
        return []

    def perform(self, run: Run) -> dict[str, Any]:
        """Writes the outputs, and gives the values of its `numbers`."""
        raise NotImplementedError

    def name(self) -> str:
        return self.ID

    def groupId(self) -> str:
        return self.GROUP

    def group(self) -> str:
        names = {BEFORE_PLANNING: tr("Before planning"), AFTER_PLANNING: tr("With a plan")}
        return names.get(self.GROUP, "")

    def helpUrl(self) -> str:
        return page_url(self.MANUAL_PAGE)

    def createCustomParametersWidget(self, parent: Any = None) -> Any:
        from ..desktop.dialog import Dialog  # Only a desktop has what this imports.

        return Dialog(self, parent.window() if parent else None)

    def createInstance(self) -> Algorithm:
        return type(self)()

    def icon(self) -> QIcon:
        return QIcon(ICON)

    def svgIconPath(self) -> str:
        return ICON

    def tags(self) -> list[str]:
        return tr("dap,smart meter,radio,mesh,gateway,concentrator,collector,coverage").split(",")

    def shortDescription(self) -> str:
        return self.paragraphs()[0]

    def shortHelpString(self) -> str:
        return "\n".join(escape(paragraph, quote=False) for paragraph in self.paragraphs())

    def initAlgorithm(self, config: Any = None) -> None:
        form = {parameter.name(): parameter for parameter in self.form()}
        for name in self.BASIC:
            self.addParameter(form.pop(name))
        place = {name: number for number, name in enumerate(subjects())}
        inputs = [one for one in form.values() if not one.isDestination()]
        outputs = [one for one in form.values() if one.isDestination()]
        for parameter in [*sorted(inputs, key=lambda one: place.get(one.name(), -1)), *outputs]:
            if not parameter.isDestination():
                # Optional, so that a model saved before a parameter existed is still valid.
                advanced = Parameter.Flag.FlagAdvanced | Parameter.Flag.FlagOptional
                parameter.setFlags(parameter.flags() | advanced)
            self.addParameter(parameter)
        for output in self.numbers():
            self.addOutput(output)

    def checkParameterValues(self, parameters: Any, context: Any) -> tuple[bool, str]:
        """Lets through the CSV files that QGIS cannot open, such as UTF-16, since we can."""
        run = Run(self, parameters, context, QgsProcessingFeedback())
        sources = (d.name() for d in self.parameterDefinitions() if d.type() == "source")
        ours = [name for name in sources if run.given(name) and is_delimited_file(run, name)]
        stand_in = QgsVectorLayer("None", "", "memory")
        return super().checkParameterValues(
            {**parameters, **dict.fromkeys(ours, stand_in)}, context
        )

    def processAlgorithm(self, parameters: Any, context: Any, feedback: Any) -> dict[str, Any]:
        run = Run(self, parameters, context, feedback or QgsProcessingFeedback())
        try:
            searches = self.parameterDefinition("TIME_LIMIT") is not None
            button = (
                stop_button.offered(self.displayName(), run.stop) if searches else nullcontext()
            )
            with safe_outputs(run), button:
                numbers = self.perform(run)
        except (PlannerError, OSError) as error:
            message = str(error)
        except MemoryError:
            message = tr(
                "The computer ran out of memory. Set the memory limit to what is free, and shorten "
                "the range, allow fewer hops or plan a smaller area."
            )
        else:
            prepare_loading(run)
            self._settings = None if run.is_in_a_model else last_settings.settings_of(run)
            run.progress.show(1)
            return {**{name: one.destination for name, one in run.targets.items()}, **numbers}
        # Raised out here, because QGIS would print the first error's traceback with it.
        raise QgsProcessingException(message)

    def postProcessAlgorithm(self, context: Any, feedback: Any) -> dict[str, Any]:
        """A project may only be changed from its own thread, which a dialog's run ends in."""
        project = context.project()
        if self._settings and project and project.thread() == QThread.currentThread():
            last_settings.remember(project, self._settings)
        return {}
