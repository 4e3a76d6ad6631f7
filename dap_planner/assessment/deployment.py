"""A network of DAPs as it would stand in the field, whoever chose it."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Floats, Ints, Mask
from ..study.study import Study

#: In place of a DAP's group: it serves them all, or only one that the study does not have.
EVERY_GROUP, OTHER_GROUP = -1, -2
#: In place of a meter's DAP: none has room for it, or it simply takes the best in its reach.
UNASSIGNED, BEST_DAP = -1, -2


@dataclass(frozen=True)
class Deployment:
    """Physical DAPs, new and existing, each listed once; and each meter's DAP."""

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
        return math.fsum(self.cost)

    @property
    def new_sites(self) -> Ints:
        return np.sort(self.site[~self.existing])

    def for_group(self, group: int) -> Ints:
        """The DAPs that its meters may use."""
        return np.flatnonzero(np.isin(self.group, (group, EVERY_GROUP)))

    def table(self, study: Study) -> Mask:
        """Kinds × sites: where its DAPs stand."""
        table = np.zeros((len(study.types) + 1, len(study.poles)), bool)
        table[self.kind, self.site] = True
        return table

    def take(self, daps: Ints) -> Deployment:
        """Some of the DAPs, in that order. The meters of the others become `UNASSIGNED`."""
        number = np.full(len(self), UNASSIGNED)
        number[daps] = np.arange(len(daps))
        arrays = self.site, self.kind, self.cost, self.existing, self.group
        site, kind, cost, existing, group = (array[daps] for array in arrays)
        return Deployment(site, kind, cost, existing, group, renumbered(self.assignment, number))

    def with_dap(self, site: int, kind: int, group: int) -> Deployment:
        """One more, which is new. Its cost is NaN, for its pole and its type to decide."""
        arrays = self.site, self.kind, self.cost, self.existing, self.group
        added = site, kind, np.nan, False, group
        sites, kinds, cost, existing, groups = map(np.append, arrays, added)
        return Deployment(sites, kinds, cost, existing, groups, self.assignment)

    def merged(self, keys: Ints) -> Deployment:
        """DAPs with the same key become the first of them. They come in the order of their keys."""
        _, firsts, number = np.unique(keys, return_index=True, return_inverse=True)
        return replace(self.take(firsts), assignment=renumbered(self.assignment, number))


def renumbered(assignment: Ints, number: Ints) -> Ints:
    """An assignment in which DAP n has become ``number[n]``."""
    return np.append(number, [BEST_DAP, UNASSIGNED])[assignment]
