"""Drafts, failures, routes and cures with repeaters, against a recount from coordinates."""

import numpy as np
import pytest

import dap_planner
from dap_planner import InputError, Progress
from dap_planner.cover.search import Search
from dap_planner.editing.draft import Draft
from dap_planner.editing.editor import Editor
from dap_planner.editing.failure import failure_of
from dap_planner.editing.replan import repair, replan
from dap_planner.explanation.cures import cures
from dap_planner.explanation.route import route_of
from support.oracles import scatter
from support.repeaters import NONE, fewest_hops

RANGES_M, HOPS, COST = (110, 45, 260), 3, 0.2
KNOWN = dict(zip(("range_m", "relay_range_m", "repeater_range_m"), RANGES_M), crs=None)
METERS, POLES = scatter(3, 200, 30, 800)


def opened(meters=METERS, poles=POLES, **settings):
    settings = {**KNOWN, "max_hops": HOPS, "repeater_cost": COST, "time_limit_s": 600, **settings}
    plan = dap_planner.plan(meters, poles, **settings)
    editor = Editor(plan.study, np.inf, Progress())
    return Draft.of(plan.study, plan.placed, []), lambda draft: editor.assess(draft, Progress())


def recount(draft):
    return fewest_hops(METERS, POLES[draft.sites], POLES[draft.repeaters.site], RANGES_M, HOPS)[0]


def edited(draft, rng):
    site = int(rng.choice(draft.device_sites))
    free = int(rng.choice(np.setdiff1d(np.arange(len(POLES)), draft.device_sites)))
    edits = [
        lambda: draft.added(free),
        lambda: draft.with_repeater(free, COST),
        lambda: draft.moved(site, free),
        lambda: draft.without(site),
        lambda: draft.with_pole(site, False),
    ]
    return edits[rng.integers(len(edits))]()


@pytest.mark.parametrize("seed", range(2))
def test_each_edit_gives_the_recount_and_names_the_meters_that_it_changed(seed):
    (draft, assess), rng = opened(), np.random.default_rng(seed)
    before = assess(draft)
    for _ in range(15):
        now = assess(draft := edited(draft, rng))
        hops, earlier = recount(draft), recount(before.draft)
        assert now.assessment.redundancy.tolist() == (hops < NONE).sum(axis=0).tolist()
        assert now.plan.total_cost == pytest.approx(len(draft.sites) + COST * len(draft.repeaters))
        differs = hops.min(axis=0, initial=NONE) != earlier.min(axis=0, initial=NONE)
        assert set(np.flatnonzero(differs)) <= set(now.changed_since(before))
        before = now


def test_a_devices_failure_and_its_replacements_are_those_of_the_recount():
    draft, assess = opened()
    outcome, is_served = assess(draft), (recount(draft) < NONE).any(axis=0)
    assert len(draft.repeaters)
    for site in (draft.sites[0], *draft.repeaters.site[:3]):
        failure = failure_of(outcome, site, Progress())
        is_lost = is_served & (recount(draft.without(site)) == NONE).all(axis=0)
        assert failure.cut_off.tolist() == np.flatnonzero(is_lost).tolist()
        assert failure.replacements
        for other in failure.replacements:
            is_lost = is_served & (recount(other.draft) == NONE).all(axis=0)
            assert (other.meters_lost, other.more_cost) == (is_lost.sum(), pytest.approx(0))


ROAD = [[0, 0], [250, 0], [500, 0]]


def test_a_route_is_explained_over_its_repeaters_and_a_repeater_is_the_first_cure():
    meters = [[0, 9], [500, 100], [500, 140]]
    draft, assess = opened(meters, ROAD, allowed=[1, 0, 0], max_hops=4)
    route = route_of(assess(draft).assessment, 2, Progress())
    assert (route.sites, route.meters) == ([0, 1, 2], [1, 2])
    assert [link.distance_m for link in route.links] == pytest.approx([250, 250, 100, 40])
    for missing in (1, 2):
        broken = assess(draft.without(missing)).assessment
        first = next(cures(broken, 2, Progress()))
        assert (first.change.is_repeater, first.change.site) == (True, missing)
        assert first.gained.tolist() == [1, 2]
    with pytest.raises(InputError, match="already has"):
        draft.added(1)


@pytest.mark.parametrize(("far_m", "daps", "repeaters"), [(250, [0], [1]), (500, [0, 2], [])])
def test_a_repair_adds_the_fewest_devices_of_either_sort(far_m, daps, repeaters):
    """One repeater is cheaper than a DAP, and so are two, but they are more devices."""
    draft, assess = opened([[0, 9], [far_m, 9]], ROAD)
    for site in draft.device_sites:
        draft = draft.without(site)
    broken = assess(draft.added(0))
    repaired = repair(broken, np.ones(len(ROAD), bool), Search(time_limit_s=600), Progress())
    assert sorted(repaired.draft.sites) == daps
    assert repaired.draft.repeaters.site.tolist() == repeaters
    assert (repaired.added, repaired.removed) == (1, 0)


@pytest.mark.parametrize("groups", [None, METERS[:, 0] > 400])
def test_planning_again_keeps_pins_and_forbidden_poles_and_serves_everyone(groups):
    draft, assess = opened(groups=groups)
    served, (pinned, forbidden, *rest) = assess(draft).plan.covered_count, draft.repeaters.site
    draft = draft.with_pin(pinned, True).with_pole(forbidden, False).without(rest[0])
    everywhere = np.ones(len(POLES), bool)
    again = replan(assess(draft), everywhere, Search(time_limit_s=600), Progress()).draft
    assert pinned in again.repeaters.site and pinned in again.pinned
    assert forbidden not in again.device_sites
    plain = dap_planner.plan(
        METERS, np.delete(POLES, forbidden, 0), groups=groups, max_hops=HOPS, **KNOWN
    )
    plan = assess(again).plan
    assert served >= plan.covered_count == plain.covered_count
    assert plan.total_cost < plain.total_cost


GOALS = {"budget": 3.2, "redundancy": 2}, {"budget": 2.5}, {"capacity": 30}, {"redundancy": 2}


@pytest.mark.parametrize("goal", GOALS, ids="+".join)
def test_repair_cannot_improve_a_fresh_plan(goal):
    draft, assess = opened(allowed=np.arange(len(POLES)) % 3 == 0, **goal)
    repaired = repair(assess(draft), np.ones(len(POLES), bool), Search(), Progress())
    assert (repaired.added, repaired.removed) == (0, 0)


def test_repair_keeps_a_promise_again_with_a_repeater(radio):
    given = {"repeater_range_m": 300, "repeater_cost": COST, "max_hops": 2, "read_rate": 60}
    plan = dap_planner.plan(METERS[:60], POLES, **radio, **given, allowed=np.arange(30) < 4)
    editor, draft = Editor(plan.study, np.inf, Progress()), Draft.of(plan.study, plan.placed, [])
    for site in plan.repeaters[:3].tolist():
        draft = draft.without(site)
    broken = editor.assess(draft, Progress())
    assert not broken.assessment.keeps_promise(Progress())
    repaired = repair(broken, np.ones(len(POLES), bool), Search(), Progress())
    assert editor.assess(repaired.draft, Progress()).assessment.keeps_promise(Progress())
    assert len(repaired.draft.repeaters) > len(draft.repeaters)
