"""Adding, dropping and swapping devices by the true recount, until none of that helps."""

from __future__ import annotations

import math

import numpy as np

from ...arrays import Ints, Mask, fingerprints, gather, reduce_rows, row_sizes
from ...runtime.progress import Clock
from ..constrained.state import SLACK
from ..siting import NO_COLUMN
from .layout import Layout

#: Of routes that cost the same, the one to most short rows wins, by this share of a price.
_TIE_BREAK = 1e-6
#: A row that waits for capacity gets up to so many routes, each of which may only move others.
_ROUTES_FOR_CAPACITY = 3
#: A swap also tries to serve so many of the rows that were short before it.
_OTHER_ROWS = 8


def finish(layout: Layout, rng: np.random.Generator, clock: Clock) -> Layout:
    """Return a layout that no added route, dropped device or swap of a device improves."""
    layout = serve_short_rows(drop_idle(layout, clock), clock)
    tried = np.zeros(len(layout.chosen), bool)
    while len(untried := np.flatnonzero(layout.chosen & ~layout.problem.fixed & ~tried)):
        if clock.expired():
            break
        device = int(rng.choice(untried))
        tried[device] = True
        swapped = _swap(layout, device, rng, clock)
        if swapped.rank < layout.rank:
            tried[:] = False
            layout = serve_short_rows(swapped, clock)
    return layout


def drop_idle(layout: Layout, clock: Clock, among: Mask | None = None) -> Layout:
    """Drop each device that the layout is better without: the dearest first, then the smallest."""
    problem = layout.problem
    droppable = np.flatnonzero(layout.chosen & ~problem.fixed & (True if among is None else among))
    sizes, cost = row_sizes(problem.backbone.hops)[droppable], problem.cover.cost[droppable]
    for device in droppable[np.lexsort((sizes, -cost))].tolist():
        if clock.expired():
            break
        smaller = layout.with_devices([], [device])
        layout = smaller if smaller.rank <= layout.rank else layout
    return layout


def serve_short_rows(
    layout: Layout, clock: Clock, rows: Ints | None = None, barred: int = NO_COLUMN
) -> Layout:
    """Add routes for some short rows, or for all, while that helps and the budget lasts.

    Where all are to be served, those with the fewest choices go first; and else those beside which
    most value is short.
    """
    problem, hops_by_row = layout.problem, layout.problem.backbone.hops_by_row
    rows = np.flatnonzero(layout.is_short) if rows is None else rows
    if not len(rows):
        return layout
    choices = hops_by_row[rows]
    order = row_sizes(choices)
    if not problem.serves_all:
        gain = problem.cover.by_column @ (problem.value * layout.is_short)
        order = -reduce_rows(np.maximum, choices, gain)
    keys, hopeless = fingerprints(choices), set()
    for place in np.argsort(order, kind="stable").tolist():
        number = int(rows[place])
        key = keys[place], choices[place].data.tobytes(), layout.counts[number]
        if not layout.is_short[number] or key in hopeless:
            continue
        is_spent = layout.cost + problem.cover.least_cost > problem.budget * SLACK
        if not any(layout.shortfall) or is_spent or clock.expired():
            break
        extended = _serve_row(layout, number, barred)
        if extended.shortfall < layout.shortfall and not extended.is_over_budget:
            layout = extended
        else:
            hopeless.add(key)
    return layout


def _serve_row(layout: Layout, number: int, barred: int) -> Layout:
    """Add the cheapest routes that give a row its demand, and then capacity, as far as any do."""
    row = np.array([number])
    while layout.counts[number] < layout.problem.cover.demand[number]:
        if not (route := _cheapest_route(layout, row, barred)):
            break
        layout = layout.with_devices(route, [])
    for _ in range(_ROUTES_FOR_CAPACITY):
        if not layout.is_blocking[number] or layout.redundancy[number]:
            break
        blocking = np.flatnonzero(layout.is_blocking)
        route = _cheapest_route(layout, row, barred) or _cheapest_route(layout, blocking, barred)
        if not route:
            break
        layout = layout.with_devices(route, [])
    return layout


def _cheapest_route(layout: Layout, rows: Ints, barred: int) -> list[int]:
    """Return the devices to add for a route to any of some rows, from a DAP that reaches none."""
    problem, backbone = layout.problem, layout.problem.backbone
    price = np.where(problem.is_free(layout.chosen), problem.cover.positive_cost, math.inf)
    price[layout.chosen] = 0
    is_asked = np.bincount(rows, minlength=len(layout.counts)) > 0
    price[[dap for dap, reach in layout.reach.items() if is_asked[reach].any()]] = math.inf
    price[problem.capacity < problem.load[rows].min()] = math.inf
    if barred != NO_COLUMN:
        price[barred] = math.inf
    ends = backbone.hops_by_row[rows]
    last, its = np.unique(ends.indices, return_inverse=True)
    last_hops = np.full(len(last), backbone.max_hops)
    np.minimum.at(last_hops, its, ends.data)
    gain = problem.cover.by_column[last] @ (problem.value * layout.is_short)
    price[last] *= 1 - _TIE_BREAK * gain / (gain.max(initial=0) or 1)
    route = backbone.cheapest_route(last, last_hops, price, problem.site)
    return [device for device in route if not layout.chosen[device]]


def _swap(layout: Layout, device: int, rng: np.random.Generator, clock: Clock) -> Layout:
    """Replace a device by routes for the rows that it served, and drop what those make idle."""
    backbone, others = layout.problem.backbone, rng.permutation(np.flatnonzero(layout.is_short))
    smaller = layout.with_devices([], [device])
    lost = np.flatnonzero(smaller.is_short & ~layout.is_short)
    rebuilt = serve_short_rows(smaller, clock, np.append(lost, others[:_OTHER_ROWS]), device)
    if rebuilt.shortfall > layout.shortfall:
        return layout
    changed = np.flatnonzero(rebuilt.chosen != layout.chosen)
    is_near = np.zeros(len(layout.chosen), bool)
    is_near[gather(backbone.hops_by_row, np.unique(gather(backbone.hops, changed)[0]))[0]] = True
    for links in (backbone.links, backbone.parents):
        is_near[gather(links, changed)[0]] = True
    return drop_idle(rebuilt, clock, is_near)
