"""A survey's signals as received power, and the floor under which a packet is lost."""

from __future__ import annotations

import re

import numpy as np

from ..arrays import Floats, Mask
from ..errors import InputError
from ..runtime.language import some, tr
from ..runtime.progress import Progress
from .survey import Survey, are_few

#: No receiver hears this little, so such a value is a logger's mark for a lost packet.
_LOST_MARK_DBM = -200
#: No receiver decodes a packet under the first SNR, or reports one over the second.
_LEAST_SNR_DB, _MOST_SNR_DB = -40, 100
_PATH_LOSS_NAME = re.compile(r"(?:^|path.?)loss|^pl(?![a-z])|perda|p[eé]rdida|at+enua", re.I)
#: Positive values are path losses if this share of them are more than any receiver could hear.
_BEYOND_FLOOR_SHARE = 0.05
#: The floor is in doubt if this share of the signals is under it, or if all are this far above it.
_UNDER_FLOOR_SHARE, _ABOVE_FLOOR_DB = 0.1, 10
#: A smaller gap above the floor is no accident either, if so many signals lie in the next as wide.
_LEAST_GAP_DB, _SIGNALS_PAST_GAP = 3, 30


def true_signal_dbm(rssi_dbm: Floats, snr_db: Floats) -> Floats:
    """Return the signal's own power, using the SNR to take the noise out of LoRa's RSSI.

    >>> true_signal_dbm(np.array([-110.0, -80.0]), np.array([-10.0, np.nan])).round(1).tolist()
    [-120.4, -80.0]
    """
    known_db = np.where(snr_db > _LOST_MARK_DBM, snr_db, np.inf)
    return rssi_dbm - 10 * np.log10(1 + 10 ** (-known_db / 10))


def is_lost_mark(signal_dbm: Floats) -> Mask:
    """Tell whether each value is what a logger writes in place of a lost packet's signal."""
    return (signal_dbm == 0) | (signal_dbm <= _LOST_MARK_DBM)


def signals(survey: Survey, usual_floor_dbm: float, progress: Progress) -> Floats:
    """Return each reading's signal, with NaN for a lost packet however it was marked.

    Impossible values stay positive, and a survey of mostly such values is refused.
    """
    signal = survey.signal_dbm.copy()
    is_mark = is_lost_mark(signal)
    if is_mark.any():
        progress.warn(
            tr(
                "{name}: {count:,} readings of {marks} dBm are taken to be lost packets.",
                name=survey.name,
                count=int(is_mark.sum()),
                marks=some([f"{mark:g}" for mark in np.unique(signal[is_mark])]),
            )
        )
    signal[is_mark] = np.nan
    if (signal > 0).sum() > (signal < 0).sum():
        raise _positive_signals(survey, signal[signal > 0], usual_floor_dbm)
    if survey.snr_db is None:
        return signal
    snr_db = _possible_snr(survey, np.where(signal < 0, survey.snr_db, np.nan), progress)
    return np.where(signal > 0, signal, true_signal_dbm(signal, snr_db))


def _possible_snr(survey: Survey, snr_db: Floats, progress: Progress) -> Floats:
    """Return the SNRs, with NaN for a few that no receiver reports. Refuse many such."""
    is_impossible = (snr_db > _MOST_SNR_DB) | ((snr_db < _LEAST_SNR_DB) & (snr_db > _LOST_MARK_DBM))
    names = {"name": survey.name, "field": survey.snr_name or "snr_db"}
    if np.isnan(snr_db).all():
        progress.warn(
            tr("{name}: the field “{field}” is empty, so weak signals seem too strong.", **names)
        )
    elif count := int(is_impossible.sum()):
        cause = tr(
            "{name}: the field “{field}” has {count:,} values that are no SNR in dB: {values}.",
            count=count,
            values=some([f"{value:g}" for value in np.unique(snr_db[is_impossible])]),
            **names,
        )
        if not are_few(count, len(snr_db)):
            cure = tr(
                "Convert the field to dB, or clear SNR_FIELD. A byte that has lost its sign shows "
                "-10 as 246."
            )
            raise InputError(f"{cause} {cure}")
        progress.warn(f"{cause} {tr('Those readings are used without it.')}")
    return np.where(is_impossible, np.nan, snr_db)


def _positive_signals(survey: Survey, values: Floats, floor_dbm: float) -> InputError:
    """Return the error for signals that are positive: path losses, or powers with no sign."""
    is_beyond_floor = (values > -floor_dbm).mean() > _BEYOND_FLOOR_SHARE
    if is_beyond_floor or _PATH_LOSS_NAME.search(survey.signal_name):
        cause = tr(
            "{name}: the signals, of up to {most:g}, look like path losses in dB, and not like "
            "received power in dBm, such as -97. Choose the field of received power, or make one: "
            "the transmit power in dBm, plus the antenna gains, less the path loss.",
            name=survey.name,
            most=values.max(),
        )
    else:
        cause = tr(
            "{name}: most signals are positive, but received power in dBm is negative, such as "
            "-97. If the sign was dropped, multiply the field by -1. A path loss, a percentage or "
            "another index must be converted to dBm first.",
            name=survey.name,
        )
    return InputError(cause)


def impossible_floors(survey: Survey) -> Mask:
    """Return which readings have a floor that no receiver has."""
    if survey.floor_dbm is None:
        return np.zeros(len(survey.dap), bool)
    return (survey.floor_dbm >= 0) | (survey.floor_dbm <= _LOST_MARK_DBM)


def above_floor(
    survey: Survey, signal_dbm: Floats, kept: Mask, usual_floor_dbm: float, progress: Progress
) -> tuple[Floats, Floats]:
    """Return each signal, or NaN where it is under its floor, and each floor."""
    floor_dbm = np.full(len(kept), np.nan) if survey.floor_dbm is None else survey.floor_dbm
    floor_dbm = np.where(np.isnan(floor_dbm), usual_floor_dbm, floor_dbm)
    _check_floor(survey, signal_dbm[kept], floor_dbm[kept], progress)
    return np.where(signal_dbm < floor_dbm, np.nan, signal_dbm), floor_dbm


def _check_floor(survey: Survey, signal_dbm: Floats, floor_dbm: Floats, progress: Progress) -> None:
    """Warn if the signals do not agree with the sensitivity that was given."""
    above_db = (signal_dbm - floor_dbm)[~np.isnan(signal_dbm)]
    cure = tr("Set SENSITIVITY, or FLOOR_FIELD, to the weakest signal that could be heard.")
    if not len(above_db):
        return
    if (above_db < 0).mean() > _UNDER_FLOOR_SHARE:
        cause = tr(
            "{name}: {count:,} received signals are under the sensitivity, and count as lost.",
            name=survey.name,
            count=int((above_db < 0).sum()),
        )
    elif len(above_db) < len(signal_dbm) and _has_a_gap(above_db):
        cause = tr(
            "{name}: packets were lost, yet every signal is at least {margin:.0f} dB above the "
            "sensitivity.",
            name=survey.name,
            margin=above_db.min(),
        )
    else:
        return
    progress.warn(f"{cause} {cure}")


def _has_a_gap(above_db: Floats) -> bool:
    """Tell whether the signals end short of the floor, as they do if the receiver is deafer."""
    gap_db = above_db.min()
    is_sharp = gap_db >= _LEAST_GAP_DB and (above_db <= 2 * gap_db).sum() >= _SIGNALS_PAST_GAP
    return bool(is_sharp or gap_db > _ABOVE_FLOOR_DB)
