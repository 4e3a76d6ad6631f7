"""The model of `worlds` where meters do not relay: an integral, with no error of sampling.

Given the shadowing, the loss and the error that all of a meter's links share, its links to
different DAPs are independent. So the chance that none works is a product, integrated over that one
normal number.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from ..arrays import Floats, Ints, Mask
from ..network.network import Network
from ..radio.links import END_SHARE
from ..runtime.packages import special
from ..runtime.progress import Progress
from .direct_links import DapSet, DirectLinks, Prospects, direct_links

#: The shared part takes the values of Gauss and Hermite's rule, with its weights as their chances.
#: Ten nodes integrate these smooth functions to a ten-thousandth.
QUADRATURE_NODES, _HERMITE_WEIGHTS = np.polynomial.hermite_e.hermegauss(10)
QUADRATURE_WEIGHTS = _HERMITE_WEIGHTS / _HERMITE_WEIGHTS.sum()
#: An even grid reaches so many standard deviations each way, in steps between these two.
_GRID_SIGMAS, _GRID_STEPS = 5, (0.05, 0.7)
#: Chances are rounded to so many decimals.
_DECIMALS = 7
#: A meter tries no further DAP once the next could add less than this to its chance.
_LEAST_GAIN = 1e-5
#: In place of a chance of 0, so that a link's part of a product can be divided out.
_LEAST_MISS = 1e-30


def chances(
    network: Network, daps: Sequence[DapSet], worse_db: float, progress: Progress
) -> Floats:
    """Return each meter's chance that some DAP hears it, if the radio is so many dB worse."""
    integral = Integral(network, worse_db)
    miss = integral.start()
    for links in integral.links(daps, miss, progress):
        meters, starts = np.unique(links.meter, return_index=True)
        miss[meters] *= np.multiply.reduceat(integral.misses(links), starts)
    return integral.chances(miss)


def drops_without_each(
    network: Network, daps: Sequence[DapSet], progress: Progress
) -> tuple[Ints, Ints, Floats]:
    """Return the DAP and the meter of some links, and how far its chance drops without each."""
    integral, every = Integral(network), []
    # A meter's further links matter until it could do without its best one too.
    miss, least, without_best = (integral.start() for _ in range(3))
    for links in integral.links(daps, without_best, progress):
        (meters, starts), misses = np.unique(links.meter, return_index=True), integral.misses(links)
        miss[meters] *= np.multiply.reduceat(misses, starts)
        least[meters] = np.minimum(least[meters], np.minimum.reduceat(misses, starts))
        without_best[meters] = miss[meters] / least[meters]
        every.append(links)
    none, chance = np.zeros(0, np.intp), integral.chances(miss)
    columns = [(none, none, np.zeros(0))]
    for links in every:
        progress.check()
        without = integral.chances(miss[links.meter] / integral.misses(links))
        columns.append((links.dap, links.meter, chance[links.meter] - without))
    dap, meter, drop = map(np.concatenate, zip(*columns))
    return dap, meter, drop


class Integral:
    """The integral for one network. A *miss* is the chance of not being heard, at each node."""

    def __init__(self, network: Network, worse_db: float = 0.0) -> None:
        self._network, self._worse_db = network, worse_db
        self.nodes, self.weights = _quadrature(network)

    def keep_nodes(self, is_kept: Mask) -> None:
        """Integrate over only some nodes from now on."""
        self.nodes, self.weights = self.nodes[is_kept], self.weights[is_kept]

    def start(self) -> Floats:
        """Return meters × nodes: the misses with no DAP."""
        return np.ones((len(self._network.meters), len(self.nodes)))

    def chances(self, miss: Floats) -> Floats:
        """Return the chance of being heard, for each row of misses."""
        return (1 - miss @ self.weights).round(_DECIMALS).clip(0, 1)

    def links(
        self, daps: Sequence[DapSet], miss: Floats, progress: Progress
    ) -> Iterator[DirectLinks]:
        """Yield the links that could lower the meters' misses, as the caller updates those."""

        def may_gain(best: Prospects) -> Mask:
            hit = 1 - self.best_misses(best)
            return (miss[best.meter] * hit) @ self.weights > _LEAST_GAIN

        return direct_links(self._network, daps, may_gain, progress)

    def misses(self, links: DirectLinks) -> Floats:
        """Return links × nodes: the chance that each link fails."""
        channel = self._network.direct[links.kind]
        return self._misses(links, *channel.dap_errors_db(links.site, is_cautious=False))

    def best_misses(self, best: Prospects) -> Floats:
        """Return prospects × nodes: the least chance to fail of any link that is so far away."""
        model = self._network.direct[best.kind].model
        return self._misses(best, False, model.dap_spread_db(is_cautious=False))

    def _misses(
        self, links: DirectLinks | Prospects, is_surveyed: Mask | bool, dap_error_db: Floats | float
    ) -> Floats:
        channel = self._network.direct[links.kind]
        level_db, slope_db = channel.model.common_errors_db(links.distance_m, is_surveyed, False)
        variance = channel.model.shadowing_sigma_db(links.distance_m) ** 2
        loss_variance = channel.meters.loss_sigmas_db[links.meter] ** 2
        shared_db = np.sqrt(END_SHARE * variance + loss_variance + level_db**2 + slope_db**2)
        alone_db = np.sqrt((1 - END_SHARE) * variance + dap_error_db**2)
        margin_db = (links.margin_db - self._worse_db)[:, None] + shared_db[:, None] * self.nodes
        return np.maximum(special.ndtr(-margin_db / alone_db[:, None]), _LEAST_MISS)


def _quadrature(network: Network) -> tuple[Floats, Floats]:
    """Return the values of the shared part, in standard deviations, and their chances.

    Where a meter's own loss varies far more than its links do, the miss is nearly a step in that
    part. An even grid is then used, as fine as the step is steep.
    """
    if (loss_sigma_db := network.meters.loss_sigma_db) is None:
        return QUADRATURE_NODES, QUADRATURE_WEIGHTS
    shadowing_db = min(c.model.shadowing_sigma_db(np.ones(1)).item() for c in network.direct)
    step = np.clip(shadowing_db / max(loss_sigma_db.max(initial=0), shadowing_db), *_GRID_STEPS)
    nodes = np.linspace(-_GRID_SIGMAS, _GRID_SIGMAS, round(2 * _GRID_SIGMAS / step) + 1)
    density = np.exp(-(nodes**2) / 2)
    return nodes, density / density.sum()
