"""The devices that a plan could have: every candidate DAP, and then the repeaters."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..arrays import Floats, Ints, Mask, Matrix, keep_entries, row_sizes
from ..assessment.assessment import Assessment
from ..assessment.deployment import BEST_DAP, UNASSIGNED, Deployment, renumbered
from ..assessment.reach import Reach
from ..candidates.candidates import Candidates, candidate_of
from ..cover.backbone import Backbone
from ..cover.search import Context
from ..network.repeaters import RepeaterNetwork
from ..runtime.packages import sparse
from ..runtime.progress import Progress
from ..study.dap_types import PLAIN
from ..study.repeaters import Repeaters
from ..study.study import Study


@dataclass(frozen=True)
class Devices:
    """The DAPs and the repeaters that stand or could be built, numbered as a problem's columns."""

    candidates: Candidates
    #: The study's repeaters, and then those on offer.
    repeaters: Repeaters
    #: Whether each repeater must stay. It has then been paid for.
    is_kept: Mask
    context: Context

    @classmethod
    def of(
        cls, candidates: Candidates, context: Context, offers: bool = False, keeps: bool = True
    ) -> Devices:
        """List the devices, with a repeater on each free pole if it ``offers`` them.

        Unless it ``keeps`` them, the study's new repeaters may go.
        """
        study, repeaters = candidates.study, candidates.study.repeaters
        is_kept = repeaters.existing | keeps
        if offers:
            free = np.setdiff1d(np.flatnonzero(study.poles.may_have_repeater), repeaters.site)
            repeaters = repeaters.joined(Repeaters.on(free, study.requirements.repeater_cost or 0))
            is_kept = np.append(is_kept, np.zeros(len(free), bool))
        return cls(candidates, repeaters, is_kept, context)

    @property
    def study(self) -> Study:
        """The study, with the repeaters that it was given."""
        return self.candidates.study

    def in_study(self, study: Study) -> Devices:
        """Return the same devices in a study that asks something else of them."""
        return replace(self, candidates=replace(self.candidates, study=study))

    @property
    def spent(self) -> float:
        """The cost of the repeaters that are kept, which no search can save."""
        return self.repeaters.take(self.is_kept).total_cost

    @property
    def has_choice_of_repeaters(self) -> bool:
        """Whether any repeater may be built or left out."""
        return not self.is_kept.all()

    @cached_property
    def is_dap(self) -> Mask:
        """Whether each device is a DAP, whose number is then that of its candidate."""
        return np.arange(len(self.site)) < len(self.candidates.site)

    @cached_property
    def site(self) -> Ints:
        """Each device's site."""
        return np.append(self.candidates.site, self.repeaters.site)

    @cached_property
    def radio(self) -> Ints:
        """For each device, the candidate that has its links to the meters."""
        repeaters = candidate_of(self.study, np.array(PLAIN), self.repeaters.site)
        return np.append(np.arange(len(self.candidates.site)), repeaters)

    @cached_property
    def fixed(self) -> Mask:
        """Whether each device stands already, or must stay."""
        return np.append(self.candidates.existing, self.is_kept)

    @cached_property
    def offered(self) -> Mask:
        """Whether each device stands, or could be built."""
        return np.append(self.candidates.offered.ravel(), np.ones(len(self.repeaters), bool))

    @cached_property
    def cost(self) -> Floats:
        """Each device's cost, which is 0 if it is fixed."""
        return np.append(self.candidates.cost, self.repeaters.cost) * ~self.fixed

    @cached_property
    def exclusive_site(self) -> Ints:
        """A number that devices share if only one can be built. A fixed repeater has its own."""
        apart = len(self.study.poles) + np.arange(len(self.site))
        return np.where(self.fixed & ~self.is_dap, apart, self.site)

    def chosen_in(self, assessment: Assessment) -> tuple[Ints, Ints]:
        """Return the devices of an assessed plan, and each meter's where capacity decides."""
        placed, sites = assessment.deployment, assessment.study.repeaters.site
        daps = candidate_of(self.study, placed.kind, placed.site)
        repeaters = np.flatnonzero(~self.is_dap & np.isin(self.site, sites))
        return np.append(daps, repeaters), renumbered(placed.assignment, daps)

    def deployment(self, chosen: Ints, assigned: Ints | None = None) -> Deployment:
        """Return the DAPs among some devices. Under capacity, ``assigned`` has each meter's."""
        candidates, daps = self.candidates, chosen[self.is_dap[chosen]]
        assignment = np.full(len(self.study.meters), BEST_DAP)
        if assigned is not None:
            place = np.full(len(self.site), UNASSIGNED)
            place[daps] = np.arange(len(daps))
            assignment = renumbered(assigned, place)
        arrays = candidates.site, candidates.kind, candidates.cost, candidates.existing
        site, kind, cost, existing = (array[daps] for array in arrays)
        return Deployment(site, kind, cost, existing, np.zeros(len(daps), np.intp), assignment)

    def study_with(self, chosen: Ints) -> Study:
        """Return the study that has the repeaters among some devices, and those that must stay."""
        is_built = self.is_kept | np.isin(np.flatnonzero(~self.is_dap), chosen)
        if np.array_equal(np.flatnonzero(is_built), np.arange(len(self.study.repeaters))):
            return self.study
        return replace(self.study, repeaters=self.repeaters.take(is_built))

    def reach(self, study: Study, deployment: Deployment, progress: Progress) -> Reach:
        """Return the safe routes of some DAPs, over the repeaters of a `study_with` some."""
        candidates = self.candidates
        if study is self.study:
            return Reach.of(candidates, deployment)
        coverage = study.network.coverage(deployment.table(study), math.inf, progress.quiet())
        matrix = coverage.reach[candidate_of(study, deployment.kind, deployment.site)]
        return Reach(matrix, candidates.in_reach, candidates.coverage.pair_count, coverage)

    @property
    def given_repeaters(self) -> Ints:
        """The devices that are the study's own repeaters."""
        return np.flatnonzero(~self.is_dap)[: len(self.study.repeaters)]

    def backbone(self) -> Backbone:
        """Return the devices' safe links to the meters and to each other."""
        of_daps = self.candidates.coverage.own_reach
        of_daps = keep_entries(of_daps, self.candidates.offered.ravel().repeat(row_sizes(of_daps)))
        hops = sparse.csr_matrix((len(self.repeaters), of_daps.shape[1]), dtype=np.int8)
        if (network := self._network) is not None:
            table = np.zeros_like(self.candidates.offered)
            table[PLAIN, self.repeaters.site] = True
            mesh = replace(network, max_hops=2).mesh_coverage(table, *self._means)
            hops = mesh.hop_counts(self.repeaters.site, network.max_hops - 1, self._means[1])
        hops = sparse.vstack([of_daps.astype(np.int8), hops], "csr")
        return Backbone(hops, self.links, self.is_dap, int(self.study.requirements.max_hops))

    @cached_property
    def links(self) -> Matrix:
        """Devices × devices: the repeaters that each has a safe link to."""
        count, offered = len(self.site), self.candidates.offered
        if (network := self._network) is None:
            return sparse.csr_matrix((count, count), dtype=bool)
        direct = replace(network.among_poles, max_hops=1).mesh_coverage(offered, *self._means).reach
        between = network.among_poles.mesh_coverage(np.zeros_like(offered), *self._means).relay
        none = sparse.csr_matrix((len(self.repeaters),) * 2, dtype=bool)
        links = sparse.vstack([direct, none if between is None else between.matrix], "csr")
        return sparse.csr_matrix(
            (links.data, links.indices + offered.size, links.indptr), (count,) * 2
        )

    @cached_property
    def _network(self) -> RepeaterNetwork | None:
        """The network with all the repeaters, or None if no route could use any."""
        network = replace(self.study, repeaters=self.repeaters).network
        return network if isinstance(network, RepeaterNetwork) and network.max_hops > 1 else None

    @property
    def _means(self) -> tuple[float, Progress]:
        return self.context.search.memory_limit_mb, self.context.progress.quiet()


def may_gain_by_repeaters(study: Study) -> bool:
    """Tell whether repeaters may be built, and a DAP would not do as well in each one's place."""
    cost, sites = study.requirements.repeater_cost, np.flatnonzero(study.poles.may_have_repeater)
    if cost is None or study.requirements.max_hops == 1 or not len(sites):
        return False
    dap_cost = study.price(np.full(len(sites), PLAIN), sites)
    is_rivalled = study.poles.is_allowed[sites] & (dap_cost <= cost)
    needs_several_daps = (study.required > 1).any() or np.isfinite(study.capacities).any()
    return bool(study.types or needs_several_daps or not is_rivalled.all())


def off_repeaters(candidates: Candidates, but: Ints | tuple[()] = ()) -> Candidates:
    """Return the candidates without the DAPs on the poles of the study's new repeaters."""
    study = candidates.study
    if not len(taken := np.setdiff1d(study.repeaters.new_sites, but).astype(np.intp)):
        return candidates
    allowed = study.poles.is_allowed.copy()
    allowed[taken] = False
    narrowed = candidates.narrowed(replace(study, poles=replace(study.poles, allowed=allowed)))
    return replace(narrowed, study=study, counted_in_reach=candidates.in_reach)
