"""The constrained problem, and an answer to it.

A row is *served* when it has its demand and, where capacities bind, an owner: one chosen column
that covers it and carries its weight. The aim is to serve as much as the quota and the budget
allow, and then to cost least.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...arrays import Floats, Ints, Mask, reduce_rows
from ..problem import Part, Problem

NOBODY = -1


@dataclass(frozen=True)
class Constrained:
    cover: Problem
    #: For each row, the capacity that it takes up.
    weight: Floats
    #: For each row, what serving it counts for.
    worth: Floats
    #: For each column. At most one column of a site may be chosen.
    site: Ints
    capacity: Floats
    #: Columns that must be chosen. They are free, and alone at their sites.
    fixed: Mask
    budget: float = math.inf
    #: Serving more worth than this counts for nothing.
    quota: float = math.inf

    @cached_property
    def binds(self) -> Mask:
        """The columns that cannot carry all the rows that they cover."""
        if np.isinf(self.capacity).all():
            return np.zeros(len(self.capacity), bool)
        return reduce_rows(np.add, self.cover.by_column, self.weight) > self.capacity

    @cached_property
    def has_owners(self) -> bool:
        return bool(self.binds.any())

    @cached_property
    def wanted(self) -> float:
        """The worth to serve, if nothing stood in the way."""
        return min(self.quota, math.fsum(self.worth))

    @property
    def serves_all(self) -> bool:
        return math.isinf(self.budget) and math.isinf(self.quota)

    def within(self, part: Part) -> Constrained:
        return replace(
            self,
            cover=part.problem,
            weight=self.weight[part.rows],
            worth=self.worth[part.rows],
            site=np.unique(self.site[part.columns], return_inverse=True)[1],
            capacity=self.capacity[part.columns],
            fixed=self.fixed[part.columns],
        )


@dataclass(frozen=True)
class Selection:
    chosen: Ints
    #: For each row, its owner or `NOBODY`; None where no capacity binds.
    owner: Ints | None
    #: Proven: no plan that serves as much, up to the quota, costs less.
    cost_bound: float
    #: How much more worth, up to the quota, a plan might yet serve. 0 is a proof that none can.
    more_worth: float
    sub_instances: int = 1
