"""The map of a plan."""

from __future__ import annotations

import numpy as np

from ..arrays import Floats
from ..assessment.service import Service
from ..assessment.status import Status
from ..network.routes import NO_RELAY, NO_REPEATER, NO_ROUTE
from ..planning.plan import Plan
from ..runtime.language import tr
from . import mending, palette, symbols, words
from .map import DOT_PIXELS, MOST_MARKS, Canvas, MapLayer
from .markup import Html, legend_key, tag

_MOST_LINKS = 8000
#: The size of a meter with each status that has a place on the map.
_METER_PIXELS = {
    Status.COVERED: 2,
    Status.UNDER_COVERED: 8,
    Status.UNSERVED: 5,
    Status.UNREACHABLE: 13,
}
_WEAK_PIXELS = 2
#: The sizes of the DAPs, and of the repeaters.
_NEW_PIXELS, _EXISTING_PIXELS, _REPEATER_PIXELS = 11, 9, 8
#: The widths of the links to meters, and of those between poles.
_LINK_PIXELS, _POLE_LINK_PIXELS = 0.6, 1.3


def plan_map(plan: Plan, service: Service) -> Html:
    """Return the map of a plan's meters, devices and primary routes, or nothing with no meters."""
    study, placed = plan.study, plan.placed
    meters = study.plane.flatten(study.meters.points)
    daps = study.plane.flatten(study.poles.points[placed.site])
    repeaters = study.plane.flatten(study.poles.points[study.repeaters.site])
    shown = meters[study.plane.is_near(study.meters.points)]
    if not len(shown):
        return Html()
    in_use = daps[service.meters_per_dap > 0], repeaters[service.meters_per_repeater > 0]
    canvas = Canvas(np.vstack([shown, *in_use]))
    meters, daps, repeaters = map(canvas.place, (meters, daps, repeaters))
    if study.meters.has_head_end:  # Links would hide the few meters that matter.
        layers = mending.meter_layers(plan, meters)
        below, keys = mending.spot_outlines(plan, meters)
    else:
        layers, keys = _meter_layers(plan, meters), []
        below = _links(service, meters, daps, repeaters)
    size = DOT_PIXELS if len(repeaters) > MOST_MARKS else _REPEATER_PIXELS
    existing, new = repeaters[study.repeaters.existing], repeaters[~study.repeaters.existing]
    layers.append(MapLayer(tr("Existing repeater"), existing, symbols.EXISTING_REPEATER, size))
    layers.append(MapLayer(tr("New repeater"), new, symbols.NEW_REPEATER, size))
    size = DOT_PIXELS if len(placed) > MOST_MARKS else _NEW_PIXELS  # Or they would hide all.
    existing, new = daps[placed.existing], daps[~placed.existing]
    layers.append(MapLayer(tr("Existing DAP"), existing, symbols.EXISTING_DAP, _EXISTING_PIXELS))
    layers.append(MapLayer(tr("New DAP"), new, symbols.NEW_DAP, size))
    if between := _pole_links(service, daps, repeaters):
        keys.append(legend_key(tr("Link between poles"), "━", palette.BLUE))
    return canvas.figure(layers, below, between, more_keys=keys)


def _meter_layers(plan: Plan, meters: Floats) -> list[MapLayer]:
    """Return a layer for the meters of each status, over one of those that have weak links."""
    is_weak, names = plan.assessment.is_weak, words.status_names()
    layers = [MapLayer(words.weak_name(), meters[is_weak], symbols.WEAK_METER, _WEAK_PIXELS)]
    for status, size in _METER_PIXELS.items():
        xy = meters[(plan.status == status) & ~is_weak]
        layers.append(MapLayer(names[status], xy, symbols.METERS[status], size))
    return layers


def _links(service: Service, meters: Floats, daps: Floats, repeaters: Floats) -> Html:
    """Return the last hop of each primary route, which together draw the routes."""
    routes = service.routes.take(service.rank == 1)
    if len(routes) > _MOST_LINKS:
        return Html()
    poles, has_repeater = daps[routes.pole], routes.last_repeater != NO_REPEATER
    poles[has_repeater] = repeaters[routes.last_repeater[has_repeater]]
    ends = np.where((routes.via == NO_RELAY)[:, None], poles, meters[routes.via])
    return _lines(np.hstack([meters[routes.meter], ends]), palette.SKY, _LINK_PIXELS)


def _pole_links(service: Service, daps: Floats, repeaters: Floats) -> Html:
    """Return the links that lead to repeaters: on each one's best route, and on the meters'."""
    backbone = service.backbone
    used = [at for _, at in backbone.steps(service.routes.take(service.rank == 1))]
    best = backbone.primary[backbone.primary != NO_ROUTE]
    routes = backbone.routes.take(np.unique(np.concatenate([best, *used])))
    if not 0 < len(routes) <= _MOST_LINKS:
        return Html()
    ends = np.where((routes.via == NO_RELAY)[:, None], daps[routes.pole], repeaters[routes.via])
    return _lines(np.hstack([repeaters[routes.meter], ends]), palette.BLUE, _POLE_LINK_PIXELS)


def _lines(ends: Floats, colour: str, width: float) -> Html:
    path = "".join("M{:.0f} {:.0f}L{:.0f} {:.0f}".format(*step) for step in ends.tolist())
    return tag("path", d=path, stroke=colour, stroke_width=width, fill="none")
