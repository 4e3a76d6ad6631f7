"""Whatever a method returns is recounted, and a plan that breaks a rule never gets out."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import sparse

import dap_planner
from dap_planner import SolverError
from dap_planner.cover import methods
from dap_planner.cover.constrained import solve
from dap_planner.cover.problem import Problem, Solution
from dap_planner.cover.search import Method
from dap_planner.cover.siting import SitingProblem
from dap_planner.planning import improve

#: Columns 1 and 2 are rivals for one site, and column 0 is fixed.
PROBLEM = SitingProblem(
    Problem.of(sparse.csr_matrix(np.array([[1, 1, 0], [0, 1, 1], [0, 0, 1], [1, 1, 1]], bool))),
    load=np.array([2.0, 2, 2]),
    value=np.ones(3),
    site=np.array([0, 1, 1, 2]),
    capacity=np.array([3.0, 4, 4, 9]),
    fixed=np.array([True, False, False, False]),
    budget=2,
)
METERS, POLES = [[0, 5], [0, 6], [100, 5]], [[0, 0], [100, 0]]


@pytest.mark.parametrize(
    ("chosen", "assignment", "is_feasible"),
    [
        pytest.param([0, 1], [0, 1, 1], True, id="sound"),
        pytest.param([0, 1], [0, -1, -1], True, id="partial"),
        pytest.param([0, 1], [0, 0, 1], False, id="over capacity"),
        pytest.param([0, 1], [1, 0, 1], False, id="out of reach"),
        pytest.param([0, 1], [0, 1, 3], False, id="not chosen"),
        pytest.param([0, 1], None, False, id="no assignment"),
        pytest.param([1, 3], [3, 1, 1], False, id="without the fixed one"),
        pytest.param([0, 1, 3], [0, 1, 1], False, id="over budget"),
    ],
)
def test_each_rule_is_checked(chosen, assignment, is_feasible):
    solution = Solution(np.array(chosen), 0, assignment=assignment and np.array(assignment))
    assert solve.is_feasible(PROBLEM, solution) == is_feasible


def test_two_columns_on_one_site_are_refused():
    solution = Solution(np.array([0, 1, 2]), 0, assignment=np.array([0, 1, 2]))
    assert not solve.is_feasible(replace(PROBLEM, budget=9), solution)


def test_a_cover_that_misses_a_meter(monkeypatch):
    monkeypatch.setitem(methods._METHODS, Method.MOSKOU, lambda *_: Solution(np.array([0]), 1))
    with pytest.raises(SolverError, match="final check"):
        dap_planner.plan(METERS, POLES, crs=None)


def test_a_post_optimization_that_drops_a_meter(monkeypatch):
    monkeypatch.setattr(improve, "post_optimize", lambda *_: np.array([0]))
    with pytest.raises(SolverError, match="final check"):
        dap_planner.post_optimize(METERS, POLES, [0, 1], crs=None)


def test_a_search_that_overspends(monkeypatch):
    monkeypatch.setattr(solve, "solve_in_phases", lambda *_: Solution(np.array([0, 1]), 1))
    with pytest.raises(SolverError, match="final check"):
        dap_planner.plan(METERS, POLES, crs=None, budget=1)
