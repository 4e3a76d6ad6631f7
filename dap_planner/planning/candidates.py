"""Every DAP that a plan could hold: one kind, on one site."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Floats, Ints, Mask, column_counts, row_sizes
from ..cover.constrained.problem import Constrained
from ..cover.problem import Problem
from ..network.coverage import Coverage
from .sites import PLAIN, Poles
from .study import Study


def offered(study: Study) -> Mask:
    """Kinds × sites: which DAPs may be built, or already stand."""
    poles = study.poles
    table = np.zeros((len(study.types) + 1, len(poles)), bool)
    free = (poles.site == np.arange(len(poles))) & ~poles.existing
    table[slice(1, None) if study.types else PLAIN] = free & (
        poles.allowed is None or poles.allowed
    )
    if poles.standing is not None:
        table[poles.standing[poles.existing], np.flatnonzero(poles.existing)] = True
    return table


@dataclass(frozen=True)
class Candidates:
    """Candidate ``kind × len(poles) + site`` is that row of the coverage, and that column of the
    covering problem. One that is not offered reaches nothing."""

    study: Study
    offered: Mask
    coverage: Coverage

    @property
    def _poles(self) -> Poles:
        return self.study.poles

    @cached_property
    def site(self) -> Ints:
        return np.tile(np.arange(len(self._poles)), len(self.offered))

    @cached_property
    def kind(self) -> Ints:
        return np.repeat(np.arange(len(self.offered)), len(self._poles))

    @cached_property
    def existing(self) -> Mask:
        return self.offered.ravel() & self._poles.existing[self.site]

    @cached_property
    def cost(self) -> Floats:
        own = self._poles.cost
        prices = np.array([own is None, *(one.cost for one in self.study.types)], float)
        return np.where(
            self.existing, 0, prices[self.kind] + (0 if own is None else own[self.site])
        )

    @cached_property
    def widest(self) -> Ints:
        """For each site, its candidate that reaches most meters."""
        sizes = np.where(
            self.offered, row_sizes(self.coverage.reach).reshape(self.offered.shape), -1
        )
        return sizes.argmax(axis=0) * len(self._poles) + np.arange(len(self._poles))

    @cached_property
    def in_reach(self) -> Ints:
        """For each meter, how many DAPs it can have: those that the widest types would give it."""
        reach = self.coverage.reach
        counts = column_counts(reach, self.widest)
        if len(self.offered) > 1:  # Over terrain, a narrower type may reach where the widest fails.
            counts = np.maximum(counts, column_counts(reach, np.arange(reach.shape[0])) > 0)
        return counts

    def problem(self, study: Study) -> Problem:
        """For a study that differs from ours in its demand at most."""
        flat = [np.nan_to_num(study.plane.flatten(s.points)) for s in (study.meters, study.poles)]
        demand = np.minimum(study.required, self.in_reach)
        return Problem(self.coverage.reach, demand, self.cost, flat[0], flat[1][self.site])

    def constrained(self, study: Study) -> Constrained:
        demand, weight = study.demand, study.meters.customers
        capacity = study.capacities[self.kind]
        if demand.is_partial:
            worth = weight
        elif np.isinf(capacity).all():
            worth = np.ones(len(weight))
        else:  # A meter with no customers must be served too, but never in place of one that has.
            worth = np.where(
                weight > 0,
                weight,
                weight[weight > 0].min(initial=1) / (2 * (weight == 0).sum() + 1),
            )
        budget = np.inf if demand.budget is None else demand.budget
        quota = (demand.target_coverage or np.inf) / 100 * (weight.sum() or 1)
        return Constrained(
            self.problem(study), weight, worth, self.site, capacity, self.existing, budget, quota
        )
