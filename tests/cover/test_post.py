from itertools import combinations

import numpy as np
from scipy import sparse

from dap_planner.cover.post import keeping_service, post_optimize
from dap_planner.cover.problem import Problem
from dap_planner.runtime.progress import Clock, Progress
from support.oracles import dense, random_problem


def improve(problem, chosen):
    chosen = np.array(chosen, int)
    return post_optimize(keeping_service(problem, chosen), chosen, Clock(60), Progress()).tolist()


def of_columns(*columns, cost=1.0):
    return Problem.of(sparse.csr_matrix(np.array(columns, bool)), 1, np.array(cost))


def test_two_daps_that_back_each_other_up_do_not_both_go():
    problem = of_columns([1, 1, 0], [0, 1, 1], [1, 0, 1])
    assert len(improve(problem, [0, 1])) == 2


def test_one_replaces_two():
    assert improve(of_columns([1, 0], [0, 1], [1, 1]), [0, 1]) == [2]


def test_one_dear_pole_does_not_replace_two_cheap_ones():
    assert improve(of_columns([1, 0], [0, 1], [1, 1], cost=[1, 1, 3]), [0, 1]) == [0, 1]


def test_a_needless_dap_goes_without_a_replacement():
    assert improve(of_columns([1, 1], [0, 1]), [0, 1]) == [0]


def test_any_plan_keeps_its_service_and_ends_in_a_local_optimum():
    for seed in range(200):
        problem = random_problem(seed)
        matrix, cost, everything = dense(problem), problem.cost, range(problem.column_count)
        before = np.flatnonzero(np.random.default_rng(seed).random(len(cost)) < 0.6)
        owed = np.minimum(problem.demand, matrix[:, before].sum(axis=1))
        after = improve(problem, before)
        counts = matrix[:, after].sum(axis=1)
        assert (counts >= owed).all(), seed
        assert cost[after].sum() <= cost[before].sum() + 1e-9, seed
        assert not any((counts - matrix[:, old] >= owed).all() for old in after), seed
        if len(set(cost)) == 1:
            for new in set(everything) - set(after):
                for pair in combinations(after, 2):
                    assert (counts + matrix[:, new] - matrix[:, pair].sum(axis=1) < owed).any(), (
                        seed
                    )
