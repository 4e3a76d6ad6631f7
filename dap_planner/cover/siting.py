"""The siting problem, which holds every option of a plan.

It is capacitated maximal covering (after Church and ReVelle, 1974, and Current and Storbeck, 1988):

    x[j]     column j is chosen
    y[i]     row i is served
    z[i, j]  row i is assigned to column j, which covers it

    first maximise  min(target, Σ value[i] y[i]),  and then minimise  Σ cost[j] x[j],  such that

    Σⱼ a[i, j] x[j] ≥ demand[i] y[i]         a served row has its demand,
    Σⱼ z[i, j] ≥ y[i]                        and is assigned, whole, to one column
    Σᵢ load[i] z[i, j] ≤ capacity[j] x[j]    that has capacity for it;
    Σ cost[j] x[j] ≤ budget
    at most one x[j] = 1 at each site, and x[j] = 1 for the fixed columns.

Where no capacity binds, z is left out. Two options change what covering means:

- With a `Backbone`, some columns are repeaters, and a[i, j] is 1 also where DAP j reaches row i
  over chosen repeaters.
- With chances, y[i] = 1 − Πⱼ (1 − chance[i, j] x[j]), after Daskin's expected covering (1983).
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..arrays import (
    Floats,
    Ints,
    Mask,
    Matrix,
    column_counts,
    pattern,
    reduce_rows,
    row_sizes,
    stack_rows,
)
from .backbone import Backbone
from .problem import Part, Problem

#: The column of a row that is not assigned, and of a site where none is chosen.
NO_COLUMN = -1


@dataclass(frozen=True)
class SitingProblem:
    """A covering problem with values, capacities, rival columns, repeaters and chances."""

    #: What each column covers by itself, or for a repeater, at best.
    cover: Problem
    #: For each row, the capacity that it takes up.
    load: Floats
    #: For each row, what serving it counts for.
    value: Floats
    #: For each column, its site. At most one column of a site may be chosen.
    site: Ints
    #: For each column, the most load that it can carry.
    capacity: Floats
    #: Columns that must be chosen. They are free, and alone at their sites.
    fixed: Mask
    budget: float = math.inf
    #: Serving more value than this counts for nothing.
    target: float = math.inf
    #: The links between the columns, or None if all are DAPs.
    repeaters: Backbone | None = None
    #: The matrix of `cover` with the chance of each 1, in single precision; None if all are sure.
    chance: Matrix | None = None

    @cached_property
    def backbone(self) -> Backbone:
        """The links between the columns, of which there are none if all are DAPs."""
        return self.repeaters or Backbone.of_daps(self.cover.by_column)

    @cached_property
    def link_chance(self) -> Matrix:
        """Columns × rows: the chance that each column reaches each row, which may always be 1."""
        return self.cover.by_column.astype(np.float32) if self.chance is None else self.chance

    @cached_property
    def binds(self) -> Mask:
        """Whether each column could cover more load than it can carry."""
        if np.isinf(self.capacity).all():
            return np.zeros(len(self.capacity), bool)
        if self.repeaters:
            return self.load.sum() > self.capacity
        return reduce_rows(np.add, self.cover.by_column, self.load) > self.capacity

    @cached_property
    def is_capacitated(self) -> bool:
        """Whether any capacity binds, so that rows must be assigned to columns."""
        return bool(self.binds.any())

    @cached_property
    def wanted_value(self) -> float:
        """The value to serve if nothing stood in the way: the target, or all that there is."""
        return min(self.target, math.fsum(self.value))

    @property
    def serves_all(self) -> bool:
        """Whether every row is to be served, there being no budget and no target."""
        return math.isinf(self.budget) and math.isinf(self.target)

    @property
    def is_plain_cover(self) -> bool:
        """Whether the options change nothing: all rows are served, by any columns that reach them.

        With repeaters, each row must also need only one DAP.
        """
        is_limited = self.is_capacitated or math.isfinite(self.budget)
        needs_backup = self.repeaters and self.cover.demand.max(initial=0) > 1
        return not (is_limited or needs_backup or self.target < math.fsum(self.value))

    @cached_property
    def has_rivals(self) -> bool:
        """Whether any site has several columns that cover something."""
        return bool(np.bincount(self.site, row_sizes(self.cover.by_column) > 0).max(initial=0) > 1)

    @cached_property
    def need(self) -> Ints:
        """For each row, the DAPs with which it counts as served.

        Repeaters may leave it short however much is built, so if all are to be served, one will do.
        """
        demand = self.cover.demand
        return np.ones_like(demand) if self.repeaters and self.serves_all else np.maximum(demand, 1)

    @cached_property
    def partial_credit(self) -> tuple[Ints, Floats]:
        """For each row, so many DAPs that are each worth so much where values tie, before the cost.

        That is every backup, if all are to be served; or a first DAP, if a budget is to be spent.
        """
        demand = self.cover.demand
        if self.serves_all:
            return demand, 1.0 * (self.value > 0)
        is_spent = math.isfinite(self.budget) and not self.is_capacitated
        return np.minimum(demand, 1), self.value * is_spent

    def mask(self, columns: Ints) -> Mask:
        """Return whether each column is among some, or is fixed."""
        chosen = self.fixed.copy()
        chosen[columns] = True
        return chosen

    def is_free(self, chosen: Mask) -> Mask:
        """Return whether each column's site has none of the chosen columns."""
        return ~np.isin(self.site, self.site[chosen])

    def with_demand(self, demand: Ints) -> SitingProblem:
        """Return the problem in which the rows have other demands."""
        return replace(self, cover=replace(self.cover, demand=demand))

    def with_cost(self, cost: Floats) -> SitingProblem:
        """Return the problem in which the columns have other costs."""
        return replace(self, cover=replace(self.cover, cost=cost))

    def with_standing(self, chosen: Mask) -> SitingProblem:
        """Return a problem with no repeaters once some DAPs stand, and their rivals are gone."""
        usable = np.flatnonzero(chosen | self.is_free(chosen))
        problem = replace(self.with_cost(self.cover.cost * ~chosen), fixed=chosen)
        return problem._with_reach(usable, self.cover.by_column[usable])

    def beside(self, repeaters: Mask) -> SitingProblem:
        """Return the problem of choosing only the DAPs, once some repeaters are built."""
        is_dap, spent = self.backbone.is_dap, self.cover.cost_of(np.flatnonzero(repeaters))
        daps = np.flatnonzero(is_dap & self.is_free(repeaters))
        reach = self.backbone.reach_of_each(daps, np.flatnonzero(repeaters))
        budget = max(self.budget - spent, 0)
        problem = replace(self, repeaters=None, fixed=self.fixed & is_dap, budget=budget)
        return problem._with_reach(daps, reach)

    def _with_reach(self, columns: Ints, reach: Matrix) -> SitingProblem:
        """Return the problem in which only some columns reach anything, and demands can be met.

        For a budget or a target, a row whose demand had to be lowered counts for nothing.
        """
        demand = np.minimum(self.cover.demand, count_sites(reach, self.site[columns]))
        place = np.full(self.cover.column_count, NO_COLUMN)
        place[columns] = np.arange(len(columns))
        by_column = stack_rows([reach], place, self.cover.row_count)
        value = self.value if self.serves_all else self.value * (demand == self.cover.demand)
        return replace(
            self, cover=replace(self.cover, by_column=by_column, demand=demand), value=value
        )

    def within(self, part: Part) -> SitingProblem:
        """Return a problem of sure links and no repeaters for only a part's rows and columns."""
        return replace(
            self,
            cover=part.problem,
            load=self.load[part.rows],
            value=self.value[part.rows],
            site=np.unique(self.site[part.columns], return_inverse=True)[1],
            capacity=self.capacity[part.columns],
            fixed=self.fixed[part.columns],
        )


def count_sites(reach: Matrix, site: Ints) -> Ints:
    """Return, for each row, the number of sites whose columns reach it."""
    if len(np.unique(site)) < len(site):
        reach = (
            pattern(site, np.arange(len(site) + 1), (len(site), site.max() + 1)).T.tocsr() @ reach
        )
    return column_counts(reach, np.arange(reach.shape[0]))
