"""Each option, and each pair of options, against an integer program written independently."""

from itertools import combinations

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp

import dap_planner
from dap_planner import DapType, InputError, Progress, Status
from dap_planner.cover.constrained import stages
from support.oracles import distances, hop_counts, scatter

OPTIONS = [
    "costs",
    "existing",
    "allowed",
    "redundancy",
    "weights",
    "budget",
    "target",
    "types",
    "capacity",
    "groups",
]
CASES = [(one,) for one in OPTIONS] + [
    p for p in combinations(OPTIONS, 2) if p != ("budget", "target")
]
CASES += [
    ("existing", "redundancy", "weights", goal, "types", "capacity")
    for goal in ("budget", "target", "costs")
]
METERS, POLES, RANGE = 24, 7, 26


def settings_for(options, seed):
    rng = np.random.default_rng(seed)
    known = {
        "costs": {"costs": rng.integers(1, 4, POLES)},
        "existing": {"existing": rng.uniform(0, 100, (1, 2))},
        "allowed": {"allowed": np.arange(POLES) % 3 > 0},
        "redundancy": {"redundancy": rng.integers(1, 4, METERS)},
        "weights": {"weights": rng.choice([1, 1, 2, 5], METERS)},
        "budget": {"budget": 7 if "types" in options else 3},
        "target": {"target_coverage": 55},
        "types": {
            "dap_types": [
                DapType("small", 2, 18),
                DapType("large", 3, 34, capacity=9 if "capacity" in options else None),
            ]
        },
        "capacity": {"capacity": 5},
        "groups": {"groups": np.arange(METERS) % 2},
    }
    return {key: value for option in options for key, value in known[option].items()}


def best_by_mip(meters, poles, s, own):
    """The most customers served, up to the target, and the least cost of serving them."""
    meters, m = meters[own], own.sum()
    weight, asked = (
        np.broadcast_to(s.get("weights", 1), METERS)[own],
        np.broadcast_to(s.get("redundancy", 1), METERS)[own],
    )
    usual = s.get("capacity", 1e4)
    daps = [(-1, xy, RANGE, 0, usual) for xy in s.get("existing", [])]
    for pole in np.flatnonzero(s.get("allowed", np.ones(POLES))):
        extra = s["costs"][pole] if "costs" in s else 0
        daps += [
            (pole, poles[pole], t.range_m, t.cost + extra, t.capacity or usual)
            for t in s.get("dap_types", [])
        ]
        daps += [] if "dap_types" in s else [(pole, poles[pole], RANGE, extra or 1, usual)]
    site, cost, room = (np.array([dap[n] for dap in daps]) for n in (0, 3, 4))
    reach = np.hstack([hop_counts(meters, [dap[1]], dap[2], 2, RANGE) > 0 for dap in daps])
    need = np.maximum(
        np.minimum(asked, sum(reach[:, site == one].any(axis=1) for one in set(site))), 1
    )
    n = len(daps)

    def line(x=0, y=0, z=0):
        return np.concatenate(
            [np.broadcast_to(x, n), np.broadcast_to(y, m), np.broadcast_to(z, (m, n)).ravel()]
        )

    unit, eye = np.eye(m), np.eye(n)
    rules = [(line(reach[i], -need[i] * unit[i]), 0, np.inf) for i in range(m)]
    rules += [(line(0, -unit[i], np.outer(unit[i], reach[i])), 0, 0) for i in range(m)]
    rules += [(line(room[j] * eye[j], 0, -np.outer(weight, eye[j])), 0, np.inf) for j in range(n)]
    rules += [(line(site == one), one == -1, 1) for one in set(site)]
    rules += [(line(cost), 0, s.get("budget", np.inf))]

    def optimum(objective):
        rows = LinearConstraint(*(np.array(part, float) for part in zip(*rules)))
        return round(
            milp(
                objective,
                constraints=rows,
                integrality=1,
                bounds=Bounds(0, 1),
                options={"mip_rel_gap": 0},
            ).fun
        )

    served = min(-optimum(line(y=-weight)), s.get("target_coverage", 100) / 100 * weight.sum())
    rules.append((line(y=weight), served, np.inf))
    return served, optimum(line(cost))


def check_promises(plan, meters, s):
    """Recount from coordinates what the plan says of itself."""
    placed, service, types = plan.placed, plan.service(), s.get("dap_types", [])
    xy = plan.study.poles.points[placed.site, 1:]
    ranges = np.array([RANGE, *(t.range_m for t in types)])[placed.kind]
    rooms = np.array(
        [s.get("capacity", np.inf), *(t.capacity or s.get("capacity", np.inf) for t in types)]
    )
    group = np.broadcast_to(s.get("groups", 0), METERS)
    assert len(set(zip(placed.site, placed.group))) == len(placed)
    assert placed.existing.sum() == len(s.get("existing", [])) * len(set(group))
    assert np.asarray(s.get("allowed", np.ones(POLES)))[plan.daps].all()
    assert (service.customers_per_dap <= rooms[placed.kind]).all()
    for dap, meter in zip(service.routes.pole, service.routes.meter):
        own = group == placed.group[dap]
        assert hop_counts(meters[own], xy[[dap]], ranges[dap], 2, RANGE)[own[:meter].sum(), 0]


def run(options, seed, function=dap_planner.plan, *more, **extra):
    (meters, poles), s = scatter(seed, METERS, POLES), settings_for(options, seed)
    plan = function(meters, poles, *more, crs=None, range_m=RANGE, max_hops=2, **s, **extra)
    check_promises(plan, meters, s)
    group = np.broadcast_to(s.get("groups", 0), METERS)
    best = np.sum([best_by_mip(meters, poles, s, group == one) for one in set(group)], axis=0)
    return plan, *best


