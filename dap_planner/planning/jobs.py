"""Jobs: the unit of planning work that can go to another machine."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from operator import methodcaller
from typing import Union

import numpy as np

from ..arrays import Floats
from ..assessment.assessment import assess
from ..assessment.capacity import assignment_problem
from ..assessment.deployment import UNASSIGNED, Deployment
from ..assessment.reach import Reach
from ..candidates.build import build_candidates
from ..candidates.candidates import Candidates
from ..cover.constrained.solve import is_feasible
from ..cover.problem import ROUNDING
from ..cover.search import Context, Search
from ..errors import Cancelled, InputError, PlannerError
from ..runtime.language import tr
from ..runtime.progress import Progress
from ..runtime.workers import Workers
from ..study.repeaters import Repeaters
from ..study.requirements import Requirements
from ..study.study import Study
from .choose import choose_devices
from .fit_on_air import search_to_fit_on_air
from .improve import improve_devices, solution_of
from .pins import with_pins_paid, with_pins_standing
from .plan import Plan, Proof

#: For each scenario, a plan without its study, which the asker has; or why there are none.
Result = Union[list[tuple[Deployment, Repeaters, Reach, Proof]], str]
#: For each scenario: a plan, or why there is none.
Answers = dict[Requirements, Union[Plan, str]]

#: The part of a job's progress bar that finding the candidates takes.
_CANDIDATES_BAR = 0.25


@dataclass(frozen=True)
class Job:
    """One study's candidates, and the plans that are made from them."""

    study: Study
    #: All have the same hops, and so share their candidates.
    scenarios: Sequence[Requirements]
    #: The DAPs to improve; None to plan afresh.
    given: Deployment | None = None
    #: A group's. Its failure is then a result, and no error.
    label: str | None = None
    #: For each site, the most customers that this group may give a DAP that it shares.
    capacity_limit: Floats | None = None
    #: Why it cannot be done, if its group's input has a fault.
    error: str = ""
    #: The new DAPs that every plan must have.
    pinned: Deployment | None = None

    @property
    def size(self) -> int:
        """The job's work, roughly, by which jobs share the time."""
        return (len(self.study.meters) + 1) * len(self.scenarios)

    def find_plan(self, candidates: Candidates, context: Context) -> Plan:
        """Plan afresh from some candidates, or improve the given DAPs."""
        if self.given is None:
            return choose_devices(candidates, context, self.capacity_limit)
        return improve_devices(candidates, self.given, context, self.capacity_limit)

    def read_result(self, result: Result) -> Answers:
        """Turn the job's result into an answer for each scenario."""
        if isinstance(result, str):
            return dict.fromkeys(self.scenarios, result)
        answers: Answers = {}
        for scenario, (daps, repeaters, reach, proof) in zip(self.scenarios, result):
            study = replace(self.study, requirements=scenario, repeaters=repeaters)
            answers[scenario] = Plan(assess(study, daps, reach), proof)
        return answers

    def accepts(self, result: Result) -> bool:
        """Tell whether a result keeps its promises, by a recount."""
        plans = [plan for plan in self.read_result(result).values() if isinstance(plan, Plan)]
        return all(map(self._holds, plans))

    def _holds(self, plan: Plan) -> bool:
        study, placed = plan.study, plan.placed
        budget, spent = study.requirements.budget, self.study.repeaters.total_cost
        spent += 0 if self.pinned is None else self.pinned.total_cost
        if budget is not None and plan.total_cost > max(budget, spent) * (1 + ROUNDING):
            return False
        problem = assignment_problem(study, placed, plan.assessment.reach.matrix)
        solution = solution_of(placed, np.arange(len(placed)))
        if solution.assignment is not None:  # A meter that is read may have any DAP.
            solution = replace(solution, assignment=np.maximum(solution.assignment, UNASSIGNED))
        if not is_feasible(replace(problem, site=placed.site), solution):
            return False
        must_serve_all = self.given is None and not study.constraints
        # Several repeaters in reach of a meter may all lead to one DAP.
        is_served = plan.redundancy > 0 if study.uses_repeaters else plan.assessment.is_served
        return not must_serve_all or bool(is_served[plan.in_reach > 0].all())


def answer_all(jobs: list[Job], context: Context) -> list[Answers]:
    """Do some jobs within the time limit, the smallest first, and answer in their order."""
    order = sorted(range(len(jobs)), key=lambda number: jobs[number].size)
    queue = [jobs[number] for number in order]
    keeps_links = len(jobs) == 1 and jobs[0].label is None
    results = context.workers.share(
        _answer,
        [(job, context.search, keeps_links) for job in queue],
        [job.size for job in queue],
        lambda number, result: queue[number].accepts(result),
        context.clock,
        context.progress,
    )
    by_number = dict(zip(order, results))
    return [job.read_result(by_number[number]) for number, job in enumerate(jobs)]


def _answer(
    job: Job,
    search: Search,
    keeps_links: bool,
    seconds: float,
    workers: Workers,
    progress: Progress,
) -> Result:
    if job.label is not None:
        progress = progress.labelled(job.label)
    try:
        if job.error:
            raise InputError(job.error)
        plans = _plans(job, search, seconds, workers, progress)
    except PlannerError as error:
        if job.label is None or isinstance(error, Cancelled):
            raise
        progress.warn(tr("{cause} This group is left out.", cause=error))
        return str(error)
    reaches = [plan.assessment.reach for plan in plans]
    if not keeps_links:
        reaches = [replace(reach, coverage=None) for reach in reaches]
    return [
        (plan.placed, plan.study.repeaters, reach, plan.proof)
        for plan, reach in zip(plans, reaches)
    ]


def _plans(
    job: Job, search: Search, seconds: float, workers: Workers, progress: Progress
) -> list[Plan]:
    """Plan a job's scenarios. They share the time equally, and pass on what they do not use."""
    studies = [replace(job.study, requirements=scenario) for scenario in job.scenarios]
    if job.pinned is not None:
        studies = [with_pins_standing(study, job.pinned) for study in studies]
    candidates = build_candidates(
        studies[0], search.memory_limit_mb, progress.part(0, _CANDIDATES_BAR)
    )
    plans, count = [], len(studies)
    for number, study in enumerate(studies):
        if number:
            candidates = replace(candidates, study=study)
        bar = progress.part(_CANDIDATES_BAR, 1).part(number / count, (number + 1) / count)
        if job.pinned is not None:
            bar = bar.through(methodcaller("plus", job.pinned.total_cost))
        context = Context.of(search, workers, bar.clock(seconds / (count - number)), bar)
        plans.append(search_to_fit_on_air(job.find_plan, candidates, context, job.capacity_limit))
        seconds = max(seconds - plans[-1].solve_seconds, 0)
    return plans if job.pinned is None else [with_pins_paid(plan, job.pinned) for plan in plans]
