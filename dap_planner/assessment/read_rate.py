"""The share of customers whose meter gets through, by the model in `shadowing.worlds`."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from ..arrays import Floats, Ints, Mask
from ..ground import earth
from ..network.repeaters import RepeaterNetwork
from ..runtime.packages import sparse
from ..runtime.progress import Progress
from ..shadowing import one_hop
from ..shadowing.admission import admitted
from ..shadowing.direct_links import DapSet
from ..shadowing.worlds import ASSURED, EXPECTED, Worlds, as_bits
from ..study.sites import Meters
from ..study.study import Study
from .capacity import could_be_full
from .deployment import EVERY_GROUP, Deployment

#: A meter with at least this chance of being heard is probably read.
PROBABLE = 0.5
#: Sampling seldom moves a rate by more than so many standard errors.
STANDARD_ERRORS = 2
#: Capacity is slow to apply, so a town of more meters than this has it in one word of worlds.
_SMALL_TOWN = 2000
#: So that a confidence of 90% in 640 worlds means 64 of them, however 0.1 is rounded.
_ROUNDING = 1e-9


@dataclass(frozen=True)
class ReadChances:
    """Who is read in some worlds."""

    #: For each meter, from 0 to 1.
    chance: Floats
    #: Groups × worlds: the customers that are read. It has no worlds if chances were integrated.
    by_world: Floats
    #: Likewise for only the customers that a running network does not read.
    won_by_world: Floats

    def of_group(self, meters: Meters, group: int) -> ReadChances:
        """Return the chances of one group of the meters."""
        chance = self.chance[meters.group_numbers == group]
        return ReadChances(chance, self.by_world[[group]], self.won_by_world[[group]])

    def expected_rate(self, customers: Floats) -> float:
        """Return the mean percentage of the customers that is read."""
        return 100 * float(self.chance @ customers / (customers.sum() or 1))

    def assured_rate(self, customers: Floats, confidence: float) -> float:
        """Return the percentage of the customers that is read in that percentage of the worlds."""
        return min(100 * _assured(self.by_world, confidence) / float(customers.sum() or 1), 100.0)

    def assured_won(self, confidence: float) -> float:
        """Return the unread customers that are won in that percentage of the worlds."""
        return _assured(self.won_by_world, confidence)

    def assured_error(self, customers: Floats, confidence: float) -> float:
        """Return the standard error of the assured rate, as a share.

        It is half the span of the percentiles that lie one binomial standard error to each side.
        """
        spread = (confidence * (100 - confidence) / self.by_world.shape[1]) ** 0.5
        low, high = (self.assured_rate(customers, confidence + side * spread) for side in (1, -1))
        return (high - low) / 2 / 100

    def standard_error(self, customers: Floats) -> float:
        """Return the error of sampling in the expected rate, as a share. An integral has none."""
        read = self.by_world.sum(axis=0) / (customers.sum() or 1)
        return float(read.std() / len(read) ** 0.5) if len(read) else 0.0

    def promised_rate(self, customers: Floats, confidence: float | None) -> float:
        """Return the rate that a promise is held to, given the study's `promised_worlds`."""
        if confidence is None:
            return self.expected_rate(customers)
        return self.assured_rate(customers, confidence)


def _assured(by_world: Floats, confidence: float) -> float:
    """Return the total of groups × worlds that is reached in a percentage of the worlds."""
    totals = np.sort(by_world.sum(axis=0))
    failures = math.floor((1 - confidence / 100) * len(totals) + _ROUNDING)
    return float(totals[min(max(failures, 0), len(totals) - 1)])


def promised_worlds(study: Study) -> Worlds:
    """Return the worlds in which a promise is checked: the assured ones if it has a confidence."""
    return EXPECTED if study.requirements.confidence is None else ASSURED


def is_one_hop(study: Study) -> bool:
    """Tell whether nothing relays, so that a meter has only its own links to the DAPs."""
    network = study.network
    has_repeaters = isinstance(network, RepeaterNetwork) and network.max_hops > 1
    return not (network.has_relays or has_repeaters)


