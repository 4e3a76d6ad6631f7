"""Proposals that are evaluated, and then topped up or pruned until they just keep the promise.

All amounts are shares of the customers that are missed: 0.01 for a read rate of 99%.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import partial
from typing import Callable

import numpy as np

from ...arrays import Floats, Ints
from ...assessment.deployment import renumbered
from ...assessment.read_rate import STANDARD_ERRORS
from ...candidates.candidates import candidate_of
from ...cover.annealing.greedy import add_greedily
from ...cover.annealing.repeaters import empty_selection
from ...cover.annealing.search import settle
from ...cover.annealing.selection import Selection, missed_by
from ...cover.backbone import Backbone
from ...cover.problem import ROUNDING
from ...cover.search import Context
from ..devices import Devices
from . import additions
from .evaluation import Evaluation
from .scenario_sample import ScenarioSample

#: Where the rate is out of reach, the plan comes within this of the most that can be had.
_NEAR_ENOUGH = 0.0001
#: In a running network, where dead radios often put it out of reach, within this share of the
#: unread customers that links could win.
_WINNABLE_LEFT = 0.02
#: The sample is never taken to be wrong by more than this factor.
_MOST_CORRECTION = 20
#: Topping up ends after so many rounds, each of which aims to be the last.
_MOST_TOP_UPS = 30
#: Each round asks for so many times as much more than is lacking; and if the time is up, so many.
_OVERSHOOT, _LATE_OVERSHOOT = 1.3, 2.0
#: Where only capacity is lacking, more DAPs must make up this share of the lack, or of a meter.
_LEAST_GAINED, _LEAST_METERS = 0.1, 0.5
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
    """Some devices, and their evaluation."""

    #: Devices that the sample's search must leave alone, and those that it may move.
    held: Ints
    sampled: Ints
    evaluation: Evaluation
    #: The share that it must have to spare.
    margin: float = 0.0

    @property
    def chosen(self) -> Ints:
        """All the devices of the trial."""
        return np.append(self.held, self.sampled)

    @property
    def daps(self) -> Ints:
        """Its DAPs, in the order of its deployment."""
        return self.chosen[self.evaluation.devices.is_dap[self.chosen]]

    @property
    def is_capacitated(self) -> bool:
        """Whether capacity decides which DAP each meter has."""
        evaluation = self.evaluation
        return evaluation.has_capacity_limit and evaluation.assignment.is_capacitated

    @property
    def assigned(self) -> Ints | None:
        """Each meter's device, if capacity decides."""
        if not self.is_capacitated:
            return None
        return renumbered(self.evaluation.assignment.deployment.assignment, self.daps)


