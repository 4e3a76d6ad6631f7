"""Antenna heights of a plan that disagree with those of its radio's survey.

A line that was fitted at an assumed height holds the gain of the real one. A plan that then gives
the real heights would count that gain twice.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..arrays import Floats
from ..radio.fitted import FittedLine, FittedLines, SurveyedDap
from ..radio.path_loss import Height
from ..runtime.language import some, tr
from .dap_types import PLAIN
from .study import Study

#: A surveyed DAP's planned height gets a warning if it is worth more than this.
_LEAST_AT_A_DAP_DB = 1.0
#: Other antennas only hint at what the survey's were like, so theirs must be worth more.
_LEAST_ELSEWHERE_DB = 3.0


class _PlannedDap(NamedTuple):
    """A DAP that a plan may have where a surveyed one stood."""

    surveyed: SurveyedDap
    surveyed_m: float
    planned_m: float
    #: Whether a field, a type or the setting gave the planned height.
    is_given: bool
    #: How much stronger Extended Hata makes its links than at the surveyed height.
    gain_db: float


def with_surveyed_heights(study: Study) -> Study:
    """Return the study with the line that its survey would have given with the poles' heights.

    The pole under a DAP that was surveyed with no height tells that height after all. That DAP's
    links stay as measured, and the line no longer gives every other site the same gain.
    """
    lines, pole_m = study.radio.fitted or FittedLines(), study.poles.height_m
    if (line := lines.direct) is None or pole_m is None:
        return study
    real_m = {
        line.daps[number]: float(pole_m[site])
        for site, number in zip(*line.daps_at(study.poles.points))
        if line.daps[number].height_assumed and not np.isnan(pole_m[site])
    }
    gains_db = -line.change_db(
        np.array([*real_m.values()]), line.meter_height_m, line.frequency_mhz
    )
    if np.abs(gains_db).max(initial=0) <= _LEAST_AT_A_DAP_DB:
        return study
    # Those that stand on no listed pole are taken to be like the others.
    assumed_share = np.mean([dap.height_assumed for dap in line.daps])
    level_db, gain_db = float(gains_db.mean() * assumed_share), dict(zip(real_m, gains_db.tolist()))
    daps = tuple(
        replace(
            dap,
            offset_db=dap.offset_db + (level_db - gain_db.get(dap, 0)),
            height_m=real_m.get(dap, dap.height_m),
            height_assumed=dap.height_assumed and dap not in real_m,
        )
        for dap in line.daps
    )
    line = replace(line, loss_db=line.loss_db + level_db, daps=daps, height_assumed=False)
    return replace(study, radio=replace(study.radio, fitted=replace(lines, direct=line)))


def height_doubts(study: Study) -> list[str]:
    """Return a warning for each way in which the heights of a study and of its survey disagree."""
    lines, sheet = study.radio.fitted, study.radio.data_sheet
    if lines is None or not study.radio.is_calibrated:
        return []
    models = study.network.models + [study.radio.pole] * study.uses_repeaters
    used = [model.line for model in models if model.has_link_budget]
    direct, relay, pole = (line if line in used else None for line in vars(lines).values())
    given_m = _given_heights_m(study)
    dap_m = np.where(np.isnan(given_m), sheet.dap_height_m, given_m).ravel()
    meter_m = study.network.meters.heights_m(sheet.meter_height_m)
    planned = list(_planned_daps(study, direct, given_m)) if direct else []
    assumed = [dap for dap in planned if dap.surveyed.height_assumed]
    forgotten = [dap for dap in planned if not (dap.surveyed.height_assumed or dap.is_given)]

    of_daps, of_meters = [_doubt_of_assumed_daps(assumed, study)], []
    # The heights of the surveyed DAPs themselves say more than those of all the other sites.
    if direct and direct.height_assumed and not any(dap.is_given for dap in assumed):
        of_daps.append(_doubt_of_others(direct, dap_m, direct.meter_height_m, of_meters=False))
    if pole and (pole.height_assumed or pole.meter_height_assumed):
        of_daps.append(_doubt_of_others(pole, dap_m, dap_m, of_meters=False))
    if direct and direct.meter_height_assumed:
        of_meters.append(_doubt_of_others(direct, direct.height_m, meter_m, of_meters=True))
    if relay and (relay.height_assumed or relay.meter_height_assumed):
        of_meters.append(_doubt_of_others(relay, meter_m, meter_m, of_meters=True))
    causes = of_daps, of_meters, [_doubt_of_forgotten_heights(forgotten)]
    return [next(filter(None, doubts)) for doubts in causes if any(doubts)]


def _given_heights_m(study: Study) -> Floats:
    """Return the height given to each kind of new DAP on each site, or to its existing DAP.

    It is NaN where none was given.
    """
    poles, setting_m = study.poles, study.radio.data_sheet.dap_height_m
    # A profile spells out the setting, so only one that differs from the survey's shows a choice.
    is_chosen = setting_m != study.radio.direct.fitted_line.height_m
    pole_m = study.network.direct[PLAIN].sources.heights_m(setting_m if is_chosen else np.nan)
    type_m = np.array([[kind.height_m] for kind in study.kinds], float)  # None becomes NaN.
    given_m = np.where(np.isnan(type_m), pole_m, type_m)
    standing_m = given_m[poles.standing_kind, np.arange(len(poles))]
    return np.where(poles.existing, standing_m, given_m[1:] if study.types else given_m)


def _planned_daps(study: Study, line: FittedLine, given_m: Floats) -> Iterator[_PlannedDap]:
    """Yield each kind of DAP on each site where a DAP with a record of its height was surveyed."""
    for site, number in zip(*line.daps_at(study.poles.points)):
        dap = line.daps[number]
        if dap.height_m is None and not dap.height_assumed:
            continue
        surveyed_m = line.height_m if dap.height_m is None else dap.height_m
        for height_m in given_m[:, site].tolist():
            is_given = not np.isnan(height_m)
            planned_m = height_m if is_given else study.radio.data_sheet.dap_height_m
            heights_m = np.array([surveyed_m, planned_m])
            before_db, after_db = line.change_db(heights_m, line.meter_height_m, line.frequency_mhz)
            yield _PlannedDap(dap, surveyed_m, planned_m, is_given, before_db - after_db)


def _differing(daps: list[_PlannedDap]) -> list[_PlannedDap]:
    """Return the DAPs whose planned height matters, each once, where it matters most."""
    in_order = sorted(daps, key=lambda dap: abs(dap.gain_db))
    worst = {dap.surveyed: dap for dap in in_order if abs(dap.gain_db) > _LEAST_AT_A_DAP_DB}
    return list(worst.values())


def _name_heights(daps: list[_PlannedDap]) -> str:
    """List some DAPs with both their heights."""
    return some(
        [
            tr(
                "{id} (surveyed as {surveyed:g} m, planned as {planned:g} m)",
                id=dap.surveyed.id,
                surveyed=dap.surveyed_m,
                planned=dap.planned_m,
            )
            for dap in daps
        ]
    )


def _doubt_of_assumed_daps(assumed: list[_PlannedDap], study: Study) -> str:
    """Return the warning for DAPs that are not planned at their assumed height, if any are."""
    if not (daps := _differing(assumed)):
        return ""
    cause = tr(
        "The calibration was given no height for these DAPs: {daps}. Their own links stay as "
        "measured.",
        daps=_name_heights(daps),
    )
    if with_surveyed_heights(study) is not study:
        effect = tr("For all other sites, the survey is taken to have had its poles' heights.")
    elif sum(dap.gain_db for dap in daps) > 0:
        effect = tr("The figures of all other sites are too hopeful.")
    else:
        effect = tr("The figures of all other sites are too cautious.")
    return f"{cause} {effect} {_calibrate_again()}"


def _doubt_of_forgotten_heights(forgotten: list[_PlannedDap]) -> str:
    """Return the warning for DAPs that had a height in the survey and have none now, if any."""
    if not (daps := _differing(forgotten)):
        return ""
    return tr(
        "These DAPs had a height in the survey, but have none here, so their links are not as "
        "measured: {daps}. Give the heights as DAP_HEIGHT_FIELD. An existing DAP has that of its "
        "pole, so list it among the poles.",
        daps=_name_heights(daps),
    )


def _doubt_of_others(line: FittedLine, far_m: Height, near_m: Height, of_meters: bool) -> str:
    """Return the warning for DAPs or meters that are far from a line's assumed height, if any."""
    change_db = line.change_db(far_m, near_m, line.frequency_mhz)
    if np.abs(change_db).max(initial=0) <= _LEAST_ELSEWHERE_DB:
        return ""
    worst = np.abs(change_db).argmax()
    if of_meters:
        cause = tr(
            "The calibration assumed {assumed:g} m for a meter's antenna, and some here are at "
            "{planned:g} m.",
            assumed=line.meter_height_m,
            planned=np.take(near_m, worst),
        )
    else:
        cause = tr(
            "The calibration assumed {assumed:g} m for a DAP's antenna, and some here are at "
            "{planned:g} m.",
            assumed=line.height_m,
            planned=np.take(far_m, worst),
        )
    if change_db[worst] < 0:
        effect = tr("If the survey's were higher than assumed, the figures are too hopeful.")
    else:
        effect = tr("If the survey's were lower than assumed, the figures are too cautious.")
    return f"{cause} {effect} {_calibrate_again()}"


def _calibrate_again() -> str:
    return tr("Run “Calibrate radio” again with the survey's real antenna heights.")
