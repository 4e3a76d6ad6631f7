"""Groups are planned apart, but one physical DAP is one DAP."""

import numpy as np
import pytest

import dap_planner
from dap_planner import Progress, Status
from support.model import Town
from support.oracles import scatter

#: Thirty meters around the origin, in three groups.
METERS, GROUPS = np.column_stack([np.arange(30) * 0.1, np.full(30, 5)]), np.arange(30) % 3


def test_one_bad_group_does_not_stop_the_others():
    warnings = []
    meters, progress = [[0, 5], [1e6, 0], [0, 6]], Progress(warn=warnings.append)
    plan = dap_planner.plan(meters, [[0, 0]], crs=None, groups=["a", "b", None], progress=progress)
    assert plan.daps.tolist() == [0, 0]
    assert plan.status.tolist() == [Status.COVERED, Status.UNSERVED, Status.COVERED]
    assert warnings[0].startswith("b: No meter is near any pole")


@pytest.mark.parametrize("missing", [np.nan, None, np.float32("nan"), np.datetime64("NaT")])
def test_missing_values_make_one_group(missing):
    groups = [missing, 7, float("nan"), missing]
    plan = dap_planner.plan(METERS[:4], [[0, 0]], crs=None, groups=groups)
    assert [(one.name, len(one.meters)) for one in plan.groups] == [(7, 1), (None, 3)]


@pytest.mark.parametrize(("poles", "new", "served"), [([], 0, 10), ([[3, 0]], 2, 30)])
def test_an_existing_dap_has_one_capacity_for_all_groups(poles, new, served):
    settings = {"crs": None, "groups": GROUPS, "existing": [[0, 0]], "capacity": 10}
    plan = dap_planner.plan(METERS, poles, **settings)
    for one in (plan, dap_planner.post_optimize(METERS, poles, plan, **settings)):
        assert one.service().customers_per_dap[one.placed.existing].tolist() == [10]
        assert one.covered_count == sum(g.plan.covered_count for g in one.groups) == served
        assert one.lower_bound <= new <= len(one.daps) <= 3
    assert len(plan.daps) == new


@pytest.mark.parametrize("seed", range(8))
def test_shared_capacity_holds_with_other_options(seed):
    more = [(), ("weights",), ("budget", "weights"), ("target", "redundancy")][seed % 4]
    town = Town.of(("groups", "existing", "capacity", *more), seed, meters=40, side_m=70)
    plan, (served, _) = town.recount(town.plan()), town.optimum()
    assert plan.customers_served + plan.proof.more_customers >= min(served, plan.customers_served)
    assert plan.gap > 0 or plan.customers_served >= served
    assert town.recount(town.post_optimize(plan)).customers_served >= plan.customers_served


def test_existing_daps_are_listed_once_however_many_groups():
    meters = np.column_stack([np.arange(20) * 100, np.full(20, 5)])
    poles = meters - (0, 5)
    plan = dap_planner.plan(meters, poles, crs=None, groups=range(20), existing=poles[:10])
    assert (len(plan.placed), len(plan.daps), plan.gap) == (20, 10, 0)
    assert [len(group.plan.placed) for group in plan.groups] == [1] * 20


def test_given_daps_are_not_copied_for_each_group():
    daps = [[0, 0], [1, 0], [2, 0]]
    judged = dap_planner.evaluate(METERS, daps, crs=None, groups=GROUPS, capacity=8)
    assert (len(judged.daps), judged.total_cost, judged.covered_count) == (3, 3, 24)
    assert sum(group.plan.covered_count for group in judged.groups) == 24
    for capacity, needed in ((None, 1), (15, 2), (8, 3)):
        settings = {"crs": None, "groups": GROUPS, "capacity": capacity}
        improved = dap_planner.post_optimize(METERS, daps, [0, 1, 2], **settings)
        assert (len(improved.daps), improved.total_cost) == (needed, needed)
        assert improved.covered_count == (24 if capacity == 8 else 30)


def test_a_groups_plan_is_the_plan_of_its_meters_alone():
    meters, poles = scatter(4, 90, 20)
    groups, settings = meters[:, 0] // 40, {"crs": None, "max_hops": 3, "range_m": 15}
    for group in dap_planner.plan(meters, poles, groups=groups, **settings).groups:
        alone = dap_planner.plan(meters[group.meters], poles, **settings)
        assert len(group.plan.daps) == len(alone.daps)
        assert (group.plan.status == alone.status).all()
        assert len(group.plan.service().routes) == group.plan.redundancy.sum()
