"""Everything that a plan is made from."""

from __future__ import annotations

import math
import operator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from ..airtime.protocols import PROTOCOLS, Protocol, wi_sun_hop_s
from ..arrays import Floats, Ints
from ..ground import earth
from ..network.channel import Channel
from ..network.network import Network
from ..network.nodes import Nodes, Role
from ..network.repeaters import RepeaterNetwork
from ..network.routes import NO_RELAY, Routes
from ..network.table import TableNetwork
from ..radio.model import Radio
from ..radio.obstacles import Obstacles
from ..settings.table import MOST_HOPS
from ..shadowing.simulation import Simulation
from .dap_types import DapType
from .repeaters import Repeaters
from .requirements import Requirements
from .sites import Meters, Poles


class _SharedSimulation:
    """The simulation of the first study that needed one, for the later ones with the same links."""

    def __init__(self) -> None:
        self._first: tuple[list[object], list[object], Simulation] | None = None

    def of(self, study: Study) -> Simulation:
        objects = [study.meters, study.poles.points, study.poles.height_m, study.obstacles]
        values: list[object] = [study.radio, study.types]
        first = self._first
        if first and all(map(operator.is_, objects, first[0])) and values == first[1]:
            return first[2].with_repeaters_of(study.network)
        simulation = Simulation(study.network, study.town_meters)
        self._first = first or (objects, values, simulation)
        return simulation

    def __reduce__(self) -> tuple[type, tuple[()]]:
        return _SharedSimulation, ()


