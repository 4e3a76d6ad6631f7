"""What every algorithm has in common."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from contextlib import nullcontext
from functools import partial
from html import escape
from pathlib import Path
from typing import Any, ClassVar
from weakref import WeakSet

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProcessingProvider,
    QgsVectorLayer,
)
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QThread
from qgis.PyQt.QtGui import QIcon

from ...errors import PlannerError
from ...runtime.language import tr
from ...settings.kinds import Owner
from ...settings.table import SETTINGS
from .. import ICON, last_settings
from ..desktop import log_summary, stop_button
from ..forms import Parameter, parameter_of
from ..groups import Group, group_names
from ..manual import page_url
from ..panel import one_plan
from ..reading.records import unopened
from ..reading.tables import is_delimited_file
from ..run import LAYER_TYPES, Run, with_labels
from ..storage.target import all_or_nothing
from ..writing.loading import PLANS, prepare_loading
from .targets import targets_of

#: The owners of every setting that a plan is made from.
PLANNING = frozenset(Owner) - {Owner.SURVEY, Owner.TOOL}
#: What planners set, and so what the dialogs show first.
BASIC_SITES = ("METERS", "METER_ID", "POLES", "POLE_ID")
BASIC_RADIO = ("TECHNOLOGY", "SCENARIO", "RADIO_PROFILE", "RANGE", "MAX_HOPS")
BASIC_GOAL = ("REDUNDANCY", "READ_RATE", "CONFIDENCE", "TARGET_COVERAGE", "BUDGET")
BASIC_DAPS = ("COST_FIELD", "CAPACITY", "EXISTING_DAPS", "REPEATER_COST", "DEM")
BASIC_READINGS = ("READING_INTERVAL", "PAYLOAD")
#: The copies of our algorithms that dialogs, models and runs hold.
COPIES: WeakSet[Algorithm] = WeakSet()


class Algorithm(QgsProcessingAlgorithm):
    """A tool, whose subclass names its settings and outputs, and works in `perform`."""

    ID: ClassVar[str]
    #: The inputs that the dialog shows at first, in this order. The rest are advanced.
    BASIC: ClassVar[tuple[str, ...]]
    #: The tool's settings beside the basic ones: all those of an owner, or one by its name.
    TAKES: ClassVar[Collection[Owner | str]] = ()
    #: The settings of its owners that the tool does not take.
    WITHOUT: ClassVar[tuple[str, ...]] = ()
    #: Pairs of a layer that the tool lacks, and the layer of its own that has that one's fields.
    FIELDS_FROM: ClassVar[tuple[tuple[str, str], ...]] = ()
    #: For the options of which it offers only some: those members, in the order of its dialog.
    CHOICES: ClassVar[Mapping[str, Sequence[int]]] = {}
    #: The defaults that it has in place of the table's, in a script as in a dialog.
    DEFAULTS: ClassVar[Mapping[str, float]] = {}
    GROUP: ClassVar[Group]
    MANUAL_PAGE: ClassVar[str] = "algorithms"
    #: A run hides the last one of its family on the map. Without one, that of the same tool.
    MAP_FAMILY: ClassVar[str] = ""
    #: The settings that its dialog remembers apart from those of the other tools.
    OWN_SETTINGS: ClassVar[tuple[str, ...]] = ()

    #: The run that was prepared, until it ends; and then the settings and summary that it leaves.
    _run: Run | None = None
    _settings: dict[str, Any] | None = None
    _summary: Sequence[str] = ()

    def paragraphs(self) -> list[str]:
        """Return the tool's help, of which the first paragraph says what the tool does."""
        raise NotImplementedError

    def inputs(self) -> dict[str, Parameter]:
        """Make the tool's input parameters, by name and in the order of the table of settings."""
        taken = {*self.BASIC, *self.TAKES}
        inputs = {
            name: parameter_of(setting, self.CHOICES.get(name), self.DEFAULTS.get(name))
            for name, setting in SETTINGS.items()
            if (name in taken or setting.owner in taken) and name not in self.WITHOUT
        }
        for field in (parameter for parameter in inputs.values() if parameter.type() == "field"):
            layer = field.parentLayerParameterName()
            field.setParentLayerParameterName(dict(self.FIELDS_FROM).get(layer, layer))
        return inputs

    def outputs(self) -> list[Parameter]:
        """Make the parameters of the layers and the files that the tool writes."""
        raise NotImplementedError

    def numbers(self) -> list[Any]:
        """Make the outputs that are numbers, and not files."""
        return []

    def perform(self, run: Run) -> dict[str, Any]:
        """Do the tool's work, write its outputs, and return the values of its `numbers`."""
        raise NotImplementedError

    def name(self) -> str:
        return self.ID

    def groupId(self) -> str:
        return self.GROUP.value

    def group(self) -> str:
        """Return the name of the tool's folder, numbered because QGIS sorts them by name."""
        return f"{list(Group).index(self.GROUP) + 1}. {group_names()[self.GROUP]}"

    def helpUrl(self) -> str:
        return page_url(self.MANUAL_PAGE)

    def createCustomParametersWidget(self, parent: Any = None) -> Any:
        from ..desktop.dialog import dialog_of  # Only a desktop has what this imports.

        return dialog_of(self, parent)

    def createInstance(self) -> Algorithm:
        copy = type(self)()
        COPIES.add(copy)
        return copy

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
        inputs = self.inputs()
        basic = [inputs.pop(name) for name in self.BASIC]
        # Optional, so that a model saved before a parameter existed is still valid.
        advanced = Parameter.Flag.FlagAdvanced | Parameter.Flag.FlagOptional
        for parameter in inputs.values():
            parameter.setFlags(parameter.flags() | advanced)
        for parameter in [*basic, *inputs.values(), *self.outputs()]:
            self.addParameter(parameter)
        for output in self.numbers():
            self.addOutput(output)

    def checkParameterValues(self, parameters: Any, context: Any) -> tuple[bool, str]:
        """Name the cause where an input cannot be opened.

        CSV files that QGIS cannot open, such as UTF-16, are let through, since we can.
        """
        run = Run(self, parameters, context)
        layers = (d.name() for d in self.parameterDefinitions() if d.type() in LAYER_TYPES)
        closed = [name for name in layers if run.given(name) and not run.can_open(name)]
        for name in closed:
            if not is_delimited_file(run, name):
                return False, str(unopened(run, name))
        stand_in = QgsVectorLayer("None", "", "memory")
        return super().checkParameterValues(
            {**parameters, **dict.fromkeys(closed, stand_in)}, context
        )

    def prepareAlgorithm(self, parameters: Any, context: Any, feedback: Any) -> bool:
        self._run = Run(self, parameters, context, feedback or QgsProcessingFeedback())
        self._run.prepare()
        return True

    def processAlgorithm(self, parameters: Any, context: Any, feedback: Any) -> dict[str, Any]:
        run = self._run or Run(self, parameters, context)
        run.context, run.feedback = context, feedback or run.feedback  # This thread's own.
        self._run = run
        try:
            return self._results_of(run)
        finally:
            self._run = None
            run.release()

    def retire(self, provider: QgsProcessingProvider) -> None:
        """Take a provider in place of one that is about to be deleted, and cancel any run."""
        self._provider = provider
        self.setProvider(provider)
        if (run := self._run) and not sip.isdeleted(run.feedback):
            run.feedback.pushWarning(tr("DAP Planner was disabled, so the run is cancelled."))
            run.feedback.cancel()

    def _results_of(self, run: Run) -> dict[str, Any]:
        searches = self.parameterDefinition("TIME_LIMIT") is not None
        button = stop_button.offered(self.displayName(), run.stop) if searches else nullcontext()
        try:
            run.targets = targets_of(run)
            plans = one_plan.plans_as_they_stand(run)
            with all_or_nothing(run.targets.values(), run.progress), button, plans:
                numbers = self.perform(run)
        except (PlannerError, OSError) as error:
            message = str(error)
        except MemoryError:
            message = tr(
                "The computer ran out of memory. Set the memory limit to what is free, and shorten "
                "the range, allow fewer hops or plan a smaller area."
            )
        else:
            plan_file = run.targets.get("PLAN_FILE")
            path = Path(plan_file.destination) if plan_file else None
            is_a_plan = self.MAP_FAMILY == PLANS
            prepare_loading(run, partial(one_plan.follow, path) if is_a_plan else None)
            self._settings = None if run.is_in_a_model else last_settings.settings_of(run)
            self._summary = run.summary
            for sentence in run.summary:
                run.progress.info(sentence)
            run.progress.show(1)
            return {**{name: target.destination for name, target in run.targets.items()}, **numbers}
        # Raised out here, because QGIS would print the first error's traceback with it.
        raise QgsProcessingException(with_labels(message, self))

    def postProcessAlgorithm(self, context: Any, feedback: Any) -> dict[str, Any]:
        """Remember the run's settings in the project, and its summary for its dialog.

        A project may only be changed from its own thread, which a dialog's run ends in.
        """
        log_summary.keep(self.name(), list(self._summary))
        project = context.project()
        if self._settings and project and project.thread() == QThread.currentThread():
            last_settings.remember(project, self._settings)
        return {}
