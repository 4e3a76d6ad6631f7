"""A head-end's export → what it says of each link between a meter and a nearby DAP.

An export lists some links, and its silence says something of the others. Where it lists every DAP
that heard a meter, the others were under the floor. Where it lists the best, they were weaker.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints, Mask, groups, pair_keys
from ..errors import InputError
from ..ground import earth
from ..ground.neighbours import Neighbours
from ..radio.links import FURTHEST_M
from ..runtime.language import some, tr
from ..runtime.progress import Progress
from .readings import (
    NO_LENGTH_M,
    Readings,
    distances_m,
    leave_out,
    spot_numbers,
    spot_weights,
    without_strays,
)
from .signals import above_floor, impossible_floors
from .survey import NO_DAP, NO_METER, UNKNOWN_DAP, Survey, SurveyKind, SurveyMeters

#: A meter has links to its nearest DAPs: enough of them to hold this share of the listed links.
#: Which links those are does not depend on their signals, so leaving out the rest adds no bias.
_LISTED_SHARE = 0.98
_FEWEST_DAPS, _MOST_DAPS = 12, 64
#: A large town gets fewer DAPs for each meter, to stay within so many links.
_MOST_LINKS = 1_500_000
#: A DAP surely could not hear a meter that is this many times as far as the longest listed link.
_SILENT_BEYOND = 3


@dataclass(frozen=True)
class Export:
    """The meters of a head-end's export, each once, and their links, heard or silent."""

    kind: SurveyKind
    #: For each row of the survey: its meter, or `NO_METER` if it was left out.
    meter_of_row: Ints
    #: For each meter: a row of the survey that has its position, and what it counts for.
    row: Ints
    weight: Floats
    #: For each meter: its strongest signal, or NaN if it was never heard.
    best_dbm: Floats
    #: What the export lists: each heard link once, and a lost packet for each meter never heard.
    readings: Readings
    #: Every link to a nearby DAP, in the order of the meters. A silent one is a lost packet.
    links: Readings

    @property
    def meter_of_link(self) -> Ints:
        """The meter of each of the `links`."""
        return self.meter_of_row[self.links.number]

    @property
    def ceiling_dbm(self) -> Floats:
        """For each of the `links`, the signal that it was under if it is silent."""
        if self.kind is SurveyKind.HEARD:
            return self.links.floor_dbm
        return np.fmax(self.links.floor_dbm, self.best_dbm[self.meter_of_link])

    def greatest(self, values: Floats) -> Floats:
        """Return the greatest of the values of each meter's `links`, or NaN if it has none."""
        meters, first = np.unique(self.meter_of_link, return_index=True)
        greatest = np.full(len(self.row), np.nan)
        greatest[meters] = np.maximum.reduceat(values, first)
        return greatest


