"""What a meter's silence says of its own shadowing, its surroundings and its radio.

A link works if  margin + x + alone · e > 0,  where x is shared by all the links of one meter. An
unread meter was missed on every link, which has three explanations:

    bad luck      x is normal, as for any meter, and the silence then has chance S
    a dead radio  one meter in a hundred, so the silence is unexplained with chance
                  q = 0.01 / (0.01 + 0.99 S)
    a dead spot   the same where the neighbours' silence is unexplained too: x has an extra loss

The meter keeps the mean and the spread of x, given its silence, as a loss of its own.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..arrays import Array, Floats, Ints, Mask, batches, pattern_of_pairs
from ..ground.neighbours import Neighbours
from ..network.channel import CUTOFF_SIGMAS, ROUTABLE_SIGMAS, Channel
from ..network.network import Network
from ..radio.links import END_SHARE
from ..runtime.packages import csgraph, special
from ..runtime.progress import Progress

#: What is kept of each meter. ``hops`` is as in `Nodes`, and so are the loss, its spread and the
#: chance that the radio is sound. ``dead_spot`` counts from 1, the largest first.
SILENCE = np.dtype(
    [("hops", float), ("loss_db", float), ("sigma_db", float), ("sound", float), ("dead_spot", int)]
)
NO_SPOT = 0

_FAULTY_SHARE = 0.01
#: A meter is in a dead spot if the q of so many neighbours in service add up to so much.
_NEIGHBOURS, _SPOT_SILENCE = 8, 2.5
#: A dead spot's extra loss is even between these.
_SPOT_LOSS_DB = (5, 45)
#: The silence of so many of a meter's nearest running devices counts, and of so many read meters.
_NEAREST_DEVICES, _NEAREST_RELAYS = 16, 16
#: The grid of x reaches so many of its standard deviations, in steps of at most so many of them.
_GRID_SIGMAS, _GRID_STEP, _FINEST_STEP_DB = 4.5, 0.6, 0.5
#: Spreads are rounded to this, since the network works out a range for each that occurs.
_SIGMA_STEP_DB = 3
_METERS_PER_BATCH = 2000


def explain_silence(
    network: Network, running: Mask, is_read: Mask, hops: Floats, progress: Progress
) -> Array:
    """Return the `SILENCE` of each meter.

    ``running`` is a table of kinds × sites, and ``hops`` is NaN for a meter that is not in service.
    """
    nodes, model = network.meters, network.direct[0].model
    silence: Array = np.zeros(len(nodes), SILENCE)
    silence["hops"], silence["sound"] = hops, 1
    silence["loss_db"] = nodes.losses_db(model.meter_loss_db)
    silence["sigma_db"] = nodes.loss_sigmas_db
    if not len(unread := np.flatnonzero(~is_read & ~np.isnan(hops))):
        return silence
    shadowing_db = model.shadowing_sigma_db(np.array([max(model.cutoff_m(0), 1)])).item()
    shared_db = np.hypot(END_SHARE**0.5 * shadowing_db, nodes.loss_sigmas_db)
    witnesses = _Witnesses(network, running, is_read & (hops < network.max_hops), progress)
    luck, spot = np.hstack(
        [
            witnesses.moments(unread[batch], shared_db)
            for batch in batches(np.ones(len(unread)), _METERS_PER_BATCH)
        ]
    ).transpose(0, 2, 1)
    unexplained = np.zeros(len(nodes))
    unexplained[unread] = _FAULTY_SHARE / (_FAULTY_SHARE + (1 - _FAULTY_SHARE) * luck[0])
    silence["dead_spot"] = _dead_spots(nodes.points, ~np.isnan(hops), unread, unexplained)
    is_in_spot = silence["dead_spot"][unread] != NO_SPOT
    spot_share = unexplained[unread] * is_in_spot
    _, mean_db, square = (1 - spot_share) * luck + spot_share * spot
    added_db = np.sqrt(np.maximum(square - mean_db**2 - END_SHARE * shadowing_db**2, 0))
    silence["loss_db"][unread] -= mean_db
    silence["sigma_db"][unread] = _SIGMA_STEP_DB * np.rint(added_db / _SIGMA_STEP_DB)
    silence["sound"][unread] = 1 - unexplained[unread] * ~is_in_spot
    return silence


class _Witnesses:
    """The devices and the meters that would have passed on a meter's reading, had they heard it."""

    def __init__(
        self, network: Network, running: Mask, has_spare_hop: Mask, progress: Progress
    ) -> None:
        self._network, self._progress = network, progress
        sources = [
            (channel, sites, _NEAREST_DEVICES, CUTOFF_SIGMAS)
            for channel, sites in zip(network.direct, running)
        ]
        relays = has_spare_hop & network.meters.may_relay
        sources.append((network.relay, relays, _NEAREST_RELAYS, ROUTABLE_SIGMAS))
        self._sources = [source for source in sources if source[1].any()]
        self._near = [
            Neighbours(
                np.where(is_source[:, None], channel.sources.points, np.nan),
                network.group if channel.is_between_peers else None,
            )
            for channel, is_source, _, _ in self._sources
        ]

    def moments(self, meters: Ints, shared_db: Floats) -> Floats:
        """Return (bad luck, dead spot) × meters × (the chance of silence, E[x], E[x²])."""
        sigma_db = shared_db[meters, None]
        step_db = max(_GRID_STEP * sigma_db.min(), _FINEST_STEP_DB)
        reach_db = _GRID_SIGMAS * sigma_db.max()
        x_db = np.arange(-_SPOT_LOSS_DB[1] - reach_db, reach_db + step_db, step_db)
        log_silent = np.zeros((len(meters), len(x_db)))
        for place, margin_db, total_db in self._links(meters):
            alone_db = np.sqrt(np.maximum(total_db**2 - sigma_db[place, 0] ** 2, total_db**2 / 100))
            score = -(margin_db[:, None] + x_db) / alone_db[:, None]
            np.add.at(log_silent, place, special.log_ndtr(score.clip(-30, 30)))
        sigma_db = np.maximum(sigma_db, step_db)
        least, most = (special.ndtr((x_db + loss_db) / sigma_db) for loss_db in _SPOT_LOSS_DB)
        log_priors = -((x_db / sigma_db) ** 2) / 2, np.log(np.maximum(most - least, 1e-300))
        return np.array([_moments(x_db, log_prior, log_silent) for log_prior in log_priors])

    def _links(self, meters: Ints) -> Iterator[tuple[Ints, Floats, Floats]]:
        """Yield the silent links of some meters: a place among those, the margin and its σ."""
        network = self._network
        for (channel, _, count, sigmas), near in zip(self._sources, self._near):
            self._progress.check()
            points, range_m = network.meters.points[meters], channel.cutoff_m(sigmas)
            place, source = near.nearest(points, count, range_m, self._groups(channel, meters))
            yield place, *channel.margins(source, meters[place], self._progress)

    def _groups(self, channel: Channel, meters: Ints) -> Ints | None:
        group = self._network.group
        return group[meters] if group is not None and channel.is_between_peers else None


