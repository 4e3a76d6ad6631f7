"""Fitting a radio to a survey, and testing the fit on readings that it has not seen."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ..arrays import Floats, Ints
from ..errors import InputError
from ..ground import earth
from ..radio.fitted import NEAREST_M, FittedLine, FittedLines, SurveyedDap
from ..radio.links import LinkModel
from ..radio.meter_types import MeterType
from ..radio.model import Radio
from ..radio.obstacles import Obstacles
from ..radio.profile import FilePath, radio_of, write_profile
from ..radio.technologies import DATA_SHEETS
from ..runtime.language import tr
from ..runtime.progress import Progress
from .diagnosis import export_doubts, suspected_kind, undeclared_warning
from .evidence import Equipment, Evidence, ExportEvidence, PacketEvidence
from .export import read_export
from .fit import Fit
from .heights import EndHeights, read_heights
from .held_out import FOLDS, Prediction
from .maximum import TypeLosses
from .meter_types import SurveyedType, SurveyTypes
from .readings import Readings, check_enough, usable_readings
from .signals import impossible_floors, signals
from .survey import LinkKind, Survey, SurveyKind, are_few

#: A flatter line than this gives no range at all.
_LEAST_EXPONENT = 0.1
#: Values are rounded for a readable profile: degrees to a centimetre.
_DECIMALS, _DEGREE_DECIMALS = 3, 7


@dataclass(frozen=True)
class Calibration:
    """A radio that was fitted to a survey, and how well it fits."""

    radio: Radio
    #: The same radio by its path-loss model alone.
    uncalibrated: Radio
    link_kind: LinkKind
    #: For an export, it has a further row for each meter that had none.
    survey: Survey = field(repr=False)
    readings: Readings = field(repr=False)
    #: For each reading: the median signal by the fit, and the part of it that comes from its DAP's
    #: offset, its meter's type, its antennas' own heights and the obstacles. Where only each
    #: meter's best DAP is listed, the median is that of its best signal, from whichever DAP.
    predicted_dbm: Floats = field(repr=False)
    own_part_db: Floats = field(repr=False)
    #: Of the readings predicted to be heard 9 times in 10, the percentage that reach the predicted
    #: 10th percentile. It should be 90. NaN if there are none.
    held_out_success: float
    uncalibrated_success: float
    #: The kind of survey that the success was scored as: the declared one, or that of the export
    #: that some packets look like.
    scored_as: SurveyKind
    #: The meter types of the readings, but for those that were heard too seldom for a figure.
    meter_types: tuple[SurveyedType, ...] = ()
    #: The antenna heights of the surveyed DAPs, and of the readings.
    heights: tuple[EndHeights, ...] = field(default=(), repr=False)
    #: The warnings that the fit gave of its survey, with the likeliest cause of a poor fit first.
    doubts: tuple[str, ...] = field(default=(), repr=False)

    @property
    def model(self) -> LinkModel:
        """The calibrated model of the kind of link that was surveyed."""
        return link_model(self.radio, self.link_kind)

    @property
    def line(self) -> FittedLine:
        """The line that was fitted."""
        return self.model.fitted_line

    @property
    def exponent(self) -> float:
        """The path-loss exponent."""
        return self.line.exponent

    @property
    def sigma_db(self) -> float:
        """The standard deviation of shadowing."""
        return self.line.sigma_db

    @property
    def range_m(self) -> float:
        """The range at ``min_sdr``, from a pole that was not surveyed."""
        return self.model.range_m

    @property
    def residual_db(self) -> Floats:
        """The amount by which each signal was stronger than predicted; NaN for a lost packet."""
        return self.readings.signal_dbm - self.predicted_dbm

    def save(self, path: FilePath) -> None:
        """Write the radio profile."""
        write_profile(self.radio, path)


def link_model(radio: Radio, kind: LinkKind) -> LinkModel:
    """Return a radio's model of one kind of link."""
    models = {LinkKind.DIRECT: radio.direct, LinkKind.RELAY: radio.relay, LinkKind.POLE: radio.pole}
    return models[kind]


