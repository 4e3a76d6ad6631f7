"""Small SVG charts. A plotting library would be one more thing that a user must install."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import cycle
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints
from ..runtime.language import number
from . import palette
from .markup import Html, tag

_WIDTH, _HEIGHT = 480, 250
_LEFT, _RIGHT, _TOP, _BOTTOM = 62, 462, 12, 206
_MOST_BARS = 12
_MOST_POINTS = 400
_WIDE, _TALL, _DOT_PIXELS = 980, 440, 4


def histogram(title: str, values: Ints, x_label: str, y_label: str) -> Html:
    """Bars for whole numbers, in ranges of equal width where there are many."""
    low, high = (int(values.min()), int(values.max())) if len(values) else (0, 0)
    width = int(round_step((high - low + 1) / _MOST_BARS)) if high - low >= _MOST_BARS else 1
    low -= low % width
    counts = np.bincount((values - low) // width, minlength=1)
    y_ticks = _ticks(counts.max())
    pitch = (_RIGHT - _LEFT) / max(len(counts), 4)
    marks = []
    for place, count in enumerate(counts.tolist()):
        x, y = _LEFT + place * pitch, _y(count, y_ticks)
        first = low + place * width
        name = number(first) if width == 1 else f"{number(first)}–{number(first + width - 1)}"
        box = {"x": x + 2, "y": y, "width": pitch - 4, "height": _BOTTOM - y}
        hint = tag("title", f"{name}: {number(count)}")
        marks.append(
            tag("rect", hint, fill=palette.BLUE, **{k: round(v, 1) for k, v in box.items()})
        )
        marks.append(_text(number(first), x + (pitch / 2 if width == 1 else 0), _BOTTOM + 16))
    return _figure(title, marks, y_ticks, x_label, y_label)


def lines(
    title: str, series: Mapping[str, tuple[Floats, Floats]], x_label: str, y_label: str
) -> Html:
    """A line for each named pair of x and y values. Both axes start at 0."""
    x_ticks = _ticks(max(np.max(x, initial=0) for x, _ in series.values()))
    y_ticks = _ticks(max(np.max(y, initial=0) for _, y in series.values()))

    def across(value: float) -> float:
        return round(_LEFT + (_RIGHT - _LEFT) * value / x_ticks[-1], 1)

    marks = [_text(number(tick), across(tick), _BOTTOM + 16) for tick in x_ticks]
    colours = dict(zip(series, cycle(palette.SERIES)))
    for name, (xs, ys) in series.items():
        every = len(xs) // _MOST_POINTS + 1
        points = [(across(x), _y(y, y_ticks)) for x, y in zip(xs[::every], ys[::every])]
        path = " ".join(f"{x},{y}" for x, y in points)
        marks.append(
            tag("polyline", points=path, fill="none", stroke=colours[name], stroke_width=2)
        )
        if len(points) <= 2 * _MOST_BARS:
            marks += [tag("circle", cx=x, cy=y, r=3, fill=colours[name]) for x, y in points]
    return _figure(title, marks, y_ticks, x_label, y_label, legend(colours))


class Series(NamedTuple):
    x: Floats
    y: Floats
    colour: str
    #: A dashed curve, or crosses for dots.
    is_broken: bool = False


def scatter(
    dots: Mapping[str, Series], curves: Mapping[str, Series], x_label: str, y_label: str
) -> Html:
    """A page-wide chart with a logarithmic x axis. Dots that fall on one another are drawn once."""
    dots = {name: series for name, series in dots.items() if len(series.x)}
    right, bottom = _WIDE - 20, _TALL - 44
    xs, ys = (
        np.concatenate([one[axis] for one in [*dots.values(), *curves.values()]]) for axis in (0, 1)
    )
    step = round_step(max(np.ptp(ys), 1) / 8)
    y_ticks = np.arange(np.floor(ys.min() / step), np.floor(ys.max() / step) + 2) * step
    decades = np.log10([xs.min() / 1.1, xs.max() * 1.1])
    x_ticks = [m * 10**power for power in range(6) for m in (1, 2, 5)]

    def pixels(x: Floats, y: Floats) -> Floats:
        across = np.interp(np.log10(x), decades, (_LEFT, right))
        return np.column_stack([across, np.interp(y, y_ticks[[0, -1]], (bottom, _TOP))]).round(1)

    marks = [
        _text(x_label, (_LEFT + right) / 2, _TALL - 8),
        _text(y_label, -(_TOP + bottom) / 2, 14, transform="rotate(-90)"),
    ]
    for tick, (_, y) in zip(y_ticks, pixels(np.ones(len(y_ticks)), y_ticks)):
        marks.append(tag("line", x1=_LEFT, x2=right, y1=y, y2=y, stroke="#d0d7de"))
        marks.append(_text(number(tick), _LEFT - 5, y + 4, anchor="end"))
    for tick, (x, _) in zip(x_ticks, pixels(np.array(x_ticks), np.zeros(len(x_ticks)))):
        if _LEFT < x < right:
            marks.append(_text(number(tick), x, bottom + 16))
    for series in dots.values():
        xy = pixels(series.x, series.y)
        xy = xy[np.unique(xy // _DOT_PIXELS @ (1, _WIDE), return_index=True)[1]]
        shape = "m-2-2l4 4m0-4l-4 4" if series.is_broken else "h.1"
        path = "".join(f"M{x:.0f} {y:.0f}{shape}" for x, y in xy.tolist())
        look = {"stroke_width": 1 if series.is_broken else 3.5, "stroke_linecap": "round"}
        marks.append(tag("path", d=path, stroke=series.colour, opacity=0.7, **look))
    for series in curves.values():
        points = " ".join(f"{x},{y}" for x, y in pixels(series.x, series.y).tolist())
        look = {"stroke_width": 2, "stroke_dasharray": "6 5" if series.is_broken else "none"}
        marks.append(tag("polyline", points=points, fill="none", stroke=series.colour, **look))
    symbols = {name: "×" if series.is_broken else "●" for name, series in dots.items()}
    symbols.update({name: "- -" if series.is_broken else "—" for name, series in curves.items()})
    colours = {name: series.colour for name, series in {**dots, **curves}.items()}
    svg = tag("svg", *marks, viewBox=f"0 0 {_WIDE} {_TALL}", role="img", aria_label=y_label)
    return tag("figure", svg, legend(colours, symbols))


def legend(colours: Mapping[str, str], symbols: Mapping[str, str] | None = None) -> Html:
    keys = (
        tag("span", tag("b", (symbols or {}).get(name, "●"), " ", style=f"color:{colour}"), name)
        for name, colour in colours.items()
    )
    return tag("div", *keys, class_="legend")


def _figure(
    title: str, marks: Sequence[Html], y_ticks: Floats, x_label: str, y_label: str, *below: Html
) -> Html:
    axes = [
        _text(x_label, (_LEFT + _RIGHT) / 2, _HEIGHT - 8),
        _text(y_label, -(_TOP + _BOTTOM) / 2, 11, transform="rotate(-90)"),
    ]
    for tick in y_ticks:
        y = _y(tick, y_ticks)
        axes.append(tag("line", x1=_LEFT, x2=_RIGHT, y1=y, y2=y, stroke="#d0d7de"))
        axes.append(_text(number(tick), _LEFT - 5, y + 4, anchor="end"))
    svg = tag("svg", *axes, *marks, viewBox=f"0 0 {_WIDTH} {_HEIGHT}", role="img", aria_label=title)
    return tag("figure", tag("figcaption", title), svg, *below)


def _text(words: str, x: float, y: float, anchor: str = "middle", **more: str) -> Html:
    return tag("text", words, x=round(x, 1), y=round(y, 1), text_anchor=anchor, **more)


def _y(value: float, ticks: Floats) -> float:
    return round(float(_BOTTOM - (_BOTTOM - _TOP) * value / ticks[-1]), 1)


def _ticks(largest: float) -> Floats:
    step = round_step((largest or 1) / 5)
    step = max(step, 1) if largest > 1 else step
    return np.arange(np.ceil((largest or 1) / step - 1e-9) + 1) * step


def round_step(least: float) -> float:
    """The smallest of 1, 2, 5, 10, 20 … that is large enough."""
    power = 10.0 ** np.floor(np.log10(least))
    return float(next(power * m for m in (1, 2, 5, 10) if power * m >= least * (1 - 1e-9)))
