"""QGIS's renderers of the outputs.

Shape and size say what colour says, too.
"""

from __future__ import annotations

import math

from qgis.core import (
    QgsColorRampShader,
    QgsExpression,
    QgsFeatureRenderer,
    QgsFillSymbol,
    QgsGeometryGeneratorSymbolLayer,
    QgsLineSymbol,
    QgsMarkerSymbol,
    QgsProperty,
    QgsRasterShader,
    QgsSingleBandPseudoColorRenderer,
    QgsSingleSymbolRenderer,
    QgsSymbol,
    QgsSymbolLayer,
)
from qgis.PyQt.QtGui import QColor

from ...assessment.read_rate import PROBABLE
from ...assessment.status import Status
from ...report import palette, symbols
from ...report.mending import meter_names
from ...report.symbols import Symbol
from ...report.words import status_names, weak_name
from ...runtime.language import number, tr
from . import drawing

#: The least value of each class of margins, and of read chances, and its colour; the worst first.
_MARGINS_DB = {-1000: palette.VERMILION, 10: palette.ORANGE, 15: palette.SKY, 25: palette.BLUE}
_CHANCES = {0: palette.VERMILION, 0.5: palette.ORANGE, 0.9: palette.SKY, 0.99: palette.BLUE}
#: The least load of each class, as a percentage, with the colour and the size in mm of its disc.
_LOADS = {
    0: (palette.SKY, 6),
    10: (palette.BLUE, 7.5),
    20: (palette.ORANGE, 9),
    50: (palette.VERMILION, 11),
}
_LOAD_OPACITY = 0.55
#: For a meter with each status: its size in mm, its size on the ground in m, and its least in mm.
_METER_SIZES = {
    Status.COVERED: (1.4, 5, 0.15),
    Status.UNDER_COVERED: (2.6, 20, 1.2),
    Status.UNSERVED: (2.2, 20, 1.1),
    Status.UNREACHABLE: (4.2, 50, 2.4),
    Status.NO_GEOMETRY: (1.4, 5, 0.15),
}
_WEAK_SIZE = 1.8, 8, 0.4
_MENDED_SIZES = {
    "read": (1.4, 5, 0.4),
    "won": (2, 14, 1),
    "unread": (2, 14, 1),
    "visit": (3, 30, 1.8),
}
_SPOT_OPACITY = 0.3
_LINK_OF_A_REPEATER = 'make_line($geometry, make_point("via_x", "via_y"))'
#: A device that was just drawn has no status, and is new.
_DEVICE_STATUS = "CASE WHEN status IN ('existing', 'pinned') THEN status ELSE 'new' END"
_POLE = Symbol("cross", palette.BLACK, palette.BLACK)


def daps() -> QgsFeatureRenderer:
    """Return the renderer of a plan's DAPs. Only in the panel can one be pinned."""
    classes = [
        ("new", _new_dap(symbols.NEW_DAP), tr("New DAP")),
        ("existing", _existing_dap(), tr("Existing DAP")),
        ("pinned", _new_dap(symbols.PINNED_DAP), tr("Pinned")),
    ]
    return drawing.by_field(_DEVICE_STATUS, classes)


def best_so_far() -> QgsFeatureRenderer:
    """Return the renderer of the DAPs that a running search would give now.

    They are hollow, and larger than the DAP that may stand on the same pole.
    """
    hollow = drawing.marker(
        symbols.NEW_DAP._replace(colour="transparent", outline=palette.PURPLE), 8, 0.6
    )
    return QgsSingleSymbolRenderer(drawing.scaled(hollow, 180, least_mm=4.4))


def existing_daps() -> QgsFeatureRenderer:
    """Return the renderer of DAPs that are all in service."""
    return QgsSingleSymbolRenderer(_existing_dap())


def _existing_dap() -> QgsSymbol:
    return drawing.scaled(drawing.marker(symbols.EXISTING_DAP, 3.6, 0.4), 80, least_mm=2)


def _new_dap(symbol: Symbol) -> QgsSymbol:
    return drawing.scaled(drawing.marker(symbol, 5, 0.4), 110, least_mm=2.6)


