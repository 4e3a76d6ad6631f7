"""The mouse on the map: it turns clicks and drags into meters, poles and areas."""

from __future__ import annotations

from enum import Enum, auto
from typing import Any

from qgis.core import QgsGeometry, QgsPointXY, QgsRectangle, QgsWkbTypes
from qgis.gui import QgsMapTool, QgsRubberBand, QgsVertexMarker
from qgis.PyQt.QtCore import QPoint, Qt, pyqtSignal
from qgis.PyQt.QtGui import QColor
from qgis.PyQt.QtWidgets import QLabel

from ...report import palette
from ...runtime.language import tr
from ...study.sites import NO_POLE
from .areas import reprojected
from .picker import Hit, Picker

#: How far the mouse goes before a click becomes a drag, and the width of the ring on what it hits.
_DRAG_PIXELS, _RING_PIXELS = 5, 22


class Mode(Enum):
    """What a click or a drag on the map does."""

    SELECT = auto()
    ADD = auto()
    FORBID = auto()
    AREA = auto()


class _Highlight:
    """A ring around what a click would hit, with its name beside it."""

    def __init__(self, canvas: Any) -> None:
        self._canvas = canvas
        self._ring = QgsVertexMarker(canvas)
        self._ring.setIconType(QgsVertexMarker.IconType.ICON_CIRCLE)
        self._ring.setIconSize(_RING_PIXELS)
        self._ring.setPenWidth(3)
        self._ring.setColor(QColor(palette.BLACK))
        self._name = QLabel(canvas)
        self._name.setObjectName("dap_planner_highlight")
        self._name.setTextFormat(Qt.TextFormat.PlainText)
        self._name.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self._name.setStyleSheet("background: black; color: white; padding: 2px")
        self.hide()

    def show(self, point: QgsPointXY, name: str) -> None:
        """Ring a point of the map, and put a name beside it, within the map's edges."""
        self._ring.setCenter(point)
        self._ring.show()
        self._name.setText(name)
        self._name.adjustSize()
        centre, size = self._ring.pos().toPoint(), self._name.size()
        left = min(centre.x() + _RING_PIXELS // 2, self._canvas.width() - size.width())
        self._name.move(left, max(centre.y() - _RING_PIXELS // 2 - size.height(), 0))
        self._name.show()

    def hide(self) -> None:
        """Show nothing."""
        self._ring.hide()
        self._name.hide()

    def remove(self) -> None:
        """Take the ring and the name off the map for good."""
        self._canvas.scene().removeItem(self._ring)
        self._name.setParent(None)


class MapTool(QgsMapTool):
    """The map tool that shows, and then signals, which meter, pole or area the mouse picks.

    It outlives each plan, since a Processing dialog that closes puts back the tool that it found.
    """

    #: A click in the mode for selecting: a `Hit`, or None.
    selected = pyqtSignal(object)
    #: A click in the mode for adding or forbidding. Here and for a drag, a pole may be `NO_POLE`.
    pole_clicked = pyqtSignal(int)
    dap_dragged = pyqtSignal(int, int)
    #: The mouse was let go in the mode for areas: whether it was dragged, and not just clicked.
    area_drawn = pyqtSignal(bool)

    def __init__(self, canvas: Any) -> None:
        super().__init__(canvas)
        self.mode = Mode.SELECT
        #: The area to plan again, in the meters' CRS. Empty for everywhere.
        self.area = QgsGeometry()
        self._picker: Picker | None = None
        self._pressed: QPoint | None = None
        self._held = NO_POLE
        self.highlight = _Highlight(canvas)
        self._outline = QgsRubberBand(canvas, QgsWkbTypes.GeometryType.PolygonGeometry)
        self._outline.setStrokeColor(QColor(palette.PURPLE))
        self._outline.setFillColor(QColor("transparent"))
        self._outline.setWidth(2)
        self.setCursor(Qt.CursorShape.CrossCursor)
        canvas.extentsChanged.connect(self.highlight.hide)

    def begin(self, picker: Picker) -> None:
        """Start to pick from the plan that a picker knows."""
        self._picker = picker

    def end(self) -> None:
        """Let go of the plan, and leave the map."""
        self.set_area(QgsGeometry())
        self._picker = None
        self.canvas().unsetMapTool(self)

    def set_area(self, area: QgsGeometry) -> None:
        """Set the area to plan again, and outline it on the map."""
        self.area = area
        self._outline.reset(QgsWkbTypes.GeometryType.PolygonGeometry)
        if self._picker:
            self._outline.addGeometry(area, self._picker.session.inputs.frame.crs)

    def remove(self) -> None:
        """Take all that the tool has drawn off the map for good."""
        self.canvas().extentsChanged.disconnect(self.highlight.hide)
        self.canvas().scene().removeItem(self._outline)
        self.highlight.remove()
        self.deleteLater()

    def deactivate(self) -> None:
        self.highlight.hide()
        self._pressed, self._held = None, NO_POLE
        super().deactivate()

    def canvasPressEvent(self, event: Any) -> None:
        if (picker := self._picker) is None or event.button() != Qt.MouseButton.LeftButton:
            return
        if not picker.session.layers.group.is_shown:
            picker.session.layers.group.show()
            picker.session.warned.emit(
                tr("The plan that you are editing was hidden, and is now shown. Click again.")
            )
            return
        self._pressed = QPoint(event.pos())
        pole = _pole(picker.seen(event.pos())) if self.mode is Mode.SELECT else NO_POLE
        self._held = pole if pole in picker.session.history.draft.device_sites else NO_POLE

    def canvasMoveEvent(self, event: Any) -> None:
        if (picker := self._picker) is None:
            return
        if self.mode is Mode.AREA and self._is_drag(event.pos()):
            self._draw_area(picker, event.pos())
        hit = self._hit(picker, event.pos()) if picker.session.layers.group.is_shown else None
        if hit and (point := picker.on_map(hit)):
            self.highlight.show(point, picker.name(hit))
        else:
            self.highlight.hide()

    def canvasReleaseEvent(self, event: Any) -> None:
        picker, pixel = self._picker, event.pos()
        if picker is None or event.button() != Qt.MouseButton.LeftButton or self._pressed is None:
            return
        hit, held, is_drag = self._hit(picker, pixel), self._held, self._is_drag(pixel)
        if self.mode is Mode.AREA and is_drag:
            self._draw_area(picker, pixel)
        self._pressed, self._held = None, NO_POLE
        self.highlight.hide()
        if self.mode is Mode.AREA:
            self.area_drawn.emit(is_drag)
        elif self.mode is not Mode.SELECT:
            self.pole_clicked.emit(_pole(hit))
        elif held != NO_POLE and is_drag:
            self.dap_dragged.emit(held, _pole(hit))
        elif not is_drag:
            self.selected.emit(hit)

    def _hit(self, picker: Picker, pixel: QPoint) -> Hit | None:
        """Return what letting go at a pixel would hit. A hand that shakes hits what it pressed."""
        is_drag = self._is_drag(pixel)
        if self._pressed is not None and not is_drag:
            pixel = self._pressed
        if self.mode is Mode.ADD or (is_drag and self._held != NO_POLE):
            return picker.place(pixel)
        if self.mode is Mode.FORBID:
            return picker.seen(pixel)
        return None if self.mode is Mode.AREA or is_drag else picker.seen(pixel, with_meters=True)

    def _is_drag(self, pixel: QPoint) -> bool:
        start = self._pressed
        return start is not None and (pixel - start).manhattanLength() > _DRAG_PIXELS

    def _draw_area(self, picker: Picker, pixel: QPoint) -> None:
        box = QgsRectangle(self.toMapCoordinates(self._pressed), self.toMapCoordinates(pixel))
        map_crs, crs = self.canvas().mapSettings().destinationCrs(), picker.session.inputs.frame.crs
        self.set_area(reprojected(QgsGeometry.fromRect(box), map_crs, crs))


def _pole(hit: Hit | None) -> int:
    return NO_POLE if hit is None else hit.number
