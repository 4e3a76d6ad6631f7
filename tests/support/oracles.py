"""Answers found without the planner: by brute force, or by a recount from coordinates."""

import numpy as np
from scipy import sparse

from dap_planner.cover.methods import cover
from dap_planner.cover.problem import Problem
from dap_planner.cover.search import Context
from dap_planner.runtime.progress import Clock, Progress
from dap_planner.runtime.workers import Workers


def subsets(count):
    """A row for every subset of ``count`` things."""
    return (np.arange(2**count)[:, None] >> np.arange(count)) & 1


def cheapest_cover(matrix, demand, cost):
    """The optimum for a dense rows × columns matrix, by trying every subset."""
    choices = subsets(matrix.shape[1])
    return (choices @ cost)[(choices @ matrix.T >= demand).all(axis=1)].min()


def dense(problem):
    return problem.by_column.T.toarray().astype(int)


def optimum(problem):
    return cheapest_cover(dense(problem), problem.demand, problem.cost)


def distances(first, second):
    return np.linalg.norm(np.asarray(first)[:, None] - np.asarray(second), axis=2)


def hop_counts(meters, poles, range_m, max_hops, relay_range_m=None):
    """Meters × poles on a plane: the fewest hops, or 0 where there is no path."""
    relay = (distances(meters, meters) <= (relay_range_m or range_m)).astype(float)
    hops = (distances(meters, poles) <= range_m).astype(int)
    for count in range(2, max_hops + 1):
        hops[(relay @ hops > 0) & (hops == 0)] = count
    return hops


def by_density(rng, meters, poles, density):
    """Appendix A: poles take turns to cover a meter, and all meters come up before any repeats."""
    matrix = np.zeros((meters, poles), bool)
    waiting, pole = [], 0
    while matrix.sum() < round(meters * poles * density):
        waiting = waiting or rng.permutation(meters).tolist()
        matrix[waiting.pop(), pole] = True
        pole = (pole + 1) % poles
    return matrix


def random_problem(seed):
    """Small enough for brute force. The seed picks the kind of matrix, demands and costs."""
    rng = np.random.default_rng(seed)
    rows, columns = rng.integers(4, 30), rng.integers(3, 14)
    row_xy, column_xy = (
        rng.integers(0, 12, (rows, 2)) * 10.0,
        rng.integers(0, 12, (columns, 2)) * 10.0,
    )
    if seed % 2:
        matrix = by_density(rng, rows, columns, rng.choice([0.1, 0.2, 0.3, 0.5, 0.8]))
    else:
        matrix = distances(row_xy, column_xy) <= rng.uniform(30, 70)
    demand = rng.integers(0, 4, rows) if seed % 3 == 0 else seed % 3
    costs = [1.0, rng.integers(0, 4, columns), rng.uniform(0.5, 3, columns), 1.0, 1250.5]
    return Problem.of(sparse.csr_matrix(matrix.T), demand, costs[seed % 5], row_xy, column_xy)


def scatter(seed, meters=60, poles=12, side_m=100):
    rng = np.random.default_rng(seed)
    return rng.uniform(0, side_m, (meters, 2)), rng.uniform(0, side_m, (poles, 2))


def solve(problem, search):
    """The covering core, on its own."""
    with Workers() as workers:
        return cover(problem, Context.of(search, workers, Clock(600), Progress()))
