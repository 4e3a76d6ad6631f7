"""Planning around pinned DAPs, which a plan must have and pay for."""

import numpy as np
import pytest

import dap_planner
from dap_planner import Progress
from dap_planner.assessment.deployment import UNASSIGNED, Deployment
from dap_planner.cover.search import Search
from dap_planner.planning.planner import make_plan
from support.oracles import hop_counts, scatter, subsets
from support.towns import untidy_town


def around_a_pin(free, site, progress=None):
    study, kind, site = free.study, np.array([len(free.study.types)]), np.array([site])
    nobody = np.full(len(study.meters), UNASSIGNED)
    pin = Deployment(site, kind, study.price(kind, site), np.array([False]), kind * 0, nobody)
    return make_plan(study, Search(time_limit_s=600), progress or Progress(), pin)


@pytest.mark.parametrize("seed", range(4))
def test_it_is_the_cheapest_plan_that_has_the_pin(seed):
    (meters, poles), costs = scatter(seed), np.random.default_rng(seed).integers(1, 9, 12) / 10
    free = dap_planner.plan(meters, poles, crs=None, range_m=30, costs=costs)
    plan = around_a_pin(free, pin := np.setdiff1d(np.arange(12), free.daps)[0])
    reach, choices = hop_counts(meters, poles, 30, 1), subsets(12)
    does = ((choices @ reach.T > 0) == reach.any(axis=1)).all(axis=1) & (choices[:, pin] == 1)
    assert plan.total_cost == pytest.approx((choices[does] @ costs).min())
    assert (pin in plan.daps, plan.gap) == (True, 0)


@pytest.mark.parametrize("seed", range(2, 7))
def test_the_pin_is_new_and_paid_for_whatever_the_options(seed):
    meters, poles, settings = untidy_town(seed)
    free = dap_planner.plan(meters, poles, **settings)
    plan = around_a_pin(free, 13)
    new = plan.placed.take(np.flatnonzero(~plan.placed.existing))
    assert 13 in new.site
    assert plan.total_cost == plan.study.price(new.kind, new.site).sum()
    assert plan.total_cost <= settings.get("budget", np.inf)


def test_the_best_plan_so_far_has_the_pin_and_its_cost():
    free = dap_planner.plan(*scatter(0, 1500, 500, 1100), crs=None, range_m=120, method="greedy")
    seen = []
    plan = around_a_pin(free, 3, Progress(watch=seen.append, is_stopped=lambda: bool(seen)))
    assert (seen[-1].cost, sorted(seen[-1].chosen)) == (plan.total_cost, plan.daps.tolist())
