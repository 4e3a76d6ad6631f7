"""Which meters each pole reaches through relays.

A breadth-first search runs from many neighbouring poles at once, one bit for each: every meter next
to the frontier takes the OR of its neighbours' bits. Only that fringe is ever visited, so the work
grows with the area reached and not with hops squared.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from ..arrays import (
    Floats,
    Ints,
    Matrix,
    fingerprints,
    gather,
    gather_in_batches,
    row,
    row_sizes,
    spatial_order,
    stack_rows,
)
from ..runtime.progress import Progress
from .links import RelayGraph

_WORD_BITS = 64
_BITS = np.uint64(1) << np.arange(_WORD_BITS, dtype=np.uint64)
_OCTET_BITS = _BITS[:8, None].astype(np.uint8)
#: From this many neighbours for each meter, a search carries many words. Reading the links is then
#: the cost, and it is paid once for all of them.
_DENSE = 100
_DENSE_WORDS = 48


class _Block(NamedTuple):
    """Some compressed rows, which are quicker to make than a small SciPy matrix."""

    indices: Ints
    indptr: Ints


def extend_reach(
    direct: Matrix, relay: RelayGraph, poles: Floats, max_hops: int, progress: Progress
) -> Matrix:
    """Return a matrix of poles × meters: 1 where there is a route of at most ``max_hops`` links."""
    # Poles that hear the same meters reach the same meters, so one search serves them all.
    _, firsts, twin = np.unique(fingerprints(direct), return_index=True, return_inverse=True)
    linked = firsts[row_sizes(direct)[firsts] > 0]
    order = linked[spatial_order(poles[linked])]
    words = _DENSE_WORDS if relay.outgoing.nnz > _DENSE * direct.shape[1] else 1
    search = _Search(direct, relay, max_hops, words, progress)
    blocks: list[_Block] = []
    for start in range(0, len(order), words * _WORD_BITS):
        progress.step(start / len(order))
        blocks += search.run(order[start : start + words * _WORD_BITS])
    place = np.full(len(poles), -1)
    place[order] = np.arange(len(order))
    return stack_rows(blocks, place[firsts[twin]], direct.shape[1])


def count_hops(
    direct: Matrix, relay: RelayGraph, poles: Floats, max_hops: int, progress: Progress
) -> Matrix:
    """Return the matrix of `extend_reach` with the fewest hops of each route."""
    hops = direct.astype(np.int8)
    for count in range(2, max_hops + 1):
        reach = extend_reach(direct, relay, poles, count, progress)
        if reach.nnz == hops.nnz:
            break
        hops = hops + count * (reach.astype(np.int8) - hops.astype(bool))
    return hops.astype(np.int8)


def estimate_pairs(direct: Matrix, relay: RelayGraph, max_hops: int, progress: Progress) -> float:
    """Estimate how many 1s `extend_reach` will give, from a sample of the poles."""
    sample = np.random.default_rng(0).permutation(direct.shape[0])[:_WORD_BITS]
    reached = sum(
        len(block.indices) for block in _Search(direct, relay, max_hops, 1, progress).run(sample)
    )
    return reached * direct.shape[0] / max(len(sample), 1)


class _Search:
    """The search's state: some words for every meter. A run wipes only those that it touched."""

    def __init__(
        self, direct: Matrix, relay: RelayGraph, max_hops: int, words: int, progress: Progress
    ) -> None:
        self._direct, self._relay, self._max_hops = direct, relay, max_hops
        self._progress = progress
        self._seen = np.zeros((direct.shape[1], words), "<u8")
        self._place = np.zeros(direct.shape[1], np.intp)
        self._marked = np.zeros(direct.shape[1], bool)

    def run(self, poles: Ints) -> Iterator[_Block]:
        """Yield the reach of some poles, a word's worth at a time."""
        seen, everyone = self._seen, np.zeros(self._seen.shape[1], np.uint64)
        by_word = [poles[start : start + _WORD_BITS] for start in range(0, len(poles), _WORD_BITS)]
        touched = []
        for word, word_poles in enumerate(by_word):
            self._progress.check()
            everyone[word] = np.bitwise_or.reduce(_BITS[: len(word_poles)])
            touched.append(self._start(word_poles, seen[:, word]))
        touched = [self._distinct(touched)] if len(by_word) != 1 else touched
        for _ in range(self._max_hops - 1):
            onward = gather_in_batches(self._relay.outgoing, touched[-1])
            near = self._distinct(meters for _, meters, _ in onward)
            near = near[(seen.take(near, axis=0) != everyone).any(axis=1)]
            if not len(near):
                break
            heard = self._heard_by(near, touched[-1])
            changed = (heard & ~seen.take(near, axis=0)).any(axis=1)
            touched.append(near[changed])
            seen[touched[-1]] |= heard[changed]
        reached = self._distinct([np.concatenate(touched)]).astype(np.int32)
        for word, word_poles in enumerate(by_word):
            self._progress.check()
            yield self._unpack(seen[reached, word], reached, len(word_poles))
        seen[reached] = 0

    def _start(self, poles: Ints, words: Ints) -> Ints:
        """Set each pole's bit at the meters that it hears, and return those meters."""
        meters, sizes = gather(self._direct, poles)
        heard = self._distinct([meters])
        self._place[heard] = np.arange(len(heard))
        table = np.zeros((len(heard), _WORD_BITS), bool)
        table.put(self._place.take(meters) * _WORD_BITS + np.arange(len(poles)).repeat(sizes), True)
        words[heard] = np.packbits(table, bitorder="little").view("<u8")
        return heard

    def _heard_by(self, meters: Ints, frontier: Ints) -> Ints:
        seen, relay = self._seen, self._relay.incoming
        heard = np.empty((len(meters), seen.shape[1]), np.uint64)
        if seen.shape[1] == 1:
            for batch, neighbours, sizes in gather_in_batches(relay, meters):
                self._progress.check()
                starts = np.cumsum(sizes) - sizes
                heard[batch, 0] = np.bitwise_or.reduceat(seen.ravel().take(neighbours), starts)
        else:
            self._marked[frontier] = True  # The others have nothing new to pass on.
            for place, meter in enumerate(meters.tolist()):
                if not place % 1024:
                    self._progress.check()
                around = row(relay, meter)
                news = seen.take(around.compress(self._marked.take(around)), axis=0)
                np.bitwise_or.reduce(news, axis=0, out=heard[place])
            self._marked[frontier] = False
        return heard

    def _distinct(self, parts: Iterable[Ints]) -> Ints:
        """Return each of the meters once, in order. This is much faster than sorting."""
        first, last = len(self._marked), 0
        for meters in parts:
            self._progress.check()
            self._marked[meters] = True
            first, last = meters.min(initial=first), meters.max(initial=last)
        distinct = first + np.flatnonzero(self._marked[first : last + 1])
        self._marked[distinct] = False
        return distinct

    def _unpack(self, words: Ints, meters: Ints, poles: int) -> _Block:
        meters, octets = meters[words != 0], words[words != 0].view(np.uint8).reshape(-1, 8)
        table = (octets.T.copy()[:, None] & _OCTET_BITS != 0).reshape(_WORD_BITS, -1)[:poles]
        ones = np.flatnonzero(table)
        indptr = np.searchsorted(ones, np.arange(poles + 1) * len(meters))
        return _Block(np.tile(meters, poles).take(ones), indptr)