@dataclass(frozen=True)
class Study:
    """Everything that a plan is made from: sites, a radio, requirements and obstacles."""

    meters: Meters
    poles: Poles
    radio: Radio = field(default_factory=Radio)
    requirements: Requirements = field(default_factory=Requirements)
    #: With none, there is one kind of DAP, which the radio and the requirements describe.
    types: tuple[DapType, ...] = ()
    #: Routes from a coverage table, in place of the radio.
    coverage_table: Routes | None = None
    obstacles: Obstacles | None = None
    #: For a part of a town: how many meters the whole has.
    part_of: int = 0
    #: Passes one `simulation` on to the studies that are made from this one by ``replace``.
    shared: _SharedSimulation = field(default_factory=_SharedSimulation, repr=False, compare=False)
    repeaters: Repeaters = field(default_factory=Repeaters.on)

    @property
    def demand(self) -> Requirements:
        """The requirements, under the name that was first released."""
        return self.requirements

    @cached_property
    def plane(self) -> earth.Plane:
        """A flat map of the town, for shapes and for searches that work in two dimensions."""
        return earth.Plane(self.meters.points if len(self.meters) else self.poles.points)

    @cached_property
    def required(self) -> Ints:
        """The number of DAPs that each meter asks for."""
        per_meter, usual = self.meters.redundancy, int(self.requirements.redundancy)
        return (
            np.full(len(self.meters), usual)
            if per_meter is None
            else np.where(per_meter > 0, per_meter, usual)
        )

    @property
    def constraints(self) -> list[str]:
        """The names of the settings that make this more than a plain covering problem."""
        given = {
            "BUDGET": self.requirements.budget,
            "TARGET_COVERAGE": self.requirements.target_coverage,
            "READ_RATE": self.requirements.read_rate,
            "VISIT_COST": self.requirements.visit_cost,
            "CAPACITY": self.requirements.capacity,
            "MAX_LOAD": self.requirements.max_load,
            "FIT_ON_AIR": self.requirements.must_fit_on_air or None,
            "DAP_TYPES": self.types or None,
        }
        return [name for name, value in given.items() if value is not None]

    @property
    def has_prices(self) -> bool:
        """Whether its DAPs were given costs, and do not just cost 1 each."""
        return bool(self.types) or self.poles.cost is not None

    @property
    def kinds(self) -> tuple[DapType, ...]:
        """The kinds of DAP: the plain one, and then the types."""
        return (DapType("", 0), *self.types)

    @property
    def capacities(self) -> Floats:
        """The capacity of each kind of DAP, which may be infinite."""
        usual = self.requirements.capacity or np.inf
        given = [usual, *(dap_type.capacity or usual for dap_type in self.types)]
        return np.minimum(np.array(given, float), self.airtime_capacity)

    @property
    def airtime_capacity(self) -> float:
        """The customers whose readings take a DAP's maximum load, or infinity if it has none."""
        if not self.requirements.limits_load:
            return math.inf
        interval_min, payload_bytes = self.requirements.readings
        hop_s = wi_sun_hop_s(payload_bytes, self.radio.wi_sun_kbps)
        return float(np.floor(self.requirements.load_that_fits / 100 * 60 * interval_min / hop_s))

    @property
    def protocol(self) -> Protocol | None:
        """The rules by which the radio's packets share the air, or None if none are known."""
        return PROTOCOLS.get(self.radio.technology) if self.network.has_range else None

    @property
    def has_airtime(self) -> bool:
        """Whether the readings are given, and the radio has a model of the loads that they make."""
        if not self.requirements.has_readings:
            return False
        if self.protocol is Protocol.LORAWAN:
            return all(model.has_margin for model in self.network.new_dap_models)
        return self.protocol in (Protocol.WI_SUN, Protocol.WM_BUS_N)

    @cached_property
    def network(self) -> Network:
        """The study's nodes and their links. This is the one place that makes a network."""
        poles, from_table = self.poles, self.coverage_table is not None
        meters, direct = self.meters.as_nodes(), []
        if self.radio.data_sheet.most_hops == 1 and not from_table:
            meters = replace(meters, relays=np.zeros(len(meters), bool))

        def channel(radio: Radio, sources: Nodes) -> Channel:
            model = radio.link_model(sources is meters, from_table)
            if meters.loss_sigma_db is not None:
                model = replace(model, has_uncertain_ends=True)
            return Channel(model, sources, meters, self.obstacles)

        hops = None
        if poles.running is not None:
            hops = np.where(poles.running, 0, np.nan)
            hops[self.running_repeaters] = 0
        for kind in self.kinds:
            height_m = poles.height_m if kind.height_m is None else None
            daps = Nodes(Role.DAP, poles.points, height_m, hops=hops)
            direct.append(channel(kind.radio(self.radio), daps))
        relay = channel(self.radio, meters)
        parts = tuple(direct), relay, int(self.requirements.max_hops), self.meters.group
        if self.coverage_table is not None:
            return TableNetwork(*parts, self.coverage_table, poles.site)
        if not len(repeaters := self.repeaters):
            return Network(*parts)
        among_poles = self._among_poles([channel.sources for channel in direct])
        return RepeaterNetwork(*parts, among_poles, repeaters.site, repeaters.group)

    def _among_poles(self, daps: list[Nodes]) -> Network:
        """Return the network of the links from each kind of DAP to the repeaters."""
        plain = self.radio.pole
        repeaters = replace(daps[0].take(self.repeaters.site), role=Role.REPEATER)
        direct = []
        for kind, nodes in zip(self.kinds, daps):  # A type's known range is one to meters.
            model = replace(kind, range_m=None).radio(self.radio).pole
            model = replace(model, meter_height_m=plain.meter_height_m)
            direct.append(Channel(model, nodes, repeaters, self.obstacles))
        between = Channel(plain, repeaters, repeaters, self.obstacles)
        return Network(tuple(direct), between, int(self.requirements.max_hops) - 1, None)

    @property
    def uses_repeaters(self) -> bool:
        """Whether there are repeaters, or a plan may build some."""
        return self.requirements.repeater_cost is not None or len(self.repeaters) > 0

    @property
    def running_repeaters(self) -> Ints:
        """The sites of the existing repeaters, if a route may be long enough to use one."""
        return self.repeaters.site[self.repeaters.existing & (self.requirements.max_hops > 1)]

    @property
    def counts_on_chance(self) -> bool:
        """Whether the goal is reckoned in expected reads, and not in safe routes."""
        asked = self.requirements
        buys_reads = asked.budget is not None and self.meters.has_head_end
        return buys_reads or asked.read_rate is not None or asked.visit_cost is not None

    @property
    def backbone_m(self) -> float:
        """The furthest that repeaters could take a DAP's routes from pole to pole."""
        if not self.uses_repeaters:
            return 0.0
        anywhere = replace(self, repeaters=Repeaters.on(np.arange(len(self.poles))))
        among_poles = anywhere._among_poles([channel.sources for channel in self.network.direct])
        return among_poles.max_hops * among_poles.direct_range_m()

    def with_repeaters(self, added: Repeaters) -> Study:
        """Return the study with some more repeaters."""
        return replace(self, repeaters=self.repeaters.joined(added))

    @cached_property
    def simulation(self) -> Simulation:
        """The network's links in many worlds. They are slow to draw, so like studies share them."""
        return self.shared.of(self)

    @property
    def town_meters(self) -> int:
        """The number of meters in the whole town, of which this study may be one group."""
        return self.part_of or len(self.meters)

    @property
    def has_read_rate(self) -> bool:
        """Whether the radio has shadowing, without which nothing is left to chance."""
        return self.network.has_shadowing

    @property
    def most_hops(self) -> int:
        """The highest that the hop limit could be set to."""
        most = self.radio.data_sheet.most_hops if self.network.has_range else None
        return MOST_HOPS if most is None or (most == 1 and self.uses_repeaters) else most

    def within_its_hops(self) -> Study:
        """Return the study with one hop if nothing in it relays, as when no repeater is left."""
        if self.most_hops > 1 or self.requirements.max_hops == 1:
            return self
        return replace(self, requirements=replace(self.requirements, max_hops=1))

    def link_area(self) -> earth.Area:
        """Return a box around the meters and the poles that they might hear.

        Obstacles outside it cannot matter.
        """
        plane, range_m = self.plane, self.network.direct_range_m(with_weak_links=True)
        range_m += self.backbone_m
        meters = plane.flatten(self.meters.points[plane.is_near(self.meters.points)])
        poles = plane.flatten(self.poles.points[plane.is_near(self.poles.points)])
        low, high = meters.min(axis=0, initial=0), meters.max(axis=0, initial=0)
        is_near = ((poles >= low - range_m) & (poles <= high + range_m)).all(axis=1)
        return earth.Area.around(plane, np.vstack([low, high, poles[is_near]]))

    def price(self, kind: Ints, site: Ints) -> Floats:
        """Return the cost of new DAPs: the type's and the pole's. With neither, each costs 1."""
        pole_cost = self.poles.cost
        by_kind = np.array(
            [1 if pole_cost is None else 0, *(dap_type.cost for dap_type in self.types)], float
        )
        return by_kind[kind] + (0 if pole_cost is None else pole_cost[site])

    def of_sites(self, meters: Ints, poles: Ints) -> Study:
        """Return the study of some meters of one group, as if there were no other sites."""
        routes = self.coverage_table
        if routes is not None:
            meter, pole = _numbering(meters, len(self.meters)), _numbering(poles, len(self.poles))
            routes = routes.take((meter[routes.meter] >= 0) & (pole[routes.pole] >= 0))
            routes = replace(
                routes, pole=pole[routes.pole], meter=meter[routes.meter], via=meter[routes.via]
            )
        return replace(
            self,
            meters=self.meters.take(meters),
            poles=self.poles.take(poles),
            coverage_table=routes,
            part_of=self.town_meters,
            shared=_SharedSimulation(),
            repeaters=self.repeaters.of_sites(
                self.meters.group_numbers[meters].max(initial=0), poles
            ),
        )

    def __getstate__(self) -> dict[str, Any]:
        """Leave the network and its simulation behind when the study goes to another process."""
        return {
            name: value
            for name, value in vars(self).items()
            if name not in ("network", "simulation")
        }


def _numbering(kept: Ints, count: int) -> Ints:
    """Return new numbers for old. Those not kept, and `NO_RELAY` itself, become `NO_RELAY`."""
    number = np.full(count + 1, NO_RELAY)
    number[kept] = np.arange(len(kept))
    return number