def survey_radio(
    profile: Radio | None, values: Mapping[str, Any], survey: Survey, progress: Progress
) -> Radio:
    """Return the radio that took the readings, with a sensitivity whatever its technology.

    Unless one is set, it is the technology's or the survey's usual floor, whichever is deafer.
    """
    given = {name: value for name, value in values.items() if value is not None}
    chosen = {name: given.get(name) for name in ("technology", "data_rate_kbps")}
    # A sensitivity that follows from the data rate is worth a warning only if it is used.
    told = Progress() if "sensitivity_dbm" in given else progress
    sheet = radio_of(profile, chosen, told).data_sheet
    known = [] if sheet.modulation else [sheet.sensitivity_dbm]
    is_impossible = impossible_floors(survey)
    floors = np.zeros(0) if survey.floor_dbm is None else survey.floor_dbm[~is_impossible]
    if not are_few(is_impossible.sum(), len(is_impossible)):
        raise InputError(
            tr(
                "{name}: some floors are not between -200 and 0. Give them in dBm, such as -107, "
                "or leave them empty.",
                name=survey.name,
            )
        )
    if not np.isnan(floors).all() and not (profile and known):
        known.append(float(np.nanmedian(floors)))
    if not known and "sensitivity_dbm" not in given:
        raise InputError(
            tr(
                "{technology} has no sensitivity. Choose the survey's technology, or set "
                "SENSITIVITY or FLOOR_FIELD to the weakest signal that could be heard.",
                technology=sheet.label,
            )
        )
    given.setdefault("sensitivity_dbm", max(known, default=None))
    if profile is None:
        return Radio(**given, fitted=FittedLines())
    modelled: dict[str, Any] = dict.fromkeys(
        ("range_m", "relay_range_m", "repeater_range_m", "shadowing_db", "packet_bits")
    )
    for name in ("dap_height_m", "meter_height_m"):  # A profile spells out the usual ones too.
        if getattr(profile, name) == getattr(DATA_SHEETS[profile.technology], name):
            modelled[name] = None
    profile = replace(
        profile, **modelled, printed_tables=False, fitted=profile.fitted or FittedLines()
    )
    return radio_of(profile, given, progress)


def calibrate(
    survey: Survey,
    radio: Radio,
    kind: LinkKind,
    obstacles: Obstacles | None,
    progress: Progress,
    given_types: Sequence[MeterType] = (),
) -> Calibration:
    """Fit a radio to a survey, and test the fit on readings that it has not seen.

    ``radio`` is from `survey_radio`. Its lines for the other kinds of link are kept, and so are its
    meter types. The survey's kind has passed `check_kinds`. What the given types state is held.
    """
    if not len(survey.dap):
        raise InputError(
            tr("{name} has no readings. Check the file and its filter.", name=survey.name)
        )
    if kind is LinkKind.POLE and survey.type_names:
        raise InputError(
            tr("Readings between poles have no meter, and so no type. Clear METER_TYPE_FIELD.")
        )
    uncalibrated = replace(radio, fitted=FittedLines())
    equipment = Equipment(link_model(uncalibrated, kind), kind, obstacles)
    read = _read_packets if survey.kind is SurveyKind.PACKETS else _read_export
    evidence, scored = read(survey, equipment, progress)
    survey, readings = evidence.survey, evidence.readings
    types = SurveyTypes(evidence, radio, given_types)
    fit, held = types.fit(progress)
    _check_fit(survey, fit, kind, progress)
    heights = read_heights(evidence, radio)
    line = _fitted_line(fit, evidence, *heights)
    lines = radio.fitted or FittedLines()
    if kind is LinkKind.DIRECT:
        daps = _surveyed_daps(survey, evidence.links.dap, fit, heights[0])
        lines = replace(lines, direct=replace(line, daps=daps))
    else:
        lines = replace(lines, **{kind.name.lower(): line})
    calibrated = replace(radio, fitted=lines, fitted_types=types.for_profile(fit))
    doubts, fit = calibrated.doubts(0) + types.doubts(fit), types.as_stored(fit)
    prediction = evidence.predict(line, fit)
    if isinstance(evidence, ExportEvidence):
        doubts = export_doubts(survey, evidence.export, prediction) + doubts
    for doubt in doubts:
        progress.warn(doubt)

    own_part_db = fit.offset_db[readings.dap] - evidence.reading_loss_db(progress)
    own_part_db -= fit.types.loss_db[survey.types_of(readings.number)]
    is_unknown = types.is_unknown[scored.meter_type]
    held_out = _held_out(evidence, scored, line, types, held, progress)
    link_dbm = equipment.model.sent_dbm - line.median_loss_db(readings.distance_m) + own_part_db
    return Calibration(
        calibrated,
        uncalibrated,
        kind,
        survey,
        readings,
        predicted_dbm=evidence.expected_dbm(link_dbm, prediction),
        own_part_db=own_part_db,
        held_out_success=scored.success(held_out.without(is_unknown)),
        uncalibrated_success=scored.success(scored.modelled(types.held).without(is_unknown)),
        scored_as=scored.kind,
        meter_types=types.figures(fit),
        heights=heights,
        doubts=tuple(doubts),
    )


def _read_packets(
    survey: Survey, equipment: Equipment, progress: Progress
) -> tuple[Evidence, Evidence]:
    """Return a survey of packets to fit, and what to test the fit on.

    Packets that are really an export agree with any fit that is as wrong as they are. So that fit
    is tested on what the export says.
    """
    signal_dbm = signals(survey, equipment.floor_dbm, progress)
    readings = usable_readings(survey, signal_dbm, equipment.floor_dbm, progress)
    equipment.check_terrain(survey, readings, progress)
    packets = PacketEvidence(survey, readings, equipment, progress)
    if equipment.link_kind is not LinkKind.DIRECT:
        return packets, packets
    kind = suspected_kind(survey, signal_dbm, readings)
    if kind is SurveyKind.PACKETS:
        return packets, packets
    progress.warn(undeclared_warning(survey.name, kind))
    survey, silent = survey.with_unheard_meters(), Progress(is_cancelled=progress.is_cancelled)
    try:
        signal_dbm = signals(survey, equipment.floor_dbm, silent)
        export = read_export(survey, kind, signal_dbm, equipment.floor_dbm, silent)
    except InputError:  # Packets need not name their meters, as an export must.
        return packets, packets
    return packets, ExportEvidence(survey, export, equipment, progress)


