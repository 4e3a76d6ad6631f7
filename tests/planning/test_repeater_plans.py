"""Plans with new repeaters, against brute force and against a recount from coordinates."""

from itertools import product

import numpy as np
import pytest
import scipy

import dap_planner
from dap_planner import Cancelled, DapType, InputError, Progress
from dap_planner.cover.search import Search, searching
from dap_planner.cover.solvers import pulp_programs
from dap_planner.planning.groups.solve import plan_around
from support.oracles import scatter
from support.repeaters import NONE, fewest_hops

RANGES = (22, 9, 45)
RADIO = {"crs": None, "range_m": 22, "relay_range_m": 9, "repeater_range_m": 45}
COST = 0.2


@pytest.fixture(params=["solver", "no solver"])
def either_solver(request, monkeypatch):
    if request.param == "no solver":
        monkeypatch.setattr(scipy, "__version__", "1.9.3")
        monkeypatch.setattr(pulp_programs, "optional", lambda _: None)


def planned(meters, poles, **settings):
    return dap_planner.plan(meters, poles, **{**RADIO, "repeater_cost": COST, **settings})


def reach(meters, daps, repeaters, hops):
    """DAPs × meters."""
    return fewest_hops(meters, daps, repeaters, RANGES, hops)[0] != NONE


def every_plan(meters, poles, hops, costs, allowed):
    """The cost and each meter's DAPs, for every way to fill the poles."""
    for roles in map(np.array, product(*[(0, 1, 2) if ok else (0, 1) for ok in allowed])):
        counts = reach(meters, poles[roles == 2], poles[roles == 1], hops).sum(axis=0)
        yield costs[roles == 2].sum() + COST * (roles == 1).sum(), counts


@pytest.mark.parametrize("seed", range(6))
def test_a_small_town_gets_the_optimum(seed, either_solver):
    (meters, poles), rng = scatter(seed, 25, 6, 90), np.random.default_rng(seed)
    hops, allowed = 2 + seed % 3, rng.random(6) < (0.5 if seed % 2 else 1)
    costs = rng.choice([0.1, 1, 1.5], 6) if seed > 2 else np.ones(6)
    plans = list(every_plan(meters, poles, hops, costs, allowed))
    reachable = np.any([counts > 0 for _, counts in plans], axis=0)
    best = min(cost for cost, counts in plans if (counts[reachable] > 0).all())
    plan = planned(meters, poles, max_hops=hops, costs=costs, allowed=allowed)
    assert ((plan.redundancy > 0) == reachable).all()
    assert plan.lower_bound <= plan.total_cost == pytest.approx(best)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("goal", [{"redundancy": 2}, {"budget": 1.5}, {"target_coverage": 50}])
def test_bounds_hold_against_every_plan(seed, goal):
    meters, poles = scatter(seed, 25, 6, 70)
    plan = planned(meters, poles, max_hops=3, **goal)
    given = np.minimum(plan.redundancy, np.minimum(plan.in_reach, goal.get("redundancy", 1)))
    for cost, counts in every_plan(meters, poles, 3, np.ones(6), np.ones(6, bool)):
        if (counts >= given).all():
            assert cost >= plan.proof.cost_bound - 1e-9
        if cost <= goal.get("budget", -1):
            assert (counts > 0).sum() <= plan.customers_served + plan.proof.more_customers


def options(seed, meters, poles):
    """Three or more options at once."""
    rng, count = np.random.default_rng(seed), len(poles)
    offers = [
        {"costs": rng.choice([1, 2], count)},
        {"allowed": rng.random(count) < 0.4},
        {"excluded": rng.random(count) < 0.15},
        {"existing": poles[:1]},
        {"existing_repeaters": poles[1:3]},
        {"redundancy": rng.choice([1, 2], len(meters))},
        {"capacity": 25},
        {"groups": (meters[:, 0] > 70).astype(int)},
        {"dap_types": [DapType("short", 1, 12), DapType("long", 2, 22)]},
        [{"budget": 4.5}, {"target_coverage": 60}][seed % 2],
    ]
    settings = {"max_hops": 2 + seed % 3, "time_limit_s": 0.3}
    for number in rng.permutation(len(offers))[: 3 + seed % 3]:
        settings.update(offers[number])
    return settings


