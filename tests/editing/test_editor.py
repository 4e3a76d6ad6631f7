"""Drafts, against whole evaluations and against brute force."""

from dataclasses import replace

import numpy as np
import pytest

import dap_planner
from dap_planner import InputError, Progress
from dap_planner.cover.search import Search
from dap_planner.editing.draft import Draft
from dap_planner.editing.editor import Editor
from dap_planner.editing.failure import failure_of
from dap_planner.editing.history import History
from dap_planner.editing.replan import replan
from dap_planner.explanation.route import RouteKind, route_of
from dap_planner.report.proof import proof
from support.oracles import cheapest_cover, hop_counts, scatter, subsets
from support.towns import untidy_town

QUICK = Search(time_limit_s=5)
#: Too hard to be solved at once at a range of 120 m.
TOWN = scatter(0, 3000, 900, 1500)


def opened(meters, poles, **settings):
    plan = dap_planner.plan(meters, poles, **settings)
    draft = Draft.of(plan.study, plan.placed, [])
    editor = Editor(plan.study, np.inf, Progress())
    return draft, lambda one: editor.assess(one, Progress())


def everywhere(outcome):
    return np.ones(len(outcome.draft.allowed), bool)


def test_only_the_meters_whose_lot_differs_count_as_changed():
    meters, poles = scatter(2, 200, 30, 200)
    draft, assess = opened(meters, poles, crs=None, range_m=25, max_hops=2)
    site, free = draft.sites[0], np.setdiff1d(np.arange(30), draft.sites)[0]
    reach = hop_counts(meters, poles, 25, 2) > 0
    changed = assess(draft.moved(site, free)).changed_since(assess(draft))
    assert changed.tolist() == np.flatnonzero(reach[:, site] | reach[:, free]).tolist()
    assert not len(assess(draft.with_pin(site, True)).changed_since(assess(draft)))


def test_a_pole_takes_one_dap_and_an_edit_needs_one():
    draft, _ = opened([[0, 5], [90, 5]], [[0, 0], [90, 0], [50, 0]], crs=None)
    for edit in (lambda: draft.added(0), lambda: draft.moved(0, 1), lambda: draft.without(2)):
        with pytest.raises(InputError, match="pole"):
            edit()


def test_history_knows_when_it_is_back_at_what_was_saved():
    history = History(saved := object())
    history.push(first := object())
    history.undo()
    history.undo()
    assert (history.draft, history.is_modified, history.can_redo) == (saved, False, True)
    history.redo()
    history.mark_saved(first, settled := object())
    history.undo()
    assert history.is_modified
    history.redo()
    assert (history.draft, history.is_modified) == (settled, False)
    history.undo()
    history.push(object())
    assert not history.can_redo


@pytest.mark.parametrize("seed", range(5))
def test_a_failure_and_its_best_replacement_by_a_recount(seed):
    meters, poles = scatter(seed, 80, 25)
    draft, assess = opened(meters, poles, crs=None, range_m=18, max_hops=2)
    reach, site = hop_counts(meters, poles, 18, 2) > 0, draft.sites[0]
    failure = failure_of(assess(draft), site, Progress())
    cut_off = reach[:, site] & ~reach[:, draft.sites[1:]].any(axis=1)
    assert failure.cut_off.tolist() == np.flatnonzero(cut_off).tolist()
    lost = (cut_off[:, None] & ~reach).sum(axis=0)
    useful = [n for n in np.setdiff1d(np.arange(25), draft.sites) if lost[n] < cut_off.sum()]
    assert [one.meters_lost for one in failure.replacements] == sorted(lost[useful])[:5]
    assert all(one.meters_lost == lost[one.site] for one in failure.replacements)


def test_an_existing_dap_may_fail_too_and_its_replacement_is_new():
    draft, assess = opened([[0, 5]], [[4, 0]], crs=None, existing=[[0, 9]], costs=[7])
    failure = failure_of(assess(draft), draft.sites[0], Progress())
    assert (failure.cut_off.tolist(), failure.replacements[0].more_cost) == ([0], 7)


@pytest.mark.parametrize("seed", range(6))
def test_planning_again_is_optimal_around_pins_forbidden_poles_and_an_area(seed):
    (meters, poles), costs = scatter(seed, 60, 13), np.random.default_rng(seed).integers(1, 9, 13)
    draft, assess = opened(meters, poles, crs=None, range_m=30, costs=costs)
    barred, dear = draft.sites[0], np.setdiff1d(np.arange(13), draft.sites)[0]
    draft = draft.with_pole(barred, False).added(dear).with_pin(dear, True)
    in_area = poles[:, 0] < (70 if seed % 2 else 100)
    outcome = assess(replan(assess(draft), in_area, QUICK, Progress()).draft)

    kept = np.isin(np.arange(13), draft.sites) & ~in_area | (np.arange(13) == dear)
    reach, free = hop_counts(meters, poles, 30, 1), in_area & ~kept & (np.arange(13) != barred)
    demand = reach[:, free].any(axis=1) & ~reach[:, kept].any(axis=1)
    best = costs[kept].sum() + cheapest_cover(reach[:, free], demand, costs[free])
    assert outcome.plan.total_cost == best
    assert set(np.flatnonzero(kept)) <= set(outcome.draft.sites) <= set(np.flatnonzero(kept | free))
    assert outcome.draft.pinned.tolist() == [dear]
    assert (outcome.plan.redundancy[demand] > 0).all()