def chances_of_being_heard(
    study: Study, deployment: Deployment, worlds: Worlds, progress: Progress
) -> ReadChances:
    """Return who is read if the DAPs have no capacity limit.

    The direct links' share is known exactly. So where relays add less than sampling takes away, a
    group keeps that share, and allowing more hops never lowers its rate.
    """
    daps, meters = dap_sets(study, deployment), study.meters
    if worlds.is_cautious:
        return _simulate(study, daps, worlds, progress)
    direct = meters.read_if_heard(one_hop.chances(study.network, daps, worlds.worse_db, progress))
    if is_one_hop(study):
        return ReadChances(direct, *np.zeros((2, max(len(meters.group_names), 1), 0)))
    mesh = _simulate(study, daps, worlds, progress)
    gain = np.bincount(meters.group_numbers, (mesh.chance - direct) * meters.customers)
    return replace(mesh, chance=np.where(gain[meters.group_numbers] < 0, direct, mesh.chance))


def _simulate(study: Study, daps: list[DapSet], worlds: Worlds, progress: Progress) -> ReadChances:
    heard = study.simulation.heard(daps, study.network.max_hops, worlds, progress)
    return _tally(study, map(as_bits, heard))


def within_capacity(
    study: Study,
    deployment: Deployment,
    comes_first: Mask,
    heard: ReadChances,
    worlds: Worlds,
    progress: Progress,
    capacity: Floats | None = None,
) -> ReadChances:
    """Cut the chances of being ``heard`` to what the DAPs' capacity allows.

    In each world a meter may use any DAP that hears it there and has room. Which meters are read
    depends on who ``comes_first``, but the number of customers does not.
    """
    customers, load = study.meters.customers, study.meters.load
    capacity = study.capacities[deployment.kind] if capacity is None else capacity
    if not could_be_full(study, capacity):
        return heard
    dap, meter, masks = heard_by_each(study, deployment, worlds, progress)
    fits = load[meter] <= capacity[dap]
    pairs, is_limited = (dap[fits], meter[fits], masks[:, fits]), [not fits.all()]

    def shares() -> Iterable[Floats]:
        for share, is_full in admitted(*pairs, load, capacity, comes_first, progress):
            is_limited.append(is_full)
            yield share

    read = _tally(study, shares())
    is_lower = read.expected_rate(customers) < heard.expected_rate(customers)
    return read if any(is_limited) and is_lower else heard


def heard_by_each(
    study: Study, deployment: Deployment, worlds: Worlds, progress: Progress
) -> tuple[Ints, Ints, Ints]:
    """Return the pairs of a DAP and a meter, and those worlds for capacity in which it is heard."""
    worlds = worlds if study.town_meters <= _SMALL_TOWN else replace(worlds, words=1)
    daps, max_hops = dap_sets(study, deployment), study.network.max_hops
    return study.simulation.heard_by_each(daps, max_hops, worlds, progress)


def dap_sets(study: Study, deployment: Deployment) -> list[DapSet]:
    """Return the DAPs that have a position, in sets that are alike."""
    is_located = earth.located(study.poles.points[deployment.site])
    is_shared = (deployment.group == EVERY_GROUP) | (not study.meters.group_names)
    sets = []
    # The running DAPs stand apart, or they would take the places of an unread meter's nearest.
    is_running = study.poles.is_running[deployment.site]
    for kind, runs in product(range(len(study.kinds)), (False, True)):
        is_of_kind = (deployment.kind == kind) & is_located & (is_running == runs)
        if len(daps := np.flatnonzero(is_of_kind & is_shared)):
            sets.append(DapSet(kind, daps, deployment.site[daps]))
        if len(daps := np.flatnonzero(is_of_kind & ~is_shared)):
            sets.append(DapSet(kind, daps, deployment.site[daps], deployment.group[daps]))
    return sets


def _tally(study: Study, batches: Iterable[Floats]) -> ReadChances:
    """Add up batches of meters × worlds, which hold the share of each meter that is heard."""
    meters = study.meters
    places = meters.group_numbers, np.arange(len(meters))
    shape = max(len(meters.group_names), 1), len(meters)
    of_all, of_unread = (
        sparse.csr_matrix((customers, places), shape)
        for customers in (meters.customers, meters.customers * meters.is_unread)
    )
    of_unread.eliminate_zeros()
    times_read, by_world, won = np.zeros(len(meters)), [], []
    for read in map(meters.read_if_heard, batches):
        times_read += read.sum(axis=1)
        by_world.append(of_all @ read)
        won.append(of_unread @ read)
    worlds = np.hstack(by_world)
    return ReadChances(times_read / worlds.shape[1], worlds, np.hstack(won))
