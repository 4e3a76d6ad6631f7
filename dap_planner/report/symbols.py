"""The shape and colour of each kind of site, for QGIS's map, the map book and the report's maps.

Shape says what colour says, too. Each of the three chooses its own sizes.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..assessment.status import Status
from ..runtime.language import tr
from . import palette

NO_OUTLINE = "transparent"


class Symbol(NamedTuple):
    """How one kind of site is drawn."""

    #: QGIS's name for the marker's shape: a key of `SHAPES`, if a report shows it.
    shape: str
    colour: str
    outline: str = NO_OUTLINE


class Shape(NamedTuple):
    """A marker's shape, for those who must draw it without QGIS."""

    #: The character that stands for it in a legend.
    glyph: str
    #: Its corners, clockwise, with x and y from -1 to 1 and y downwards. A circle has none.
    corners: tuple[tuple[float, float], ...] = ()


def _around(*radii: float) -> tuple[tuple[float, float], ...]:
    """Return corners at even angles from the top, each at its own distance from the centre."""
    angles = np.linspace(0, 2 * np.pi, len(radii), endpoint=False)
    return tuple(zip(np.sin(angles) * radii, -np.cos(angles) * radii))


SHAPES = {
    "circle": Shape("●"),
    "triangle": Shape("▲", ((0, -1), (1, 1), (-1, 1))),
    "square": Shape("■", ((-1, -1), (1, -1), (1, 1), (-1, 1))),
    "diamond": Shape("◆", ((0, -1), (1, 0), (0, 1), (-1, 0))),
    "star": Shape("★", _around(*[1, 0.4] * 5)),
    "pentagon": Shape("⬟", _around(*[1] * 5)),
    "hexagon": Shape("⬢", _around(*[1] * 6)),
    "cross2": Shape("×", ((-1, -1), (1, 1), (0, 0), (1, -1), (-1, 1), (0, 0))),
}

NEW_DAP = Symbol("triangle", palette.YELLOW, palette.BLACK)
PINNED_DAP = NEW_DAP._replace(colour=palette.SKY)
SURVEYED_DAP = NEW_DAP._replace(colour=palette.GREEN)
EXISTING_DAP = Symbol("square", palette.BLACK, palette.WHITE)
NEW_REPEATER = Symbol("pentagon", palette.NEW_REPEATER, palette.BLACK)
PINNED_REPEATER = NEW_REPEATER._replace(colour=palette.SKY)
EXISTING_REPEATER = Symbol("hexagon", palette.EXISTING_REPEATER, palette.WHITE)
STRUCK_OUT = Symbol("cross2", palette.VERMILION, palette.VERMILION)
LOST_READING = Symbol("cross2", palette.BLACK, palette.BLACK)
#: A meter that a plan for a read rate counts on, though it has no safe route.
WEAK_METER = Symbol("circle", palette.BLUE)
#: The symbol of a meter with each status. Later ones are drawn over earlier ones.
METERS = {
    Status.COVERED: Symbol("circle", palette.GREY),
    Status.UNDER_COVERED: Symbol("diamond", palette.ORANGE, palette.BLACK),
    Status.UNSERVED: Symbol("square", palette.PURPLE, palette.BLACK),
    Status.UNREACHABLE: Symbol("star", palette.VERMILION, palette.BLACK),
    Status.NO_GEOMETRY: Symbol("circle", palette.BLACK),
}
#: In a running network: a meter that is not in service yet, and the others by what becomes of them.
NEW_METER = Symbol("circle", palette.SKY)
MENDED_METERS = {
    "read": Symbol("circle", palette.GREY),
    "won": Symbol("circle", palette.BLUE),
    "unread": Symbol("square", palette.PURPLE, palette.BLACK),
    "visit": Symbol("diamond", palette.VERMILION, palette.BLACK),
}


def residual_classes() -> list[tuple[str, float, float, Symbol]]:
    """Return the label, the least and most dB, and the symbol of each class of field readings."""
    return [
        (tr("Within 5 dB"), -5, 5, Symbol("circle", palette.GREY)),
        (tr("5 to 10 dB stronger"), 5, 10, Symbol("circle", palette.SKY)),
        (tr("5 to 10 dB weaker"), -10, -5, Symbol("diamond", palette.ORANGE)),
        (tr("Over 10 dB stronger"), 10, 1000, Symbol("circle", palette.BLUE)),
        (tr("Over 10 dB weaker"), -1000, -10, Symbol("diamond", palette.VERMILION)),
    ]
