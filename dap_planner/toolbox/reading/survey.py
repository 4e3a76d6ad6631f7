"""READINGS, and the DAPs and the meters that they name → a survey."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...arrays import Floats, Ints
from ...calibration.survey import (
    NO_DAP,
    NO_METER,
    UNKNOWN_DAP,
    LinkKind,
    Survey,
    SurveyKind,
    SurveyMeters,
    are_few,
    check_kinds,
)
from ...errors import InputError
from ...ground import earth
from ...runtime.language import tr
from ...runtime.progress import Progress
from ..run import Run
from .faults import Fault, Report, refuse
from .frame import Frame
from .meter_types import read_meter_types
from .plausibility import describe_unknown_ids, warn_of_shared_spots
from .points import NO_SITE, PointLayer, read_points
from .site_values import as_distances, read_site_value
from .tables import has_columns
from .values import id_key

#: What loggers write where there is no signal, beside the words for any empty value.
_NOTHING_HEARD = frozenset(["lost", "-inf"])
_AS_DECIBELS: dict[str, Any] = {
    "least": -np.inf,
    "blank": np.nan,
    "grouped": False,
    "blank_words": _NOTHING_HEARD,
}


@dataclass(frozen=True)
class SurveyInputs:
    """A survey, and the layers that it was read from."""

    survey: Survey
    readings: PointLayer
    frame: Frame
    meters: PointLayer | None


def read_survey(run: Run, progress: Progress, daps: str = "SURVEY_DAPS") -> SurveyInputs:
    """Read a run's signal readings, with each link's length, or its DAP among the ``daps``."""
    by_distance = run.given("DISTANCE_FIELD")
    if by_distance == run.given(daps):
        raise InputError(
            tr("Set one of SURVEY_DAPS and DISTANCE_FIELD, to say how long each link was.")
        )
    kind = SurveyKind(run.choice("SURVEY_KIND"))
    check_kinds(kind, LinkKind(run.choice("LINK_KIND")), has_dap_positions=not by_distance)
    meters = _read_meters(run, kind, progress)
    needs_positions = not by_distance and meters is None
    header = None if needs_positions else has_columns(run.text("SIGNAL_FIELD"))
    faults: list[Fault] = []
    may_skip = kind is SurveyKind.PACKETS  # In an export, the row's meter would pass for unheard.
    layer = read_points(run, "READINGS", "", progress, header, faults.append, may_skip)
    faults = [fault.of_sites(layer.row) for fault in faults]
    layers = [layer] if meters is None else [meters, layer]
    frame = Frame.of(layers, run.context.transformContext(), run.progress)
    points = frame.locate(layer, faults.append)
    has_heights = meters is not None and meters.records.has(run.text("METER_HEIGHT_FIELD"))

    def numbers(parameter: str, **how: Any) -> Floats:
        field = run.text(parameter)
        return progress.aside(lambda: layer.numbers(field, faults.append, **how))

    def decibels(parameter: str) -> Floats:
        return numbers(parameter, **_AS_DECIBELS)

    def distances_m() -> Floats:
        how = as_distances(layer.name, run.text("DISTANCE_FIELD"), progress)
        return numbers("DISTANCE_FIELD", **how)

    survey = Survey(
        layer.name,
        layer.ids,
        decibels("SIGNAL_FIELD"),
        np.zeros(len(layer), np.intp),
        dap_ids=[1],
        points=points if earth.located(points).any() or not by_distance else None,
        distance_m=distances_m() if by_distance else None,
        snr_db=decibels("SNR_FIELD") if run.given("SNR_FIELD") else None,
        floor_dbm=decibels("FLOOR_FIELD") if run.given("FLOOR_FIELD") else None,
        meter_height_m=None if has_heights else _meter_heights_m(run, layer, faults.append),
        kind=kind,
        signal_name=run.text("SIGNAL_FIELD"),
        snr_name=run.text("SNR_FIELD"),
    )
    survey = replace(survey, corrupt=_corrupt_readings(faults, len(layer), progress))
    if meters is not None:
        heights_m = _meter_heights_m(run, meters) if has_heights else None
        listed = SurveyMeters(meters.name, meters.ids, frame.locate(meters), heights_m)
        site = _find_meters(run, layer, meters, progress)
        survey = survey.at_meters(np.where(site == NO_SITE, NO_METER, site), listed)
    elif run.given("READING_METER_FIELD"):
        names = layer.references(run.text("READING_METER_FIELD"), ())
        survey = survey.at_meters(_numbered(names, NO_METER)[0], None)
    if field := run.text("METER_TYPE_FIELD"):
        # Only the meters can tell the type of one that an export leaves out.
        of_meters = meters is not None and (
            meters.records.has(field) or kind is not SurveyKind.PACKETS
        )
        typed = meters if meters is not None and of_meters else layer
        listed_types = (known.name for known in read_meter_types(run, progress.quiet()))
        survey = survey.typed_by(typed.references(field, listed_types), of_meters)
    if not by_distance:
        survey = _with_daps(run, daps, survey, layer, frame, progress)
    elif run.given("READING_DAP_FIELD"):
        # DAPs that have only names still show how much DAPs differ.
        dap, dap_ids = _numbered(layer.references(run.text("READING_DAP_FIELD"), ()), NO_DAP)
        survey = replace(survey, dap=dap, dap_ids=dap_ids)
    return SurveyInputs(survey, layer, frame, meters)


def _find_meters(run: Run, readings: PointLayer, meters: PointLayer, progress: Progress) -> Ints:
    """Return the meter that each reading names, or `NO_SITE`, and show the ids that name none."""
    field = run.text("READING_METER_FIELD")
    names = readings.references(field, meters.ids)
    site = meters.find(names)
    if cause := describe_unknown_ids(readings, field, names, site, meters, tr("meters")):
        progress.warn(f"{cause} {tr('Check READING_METER_FIELD and METER_ID.')}")
    return site


def _read_meters(run: Run, kind: SurveyKind, progress: Progress) -> PointLayer | None:
    """Read the meters that the readings name. Packets that name none have no use for them."""
    if not run.given("METERS"):
        return None
    if not run.given("READING_METER_FIELD"):
        if kind is SurveyKind.PACKETS:
            return None
        raise InputError(
            tr("With METERS, set READING_METER_FIELD, to say which meter each reading is of.")
        )
    meters = read_points(run, "METERS", run.text("METER_ID"), progress.quiet())
    warn_of_shared_spots(meters, progress)
    if meters.records.ids_are_rows and not meters.records.key_fields:
        progress.warn(
            tr(
                "{name}: with no METER_ID, the readings are taken to name the meters by their row.",
                name=meters.name,
            )
        )
    return meters


def _corrupt_readings(faults: list[Fault], count: int, progress: Progress) -> Ints:
    """Return the readings that have a fault, and name each once. Refuse them if they are many."""
    is_corrupt, warnings = np.zeros(count, bool), []
    for fault in faults:
        if len(rows := fault.rows[~is_corrupt[fault.rows]]):
            warnings.append(f"{fault.describe(rows)} {tr('They are left out.')}")
        is_corrupt[rows] = True
    if not are_few(is_corrupt.sum(), count):
        refuse(max(faults, key=lambda fault: len(fault.rows)))
    for warning in warnings:
        progress.warn(warning)
    return np.flatnonzero(is_corrupt)


def _meter_heights_m(run: Run, layer: PointLayer, report: Report = refuse) -> Floats | None:
    return read_site_value(run, layer, "METER_HEIGHT_FIELD", report)


def _with_daps(
    run: Run, parameter: str, survey: Survey, readings: PointLayer, frame: Frame, progress: Progress
) -> Survey:
    """Return a survey with the surveyed DAPs, and the one that each reading is of."""
    daps = read_points(run, parameter, run.text("SURVEY_DAP_ID"), progress.quiet())
    if not len(daps):
        raise InputError(tr("{name} is empty. Add the DAP that was surveyed.", name=daps.name))
    if len(daps) > 1 and not (run.given("SURVEY_DAP_ID") and run.given("READING_DAP_FIELD")):
        raise InputError(
            tr(
                "{name} has several DAPs. Set SURVEY_DAP_ID and READING_DAP_FIELD, to say which "
                "one each reading is of.",
                name=daps.name,
            )
        )
    dap: Ints = survey.dap
    if run.given("SURVEY_DAP_ID") and run.given("READING_DAP_FIELD"):
        names = readings.references(run.text("READING_DAP_FIELD"), daps.ids)
        site, is_named = daps.find(names), np.array([name is not None for name in names], bool)
        dap = np.where(site != NO_SITE, site, np.where(is_named, UNKNOWN_DAP, NO_DAP))
    # Where a tool has poles too, the field is theirs, and the DAPs need not have it.
    has_heights = daps.records.has(run.text("DAP_HEIGHT_FIELD")) or not run.given("POLES")
    return replace(
        survey,
        dap=dap,
        dap_ids=daps.ids,
        dap_points=frame.locate(daps),
        dap_height_m=read_site_value(run, daps, "DAP_HEIGHT_FIELD") if has_heights else None,
    )


def _numbered(names: list[Any], unnamed: int) -> tuple[Ints, list[str]]:
    """Return a number for each name, and the name that each number stands for."""
    numbers: dict[str, int] = {}
    each = [unnamed if n is None else numbers.setdefault(id_key(n), len(numbers)) for n in names]
    return np.array(each, np.intp), list(numbers)
