"""A radio's settings, and what follows from them: loss, delivery rate and range."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

import numpy as np

from ..arrays import Floats, Mask
from ..checks import check_number
from ..errors import InputError
from ..runtime.language import tr
from ..runtime.packages import special
from . import path_loss, thesis
from .path_loss import Height
from .technologies import DATA_SHEETS, DataSheet, PathLoss, Scenario, Technology

#: No model here means anything further than this.
FURTHEST_M = 100_000.0
#: For each model: its least and most MHz, and its longest distance in metres.
_VALIDITY = {
    PathLoss.EXTENDED_HATA: (30, 3000, FURTHEST_M),
    PathLoss.EXTENDED_HATA_SRD: (30, 3000, 300),
    PathLoss.FREE_SPACE: (0, np.inf, FURTHEST_M),
    PathLoss.THESIS: (2000, 3000, 300),
}
#: Hata's shadowing falls from 200 to 600 m, so a link may fail there and work again further on.
_DIPS_M = (200, 300, 400, 500)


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
    extra_loss_db: float | None = None
    sensitivity_dbm: float | None = None
    frequency_mhz: float | None = None
    path_loss: PathLoss = PathLoss.USUAL
    #: The standard deviation of shadowing, in place of the path-loss model's.
    shadowing_db: float | None = None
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
        check_number(tr("The extra loss"), self.extra_loss_db, least=0, most=200)
        check_number(tr("The sensitivity"), self.sensitivity_dbm, least=-200, most=0)
        check_number(tr("The frequency"), self.frequency_mhz, least=1, most=100_000)
        check_number(tr("The shadowing"), self.shadowing_db, least=0)
        check_number(tr("The DAP antenna height"), self.dap_height_m, least=0)
        check_number(tr("The meter antenna height"), self.meter_height_m, least=0)
        check_number(tr("The packet size"), self.packet_bits, least=1, whole=True)
        check_number(tr("The minimum delivery rate"), self.min_sdr, above=0, most=1)
        check_number(tr("The range"), self.range_m, above=0)
        check_number(tr("The relay range"), self.relay_range_m, above=0)
        if self.figures.modulation:
            foreign = {"SENSITIVITY": self.sensitivity_dbm, "SHADOWING": self.shadowing_db}
        else:
            foreign = {
                "PACKET_BITS": self.packet_bits,
                "PRINTED_TABLES": self.printed_tables or None,
            }
        if names := [name for name, value in foreign.items() if value is not None]:
            raise InputError(
                tr(
                    "{names} has no meaning for {technology}. Clear it, or choose another "
                    "technology.",
                    names=", ".join(names),
                    technology=self.figures.label,
                )
            )

    @cached_property
    def figures(self) -> DataSheet:
        """The technology's data sheet, with the user's figures written over it."""
        given = {field.name: getattr(self, field.name, None) for field in fields(DataSheet)}
        overrides = {n: v for n, v in given.items() if v is not None and v is not PathLoss.USUAL}
        return replace(DATA_SHEETS[self.technology], **overrides)

    def with_figures(self, figures: Mapping[str, Any]) -> Radio:
        """The same radio, with those of the figures that are not None."""
        return replace(self, **{name: one for name, one in figures.items() if one is not None})

    @cached_property
    def direct(self) -> LinkModel:
        """Links between a DAP and a meter."""
        sheet = self.figures
        return LinkModel(self, sheet.dap_height_m, sheet.meter_height_m, 1, self.range_m)

    @cached_property
    def relay(self) -> LinkModel:
        """Links between two meters. The printed tables know only one kind of link."""
        sheet = self.figures
        height_m = sheet.dap_height_m if self.printed_tables else sheet.meter_height_m
        return LinkModel(
            self, height_m, sheet.meter_height_m, 2, self.relay_range_m or self.range_m
        )

    def doubts(self, range_m: float) -> list[str]:
        """Where the path-loss model, used up to that range, is outside what it was made for."""
        lowest, highest, longest_m = _VALIDITY[self.figures.path_loss]
        found, frequency_mhz = [], self.figures.frequency_mhz
        if not lowest <= frequency_mhz <= highest:
            text = tr(
                "The path-loss model is meant for {low:g} to {high:g} MHz, not {used:g} MHz.",
                low=lowest,
                high=highest,
                used=frequency_mhz,
            )
            found.append(text)
        if range_m >= longest_m:
            text = tr(
                "The path-loss model is meant for up to {limit:,.0f} m, but links reach "
                "{used:,.0f} m.",
                limit=longest_m,
                used=range_m,
            )
            found.append(text)
        cure = tr("Check the figures, or choose another model.")
        return [f"{text} {cure}" for text in found if self.range_m is None]


@dataclass(frozen=True)
class LinkModel:
    """Links from an antenna to a meter. Distances are on the ground.

    The heights may be arrays with a value for each link; such a model has no one `range_m`.
    """

    radio: Radio
    height_m: Height
    meter_height_m: Height
    #: How many of the two ends are meters, and so suffer the extra loss.
    meters: int
    fixed_range_m: float | None

    def loss_db(self, distance_m: Floats) -> Floats:
        """The median path loss."""
        radio, sheet = self.radio, self.radio.figures
        if radio.printed_tables:
            distance_m = np.maximum(distance_m - 1, 0)
        if self._is_hata:
            heights, srd = (
                (self.height_m, self.meter_height_m),
                sheet.path_loss is PathLoss.EXTENDED_HATA_SRD,
            )
            return path_loss.extended_hata_db(
                distance_m, *heights, sheet.frequency_mhz, radio.scenario, srd
            )
        slant_m = np.hypot(distance_m, self.height_m - self.meter_height_m)
        if sheet.path_loss is PathLoss.FREE_SPACE:
            return path_loss.free_space_db(slant_m, sheet.frequency_mhz)
        return thesis.loss_db(slant_m, sheet.frequency_mhz, radio.scenario)

    def sdr(self, distance_m: Floats, obstacle_db: Floats | float = 0.0) -> Floats:
        """The successful delivery rate, or for a radio with a sensitivity, the chance of a link."""
        if self.fixed_range_m is not None:
            return (distance_m <= self.fixed_range_m).astype(float)
        radio, sheet = self.radio, self.radio.figures
        sent_dbm = sheet.tx_power_dbm + sheet.antenna_gain_db - self.meters * sheet.extra_loss_db
        received_dbm = sent_dbm - self.loss_db(distance_m) - obstacle_db
        if sheet.modulation:
            rate = thesis.delivery_rate(
                received_dbm, sheet.modulation, sheet.packet_bits, radio.scenario
            )
            return np.round(rate, 2) if radio.printed_tables else rate
        own_db = path_loss.hata_shadowing_db(distance_m, radio.scenario) if self._is_hata else 0.0
        spread_db = own_db if radio.shadowing_db is None else radio.shadowing_db
        return special.ndtr((received_dbm - sheet.sensitivity_dbm) / np.maximum(spread_db, 1e-9))

    def in_range(self, distance_m: Floats) -> Mask:
        """With no obstacles, whether each link works, and would at every shorter distance."""
        stops = _DIPS_M if self._is_hata else ()
        probes = [
            np.minimum(distance_m, stop) for stop in stops if stop < distance_m.max(initial=0)
        ]
        return np.all(
            [self.sdr(probe) >= self.radio.min_sdr for probe in (distance_m, *probes)], axis=0
        )

    @property
    def _is_hata(self) -> bool:
        return self.radio.figures.path_loss in (PathLoss.EXTENDED_HATA, PathLoss.EXTENDED_HATA_SRD)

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
