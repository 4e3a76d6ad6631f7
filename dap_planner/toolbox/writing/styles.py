"""How the outputs look when they load. Shape and size say what colour says, too."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Callable

from qgis.core import (
    QgsCategorizedSymbolRenderer,
    QgsFeatureRenderer,
    QgsFillSymbol,
    QgsLineSymbol,
    QgsMarkerSymbol,
    QgsRendererCategory,
    QgsRuleBasedRenderer,
    QgsSingleSymbolRenderer,
    QgsSymbol,
    QgsVectorLayer,
)

from ...assessment.assessment import Status
from ...report import palette
from ...report.words import residual_classes, status_names
from ...runtime.language import tr
from .fields import aliases

Style = Callable[[], QgsFeatureRenderer]


def daps() -> QgsFeatureRenderer:
    return _by_status(
        [
            ("new", _marker("triangle", palette.YELLOW, 5, "black", 0.4), tr("New DAP")),
            ("existing", _marker("square", palette.BLACK, 3.6, "white", 0.4), tr("Existing DAP")),
        ]
    )


def removed_daps() -> QgsFeatureRenderer:
    return QgsSingleSymbolRenderer(
        _marker("cross2", palette.VERMILION, 3.2, palette.VERMILION, 0.7)
    )


def meter_status() -> QgsFeatureRenderer:
    looks = {
        Status.COVERED: ("circle", 1.2, "transparent"),
        Status.UNDER_COVERED: ("diamond", 2.6, "black"),
        Status.UNSERVED: ("square", 2.2, "black"),
        Status.UNREACHABLE: ("star", 4.2, "black"),
        Status.NO_GEOMETRY: ("circle", 1.2, "transparent"),
    }
    names = status_names()
    return _by_status(
        (status.name.lower(), _marker(shape, palette.STATUS[status], size, outline), names[status])
        for status, (shape, size, outline) in looks.items()
    )


def links() -> QgsFeatureRenderer:
    root = QgsRuleBasedRenderer.Rule(None)
    for label, condition, colour, width, dashes in (
        (tr("Backup"), '"rank" > 1', palette.GREY, 0.15, "dash"),
        (tr("No fixed route"), '"rank" = 1 AND "hops" IS NULL', palette.SKY, 0.1, "dot"),
        (tr("4 hops or more"), '"rank" = 1 AND "hops" > 3', palette.PURPLE, 0.25, "solid"),
        (tr("3 hops"), '"rank" = 1 AND "hops" = 3', palette.ORANGE, 0.25, "solid"),
        (tr("2 hops"), '"rank" = 1 AND "hops" = 2', palette.GREEN, 0.3, "solid"),
        (tr("1 hop"), '"rank" = 1 AND "hops" = 1', palette.BLUE, 0.35, "solid"),
    ):
        look = {"color": colour, "width": str(width), "line_style": dashes}
        symbol = QgsLineSymbol.createSimple(look)
        # A long route runs along shorter ones, which must be drawn over it.
        symbol.symbolLayer(0).setRenderingPass(len(root.children()))
        root.insertChild(0, QgsRuleBasedRenderer.Rule(symbol, filterExp=condition, label=label))
    return QgsRuleBasedRenderer(root)


def residuals() -> QgsFeatureRenderer:
    root = QgsRuleBasedRenderer.Rule(None)
    lost = _marker("cross2", palette.BLACK, 1.6, palette.BLACK)
    root.appendChild(QgsRuleBasedRenderer.Rule(lost, filterExp="status = 'lost'", label=tr("Lost")))
    # A Shapefile cuts the field's name short.
    residual = "coalesce(attribute('residual_db'), attribute('residual_d'))"
    for label, low, high, colour in residual_classes():
        symbol = _marker("diamond" if high <= 0 else "circle", colour, 2, "transparent")
        condition = f"{residual} >= {low} AND {residual} < {high}"
        root.appendChild(QgsRuleBasedRenderer.Rule(symbol, filterExp=condition, label=label))
    return QgsRuleBasedRenderer(root)


def service_areas() -> QgsFeatureRenderer:
    symbol = QgsFillSymbol.createSimple({"color": palette.SKY, "outline_color": palette.BLUE})
    symbol.setOpacity(0.2)
    return QgsSingleSymbolRenderer(symbol)


def plain_meters() -> QgsFeatureRenderer:
    return QgsSingleSymbolRenderer(_marker("circle", palette.GREY, 1.2, "transparent"))


def plain_poles() -> QgsFeatureRenderer:
    return QgsSingleSymbolRenderer(_marker("cross", palette.BLACK, 1.4, palette.BLACK))


def streets() -> QgsFeatureRenderer:
    look = {"color": "#E3E6EA", "width": "1.6", "capstyle": "round"}
    return QgsSingleSymbolRenderer(QgsLineSymbol.createSimple(look))


def _marker(shape: str, colour: str, size: float, outline: str, width: float = 0.2) -> QgsSymbol:
    look = {"name": shape, "color": colour, "outline_color": outline}
    return QgsMarkerSymbol.createSimple({**look, "size": str(size), "outline_width": str(width)})


def _by_status(categories: Iterable[tuple[str, QgsSymbol, str]]) -> QgsFeatureRenderer:
    """Later categories are drawn over earlier ones."""
    renderer = QgsCategorizedSymbolRenderer("status")
    for level, (value, symbol, label) in enumerate(categories):
        symbol.symbolLayer(0).setRenderingPass(level)
        renderer.addCategory(QgsRendererCategory(value, symbol, label))
    renderer.setUsingSymbolLevels(True)
    return renderer


def apply(layer: QgsVectorLayer, style: Style | None) -> None:
    if style:
        layer.setRenderer(style())
    for name, alias in aliases().items():
        for stored in (name, name[:10]):  # A Shapefile cuts names short.
            if (index := layer.fields().indexOf(stored)) >= 0:
                layer.setFieldAlias(index, alias)
