"""What we add to QGIS's dialog: headings, hints, and suggestions that follow its boxes."""

from __future__ import annotations

import contextlib
from collections.abc import Collection
from html import escape
from typing import Any

from qgis.core import QgsFields, QgsMapLayerProxyModel, QgsProcessingContext, QgsProject
from qgis.gui import QgsDoubleSpinBox, QgsFieldComboBox, QgsMapLayerComboBox, QgsSpinBox
from qgis.PyQt import sip
from qgis.PyQt.QtWidgets import QComboBox, QLabel

from ...calibration.survey import SurveyKind
from ...errors import PlannerError
from ...runtime.language import number, tr
from ...settings.table import DIALOG_HOPS, SUBJECTS
from ..compat import is_null
from ..forms import is_advanced, position_of, takes_sites
from ..reading.settings import most_hops, read_radio, read_radio_profile
from ..run import Run
from .hints import fixed_hints, radio_hints
from .plan_boxes import PlanBoxes
from .suggestions import SUGGESTED_FIELDS, export_fields, meter_field, suggested_layers

_RADIO_CHOICES = ("TECHNOLOGY", "SCENARIO", "RADIO_PROFILE", "PATH_LOSS_MODEL")
_SUBJECT_OF = {setting.name: subject for subject, rows in SUBJECTS.items() for setting in rows}


