"""The tool “Calibrate radio”."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Any

from qgis.core import QgsProcessingOutputNumber, QgsProcessingParameterString

from ...calibration.calibrate import Calibration, calibrate, survey_radio
from ...calibration.survey import LinkKind, SurveyKind
from ...ground import earth
from ...radio.model import Radio
from ...report.calibration_page import calibration_page, summary, type_lines
from ...runtime.language import tr
from ...settings.kinds import Number, Owner
from ...settings.table import settings_of
from .. import forms
from ..groups import Group
from ..reading.meter_types import read_meter_types
from ..reading.obstacles import read_obstacles
from ..reading.settings import read_radio_profile, read_values
from ..reading.survey import SurveyInputs, read_survey
from ..run import Run
from ..writing import styles
from ..writing.loading import SURVEYS
from ..writing.report import write_radio_profile, write_report
from ..writing.sinks import Column, Layer, Rows, write_layers
from .base import Algorithm

#: The numbers of a radio that its data sheet gives unless a user does.
_DATA_SHEET = [number.name for number in settings_of(Owner.RADIO, Number) if number.default is None]


class CalibrateRadio(Algorithm):
    """The tool that fits a radio's path loss to field readings, and saves it as a profile."""

    MAP_FAMILY = SURVEYS
    ID = "calibrate_radio"
    GROUP, MANUAL_PAGE = Group.RADIO, "calibration"
    #: The survey's own radio and meters. What the other tools get is the profile.
    OWN_SETTINGS = ("RADIO_PROFILE", "PATH_LOSS_MODEL", *_DATA_SHEET, "METERS", "METER_ID")
    TAKES = (
        Owner.SURVEY,
        Owner.RADIO,
        Owner.OBSTACLES,
        "METER_HEIGHT_FIELD",
        "METER_TYPE_FIELD",
        "METER_TYPES",
    )
    #: These would take the place of what is fitted.
    WITHOUT = (
        "RANGE",
        "RELAY_RANGE",
        "REPEATER_RANGE",
        "SHADOWING",
        "PACKET_BITS",
        "PRINTED_TABLES",
    )
    FIELDS_FROM = (("POLES", "SURVEY_DAPS"), ("METERS", "READINGS"))
    BASIC = (
        "READINGS",
        "SIGNAL_FIELD",
        "SNR_FIELD",
        "SURVEY_KIND",
        "LINK_KIND",
        "SURVEY_DAPS",
        "SURVEY_DAP_ID",
        "READING_DAP_FIELD",
        "DISTANCE_FIELD",
        "METERS",
        "METER_ID",
        "READING_METER_FIELD",
        "METER_TYPE_FIELD",
        "TECHNOLOGY",
        "RADIO_PROFILE",
        "SENSITIVITY",
        "DAP_HEIGHT",
        "DAP_HEIGHT_FIELD",
        "METER_HEIGHT",
    )

    def displayName(self) -> str:
        return tr("Calibrate radio")

    def paragraphs(self) -> list[str]:
        return [
            tr("Fits the radio to signal readings from your own town, and saves it as a profile."),
            tr(
                "From a drive test or a pilot, give every try as a packet. Keep the lost ones, "
                "with an empty signal: without them the range comes out far too long."
            ),
            tr(
                "From a head-end's export, choose the kind of survey: each meter's best DAP, or "
                "every DAP that heard it. Give all the DAPs and the meters that are in service. A "
                "meter with no reading was never heard."
            ),
            tr(
                "Set the radio and the antennas' heights as they were during the survey. If you "
                "will plan with terrain or buildings, give the same ones here."
            ),
            tr("Then choose the file as the radio profile of any other tool."),
        ]

    def inputs(self) -> dict[str, forms.Parameter]:
        inputs = super().inputs()
        inputs["RADIO_PROFILE"].setHelp(tr("A profile to add this kind of link to."))
        inputs["METERS"].setHelp(
            tr("For readings that name a meter. In an export, one with no reading was never heard.")
        )
        inputs["METER_ID"].setHelp(tr("The ids by which the readings name the meters."))
        inputs["METER_ID"].setParentLayerParameterName("METERS")
        inputs["METER_TYPES"].setHelp(
            tr("A loss or a spread in this table is held, not fitted. The profile keeps the table.")
        )
        # It is typed in, since a list can offer the fields of only one layer.
        name, label = "METER_TYPE_FIELD", inputs["METER_TYPE_FIELD"].description()
        tip = tr(
            "The name of a field of the meters, or else of the readings. Each type that it names "
            "gets its own loss. Empty means the usual meter."
        )
        inputs[name] = forms.explained(
            QgsProcessingParameterString(name, label, optional=True), tip
        )
        for name in ("SURVEY_KIND", "METERS"):  # Models that were saved without them stay valid.
            inputs[name].setFlags(inputs[name].flags() | forms.Parameter.Flag.FlagOptional)
        return inputs

    def outputs(self) -> list[forms.Parameter]:
        tip = tr("Each reading, and how much stronger or weaker it was than the fit.")
        residuals = forms.sink("RESIDUALS", tr("Residuals"), tip, forms.ANY_SHAPE)
        return [forms.profile(by_default=True), residuals, forms.report()]

    def numbers(self) -> list[Any]:
        return [
            QgsProcessingOutputNumber("EXPONENT", tr("Path-loss exponent")),
            QgsProcessingOutputNumber("SIGMA_DB", tr("Shadowing, standard deviation (dB)")),
            QgsProcessingOutputNumber("RANGE_M", tr("Range (m)")),
            QgsProcessingOutputNumber("HELD_OUT_SUCCESS", tr("Held-out success (%)")),
        ]

    def perform(self, run: Run) -> dict[str, Any]:
        progress, profile = run.progress, read_radio_profile(run)
        inputs = read_survey(run, progress.part(0, 0.4))
        radio = survey_radio(profile, read_values(run, Radio, Owner.RADIO), inputs.survey, progress)
        obstacles = read_obstacles(run, inputs.survey.link_area, inputs.frame, progress)
        kind, types = LinkKind(run.choice("LINK_KIND")), read_meter_types(run, progress)
        result = calibrate(inputs.survey, radio, kind, obstacles, progress.part(0.4, 0.7), types)
        run.summary = summary(result) + type_lines(result)
        residuals = {"RESIDUALS": lambda: _residuals(result, inputs)}
        write_radio_profile(run, result.radio)
        write_layers(run, residuals, progress.part(0.7, 1))
        write_report(run, lambda notes: calibration_page(result, notes))
        success = result.held_out_success
        return {
            "EXPONENT": result.exponent,
            "SIGMA_DB": result.sigma_db,
            "RANGE_M": result.range_m,
            "HELD_OUT_SUCCESS": None if math.isnan(success) else success,
        }


