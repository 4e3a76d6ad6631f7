"""Everything that a plan is made from."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import product
from typing import Any

import numpy as np

from ..arrays import Floats, Ints
from ..checks import check_number
from ..cover.search import Search
from ..errors import InputError
from ..ground import earth
from ..network.routes import NO_RELAY, Routes
from ..radio.model import Radio
from ..radio.obstacles import Obstacles
from ..runtime.language import tr
from .sites import DapType, Meters, Poles

MOST_HOPS = 64


@dataclass(frozen=True)
class Demand:
    max_hops: int = 1
    #: For meters that have none of their own.
    redundancy: int = 1
    #: Serve the most customers for at most this cost.
    budget: float | None = None
    #: Serve at least this percentage of all customers, as cheaply as can be.
    target_coverage: float | None = None
    #: The most customers that one DAP may be primary for, unless its type says otherwise.
    capacity: float | None = None

    def __post_init__(self) -> None:
        check_number(tr("The number of hops"), self.max_hops, least=1, most=MOST_HOPS, whole=True)
        check_number(tr("The redundancy"), self.redundancy, least=1, whole=True)
        check_number(tr("The budget"), self.budget, least=0)
        check_number(tr("The target coverage"), self.target_coverage, above=0, most=100)
        check_number(tr("The capacity"), self.capacity, above=0)
        if self.budget is not None and self.target_coverage is not None:
            raise InputError(
                tr("BUDGET and TARGET_COVERAGE ask opposite questions. Set only one of them.")
            )

    @property
    def is_partial(self) -> bool:
        return self.budget is not None or self.target_coverage is not None

    def variations(
        self, hops: Iterable[int], redundancies: Iterable[int], budgets: Iterable[float]
    ) -> list[Demand]:
        """Every combination. An empty list keeps this demand's own value."""
        lists = (sorted(set(values)) for values in (hops, redundancies, budgets))
        own = (self.max_hops, self.redundancy, self.budget)
        choices: list[Any] = [values or [usual] for values, usual in zip(lists, own)]
        return [replace(self, max_hops=h, redundancy=r, budget=b) for h, r, b in product(*choices)]


@dataclass(frozen=True)
class Study:
    meters: Meters
    poles: Poles
    radio: Radio = field(default_factory=Radio)
    demand: Demand = field(default_factory=Demand)
    search: Search = field(default_factory=Search)
    #: With none, there is one kind of DAP, which the radio and the demand describe.
    types: tuple[DapType, ...] = ()
    #: Routes from a coverage table, in place of the radio.
    listed: Routes | None = None
    obstacles: Obstacles | None = None

    @cached_property
    def plane(self) -> earth.Plane:
        return earth.Plane(self.meters.points if len(self.meters) else self.poles.points)

    @cached_property
    def required(self) -> Ints:
        """How many DAPs each meter asks for."""
        own, usual = self.meters.redundancy, int(self.demand.redundancy)
        return np.full(len(self.meters), usual) if own is None else np.where(own > 0, own, usual)

    @property
    def constraints(self) -> list[str]:
        """The parameters that make this more than a plain covering problem."""
        given = {
            "BUDGET": self.demand.budget,
            "TARGET_COVERAGE": self.demand.target_coverage,
            "CAPACITY": self.demand.capacity,
            "DAP_TYPES": self.types or None,
        }
        return [name for name, value in given.items() if value is not None]

    @property
    def capacities(self) -> Floats:
        """For each kind of DAP."""
        usual = self.demand.capacity or np.inf
        return np.array([usual, *(one.capacity or usual for one in self.types)], float)

    def of_sites(self, meters: Ints, poles: Ints) -> Study:
        """The same study for some of the sites, as if there were no others."""
        listed = self.listed
        if listed is not None:
            meter, pole = _numbering(meters, len(self.meters)), _numbering(poles, len(self.poles))
            listed = listed.take((meter[listed.meter] >= 0) & (pole[listed.pole] >= 0))
            listed = replace(
                listed, pole=pole[listed.pole], meter=meter[listed.meter], via=meter[listed.via]
            )
        return replace(
            self, meters=self.meters.take(meters), poles=self.poles.take(poles), listed=listed
        )


def _numbering(kept: Ints, count: int) -> Ints:
    """New numbers for old. Those not kept, and `NO_RELAY` itself, become `NO_RELAY`."""
    number = np.full(count + 1, NO_RELAY)
    number[kept] = np.arange(len(kept))
    return number
