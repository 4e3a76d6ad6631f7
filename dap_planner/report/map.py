"""A map in SVG. Points are thinned to a grid, so its size does not grow with the town's."""

from __future__ import annotations

import numpy as np

from ..arrays import Floats
from ..assessment.assessment import Status
from ..assessment.service import Service
from ..network.routes import NO_RELAY
from ..planning.plan import Plan
from ..runtime.language import number, tr
from . import charts, palette, words
from .markup import Html, tag

_WIDTH, _MOST_HEIGHT, _MARGIN = 980, 720, 24
_MOST_LINKS = 8000
#: For each kind of mark: its outline as an SVG path from its centre, its size, and its legend's
#: key.
_DOT = ("m-1-1h2v2h-2z", 2, "▪")
_DIAMOND = ("m0-4l4 4-4 4-4-4z", 5, "◆")
_SQUARE = ("m-2-2h4v4h-4z", 4, "■")
_CROSS = ("m-4-1.3h2.7v-2.7h2.6v2.7h2.7v2.6h-2.7v2.7h-2.6v-2.7h-2.7z", 6, "✚")
_TRIANGLE = ("m0-6l5.5 10h-11z", 7, "▲")
_LARGE_SQUARE = ("m-4-4h8v8h-8z", 7, "■")
_MOST_MARKS = 2500
_MOST_DOTS = 15_000


def plan_map(plan: Plan, service: Service) -> Html:
    study, placed = plan.study, plan.placed
    meters, daps = (
        study.plane.flatten(study.meters.points),
        study.plane.flatten(study.poles.points[placed.site]),
    )
    shown = meters[study.plane.is_near(study.meters.points)]
    if not len(shown):
        return Html()
    shown = np.vstack([shown, daps[service.meters_per_dap > 0]])
    low, span = shown.min(axis=0), np.maximum(np.ptp(shown, axis=0), 50)
    scale = float(((np.array([_WIDTH, _MOST_HEIGHT]) - 2 * _MARGIN) / span).min())
    size = np.array([_WIDTH, round(span[1] * scale) + 3 * _MARGIN])
    meters, daps = (
        (xy - low - span / 2) * (scale, -scale) + size / 2 - (0, _MARGIN / 2)
        for xy in (meters, daps)
    )

    names = words.status_names()
    looks = {
        Status.COVERED: _DOT,
        Status.UNDER_COVERED: _DIAMOND,
        Status.UNSERVED: _SQUARE,
        Status.UNREACHABLE: _CROSS,
    }
    layers = [
        (names[s], meters[plan.status == s], palette.STATUS[s], look) for s, look in looks.items()
    ]
    layers.append((tr("Existing DAP"), daps[placed.existing], palette.BLACK, _LARGE_SQUARE))
    layers.append((tr("New DAP"), daps[~placed.existing], palette.BLUE, _TRIANGLE))
    layers = [layer for layer in layers if len(layer[1])]
    crowded = len(placed) > _MOST_MARKS  # Triangles would hide all else.
    marks = [
        _marks(xy, colour, _DOT if crowded and look is _TRIANGLE else look, size)
        for _, xy, colour, look in layers
    ]
    drawing = _links(service, meters, daps), *marks, _scale_bar(scale, size[1])
    svg = tag(
        "svg",
        *drawing,
        viewBox=f"0 0 {_WIDTH} {size[1]}",
        role="img",
        aria_label=tr("Map"),
        class_="map",
    )
    key = charts.legend(
        {n: colour for n, _, colour, _ in layers}, {n: look[2] for n, _, _, look in layers}
    )
    return tag("figure", svg, key)


def _marks(xy: Floats, colour: str, look: tuple[str, int, str], size: Floats) -> Html:
    outline, cell, _ = look
    xy = xy[((xy >= 0) & (xy <= size)).all(axis=1)]
    while len(xy) > (_MOST_DOTS if look is _DOT else _MOST_MARKS):
        xy, cell = xy[np.unique(xy // cell @ (1, _WIDTH), return_index=True)[1]], cell + 1
    path = "".join(f"M{x:.0f} {y:.0f}{outline}" for x, y in xy.tolist())
    return tag("path", d=path, fill=colour, stroke="white", stroke_width=0 if look is _DOT else 0.6)


def _links(service: Service, meters: Floats, daps: Floats) -> Html:
    """The last step of each primary route: together they draw the routes."""
    routes = service.routes.take(service.rank == 1)
    if len(routes) > _MOST_LINKS:
        return Html()
    ends = np.where((routes.via == NO_RELAY)[:, None], daps[routes.pole], meters[routes.via])
    steps = np.hstack([meters[routes.meter], ends]).tolist()
    path = "".join("M{:.0f} {:.0f}L{:.0f} {:.0f}".format(*step) for step in steps)
    return tag("path", d=path, stroke=palette.SKY, stroke_width=0.6, fill="none")


def _scale_bar(scale: float, height: float) -> Html:
    length_m = charts.round_step(60 / scale)
    label = f"{number(length_m / 1000)} km" if length_m >= 1000 else f"{number(length_m)} m"
    bar = tag(
        "path", d=f"M12 {height - 18}v6h{length_m * scale:.0f}v-6", stroke="#57606a", fill="none"
    )
    return tag("g", bar, tag("text", label, x=round(18 + length_m * scale), y=height - 10))
