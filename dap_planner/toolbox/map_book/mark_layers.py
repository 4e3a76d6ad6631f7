"""The plan's own layers on a map of the book, with symbols of a size for paper."""

from __future__ import annotations

from collections.abc import Iterable

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFillSymbol,
    QgsGeometry,
    QgsLineSymbol,
    QgsPointXY,
    QgsProperty,
    QgsSingleSymbolRenderer,
    QgsSymbol,
    QgsVectorLayer,
    QgsWkbTypes,
)

from ...report import palette, symbols
from ...report.symbols import Symbol
from ...runtime.language import tr
from ..compat import empty_layer, make_field
from ..writing import shapes, styles
from ..writing.drawing import marker
from ..writing.sinks import features_of
from .pages import Kind, Marks

RING = Symbol("circle", "transparent", palette.VERMILION)
#: Smaller than the scale of any map, so that labels are always drawn.
_ANY_SCALE = 10**9
#: A meter's dot shrinks with the map, or a town's meters would hide its streets.
_METER_MM = "clamp(0.4, 5000 / @map_scale, 1.1)"


def mark_layer(kind: Kind, marks: Marks, crs: QgsCoordinateReferenceSystem) -> QgsVectorLayer:
    """Return a layer of some things of one kind, under the name that the legend gives them."""
    name, symbol = _look(kind)
    shape, geometries = _geometries(kind, marks)
    layer = empty_layer(shape, crs, [make_field("label", str)])
    layer.setName(name)
    labels = marks.labels or [""] * len(marks.xy)
    layer.dataProvider().addFeatures(list(features_of([labels], geometries)))
    style = styles.Style(
        lambda: QgsSingleSymbolRenderer(symbol),
        height=0,
        name_field="label" if marks.labels else "",
        label_scale=_ANY_SCALE,
    )
    styles.apply(layer, style)
    return layer


def _look(kind: Kind) -> tuple[str, QgsSymbol]:
    link = QgsLineSymbol.createSimple({"color": palette.REPEATER_LINK, "width": "0.6"})
    dot = marker(Symbol("circle", palette.GREY), 1.1)
    dot.setDataDefinedSize(QgsProperty.fromExpression(_METER_MM))
    frame = QgsFillSymbol.createSimple(
        {"style": "no", "outline_color": palette.VERMILION, "outline_width": "0.5"}
    )
    return {
        Kind.SHEET: (tr("Sheet"), frame),
        Kind.FORBIDDEN_POLE: (tr("Forbidden pole"), marker(symbols.STRUCK_OUT, 2.6, 0.6)),
        Kind.THIS_SITE: (tr("This site"), marker(RING, 6, 0.7)),
        Kind.NEW_DAP: (tr("New DAP"), marker(symbols.NEW_DAP, 3.6)),
        Kind.EXISTING_DAP: (tr("Existing DAP"), marker(symbols.EXISTING_DAP, 3)),
        Kind.NEW_REPEATER: (tr("New repeater"), marker(symbols.NEW_REPEATER, 3.2)),
        Kind.EXISTING_REPEATER: (tr("Existing repeater"), marker(symbols.EXISTING_REPEATER, 3.2)),
        Kind.LINK: (tr("Link between poles"), link),
        Kind.POLE: (tr("Pole"), marker(Symbol("cross", palette.BLACK, palette.BLACK), 1.8)),
        Kind.METER: (tr("Meter"), dot),
    }[kind]


def _geometries(kind: Kind, marks: Marks) -> tuple[QgsWkbTypes.Type, Iterable[QgsGeometry]]:
    """Return the type of geometry that a kind of mark has, and that of each mark."""
    types = QgsWkbTypes.Type
    if kind is Kind.LINK:
        return types.LineString, map(QgsGeometry.fromPolylineXY, _paths(marks))
    if kind is Kind.SHEET:
        return types.Polygon, (QgsGeometry.fromPolygonXY([ring]) for ring in _paths(marks))
    return types.Point, shapes.points(marks.xy)


def _paths(marks: Marks) -> list[list[QgsPointXY]]:
    return [[QgsPointXY(*corner) for corner in path] for path in marks.xy.tolist()]
