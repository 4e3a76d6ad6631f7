"""Who serves whom, and the statistics of the thesis's chapter 5."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Floats, Ints, Mask, groups
from ..network.routes import NO_RELAY, NO_ROUTE, Routes
from .deployment import UNASSIGNED
from .repeaters import RepeaterRoutes


@dataclass(frozen=True)
class HopStatistics:
    """The statistics of the meters whose primary route has this many hops."""

    hops: int
    meters: int
    mean_sdr: float
    worst_sdr: float
    mean_distance_m: float


@dataclass(frozen=True)
class RankedRoutes:
    """Each meter's routes, from its primary to its last backup."""

    #: Sorted by meter, and then by rank. Their ``pole`` is a place among the deployment's DAPs.
    routes: Routes
    #: For each route: 1 for its meter's primary, then 2, 3 and so on for the backups. It is 0 if no
    #: DAP has capacity for the meter, which may still relay for others.
    rank: Ints
    meter_count: int

    @staticmethod
    def of(routes: Routes, assignment: Ints) -> RankedRoutes:
        """Rank routes: first that to the assigned DAP, and then by the routes' own tie-break."""
        is_backup = routes.pole != assignment[routes.meter]
        routes = routes.take(routes.ranking(is_backup))
        rank = np.arange(len(routes)) - np.searchsorted(routes.meter, routes.meter) + 1
        rank[assignment[routes.meter] == UNASSIGNED] = 0
        return RankedRoutes(routes, rank, len(assignment))

    @cached_property
    def primary(self) -> Ints:
        """For each meter, its primary route, or `NO_ROUTE`."""
        primary = np.full(self.meter_count, NO_ROUTE)
        primary[self.routes.meter[self.rank == 1]] = np.flatnonzero(self.rank == 1)
        return primary

    @property
    def primary_dap(self) -> Ints:
        """For each meter, its primary DAP, or `UNASSIGNED`."""
        return np.append(self.routes.pole, UNASSIGNED)[self.primary]

    @cached_property
    def relayed(self) -> Ints:
        """For each meter, how many others have their primary route through it."""
        return self.carried_by_relays(self.rank == 1).astype(int)

    def carried_by_relays(self, weight: Floats) -> Floats:
        """Add up, for each meter, the weights of the other meters' routes that run through it."""
        routes, total, carried = self.routes, np.zeros(self.meter_count), weight.astype(float)
        for hops in range(routes.hops.max(initial=1), 1, -1):
            these = np.flatnonzero((routes.hops == hops) & (routes.via != NO_RELAY))
            total += np.bincount(routes.via[these], carried[these], len(total))
            these = these[routes.onward[these] != NO_RELAY]
            carried += np.bincount(routes.onward[these], carried[these], len(carried))
        return total

    def by_hops(self) -> list[HopStatistics]:
        """Return the statistics of the primary routes, for each number of hops."""
        primaries = self.routes.take(self.rank == 1)
        rows = []
        for hops in np.unique(primaries.hops).tolist():
            these = primaries.take(primaries.hops == hops)
            sdr = these.sdr
            statistics = float(sdr.mean()), float(sdr.min()), float(these.distance_m.mean())
            rows.append(HopStatistics(hops, len(these), *statistics))
        return rows


@dataclass(frozen=True)
class Traced(RankedRoutes):
    """Ranked routes with their margins."""

    #: For each route: the median signal above the sensitivity, on its weakest link.
    margin_db: Floats
    #: The routes from the DAPs to the repeaters, which the meters' routes begin with.
    backbone: RepeaterRoutes


@dataclass(frozen=True)
class Service(Traced):
    """The routes, the load that they put on each DAP, and what each failure would cost."""

    customers: Floats
    #: As in the assessment.
    redundancy: Ints
    mean_redundancy: float
    #: If that DAP fails: the meters that the others cannot reach, or have no capacity for. Users
    #: get this and the repeaters' count through `service_with_failures`, which may leave `UNKNOWN`.
    sole_meters_per_dap: Ints
    #: If that meter fails: the other meters that then have no route to any DAP.
    sole_meters_per_relay: Ints
    #: If that repeater fails: the meters that then have no safe route to any DAP.
    sole_meters_per_repeater: Ints

    @cached_property
    def meters_per_repeater(self) -> Ints:
        """The number of meters whose primary route runs over each repeater."""
        return self.backbone.carried(self.routes, self.rank == 1).astype(int)

    @cached_property
    def customers_per_repeater(self) -> Floats:
        """The customers behind the meters whose primary route runs over each repeater."""
        weight = (self.rank == 1) * self.customers[self.routes.meter]
        return self.backbone.carried(self.routes, weight)

    @property
    def meters_per_dap(self) -> Ints:
        """The number of meters that each DAP serves, as primary or as backup."""
        return self._per_dap(self.rank > 0)

    @property
    def primaries_per_dap(self) -> Ints:
        """The number of meters that have each DAP as their primary."""
        return self._per_dap(self.rank == 1)

    @property
    def primary_meters(self) -> list[Ints]:
        """For each DAP, the meters whose primary it is."""
        primaries, dap_count = self.routes.take(self.rank == 1), len(self.primaries_per_dap)
        return [primaries.meter[routes] for routes in groups(primaries.pole, dap_count)]

    @property
    def sole_meters_per_device(self) -> Ints:
        """The meters that depend on each DAP alone, and then on each repeater."""
        return np.append(self.sole_meters_per_dap, self.sole_meters_per_repeater)

    @property
    def customers_per_dap(self) -> Floats:
        """The customers behind each DAP's primary meters: what a capacity limits."""
        return self._per_dap(self.rank == 1, self.customers).astype(float)

    def _per_dap(self, routes: Mask, weight: Floats | None = None) -> Ints:
        weights = None if weight is None else weight[self.routes.meter[routes]]
        return np.bincount(self.routes.pole[routes], weights, len(self.sole_meters_per_dap))
