"""The search that takes over where the reductions leave large components."""

import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import LinearConstraint

import dap_planner
from dap_planner.cover import anytime, reduce, weighting, windows
from dap_planner.cover.greedy import greedy
from dap_planner.cover.problem import Problem
from dap_planner.cover.search import Search
from dap_planner.runtime import workers
from dap_planner.runtime.progress import Progress
from support.faults import HARD
from support.oracles import dense, distances, optimum, random_problem, scatter, solve
from support.solvers import least, needs_solver


def town(seed, meters=500, poles=260, side_m=400):
    """With mixed demands, and costs for odd seeds."""
    rng, (rows, columns) = np.random.default_rng(seed), scatter(seed, meters, poles, side_m)
    cost = rng.integers(80, 120, poles) if seed % 2 else 1
    matrix = sparse.csr_matrix(distances(columns, rows) < 45)
    return Problem.of(matrix, rng.choice([1, 1, 2, 3], meters), cost, rows, columns)


def test_row_weighting_finds_the_optimum_of_small_problems():
    for seed in range(60):
        drawn = random_problem(seed)
        if drawn.demand.any():
            problem = drawn.part(np.flatnonzero(drawn.demand)).problem
            attempt = weighting.Attempt(
                problem,
                greedy(problem, Progress()),
                np.ones(problem.row_count),
                500,
                seed,
                problem.positive_cost,
            )
            chosen = weighting.search(attempt, 60, Progress()).chosen
            assert problem.is_cover(chosen), seed
            assert problem.cost_of(chosen) == pytest.approx(optimum(problem)), seed


@needs_solver
def test_the_whole_search_against_brute_force(monkeypatch):
    monkeypatch.setattr(anytime, "_SMALL_COLUMNS", 0)
    monkeypatch.setattr(reduce, "_MANY", 0)
    monkeypatch.setattr(reduce, "_QUICK_SIZE", 0)
    monkeypatch.setattr(Problem, "is_large", True)
    for seed in range(60):
        problem = random_problem(seed)
        solution = solve(problem, Search(seed=seed))
        assert (solution.cost, solution.gap) == (pytest.approx(optimum(problem)), 0), seed


@needs_solver
def test_the_solvers_core_holds_every_cheaper_cover(monkeypatch):
    """With no search, the solver must find the optimum among the columns that fixing leaves."""
    monkeypatch.setattr(anytime, "_SMALL_COLUMNS", 0)
    monkeypatch.setattr(weighting, "search", lambda a, *_: weighting.Outcome(a.start, a.weights))
    for seed in range(150):
        rng = np.random.default_rng(seed)
        matrix = sparse.csr_matrix(rng.random((14, 25)) < 0.3)
        problem = Problem.of(matrix, 1, rng.integers(70, 130, 14))
        solution = solve(problem, Search())
        assert (solution.cost, solution.gap) == (optimum(problem), 0), seed


@pytest.mark.parametrize("seed", [0, 1])
def test_windows_alone_come_close_to_the_optimum(seed):
    drawn = town(seed)
    problem = drawn.part(np.flatnonzero(drawn.demand)).problem
    rows = LinearConstraint(dense(problem), problem.demand, np.inf)
    best = least(problem.cost, rows)
    cover = windows.Incumbent(problem, np.arange(problem.column_count), np.random.default_rng(0))
    for _ in range(12):
        cover.accept([(w, weighting.search(w.attempt, 60, Progress())) for w in cover.windows(3)])
        assert problem.is_cover(cover.chosen)
    assert best - 1e-6 <= cover.cost == problem.cost_of(cover.chosen) <= 1.02 * best


def test_a_stalled_search_stops_and_repeats_on_any_number_of_cores(monkeypatch):
    monkeypatch.setattr(anytime, "_SOLVER_TRIES", [anytime._SolverTry(2000, 0, 0, 0)])
    plans = []
    for patience_seconds in (0, 1e9):
        monkeypatch.setattr(workers, "_PATIENCE_SECONDS", patience_seconds)
        sites = scatter(1, meters=900, poles=700, side_m=400)
        plans.append(dap_planner.plan(*sites, crs=None, range_m=70, time_limit_s=600))
    assert plans[0].gap > 0
    assert not plans[0].timed_out
    assert plans[0].daps.tolist() == plans[1].daps.tolist()


def test_the_clock_ends_a_hard_search_and_the_log_follows_it():
    log = []
    plan = dap_planner.plan(
        *HARD, crs=None, range_m=60, time_limit_s=3, progress=Progress(info=log.append)
    )
    assert plan.timed_out
    assert 0 < plan.lower_bound < plan.total_cost
    assert any("best plan" in line for line in log)
