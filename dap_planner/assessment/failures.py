"""How many served meters the failure of one DAP, or of one relay, would cut off."""

from __future__ import annotations

import numpy as np

from ..arrays import Ints
from ..cover.constrained.failures import rows_lost
from ..network.links import RelayGraph
from ..network.relays import meters_cut_off
from ..network.routes import NO_RELAY, NO_ROUTE, UNKNOWN_HOPS
from ..runtime.progress import Progress
from ..study.study import Study
from .capacity import assignment_problem
from .deployment import UNASSIGNED, Deployment
from .reach import Reach
from .repeaters import first_hops
from .service import RankedRoutes


def lost_with_each_dap(
    study: Study, deployment: Deployment, reach: Reach, primary_dap: Ints, progress: Progress
) -> Ints:
    """Count, for each DAP, the served meters that have a route to no other.

    Under capacity, that includes those for which the other DAPs have none to spare.
    """
    is_sole = (reach.daps_in_range == 1) & (primary_dap != UNASSIGNED)
    lost = np.bincount(primary_dap[is_sole], minlength=len(deployment))
    if np.isfinite(study.capacities).any():
        problem = assignment_problem(study, deployment, reach.matrix)
        if problem.is_capacitated:
            return np.maximum(lost, rows_lost(problem, primary_dap, progress))
    return lost


def lost_with_each_relay(
    study: Study,
    deployment: Deployment,
    ranked: RankedRoutes,
    relay_links: RelayGraph | None,
    progress: Progress,
) -> Ints:
    """Count, for each meter, the served others that would have no route without it."""
    if relay_links is None:
        return np.zeros(ranked.meter_count, np.intp)
    # A coverage table may give a route of several hops without naming its relay.
    routes, max_hops = ranked.routes, int(study.requirements.max_hops)
    unrelayed = routes.take((routes.via == NO_RELAY) & (routes.hops != UNKNOWN_HOPS))
    unrelayed_hops = np.full(ranked.meter_count, max_hops + 1)
    for hops in np.unique(unrelayed.hops)[::-1]:
        unrelayed_hops[unrelayed.meter[unrelayed.hops == hops]] = hops
    unrelayed_hops = np.minimum(unrelayed_hops, first_hops(study, deployment, progress.quiet()))
    return meters_cut_off(
        relay_links, unrelayed_hops, max_hops, ranked.primary != NO_ROUTE, progress
    )
