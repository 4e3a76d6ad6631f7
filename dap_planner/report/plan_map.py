"""The map of a plan."""

from __future__ import annotations

import numpy as np

from ..arrays import Floats
from ..assessment.service import Service
from ..assessment.status import Status
from ..network.routes import NO_RELAY, NO_ROUTE
from ..planning.plan import Plan
from ..runtime.language import tr
from . import mending, palette, symbols, words
from .map import DOT_PIXELS, MOST_MARKS, Canvas, MapLayer, outline
from .markup import Html, legend_key, tag
from .names import Names

_MOST_LINKS, _MOST_TERRITORIES = 8000, 1000
#: The size of a meter with each status that has a place on the map.
_METER_PIXELS = {
    Status.COVERED: 2,
    Status.UNDER_COVERED: 8,
    Status.UNSERVED: 5,
    Status.UNREACHABLE: 13,
}
_WEAK_PIXELS = 2
#: The sizes of the DAPs, and of the repeaters.
_NEW_PIXELS, _EXISTING_PIXELS, _REPEATER_PIXELS = 14, 10, 10
_POLE_LINK_PIXELS, _TERRITORY_MARGIN_PIXELS = 1.3, 3


def plan_map(plan: Plan, service: Service, names: Names) -> Html:
    """Return the map of a plan's meters, territories and labelled sites, if it has any meters."""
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
    if study.meters.has_head_end:  # Territories would hide the few meters that matter.
        layers = mending.meter_layers(plan, meters)
        below, keys = mending.spot_outlines(plan, meters)
    else:
        layers, below = _meter_layers(plan, meters), _territories(service, meters, daps)
        keys = [legend_key(tr("A DAP's territory"), "⬢", palette.SKY)] if below else []
    layers += [*_repeater_layers(plan, repeaters, names), *_dap_layers(plan, daps, names)]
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


def _repeater_layers(plan: Plan, xy: Floats, names: Names) -> list[MapLayer]:
    """Return a layer of the existing repeaters, and one of the new ones with their labels."""
    repeaters = plan.study.repeaters
    is_new = ~repeaters.existing
    labels = [names.pole_label(site) for site in repeaters.site[is_new].tolist()]
    size = DOT_PIXELS if len(xy) > MOST_MARKS else _REPEATER_PIXELS
    return [
        MapLayer(tr("Existing repeater"), xy[~is_new], symbols.EXISTING_REPEATER, size),
        MapLayer(tr("New repeater"), xy[is_new], symbols.NEW_REPEATER, size, labels),
    ]


def _dap_layers(plan: Plan, xy: Floats, names: Names) -> list[MapLayer]:
    """Return a layer of the existing DAPs, and one of the new ones with their labels."""
    is_new = ~plan.placed.existing
    labels = [names.pole_label(site) for site in plan.placed.site[is_new].tolist()]
    size = DOT_PIXELS if len(xy) > MOST_MARKS else _NEW_PIXELS  # Or they would hide all.
    return [
        MapLayer(tr("Existing DAP"), xy[~is_new], symbols.EXISTING_DAP, _EXISTING_PIXELS),
        MapLayer(tr("New DAP"), xy[is_new], symbols.NEW_DAP, size, labels),
    ]


def _territories(service: Service, meters: Floats, daps: Floats) -> Html:
    """Return the outline of each DAP and its primary meters, if they are not too many to tell."""
    if len(daps) > _MOST_TERRITORIES:
        return Html()
    shapes = []
    for dap, served in enumerate(service.primary_meters):
        xy = np.vstack([daps[dap], meters[served]])
        if len(served) and len(xy := xy[np.isfinite(xy).all(axis=1)]):
            colour = palette.TERRITORIES[dap % len(palette.TERRITORIES)]
            shapes.append(tag("path", d=outline(xy, _TERRITORY_MARGIN_PIXELS), fill=colour))
    look = {"fill_opacity": palette.TERRITORY_OPACITY, "stroke": palette.GREY, "stroke_width": 0.6}
    return tag("g", *shapes, **look) if shapes else Html()


def _pole_links(service: Service, daps: Floats, repeaters: Floats) -> Html:
    """Return the links that lead to repeaters: on each one's best route, and on the meters'."""
    backbone = service.backbone
    used = [at for _, at in backbone.steps(service.routes.take(service.rank == 1))]
    best = backbone.primary[backbone.primary != NO_ROUTE]
    routes = backbone.routes.take(np.unique(np.concatenate([best, *used])))
    if not 0 < len(routes) <= _MOST_LINKS:
        return Html()
    ends = np.where((routes.via == NO_RELAY)[:, None], daps[routes.pole], repeaters[routes.via])
    lines = np.hstack([repeaters[routes.meter], ends]).tolist()
    path = "".join("M{:.0f} {:.0f}L{:.0f} {:.0f}".format(*line) for line in lines)
    return tag("path", d=path, stroke=palette.BLUE, stroke_width=_POLE_LINK_PIXELS, fill="none")
