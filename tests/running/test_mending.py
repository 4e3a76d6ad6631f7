"""Plans that believe a head-end, in made-up towns whose true links are known."""

import json
from itertools import combinations

import numpy as np
import pytest

import dap_planner
from dap_planner import DapType, MeterType, PlannerError, Progress, Status
from dap_planner.assessment.build_order import build_order
from dap_planner.assessment.reasons import Reason
from dap_planner.cover.search import Search
from dap_planner.editing.draft import Draft
from dap_planner.editing.editor import Editor
from dap_planner.editing.replan import repair
from dap_planner.explanation.cures import cures
from dap_planner.explanation.unread import dead_spots, unread_by_cause
from dap_planner.planning.build_out import build_outs
from dap_planner.report.comparison_page import comparison_page
from dap_planner.report.markup import RunNotes
from dap_planner.report.names import Names
from dap_planner.report.verdict import verdict
from support.oracles import distances
from support.running import Town
from support.surveys import exact_profile

SMALL = {"meters": 300, "spots": 1, "faulty": 0.02, "side_m": 3600}
MESH = {"max_hops": 3}
REPEATERS = {"max_hops": 2, "repeater_cost": 0.2, "repeater_range_m": 1500}
REPEATERS.update(meter_types=[MeterType("leaf", relays=False)], meter_type=["leaf"] * 300)


@pytest.fixture(scope="module")
def given(tmp_path_factory):
    path = tmp_path_factory.mktemp("running") / "radio.json"
    path.write_text(json.dumps(exact_profile(Town.RANGE_M, 200)))
    return {"crs": None, "radio_profile": path, "time_limit_s": 600}


def mend(town, given, **settings):
    running = {"existing": town.daps, "was_read": town.was_read}
    return dap_planner.plan(town.meters, town.poles, **{**given, **running, **settings})


@pytest.mark.parametrize("seed", range(2))
def test_visits_find_dead_radios_and_new_daps_go_to_the_dead_spots(seed, given):
    plan = mend(town := Town(seed, meters=3000), given, budget=3)
    assert town.is_dead[plan.visit_first].mean() >= 0.7
    assert plan.visit_first[town.is_dead & ~town.in_spot].mean() >= 0.4
    assert town.in_spot[plan.dead_spot > 0].mean() >= 0.9
    assert (distances(town.spots, town.poles[plan.daps]).min(axis=1) < town.SPOT_M).all()
    assert plan.assured_won <= town.won_by(plan.daps)
    assert plan.expected_won == pytest.approx(town.won_by(plan.daps), rel=0.34)
    spots = dead_spots(plan.assessment, Progress())
    assert sorted(site for spot in spots[:3] for site in spot.helping_sites) == plan.daps.tolist()
    assert (sum(unread_by_cause(plan.study.meters).values()) == ~town.was_read).all()


@pytest.mark.parametrize(
    "options",
    [
        {},
        MESH,
        {"max_hops": 2, "existing_repeaters": [[700, 700]]},
        {"capacity": 50},
        {"groups": np.arange(300) % 2},
    ],
    ids=["one hop", "mesh", "repeater", "capacity", "groups"],
)
def test_with_no_new_device_the_read_rate_is_the_head_ends_own(options, given):
    town, weights = Town(**SMALL), np.arange(300) % 4
    plan = dap_planner.evaluate(
        town.meters, town.daps, was_read=town.was_read, weights=weights, **given, **options
    )
    rate = pytest.approx(100 * np.average(town.was_read, weights=weights))
    assert plan.expected_read_rate == rate and plan.assured_read_rate == rate
    assert (plan.read_chance == town.was_read).all()
    assert ((plan.status == Status.COVERED) == town.was_read).all()
    assert ((plan.service().primary_dap >= 0) == town.was_read).all()
    assert (plan.expected_won, plan.assured_won, len(plan.daps), plan.total_cost) == (0, 0, 0, 0)
    assert plan.placed.existing.all() and plan.worst_failure_read_rate is None


def test_meters_that_are_not_in_service_are_planned_as_ever(given):
    town = Town(**SMALL)
    district = np.random.default_rng(0).uniform(0, 300, (40, 2)) + np.array([19000, 0])
    meters, poles = np.vstack([town.meters, district]), np.vstack([town.poles, district[:8] + 9])
    was_read = [*town.was_read, *[None] * 40]
    both = dap_planner.plan(meters, poles, existing=town.daps, was_read=was_read, **given)
    alone = dap_planner.plan(district, poles[-8:], **given)
    assert len(both.daps) == len(mend(town, given).daps) + len(alone.daps)
    assert (both.status[-40:] == alone.status).all()
    assert both.expected_won == pytest.approx(mend(town, given).expected_won, rel=0.2)


