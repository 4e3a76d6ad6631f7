"""Who serves whom in a plan, and the statistics of the thesis's chapter 5."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Floats, Ints, Mask
from ..network.routes import Routes

NO_ROUTE = -1


@dataclass(frozen=True)
class HopStatistics:
    """The meters whose primary route has this many hops."""

    hops: int
    meters: int
    mean_sdr: float
    worst_sdr: float
    mean_distance_m: float


@dataclass(frozen=True)
class Service:
    #: Sorted by meter, and then by rank.
    routes: Routes
    #: For each route: 1 for its meter's primary, then 2, 3 and so on for the backups.
    rank: Ints
    #: For each route, the place of its DAP among the plan's.
    dap: Ints
    dap_count: int
    meter_count: int

    @classmethod
    def of(cls, routes: Routes, daps: Ints, meter_count: int) -> Service:
        """Rank each meter's routes: fewest hops, then best delivery rate, then shortest."""
        keys = (routes.pole, routes.distance_m, -np.nan_to_num(routes.sdr), routes.hops)
        routes = routes.take(np.lexsort((*keys, routes.meter)))
        rank = np.arange(len(routes)) - np.searchsorted(routes.meter, routes.meter) + 1
        return cls(routes, rank, np.searchsorted(daps, routes.pole), len(daps), meter_count)

    @cached_property
    def primary(self) -> Ints:
        """For each meter, its primary route, or `NO_ROUTE`."""
        primary = np.full(self.meter_count, NO_ROUTE)
        primary[self.routes.meter[self.rank == 1]] = np.flatnonzero(self.rank == 1)
        return primary

    @cached_property
    def redundancy(self) -> Ints:
        """For each meter, how many DAPs serve it."""
        return np.bincount(self.routes.meter, minlength=self.meter_count)

    @property
    def meters_per_dap(self) -> Ints:
        """The meters that each DAP serves, as primary or as backup."""
        return self._per_dap(self.rank > 0)

    @property
    def primaries_per_dap(self) -> Ints:
        return self._per_dap(self.rank == 1)

    @property
    def sole_meters_per_dap(self) -> Ints:
        """The meters cut off if that DAP fails."""
        return self._per_dap(self.redundancy[self.routes.meter] == 1)

    @property
    def mean_redundancy(self) -> float:
        """Among the meters that are served."""
        return len(self.routes) / max(int((self.rank == 1).sum()), 1)

    def by_hops(self) -> list[HopStatistics]:
        primaries = self.routes.take(self.rank == 1)
        rows = []
        for hops in np.unique(primaries.hops).tolist():
            these = primaries.take(primaries.hops == hops)
            sdr: Floats = these.sdr
            figures = float(sdr.mean()), float(sdr.min()), float(these.distance_m.mean())
            rows.append(HopStatistics(hops, len(these), *figures))
        return rows

    def _per_dap(self, routes: Mask) -> Ints:
        return np.bincount(self.dap[routes], minlength=self.dap_count)
