"""Hit testing: of all that lies under the mouse, pick what the map shows most plainly."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from qgis.core import QgsGeometry, QgsPointXY
from qgis.PyQt.QtCore import QPoint

from ...arrays import Floats, Ints
from ...assessment.status import Status
from ...ground import earth
from ...runtime.language import tr
from ..reading.values import id_key
from .areas import reprojected
from .patches import Table
from .session import Session

#: How near the mouse must be to a device, to a pole or a meter, and to a meter that stands out.
_DEVICE_PIXELS, _SITE_PIXELS, _STANDING_OUT_PIXELS = 10, 10, 5
#: How far a device that is being placed jumps to a pole.
_SNAP_PIXELS = 40


class Hit(NamedTuple):
    """A pole or a meter, by its number."""

    number: int
    is_meter: bool = False


class _Spot(NamedTuple):
    """The place on the ground under the mouse, and the map's scale there."""

    point: Floats
    metres_per_pixel: float


class Picker:
    """The finder of what a pixel of the map stands for.

    At a town's scale a dozen poles lie under one DAP's symbol, so the nearest is seldom meant.
    """

    def __init__(self, session: Session, canvas: Any) -> None:
        self.session, self._canvas, self._study = session, canvas, session.inputs.study
        #: The poles that the answer has put a ring around.
        self.marked: Sequence[int] = ()

    def seen(self, pixel: QPoint, with_meters: bool = False) -> Hit | None:
        """Return the device, pole or meter that the map draws at a pixel, if there is one."""
        spot, study = self._spot(pixel), self._study
        for poles, meters, pixels in self._drawn(with_meters):
            points = np.concatenate([study.poles.points[poles], study.meters.points[meters]])
            distance_m = earth.distance_m(points, spot.point)
            if len(near := np.flatnonzero(distance_m <= pixels * spot.metres_per_pixel)):
                place = near[distance_m[near].argmin()]
                return Hit(int(np.append(poles, meters)[place]), bool(place >= len(poles)))
        return None

    def place(self, pixel: QPoint) -> Hit | None:
        """Return the pole for a device that is put at a pixel: one in sight, or the nearest."""
        if hit := self.seen(pixel):
            return hit
        spot, poles = self._spot(pixel), self._study.poles
        [pole], [distance_m] = poles.nearest(spot.point[None])
        is_near = distance_m <= _SNAP_PIXELS * spot.metres_per_pixel
        return Hit(int(poles.site[pole])) if is_near else None

    def named(self, text: str) -> list[Hit]:
        """Return the poles, and then the meters, that have an id or a name, in any case."""
        inputs, wanted = self.session.inputs, id_key(text.strip()).casefold()
        return [
            Hit(number, layer is inputs.meters)
            for layer in (inputs.poles, inputs.meters)
            for number, names in enumerate(zip(layer.ids, layer.names))
            if any(id_key(name).casefold() == wanted for name in names)
        ]

    def name(self, hit: Hit) -> str:
        """Return what the user is told that a meter or a pole is."""
        names, draft = self.session.inputs.names, self.session.history.draft
        if hit.is_meter:
            return tr("Meter {name}", name=names.meters[hit.number])
        pole = names.poles[hit.number]
        if hit.number in draft.sites:
            return tr("DAP on pole {pole}", pole=pole)
        if hit.number in draft.repeaters.site:
            return tr("Repeater on pole {pole}", pole=pole)
        return tr("Pole {pole}", pole=pole)

    def on_map(self, hit: Hit) -> QgsPointXY | None:
        """Return where a meter or a pole lies in the map's CRS, or None if it is nowhere."""
        inputs = self.session.inputs
        xy = (inputs.meters.xy if hit.is_meter else self.session.patcher.pole_xy)[hit.number]
        if not np.isfinite(xy).all():
            return None
        point, crs = QgsPointXY(*xy), self._canvas.mapSettings().destinationCrs()
        moved = reprojected(QgsGeometry.fromPointXY(point), inputs.frame.crs, crs)
        return None if moved.isEmpty() else moved.asPoint()

    def bring_into_view(self) -> None:
        """Zoom to the plan, if the map shows none of the ground that its meters lie on."""
        inputs, crs = self.session.inputs, self._canvas.mapSettings().destinationCrs()
        xy = inputs.meters.xy[earth.located(inputs.meters.xy)]
        if not len(xy):
            return
        corners = QgsGeometry.fromPolylineXY([QgsPointXY(*xy.min(0)), QgsPointXY(*xy.max(0))])
        town = reprojected(corners, inputs.frame.crs, crs)
        if not town.isEmpty() and not town.boundingBox().intersects(self._canvas.extent()):
            self._canvas.zoomToFeatureExtent(town.boundingBox())

    def _drawn(self, with_meters: bool) -> Iterator[tuple[Ints, Ints, int]]:
        """Yield poles and meters from the top of the map down, and how near a click must be."""
        draft, outcome, poles = self.session.history.draft, self.session.outcome, self._study.poles
        nothing = np.zeros(0, int)

        def if_drawn(table: Table, sites: Ints) -> Ints:
            return sites if self.session.layers.is_drawn(table, self._canvas.scale()) else nothing

        daps = if_drawn(Table.DAPS, draft.sites)
        repeaters = if_drawn(Table.REPEATERS, draft.repeaters.site)
        yield np.append(daps, repeaters), nothing, _DEVICE_PIXELS
        yield if_drawn(Table.MARKS, np.array(self.marked, int)), nothing, _SITE_PIXELS
        meters = nothing
        if with_meters and outcome is not None:
            meters = if_drawn(Table.METERS, np.arange(len(self._study.meters)))
            stands_out = outcome.assessment.status[meters] != Status.COVERED
            yield nothing, meters[stands_out], _STANDING_OUT_PIXELS
        yield if_drawn(Table.POLES, poles.site[poles.is_listed]), meters, _SITE_PIXELS

    def _spot(self, pixel: QPoint) -> _Spot:
        """Return the place under a pixel, which is NaN where the map shows no ground."""
        frame, settings = self.session.inputs.frame, self._canvas.mapSettings()
        ends = map(settings.mapToPixel().toMapCoordinates, (pixel, pixel + QPoint(1, 0)))
        crs = settings.destinationCrs() if settings.destinationCrs().isValid() else frame.crs
        point, beside = frame.unchecked_ground(np.array([[end.x(), end.y()] for end in ends]), crs)
        return _Spot(point, float(earth.distance_m(point, beside)))
