"""What each repeater does in a deployment: its route, its load, and the cost of its failure."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import (
    Floats,
    Ints,
    Mask,
    Matrix,
    column_counts,
    gather,
    groups,
    keep_entries,
    reduce_rows,
    row_numbers,
    row_sizes,
)
from ..network.hops import hop_levels, linked_to
from ..network.repeaters import Backbone, RepeaterNetwork
from ..network.routes import NO_RELAY, NO_REPEATER, NO_ROUTE, Routes
from ..runtime.progress import Progress
from ..study.sites import NO_POLE
from ..study.study import Study
from .deployment import Deployment
from .reach import Reach

#: In place of the step of a build-out at which a meter gets a route.
NEVER = np.iinfo(np.int32).max


@dataclass(frozen=True)
class RepeaterRoutes:
    """The route from each DAP to each repeater that it reaches."""

    #: Their ``pole`` is a place among the DAPs, and ``meter`` and ``via`` among the repeaters.
    routes: Routes
    #: For each route: the median signal above the sensitivity, on its weakest link.
    margin_db: Floats
    repeater_count: int

    @classmethod
    def of(cls, study: Study, deployment: Deployment, progress: Progress) -> RepeaterRoutes:
        """Trace the routes to a study's repeaters."""
        if not isinstance(network := study.network, RepeaterNetwork):
            return cls(Routes.join([]), np.zeros(0), 0)
        daps = deployment.kind, deployment.site, deployment.group
        return cls(*network.backbone_routes(*daps, progress), len(study.repeaters))

    @cached_property
    def primary(self) -> Ints:
        """For each repeater, its best route, or `NO_ROUTE`."""
        primary, order = np.full(self.repeater_count, NO_ROUTE), self.routes.ranking()[::-1]
        primary[self.routes.meter[order]] = order
        return primary

    @cached_property
    def next_repeaters(self) -> Ints:
        """For each repeater, the one that it hears on its best route, or `NO_RELAY`."""
        return np.append(self.routes.via, NO_RELAY)[self.primary]

    def by_hops(self) -> list[Ints]:
        """Return the repeaters whose best route has one hop, two hops, and so on."""
        hops = np.append(self.routes.hops, 0)[self.primary]
        return groups(hops, hops.max(initial=0) + 1)[1:]

    def next_sites(self, dap_sites: Ints, repeater_sites: Ints) -> Ints:
        """Return the site that each repeater hears on its best route, or `NO_POLE`."""
        routes = self.routes
        via = np.where(routes.via == NO_RELAY, dap_sites[routes.pole], repeater_sites[routes.via])
        return np.append(via, NO_POLE)[self.primary]

    def steps(self, routes: Routes) -> list[tuple[Ints, Ints]]:
        """Follow some meters' routes over their repeaters, from the last back to the first.

        Each step has the places of the routes that have another repeater, and the route to that.
        """
        places = np.flatnonzero(routes.last_repeater != NO_REPEATER)
        at, steps = self.routes.find(routes.pole[places], routes.last_repeater[places]), []
        while len(places := places[at != NO_RELAY]):
            steps.append((places, at := at[at != NO_RELAY]))
            at = self.routes.onward[at]
        return steps

    def carried(self, routes: Routes, weight: Floats) -> Floats:
        """Add up, for each repeater, the weights of those of some routes that run over it."""
        total = np.zeros(self.repeater_count)
        for places, at in self.steps(routes):
            total += np.bincount(self.routes.meter[at], weight[places], len(total))
        return total


def first_hops(study: Study, deployment: Deployment, progress: Progress) -> Ints:
    """Return each meter's fewest hops to a DAP by a link from a repeater, or else too many."""
    hops = np.full(len(study.meters), study.network.max_hops + 1)
    if isinstance(network := study.network, RepeaterNetwork) and network.max_hops > 1:
        links = network.repeater_coverage(progress).direct.matrix
        for backbone in network.backbones:
            level = network.levels(backbone, _table(study, deployment, backbone), progress)
            meters, sizes = gather(links, backbone.sites)
            is_member = backbone.is_member[meters]
            np.minimum.at(hops, meters[is_member], level.repeat(sizes)[is_member] + 1)
    return hops