def repeaters() -> QgsFeatureRenderer:
    """Return the renderer of a plan's repeaters."""

    def marker(symbol: Symbol) -> QgsSymbol:
        return drawing.scaled(drawing.marker(symbol, 4, 0.4), 85, least_mm=2.2)

    classes = [
        ("new", marker(symbols.NEW_REPEATER), tr("New repeater")),
        ("existing", marker(symbols.EXISTING_REPEATER), tr("Existing repeater")),
        ("pinned", marker(symbols.PINNED_REPEATER), tr("Pinned")),
    ]
    return drawing.by_field(_DEVICE_STATUS, classes)


def pole_links() -> list[drawing.LegendClass]:
    """Return the class that draws a line from each repeater to the pole that it hears."""
    link = QgsGeometryGeneratorSymbolLayer.create({"geometryModifier": _LINK_OF_A_REPEATER})
    link.setSymbolType(QgsSymbol.SymbolType.Line)
    link.setSubSymbol(drawing.line(palette.REPEATER_LINK, 0.4))
    line_to_via = QgsMarkerSymbol()
    line_to_via.changeSymbolLayer(0, link)  # The constructor would not take it over from Python.
    return [('"via_x" IS NOT NULL', line_to_via, tr("Link between poles"))]


def load_discs() -> list[drawing.LegendClass]:
    """Return the classes that draw a disc under each device, which grows with its load."""
    load, limits, classes = drawing.long_field("load_percent"), list(_LOADS)[1:], []
    labels = drawing.class_labels(limits, lambda percent: number(percent / 100, ".0%"))
    for (least, (colour, size_mm)), top, label in zip(
        _LOADS.items(), drawing.upper_limits(load, limits), labels
    ):
        disc = drawing.scaled(
            drawing.marker(Symbol("circle", colour), size_mm), 22 * size_mm, size_mm / 2
        )
        disc.setOpacity(_LOAD_OPACITY)
        classes.append((f"{load} >= {least}{top}", disc, f"{tr('Load')}: {label}"))
    return classes


def marks() -> QgsFeatureRenderer:
    """Return the renderer of the rings with which the panel points at meters and poles."""

    def ring(colour: str, size_mm: float = 2.4) -> QgsSymbol:
        return drawing.marker(Symbol("circle", "transparent", colour), size_mm, 0.5)

    classes = [
        ("weakened", ring(palette.ORANGE), tr("Loses a backup")),
        ("worse", ring(palette.VERMILION), tr("Cut off, or with a DAP only in the other plan")),
        ("better", ring(palette.GREEN), tr("With a DAP only in this plan")),
        ("pole", ring(palette.BLACK, 4.5), tr("Another pole for a DAP")),
        ("selected", ring(palette.PURPLE, 8), tr("Selected")),
    ]
    return drawing.by_field("mark", classes)


def changes() -> QgsFeatureRenderer:
    """Return the renderer of the meters that an edit has gained or lost."""
    gained = drawing.scaled(
        drawing.marker(Symbol("circle", palette.GREEN, palette.BLACK), 2.6), 12, 1.2
    )
    lost = drawing.scaled(
        drawing.marker(Symbol("diamond", palette.VERMILION, palette.BLACK), 3.2), 12, 1.2
    )
    classes = [("gained", gained, tr("Meters gained")), ("lost", lost, tr("Meters lost"))]
    return drawing.by_field("change", classes)


def signal() -> QgsSingleBandPseudoColorRenderer:
    """Return the signal map's renderer: the colours of the meters' margins, and grey for none."""
    limits = [0, *list(_MARGINS_DB)[1:]]
    colours = map(QColor, [palette.GREY, *_MARGINS_DB.values()])
    items = zip([*limits, math.inf], colours, drawing.class_labels(limits, _decibels))
    ramp, shader = QgsColorRampShader(), QgsRasterShader()
    ramp.setColorRampType(QgsColorRampShader.Type.Discrete)
    ramp.setColorRampItemList([QgsColorRampShader.ColorRampItem(*item) for item in items])
    shader.setRasterShaderFunction(ramp)
    renderer = QgsSingleBandPseudoColorRenderer(None, 1, shader)
    renderer.setClassificationMin(0)
    renderer.setClassificationMax(limits[-1])
    renderer.setOpacity(0.55)
    return renderer


