"""Everything that a plan is made from."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ..arrays import Floats, Ints
from ..checks import check_number
from ..cover.search import Search
from ..ground import earth
from ..network.routes import Routes
from ..radio.model import Radio
from ..runtime.language import tr

MOST_HOPS = 64


@dataclass(frozen=True)
class Meters:
    #: Ground points.
    points: Floats
    #: What messages call them.
    name: str = "meters"

    def __len__(self) -> int:
        return len(self.points)


@dataclass(frozen=True)
class Poles:
    points: Floats
    cost: Floats
    #: Whether poles at one position are one site.
    merge: bool = False
    name: str = "poles"

    def __len__(self) -> int:
        return len(self.points)

    @cached_property
    def cheapest_twin(self) -> Ints:
        """For each pole, the cheapest one at the same position, to the millimetre."""
        position = np.rint(self.points * 1000)
        order = np.lexsort((self.cost, *position.T))
        starts = np.ones(len(order), bool)
        starts[1:] = (np.diff(position[order], axis=0) != 0).any(axis=1)
        twin = np.empty(len(order), np.intp)
        twin[order] = order[starts][np.cumsum(starts) - 1]
        return twin

    @cached_property
    def site(self) -> Ints:
        """For each pole, the one that stands for it in a plan."""
        return self.cheapest_twin if self.merge else np.arange(len(self))


@dataclass(frozen=True)
class Demand:
    max_hops: int = 1
    redundancy: int = 1

    def __post_init__(self) -> None:
        check_number(tr("The number of hops"), self.max_hops, least=1, most=MOST_HOPS, whole=True)
        check_number(tr("The redundancy"), self.redundancy, least=1, whole=True)


@dataclass(frozen=True)
class Study:
    meters: Meters
    poles: Poles
    radio: Radio = field(default_factory=Radio)
    demand: Demand = field(default_factory=Demand)
    search: Search = field(default_factory=Search)
    #: Routes from a coverage table, in place of the radio.
    listed: Routes | None = None

    @cached_property
    def plane(self) -> earth.Plane:
        return earth.Plane(self.meters.points if len(self.meters) else self.poles.points)

    @cached_property
    def required(self) -> Ints:
        """How many DAPs each meter asks for."""
        return np.full(len(self.meters), int(self.demand.redundancy))
