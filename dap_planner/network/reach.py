"""Which meters each pole reaches through relays.

A breadth-first search runs from 64 neighbouring poles at once, one bit of a word for each. Only the
frontier is ever visited, so the work grows with the area reached and not with hops squared.
"""

from __future__ import annotations

import numpy as np

from ..arrays import (
    Floats,
    Ints,
    Matrix,
    fingerprints,
    gather,
    pattern,
    row_sizes,
    spatial_order,
    stack_rows,
)
from ..runtime.progress import Progress

_WORD_BITS = 64
_BITS = np.uint64(1) << np.arange(_WORD_BITS, dtype=np.uint64)


def extend_reach(
    direct: Matrix, relay: Matrix, poles: Floats, max_hops: int, progress: Progress
) -> Matrix:
    """Poles × meters: 1 where there is a path of at most ``max_hops`` links."""
    # Poles that hear the same meters reach the same meters, so one search serves them all.
    _, firsts, twin = np.unique(fingerprints(direct), return_index=True, return_inverse=True)
    linked = firsts[row_sizes(direct)[firsts] > 0]
    order = linked[spatial_order(poles[linked])]
    search = _Search(direct, relay, max_hops, progress)
    blocks = []
    for start in range(0, len(order), _WORD_BITS):
        progress.step(start / len(order))
        blocks.append(search.run(order[start : start + _WORD_BITS]))
    place = np.full(len(poles), -1)
    place[order] = np.arange(len(order))
    return stack_rows(blocks, place[firsts[twin]], direct.shape[1])


def estimate_pairs(direct: Matrix, relay: Matrix, max_hops: int, progress: Progress) -> float:
    """About how many 1s `extend_reach` will give, from a sample of the poles."""
    sample = np.random.default_rng(0).permutation(direct.shape[0])[:_WORD_BITS]
    reached = _Search(direct, relay, max_hops, progress).run(sample)
    return reached.nnz * direct.shape[0] / max(len(sample), 1)


class _Search:
    """Holds a word for every meter, and wipes only those that a run touched."""

    def __init__(self, direct: Matrix, relay: Matrix, max_hops: int, progress: Progress) -> None:
        self._direct, self._relay, self._max_hops = direct, relay, max_hops
        self._progress = progress
        self._seen = np.zeros(relay.shape[0], "<u8")
        self._marked = np.zeros(relay.shape[0], bool)

    def run(self, poles: Ints) -> Matrix:
        seen, bits = self._seen, _BITS[: len(poles)]
        everyone = np.bitwise_or.reduce(bits)
        meters, sizes = gather(self._direct, poles)
        np.bitwise_or.at(seen, meters, np.repeat(bits, sizes))
        touched = [self._distinct(meters)]
        around = gather(self._relay, touched[0])[0]
        for hops_left in reversed(range(self._max_hops - 1)):
            self._progress.check()
            near = self._distinct(around)
            near = near[seen[near] != everyone]
            if not len(near):
                break
            neighbours, sizes = gather(self._relay, near)
            heard = np.bitwise_or.reduceat(seen.take(neighbours), np.cumsum(sizes) - sizes)
            changed = heard & ~seen[near] != 0
            seen[near] |= heard
            touched.append(near[changed])
            if hops_left:
                around = neighbours[np.repeat(changed, sizes)]
        reached = self._distinct(np.concatenate(touched))
        words = seen[reached].view(np.uint8).reshape(-1, 8)
        seen[reached] = 0
        table = np.unpackbits(words.T, axis=0, count=len(poles), bitorder="little").view(bool)
        ones = np.flatnonzero(table)
        indptr = np.searchsorted(ones, np.arange(len(poles) + 1) * len(reached))
        indices = np.tile(reached.astype(np.int32), len(poles)).take(ones)
        return pattern(indices, indptr, (len(poles), len(seen)))

    def _distinct(self, meters: Ints) -> Ints:
        """Each meter once, in order. Much faster than sorting."""
        if not len(meters):
            return meters
        self._marked[meters] = True
        first = meters.min()
        found = first + np.flatnonzero(self._marked[first : meters.max() + 1])
        self._marked[found] = False
        return found