def _moments(x_db: Floats, log_prior: Floats, log_silent: Floats) -> Floats:
    """Return meters × (the chance of silence, and the mean of x and of x² given that silence)."""
    log_joint = log_prior - special.logsumexp(log_prior, axis=1, keepdims=True) + log_silent
    log_chance = special.logsumexp(log_joint, axis=1)
    posterior = np.exp(log_joint - log_chance[:, None])
    return np.column_stack([np.exp(log_chance), posterior @ x_db, posterior @ x_db**2])


def _dead_spots(points: Floats, in_service: Mask, unread: Ints, unexplained: Floats) -> Ints:
    """Return each meter's dead spot: unread neighbours whose silence distance does not explain."""
    near = Neighbours(np.where(in_service[:, None], points, np.nan))
    place, other = near.nearest(points[unread], _NEIGHBOURS + 1)
    meter, other = (ends[unread[place] != other] for ends in (unread[place], other))
    is_in_spot = np.bincount(meter, unexplained[other], len(points)) >= _SPOT_SILENCE
    # At its rim, half of a meter's neighbours are read, so one of the spot's among them will do.
    is_in_spot[meter[is_in_spot[other]]] = True
    joined = is_in_spot[meter] & is_in_spot[other]
    neighbours = pattern_of_pairs(meter[joined], other[joined], (len(points),) * 2)
    _, label = csgraph.connected_components(neighbours, directed=False)
    _, spot, sizes = np.unique(label[is_in_spot], return_inverse=True, return_counts=True)
    number = np.full(len(points), NO_SPOT)
    number[is_in_spot] = 1 + np.argsort(np.argsort(-sizes, kind="stable"))[spot]
    return number
