"""The meters' chances of being missed, as one DAP after another is built.

Given a *state*, which is a world or a node of the integral, the DAPs miss a meter independently. So
its chance of being missed is a product over the DAPs, averaged over the states.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from typing import Callable

import numpy as np

from ..arrays import Floats, Ints, groups
from ..ground.neighbours import Neighbours
from ..network.network import Network
from ..runtime.progress import Progress
from .direct_links import DapSet, all_links_of
from .one_hop import Integral
from .simulation import Simulation
from .worlds import EXPECTED, WORLDS_PER_WORD, as_bits

#: A DAP is asked about several times, so the links of the last so many are kept.
_KEPT_DAPS = 200


class Misses:
    """Meters × states: the chance that none of the DAPs so far hears each meter."""

    def __init__(
        self, meter_count: int, weights: Floats, hits_of: Callable[[int], tuple[Ints, Floats]]
    ) -> None:
        """``hits_of`` gives the meters that a DAP may hear, and the chance in each state."""
        self._weights, self._hits_of = weights, hits_of
        self._miss = np.ones((meter_count, len(weights)), np.float32)

    def gain(self, dap: int, customers: Floats) -> float:
        """Return the customers that a DAP is expected to hear, and no DAP so far."""
        meters, hits = self._hits_of(dap)
        return float(customers[meters] @ (self._miss[meters] * hits) @ self._weights)

    def add(self, dap: int, share: float) -> None:
        """Add a DAP that has room for a share of the customers that it gains."""
        meters, hits = self._hits_of(dap)
        self._miss[meters] *= 1 - np.float32(share) * hits


def misses_in_integral(network: Network, daps: Sequence[DapSet], progress: Progress) -> Misses:
    """Return the misses of a network in which nothing relays, before any DAP is built."""
    integral, near = Integral(network), Neighbours(network.meters.points)
    alone = {number: dap for dap_set in daps for number, dap in dap_set.one_by_one()}

    @lru_cache(_KEPT_DAPS)
    def hits_of(dap: int) -> tuple[Ints, Floats]:
        if dap not in alone:  # It has no position.
            return np.zeros(0, np.intp), np.zeros((0, len(integral.weights)))
        links = all_links_of(alone[dap], network, near, progress)
        return links.meter, (1 - integral.misses(links)).astype(np.float32)

    return Misses(len(network.meters), integral.weights, hits_of)


def misses_in_worlds(
    simulation: Simulation,
    network: Network,
    daps: Sequence[DapSet],
    dap_count: int,
    progress: Progress,
) -> Misses:
    """Return the misses of a mesh, before any DAP is built."""
    dap, meter, masks = simulation.heard_by_each(daps, network.max_hops, EXPECTED, progress)
    by_dap, world_count = groups(dap, dap_count), EXPECTED.words * WORLDS_PER_WORD

    def hits_of(dap: int) -> tuple[Ints, Floats]:
        return meter[by_dap[dap]], as_bits(masks[:, by_dap[dap]].T).reshape(-1, world_count)

    return Misses(len(network.meters), np.full(world_count, 1 / world_count, np.float32), hits_of)
