"""Wi-SUN's loads against a walk along the routes, and the maximum load as a capacity."""

import numpy as np
import pytest

import dap_planner
from dap_planner import DapType, Progress
from dap_planner.explanation.cures import cures
from support.oracles import scatter

WI_SUN = {"crs": None, "technology": "wi_sun_915", "payload_bytes": 400, "reading_interval_min": 15}
#: The load of one customer, as a percentage.
EACH = 100 * 8 * 554 / 50_000 / 0.75 / 900


def warned(function, *sites, **settings):
    said = []
    plan = function(*sites, **{**WI_SUN, **settings}, progress=Progress(warn=said.append))
    return plan, " ".join(said)


def test_a_chain_loads_each_relay_and_repeater_twice():
    """DAP → repeater → repeater → meter → meter → meter, and one meter by the DAP."""
    meters, weights = [[0, 10], [200, 10], [200, 30], [200, 50]], [1, 10, 100, 1000]
    ranges = {"range_m": 15, "relay_range_m": 25, "repeater_range_m": 110, "max_hops": 5}
    repeaters = [[100, 0], [200, 0]]
    plan, said = warned(
        dap_planner.evaluate,
        meters,
        [[0, 0]],
        weights=weights,
        existing_repeaters=repeaters,
        **ranges,
    )
    assert plan.busiest_dap_load == pytest.approx(1111 * EACH)
    assert plan.airtime.repeater_load == pytest.approx([2 * 1110 * EACH] * 2)
    assert plan.airtime.relay_load == pytest.approx(2 * EACH * np.array([0, 1100, 1000, 0]))
    assert plan.airtime.shortest_min == pytest.approx(15 * 2 * 1110 * EACH / 20)
    assert plan.packet_delivery is None and "Raise READING_INTERVAL to 22 min" in said


@pytest.mark.parametrize("seed", range(3))
def test_loads_are_those_of_a_walk_along_the_primary_routes(seed):
    meters, poles = scatter(seed, 150, 20, 400)
    weights = np.random.default_rng(seed).integers(0, 9, len(meters))
    settings = {"range_m": 70, "relay_range_m": 45, "max_hops": 4, "redundancy": 2}
    plan, _ = warned(dap_planner.plan, meters, poles, weights=weights, **settings)
    service = plan.service()
    routes, by_dap, by_relay = service.routes, np.zeros(len(plan.daps)), np.zeros(len(meters))
    via = dict(zip(zip(routes.pole, routes.meter), routes.via))
    for dap, meter in zip(routes.pole[service.rank == 1], routes.meter[service.rank == 1]):
        by_dap[dap] += weights[meter]
        relay = via[dap, meter]
        while relay >= 0:
            by_relay[relay] += 2 * weights[meter]
            relay = via[dap, relay]
    assert by_relay.any()
    assert plan.airtime.dap_load == pytest.approx(EACH * by_dap)
    assert plan.airtime.relay_load == pytest.approx(EACH * by_relay)


@pytest.mark.parametrize(("interval", "customers"), [(15, 1523), (60, 6092)])
def test_a_load_of_a_fifth_is_so_many_customers(interval, customers):
    for weights, daps in (([customers - 1, 1], 1), ([customers, 1], 2)):
        settings = {"weights": weights, "reading_interval_min": interval, "max_load": 20}
        plan, said = warned(dap_planner.plan, [[5, 5], [9, 5]], [[0, 0], [9, 0]], **settings)
        assert (len(plan.daps), said) == (daps, "") and plan.busiest_dap_load <= 20


@pytest.mark.parametrize(
    ("settings", "daps"),
    [
        ({}, 3),
        ({"capacity": 1000}, 5),
        ({"capacity": 9000}, 3),
        ({"dap_types": [DapType("large", 1, capacity=9000)]}, 3),
        ({"groups": np.arange(45) % 2}, 4),
        ({"read_rate": 95}, 3),
        ({"repeater_cost": 0.2, "max_hops": 2, "repeater_range_m": 100}, 3),
    ],
)
def test_the_maximum_load_combines_with_other_settings(settings, daps):
    meters, poles = scatter(0, 45, 8, 30)
    plan, _ = warned(dap_planner.plan, meters, poles, weights=[100] * 45, max_load=20, **settings)
    assert len(plan.daps) == daps and plan.busiest_dap_load <= 20


def test_a_meter_that_the_maximum_load_leaves_out_has_a_cure():
    settings = {"weights": [1500, 100], "max_load": 20}
    plan, _ = warned(dap_planner.evaluate, [[5, 5], [9, 5]], [[0, 0]], **settings)
    assert plan.redundancy.tolist() == [1, 0]
    [cure] = cures(plan.assessment, 1, Progress())
    assert cure.change.more_capacity == 1600 - 1523