def test_a_pinned_dap_counts_against_the_budget():
    meters, poles = scatter(1, 60, 10)
    draft, assess = opened(meters, poles, crs=None, range_m=25, budget=3)
    pin = np.setdiff1d(np.arange(10), draft.sites)[0]
    outcome = assess(draft.added(pin).with_pin(pin, True))
    plan = assess(replan(outcome, everywhere(outcome), QUICK, Progress()).draft).plan
    choices = subsets(10)[(subsets(10).sum(axis=1) == 3) & (subsets(10)[:, pin] == 1)]
    assert plan.covered_count == (choices @ hop_counts(meters, poles, 25, 1).T > 0).sum(1).max()
    assert plan.total_cost == 3


@pytest.mark.parametrize("seed", range(7))
def test_planning_again_with_a_pin_loses_nothing_whatever_the_options(seed):
    meters, poles, settings = untidy_town(seed)
    draft, assess = opened(meters, poles, **settings)
    before = assess(draft.with_pin(draft.sites[-1], True))
    after = assess(replan(before, everywhere(before), QUICK, Progress()).draft)
    assert after.plan.customers_served >= before.plan.customers_served
    if after.plan.customers_served == before.plan.customers_served:
        assert after.plan.total_cost <= before.plan.total_cost
    assert draft.sites[-1] in after.draft.sites


def test_a_stopped_search_gives_a_whole_plan_and_has_shown_its_bound():
    draft, assess = opened(*TOWN, crs=None, range_m=120, time_limit_s=0.1)
    said, before = [], assess(draft)
    progress = Progress(info=said.append, is_stopped=lambda: "lower bound" in str(said))
    found = replan(before, everywhere(before), replace(QUICK, time_limit_s=1e5), progress)
    assert assess(found.draft).plan.covered_count == before.plan.covered_count
    assert "You stopped" in proof(found.plans[0])[-1]


GOALS = {
    "all": {},
    "capacity": {"capacity": 90},
    "budget": {"budget": 40},
    "target": {"target_coverage": 95},
    "types": {"dap_types": [{"name": "a", "cost": 1, "capacity": 70}, {"name": "b", "cost": 2}]},
    "groups": {"groups": TOWN[0][:, 0] // 750},
}


@pytest.mark.parametrize("goal", GOALS)
def test_a_search_that_is_stopped_at_once_never_makes_the_plan_worse(goal):
    draft, assess = opened(*TOWN, crs=None, range_m=120, time_limit_s=0.5, **GOALS[goal])
    before = assess(draft)
    found = replan(before, everywhere(before), QUICK, Progress(is_stopped=lambda: True))
    old, new = before.plan, assess(found.draft).plan
    if goal == "budget":
        assert new.customers_served >= old.customers_served
    else:
        assert new.total_cost <= old.total_cost


def test_only_the_groups_that_gain_are_planned_anew():
    draft, assess = opened(*TOWN, crs=None, range_m=120, time_limit_s=2, **GOALS["groups"])
    first = draft.first
    before = assess(draft.without(np.setdiff1d(*(first.site[first.group == n] for n in (0, 1)))[0]))
    found = replan(before, everywhere(before), QUICK, Progress(is_stopped=lambda: True))
    after = assess(found.draft).plan
    assert after.covered_count == assess(draft).plan.covered_count > before.plan.covered_count
    assert {*after.placed.site[after.placed.group == 1]} == {*first.site[first.group == 1]}


@pytest.mark.parametrize("groups", [None, ["a", "b"]])
def test_an_optimal_plan_stays_but_not_a_needless_dap_nor_one_on_a_forbidden_pole(groups):
    poles = [[0, 0], [90, 0], [1, 0], [900, 0]]
    draft, assess = opened([[0, 5], [90, 5]], poles, crs=None, range_m=9, groups=groups)
    here = min(draft.sites, key=lambda site: poles[site][0])

    def again(edited):
        return replan(assess(edited), np.ones(4, bool), QUICK, Progress()).draft

    assert again(draft) is draft
    assert sorted(again(draft.added(3)).sites) == sorted(draft.sites)
    assert here not in again(draft.with_pole(here, False).added(here)).sites


def test_another_groups_dap_is_not_a_meters_nearest():
    draft, assess = opened([[0, 5], [5, 0]], [[0, 0]], crs=None, groups=["a", "b"])
    outcome = assess(draft.without(0))
    assert outcome.plan.redundancy.tolist() == [0, 1]
    assert route_of(outcome.assessment, 0, Progress()).kind is RouteKind.NEAREST_POLE


def test_with_a_promise_a_failure_cuts_off_what_the_layers_say(radio):
    settings = {"read_rate": 90, "max_hops": 3, "time_limit_s": 1}
    draft, assess = opened(*scatter(3, 200, 30, 900), **radio, **settings)
    outcome = assess(draft)
    sites = outcome.assessment.deployment.site
    failures = [failure_of(outcome, site, Progress(), with_replacements=False) for site in sites]
    sole_meters = outcome.plan.service().sole_meters_per_dap
    assert [len(failure.cut_off) for failure in failures] == sole_meters.tolist()
    assert sole_meters.any()
