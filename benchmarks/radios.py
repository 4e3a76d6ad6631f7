"""A real city with each technology's defaults."""

from __future__ import annotations

from collections.abc import Iterator

import dap_planner
from dap_planner.radio.technologies import DATA_SHEETS, Technology

from . import towns
from .measure import print_table


def run() -> None:
    head = ("Technology", "Hops", "DAPs", "Bound", "Meters for each DAP", "Unreachable")
    print_table("Each radio in Cambridge", head, _rows())


def _rows() -> Iterator[tuple[object, ...]]:
    town = towns.real("cambridge", "street_lights")
    for technology in list(Technology)[2:]:
        sheet = DATA_SHEETS[technology]
        hops = sheet.most_hops or 4
        plan = dap_planner.plan(*town, technology=technology, max_hops=hops, time_limit_s=30)
        each, lost = (
            plan.covered_count // len(plan.daps),
            plan.count(dap_planner.Status.UNREACHABLE),
        )
        yield sheet.label, hops, len(plan.daps), f"{plan.lower_bound:g}", each, lost
