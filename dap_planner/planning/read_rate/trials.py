"""Proposals that are evaluated, and then repaired or pruned until they just keep the promise.

All amounts are shares of the customers that are missed: 0.01 for a read rate of 99%.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import partial
from typing import Callable

import numpy as np

from ...arrays import Floats, Ints
from ...assessment.deployment import UNASSIGNED, renumbered
from ...assessment.read_rate import STANDARD_ERRORS
from ...candidates.candidates import Candidates, candidate_of
from ...cover.chance.annealing import settled
from ...cover.chance.greedy import extend
from ...cover.chance.problem import Selection
from ...cover.problem import ROUNDING
from ...cover.search import Context
from ..model import deployment_of
from . import additions
from .evaluation import Evaluation
from .scenario_sample import ScenarioSample

#: Where the rate is out of reach, the plan comes within this of the most that can be had.
_NEAR_ENOUGH = 0.0001
#: The sample is never taken to be wrong by more than this factor.
_MOST_CORRECTION = 20
#: A repair ends after so many rounds, each of which aims to be the last.
_MOST_REPAIRS = 30
#: Each round asks for so many times as much more than is lacking; and if the time is up, so many.
_OVERSHOOT, _LATE_OVERSHOOT = 1.3, 2.0
#: Where only capacity is lacking, more DAPs must make up this share of the lack, or of a meter.
_LEAST_REPAIRED, _LEAST_METERS = 0.1, 0.5
#: A DAP on every pole is tried for its capacity, if there are no more poles than this.
_FEW_POLES = 200
#: One round leaves at least this share of what more DAPs could gain.
_LEAST_LEFT = 0.02
#: A smaller gain in the sample is an error of rounding.
_LEAST_GAIN = 1e-8
#: Of the time that is left, for one search for capacity.
_CAPACITY_SHARE = 0.15
#: The sample only guesses which DAP can go, so this many removals may fail in a row.
_FAILED_REMOVALS = 6


@dataclass(frozen=True)
class Trial:
    """Some candidates, and their evaluation."""

    #: Candidates that the sample's search must leave alone, and those that it may move.
    held: Ints
    sampled: Ints
    evaluation: Evaluation
    #: The share that it must have to spare.
    margin: float = 0.0

    @property
    def chosen(self) -> Ints:
        """All the candidates of the trial."""
        return np.append(self.held, self.sampled)

    @property
    def is_capacitated(self) -> bool:
        """Whether capacity decides which DAP each meter has."""
        evaluation = self.evaluation
        return evaluation.has_capacity_limit and evaluation.assignment.is_capacitated

    @property
    def assigned(self) -> Ints | None:
        """Each meter's candidate, if capacity decides."""
        if not self.is_capacitated:
            return None
        return renumbered(self.evaluation.assignment.deployment.assignment, self.chosen)


