"""Budgets, targets and types, beside the best answers known from a compiled annealer."""

from __future__ import annotations

import csv
from collections.abc import Iterator
from typing import Any

import dap_planner

from . import towns
from .measure import print_table

_SECONDS = 30
_TYPES = [dap_planner.DapType("small", 4, 120), dap_planner.DapType("large", 10, 220)]


def run() -> None:
    head = ("Town", "Question", "Answer", "DAP Planner", "Best known", "Proven limit")
    print_table(f"Budgets, targets and types, in {_SECONDS} s", head, _rows())


def _rows() -> Iterator[tuple[object, ...]]:
    with (towns.DATA / "partial.csv").open() as file:
        cases = list(csv.DictReader(file))
    for case in cases:
        is_budget, value = case["question"] == "budget", float(case["value"])
        goal: dict[str, Any] = {"budget" if is_budget else "target_coverage": value}
        plan = dap_planner.plan(
            *towns.real(case["dataset"], case["poles"]),
            range_m=float(case["range_m"]),
            max_hops=int(case["hops"]),
            time_limit_s=_SECONDS,
            **goal,
        )
        name = f"{towns.label(case)}, {case['range_m']} m, hops {case['hops']}"
        if is_budget:
            ours, limit = plan.customers_served, plan.customers_served + plan.proof.more_customers
            yield name, f"budget {value:g}", "meters", f"{ours:g}", case["best_known"], f"{limit:g}"
        else:
            figures = len(plan.daps), case["best_known"], f"{plan.lower_bound:g}"
            yield name, f"target {value:g}%", "DAPs", *figures
    lights = towns.real("cambridge", "street_lights")
    plan = dap_planner.plan(*lights, dap_types=_TYPES, time_limit_s=_SECONDS)
    question = "types: 4 at 120 m, 10 at 220 m"
    yield (
        "cambridge street lights",
        question,
        "cost",
        f"{plan.total_cost:g}",
        "–",
        f"{plan.lower_bound:g}",
    )
