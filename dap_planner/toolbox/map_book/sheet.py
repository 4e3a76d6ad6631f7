"""One sheet of A4 as a QGIS layout, and the things that can be put on it. Lengths are in mm.

Only the main thread may use it.
"""

from __future__ import annotations

from typing import Any

from qgis.core import (
    Qgis,
    QgsCoordinateReferenceSystem,
    QgsExpressionContextUtils,
    QgsLayout,
    QgsLayoutExporter,
    QgsLayoutFrame,
    QgsLayoutItemLabel,
    QgsLayoutItemLegend,
    QgsLayoutItemMap,
    QgsLayoutItemMarker,
    QgsLayoutItemPage,
    QgsLayoutItemPicture,
    QgsLayoutItemScaleBar,
    QgsLayoutItemTextTable,
    QgsLayoutMeasurement,
    QgsLayoutPoint,
    QgsLayoutSize,
    QgsLayoutTable,
    QgsLayoutTableColumn,
    QgsLegendStyle,
    QgsMapLayer,
    QgsProject,
    QgsRectangle,
    QgsTextFormat,
    QgsUnitTypes,
)
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QBuffer, QRectF, QSize, Qt
from qgis.PyQt.QtGui import QColor, QFont, QFontMetricsF, QPainter

from ...arrays import Floats
from ...report import palette
from ...runtime.language import tr
from ..transform import is_local
from ..writing.crew import Facts
from ..writing.drawing import marker
from .backgrounds import units_per_metre
from .mark_layers import RING, mark_layer
from .pages import Kind, View

#: The resolution of whatever is drawn as an image, such as an aerial photograph.
DPI = 150
_MM_PER_INCH, _POINTS_PER_INCH = 25.4, 72
_NORTH_ARROW = ":/images/north_arrows/layout_default_north_arrow.svg"
#: The gap between a map's edge and what lies on the map.
_INSET = 2
_TEXT_POINTS, _FORM_POINTS = 9, 7
_LEGEND_COLUMNS = 4
_CELL_MARGIN = 0.8
#: The most that a table takes of a text, and the most rows that could ever fit.
_CELL_CHARACTERS, _MOST_ROWS = 160, 24
#: Text is measured at this size in pixels, since small fonts are rounded.
_MEASURED_PIXELS = 100


