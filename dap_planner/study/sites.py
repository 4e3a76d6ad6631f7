"""Meters, and the poles that DAPs can stand on."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any

import numpy as np

from ..arrays import Array, Floats, Ints, Mask
from ..ground import earth
from ..ground.neighbours import Neighbours
from ..network.nodes import Nodes, Role
from ..radio.meter_types import USUAL_METER, MeterType, type_numbers
from ..running.silence import NO_SPOT
from ..runtime.language import tr
from ..settings.kinds import Owner, SiteValue
from ..settings.table import settings_of
from .dap_types import NO_KIND

NO_POLE = -1
#: What a head-end says of a meter.
NOT_IN_SERVICE, UNREAD, READ = -1, 0, 1
#: An unread meter is visited first if a link is less likely than this to be all that it lacks. So
#: each visit should find another cause at least 7 times in 10.
_WORTH_A_VISIT = 0.3
#: A DAP this near to a pole stands on it.
ON_POLE_M = 1.0
#: Two points this near are one, but for rounding.
SAME_SPOT_M = 0.001


@dataclass(frozen=True)
class Meters:
    """The meters of a study. Every array here has a value for each meter, and follows it."""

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
    #: For the number of each group whose input has a fault: why it cannot be planned.
    group_errors: Mapping[int, str] = field(default_factory=dict)
    #: Each one's type, as an index into the types or `USUAL_METER`; None if all are usual.
    type_number: Ints | None = None
    types: tuple[MeterType, ...] = ()
    #: `READ`, `UNREAD` or `NOT_IN_SERVICE`; and the hops of a read one, or 0 if they are not known.
    was_read: Ints | None = None
    read_hops: Ints | None = None
    #: What `head_end.with_head_end` makes of those: a `running.silence.SILENCE` for each.
    silence: Array | None = None

    def __len__(self) -> int:
        return len(self.points)

    @cached_property
    def customers(self) -> Floats:
        """The number of customers behind each meter."""
        return np.ones(len(self)) if self.weight is None else self.weight

    @property
    def group_numbers(self) -> Ints:
        """Each meter's group. With no groups, all are in group 0."""
        return np.zeros(len(self), np.intp) if self.group is None else self.group

    @property
    def has_head_end(self) -> bool:
        """Whether a running network has told of these meters."""
        return self.silence is not None or bool(self.is_in_service.any())

    @cached_property
    def is_read(self) -> Mask:
        """Whether a running network reads each meter."""
        return np.zeros(len(self), bool) if self.was_read is None else self.was_read == READ

    @cached_property
    def is_unread(self) -> Mask:
        """Whether each meter is in service, and is not read."""
        return np.zeros(len(self), bool) if self.was_read is None else self.was_read == UNREAD

    @property
    def is_in_service(self) -> Mask:
        """Whether a running network should read each meter."""
        return self.is_read | self.is_unread

    @cached_property
    def winnable(self) -> Floats:
        """For each meter, the chance that a link is all that it lacks. A read one lacks nothing."""
        return np.ones(len(self)) if self.silence is None else self.silence["sound"] * ~self.is_read

    @property
    def winnable_customers(self) -> Floats:
        """For each meter, the customers that a sure link is expected to bring in."""
        return self.customers * self.winnable

    @property
    def load(self) -> Floats:
        """The capacity that each meter needs. One that is read has found its own."""
        return self.customers * ~self.is_read

    @property
    def dead_spot(self) -> Ints:
        """The number of each meter's dead spot, or `NO_SPOT`."""
        return np.full(len(self), NO_SPOT) if self.silence is None else self.silence["dead_spot"]

    @property
    def visit_first(self) -> Mask:
        """Whether each meter is unread although it should be heard, so no DAP is likely to help."""
        return self.is_unread & (self.winnable < _WORTH_A_VISIT)

    def read_if_heard(self, heard: Floats) -> Floats:
        """Return the share of each meter that is read, from the share that the model hears.

        The meters are the first axis.
        """
        return heard if self.silence is None else (self.is_read + self.winnable * heard.T).T

    def as_nodes(self) -> Nodes:
        """Return the meters as nodes of a network, with the values of their types and silence."""
        nodes = Nodes(
            Role.METER,
            self.points,
            self.height_m,
            self._of_types("extra_loss_db", np.nan),
            self._of_types("loss_sigma_db", 0.0),
            self._of_types("relays", True),
        )
        if (silence := self.silence) is None:
            return nodes
        return replace(
            nodes,
            loss_db=silence["loss_db"].copy(),
            loss_sigma_db=silence["sigma_db"].copy() if silence["sigma_db"].any() else None,
            relays=nodes.may_relay & ~self.visit_first,
            hops=silence["hops"].copy(),
            is_read=self.is_read,
            sound=silence["sound"].copy(),
        )

    def _of_types(self, name: str, usual: Any) -> Any:
        """Return one of the types' values for each meter, or None if all have the usual one."""
        given = [*(getattr(meter_type, name) for meter_type in self.types), None]
        is_usual = np.array([value is None or value == usual for value in given])
        if self.type_number is None or is_usual[self.type_number].all():
            return None
        values = [usual if value is None else value for value in given]
        return np.array(values, type(usual))[self.type_number]

    def typed_by(self, names: Sequence[Any], types: tuple[MeterType, ...]) -> Meters:
        """Return the meters with the type that each one names. No name is the usual meter."""
        return replace(self, type_number=type_numbers(names, types, self.name), types=types)

    def type_of(self, meter: int) -> MeterType | None:
        """Return one meter's type, or None if it is the usual meter."""
        number = USUAL_METER if self.type_number is None else self.type_number[meter]
        return None if number == USUAL_METER else self.types[number]

    def by_type(self) -> Iterator[tuple[MeterType | None, Ints]]:
        """Yield each type that any meter has, None for the usual one, with its meters."""
        for number in np.unique(self.type_number) if self.type_number is not None else ():
            meter_type = None if number == USUAL_METER else self.types[number]
            yield meter_type, np.flatnonzero(self.type_number == number)

    def grouped_by(self, values: list[Any]) -> Meters:
        """Return the meters in groups, sorted by these values. Missing values come last."""
        values = [None if _is_missing(value) else value for value in values]
        names = sorted(set(values), key=lambda v: (v is None, isinstance(v, str), v))
        number = {name: place for place, name in enumerate(names)}
        group = np.array([number[value] for value in values], np.intp)
        return replace(self, group=group, group_names=tuple(names))

    def take(self, which: Ints) -> Meters:
        """Return some of the meters, no longer in groups."""
        ungrouped = replace(self, group=None, group_names=(), group_errors={})
        return replace(ungrouped, **_taken(ungrouped, which))


