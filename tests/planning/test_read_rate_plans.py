"""Plans for a promised read rate, against brute force and a recount from coordinates."""

import traceback

import numpy as np
import pytest

import dap_planner
from dap_planner import DapType, MeterType, PlannerError, Progress, Status
from dap_planner.planning.read_rate import promise, scenario_sample
from dap_planner.shadowing import strengths
from dap_planner.shadowing.simulation import Simulation
from support.oracles import scatter, subsets
from support.shadowing import integrated, margin_db, recounted, worlds
from support.solvers import listener

TYPES = [DapType("small", 4), DapType("large", 7, antenna_gain_db=8)]


def plan(meters, poles, radio, warnings=None, **settings):
    progress = Progress(warn=listener([] if warnings is None else warnings))
    return dap_planner.plan(meters, poles, **radio, **settings, progress=progress)


@pytest.mark.parametrize("seed", range(8))
def test_one_hop_is_as_cheap_as_brute_force(seed, radio):
    rng, (meters, poles) = np.random.default_rng(seed), scatter(seed, 25, 9, 350)
    costs = rng.integers(1, 5, 9) if seed % 2 else np.ones(9)
    weights, wanted = rng.integers(0, 9, 25), [70, 85, 93][seed % 3]
    choices = subsets(9)
    chances = integrated(np.where(choices[:, None], margin_db(meters, poles, 120), -np.inf))
    rates = 100 * chances @ weights / weights.sum()
    found = plan(meters, poles, radio, read_rate=wanted, costs=costs, weights=weights)
    assert found.expected_read_rate >= wanted
    assert found.expected_read_rate == pytest.approx(rates[(2**found.daps).sum()], abs=0.02)
    assert found.lower_bound <= found.total_cost == (choices @ costs)[rates >= wanted].min()


@pytest.mark.parametrize("most_entries", [10**7, 34_000], ids=["all links", "near links"])
def test_one_hop_has_a_bound_near_its_cost(most_entries, radio, monkeypatch):
    monkeypatch.setattr(strengths, "_MOST_ENTRIES", most_entries)
    found = plan(*scatter(0, 170, 85, 680), radio, read_rate=95)
    assert 0.7 * found.total_cost <= found.lower_bound <= found.total_cost


@pytest.mark.parametrize("seed", range(12))
def test_that_bound_holds_with_existing_daps_costs_and_meter_types(seed, sure_radio, radio):
    rng, (meters, poles) = np.random.default_rng(seed), scatter(seed, 30, 7, 450)
    costs, types = rng.uniform(0.5, 2, 7), [MeterType("pit", 4, loss_sigma_db=seed % 3 * 3)]
    given = {"meter_types": types, "meter_type": ["pit"] * 30, **[radio, sure_radio][seed % 2]}
    choices = subsets(6).astype(bool)
    every = (np.vstack([poles[:1], poles[1:][chosen]]) for chosen in choices)
    rates = np.array([dap_planner.evaluate(meters, at, **given).expected_read_rate for at in every])
    wanted = rates.max() - rng.uniform(0.5, 8)
    found = dap_planner.plan(
        meters, poles, existing=poles[:1], costs=costs, read_rate=wanted, **given
    )
    least = (choices @ costs[1:])[rates >= wanted].min()
    assert 0.6 * least <= found.proof.cost_bound <= least + 1e-9


@pytest.mark.parametrize("hops", [2, 4])
def test_a_mesh_keeps_its_promise_on_fresh_draws_and_needs_all_its_daps(hops, radio):
    meters, poles = scatter(hops, 130, 40, 700)
    found = plan(meters, poles, radio, read_rate=92, max_hops=hops)
    error = found.assessment.read_chances(Progress()).standard_error(np.ones(130))
    assert found.expected_read_rate - 2 * 100 * error >= 92
    assert recounted(meters, poles[found.daps], hops).mean() >= 0.919
    assert len(found.daps) < len(plan(meters, poles, radio, read_rate=92).daps)
    fewer = (np.delete(poles[found.daps], n, axis=0) for n in range(len(found.daps)))
    rates = [dap_planner.evaluate(meters, one, **radio, max_hops=hops) for one in fewer]
    assert max(one.expected_read_rate for one in rates) < 92 + 300 * error


