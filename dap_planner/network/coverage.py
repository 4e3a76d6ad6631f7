"""Coverage: which poles could serve which meters, and by what routes."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Floats, Ints, Matrix, column_counts, pattern_of_pairs
from ..radio.model import Radio
from ..runtime.progress import Progress
from .links import LinkFinder, Links
from .reach import estimate_pairs, extend_reach
from .routes import Routes, trace


@dataclass(frozen=True)
class Coverage(ABC):
    #: Poles × meters: 1 where a DAP on the pole would serve the meter.
    reach: Matrix

    @abstractmethod
    def trace(self, poles: Ints, progress: Progress) -> Iterator[Routes]:
        """The routes from the given poles, in batches that each hold whole poles."""

    @property
    def pair_count(self) -> int:
        return int(self.reach.nnz)

    @property
    def density(self) -> float:
        """The fraction of all pole–meter pairs that are in reach."""
        poles, meters = self.reach.shape
        return self.pair_count / max(poles * meters, 1)

    @cached_property
    def poles_in_reach(self) -> Ints:
        """For each meter, how many poles could serve it."""
        return column_counts(self.reach, np.arange(self.reach.shape[0]))


@dataclass(frozen=True)
class MeshCoverage(Coverage):
    """Coverage that follows from a radio model, with meters as relays."""

    direct: Links
    relay: Links | None

    def trace(self, poles: Ints, progress: Progress) -> Iterator[Routes]:
        return trace(self.direct, self.relay, self.reach, poles, progress)


@dataclass(frozen=True)
class ListedCoverage(Coverage):
    """Coverage that a table lists, route by route."""

    routes: Routes

    @classmethod
    def of(cls, routes: Routes, pole_count: int, meter_count: int) -> ListedCoverage:
        """Where a pair is listed twice, its best route counts."""
        routes = routes.take(np.lexsort((-routes.sdr, routes.hops, routes.meter, routes.pole)))
        first = np.ones(len(routes), bool)
        first[1:] = (np.diff(routes.pole) != 0) | (np.diff(routes.meter) != 0)
        routes = routes.take(first)
        return cls(pattern_of_pairs(routes.pole, routes.meter, (pole_count, meter_count)), routes)

    def trace(self, poles: Ints, progress: Progress) -> Iterator[Routes]:
        yield self.routes.take(np.isin(self.routes.pole, poles))


def build_coverage(
    meters: Floats,
    poles: Floats,
    radio: Radio,
    max_hops: int,
    memory_limit_mb: float,
    progress: Progress,
) -> MeshCoverage:
    """Section 2.4 of the thesis, for ground points."""
    finder = LinkFinder(meters, memory_limit_mb)
    direct_count = finder.estimate(poles, radio.direct)
    finder.check_memory(direct_count, 0, radio.direct.range_m)
    if max_hops == 1:
        direct = finder.find(poles, radio.direct, direct_count, progress)
        return MeshCoverage(direct.matrix, direct, None)
    relay_count = finder.estimate(meters, radio.relay)
    finder.check_memory(direct_count, relay_count, radio.relay.range_m)
    direct = finder.find(poles, radio.direct, direct_count, progress.part(0, 0.15))
    relay = finder.find_relays(radio.relay, relay_count, progress.part(0.15, 0.5))
    pairs = estimate_pairs(direct.matrix, relay.matrix, max_hops, progress)
    finder.check_memory(pairs, relay_count, radio.relay.range_m)
    reach = extend_reach(direct.matrix, relay.matrix, poles, max_hops, progress.part(0.5, 1))
    return MeshCoverage(reach, direct, relay)
