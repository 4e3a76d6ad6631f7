"""The read rate against a plain simulation that draws every link."""

import json

import numpy as np
import pytest
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import maximum_flow
from scipy.special import ndtr

import dap_planner
from dap_planner import DapType, Progress
from support.oracles import scatter
from support.shadowing import integrated, margin_db, simulated, worlds
from support.shared import needs_data, town
from support.surveys import exact_profile


@pytest.mark.parametrize("hops", [1, 2, 4])
def test_it_agrees_with_a_plain_simulation(hops, radio):
    meters, daps = scatter(hops, meters=110, poles=2, side_m=600)
    weights = np.arange(110) % 5
    plan = dap_planner.evaluate(meters, daps, **radio, max_hops=hops, weights=weights)
    direct_db, relay_db = margin_db(meters, daps, 120), margin_db(meters, meters, 60)
    rates = [plan.assessment.expected_read_rate(Progress(), db) for db in (0, 5)]
    for worse_db, rate in zip((0, 5), rates):
        expected = simulated(meters, direct_db - worse_db, relay_db - worse_db, hops)
        assert 10 < rate == pytest.approx(100 * np.average(expected, weights=weights), abs=3)
        assert worse_db or plan.read_chance == pytest.approx(expected, abs=0.11)
    assert plan.expected_read_rate == rates[0] < 90


def test_one_link_has_its_own_chance_and_a_second_dap_adds_less_than_luck_alone(radio):
    one, two = (
        dap_planner.evaluate([[120, 0]], daps, **radio) for daps in ([[0, 0]], [[0, 0]] * 2)
    )
    assert one.expected_read_rate == pytest.approx(50, abs=0.01)
    both_fail = 0.25 + np.arcsin(0.3) / (2 * np.pi)  # Sheppard's formula.
    assert two.expected_read_rate == pytest.approx(100 * (1 - both_fail), abs=0.01)


@pytest.mark.parametrize("hops", [1, 3])
def test_groups_use_their_own_daps_and_relays(hops, radio):
    (meters, poles), group = scatter(0, 80, 12, 500), np.arange(80) % 2
    settings = {"max_hops": hops, "budget": 1, "groups": group, "existing": [[250, 250]]}
    plan = dap_planner.plan(meters, poles, **radio, **settings)
    for number, part in enumerate(plan.groups):
        own = meters[part.meters]
        daps = plan.study.poles.points[plan.placed.site[plan.placed.group != 1 - number], 1:]
        expected = simulated(own, margin_db(own, daps, 120), margin_db(own, own, 60), hops)
        assert part.plan.expected_read_rate == pytest.approx(100 * expected.mean(), abs=3)


def test_types_heights_and_terrain_count(radio):
    meters, daps = scatter(2, 60, 2, 500)
    heights = np.zeros((60, 60))
    heights[:, 25] = 12
    settings = {**radio, "dem": (heights, (-50, 550, 10, 10)), "pole_heights_m": [6, 14]}
    settings.update(
        dap_types=[DapType("a", 1), DapType("b", 1, antenna_gain_db=7)], types=["b", "a"]
    )
    loud = dap_planner.evaluate(meters, daps, **settings, tx_power_dbm=94).service()
    direct_db = np.zeros((60, 2))
    direct_db[loud.routes.meter, loud.routes.pole] = loud.margin_db - 80
    in_the_open = margin_db(meters, daps, 120) + (5, 0) + 20 * np.log10([6 / 8, 14 / 8])
    assert (in_the_open - direct_db).min() == pytest.approx(0, abs=0.01)
    assert (in_the_open - direct_db).max() > 10
    chance = dap_planner.evaluate(meters, daps, **settings).read_chance
    assert chance == pytest.approx(integrated(direct_db), abs=0.002)


def test_an_uncalibrated_models_wide_shadowing_brings_no_luck():
    """At 150 m in a town the model has 17 dB, of which 9 count."""
    given = {"crs": None, "technology": "wi-sun 868", "min_sdr": 0.5}
    plan = dap_planner.evaluate([[150, 0]], [[0, 0]], **given)
    expected = ndtr(plan.service().margin_db / 9)
    assert plan.read_chance == pytest.approx(expected, abs=0.001)


