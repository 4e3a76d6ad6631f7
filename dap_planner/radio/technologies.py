"""The radios and the surroundings that a user chooses from."""

from __future__ import annotations

from dataclasses import dataclass

from ..choices import Choice


class Scenario(Choice):
    URBAN = 0
    SUBURBAN = 1
    RURAL = 2


class Technology(Choice):
    IEEE_802_11G = 0
    IEEE_802_15_4 = 1


@dataclass(frozen=True)
class Modulation:
    """Bit error rate = Σ a · ½ erfc(√(k γ)) over the ``terms`` (k, a), for a per-bit SNR γ."""

    spectral_efficiency: float
    terms: tuple[tuple[float, float], ...]


@dataclass(frozen=True)
class DataSheet:
    """A technology's figures: the defaults of the settings of the same names."""

    label: str
    tx_power_dbm: float
    antenna_gain_db: float
    modulation: Modulation
    frequency_mhz: float = 2400
    dap_height_m: float = 5
    meter_height_m: float = 3
    packet_bits: int = 1500


DATA_SHEETS = {
    Technology.IEEE_802_11G: DataSheet(
        "IEEE 802.11g",
        tx_power_dbm=20,
        antenna_gain_db=0,
        # The union bound of the rate-½ convolutional code at 6 Mbit/s, distances 10 to 18.
        modulation=Modulation(0.6, ((5, 36), (6, 211), (7, 1404), (8, 11633), (9, 77433))),
    ),
    Technology.IEEE_802_15_4: DataSheet(
        "IEEE 802.15.4",
        tx_power_dbm=0,
        antenna_gain_db=8,
        modulation=Modulation(0.125, ((1, 1),)),
    ),
}