class Trials:
    """The evaluation and topping up of proposals, which learns how far the sample is wrong."""

    def __init__(
        self,
        devices: Devices,
        sample: ScenarioSample,
        capacity_limit: Floats | None,
        context: Context,
    ) -> None:
        self._devices, self._sample, self._capacity_limit = devices, sample, capacity_limit
        self._context, self._progress = context, context.progress
        self._customers = float(devices.study.meters.customers.sum())
        #: How long the last evaluation took, and the slowest.
        self.seconds = self._slowest = 0.0
        # Above what even a DAP on every pole would miss, the sample is wrong by about a factor.
        self._everywhere = self._trial(_strongest_on_each_pole(devices), sample.devices[:0])
        self._best_case = self._everywhere.evaluation
        if len(self._everywhere.held) > _FEW_POLES:  # So many repeaters are slow to simulate.
            as_daps = devices.deployment(np.unique(devices.radio[self._everywhere.held]))
            self._best_case = Evaluation(devices, devices.study, as_daps, capacity_limit)
        self._floor = self._best_case.unheard
        columns = np.unique(sample.column[self._everywhere.held])
        self._sample_floor, self._correction = missed_by(sample.problem, columns[columns >= 0]), 1.0
        self._margin = 0.0
        #: What is promised. It gives way where it is out of reach.
        self.most_missed = devices.study.requirements.most_missed
        if self._floor > self.most_missed:
            meters = devices.study.meters
            winnable = meters.winnable_customers[meters.is_unread].sum() / self._customers
            self.most_missed = self._floor + max(_NEAR_ENOUGH, _WINNABLE_LEFT * winnable)

    @property
    def goal(self) -> float:
        """The share that a proposal may miss in the sample, going by the last evaluation."""
        above_floor = max(self.most_missed - self._margin - self._floor, 0)
        return self._sample_floor + above_floor * self._correction

    @property
    def has_capacity_limit(self) -> bool:
        """Whether any DAP could be full, of which the sample knows nothing."""
        return self._everywhere.evaluation.has_capacity_limit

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

    def selection(self, held: Ints, sampled: Ints, may_repeat: bool = True) -> Selection:
        """Return some devices as a selection in the sample, which ``may_repeat`` or not."""
        problem, column = self._sample.problem, self._sample.column
        closed = np.isin(problem.site, self._devices.exclusive_site[held])
        closed |= ~(problem.backbone.is_dap | may_repeat)
        standing = column[held][column[held] >= 0]
        return empty_selection(problem, standing, closed).with_columns(column[sampled])

    def meet_promise_at_any_cost(self, trial: Trial) -> Trial:
        """Top up a trial, and where that falls short, try a DAP on every pole."""
        trial, everywhere = self.meet_promise(trial), self._everywhere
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
        """Evaluate some devices, and correct the sample's goal by the result."""
        trial, began = self._trial(held, sampled, assigned), self._context.clock.elapsed
        in_sample = self.selection(held, sampled).missed - self._sample_floor
        if in_sample > 0 and trial.evaluation.unheard > self._floor:
            factor = in_sample / (trial.evaluation.unheard - self._floor)
            self._correction = float(np.clip(factor, 1 / _MOST_CORRECTION, _MOST_CORRECTION))
        self._margin = self._margin_of(trial.evaluation)
        trial = replace(trial, margin=self._margin)
        self._lack(trial)  # Under capacity this is the slow part, so it is timed too.
        self.seconds = self._context.clock.elapsed - began
        self._slowest = max(self._slowest, self.seconds)
        return trial

    def meet_promise(self, trial: Trial) -> Trial:
        """Add the DAPs that a trial lacks, as far as any help. It finishes however late it is."""
        overshoot = 1.0
        for _ in range(_MOST_TOP_UPS):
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

    def prune_devices(self, trial: Trial, least_cost: float, may_move: bool) -> Trial:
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
                moved = settle(
                    self.selection(held, sampled), rng, self._context.clock, self._progress
                )
                sampled = self._sample.devices[moved.chosen]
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

        Topping up and pruning favour the plans that are lucky in the evaluation's worlds.
        """
        study = self._devices.study
        if study.requirements.confidence is not None:
            return 0.0
        error = evaluation.heard.standard_error(study.meters.customers)
        return min(STANDARD_ERRORS * error, (self.most_missed - self._floor) / 2)

    def _trial(self, held: Ints, sampled: Ints, assigned: Ints | None = None) -> Trial:
        devices, chosen = self._devices, np.append(held, sampled)
        study, deployment = devices.study_with(chosen), devices.deployment(chosen, assigned)
        return Trial(held, sampled, Evaluation(devices, study, deployment, self._capacity_limit))

    def _lack(self, trial: Trial) -> float:
        return trial.evaluation.missed + trial.margin - self.most_missed

    def _with_capacity(self, trial: Trial) -> Trial | None:
        wanted = min(self._lack(trial) * self._customers, trial.evaluation.waiting.sum())
        if not wanted:
            return None
        context, site = self._context.within(_CAPACITY_SHARE), self._devices.exclusive_site
        added, assigned = additions.for_capacity(
            self._devices, trial.daps, trial.evaluation, wanted, context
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
        gainable = selection.missed - self._sample_floor
        share_lacking = lack / max(evaluation.missed - self._floor, lack)
        share_left = max(1 - share_lacking, _LEAST_LEFT) ** overshoot
        add_greedily(
            selection, self._sample_floor + gainable * share_left, self._progress, _LEAST_GAIN
        )
        sampled = self._sample.devices[selection.chosen]
        if len(sampled) == len(trial.sampled):
            best_chance = self._best_case.heard.chance
            missed = self._devices.study.meters.customers * (best_chance - evaluation.heard.chance)
            wanted = missed.sum() * (1 - share_left)
            added = additions.for_links(self._devices, trial.chosen, missed, wanted, self._progress)
            if not len(added):
                return None
            held = np.append(held, added)
        better = self.evaluate(held, sampled, trial.assigned)
        lacks_only_capacity = evaluation.unheard + trial.margin <= self.most_missed
        worthwhile = min(_LEAST_GAINED * lack, _LEAST_METERS / len(evaluation.heard.chance))
        return None if lacks_only_capacity and lack - self._lack(better) < worthwhile else better

    def _least_useful(self, trial: Trial) -> Ints:
        """Sort the new devices by their loss in the sample; where capacity binds, DAPs by load."""
        chosen, column = trial.chosen, self._sample.column
        is_new = ~self._devices.fixed[chosen] & (column[chosen] >= 0)
        # Devices that one column stands for cannot both be in a selection.
        is_new[is_new] = np.isin(
            np.arange(is_new.sum()), np.unique(column[chosen[is_new]], True)[1]
        )
        selection = self.selection(chosen[~is_new], chosen[is_new])
        loss = np.zeros(len(column))
        loss[chosen[is_new]] = list(map(selection.loss, selection.chosen.tolist()))
        if (assigned := trial.assigned) is not None:
            share = self._devices.study.meters.customers[assigned >= 0] / self._customers
            loss[trial.daps] = np.bincount(assigned[assigned >= 0], share, len(loss))[trial.daps]
        new = chosen[~self._devices.fixed[chosen] & (column[chosen] >= 0)]
        return new[np.argsort(loss[new] / selection.price[column[new]], kind="stable")]


def _strongest_on_each_pole(devices: Devices) -> Ints:
    """Return each site's DAP with the longest range and then the largest capacity, or its repeater.

    A repeater that could have no route to any of those DAPs is left out.
    """
    study, offered = devices.study, devices.candidates.offered
    sites = np.flatnonzero(offered.any(axis=0))
    range_m = np.array([channel.cutoff_m(0) for channel in study.network.direct])
    kinds = np.lexsort((study.capacities, range_m))[::-1]
    daps = candidate_of(study, kinds[offered[kinds][:, sites].argmax(axis=0)], sites)
    is_free = devices.fixed | ~np.isin(devices.site, sites)
    links = Backbone(devices.links, devices.links, devices.is_dap, int(study.requirements.max_hops))
    return links.tree(daps, is_free)[0]