def read_export(
    survey: Survey, kind: SurveyKind, signal_dbm: Floats, usual_floor_dbm: float, progress: Progress
) -> Export:
    """Read a survey as an export of some kind, and warn of what is left out.

    The survey has positions, and a row for each meter that was never heard.
    """
    points, dap_points = survey.positions
    is_placed = np.append(earth.located(dap_points), [False, True])  # The last is for `NO_DAP`.
    dap = np.where(is_placed[survey.dap], survey.dap, UNKNOWN_DAP)
    distance_m = distances_m(survey, dap)
    meter, kept = _usable_rows(survey, signal_dbm, dap, distance_m, progress)
    heard_dbm, floor_dbm = above_floor(survey, signal_dbm, kept, usual_floor_dbm, progress)
    is_heard = kept & ~np.isnan(heard_dbm)
    running = _running_daps(survey, dap[is_heard], progress)
    listed = _typical_rows(np.flatnonzero(is_heard), meter, dap, heard_dbm, kind)
    _warn_of_unknown_daps(survey, is_heard & (dap == UNKNOWN_DAP), progress)

    row = np.flatnonzero(kept)[np.unique(meter[kept], return_index=True)[1]]
    row[meter[listed]] = listed
    weight = spot_weights(spot_numbers(points[row]))
    best_dbm = np.full(len(row), np.nan)
    np.fmax.at(best_dbm, meter[listed], heard_dbm[listed])
    listed = listed[dap[listed] >= 0]
    dap_floor_dbm = _dap_floors_dbm(dap[is_heard], floor_dbm[is_heard], len(dap_points))

    def silent(meters: Ints, places: Ints) -> Readings:
        """Return a lost packet for each pair of a meter and a place among the running DAPs."""
        daps = running[places]
        length_m = earth.distance_m(points[row[meters]], dap_points[daps])
        no_signal = np.full(len(meters), np.nan)
        return Readings(row[meters], daps, length_m, no_signal, dap_floor_dbm[daps], weight[meters])

    neighbours, unheard = Neighbours(dap_points[running]), np.flatnonzero(np.isnan(best_dbm))
    heard = Readings(
        np.arange(len(dap)), dap, distance_m, heard_dbm, floor_dbm, weight[meter]
    ).take(listed)
    readings = heard.joined(silent(unheard, neighbours.nearest(points[row[unheard]], 1)[1]))
    count = int(np.clip(_MOST_LINKS // len(row), _FEWEST_DAPS, _MOST_DAPS))
    reach_m = _SILENT_BEYOND * heard.distance_m.max()
    links = _with_signals(silent(*neighbours.nearest(points[row], count, reach_m)), heard, meter)
    in_order = readings.take(np.argsort(readings.number))
    return Export(kind, meter, row, weight, best_dbm, in_order, links)


def _usable_rows(
    survey: Survey, signal_dbm: Floats, dap: Ints, distance_m: Floats, progress: Progress
) -> tuple[Ints, Mask]:
    """Return each row's meter, numbered afresh, and whether the row can be used."""
    points, dap_points = survey.positions
    meter = survey.meter
    if meter is None:
        meter = np.unique(np.nan_to_num(points), axis=0, return_inverse=True)[1].ravel()
    is_corrupt = survey.is_corrupt
    kept = (meter != NO_METER) & ~is_corrupt
    # The rows that were added for unheard meters must not hide that no reading names a meter.
    cause = tr("name no meter, or one that is not among the meters")
    is_fatal = np.isnan(signal_dbm[kept]).all()
    leave_out(survey, ~kept & ~is_corrupt, cause, progress, is_fatal)
    if survey.meters:
        kept &= np.append(_usable_meters(survey.meters, dap_points, progress), False)[meter]
    has_signal = ~np.isnan(signal_dbm)
    closest_m = Neighbours(dap_points).closest(points)[1]
    for unusable, cause in (
        (~earth.located(points), tr("have no position or distance")),
        (signal_dbm > 0, tr("have a positive signal, which no received packet has")),
        (impossible_floors(survey), tr("have a floor that no receiver has")),
        (closest_m < NO_LENGTH_M, tr("have a distance of 0, which is taken to be unknown")),
        (has_signal & (dap == NO_DAP), tr("have a signal, but name no DAP")),
        (
            (closest_m > FURTHEST_M) | (distance_m > FURTHEST_M),
            tr("lie over 100 km from their DAP, so a position is wrong"),
        ),
    ):
        leave_out(survey, kept & unusable, cause, progress)
        kept &= ~unusable
    kept = without_strays(survey, kept, np.where(has_signal, distance_m, np.nan), progress)
    # A meter that was heard must not pass for unheard because its signals cannot be used.
    was_heard = np.isin(meter, meter[has_signal | is_corrupt])
    kept &= np.isin(meter, meter[kept & has_signal]) | ~was_heard
    number = np.full(len(kept), NO_METER)
    number[kept] = np.unique(meter[kept], return_inverse=True)[1]
    return number, kept


def _usable_meters(meters: SurveyMeters, dap_points: Floats, progress: Progress) -> Mask:
    """Return which of a survey's meters have a position near its DAPs, and warn of the others."""
    is_usable = Neighbours(dap_points).closest(meters.points)[1] <= FURTHEST_M
    if not is_usable.all():
        text = tr(
            "{name}: {count:,} meters have no position, or lie over 100 km from every DAP: {ids}.",
            name=meters.name,
            count=int((~is_usable).sum()),
            ids=some([meters.ids[number] for number in np.flatnonzero(~is_usable)]),
        )
        if not is_usable.any():
            raise InputError(f"{text} {tr('Check the fields that you chose, and the CRS.')}")
        progress.warn(f"{text} {tr('They are left out.')}")
    return is_usable


def _running_daps(survey: Survey, heard_by: Ints, progress: Progress) -> Ints:
    """Return the DAPs that heard some meter. The silence of one that is off says nothing."""
    running = np.unique(heard_by[heard_by >= 0])
    if not len(running):
        raise InputError(
            tr(
                "{name}: no reading has a signal above the sensitivity, a known meter and a known "
                "DAP. Check the fields that you chose, and the sensitivity.",
                name=survey.name,
            )
        )
    if len(idle := np.setdiff1d(np.arange(len(survey.dap_ids)), running)):
        progress.warn(
            tr(
                "{count:,} DAPs have no position or heard no meter, and are taken to be out of "
                "service: {ids}.",
                count=len(idle),
                ids=some([survey.dap_ids[number] for number in idle]),
            )
        )
    return running


def _warn_of_unknown_daps(survey: Survey, which: Mask, progress: Progress) -> None:
    if which.any():
        progress.warn(
            tr(
                "{name}: {count:,} readings are of a DAP whose position is not known: rows "
                "{features}. They show only that their meter was heard. Add it to the DAPs.",
                name=survey.name,
                count=int(which.sum()),
                features=some([survey.labels[number] for number in np.flatnonzero(which)]),
            )
        )


def _typical_rows(rows: Ints, meter: Ints, dap: Ints, signal_dbm: Floats, kind: SurveyKind) -> Ints:
    """Return the one of some rows that has each link's median signal.

    Daily readings share their shadowing, so they count once. Where the best DAP changes, only the
    one that is listed most often is kept, or of several such the strongest.
    """
    rows = rows[np.lexsort((signal_dbm[rows], dap[rows], meter[rows]))]
    keys = pair_keys(meter[rows], dap[rows])
    _, first, repeats = np.unique(keys, return_index=True, return_counts=True)
    # Of two middle rows, the weaker and the stronger take turns, so that neither biases the line.
    rows = rows[first + (repeats - np.arange(len(first)) % 2) // 2]
    if kind is SurveyKind.HEARD:
        return rows
    rows = rows[np.lexsort((-signal_dbm[rows], -repeats, meter[rows]))]
    return rows[np.unique(meter[rows], return_index=True)[1]]


def _dap_floors_dbm(dap: Ints, floor_dbm: Floats, dap_count: int) -> Floats:
    """Return the median floor of each DAP's readings, which its silent links were under."""
    floor_dbm, of_daps = floor_dbm[dap >= 0], groups(dap[dap >= 0], dap_count)
    return np.array([np.median(floor_dbm[rows]) if len(rows) else np.nan for rows in of_daps])


def _with_signals(links: Readings, heard: Readings, meter_of_row: Ints) -> Readings:
    """Return silent links with the signals that were heard on them, less the needlessly far.

    Each meter's links come together, the nearest first.
    """
    meter = meter_of_row[links.number]
    _, link, reading = np.intersect1d(
        pair_keys(meter, links.dap),
        pair_keys(meter_of_row[heard.number], heard.dap),
        assume_unique=True,
        return_indices=True,
    )
    links.signal_dbm[link] = heard.signal_dbm[reading]
    links.floor_dbm[link] = heard.floor_dbm[reading]
    rank = np.arange(len(meter)) - np.searchsorted(meter, meter)
    needed = np.quantile(rank[link], _LISTED_SHARE) + 1 if len(link) else 0
    return links.take(rank < max(needed, _FEWEST_DAPS))
