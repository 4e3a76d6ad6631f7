import numpy as np
import pytest

import dap_planner
from dap_planner import Progress
from dap_planner.assessment.build_order import build_order, read_rates_on_the_way
from support.oracles import distances, scatter
from support.shadowing import recounted


@pytest.mark.parametrize("seed", range(4))
def test_each_dap_brings_most_customers_or_most_for_its_cost(seed):
    rng, (meters, poles) = np.random.default_rng(seed), scatter(seed, 80, 30)
    weights, costs = rng.integers(0, 9, 80), rng.uniform(1, 2, 30)
    settings = {"crs": None, "range_m": 20, "weights": weights, "costs": costs}
    plan = dap_planner.plan(meters, poles, **settings, existing=poles[:1])
    for_cost, reach = seed % 2 == 0, distances(poles, meters) <= 20
    order = build_order(plan.assessment, Progress(), for_cost)
    sites, has_dap = plan.placed.site[order.devices], reach[0]
    assert sorted(sites) == plan.daps.tolist()
    for built, site in enumerate(sites):
        assert order.coverage[built] == pytest.approx(100 * weights @ has_dap / weights.sum())
        rates = (reach & ~has_dap) @ weights / (costs if for_cost else 1)
        assert rates[site] == pytest.approx(rates[sites[built:]].max())
        has_dap = has_dap | reach[site]
    assert order.cost[-1] == pytest.approx(plan.total_cost)


def test_a_full_dap_brings_only_the_meters_that_it_has_room_for():
    plan = dap_planner.plan([[0, 1]] * 5, [[0, 0], [1, 0]], crs=None, capacity=3)
    assert build_order(plan.assessment, Progress()).coverage.tolist() == [0, 60, 100]


@pytest.mark.parametrize("hops", [1, 2])
def test_the_read_rate_on_the_way_is_that_of_the_daps_built(hops, radio):
    meters, poles = scatter(0, 80, 20, 400)
    plan = dap_planner.plan(meters, poles, **radio, max_hops=hops)
    order = build_order(plan.assessment, Progress())
    costs, rates = read_rates_on_the_way(plan.assessment, order, Progress())
    assert (costs[0], rates[0], rates[-1]) == (0, 0, plan.expected_read_rate)
    for built, rate in zip(costs[1:].astype(int), rates[1:]):
        daps = poles[plan.placed.site[order.devices[:built]]]
        assert rate == pytest.approx(100 * recounted(meters, daps, hops).mean(), abs=1.5)
