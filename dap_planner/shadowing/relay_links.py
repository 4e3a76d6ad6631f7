"""The links between meters, and the worlds in which each works.

They do not depend on the DAPs, so they are kept, and one search serves 64 worlds at once: a meter
takes the OR of its neighbours' words, each ANDed with the word of their link.
"""

from __future__ import annotations

import numpy as np

from ..arrays import ENTRIES_PER_BATCH, Ints, batches, gather_in_batches, pattern, ranges, row_sizes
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
        meters, cutoff_m = channel.meters, channel.cutoff_m(ROUTABLE_SIGMAS)
        near = Neighbours(np.where(meters.may_relay[:, None], meters.points, np.nan), group)
        count = min(int(np.clip(_MOST_LINKS // max(town_meters, 1), *_NEIGHBOURS)), len(near))
        parts = []
        for batch in list(batches(np.full(len(meters), count), ENTRIES_PER_BATCH)) or [slice(0, 0)]:
            progress.check()
            its_group = None if group is None else group[batch]
            meter, relay = near.nearest(meters.points[batch], count, cutoff_m, its_group)
            meter = meter + batch.start
            kept, *values, spare_db = channel.possible(meter, relay, ROUTABLE_SIGMAS, progress)
            meter, relay = meter[kept], relay[kept]
            ratings = rated(channel, relay, *values)
            parts.append((meter, relay, spare_db.astype(np.float32), ratings))
        #: For each link, in the order of the meters: its two ends, how much weaker it could be and
        #: stay routable, and its `rated` values.
        self.meter, self.relay, self._spare_db, self._ratings = (
            np.concatenate(column, axis=-1) for column in zip(*parts)
        )
        starts = np.searchsorted(self.meter, np.arange(len(meters) + 1))
        self._incoming = pattern(self.relay, starts, (len(meters), len(meters)))
        self._outgoing = self._incoming.T.tocsr()
        self._masks: dict[LinkDraws, Ints] = {}

    def draw(self, draws: LinkDraws, progress: Progress) -> Ints:
        """Return words × links: the worlds in which each link works."""
        masks = np.empty((draws.worlds.words, len(self.meter)), np.uint64)
        for start in range(0, len(self.meter), ENTRIES_PER_BATCH):
            progress.check()
            batch = slice(start, start + ENTRIES_PER_BATCH)
            ends = self.relay[batch], self.meter[batch]
            masks[:, batch] = draws.masks(*ends, *self._ratings[:, batch])
        masks[:, self._spare_db < draws.worlds.worse_db] = 0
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
                relays = self.relay.take(links).astype(np.intp)
                for word, mask in enumerate(masks):
                    works = mask.take(links) & before[word].take(relays)
                    heard[word, meters] |= np.bitwise_or.reduceat(works, starts)
            frontier = waiting[(heard[:, waiting] != before[:, waiting]).any(axis=0)]
        return heard

    def _listeners(self, relays: Ints) -> Ints:
        """Return the meters that have a link from any of some relays."""
        is_listener = np.zeros(self._outgoing.shape[1], bool)
        for _, meters, _ in gather_in_batches(self._outgoing, relays):
            is_listener[meters] = True
        return np.flatnonzero(is_listener)
