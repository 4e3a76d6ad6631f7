"""What one would write without this project. Each gives its number of DAPs and its bound."""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy import optimize, sparse, spatial

import dap_planner
from dap_planner.arrays import Floats, Matrix
from dap_planner.ground import earth
from dap_planner.radio.model import Radio


def ours(meters: Floats, poles: Floats, **settings: Any) -> tuple[int, float]:
    plan = dap_planner.plan(meters, poles, **settings)
    return len(plan.daps), plan.lower_bound


def coverage_by_products(meters: Floats, poles: Floats, radio: Radio, hops: int) -> Matrix:
    """Meters × poles, from k-d trees and one sparse product for each further hop."""
    tree = spatial.cKDTree(earth.from_degrees(meters))

    def links(other: Any, range_m: float) -> Matrix:
        pairs = tree.sparse_distance_matrix(other, range_m, output_type="ndarray")
        ones = np.ones(len(pairs), bool)
        return sparse.csr_matrix((ones, (pairs["i"], pairs["j"])), shape=(tree.n, other.n))

    reach = links(spatial.cKDTree(earth.from_degrees(poles)), radio.direct.range_m)
    if hops > 1:
        relay = links(tree, radio.relay.range_m)
        for _ in range(hops - 1):
            reach = relay @ reach
    return reach


def whole_model_highs(
    meters: Floats,
    poles: Floats,
    radio: Radio,
    hops: int,
    redundancy: int = 1,
    seconds: float = 600,
) -> tuple[int, float]:
    reach = coverage_by_products(meters, poles, radio, hops)
    demand = np.minimum(redundancy, reach.getnnz(axis=1))
    result = optimize.milp(
        np.ones(len(poles)),
        constraints=optimize.LinearConstraint(reach.astype(float), demand, np.inf),
        integrality=np.ones(len(poles)),
        bounds=optimize.Bounds(0, 1),
        options={"time_limit": seconds},
    )
    return round(result.fun or 0), result.mip_dual_bound or 0


def whole_model_glpk(meters: Floats, poles: Floats, radio: Radio, hops: int) -> tuple[int, float]:
    import pulp

    reach = coverage_by_products(meters, poles, radio, hops)
    model = pulp.LpProblem("cover", pulp.LpMinimize)
    x = [pulp.LpVariable(f"x{pole}", cat=pulp.LpBinary) for pole in range(len(poles))]
    model += pulp.lpSum(x)
    for own in filter(None, reach.tolil().rows):
        model += pulp.LpAffineExpression([(x[pole], 1) for pole in own]) >= 1
    model.solve(pulp.GLPK_CMD(msg=False))
    return round(model.objective.value()), model.objective.value()


def spopt_lscp(meters: Floats, poles: Floats, radio: Radio) -> tuple[int, float]:
    import pulp
    from spopt.locate import LSCP

    distance_m = spatial.distance.cdist(earth.from_degrees(meters), earth.from_degrees(poles))
    reachable = distance_m.min(axis=1) <= radio.direct.range_m  # It fails on any that is not.
    model = LSCP.from_cost_matrix(distance_m[reachable], radio.direct.range_m)
    count = model.solve(pulp.COIN_CMD(msg=False), results=False).problem.objective.value()
    return round(count), count


def cp_sat(
    meters: Floats, poles: Floats, radio: Radio, hops: int, redundancy: int, seconds: float
) -> tuple[int, float]:
    from ortools.sat.python import cp_model

    reach = coverage_by_products(meters, poles, radio, hops)
    model = cp_model.CpModel()
    x = [model.new_bool_var("") for _ in poles]
    for own in filter(None, reach.tolil().rows):
        model.add(cp_model.LinearExpr.sum([x[pole] for pole in own]) >= min(redundancy, len(own)))
    model.minimize(cp_model.LinearExpr.sum(x))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.num_workers = (
        8  # Its full portfolio, which its authors advise on any machine.
    )
    found = solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    return round(solver.objective_value) if found else 0, solver.best_objective_bound