@dataclass(frozen=True)
class Poles:
    """The sites for DAPs: the listed poles, and then any DAPs that stand elsewhere.

    Every array here has a value for each site, and follows it.
    """

    points: Floats
    #: Each one's own cost. Without them, a plain DAP costs 1, and one with a type just its price.
    cost: Floats | None = None
    #: Whether poles at one position are one site.
    merge_poles: bool = False
    name: str = "poles"
    #: Where a new DAP may go; None for anywhere.
    allowed: Mask | None = None
    #: The kind of DAP that already stands on each, or `NO_KIND`; None if there are none.
    standing: Ints | None = None
    #: The height of a DAP's antenna on each; NaN where it is the radio's.
    height_m: Floats | None = None
    #: False where these are just some DAPs' positions, and say nothing of where others could go.
    are_candidates: bool = True
    #: How many at the end are not listed poles, but DAPs that stand elsewhere.
    unlisted: int = 0
    #: Where no new device of any kind may go; None for nowhere. `allowed` is False there too.
    excluded: Mask | None = None
    #: Where the DAPs stand that a head-end has told of; None if it has told of no meter.
    running: Mask | None = None

    def __len__(self) -> int:
        return len(self.points)

    @cached_property
    def standing_kind(self) -> Ints:
        """The kind of DAP that already stands on each site, or `NO_KIND`."""
        return np.full(len(self), NO_KIND) if self.standing is None else self.standing

    @cached_property
    def existing(self) -> Mask:
        """Whether a DAP already stands on each site."""
        return self.standing_kind != NO_KIND

    @property
    def is_running(self) -> Mask:
        """Whether each site has a DAP that a head-end has told of."""
        return np.zeros(len(self), bool) if self.running is None else self.running

    @cached_property
    def is_allowed(self) -> Mask:
        """Whether each site may have a new DAP."""
        return self.is_listed.copy() if self.allowed is None else self.allowed

    @cached_property
    def may_have_repeater(self) -> Mask:
        """Whether each site may have a new repeater, which needs no backhaul."""
        is_free = self.is_listed & self.are_candidates & ~self.existing
        is_free &= (self.site == np.arange(len(self))) & earth.located(self.points)
        return is_free if self.excluded is None else is_free & ~self.excluded

    @cached_property
    def best_twin(self) -> Ints:
        """For each pole, the best on the same spot: one with a DAP, or the cheapest allowed."""
        position = np.rint(self.points / SAME_SPOT_M)
        cost = np.zeros(len(self)) if self.cost is None else self.cost
        is_excluded = np.zeros(len(self), bool) if self.excluded is None else self.excluded
        order = np.lexsort((cost, is_excluded, ~self.is_allowed, ~self.existing, *position.T))
        starts = np.ones(len(order), bool)
        starts[1:] = (np.diff(position[order], axis=0) != 0).any(axis=1)
        twin = np.empty(len(order), np.intp)
        twin[order] = order[starts][np.cumsum(starts) - 1]
        return np.where(self.existing, np.arange(len(self)), twin)

    @cached_property
    def site(self) -> Ints:
        """For each pole, the one that stands for it in a plan: itself, unless poles merge."""
        return self.best_twin if self.merge_poles else np.arange(len(self))

    def nearest(self, points: Floats) -> tuple[Ints, Floats]:
        """Return each point's nearest listed pole and its distance, or `NO_POLE` and NaN."""
        return self._listed_neighbours.closest(points)

    @cached_property
    def is_listed(self) -> Mask:
        """Whether each site is a listed pole, and not just the place of a DAP."""
        return np.arange(len(self)) < len(self) - self.unlisted

    @cached_property
    def _listed_neighbours(self) -> Neighbours:
        return Neighbours(self.points[self.is_listed])

    def take(self, which: Ints) -> Poles:
        """Return some of the sites."""
        return replace(self, **_taken(self, which), unlisted=int((~self.is_listed[which]).sum()))

    def snap(self, points: Floats, named: Ints, within_m: float) -> Ints:
        """Return each point's nearest pole within that distance, or `NO_POLE`.

        The pole that a point ``named`` goes before any that is hardly nearer, and stands for a
        point with no position. Otherwise, of poles on one spot, a free one goes first.
        """
        near, placed = Neighbours(self.points), earth.located(points)
        place, nearest = near.nearest(points, 1)
        nearest_m = np.full(len(points), np.inf)
        nearest_m[place] = earth.distance_m(points[place], self.points[nearest])
        named_m = earth.distance_m(points, np.vstack([self.points, np.full(3, np.nan)])[named])
        holds = named_m <= np.minimum(nearest_m + ON_POLE_M, within_m + SAME_SPOT_M)
        pole = np.where(holds | ~placed, named, NO_POLE)
        taken = set(pole.tolist())
        for point in np.flatnonzero((pole == NO_POLE) & (nearest_m <= within_m + SAME_SPOT_M)):
            twins = near.around(points[point], nearest_m[point] + SAME_SPOT_M).tolist()
            pole[point] = next((twin for twin in twins if twin not in taken), twins[0])
            taken.add(pole[point])
        return pole

    def allowing(self, sites: Ints) -> Poles:
        """Return the poles with new DAPs allowed on these sites too."""
        allowed = self.is_allowed.copy()
        allowed[sites] = True
        return replace(self, allowed=allowed)

    def excluding(self, is_excluded: Mask) -> Poles:
        """Return the poles with no new DAP or repeater on some more of them."""
        excluded = is_excluded if self.excluded is None else is_excluded | self.excluded
        return replace(self, allowed=self.is_allowed & ~excluded, excluded=excluded)

    def with_places(self, points: Floats, known: Ints) -> tuple[Poles, Ints]:
        """Return the site of each of some devices: a ``known`` pole, one under it, or a new one.

        Where poles merge, so do the devices on one spot.
        """
        is_repeat = np.zeros(len(points), bool)
        if self.merge_poles:
            first = Poles(points).best_twin
            is_repeat = first != np.arange(len(points))
        if is_repeat.any():
            poles, site = self.with_places(points[~is_repeat], known[~is_repeat])
            return poles, site[np.cumsum(~is_repeat)[first] - 1]
        site = np.where(known == NO_POLE, self.snap(points, known, ON_POLE_M), known)
        apart = np.ones(len(site), bool)
        apart[np.unique(site, return_index=True)[1]] = False
        apart |= site == NO_POLE
        site[apart] = len(self) + np.arange(apart.sum())
        return (self.with_sites(points[apart]) if apart.any() else self), site

    def with_standing(self, site: Ints, kinds: Ints) -> Poles:
        """Return the poles with DAPs in service on some of them."""
        standing = self.standing_kind.copy()
        standing[site] = kinds
        return replace(self, standing=standing)

    def with_sites(self, points: Floats, cost: float = 0.0) -> Poles:
        """Return the poles with more sites, for DAPs that stand on no listed pole."""
        missing = {value.attribute: value.missing for value in settings_of(Owner.POLES, SiteValue)}
        missing.update(cost=cost, allowed=False, excluded=True, standing=NO_KIND, running=False)
        longer: dict[str, Any] = {"points": np.vstack([self.points, points])}
        for name, array in _site_arrays(self).items():
            if name not in longer:
                longer[name] = np.append(array, np.full(len(points), missing[name]))
        return replace(self, **longer, unlisted=self.unlisted + len(points))

    def with_existing(self, points: Floats, kinds: Ints, known: Ints) -> tuple[Poles, Ints]:
        """Add DAPs in service, on ``known`` poles or by position, and return their sites too.

        One at a site that already has a DAP in service is that DAP.
        """
        poles, site = self.with_places(points, known)
        is_new = ~poles.existing[site]
        return poles.with_standing(site[is_new], kinds[is_new]), site


def _site_arrays(sites: Meters | Poles) -> dict[str, Array]:
    """Return the fields that have a value for each site, which are all that are arrays."""
    values = {column.name: getattr(sites, column.name) for column in fields(sites)}
    return {name: value for name, value in values.items() if isinstance(value, np.ndarray)}


def _taken(sites: Meters | Poles, which: Ints) -> dict[str, Any]:
    return {name: array[which] for name, array in _site_arrays(sites).items()}


def group_label(name: object) -> str:
    """Return what messages and tables call a group of meters."""
    return tr("(no group)") if name is None else str(name)


def _is_missing(value: Any) -> bool:
    """Tell whether a value is None, or a mark that does not equal itself, as NaN and NaT."""
    try:
        return value is None or bool(value != value)
    except TypeError:
        return True
