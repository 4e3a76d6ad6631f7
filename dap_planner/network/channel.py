"""One kind of link, from some antennas to the meters."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from ..arrays import Floats, Ints
from ..ground import earth
from ..radio.model import LinkModel
from ..radio.obstacles import Ends, Obstacles
from ..runtime.progress import Progress


@dataclass(frozen=True)
class Antennas:
    #: Ground points.
    points: Floats
    #: Each one's own height; NaN, or None for all, where it is the model's.
    height_m: Floats | None = None
    are_meters: bool = False
    _located: dict[float, Ends] = field(default_factory=dict, repr=False)

    def heights_m(self, usual: Floats | float) -> Floats:
        own = np.full(len(self.points), np.nan) if self.height_m is None else self.height_m
        return np.where(np.isnan(own), usual, own)

    def among(self, obstacles: Obstacles, usual_height_m: float) -> Ends:
        """Kept, because every channel asks again for the same meters."""
        if usual_height_m not in self._located:
            ends = obstacles.locate(self.points, self.heights_m(usual_height_m), self.are_meters)
            self._located[usual_height_m] = ends
        return self._located[usual_height_m]


@dataclass(frozen=True)
class Channel:
    model: LinkModel
    sources: Antennas
    meters: Antennas
    obstacles: Obstacles | None = None

    @property
    def is_uniform(self) -> bool:
        """Whether distance alone decides a link."""
        return self.model.fixed_range_m is not None or not (self.obstacles or self._has_heights)

    @property
    def _has_heights(self) -> bool:
        return self.sources.height_m is not None or self.meters.height_m is not None

    @cached_property
    def _heights_m(self) -> tuple[Floats, Floats]:
        model = self.model
        return self.sources.heights_m(model.height_m), self.meters.heights_m(model.meter_height_m)

    @cached_property
    def range_m(self) -> float:
        """No link is longer."""
        if self.is_uniform or not self._has_heights:
            return self.model.range_m
        first, second = (float(heights.max(initial=0)) for heights in self._heights_m)
        # Height helps, but for the slant that a difference in height adds.
        return float(
            np.hypot(
                replace(self.model, height_m=first, meter_height_m=second).range_m, first - second
            )
        )

    def distance_m(self, sources: Ints, meters: Ints) -> Floats:
        ends = self.sources.points.take(sources, axis=0), self.meters.points.take(meters, axis=0)
        return earth.distance_m(*ends)

    def sdr(self, sources: Ints, meters: Ints, distance_m: Floats, progress: Progress) -> Floats:
        """For links within `range_m`."""
        model = self.model
        if self.is_uniform or not self._has_heights:
            distance_m = np.minimum(distance_m, self.range_m)  # Rounding may have put it beyond.
            return model.sdr(
                distance_m,
                0 if self.is_uniform else self._obstacle_db(sources, meters, distance_m, progress),
            )
        model = replace(
            model, height_m=self._heights_m[0][sources], meter_height_m=self._heights_m[1][meters]
        )
        possible = np.flatnonzero(model.in_range(distance_m))
        loss_db = np.full(len(sources), np.inf)
        loss_db[possible] = self._obstacle_db(
            sources[possible], meters[possible], distance_m[possible], progress
        )
        return model.sdr(distance_m, loss_db)

    def _obstacle_db(
        self, sources: Ints, meters: Ints, distance_m: Floats, progress: Progress
    ) -> Floats | float:
        if not self.obstacles:
            return 0.0
        starts = self.sources.among(self.obstacles, float(self.model.height_m)).take(sources)
        ends = self.meters.among(self.obstacles, float(self.model.meter_height_m)).take(meters)
        frequency_mhz = self.model.radio.figures.frequency_mhz
        return self.obstacles.loss_db(sources, starts, ends, distance_m, frequency_mhz, progress)
