"""Assessing one draft after another as `planner.evaluate_plan` would, but with links kept."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..arrays import Floats, Ints, row_numbers
from ..assessment.assessment import Assessment
from ..assessment.reasons import Reasons
from ..candidates.candidates import Candidates, candidate_of, offered
from ..cover.search import searching
from ..network.coverage import MeshCoverage
from ..network.repeaters import RepeaterNetwork
from ..planning.evaluate import REASSIGNING, evaluate, given_daps
from ..planning.plan import Plan, Proof
from ..runtime.progress import Progress
from ..study.checks import checked
from ..study.dap_types import PLAIN
from ..study.repeaters import Repeaters
from ..study.study import Study
from .draft import Draft


@dataclass(frozen=True, eq=False)
class Outcome:
    """A draft, and what it does for the meters."""

    draft: Draft
    #: What each DAP on offer would reach with no repeaters.
    candidates: Candidates
    assessment: Assessment
    #: For each meter, its `Reason`.
    reason: Ints

    @property
    def plan(self) -> Plan:
        """The outcome as a plan, of which nothing is proven."""
        return Plan(self.assessment, Proof(optimised=False))

    def changed_since(self, before: Outcome | None) -> Ints:
        """Return the meters whose status, reason or links are not what they were."""
        if before is None:
            return np.arange(len(self.reason))
        return np.flatnonzero((self._state != before._state).any(axis=0))

    @cached_property
    def _state(self) -> Floats:
        """A fingerprint of each meter: its status, its reason, its DAPs and its assigned DAP.

        Each possible DAP has a random number, so their sum stands for a meter's set of DAPs.
        """
        assessment, placed = self.assessment, self.assessment.deployment
        numbers = np.random.default_rng(0).integers(1, 2**40, self.candidates.offered.size)
        dap_number = numbers[candidate_of(assessment.study, placed.kind, placed.site)]
        if len(repeaters := assessment.study.repeaters):  # They change the routes of their DAPs.
            routes = assessment.backbone(Progress()).routes
            marks = numbers[repeaters.site[routes.meter]] // len(repeaters)
            dap_number = dap_number + np.bincount(routes.pole, marks, len(placed))
        matrix = assessment.reach.matrix
        in_range = np.bincount(matrix.indices, dap_number[row_numbers(matrix)], len(self.reason))
        assigned = np.append(dap_number, [0, 0])[placed.assignment]
        return np.array([assessment.status, self.reason, in_range, assigned])


class Editor:
    """An assessor of drafts, which finds links again only for a DAP where none was on offer.

    Use it from one thread at a time.
    """

    def __init__(self, study: Study, memory_limit_mb: float, progress: Progress) -> None:
        self._study, self._memory_limit_mb = checked(study, progress), memory_limit_mb
        #: All that was ever on offer; and what is now, with its reasons.
        self._ever_offered: Candidates | None = None
        self._current: tuple[Candidates, Reasons] | None = None

    def assess(self, draft: Draft, progress: Progress) -> Outcome:
        """Work out what a draft does."""
        candidates, reasons = self._candidates(draft, progress)
        assessment = assessed(candidates, draft, progress)
        reach = assessment.reach
        reason = reasons.of(assessment.status, reach.in_reach, reach.daps_in_range, progress)
        return Outcome(draft, candidates, assessment, reason)

    def _candidates(self, draft: Draft, progress: Progress) -> tuple[Candidates, Reasons]:
        placed = draft.deployment()
        poles = replace(draft.poles_of(self._study), standing=None)
        poles = poles.with_standing(
            placed.site[placed.existing], np.maximum(placed.kind[placed.existing], PLAIN)
        )
        study = replace(self._study, poles=poles.allowing(placed.site))
        if self._current is None or not _has_same_poles(self._current[0].study, study):
            self._current = self._narrowed(study, progress), Reasons(study)
        return self._current

    def _narrowed(self, study: Study, progress: Progress) -> Candidates:
        table = offered(study)
        if study.uses_repeaters:  # Any site may get a repeater, which has the plain DAP's links.
            table[PLAIN] = True
        known = np.zeros_like(table) if self._ever_offered is None else self._ever_offered.offered
        if self._ever_offered is None or (table & ~known).any():
            network = replace(study, repeaters=Repeaters.on()).network
            coverage = network.coverage(table | known, self._memory_limit_mb, progress)
            self._ever_offered = Candidates(study, table | known, coverage)
        if study.uses_repeaters:
            return Candidates(study, offered(study), self._ever_offered.coverage)
        return self._ever_offered.narrowed(study)


def assessed(candidates: Candidates, draft: Draft, progress: Progress) -> Assessment:
    """Assess a draft whose DAPs are all among the candidates."""
    placed = draft.deployment()
    if candidates.study.uses_repeaters:
        candidates = _with_repeaters(candidates, draft, progress)
    given = given_daps(
        candidates.study,
        placed.site,
        placed.kind,
        progress,
        cost=placed.cost,
        group=placed.group,
        assignment=placed.assignment,
    )
    with searching(REASSIGNING, progress.quiet()) as context:
        return evaluate(candidates, given, context)


def _with_repeaters(candidates: Candidates, draft: Draft, progress: Progress) -> Candidates:
    """Return the candidates with a draft's repeaters. Only its own DAPs' routes use them."""
    study, mesh = replace(candidates.study, repeaters=draft.repeaters), candidates.coverage
    if not (isinstance(study.network, RepeaterNetwork) and isinstance(mesh, MeshCoverage)):
        return Candidates(study, np.ones_like(candidates.offered), mesh).narrowed(study)
    table = offered(study)
    feeding = table & np.isin(np.arange(len(study.poles)), draft.sites)
    return Candidates(study, table, study.network.repeated(mesh, table, feeding, np.inf, progress))


def _has_same_poles(first: Study, second: Study) -> bool:
    has_same_allowed = np.array_equal(first.poles.is_allowed, second.poles.is_allowed)
    has_same_allowed &= np.array_equal(
        first.poles.may_have_repeater, second.poles.may_have_repeater
    )
    return has_same_allowed and np.array_equal(
        first.poles.standing_kind, second.poles.standing_kind
    )
