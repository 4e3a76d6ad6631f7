"""Given DAPs and repeaters, and meters that do not relay, against a recount from coordinates."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.special import ndtr

import dap_planner
from dap_planner import InputError, MeterType, Progress
from dap_planner.assessment.build_order import build_order
from dap_planner.assessment.signal import Signal
from dap_planner.cover.search import Search
from dap_planner.planning.planner import evaluate_plan
from dap_planner.study.repeaters import Repeaters
from dap_planner.study.sites import NO_POLE
from support.oracles import distances, scatter
from support.repeaters import NONE, fewest_hops

RANGES_M = 110, 45, 260
KNOWN = dict(zip(("range_m", "relay_range_m", "repeater_range_m"), RANGES_M), crs=None)
BATTERY = [MeterType("battery", relays=False)]
#: Without shadowing or heights' gain, so that each margin is plain arithmetic.
FREE_SPACE = {"crs": None, "technology": "wi_sun_868", "path_loss": "free_space"}


class Town:
    def __init__(self, seed):
        self.meters, poles = scatter(seed, 260, 20, 800)
        self.daps, self.repeaters, self.hops = poles[:3], poles[3:], 2 + seed % 4
        self.relays = np.random.default_rng(seed).random(260) > (0, 0.5, 1)[seed % 3]
        self.plan = dap_planner.evaluate(
            self.meters,
            self.daps,
            existing_repeaters=self.repeaters,
            meter_type=np.where(self.relays, "", "Battery"),
            meter_types=BATTERY,
            max_hops=self.hops,
            **KNOWN,
        )

    def recount(self, repeaters=None, relays=None):
        repeaters = self.repeaters if repeaters is None else repeaters
        relays = self.relays if relays is None else relays
        return fewest_hops(self.meters, self.daps, repeaters, RANGES_M, self.hops, relays)


@pytest.fixture(scope="module", params=range(12))
def town(request):
    return Town(request.param)


def test_every_route_is_a_shortest_one_of_real_links(town):
    service, (to_meter, to_repeater) = town.plan.service(), town.recount()
    routes, backbone = service.routes, service.backbone.routes
    for table, expected in ((routes, to_meter), (backbone, to_repeater)):
        hops = np.full(expected.shape, NONE)
        hops[table.pole, table.meter] = table.hops
        assert (hops == expected).all() and len(table) == (expected < NONE).sum()
    for route in range(len(routes)):
        path, longest_m, at = [], [], route
        while at >= 0:
            path.append(town.meters[routes.meter[at]])
            longest_m.append(RANGES_M[1 if routes.via[at] >= 0 else 0])
            assert at == route or town.relays[routes.meter[at]]
            at = routes.onward[at]
        [at] = backbone.find(routes.pole[[route]], routes.last_repeater[[route]])
        while at >= 0:
            path.append(town.repeaters[backbone.meter[at]])
            longest_m.append(RANGES_M[2])
            at = backbone.onward[at]
        lengths_m = np.linalg.norm(np.diff([*path, town.daps[routes.pole[route]]], axis=0), axis=1)
        assert len(path) == routes.hops[route] and (lengths_m <= longest_m).all()
        assert lengths_m.sum() == pytest.approx(routes.distance_m[route])


def test_a_failure_cuts_off_what_a_recount_without_that_device_loses(town):
    def served(**changed):
        return (town.recount(**changed)[0] < NONE).any(axis=0).sum()

    service, now = town.plan.service(), served()
    without_each = (np.delete(town.repeaters, n, axis=0) for n in range(len(town.repeaters)))
    assert service.sole_meters_per_repeater.tolist() == [
        now - served(repeaters=r) for r in without_each
    ]
    relays = np.flatnonzero(service.relayed)[:25]
    silenced = (town.relays & (np.arange(260) != relay) for relay in relays)
    assert service.sole_meters_per_relay[relays].tolist() == [
        now - served(relays=r) for r in silenced
    ]


def test_a_repeater_carries_the_meters_behind_it():
    meters, repeaters = [[0, 9], [250, 9], [500, 9], [500, -9]], [[250, 0], [500, 0], [2000, 0]]
    given = {**KNOWN, "existing_repeaters": repeaters, "weights": [1, 2, 3, 4], "max_hops": 3}
    service = dap_planner.evaluate(meters, [[0, 0]], **given).service()
    assert service.meters_per_repeater.tolist() == [3, 2, 0]
    assert service.customers_per_repeater.tolist() == [9, 7, 0]
    assert (service.backbone.primary >= 0).tolist() == [True, True, False]


@pytest.mark.parametrize("seed", range(4))
def test_a_plan_uses_existing_repeaters_and_costs_what_brute_force_does(seed):
    meters, poles = scatter(seed, 80, 16, 600)
    poles, repeaters = poles[:9], poles[9:]
    plan = dap_planner.plan(meters, poles, existing_repeaters=repeaters, max_hops=3, **KNOWN)
    reach = fewest_hops(meters, poles, repeaters, RANGES_M, 3)[0] < NONE
    choices = (np.arange(2**9)[:, None] >> np.arange(9) & 1).astype(bool)
    covers = ((choices @ reach) == reach.any(axis=0)).all(axis=1)
    assert (plan.total_cost, plan.covered_count) == (
        choices[covers].sum(1).min(),
        reach.any(0).sum(),
    )
    assert (plan.in_reach > 0).tolist() == reach.any(axis=0).tolist()
    again = dap_planner.evaluate(meters, plan, max_hops=3, **KNOWN)
    assert again.redundancy.tolist() == plan.redundancy.tolist()


def test_a_radio_whose_meters_do_not_relay_may_use_repeaters():
    meters, given = [[0, 9], [250, 9], [250, 130]], {**KNOWN, "technology": "lorawan_eu868"}
    given.update(relay_range_m=200, max_hops=4)
    plan = dap_planner.evaluate(meters, [[0, 0]], existing_repeaters=[[250, 0]], **given)
    assert plan.redundancy.tolist() == [1, 1, 0]
    with pytest.raises(InputError, match=r"do not relay.*REPEATER_COST"):
        dap_planner.evaluate(meters, [[0, 0]], **given)


def link_db(distance_m, between_poles):
    """Wi-SUN 868's margin in free space: 14 dBm, 2 dB of gain, -107 dBm and 5 dB at a meter."""
    slant_m = distance_m if between_poles else np.hypot(distance_m, 6.5)
    loss_db = 20 * np.log10(4 * np.pi * slant_m * 868e6 / 299_792_458)
    return 14 + 2 + 107 - (0 if between_poles else 5) - loss_db


