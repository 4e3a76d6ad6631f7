"""The report of compared scenarios: the thesis's Figures 5.7, 5.8, 5.12 and 5.13, and budgets."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..arrays import Floats
from ..runtime.language import tr
from . import charts, words
from .markup import Html, page, section, settings_section, table, tag


def comparison_page(columns: dict[str, Floats], settings: Sequence[Sequence[str]]) -> str:
    names = words.figure_names()
    varied = [
        name
        for name in ("hops", "redundancy", "budget")
        if len(set(np.nan_to_num(columns[name]))) > 1
    ]
    if np.isnan(columns["budget"]).all():
        cost = (
            "dap_count" if (columns["dap_count"] == columns["total_cost"]).all() else "total_cost"
        )
        wanted = [("hops", cost), ("redundancy", cost), ("redundancy", "mean_redundancy")]
        axes = [pair for pair in wanted if pair[0] in varied] or wanted[:1]
        shown = ["hops", "redundancy"]
    else:
        axes, shown = [("budget", "customers_served")], ["hops", "redundancy", "budget"]
    shown += [
        "dap_count",
        "total_cost",
        "gap",
        "customers_served",
        "unreachable_count",
        "mean_redundancy",
    ]
    cells = (words.figure_texts(name, columns[name]) for name in shown)
    return page(
        tr("Scenarios compared"),
        tag(
            "div",
            *(_chart(columns, x, y, [v for v in varied if v != x]) for x, y in axes),
            class_="charts",
        ),
        section(tr("Every scenario"), table([names[name] for name in shown], zip(*cells))),
        tag(
            "p",
            tr("The gap is the most that a better plan could gain. 0 is a proof that none can."),
        ),
        settings_section(settings),
    )


def _chart(columns: dict[str, Floats], x: str, y: str, others: list[str]) -> Html:
    """A line for each combination of the other settings."""
    names = words.figure_names()
    labels = np.array(
        [
            ", ".join(f"{names[o]} {columns[o][row]:g}" for o in others) or names[y]
            for row in range(len(columns[x]))
        ]
    )
    series = {
        str(k): (columns[x][labels == k], columns[y][labels == k]) for k in dict.fromkeys(labels)
    }
    return charts.lines(f"{names[y]} × {names[x]}", series, names[x], names[y])