def removed_daps() -> QgsFeatureRenderer:
    """Return the renderer of the DAPs that a plan can do without."""
    return QgsSingleSymbolRenderer(drawing.marker(symbols.STRUCK_OUT, 3.2, 0.7))


def meter_status() -> QgsFeatureRenderer:
    """Return the renderer of the meters by their status.

    Those with a safe route shrink with the map, until they are only a shade.
    """
    return drawing.by_field("status", _status_classes())


def meter_status_with_weak_links() -> QgsFeatureRenderer:
    """Return the renderer of the meters of a plan for a read rate, in which few may be safe."""
    weak = drawing.scaled(drawing.marker(symbols.WEAK_METER, _WEAK_SIZE[0]), *_WEAK_SIZE[1:])
    safe, *others = _status_classes()
    kind = "if(status = 'covered' AND safe_route = 0, 'weak', status)"
    return drawing.by_field(kind, [safe, ("weak", weak, weak_name()), *others])


def mended_meters() -> QgsFeatureRenderer:
    """Return the renderer of a running network's meters, in which the unread ones stand out."""
    visit, chance = map(drawing.long_field, ("visit_first", "read_chance"))
    kind = (
        f"CASE WHEN was_read = 1 THEN 'read' WHEN {visit} = 1 THEN 'visit' "
        f"WHEN {chance} < {PROBABLE} THEN 'unread' WHEN was_read = 0 THEN 'won' ELSE 'new' END"
    )
    new = drawing.scaled(drawing.marker(symbols.NEW_METER, _WEAK_SIZE[0]), *_WEAK_SIZE[1:])
    classes = [(name, _mended_meter(name), label) for name, label in meter_names().items()]
    return drawing.by_field(kind, [("new", new, tr("New meter, probably read")), *classes])


def visits() -> QgsFeatureRenderer:
    """Return the renderer of the meters that a DAP is unlikely to help."""
    return QgsSingleSymbolRenderer(_mended_meter("visit"))


def _mended_meter(name: str) -> QgsSymbol:
    size_mm, size_m, least_mm = _MENDED_SIZES[name]
    return drawing.scaled(drawing.marker(symbols.MENDED_METERS[name], size_mm), size_m, least_mm)


def dead_spots() -> QgsFeatureRenderer:
    """Return the renderer of the polygons around dead spots."""
    fill = QColor(palette.DEAD_SPOT)
    fill.setAlphaF(_SPOT_OPACITY)
    symbol = QgsFillSymbol.createSimple(
        {"outline_color": palette.DEAD_SPOT, "outline_width": "0.6"}
    )
    symbol.setColor(fill)
    return QgsSingleSymbolRenderer(symbol)


def _status_classes() -> list[drawing.LegendClass]:
    classes = []
    for status, symbol in symbols.METERS.items():
        size_mm, size_m, least_mm = _METER_SIZES[status]
        marker = drawing.scaled(drawing.marker(symbol, size_mm), size_m, least_mm)
        classes.append((status.name.lower(), marker, status_names()[status]))
    return classes


def meters_by_margin() -> QgsFeatureRenderer:
    """Return the renderer of the meters by the margin of their primary route."""
    return drawing.graduated("margin_db", _MARGINS_DB, _decibels, drawing.dot, tr("No link"))


def meters_by_read_chance() -> QgsFeatureRenderer:
    """Return the renderer of the meters by their chance of being read."""
    chance = drawing.long_field("read_chance")
    return drawing.graduated(
        chance, _CHANCES, lambda share: number(share, ".0%"), drawing.dot, tr("Unknown")
    )


def links_by_margin() -> QgsFeatureRenderer:
    """Return the renderer of the primary routes by the margin of their weakest link."""
    return drawing.graduated(
        "margin_db", _MARGINS_DB, _decibels, drawing.line, tr("Unknown"), '"rank" = 1'
    )


