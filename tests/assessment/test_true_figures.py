"""Small towns whose figures have one right value."""

import json

import numpy as np
import pytest
from scipy.special import ndtr

import dap_planner
from dap_planner import MeterType, Progress
from dap_planner.assessment.build_order import build_order
from dap_planner.assessment.read_rate import dap_sets
from dap_planner.shadowing import direct_links
from dap_planner.shadowing.sole_daps import shares_heard_only_by_each
from dap_planner.shadowing.worlds import ASSURED, EXPECTED, share_of_worlds
from support.mixed_towns import NO_TIME_S
from support.oracles import scatter
from support.shadowing import integrated, margin_db, recounted
from support.surveys import exact_profile

STREET = np.column_stack([np.zeros(20), np.linspace(-2, 2, 20)])
TEN_EACH = {"crs": None, "technology": "wi-sun 915", "capacity": 10}


def range_m(chance, median_m):
    """The length at which a link of the fixture's radio has a chance."""
    lengths = np.linspace(1, 10 * median_m, 10_000)
    return lengths[ndtr(35 * np.log10(median_m / lengths) / 8) >= chance][-1]


@pytest.mark.parametrize("read_rate", [None, 90])
def test_a_meter_whose_safe_dap_is_full_uses_one_that_hears_it(read_rate):
    two, three = (
        dap_planner.evaluate(STREET, daps, **TEN_EACH, read_rate=read_rate)
        for daps in ([[153, 0], [-153, 0]], [[153, 0], [-153, 0], [0, 60]])
    )
    assert three.expected_read_rate >= two.expected_read_rate > 99
    assert (three.safe_customers, three.covered_count) == (10, 20 if read_rate else 10)
    assert three.service().customers_per_dap.max() == 10
    assert three.assessment.is_only_probable(Progress()).sum() == 10


@pytest.mark.parametrize("power_dbm", [26, 27, 28])
def test_nor_does_a_first_safe_route_lower_the_rate(power_dbm):
    plan = dap_planner.evaluate(STREET, [[-148, 0], [153, 0]], **TEN_EACH, tx_power_dbm=power_dbm)
    assert plan.expected_read_rate > 99.5


@pytest.mark.parametrize(("chance", "counts"), [(0.11, True), (0.09, False)])
def test_a_link_between_meters_counts_if_it_works_once_in_ten(chance, counts, tmp_path):
    """Pairs far apart, in each of which only the first meter hears its DAP."""
    first = np.column_stack([np.arange(40) * 9000.0, np.zeros(40)])
    meters = np.vstack([first, first + np.array([0, range_m(chance, 60)])])
    profile = exact_profile(direct_m=0.1, relay_m=60)
    profile["direct"].update(reference_m=3, exponent=30)
    (path := tmp_path / "radio.json").write_text(json.dumps(profile))
    plan = dap_planner.evaluate(meters, first, crs=None, radio_profile=path, max_hops=2)
    assert plan.read_chance[40:].mean() == pytest.approx(chance * counts, abs=0.012)


def test_a_worse_radio_loses_the_links_that_then_work_too_seldom(radio):
    meters, daps = scatter(1, 110, 2, 600)
    plan, deafer = (
        dap_planner.evaluate(meters, daps, **radio, max_hops=4, sensitivity_dbm=dbm)
        for dbm in (-107, -102)
    )
    stated = plan.assessment.expected_read_rate(Progress(), worse_db=5)
    assert stated == pytest.approx(deafer.expected_read_rate, abs=2.5)


@pytest.mark.parametrize("over_a_repeater", [False, True])
@pytest.mark.parametrize(("chance", "relays"), [(0.12, True), (0.08, False)])
def test_in_the_assured_rate_a_weak_link_from_a_pole_carries_only_its_own_reading(
    chance, relays, over_a_repeater, sure_radio
):
    """The second meter is sure to hear the first, and too far to hear any pole."""
    meters, given = [[range_m(chance, 120), 0], [5000, 0]], {"relay_range_m": 4900, "max_hops": 3}
    if over_a_repeater:
        given.update(existing_repeaters=[[0, 0]], repeater_range_m=9500)
    plan = dap_planner.evaluate(meters, [[-9000 * over_a_repeater, 0]], **sure_radio, **given)
    assert plan.read_chance == pytest.approx([chance] * 2, abs=0.04)
    own, relayed = plan.assessment.read_chances(Progress(), ASSURED).chance
    assert own == pytest.approx(chance, abs=0.04)
    assert relayed == own * relays


@pytest.mark.parametrize("seed", range(8))
def test_where_no_meter_hears_another_more_hops_do_not_lower_the_rate(seed, radio):
    rng = np.random.default_rng(seed)
    daps = np.column_stack([np.arange(6) * 5000.0, np.zeros(6)])
    meters = daps + rng.uniform(60, 140, (6, 2))
    one, two = (dap_planner.evaluate(meters, daps, **radio, max_hops=hops) for hops in (1, 2))
    assert two.expected_read_rate >= one.expected_read_rate
    assert two.assured_read_rate == one.assured_read_rate


