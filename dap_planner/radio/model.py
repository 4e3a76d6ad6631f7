"""A radio's settings, and the link models that follow from them."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

import numpy as np

from ..errors import InputError
from ..runtime.language import tr
from ..settings.checks import check_settings
from ..settings.kinds import Owner
from ..settings.table import MIN_SDR
from .fitted import FREE_SPACE_EXPONENT, FittedLines
from .links import FURTHEST_M, KnownRangeLinks, LinkModel, PathLossLinks, TableLinks, ThesisLinks
from .meter_types import MeterType, known_types
from .technologies import (
    DATA_SHEETS,
    USUAL_WI_SUN_KBPS,
    WI_SUN,
    DataSheet,
    PathLoss,
    Scenario,
    Technology,
)

#: For each model: its least and most MHz, and its longest distance in metres.
_VALIDITY = {
    PathLoss.EXTENDED_HATA: (30, 3000, FURTHEST_M),
    PathLoss.EXTENDED_HATA_SRD: (30, 3000, 300),
    PathLoss.FREE_SPACE: (0, np.inf, FURTHEST_M),
    PathLoss.THESIS: (2000, 3000, 300),
}


def _noise_db(data_rate_kbps: float, former_kbps: float) -> float:
    """Return how much more noise a receiver takes in at another data rate, as its band widens."""
    return 10 * math.log10(data_rate_kbps / former_kbps)


@dataclass(frozen=True)
class Radio:
    """The settings of a radio. A value that is left as None is the technology's own.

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
    min_sdr: float = MIN_SDR
    #: Shift distances by a metre and round, as the thesis's Tables 2.1 and 2.2 do.
    printed_tables: bool = False
    #: Ground metres within which a link is certain, in place of the model.
    range_m: float | None = None
    relay_range_m: float | None = None
    #: Measured path loss, in place of the model's. With it, every technology has a sensitivity.
    fitted: FittedLines | None = None
    #: The types of meter whose losses a survey measured.
    fitted_types: tuple[MeterType, ...] = ()
    #: A known range between two poles.
    repeater_range_m: float | None = None
    #: Wi-SUN's data rate. A ``sensitivity_dbm`` is the one at this rate.
    data_rate_kbps: float | None = None

    def __post_init__(self) -> None:
        check_settings(self, Owner.RADIO)
        if self.data_sheet.modulation:
            foreign = {"SENSITIVITY": self.sensitivity_dbm, "SHADOWING": self.shadowing_db}
        else:
            foreign = {
                "PACKET_BITS": self.packet_bits,
                "PRINTED_TABLES": self.printed_tables or None,
            }
        if self.technology not in WI_SUN:
            foreign["DATA_RATE"] = self.data_rate_kbps
        if names := [name for name, value in foreign.items() if value is not None]:
            raise InputError(
                tr(
                    "{names} has no meaning for {technology}. Clear it, or choose another "
                    "technology.",
                    names=", ".join(names),
                    technology=self.data_sheet.label,
                )
            )

    @cached_property
    def data_sheet(self) -> DataSheet:
        """The technology's data sheet, with the user's values written over it."""
        given = {field.name: getattr(self, field.name, None) for field in fields(DataSheet)}
        overrides = {n: v for n, v in given.items() if v is not None and v is not PathLoss.USUAL}
        usual = DATA_SHEETS[self.technology]
        if self.data_rate_kbps is not None:
            at_rate_dbm = usual.sensitivity_dbm + _noise_db(self.data_rate_kbps, USUAL_WI_SUN_KBPS)
            overrides.setdefault("sensitivity_dbm", at_rate_dbm)
        sheet = replace(usual, **overrides)
        return sheet if self.fitted is None else replace(sheet, modulation=None)

    @property
    def wi_sun_kbps(self) -> float:
        """The data rate of a Wi-SUN radio."""
        return self.data_rate_kbps or USUAL_WI_SUN_KBPS

    @property
    def is_calibrated(self) -> bool:
        """Whether the path loss was fitted to a survey."""
        return self.direct.line is not None

    def meter_types(self, given: Iterable[MeterType]) -> tuple[MeterType, ...]:
        """Return some types of meter with the radio's own, which fill in what they leave empty."""
        return known_types(given, self.fitted_types, self.data_sheet.extra_loss_db)

    def with_overrides(self, values: Mapping[str, Any]) -> Radio:
        """Return the radio with those of the values, by keyword, that are not None.

        Its sensitivity follows a new data rate, unless that is among the values too.
        """
        given = {name: value for name, value in values.items() if value is not None}
        radio = replace(self, **given)
        if "sensitivity_dbm" in given or self.sensitivity_dbm is None:
            return radio
        more_db = _noise_db(radio.wi_sun_kbps, self.wi_sun_kbps)
        return replace(radio, sensitivity_dbm=self.sensitivity_dbm + more_db)

    @cached_property
    def direct(self) -> LinkModel:
        """The model of the links between a DAP and a meter."""
        return self.link_model(between_meters=False)

    @cached_property
    def relay(self) -> LinkModel:
        """The model of the links between two meters."""
        return self.link_model(between_meters=True)

    def link_model(self, between_meters: bool, from_table: bool = False) -> LinkModel:
        """Return the model of one kind of link. This is the one place that chooses a model.

        Where a kind of link was not surveyed, another's line serves for it.
        """
        sheet, lines = self.data_sheet, self.fitted or FittedLines()
        line = (between_meters and lines.relay) or lines.direct or lines.relay or lines.pole
        # The printed tables know only one kind of link.
        is_low = between_meters and not self.printed_tables
        values: dict[str, Any] = {
            "data_sheet": sheet,
            "scenario": self.scenario,
            "min_sdr": self.min_sdr,
            "source_height_m": sheet.meter_height_m if is_low else sheet.dap_height_m,
            "meter_height_m": sheet.meter_height_m,
            "source_loss_db": sheet.extra_loss_db if between_meters else 0,
            "meter_loss_db": sheet.extra_loss_db,
            "line": line,
            "is_between_meters": between_meters,
            "is_relay_line": line is not lines.direct,
            "shadowing_db": self.shadowing_db,
            "printed_tables": self.printed_tables,
        }
        if from_table:
            return TableLinks(**values)
        if known_range_m := (between_meters and self.relay_range_m) or self.range_m:
            return KnownRangeLinks(**values, known_range_m=known_range_m)
        return ThesisLinks(**values) if sheet.modulation else PathLossLinks(**values)

    @cached_property
    def pole(self) -> LinkModel:
        """The model of the links to a repeater: a DAP's, with a DAP's antenna at the far end."""
        known = replace(self, range_m=self.repeater_range_m or self.range_m)
        model = replace(known.direct, meter_height_m=self.data_sheet.dap_height_m, meter_loss_db=0)
        if (line := (self.fitted or FittedLines()).pole) is None:
            return model
        return replace(model, line=line, is_between_meters=True, is_relay_line=True)

    def doubts(self, range_m: float) -> list[str]:
        """Return a warning for each way in which the path loss is used beyond its validity."""
        if self.is_calibrated:
            return self._doubts_of_the_fit()
        lowest, highest, longest_m = _VALIDITY[self.data_sheet.path_loss]
        doubts, frequency_mhz = [], self.data_sheet.frequency_mhz
        if not lowest <= frequency_mhz <= highest:
            text = tr(
                "The path-loss model is meant for {low:g} to {high:g} MHz, not {used:g} MHz.",
                low=lowest,
                high=highest,
                used=frequency_mhz,
            )
            doubts.append(text)
        if range_m >= longest_m:
            text = tr(
                "The path-loss model is meant for up to {limit:,.0f} m, but links reach "
                "{used:,.0f} m.",
                limit=longest_m,
                used=range_m,
            )
            doubts.append(text)
        cure = tr("Check the figures, or choose another model.")
        return [f"{text} {cure}" for text in doubts if self.range_m is None]

    def _doubts_of_the_fit(self) -> list[str]:
        exponent = min(model.fitted_line.exponent for model in (self.direct, self.relay))
        doubt = tr(
            "The fitted exponent is {exponent:.2f}, under the 2 of free space. The survey probably "
            "lacks its lost packets or has wrong positions: do not trust its range.",
            exponent=exponent,
        )
        return [doubt] if exponent < FREE_SPACE_EXPONENT else []