@pytest.mark.parametrize("hops", [1, 3])
def test_a_promise_with_confidence_is_kept_nine_times_in_ten(hops, sure_radio):
    (meters, poles), settings = scatter(1, 110, 30, 500), {"read_rate": 90, "max_hops": hops}
    found = plan(meters, poles, sure_radio, **settings, confidence=90)
    assert found.assured_read_rate >= 90
    assert len(found.daps) >= len(plan(meters, poles, sure_radio, **settings).daps)
    links = margin_db(meters, poles[found.daps], 120), margin_db(meters, meters, 60)
    kept = [
        hears.any(axis=1).mean() >= 0.9 for hears in worlds(meters, *links, hops, 600, assured=True)
    ]
    assert 0.86 <= np.mean(kept) <= 0.99


def test_the_search_and_the_check_have_different_worlds(radio, monkeypatch):
    seeds, draw = {"search": set(), "check": set()}, Simulation.draws

    def noted(self, kind, worlds):
        stack = [frame.name for frame in traceback.extract_stack()]
        seeds["search" if "sample_of" in stack else "check"].add(worlds.seed)
        return draw(self, kind, worlds)

    monkeypatch.setattr(Simulation, "draws", noted)
    plan(*scatter(1, 40, 9, 300), radio, read_rate=95, max_hops=2)
    assert seeds == {"search": {1}, "check": {0}}


SIZES = [DapType("small", 1, capacity=20), DapType("large", 3, capacity=200)]


def villages(count, poles_each):
    rng, centres = np.random.default_rng(0), np.arange(count)[:, None, None] * np.array([5000, 0])
    meters = centres + rng.uniform(-42, 42, (count, 100, 2))
    return meters.reshape(-1, 2), (centres + rng.uniform(-5, 5, (count, poles_each, 2))).reshape(
        -1, 2
    )


@pytest.mark.parametrize("improves", [False, True])
@pytest.mark.parametrize("confidence", [None, 90])
def test_a_pole_gets_the_larger_type_if_the_promise_needs_it(confidence, improves, sure_radio):
    (meters, poles), warnings = villages(1, 1), []
    poles = np.vstack([poles, scatter(0, 1, 250, 100)[1] + 50_000])  # Too many to try them all.
    settings = {"read_rate": 90, "confidence": confidence, "dap_types": SIZES}
    found = plan(meters, poles, sure_radio, warnings, **settings)
    if improves:
        found = dap_planner.post_optimize(
            meters, poles, [0], types=["small"], **sure_radio, **settings
        )
    assert (found.total_cost, warnings) == (3, [])
    assert found.expected_read_rate >= 95


@pytest.mark.parametrize("hops", [1, 2])
def test_it_never_costs_more_than_a_plain_plan_that_keeps_the_promise(hops, radio):
    town, settings = villages(6, 4), {"dap_types": SIZES, "max_hops": hops, "time_limit_s": 4}
    plain, found = plan(*town, radio, **settings), plan(*town, radio, **settings, read_rate=95)
    assert min(plain.expected_read_rate, found.expected_read_rate) >= 95
    assert found.total_cost <= plain.total_cost <= 18


@pytest.mark.parametrize("seed", range(4))
def test_nor_when_a_poor_search_is_asked_for_what_the_plain_plan_reads(seed, radio, monkeypatch):
    monkeypatch.setattr(promise, "cool", lambda start, *_: start.with_columns(np.arange(25)))
    monkeypatch.setattr(promise.Trials, "prune_devices", lambda _, trial, *__, **___: trial)
    town, settings = (
        scatter(seed, 60, 25, 400),
        {"max_hops": 1 + seed % 2, "confidence": 90 if seed > 1 else None},
    )
    plain = plan(*town, radio, **settings)
    rate = (plain.assured_read_rate if seed > 1 else plain.expected_read_rate) - 1e-6
    assert plan(*town, radio, **settings, read_rate=rate).total_cost <= plain.total_cost


