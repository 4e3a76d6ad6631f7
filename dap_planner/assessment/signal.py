"""The margin that a new meter would have, wherever it stood."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints
from ..errors import InputError
from ..ground import earth
from ..ground.neighbours import Neighbours
from ..network.channel import CUTOFF_SIGMAS, Channel
from ..network.nodes import Nodes
from ..network.routes import NO_RELAY, NO_ROUTE, UNKNOWN_HOPS, Routes
from ..radio.meter_types import type_numbers
from ..runtime.language import tr
from ..runtime.progress import Progress
from ..study.dap_types import PLAIN
from ..study.sites import Meters
from ..study.study import Study
from .assessment import Assessment

#: A place tries so many of the nearest DAPs of each kind, and relays of each hop count: within
#: the range, and where it has no safe route, beyond it.
_NEAREST_IN_RANGE, _NEAREST_BEYOND = 64, 4


class _Senders(NamedTuple):
    """The DAPs of one kind, or the repeaters or relays that are one number of hops from a DAP."""

    channel: Channel
    sources: Ints
    near: Neighbours
    #: For each: its own route to a DAP, and that route's margin.
    routes: Routes
    margin_db: Floats

    @classmethod
    def of(cls, channel: Channel, sources: Ints, routes: Routes, margin_db: Floats) -> _Senders:
        return cls(channel, sources, Neighbours(channel.sources.points[sources]), routes, margin_db)

    def channel_to(self, places: Nodes) -> Channel:
        """Return the channel from the senders to new meters, whose loss may be uncertain."""
        model = self.channel.model
        if places.loss_sigma_db is not None:
            model = replace(model, has_uncertain_ends=True)
        return replace(self.channel, model=model, meters=places)


def check_has_margins(study: Study) -> None:
    """Refuse a study whose links have no margins in dB."""
    if not study.network.has_margins:
        raise InputError(
            tr(
                "This plan has no margins in dB: a known range, a coverage table and the thesis's "
                "radios have no sensitivity. Plan with one of today's radios, or a radio profile."
            )
        )


class Signal:
    """The margin that a new meter would have anywhere, by the route that a meter there would take.

    Where it has no safe route, it has the best margin of any unsafe one.
    """

    def __init__(self, assessment: Assessment, progress: Progress, meter_type: str = "") -> None:
        """The new meter is of one of the study's types, or with no name the usual meter."""
        study = assessment.study
        self._types = study.meters.types or study.radio.meter_types(())
        [self._type_number] = type_numbers([meter_type], self._types, "METER_TYPE")
        self._by_hops = [list(_daps(assessment))]
        self._by_hops += [[] for _ in range(1, assessment.study.network.max_hops)]
        for senders in chain(_repeaters(assessment, progress), _relays(assessment, progress)):
            self._by_hops[senders.routes.hops[0]].append(senders)

    def margin_db(self, points: Floats, progress: Progress) -> Floats:
        """Return the margin at some thousands of ground points; NaN where nothing is heard."""
        numbers = np.full(len(points), self._type_number)
        places = Meters(points, type_number=numbers, types=self._types).as_nodes()
        margin_db = np.full(len(points), np.nan)
        waiting = np.flatnonzero(earth.located(points))
        for level in filter(None, self._by_hops):
            parts, margins = zip(
                *(_safe_routes(senders, places, waiting, progress) for senders in level)
            )
            best = (routes := Routes.join(parts)).best()
            margin_db[routes.meter[best]] = np.concatenate(margins)[best]
            waiting = np.setdiff1d(waiting, routes.meter)
        for senders in chain.from_iterable(self._by_hops):
            channel = senders.channel_to(places)
            furthest_m = channel.cutoff_m(CUTOFF_SIGMAS)
            place, sender = senders.near.nearest(points[waiting], _NEAREST_BEYOND, furthest_m)
            link_db, _ = channel.margins(senders.sources[sender], waiting[place], progress)
            np.fmax.at(margin_db, waiting[place], np.minimum(link_db, senders.margin_db[sender]))
        return margin_db


def _daps(assessment: Assessment) -> Iterator[_Senders]:
    """Yield the DAPs of each kind, each with a route of no length to itself."""
    placed = assessment.deployment
    for channel, daps in assessment.study.network.by_kind(placed.kind):
        zeros, none = np.zeros(len(daps), np.intp), np.full(len(daps), NO_RELAY)
        routes = Routes(daps, none, zeros, none, zeros, np.ones(len(daps)))
        yield _Senders.of(channel, placed.site[daps], routes, np.full(len(daps), np.inf))


def _repeaters(assessment: Assessment, progress: Progress) -> Iterator[_Senders]:
    """Yield the repeaters of each hop count, each with its best route."""
    study, backbone = assessment.study, assessment.backbone(progress)
    best = backbone.primary[backbone.primary != NO_ROUTE]
    for hops in np.unique(backbone.routes.hops[best]):
        level = best[backbone.routes.hops[best] == hops]
        routes, margin_db = backbone.routes.take(level), backbone.margin_db[level]
        sites, margin_db = study.repeaters.site[routes.meter], np.nan_to_num(margin_db, nan=np.inf)
        yield _Senders.of(study.network.direct[PLAIN], sites, routes, margin_db)


def _relays(assessment: Assessment, progress: Progress) -> Iterator[_Senders]:
    """Yield the relays of each hop count, each with its best route, whatever the capacity."""
    if not assessment.study.network.has_relays:
        return
    traced = assessment.routes_of(np.arange(len(assessment.status)), progress)
    routes, network = traced.routes, assessment.study.network
    safe = np.flatnonzero(routes.hops != UNKNOWN_HOPS)
    best = safe[routes.take(safe).best()]
    best = best[network.meters.may_relay[routes.meter[best]]]
    for hops in range(1, network.max_hops):
        if len(level := best[routes.hops[best] == hops]):
            meters, margin_db = routes.meter[level], traced.margin_db[level]
            yield _Senders.of(network.relay, meters, routes.take(level), margin_db)


def _safe_routes(
    senders: _Senders, places: Nodes, which: Ints, progress: Progress
) -> tuple[Routes, Floats]:
    """Return the best safe route of each of some places through the senders, and its margin."""
    channel = senders.channel_to(places)
    place, sender = senders.near.nearest(places.points[which], _NEAREST_IN_RANGE, channel.range_m)
    place, source = which[place], senders.sources[sender]
    distance_m = channel.distance_m(source, place)
    sdr, last = channel.sdr(source, place, distance_m, progress), senders.routes.take(sender)
    routes = Routes(
        last.pole, place, last.hops + 1, last.meter, last.distance_m + distance_m, last.sdr * sdr
    )
    safe = np.flatnonzero(sdr >= channel.model.min_sdr)
    best = safe[routes.take(safe).best()]
    link_db, _ = channel.margins(source[best], place[best], progress)
    return routes.take(best), np.minimum(link_db, senders.margin_db[sender[best]])
