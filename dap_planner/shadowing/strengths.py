"""The integral of `one_hop` for a DAP on every site, as a matrix that never understates a link.

A link's *strength* is −ln of its chance to fail. A row is a meter at one node of the integral.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Matrix, batches
from ..ground.neighbours import Neighbours
from ..network.channel import CUTOFF_SIGMAS
from ..network.network import Network
from ..runtime.packages import sparse
from ..runtime.progress import Clock, Progress
from .direct_links import LINKS_PER_BATCH, DapSet, Prospects, possible_links
from .one_hop import Integral

#: Links are followed only as far as gives so many entries, in steps of this factor.
_MOST_ENTRIES, _SHORTER = 20_000_000, 0.9
#: What an entry takes at the peak, with the copy that a bound makes.
_ENTRY_BYTES = 28
#: Every link counts as this strong, so that the many weaker ones need no entry.
_LEAST_STRENGTH = 1e-4
#: If the links that are not followed could be stronger than this on average, no bound is of use.
_TOO_STRONG = 0.02
#: Nodes with less chance than this are left out, which only lowers what is missed.
_RARE_NODE = 1e-3


class Strengths(NamedTuple):
    """The strengths of all links, each of which is at most its entry plus its row's ``least``."""

    #: DAPs × rows, in single precision.
    matrix: Matrix
    least: Floats
    #: The chance of each of a meter's rows.
    weights: Floats


def link_strengths(
    network: Network,
    daps: Sequence[DapSet],
    most_sigmas: float,
    memory_limit_mb: float,
    clock: Clock,
    progress: Progress,
) -> Strengths | None:
    """Return the strengths at the nodes up to so many σ, or None if size or time do not allow it.

    The DAPs are in the order of their sets.
    """
    integral = Integral(network)
    integral.keep_nodes((integral.nodes <= most_sigmas) & (integral.weights > _RARE_NODE))
    if not (nodes := len(integral.nodes)):
        return None
    near = Neighbours(network.meters.points)
    meters, least = np.arange(len(network.meters)), integral.start() * _LEAST_STRENGTH
    site_count, plans = sum(len(dap_set.sites) for dap_set in daps), []
    most_entries = min(_MOST_ENTRIES, memory_limit_mb * 2**20 / _ENTRY_BYTES)
    for dap_set in daps:
        channel = network.direct[dap_set.kind]
        points, range_m = channel.sources.points[dap_set.sites], channel.cutoff_m(CUTOFF_SIGMAS)
        most_links = most_entries / nodes * len(points) / site_count
        while (links := near.estimate_within(points, range_m)) > most_links and range_m > 1:
            range_m *= _SHORTER
        far_m = np.full(len(meters), range_m)
        beyond = Prospects(dap_set.kind, meters, far_m, channel.best_margins_db(meters, far_m))
        least = np.maximum(least, -np.log(integral.best_misses(beyond)))
        plans.append((dap_set, channel, points, range_m, links))
    if least.mean() > _TOO_STRONG:
        return None
    blocks = []
    for dap_set, channel, points, range_m, links in plans:
        for batch in batches(np.full(len(points), links / len(points)), LINKS_PER_BATCH):
            progress.check()
            if clock.expired():
                return None
            sites = dap_set.sites[batch]
            some = DapSet(dap_set.kind, np.arange(len(sites)), sites)
            found = possible_links(channel, some, *near.within(points[batch], range_m), progress)
            strength = (-np.log(integral.misses(found)) - least[found.meter]).astype(np.float32)
            link, node = np.nonzero(strength > 0)
            entries = strength[link, node], (found.dap[link], found.meter[link] * nodes + node)
            blocks.append(sparse.coo_matrix(entries, (len(sites), least.size)).tocsr())
    return Strengths(sparse.vstack(blocks, "csr"), least.ravel(), integral.weights)
