"""Every DAP that a plan could hold: one kind, on one site."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property, reduce
from operator import add

import numpy as np

from ..arrays import Floats, Ints, Mask, Matrix, column_counts, keep_entries, row_sizes
from ..network.coverage import Coverage
from ..network.repeaters import RepeaterNetwork
from ..runtime.progress import Progress
from ..study.dap_types import PLAIN
from ..study.repeaters import Repeaters
from ..study.study import Study


def offered(study: Study) -> Mask:
    """Return a table of kinds × sites: the DAPs that may be built, or that already stand."""
    poles = study.poles
    table = np.zeros((len(study.types) + 1, len(poles)), bool)
    free = (poles.site == np.arange(len(poles))) & ~poles.existing & poles.is_allowed
    table[slice(1, None) if study.types else PLAIN] = free
    if poles.standing is not None:
        table[poles.standing[poles.existing], np.flatnonzero(poles.existing)] = True
    return table


def candidate_of(study: Study, kind: Ints, site: Ints) -> Ints:
    """Return the numbers of some candidates: their rows of the coverage."""
    return kind * len(study.poles) + site


@dataclass(frozen=True)
class Candidates:
    """Every kind of DAP on every site, numbered by `candidate_of`, with what it reaches.

    One that is not offered reaches nothing.
    """

    study: Study
    offered: Mask
    coverage: Coverage
    #: `in_reach`, where it was counted before some poles were given to repeaters.
    counted_in_reach: Ints | None = None

    @cached_property
    def site(self) -> Ints:
        """Each candidate's site."""
        return np.tile(np.arange(len(self.study.poles)), len(self.offered))

    @cached_property
    def kind(self) -> Ints:
        """Each candidate's kind."""
        return np.repeat(np.arange(len(self.offered)), len(self.study.poles))

    @cached_property
    def existing(self) -> Mask:
        """Whether each candidate is a DAP that already stands."""
        return self.offered.ravel() & self.study.poles.existing[self.site]

    @cached_property
    def cost(self) -> Floats:
        """Each candidate's cost, which is 0 if it already stands."""
        return np.where(self.existing, 0, self.study.price(self.kind, self.site))

    @cached_property
    def widest_kind(self) -> Ints:
        """For each site, the offered kind that reaches most meters."""
        sizes = row_sizes(self.coverage.reach).reshape(self.offered.shape)
        return np.where(self.offered, sizes, -1).argmax(axis=0)

    @cached_property
    def in_reach(self) -> Ints:
        """For each meter, the number of sites from which a DAP or a repeater could reach it.

        A repeater counts if it stands or could be built, and could have a route to a DAP. With a
        budget or a target, new ones count only as one site for a meter that has no other. Otherwise
        offering them would raise what a meter must have before it counts as served.
        """
        if self.counted_in_reach is not None:
            return self.counted_in_reach
        if not self.study.uses_repeaters:
            return self.dap_sites_in_reach
        reach = self.coverage.own_reach
        reach = keep_entries(reach, np.repeat(self.offered.ravel(), row_sizes(reach)))
        count = self._count_sites(reach, self._repeater_reach(with_new=True))
        if self.study.requirements.is_partial and (self.study.required > 1).any():
            without_new = self._count_sites(reach, self._repeater_reach(with_new=False))
            return np.maximum(without_new, count > 0)
        return count

    @cached_property
    def dap_sites_in_reach(self) -> Ints:
        """For each meter, the number of sites from which a DAP reaches it, over any repeaters."""
        return self._count_sites(self.coverage.reach, [])

    def _count_sites(self, reach: Matrix, by_site: list[Matrix]) -> Ints:
        site_count = len(self.study.poles)
        starts = site_count * np.flatnonzero(self.offered.any(axis=1))
        if len(starts) > 1 or by_site:  # Over terrain, no one type need reach all that others do.
            reach = reduce(
                add, [*(reach[start : start + site_count] for start in starts), *by_site]
            )
        return column_counts(reach, np.arange(reach.shape[0]))

    def _repeater_reach(self, with_new: bool) -> list[Matrix]:
        """Return what repeaters could reach from the sites that may have no plain DAP, if any."""
        study, repeaters = self.study, self.study.repeaters
        if not with_new:
            repeaters = repeaters.take(repeaters.existing)
        elif study.requirements.repeater_cost is not None:
            repeaters = repeaters.joined(
                Repeaters.on(np.flatnonzero(study.poles.may_have_repeater))
            )
        network = replace(
            study, repeaters=repeaters.take(~self.offered[PLAIN, repeaters.site])
        ).network
        if not isinstance(network, RepeaterNetwork):
            return []
        return [network.repeater_reach(self.offered, Progress())]

    def narrowed(self, study: Study) -> Candidates:
        """Return the candidates of a study that offers only some of these, with no new search."""
        table, coverage = offered(study), self.coverage
        if (table != self.offered).any():
            is_offered = np.repeat(table.ravel(), row_sizes(coverage.reach))
            coverage = replace(coverage, reach=keep_entries(coverage.reach, is_offered))
        return Candidates(study, table, coverage, self.counted_in_reach)