def first_steps(
    study: Study, deployment: Deployment, reach: Reach, step: Ints, progress: Progress
) -> Ints:
    """Return the first step of a build-out at which each meter has a safe route, or `NEVER`.

    ``step`` says when each DAP, and then each repeater, is built. A route stands once its last
    device does.
    """
    dap_step, repeater_step = np.split(step, [len(deployment)])
    if not isinstance(network := study.network, RepeaterNetwork) or network.max_hops == 1:
        return _earliest(reach.matrix, dap_step)
    table = deployment.table(study)
    table[0, study.repeaters.site] = True
    mesh = network.mesh_coverage(table, math.inf, progress)
    rows = np.ravel_multi_index((deployment.kind, deployment.site), table.shape)
    first = _earliest(reach.matrix.multiply(mesh.reach[rows]).tocsr(), dap_step)
    for backbone in network.backbones:
        daps, built = deployment.for_group(backbone.group), repeater_step[backbone.numbers]
        links = backbone.network.mesh_coverage(
            _table(study, deployment, backbone), math.inf, progress
        )
        hops = network.hops_from(backbone, mesh, progress)
        # The step at which each repeater has a route of at most so many hops.
        linked = np.maximum(built, _earliest(links.direct.matrix[rows[daps]], dap_step[daps]))
        for level in range(1, network.max_hops):
            is_near = hops.data + level <= network.max_hops
            first = np.minimum(first, _earliest(keep_entries(hops, is_near), linked))
            if links.relay is not None:
                linked = np.minimum(
                    linked, np.maximum(built, _earliest(links.relay.matrix, linked))
                )
    return first


def _earliest(links: Matrix, step: Ints) -> Ints:
    """Return, for each column of a matrix, the least step of the rows that hold it, or `NEVER`."""
    return NEVER - reduce_rows(np.maximum, links.T.tocsr(), NEVER - step.astype(np.intp))


def lost_with_each_repeater(
    study: Study, deployment: Deployment, is_served: Mask, progress: Progress
) -> Ints:
    """Count, for each repeater, the served meters that would have no safe route without it."""
    lost = np.zeros(len(study.repeaters), np.intp)
    if not isinstance(network := study.network, RepeaterNetwork) or network.max_hops == 1:
        return lost
    table = deployment.table(study)
    table[0, study.repeaters.site] = True
    mesh = network.mesh_coverage(table, math.inf, progress)
    for backbone in network.backbones:
        standing = _table(study, deployment, backbone)
        is_exposed = is_served & (column_counts(mesh.reach, np.flatnonzero(standing)) == 0)
        links = backbone.network.mesh_coverage(standing, math.inf, progress)
        first = np.unique(links.direct.matrix.indices)
        between = None if links.relay is None else links.relay.matrix
        hops = network.hops_from(backbone, mesh, progress)
        failures = _Failures(first, between, hops, network.max_hops)
        for place, number in enumerate(backbone.numbers):
            progress.check()
            lost[number] += is_exposed[failures.cut_off(place)].sum()
    return lost


def _table(study: Study, deployment: Deployment, backbone: Backbone) -> Mask:
    """Return the table of the DAPs that a backbone's group may use."""
    return deployment.take(deployment.for_group(backbone.group)).table(study)


class _Failures:
    """The search for the meters that the other repeaters cannot reach when one fails."""

    def __init__(self, first: Ints, between: Matrix | None, hops: Matrix, max_hops: int) -> None:
        """``first`` are the repeaters that hear a DAP; ``hops`` is repeaters × meters."""
        self._first, self._between, self._hops, self._max_hops = first, between, hops, max_hops
        self._level = self._levels(failed=NO_REPEATER)
        is_near = hops.data + self._level[row_numbers(hops)] <= max_hops
        self._routes = np.bincount(hops.indices[is_near], minlength=hops.shape[1])

    def cut_off(self, failed: int) -> Ints:
        """Return the meters that lose their last repeater with one."""
        level = self._levels(failed)
        changed = np.flatnonzero(level != self._level)
        rows = self._hops[changed]
        spare = self._max_hops - rows.data
        before, after = (hops[changed].repeat(row_sizes(rows)) for hops in (self._level, level))
        meters, count = np.unique(
            rows.indices[(before <= spare) & (after > spare)], return_counts=True
        )
        return meters[count == self._routes[meters]]

    def _levels(self, failed: int) -> Ints:
        """Return each repeater's fewest hops to a DAP, or else the hop limit."""
        level = np.full(self._hops.shape[0], self._max_hops)
        is_working = np.arange(len(level)) != failed

        def step(repeaters: Ints, is_waiting: Mask) -> Ints:
            return linked_to(self._between, repeaters, is_waiting & is_working)

        first = self._first[is_working[self._first]]
        for hops, repeaters in enumerate(
            hop_levels(first, len(level), self._max_hops - 1, step), 1
        ):
            level[repeaters] = hops
        return level
