"""The nodes of a network: each has a position, a height, a loss and a role."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field, fields, replace
from enum import Enum, auto
from functools import cached_property
from typing import Any

import numpy as np

from ..arrays import Array, Floats, Ints, Mask
from ..radio.obstacles import Ends, Obstacles


class Role(Enum):
    """What a node does in the network."""

    #: It stands on a pole, and collects readings.
    DAP = auto()
    #: It hangs on a building, sends readings, and relays those of others up to the hop limit.
    METER = auto()
    #: It stands on a pole, and passes readings on to a DAP.
    REPEATER = auto()


@dataclass(frozen=True)
class Nodes:
    """A table of the nodes that have one role.

    A height or a loss that is NaN, or None for all, is the link model's usual one.
    """

    role: Role
    #: Ground points.
    points: Floats
    #: Of the antenna, above the ground.
    height_m: Floats | None = None
    #: In the enclosure, and the wall around it.
    loss_db: Floats | None = None
    #: The standard deviation of that loss; None if all are sure.
    loss_sigma_db: Floats | None = None
    #: Whether each passes on the readings of others; None if all do.
    relays: Mask | None = None
    #: In a running network: 0 for its devices, a read meter's hops, and one more than the limit
    #: for an unread one. NaN for any other node. No link joins nodes that differ by more than 1.
    hops: Floats | None = None
    #: There too: whether each is read, and the chance that its radio is sound.
    is_read: Mask | None = None
    sound: Floats | None = None
    #: By the usual height: all the nodes as the obstacles see them, and how many were asked for.
    _ends: dict[float, Ends] = field(default_factory=dict, init=False, repr=False)
    _asked: Counter[float] = field(default_factory=Counter, init=False, repr=False)

    def __len__(self) -> int:
        return len(self.points)

    @property
    def are_alike(self) -> bool:
        """Whether no node has a value of its own that changes its links."""
        return self._columns.keys() <= {"points", "relays", "hops"}

    @property
    def _columns(self) -> dict[str, Array]:
        """The fields that have a value for each node, by name."""
        values = {column.name: getattr(self, column.name) for column in fields(self)}
        return {name: value for name, value in values.items() if isinstance(value, np.ndarray)}

    def heights_m(self, usual_m: Floats | float) -> Floats:
        """Return each node's height."""
        return self._filled(self.height_m, usual_m)

    def losses_db(self, usual_db: Floats | float) -> Floats:
        """Return each node's loss."""
        return self._filled(self.loss_db, usual_db)

    @property
    def loss_sigmas_db(self) -> Floats:
        """The standard deviation of each node's loss."""
        return self._filled(self.loss_sigma_db, 0.0)

    @cached_property
    def may_relay(self) -> Mask:
        """Whether each node passes on the readings of others."""
        return np.ones(len(self), bool) if self.relays is None else self.relays

    def take(self, which: Ints) -> Nodes:
        """Return some of the nodes."""
        taken: dict[str, Any] = {name: column[which] for name, column in self._columns.items()}
        return replace(self, **taken)

    def among(self, obstacles: Obstacles, usual_height_m: float, which: Ints) -> Ends:
        """Return some nodes as the obstacles see them.

        Locating a node is slow, so once as many were asked for as there are, all are kept.
        """
        are_meters = self.role is Role.METER
        self._asked[usual_height_m] += len(which)
        if self._asked[usual_height_m] < len(self):
            distinct, place = np.unique(which, return_inverse=True)
            heights_m = self.heights_m(usual_height_m)[distinct]
            return obstacles.locate(self.points[distinct], heights_m, are_meters).take(place)
        if usual_height_m not in self._ends:
            heights_m = self.heights_m(usual_height_m)
            self._ends[usual_height_m] = obstacles.locate(self.points, heights_m, are_meters)
        return self._ends[usual_height_m].take(which)

    def _filled(self, values: Floats | None, usual: Floats | float) -> Floats:
        if values is None:
            return np.broadcast_to(np.asarray(usual, float), len(self))
        return np.where(np.isnan(values), usual, values)
