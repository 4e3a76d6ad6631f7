"""The symbols of the outputs. Shape and size say what colour says, too."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import Callable

from qgis.core import (
    QgsCategorizedSymbolRenderer,
    QgsColorRampShader,
    QgsFeatureRenderer,
    QgsFillSymbol,
    QgsLineSymbol,
    QgsMarkerSymbol,
    QgsProperty,
    QgsRasterShader,
    QgsRendererCategory,
    QgsRuleBasedRenderer,
    QgsSingleBandPseudoColorRenderer,
    QgsSingleSymbolRenderer,
    QgsSymbol,
)
from qgis.PyQt.QtGui import QColor

from ...assessment.status import Status
from ...report import palette
from ...report.words import residual_classes, status_names
from ...runtime.language import number, tr

#: Backups would hide all else on a map of a smaller scale than this.
_BACKUP_SCALE = 5000
#: Each class's least value, and its colour; the worst first.
_MARGINS_DB = (
    (-1000, palette.VERMILION),
    (10, palette.ORANGE),
    (15, palette.SKY),
    (25, palette.BLUE),
)
_CHANCES = ((0, palette.VERMILION), (0.5, palette.ORANGE), (0.9, palette.SKY), (0.99, palette.BLUE))


def daps() -> QgsFeatureRenderer:
    """One that was just drawn may have no status, and is new."""
    return _daps(("", _new_dap(palette.YELLOW), tr("Drawn by hand")))


def live_daps() -> QgsFeatureRenderer:
    return _daps(("pinned", _new_dap(palette.SKY), tr("Pinned")))


def best_so_far() -> QgsFeatureRenderer:
    """Hollow, and larger than the DAP that may stand on the same pole."""
    outline = _marker("triangle", "transparent", 8, palette.PURPLE, 0.6)
    return QgsSingleSymbolRenderer(_scaled(outline, 180, least_mm=4.4))


def _daps(other: tuple[str, QgsSymbol, str]) -> QgsFeatureRenderer:
    existing = _scaled(_marker("square", palette.BLACK, 3.6, "white", 0.4), 80, least_mm=2)
    new = _new_dap(palette.YELLOW)
    return _by_field(
        "status", [("new", new, tr("New DAP")), ("existing", existing, tr("Existing DAP")), other]
    )


def _new_dap(colour: str) -> QgsSymbol:
    return _scaled(_marker("triangle", colour, 5, "black", 0.4), 110, least_mm=2.6)


def marks() -> QgsFeatureRenderer:
    """What the panel points at."""

    def ring(colour: str, size: float) -> QgsSymbol:
        return _marker("circle", "transparent", size, colour, 0.5)

    return _by_field(
        "mark",
        [
            ("weakened", ring(palette.ORANGE, 2.4), tr("Loses a backup")),
            (
                "worse",
                ring(palette.VERMILION, 2.4),
                tr("Cut off, or served only in the other plan"),
            ),
            ("better", ring(palette.GREEN, 2.4), tr("Served only in this plan")),
            ("pole", ring(palette.BLACK, 4.5), tr("Another pole for a DAP")),
            ("selected", ring(palette.PURPLE, 8), tr("Selected")),
        ],
    )


def changes() -> QgsFeatureRenderer:
    gained = _marker("circle", palette.GREEN, 2.6, "black")
    lost = _marker("diamond", palette.VERMILION, 3.2, "black")
    return _by_field(
        "change",
        [
            ("gained", _scaled(gained, 12, least_mm=1.2), tr("Meters gained")),
            ("lost", _scaled(lost, 12, least_mm=1.2), tr("Meters lost")),
        ],
    )


def signal() -> QgsSingleBandPseudoColorRenderer:
    """In the colours of the meters' margins, and grey where there is none."""
    limits = [least for least, _ in _MARGINS_DB[1:]]
    labels = [tr("Under {limit}", limit=_decibels(limit)) for limit in (0, *limits)]
    labels.append(tr("{limit} or more", limit=_decibels(limits[-1])))
    colours = [palette.GREY, *(colour for _, colour in _MARGINS_DB)]
    ramp, shader = QgsColorRampShader(), QgsRasterShader()
    ramp.setColorRampType(QgsColorRampShader.Type.Discrete)
    ramp.setColorRampItemList(
        [
            QgsColorRampShader.ColorRampItem(most, QColor(colour), label)
            for most, colour, label in zip((0, *limits, math.inf), colours, labels)
        ]
    )
    shader.setRasterShaderFunction(ramp)
    renderer = QgsSingleBandPseudoColorRenderer(None, 1, shader)
    renderer.setClassificationMin(0)
    renderer.setClassificationMax(limits[-1])
    renderer.setOpacity(0.55)
    return renderer


def removed_daps() -> QgsFeatureRenderer:
    return QgsSingleSymbolRenderer(
        _marker("cross2", palette.VERMILION, 3.2, palette.VERMILION, 0.7)
    )


