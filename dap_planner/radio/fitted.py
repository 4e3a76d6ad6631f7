"""Path loss as a survey measured it: a line in log distance, with log-normal shadowing.

loss = loss_db + 10 · exponent · log₁₀(distance / reference_m) − the DAP's offset
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..ground import earth
from ..runtime.packages import spatial
from . import path_loss
from .path_loss import Height
from .technologies import Scenario

#: A line in log distance means nothing closer than this.
NEAREST_M = 1.0
#: Free space has this exponent, so no town can truly have a smaller one.
FREE_SPACE_EXPONENT = 2
#: A DAP this near to a surveyed one stands where it stood, as far as GPS can tell.
_SAME_SITE_M = 5.0
#: Hata's gains for height and frequency are the same at any distance. They are read at this one.
_HATA_M = np.array(1000.0)


@dataclass(frozen=True)
class SurveyedDap:
    id: str
    longitude: float
    latitude: float
    #: How much stronger than the line its links were, and the standard error of that.
    offset_db: float
    error_db: float


@dataclass(frozen=True)
class FittedLine:
    """For one kind of link."""

    #: The median loss at the middle of the survey, where it is known best.
    reference_m: float
    loss_db: float
    exponent: float
    #: The standard deviation of shadowing.
    sigma_db: float
    #: The standard errors of the loss and of the exponent.
    loss_error_db: float
    exponent_error: float
    #: The standard deviation of the surveyed DAPs' offsets; 0 if there was only one.
    dap_spread_db: float

    #: The survey's own figures, from which other heights and frequencies are reckoned.
    frequency_mhz: float
    height_m: float
    meter_height_m: float
    #: Whether their loss was taken out before the fit. If not, the line holds it.
    without_terrain: bool
    without_buildings: bool

    readings: int
    lost: int
    furthest_m: float
    daps: tuple[SurveyedDap, ...] = ()

    def decades(self, distance_m: Floats) -> Floats:
        return np.log10(np.maximum(distance_m, NEAREST_M) / self.reference_m)

    def median_loss_db(self, distance_m: Floats) -> Floats:
        """At the survey's heights and frequency."""
        return self.loss_db + 10 * self.exponent * self.decades(distance_m)

    def spread_db(self, distance_m: Floats, dap_error_db: Floats | float) -> Floats:
        """Of a link that was not measured: shadowing, and all that the survey leaves uncertain."""
        slope_error_db = 10 * self.exponent_error * self.decades(distance_m)
        variance = self.sigma_db**2 + self.loss_error_db**2 + slope_error_db**2 + dap_error_db**2
        return np.sqrt(variance)

    def change_db(self, height_m: Height, meter_height_m: Height, frequency_mhz: float) -> Floats:
        """How much more is lost at other heights or another frequency, by Extended Hata."""
        surveyed = height_loss_db(self.height_m, self.meter_height_m, self.frequency_mhz)
        return height_loss_db(height_m, meter_height_m, frequency_mhz) - surveyed

    def offsets_at(self, points: Floats) -> tuple[Floats, Floats]:
        """For DAPs at ground points: each one's offset, and how uncertain that is."""
        offset_db, error_db = np.zeros(len(points)), np.full(len(points), self.dap_spread_db)
        located = np.flatnonzero(earth.located(points))
        surveyed = earth.from_degrees(np.array([(d.longitude, d.latitude) for d in self.daps]))
        on_the_globe = earth.from_degrees(earth.to_degrees(points[located]))  # A local grid is not.
        distance_m, nearest = spatial.cKDTree(surveyed).query(on_the_globe)
        same, dap = located[distance_m <= _SAME_SITE_M], nearest[distance_m <= _SAME_SITE_M]
        offset_db[same] = np.array([one.offset_db for one in self.daps])[dap]
        error_db[same] = np.array([one.error_db for one in self.daps])[dap]
        return offset_db, error_db


@dataclass(frozen=True)
class FittedLines:
    """Where only one kind of link was surveyed, its line serves for the other at their heights."""

    direct: FittedLine | None = None
    relay: FittedLine | None = None


def height_loss_db(height_m: Height, meter_height_m: Height, frequency_mhz: float) -> Floats:
    """A loss of which only differences mean anything."""
    return path_loss.extended_hata_db(
        _HATA_M, height_m, meter_height_m, frequency_mhz, Scenario.URBAN
    )
