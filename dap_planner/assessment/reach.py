"""The part of the candidates' coverage that concerns one deployment."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from ..arrays import Ints, Mask, Matrix, column_counts, keep_entries, pair_keys, row_numbers
from ..candidates.candidates import Candidates, candidate_of
from ..network.coverage import Coverage
from ..network.routes import Routes
from ..runtime.progress import Progress
from ..study.study import Study
from .deployment import EVERY_GROUP, Deployment
from .weak_links import weak_routes

#: In place of a count, for the meters of a group that could not be planned.
UNKNOWN = -1


@dataclass(frozen=True)
class Reach:
    """The meters that each DAP of a deployment reaches, and how many DAPs each meter could have."""

    #: DAPs × meters: 1 where there is a route, and the DAP is for the meter's group. Where
    #: chance counts, a meter that is probably read, but by no such route, has one weak link.
    matrix: Matrix
    #: For each meter, how many DAPs it could have, or `UNKNOWN`.
    in_reach: Ints
    #: Pole–meter pairs in reach, among all the candidates.
    pair_count: int
    #: The links, if they are still at hand. They are large, and can be found again.
    coverage: Coverage | None = field(default=None, repr=False)
    #: Where chance counts: whether each meter depends on that weak link.
    is_weak: Mask | None = field(default=None, repr=False)

    @classmethod
    def of(cls, candidates: Candidates, deployment: Deployment) -> Reach:
        """Take a deployment's reach from the candidates that it was chosen among."""
        study, coverage = candidates.study, candidates.coverage
        matrix = coverage.reach[candidate_of(study, deployment.kind, deployment.site)]
        if study.meters.group is not None:
            group = deployment.group[row_numbers(matrix)]
            is_own = (group == EVERY_GROUP) | (group == study.meters.group[matrix.indices])
            matrix = keep_entries(matrix, is_own)
        if study.poles.are_candidates:
            return cls(matrix, candidates.in_reach, coverage.pair_count, coverage)
        return cls(matrix, column_counts(matrix, np.arange(len(deployment))), matrix.nnz, coverage)

    @cached_property
    def daps_in_range(self) -> Ints:
        """For each meter, how many of the DAPs it has a route to, whatever their capacity."""
        return column_counts(self.matrix, np.arange(self.matrix.shape[0]))

    def links(self, study: Study, deployment: Deployment, progress: Progress) -> Coverage:
        """Return the links of at least the deployment's DAPs, with a row for each candidate."""
        if self.coverage is not None:
            return self.coverage
        return study.network.coverage(deployment.table(study), math.inf, progress.quiet())

    def routes(
        self, study: Study, deployment: Deployment, coverage: Coverage, progress: Progress
    ) -> Routes:
        """Return a route for each 1 of the matrix, given the `links`. Its ``pole`` is the DAP."""
        rows = candidate_of(study, deployment.kind, deployment.site)
        traced = Routes.join(list(coverage.trace(np.unique(rows), progress)))
        dap, meter = row_numbers(self.matrix), self.matrix.indices
        keys = pair_keys(traced.pole, traced.meter)
        order, wanted = np.argsort(keys), pair_keys(rows[dap], meter)
        place = np.searchsorted(keys[order], wanted)
        is_safe = np.append(keys[order], -1)[place] == wanted
        safe = replace(traced.take(order[place[is_safe]]), pole=dap[is_safe])
        if is_safe.all():
            return safe
        weak = weak_routes(study, deployment, dap[~is_safe], meter[~is_safe], progress)
        return Routes.join([safe, weak])
