"""The first stage of every question: what each possible DAP would reach."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..arrays import Ints, Mask
from ..ground import earth
from ..network.channel import Antennas, Channel
from ..network.coverage import Coverage, ListedCoverage, build_coverage
from ..network.routes import NO_RELAY, Routes
from ..runtime.language import tr
from ..runtime.packages import spatial
from ..runtime.progress import Progress
from .candidates import Candidates, offered
from .diagnosis import check_reach
from .sites import DapType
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


def link_area(study: Study) -> earth.Area:
    """A box around the meters and the poles in their range: all that obstacles matter for."""
    plane, range_m = study.plane, _longest_range_m(study)
    meters, poles = (
        plane.flatten(s.points[plane.is_near(s.points)]) for s in (study.meters, study.poles)
    )
    low, high = meters.min(axis=0, initial=0), meters.max(axis=0, initial=0)
    sites = np.vstack(
        [low, high, poles[((poles >= low - range_m) & (poles <= high + range_m)).all(axis=1)]]
    )
    return earth.Area(plane, sites.min(axis=0) - 10, sites.max(axis=0) + 10)


def poles_near(study: Study, members: list[Ints]) -> Iterator[Ints]:
    """For each set of meters, the poles that could matter to it, and every existing DAP.

    The nearest is always among them, so that a set far from all can be told how far.
    """
    poles, always = study.poles, np.flatnonzero(study.poles.existing)
    located = np.flatnonzero(earth.located(poles.points))
    tree, range_m = spatial.cKDTree(poles.points[located]), _longest_range_m(study)
    for meters in members:
        points, near = study.meters.points[meters], always
        points = points[earth.located(points)]
        if study.listed is not None:
            near = np.append(near, study.listed.pole[np.isin(study.listed.meter, meters)])
        if len(points) and len(located):
            centre = np.median(points, axis=0)
            radius_m = (
                max(earth.distance_m(points, centre).max() + range_m, tree.query(centre)[0]) + 1
            )
            near = np.append(near, located[tree.query_ball_point(centre, radius_m)])
        yield np.union1d(near, poles.site[near])


def _longest_range_m(study: Study) -> float:
    return max(channel.range_m for channel in _channels(study, offered(study))[0])


def _channels(study: Study, table: Mask) -> tuple[list[Channel], Channel]:
    """One for each kind of DAP, and one for relays. A type's own height goes before its pole's."""
    radio, poles = study.radio, study.poles
    meters, direct = Antennas(study.meters.points, study.meters.height_m, are_meters=True), []
    for kind, sites in zip((DapType("", 0), *study.types), table):
        height_m = poles.height_m if kind.height_m is None else None
        sources = Antennas(np.where(sites[:, None], poles.points, np.nan), height_m)
        direct.append(Channel(kind.radio(radio).direct, sources, meters, study.obstacles))
    return direct, Channel(radio.relay, meters, meters, study.obstacles)


def _from_radio(study: Study, table: Mask, progress: Progress) -> Coverage:
    (direct, relay), hops = _channels(study, table), int(study.demand.max_hops)
    names = ["DAP", *(f"“{one.name}”" for one in study.types)]
    for name, channel, sites in zip(names, direct, table):
        if sites.any():
            progress.info(
                tr("Range of a {name}: up to {range_m:,.1f} m.", name=name, range_m=channel.range_m)
            )
    if hops > 1:
        progress.info(tr("Range between meters: up to {range_m:,.1f} m.", range_m=relay.range_m))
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
