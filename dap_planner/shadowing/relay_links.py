"""The links between meters, and the worlds in which each works.

They do not depend on the DAPs, so they are kept, and one search serves 64 worlds at once: a meter
takes the OR of its neighbours' words, each ANDed with the word of their link.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..arrays import (
    ENTRIES_PER_BATCH,
    Ints,
    batches,
    gather_in_batches,
    pair_keys,
    pattern,
    ranges,
    row_sizes,
)
from ..ground.neighbours import Neighbours
from ..network.channel import ROUTABLE_SIGMAS, Channel
from ..runtime.progress import Progress
from .worlds import IN_ALL, LinkDraws, rated

#: A meter has links to as many of its nearest relays as keep the town within so many links, and
#: to a number between these two.
_MOST_LINKS, _NEIGHBOURS = 13_000_000, (32, 1024)


class RelayLinks:
    """Each meter's routable links from the nearest relays in its own group."""

    def __init__(
        self, channel: Channel, group: Ints | None, town_meters: int, progress: Progress
    ) -> None:
        """``town_meters`` counts all groups, so that one has the same links alone as among them."""
        meter, relay = _neighbours(channel, group, town_meters, progress)
        # A link is the same both ways, so each pair of meters is rated and drawn once.
        keys = pair_keys(np.minimum(meter, relay), np.maximum(meter, relay))
        _, firsts, pair = np.unique(keys, return_index=True, return_inverse=True)
        #: For each pair: its two ends, its `rated` values, and how much weaker it could be and stay
        #: routable.
        self._ends = np.array([meter[firsts], relay[firsts]])
        self._ratings = np.zeros(self._ends.shape, np.int16)
        self._spare_db = np.full(len(firsts), -np.inf, np.float32)
        for batch in _batches(len(firsts), progress):
            first, second = self._ends[:, batch]
            kept, *values, spare_db = channel.possible(first, second, ROUTABLE_SIGMAS, progress)
            self._ratings[:, batch.start + kept] = rated(channel, first[kept], *values)
            self._spare_db[batch.start + kept] = spare_db
        is_link, count = self._spare_db[pair] > 0, len(channel.meters)
        #: For each link, in the order of the meters: its two ends, and its pair.
        self.meter, self.relay = meter[is_link], relay[is_link]
        self.pair = pair[is_link].astype(np.int32)
        starts = np.searchsorted(self.meter, np.arange(count + 1))
        self._incoming = pattern(self.relay, starts, (count, count))
        self._outgoing = self._incoming.T.tocsr()
        self._masks: dict[LinkDraws, Ints] = {}

    def draw(self, draws: LinkDraws, progress: Progress) -> Ints:
        """Return words × pairs: the worlds in which each pair's link works."""
        masks = np.zeros((draws.worlds.words, len(self._spare_db)), np.uint64)
        routable = np.flatnonzero(self._spare_db > draws.worlds.worse_db)
        for batch in _batches(len(routable), progress):
            pairs = routable[batch]
            masks[:, pairs] = draws.masks(*self._ends[:, pairs], *self._ratings[:, pairs])
        return masks

    def spread(self, heard: Ints, draws: LinkDraws, hops: int, progress: Progress) -> Ints:
        """Return words × meters: the worlds in which each is within so many hops of a heard one."""
        if draws not in self._masks:
            self._masks[draws] = self.draw(draws, progress)
        masks, incoming = self._masks[draws], self._incoming
        frontier = np.flatnonzero(heard.any(axis=0))
        for _ in range(hops):
            before, heard = heard, heard.copy()
            waiting = self._listeners(frontier)
            waiting = waiting[(heard[:, waiting] != IN_ALL).any(axis=0)]
            link_counts = row_sizes(incoming)[waiting]
            for batch in batches(link_counts, ENTRIES_PER_BATCH):
                progress.check()
                meters, counts = waiting[batch], link_counts[batch]
                links, starts = ranges(incoming.indptr[meters], counts), np.cumsum(counts) - counts
                relays, pairs = (
                    ends.take(links).astype(np.intp) for ends in (self.relay, self.pair)
                )
                for word, mask in enumerate(masks):
                    works = mask.take(pairs) & before[word].take(relays)
                    heard[word, meters] |= np.bitwise_or.reduceat(works, starts)
            frontier = waiting[(heard[:, waiting] != before[:, waiting]).any(axis=0)]
        return heard

    def _listeners(self, relays: Ints) -> Ints:
        """Return the meters that have a link from any of some relays."""
        is_listener = np.zeros(self._outgoing.shape[1], bool)
        for _, meters, _ in gather_in_batches(self._outgoing, relays):
            is_listener[meters] = True
        return np.flatnonzero(is_listener)


def _neighbours(
    channel: Channel, group: Ints | None, town_meters: int, progress: Progress
) -> tuple[Ints, Ints]:
    """Return each meter, in order, with the nearest relays that are in routable range."""
    meters, range_m = channel.meters, channel.cutoff_m(ROUTABLE_SIGMAS)
    near = Neighbours(np.where(meters.may_relay[:, None], meters.points, np.nan), group)
    count = min(int(np.clip(_MOST_LINKS // max(town_meters, 1), *_NEIGHBOURS)), len(near))
    parts = [np.zeros((2, 0), np.int32)]
    for batch in batches(np.full(len(meters), count), ENTRIES_PER_BATCH):
        progress.check()
        its_group = None if group is None else group[batch]
        place, relay = near.nearest(meters.points[batch], count, range_m, its_group)
        parts.append(np.array([batch.start + place, relay], np.int32))
    meter, relay = np.hstack(parts)
    return meter, relay


def _batches(count: int, progress: Progress) -> Iterator[slice]:
    for start in range(0, count, ENTRIES_PER_BATCH):
        progress.check()
        yield slice(start, start + ENTRIES_PER_BATCH)
