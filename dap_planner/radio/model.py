"""A radio's settings, and what follows from them: loss, delivery rate and range."""

from __future__ import annotations

from dataclasses import dataclass, fields, replace
from functools import cached_property

import numpy as np

from ..arrays import Floats
from ..checks import check_number
from ..runtime.language import tr
from . import thesis
from .technologies import DATA_SHEETS, DataSheet, Scenario, Technology

#: No model here means anything further than this.
FURTHEST_M = 100_000.0


@dataclass(frozen=True)
class Radio:
    """The radio settings. A figure left as None is the technology's own.

    >>> round(Radio(scenario=Scenario.RURAL).direct.range_m, 2)
    64.0
    """

    technology: Technology = Technology.IEEE_802_11G
    scenario: Scenario = Scenario.URBAN
    tx_power_dbm: float | None = None
    antenna_gain_db: float | None = None
    dap_height_m: float | None = None
    meter_height_m: float | None = None
    packet_bits: int | None = None
    min_sdr: float = 0.9
    #: Shift distances by a metre and round, as the thesis's Tables 2.1 and 2.2 do.
    printed_tables: bool = False
    #: Ground metres within which a link is certain, in place of the model.
    range_m: float | None = None
    relay_range_m: float | None = None

    def __post_init__(self) -> None:
        check_number(tr("The transmit power"), self.tx_power_dbm, least=-100, most=100)
        check_number(tr("The antenna gain"), self.antenna_gain_db, least=-100, most=100)
        check_number(tr("The DAP antenna height"), self.dap_height_m, least=0)
        check_number(tr("The meter antenna height"), self.meter_height_m, least=0)
        check_number(tr("The packet size"), self.packet_bits, least=1, whole=True)
        check_number(tr("The minimum delivery rate"), self.min_sdr, above=0, most=1)
        check_number(tr("The range"), self.range_m, above=0)
        check_number(tr("The relay range"), self.relay_range_m, above=0)

    @cached_property
    def figures(self) -> DataSheet:
        """The technology's data sheet, with the user's figures written over it."""
        given = {field.name: getattr(self, field.name, None) for field in fields(DataSheet)}
        overrides = {name: value for name, value in given.items() if value is not None}
        return replace(DATA_SHEETS[self.technology], **overrides)

    @cached_property
    def direct(self) -> LinkModel:
        """Links between a DAP and a meter."""
        return LinkModel(self, self.figures.dap_height_m, self.range_m)

    @cached_property
    def relay(self) -> LinkModel:
        """Links between two meters. The printed tables know only one kind of link."""
        sheet = self.figures
        height_m = sheet.dap_height_m if self.printed_tables else sheet.meter_height_m
        return LinkModel(self, height_m, self.relay_range_m or self.range_m)


@dataclass(frozen=True)
class LinkModel:
    """Links from an antenna at ``height_m`` to a meter. Distances are on the ground."""

    radio: Radio
    height_m: float
    fixed_range_m: float | None

    def loss_db(self, distance_m: Floats) -> Floats:
        radio, sheet = self.radio, self.radio.figures
        if radio.printed_tables:
            distance_m = np.maximum(distance_m - 1, 0)
        slant_m = np.hypot(distance_m, self.height_m - sheet.meter_height_m)
        return thesis.loss_db(slant_m, sheet.frequency_mhz, radio.scenario)

    def sdr(self, distance_m: Floats) -> Floats:
        """The successful delivery rate."""
        if self.fixed_range_m is not None:
            return (distance_m <= self.fixed_range_m).astype(float)
        radio, sheet = self.radio, self.radio.figures
        received_dbm = sheet.tx_power_dbm + sheet.antenna_gain_db - self.loss_db(distance_m)
        rate = thesis.delivery_rate(
            received_dbm, sheet.modulation, sheet.packet_bits, radio.scenario
        )
        return np.round(rate, 2) if radio.printed_tables else rate

    @cached_property
    def range_m(self) -> float:
        """How far links work before the first one fails; 0 if none does."""
        if self.fixed_range_m is not None:
            return self.fixed_range_m
        distances = np.concatenate([[0], np.geomspace(0.01, FURTHEST_M, 2000)])
        for _ in range(5):  # Each round looks a hundred times closer.
            fails = self.sdr(distances) < self.radio.min_sdr
            if fails[0] or not fails.any():
                return 0.0 if fails[0] else FURTHEST_M
            first = int(fails.argmax())
            distances = np.linspace(distances[first - 1], distances[first], 101)
        return float(np.floor(distances[0]) if self.radio.printed_tables else distances[0])
