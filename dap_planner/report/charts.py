"""Small SVG charts. A plotting library would be one more thing that a user must install."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import cycle

import numpy as np

from ..arrays import Floats, Ints
from ..runtime.language import number
from . import palette
from .markup import Html, tag

_WIDTH, _HEIGHT = 480, 250
_LEFT, _RIGHT, _TOP, _BOTTOM = 62, 462, 12, 206
_MOST_BARS = 12
_MOST_POINTS = 400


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
