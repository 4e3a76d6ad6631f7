"""Capacity on real towns, at the default time limit."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import dap_planner
from dap_planner.arrays import Floats

from . import towns
from .measure import measure, print_table, verdict


def run() -> None:
    head = ("Town", "Question", "Cost", "Customers served", "Bound", "Gap", "Seconds", "Goal")
    print_table("Options", head, _rows())


def _rows() -> Iterator[tuple[object, ...]]:
    niteroi, flats = towns.real("niteroi"), {"weights": towns.cambridge_addresses()}
    poles, lights = (
        towns.real("cambridge", "utility_poles"),
        towns.real("cambridge", "street_lights"),
    )
    cases: list[tuple[str, Any, dict[str, Any], dict[str, Any]]] = [
        ("Niterói", niteroi, {"range_m": 150, "max_hops": 3, "capacity": 100}, {}),
        ("Niterói", niteroi, {"scenario": "suburban", "max_hops": 4, "capacity": 25}, {}),
        ("Cambridge poles", poles, {"range_m": 300, "max_hops": 4, "capacity": 1000}, flats),
        ("Cambridge lights", lights, {"range_m": 150, "capacity": 200}, flats),
    ]
    for name, town, question, more in cases:
        measured = measure(_figures, *town, **question, **more)
        cost, served, bound, gap = measured.result
        goal = f"10%: {verdict(cost <= 1.1 * bound)}"
        words = ", ".join(f"{key} {value}" for key, value in question.items())
        yield (
            name,
            words,
            f"{cost:g}",
            f"{served:g}",
            f"{bound:g}",
            f"{gap:.1%}",
            f"{measured.seconds:.0f}",
            goal,
        )


def _figures(meters: Floats, poles: Floats, **settings: Any) -> tuple[float, ...]:
    plan = dap_planner.plan(meters, poles, **settings)
    return plan.total_cost, plan.customers_served, plan.lower_bound, plan.gap