def test_a_field_that_tells_of_no_meter_changes_nothing(given):
    town = Town(**SMALL)
    plain, blank = (mend(town, given, was_read=told, budget=2) for told in (None, [None] * 300))
    assert plain.daps.tolist() == blank.daps.tolist()
    assert plain.expected_read_rate == blank.expected_read_rate
    assert plain.expected_won is blank.expected_won is None


def won_by_each(town, given, pole_sets):
    running = {"existing": town.daps, "was_read": town.was_read}
    daps = (town.poles[list(poles)].reshape(-1, 2) for poles in pole_sets)
    return np.array(
        [dap_planner.evaluate(town.meters, at, **given, **running).expected_won for at in daps]
    )


@pytest.mark.parametrize("seed", range(3))
def test_a_budget_and_a_visit_cost_get_the_best_that_brute_force_finds(seed, given):
    town = Town(seed, **SMALL)
    town.poles = town.poles[:7]
    sets = [poles for count in range(8) for poles in combinations(range(7), count)]
    won, cost = won_by_each(town, given, sets), np.array(list(map(len, sets)))
    assert mend(town, given, budget=2).expected_won >= 0.97 * won[cost <= 2].max()
    for visit_cost in (0.02, 0.3, 0.6):
        plan = mend(town, given, visit_cost=visit_cost)
        saved = visit_cost * plan.expected_won - plan.total_cost
        assert saved >= (visit_cost * won - cost).max() - 0.05


OPTIONS = {
    "one hop": {},
    "mesh": MESH,
    "repeaters": REPEATERS,
    "types": {"dap_types": [DapType("small", 1), DapType("large", 1.5, antenna_gain_db=8)]},
    "capacity": {"capacity": 8},
    "groups": {"groups": np.arange(300) % 2},
}
GOALS = {"budget": 2}, {"visit_cost": 0.3}, {"read_rate": 92}, {"target_coverage": 89}, {}


@pytest.mark.parametrize("goal", GOALS, ids=lambda goal: "".join(goal) or "safe")
@pytest.mark.parametrize("options", OPTIONS.values(), ids=OPTIONS)
def test_every_goal_wins_meters_and_its_figures_agree(goal, options, given):
    town = Town(**SMALL)
    plan, progress = mend(town, given, **goal, **options), Progress()
    assert plan.expected_won > 3
    assert (plan.read_chance[town.was_read] == 1).all() and plan.redundancy[town.was_read].all()
    assert plan.expected_read_rate == pytest.approx((town.was_read.sum() + plan.expected_won) / 3)
    assert plan.expected_read_rate >= goal.get("read_rate", 0) or plan.groups
    assert plan.total_cost <= goal.get("budget", np.inf) * max(len(plan.groups), 1) + 1e-9
    asked = {**given, **goal, **options, "was_read": town.was_read}
    again = dap_planner.evaluate(town.meters, plan, **asked)
    assert again.expected_won == pytest.approx(plan.expected_won, abs=0.01)
    assert again.assured_won == plan.assured_won
    order = build_order(plan.assessment, progress)
    assert order.customers[0] == pytest.approx(town.was_read.sum())
    assert (np.isnan(plan.read_rate_without) >= plan.assessment.is_running).all()
    improved = dap_planner.post_optimize(town.meters, town.poles, plan, **asked)
    if "budget" in goal:
        assert improved.expected_won >= plan.expected_won - 0.1
    elif "visit_cost" not in goal:
        assert improved.total_cost <= plan.total_cost + 1e-9


def test_repeaters_mend_for_less_than_daps(given):
    town = Town(**SMALL)
    alone, cheap = (
        mend(town, given, read_rate=92, **{**REPEATERS, "repeater_cost": cost})
        for cost in (None, 0.2)
    )
    assert cheap.expected_read_rate >= 92 and cheap.total_cost < alone.total_cost / 2


def test_a_goal_that_the_network_already_meets_builds_nothing(given):
    for goal in ({"read_rate": 50}, {"target_coverage": 50}, {"visit_cost": 0}, {"budget": 0}):
        assert not len(mend(Town(**SMALL), given, **goal).daps), goal


def test_no_cure_leans_on_a_link_that_the_head_end_has_found_dead(given):
    town = Town(**SMALL)
    plan, progress = mend(town, given, budget=0), Progress()
    assert (plan.assessment.reasons(progress)[plan.visit_first] == Reason.SILENT).all()
    found = [
        cure
        for meter in np.flatnonzero(~town.was_read)[:8]
        for cure in cures(plan.assessment, meter, progress)
    ]
    assert found and all(cure.change.is_new for cure in found)


