"""Path loss as a survey measured it: a line in log distance, with log-normal shadowing.

loss = loss_db + 10 · exponent · log₁₀(distance / reference_m) − the DAP's offset
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints
from ..ground import earth
from ..ground.neighbours import Neighbours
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
    """A DAP of the survey, and how much it differed from the others."""

    id: str
    longitude: float
    latitude: float
    #: How much stronger than the line its links were, and the standard error of that.
    offset_db: float
    error_db: float
    #: The height that it was given, if that is not its line's.
    height_m: float | None = None
    #: Whether it was given none. Its real height is then a part of the line and of its offset.
    height_assumed: bool = False


@dataclass(frozen=True)
class FittedLine:
    """The path loss that a survey measured for one kind of link."""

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

    #: The survey's own values, from which other heights and frequencies are reckoned.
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
    #: The DAPs that were surveyed; 1 if the readings do not say.
    dap_count: int = 1
    #: The different places or meters that were surveyed, heard or not.
    places: int = 0
    #: Whether some antennas at either end were given no height, and were taken to have the line's.
    height_assumed: bool = False
    meter_height_assumed: bool = False

    def decades(self, distance_m: Floats) -> Floats:
        """Return the logarithm of each distance over the reference distance."""
        return np.log10(np.maximum(distance_m, NEAREST_M) / self.reference_m)

    def median_loss_db(self, distance_m: Floats) -> Floats:
        """Return the median loss at each distance, at the survey's heights and frequency."""
        return self.loss_db + 10 * self.exponent * self.decades(distance_m)

    def spread_db(self, distance_m: Floats, dap_error_db: Floats | float) -> Floats:
        """Return a new link's spread: its shadowing, and all that the survey leaves uncertain."""
        slope_error_db = 10 * self.exponent_error * self.decades(distance_m)
        variance = self.sigma_db**2 + self.loss_error_db**2 + slope_error_db**2 + dap_error_db**2
        return np.sqrt(variance)

    def change_db(self, height_m: Height, meter_height_m: Height, frequency_mhz: float) -> Floats:
        """Return how much more is lost at other heights or another frequency, by Extended Hata."""
        surveyed = self.height_m, self.meter_height_m, self.frequency_mhz
        wanted = height_m, meter_height_m, frequency_mhz
        if all(map(np.isscalar, wanted)) and wanted == surveyed:
            return np.zeros(())
        return height_loss_db(*wanted) - height_loss_db(*surveyed)

    def daps_at(self, points: Floats) -> tuple[Ints, Ints]:
        """Return the places of the ground points where a DAP was surveyed, and of those DAPs."""
        lon_lat = np.array([(dap.longitude, dap.latitude) for dap in self.daps]).reshape(-1, 2)
        on_the_globe = earth.from_degrees(earth.to_degrees(points))  # A local grid is not.
        return Neighbours(earth.from_degrees(lon_lat)).nearest(on_the_globe, 1, _SAME_SITE_M)

    def heights_at(self, points: Floats, real_m: Floats) -> Floats:
        """Return the height that decides the path loss of a DAP at each ground point.

        Where one was surveyed at an assumed height, that height gives the loss that was measured.
        """
        heights_m, is_assumed = real_m.copy(), np.array([dap.height_assumed for dap in self.daps])
        if is_assumed.any():
            same, dap = self.daps_at(points)
            heights_m[same[is_assumed[dap]]] = self.height_m
        return heights_m

    def offsets_at(self, points: Floats) -> tuple[Floats, Floats]:
        """Return the offset of a DAP at each ground point, and how uncertain that is."""
        offset_db, error_db = np.zeros(len(points)), np.full(len(points), self.dap_spread_db)
        same, dap = self.daps_at(points)
        offset_db[same] = np.array([site.offset_db for site in self.daps])[dap]
        error_db[same] = np.array([site.error_db for site in self.daps])[dap]
        return offset_db, error_db


@dataclass(frozen=True)
class FittedLines:
    """A radio's fitted lines: from a DAP to a meter, between meters, and between two poles."""

    direct: FittedLine | None = None
    relay: FittedLine | None = None
    pole: FittedLine | None = None


def height_loss_db(height_m: Height, meter_height_m: Height, frequency_mhz: float) -> Floats:
    """Return the loss that heights and frequency add. Only its differences mean anything."""
    return path_loss.extended_hata_db(
        _HATA_M, height_m, meter_height_m, frequency_mhz, Scenario.URBAN
    )