def _residuals(result: Calibration, inputs: SurveyInputs) -> Layer:
    """Return a row for each reading. An export's have the attributes of their meters, if given."""
    readings, survey, layer = result.readings, result.survey, inputs.readings
    columns = {
        "status": Column.named(["received", "lost"], readings.is_lost.astype(int)),
        "residual_db": Column.of(result.residual_db),
        "predicted_dbm": Column.of(result.predicted_dbm),
        "signal_dbm": Column.of(readings.signal_dbm),
        "distance_m": Column.of(readings.distance_m),
    }
    if survey.kind is not SurveyKind.PACKETS:
        columns["dap_id"] = Column.named(survey.dap_ids, readings.dap)
    if inputs.meters is not None and survey.meter is not None and survey.points is not None:
        if survey.kind is not SurveyKind.PACKETS:
            meter = survey.meter[readings.number]
            columns["meter_id"] = Column.ids(inputs.meters, meter)
            return Layer.of_sites(inputs.meters, meter, columns, styles.RESIDUALS)
        frame = inputs.frame
        xy = frame.from_ground(survey.points, frame.crs)
        layer = replace(layer, xy=xy, crs=frame.crs)
    if earth.located(layer.xy).any():
        return Layer.of_sites(layer, readings.number, columns, styles.RESIDUALS)
    return Layer([Rows(columns)], copied=(layer.records, layer.row[readings.number].tolist()))
