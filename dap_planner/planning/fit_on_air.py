"""Making a Wi-SUN mesh fit on the air: adding DAPs until no relay or repeater is too busy.

A capacity limits the load of the DAPs, but not of what lies behind them. A meter takes its route of
fewest hops, so a new DAP among the meters behind a busy relay takes them off it. Each round puts
one where it takes the most customers for its cost, and then works the loads out again. The devices
that this makes redundant are then removed.
"""

from __future__ import annotations

from dataclasses import replace
from typing import Callable, cast

import numpy as np

from ..arrays import Floats, Ints, Matrix, pattern_of_pairs, row
from ..assessment.assessment import Assessment, assess
from ..assessment.deployment import BEST_DAP, Deployment
from ..assessment.parts import evaluate_without
from ..assessment.service import Traced
from ..candidates.candidates import Candidates
from ..cover.problem import ROUNDING
from ..cover.search import Context
from ..ground.neighbours import Neighbours
from ..network.coverage import MeshCoverage
from ..network.repeaters import RepeatedCoverage
from ..network.routes import NO_RELAY
from ..runtime.progress import Progress
from ..study.study import Study
from .devices import Devices
from .evaluate import assign_meters, complete_daps
from .plan import Plan
from .read_rate.evaluation import Evaluation

#: The share of the time that the search takes. The rest is kept for making its plan fit.
_SEARCH_SHARE = 0.7
#: For one busy relay, the poles are tried that are nearest to so many of the meters behind it.
_METERS_TRIED, _POLES_PER_METER = 32, 2


def search_to_fit_on_air(
    search: Callable[[Candidates, Context], Plan],
    candidates: Candidates,
    context: Context,
    capacity_limit: Floats | None,
) -> Plan:
    """Run a search, and if its plan must fit on the air, add DAPs until it does or none helps.

    A plan for a budget has no money left for that. The search's lower bound still holds.
    """
    study, asked = candidates.study, candidates.study.requirements
    may_be_too_busy = study.has_airtime and asked.max_hops > 1
    if not (asked.fit_on_air and may_be_too_busy) or asked.budget is not None:
        return search(candidates, context)
    plan, context = search(candidates, context.first(_SEARCH_SHARE)), context.quiet()
    if _fits(plan.assessment, context.progress):
        return plan
    devices = Devices.of(candidates, context)
    found = [_relieve(plan.assessment, devices, capacity_limit)]
    if len(plan.study.repeaters) > len(study.repeaters) and not context.clock.expired():
        # Repeaters gather the readings of many meters, so a plan with none may end cheaper.
        no_offer = replace(study, requirements=replace(asked, repeater_cost=None))
        daps = search(replace(candidates, study=no_offer), context.within(0.5)).placed
        plain = _assess_with_best_daps(devices, study, daps, capacity_limit)
        if _serves_as_well(plain, plan.assessment, context.progress):
            found.append(_relieve(plain, devices, capacity_limit))
    found = [_prune(assessment, plan.assessment, study, context) for assessment in found]
    best = min(found, key=lambda fitted: (not _fits(fitted, context.progress), fitted.total_cost))
    clock = context.clock
    return Plan(best, replace(plan.proof, seconds=clock.elapsed, timed_out=clock.cut_short))


def _relieve(assessment: Assessment, devices: Devices, capacity_limit: Floats | None) -> Assessment:
    """Add DAPs until a deployment fits, or no free pole helps. It finishes however late it is."""
    candidates, progress = devices.candidates, devices.context.progress
    study, daps, start = assessment.study, assessment.deployment, assessment
    while not _fits(assessment, progress):
        trial = _assess_with_best_daps(devices, study, daps, capacity_limit)
        if not _serves_as_well(trial, start, progress):
            break
        assessment = trial
        if not (added := _relieving_candidates(assessment, candidates, progress)):
            break
        for candidate in added:
            daps = daps.with_dap(candidates.site[candidate], candidates.kind[candidate], group=0)
        daps = complete_daps(candidates, daps)
        is_replaced = np.isin(study.repeaters.site, candidates.site[added])
        study = replace(study, repeaters=study.repeaters.take(~is_replaced))
    return assessment


def _prune(assessment: Assessment, start: Assessment, given: Study, context: Context) -> Assessment:
    """Remove the new devices without which a deployment still fits and serves, dearest first.

    A plan for a read rate keeps them, since pruning would favour luck in its worlds.
    """
    progress = context.progress
    if given.counts_on_chance or not _fits(assessment, progress):
        return assessment
    costs = np.append(assessment.deployment.cost, assessment.study.repeaters.cost)
    standing = np.append(np.flatnonzero(given.poles.existing), given.repeaters.site)
    for site in assessment.device_sites[np.argsort(-costs, kind="stable")].tolist():
        if site in standing or context.clock.expired():
            continue
        device = assessment.device_sites.tolist().index(site)
        trial = evaluate_without(assessment, device, progress)
        if _serves_as_well(trial, start, progress) and _fits(trial, progress):
            assessment = trial
    return assessment


