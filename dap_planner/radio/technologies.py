"""The radios and the surroundings that a user chooses from. docs/radio.md has the sources."""

from __future__ import annotations

from dataclasses import dataclass

from ..choices import Choice


class Scenario(Choice):
    """The surroundings, which decide how fast the signal falls."""

    URBAN = 0
    SUBURBAN = 1
    RURAL = 2


class Technology(Choice):
    """The radios that have a data sheet here."""

    IEEE_802_11G = 0
    IEEE_802_15_4 = 1
    WI_SUN_915 = 2
    WI_SUN_868 = 3
    LORAWAN_EU868 = 4
    LORAWAN_US915 = 5
    WM_BUS_169 = 6
    WM_BUS_868 = 7
    LORAWAN_AU915 = 8
    LORAWAN_AS923 = 9
    LORAWAN_IN865 = 10


class PathLoss(Choice):
    """The laws of median path loss against distance."""

    #: The technology's own.
    USUAL = 0
    EXTENDED_HATA = 1
    EXTENDED_HATA_SRD = 2
    FREE_SPACE = 3
    THESIS = 4


@dataclass(frozen=True)
class Modulation:
    """The bit error rate of a modulation: Σ a · ½ erfc(√(k γ)) over its ``terms`` (k, a).

    γ is the signal-to-noise ratio per bit.
    """

    spectral_efficiency: float
    terms: tuple[tuple[float, float], ...]


@dataclass(frozen=True)
class DataSheet:
    """A technology's data sheet: the defaults of the settings of the same names."""

    label: str
    frequency_mhz: float
    tx_power_dbm: float
    #: What decides a link: the least power that is received, or in the thesis, the bit errors.
    sensitivity_dbm: float = 0
    modulation: Modulation | None = None
    packet_bits: int = 1500
    #: None where meters relay without limit.
    most_hops: int | None = None
    # The rest are cautious assumptions, not data-sheet figures.
    path_loss: PathLoss = PathLoss.EXTENDED_HATA
    #: Of both antennas together.
    antenna_gain_db: float = 2
    #: At each meter: its enclosure, and the wall around it.
    extra_loss_db: float = 5
    dap_height_m: float = 8
    meter_height_m: float = 1.5


@dataclass(frozen=True)
class Region:
    """The rules of a LoRaWAN region for uplinks at 125 kHz."""

    name: str
    frequency_mhz: float
    #: The most power that it allows, which includes the gain of the meter's antenna.
    most_eirp_dbm: float
    channels: int
    #: The share of the time for which one device may send; None if it has no limit.
    duty_cycle: float | None
    #: The longest that a packet may last; None if it is taken to have no limit.
    dwell_ms: int | None
    #: The largest payload in bytes at each spreading factor that it has, from SF7 on.
    payloads: tuple[int, ...]

    @property
    def data_sheet(self) -> DataSheet:
        """The data sheet of a usual meter in this region."""
        power_dbm = min(self.most_eirp_dbm, _USUAL_LORA_DBM)
        label = f"LoRaWAN {self.name}"
        return DataSheet(label, self.frequency_mhz, power_dbm, _SF10_DBM, most_hops=1)


#: What a usual LoRa module can send, where its region allows more; and what it hears at SF10.
_USUAL_LORA_DBM, _SF10_DBM = 20, -132
_PAYLOADS, _PAYLOADS_IN_400_MS = (242, 242, 115, 51, 51, 51), (242, 125, 53, 11)
LORAWAN_REGIONS = {
    Technology.LORAWAN_EU868: Region("EU868", 868, 16, 8, 0.01, None, _PAYLOADS),
    Technology.LORAWAN_US915: Region("US915", 915, 30, 8, None, 400, _PAYLOADS_IN_400_MS),
    Technology.LORAWAN_AU915: Region("AU915", 915, 30, 8, None, None, _PAYLOADS),
    Technology.LORAWAN_AS923: Region("AS923", 923, 16, 2, 0.01, 400, _PAYLOADS_IN_400_MS),
    Technology.LORAWAN_IN865: Region("IN865", 865, 30, 3, None, None, _PAYLOADS),
}
WI_SUN = (Technology.WI_SUN_915, Technology.WI_SUN_868)
#: The data rate that the sensitivity of Wi-SUN's data sheets is for.
USUAL_WI_SUN_KBPS = 50


def _thesis_radio(
    label: str, power_dbm: float, gain_db: float, modulation: Modulation
) -> DataSheet:
    return DataSheet(
        label,
        2400,
        power_dbm,
        modulation=modulation,
        path_loss=PathLoss.THESIS,
        antenna_gain_db=gain_db,
        extra_loss_db=0,
        dap_height_m=5,
        meter_height_m=3,
    )


#: The union bound of the rate-½ convolutional code at 6 Mbit/s, distances 10 to 18.
_CODED_BPSK = Modulation(0.6, ((5, 36), (6, 211), (7, 1404), (8, 11633), (9, 77433)))

#: With no figure changed, how far each reaches from a DAP: in a town, and on open ground. A test
#: holds these to the model, which needs SciPy and so cannot be asked while the plugin loads.
RANGES_M = {
    Technology.IEEE_802_11G: (19, 64),
    Technology.IEEE_802_15_4: (6, 19),
    Technology.WI_SUN_915: (150, 1898),
    Technology.WI_SUN_868: (92, 831),
    Technology.LORAWAN_EU868: (761, 4857),
    Technology.LORAWAN_US915: (951, 6157),
    Technology.WM_BUS_169: (693, 3288),
    Technology.WM_BUS_868: (78, 345),
    Technology.LORAWAN_AU915: (951, 6157),
    Technology.LORAWAN_AS923: (727, 4721),
    Technology.LORAWAN_IN865: (991, 6318),
}

DATA_SHEETS = {
    Technology.IEEE_802_11G: _thesis_radio("IEEE 802.11g", 20, 0, _CODED_BPSK),
    Technology.IEEE_802_15_4: _thesis_radio("IEEE 802.15.4", 0, 8, Modulation(0.125, ((1, 1),))),
    Technology.WI_SUN_915: DataSheet("Wi-SUN 915", 915, 27, -107),
    Technology.WI_SUN_868: DataSheet("Wi-SUN 868", 868, 14, -107),
    **{technology: region.data_sheet for technology, region in LORAWAN_REGIONS.items()},
    Technology.WM_BUS_169: DataSheet(
        "wM-Bus 169", 169, 25, -120, most_hops=1, antenna_gain_db=-5, extra_loss_db=15
    ),
    Technology.WM_BUS_868: DataSheet("wM-Bus 868", 868, 14, -101, most_hops=2, extra_loss_db=10),
}
