"""Planning, post-optimizing and planning again, group by group."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...arrays import Floats, Mask
from ...assessment.assessment import Assessment
from ...assessment.deployment import EVERY_GROUP, Deployment
from ...assessment.parts import evaluate_part, has_capacity_limit
from ...candidates.build import build_candidates
from ...cover.search import Context
from ...runtime.progress import Progress
from ...study.requirements import Requirements
from ...study.sites import group_label
from ...study.study import Study
from ..evaluate import evaluate
from ..jobs import Job, answer_all
from ..pins import with_pins_standing
from ..plan import GroupPlan, Plan
from . import shared_daps
from .join import join, joint_proof
from .split import split, split_assessment

#: Where groups may have to be planned twice, the first round's share of the time and of the bar.
_FIRST_ROUND = 0.6
#: The share of the time that is left for an assignment across the groups.
_ASSIGNING_SHARE = 0.2
#: A group that misses its read rate for the others' use of existing DAPs is planned again, with
#: these shares of its load there.
_LESSER_SHARES = (0.5, 0.0)


def plan_groups(
    study: Study,
    batches: list[list[Requirements]],
    context: Context,
    pinned: Deployment | None = None,
) -> list[Plan]:
    """Plan each scenario, in order. The scenarios of a batch share their candidates."""
    parts = split(study, pinned)
    pins = [_pins_of_group(pinned, group, part) for group, part in enumerate(parts)]
    jobs = [
        replace(_job(study, part, batch), pinned=its_pins)
        for batch in batches
        for part, its_pins in zip(parts, pins)
    ]
    may_share = study.poles.existing.any() and np.isfinite(study.capacities).any()
    answers = iter(answer_all(jobs, context.first(_FIRST_ROUND) if may_share else context))
    plans: list[Plan] = []
    count = sum(map(len, batches))
    for batch in batches:
        by_group = [next(answers) for _ in parts]
        for scenario in batch:
            planned = [
                _with_answer(part, answer[scenario]) for part, answer in zip(parts, by_group)
            ]
            rest = context.within(1 / (count - len(plans))).quiet()
            plans.append(
                _settle_shared_daps(replace(study, requirements=scenario), planned, pins, rest)
            )
    return plans


def improve_groups(study: Study, given: Deployment, context: Context) -> Plan:
    """Post-optimize each group's DAPs.

    A new DAP that serves several groups stands still while they are improved, and may then go. With
    a budget, each group pays for its own DAPs, so it gets a copy of such a one to keep or not.
    """
    parts, poles, is_held = split(study, given), study.poles, np.zeros(len(given), bool)
    limits: Sequence[Floats | None] = [None] * len(parts)
    if (given.group == EVERY_GROUP).any():
        before = _evaluate_together(study, given, context.within(_ASSIGNING_SHARE).quiet())
        given = replace(before.deployment, group=shared_daps.owners(before))
        if study.requirements.budget is None:
            is_held = (given.group == EVERY_GROUP) & ~given.existing
            poles = poles.with_standing(given.site[is_held], given.kind[is_held])
            given = replace(given, existing=given.existing | is_held)
        limits = shared_daps.capacity_limits(replace(before, deployment=given), parts)
    held, jobs = replace(study, poles=poles), []
    for group, (part, limit) in enumerate(zip(parts, limits)):
        daps = given.of_sites(given.for_group(group, part.poles), part.meters, part.poles)
        jobs.append(replace(_job(held, part), given=daps, capacity_limit=limit))
    parts = _solve_groups(parts, jobs, context)
    joined = join(held, parts)
    if is_held.any():
        joined = shared_daps.release_shared_daps(
            replace(joined.study, poles=study.poles), joined, context.quiet()
        )
    return _plan(joined, parts, context.progress)


def plan_around(
    before: Assessment, is_kept: Mask, allowed: Mask, context: Context
) -> list[GroupPlan]:
    """Plan each group again on the ``allowed`` poles, with the DAPs that are kept as existing.

    The study's repeaters are kept too, and are in each group's plan, with their cost. At a kept DAP
    that the groups share, each may keep the load that it has.
    """
    study, placed = before.study, before.deployment
    parts, is_shared = split(study, placed), is_kept & (placed.group == EVERY_GROUP)
    held = replace(before, deployment=replace(placed, existing=is_shared))
    jobs = []
    for group, (part, limit) in enumerate(zip(parts, shared_daps.capacity_limits(held, parts))):
        kept = np.intersect1d(placed.for_group(group, part.poles), np.flatnonzero(is_kept))
        free = replace(study, poles=replace(study.poles, allowed=allowed))
        job = _job(with_pins_standing(free, placed.take(kept)), part)
        jobs.append(replace(job, capacity_limit=limit))
    return _solve_groups(parts, jobs, context)


def _pins_of_group(pinned: Deployment | None, group: int, part: GroupPlan) -> Deployment | None:
    """Return a group's pinned DAPs, in the numbers of its own study."""
    if pinned is None:
        return None
    return pinned.of_sites(np.flatnonzero(pinned.group == group), part.meters, part.poles)