def meter_status() -> QgsFeatureRenderer:
    """Covered meters shrink with the map, until they are only a shade over the links."""
    looks = {
        Status.COVERED: ("circle", 1.4, "transparent", 5, 0.15),
        Status.UNDER_COVERED: ("diamond", 2.6, "black", 20, 1.2),
        Status.UNSERVED: ("square", 2.2, "black", 20, 1.1),
        Status.UNREACHABLE: ("star", 4.2, "black", 50, 2.4),
        Status.NO_GEOMETRY: ("circle", 1.4, "transparent", 5, 0.15),
    }
    names, categories = status_names(), []
    for status, (shape, size, outline, size_m, least_mm) in looks.items():
        symbol = _scaled(_marker(shape, palette.STATUS[status], size, outline), size_m, least_mm)
        categories.append((status.name.lower(), symbol, names[status]))
    return _by_field("status", categories)


def meters_by_margin() -> QgsFeatureRenderer:
    return _by_classes("margin_db", _MARGINS_DB, _decibels, _dot, tr("No link"))


def meters_by_read_chance() -> QgsFeatureRenderer:
    chance = "coalesce(attribute('read_chance'), attribute('read_chanc'))"
    return _by_classes(chance, _CHANCES, lambda share: number(share, ".0%"), _dot, tr("Unknown"))


def links_by_margin() -> QgsFeatureRenderer:
    def line(colour: str) -> QgsSymbol:
        return QgsLineSymbol.createSimple({"color": colour, "width": "0.25"})

    return _by_classes("margin_db", _MARGINS_DB, _decibels, line, tr("Unknown"), '"rank" = 1')


def _decibels(value: float) -> str:
    return f"{number(value)} dB"


def _dot(colour: str) -> QgsSymbol:
    return _scaled(_marker("circle", colour, 2, "transparent"), 14, least_mm=0.8)


def _by_classes(
    value: str,
    classes: Sequence[tuple[float, str]],
    as_text: Callable[[float], str],
    symbol_of: Callable[[str], QgsSymbol],
    no_value: str,
    only: str = "TRUE",
) -> QgsFeatureRenderer:
    """Worse classes are drawn over better ones."""
    rules = [(no_value, f"{value} IS NULL", palette.BLACK)]
    for (least, colour), (most, _) in zip(classes, classes[1:]):
        label = tr("Under {limit}", limit=as_text(most))
        rules.append((label, f"{value} >= {least} AND {value} < {most}", colour))
    least, colour = classes[-1]
    rules.append((tr("{limit} or more", limit=as_text(least)), f"{value} >= {least}", colour))
    root = QgsRuleBasedRenderer.Rule(None)
    for level, (label, condition, colour) in enumerate(reversed(rules)):
        symbol = symbol_of(colour)
        symbol.symbolLayer(0).setRenderingPass(level)
        rule = QgsRuleBasedRenderer.Rule(symbol, filterExp=f"{only} AND {condition}", label=label)
        root.appendChild(rule)
    return QgsRuleBasedRenderer(root)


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
    root.children()[-1].setMinimumScale(_BACKUP_SCALE)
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
    return QgsSingleSymbolRenderer(
        _scaled(_marker("circle", palette.GREY, 1.4, "transparent"), 8, 0.4)
    )


def plain_poles() -> QgsFeatureRenderer:
    return QgsSingleSymbolRenderer(_marker("cross", palette.BLACK, 1.4, palette.BLACK))


def candidate_poles() -> QgsFeatureRenderer:
    allowed = _marker("cross", palette.BLACK, 1.4, palette.BLACK)
    barred = _marker("cross2", palette.VERMILION, 2, palette.VERMILION, 0.4)
    return _by_field(
        "may_have_dap", [("1", allowed, tr("Pole")), ("0", barred, tr("May have no DAP"))]
    )


def streets() -> QgsFeatureRenderer:
    look = {"color": "#E3E6EA", "width": "1.6", "capstyle": "round"}
    return QgsSingleSymbolRenderer(QgsLineSymbol.createSimple(look))


def _marker(shape: str, colour: str, size: float, outline: str, width: float = 0.2) -> QgsSymbol:
    look = {"name": shape, "color": colour, "outline_color": outline}
    look["outline_style"] = "no" if outline == "transparent" else "solid"
    return QgsMarkerSymbol.createSimple({**look, "size": str(size), "outline_width": str(width)})


def _scaled(marker: QgsSymbol, size_m: float, least_mm: float) -> QgsSymbol:
    """So large on the ground; but on the screen, between the least and the size that it has."""
    size_mm = f"clamp({least_mm}, {1000 * size_m} / @map_scale, {marker.size()})"
    marker.setDataDefinedSize(QgsProperty.fromExpression(size_mm))
    return marker


def _by_field(field: str, categories: Iterable[tuple[str, QgsSymbol, str]]) -> QgsFeatureRenderer:
    """Later categories are drawn over earlier ones."""
    renderer = QgsCategorizedSymbolRenderer(field)
    for level, (value, symbol, label) in enumerate(categories):
        symbol.symbolLayer(0).setRenderingPass(level)
        renderer.addCategory(QgsRendererCategory(value, symbol, label))
    renderer.setUsingSymbolLevels(True)
    return renderer
