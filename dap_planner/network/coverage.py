"""Coverage: which poles could serve which meters, and by what routes."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..arrays import (
    Ints,
    Matrix,
    pair_keys,
    pattern_of_pairs,
)
from ..runtime.progress import Progress
from .links import Links, RelayGraph
from .reach import count_hops
from .routes import NO_RELAY, Routes, trace


@dataclass(frozen=True)
class Coverage(ABC):
    """The meters that each possible DAP reaches, and the routes by which it does."""

    #: DAPs × meters: 1 where the DAP reaches the meter. A row is kind × poles + site.
    reach: Matrix

    @abstractmethod
    def trace(self, poles: Ints, progress: Progress) -> Iterator[Routes]:
        """Yield the routes from some DAPs, in batches that each hold whole DAPs."""

    @property
    @abstractmethod
    def relay_links(self) -> RelayGraph | None:
        """The links between the meters, or None if none may relay."""

    @property
    def own_reach(self) -> Matrix:
        """As `reach`, but with no repeaters. It may have more rows filled than that."""
        return self.reach

    @property
    def pair_count(self) -> int:
        """The number of pairs of a DAP and a meter that it reaches."""
        return int(self.reach.nnz)


@dataclass(frozen=True)
class MeshCoverage(Coverage):
    """Coverage that follows from a radio model, with meters as relays."""

    direct: Links
    relay: Links | None

    def trace(self, poles: Ints, progress: Progress) -> Iterator[Routes]:
        return trace(self.direct, self.relay, self.reach, poles, progress)

    def hop_counts(self, poles: Ints, max_hops: int, progress: Progress) -> Matrix:
        """Return some DAPs × meters: the fewest hops between them, up to a limit."""
        direct, points = self.direct.matrix[poles], self.direct.sources[poles]
        if self.relay is None:
            return direct.astype(np.int8)
        return count_hops(direct, self.relay.graph, points, max_hops, progress.quiet())

    @property
    def relay_links(self) -> RelayGraph | None:
        return None if self.relay is None else self.relay.graph


@dataclass(frozen=True)
class ListedCoverage(Coverage):
    """Coverage that a table lists, route by route."""

    routes: Routes

    @classmethod
    def of(cls, routes: Routes, pole_count: int, meter_count: int) -> ListedCoverage:
        """Make the coverage of some routes. Where a pair is listed twice, its best route counts."""
        routes = routes.take(np.lexsort((-routes.sdr, routes.hops, routes.meter, routes.pole)))
        first = np.ones(len(routes), bool)
        first[1:] = (np.diff(routes.pole) != 0) | (np.diff(routes.meter) != 0)
        routes = routes.take(first)
        return cls(pattern_of_pairs(routes.pole, routes.meter, (pole_count, meter_count)), routes)

    def trace(self, poles: Ints, progress: Progress) -> Iterator[Routes]:
        yield self.routes.take(np.isin(self.routes.pole, poles))

    @property
    def relay_links(self) -> RelayGraph | None:
        relayed, count = self.routes.take(self.routes.via != NO_RELAY), self.reach.shape[1]
        if not len(relayed):
            return None
        _, firsts = np.unique(pair_keys(relayed.meter, relayed.via), return_index=True)
        one_way = pattern_of_pairs(relayed.meter[firsts], relayed.via[firsts], (count, count))
        return RelayGraph.of(one_way + one_way.T, is_symmetric=True)
