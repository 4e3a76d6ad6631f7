"""Signs that a survey is not of the kind that it was declared to be."""

from __future__ import annotations

import numpy as np

from ..arrays import Floats, Ints, Mask, pair_keys
from ..ground import earth
from ..ground.neighbours import Neighbours
from ..runtime.language import tr
from ..runtime.packages import special
from .export import Export
from .held_out import Prediction
from .readings import LEAST_READINGS, Readings, place_numbers
from .survey import NO_METER, Survey, SurveyKind

#: A share of places that is too small to mean anything.
_STRAY_SHARE = 0.02
#: In an export, at least this share of the signals are of a DAP that is not the nearest.
_FURTHER_SHARE = 0.05
#: A pattern that a survey of packets would show more often than this is no sign.
_BY_CHANCE = 0.01
#: An export lists every DAP that heard if this share of its meters have several.
_SEVERAL_SHARE = 0.25
#: Fewer meters than this show nothing.
_FEWEST_METERS = 10
#: A link with a margin of so many standard deviations fails once in 160 times.
_SURE_MARGIN = 2.5


def suspected_kind(survey: Survey, signal_dbm: Floats, readings: Readings) -> SurveyKind:
    """Return the kind of export that some packets look like, or else that they are packets.

    A survey of packets chooses its links before it knows their signals, and loses most on the far
    ones. An export has far links only where they were heard.
    """
    if survey.points is None or survey.dap_points is None:
        return SurveyKind.PACKETS
    if len(survey.dap_ids) == 1 and survey.meters is None:  # Every kind then gives the same line.
        return SurveyKind.PACKETS
    is_empty = np.isnan(signal_dbm[readings.number])
    place = place_numbers(survey, readings)
    links = np.unique(pair_keys(place, readings.dap)[~is_empty])
    daps_heard = np.bincount(links >> 32, minlength=place.max() + 1)
    # Days on which a listed link was lost say nothing either way.
    is_silent = is_empty & ~np.isin(pair_keys(place, readings.dap), links)
    if _share_of(daps_heard > 0, place[is_silent]) > _STRAY_SHARE:
        return SurveyKind.PACKETS
    if not (_omits_meters(survey, is_empty) or _follows_signals(survey, readings, place, is_empty)):
        return SurveyKind.PACKETS
    has_several = (daps_heard[daps_heard > 0] > 1).mean() > _SEVERAL_SHARE
    return SurveyKind.HEARD if has_several else SurveyKind.BEST


def undeclared_warning(name: str, kind: SurveyKind) -> str:
    """Return the warning for packets that look like an export of some kind."""
    return tr(
        "{name} looks like a head-end's export, which leaves out the DAPs that did not hear. Read "
        "as packets, it gives far too long a range. Set SURVEY_KIND to “best” if it has each "
        "meter's best DAP, or to “heard” if it has every DAP that heard: it looks like “{kind}”.",
        name=name,
        kind=kind.name.lower(),
    )


def export_doubts(survey: Survey, export: Export, prediction: Prediction) -> list[str]:
    """Return a warning for each way in which a declared export disagrees with its own fit."""
    doubts = []
    if survey.meters is None and not np.isnan(export.best_dbm).any():
        doubts.append(
            tr(
                "{name}: no meter is known to be unheard. If those that were never heard are "
                "missing, the range comes out too long. Set METERS, or add them with an empty "
                "signal.",
                name=survey.name,
            )
        )
    if count := _unheard_near_daps(export, prediction):
        doubts.append(
            tr(
                "{name}: {count:,} meters were never heard, though they are near a DAP. They "
                "shorten the range. Was the export cut short? If they are not in service, or their "
                "ids differ, leave them out.",
                name=survey.name,
                count=count,
            )
        )
    if export.kind is SurveyKind.HEARD and _lists_only_one(export, prediction):
        doubts.append(
            tr(
                "{name}: hardly any meter has a second DAP, though many are in reach of several. "
                "If it has each meter's best DAP only, set SURVEY_KIND to “best”.",
                name=survey.name,
            )
        )
    return doubts


def _unheard_near_daps(export: Export, prediction: Prediction) -> int:
    """Return how many meters were sure to be heard and were not, or 0 if they are few.

    Such meters lower the fitted line and widen its shadowing. So the signal that each meter can
    expect, and its scatter, come from a regression of the heard meters alone on that line.
    """
    median_dbm, floor_dbm = map(export.greatest, (prediction.median_dbm, export.links.floor_dbm))
    is_unheard = np.isnan(export.best_dbm)
    is_known = ~is_unheard & ~np.isnan(median_dbm)
    if is_known.sum() < LEAST_READINGS:
        return 0
    regressors = np.column_stack([median_dbm, np.ones(len(median_dbm))])
    weights = np.linalg.lstsq(regressors[is_known], export.best_dbm[is_known], rcond=None)[0]
    expected_dbm = regressors @ weights
    residual_db = (export.best_dbm - expected_dbm)[is_known]
    scatter_db = np.hypot(residual_db.std(), export.greatest(prediction.type_sigma_db))
    is_sure = expected_dbm - _SURE_MARGIN * scatter_db > floor_dbm
    count = int((is_sure & is_unheard).sum())
    return count if count >= max(_FEWEST_METERS, _STRAY_SHARE * is_sure.sum()) else 0


def _lists_only_one(export: Export, prediction: Prediction) -> bool:
    """Return whether far fewer meters have a second DAP than the links' chances would give."""
    chance = special.ndtr((prediction.median_dbm - export.links.floor_dbm) / prediction.spread_db)
    meter, is_silent = export.meter_of_link, export.links.is_lost
    listed = np.bincount(meter, ~is_silent)
    expected = chance[is_silent & (listed[meter] > 0)].sum()
    return bool(expected >= _FEWEST_METERS and (listed > 1).sum() <= _STRAY_SHARE * expected)


def _omits_meters(survey: Survey, is_empty: Mask) -> bool:
    """Return whether no packet is lost, while some of the meters have no reading."""
    if survey.meters is None or survey.meter is None or is_empty.any():
        return False
    return len(np.setdiff1d(survey.meter, [NO_METER])) < earth.located(survey.meters.points).sum()


def _follows_signals(survey: Survey, readings: Readings, place: Ints, is_empty: Mask) -> bool:
    """Return whether DAPs beyond the nearest are listed where they heard, but not where not."""
    points, dap_points = survey.positions
    surveyed = np.unique(readings.dap)
    closest, _ = Neighbours(dap_points[surveyed]).closest(points[readings.number])
    is_further = readings.dap != surveyed[closest]
    further_share = is_further[~is_empty].mean()
    if further_share < _FURTHER_SHARE:
        return False
    # A meter that was never heard may be listed with no DAP, with the nearest, or with them all.
    is_unheard = ~np.isin(place, place[~is_empty])
    named = np.unique(place[is_unheard & (survey.dap[readings.number] >= 0)])
    if not len(named):
        return True
    lacks_nearest = ~np.isin(named, place[is_unheard & ~is_further])
    by_chance = special.bdtr(lacks_nearest.sum(), len(named), further_share)
    return bool(lacks_nearest.mean() <= _STRAY_SHARE and by_chance < _BY_CHANCE)


def _share_of(among: Mask, places: Ints) -> float:
    """Return the share of the marked places that are in a list."""
    return float(np.isin(np.flatnonzero(among), places).mean())
