"""Whether the readings fit on the air: each device's load, and the packets that arrive."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ..airtime import protocols
from ..airtime.collisions import Collisions, worlds_for
from ..airtime.protocols import Medium, Protocol
from ..airtime.signals import Receivers, signals_at
from ..arrays import Floats, Ints
from ..ground import earth
from ..network.routes import NO_ROUTE
from ..radio.technologies import LORAWAN_REGIONS
from ..runtime.progress import Progress
from ..study.dap_types import PLAIN
from ..study.study import Study
from .deployment import Deployment
from .repeaters import RepeaterRoutes
from .service import Traced

#: Where packets collide, the readings fit if this percentage arrives at the first try.
ENOUGH_DELIVERED = 95
#: In place of the spreading factor of a meter that has no position.
NO_FACTOR = 0
#: A relay or a repeater first hears a reading, and then sends it.
_HOPS_OF_A_RELAY = 2
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Airtime:
    """What the readings ask of the air. A load is a percentage of a device's time."""

    interval_min: float
    #: The shortest interval at which the readings would fit.
    shortest_min: float
    dap_load: Floats
    repeater_load: Floats
    #: Wi-SUN: each meter's load as a relay.
    relay_load: Floats | None = None
    #: The percentage of the heard meters' packets that arrives at the first try.
    packet_delivery: float | None = None
    #: LoRaWAN: each meter's spreading factor at its median signal, or `NO_FACTOR`.
    spreading_factor: Ints | None = None
    #: The meters and Wi-SUN repeaters that would send for longer than the region allows.
    over_duty_cycle: int = 0
    #: Wi-SUN: how many customers over its limit each meter relays for, and then each repeater.
    excess_customers: Floats | None = None

    @property
    def fits(self) -> bool:
        """Whether the readings fit at the study's interval."""
        return self.shortest_min <= self.interval_min * (1 + _ROUNDING)

    @property
    def shortest_rounded_min(self) -> float:
        """The shortest interval, rounded up to two digits, or to the minute if it has more."""
        if not self.shortest_min:
            return 0.0
        scale = 10 ** max(1 - math.floor(math.log10(self.shortest_min)), 0)
        return math.ceil(self.shortest_min * scale * (1 - _ROUNDING)) / scale

    @property
    def highest_load(self) -> float:
        """The highest load of any DAP, repeater or relay meter."""
        return _highest(self.dap_load, self.repeater_load, self.relay_load)

    @property
    def busiest_dap_load(self) -> float | None:
        """The highest load of any DAP, or None if there are none."""
        return float(self.dap_load.max()) if len(self.dap_load) else None


def mesh_airtime(study: Study, deployment: Deployment, traced: Traced) -> Airtime:
    """Return the loads of a Wi-SUN network, in which every reading takes its primary route."""
    asked, routes, customers = study.requirements, traced.routes, study.meters.customers
    interval_min, payload_bytes = asked.readings
    rate_kbps = study.radio.wi_sun_kbps
    on_route = (traced.rank == 1) * customers[routes.meter]
    at_repeaters = traced.backbone.carried(routes, on_route)
    at_relays = traced.carried_by_relays(on_route)
    each = 100 * protocols.wi_sun_hop_s(payload_bytes, rate_kbps) / (60 * interval_min)
    loads = (
        each * np.bincount(routes.pole, on_route, len(deployment)),
        each * _HOPS_OF_A_RELAY * at_repeaters,
        each * _HOPS_OF_A_RELAY * at_relays,
    )
    shortest_min = interval_min * _highest(*loads) / asked.load_that_fits

    from_meters = at_relays + np.bincount(routes.meter, on_route, len(customers))
    on_air_s = protocols.wi_sun_time_on_air_s(payload_bytes, rate_kbps)
    sent, passed_on = np.append(from_meters, at_repeaters), np.append(at_relays, at_repeaters)
    least_min = _least_intervals_min(study, on_air_s * sent)
    over_load = passed_on - asked.load_that_fits / (each * _HOPS_OF_A_RELAY)
    over_duty = sent * (1 - interval_min / np.maximum(least_min, interval_min))
    return Airtime(
        interval_min,
        float(least_min.max(initial=shortest_min)),
        *loads,
        over_duty_cycle=int((least_min > interval_min * (1 + _ROUNDING)).sum()),
        excess_customers=np.clip(np.maximum(over_load, over_duty), 0, passed_on),
    )


def _least_intervals_min(study: Study, sending_s: Floats) -> Floats:
    """Return the shortest interval at which each device keeps the duty cycle, or 0 if none applies.

    ``sending_s`` is the time for which each sends in one interval.
    """
    return sending_s / protocols.DUTY_CYCLE.get(study.radio.technology, np.inf) / 60


def star_airtime(
    study: Study, deployment: Deployment, backbone: RepeaterRoutes, progress: Progress
) -> Airtime:
    """Return the loads and the collisions of LoRaWAN or wM-Bus, on each packet's first hop."""
    medium, customers = _medium(study), study.meters.customers
    interval_min, _ = study.requirements.readings
    interval_s = 60 * interval_min
    signals = signals_at(
        _receivers(study, deployment, backbone),
        study.network,
        study.simulation,
        worlds_for(len(customers)),
        medium.harmless_db,
        progress,
    )
    collisions = Collisions.of(signals, customers, medium, progress)
    rate = medium.rate_of(signals.best_db(signals.median_db))
    is_located = earth.located(study.meters.points)
    packet_s = medium.packet_s[rate[is_located & (customers > 0)]]
    least_min = _least_intervals_min(study, packet_s)
    shortest_s = packet_s.max(initial=collisions.shortest_interval_s(ENOUGH_DELIVERED / 100))
    load = 100 * collisions.heard_s / (interval_s * medium.channels)
    delivered, factors = collisions.delivered(interval_s), medium.spreading_factors
    if factors is not None:
        factors = np.where(is_located, factors[rate], NO_FACTOR)
    return Airtime(
        interval_min,
        shortest_min=float(least_min.max(initial=shortest_s / 60)),
        dap_load=load[: len(deployment)],
        repeater_load=load[len(deployment) :],
        packet_delivery=None if math.isnan(delivered) else 100 * delivered,
        spreading_factor=factors,
        over_duty_cycle=int((least_min > interval_min * (1 + _ROUNDING)).sum()),
    )


def _highest(*loads: Floats | None) -> float:
    return max(float(load.max(initial=0)) for load in loads if load is not None)


def _medium(study: Study) -> Medium:
    _, payload_bytes = study.requirements.readings
    if study.protocol is not Protocol.LORAWAN:
        return protocols.wm_bus_medium(payload_bytes)
    fixed_factor = int(study.requirements.spreading_factor or 0) or None
    channels = int(study.requirements.channels or LORAWAN_REGIONS[study.radio.technology].channels)
    sensitivity_dbm = study.radio.data_sheet.sensitivity_dbm
    return protocols.lorawan_medium(payload_bytes, sensitivity_dbm, fixed_factor, channels)


def _receivers(study: Study, daps: Deployment, backbone: RepeaterRoutes) -> Receivers:
    """Return the DAPs, and then the repeaters."""
    repeaters = study.repeaters
    return Receivers(
        np.append(daps.kind, np.full(len(repeaters), PLAIN)),
        np.append(daps.site, repeaters.site),
        np.append(daps.group, repeaters.group),
        np.append(np.ones(len(daps), bool), backbone.primary != NO_ROUTE),
    )
