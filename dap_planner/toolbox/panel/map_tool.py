"""The mouse on the map: it turns clicks and drags into meters, poles and areas."""

from __future__ import annotations

from enum import Enum, auto
from typing import Any, NamedTuple

import numpy as np
from qgis.core import (
    QgsCoordinateTransform,
    QgsCsException,
    QgsGeometry,
    QgsPointXY,
    QgsProject,
    QgsRectangle,
    QgsWkbTypes,
)
from qgis.gui import QgsMapTool, QgsRubberBand, QgsVertexMarker
from qgis.PyQt.QtCore import QPoint, Qt, pyqtSignal
from qgis.PyQt.QtGui import QColor

from ...arrays import Floats
from ...ground import earth
from ...report import palette
from ...study.sites import NO_POLE
from .session import Session

#: How near a click must be to a DAP or a meter, how near a pole snaps, and how far a drag goes.
_PICK_PIXELS, _SNAP_PIXELS, _DRAG_PIXELS = 10, 40, 5


class Mode(Enum):
    SELECT = auto()
    ADD = auto()
    FORBID = auto()
    AREA = auto()


class _Spot(NamedTuple):
    point: Floats
    metres_per_pixel: float


class MapTool(QgsMapTool):
    meter_clicked = pyqtSignal(int)
    dap_clicked = pyqtSignal(int)
    nothing_clicked = pyqtSignal()
    #: In the modes for adding and forbidding. Here and for a drag, a pole may be `NO_POLE`.
    pole_clicked = pyqtSignal(int)
    dap_dragged = pyqtSignal(int, int)
    #: Whether it was dragged, and not just clicked.
    area_drawn = pyqtSignal(bool)

    def __init__(self, session: Session, canvas: Any) -> None:
        super().__init__(canvas)
        self.mode = Mode.SELECT
        #: In the meters' CRS.
        self.area = QgsGeometry()
        self._session, self._frame = session, session.inputs.frame
        self._pressed: QPoint | None = None
        self._held = NO_POLE
        self._target = QgsVertexMarker(canvas)
        self._target.setIconType(QgsVertexMarker.IconType.ICON_TRIANGLE)
        self._target.setIconSize(18)
        self._target.setPenWidth(2)
        self._target.hide()
        self._outline = QgsRubberBand(canvas, QgsWkbTypes.GeometryType.PolygonGeometry)
        self._outline.setStrokeColor(QColor(palette.PURPLE))
        self._outline.setFillColor(QColor("transparent"))
        self._outline.setWidth(2)
        self.setCursor(Qt.CursorShape.CrossCursor)

    def set_area(self, area: QgsGeometry) -> None:
        self.area = area
        self._outline.reset(QgsWkbTypes.GeometryType.PolygonGeometry)
        self._outline.addGeometry(area, self._frame.crs)

    def close(self) -> None:
        self.canvas().unsetMapTool(self)
        for item in (self._target, self._outline):
            self.canvas().scene().removeItem(item)
        self.deleteLater()

    def deactivate(self) -> None:
        self._target.hide()
        self._pressed, self._held = None, NO_POLE
        super().deactivate()

    def canvasPressEvent(self, event: Any) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._pressed = QPoint(event.pos())
            self._held = self._dap_at(event.pos()) if self.mode is Mode.SELECT else NO_POLE

    def canvasMoveEvent(self, event: Any) -> None:
        is_dragging = self._is_drag(event.pos())
        if self.mode is Mode.AREA and is_dragging:
            self._draw_area(event.pos())
        aims = self.mode in (Mode.ADD, Mode.FORBID) or (is_dragging and self._held != NO_POLE)
        pole = self._pole_at(event.pos()) if aims else NO_POLE
        self._target.setVisible(pole != NO_POLE)
        if pole != NO_POLE:
            xy = QgsPointXY(*self._session.patcher.pole_xy[pole])
            self._target.setCenter(self._to_canvas().transform(xy))

    def canvasReleaseEvent(self, event: Any) -> None:
        if event.button() != Qt.MouseButton.LeftButton or self._pressed is None:
            return
        pixel, held, is_drag = event.pos(), self._held, self._is_drag(event.pos())
        if self.mode is Mode.AREA and is_drag:
            self._draw_area(pixel)
        self._pressed, self._held = None, NO_POLE
        self._target.hide()
        if self.mode is Mode.AREA:
            self.area_drawn.emit(is_drag)
        elif self.mode is not Mode.SELECT:
            self.pole_clicked.emit(self._pole_at(pixel))
        elif held != NO_POLE and is_drag:
            self.dap_dragged.emit(held, self._pole_at(pixel))
        elif not is_drag:
            self._select(pixel, held)

    def _select(self, pixel: QPoint, dap: int) -> None:
        """A DAP is drawn over the meters, and so goes before them."""
        meter = _nearest(self._session.inputs.study.meters.points, self._spot(pixel))
        if dap != NO_POLE:
            self.dap_clicked.emit(dap)
        elif meter is not None:
            self.meter_clicked.emit(meter)
        else:
            self.nothing_clicked.emit()

    def _is_drag(self, pixel: QPoint) -> bool:
        return (
            self._pressed is not None and (pixel - self._pressed).manhattanLength() > _DRAG_PIXELS
        )

    def _dap_at(self, pixel: QPoint) -> int:
        sites, poles = self._session.history.draft.sites, self._session.inputs.study.poles
        place = _nearest(poles.points[sites], self._spot(pixel))
        return NO_POLE if place is None else int(sites[place])

    def _pole_at(self, pixel: QPoint) -> int:
        spot, poles = self._spot(pixel), self._session.inputs.study.poles
        [pole], [distance_m] = poles.nearest(spot.point[None])
        return (
            int(poles.site[pole]) if distance_m <= _SNAP_PIXELS * spot.metres_per_pixel else NO_POLE
        )

    def _spot(self, pixel: QPoint) -> _Spot:
        """NaN where the map shows no place on the ground."""
        ends = (self.toMapCoordinates(one) for one in (pixel, pixel + QPoint(1, 0)))
        crs = self.canvas().mapSettings().destinationCrs()
        xy = np.array([[one.x(), one.y()] for one in ends])
        point, beside = self._frame.unchecked_ground(xy, crs if crs.isValid() else self._frame.crs)
        return _Spot(point, float(earth.distance_m(point, beside)))

    def _draw_area(self, pixel: QPoint) -> None:
        box = QgsRectangle(self.toMapCoordinates(self._pressed), self.toMapCoordinates(pixel))
        area, crs = QgsGeometry.fromRect(box), self.canvas().mapSettings().destinationCrs()
        try:
            area.transform(QgsCoordinateTransform(crs, self._frame.crs, QgsProject.instance()))
        except QgsCsException:
            area = QgsGeometry()
        self.set_area(area)

    def _to_canvas(self) -> QgsCoordinateTransform:
        crs = self.canvas().mapSettings().destinationCrs()
        return QgsCoordinateTransform(self._frame.crs, crs, QgsProject.instance())


def _nearest(points: Floats, spot: _Spot) -> int | None:
    """Of those under the mouse."""
    distance_m = earth.distance_m(points, spot.point)
    near = np.flatnonzero(distance_m <= _PICK_PIXELS * spot.metres_per_pixel)
    return int(near[distance_m[near].argmin()]) if len(near) else None
