"""The order in which to build a plan, and what it does after each device.

A plan that `counts_on_chance` is reckoned in read rates, and any other in safe routes. A device is
numbered among the DAPs, and then the repeaters.
"""

from __future__ import annotations

import heapq
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Callable

import numpy as np

from ..arrays import Floats, Ints, Mask, Matrix, keep_entries, row, row_numbers
from ..network.routes import NO_REPEATER
from ..runtime.progress import Progress
from ..shadowing.misses import Misses, misses_in_integral, misses_in_worlds
from ..shadowing.worlds import PERFECT_SURVEY
from .assessment import Assessment
from .deployment import BEST_DAP, UNASSIGNED
from .parts import affordable_rates, evaluate_part, has_capacity_limit
from .read_rate import dap_sets, is_one_hop
from .repeaters import NEVER, first_steps

#: A DAP that brings no more than so many customers is named as one of the last.
FEW_CUSTOMERS = 10
#: The read rate takes time, so it is worked out only when these shares of the new devices stand.
_RATED_SHARES = (0.02, 0.05, 0.12, 0.25, 0.5)
#: Under capacity, safe routes are counted for so many meters in all, and at least so many times.
_COUNTED_METERS, _FEWEST_COUNTS = 400_000, 8
#: So that a percentage counts as reached, however it was added up.
_ROUNDING = 1e-9


@dataclass(frozen=True)
class BuildOrder:
    """The order in which to build the new devices, and what has been gained after each."""

    #: The new devices. A repeater comes after the pole that it must hear.
    devices: Ints
    #: With none of them, with one, and so on up to all: what has been spent, and the customers that
    #: have a safe route, or where chance counts, that are expected to be read. Where each
    #: step takes an evaluation, a large plan has NaN at all but a few.
    cost: Floats
    customers: Floats
    all_customers: float

    @property
    def coverage(self) -> Floats:
        """The `customers` as percentages of all."""
        return 100 * self.customers / (self.all_customers or 1)

    @property
    def brought(self) -> Floats:
        """For each device, the customers that it adds, or NaN."""
        return np.diff(self.customers)

    @property
    def known_steps(self) -> Ints:
        """The numbers of devices for which there are figures."""
        return np.flatnonzero(~np.isnan(self.customers))

    def first_steps_to(self, percentages: Floats) -> Ints:
        """Return the first known step at which each `coverage` is reached, or else one too many."""
        reached = np.maximum.accumulate(self.coverage[self.known_steps])
        places = np.searchsorted(reached, percentages - _ROUNDING)
        return np.append(self.known_steps, len(self.customers))[places]


def build_order(assessment: Assessment, progress: Progress, for_cost: bool = False) -> BuildOrder:
    """Order the new DAPs by the most customers first, or by the most for their cost.

    Each is followed by the repeaters that lead to it.
    """
    return assessment.remembered(("order", for_cost), lambda: _find(assessment, for_cost, progress))


def evaluate_step(assessment: Assessment, built: Ints, progress: Progress) -> Assessment:
    """Assess the existing devices, with only some of the new ones built."""
    devices = np.append(np.flatnonzero(assessment.is_existing), built)
    is_complete = len(devices) == assessment.device_count
    return assessment if is_complete else evaluate_part(assessment, devices, progress)


def read_rates_on_the_way(
    assessment: Assessment, order: BuildOrder, progress: Progress
) -> tuple[Floats, Floats]:
    """Return the cost and the read rate at a few points of the build-out, if there is a rate."""
    if not assessment.has_read_rate:
        return np.zeros(0), np.zeros(0)
    steps = np.unique(np.ceil(np.multiply([0, *_RATED_SHARES, 1], len(order.devices)))).astype(int)
    parts = (evaluate_step(assessment, order.devices[:step], progress) for step in steps)
    return order.cost[steps], np.array([part.expected_read_rate(progress) for part in parts])


