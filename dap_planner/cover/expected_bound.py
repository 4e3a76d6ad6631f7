"""A lower bound on the cost of missing little, where each link has a chance.

With a link's *strength* s = −ln(1 − chance), a row is missed with chance exp(−Σⱼ s[j] x[j]). That
is convex, so it lies above its tangent at any t. For whole x, a strength may also be cut to 1 + t,
where the tangent is 0. Summed over the rows, with m = value · exp(−t), every solution has

    Σⱼ gain[j] x[j] ≥ Σᵢ m[i] (1 + t[i]) − missed,       gain[j] = Σᵢ m[i] min(s[i, j], 1 + t[i]).

The cheapest fractional x that does so is a knapsack. Any t gives a proof, and the best is that of
the relaxation's optimum, which multiplicative steps approach.
"""

from __future__ import annotations

import numpy as np

from ..arrays import Floats, Matrix
from ..runtime.progress import Clock, Progress
from .products import Products

#: The bound is worked out so many times, with so many steps before each.
_ROUNDS, _STEPS_PER_ROUND = 4, 10
#: A step multiplies x by its gain for its cost, over the mean of those, to this power.
_STEP_EXPONENT = 0.35
#: Newton's steps that scale x until it misses just what it may, each by at most this factor.
_SCALINGS, _MOST_SCALING = 6, 2
#: The share of the bound that is given up, for sums in single precision.
_SAFETY = 1e-3
#: A stand-in for 0 as a divisor.
_TINY = 1e-12


def expected_cost_bound(
    strength: Matrix,
    least_strength: Floats,
    value: Floats,
    cost: Floats,
    most_missed: float,
    clock: Clock,
    progress: Progress,
) -> float:
    """Return a bound on the cost of any columns that miss at most so much value on average.

    ``strength`` is columns × rows. Each row also has its ``least_strength`` to every column.
    """
    if not strength.nnz:
        return 0.0
    cut, price, bound = strength.copy(), np.maximum(cost, _TINY * cost.max()), 0.0
    x = np.full(len(cost), min(len(value) / strength.sum(), 1), np.float32)
    for _ in range(_ROUNDS):
        products = Products(cut)
        for _ in range(_STEPS_PER_ROUND):
            progress.check()
            total = products.transposed_times(x) + least_strength * x.sum()
            scale = _scale_for(total, value, most_missed)
            x, total = np.minimum(x * scale, 1), (total * scale).astype(np.float32)
            missed = (value * np.exp(-total)).astype(np.float32)
            rate = (products.times(missed) + least_strength @ missed + _TINY) / price
            is_open = (x < 1) & (cost > 0)
            mean = np.average(rate, weights=price * x * (is_open + _TINY))
            x = np.clip(x * (rate / mean) ** _STEP_EXPONENT, _TINY, 1).astype(np.float32)
        np.minimum(strength.data, (1 + total).take(strength.indices), out=cut.data)
        gain = cut @ missed + least_strength @ missed
        wanted = missed @ (1.0 + total.astype(float)) - most_missed
        bound = max(bound, _knapsack(gain.astype(float), cost, wanted * (1 - _SAFETY)))
        if clock.expired():
            break
    return bound


def _scale_for(total: Floats, value: Floats, most_missed: float) -> float:
    """Return about the factor on the rows' total strengths at which so much value is missed."""
    scale = 1.0
    for _ in range(_SCALINGS):
        missed = value * np.exp(-scale * total) + _TINY
        step = np.log(missed.sum() / most_missed) * missed.sum() / (missed @ total + _TINY)
        scale = float(np.clip(scale + step, scale / _MOST_SCALING, scale * _MOST_SCALING))
    return scale


def _knapsack(gain: Floats, cost: Floats, wanted: float) -> float:
    """Return the least cost of so much gain, if any share of each column may be bought."""
    order = np.argsort(cost / np.maximum(gain, _TINY**2), kind="stable")
    gains, costs = (np.append(0, np.cumsum(values[order])) for values in (gain, cost))
    return float(np.interp(wanted, gains, costs))
