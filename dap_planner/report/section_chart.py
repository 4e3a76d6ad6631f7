"""A link seen from the side, as an SVG picture that stands alone."""

from __future__ import annotations

import numpy as np

from ..arrays import Floats
from ..radio.cross_section import CrossSection
from ..runtime.language import number
from . import palette
from .charts import round_step
from .markup import Html, tag

WIDTH, HEIGHT = 340, 170
_LEFT, _RIGHT, _TOP, _BOTTOM = 42, 328, 8, 150
_EARTH, _WALL, _INK = "#D9CDB8", "#6E7781", "#57606A"
#: The height that is shown is at least this, so that a ripple does not look like a hill.
_LEAST_SPAN_M = 15


def section_chart(section: CrossSection) -> Html:
    """The ground, the buildings, the two masts, the ray, and its first Fresnel zone."""
    along_m, ground_m, ray_m = section.distance_m, section.ground_m, section.ray_m
    upper_m, lower_m = ray_m + section.fresnel_m, ray_m - section.fresnel_m
    low = min(ground_m.min(), lower_m.min()) - 1
    high = max(upper_m.max(), ground_m.max(), *section.buildings[:, 2], low + _LEAST_SPAN_M) + 1
    length_m = max(along_m[-1], 1)

    def pixels(distance_m: Floats, height_m: Floats) -> Floats:
        x = np.interp(distance_m, (0, length_m), (_LEFT, _RIGHT))
        return np.column_stack([x, np.interp(height_m, (low, high), (_BOTTOM, _TOP))]).round(1)

    def shape(name: str, distance_m: object, height_m: object, **look: object) -> Html:
        corners = pixels(np.array(distance_m), np.array(height_m)).tolist()
        return tag(name, points=" ".join(f"{x},{y}" for x, y in corners), **look)

    line = {"fill": "none", "stroke_width": 1.5}
    marks = [tag("rect", width=WIDTH, height=HEIGHT, fill="white")]
    marks += [
        shape("polygon", [near, near, far, far], [low, roof, roof, low], fill=_WALL)
        for near, far, roof in section.buildings.tolist()
    ]
    marks += [
        shape("polygon", [0, *along_m, along_m[-1]], [low, *ground_m, low], fill=_EARTH),
        shape(
            "polygon",
            [*along_m, *along_m[::-1]],
            [*upper_m, *lower_m[::-1]],
            fill=palette.SKY,
            fill_opacity=0.35,
        ),
        shape("polyline", along_m[[0, -1]], ray_m[[0, -1]], stroke=palette.BLUE, **line),
    ]
    for end in (0, -1):
        mast = [along_m[end]] * 2, [ground_m[end], ray_m[end]]
        marks.append(shape("polyline", *mast, stroke=palette.BLACK, **line))
    for tick in _ticks(low, high):
        [[_, y]] = pixels(np.zeros(1), np.array([tick]))
        marks.append(_label(tick, _LEFT - 4, y + 3, "end"))
    for tick in _ticks(0, length_m):
        [[x, _]] = pixels(np.array([tick]), np.zeros(1))
        marks.append(_label(tick, x, _BOTTOM + 14, "middle"))
    return tag("svg", *marks, xmlns="http://www.w3.org/2000/svg", viewBox=f"0 0 {WIDTH} {HEIGHT}")


def _ticks(low: float, high: float) -> Floats:
    step = round_step((high - low) / 5)
    return np.arange(np.ceil(low / step), high / step) * step + 0.0


def _label(metres: float, x: float, y: float, anchor: str) -> Html:
    look = {"font_size": 10, "font_family": "sans-serif", "fill": _INK, "text_anchor": anchor}
    return tag("text", f"{number(metres)} m", x=round(x, 1), y=round(y, 1), **look)
