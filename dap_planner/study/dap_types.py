"""The models of DAP that a plan may choose from."""

from __future__ import annotations

from dataclasses import dataclass

from ..radio.model import Radio
from ..runtime.language import tr
from ..settings.checks import check_number, check_setting
from ..settings.table import MOST_NUMBER, SETTINGS

#: The kind of a DAP that has no type. Kind n is the study's nth type.
PLAIN = 0
#: In place of a kind: for a pole, that no DAP stands on it; for a DAP, that its type is not given.
NO_KIND = -1


@dataclass(frozen=True)
class DapType:
    """A model of DAP. A value left as None is that of the study's radio or requirements.

    Attributes:
        name: What outputs call it.
        cost: Its price, which is added to its pole's cost.
        range_m: A known range, in place of the radio model.
        tx_power_dbm: What it sends with. Meters answer with the radio's own power.
        antenna_gain_db: Of its antenna and a meter's together.
        height_m: Of its antenna. This goes before its pole's height.
        capacity: The most customers that may have it as their primary.
        sensitivity_dbm: The weakest signal that it hears. Meters keep the radio's own.
    """

    name: str
    cost: float
    range_m: float | None = None
    tx_power_dbm: float | None = None
    antenna_gain_db: float | None = None
    height_m: float | None = None
    capacity: float | None = None
    sensitivity_dbm: float | None = None

    def __post_init__(self) -> None:
        name = self.name
        cost = tr("The cost of “{name}”", name=name)
        check_number(cost, self.cost, least=0, most=MOST_NUMBER, is_required=True)
        for setting, value, label in (
            ("RANGE", self.range_m, tr("The range of “{name}”", name=name)),
            ("CAPACITY", self.capacity, tr("The capacity of “{name}”", name=name)),
            ("TX_POWER", self.tx_power_dbm, tr("The power of “{name}”", name=name)),
            ("SENSITIVITY", self.sensitivity_dbm, tr("The sensitivity of “{name}”", name=name)),
            ("ANTENNA_GAIN", self.antenna_gain_db, tr("The antenna gain of “{name}”", name=name)),
            ("DAP_HEIGHT", self.height_m, tr("The height of “{name}”", name=name)),
        ):
            check_setting(SETTINGS[setting], value, label)

    @property
    def has_link_budget(self) -> bool:
        """Whether it sets a value that only a link budget uses."""
        values = self.tx_power_dbm, self.sensitivity_dbm, self.antenna_gain_db, self.height_m
        return any(value is not None for value in values)

    def gains_db(self, usual: Radio) -> tuple[float, float]:
        """Return how much better than the radio's its links are: to a meter, and from a meter."""
        sheet = usual.data_sheet
        down = 0 if self.tx_power_dbm is None else self.tx_power_dbm - sheet.tx_power_dbm
        up = 0 if self.sensitivity_dbm is None else sheet.sensitivity_dbm - self.sensitivity_dbm
        return down, up

    def radio(self, usual: Radio) -> Radio:
        """Return the radio of its links. They must work both ways, so the weaker way decides."""
        gain_db = min(self.gains_db(usual))
        values = {
            "range_m": self.range_m,
            "tx_power_dbm": usual.data_sheet.tx_power_dbm + gain_db if gain_db else None,
            "antenna_gain_db": self.antenna_gain_db,
            "dap_height_m": self.height_m,
        }
        return usual.with_overrides(values)
