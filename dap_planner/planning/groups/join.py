"""Joining the groups' plans into one."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...arrays import Ints, pattern_of_pairs, row_numbers
from ...assessment.assessment import Assessment, assess
from ...assessment.deployment import EVERY_GROUP, UNASSIGNED, Deployment, renumbered
from ...assessment.reach import UNKNOWN, Reach
from ...errors import InputError
from ...runtime.language import tr
from ...study.repeaters import Repeaters
from ...study.study import Study
from ..plan import GroupPlan, Proof


def join_deployments(
    kept: Deployment, parts: Sequence[GroupPlan]
) -> tuple[Deployment, dict[int, Ints]]:
    """Add the groups' new DAPs to the ``kept`` ones, which their plans took as existing.

    Also returns, for the number of each group that has a plan, the new numbers of its DAPs.
    """
    columns = [(kept.site, kept.kind, kept.cost, kept.existing, kept.group)]
    assignment, count, numbers = kept.assignment.copy(), len(kept), {}
    for group, part in enumerate(parts):
        if part.plan is None:
            continue
        placed, usable = part.plan.placed, kept.for_group(group, part.poles)
        kept_on = np.full(len(part.poles), UNASSIGNED)
        kept_on[np.searchsorted(part.poles, kept.site[usable])] = usable
        numbers[group] = np.where(
            placed.existing, kept_on[placed.site], count + np.cumsum(~placed.existing) - 1
        )
        assignment[part.meters] = renumbered(placed.assignment, numbers[group])
        new = placed.take(np.flatnonzero(~placed.existing))
        columns.append((part.poles[new.site], new.kind, new.cost, new.existing, new.group + group))
        count += len(new)
    site, kind, cost, existing, owner = map(np.concatenate, zip(*columns))
    return Deployment(site, kind, cost, existing, owner, assignment), numbers


def join(study: Study, parts: Sequence[GroupPlan]) -> Assessment:
    """Assess the groups' plans as one, in which an existing DAP stands once, for all of them."""
    plans = {group: part.plan for group, part in enumerate(parts) if part.plan}
    if not plans:
        raise InputError(tr("No group could be planned. {cause}", cause=parts[0].error))
    site = np.flatnonzero(study.poles.existing)
    existing = Deployment(
        site,
        study.poles.standing_kind[site],
        np.zeros(len(site)),
        np.ones(len(site), bool),
        np.full(len(site), EVERY_GROUP),
        np.full(len(study.meters), UNASSIGNED),
    )
    deployment, numbers = join_deployments(existing, parts)
    in_reach, daps, meters = np.full(len(study.meters), UNKNOWN), [], []
    is_weak = np.zeros(len(study.meters), bool) if study.counts_on_chance else None
    for group, plan in plans.items():
        matrix, members = plan.assessment.reach.matrix, parts[group].meters
        in_reach[members] = plan.in_reach
        if is_weak is not None:
            is_weak[members] = plan.assessment.reach.is_weak
        daps.append(numbers[group][row_numbers(matrix)])
        meters.append(members[matrix.indices])
    shape = len(deployment), len(study.meters)
    matrix = pattern_of_pairs(np.concatenate(daps), np.concatenate(meters), shape)
    pair_count = sum(plan.pair_count for plan in plans.values())
    reach = Reach(matrix, in_reach, pair_count, is_weak=is_weak)
    return assess(
        replace(study, repeaters=join_repeaters(study.repeaters, parts)), deployment, reach
    )


def join_repeaters(given: Repeaters, parts: Sequence[GroupPlan]) -> Repeaters:
    """Return the repeaters of the groups' plans, which were made with the ``given`` ones.

    One that the groups share stands once, for as long as any of them has it. A group with no plan
    keeps its own.
    """
    is_shared, added = given.group == EVERY_GROUP, []
    is_kept = given.existing.copy()
    for group, part in enumerate(parts):
        if part.plan is None:
            is_kept |= (given.group == group) | (is_shared & np.isin(given.site, part.poles))
            continue
        its = part.plan.study.repeaters
        site, is_usable = part.poles[its.site], is_shared | (given.group == group)
        is_kept |= is_usable & np.isin(given.site, site)
        is_new = ~np.isin(site, given.site[is_usable])
        added.append(Repeaters.on(site[is_new], its.cost[is_new], group=group))
    return given.take(is_kept).joined(*added)


def joint_proof(joined: Assessment, parts: Sequence[GroupPlan]) -> Proof:
    """Return what is proven against plans that serve each group as well, with DAPs of its own."""
    plans, deployment = [part.plan for part in parts if part.plan], joined.deployment
    unshared = deployment.take(np.flatnonzero(deployment.group >= 0))
    repeaters = joined.study.repeaters
    unshared_cost = math.fsum([*unshared.cost, *repeaters.cost[repeaters.group >= 0]])
    saving = sum(max(plan.total_cost - plan.proof.cost_bound, 0) for plan in plans)
    return Proof(
        cost_bound=max(unshared_cost - saving, 0.0),
        more_customers=sum(plan.proof.more_customers for plan in plans),
        sub_instances=sum(plan.sub_instances for plan in plans),
        seconds=sum(plan.solve_seconds for plan in plans),
        timed_out=any(plan.proof.timed_out for plan in plans),
    )