@pytest.mark.parametrize("hops", [1, 2])
def test_asking_more_never_gives_less_and_the_most_is_named(hops, sure_radio):
    (meters, poles), warnings = scatter(2, 200, 60, 400), []
    meters[:2] += 9000
    settings = {"max_hops": hops, "time_limit_s": 1.5}
    rates = [
        plan(meters, poles, sure_radio, warnings, read_rate=asked, **settings).expected_read_rate
        for asked in (98.5, 98.9, 99, 99.9)
    ]
    most = dap_planner.evaluate(meters, poles, **sure_radio, max_hops=hops).expected_read_rate
    assert 98.5 <= rates[0] <= rates[1] <= min(rates[2:])
    assert rates[1] >= 98.9
    assert rates[2:] == pytest.approx([most] * 2, abs=0.01)
    assert len(warnings) == 2
    assert (
        f"expect {int(100 * rates[3]) / 100:.2f}%. That is the most that can be had" in warnings[1]
    )


@pytest.mark.parametrize("confidence", [None, 90])
@pytest.mark.parametrize("hops", [1, 3])
def test_what_all_the_poles_together_read_is_in_reach(hops, confidence, sure_radio):
    (meters, poles), warnings = scatter(3, 120, 25, 450), []
    settings = {"max_hops": hops, "confidence": confidence}
    most = dap_planner.evaluate(
        meters, poles, **sure_radio, **settings
    ).assessment.promised_read_rate(Progress())
    found = plan(
        meters, poles, sure_radio, warnings, **settings, read_rate=most - 0.001, time_limit_s=2
    )
    assert found.assessment.promised_read_rate(Progress()) >= most - 0.001
    assert not warnings


@pytest.mark.parametrize("more", [{}, {"confidence": 90}, {"capacity": 25}])
def test_evaluating_a_plan_of_groups_changes_nothing(more, radio):
    (meters, poles), group = scatter(4, 150, 40, 500), np.arange(150) % 3
    settings = {"read_rate": 85, "groups": group, "max_hops": 2, **more}
    found = plan(meters, poles, radio, **settings, time_limit_s=3)
    again = dap_planner.evaluate(meters, found, **radio, **settings)
    assert again.status.tolist() == found.status.tolist()
    assert again.read_chance == pytest.approx(found.read_chance, abs=1e-9)
    assert again.assured_read_rate == pytest.approx(found.assured_read_rate, abs=1e-9)
    assert again.safe_customers == found.safe_customers


@pytest.mark.parametrize("hops", [1, 3])
def test_a_failure_cuts_off_what_deleting_the_dap_loses(hops, radio):
    (meters, poles), settings = scatter(5, 200, 40, 900), {"read_rate": 85, "max_hops": hops}
    found = plan(meters, poles, radio, **settings, time_limit_s=1)
    daps = poles[found.placed.site]
    without = (
        dap_planner.evaluate(meters, np.delete(daps, n, axis=0), **radio, **settings)
        for n in range(len(daps))
    )
    lost = [found.covered_count - fewer.covered_count for fewer in without]
    assert found.service().sole_meters_per_dap.tolist() == lost
    assert max(lost) > 5


