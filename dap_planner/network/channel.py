"""One kind of link, from some nodes to the meters: a link model applied to real sites."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from ..arrays import Floats, Ints, Mask
from ..ground import earth
from ..ground.neighbours import ROUNDING_M
from ..radio.cross_section import CrossSection, cross_section
from ..radio.links import LinkModel
from ..radio.obstacles import Obstacles
from ..runtime.progress import Progress
from .nodes import Nodes

#: A DAP's links are left out if their median is more than so many σ under the sensitivity. Fewer
#: than one in 4,000 of them work.
CUTOFF_SIGMAS = 3.5
#: A link is routable if its median is at most so many σ under, so that it works once in ten. Among
#: a town's millions of weaker links some always work, but real meshes do not route over them.
ROUTABLE_SIGMAS = 1.28


@dataclass(frozen=True)
class LinkBudget:
    """The gains and losses of one link. A value that its model does not have is NaN."""

    #: The two ends: sites, meters or repeaters, as the channel has them.
    source: int
    meter: int
    distance_m: float
    #: The power and the antennas' gain, less the loss in the meters' enclosures.
    sent_dbm: float = np.nan
    path_loss_db: float = np.nan
    obstacle_db: float = np.nan
    sensitivity_dbm: float = np.nan
    sdr: float = np.nan
    section: CrossSection | None = None

    @property
    def received_dbm(self) -> float:
        """The median signal at the receiver."""
        return self.sent_dbm - self.path_loss_db - self.obstacle_db

    @property
    def margin_db(self) -> float:
        """The median signal above the sensitivity."""
        return self.received_dbm - self.sensitivity_dbm


@dataclass(frozen=True)
class Channel:
    """The links from some nodes to the meters. A link is a place among each of the two."""

    model: LinkModel
    sources: Nodes
    meters: Nodes
    obstacles: Obstacles | None = None
    _cutoffs_m: dict[float, float] = field(default_factory=dict, init=False, repr=False)

    @property
    def is_between_peers(self) -> bool:
        """Whether both ends have one role, so that each link is the same both ways."""
        return self.sources.role is self.meters.role

    @property
    def is_uniform(self) -> bool:
        """Whether distance alone decides a link."""
        has_own_losses = self.model.has_link_budget and (self.obstacles or self._ends_differ)
        return not (has_own_losses or self._has_head_end)

    @cached_property
    def range_m(self) -> float:
        """The length that no safe link exceeds."""
        if not self._ends_differ:
            return self.model.range_m
        # Height helps, but for the slant that a difference in height adds.
        return max(
            float(np.hypot(best.range_m, best.source_height_m - best.meter_height_m))
            for best in self._best_models
        )

    def cutoff_m(self, sigmas: float) -> float:
        """Return the length beyond which no link works, even with so many σ in its favour."""
        if not self.model.has_shadowing:
            return self.range_m
        if sigmas not in self._cutoffs_m:
            widest = (replace(best, dap_error_db=None) for best in self._best_models)
            self._cutoffs_m[sigmas] = max(model.cutoff_m(sigmas) for model in widest)
        return max(self._cutoffs_m[sigmas], self.range_m)

    def distance_m(self, sources: Ints, meters: Ints) -> Floats:
        """Return the length of each link."""
        ends = self.sources.points.take(sources, axis=0), self.meters.points.take(meters, axis=0)
        return earth.distance_m(*ends)

    def sdr(self, sources: Ints, meters: Ints, distance_m: Floats, progress: Progress) -> Floats:
        """Return the delivery rate of each link. All must be within `range_m`."""
        sdr = self._modelled_sdr(sources, meters, distance_m, progress)
        if not self._has_head_end:
            return sdr
        for nodes, ends in ((self.sources, sources), (self.meters, meters)):
            sdr = sdr if nodes.sound is None else sdr * nodes.sound[ends]
        return sdr * ~self.is_silent(sources, meters)

    def is_silent(self, sources: Ints, meters: Ints) -> Mask:
        """Tell whether a running network has shown that each link does not work."""
        if self.sources.hops is None or self.meters.hops is None:
            return np.zeros(len(sources), bool)
        return np.abs(self.sources.hops[sources] - self.meters.hops[meters]) > 1

    def _modelled_sdr(
        self, sources: Ints, meters: Ints, distance_m: Floats, progress: Progress
    ) -> Floats:
        if not self._ends_differ:
            distance_m = np.minimum(distance_m, self.range_m)  # Rounding may have put it beyond.
            obstacle_db = self.obstacle_db(sources, meters, distance_m, progress)
            return self.model.sdr(distance_m, obstacle_db)
        model = self._model_of(sources, meters)
        possible = np.flatnonzero(model.in_range(distance_m))
        loss_db = np.full(len(sources), np.inf)
        loss_db[possible] = self.obstacle_db(
            sources[possible], meters[possible], distance_m[possible], progress
        )
        return model.sdr(distance_m, loss_db)

    def is_safe(self, sources: Ints, meters: Ints, progress: Progress) -> Mask:
        """Tell whether each link, of any length, has the least delivery rate that a plan needs."""
        distance_m = self.distance_m(sources, meters)
        is_safe = distance_m <= self.range_m + ROUNDING_M
        if not self.is_uniform:
            sdr = self.sdr(sources[is_safe], meters[is_safe], distance_m[is_safe], progress)
            is_safe[is_safe] = sdr >= self.model.min_sdr
        return is_safe & self.sources.may_relay[sources] & (self.range_m > 0)

    def margins(self, sources: Ints, meters: Ints, progress: Progress) -> tuple[Floats, Floats]:
        """Return each link's median signal above the sensitivity, and its shadowing σ, in dB."""
        return self._margins(sources, meters, self.distance_m(sources, meters), progress)

    def _margins(
        self, sources: Ints, meters: Ints, distance_m: Floats, progress: Progress
    ) -> tuple[Floats, Floats]:
        model = self._model_of(sources, meters)
        obstacle_db = self.obstacle_db(sources, meters, distance_m, progress)
        margin_db = model.margin_db(distance_m, obstacle_db)
        if self._has_head_end:
            margin_db[self.is_silent(sources, meters)] = -np.inf
        return margin_db, model.sigma_db(distance_m)

    def possible(
        self, sources: Ints, meters: Ints, sigmas: float, progress: Progress
    ) -> tuple[Ints, Floats, Floats, Floats]:
        """Return the places, lengths and margins of those links that are within so many σ.

        Last comes how many dB weaker each could be and stay routable: under 0 if it is not.
        """
        distance_m = self.distance_m(sources, meters)
        margin_db, sigma_db = self._margins(sources, meters, distance_m, progress)
        kept = np.flatnonzero(margin_db > -sigmas * sigma_db)
        spare_db = margin_db[kept] + ROUTABLE_SIGMAS * sigma_db[kept]
        return kept, distance_m[kept], margin_db[kept], spare_db

    def best_margins_db(self, meters: Ints, distance_m: Floats) -> Floats:
        """Return the margin that no source at a distance, or further, gives each of some meters."""
        if not self._ends_differ:
            return self.model.margin_db(distance_m)
        [values] = self._best_values(self._source_values, self.sources)
        values.update({name: row[meters] for name, row in self._meter_values.items()})
        return replace(self.model, **values).margin_db(distance_m)

    def source_shortfalls_db(self) -> Floats:
        """Return how much weaker than the strongest source's each source's links are."""
        distance_m = np.full(len(self.sources), max(self.model.cutoff_m(0), 1))
        if not self._ends_differ:
            return np.zeros(len(distance_m))
        values: dict[str, Any] = dict(self._source_values)
        margin_db = replace(self.model, **values).margin_db(distance_m)
        return margin_db.max(initial=-np.inf) - margin_db

    def dap_errors_db(self, sources: Ints, is_cautious: bool) -> tuple[Mask, Floats]:
        """Return whether each source was surveyed, and the standard deviation of its offset."""
        error_db = np.full(len(sources), self.model.dap_spread_db(is_cautious))
        if "offset_db" not in (values := self._surveyed_values):
            return np.zeros(len(sources), bool), error_db
        is_surveyed = values["offset_db"][sources] != 0
        return is_surveyed, np.where(is_surveyed, values["dap_error_db"][sources], error_db)

    def obstacle_db(
        self, sources: Ints, meters: Ints, distance_m: Floats, progress: Progress
    ) -> Floats | float:
        """Return each link's diffraction loss over terrain and buildings."""
        if not self.obstacles or not self.model.has_link_budget:
            return 0.0
        starts = self.sources.among(self.obstacles, float(self.model.source_height_m), sources)
        ends = self.meters.among(self.obstacles, float(self.model.meter_height_m), meters)
        frequency_mhz = self.model.data_sheet.frequency_mhz
        return self.obstacles.loss_db(sources, starts, ends, distance_m, frequency_mhz, progress)

    def budget(self, source: int, meter: int, progress: Progress) -> LinkBudget:
        """Return the budget of one link, with what lies along it."""
        ends = np.array([source]), np.array([meter])
        distance_m, model = self.distance_m(*ends), self._model_of(*ends)
        if not model.has_link_budget:
            return LinkBudget(source, meter, distance_m.item())
        obstacle_db = self.obstacle_db(*ends, distance_m, progress)
        points = np.array([self.sources.points[source], self.meters.points[meter]])
        real_m = self.sources.heights_m(self.model.source_height_m)[source]
        heights_m = np.append(real_m, model.meter_height_m)
        return LinkBudget(
            source,
            meter,
            distance_m.item(),
            np.asarray(model.sent_dbm).item(),
            model.loss_db(distance_m).item(),
            np.asarray(obstacle_db).item(),
            model.data_sheet.sensitivity_dbm if model.has_margin else np.nan,
            0.0 if self.is_silent(*ends) else model.sdr(distance_m, obstacle_db).item(),
            cross_section(self.obstacles, points, heights_m, model.data_sheet.frequency_mhz),
        )

    @property
    def _has_head_end(self) -> bool:
        return self.meters.sound is not None

    @property
    def _ends_differ(self) -> bool:
        are_alike = self.sources.are_alike and self.meters.are_alike
        return self.model.has_link_budget and not (are_alike and not self._surveyed_values)

    @cached_property
    def _source_values(self) -> dict[str, Floats]:
        """For each field of the model that a source decides, the value of every source."""
        return {
            "source_height_m": self.sources.heights_m(self.model.source_height_m),
            "source_loss_db": self.sources.losses_db(self.model.source_loss_db),
            "source_sigma_db": self.sources.loss_sigmas_db,
            **self._surveyed_values,
        }

    @cached_property
    def _meter_values(self) -> dict[str, Floats]:
        """For each field of the model that a meter decides, the value of every meter."""
        return {
            "meter_height_m": self.meters.heights_m(self.model.meter_height_m),
            "meter_loss_db": self.meters.losses_db(self.model.meter_loss_db),
            "meter_sigma_db": self.meters.loss_sigmas_db,
        }

    @cached_property
    def _surveyed_values(self) -> dict[str, Floats]:
        """The values of every source that change because some stand where a surveyed DAP stood."""
        line = self.model.line
        if line is None or not line.daps or self.is_between_peers:
            return {}
        offset_db, error_db = line.offsets_at(self.sources.points)
        values = {"offset_db": offset_db, "dap_error_db": error_db} if offset_db.any() else {}
        real_m = self.sources.heights_m(self.model.source_height_m)
        heights_m = line.heights_at(self.sources.points, real_m)
        return {**values, "source_height_m": heights_m} if (heights_m != real_m).any() else values

    def _model_of(self, sources: Ints, meters: Ints) -> LinkModel:
        """Return the model with the heights, the losses and the offset of each of these links."""
        if not self._ends_differ:
            return self.model
        values: dict[str, Any] = {name: row[sources] for name, row in self._source_values.items()}
        values.update({name: row[meters] for name, row in self._meter_values.items()})
        return replace(self.model, **values)

    @cached_property
    def _best_models(self) -> list[LinkModel]:
        """The models with the best that any of the ends has of everything.

        A spread of loss can help or harm, so there is one for each two spreads that the ends have.
        """
        sources = self._best_values(self._source_values, self.sources)
        meters = self._best_values(self._meter_values, self.meters)
        return [replace(self.model, **first, **second) for first in sources for second in meters]

    def _best_values(self, values: dict[str, Floats], nodes: Nodes) -> list[dict[str, Any]]:
        # Uncertainty shortens a range, unless so little is asked that shadowing may provide it.
        less_is_better = {"source_loss_db", "meter_loss_db"}
        if self.model.min_sdr >= 0.5:
            less_is_better.add("dap_error_db")
        sigma_db = nodes.loss_sigmas_db
        return [
            {
                name: float((np.min if name in less_is_better else np.max)(row[sigma_db == sigma]))
                for name, row in values.items()
            }
            for sigma in np.unique(sigma_db)
        ] or [{}]