@pytest.mark.parametrize("given", [{"technology": "wi-sun 868"}, "calibrated"])
def test_far_daps_are_left_out_only_where_they_change_nothing(given, radio, monkeypatch):
    rng, (meters, daps) = np.random.default_rng(0), scatter(0, 300, 150, 1500)
    given = {"crs": None, **(radio if given == "calibrated" else given)}
    given.update(
        pole_heights_m=rng.choice([6, 6, 6, 20], 150), meter_heights_m=rng.uniform(1, 4, 300)
    )
    rated, possible = [], direct_links.possible_links
    monkeypatch.setattr(
        direct_links, "possible_links", lambda *of: rated.append(len(of[2])) or possible(*of)
    )

    def figures():
        rated.clear()
        plan = dap_planner.evaluate(meters, daps, **given)
        assured = plan.assessment.read_chances(Progress(), ASSURED).chance
        return plan.read_chance, plan.read_rate_without, assured, sum(rated)

    pruned = figures()
    monkeypatch.setattr(direct_links, "_FIRST_DAPS", 150)
    every = figures()
    assert pruned[0] == pytest.approx(every[0], abs=3e-4)
    assert pruned[1] == pytest.approx(every[1], abs=5e-3)
    assert pruned[2].tolist() == every[2].tolist()
    assert pruned[3] < 0.8 * every[3]


@pytest.mark.parametrize("count", [1, 2, 3, 7, 21])
def test_a_few_searches_find_what_only_each_dap_hears(count, radio):
    meters, daps = scatter(count, 120, count, 900)
    study = (plan := dap_planner.evaluate(meters, daps, **radio, max_hops=3)).study

    def chance(kept):
        sets = dap_sets(study, plan.placed.take(kept))
        return share_of_worlds(study.simulation.heard(sets, 3, EXPECTED, Progress()))

    every, found = np.arange(count), np.zeros((count, 120))
    sets = dap_sets(study, plan.placed)
    dap, meter, share = shares_heard_only_by_each(study.simulation, sets, 3, EXPECTED, Progress())
    found[dap, meter] = share
    assert found.tolist() == [(chance(every) - chance(np.delete(every, n))).tolist() for n in every]
    assert found.any()


@pytest.mark.parametrize("worlds", [EXPECTED, ASSURED])
def test_a_searchs_sample_has_the_evaluations_routes(worlds, radio):
    (meters, daps), names = scatter(4, 80, 3, 500), ["", "battery"] * 40
    types = {"meter_type": names, "meter_types": [MeterType("battery", relays=False)]}
    plan = dap_planner.evaluate(meters, daps, **radio, **types, max_hops=3)
    simulation, placed = plan.study.simulation, plan.placed
    blocks = simulation.reach_by_world(placed.kind, placed.site, 3, 3.5, worlds, Progress())
    sampled = np.hstack([block.toarray() for block in blocks]).reshape(3, -1, 80).mean(axis=1)
    dap, meter, masks = simulation.heard_by_each(
        dap_sets(plan.study, placed), 3, worlds, Progress()
    )
    evaluated = np.zeros((3, 80))
    evaluated[dap, meter] = share_of_worlds(masks)
    assert sampled.tolist() == evaluated.tolist()


@pytest.mark.parametrize("hops", [1, 3])
def test_the_rate_without_each_dap_agrees_with_a_recount(hops, radio):
    meters, daps = scatter(2, 90, 4, 500)
    plan = dap_planner.evaluate(meters, daps, **radio, max_hops=hops)
    rates = [100 * recounted(meters, np.delete(daps, n, 0), hops).mean() for n in range(4)]
    assert plan.read_rate_without == pytest.approx(rates, abs=0.01 if hops == 1 else 2.5)
    assert plan.worst_failure_read_rate == plan.read_rate_without.min() < plan.expected_read_rate


def test_a_promise_is_built_by_the_most_customers_read(radio):
    meters, poles = scatter(3, 80, 30, 600)
    plan = dap_planner.plan(meters, poles, **radio, read_rate=90, time_limit_s=NO_TIME_S)
    order = build_order(plan.assessment, Progress())
    links_db = margin_db(meters, poles[plan.placed.site[order.devices]], 120)
    for step in range(len(order.devices)):
        rates = [
            100 * integrated(links_db[:, [*range(step), later]]).mean()
            for later in range(step, len(order.devices))
        ]
        assert order.coverage[step + 1] == pytest.approx(max(rates), abs=0.01)


def test_without_devices_or_shadowing_there_is_no_worst_failure(radio):
    assert dap_planner.plan([[0, 9]], [], **radio).worst_failure_read_rate is None
    assert dap_planner.plan([[0, 9]], [[0, 0]], crs=None).worst_failure_read_rate is None
    assert dap_planner.plan([[0, 9]], [[0, 0]], **radio).worst_failure_read_rate == 0


@pytest.mark.parametrize("seed", range(6))
def test_groups_that_share_a_full_dap_each_keep_their_promise(seed):
    (meters, poles), groups = scatter(seed, 60, 10, 700), np.arange(60) % 2
    given = {"crs": None, "technology": "wi-sun 915", "capacity": 21, "groups": groups}
    given.update(read_rate=65, time_limit_s=NO_TIME_S)
    plan = dap_planner.plan(meters, poles, **given, existing=[[350, 350]])
    again = dap_planner.evaluate(meters, plan, **given)
    assert min(group.plan.expected_read_rate for group in plan.groups) >= 65
    assert again.expected_read_rate == pytest.approx(plan.expected_read_rate)
    assert again.status.tolist() == plan.status.tolist()
    assert plan.service().customers_per_dap.max() <= 21
    assert plan.pair_count == sum(group.plan.pair_count for group in plan.groups)
