"""Giving each meter that is probably read a DAP, as a plan for a read rate does."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..arrays import (
    Floats,
    Ints,
    Mask,
    Matrix,
    has_entries,
    keep_entries,
    pattern_of_pairs,
    row_numbers,
)
from ..cover.constrained.solve import assign_without_search
from ..cover.siting import SitingProblem
from ..ground import earth
from ..runtime.progress import Progress
from ..shadowing.worlds import EXPECTED, share_of_worlds
from ..study.study import Study
from .capacity import assignment_problem, could_be_full
from .deployment import UNASSIGNED, Deployment
from .reach import UNKNOWN, Reach
from .read_rate import PROBABLE, heard_by_each
from .weak_links import weak_links

#: A meter may fall back on a DAP that hears it in at least this share of the worlds.
_FALLBACK_SHARE = 0.1


@dataclass(frozen=True)
class WeakAssignment:
    """Each meter's DAP, by a safe route or else by a weak link.

    Meters keep their DAPs, as far as those have capacity. The others get a safe or a likely one if
    that can be done, and else fall back on any DAP that has room and hears them.
    """

    study: Study
    given: Deployment
    #: The DAPs' safe routes.
    safe: Reach
    #: Each meter's chance of being heard, and each DAP's capacity.
    chance: Floats
    capacity: Floats
    progress: Progress
    #: A search leaves this off, to see where the safe and likely links lack capacity.
    may_fall_back: bool = True

    @cached_property
    def deployment(self) -> Deployment:
        """The given DAPs, with the assignment."""
        if not self.is_capacitated:
            return self.given.without_assignment()
        assignment = np.maximum(self.given.assignment, UNASSIGNED)
        if (assignment == UNASSIGNED).all():
            assignment = np.where(self._best == UNASSIGNED, self._nearest_safe(), self._best)
        elif not _holds(self._likely, assignment):
            usable = self._all_links if self.may_fall_back else self._likely
            assignment[~_has_link(usable, assignment)] = UNASSIGNED
        for links in self._ever_more_links():
            if _holds(links, assignment):
                assignment = assign_without_search(
                    self._problem_of(links), assignment, self.progress
                )
                if (assignment[self._probable] != UNASSIGNED).all():
                    break
        return replace(self.given, assignment=assignment)

    @cached_property
    def reach(self) -> Reach:
        """The safe routes, and a weak link for each meter that has or awaits its DAP by one."""
        safe, assignment = self.safe, self.deployment.assignment
        dap = np.where(assignment >= 0, assignment, self._best)
        is_weak = (dap != UNASSIGNED) & ~_has_link(safe.matrix, dap)
        weak = pattern_of_pairs(dap[is_weak], np.flatnonzero(is_weak), safe.matrix.shape)
        in_reach = np.where(is_weak, np.maximum(safe.in_reach, 1), safe.in_reach)
        return replace(safe, matrix=safe.matrix + weak, in_reach=in_reach, is_weak=is_weak)

    @cached_property
    def is_capacitated(self) -> bool:
        """Whether capacity decides which DAP each meter has."""
        return could_be_full(self.study, self.capacity) and self.problem.is_capacitated

    @cached_property
    def problem(self) -> SitingProblem:
        """The problem of giving each meter to a DAP by a safe route or a likely link."""
        return self._problem_of(self._likely)

    @cached_property
    def _probable(self) -> Ints:
        """The meters that are probably heard, but for those read, and of groups with no plan."""
        is_planned = (self.safe.in_reach != UNKNOWN) & ~self.study.meters.is_read
        return np.flatnonzero((self.chance >= PROBABLE) & is_planned)

    @property
    def weakly_linked(self) -> Ints:
        """The meters that are probably heard, and have no safe route."""
        return self._probable[self.safe.daps_in_range[self._probable] == 0]

    @cached_property
    def _weak_links(self) -> tuple[Matrix, Ints]:
        return weak_links(self.study, self.given, self.weakly_linked, self.progress)

    @property
    def _best(self) -> Ints:
        """The best DAP of each meter that is probably heard and has no safe route."""
        return self._weak_links[1]

    @cached_property
    def _likely(self) -> Matrix:
        """DAPs × meters: the safe routes, and for meters with none, the likely links."""
        return self.safe.matrix + self._weak_links[0]

    @cached_property
    def _all_links(self) -> Matrix:
        """DAPs × meters: the likely links, and those on which a meter could fall back."""
        dap, meter, masks = heard_by_each(self.study, self.given, EXPECTED, self.progress)
        kept = (share_of_worlds(masks) >= _FALLBACK_SHARE) & np.isin(meter, self._probable)
        return self._likely + pattern_of_pairs(dap[kept], meter[kept], self._likely.shape)

    def _ever_more_links(self) -> Iterator[Matrix]:
        """Yield the likely links, then with those to fall back on, and last for safe meters too."""
        yield self._likely
        if not self.may_fall_back:
            return
        has_no_route = self.safe.daps_in_range[self._all_links.indices] == 0
        yield self._likely + keep_entries(self._all_links, has_no_route)
        yield self._all_links

    def _problem_of(self, links: Matrix) -> SitingProblem:
        return replace(assignment_problem(self.study, self.given, links), capacity=self.capacity)

    def _nearest_safe(self) -> Ints:
        """Return each meter's nearest DAP among those with a safe route, or `UNASSIGNED`."""
        study, dap, meter = self.study, row_numbers(self.safe.matrix), self.safe.matrix.indices
        ends = study.poles.points[self.given.site[dap]], study.meters.points[meter]
        furthest_first = np.argsort(-earth.distance_m(*ends), kind="stable")
        nearest = np.full(len(study.meters), UNASSIGNED)
        nearest[meter[furthest_first]] = dap[furthest_first]
        return nearest


def _holds(links: Matrix, assignment: Ints) -> bool:
    """Tell whether a matrix of DAPs × meters has the link of every meter that is assigned."""
    return bool(_has_link(links, assignment)[assignment != UNASSIGNED].all())


def _has_link(links: Matrix, dap: Ints) -> Mask:
    """Tell whether each meter has a DAP, and an entry for it in a matrix of DAPs × meters."""
    has_link = dap >= 0
    has_link[has_link] = has_entries(links, dap[has_link], np.flatnonzero(has_link))
    return has_link