def _serves_as_well(trial: Assessment, start: Assessment, progress: Progress) -> bool:
    """Tell whether a deployment meets the goal no worse than the one it started from."""
    if start.study.counts_on_chance:
        return not trial.misses_read_rate(progress) or start.misses_read_rate(progress)
    if start.study.requirements.is_partial:
        return trial.customers_served >= start.customers_served
    return bool((trial.redundancy >= np.minimum(start.redundancy, start.study.required)).all())


def _fits(assessment: Assessment, progress: Progress) -> bool:
    airtime = assessment.airtime(progress)
    return airtime is None or airtime.fits


def _assess_with_best_daps(
    devices: Devices, study: Study, daps: Deployment, capacity_limit: Floats | None
) -> Assessment:
    """Assess some DAPs, and give each meter its best one as far as their capacities allow.

    A search takes any DAP that has room, however many relays lie between.
    """
    progress = devices.context.progress.quiet()
    reach = devices.reach(study, daps, progress)
    unlimited = assess(study, daps.without_assignment(), reach)
    traced = unlimited.routes_of(np.arange(len(study.meters)), progress)
    daps = replace(daps, assignment=traced.primary_dap)
    if study.counts_on_chance:
        return Evaluation(devices, study, daps, capacity_limit).assessment
    daps = assign_meters(study, daps, reach.matrix, devices.context, capacity_limit)
    return unlimited if (daps.assignment == BEST_DAP).all() else assess(study, daps, reach)


def _relieving_candidates(
    assessment: Assessment, candidates: Candidates, progress: Progress
) -> list[int]:
    """Return the candidates that are expected to take enough customers off every busy relay."""
    study, airtime = assessment.study, assessment.airtime(progress)
    if airtime is None or airtime.fits or airtime.excess_customers is None:
        return []
    excess, customers = airtime.excess_customers, study.meters.customers
    traced = assessment.routes_of(np.arange(len(customers)), progress)
    behind_each, hops = _meters_behind(traced), np.append(traced.routes.hops, 0)[traced.primary]
    taken = np.append(assessment.deployment.site, candidates.study.repeaters.site)
    is_free = candidates.offered.ravel() & ~np.isin(candidates.site, taken)
    free_sites = np.unique(candidates.site[is_free])
    free_poles = Neighbours(study.poles.points[free_sites])
    has_moved, added = np.zeros(len(customers), bool), []
    for relay in np.argsort(-excess, kind="stable")[: np.count_nonzero(excess)].tolist():
        behind = row(behind_each, relay)
        to_move = excess[relay] - customers[behind] @ has_moved[behind]
        if to_move <= 0 or not len(behind := behind[~has_moved[behind]]):
            continue
        sample = behind[:: 1 + len(behind) // _METERS_TRIED]
        _, near = free_poles.nearest(study.meters.points[sample], _POLES_PER_METER)
        tried = np.flatnonzero(is_free & np.isin(candidates.site, free_sites[near]))
        if not len(tried):
            continue
        would_move = _have_fewer_hops(candidates, tried, hops, progress)
        gain = np.minimum(would_move[:, behind] @ customers[behind], to_move)
        if gain.any():
            best = int(np.argmax(gain / np.maximum(candidates.cost[tried], ROUNDING)))
            added.append(int(tried[best]))
            has_moved[row(would_move, best)] = True
            is_free &= candidates.site != candidates.site[tried[best]]
    return added


def _meters_behind(traced: Traced) -> Matrix:
    """Return relay meters, and then repeaters, × the meters whose primary route runs over each."""
    routes, backbone = traced.routes, traced.backbone
    at = np.flatnonzero(traced.rank == 1)
    meters, pairs = routes.meter[at], []
    for places, to_repeater in backbone.steps(routes.take(at)):
        pairs.append((traced.meter_count + backbone.routes.meter[to_repeater], meters[places]))
    while len(at):
        is_relayed = routes.via[at] != NO_RELAY
        at, meters = at[is_relayed], meters[is_relayed]
        pairs.append((routes.via[at], meters))
        at = routes.onward[at]
    shape = traced.meter_count + backbone.repeater_count, traced.meter_count
    relays, behind = np.concatenate(pairs, axis=1)
    return pattern_of_pairs(relays, behind, shape)


def _have_fewer_hops(candidates: Candidates, tried: Ints, hops: Ints, progress: Progress) -> Matrix:
    """Return some candidates × the meters to which each has a route of fewer than ``hops``."""
    coverage = candidates.coverage
    mesh = coverage.mesh if isinstance(coverage, RepeatedCoverage) else coverage
    # The coverage is never a table's, since that has no airtime.
    counts = cast(MeshCoverage, mesh).hop_counts(tried, int(hops.max()), progress).tocoo()
    is_fewer = counts.data < hops[counts.col]
    return pattern_of_pairs(counts.row[is_fewer], counts.col[is_fewer], counts.shape)
