"""The path from a DAP to each meter that it reaches: fewest hops, then best delivery rate."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np

from ..arrays import Floats, Ints, Mask, Matrix, batches, row_numbers, row_sizes, spatial_order
from ..runtime.packages import csgraph, sparse
from ..runtime.progress import Progress
from .links import Links

NO_RELAY = -1
_PAIRS_PER_BATCH = 30_000
_POLES_PER_BATCH = 64


@dataclass(frozen=True)
class Routes:
    """One entry for each pole and each meter that it reaches."""

    pole: Ints
    meter: Ints
    hops: Ints
    #: The next meter on the way to the pole, or `NO_RELAY`.
    via: Ints
    #: The length of the whole path.
    distance_m: Floats
    #: The delivery rate from end to end; NaN where a table does not give it.
    sdr: Floats

    def __len__(self) -> int:
        return len(self.pole)

    def take(self, which: Ints | Mask) -> Routes:
        return Routes(*(getattr(self, field.name)[which] for field in fields(self)))

    @classmethod
    def join(cls, parts: Sequence[Routes]) -> Routes:
        if not parts:
            none = np.zeros(0, np.int32)
            return cls(none, none, none, none, np.zeros(0), np.zeros(0))
        return cls(*(np.concatenate([getattr(p, f.name) for p in parts]) for f in fields(cls)))

    @cached_property
    def onward(self) -> Ints:
        """For each route, the one that its relay takes to the same pole, or `NO_RELAY`."""
        if not (self.via != NO_RELAY).any():
            return np.full(len(self), NO_RELAY)
        base = self.pole.astype(np.int64) << 32
        keys, wanted = base + self.meter, base + self.via
        order = np.argsort(keys)
        found = order[np.searchsorted(keys[order], wanted).clip(max=len(keys) - 1)]
        return np.where((self.via != NO_RELAY) & (keys[found] == wanted), found, NO_RELAY)


def trace(
    direct: Links, relay: Links | None, reach: Matrix, poles: Ints, progress: Progress
) -> Iterator[Routes]:
    """The routes from the given poles, a few poles at a time."""
    poles = poles[row_sizes(reach)[poles] > 0]
    if relay is None:
        for batch in batches(row_sizes(reach)[poles], 500_000):
            progress.step(batch.start / len(poles))
            yield _direct_routes(direct, poles[batch])
        return
    poles = poles[spatial_order(direct.sources[poles])]
    tracer = _Tracer(direct, relay, progress)
    sizes = np.maximum(row_sizes(reach)[poles], _PAIRS_PER_BATCH / _POLES_PER_BATCH)
    for batch in batches(sizes, _PAIRS_PER_BATCH):
        progress.step(batch.start / len(poles))
        yield tracer.routes(poles[batch], reach[poles[batch]])


def _direct_routes(direct: Links, poles: Ints) -> Routes:
    links = direct.matrix[poles]
    pole, meter = poles[row_numbers(links)], links.indices
    hops, via = np.ones(len(pole), np.int32), np.full(len(pole), NO_RELAY, np.int32)
    return Routes(pole, meter, hops, via, *direct.rate(pole, meter))


class _Tracer:
    """Runs Dijkstra's algorithm on the meters that a few neighbouring poles reach.

    A link weighs 1 plus a small penalty. The penalties of a whole path stay under 1, so they only
    decide between paths of equal hops.
    """

    def __init__(self, direct: Links, relay: Links, progress: Progress) -> None:
        self._direct, self._relay = direct, relay
        self._direct_penalty = _penalties(direct, progress)
        self._relay_penalty = _penalties(relay, progress)
        worst = max(m.data.max(initial=1e-9) for m in (self._direct_penalty, self._relay_penalty))
        self._scale = 1e-3 / float(worst)
        self._local = np.full(relay.matrix.shape[0], -1, np.int32)

    def routes(self, poles: Ints, reach: Matrix) -> Routes:
        meters = np.unique(reach.indices)
        self._local[meters] = np.arange(len(meters))
        graph = self._graph(poles, meters)
        source, node = row_numbers(reach), self._local[reach.indices]
        self._local[meters] = -1
        starts = len(meters) + np.arange(len(poles))
        weight, before = csgraph.dijkstra(graph, indices=starts, return_predecessors=True)
        hops, before = weight[source, node].astype(np.int32), before[source, node]

        pole, meter, relayed = poles[source], meters[node], hops > 1
        via = np.full(len(pole), NO_RELAY, np.int32)
        via[relayed] = meters[before[relayed]]
        distance_m, sdr = np.zeros(len(pole)), np.zeros(len(pole))
        distance_m[~relayed], sdr[~relayed] = self._direct.rate(pole[~relayed], meter[~relayed])
        distance_m[relayed], sdr[relayed] = self._relay.rate(via[relayed], meter[relayed])
        route_at = np.zeros(weight.shape, np.intp)
        route_at[source, node] = np.arange(len(pole))
        for count in range(2, hops.max() + 1):
            these = np.flatnonzero(hops == count)
            onward = route_at[source[these], before[these]]
            distance_m[these] += distance_m[onward]
            sdr[these] *= sdr[onward]
        return Routes(pole, meter, hops, via, distance_m, sdr)

    def _graph(self, poles: Ints, meters: Ints) -> Matrix:
        """The links among the meters, numbered first, and from the poles to them."""
        links = sparse.vstack([self._relay_penalty[meters], self._direct_penalty[poles]], "csr")
        target = self._local[links.indices]
        weights = links.data.astype(float)
        weights *= self._scale
        weights += 1
        # Links that leave the area all end in one extra node, which leads nowhere.
        size = links.shape[0] + 1
        target[target < 0] = size - 1
        indptr = np.append(links.indptr, links.indptr[-1])
        return sparse.csr_matrix((weights, target, indptr), shape=(size, size))


def _penalties(links: Links, progress: Progress) -> Matrix:
    """−log of each link's delivery rate. Of paths that deliver alike, the shortest wins."""
    matrix, sizes = links.matrix, row_sizes(links.matrix)
    values = np.empty(matrix.nnz, np.float32)
    for rows in batches(sizes, 500_000):
        progress.check()
        entries = slice(matrix.indptr[rows.start], matrix.indptr[rows.stop])
        sources = np.repeat(np.arange(rows.start, rows.stop), sizes[rows])
        distance_m, sdr = links.rate(sources, matrix.indices[entries])
        values[entries] = 1e-9 * distance_m - np.log(sdr)
    return sparse.csr_matrix((values, matrix.indices, matrix.indptr), shape=matrix.shape)