def test_an_edit_believes_the_head_end_and_keeps_the_running_daps(given):
    plan, progress = mend(town := Town(**SMALL), given, read_rate=92), Progress()
    editor, draft = Editor(plan.study, np.inf, progress), Draft.of(plan.study, plan.placed, [])
    assert editor.assess(draft, progress).plan.expected_won == pytest.approx(plan.expected_won)
    running = int(plan.placed.site[plan.placed.existing][0])
    for edit in (
        draft.without,
        lambda site: draft.moved(site, 0),
        lambda site: draft.with_pole(site, False),
    ):
        with pytest.raises(PlannerError, match="part of the running network"):
            edit(running)
    for site in plan.daps.tolist():
        draft = draft.without(site)
    bare = editor.assess(draft, progress)
    assert bare.plan.expected_read_rate == pytest.approx(100 * town.was_read.mean())
    repaired = repair(bare, np.ones(len(plan.study.poles), bool), Search(), progress)
    assert editor.assess(repaired.draft, progress).plan.expected_read_rate >= 92


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"existing": None}, "Give its DAPs as EXISTING_DAPS"),
        ({"range_m": 100}, "READ_FIELD needs a radio with shadowing"),
        ({"was_read": None, "visit_cost": 1}, "Set READ_FIELD too"),
        ({"visit_cost": 1, "budget": 1}, "BUDGET and VISIT_COST ask different"),
        ({"budget": 1, "redundancy": 2}, "REDUNDANCY has no meaning with BUDGET"),
        ({"budget": 1, "method": "exact"}, "cannot honour BUDGET"),
        ({"read_hops": 3, "max_hops": 2}, "read over 3 hops, but MAX_HOPS is 2"),
        ({"was_read": 2}, "must be at most 1"),
        ({"was_read": [True] * 2}, "was_read: give one"),
    ],
)
def test_what_cannot_be_known_is_refused_by_name(settings, message, given):
    with pytest.raises(PlannerError, match=message):
        mend(Town(**SMALL), given, **settings)


def test_a_comparison_with_a_visit_cost_has_a_report(given):
    town = Town(**SMALL)
    asked = {**given, "existing": town.daps, "was_read": town.was_read, "visit_cost": 0.1}
    [plan] = dap_planner.compare(town.meters, town.poles, **asked)
    assert "Every scenario" in comparison_page([plan], build_outs([plan], Progress()), RunNotes())


#: Two groups around one running DAP, which reads 30 meters of each. Eight of each are new.
SHARING = {
    "meters": [[x, 5] for x in range(76)],
    "poles": [[0, 0], [70, 0]],
    "existing": [[35, 0]],
    "was_read": ([True] * 30 + [None] * 8) * 2,
    "groups": [0] * 38 + [1] * 38,
    "capacity": 10,
}


def test_groups_share_a_running_daps_capacity_among_the_meters_that_it_does_not_read_yet(given):
    plan = dap_planner.plan(**SHARING, **given)
    assert len(plan.daps) == 1 and (plan.status == Status.COVERED).all()


@pytest.mark.parametrize("options", [{}, {"capacity": 10}, {"max_hops": 2, "repeater_cost": 0.2}])
def test_post_optimizing_builds_nothing_for_a_read_meter_out_of_modelled_reach(options, given):
    meters, poles = [[0, 5], [9000, 5]], [[0, 0], [10, 0], [9000, 0]]
    asked = {"existing": [[0, 0]], "was_read": [None, True], "redundancy": 2, **given, **options}
    assert dap_planner.post_optimize(meters, poles, [1], **asked).daps.tolist() == [1]


def test_the_verdict_on_a_running_network_tells_of_a_missed_target(given):
    plan = mend(Town(**SMALL), given, target_coverage=100, allowed=[0] * len(Town(**SMALL).poles))
    names = Names(range(len(plan.study.meters)), range(len(plan.study.poles)))
    answer = verdict(plan, names, Progress(), with_read_rate=False).answer
    assert not answer.is_met and "misses the target" in answer.outcome


def test_scenarios_compare_budgets_but_not_hops(given):
    town = Town(**SMALL)
    asked = {**given, "existing": town.daps, "was_read": town.was_read}
    plans = dap_planner.compare(town.meters, town.poles, budgets=[0, 1, 3], **asked)
    assert 0 == plans[0].expected_won < plans[1].expected_won < plans[2].expected_won
    with pytest.raises(PlannerError, match="own hop limit"):
        dap_planner.compare(town.meters, town.poles, hops=[1, 2], **asked)
