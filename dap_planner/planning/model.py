"""A study as a siting problem, and its solution as a plan.

Devices are the columns, and meters the rows. A meter's demand is its redundancy, or as many DAPs as
it can have. Its customers are its load, and what it counts for in a budget or a target.
"""

from __future__ import annotations

import math

import numpy as np

from ..arrays import Floats, Ints, pattern
from ..assessment.assessment import assess
from ..assessment.capacity import value_under_capacity
from ..assessment.deployment import BEST_DAP
from ..cover.problem import Problem, Solution
from ..cover.siting import SitingProblem
from ..runtime.progress import Clock, Progress
from .devices import Devices
from .plan import Plan, Proof


def siting_problem(devices: Devices, capacity_limit: Floats | None = None) -> SitingProblem:
    """Return the problem with all the study's options but a read rate.

    ``capacity_limit`` is the most customers that a DAP on each site may take, where others share
    it. With no choice of repeaters, the columns are only the DAPs, with all that they reach.
    """
    study, candidates = devices.study, devices.candidates
    asked, customers = study.requirements, study.meters.customers
    backbone = devices.backbone() if devices.has_choice_of_repeaters else None
    reach, demand = candidates.coverage.reach, np.minimum(study.required, candidates.in_reach)
    is_short = np.zeros(len(demand), bool)
    if backbone:
        reach = pattern(backbone.hops.indices, backbone.hops.indptr, backbone.hops.shape)
        is_short = demand == 0
    elif study.uses_repeaters:  # Several repeaters in reach may all lead to one DAP.
        is_short = candidates.dap_sites_in_reach < demand
        demand = np.minimum(demand, candidates.dap_sites_in_reach)
    capacity = study.capacities[candidates.kind]
    if capacity_limit is not None:
        capacity = np.minimum(capacity, capacity_limit[candidates.site])
    # A meter that is read has a DAP, whatever the model says.
    is_done = study.meters.is_read & (study.required == 1)
    demand, is_short = demand * ~is_done, is_short | is_done
    target = (asked.target_coverage or np.inf) / 100 * (customers.sum() or 1)
    if asked.is_partial:
        value = customers * ~is_short
    elif backbone or np.isfinite(capacity).any():
        value = value_under_capacity(customers) * (demand > 0)
    else:
        value = np.ones(len(customers))
    columns = slice(reach.shape[0])
    meter_xy, pole_xy = (
        np.nan_to_num(study.plane.flatten(s.points)) for s in (study.meters, study.poles)
    )
    return SitingProblem(
        Problem(reach, demand, devices.cost[columns], meter_xy, pole_xy[devices.site[columns]]),
        load=study.meters.load,
        value=value,
        site=devices.exclusive_site[columns],
        capacity=np.append(capacity, np.full(len(devices.repeaters), np.inf))[columns],
        fixed=devices.fixed[columns],
        budget=np.inf if asked.budget is None else max(asked.budget - devices.spent, 0.0),
        target=max(float(target - customers @ is_done), 0.0),
        repeaters=backbone,
    )


def assignment_of(solution: Solution, meter_count: int) -> Ints:
    """Return each meter's column in a solution, or `BEST_DAP` where capacity does not decide."""
    return np.full(meter_count, BEST_DAP) if solution.assignment is None else solution.assignment


def plan_of(devices: Devices, solution: Solution, clock: Clock, progress: Progress) -> Plan:
    """Turn a solution into an assessed plan, with the devices that stand."""
    chosen = np.union1d(solution.chosen, np.flatnonzero(devices.fixed))
    study, deployment = devices.study_with(chosen), devices.deployment(chosen, solution.assignment)
    assessment = assess(study, deployment, devices.reach(study, deployment, progress))
    bound = math.fsum([solution.lower_bound, *devices.repeaters.cost[devices.is_kept]])
    if solution.lower_bound >= solution.cost:  # A proof is summed as the plan's cost is.
        bound = assessment.total_cost
    proof = Proof(bound, solution.value_gap, solution.sub_instances, clock.elapsed, clock.cut_short)
    return Plan(assessment, proof)
