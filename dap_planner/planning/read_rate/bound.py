"""Lower bounds on the cost of a promised read rate."""

from __future__ import annotations

import math

import numpy as np

from ...arrays import Mask
from ...assessment.read_rate import dap_sets, is_one_hop
from ...cover.expected_bound import expected_cost_bound
from ...cover.problem import ROUNDING, cost_step, round_up
from ...cover.search import Context
from ...ground import earth
from ...runtime.packages import special
from ...shadowing.strengths import link_strengths
from ..devices import Devices
from .evaluation import Evaluation

#: Nearly all who are missed have worse shadowing than the missed share's own, plus so many σ.
_LUCKIEST_MISSED_SIGMAS = 2.5


def on_offer(devices: Devices) -> Mask:
    """Return whether each device could be built."""
    is_located = earth.located(devices.study.poles.points)[devices.site]
    return devices.offered & ~devices.fixed & is_located


def cost_of_links(devices: Devices, context: Context) -> float:
    """Return a bound on the new DAPs' cost, from the integral. Without an integral it is 0."""
    study, asked = devices.study, devices.study.requirements
    has_integral = asked.confidence is None and is_one_hop(study) and not study.meters.has_head_end
    if not has_integral or devices.has_choice_of_repeaters or asked.most_missed <= 0:
        return 0.0
    daps = np.flatnonzero(devices.is_dap & (on_offer(devices) | devices.fixed))
    sets = dap_sets(study, devices.deployment(daps))
    most_sigmas = float(special.ndtri(asked.most_missed)) + _LUCKIEST_MISSED_SIGMAS
    means = context.clock, context.progress
    found = link_strengths(study.network, sets, most_sigmas, context.search.memory_limit_mb, *means)
    if found is None:
        return 0.0
    cost = devices.cost[daps][np.concatenate([dap_set.numbers for dap_set in sets])]
    value = np.outer(study.meters.customers / study.meters.customers.sum(), found.weights).ravel()
    return expected_cost_bound(found.matrix, found.least, value, cost, asked.most_missed, *means)


def least_cost(as_it_is: Evaluation, missed: float, of_links: float) -> float:
    """Return a bound for missing so little: what stands may not do, and customers need capacity.

    The `cost_of_links` holds only if the promise is kept.
    """
    devices, study, is_offered = as_it_is.devices, as_it_is.study, on_offer(as_it_is.devices)
    daps, needs_more = np.flatnonzero(is_offered & devices.is_dap), as_it_is.unheard > missed
    bounds = [of_links * (missed <= study.requirements.most_missed)]
    if needs_more and is_offered.any():
        bounds.append(devices.cost[is_offered].min())
    if len(daps):
        cost, capacity = devices.cost[daps], study.capacities[devices.candidates.kind[daps]]
        wanted = (study.meters.load.sum() - missed * study.meters.customers.sum()) * (1 - ROUNDING)
        lacking = max(wanted - study.capacities[as_it_is.deployment.kind].sum(), 0)
        needs_a_dap = needs_more and not len(as_it_is.deployment)
        fewest = max(math.ceil(lacking / capacity.max()), int(needs_a_dap))
        bounds += [np.sort(cost)[:fewest].sum(), lacking * (cost / capacity).min()]
    return as_it_is.cost + float(round_up(max(bounds), cost_step(devices.cost[is_offered])))