def test_no_more_customers_are_read_than_there_is_room_for(radio):
    meters, daps = scatter(0, 200, 1, 300)
    for capacity in (10, 60):
        plan = dap_planner.evaluate(meters, daps, **radio, capacity=capacity)
        assert 0.85 * capacity < plan.read_chance.sum() <= capacity + 1e-6


@pytest.mark.parametrize("hops", [1, 2])
def test_room_at_a_far_farms_dap_is_of_no_use_to_the_village(hops, radio):
    turn = np.linspace(0, 2 * np.pi, 100, endpoint=False)
    farms = np.column_stack([np.arange(1, 6) * 10_000, np.zeros(5)])
    meters = np.vstack([[10, 0], 150 * np.column_stack([np.cos(turn), np.sin(turn)]), farms])
    daps = np.vstack([[0, 0], farms])
    plan = dap_planner.evaluate(meters, daps, **radio, capacity=20, max_hops=hops)
    assert 20 < plan.expected_read_rate <= 100 * 25 / 106 + 1e-6
    assert plan.assured_read_rate <= 100 * 25 / 106 + 1e-6


def most_read(hears, customers, capacity):
    """The maximum flow from a source through meters and DAPs to a sink."""
    meters, daps = hears.shape
    graph = np.zeros((meters + daps + 2,) * 2, np.int32)
    graph[-2, :meters], graph[meters:-2, -1] = customers, capacity
    graph[:meters, meters:-2] = hears * customers[:, None]
    return maximum_flow(csr_matrix(graph), len(graph) - 2, len(graph) - 1).flow_value


@pytest.mark.parametrize("read_rate", [None, 50])
@pytest.mark.parametrize(("hops", "capacity"), [(1, 30), (1, 45), (3, 30), (3, 45)])
def test_under_capacity_it_is_the_maximum_flow_in_each_world(hops, capacity, read_rate, radio):
    (meters, daps), weights = scatter(3, 90, 5, 500), np.arange(90) % 3 + 1
    settings = {"max_hops": hops, "weights": weights, "capacity": capacity, "read_rate": read_rate}
    plan = dap_planner.evaluate(meters, daps, **radio, **settings)
    links = margin_db(meters, daps, 120), margin_db(meters, meters, 60)
    flows = [most_read(w, weights, capacity) for w in worlds(meters, *links, hops, 300)]
    assert -2 < plan.expected_read_rate - 100 * np.mean(flows) / weights.sum() < 1


@pytest.mark.parametrize("hops", [1, 3])
def test_the_assured_rate_is_a_percentile_of_the_worlds(hops, sure_radio):
    meters, daps = scatter(5, 110, 3, 500)
    links = margin_db(meters, daps, 120), margin_db(meters, meters, 60)
    rates = [
        100 * hears.any(axis=1).mean() for hears in worlds(meters, *links, hops, 800, assured=True)
    ]
    for confidence, percentile in ((None, 10), (75, 25)):
        plan = dap_planner.evaluate(
            meters, daps, **sure_radio, max_hops=hops, confidence=confidence
        )
        assert plan.assured_read_rate == pytest.approx(np.percentile(rates, percentile), abs=2.5)
        assert plan.assured_read_rate < plan.expected_read_rate


@pytest.mark.parametrize("hops", [1, 3])
def test_one_more_dap_never_lowers_a_rate_and_their_order_plays_no_part(hops, radio):
    meters, daps = scatter(6, 150, 9, 800)
    plans = [dap_planner.evaluate(meters, daps[:n], **radio, max_hops=hops) for n in range(1, 10)]
    assert (np.diff([plan.read_chance for plan in plans], axis=0) >= 0).all()
    assert (np.diff([plan.assured_read_rate for plan in plans]) >= 0).all()
    turned = dap_planner.evaluate(meters[::-1], daps[::-1], **radio, max_hops=hops)
    assert turned.read_chance[::-1] == pytest.approx(plans[-1].read_chance, abs=1e-6)
    assert turned.assured_read_rate == plans[-1].assured_read_rate


