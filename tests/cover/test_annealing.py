"""The search for budgets and targets, on its own, against brute force and an independent model."""

import numpy as np
import pytest
from scipy import sparse

import dap_planner
from dap_planner import DapType
from dap_planner.cover.constrained import phases
from dap_planner.cover.constrained.annealing import anneal
from dap_planner.cover.constrained.bound import first_bounds
from dap_planner.cover.constrained.rebuild import Rebuilder
from dap_planner.cover.constrained.solve import is_feasible
from dap_planner.cover.problem import Problem
from dap_planner.cover.search import Context, Search
from dap_planner.cover.siting import SitingProblem
from dap_planner.runtime import workers
from dap_planner.runtime.progress import Clock, Progress
from support.model import Town
from support.oracles import dense, scatter, subsets


def small_problem(seed):
    """The seed picks a budget or a target, costs, demands, rivals for a site and a fixed column."""
    rng = np.random.default_rng(seed)
    matrix = rng.random((12, 40)) < 0.25
    matrix[rng.integers(12, size=40), np.arange(40)] = True
    fixed = (np.arange(12) == 0) & (seed % 5 == 0)
    cost = np.where(fixed, 0, rng.integers(1, 4, 12) if seed % 3 else 2)
    cover = Problem.of(sparse.csr_matrix(matrix), 1 + (seed % 4 == 3), cost)
    value = rng.integers(1, 5, 40).astype(float)
    site = (np.arange(12) + 1) // 2 if seed % 7 == 0 else np.arange(12)
    goal = {"budget": 8} if seed % 2 else {"target": 0.6 * value.sum()}
    return SitingProblem(cover, value, value, site, np.full(12, np.inf), fixed, **goal)


def brute_force(problem):
    """The most value up to the target, and the least cost of it."""
    choices, cover = subsets(12), problem.cover
    one_a_site = (choices @ (problem.site[:, None] == np.arange(12)) <= 1).all(axis=1)
    choices = choices[one_a_site & choices[:, problem.fixed].all(axis=1)]
    choices = choices[choices @ cover.cost <= problem.budget]
    value = np.minimum((choices @ dense(cover).T >= cover.demand) @ problem.value, problem.target)
    return value.max(), (choices @ cover.cost)[value == value.max()].min()


def test_it_keeps_the_rules_and_nearly_always_finds_the_optimum():
    misses = 0
    with workers.Workers(alone=True) as alone:
        for seed in range(16):
            problem, context = (
                small_problem(seed),
                Context.of(Search(), alone, Clock(60), Progress()),
            )
            start = Rebuilder(problem, 0, Progress()).build(np.zeros(0, int), context.clock)
            found, (value, cost) = anneal(start, lambda _: False, context), brute_force(problem)
            assert is_feasible(problem, found.solution()), seed
            assert found.rank <= start.rank, seed
            assert min(found.value, problem.target) >= 0.9 * value, seed
            misses += found.value < value or (seed % 2 == 0 and found.cost > cost)
    assert misses <= 2


def test_the_first_bounds_hold():
    for seed in range(40):
        problem = small_problem(seed)
        value, cost = brute_force(problem)
        bounds = first_bounds(problem, value)
        assert bounds.least_cost <= cost + 1e-9, seed
        assert bounds.most_value >= value - 1e-9, seed


@pytest.mark.parametrize("options", [("budget",), ("costs", "weights", "target")], ids="+".join)
def test_in_a_town_it_comes_close_and_repeats_on_any_number_of_cores(options, monkeypatch):
    monkeypatch.setattr(phases, "_SMALL", 0)
    monkeypatch.setattr(phases, "_WORTH_A_TRY", 0)
    town, plans = Town.of(options, 1, meters=400, poles=150, side_m=260, budget=5), []
    for patience_seconds in (0, 1e9):
        monkeypatch.setattr(workers, "_PATIENCE_SECONDS", patience_seconds)
        plans.append(town.recount(town.plan(time_limit_s=600)))
    served, cost = town.optimum()
    assert plans[0].customers_served >= 0.99 * served
    assert plans[0].total_cost <= 1.03 * cost
    assert plans[0].daps.tolist() == plans[1].daps.tolist()


@pytest.mark.parametrize(
    "option", [{"capacity": 20}, {"target_coverage": 90}, {"dap_types": [DapType("a", 3, 60)]}]
)
def test_with_no_time_there_is_still_a_plan_and_a_bound(option):
    sites = scatter(0, meters=2000, poles=800, side_m=800)
    plan = dap_planner.plan(*sites, crs=None, range_m=60, time_limit_s=1e-6, **option)
    assert plan.customers_served >= 1800
    assert 0.4 * plan.total_cost < plan.lower_bound < plan.total_cost


def test_a_town_in_map_order_keeps_its_plan_and_its_assignment(monkeypatch):
    monkeypatch.setattr(Problem, "is_large", True)
    town = Town.of(("capacity", "weights", "existing"), 2, meters=60, poles=14, capacity=15)
    plan = town.recount(town.plan())
    assert (plan.customers_served, plan.total_cost) == tuple(town.optimum())
    assert town.recount(town.post_optimize(plan)).customers_served == plan.customers_served
