"""The parts that renderers are made of: symbols, classes and rules."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Callable

from qgis.core import (
    QgsCategorizedSymbolRenderer,
    QgsFeatureRenderer,
    QgsLineSymbol,
    QgsMarkerSymbol,
    QgsProperty,
    QgsRendererCategory,
    QgsRuleBasedRenderer,
    QgsSymbol,
)

from ...report import palette
from ...report.symbols import NO_OUTLINE, Symbol
from ...runtime.language import tr

#: Some features that are drawn alike: the value or condition that picks them, a symbol and a label.
LegendClass = tuple[str, QgsSymbol, str]


def long_field(name: str) -> str:
    """Return an expression for a field whose name a Shapefile cuts to ten letters."""
    return f"coalesce(attribute('{name}'), attribute('{name[:10]}'))"


def line(colour: str, width_mm: float = 0.25, style: str = "solid") -> QgsSymbol:
    """Return a plain line."""
    look = {"color": colour, "width": str(width_mm), "line_style": style}
    return QgsLineSymbol.createSimple(look)


def dot(colour: str) -> QgsSymbol:
    """Return a meter's dot, which shrinks with the map."""
    return scaled(marker(Symbol("circle", colour), 2), 14, least_mm=0.8)


def marker(symbol: Symbol, size_mm: float, outline_mm: float = 0.2) -> QgsSymbol:
    """Return a marker of one size on the screen or on paper."""
    look = {"name": symbol.shape, "color": symbol.colour, "outline_color": symbol.outline}
    look["outline_style"] = "no" if symbol.outline == NO_OUTLINE else "solid"
    sizes = {"size": str(size_mm), "outline_width": str(outline_mm)}
    return QgsMarkerSymbol.createSimple(look | sizes)


def scaled(symbol: QgsSymbol, size_m: float, least_mm: float) -> QgsSymbol:
    """Give a marker a size on the ground, kept on the screen between a least and its own size."""
    size_mm = f"clamp({least_mm}, {1000 * size_m} / @map_scale, {symbol.size()})"
    symbol.setDataDefinedSize(QgsProperty.fromExpression(size_mm))
    return symbol


def class_labels(limits: Sequence[float], as_text: Callable[[float], str]) -> list[str]:
    """Return a label for the values under each limit, and one for all the rest."""
    labels = [tr("Under {limit}", limit=as_text(limit)) for limit in limits]
    return [*labels, tr("{limit} or more", limit=as_text(limits[-1]))]


def upper_limits(value: str, limits: Sequence[float]) -> list[str]:
    """Return the end of each class's condition, which keeps a value under its limit."""
    return [*(f" AND {value} < {limit}" for limit in limits), ""]


def graduated(
    value: str,
    colours: Mapping[Any, str],
    as_text: Callable[[float], str],
    symbol_of: Callable[[str], QgsSymbol],
    no_value: str,
    only: str = "TRUE",
) -> QgsFeatureRenderer:
    """Return a renderer that colours an expression's values by class, the worse over the better."""
    limits = list(colours)[1:]
    tops = upper_limits(value, limits)
    classes = [(f"{only} AND {value} IS NULL", symbol_of(palette.BLACK), no_value)]
    for (least, colour), top, label in zip(colours.items(), tops, class_labels(limits, as_text)):
        classes.append((f"{only} AND {value} >= {least}{top}", symbol_of(colour), label))
    stack(reversed(classes))
    return by_rules(reversed(classes))


def by_rules(classes: Iterable[LegendClass]) -> QgsRuleBasedRenderer:
    """Return a renderer with a symbol for each condition."""
    root = _rule("", None, "")
    for legend_class in classes:
        root.appendChild(_rule(*legend_class))
    return QgsRuleBasedRenderer(root)


def _rule(condition: str, symbol: QgsSymbol | None, label: str) -> QgsRuleBasedRenderer.Rule:
    """Make a rule that a renderer may own.

    It is a clone, since PyQGIS writes into a rule that Python made even after QGIS has freed it.
    """
    return QgsRuleBasedRenderer.Rule(symbol, filterExp=condition, label=label).clone()


def by_field(field: str, classes: Sequence[LegendClass]) -> QgsFeatureRenderer:
    """Return a renderer with a symbol for each value of a field, later ones over earlier ones."""
    stack(classes)
    renderer = QgsCategorizedSymbolRenderer(field, [QgsRendererCategory(*row) for row in classes])
    renderer.setUsingSymbolLevels(True)
    return renderer


def over(classes: Iterable[LegendClass], markers: QgsFeatureRenderer) -> QgsFeatureRenderer:
    """Return a renderer that draws the symbols of some conditions under those of another."""
    renderer = QgsRuleBasedRenderer.convertFromRenderer(markers)
    root = renderer.rootRule()
    for rule in root.children():
        layer = rule.symbol().symbolLayer(0)
        layer.setRenderingPass(layer.renderingPass() + 1)
    for legend_class in classes:
        root.appendChild(_rule(*legend_class))
    return renderer


def stack(classes: Iterable[LegendClass]) -> None:
    """Have each class drawn over those before it."""
    for level, (_, symbol, _) in enumerate(classes):
        symbol.symbolLayer(0).setRenderingPass(level)
