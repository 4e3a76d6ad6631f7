"""A map in SVG.

Crowded points are drawn one to a cell, so it stays small for a large town.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..arrays import Floats
from ..runtime.language import number, tr
from ..runtime.packages import spatial
from .axes import round_step
from .charts import one_per_cell, stamped
from .markup import Html, legend, legend_key, tag
from .symbols import SHAPES, Symbol

_WIDTH, _MOST_HEIGHT, _MARGIN = 980, 720, 24
_LEAST_SPAN_M = 50
_SCALE_BAR_PIXELS = 60
#: A dot is a symbol of at most so many pixels. A layer may have more dots than larger marks.
DOT_PIXELS = 4
MOST_MARKS, _MOST_DOTS = 2500, 15_000
#: The width of a symbol's outline, as a share of its size.
_OUTLINE = 0.09
#: The room that a label takes for each letter and for its line, and how far it is from its site.
_LETTER_PIXELS, _LINE_PIXELS, _LABEL_GAP = 9, 17, 8
#: With more sites than this, labels would hide the map.
_MOST_LABELLED = 300


class MapLayer(NamedTuple):
    """Some sites that are drawn alike, and their name in the legend."""

    name: str
    #: Their places in pixels, from `Canvas.place`.
    xy: Floats
    symbol: Symbol
    #: The symbol's width, in pixels.
    size: int
    #: A label for each site, of which the map has those that there is room for.
    labels: Sequence[str] = ()


def outline(xy: Floats, margin: float) -> str:
    """Return the SVG path of the convex hull that lies some pixels beyond some points."""
    pixels = np.unique(xy.round(), axis=0)
    angles = np.radians(np.arange(0, 360, 45))
    octagon = margin * np.column_stack([np.cos(angles), np.sin(angles)])
    corners = (pixels[:, None] + octagon).reshape(-1, 2)
    hull = corners[spatial.ConvexHull(corners).vertices]
    return "M" + "L".join(f"{x:.0f} {y:.0f}" for x, y in hull.tolist()) + "z"


class Canvas:
    """The frame and scale of a map that is just large enough for some points on a plane."""

    def __init__(self, shown_m: Floats) -> None:
        span = np.maximum(np.ptp(shown_m, axis=0), _LEAST_SPAN_M)
        self._centre = (shown_m.min(axis=0) + shown_m.max(axis=0)) / 2
        self._scale = float(((np.array([_WIDTH, _MOST_HEIGHT]) - 2 * _MARGIN) / span).min())
        self._size = np.array([_WIDTH, round(span[1] * self._scale) + 3 * _MARGIN])

    def place(self, xy_m: Floats) -> Floats:
        """Return the pixels of some points that are given in metres on the plane."""
        middle = self._size / 2 - (0, _MARGIN / 2)
        return (xy_m - self._centre) * (self._scale, -self._scale) + middle

    def figure(
        self, layers: Sequence[MapLayer], *below: Html, more_keys: Sequence[Html] = ()
    ) -> Html:
        """Return the map of some layers, with its scale bar and its legend.

        Later layers are drawn over earlier ones, and all over what is ``below``.
        """
        layers = [layer for layer in layers if len(layer.xy)]
        svg = tag(
            "svg",
            *below,
            *map(self._marks, layers),
            self._labels(layers),
            self._scale_bar(),
            viewBox=f"0 0 {_WIDTH} {self._size[1]}",
            role="img",
            aria_label=tr("Map"),
            class_="map",
        )
        keys = (
            legend_key(name, SHAPES[shape].glyph, colour, rim)
            for name, _, (shape, colour, rim), *_ in layers
        )
        return tag("figure", svg, legend([*keys, *more_keys]))

    def _marks(self, layer: MapLayer) -> Html:
        """Return a layer's sites as one path, with only one to a grid cell if they are too many."""
        (shape, colour, rim), size = layer.symbol, layer.size
        xy, cell = layer.xy[((layer.xy >= 0) & (layer.xy <= self._size)).all(axis=1)], size
        while len(xy) > (_MOST_DOTS if size <= DOT_PIXELS else MOST_MARKS):
            xy, cell = one_per_cell(xy, cell, _WIDTH), cell + 1
        if not (corners := SHAPES[shape].corners):  # A circle is the round end of a short line.
            return stamped("h.1", xy, stroke=colour, stroke_width=size, stroke_linecap="round")
        steps = np.diff((np.array(corners) * size / 2).round(1), axis=0, prepend=0)
        polygon = "m" + " ".join(f"{step:.3g}" for step in steps.ravel()) + "z"
        width = round(size * _OUTLINE, 1)
        return stamped(polygon, xy, fill=colour, stroke=rim, stroke_width=width)

    def _labels(self, layers: Sequence[MapLayer]) -> Html:
        """Return the labels that cover no labelled site and no other label, top layer first."""
        labelled = [layer for layer in reversed(layers) if layer.labels]
        if not labelled or sum(len(layer.xy) for layer in labelled) > _MOST_LABELLED:
            return Html()
        xy = np.vstack([layer.xy for layer in labelled])
        drawn = xy[np.isfinite(xy).all(axis=1)]
        taken, texts = np.hstack([drawn - _LABEL_GAP + 1, drawn + _LABEL_GAP - 1]), []
        for (x, y), label in zip(xy, (text for layer in labelled for text in layer.labels)):
            width, height = _LETTER_PIXELS * len(label), _LINE_PIXELS
            right, left, middle = x + _LABEL_GAP, x - _LABEL_GAP - width, x - width / 2
            above, below, beside = y - _LABEL_GAP - height, y + _LABEL_GAP, y - height / 2
            for corner in ((right, beside), (left, beside), (middle, above), (middle, below)):
                low, high = np.array(corner), np.add(corner, (width, height))
                is_clear = ((taken[:, 2:] <= low) | (taken[:, :2] >= high)).any(axis=1).all()
                if is_clear and (low >= 0).all() and (high <= self._size).all():
                    taken = np.vstack([taken, [*low, *high]])
                    at = {"x": round(low[0] + width / 2), "y": round(high[1] - height / 4)}
                    texts.append(tag("text", label, **at))
                    break
        return tag("g", *texts, class_="labels")

    def _scale_bar(self) -> Html:
        length_m, height = round_step(_SCALE_BAR_PIXELS / self._scale), self._size[1]
        label = f"{number(length_m / 1000)} km" if length_m >= 1000 else f"{number(length_m)} m"
        width = round(length_m * self._scale)
        bar = tag("path", d=f"M12 {height - 18}v6h{width}v-6", stroke="#57606a", fill="none")
        return tag("g", bar, tag("text", label, x=18 + width, y=height - 10))
