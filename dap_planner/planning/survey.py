"""The first stage of every question: what each possible DAP would reach."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..arrays import Mask
from ..ground import earth
from ..network.coverage import Coverage, ListedCoverage, build_coverage
from ..network.links import Channel
from ..network.routes import NO_RELAY, Routes
from ..runtime.language import tr
from ..runtime.progress import Progress
from .candidates import Candidates, offered
from .diagnosis import check_reach
from .study import Study


def survey(study: Study, progress: Progress) -> Candidates:
    table = offered(study)
    if study.listed is None:
        coverage = _from_radio(study, table, progress)
    else:
        coverage = _from_table(study, table, study.listed, progress)
    progress.info(
        tr(
            "Meters: {meters:,}. Poles: {poles:,}. Pairs in reach: {pairs:,}.",
            meters=len(study.meters),
            poles=len(study.poles),
            pairs=coverage.pair_count,
        )
    )
    candidates = Candidates(study, table, coverage)
    check_reach(candidates, progress)
    return candidates


def _from_radio(study: Study, table: Mask, progress: Progress) -> Coverage:
    radio, meters, hops = study.radio, study.meters.points, int(study.demand.max_hops)
    kinds = [("DAP", radio), *((f"“{one.name}”", one.radio(radio)) for one in study.types)]
    direct = []
    for (name, own), sites in zip(kinds, table):
        direct.append(
            Channel(own.direct, np.where(sites[:, None], study.poles.points, np.nan), meters)
        )
        if sites.any():
            progress.info(
                tr("Range of a {name}: {range_m:,.1f} m.", name=name, range_m=own.direct.range_m)
            )
    relay = Channel(radio.relay, meters, meters)
    if hops > 1:
        progress.info(tr("Range between meters: {range_m:,.1f} m.", range_m=radio.relay.range_m))
    return build_coverage(direct, relay, hops, study.search.memory_limit_mb, progress)


def _from_table(study: Study, table: Mask, routes: Routes, progress: Progress) -> Coverage:
    """The table stands for the radio and the hops. More than 1 hop is a limit on its rows."""
    hops, most = study.demand.max_hops, int(routes.hops.max(initial=1))
    if hops > 1:
        routes = routes.take(routes.hops <= hops)
    elif most > 1:
        progress.info(tr("The coverage table has up to {hops} hops, and all are used.", hops=most))
    meters, poles = study.meters.points, study.poles.points
    placed = earth.located(meters)
    routes = routes.take(placed[routes.meter] & earth.located(poles)[routes.pole])
    straight_m = earth.distance_m(meters[routes.meter], poles[routes.pole])
    routes = replace(
        routes,
        pole=study.poles.site[routes.pole],
        via=np.where(placed[routes.via], routes.via, NO_RELAY),
        distance_m=np.where(np.isnan(routes.distance_m), straight_m, routes.distance_m),
    )
    by_kind = [
        replace(routes, pole=routes.pole + kind * len(poles)).take(sites[routes.pole])
        for kind, sites in enumerate(table)
    ]
    return ListedCoverage.of(Routes.join(by_kind), table.size, len(meters))
