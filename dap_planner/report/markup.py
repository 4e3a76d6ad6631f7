"""HTML in which everything is escaped unless it was built here."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from html import escape
from pathlib import Path

from ..runtime.language import number, some, tr
from ..version import VERSION


class Html(str):
    """Text that is already markup."""


def tag(name: str, /, *children: object, **attributes: object) -> Html:
    """Return an element, with its attributes and all its children but `Html` escaped.

    In attribute names, ``_`` stands for ``-``, and a last one is dropped.
    """
    opening = "".join(
        f' {key.rstrip("_").replace("_", "-")}="{escape(str(value))}"'
        for key, value in attributes.items()
    )
    inner = "".join(c if isinstance(c, Html) else escape(str(c)) for c in children)
    return Html(f"<{name}{opening}>{inner}</{name}>")


def section(title: str, *children: object) -> Html:
    """Return a part of a page under its heading."""
    return tag("section", tag("h2", title), *children)


def table(
    head: Sequence[str], rows: Iterable[Sequence[object]], numbers: bool = True, wide: bool = False
) -> Html:
    """Return a table with a row of headings.

    With ``numbers``, all columns but the first are set flush right. A ``wide`` one scrolls.
    """
    body = (tag("tr", *(tag("td", cell) for cell in row)) for row in rows)
    header = tag("thead", tag("tr", *(tag("th", cell) for cell in head)))
    element = tag("table", header, tag("tbody", *body), class_="numbers" if numbers else "words")
    return tag("div", element, class_="scrolls wide" if wide else "scrolls")


def tiles(numbers: Mapping[str, str]) -> Html:
    """Return a row of large numbers, each over its label."""
    boxes = (tag("div", tag("b", text), label) for label, text in numbers.items())
    return tag("div", *boxes, class_="headline")


def side_by_side(*figures: Html) -> Html:
    """Return some charts or tables in a row, which wraps on a narrow page."""
    return tag("div", *figures, class_="charts")


def legend(keys: Iterable[Html]) -> Html:
    """Return the row of keys that stands under a chart or a map."""
    return tag("div", *keys, class_="legend")


def legend_key(name: str, glyph: str, colour: str, outline: str = "") -> Html:
    """Return a coloured glyph and the name of what it stands for."""
    style = f"color:{colour}" + (f";-webkit-text-stroke:.6px {outline}" if outline else "")
    return tag("span", tag("b", glyph, " ", style=style), name)


def counted(label: str, names: Sequence[object]) -> Html:
    """Return a paragraph that says how many names there are, and lists the first few."""
    first_few = f" ({some(names)})" if names else ""
    return tag("p", f"{label}: ", tag("b", number(len(names))), first_few)


def more(count: int) -> Html:
    """Return the line under a list that says how many rows were left out, if any were."""
    text = tr("… and {count:,} more, in the layers.", count=count)
    return tag("p", text) if count > 0 else Html()


@dataclass(frozen=True)
class RunNotes:
    """What every page says of the run that made it."""

    project: str = ""
    date: str = ""
    warnings: Sequence[str] = ()
    #: Rows of a setting's label, its parameter name and its value.
    settings: Sequence[Sequence[str]] = ()


def page(
    title: str,
    notes: RunNotes,
    opening: Sequence[Html],
    *sections: Html,
    cover_map: Html | None = None,
) -> str:
    """Return a whole page, which loads nothing from anywhere.

    Warnings follow its ``opening``. With a ``cover_map``, that and the opening fill the first
    printed page, and the warnings begin the next.
    """
    style = Html(Path(__file__).with_name("style.css").read_text(encoding="utf-8"))
    head = tag(
        "head",
        Html('<meta charset="utf-8">'),
        Html('<meta name="viewport" content="width=device-width, initial-scale=1">'),
        tag("title", title),
        tag("style", style),
    )
    columns = tr("Setting"), tr("Parameter"), tr("Value")
    caveat = tr("Radio models are estimates. Confirm the links in the field before you build.")
    byline = tag("p", " · ".join(filter(None, (notes.project, notes.date))), class_="byline")
    start = [tag("h1", title), byline, *opening]
    if cover_map is not None:
        start = [tag("div", *start, cover_map, class_="cover")]
    body = tag(
        "body",
        *start,
        _warnings(notes.warnings),
        *sections,
        section(tr("Settings of this run"), table(columns, notes.settings, numbers=False)),
        tag("footer", f"DAP Planner {VERSION}. {caveat}"),
    )
    return f"<!DOCTYPE html>\n{tag('html', head, body, lang=tr('en'))}\n"


def _warnings(warnings: Sequence[str]) -> Html:
    if not warnings:
        return Html()
    listed = tag("ul", *(tag("li", warning) for warning in dict.fromkeys(warnings)))
    return tag("aside", tag("h2", tr("Warnings of this run")), listed, class_="warnings")
