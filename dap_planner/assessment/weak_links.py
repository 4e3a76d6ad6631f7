"""Weak links: those of the meters that are probably read, though no one route of theirs is safe.

A plan for a read rate counts on such meters, so each belongs to a DAP, and takes up capacity there.
"""

from __future__ import annotations

import numpy as np

from ..arrays import Floats, Ints, Matrix, pair_keys, pattern_of_pairs
from ..ground import earth
from ..ground.neighbours import Neighbours
from ..network.routes import NO_RELAY, UNKNOWN_HOPS, Routes
from ..radio.links import FURTHEST_M
from ..runtime.packages import special
from ..runtime.progress import Progress
from ..shadowing.direct_links import DapSet
from ..study.study import Study
from .deployment import UNASSIGNED, Deployment
from .read_rate import dap_sets

#: Behind a hill, the best DAP is not the nearest. It is sought among so many of each kind.
_NEAREST = 4


def weak_links(
    study: Study, deployment: Deployment, meters: Ints, progress: Progress
) -> tuple[Matrix, Ints]:
    """Return a matrix of the DAPs that some meters may use, and each meter's best DAP.

    The best has the strongest median signal. Any other will do whose link is as likely as not; in
    a mesh, any that is as near as that plus a relay link for each further hop, each with 1 σ in its
    favour.
    """
    relayed_m = (study.requirements.max_hops - 1) * study.network.relay.cutoff_m(1)
    by_set = [
        _links(study, daps, meters, relayed_m, progress) for daps in dap_sets(study, deployment)
    ]
    none = np.zeros(0, np.intp)
    dap, meter, margin_db, distance_m, is_near = map(np.concatenate, zip([none] * 5, *by_set))
    order = np.lexsort((distance_m, -margin_db, meter))
    firsts = order[np.flatnonzero(np.diff(meter[order], prepend=-1))]
    best = np.full(len(study.meters), UNASSIGNED)
    best[meter[firsts]] = dap[firsts]
    kept = (is_near > 0) | (dap == best[meter])
    return pattern_of_pairs(dap[kept], meter[kept], (len(deployment), len(best))), best


def _links(
    study: Study, daps: DapSet, meters: Ints, relayed_m: float, progress: Progress
) -> tuple[Floats, ...]:
    """Return the DAP, meter, margin and length of a set's links, and whether each is usable."""
    channel, points = study.network.direct[daps.kind], study.meters.points[meters]
    group = None if daps.group is None else study.meters.group_numbers[meters]
    range_m = channel.cutoff_m(0) + relayed_m
    near = Neighbours(channel.sources.points[daps.sites], daps.group)
    pairs = near.nearest(points, _NEAREST, FURTHEST_M, group), near.within(points, range_m, group)
    place, source = map(np.concatenate, zip(*pairs))
    _, distinct = np.unique(pair_keys(place, source), return_index=True)
    place, source = place[distinct], source[distinct]
    ends = daps.sites[source], meters[place]
    margin_db, distance_m = channel.margins(*ends, progress)[0], channel.distance_m(*ends)
    is_near = distance_m <= range_m if relayed_m else margin_db >= 0
    return daps.numbers[source], meters[place], margin_db, distance_m, is_near


def weak_routes(
    study: Study, deployment: Deployment, dap: Ints, meter: Ints, progress: Progress
) -> Routes:
    """Return weak links as straight routes.

    In a mesh each stands for many routes, so it has no hops and no chance.
    """
    site, is_direct = deployment.site[dap], study.requirements.max_hops == 1
    sdr = np.full(len(dap), np.nan)
    for channel, links in study.network.by_kind(deployment.kind[dap]) if is_direct else ():
        margin_db, sigma_db = channel.margins(site[links], meter[links], progress)
        sdr[links] = special.ndtr(margin_db / sigma_db)
    sdr = study.meters.is_read[meter] + study.meters.winnable[meter] * sdr
    return Routes(
        dap,
        meter,
        np.full(len(dap), 1 if is_direct else UNKNOWN_HOPS, np.int32),
        np.full(len(dap), NO_RELAY, np.int32),
        earth.distance_m(study.poles.points[site], study.meters.points[meter]),
        sdr,
    )
