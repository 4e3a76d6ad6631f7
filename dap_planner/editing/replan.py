"""Planning again around the DAPs and repeaters that a user keeps, or around them all."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ..arrays import Mask
from ..assessment.assessment import Assessment
from ..assessment.deployment import EVERY_GROUP, Deployment
from ..cover.search import Search, searching
from ..planning.groups.join import join_deployments
from ..planning.groups.solve import plan_around
from ..planning.plan import GroupPlan, Plan
from ..planning.review import with_stop_noted
from ..runtime.progress import BestSoFar, Progress
from ..study.dap_types import PLAIN
from ..study.repeaters import Repeaters
from ..study.study import Study
from .draft import Draft
from .editor import Outcome, assessed
from .ranking import is_beaten, is_no_worse

#: To a repair, each new device costs so many times the dearest more than its price. So the fewest
#: win, and of those the cheapest.
_CHANGE_WEIGHT = 100


@dataclass(frozen=True)
class Replanned:
    """The result of planning a part of a draft again."""

    #: The draft that was given, if the search found nothing better.
    draft: Draft
    #: The plan of the rest, for each group. To it, the DAPs that were kept are existing ones.
    #: A repair has none, since it proves nothing of the cost.
    plans: list[Plan]
    #: The numbers of DAPs and repeaters that came and went. One that moved counts in both.
    added: int
    removed: int


def replan(outcome: Outcome, in_area: Mask, search: Search, progress: Progress) -> Replanned:
    """Plan the poles ``in_area`` again. What exists, is pinned or stands outside it is kept.

    A group keeps what it has if it could not be planned, or if the search found nothing better.
    """
    is_held = ~in_area
    is_held[outcome.draft.pinned] = True
    return _planned_around(outcome, outcome.assessment.study, is_held, in_area, search, progress)


def repair(outcome: Outcome, in_area: Mask, search: Search, progress: Progress) -> Replanned:
    """Keep every device, and add the fewest ``in_area`` with which the plan meets its goal again.

    With a budget, it spends what is left of that on the most customers. With a visit cost, it adds
    what is cheaper than visits.
    """
    study, is_held = outcome.assessment.study, np.ones(len(in_area), bool)
    if study.requirements.budget is None and study.requirements.visit_cost is None:
        study = _priced_by_count(study)
    repaired = _planned_around(outcome, study, is_held, in_area, search, progress.without_log())
    return replace(repaired, plans=[])


def _priced_by_count(study: Study) -> Study:
    """Return the study with the same large sum added to the price of every new device."""
    poles, asked = study.poles, study.requirements
    pole_cost = study.price(np.full(len(poles), PLAIN), np.arange(len(poles)))
    if study.types and poles.cost is None:
        pole_cost = np.zeros(len(poles))
    dearest_dap = pole_cost.max(initial=0) + max(kind.cost for kind in study.kinds)
    added = _CHANGE_WEIGHT * (max(dearest_dap, asked.repeater_cost or 0) or 1)
    if asked.repeater_cost is not None:
        asked = replace(asked, repeater_cost=asked.repeater_cost + added)
    return replace(study, poles=replace(poles, cost=pole_cost + added), requirements=asked)


def _planned_around(
    outcome: Outcome, study: Study, is_held: Mask, in_area: Mask, search: Search, progress: Progress
) -> Replanned:
    """Plan around the devices that exist or stand on the held sites, at the prices of ``study``."""
    before, draft, placed = outcome.assessment, outcome.draft, outcome.assessment.deployment
    is_kept, repeaters = placed.existing | is_held[placed.site], before.study.repeaters
    kept = repeaters.take(repeaters.existing | is_held[repeaters.site])
    if study.uses_repeaters:
        poles = replace(study.poles, excluded=draft.excluded | ~in_area)
        study = replace(study, poles=poles, repeaters=kept)
    as_whole = partial(_what_stop_gives, outcome, is_kept, progress.quiet())
    with searching(search, progress.through(as_whole)) as context:
        parts = plan_around(replace(before, study=study), is_kept, draft.allowed & in_area, context)
    proposal = draft.settled(_joined(before, is_kept, parts), _repeaters(before.study, kept, parts))
    after = assessed(outcome.candidates, proposal, progress)
    stays = is_no_worse(before, after, parts, progress)
    stays &= [_may_stay(outcome, is_kept, group, part) for group, part in enumerate(parts)]
    better = [replace(part, plan=None) if stay else part for part, stay in zip(parts, stays)]
    joined = _joined(before, is_kept, better), _repeaters(before.study, kept, better)
    old, new = _devices(placed, repeaters), _devices(*joined)
    is_changed = any(part.plan for part in better) or new != old
    return Replanned(
        draft.settled(*joined) if is_changed else draft,
        [with_stop_noted(part.plan, progress) for part in parts if part.plan],
        added=sum((new - old).values()),
        removed=sum((old - new).values()),
    )


def _what_stop_gives(
    outcome: Outcome, is_kept: Mask, progress: Progress, best: BestSoFar
) -> BestSoFar | None:
    """Return the search's plan with the DAPs that are kept, or the draft while that is no worse."""
    before, placed = outcome.assessment, outcome.assessment.deployment
    if before.study.counts_on_chance and before.study.requirements.read_rate is None:
        return None  # Only an evaluation could tell which of the two wins more meters.
    best = best.plus(placed.cost[is_kept].sum())
    may_stay = (is_kept | outcome.draft.allowed[placed.site]).all()
    if not may_stay or is_beaten(before, best, progress):
        return best
    now = replace(best, chosen=placed.site, cost=before.total_cost, redundancy=before.redundancy)
    if best.customers is None:
        return now
    more = max(best.customers + best.more_customers - before.safe_customers, 0)
    return replace(now, customers=before.safe_customers, more_customers=more)