@pytest.mark.parametrize("options", CASES, ids="+".join)
def test_options_match_an_independent_model(options):
    plan, served, cost = run(options, seed=CASES.index(options))
    assert plan.customers_served == served or (
        "target" in options and plan.customers_served > served
    )
    assert plan.total_cost == cost or ("budget" in options and plan.total_cost > cost)
    assert plan.gap == 0


@pytest.mark.parametrize("solver", ["glpk", "cbc"])
@pytest.mark.parametrize("options", CASES[-3:], ids="+".join)
def test_the_exact_method_with_other_solvers(options, solver):
    plan, served, cost = run(options, 1, method="exact", solver=solver)
    assert plan.customers_served >= served
    assert plan.total_cost == cost or "budget" in options


@pytest.mark.parametrize("options", CASES[5::3], ids="+".join)
def test_without_a_solver_the_search_is_valid_and_its_bounds_hold(options, monkeypatch):
    monkeypatch.setattr(stages, "_SMALL", 0)
    monkeypatch.setattr(stages, "_WORTH_A_TRY", 0)
    plan, served, cost = run(options, seed=3)
    assert 0.85 * served <= plan.customers_served >= served - plan.proof.more_customers - 1e-6
    if plan.customers_served == served or "target" in options:
        assert plan.proof.cost_bound <= cost


@pytest.mark.parametrize("options", CASES[::2], ids="+".join)
def test_post_optimize_honours_the_options(options):
    everywhere = np.flatnonzero(settings_for(options, 5).get("allowed", np.ones(POLES)))
    plan, served, cost = run(options, 5, dap_planner.post_optimize, everywhere)
    if "budget" in options:
        assert plan.total_cost <= settings_for(options, 5)["budget"] * (1 + ("groups" in options))
        assert 0.7 * served <= plan.customers_served <= served
    else:
        assert plan.customers_served >= served
        assert plan.lower_bound <= cost <= plan.total_cost <= 1.5 * cost + 1


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"budget": 3, "target_coverage": 90}, "BUDGET and TARGET_COVERAGE"),
        (
            {"method": "greedy", "budget": 3, "capacity": 5},
            "“greedy” cannot honour BUDGET, CAPACITY",
        ),
        ({"dap_types": [DapType("a", 1), DapType("a", 2)]}, "same name"),
        (
            {"range_m": 50, "dap_types": [DapType("a", 1, tx_power_dbm=30)]},
            "“a” cannot apply. RANGE",
        ),
    ],
)
def test_meaningless_combinations_are_refused_by_name(settings, words):
    with pytest.raises(InputError, match=words):
        dap_planner.plan([[0, 0]], [[0, 0]], **settings)


def test_a_budget_that_covers_everything_is_not_spent_needlessly():
    sites = scatter(0, meters=1500, poles=700, side_m=700)
    plain, rich = (
        dap_planner.plan(*sites, crs=None, range_m=30, **more) for more in ({}, {"budget": 1e6})
    )
    assert rich.total_cost == plain.total_cost


def test_an_existing_dap_takes_its_pole():
    plan = dap_planner.plan([[0, 5]], [[0, 0], [0, 9]], crs=None, existing=[[0.2, 0]], redundancy=3)
    assert (plan.daps.tolist(), plan.redundancy.tolist(), plan.total_cost) == ([1], [2], 1)


def test_meters_that_no_dap_has_room_for_are_unserved_but_still_relay():
    meters = [[10, 0], [20, 0], [30, 0]]
    plan = dap_planner.evaluate(
        meters, [[0, 0]], crs=None, range_m=11, max_hops=3, weights=[9, 2, 3], capacity=5
    )
    assert plan.status.tolist() == [Status.UNSERVED, Status.COVERED, Status.COVERED]
    assert plan.service().relayed.tolist() == [2, 1, 0]


def test_under_capacity_meters_get_near_primaries():
    meters, poles = scatter(0, 400, 4)
    plan = dap_planner.evaluate(meters, poles, crs=None, range_m=200, capacity=100)
    service, far = plan.service(), distances(meters, poles)
    owner = service.routes.pole[service.primary]
    change = far[:, owner] ** 2 - far[np.arange(400), owner][:, None] ** 2
    assert service.primaries_per_dap.tolist() == [100] * 4
    assert (change + change.T).min() > -100


def test_one_bad_group_does_not_stop_the_others():
    warnings = []
    meters, progress = [[0, 5], [1e6, 0], [0, 6]], Progress(warn=warnings.append)
    plan = dap_planner.plan(meters, [[0, 0]], crs=None, groups=["a", "b", None], progress=progress)
    assert plan.daps.tolist() == [0, 0]
    assert plan.status.tolist() == [Status.COVERED, Status.UNSERVED, Status.COVERED]
    assert warnings[0].startswith("b: No meter is near any pole")


def test_compare_builds_coverage_once_for_each_hop_count():
    log, sites = [], scatter(2)
    plans = dap_planner.compare(
        *sites, crs=None, hops=[2, 1], redundancies=[1, 2], progress=Progress(info=log.append)
    )
    alone = [
        dap_planner.plan(*sites, crs=None, max_hops=h, redundancy=r) for h in (1, 2) for r in (1, 2)
    ]
    assert [len(plan.daps) for plan in plans] == [len(plan.daps) for plan in alone]
    assert sum("Pairs in reach" in line for line in log) == 2