def fewest_after_a_perfect_survey(
    assessment: Assessment, order: BuildOrder, progress: Progress
) -> int:
    """Return how many of the first devices keep the promise, if the survey left no error."""
    too_few, enough = -1, len(order.devices)
    while enough - too_few > 1:
        built = (too_few + enough) // 2
        part = evaluate_step(assessment, order.devices[:built], progress)
        if part.keeps_promise(progress, PERFECT_SURVEY):
            enough = built
        else:
            too_few = built
    return enough


def _find(assessment: Assessment, for_cost: bool, progress: Progress) -> BuildOrder:
    deployment, repeaters = assessment.deployment, assessment.study.repeaters
    price = deployment.cost if for_cost else np.ones(len(deployment))
    if assessment.reach.is_weak is not None and assessment.has_read_rate:
        devices, customers = _by_read_rate(assessment, price, progress)
    else:
        devices, customers = _by_safe_routes(assessment, price, progress)
    cost = np.cumsum([0.0, *np.append(deployment.cost, repeaters.cost)[devices]])
    return BuildOrder(devices, cost, customers, float(assessment.study.meters.customers.sum()))


def _by_safe_routes(
    assessment: Assessment, price: Floats, progress: Progress
) -> tuple[Ints, Floats]:
    """Return the order of the devices, and the customers that have a safe route at each step."""
    matrix, customers = _own_meters(assessment, progress), assessment.study.meters.customers
    waiting = customers.astype(float)

    def build(dap: int) -> None:
        waiting[row(matrix, dap)] = 0

    daps = _greedy(assessment, price, lambda dap: waiting[row(matrix, dap)].sum(), build, progress)
    devices = _with_repeaters(assessment, list(daps), progress)
    if (assessment.deployment.assignment != BEST_DAP).any():
        most = max(_COUNTED_METERS // max(len(customers), 1), _FEWEST_COUNTS)
        return devices, _evaluate_steps(
            assessment, devices, most, lambda part: part.safe_customers, progress
        )
    step = np.zeros(assessment.device_count, np.intp)
    step[devices] = np.arange(len(devices)) + 1
    first = first_steps(assessment.study, assessment.deployment, assessment.reach, step, progress)
    first[assessment.study.meters.is_read] = 0
    is_served = assessment.is_safe & (first != NEVER)
    return devices, np.bincount(first[is_served], customers[is_served], len(devices) + 1).cumsum()


def _by_read_rate(assessment: Assessment, price: Floats, progress: Progress) -> tuple[Ints, Floats]:
    """Return the order of the devices, and the customers expected to be read at each step."""
    study, deployment = assessment.study, assessment.deployment
    misses, customers = _misses(assessment, progress), study.meters.customers
    capacity = study.capacities[deployment.kind]
    winnable = study.meters.winnable_customers
    # After each DAP, the existing ones first, if none is full.
    read = [float(customers @ study.meters.is_read)]

    def gain(dap: int) -> float:
        return min(misses.gain(dap, winnable), capacity[dap])

    def build(dap: int) -> None:
        heard = misses.gain(dap, winnable)
        misses.add(dap, min(capacity[dap] / heard, 1) if heard else 1)
        read.append(read[-1] + heard)

    daps = list(_greedy(assessment, price, gain, build, progress))
    devices = _with_repeaters(assessment, daps, progress)
    most = affordable_rates(assessment)
    is_exact = not has_capacity_limit(assessment) and study.repeaters.existing.all()

    def expected(part: Assessment) -> float:
        return float(part.read_chances(progress).chance @ customers)

    # A small mesh is evaluated all the same, since a step may keep its direct links' share.
    if is_exact and (is_one_hop(study) or len(devices) > most):
        return devices, np.append(read[-len(devices) - 1 : -1], expected(assessment))
    return devices, _evaluate_steps(assessment, devices, most, expected, progress)


def _misses(assessment: Assessment, progress: Progress) -> Misses:
    study = assessment.study
    daps, count = dap_sets(study, assessment.deployment), len(assessment.deployment)
    if is_one_hop(study):
        return misses_in_integral(study.network, daps, progress)
    return misses_in_worlds(study.simulation, study.network, daps, count, progress)


def _greedy(
    assessment: Assessment,
    price: Floats,
    gain: Callable[[int], float],
    build: Callable[[int], None],
    progress: Progress,
) -> Iterator[int]:
    """Build the existing DAPs, and then yield each new one, by the most gain for its price."""
    is_existing = assessment.deployment.existing
    for dap in np.flatnonzero(is_existing).tolist():
        build(dap)
    # A DAP only gains less as others are built, so just the head of the queue is counted again.
    queue = [(-np.inf, dap) for dap in np.flatnonzero(~is_existing).tolist()]
    while queue:
        progress.check()
        _, dap = heapq.heappop(queue)
        rate = gain(dap) / price[dap] if price[dap] else np.inf
        if queue and rate < -queue[0][0]:
            heapq.heappush(queue, (-rate, dap))
            continue
        build(dap)
        yield dap


def _evaluate_steps(
    assessment: Assessment,
    devices: Ints,
    most: int,
    measure: Callable[[Assessment], float],
    progress: Progress,
) -> Floats:
    """Measure the build-out at every step, or else at so many even steps, with NaN between."""
    measured = np.full(len(devices) + 1, np.nan)
    for step in np.unique(np.linspace(0, len(devices), most + 1).round().astype(int)):
        measured[step] = measure(evaluate_step(assessment, devices[:step], progress))
    return measured


def _own_meters(assessment: Assessment, progress: Progress) -> Matrix:
    """Return DAPs × meters: those that each serves with the repeaters that are built after it.

    Where capacity decides, they are only the meters that are assigned to it.
    """
    matrix = assessment.reach.matrix
    dap, assigned = row_numbers(matrix), assessment.deployment.assignment[matrix.indices]
    is_own = (assigned == BEST_DAP) | (assigned == dap)
    if len(assessment.study.repeaters):
        routes = assessment.service(progress).routes
        repeater = routes.last_repeater[routes.find(dap, matrix.indices)]
        is_own &= (repeater == NO_REPEATER) | (_roots(assessment, progress)[repeater] == dap)
    return keep_entries(matrix, is_own)


def _with_repeaters(assessment: Assessment, daps: list[int], progress: Progress) -> Ints:
    """Put each new repeater after the DAP that it leads to, and after the repeaters on its way.

    Those that are on no meter's primary route come last.
    """
    repeaters, dap_count = assessment.study.repeaters, len(assessment.deployment)
    if not len(new := np.flatnonzero(~repeaters.existing)):
        return np.array(daps, np.intp)
    backbone, root = assessment.backbone(progress), _roots(assessment, progress)
    is_needed: Mask = assessment.service(progress).meters_per_repeater > 0
    for level in backbone.by_hops()[:0:-1]:
        is_needed[backbone.next_repeaters[level[is_needed[level]]]] = True
    stage = np.zeros(dap_count + 1, np.intp)
    stage[daps] = np.arange(len(daps)) + 1
    repeater_stage = np.where(is_needed, stage[root], len(daps) + 1)
    hops = np.append(backbone.routes.hops, assessment.study.network.max_hops)[backbone.primary]
    devices = np.append(daps, dap_count + new).astype(np.intp)
    keys = np.append(np.zeros(len(daps)), hops[new]), np.append(stage[daps], repeater_stage[new])
    return devices[np.lexsort(keys)]


def _roots(assessment: Assessment, progress: Progress) -> Ints:
    """Return the DAP that each repeater leads to, from pole to pole, or `UNASSIGNED`."""
    backbone = assessment.backbone(progress)
    root = np.append(backbone.routes.pole, UNASSIGNED)[backbone.primary]
    for level in backbone.by_hops()[1:]:
        root[level] = root[backbone.next_repeaters[level]]
    return root