def _devices(daps: Deployment, repeaters: Repeaters) -> Counter[tuple[int, int | None]]:
    """Count the devices by their sites and their kinds. A repeater has no kind."""
    of_repeaters = ((site, None) for site in repeaters.site.tolist())
    return Counter([*zip(daps.site.tolist(), daps.kind.tolist()), *of_repeaters])


def _may_stay(outcome: Outcome, is_kept: Mask, group: int, part: GroupPlan) -> bool:
    """Tell whether the search could have given the group the DAPs that it has."""
    placed = outcome.assessment.deployment
    is_possible = (placed.group == group) & outcome.draft.allowed[placed.site]
    return bool((is_kept | is_possible)[placed.for_group(group, part.poles)].all())


def _repeaters(study: Study, kept: Repeaters, parts: list[GroupPlan]) -> Repeaters:
    """Return the repeaters that are kept, with the groups'. A group with no plan keeps its own."""
    added = []
    for number, part in enumerate(parts):
        group = number if study.meters.group_names else EVERY_GROUP
        if part.plan is None:
            added.append(study.repeaters.take(study.repeaters.group == group))
            continue
        planned = part.plan.study.repeaters
        is_new = ~np.isin(planned.site, kept.of_sites(number, part.poles).site)
        cost = study.requirements.repeater_cost or 0.0
        added.append(Repeaters.on(part.poles[planned.site[is_new]], cost, group=group))
    return kept.joined(*added)


def _joined(before: Assessment, is_kept: Mask, parts: list[GroupPlan]) -> Deployment:
    """Return the DAPs that are kept, with the groups' plans. A group with none keeps its DAPs."""
    placed = before.deployment
    unplanned = [group for group, part in enumerate(parts) if part.plan is None]
    remaining = placed.take(np.flatnonzero(is_kept | np.isin(placed.group, unplanned)))
    joined, _ = join_deployments(remaining, parts)
    prices = before.study.price(joined.kind, joined.site)[len(remaining) :]
    return replace(joined, cost=np.append(remaining.cost, prices))
