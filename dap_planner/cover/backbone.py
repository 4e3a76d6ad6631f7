"""The links between DAPs and repeaters, which together are the *devices*.

A DAP reaches some rows by itself. It also reaches a row through a chain of chosen repeaters, if the
chain's links and the last repeater's hops to the row are at most `max_hops` together. A device's
*level* is its number of links from the nearest DAP.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Floats, Ints, Mask, Matrix, gather, keep_entries, ranges
from ..runtime.packages import sparse

_END_OF_ROUTE = -1
#: Once a route is known, longer ones are sought from only so many of the cheapest repeaters.
_BEAM = 32


@dataclass(frozen=True)
class Backbone:
    """The devices that could be built, their links to each other, and their hops to the rows."""

    #: Devices × rows: the fewest hops between them with no other device. A DAP's may all be 1.
    hops: Matrix
    #: Devices × devices: the repeaters that each has a link to.
    links: Matrix
    is_dap: Mask
    max_hops: int

    @classmethod
    def of_daps(cls, reach: Matrix) -> Backbone:
        """Make the backbone of some DAPs that have no repeaters."""
        count = reach.shape[0]
        return cls(reach, sparse.csr_matrix((count, count), dtype=bool), np.ones(count, bool), 1)

    @cached_property
    def hops_by_row(self) -> Matrix:
        """The hops as rows × devices."""
        return self.hops.T.tocsr()

    @cached_property
    def parents(self) -> Matrix:
        """For each repeater, the devices that have a link to it."""
        return self.links.T.tocsr()

    def tree(self, daps: Ints, chosen: Mask) -> tuple[Ints, Ints]:
        """Return some DAPs and the chosen repeaters in their reach, and the level of each."""
        levels, is_waiting = [daps], chosen.copy()
        while len(levels) < self.max_hops and len(levels[-1]):
            heard, _ = gather(self.links, levels[-1])
            levels.append(np.unique(heard[is_waiting[heard]]))
            is_waiting[levels[-1]] = False
        return np.concatenate(levels), np.arange(len(levels)).repeat(list(map(len, levels)))

    def reach(self, daps: Ints, chosen: Mask) -> Ints:
        """Return the rows that any of some DAPs reaches, by itself or over the chosen repeaters."""
        devices, level = self.tree(daps, chosen)
        sizes = self.hops.indptr[devices + 1] - self.hops.indptr[devices]
        entries = ranges(self.hops.indptr[devices], sizes)
        is_near = self.hops.data[entries] + level.repeat(sizes) <= self.max_hops
        return np.unique(self.hops.indices[entries[is_near]])

    def reach_of_each(self, daps: Ints, repeaters: Ints) -> Matrix:
        """Return some DAPs × rows: what each reaches, by itself or over some repeaters."""
        hops, between = self.hops[repeaters], self.links[repeaters][:, repeaters]
        reach = self.hops[daps].astype(bool)
        at_level = linked = self.links[daps][:, repeaters]
        for level in range(1, self.max_hops):
            if not at_level.nnz:
                break
            reach = reach + at_level @ keep_entries(hops, hops.data <= self.max_hops - level)
            at_level = (at_level @ between) > linked
            linked = linked + at_level
        return reach

    def cheapest_route(self, last: Ints, last_hops: Ints, price: Floats, site: Ints) -> list[int]:
        """Return the devices of a cheapest route from a DAP to one of the ``last``, or none.

        Each of those takes so many more hops. A device of infinite ``price`` may not be used.
        The search runs backwards, one hop at a time (Bellman–Ford).
        """
        total, level = np.full(len(price), np.inf), last[:0]
        onward: list[Ints] = []
        found: list[tuple[float, int, int]] = []
        for hops in range(1, self.max_hops + 1):
            parents, sizes = gather(self.parents, level)
            ending = last[last_hops == hops]
            device = np.append(ending, parents)
            child = np.append(np.full(len(ending), _END_OF_ROUTE), level.repeat(sizes))
            cost = price[device] + np.append(np.zeros(len(ending)), total[level].repeat(sizes))
            is_own_child = (child != _END_OF_ROUTE) & (site[device] == site[child])
            better = np.flatnonzero((cost < total[device]) & ~is_own_child)
            better = better[np.argsort(-cost[better], kind="stable")]  # The last to be set stays.
            onward.append(np.empty(len(price), np.intp))
            total[device[better]], onward[-1][device[better]] = cost[better], child[better]
            level = np.unique(device[better])
            daps, level = level[self.is_dap[level]], level[~self.is_dap[level]]
            found += [(total[dap], hops, dap) for dap in daps.tolist()]
            if found:
                level = level[np.argsort(total[level], kind="stable")[:_BEAM]]
                level = level[total[level] < min(found)[0]]
        for _, hops, dap in sorted(found):
            route = [dap]
            while (child := onward[hops - len(route)][route[-1]]) != _END_OF_ROUTE:
                route.append(int(child))
            if len(set(site[route].tolist())) == len(route):
                return route
        return []
