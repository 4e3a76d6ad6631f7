"""The checks of the readings' size and interval against what the radio can carry."""

from __future__ import annotations

from ..airtime import protocols
from ..airtime.protocols import SENSITIVITY_DBM, Protocol
from ..errors import InputError
from ..radio.technologies import LORAWAN_REGIONS
from ..runtime.language import tr
from ..runtime.progress import Progress
from .study import Study


def check_traffic(study: Study, progress: Progress) -> None:
    """Refuse readings that the radio cannot send, and say so if it cannot be checked."""
    asked, protocol = study.requirements, study.protocol
    _check_radios_own(study, "MAX_LOAD", asked.max_load, Protocol.WI_SUN, "Wi-SUN")
    _check_radios_own(study, "FIT_ON_AIR", asked.fit_on_air or None, Protocol.WI_SUN, "Wi-SUN")
    _check_radios_own(
        study, "SPREADING_FACTOR", asked.spreading_factor, Protocol.LORAWAN, "LoRaWAN"
    )
    _check_radios_own(study, "CHANNELS", asked.channels, Protocol.LORAWAN, "LoRaWAN")
    if not asked.has_readings:
        _check_incomplete(study, progress)
    elif protocol is Protocol.LORAWAN:
        _check_lorawan(study, progress)
    elif protocol is Protocol.WI_SUN:
        _check_max_load(study)
    elif protocol is None:
        progress.warn(
            tr(
                "There is no model of airtime for {radio}, so READING_INTERVAL and PAYLOAD are not "
                "checked. There is one for LoRaWAN, Wi-SUN and wM-Bus.",
                radio=_radio_name(study),
            )
        )
    elif asked.readings[1] > protocols.LARGEST_TELEGRAM_PAYLOAD:
        raise InputError(
            tr(
                "PAYLOAD is {payload:,} bytes, but {radio} carries at most {most} in a packet. "
                "Send smaller readings more often.",
                payload=asked.readings[1],
                radio=_radio_name(study),
                most=protocols.LARGEST_TELEGRAM_PAYLOAD,
            )
        )


def _radio_name(study: Study) -> str:
    return study.radio.data_sheet.label if study.network.has_range else tr("a COVERAGE table")


def _check_radios_own(
    study: Study, name: str, value: float | None, protocol: Protocol, label: str
) -> None:
    """Refuse a setting that belongs to another kind of radio."""
    if value is not None and study.protocol is not protocol:
        raise InputError(
            tr(
                "{name} is for {protocol}, and has no meaning for {radio}. Clear it, or choose "
                "another technology.",
                name=name,
                protocol=label,
                radio=_radio_name(study),
            )
        )


def _check_incomplete(study: Study, progress: Progress) -> None:
    asked = study.requirements
    if asked.max_load is not None:
        raise InputError(
            tr("MAX_LOAD needs READING_INTERVAL and PAYLOAD, which make the load. Set both.")
        )
    readings = asked.reading_interval_min, asked.payload_bytes
    if any((*readings, asked.spreading_factor, asked.channels, asked.fit_on_air)):
        progress.warn(
            tr("To check that the readings fit on the air, set both READING_INTERVAL and PAYLOAD.")
        )


def _check_max_load(study: Study) -> None:
    if study.airtime_capacity < 1:
        raise InputError(
            tr(
                "The readings of a single customer take more than MAX_LOAD. Raise it or "
                "READING_INTERVAL, which is in minutes, or lower PAYLOAD."
            )
        )


def _check_lorawan(study: Study, progress: Progress) -> None:
    fixed, sensitivity_dbm = (
        study.requirements.spreading_factor,
        study.radio.data_sheet.sensitivity_dbm,
    )
    slowest = protocols.slowest_spreading_factor(sensitivity_dbm)
    _check_payload(study, int(fixed or slowest))
    if not study.has_airtime:
        progress.warn(
            tr(
                "A known range has no signal strengths, on which LoRaWAN's collisions depend, so "
                "READING_INTERVAL and PAYLOAD are not checked. Clear the range to check them."
            )
        )
    elif fixed and fixed < slowest:
        progress.warn(
            tr(
                "The plan's links count on SF{slowest}, and SPREADING_FACTOR {fixed:g} does not "
                "reach as far, so its read rate is too high. Set SENSITIVITY to {needed:g} dBm.",
                slowest=slowest,
                fixed=fixed,
                needed=SENSITIVITY_DBM[int(fixed)],
            )
        )


def _check_payload(study: Study, factor: int) -> None:
    """Refuse a payload that the region does not allow at a spreading factor."""
    largest = protocols.largest_payloads(LORAWAN_REGIONS[study.radio.technology])
    _, payload = study.requirements.readings
    if payload <= largest.get(factor, 0):
        return
    facts = {"radio": _radio_name(study), "factor": factor}
    if factor in largest:
        cause = tr(
            "PAYLOAD is {payload:,} bytes, but {radio} carries at most {most} at SF{factor}.",
            payload=payload,
            most=largest[factor],
            **facts,
        )
    else:
        cause = tr("{radio} has no SF{factor}, so it carries no PAYLOAD there.", **facts)
    carrying = max((other for other, most in largest.items() if payload <= most), default=None)
    if carrying is None:
        cure = tr(
            "No spreading factor carries more than {most}: send smaller readings more often.",
            most=max(largest.values()),
        )
    else:
        cure = tr(
            "SF{factor} would carry it: set SENSITIVITY to {needed:g} dBm, which shortens the "
            "range.",
            factor=carrying,
            needed=SENSITIVITY_DBM[carrying],
        )
        if study.requirements.spreading_factor:
            cure += " " + tr("Set SPREADING_FACTOR to {factor} too, or clear it.", factor=carrying)
    raise InputError(f"{cause} {cure}")