def recount(plan, meters, poles, settings):
    """Check a plan's devices and every route, and return each meter's DAPs."""
    placed, repeaters, hops = plan.placed, plan.study.repeaters, settings["max_hops"]
    group = settings.get("groups", np.zeros(len(meters), int))
    names, expected = (
        plan.study.meters.group_names or [0],
        np.full((len(placed), len(meters)), NONE),
    )
    for number, name in enumerate(names):
        members, own = group == name, poles[repeaters.site[np.isin(repeaters.group, (number, -1))]]
        daps = placed.for_group(number)
        for dap in daps:
            at = poles[placed.site[dap]]
            found = fewest_hops(meters[members], at, own, RANGES, hops)[0][0]
            if placed.kind[dap] and plan.study.types[placed.kind[dap] - 1].name == "short":
                found = with_a_short_range(meters[members], at, own, hops)
            expected[dap, members] = found
        is_its = np.isin(repeaters.group, (number, -1)) & ~repeaters.existing
        assert not np.isin(repeaters.site[is_its], placed.site[daps]).any()
    routes, traced = plan.routes(), np.full(expected.shape, NONE)
    traced[routes.pole, routes.meter] = routes.hops
    assert (traced == expected).all()
    excluded = settings.get("excluded", np.zeros(len(poles), bool))
    assert not excluded[plan.repeaters].any()
    assert (settings.get("allowed", True) & ~excluded)[plan.daps].all()
    assert plan.total_cost == pytest.approx(placed.cost.sum() + COST * len(plan.repeaters))
    assert plan.total_cost <= settings.get("budget", np.inf) * len(names) + 1e-9
    assert plan.proof.cost_bound <= plan.total_cost + 1e-9
    if "capacity" in settings:
        assert plan.service().primaries_per_dap.max(initial=0) <= settings["capacity"]
    return (expected != NONE).sum(axis=0)


def with_a_short_range(meters, dap, repeaters, max_hops):
    hops = fewest_hops(meters, dap, [], (12, *RANGES[1:]), max_hops)[0][0]
    for repeater, level in zip(
        repeaters, fewest_hops(meters, dap, repeaters, RANGES, max_hops)[1][0]
    ):
        hops = np.minimum(hops, level + fewest_hops(meters, repeater, [], RANGES, max_hops)[0][0])
    return np.where(hops <= max_hops, hops, NONE)


def service(plan):
    return np.minimum(plan.redundancy, plan.study.required)


@pytest.mark.parametrize("seed", range(16))
def test_options_combine(seed):
    meters, poles = scatter(seed, 70, 18, 140)
    settings = options(seed, meters, poles)
    plan = planned(meters, poles, **settings)
    counts = recount(plan, meters, poles, settings)
    plain = planned(meters, poles, **settings, repeater_cost=None)
    if not {"budget", "target_coverage", "capacity"} & settings.keys():
        assert (counts[plan.in_reach > 0] > 0).all()
        assert (np.minimum(counts, plan.study.required) >= service(plain)).all()
    if (service(plan) == service(plain)).all() and not plain.timed_out:
        assert plan.total_cost <= plain.total_cost + 1e-9

    after = dap_planner.post_optimize(meters, poles, plan, **RADIO, repeater_cost=COST, **settings)
    recount(after, meters, poles, settings)
    if not plan.study.requirements.is_partial:
        assert (service(after) >= np.minimum(service(plan), plan.in_reach)).all()
        assert after.total_cost <= plan.total_cost + 1e-9


def street(count=5):
    """Poles 40 m apart, each with a meter that no other reaches."""
    poles = np.column_stack([40.0 * np.arange(count), np.zeros(count)])
    return poles + np.array([0, 10]), poles


@pytest.mark.parametrize("time_limit_s", [0.001, 5])
def test_meters_beyond_the_allowed_area_are_served(time_limit_s):
    plan = planned(*street(), max_hops=4, allowed=np.arange(5) == 0, time_limit_s=time_limit_s)
    assert plan.repeaters.tolist() == [1, 2, 3]
    assert plan.redundancy.tolist() == [1, 1, 1, 1, 0]


def test_redundancy_counts_distinct_daps():
    poles = np.array([[0, 0], [40, 0], [80, 0], [85, 0], [125, 0], [165, 0.0]])
    allowed = np.isin(np.arange(6), (0, 5))
    plan = planned([[82, 10]], poles, max_hops=4, redundancy=2, allowed=allowed)
    assert plan.daps.tolist() == [0, 5]
    assert plan.redundancy.tolist() == [2]


