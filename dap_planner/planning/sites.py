"""Meters, poles, and the kinds of DAP that can stand on them."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ..arrays import Floats, Ints, Mask
from ..checks import check_number
from ..ground import earth
from ..radio.model import Radio
from ..runtime.language import tr
from ..runtime.packages import spatial

#: The kind of a DAP that has no type. Kind n is the study's nth type.
PLAIN = 0
NO_DAP = NO_POLE = -1
#: An existing DAP this near to a pole stands on it.
ON_POLE_M = 1.0
_SAME_SPOT_M = 0.001
_POLE_ARRAYS = ("points", "cost", "allowed", "standing", "height_m")


@dataclass(frozen=True)
class DapType:
    """A figure left as None is that of the study's radio or demand."""

    name: str
    cost: float
    range_m: float | None = None
    tx_power_dbm: float | None = None
    antenna_gain_db: float | None = None
    height_m: float | None = None
    capacity: float | None = None

    def __post_init__(self) -> None:
        check_number(tr("The cost of “{name}”", name=self.name), self.cost, least=0)
        check_number(tr("The range of “{name}”", name=self.name), self.range_m, above=0)
        check_number(tr("The capacity of “{name}”", name=self.name), self.capacity, above=0)

    @property
    def radio_figures(self) -> dict[str, Any]:
        figures = {
            "range_m": self.range_m,
            "tx_power_dbm": self.tx_power_dbm,
            "antenna_gain_db": self.antenna_gain_db,
            "dap_height_m": self.height_m,
        }
        return {name: value for name, value in figures.items() if value is not None}

    def radio(self, usual: Radio) -> Radio:
        return replace(usual, **self.radio_figures)


@dataclass(frozen=True)
class Meters:
    #: Ground points.
    points: Floats
    #: What messages call them.
    name: str = "meters"
    #: Each one's own redundancy; 0 where it has none.
    redundancy: Ints | None = None
    #: The customers behind each; None for one each.
    weight: Floats | None = None
    #: Each one's antenna height; NaN where it is the radio's.
    height_m: Floats | None = None
    #: Each one's group, such as its feeder, as an index into the names.
    group: Ints | None = None
    group_names: tuple[Any, ...] = ()

    def __len__(self) -> int:
        return len(self.points)

    @cached_property
    def customers(self) -> Floats:
        return np.ones(len(self)) if self.weight is None else self.weight

    def grouped_by(self, values: list[Any]) -> Meters:
        """In the order of the values. Meters whose value is None make a last group."""
        names = sorted(set(values), key=lambda v: (v is None, isinstance(v, str), v))
        number = {name: place for place, name in enumerate(names)}
        group = np.array([number[value] for value in values], np.intp)
        return replace(self, group=group, group_names=tuple(names))

    def take(self, which: Ints) -> Meters:
        """Some of the meters, no longer in groups."""
        arrays = {n: getattr(self, n) for n in ("points", "redundancy", "weight", "height_m")}
        return Meters(name=self.name, **{n: a[which] for n, a in arrays.items() if a is not None})


@dataclass(frozen=True)
class Poles:
    """The sites for DAPs: the listed poles, and then any existing DAPs that stand elsewhere."""

    points: Floats
    #: Each one's own cost. Without them, a plain DAP costs 1, and one with a type just its price.
    cost: Floats | None = None
    #: Whether poles at one position are one site.
    merge: bool = False
    name: str = "poles"
    #: Where a new DAP may go; None for anywhere.
    allowed: Mask | None = None
    #: The kind of DAP that already stands on each, or `NO_DAP`; None if there are none.
    standing: Ints | None = None
    #: The height of a DAP's antenna on each; NaN where it is the radio's.
    height_m: Floats | None = None

    def __len__(self) -> int:
        return len(self.points)

    @cached_property
    def existing(self) -> Mask:
        return np.zeros(len(self), bool) if self.standing is None else self.standing != NO_DAP

    @cached_property
    def cheapest_twin(self) -> Ints:
        """For each pole, the cheapest at the same position, to the millimetre. Existing is free."""
        position = np.rint(self.points / _SAME_SPOT_M)
        cost = np.where(self.existing, -1, 0 if self.cost is None else self.cost)
        order = np.lexsort((cost, *position.T))
        starts = np.ones(len(order), bool)
        starts[1:] = (np.diff(position[order], axis=0) != 0).any(axis=1)
        twin = np.empty(len(order), np.intp)
        twin[order] = order[starts][np.cumsum(starts) - 1]
        return np.where(self.existing, np.arange(len(self)), twin)

    @cached_property
    def site(self) -> Ints:
        """For each pole, the one that stands for it in a plan."""
        return self.cheapest_twin if self.merge else np.arange(len(self))

    def take(self, which: Ints) -> Poles:
        arrays = {name: getattr(self, name) for name in _POLE_ARRAYS}
        some: dict[str, Any] = {name: a[which] for name, a in arrays.items() if a is not None}
        return replace(self, **some)

    def snap(self, points: Floats, known: Ints, within_m: float) -> Ints:
        """The ``known`` poles, and for `NO_POLE` the nearest. Of poles on one spot, a free one."""
        pole, located = known.copy(), np.flatnonzero(earth.located(self.points))
        tree, taken = spatial.cKDTree(self.points[located]), set(known.tolist())
        for one in np.flatnonzero((known == NO_POLE) & earth.located(points)):
            distance_m, _ = tree.query(points[one])
            if distance_m <= within_m + _SAME_SPOT_M:
                twins = sorted(
                    located[tree.query_ball_point(points[one], distance_m + _SAME_SPOT_M)]
                )
                pole[one] = next((twin for twin in twins if twin not in taken), twins[0])
                taken.add(pole[one])
        return pole

    def with_existing(self, points: Floats, kinds: Ints, known: Ints) -> tuple[Poles, Ints]:
        """Add DAPs in service, on ``known`` poles or by position. Also gives the site of each."""
        site = self.snap(points, known, ON_POLE_M)
        apart = np.ones(len(site), bool)
        apart[np.unique(site, return_index=True)[1]] = False
        apart |= site == NO_POLE
        site[apart] = len(self) + np.arange(apart.sum())
        standing = np.full(len(self) + apart.sum(), NO_DAP)
        standing[site] = kinds
        longer: dict[str, Any] = {
            name: np.append(array, np.full(apart.sum(), filler))
            for name, filler in (("cost", 0.0), ("allowed", False), ("height_m", np.nan))
            if (array := getattr(self, name)) is not None
        }
        return replace(
            self, points=np.vstack([self.points, points[apart]]), standing=standing, **longer
        ), site