def links() -> QgsFeatureRenderer:
    """Return the renderer of the routes by their hops."""
    classes = [
        ('"rank" = 1 AND "hops" = 1', drawing.line(palette.BLUE, 0.35), tr("1 hop")),
        ('"rank" = 1 AND "hops" = 2', drawing.line(palette.GREEN, 0.3), tr("2 hops")),
        ('"rank" = 1 AND "hops" = 3', drawing.line(palette.ORANGE), tr("3 hops")),
        ('"rank" = 1 AND "hops" > 3', drawing.line(palette.PURPLE), tr("4 hops or more")),
        (
            '"rank" = 1 AND "hops" IS NULL',
            drawing.line(palette.SKY, 0.1, "dot"),
            tr("No fixed route"),
        ),
        ('"rank" > 1', drawing.line(palette.GREY, 0.15, "dash"), tr("Backup")),
    ]
    # A long route runs along shorter ones, which must be drawn over it.
    drawing.stack(reversed(classes))
    return drawing.by_rules(classes)


def residuals() -> QgsFeatureRenderer:
    """Return the renderer of the field readings by how far they lie from the fit."""
    residual = drawing.long_field("residual_db")
    classes = [("status = 'lost'", drawing.marker(symbols.LOST_READING, 1.6), tr("Lost"))]
    for label, low, high, symbol in symbols.residual_classes():
        classes.append(
            (f"{residual} >= {low} AND {residual} < {high}", drawing.marker(symbol, 2), label)
        )
    return drawing.by_rules(classes)


def service_areas() -> QgsFeatureRenderer:
    """Return the renderer of the DAPs' territories, which take some tints in turn."""
    opacity = f"#{round(255 * palette.TERRITORY_OPACITY):02x}"  # Qt puts it before the colour.
    tints = [colour.replace("#", opacity) for colour in palette.TERRITORIES]
    symbol = QgsFillSymbol.createSimple({"outline_color": palette.GREY, "outline_width": "0.25"})
    symbol.setColor(QColor(tints[0]))
    listed = ", ".join(map(QgsExpression.quotedString, tints))
    in_turn = f"array_get(array({listed}), $id % {len(tints)})"
    fill = QgsSymbolLayer.Property.PropertyFillColor
    symbol.symbolLayer(0).setDataDefinedProperty(fill, QgsProperty.fromExpression(in_turn))
    return QgsSingleSymbolRenderer(symbol)


def plain_meters() -> QgsFeatureRenderer:
    """Return the renderer of meters that have no status yet."""
    return QgsSingleSymbolRenderer(
        drawing.scaled(drawing.marker(symbols.METERS[Status.COVERED], 1.4), 8, 0.4)
    )


def plain_poles() -> QgsFeatureRenderer:
    """Return the renderer of poles that are all alike."""
    return QgsSingleSymbolRenderer(drawing.marker(_POLE, 1.4))


def candidate_poles() -> QgsFeatureRenderer:
    """Return the renderer of the poles by whether they may have a new DAP."""
    forbidden = "0", drawing.marker(symbols.STRUCK_OUT, 2, 0.4), tr("May have no DAP")
    return drawing.by_field(
        "may_have_dap", [("1", drawing.marker(_POLE, 1.4), tr("Pole")), forbidden]
    )


def poles_for_repeaters() -> QgsFeatureRenderer:
    """Return the renderer of the poles by which new devices they may have."""
    for_repeater = drawing.marker(_POLE._replace(colour=palette.GREEN, outline=palette.GREEN), 1.4)
    classes = [
        ("dap", drawing.marker(_POLE, 1.4), tr("Pole")),
        ("repeater", for_repeater, tr("May have only a repeater")),
        ("none", drawing.marker(symbols.STRUCK_OUT, 2, 0.4), tr("May have no device")),
    ]
    allowed = "if(may_have_dap = 0, if(may_have_repeater = 0, 'none', 'repeater'), 'dap')"
    return drawing.by_field(allowed, classes)


def streets() -> QgsFeatureRenderer:
    """Return the renderer of the demo town's streets."""
    look = {"color": "#E3E6EA", "width": "1.6", "capstyle": "round"}
    return QgsSingleSymbolRenderer(QgsLineSymbol.createSimple(look))


def _decibels(value: float) -> str:
    return f"{number(value)} dB"
