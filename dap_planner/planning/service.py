"""Who serves whom in a plan, and the statistics of the thesis's chapter 5."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Floats, Ints, Mask
from ..cover.constrained.problem import NOBODY
from ..network.routes import NO_RELAY, Routes

NO_ROUTE = -1
#: The owner of a meter whose primary is simply its best DAP.
ANY_DAP = -2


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
    #: Sorted by meter, and then by rank. Their ``pole`` is a place among the plan's DAPs.
    routes: Routes
    #: For each route: 1 for its meter's primary, then 2, 3 and so on for the backups. It is 0 if no
    #: DAP has room for the meter, which may still relay for others.
    rank: Ints
    customers: Floats
    dap_count: int

    @classmethod
    def of(cls, routes: Routes, owner: Ints, customers: Floats, dap_count: int) -> Service:
        """Rank each meter's routes: its owner, then fewest hops, best delivery rate, shortest."""
        keys = (routes.pole, routes.distance_m, -np.nan_to_num(routes.sdr), routes.hops)
        routes = routes.take(np.lexsort((*keys, routes.pole != owner[routes.meter], routes.meter)))
        rank = np.arange(len(routes)) - np.searchsorted(routes.meter, routes.meter) + 1
        return cls(routes, rank * (owner[routes.meter] != NOBODY), customers, dap_count)

    @cached_property
    def primary(self) -> Ints:
        """For each meter, its primary route, or `NO_ROUTE`."""
        primary = np.full(len(self.customers), NO_ROUTE)
        primary[self.routes.meter[self.rank == 1]] = np.flatnonzero(self.rank == 1)
        return primary

    @cached_property
    def redundancy(self) -> Ints:
        """For each meter, how many DAPs serve it."""
        return np.bincount(self.routes.meter[self.rank > 0], minlength=len(self.customers))

    @cached_property
    def relayed(self) -> Ints:
        """For each meter, how many others have their primary route through it."""
        routes, counts = self.routes, np.zeros(len(self.customers))
        carried = np.where(self.rank == 1, 1.0, 0.0)
        for hops in range(routes.hops.max(initial=1), 1, -1):
            these = np.flatnonzero((routes.hops == hops) & (routes.via != NO_RELAY))
            counts += np.bincount(routes.via[these], carried[these], len(counts))
            these = these[routes.onward[these] != NO_RELAY]
            carried += np.bincount(routes.onward[these], carried[these], len(carried))
        return counts.astype(int)

    @property
    def meters_per_dap(self) -> Ints:
        """The meters that each DAP serves, as primary or as backup."""
        return self._per_dap(self.rank > 0)

    @property
    def primaries_per_dap(self) -> Ints:
        return self._per_dap(self.rank == 1)

    @property
    def customers_per_dap(self) -> Floats:
        """Behind its primary meters: what a capacity limits."""
        return self._per_dap(self.rank == 1, self.customers).astype(float)

    @property
    def sole_meters_per_dap(self) -> Ints:
        """The meters cut off if that DAP fails."""
        return self._per_dap(self.redundancy[self.routes.meter] == 1)

    @property
    def mean_redundancy(self) -> float:
        """Among the meters that are served."""
        return int((self.rank > 0).sum()) / max(int((self.rank == 1).sum()), 1)

    def by_hops(self) -> list[HopStatistics]:
        primaries = self.routes.take(self.rank == 1)
        rows = []
        for hops in np.unique(primaries.hops).tolist():
            these = primaries.take(primaries.hops == hops)
            sdr = these.sdr
            figures = float(sdr.mean()), float(sdr.min()), float(these.distance_m.mean())
            rows.append(HopStatistics(hops, len(these), *figures))
        return rows

    def _per_dap(self, routes: Mask, weight: Floats | None = None) -> Ints:
        weights = None if weight is None else weight[self.routes.meter[routes]]
        return np.bincount(self.routes.pole[routes], weights, self.dap_count)
