"""Each radio's packets: their time on air, their largest payload, and how they share a channel."""

from __future__ import annotations

import math
from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from ..arrays import Floats, Ints
from ..radio.technologies import LORAWAN_REGIONS, WI_SUN, Region, Technology


class Protocol(Enum):
    """The rules by which a radio's packets share the air."""

    LORAWAN = auto()
    WI_SUN = auto()
    #: wM-Bus in mode N, whose telegrams are slow.
    WM_BUS_N = auto()
    #: wM-Bus in modes T and C, whose telegrams are short and repeat often.
    WM_BUS_T = auto()


PROTOCOLS = {
    **dict.fromkeys(LORAWAN_REGIONS, Protocol.LORAWAN),
    **dict.fromkeys(WI_SUN, Protocol.WI_SUN),
    Technology.WM_BUS_169: Protocol.WM_BUS_N,
    Technology.WM_BUS_868: Protocol.WM_BUS_T,
}

#: LoRaWAN's spreading factors, with the sensitivity that each stands for at 125 kHz.
SENSITIVITY_DBM = {7: -124.5, 8: -127, 9: -129.5, 10: -132, 11: -134.5, 12: -137}
#: The share of the time for which one device may send. In Europe a Wi-SUN router has 90 s an hour.
DUTY_CYCLE = {
    Technology.WI_SUN_868: 90 / 3600,
    **{name: region.duty_cycle for name, region in LORAWAN_REGIONS.items() if region.duty_cycle},
}
LORAWAN_HEADER_BYTES = 13
_LORA_BANDWIDTH_HZ = 125_000
#: From this spreading factor on, a symbol carries two bits less (low data rate optimisation).
_LOW_RATE_SF = 11
#: The preamble and the header, and a block at the coding rate 4/5.
_FIRST_SYMBOLS, _SYMBOLS_PER_BLOCK = 20.25, 5
_GATEWAY_DEMODULATORS = 8
#: With an adaptive rate, a meter keeps this margin at its best gateway if it can.
_ADAPTIVE_MARGIN_DB = 10
#: The signal over an interferer that a packet needs. Rows are its SF, and columns the other's.
_CAPTURE_DB = (
    (6, -16, -18, -19, -19, -20),
    (-24, 6, -20, -22, -22, -22),
    (-27, -27, 6, -23, -25, -25),
    (-30, -30, -30, 6, -26, -28),
    (-33, -33, -33, -33, 6, -29),
    (-36, -36, -36, -36, -36, 6),
)

#: What one hop adds to a reading, with its acknowledgement.
_WI_SUN_HOP_BYTES = 154
#: The share of the time that broadcasts leave.
_WI_SUN_UNICAST_SHARE = 0.75

_MODE_N_BITS_PER_S = 4800
#: The preamble and the sync word; and the first block, with the length and the address.
_MODE_N_PREAMBLE_BYTES, _WM_BUS_HEADER_BYTES = 4, 10
#: Format A has a checksum after the header, and after each block of the payload.
_WM_BUS_BLOCK_BYTES, _WM_BUS_CHECKSUM_BYTES = 16, 2
#: A telegram's length is one byte, and counts nine of the header's.
LARGEST_TELEGRAM_PAYLOAD = 246


@dataclass(frozen=True)
class Medium:
    """The air as meters share it that send when they like, each at one of some data rates."""

    #: For each rate, the fastest first: a packet's time on air, and the least margin above the
    #: radio's own sensitivity at which it is heard.
    packet_s: Floats
    floor_db: Floats
    #: Rates × rates: the signal over an interferer that a packet needs.
    capture_db: Floats
    #: A packet that arrives with a margin under this harms no other.
    harmless_db: float = 0
    channels: int = 1
    #: The packets that a receiver can decode at once; None if only collisions limit it.
    demodulators: int | None = None
    #: Each rate's spreading factor; None if the radio has none.
    spreading_factors: Ints | None = None

    def rate_of(self, best_margin_db: Floats) -> Ints:
        """Return the fastest rate that leaves each meter a reserve, or else the slowest."""
        needed_db = self.floor_db[:-1] + _ADAPTIVE_MARGIN_DB
        return (best_margin_db[:, None] < needed_db).sum(axis=1)


def slowest_spreading_factor(sensitivity_dbm: float) -> int:
    """Return the spreading factor that a radio's sensitivity stands for: the nearest."""
    return min(SENSITIVITY_DBM, key=lambda factor: abs(SENSITIVITY_DBM[factor] - sensitivity_dbm))


def lora_time_on_air_s(frame_bytes: int, spreading_factor: int) -> float:
    """Return the time on air of a LoRa frame, at 125 kHz and the coding rate 4/5."""
    bits = 8 * frame_bytes - 4 * spreading_factor + 44
    bits_per_block = 4 * (spreading_factor - 2 * (spreading_factor >= _LOW_RATE_SF))
    symbols = _FIRST_SYMBOLS + _SYMBOLS_PER_BLOCK * max(math.ceil(bits / bits_per_block), 0)
    return symbols * 2**spreading_factor / _LORA_BANDWIDTH_HZ


def largest_payloads(region: Region) -> dict[int, int]:
    """Return the largest payload in bytes at each spreading factor that a region has."""
    return dict(zip(SENSITIVITY_DBM, region.payloads))


def lorawan_medium(
    payload_bytes: int, sensitivity_dbm: float, fixed_factor: int | None, channels: int
) -> Medium:
    """Return LoRaWAN's medium, with one spreading factor, or else all up to the radio's own."""
    slowest, fastest = slowest_spreading_factor(sensitivity_dbm), min(SENSITIVITY_DBM)
    factors = [fixed_factor] if fixed_factor else list(range(fastest, slowest + 1))
    frame_bytes, places = payload_bytes + LORAWAN_HEADER_BYTES, np.array(factors) - fastest
    floor_db = np.array([SENSITIVITY_DBM[factor] for factor in factors]) - SENSITIVITY_DBM[slowest]
    capture_db = np.array(_CAPTURE_DB, float)[np.ix_(places, places)]
    return Medium(
        packet_s=np.array([lora_time_on_air_s(frame_bytes, factor) for factor in factors]),
        floor_db=floor_db,
        capture_db=capture_db,
        harmless_db=floor_db.min() - capture_db.max(),
        channels=channels,
        demodulators=_GATEWAY_DEMODULATORS,
        spreading_factors=np.array(factors),
    )


def wi_sun_time_on_air_s(payload_bytes: int, data_rate_kbps: float) -> float:
    """Return the time on air of one reading on one hop of Wi-SUN, with its acknowledgement."""
    return 8 * (payload_bytes + _WI_SUN_HOP_BYTES) / (1000 * data_rate_kbps)


def wi_sun_hop_s(payload_bytes: int, data_rate_kbps: float) -> float:
    """Return the time that one reading takes of a Wi-SUN radio, to send it or to hear it."""
    return wi_sun_time_on_air_s(payload_bytes, data_rate_kbps) / _WI_SUN_UNICAST_SHARE


def wm_bus_medium(payload_bytes: int) -> Medium:
    """Return the medium of wM-Bus in mode N, where any audible telegram destroys another."""
    blocks = 1 + math.ceil(payload_bytes / _WM_BUS_BLOCK_BYTES)
    telegram_bytes = _WM_BUS_HEADER_BYTES + payload_bytes + _WM_BUS_CHECKSUM_BYTES * blocks
    seconds = 8 * (_MODE_N_PREAMBLE_BYTES + telegram_bytes) / _MODE_N_BITS_PER_S
    return Medium(np.array([seconds]), np.zeros(1), np.full((1, 1), np.inf))