class Sheet:
    """A layout of one page. It never changes the project, and must be closed."""

    def __init__(self, project: QgsProject) -> None:
        self._layout = QgsLayout(project)
        self._layout.undoStack().blockCommands(True)  # A command would mark the project as changed.
        self._layout.renderContext().setDpi(DPI)
        as_text = Qgis.TextRenderFormat.AlwaysText  # So it can be searched.
        self._layout.renderContext().setTextRenderFormat(as_text)
        page = QgsLayoutItemPage(self._layout)
        page.setPageSize("A4")
        self._layout.pageCollection().addPage(page)
        self._own_layers: list[QgsMapLayer] = []
        self._map: QgsLayoutItemMap | None = None

    def close(self) -> None:
        """Delete the layout and the plan's layers now, before another thread can collect them."""
        for made in (self._layout, *self._own_layers):
            sip.delete(made)

    def paint(self, painter: QPainter) -> None:
        """Draw the sheet over the whole of a painter's page."""
        QgsLayoutExporter(self._layout).renderPage(painter, 0)

    def rendering_errors(self) -> list[Any]:
        """Return what went wrong with the map's layers when the sheet was drawn."""
        return self._map.renderingErrors() if self._map else []

    def picture_of(self, box: QRectF, width: float) -> str:
        """Return a part of the sheet, shrunk to a width, as a picture that a layout can show."""
        pixels = 2 * DPI * width / _MM_PER_INCH
        size = QSize(round(pixels), round(pixels * box.height() / box.width()))
        file = QBuffer()
        QgsLayoutExporter(self._layout).renderRegionToImage(box, size).save(file, "PNG")
        return f"base64:{bytes(file.data().toBase64()).decode()}"

    def add_line(
        self, text: str, box: QRectF, points: float, is_bold: bool = False
    ) -> QgsLayoutItemLabel:
        """Add one line of text, which is cut short if it is too long for its box, and return it."""
        label, look = QgsLayoutItemLabel(self._layout), _look(points, is_bold)
        metrics, room = _measure(look, box.width() - _INSET)
        line = metrics.elidedText(" ".join(text.split()), Qt.TextElideMode.ElideRight, room)
        # A label runs the expressions in its own text, but never those in a variable's value.
        QgsExpressionContextUtils.setLayoutItemVariable(label, "line", line)
        label.setText("[% @line %]")
        if hasattr(label, "setTextFormat"):  # From QGIS 3.24 on.
            label.setTextFormat(look)
        else:
            label.setFont(look.toQFont())
        return self._place(label, box)

    def add_map(
        self, view: View, box: QRectF, crs: QgsCoordinateReferenceSystem, under: list[QgsMapLayer]
    ) -> QgsLayoutItemMap:
        """Add a map of the plan over some layers, and return it."""
        shown = (kind for kind in Kind if kind in view.marks and len(view.marks[kind].xy))
        self._own_layers += [mark_layer(kind, view.marks[kind], crs) for kind in shown]
        item = self._map = self._place(QgsLayoutItemMap(self._layout), box)
        item.setCrs(crs)
        item.setKeepLayerSet(True)
        item.setLayers([*self._own_layers, *under])
        item.setDrawAnnotations(False)
        item.setExtent(QgsRectangle(*view.low, *view.high))
        item.setFrameEnabled(True)
        return item

    def add_scale_bar(self, of_map: QgsLayoutItemMap, box: QRectF) -> None:
        """Add a scale bar in metres, in the bottom left corner of a map's box."""
        bar = QgsLayoutItemScaleBar(self._layout)
        bar.setLinkedMap(of_map)
        # With no unit it measures on the map's plane, and not on the project's ellipsoid, which a
        # local grid does not lie on.
        bar.setUnits(QgsUnitTypes.DistanceUnit.DistanceUnknownUnit)
        per_metre = units_per_metre(of_map.crs())
        bar.setMapUnitsPerScaleBarUnit(per_metre)
        bar.setUnitsPerSegment(per_metre * _round_below(of_map.extent().width() / per_metre / 6))
        bar.setUnitLabel("m")
        bar.setNumberOfSegments(2)
        bar.setNumberOfSegmentsLeft(0)
        bar.setHeight(1.5)
        bar.setLabelBarSpace(1)
        bar.setTextFormat(_look(_TEXT_POINTS))
        bar.setBackgroundEnabled(True)
        self._layout.addLayoutItem(bar)
        bar.attemptResize(QgsLayoutSize(0, 0))  # It keeps the least size that it needs.
        bar.attemptMove(
            QgsLayoutPoint(box.left() + _INSET, box.bottom() - _INSET - bar.rect().height())
        )
        of_map.addLabelBlockingItem(bar)

    def add_north_arrow(self, of_map: QgsLayoutItemMap, box: QRectF) -> None:
        """Add an arrow to the north, or up a local grid, in the top right corner of a map's box."""
        arrow, modes, side = QgsLayoutItemPicture(self._layout), QgsLayoutItemPicture.NorthMode, 11
        arrow.setPicturePath(_NORTH_ARROW)
        arrow.setPictureAnchor(QgsLayoutItemPicture.ReferencePoint.Middle)
        arrow.setBackgroundEnabled(True)
        self._place(arrow, QRectF(box.right() - _INSET - side, box.top() + _INSET, side, side))
        arrow.setLinkedMap(of_map)
        arrow.setNorthMode(modes.GridNorth if is_local(of_map.crs()) else modes.TrueNorth)
        of_map.addLabelBlockingItem(arrow)

    def add_locator(
        self, of_map: QgsLayoutItemMap, picture: str, box: QRectF, spot: Floats
    ) -> None:
        """Add a picture of a wider map, with a ring at some shares of its width and height."""
        item = QgsLayoutItemPicture(self._layout)
        item.setPicturePath(picture, QgsLayoutItemPicture.Format.FormatRaster)
        item.setFrameEnabled(True)
        of_map.addLabelBlockingItem(self._place(item, box))
        ring = QgsLayoutItemMarker(self._layout)
        ring.setSymbol(marker(RING, 4, 0.8))
        self._layout.addLayoutItem(ring)
        across, down = spot
        ring.attemptMove(
            QgsLayoutPoint(box.x() + across * box.width(), box.y() + down * box.height())
        )

    def add_legend(self, box: QRectF) -> None:
        """Add a legend of the plan's layers on the sheet's map."""
        legend = QgsLayoutItemLegend(self._layout)
        legend.setAutoUpdateModel(False)
        root = legend.model().rootGroup()
        if root is self._layout.project().layerTreeRoot():
            return  # QGIS has made no copy, and the user's own layers must not be removed.
        root.removeAllChildren()
        for layer in self._own_layers:
            root.addLayer(layer)
        style = legend.rstyle(QgsLegendStyle.Style.SymbolLabel)
        if hasattr(style, "setTextFormat"):  # From QGIS 3.30 on.
            style.setTextFormat(_look(_TEXT_POINTS))
        else:
            style.setFont(_look(_TEXT_POINTS).toQFont())
        legend.setColumnCount(min(len(self._own_layers), _LEGEND_COLUMNS))
        legend.setBoxSpace(0.5)
        legend.setColumnSpace(4)
        legend.setBackgroundEnabled(False)
        legend.setResizeToContents(False)
        self._place(legend, box)

    def add_table(self, heading: str, facts: Facts, box: QRectF) -> None:
        """Add a table of labels and values. Its last row says so if not all of them fit."""
        table = QgsLayoutItemTextTable(self._layout)
        self._layout.addMultiFrame(table)
        columns = [QgsLayoutTableColumn(heading), QgsLayoutTableColumn()]
        width = box.width() / 2 - 2 * _CELL_MARGIN
        for column in columns:
            column.setWidth(width)
        table.setColumns(columns)
        table.setWrapBehavior(QgsLayoutTable.WrapBehavior.WrapText)
        table.setCellMargin(_CELL_MARGIN)
        table.setVerticalGrid(False)
        table.setGridStrokeWidth(0.1)
        table.setGridColor(QColor(palette.GREY))
        table.setHeaderTextFormat(_look(_TEXT_POINTS, is_bold=True))
        table.setContentTextFormat(_look(_TEXT_POINTS))
        frame = QgsLayoutFrame(self._layout, table)
        frame.attemptSetSceneRect(box)
        table.addFrame(frame)
        rows = [[_cell(text, width) for text in fact] for fact in facts[:_MOST_ROWS]]
        for count in range(len(rows), 0, -1):
            rest = [tr("{count:,} more", count=len(facts) - count), tr("See the crew's list.")]
            table.setContents(rows if count == len(facts) else [*rows[:count], rest])
            if table.totalSize().height() <= box.height() + _CELL_MARGIN:
                break

    def add_form(self, labels: list[str], box: QRectF) -> None:
        """Add a box for each of some labels, one under another, with room to write in."""
        height = box.height() / len(labels)
        for number, text in enumerate(labels):
            row = QRectF(box.x(), box.y() + number * height, box.width(), height)
            label = self.add_line(text, row, _FORM_POINTS)
            label.setMargin(_CELL_MARGIN)
            label.setFrameEnabled(True)
            label.setFrameStrokeWidth(QgsLayoutMeasurement(0.15))

    def _place(self, item: Any, box: QRectF) -> Any:
        self._layout.addLayoutItem(item)
        item.attemptMove(QgsLayoutPoint(box.x(), box.y()))
        item.attemptResize(QgsLayoutSize(box.width(), box.height()))
        return item