@pytest.mark.parametrize("far_m", [15_000, 500])
def test_a_routes_margin_and_the_signal_map_have_its_weakest_link(far_m):
    meters, warnings = np.array([[30_000.0 + far_m, 0]]), []
    given = {**FREE_SPACE, "existing_repeaters": [[30_000, 0]], "max_hops": 2}
    plan = dap_planner.evaluate(meters, [[0, 0]], progress=Progress(warn=warnings.append), **given)
    expected_db = min(link_db(30_000, True), link_db(far_m, False))
    assert plan.service().margin_db == pytest.approx([expected_db], abs=0.05)
    on_the_map = Signal(plan.assessment, Progress()).margin_db(plan.study.meters.points, Progress())
    assert on_the_map == pytest.approx([expected_db], abs=0.05)
    assert any("links between poles are not calibrated" in warning for warning in warnings)


def test_a_routes_delivery_rate_is_the_product_of_all_its_links():
    repeaters, meters = [[30_000, 0], [65_000, 0]], [[30_000, 15_000], [80_000, 0]]
    given = {**FREE_SPACE, "shadowing_db": 4, "max_hops": 3, "min_sdr": 0.4}
    given.update(meter_type=["battery"] * 2, meter_types=BATTERY, existing_repeaters=repeaters)
    routes = dap_planner.evaluate(meters, [[0, 0]], **given).service().routes
    first, second = ndtr(link_db(np.array([30_000, 35_000]), True) / 4)
    last = ndtr(link_db(15_000, False) / 4)
    assert routes.hops.tolist() == [2, 3] and first < 0.9
    assert routes.sdr == pytest.approx([first * last, first * second * last], abs=0.01)


@pytest.mark.parametrize("capacity", [None, 30])
def test_the_read_rate_counts_the_chance_of_each_link_over_a_repeater(capacity):
    angle = np.linspace(1, 5.3, 60)
    meters = (30_000, 0) - 15_000 * np.column_stack([np.cos(angle), np.sin(angle)])
    given = {**FREE_SPACE, "shadowing_db": 4, "max_hops": 2, "capacity": capacity}
    given.update(meter_type=["battery"] * 60, meter_types=BATTERY, min_sdr=0.5)
    plan = dap_planner.evaluate(meters, [[0, 0]], existing_repeaters=[[30_000, 0]], **given)
    repeated = ndtr(link_db(30_000, True) / 4) * ndtr(link_db(15_000, False) / 4)
    direct = ndtr(link_db(distances(meters, [[0, 0]])[:, 0], False) / 4)
    expected = 100 * np.mean(1 - (1 - repeated) * (1 - direct))
    if capacity:
        assert 30 < plan.expected_read_rate <= 50
    else:
        assert plan.expected_read_rate == pytest.approx(expected, abs=3)


def test_what_cannot_go_with_repeaters_is_refused_or_warned_of():
    given, warnings = {**KNOWN, "existing_repeaters": [[50, 0]]}, []
    dap_planner.plan([[0, 9]], [[0, 0]], progress=Progress(warn=warnings.append), **given)
    assert any("Raise MAX_HOPS" in warning for warning in warnings)
    given.update(range_m=None, relay_range_m=None, dem=(np.zeros((9, 9)), (-90, 90, 20, 20)))
    with pytest.raises(InputError, match="REPEATER_RANGE"):
        dap_planner.plan([[0, 9]], [[0, 0]], max_hops=2, **given)


@pytest.mark.parametrize("seed", range(6))
def test_each_device_is_built_after_those_that_it_needs(seed):
    town = Town(seed)
    study = town.plan.study
    new = Repeaters.on(study.repeaters.site, cost=0.25, existing=np.arange(17) < 2)
    plan = evaluate_plan(replace(study, repeaters=new), town.plan.placed, Search(), Progress())
    order = build_order(plan.assessment, Progress())
    assert (order.cost[-1], len(order.devices)) == (plan.total_cost, 3 + 15) == (6.75, 18)
    heard = plan.assessment.backbone(Progress()).next_sites(plan.placed.site, new.site)
    sites = np.append(plan.placed.site, new.site)
    for step in range(19):
        built = np.append([3, 4], order.devices[:step]).astype(int)
        standing = town.daps[built[built < 3]], town.repeaters[built[built >= 3] - 3]
        to_meter, _ = fewest_hops(town.meters, *standing, RANGES_M, town.hops, town.relays)
        assert order.customers[step] == (to_meter < NONE).any(axis=0).sum()
        if step and built[-1] >= 3:
            assert heard[built[-1] - 3] in [NO_POLE, *sites[built[:-1]]]
    assert order.customers[-1] == plan.covered_count
