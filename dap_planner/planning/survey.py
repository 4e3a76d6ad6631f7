"""The first stage of every question: what the poles could reach."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..ground import earth
from ..network.coverage import Coverage, ListedCoverage, build_coverage
from ..network.routes import NO_RELAY, Routes
from ..runtime.language import tr
from ..runtime.progress import Progress
from .diagnosis import check_reach, check_sites
from .study import Study


def survey(study: Study, progress: Progress) -> Coverage:
    check_sites(study, progress)
    if study.listed is None:
        coverage = _from_radio(study, progress)
    else:
        coverage = _from_table(study, study.listed, progress)
    progress.info(
        tr(
            "{meters:,} meters and {poles:,} poles make {pairs:,} pairs in reach (density "
            "{density:.3%}).",
            meters=len(study.meters),
            poles=len(study.poles),
            pairs=coverage.pair_count,
            density=coverage.density,
        )
    )
    check_reach(study, coverage, progress)
    return coverage


def _from_radio(study: Study, progress: Progress) -> Coverage:
    radio, poles, hops = study.radio, study.poles, int(study.demand.max_hops)
    progress.info(tr("A DAP reaches {range_m:,.1f} m.", range_m=radio.direct.range_m))
    if hops > 1:
        progress.info(tr("A relaying meter reaches {range_m:,.1f} m.", range_m=radio.relay.range_m))
    sites = np.where((poles.site == np.arange(len(poles)))[:, None], poles.points, np.nan)
    limit_mb = study.search.memory_limit_mb
    return build_coverage(study.meters.points, sites, radio, hops, limit_mb, progress)


def _from_table(study: Study, routes: Routes, progress: Progress) -> Coverage:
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
    return ListedCoverage.of(routes, len(poles), len(meters))