@needs_data
def test_in_bayreuth_deleting_a_dap_never_raises_the_rate_and_adding_never_lowers_it():
    (meters, poles), radio = town("bayreuth"), {"technology": "wi-sun 868", "max_hops": 3}
    fewer, same, more = (
        dap_planner.evaluate(meters, poles[::4][:n], **radio) for n in (70, 71, 74)
    )
    assert (fewer.read_chance <= same.read_chance).all()
    assert (same.read_chance <= more.read_chance).all()
    assert fewer.assured_read_rate <= same.assured_read_rate <= more.assured_read_rate


@pytest.mark.parametrize("hops", [1, 3])
@pytest.mark.parametrize(("error", "unit"), [("loss_error_db", 2), ("exponent_error", 0.2)])
def test_a_worse_survey_never_raises_the_assured_rate(hops, error, unit, tmp_path):
    (meters, daps), rates = scatter(7, 200, 4, 500), []
    for size in range(5):
        profile = exact_profile(120, 60)
        profile["direct"][error] = profile["relay"][error] = size * unit
        (path := tmp_path / f"{size}.json").write_text(json.dumps(profile))
        plan = dap_planner.evaluate(meters, daps, crs=None, radio_profile=path, max_hops=hops)
        rates.append(plan.assured_read_rate)
    assert rates == sorted(rates, reverse=True)
    assert rates[-1] < rates[0] - (5 if error == "loss_error_db" else 0)


def test_an_uncalibrated_radio_assures_little():
    meters, poles = scatter(8, 300, 60, 1200)
    plan = dap_planner.plan(meters, poles, crs=None, technology="wi-sun 868", read_rate=95)
    assert plan.assured_read_rate < 80 < 95 <= plan.expected_read_rate


@pytest.mark.parametrize("distance_m", [20, 30, 55, 100])
def test_a_link_between_meters_keeps_its_calibrated_chance(distance_m, tmp_path):
    """Pairs far apart, in each of which only the first meter is sure to reach its DAP."""
    first = np.column_stack([np.arange(60) * 5000.0, np.zeros(60)])
    meters = np.vstack([first, first + np.array([0, distance_m])])
    profile = exact_profile(direct_m=0.1, relay_m=60)
    profile["direct"].update(reference_m=3, exponent=30)
    (path := tmp_path / "radio.json").write_text(json.dumps(profile))
    plan = dap_planner.evaluate(meters, first, crs=None, radio_profile=path, max_hops=2)
    chance = ndtr(35 * np.log10(60 / distance_m) / 8)
    assert plan.read_chance[60:].mean() == pytest.approx(chance, abs=0.008)


@pytest.mark.parametrize(
    "settings", [{}, {"technology": 3, "range_m": 50}, {"technology": 3, "path_loss": "free_space"}]
)
def test_a_radio_without_shadowing_has_none(settings):
    plan = dap_planner.plan([[9, 0]], [[0, 0]], crs=None, max_hops=2, **settings)
    assert (plan.expected_read_rate, plan.read_chance) == (None, None)


@pytest.mark.parametrize("hops", [1, 2])
def test_odd_towns(hops, radio):
    settings = {**radio, "max_hops": hops}
    assert dap_planner.plan([], [[0, 0]], **settings).expected_read_rate is None
    assert dap_planner.plan([[0, 0]], [], **settings).expected_read_rate == 0
    chance = dap_planner.plan([[0, 1], [np.nan, 0], [0, 1]], [[0, 0]], **settings).read_chance
    assert chance == pytest.approx([1, 0, 1], abs=1e-4)


def test_a_known_relay_range_is_certain_and_the_same_input_repeats(radio):
    meters, settings = [[120, 0], [5000, 0], [9000, 0]], {**radio, "relay_range_m": 4880}
    first, second = (dap_planner.evaluate(meters, [[0, 0]], **settings, max_hops=2) for _ in "ab")
    assert first.read_chance.tolist() == second.read_chance.tolist()
    assert first.read_chance == pytest.approx([0.5, 0.5, 0], abs=0.06)


def test_a_routes_margin_is_its_weakest_links(radio):
    meters = [[50, 0], [78, 0], [98, 0]]
    service = dap_planner.evaluate(meters, [[0, 0]], **radio, max_hops=3).service()
    weakest_db = 35 * np.log10([120 / 50, 60 / 28, 60 / 28])
    assert service.routes.hops.tolist() == [1, 2, 3]
    assert service.margin_db == pytest.approx(weakest_db)
