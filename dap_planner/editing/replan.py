"""Planning again around the DAPs that a user keeps."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Floats, Ints, Mask
from ..assessment.assessment import Assessment
from ..assessment.deployment import EVERY_GROUP, UNASSIGNED, Deployment, renumbered
from ..cover.search import Search, searching
from ..planning import sharing
from ..planning.groups import group_label, own_daps, split
from ..planning.jobs import Job, answer_all
from ..planning.plan import GroupPlan, Plan
from ..runtime.language import tr
from ..runtime.progress import Progress
from .draft import Draft
from .editor import Outcome


@dataclass(frozen=True)
class Replanned:
    draft: Draft
    #: The plan of the rest, for each group. To it, the DAPs that were kept are existing ones.
    plans: list[Plan]


def replan(outcome: Outcome, in_area: Mask, search: Search, progress: Progress) -> Replanned:
    """Only on the poles ``in_area``. DAPs that exist, are pinned or stand outside it are kept."""
    whole, draft = outcome.assessment, outcome.draft
    study, placed = whole.study, whole.deployment
    is_kept = placed.existing | np.isin(placed.site, draft.pinned) | ~in_area[placed.site]
    if cost := placed.cost[is_kept].sum():
        progress.info(tr("The DAPs that are kept add {cost:,.10g} to these costs.", cost=cost))
    everything = GroupPlan(None, np.arange(len(study.meters)), np.arange(len(study.poles)))
    parts = split(study, placed) if study.meters.group_names else [everything]
    kept_daps = [
        np.intersect1d(own_daps(placed, number, part), np.flatnonzero(is_kept))
        for number, part in enumerate(parts)
    ]
    jobs = [
        _job(whole, part, kept, draft.allowed & in_area, room)
        for part, kept, room in zip(parts, kept_daps, _rooms(whole, is_kept, parts))
    ]
    with searching(search, progress) as context:
        answers = [answer for own in answer_all(jobs, context) for answer in own.values()]

    # A group that could not be planned keeps all that it has.
    for number in (n for n, answer in enumerate(answers) if isinstance(answer, str)):
        is_kept |= placed.group == number
    joined, number_of = placed.take(np.flatnonzero(is_kept)), np.cumsum(is_kept) - 1
    for number, (part, kept, plan) in enumerate(zip(parts, kept_daps, answers)):
        if isinstance(plan, Plan):
            kept_on = np.full(len(study.poles), UNASSIGNED)
            kept_on[placed.site[kept]] = number_of[kept]
            joined = _with_plan(joined, plan.placed, part, number, kept_on)
    plans = [answer for answer in answers if isinstance(answer, Plan)]
    return Replanned(draft.settled(joined), plans)


def _rooms(whole: Assessment, is_kept: Mask, parts: list[GroupPlan]) -> list[Floats | None]:
    """At a DAP that the groups share, each may keep the load that it has."""
    is_shared = is_kept & (whole.deployment.group == EVERY_GROUP)
    held = replace(whole, deployment=replace(whole.deployment, existing=is_shared))
    if not len(sharing.contested_daps(held)):
        return [None] * len(parts)
    return [*sharing.rooms(held, parts, np.ones(len(parts), bool))]


def _job(whole: Assessment, part: GroupPlan, kept: Ints, allowed: Mask, room: Floats | None) -> Job:
    study, placed, asked = whole.study, whole.deployment, whole.study.requirements
    poles = replace(study.poles, allowed=allowed).with_standing(
        placed.site[kept], placed.kind[kept]
    )
    if asked.budget is not None:
        asked = replace(asked, budget=max(asked.budget - placed.cost[kept].sum(), 0))
    own = replace(study, poles=poles).of_sites(part.meters, part.poles)
    label = group_label(part.name) if study.meters.group_names else None
    return Job(own, [asked], label=label, room=room)


def _with_plan(
    joined: Deployment, own: Deployment, part: GroupPlan, group: int, kept_on: Ints
) -> Deployment:
    """With a group's new DAPs and its assignment. ``kept_on`` has the kept DAP of each site."""
    site, is_new = part.poles[own.site], ~own.existing
    number = np.where(is_new, len(joined) + np.cumsum(is_new) - 1, kept_on[site])
    assignment = joined.assignment.copy()
    assignment[part.meters] = renumbered(own.assignment, number)
    return Deployment(
        np.append(joined.site, site[is_new]),
        np.append(joined.kind, own.kind[is_new]),
        np.append(joined.cost, own.cost[is_new]),
        np.append(joined.existing, own.existing[is_new]),
        np.append(joined.group, np.full(is_new.sum(), group)),
        assignment,
    )