def test_many_groups_with_no_time_are_evaluated_only_a_few_times_each(radio, monkeypatch):
    """The benchmark has their seconds."""
    searches, heard = [], Simulation.heard
    monkeypatch.setattr(Simulation, "heard", lambda *given: searches.append(1) or heard(*given))
    meters, poles = scatter(6, 400, 150, 800)
    group = (meters // 200) @ (1, 4)
    settings = {"read_rate": 95, "max_hops": 3, "groups": group}
    found = plan(meters, poles, radio, **settings, time_limit_s=1e-3)
    assert min(part.plan.expected_read_rate for part in found.groups) >= 95
    assert len(searches) <= 7 * 16


def test_a_promise_finer_than_the_survey_gets_a_warning(radio):
    """The radio is from 500 places."""
    for rate, count in ((99.3, 0), (99.5, 1)):
        warnings = []
        plan([[9, 0]], [[0, 0]], radio, warnings, read_rate=rate)
        assert sum("500 places cannot show more than about 99.4%" in w for w in warnings) == count


def test_a_dap_with_more_meters_than_built_networks_have_gets_a_warning():
    for count, warned in ((10_000, []), (10_001, ["One DAP would carry 10,001 meters"])):
        warnings = []
        plan(*scatter(0, count, 1, 100), {"crs": None, "range_m": 200}, warnings)
        assert [warning.split(", where")[0] for warning in warnings] == warned


@pytest.mark.parametrize("hops", [1, 3])
def test_a_meter_that_is_probably_read_is_covered_and_has_a_dap(hops, radio):
    meters, poles = scatter(0, 120, 6, 600)
    found = plan(meters, poles, radio, read_rate=70, max_hops=hops)
    safe = dap_planner.evaluate(meters, poles[found.daps], **radio, max_hops=hops)
    is_probable, has_route = found.read_chance >= 0.5, safe.redundancy > 0
    assert (is_probable & ~has_route).any()
    assert not is_probable.all()
    assert ((found.status == Status.COVERED) == (is_probable | has_route)).all()
    assert found.expected_read_rate == safe.expected_read_rate
    assert found.safe_customers == safe.safe_customers == has_route.sum()
    service = found.service()
    lucky = service.routes.take(~has_route[service.routes.meter])
    assert sorted(lucky.meter) == np.flatnonzero(is_probable & ~has_route).tolist()
    strongest = margin_db(meters, poles[found.placed.site], 120).argmax(axis=1)
    assert (lucky.pole == strongest[lucky.meter]).all()
    assert set(lucky.hops) == {1 if hops == 1 else 0}
    assert (lucky.sdr < 0.9).all() if hops == 1 else np.isnan(lucky.sdr).all()
    assert service.primaries_per_dap.sum() == found.covered_count


@pytest.mark.parametrize(("hops", "types"), [(1, ()), (3, ()), (1, TYPES)])
def test_no_dap_carries_more_than_its_capacity(hops, types, radio):
    (meters, poles), weights = scatter(1, 150, 40, 400), np.arange(150) % 3 + 1
    settings = {"max_hops": hops, "weights": weights, "capacity": 35, "dap_types": types}
    found = plan(meters, poles, radio, read_rate=95, **settings, time_limit_s=6)
    assert found.service().customers_per_dap.max() <= 35
    assert (found.read_chance[found.status == Status.UNSERVED] < 0.5).all()
    assert found.expected_read_rate >= 95
    assert 9 <= len(found.daps) <= 12  # 285 customers need room.
    assert found.lower_bound == 9 * (4 if types else 1)
    again = dap_planner.evaluate(meters, found, **radio, **settings, read_rate=95)
    assert again.expected_read_rate == pytest.approx(found.expected_read_rate, abs=0.2)


def test_existing_daps_areas_types_and_terrain_count(radio):
    meters, poles = scatter(2, 100, 30, 500)
    alone = plan(meters, poles, radio, read_rate=95)
    enough = plan(meters, poles, radio, read_rate=94, existing=poles[alone.daps] + 3)
    assert (len(enough.daps), enough.gap) == (0, 0)
    half = plan(meters, poles, radio, read_rate=95, existing=poles[alone.daps[::2]])
    assert len(half.daps) == len(alone.daps[1::2])

    allowed = ~np.isin(np.arange(30), alone.daps)
    assert allowed[plan(meters, poles, radio, read_rate=95, allowed=allowed).daps].all()

    mixed = plan(meters, poles, radio, read_rate=95, dap_types=TYPES)
    each = [plan(meters, poles, radio, read_rate=95, dap_types=[one]) for one in TYPES]
    assert mixed.total_cost <= min(one.total_cost for one in each)
    gain_db = np.where(mixed.placed.kind == 2, 6, 0)
    assert integrated(margin_db(meters, poles[mixed.placed.site], 120) + gain_db).mean() >= 0.9499

    heights = np.zeros((60, 60))
    heights[:, 10::12] = heights[10::12] = 15
    hilly = {"dem": (heights, (-50, 550, 10, 10))}
    behind_hills = plan(meters, poles, radio, read_rate=65, **hilly)
    assert len(behind_hills.daps) > len(plan(meters, poles, radio, read_rate=65).daps)
    again = dap_planner.evaluate(meters, behind_hills, **radio, **hilly)
    assert again.expected_read_rate >= 65


@pytest.mark.parametrize("more", [{}, {"max_hops": 2}, {"capacity": 15}])
def test_each_group_keeps_the_promise(more, radio):
    (meters, poles), group, warnings = scatter(3, 90, 30, 400), np.arange(90) % 2, []
    settings = {"read_rate": 90, "groups": group, "existing": [[200, 200]], **more}
    found = plan(meters, poles, radio, warnings, **settings, time_limit_s=8)
    assert not warnings
    for number, part in enumerate(found.groups):
        daps = found.study.poles.points[found.placed.site[found.placed.group != 1 - number], 1:]
        assert recounted(meters[part.meters], daps, more.get("max_hops", 1)).mean() >= 0.897
        assert part.plan.expected_read_rate >= 90
    assert found.service().customers_per_dap.max() <= more.get("capacity", 90)
    after = dap_planner.post_optimize(meters, poles, found, **radio, **settings, time_limit_s=8)
    assert after.total_cost <= found.total_cost
    assert min(part.plan.expected_read_rate for part in after.groups) >= 90


@pytest.mark.parametrize("hops", [1, 2])
def test_a_rate_out_of_reach_gets_a_warning_and_a_sensible_plan(hops, radio):
    (meters, poles), warnings = scatter(4, 80, 150, 300), []
    meters[:8] += 5000
    found = plan(meters, poles, radio, warnings, read_rate=99, max_hops=hops)
    assert 89 < found.expected_read_rate <= 90
    assert len(found.daps) < 20
    assert found.count(Status.UNREACHABLE) == 8
    assert len(warnings) == 1
    assert "The read rate of 99% is out of reach: the plan can expect 89." in warnings[0]


def test_too_little_capacity_gets_a_warning_and_all_the_room_there_is(radio):
    (meters, poles), warnings = scatter(5, 80, 4, 150), []
    found = plan(meters, poles, radio, warnings, read_rate=99, capacity=10, time_limit_s=5)
    assert (len(found.daps), found.covered_count) == (4, 40)
    assert "out of reach" in warnings[0]


@pytest.mark.parametrize("hops", [1, 2])
@pytest.mark.parametrize("time_limit_s", [1e-6, 3])
def test_a_coarse_sample_or_no_time_still_keeps_the_promise(hops, time_limit_s, radio, monkeypatch):
    for name, value in {"_FEW_LINKS": 0, "_POLE_CELLS": 0.7, "_MESH_POLE_CELLS": 0.7}.items():
        monkeypatch.setattr(scenario_sample, name, value)
    meters, poles = scatter(6, 100, 80, 500)
    found = plan(meters, poles, radio, read_rate=99.5, max_hops=hops, time_limit_s=time_limit_s)
    assert found.expected_read_rate >= 99.5
    assert recounted(meters, poles[found.daps], hops).mean() >= 0.9945


def test_post_optimize_adds_or_removes_but_moves_nothing(radio):
    meters, poles = scatter(7, 80, 30, 400)
    more, fewer = (
        dap_planner.post_optimize(meters, poles, given, **radio, read_rate=95)
        for given in ([0], range(20))
    )
    assert 0 in more.daps or len(more.daps) > 1
    assert set(fewer.daps) < set(range(20))
    for found in (more, fewer):
        assert 0.9499 <= recounted(meters, poles[found.daps], 1).mean() < 0.975


def test_evaluate_says_if_the_rate_is_missed(radio):
    warnings = []
    progress = Progress(warn=warnings.append)
    found = dap_planner.evaluate([[100, 0]], [[0, 0]], **radio, read_rate=90, progress=progress)
    assert found.status.tolist() == [Status.COVERED]
    assert "The read rate of 90% is missed: the plan can expect 63.5" in warnings[0]


def test_only_what_is_proven_is_claimed_and_a_run_repeats(radio):
    meters, poles = scatter(8, 60, 20, 400)
    first, second = (plan(meters, poles, radio, read_rate=95, max_hops=2) for _ in "ab")
    assert first.daps.tolist() == second.daps.tolist()
    assert not first.timed_out
    assert first.lower_bound == 1 < len(first.daps)
    assert plan(meters, poles, radio, read_rate=10).gap == 0


def test_an_uncalibrated_radio_gets_a_warning(radio):
    for given, count in ((radio, 0), ({"crs": None, "technology": "wi-sun 868"}, 1)):
        warnings = []
        plan([[9, 0]], [[0, 0]], given, warnings, read_rate=90)
        assert sum("rests on an unchecked model" in warning for warning in warnings) == count


@pytest.mark.parametrize("hops", [1, 2])
def test_odd_towns(hops, radio):
    settings = {"read_rate": 60, "max_hops": hops}
    assert plan([], [[0, 0]], radio, **settings).expected_read_rate is None
    assert plan([[0, 0]], [], radio, **settings).expected_read_rate == 0
    assert len(plan([[0, 0]], [[0, 0]], radio, **settings, weights=0).daps) == 0
    assert len(plan([[0, 0]], [[9000, 0]], radio, **settings).daps) == 0
    meters, poles = [[0, 1], [np.nan, 0], [0, 1]], [[np.nan, 0], [0, 0], [5, 0]]
    assert plan(meters, poles, radio, **settings, costs=[0, 1, 0]).daps.tolist() == [2]
    for rate in (99.99999, 100):
        assert len(plan(meters[:1], poles, radio, read_rate=rate, max_hops=hops).daps) == 1


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"budget": 3}, "BUDGET and READ_RATE"),
        ({"target_coverage": 90}, "TARGET_COVERAGE and READ_RATE"),
        ({"redundancy": 2}, "REDUNDANCY has no meaning"),
        ({"redundancy": [2]}, "REDUNDANCY_FIELD has no meaning"),
        ({"range_m": 50}, "with this RANGE"),
        ({"technology": 0}, "with this TECHNOLOGY"),
        ({"shadowing_db": 0}, "SHADOWING"),
        ({"dap_types": [DapType("a", 1, range_m=50)]}, "with this DAP_TYPES"),
        ({"method": "exact"}, "METHOD “exact” cannot honour READ_RATE"),
        ({"read_rate": 0}, "read rate .*is 0"),
        ({"confidence": 0.9}, "onfidence.*is 0.9"),
    ],
)
def test_what_has_no_meaning_is_refused_by_name(settings, words):
    given = {"crs": None, "technology": "wi-sun 868", "read_rate": 99, **settings}
    with pytest.raises(PlannerError, match=words):
        dap_planner.plan([[9, 0]], [[0, 0]], **given)


def test_the_bound_counts_the_capacity_of_existing_daps(radio):
    """95 customers need five DAPs of 20, and three stand."""
    meters, poles = scatter(4, 100, 8, 40)
    given = {"read_rate": 95, "capacity": 20, "existing": poles[:3]}
    found = plan(meters, poles, radio, **given)
    assert found.total_cost == 2
    assert found.proof.cost_bound == 2


@pytest.mark.parametrize("tower_cost", [3, 300])
def test_merging_sites_loses_neither_a_tower_nor_the_poles_around_it(
    tower_cost, radio, monkeypatch
):
    meters, poles = scatter(9, 150, 40, 600)
    poles = np.vstack([poles, poles[np.argmin(np.hypot(*(poles - 300).T))] + 1])
    given = {"costs": [1] * 40 + [tower_cost], "pole_heights_m": [8] * 40 + [120], "read_rate": 85}
    unmerged = plan(meters, poles, radio, **given)
    monkeypatch.setattr(scenario_sample, "_FEW_LINKS", 0)  # As in a large town.
    merged = plan(meters, poles, radio, **given)
    assert merged.total_cost == unmerged.total_cost
    assert (40 in merged.daps) == (tower_cost == 3)
