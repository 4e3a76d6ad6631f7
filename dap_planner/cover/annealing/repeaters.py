"""A selection in which repeaters need a route to a DAP.

A repeater with no route is an *orphan*, and serves nothing. If that held while a search runs, no
DAP could move or go, since it would orphan its repeaters. So a search may set a penalty at which an
orphan serves as if it were at the last level, and raise it until none is left.

The devices sit in slots, with a table of the links between the slots.
"""

from __future__ import annotations

import numpy as np

from ...arrays import Floats, Ints, Mask, Matrix, gather, row_sizes
from ..siting import SitingProblem
from .selection import Selection

#: The slots that are added when all are full.
_MORE_SLOTS = 32
#: A route is sought for so many of the repeaters that would gain most.
_ROUTES_SOUGHT = 50


def empty_selection(
    problem: SitingProblem, standing: Ints | None = None, closed: Mask | None = None
) -> Selection:
    """Return a selection of nothing, beside some standing columns, or else the fixed ones."""
    kind = RepeaterSelection if problem.repeaters else Selection
    standing = np.flatnonzero(problem.fixed) if standing is None else standing
    return kind(problem, standing, problem.fixed if closed is None else closed | problem.fixed)


class RepeaterSelection(Selection):
    """Some chosen DAPs and repeaters, each of which serves the rows within its hops."""

    def __init__(self, problem: SitingProblem, standing: Ints, closed: Mask) -> None:
        self._backbone = backbone = problem.backbone
        #: The level of an orphan, and of an empty slot.
        self._no_route = backbone.max_hops
        #: The most hops from a repeater to a row. More than that to spare are of no use.
        self._most_hops = int(
            backbone.hops.data[(~backbone.is_dap).repeat(row_sizes(backbone.hops))].max(initial=1)
        )
        super().__init__(problem, standing, closed)

    def _reset(self) -> None:
        self._penalty: float | None = None
        self._slot_of: dict[int, int] = {}
        #: For each slot: its device, its level, and the hops within which it counts as serving.
        self._device, self._level, self._hops = np.zeros((3, 0), np.intp)
        self._is_used, self._is_movable = np.zeros((2, 0), bool)
        self._linked = np.zeros((0, 0), bool)
        super()._reset()

    @property
    def has_orphans(self) -> bool:
        return self._penalty is not None and bool(self._is_orphan.any())

    @property
    def _is_orphan(self) -> Mask:
        return self._is_movable & (self._level == self._no_route)

    def set_orphan_penalty(self, penalty: float | None) -> None:
        self._penalty = penalty
        self._recount()

    def is_ready(self) -> Mask:
        feeding = self._device[self._level < self._no_route - 1]
        has_route = self._backbone.is_dap.copy()
        has_route[gather(self._backbone.links, feeding)[0]] = True
        return self.is_free() & has_route

    def gains(self, columns: Ints) -> Floats:
        """Return what adding each device would gain, by itself and by routes for the others."""
        backbone, no_route = self._backbone, self._no_route
        parents = np.where(self._to_slots(backbone.parents, columns), self._level, no_route)
        level = np.minimum(parents.min(axis=1, initial=no_route) + 1, no_route)
        level[backbone.is_dap[columns]] = 0
        hops = self._hops_at(level, True).tolist()
        alone = [self._gain(*self._within(*device)) for device in zip(columns.tolist(), hops)]
        return (
            alone - (self._penalty or 0) * (level == no_route) + self._others_gains(columns, level)
        )

    def neighbours_gains(self, neighbours: Ints, is_asked: Mask) -> Floats:
        return self.gains(neighbours[is_asked])

    def _others_gains(self, columns: Ints, level: Ints) -> Floats:
        """Return what each device, at a level, would gain by bringing others nearer to a DAP."""
        levels = np.tile(self._level, (len(columns), 1))
        frontier, level = self._to_slots(self._backbone.links, columns), level[:, None] + 1
        while (frontier := frontier & (level < levels)).any():
            levels = np.where(frontier, level, levels)
            passing = np.flatnonzero(frontier.any(axis=0))
            frontier, level = frontier[:, passing] @ self._linked[passing], level + 1
        gains = (self._penalty or 0) * ((levels < self._level) & self._is_orphan).sum(axis=1)
        hops = self._hops_at(levels, self._is_movable)
        for slot in np.flatnonzero((hops > self._hops).any(axis=0)).tolist():
            device, now = int(self._device[slot]), int(self._hops[slot])
            rows, chance = self._links(device)
            needed = self._hops_to_rows(device)
            by_hops = np.bincount(needed, chance * self._tally.at_stake.take(rows), hops.max() + 1)
            gains = gains + np.cumsum(by_hops * (np.arange(len(by_hops)) > now))[hops[:, slot]]
        return gains

    def own_losses(self) -> Floats:
        slots = [self._slot_of[column] for column in self.columns]
        devices = zip(self.columns, self._hops[slots].tolist())
        losses = [self._tally.loss(*self._within(*device)) for device in devices]
        return losses - (self._penalty or 0) * self._is_orphan[slots]

    def loss(self, column: int) -> float:
        before = self._penalised
        self._leave(column)
        loss = self._penalised - before
        self._enter(column, is_standing=False)
        return loss

    @property
    def _penalised(self) -> float:
        return self.missed + (self._penalty or 0) * np.count_nonzero(self._is_orphan)

    def route_to_more(self, least_gain: float) -> list[int]:
        backbone, is_there = self._backbone, np.zeros(len(self.price), bool)
        is_there[self._device[self._is_used]] = True
        price = np.where(is_there, 0, np.where(self.is_free(), self.price, np.inf))
        gains = self.most_gains() * np.isfinite(price)
        gains[self._device[self._hops == self._most_hops]] = 0
        for last in np.argsort(-gains, kind="stable")[:_ROUTES_SOUGHT].tolist():
            if gains[last] <= least_gain:
                break
            is_at_stake = self._tally.at_stake[self._links(last)[0]] > 0
            hops = self._hops_to_rows(last)[is_at_stake].min(keepdims=True)
            route = backbone.cheapest_route(np.array([last]), hops, price, self.problem.site)
            if added := [device for device in route if not is_there[device]]:
                return added
        return []

    def _enter(self, column: int, is_standing: bool) -> None:
        if self._is_used.all():
            self._add_slots()
        slot, device = int(self._is_used.argmin()), np.array([column])
        self._device[slot], self._is_used[slot] = column, True
        self._linked[slot] = self._to_slots(self._backbone.links, device)
        self._linked[:, slot] = self._to_slots(self._backbone.parents, device)
        if not is_standing:
            self._slot_of[column], self._is_movable[slot] = slot, True
        self._recount()

    def _leave(self, column: int) -> None:
        slot = self._slot_of.pop(column)
        self._is_used[slot] = self._is_movable[slot] = False
        self._linked[slot] = self._linked[:, slot] = False
        self._recount()

    def _add_slots(self) -> None:
        for name in ("_device", "_level", "_hops", "_is_used", "_is_movable", "_linked"):
            setattr(self, name, np.pad(getattr(self, name), (0, _MORE_SLOTS)))

    def _recount(self) -> None:
        """Find each device's level anew, and count again those whose reach has changed."""
        self._level[:] = self._no_route
        frontier = self._is_used & self._backbone.is_dap[self._device]
        for level in range(self._no_route):
            self._level[frontier] = level
            frontier = self._linked[frontier].any(axis=0) & (self._level == self._no_route)
            if not frontier.any():
                break
        hops = self._hops_at(self._level, self._is_movable)
        for slot in np.flatnonzero(hops != self._hops).tolist():
            for sign, its_hops in ((-1, self._hops[slot]), (1, hops[slot])):
                if its_hops:
                    self._tally.count(*self._within(self._device[slot], its_hops), sign)
        self._hops = hops

    def _hops_at(self, level: Ints, is_movable: Mask | bool) -> Ints:
        """Return the hops within which devices serve rows, from some levels."""
        least = is_movable & (self._penalty is not None)
        return np.minimum(np.maximum(self._no_route - level, least), self._most_hops)

    def _within(self, device: int, hops: int) -> tuple[Ints, Floats]:
        """Return the rows that a device may reach within some hops, and the chance of each."""
        rows, chance = self._links(device)
        if hops == self._most_hops:
            return rows, chance
        is_near = self._hops_to_rows(device) <= hops
        return rows[is_near], chance[is_near]

    def _hops_to_rows(self, device: int) -> Ints:
        return self._backbone.hops.data[self._starts[device] : self._starts[device + 1]]

    def _to_slots(self, links: Matrix, devices: Ints) -> Mask:
        """Return some devices × slots: whether a matrix of links joins each pair."""
        linked, sizes = gather(links, devices)
        table = np.zeros((len(devices), links.shape[1]), bool)
        table[np.arange(len(devices)).repeat(sizes), linked] = True
        return table.take(self._device, axis=1) & self._is_used