def _look(points: float, is_bold: bool = False) -> QgsTextFormat:
    font, look = QFont(), QgsTextFormat()
    font.setBold(is_bold)
    look.setFont(font)
    look.setSize(points)
    return look


def _measure(look: QgsTextFormat, width: float) -> tuple[QFontMetricsF, float]:
    """Return what measures text of some look, and a width in its units."""
    font = look.font()
    font.setPixelSize(_MEASURED_PIXELS)
    points = width / _MM_PER_INCH * _POINTS_PER_INCH
    return QFontMetricsF(font), points / look.size() * _MEASURED_PIXELS


def _cell(text: str, width: float) -> str:
    """Return a text for a table, with its long words broken. The table would cut off their ends."""
    metrics, room = _measure(_look(_TEXT_POINTS), width - _CELL_MARGIN)
    if len(text) > _CELL_CHARACTERS:
        text = f"{text[:_CELL_CHARACTERS]}…"
    pieces = []
    for word in text.split():
        pieces.append("")
        for letter in word:
            if metrics.horizontalAdvance(pieces[-1] + letter) > room:
                pieces.append("")
            pieces[-1] += letter
    return " ".join(pieces)


def _round_below(length: float) -> float:
    """Return the greatest of 1, 2, 5, 10, 20, 50 and so on that a length reaches."""
    power = 10 ** (len(str(int(length))) - 1)
    return max(step * power for step in (1, 2, 5) if step * power <= length)