class Guide:
    """Our additions to one dialog.

    The dialog's class and its ``wrappers`` are private to Processing. Where they are not as we
    expect, making a guide raises some error, and the dialog works without it.
    """

    def __init__(self, dialog: Any, opening: dict[str, Any], recalled: Collection[str]) -> None:
        """The dialog opened with some values, of which some were recalled from the last run."""
        self._algorithm, self._recalled = dialog.algorithm(), recalled
        self._wrappers = _wrappers_of(dialog)
        self._show = dialog.setParameters
        self._context = QgsProcessingContext()
        self._context.setProject(QgsProject.instance())
        self._is_being_set = False
        self._most_hops: int | None = None
        self._is_survey = "SURVEY_DAPS" in self._wrappers
        self._is_mending = "READINGS" in self._wrappers and not self._is_survey
        #: Whether a survey's meters are the dialog's own guess, and so its to take back.
        self._has_guessed_meters = False
        self._list_only_sites()
        self._add_headings()
        self._hint(fixed_hints(self._algorithm))
        self._set(opening)
        self._drop_another_jobs_profile()
        for layer, (field, _) in SUGGESTED_FIELDS.items():
            if field not in opening:  # QGIS may have chosen a layer by itself.
                self._suggest_field(layer)
        self._follow_the_radio()
        for name, wrapper in self._wrappers.items():
            wrapper.widgetValueHasChanged.connect(lambda _, name=name: self._changed(name))
        self._plan_boxes = PlanBoxes(dialog, self._wrappers, self._set)

    def set_parameters(self, parameters: dict[str, Any]) -> None:
        """Show some values. A whole run, as from the history, inherits nothing that it omits."""
        main_layer = "READINGS" if self._is_survey else "METERS"
        is_whole = main_layer in parameters and "TECHNOLOGY" in parameters
        names = self._recalled if is_whole else []
        defaults = {n: self._algorithm.parameterDefinition(n).defaultValue() for n in names}
        self._set(defaults | parameters)
        for layer, (field, _) in SUGGESTED_FIELDS.items():
            if layer in parameters and field not in parameters and not is_whole:
                self._suggest_field(layer)
        self._follow_the_radio(may_set_hops="MAX_HOPS" not in parameters)

    def _drop_another_jobs_profile(self) -> None:
        """Clear a recalled radio profile that a tool for only some radios would refuse."""
        if "TECHNOLOGY" in self._algorithm.CHOICES and "RADIO_PROFILE" in self._recalled:
            try:
                read_radio_profile(self._run())
            except PlannerError:
                self._set({"RADIO_PROFILE": ""})

    def _add_headings(self) -> None:
        """Put a heading above the first parameter of each subject. A short list needs none."""
        if "MAX_HOPS" not in self._wrappers:
            return
        last = None
        for parameter in self._algorithm.parameterDefinitions():
            subject = _SUBJECT_OF.get(parameter.name())
            heading = is_advanced(parameter), subject
            if subject and heading != last and not parameter.isDestination():
                wrapper = self._wrappers[parameter.name()]
                _put_heading_above(wrapper.wrappedLabel() or wrapper.wrappedWidget(), tr(subject))
            last = heading

    def _list_only_sites(self) -> None:
        """Offer points and tables as sites, and not the lines and polygons that a run refuses."""
        kinds = QgsMapLayerProxyModel.Filter
        for parameter in filter(takes_sites, self._algorithm.parameterDefinitions()):
            for box in self._wrappers[parameter.name()].wrappedWidget().findChildren(QComboBox):
                if box.inherits("QgsMapLayerComboBox"):  # PyQt does not know that by itself.
                    layers = sip.cast(box, QgsMapLayerComboBox)
                    layers.setFilters(kinds.PointLayer | kinds.NoGeometry)

    def _is_input(self, name: str) -> bool:
        return not self._algorithm.parameterDefinition(name).isDestination()

    def _set(self, values: dict[str, Any]) -> None:
        """Show some values: layers first, since a field can only be chosen from its layer."""
        self._is_being_set = True
        try:
            for _ in ("layers", "fields"):
                self._show(values)
            if self._is_survey:
                self._offer_both_layers_heights(values)
        finally:
            self._is_being_set = False

    def _offer_both_layers_heights(self, values: dict[str, Any]) -> None:
        """List the meters' fields beside the readings', since either may hold the heights."""
        run, wrapper, fields = self._run(), self._wrappers["METER_HEIGHT_FIELD"], QgsFields()
        chosen = values.get("METER_HEIGHT_FIELD", wrapper.parameterValue())
        for layer in (run.layer("METERS"), run.layer("READINGS")):
            for field in layer.fields() if layer is not None else ():
                fields.append(field)
        box = wrapper.wrappedWidget()
        if fields.count() and box.inherits("QgsFieldComboBox"):
            box = sip.cast(box, QgsFieldComboBox)
            box.setFields(fields)
            box.setField(chosen if isinstance(chosen, str) else "")

    def _run(self) -> Run:
        """Return a run with the values that the dialog now shows."""
        values = {name: wrapper.parameterValue() for name, wrapper in self._wrappers.items()}
        return Run(self._algorithm, values, self._context)

    def _changed(self, name: str) -> None:
        if self._is_being_set or not self._is_input(name):
            return
        if name in SUGGESTED_FIELDS:
            self._suggest_field(name)
        elif name in (*_RADIO_CHOICES, "EXISTING_REPEATERS") or self._box(name):
            self._follow_the_radio()
        if self._is_survey and name in ("SURVEY_KIND", "METERS"):
            self._suggest_meters(were_chosen=name == "METERS")

    def _suggest_meters(self, were_chosen: bool) -> None:
        """Guess the meters when a survey is declared an export, and take them back if it is not."""
        run = self._run()
        field = run.text("READING_METER_FIELD") or meter_field(run.layer("READINGS"))
        if were_chosen:
            self._has_guessed_meters = False
            self._set({"READING_METER_FIELD": field} if run.given("METERS") else {})
        elif run.choice("SURVEY_KIND") == SurveyKind.PACKETS:
            if self._has_guessed_meters:
                self._set(dict.fromkeys(("METERS", "METER_ID", "READING_METER_FIELD")))
            self._has_guessed_meters = False
        elif field and not run.given("METERS"):
            taken = run.layer("READINGS"), run.layer("SURVEY_DAPS")
            if meters := suggested_layers(QgsProject.instance(), ["METERS"], taken):
                self._set({**meters, "READING_METER_FIELD": field})
                self._suggest_field("METERS")
                self._has_guessed_meters = True

    def _suggest_field(self, layer: str) -> None:
        field, guess = SUGGESTED_FIELDS[layer]
        if field in self._wrappers:
            self._set({field: guess(self._run().layer(layer))})
        if layer == "READINGS" and self._is_mending:
            self._set(export_fields(self._run().layer(layer)))

    def _follow_the_radio(self, may_set_hops: bool = True) -> None:
        """Suit the hops and the hints to the radio that the dialog now describes.

        Numbers that are being typed may make no radio yet. The run will say why.
        """
        if "TECHNOLOGY" not in self._wrappers:
            return
        with contextlib.suppress(PlannerError):
            if profile := read_radio_profile(self._run()):
                offered = self._algorithm.CHOICES.get("TECHNOLOGY")
                technology = position_of(int(profile.technology), offered)
                self._set({"TECHNOLOGY": technology, "SCENARIO": int(profile.scenario)})
            radio = read_radio(self._run())
            most = most_hops(self._run(), radio)
            if may_set_hops:
                self._suit_the_hops(most)
            self._most_hops = most
            self._hint(radio_hints(radio))

    def _hint(self, hints: dict[str, str]) -> None:
        for name, hint in hints.items():
            if box := self._box(name):
                default = self._algorithm.DEFAULTS.get(name)
                box.setSpecialValueText(hint if default is None else number(default))

    def _suit_the_hops(self, most: int | None) -> None:
        """Lower the hops to what a radio allows, or raise them if only that held them down."""
        if "MAX_HOPS" not in self._algorithm.BASIC:
            return
        hops = self._wrappers["MAX_HOPS"].parameterValue()
        wanted = DIALOG_HOPS if is_null(hops) or hops == self._most_hops != most else hops
        if (suited := min(wanted, most or wanted)) != hops:
            self._set({"MAX_HOPS": suited})

    def _box(self, name: str) -> Any:
        """Return the spin box of a number's widget, or None."""
        widget = self._wrappers[name].wrappedWidget() if name in self._wrappers else None
        if widget is None or self._algorithm.parameterDefinition(name).type() != "number":
            return None
        kinds = QgsDoubleSpinBox, QgsSpinBox
        return widget if isinstance(widget, kinds) else widget.findChild(kinds)


def _wrappers_of(dialog: Any) -> dict[str, Any]:
    """Return the objects that hold a dialog's boxes, by parameter. From QGIS 4.4 a method does."""
    wrappers = dialog.mainWidget().wrappers
    if callable(wrappers):
        return {wrapper.parameterDefinition().name(): wrapper for wrapper in wrappers()}
    return dict(wrappers)


def _put_heading_above(widget: Any, text: str) -> None:
    page = widget.parentWidget()
    label = QLabel(f"<b>{escape(text)}</b>", page)
    label.setContentsMargins(0, label.fontMetrics().height() // 2, 0, 0)
    page.layout().insertWidget(page.layout().indexOf(widget), label)
