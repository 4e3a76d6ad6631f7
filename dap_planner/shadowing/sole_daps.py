"""The worlds in which only one DAP hears a meter, for all the DAPs at once.

This is group testing. Each DAP takes part in its own half of a few searches. A meter that only one
DAP hears is heard in just that DAP's searches, and one that several hear is heard in more. So ten
searches tell 252 DAPs apart, and twenty tell 184,756.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import combinations, count, islice

import numpy as np

from ..arrays import Floats, Ints, batches, pair_keys
from ..runtime.progress import Progress
from .direct_links import DapSet
from .simulation import Simulation
from .worlds import WORLDS_PER_WORD, Worlds, as_bits

_NO_DAP = -1
#: Meters × worlds that are decoded at once.
_BITS_PER_BATCH = 1_000_000


def shares_heard_only_by_each(
    simulation: Simulation,
    daps: Sequence[DapSet],
    max_hops: int,
    worlds: Worlds,
    progress: Progress,
) -> tuple[Ints, Ints, Floats]:
    """Return pairs of a DAP and a meter, and the share of worlds in which no other hears it."""
    numbers = np.concatenate([np.zeros(0, np.intp), *(dap_set.numbers for dap_set in daps)])
    searches = next(n for n in count(2) if math.comb(n, n // 2) >= len(numbers))
    halves = islice(combinations(range(searches), searches // 2), len(numbers))
    # A DAP's code has a bit for each search that it takes part in.
    code = np.zeros(numbers.max(initial=0) + 1, np.uint32)
    code[numbers] = [sum(1 << search for search in half) for half in halves]
    dap_of_code = np.full(1 << searches, _NO_DAP)
    dap_of_code[code[numbers]] = numbers

    heard = []
    for search in range(searches):
        taking_part = [dap_set.take(code[dap_set.numbers] >> search & 1 > 0) for dap_set in daps]
        heard.append(simulation.heard(taking_part, max_hops, worlds, progress))
    # A meter that all the searches hear alike has no DAP, or several.
    differs = np.any([(masks != heard[0]).any(axis=0) for masks in heard], axis=0)
    meters, keys = np.flatnonzero(differs), [np.zeros(0, np.int64)]
    for word in range(worlds.words):
        for batch in batches(np.full(len(meters), WORLDS_PER_WORD), _BITS_PER_BATCH):
            progress.check()
            bits = (as_bits(masks[word, meters[batch]]).astype(np.uint32) for masks in heard)
            dap = dap_of_code[sum(found << search for search, found in enumerate(bits))]
            place, world = np.nonzero(dap != _NO_DAP)
            keys.append(pair_keys(dap[place, world], meters[batch][place]))
    pairs, times = np.unique(np.concatenate(keys), return_counts=True)
    return *np.divmod(pairs, 1 << 32), times / (worlds.words * WORLDS_PER_WORD)
