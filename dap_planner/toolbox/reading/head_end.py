"""READ_FIELD, or a head-end's export → a study of a running network, with its fitted radio."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...arrays import Mask
from ...calibration.calibrate import calibrate, survey_radio
from ...calibration.signals import is_lost_mark
from ...calibration.survey import NO_METER, LinkKind, Survey, SurveyKind, are_few
from ...errors import InputError
from ...radio.model import Radio
from ...report.calibration_page import summary
from ...runtime.language import some, tr
from ...runtime.progress import Progress
from ...settings.kinds import Owner
from ...study.sites import NO_POLE, NOT_IN_SERVICE, READ, UNREAD
from ..run import Run
from .existing import NAMED_POLE_M
from .inputs import Inputs, read_inputs
from .meter_types import read_meter_types
from .obstacles import read_obstacles
from .points import NO_SITE, PointLayer, read_points
from .settings import read_radio_profile, read_values
from .site_values import read_site_value
from .survey import SurveyInputs, read_survey
from .tables import has_columns

#: The ends of the parts of the progress bar that reading the export, and fitting it, take.
_EXPORT_BAR, _FIT_BAR = 0.4, 0.8


def read_running_network(run: Run, progress: Progress) -> Inputs:
    """Read a run's inputs, and which meters are read. An export with signals gives the radio."""
    _check_export(run)
    is_read: Mask | None
    if run.given("SIGNAL_FIELD"):
        export = read_survey(run, progress.part(0, _EXPORT_BAR), "EXISTING_DAPS")
        radio = _fit_radio(run, export, progress.part(_EXPORT_BAR, _FIT_BAR))
        inputs = _with_heights(read_inputs(run, progress.part(_FIT_BAR, 1), radio), export.survey)
        is_read = _is_heard(export.survey, len(inputs.meters))
    else:
        inputs = read_inputs(run, progress)
        is_read = None if run.given("READ_FIELD") else _is_listed(run, inputs.meters, progress)
    meters = inputs.study.meters
    if is_read is not None and meters.was_read is None:
        meters = replace(meters, was_read=np.where(is_read, READ, UNREAD))
    if not meters.has_head_end:
        raise InputError(
            tr("{name}: READ_FIELD says of no meter whether it is read.", name=meters.name)
        )
    return replace(inputs, study=replace(inputs.study, meters=meters))


def _check_export(run: Run) -> None:
    if not run.given("READINGS"):
        if run.given("READ_FIELD") and not run.given("SIGNAL_FIELD"):
            return
        raise InputError(
            tr("Say which meters are read: give the head-end's export as READINGS, or READ_FIELD.")
        )
    if not (run.given("READING_METER_FIELD") and run.given("METER_ID")):
        raise InputError(
            tr("Set READING_METER_FIELD and METER_ID, to say which meter each reading is of.")
        )


def _fit_radio(run: Run, export: SurveyInputs, progress: Progress) -> Radio:
    """Fit the radio to an export, as “Calibrate radio” does, and log how well it fits."""
    survey = export.survey
    if (
        export.meters
        and (was_read := read_site_value(run, export.meters, "READ_FIELD")) is not None
    ):
        survey = survey.of_meters(was_read != NOT_IN_SERVICE)
    if survey.kind is SurveyKind.PACKETS and not np.isnan(survey.signal_dbm).any():
        raise InputError(
            tr(
                "{name} has no lost packets, so it is an export. Set SURVEY_KIND to one of those.",
                name=survey.name,
            )
        )
    values = read_values(run, Radio, Owner.RADIO)
    radio = survey_radio(read_radio_profile(run), values, survey, progress)
    obstacles = read_obstacles(run, survey.link_area, export.frame, progress)
    types = read_meter_types(run, progress)
    result = calibrate(survey, radio, LinkKind.DIRECT, obstacles, progress, types)
    for sentence in summary(result):
        progress.info(sentence)
    return result.radio


def _with_heights(inputs: Inputs, survey: Survey) -> Inputs:
    """Return the inputs in which the running DAPs have the heights that they were fitted with."""
    if survey.dap_height_m is None or survey.dap_points is None:
        return inputs
    poles = inputs.study.poles
    standing = np.flatnonzero(poles.existing)
    unnamed = np.full(len(survey.dap_points), NO_POLE)
    place = poles.take(standing).snap(survey.dap_points, unnamed, NAMED_POLE_M)
    is_given = (place != NO_POLE) & ~np.isnan(survey.dap_height_m)
    height_m = np.full(len(poles), np.nan) if poles.height_m is None else poles.height_m.copy()
    height_m[standing[place[is_given]]] = survey.dap_height_m[is_given]
    return replace(inputs, study=replace(inputs.study, poles=replace(poles, height_m=height_m)))


def _is_heard(survey: Survey, meter_count: int) -> Mask:
    """Return whether each meter has a row with a signal, even one that cannot be read."""
    meter = np.full(len(survey.dap), NO_METER) if survey.meter is None else survey.meter
    is_lost = np.isnan(survey.signal_dbm) | is_lost_mark(survey.signal_dbm)
    return np.isin(np.arange(meter_count), meter[~is_lost | survey.is_corrupt])


def _is_listed(run: Run, meters: PointLayer, progress: Progress) -> Mask:
    """Return whether each meter has a row in an export that has no signals."""
    field = run.text("READING_METER_FIELD")
    export = read_points(run, "READINGS", "", progress.quiet(), has_columns(field))
    names = export.values(field, required=True)
    site = meters.find(names)
    if len(unknown := np.flatnonzero(site == NO_SITE)) or not len(site):
        said = tr(
            "{name}: {count:,} of its {total:,} rows name no meter of {meters}: {ids}.",
            name=export.name,
            count=len(unknown),
            total=len(site),
            meters=meters.name,
            ids=some([names[row] for row in unknown]),
        )
        if not (len(site) and are_few(len(unknown), len(site))):
            raise InputError(f"{said} {tr('Check READING_METER_FIELD and METER_ID.')}")
        progress.warn(f"{said} {tr('They are left out.')}")
    return np.isin(np.arange(len(meters)), site)