@pytest.mark.parametrize(
    ("goal", "cost", "served"), [({"budget": 1.5}, 1.4, 3), ({"target_coverage": 80}, 1.6, 4)]
)
def test_a_goal_buys_repeaters(goal, cost, served):
    plan = planned(*street(), max_hops=3, **goal)
    assert (plan.total_cost, plan.customers_served) == (pytest.approx(cost), served)


def test_dear_repeaters_leave_the_plain_plan_and_its_proof():
    plan = planned(*street(), max_hops=3, repeater_cost=1)
    assert (len(plan.daps), len(plan.repeaters), plan.gap) == (5, 0, 0)


def test_compared_plans_have_their_own_repeaters():
    plans = dap_planner.compare(*street(), **RADIO, repeater_cost=COST, hops=[1, 2, 3])
    assert [len(plan.repeaters) for plan in plans] == [0, 3, 4]


def test_post_optimizing_drops_idle_repeaters_and_adds_useful_ones():
    meters, poles = street()
    full = planned(meters, poles, max_hops=3)
    fewer = dap_planner.post_optimize(meters[1:4], poles, full, **RADIO, max_hops=3)
    assert fewer.repeaters.tolist() == [1, 3]
    plain = planned(meters, poles, max_hops=3, repeater_cost=None)
    better = dap_planner.post_optimize(
        meters, poles, plain, **RADIO, max_hops=3, repeater_cost=COST
    )
    assert better.total_cost == pytest.approx(1.8)


def test_planning_again_pays_for_the_kept_repeaters():
    meters, poles = street()
    before = planned(meters, poles, max_hops=3, budget=1.5)
    with searching(Search(), Progress()) as context:
        [part] = plan_around(before.assessment, np.zeros(1, bool), np.ones(5, bool), context)
    assert part.plan.repeaters.tolist() == before.repeaters.tolist()
    assert part.plan.total_cost == pytest.approx(1.4)


def test_a_run_that_the_clock_does_not_cut_repeats():
    meters, poles = scatter(1, 60, 14, 120)
    first, second = (planned(meters, poles, max_hops=3, time_limit_s=600) for _ in range(2))
    assert not first.proof.timed_out
    assert first.daps.tolist() == second.daps.tolist()
    assert first.repeaters.tolist() == second.repeaters.tolist()


def test_the_stop_button_gives_a_whole_plan_and_cancel_none():
    meters, poles = scatter(2, 300, 100, 300)
    seen, settings = [], {"max_hops": 3, "time_limit_s": 600}
    progress = Progress(watch=seen.append, is_stopped=lambda: bool(seen))
    plan = planned(meters, poles, **settings, progress=progress)
    assert plan.proof.stopped
    assert (recount(plan, meters, poles, settings)[plan.in_reach > 0] > 0).all()
    seen.clear()
    with pytest.raises(Cancelled):
        planned(
            meters,
            poles,
            **settings,
            progress=Progress(watch=seen.append, is_cancelled=lambda: bool(seen)),
        )


def test_a_method_that_cannot_place_repeaters_is_refused_by_name():
    with pytest.raises(InputError, match="METHOD") as error:
        dap_planner.plan(
            *street(),
            crs=None,
            technology="lorawan_eu868",
            max_hops=2,
            repeater_cost=COST,
            method="greedy",
        )
    assert "REPEATER_COST" in str(error.value)


def warnings_of(meters, poles, **settings):
    said = []
    dap_planner.plan(meters, poles, **settings, progress=Progress(warn=said.append))
    return " ".join(said)


def test_a_repeater_with_no_route_is_warned_of():
    for x, is_warned in ((900, True), (20, False)):
        said = warnings_of(*street(), **RADIO, max_hops=2, existing_repeaters=[[x, 0]])
        assert ("1 repeaters have no route" in said) == is_warned


def test_relaying_meters_of_wm_bus_are_warned_of():
    settings = {**RADIO, "technology": "wm_bus_868", "max_hops": 2}
    assert "1 meters are read through" in warnings_of([[0, 20], [0, 27]], [[0, 0]], **settings)
    assert "read through" not in warnings_of(*street(), **settings, repeater_cost=COST)
