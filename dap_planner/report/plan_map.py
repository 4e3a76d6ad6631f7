"""The map of a plan."""

from __future__ import annotations

import numpy as np

from ..arrays import Floats
from ..assessment.service import Service
from ..assessment.status import Status
from ..network.routes import NO_RELAY
from ..planning.plan import Plan
from ..runtime.language import tr
from . import palette, words
from .map import CROSS, DIAMOND, DOT, LARGE_SQUARE, MOST_MARKS, SQUARE, TRIANGLE, Canvas, MapLayer
from .markup import Html, tag

_MOST_LINKS = 8000
_MARKS = {
    Status.COVERED: DOT,
    Status.UNDER_COVERED: DIAMOND,
    Status.UNSERVED: SQUARE,
    Status.UNREACHABLE: CROSS,
}


def plan_map(plan: Plan, service: Service) -> Html:
    study, placed = plan.study, plan.placed
    meters = study.plane.flatten(study.meters.points)
    daps = study.plane.flatten(study.poles.points[placed.site])
    shown = meters[study.plane.is_near(study.meters.points)]
    if not len(shown):
        return Html()
    canvas = Canvas(np.vstack([shown, daps[service.meters_per_dap > 0]]))
    meters, daps, names = canvas.place(meters), canvas.place(daps), words.status_names()
    new_mark = DOT if len(placed) > MOST_MARKS else TRIANGLE  # So many would hide all else.
    layers = [
        *(
            MapLayer(names[s], meters[plan.status == s], palette.STATUS[s], _MARKS[s])
            for s in _MARKS
        ),
        MapLayer(tr("Existing DAP"), daps[placed.existing], palette.BLACK, LARGE_SQUARE),
        MapLayer(tr("New DAP"), daps[~placed.existing], palette.BLUE, new_mark),
    ]
    return canvas.figure(layers, _links(service, meters, daps))


def _links(service: Service, meters: Floats, daps: Floats) -> Html:
    """The last step of each primary route: together they draw the routes."""
    routes = service.routes.take(service.rank == 1)
    if len(routes) > _MOST_LINKS:
        return Html()
    ends = np.where((routes.via == NO_RELAY)[:, None], daps[routes.pole], meters[routes.via])
    steps = np.hstack([meters[routes.meter], ends]).tolist()
    path = "".join("M{:.0f} {:.0f}L{:.0f} {:.0f}".format(*step) for step in steps)
    return tag("path", d=path, stroke=palette.SKY, stroke_width=0.6, fill="none")
