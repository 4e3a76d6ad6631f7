"""A network of DAPs as it would stand in the field, whoever chose it."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Floats, Ints, Mask
from ..network.repeaters import EVERY_GROUP as EVERY_GROUP
from ..study.study import Study

#: In place of a DAP's group, beside `EVERY_GROUP`: it serves one that the study does not have.
OTHER_GROUP = -2
#: In place of a meter's DAP: none has capacity for it, or it simply takes the best in its reach.
UNASSIGNED, BEST_DAP = -1, -2


@dataclass(frozen=True)
class Deployment:
    """The physical DAPs, new and existing, each listed once; and each meter's DAP."""

    #: Indices into the study's poles, which hold its position and its id.
    site: Ints
    #: 0 for a plain DAP, and n for the study's nth type.
    kind: Ints
    cost: Floats
    existing: Mask
    #: The group of meters that it was built for, as an index into their names, or `EVERY_GROUP`.
    #: With no groups it is 0.
    group: Ints
    #: For each meter: its primary DAP where capacity decides, `UNASSIGNED` or `BEST_DAP`.
    assignment: Ints

    def __len__(self) -> int:
        return len(self.site)

    @property
    def total_cost(self) -> float:
        """The cost of all the DAPs together."""
        return math.fsum(self.cost)

    @property
    def new_sites(self) -> Ints:
        """The sites of the new DAPs, in order."""
        return np.sort(self.site[~self.existing])

    def for_group(self, group: int, sites: Ints | None = None) -> Ints:
        """Return the DAPs that a group may use. Of shared ones, only those on any ``sites``."""
        is_shared = self.group == EVERY_GROUP
        if sites is not None:
            is_shared &= np.isin(self.site, sites)
        return np.flatnonzero((self.group == group) | is_shared)

    def of_sites(self, daps: Ints, meters: Ints, poles: Ints) -> Deployment:
        """Return some DAPs in the numbers of the study that `Study.of_sites` gives."""
        taken = replace(self, assignment=self.assignment[meters]).take(daps)
        site = np.searchsorted(poles, taken.site)
        return replace(taken, site=site, group=np.zeros(len(taken), np.intp))

    def table(self, study: Study) -> Mask:
        """Return a table of kinds × sites: where the DAPs stand."""
        table = np.zeros((len(study.types) + 1, len(study.poles)), bool)
        table[self.kind, self.site] = True
        return table

    def take(self, daps: Ints) -> Deployment:
        """Return some of the DAPs, in that order. The meters of the others become `UNASSIGNED`."""
        number = np.full(len(self), UNASSIGNED)
        number[daps] = np.arange(len(daps))
        arrays = self.site, self.kind, self.cost, self.existing, self.group
        site, kind, cost, existing, group = (array[daps] for array in arrays)
        return Deployment(site, kind, cost, existing, group, renumbered(self.assignment, number))

    def with_dap(self, site: int, kind: int, group: int) -> Deployment:
        """Add a new DAP. Its cost is NaN, for its pole and its type to decide."""
        arrays = self.site, self.kind, self.cost, self.existing, self.group
        added = site, kind, np.nan, False, group
        sites, kinds, cost, existing, groups = map(np.append, arrays, added)
        return Deployment(sites, kinds, cost, existing, groups, self.assignment)

    def without_assignment(self) -> Deployment:
        """Return the deployment in which every meter uses its best DAP."""
        return replace(self, assignment=np.full(len(self.assignment), BEST_DAP))

    def merged(self, keys: Ints) -> Deployment:
        """Merge the DAPs that have the same key into the first, and sort them by their keys."""
        _, firsts, number = np.unique(keys, return_index=True, return_inverse=True)
        return replace(self.take(firsts), assignment=renumbered(self.assignment, number))


def renumbered(assignment: Ints, number: Ints) -> Ints:
    """Return an assignment in which DAP n has become ``number[n]``."""
    return np.append(number, [BEST_DAP, UNASSIGNED])[assignment]