def _read_export(
    survey: Survey, equipment: Equipment, progress: Progress
) -> tuple[Evidence, Evidence]:
    """Return an export to fit, and the same to test the fit on."""
    survey = survey.with_unheard_meters()
    signal_dbm = signals(survey, equipment.floor_dbm, progress)
    export = read_export(survey, survey.kind, signal_dbm, equipment.floor_dbm, progress)
    check_enough(survey.name, export.readings, progress)
    equipment.check_terrain(survey, export.readings, progress)
    evidence = ExportEvidence(survey, export, equipment, progress)
    return evidence, evidence


def _held_out(
    evidence: Evidence,
    scored: Evidence,
    line: FittedLine,
    types: SurveyTypes,
    held: TypeLosses,
    progress: Progress,
) -> Prediction:
    """Predict each scored link by a fit, of the same kind, to the evidence of the other folds."""
    columns = np.zeros((3, len(scored.links)))
    fold_of_row = scored.fold_of_row()
    for number in range(FOLDS):
        progress.step((number + 1) / (FOLDS + 1))
        fit = evidence.fit(fold_of_row[evidence.links.number] != number, held, progress)
        unseen = fold_of_row[scored.links.number] == number
        prediction = scored.predict(replace(line, **_line_values(fit)), types.as_stored(fit))
        columns[:, unseen] = [values[unseen] for values in vars(prediction).values()]
    return Prediction(*columns)


def _check_fit(survey: Survey, fit: Fit, kind: LinkKind, progress: Progress) -> None:
    if fit.exponent < _LEAST_EXPONENT:
        raise InputError(
            tr(
                "{name}: the signal does not fall with distance. Check the positions, the DAP of "
                "each reading and the signal field, and include the lost packets.",
                name=survey.name,
            )
        )
    if not fit.dap_spread_db and kind is LinkKind.DIRECT:
        progress.warn(
            tr(
                "The readings are from one DAP, or do not say from which, so nothing shows how "
                "much poles differ. Plans may be too hopeful for other poles: survey three or more."
            )
        )


def _line_values(fit: Fit) -> dict[str, Any]:
    """Return the fields of a `FittedLine` that a fit decides."""
    values = vars(fit).items()
    return {name: round(value, _DECIMALS) for name, value in values if isinstance(value, float)}


def _fitted_line(fit: Fit, evidence: Evidence, far: EndHeights, near: EndHeights) -> FittedLine:
    model, obstacles = evidence.equipment.model, evidence.equipment.obstacles
    readings = evidence.readings
    # An export's unheard meters may lie far beyond every link that was fitted.
    furthest_m = min(readings.distance_m.max(), evidence.links.distance_m.max())
    return FittedLine(
        **_line_values(fit),
        frequency_mhz=model.data_sheet.frequency_mhz,
        height_m=float(model.source_height_m),
        meter_height_m=float(model.meter_height_m),
        without_terrain=bool(obstacles and obstacles.terrain),
        without_buildings=bool(obstacles and obstacles.buildings),
        readings=len(readings),
        lost=int(readings.is_lost.sum()),
        furthest_m=round(max(float(furthest_m), NEAREST_M), _DECIMALS),
        dap_count=len(np.unique(evidence.links.dap)),
        places=evidence.count_places(),
        height_assumed=far.assumed_count > 0,
        meter_height_assumed=near.assumed_count > 0,
    )


def _surveyed_daps(
    survey: Survey, dap: Ints, fit: Fit, heights: EndHeights
) -> tuple[SurveyedDap, ...]:
    """Return the DAPs with their offsets and their heights.

    With one DAP, the line itself is that DAP's, so it is listed only for the sake of its height.
    """
    is_usual = heights.given_m == heights.usual_m
    if survey.dap_points is None or (not fit.dap_spread_db and is_usual.all()):
        return ()
    lon_lat = earth.to_degrees(survey.dap_points).round(_DEGREE_DECIMALS).tolist()
    offsets = (array.round(_DECIMALS).tolist() for array in (fit.offset_db, fit.offset_error_db))
    every = zip(survey.dap_ids, lon_lat, *offsets)
    daps = [SurveyedDap(str(name), x, y, offset, error) for name, (x, y), offset, error in every]
    surveyed = [daps[number] for number in np.unique(dap)]
    return tuple(map(_with_height, surveyed, heights.given_m.tolist(), is_usual))


def _with_height(dap: SurveyedDap, given_m: float, is_usual: bool) -> SurveyedDap:
    """Return a DAP with the record of a height that was assumed, or that is not its line's."""
    if np.isnan(given_m):
        return replace(dap, height_assumed=True)
    return dap if is_usual else replace(dap, height_m=round(given_m, _DECIMALS))
