"""Small SVG charts.

A plotting library would be one more thing that a user must install.
"""

from __future__ import annotations

from collections.abc import Mapping
from itertools import cycle
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints
from ..runtime.language import number
from . import palette
from .axes import Axes, Layout, round_step
from .markup import Html, legend, legend_key, tag

#: The x and y values of some lines, by name.
Curves = Mapping[str, tuple[Floats, Floats]]

_HALF_PAGE = Layout(480, 250, left=62, right=462, top=12, bottom=206)
_FULL_PAGE = Layout(980, 440, left=62, right=960, top=12, bottom=396, title_x=14)
#: A histogram has room for at least so many bars, and groups values that would need more.
_FEWEST_BARS, _MOST_BARS = 4, 12
#: A line is drawn through at most so many points, and has a dot on each if they are few.
_MOST_POINTS, _FEW_POINTS = 400, 24
_DOT_PIXELS = 4


def histogram(title: str, values: Ints, x_label: str, y_label: str) -> Html:
    """Return a bar chart of whole numbers, in ranges of equal width where there are many.

    It is left out if it would have only one bar.
    """
    if len(np.unique(values)) < 2:
        return Html()
    low, high = int(values.min()), int(values.max())
    width = int(round_step((high - low + 1) / _MOST_BARS)) if high - low >= _MOST_BARS else 1
    low -= low % width
    counts = np.bincount((values - low) // width, minlength=1)
    firsts, y_ticks = range(low, high + 1, width), _ticks(counts.max())
    shift = 0.5 if width == 1 else 0  # A bar for a single number is centred on it.
    x_span = low - shift, low - shift + width * max(len(counts), _FEWEST_BARS)
    axes = Axes(_HALF_PAGE, x_span, (0, y_ticks[-1]))
    marks = [axes.grid(firsts, y_ticks, x_label, y_label)]
    for first, count in zip(firsts, counts.tolist()):
        left, right, top = axes.x(first - shift), axes.x(first - shift + width), axes.y(count)
        name = number(first) if width == 1 else f"{number(first)}–{number(first + width - 1)}"
        box = {"x": left + 2, "y": top, "width": right - left - 4, "height": axes.y(0) - top}
        rounded = {key: round(pixels, 1) for key, pixels in box.items()}
        hint = tag("title", f"{name}: {number(count)}")
        marks.append(tag("rect", hint, fill=palette.BLUE, **rounded))
    return tag("figure", tag("figcaption", title), axes.svg(*marks, role="img", aria_label=title))


def lines(title: str, curves: Curves, x_label: str, y_label: str) -> Html:
    """Return a chart with a line for each curve, on axes that start at 0."""
    x_ticks = _ticks(max(np.max(x, initial=0) for x, _ in curves.values()))
    y_ticks = _ticks(max(np.max(y, initial=0) for _, y in curves.values()))
    axes = Axes(_HALF_PAGE, (0, x_ticks[-1]), (0, y_ticks[-1]))
    marks, keys = [axes.grid(x_ticks, y_ticks, x_label, y_label)], []
    for (name, (xs, ys)), colour in zip(curves.items(), cycle(palette.SERIES)):
        every = len(xs) // _MOST_POINTS + 1
        xs, ys = xs[::every], ys[::every]
        marks.append(axes.shape("polyline", xs, ys, fill="none", stroke=colour, stroke_width=2))
        if len(xs) <= _FEW_POINTS:
            marks += [tag("circle", cx=x, cy=y, r=3, fill=colour) for x, y in axes.pixels(xs, ys)]
        keys.append(legend_key(name, "●", colour))
    svg = axes.svg(*marks, role="img", aria_label=title)
    return tag("figure", tag("figcaption", title), svg, legend(keys))


class Series(NamedTuple):
    """The dots of one colour in a scatter chart, or one of its curves."""

    name: str
    x: Floats
    y: Floats
    colour: str
    #: Whether a curve is dashed, or dots are drawn as crosses.
    is_broken: bool = False


def scatter(dots: list[Series], curves: list[Series], x_label: str, y_label: str) -> Html:
    """Return a page-wide chart of dots and curves, with a logarithmic x axis.

    Dots that fall on one another are drawn once.
    """
    dots = [series for series in dots if len(series.x)]
    xs = np.concatenate([series.x for series in dots + curves])
    ys = np.concatenate([series.y for series in dots + curves])
    step = round_step(max(np.ptp(ys), 1) / 8)
    y_ticks = np.arange(np.floor(ys.min() / step), np.floor(ys.max() / step) + 2) * step
    low, high = xs.min() / 1.1, xs.max() * 1.1
    x_ticks = [m * 10**n for n in range(6) for m in (1, 2, 5) if low < m * 10**n < high]
    axes = Axes(_FULL_PAGE, (low, high), (y_ticks[0], y_ticks[-1]), is_log_x=True)
    marks, keys = [axes.grid(x_ticks, y_ticks, x_label, y_label)], []
    for name, x, y, colour, is_broken in dots:
        xy = one_per_cell(axes.pixels(x, y), _DOT_PIXELS, _FULL_PAGE.width)
        shape, width, glyph = ("m-2-2l4 4m0-4l-4 4", 1, "×") if is_broken else ("h.1", 3.5, "●")
        look = {"stroke": colour, "stroke_width": width, "stroke_linecap": "round"}
        marks.append(stamped(shape, xy, opacity=0.7, **look))
        keys.append(legend_key(name, glyph, colour))
    for name, x, y, colour, is_broken in curves:
        dashes, glyph = ("6 5", "- -") if is_broken else ("none", "—")
        look = {"stroke": colour, "stroke_width": 2, "stroke_dasharray": dashes}
        marks.append(axes.shape("polyline", x, y, fill="none", **look))
        keys.append(legend_key(name, glyph, colour))
    return tag("figure", axes.svg(*marks, role="img", aria_label=y_label), legend(keys))


def one_per_cell(xy: Floats, cell: int, width: int) -> Floats:
    """Return the first point in each cell of a grid over a picture of some width, in pixels."""
    return xy[np.unique(xy // cell @ (1, width), return_index=True)[1]]


def stamped(shape: str, xy: Floats, **look: object) -> Html:
    """Return one SVG path that repeats a relative path at each of some pixels."""
    return tag("path", d="".join(f"M{x:.0f} {y:.0f}{shape}" for x, y in xy.tolist()), **look)


def _ticks(largest: float) -> Floats:
    """Return about five round steps from 0 to the largest value or just past it."""
    step = round_step((largest or 1) / 5)
    step = max(step, 1) if largest > 1 else step
    return np.arange(np.ceil((largest or 1) / step - 1e-9) + 1) * step
