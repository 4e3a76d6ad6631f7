"""Which antennas of a survey had a height, and for which the radio's usual one was assumed."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints
from ..radio.model import Radio
from ..settings.table import SETTINGS
from .evidence import Evidence
from .survey import LinkKind

#: For each kind of link: the settings that have the usual heights of its far end and of its own.
_HEIGHT_SETTINGS = {
    LinkKind.DIRECT: ("DAP_HEIGHT", "METER_HEIGHT"),
    LinkKind.RELAY: ("METER_HEIGHT", "METER_HEIGHT"),
    LinkKind.POLE: ("DAP_HEIGHT", "DAP_HEIGHT"),
}


@dataclass(frozen=True)
class EndHeights:
    """The antenna heights at one end of a survey's links: of its DAPs, or of its readings."""

    #: The setting that has the usual height of this end, and that height.
    setting: str
    usual_m: float
    #: For each: the height from its field or from the setting, or NaN if neither gave one.
    given_m: Floats

    @property
    def assumed_count(self) -> int:
        """The number of antennas that were given no height."""
        return int(np.isnan(self.given_m).sum())


def read_heights(evidence: Evidence, radio: Radio) -> tuple[EndHeights, EndHeights]:
    """Return the heights of the DAPs that have links, in their order, and of the readings."""

    def read_end(setting: str, field_m: Floats | None, which: Ints) -> EndHeights:
        keyword = SETTINGS[setting].keyword
        given_m = np.full(len(which), getattr(radio, keyword), float)  # None becomes NaN.
        if field_m is not None:
            given_m = np.where(np.isnan(field_m[which]), given_m, field_m[which])
        return EndHeights(setting, getattr(radio.data_sheet, keyword), given_m)

    survey, (far, near) = evidence.survey, _HEIGHT_SETTINGS[evidence.equipment.link_kind]
    return (
        read_end(far, survey.dap_height_m, np.unique(evidence.links.dap)),
        read_end(near, survey.meter_height_m, evidence.readings.number),
    )
