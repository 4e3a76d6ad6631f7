from __future__ import annotations

import math
from typing import Any

from qgis.core import QgsProcessingOutputNumber

from ...calibration.calibrate import Calibration, calibrate, survey_radio
from ...calibration.readings import LinkKind
from ...ground import earth
from ...report.calibration_page import calibration_page, summary
from ...runtime.language import tr
from .. import forms, radio_parameters
from ..reading.obstacles import read_obstacles
from ..reading.points import PointLayer
from ..reading.settings import read_choice, read_radio_figures, read_radio_profile
from ..reading.survey import read_survey
from ..run import Run
from ..writing import styles
from ..writing.report import write_radio_profile, write_report
from ..writing.sinks import Column, Layer, Rows, write_layers
from .base import BEFORE_PLANNING, Algorithm

#: Settings that would take the place of what is fitted.
_NOT_FOR_A_SURVEY = ("RANGE", "RELAY_RANGE", "SHADOWING", "PACKET_BITS", "PRINTED_TABLES")


class CalibrateRadio(Algorithm):
    ID = "calibrate_radio"
    GROUP, MANUAL_PAGE = BEFORE_PLANNING, "calibration"
    #: The survey's own radio. What the other tools get is the profile that holds it.
    OWN_SETTINGS = ("RADIO_PROFILE", "PATH_LOSS_MODEL", *radio_parameters.FIGURES)
    BASIC = (
        "READINGS",
        "SIGNAL_FIELD",
        "SURVEY_DAPS",
        "SURVEY_DAP_ID",
        "READING_DAP_FIELD",
        "DISTANCE_FIELD",
        "TECHNOLOGY",
        "SENSITIVITY",
    )

    def displayName(self) -> str:
        return tr("Calibrate radio")

    def paragraphs(self) -> list[str]:
        return [
            tr("Fits the radio to signal readings from your own town, and saves it as a profile."),
            tr(
                "Give it a drive test, a pilot, or your head-end's export of each meter's signal. "
                "Keep the places where nothing was heard, with an empty signal: without them the "
                "range comes out far too long."
            ),
            tr(
                "Set the radio as it was during the survey. If you will plan with terrain or "
                "buildings, give the same ones here."
            ),
            tr("Then choose the file as the radio profile of any other tool."),
        ]

    def form(self) -> list[forms.Parameter]:
        radio = {one.name(): one for one in radio_parameters.radio()}
        radio["RADIO_PROFILE"].setHelp(tr("A profile to add this kind of link to."))
        return [
            *_survey_parameters(),
            *(one for name, one in radio.items() if name not in _NOT_FOR_A_SURVEY),
            *radio_parameters.surroundings("SURVEY_DAPS", "READINGS"),
            forms.profile(by_default=True),
            forms.sink(
                "RESIDUALS",
                tr("Residuals"),
                tr("Each reading, and how much stronger or weaker it was than the fit."),
                forms.ANY_SHAPE,
            ),
            forms.report(),
        ]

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
        radio = survey_radio(profile, read_radio_figures(run), inputs.survey, progress)
        obstacles = read_obstacles(run, inputs.survey.link_area, inputs.frame, progress)
        kind = read_choice(run, "LINK_KIND", LinkKind)
        result = calibrate(inputs.survey, radio, kind, obstacles, progress.part(0.4, 0.7))
        for sentence in summary(result):
            progress.info(sentence)
        residuals = {"RESIDUALS": lambda: _residuals(result, inputs.readings)}
        write_radio_profile(run, result.radio)
        write_layers(run, residuals, progress.part(0.7, 1))
        write_report(run, lambda notes: calibration_page(result, notes))
        return {
            "EXPONENT": result.exponent,
            "SIGMA_DB": result.sigma_db,
            "RANGE_M": result.range_m,
            "HELD_OUT_SUCCESS": None
            if math.isnan(result.held_out_success)
            else result.held_out_success,
        }


def _survey_parameters() -> list[forms.Parameter]:
    def of_readings(name: str, label: str, tip: str, optional: bool = True) -> forms.Parameter:
        return forms.field(name, label, tip, "READINGS", optional)

    return [
        forms.sites(
            "READINGS",
            tr("Readings"),
            tr("Points or a table, with a row for each packet that was heard or lost."),
            optional=False,
        ),
        of_readings(
            "SIGNAL_FIELD",
            tr("Signal field (dBm)"),
            tr("Received power, such as -97. Empty for a lost packet."),
            optional=False,
        ),
        forms.sites(
            "SURVEY_DAPS",
            tr("Surveyed DAPs"),
            tr("The other end of the links. Without them, choose a distance field."),
        ),
        forms.field(
            "SURVEY_DAP_ID",
            tr("Surveyed DAPs' id field"),
            tr("Needed if there are several."),
            "SURVEY_DAPS",
        ),
        of_readings(
            "READING_DAP_FIELD",
            tr("Readings' DAP field"),
            tr("The id of each reading's DAP. A lost packet with none gets the nearest."),
        ),
        of_readings(
            "DISTANCE_FIELD",
            tr("Distance field (m)"),
            tr("Each link's length, in place of the surveyed DAPs."),
        ),
        of_readings(
            "SNR_FIELD",
            tr("SNR field (dB)"),
            tr("For LoRa, whose RSSI includes the noise. Leave it unset for other radios."),
        ),
        of_readings(
            "FLOOR_FIELD",
            tr("Floor field (dBm)"),
            tr("The weakest signal that each reading could have heard. Else the sensitivity."),
        ),
        forms.choice(
            "LINK_KIND",
            tr("Kind of link"),
            tr("Each kind is fitted on its own. One that was not surveyed follows from the other."),
            (tr("DAP to meter"), tr("Meter to meter")),
        ),
    ]


def _residuals(result: Calibration, layer: PointLayer) -> Layer:
    readings = result.readings
    columns = {
        "status": Column.named(["received", "lost"], readings.is_lost.astype(int)),
        "residual_db": Column.of(result.residual_db),
        "predicted_dbm": Column.of(result.predicted_dbm),
        "signal_dbm": Column.of(readings.signal_dbm),
        "distance_m": Column.of(readings.distance_m),
    }
    if earth.located(layer.xy).any():
        return Layer.of_sites(layer, readings.number, columns, styles.RESIDUALS)
    return Layer([Rows(columns)], copied=(layer.records, layer.row[readings.number].tolist()))
