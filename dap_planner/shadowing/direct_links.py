"""The links from DAPs to meters that have any real chance, nearest first."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import Callable, NamedTuple

import numpy as np

from ..arrays import Floats, Ints, Mask, batches
from ..ground.neighbours import Neighbours
from ..network.channel import CUTOFF_SIGMAS, Channel
from ..network.network import Network
from ..runtime.progress import Progress

#: A meter first tries so many of its nearest DAPs, and then each time so many times as many.
_FIRST_DAPS, _GROWTH = 6, 1.3
LINKS_PER_BATCH = 60_000


class DapSet(NamedTuple):
    """Some DAPs of one kind."""

    kind: int
    #: Their places in the deployment, and their sites.
    numbers: Ints
    sites: Ints
    #: For each, the one group that it serves; None if they serve all.
    group: Ints | None = None

    def for_group(self, group: int) -> DapSet:
        """Return those of the DAPs that a group may use, as if they served all."""
        usable = slice(None) if self.group is None else self.group == group
        return DapSet(self.kind, self.numbers[usable], self.sites[usable])

    def take(self, which: Ints | Mask) -> DapSet:
        """Return some of the DAPs."""
        group = None if self.group is None else self.group[which]
        return DapSet(self.kind, self.numbers[which], self.sites[which], group)

    def one_by_one(self) -> Iterator[tuple[int, DapSet]]:
        """Yield the number of each DAP, and the set that has only it."""
        for place, number in enumerate(self.numbers.tolist()):
            yield number, self.take(np.array([place]))


class DirectLinks(NamedTuple):
    """Some links from the DAPs of one set, sorted by meter."""

    kind: int
    dap: Ints
    site: Ints
    meter: Ints
    distance_m: Floats
    margin_db: Floats
    #: Whether each is strong enough to count on for the readings of other meters.
    is_routable: Mask


class Prospects(NamedTuple):
    """For some meters, the best link that any DAP of one kind could still give them."""

    kind: int
    meter: Ints
    distance_m: Floats
    margin_db: Floats


def direct_links(
    network: Network,
    daps: Sequence[DapSet],
    may_gain: Callable[[Prospects], Mask],
    progress: Progress,
) -> Iterator[DirectLinks]:
    """Yield the links of the meters, in batches, for as long as each ``may_gain`` by a further DAP.

    Most meters gain nothing by far DAPs, so the work grows with the town and not with its square.
    """
    meters = _in_need(network, np.arange(len(network.meters)))
    for dap_set in daps:
        search = _Search(network.direct[dap_set.kind], dap_set, network.group, progress)
        waiting, tried, count = meters, 0, _FIRST_DAPS
        while len(waiting):
            going_on = []
            for batch in batches(np.full(len(waiting), count - tried), LINKS_PER_BATCH):
                progress.check()
                links, prospects = search.nearest(waiting[batch], tried, count)
                if len(links.meter):
                    yield links
                going_on.append(prospects.meter[may_gain(prospects)])
            waiting, tried, count = np.concatenate(going_on), count, math.ceil(count * _GROWTH)


def all_links_of(
    dap: DapSet, network: Network, near: Neighbours, progress: Progress
) -> DirectLinks:
    """Return every link of a set of one DAP. ``near`` is the index of the network's meters."""
    channel = network.direct[dap.kind]
    meters = near.around(channel.sources.points[dap.sites.item()], channel.cutoff_m(CUTOFF_SIGMAS))
    if dap.group is not None and network.group is not None:
        meters = meters[network.group[meters] == dap.group]
    meters = _in_need(network, meters)
    return possible_links(channel, dap, np.zeros(len(meters), np.intp), meters, progress)


def _in_need(network: Network, meters: Ints) -> Ints:
    """Return those of some meters whose links matter. A read one's do only if it may relay."""
    is_read = network.meters.is_read
    return meters if is_read is None or network.has_relays else meters[~is_read[meters]]


def possible_links(
    channel: Channel, daps: DapSet, dap: Ints, meter: Ints, progress: Progress
) -> DirectLinks:
    """Return those pairs of a place in a set and a meter that have any real chance."""
    kept, distance_m, margin_db, spare_db = channel.possible(
        daps.sites[dap], meter, CUTOFF_SIGMAS, progress
    )
    ends = daps.numbers[dap[kept]], daps.sites[dap[kept]], meter[kept]
    return DirectLinks(daps.kind, *ends, distance_m, margin_db, spare_db > 0)


class _Search:
    """The search among one set of DAPs for those that are nearest to the meters."""

    def __init__(
        self, channel: Channel, daps: DapSet, group: Ints | None, progress: Progress
    ) -> None:
        self.channel, self._daps, self._progress = channel, daps, progress
        self._group = None if daps.group is None else group
        self._near = Neighbours(channel.sources.points[daps.sites], daps.group)
        self._cutoff_m = channel.cutoff_m(CUTOFF_SIGMAS)

    def nearest(self, meters: Ints, tried: int, count: int) -> tuple[DirectLinks, Prospects]:
        """Return the links of some meters to their nearest DAPs, but for those that were tried.

        The prospects are those of the meters that have another DAP in range.
        """
        channel, daps = self.channel, self._daps
        points, group = channel.meters.points[meters], self._group
        group = None if group is None else group[meters]
        place, dap = self._near.nearest(points, count + 1, self._cutoff_m, group, tried)
        rank = tried + np.arange(len(place)) - np.searchsorted(place, place)
        is_next, meter = rank == count, meters[place]
        next_m = channel.distance_m(daps.sites[dap[is_next]], meter[is_next])
        best_db = channel.best_margins_db(meter[is_next], next_m)
        links = possible_links(channel, daps, dap[~is_next], meter[~is_next], self._progress)
        return links, Prospects(daps.kind, meter[is_next], next_m, best_db)
