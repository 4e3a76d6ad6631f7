"""Repeaters for a promised read rate, against brute force and a recount from coordinates."""

import numpy as np
import pytest

import dap_planner
from dap_planner import DapType, MeterType
from support.oracles import distances, scatter, subsets
from support.shadowing import integrated, margin_db

POLE_M, COST = 300, 0.2
REPEATERS = {"repeater_range_m": POLE_M, "repeater_cost": COST, "time_limit_s": 600}


def no_relays(meters):
    return {"meter_types": [MeterType("leaf", relays=False)], "meter_type": ["leaf"] * len(meters)}


def with_routes(poles, daps, repeaters, hops):
    """Whether each pole has a DAP, or a repeater that leaves a hop for the meters."""
    has_route = daps
    for _ in range(hops - 1):
        has_route = has_route | (has_route @ (distances(poles, poles) <= POLE_M) & repeaters)
    return has_route


def recount(plan, meters, poles, hops):
    daps, repeaters = (np.isin(np.arange(len(poles)), on) for on in (plan.daps, plan.repeaters))
    has_route = with_routes(poles, daps, repeaters, hops)
    assert (has_route == daps | repeaters).all()
    return 100 * integrated(margin_db(meters, poles[has_route], 120)).mean()


@pytest.mark.parametrize("seed", range(4))
def test_a_small_town_is_as_cheap_as_brute_force(seed, radio):
    (meters, poles), hops, every = scatter(seed, 30, 8, 600), 2 + seed % 2, subsets(8).astype(bool)
    heard = integrated(np.where(every[:, None], margin_db(meters, poles, 120), -np.inf))
    wanted = 85 * heard[-1].mean()
    given = {**radio, **REPEATERS, **no_relays(meters), "max_hops": hops, "read_rate": wanted}
    plan = dap_planner.plan(meters, poles, **given)
    # The planner's simulated rate must pass by two standard errors, which is under a point.
    is_enough = 100 * heard.mean(axis=1) >= wanted + 1
    least = min(
        daps.sum() + COST * repeaters.sum()
        for daps in every
        for repeaters in every[~(every & daps).any(axis=1)]
        if is_enough[with_routes(poles, daps, repeaters, hops) @ 2 ** np.arange(8)]
    )
    assert recount(plan, meters, poles, hops) >= wanted - 0.3
    assert plan.lower_bound <= plan.total_cost <= least + 1e-9


def test_repeaters_carry_a_promise_to_meters_far_from_any_backhaul(radio):
    poles = np.column_stack([np.arange(0, 1500, 250), np.zeros(6)])
    meters = poles[-1] + np.random.default_rng(0).normal(0, 15, (20, 2))
    given = {**radio, **REPEATERS, **no_relays(meters), "max_hops": 6, "read_rate": 95}
    plan = dap_planner.plan(meters, poles, allowed=np.arange(6) == 0, **given)
    assert (plan.daps.tolist(), plan.repeaters.tolist()) == ([0], [1, 2, 3, 4, 5])
    assert recount(plan, meters, poles, 6) >= 95


def test_an_existing_repeater_saves_a_dap(radio):
    poles = np.array([[0, 0], [280, 0], [280, 10]])
    meters = np.vstack([poles[:2]] * 10) + np.random.default_rng(0).normal(0, 10, (20, 2))
    given = {**radio, **no_relays(meters), "max_hops": 2, "read_rate": 95}
    plan = dap_planner.plan(
        meters, poles, existing_repeaters=poles[2:], repeater_range_m=POLE_M, **given
    )
    assert plan.daps.tolist() == [0]


OPTIONS = {
    "mesh": {},
    "confidence and capacity": {"confidence": 90, "capacity": 35, "read_rate": 70},
    "types and areas": {
        "dap_types": [DapType("small", 1), DapType("large", 1.6, antenna_gain_db=6)],
        "allowed": np.arange(20) % 3 == 0,
    },
    "groups and existing": {"groups": np.arange(60) % 2, "existing": [[100.0, 100.0]]},
}


@pytest.mark.parametrize("options", OPTIONS.values(), ids=OPTIONS)
def test_other_options_keep_the_promise_for_no_more_than_without_repeaters(options, radio):
    meters, poles = scatter(1, 60, 20, 700)
    given = {**radio, **REPEATERS, "max_hops": 3, "read_rate": 85, **options}
    plan = dap_planner.plan(meters, poles, **given)
    assert plan.assessment.keeps_promise(dap_planner.Progress())
    assert len(plan.repeaters)
    alone = dap_planner.plan(meters, poles, **{**given, "repeater_cost": None})
    assert plan.total_cost < alone.total_cost or not alone.assessment.keeps_promise(
        dap_planner.Progress()
    )


def test_post_optimizing_drops_the_repeaters_that_a_lower_promise_can_spare(radio):
    meters, poles = scatter(2, 60, 20, 700)
    given = {**radio, **REPEATERS, **no_relays(meters), "max_hops": 3}
    low, high = dap_planner.compare(meters, poles, read_rates=[60, 85], **given)
    assert high.total_cost > low.total_cost
    after = dap_planner.post_optimize(meters, poles, high, read_rate=60, **given)
    assert recount(after, meters, poles, 3) >= 59.7
    assert after.total_cost < high.total_cost
