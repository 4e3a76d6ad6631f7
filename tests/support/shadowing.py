"""Read rates found without the planner, for the radio of the fixture ``radio``."""

import numpy as np
from scipy.special import ndtr, ndtri

from support.oracles import distances

SIGMA = 8
#: A link is routable if it works once in ten.
ROUTABLE = ndtri(0.1)


def margin_db(first, second, median_range_m):
    return 35 * np.log10(median_range_m / np.maximum(distances(first, second), 1))


def worlds(meters, direct_db, relay_db, hops, draws, seed=1, is_routable=None, assured=False):
    """Yield meters × DAPs for each world: which DAP hears which meter. It draws every link.

    For an ``assured`` rate, a link from a DAP that is not routable relays nothing.
    """
    relay_m, sigma = 60, SIGMA
    is_routable = relay_db / sigma > ROUTABLE if is_routable is None else is_routable
    rng, (count, daps) = np.random.default_rng(seed), direct_db.shape

    def symmetric(size):
        upper = np.triu(rng.standard_normal((size, size)))
        return upper + np.triu(upper, 1).T

    for _ in range(draws):
        end = 0.1**0.5 * rng.standard_normal(count)
        to_dap = 0.2**0.5 * rng.standard_normal((count, daps))
        between, variance = 0.1**0.5 * symmetric(count), 1
        for _ in range(3):
            angle = 7 * rng.random()
            turned = (meters @ (1, 1j)) * complex(np.cos(angle), np.sin(angle)) / relay_m
            corner = np.floor(turned.real + rng.random()) + 1j * np.floor(
                turned.imag + rng.random()
            )
            cells, cell = np.unique(corner, return_inverse=True)
            end += (0.2 / 3) ** 0.5 * rng.standard_normal(len(cells))[cell]
            to_dap += (0.5 / 3) ** 0.5 * rng.standard_normal((len(cells), daps))[cell]
            between += (0.3 / 3) ** 0.5 * symmetric(len(cells))[cell][:, cell]
            variance = variance + 0.4 / 3 * (cell == cell[:, None])
        hears = direct_db / sigma + end[:, None] + to_dap > 0
        if hops > 1:
            works = relay_db / sigma + (end + end[:, None] + between) / variance**0.5 > 0
            relaying = hears & ((direct_db / sigma > ROUTABLE) | (not assured))
            for _ in range(hops - 1):
                relaying |= (works & is_routable).astype(np.float32) @ relaying > 0
            hears |= relaying
        yield hears


def simulated(meters, direct_db, relay_db, hops, draws=600, **more):
    """Each meter's chance."""
    return np.mean(
        [w.any(axis=1) for w in worlds(meters, direct_db, relay_db, hops, draws, **more)], axis=0
    )


def integrated(direct_db):
    """One hop, by a plain sum over each meter's own shadowing. Meters are the last axis but one."""
    own = np.linspace(-5, 5, 41)
    weight = np.exp(-(own**2) / 2) / np.exp(-(own**2) / 2).sum()
    fails = ndtr(-(direct_db[..., None] / SIGMA + 0.3**0.5 * own) / 0.7**0.5)
    return 1 - fails.prod(axis=-2) @ weight


def recounted(meters, daps, hops):
    """Each meter's chance."""
    direct_db = margin_db(meters, daps, 120)
    if hops == 1:
        return integrated(direct_db)
    return simulated(meters, direct_db, margin_db(meters, meters, 60), hops)
