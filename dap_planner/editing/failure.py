"""What the failure of one device would cut off, and the best poles to put in its place."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Floats, Ints, Mask, reduce_rows
from ..assessment.assessment import Assessment
from ..ground import earth
from ..ground.neighbours import Neighbours
from ..runtime.progress import Progress
from ..study.dap_types import NO_KIND
from .draft import Draft
from .editor import Outcome, assessed

_MOST_REPLACEMENTS = 5


@dataclass(frozen=True)
class Replacement:
    """Another pole for a device, and what moving it there would do."""

    site: int
    distance_m: float
    #: The plan with the device there, and how it differs from the plan as it is.
    draft: Draft
    more_cost: float
    meters_lost: int


@dataclass(frozen=True)
class Failure:
    """What the failure of one DAP or repeater would do, and the best poles to replace it."""

    #: The meters that would have no DAP, and those that would have fewer than they ask for.
    cut_off: Ints
    weakened: Ints
    #: None if they were not asked for.
    replacements: list[Replacement] | None
    #: The plan without the device.
    after: Assessment


def failure_of(
    outcome: Outcome, site: int, progress: Progress, with_replacements: bool = True
) -> Failure:
    """Work out what the failure of a site's device would do. Replacements take the most time."""
    now, study = outcome.assessment, outcome.assessment.study
    candidates, is_here = outcome.candidates, now.deployment.site == site
    if now.deployment.existing[is_here].any():  # Or it would be put back.
        freed = study.poles.with_standing(np.array([site]), np.array([NO_KIND]))
        candidates = replace(candidates, study=replace(candidates.study, poles=freed))
    without = outcome.draft.without(site)
    after = assessed(candidates, without, progress)
    is_short = after.redundancy < np.minimum(now.redundancy, study.required)
    is_cut_off = is_short & (after.redundancy == 0)
    cut_off, weakened = np.flatnonzero(is_cut_off), np.flatnonzero(is_short & ~is_cut_off)
    if not with_replacements:
        return Failure(cut_off, weakened, None, after)

    replacements = []
    for other, draft in _replacements(outcome, site, is_short * study.meters.customers):
        distance_m = float(earth.distance_m(study.poles.points[other], study.poles.points[site]))
        trial = assessed(candidates, draft, progress)
        more_cost = trial.total_cost - now.total_cost
        replacements.append(Replacement(other, distance_m, draft, more_cost, _lost(now, trial)))
    replacements.sort(key=lambda replacement: replacement.meters_lost)
    return Failure(cut_off, weakened, replacements, after)


def _replacements(outcome: Outcome, site: int, value: Floats) -> Iterator[tuple[int, Draft]]:
    """Yield the likeliest other poles for a device, each with the draft that has it there.

    Where routes run from pole to pole, those are the nearest.
    """
    draft, study, placed = outcome.draft, outcome.assessment.study, outcome.assessment.deployment
    if site not in draft.sites:
        is_new, cost = site in study.repeaters.new_sites, study.requirements.repeater_cost
        for other in _nearest(outcome, site, study.poles.may_have_repeater):
            if is_new or cost is None:
                yield other, draft.moved(site, other)
            else:
                yield other, draft.without(site).with_repeater(other, cost)
        return
    dap = np.argmax(placed.site == site)
    if dap in outcome.assessment.backbone(Progress()).routes.pole:
        is_offered = outcome.candidates.offered.any(axis=0) & draft.allowed
        kind = NO_KIND if placed.existing[dap] else placed.kind[dap]
        others = [(kind, other) for other in _nearest(outcome, site, is_offered)]
    else:
        others = _likeliest(outcome, site, value)
    for kind, other in others:
        is_alike = placed.kind[dap] == kind and not placed.existing[dap]
        yield (
            other,
            draft.moved(site, other) if is_alike else draft.without(site).added(other, kind),
        )


def _nearest(outcome: Outcome, site: int, is_usable: Mask) -> list[int]:
    """Return the few usable poles that are nearest to a site, and have no device."""
    points = outcome.assessment.study.poles.points
    free = np.setdiff1d(np.flatnonzero(is_usable), outcome.draft.device_sites)
    _, places = Neighbours(points[free]).nearest(points[[site]], _MOST_REPLACEMENTS)
    return free[places].tolist()


def _likeliest(outcome: Outcome, site: int, value: Floats) -> list[tuple[int, int]]:
    """Return the kind and the site of the free candidates that reach most of the value."""
    candidates, poles = outcome.candidates, outcome.assessment.study.poles
    regained = reduce_rows(np.add, candidates.coverage.reach, value)
    is_free = (
        ~np.isin(candidates.site, outcome.draft.device_sites)
        & outcome.draft.allowed[candidates.site]
    )
    is_free &= candidates.offered.ravel()
    useful = np.flatnonzero(is_free & (regained > 0))
    distance_m = earth.distance_m(poles.points[candidates.site[useful]], poles.points[site])
    order = np.lexsort((distance_m, candidates.cost[useful], -regained[useful]))
    _, firsts = np.unique(candidates.site[useful[order]], return_index=True)
    best = order[np.sort(firsts)[:_MOST_REPLACEMENTS]]
    kinds, sites = candidates.kind[useful[best]], candidates.site[useful[best]]
    return list(zip(kinds.tolist(), sites.tolist()))


def _lost(before: Assessment, after: Assessment) -> int:
    return int(((before.redundancy > 0) & (after.redundancy == 0)).sum())
