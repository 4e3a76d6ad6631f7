"""Joining the plans of groups of meters, such as feeders, into one."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..cover.constrained.problem import NOBODY
from ..network.coverage import ListedCoverage
from ..network.routes import NO_RELAY, Routes
from ..runtime.language import tr
from ..runtime.progress import Progress
from .plan import UNKNOWN, Daps, GroupPlan, Plan, Proof
from .study import Study


def group_label(name: object) -> str:
    return tr("(no group)") if name is None else str(name)


def detached(plan: Plan, progress: Progress) -> Plan:
    """The same plan, holding its DAPs' routes in place of the coverage of every pole."""
    count = len(plan.placed)
    coverage = ListedCoverage.of(plan.routes(progress), count, len(plan.study.meters))
    return replace(plan, rows=np.arange(count), coverage=coverage)


def merge(study: Study, groups: list[GroupPlan]) -> Plan:
    in_reach, owner = np.full(len(study.meters), UNKNOWN), np.full(len(study.meters), NOBODY)
    placed, routes, proofs, pairs, first = [], [], [], 0, 0
    for number, group in enumerate(groups):
        if (plan := group.plan) is None:
            continue
        own, meter = plan.routes(Progress()), np.append(group.meters, NO_RELAY)
        routes.append(
            replace(own, pole=own.pole + first, meter=meter[own.meter], via=meter[own.via])
        )
        placed.append(
            replace(
                plan.placed, site=group.poles[plan.placed.site], group=plan.placed.group + number
            )
        )
        proofs.append(replace(plan.proof, cost_bound=min(plan.proof.cost_bound, plan.total_cost)))
        in_reach[group.meters] = plan.in_reach
        owner[group.meters] = np.where(plan.owner < 0, plan.owner, plan.owner + first)
        first, pairs = first + len(plan.placed), pairs + plan.pair_count
    proof = Proof(
        sum(one.cost_bound for one in proofs),
        sum(one.more_customers for one in proofs),
        sum(one.sub_instances for one in proofs),
        sum(one.seconds for one in proofs),
        any(one.timed_out for one in proofs),
        all(one.optimised for one in proofs),
    )
    coverage = ListedCoverage.of(Routes.join(routes), first, len(study.meters))
    return Plan(
        study,
        Daps.join(placed),
        proof,
        in_reach,
        owner,
        np.arange(first),
        coverage,
        pairs,
        tuple(groups),
    )