class Trials:
    """The evaluation and repair of proposals, which learns how far the sample is wrong."""

    def __init__(
        self,
        candidates: Candidates,
        sample: ScenarioSample,
        capacity_limit: Floats | None,
        context: Context,
    ) -> None:
        self._candidates, self._sample, self._capacity_limit = candidates, sample, capacity_limit
        self._context, self._progress = context, context.progress
        self._customers = float(candidates.study.meters.customers.sum())
        #: How long the last evaluation took, and the slowest.
        self.seconds = self._slowest = 0.0
        # Above what even a DAP on every pole would miss, the sample is wrong by about a factor.
        self._everywhere = self._trial(_strongest_on_each_pole(candidates), sample.candidates[:0])
        self._floor = self._everywhere.evaluation.unheard
        self._sample_floor, self._correction = sample.problem.least_missed, 1.0
        self._margin = 0.0
        #: What is promised. It gives way where it is out of reach.
        self.most_missed = candidates.study.requirements.most_missed
        if self._floor > self.most_missed:
            self.most_missed = self._floor + _NEAR_ENOUGH

    @property
    def goal(self) -> float:
        """The share that a proposal may miss in the sample, going by the last evaluation."""
        above_floor = max(self.most_missed - self._margin - self._floor, 0)
        return self._sample_floor + above_floor * self._correction

    @property
    def seconds_left(self) -> float:
        """The time that is left, less what the finished plan's other read rate will take."""
        return self._context.clock.left - self._slowest

    def is_kept(self, trial: Trial) -> bool:
        """Tell whether a trial keeps the promise."""
        return self._lack(trial) <= 0

    def rank(self, trial: Trial) -> tuple[float, float]:
        """Return a key by which the better of two trials sorts first."""
        return max(self._lack(trial), 0), trial.evaluation.cost

    def selection(self, held: Ints, sampled: Ints) -> Selection:
        """Return some candidates as a selection in the sample."""
        problem = self._sample.after(held, self._candidates.site[held])
        return Selection(problem, self._sample.column[sampled])

    def repaired_at_any_cost(self, trial: Trial) -> Trial:
        """Repair a trial, and where that falls short, try a DAP on every pole."""
        trial, everywhere = self.repaired(trial), self._everywhere
        lacks_links = trial.evaluation.unheard > self.most_missed
        if self.is_kept(trial) or not (lacks_links or len(everywhere.held) <= _FEW_POLES):
            return trial
        gain = self._lack(trial) - self._lack(everywhere)
        return everywhere if self.is_kept(everywhere) or gain > _NEAR_ENOUGH else trial

    def settle_for(self, trial: Trial) -> Trial:
        """Lower the target to what a trial reaches, if capacity keeps the promise out of reach."""
        self.most_missed = max(self.most_missed, trial.evaluation.missed)
        return trial if self.is_kept(trial) else replace(trial, margin=0)

    def evaluate(self, held: Ints, sampled: Ints, assigned: Ints | None = None) -> Trial:
        """Evaluate some candidates, and correct the sample's goal by the result."""
        trial, began = self._trial(held, sampled, assigned), self._context.clock.elapsed
        in_sample = self.selection(held, sampled).total_missed - self._sample_floor
        if in_sample > 0 and trial.evaluation.unheard > self._floor:
            factor = in_sample / (trial.evaluation.unheard - self._floor)
            self._correction = float(np.clip(factor, 1 / _MOST_CORRECTION, _MOST_CORRECTION))
        self._margin = self._margin_of(trial.evaluation)
        trial = replace(trial, margin=self._margin)
        self._lack(trial)  # Under capacity this is the slow part, so it is timed too.
        self.seconds = self._context.clock.elapsed - began
        self._slowest = max(self._slowest, self.seconds)
        return trial

    def repaired(self, trial: Trial) -> Trial:
        """Add the DAPs that a trial lacks, as far as any help. It finishes however late it is."""
        overshoot = 1.0
        for _ in range(_MOST_REPAIRS):
            if (lack := self._lack(trial)) <= 0:
                break
            remedies: list[Callable[[Trial], Trial | None]] = [
                self._with_capacity,
                partial(self._with_links, overshoot=overshoot),
            ]
            if trial.evaluation.waiting.sum() / self._customers < lack / 2:
                remedies.reverse()
            if not (better := next(filter(None, (remedy(trial) for remedy in remedies)), None)):
                break
            trial = better
            overshoot *= _LATE_OVERSHOOT if self._context.clock.expired() else _OVERSHOOT
        return trial

    def pruned(self, trial: Trial, least_cost: float, may_move: bool) -> Trial:
        """Remove the least useful DAPs while the promise holds, more at once after a success.

        If they ``may_move``, the others close the gap first.
        """
        needed: list[int] = []
        failures, count, rng = 0, 1, np.random.default_rng(self._context.search.seed)
        while trial.evaluation.cost > least_cost * (1 + ROUNDING) and failures < _FAILED_REMOVALS:
            order = self._least_useful(trial)
            removed = order[~np.isin(order, needed)][:count]
            if not len(removed):
                break
            if self.seconds_left <= 0:
                self._context.clock.note_cut()
                break
            held, sampled = (part[~np.isin(part, removed)] for part in (trial.held, trial.sampled))
            if may_move and not trial.is_capacitated:
                moved = settled(
                    self.selection(held, sampled), rng, self._context.clock, self._progress
                )
                sampled = self._sample.candidates[moved.chosen]
            smaller = self.evaluate(held, sampled, trial.assigned)
            if self.is_kept(smaller):
                trial, failures, count = smaller, 0, 2 * count
            elif len(removed) > 1:
                count = 1
            else:
                needed.append(removed[0])
                failures += 1
        return trial

    def _margin_of(self, evaluation: Evaluation) -> float:
        """Return the share that a simulated expected rate must have to spare, if the poles allow.

        Repair and pruning favour the plans that are lucky in the evaluation's worlds.
        """
        study = self._candidates.study
        if study.requirements.confidence is not None:
            return 0.0
        error = evaluation.heard.standard_error(study.meters.customers)
        return min(STANDARD_ERRORS * error, (self.most_missed - self._floor) / 2)

    def _trial(self, held: Ints, sampled: Ints, assigned: Ints | None = None) -> Trial:
        deployment = deployment_of(self._candidates, np.append(held, sampled), assigned)
        evaluation = Evaluation(self._candidates, deployment, self._progress, self._capacity_limit)
        return Trial(held, sampled, evaluation)

    def _lack(self, trial: Trial) -> float:
        return trial.evaluation.missed + trial.margin - self.most_missed

    def _with_capacity(self, trial: Trial) -> Trial | None:
        wanted = min(self._lack(trial) * self._customers, trial.evaluation.waiting.sum())
        if not wanted:
            return None
        context, site = self._context.within(_CAPACITY_SHARE), self._candidates.site
        added, assigned = additions.for_capacity(
            self._candidates, trial.chosen, trial.evaluation, wanted, context
        )
        held, sampled = (
            part[~np.isin(site[part], site[added])] for part in (trial.held, trial.sampled)
        )
        better = self.evaluate(np.append(held, added), sampled, assigned)
        return better if better.evaluation.waiting.sum() < trial.evaluation.waiting.sum() else None

    def _with_links(self, trial: Trial, overshoot: float) -> Trial | None:
        """Add the DAPs that the sample asks for, or else those near the meters that are missed."""
        lack, held, evaluation = self._lack(trial), trial.held, trial.evaluation
        selection = self.selection(held, trial.sampled)
        gainable = selection.total_missed - self._sample_floor
        share_lacking = lack / max(evaluation.missed - self._floor, lack)
        share_left = max(1 - share_lacking, _LEAST_LEFT) ** overshoot
        extend(selection, self._sample_floor + gainable * share_left, _LEAST_GAIN, self._progress)
        sampled = self._sample.candidates[selection.chosen]
        if len(sampled) == len(trial.sampled):
            best_chance = self._everywhere.evaluation.heard.chance
            missed = self._candidates.study.meters.customers * (
                best_chance - evaluation.heard.chance
            )
            wanted = missed.sum() * (1 - share_left)
            added = additions.for_links(
                self._candidates, trial.chosen, missed, wanted, self._progress
            )
            if not len(added):
                return None
            held = np.append(held, added)
        better = self.evaluate(held, sampled, trial.assigned)
        lacks_only_capacity = evaluation.unheard + trial.margin <= self.most_missed
        worthwhile = min(_LEAST_REPAIRED * lack, _LEAST_METERS / len(evaluation.heard.chance))
        return None if lacks_only_capacity and lack - self._lack(better) < worthwhile else better

    def _least_useful(self, trial: Trial) -> Ints:
        """Sort the new DAPs by their load where capacity binds, and else by the sample."""
        chosen, problem = trial.chosen, self._sample.problem
        is_new = ~self._candidates.existing[chosen] & (self._sample.column[chosen] >= 0)
        if trial.is_capacitated:
            assignment = trial.evaluation.assignment.deployment.assignment
            is_assigned = assignment != UNASSIGNED
            customers = self._candidates.study.meters.customers[is_assigned]
            load = np.bincount(assignment[is_assigned], customers, len(chosen))[is_new]
            usefulness = load / problem.cost[self._sample.column[chosen[is_new]]]
        else:
            usefulness = self.selection(chosen[~is_new], chosen[is_new]).usefulness()
        return chosen[is_new][np.argsort(usefulness, kind="stable")]


def _strongest_on_each_pole(candidates: Candidates) -> Ints:
    """Return each site's candidate with the longest range, and of equals the largest capacity."""
    study, sites = candidates.study, np.flatnonzero(candidates.offered.any(axis=0))
    range_m = np.array([channel.cutoff_m(0) for channel in study.network.direct])
    kinds = np.lexsort((study.capacities, range_m))[::-1]
    return candidate_of(study, kinds[candidates.offered[kinds][:, sites].argmax(axis=0)], sites)
