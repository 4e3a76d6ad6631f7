"""Real towns whose optima are known."""

import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import LinearConstraint

import dap_planner
from benchmarks.rivals import coverage_by_products
from dap_planner import Status
from dap_planner.radio.model import Radio
from dap_planner.radio.technologies import Scenario
from support import shared
from support.solvers import least, needs_solver

pytestmark = needs_solver


@pytest.mark.parametrize("case", shared.cases("optima.csv"))
def test_default_method_proves_the_optimum(case):
    plan = dap_planner.plan(
        *shared.town(case["dataset"]),
        scenario=case["scenario"],
        max_hops=int(case["hops"]),
        redundancy=int(case["redundancy"]),
    )
    assert plan.pair_count == int(case["coverage_pairs"])
    assert plan.count(Status.UNREACHABLE) == int(case["unreachable_meters"])
    assert (len(plan.daps), plan.gap) == (int(case["optimum"]), 0)
    assert len(plan.daps) <= int(case["thesis_moskou"] or case["optimum"])


@shared.needs_data
@pytest.mark.parametrize("limit_mb", [10, 20, 40, 100, 200, 400, 650])
@pytest.mark.parametrize(("hops", "best"), [(1, 528), (2, 276), (3, 178), (4, 131)])
def test_moskou_as_published_under_memory_limits(hops, best, limit_mb):
    plan = dap_planner.plan(
        *shared.town("niteroi_as_published"),
        scenario="suburban",
        max_hops=hops,
        method="published",
        solver="glpk",
        memory_limit_mb=limit_mb,
    )
    assert plan.count(Status.UNSERVED) == 0
    assert plan.lower_bound <= best <= len(plan.daps) <= 1.07 * best
    assert (plan.sub_instances == 1) == (limit_mb == 650)
    if limit_mb == 650:
        assert (len(plan.daps), plan.gap) == (best, 0)


def niteroi_reach(hops):
    """Meters × poles, from the benchmark's own k-d trees and sparse products."""
    radio = Radio(scenario=Scenario.SUBURBAN)
    return coverage_by_products(*shared.town("niteroi"), radio, hops).astype(float)


def exact(cost, matrix, lower):
    return least(cost, LinearConstraint(matrix, lower, np.inf))


@shared.needs_data
def test_costs_with_existing_daps_are_proven_optimal():
    (meters, poles), reach = shared.town("niteroi"), niteroi_reach(3)
    costs, standing = (
        np.random.default_rng(0).integers(800, 2000, len(poles)),
        np.arange(0, len(poles), 40),
    )
    plan = dap_planner.plan(
        meters,
        poles,
        scenario="suburban",
        max_hops=3,
        redundancy=2,
        costs=costs,
        existing=poles[standing],
    )
    costs[standing] = 0
    assert plan.total_cost == pytest.approx(
        exact(costs, reach, np.minimum(2, reach.getnnz(axis=1)))
    )
    assert plan.gap == 0


@shared.needs_data
@pytest.mark.parametrize(("hops", "budget"), [(1, 300), (3, 100)])
def test_a_budget_is_as_good_as_the_maximal_covering_model(hops, budget):
    (meters, poles), reach = shared.town("niteroi"), niteroi_reach(hops)
    plan = dap_planner.plan(meters, poles, scenario="suburban", max_hops=hops, budget=budget)
    rows = sparse.bmat([[reach, -sparse.identity(len(meters))], [-np.ones((1, len(poles))), None]])
    most = -exact(
        np.repeat([0, -1], [len(poles), len(meters)]), rows, [0] * len(meters) + [-budget]
    )
    assert len(plan.daps) <= budget
    assert (
        0.998 * most
        <= np.count_nonzero(reach[:, plan.daps].getnnz(axis=1))
        == plan.customers_served
    )