def _settle_shared_daps(
    study: Study, parts: list[GroupPlan], pins: list[Deployment | None], context: Context
) -> Plan:
    """Join the groups' plans, so that no existing DAP carries more than it can."""

    def plan_again(groups: list[int], limits: Sequence[Floats | None]) -> None:
        jobs = [
            replace(_job(study, parts[group]), capacity_limit=limits[group], pinned=pins[group])
            for group in groups
        ]
        for group, part in zip(
            groups, _solve_groups([parts[group] for group in groups], jobs, context)
        ):
            if (first := parts[group].plan) and part.plan:
                part = replace(part, plan=shared_daps.with_first_bounds(first, part.plan))
            settled[group] = part

    joined, settled = join(study, parts), list(parts)
    if len(shared_daps.contested_daps(joined)):
        together = shared_daps.assign_across_groups(joined, context.within(_ASSIGNING_SHARE))
        is_lost = together.redundancy < joined.redundancy
        is_loser = np.array([is_lost[part.meters].any() for part in parts])
        settled = list(split_assessment(together, parts))
        limits = shared_daps.capacity_limits(together, parts, is_loser)
        plan_again(np.flatnonzero(is_loser).tolist(), limits)
        joined = shared_daps.reassign_meters(join(study, settled), context)
    plan = _plan(joined, settled, context.progress)
    for share in _LESSER_SHARES:
        if not (crowded := shared_daps.crowded_out(plan, parts, context.progress)):
            break
        plan_again(crowded, shared_daps.shares_of_loads(plan.assessment, parts, share))
        plan = _plan(join(study, settled), settled, context.progress)
    return plan


def _job(study: Study, part: GroupPlan, scenarios: list[Requirements] | None = None) -> Job:
    return Job(
        study.of_sites(part.meters, part.poles),
        scenarios or [study.requirements],
        label=group_label(part.name) if study.meters.group_names else None,
        error=part.error,
    )


def _solve_groups(parts: list[GroupPlan], jobs: list[Job], context: Context) -> list[GroupPlan]:
    """Give each group the answer to its job, which has one scenario."""
    answers = answer_all(jobs, context)
    return [_with_answer(part, *answer.values()) for part, answer in zip(parts, answers)]


def _with_answer(part: GroupPlan, answer: Plan | str) -> GroupPlan:
    if isinstance(answer, Plan):
        return replace(part, plan=answer)
    return replace(part, plan=None, error=answer)


def _plan(joined: Assessment, parts: list[GroupPlan], progress: Progress) -> Plan:
    if joined.reach.is_weak is not None and has_capacity_limit(joined):
        # A meter may fall back on the room that another group left at a shared DAP.
        joined = evaluate_part(joined, np.arange(joined.device_count), progress)
    return Plan(joined, joint_proof(joined, parts), split_assessment(joined, parts))


def _evaluate_together(study: Study, given: Deployment, context: Context) -> Assessment:
    """Assess some DAPs for all the groups at once, without finding the other poles' links."""
    is_given = np.isin(np.arange(len(study.poles)), given.site)
    only_given = replace(study, poles=replace(study.poles, allowed=is_given))
    silent = Progress(is_cancelled=context.progress.is_cancelled)
    candidates = build_candidates(only_given, context.search.memory_limit_mb, silent)
    return evaluate(candidates, given, context)
