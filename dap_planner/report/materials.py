"""A plan's bill of materials."""

from __future__ import annotations

import math

from ..arrays import Floats
from ..planning.plan import Plan
from ..runtime.language import number, tr
from . import words
from .markup import Html, table, tag


def bill_of_materials(plan: Plan) -> Html:
    """Return the table of each kind of new device, with its count and any costs, or nothing."""
    if not (items := _new_devices(plan)):
        return Html()
    head = [tr("Bill of materials"), tr("Quantity"), tr("Each"), tr("Cost")]
    rows = [
        [name, number(len(costs)), _each(costs, plan), words.money(math.fsum(costs), plan)]
        for name, costs in items
    ]
    if len(rows) > 1:
        count = number(len(plan.daps) + len(plan.repeaters))
        total = [tr("Total"), count, "", words.money(plan.total_cost, plan)]
        rows.append([tag("b", cell) for cell in total])
    columns = len(head) if words.cost_differs_from_count(plan) or words.has_prices(plan) else 2
    return table(head[:columns], (row[:columns] for row in rows))


def _new_devices(plan: Plan) -> list[tuple[str, Floats]]:
    """Return the name of each kind of device that a plan builds, with the cost of each one."""
    placed, repeaters = plan.placed, plan.study.repeaters
    items = []
    for place, kind in enumerate(plan.study.kinds):
        name = f"DAP: {kind.name}" if kind.name else "DAP"
        items.append((name, placed.cost[~placed.existing & (placed.kind == place)]))
    items.append((tr("Repeater"), repeaters.cost[~repeaters.existing]))
    return [(name, costs) for name, costs in items if len(costs)]


def _each(costs: Floats, plan: Plan) -> str:
    """Return the cost of one device, or the least and the most where the sites differ."""
    least, most = (words.money(cost, plan) for cost in (costs.min(), costs.max()))
    return least if least == most else tr("{least} to {most}", least=least, most=most)
