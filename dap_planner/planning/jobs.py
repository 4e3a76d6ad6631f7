"""One coverage and the plans made from it: the unit of work that can go to another machine."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from enum import Enum, auto
from typing import Any, Union

import numpy as np

from ..arrays import Ints
from ..cover.search import Effort
from ..errors import Cancelled, PlannerError
from ..runtime.language import tr
from ..runtime.progress import Clock, Progress
from ..runtime.workers import Workers
from . import planner
from .candidates import Candidates
from .diagnosis import check_target
from .groups import detached
from .plan import Plan
from .study import Demand, Study
from .survey import survey

#: For each demand, a plan's fields but for its study, which the asker has; or why there are none.
Result = Union[list[dict[str, Any]], str]


class Question(Enum):
    CHOOSE = auto()
    IMPROVE = auto()
    EVALUATE = auto()


@dataclass(frozen=True)
class Job:
    study: Study
    question: Question
    #: The DAPs to improve or evaluate.
    poles: Ints
    kinds: Ints
    #: A group's. Its failure is then a result, and no error.
    label: str | None = None
    #: All have the same hops.
    demands: Sequence[Demand] = ()
    #: Then its plans keep only their own DAPs' routes.
    is_one_of_many: bool = False

    @property
    def size(self) -> int:
        return (len(self.study.meters) + 1) * len(self.demands)

    def opened(self, result: Result) -> dict[Demand, Plan | str]:
        if isinstance(result, str):
            return dict.fromkeys(self.demands, result)
        return {
            d: Plan(replace(self.study, demand=d), **own) for d, own in zip(self.demands, result)
        }

    def accepts(self, result: Result) -> bool:
        """Recount, from its routes, what each plan promises."""
        return all(
            self._holds(plan) for plan in self.opened(result).values() if isinstance(plan, Plan)
        )

    def _holds(self, plan: Plan) -> bool:
        study, placed = plan.study, plan.placed
        budget = study.demand.budget if plan.proof.optimised else None
        if len(set(placed.site)) < len(placed) or (
            budget is not None and plan.total_cost > budget * (1 + 1e-9)
        ):
            return False
        if study.constraints:
            return bool(
                (
                    plan.service().customers_per_dap <= study.capacities[placed.kind] * (1 + 1e-9)
                ).all()
            )
        short = plan.redundancy < np.minimum(study.required, plan.in_reach)
        return self.question is not Question.CHOOSE or not short.any()


def answer_all(
    jobs: list[Job], workers: Workers, clock: Clock, progress: Progress
) -> list[dict[Demand, Plan | str]]:
    """For each job and each of its demands: a plan, or why there is none."""
    order = sorted(range(len(jobs)), key=lambda number: jobs[number].size)
    queue = [jobs[number] for number in order]
    sizes = [job.size for job in queue]
    results = workers.share(
        _answer,
        [(job,) for job in queue],
        sizes,
        lambda n, result: queue[n].accepts(result),
        clock,
        progress,
    )
    by_number = dict(zip(order, results))
    return [job.opened(by_number[number]) for number, job in enumerate(jobs)]


def _answer(job: Job, seconds: float, workers: Workers, progress: Progress) -> Result:
    if job.label is None:
        return _plans(job, seconds, workers, progress)
    progress = progress.labelled(job.label)
    try:
        return _plans(job, seconds, workers, progress)
    except Cancelled:
        raise
    except PlannerError as error:
        progress.warn(tr("{cause} This group is left out.", cause=error))
        return str(error)


def _plans(job: Job, seconds: float, workers: Workers, progress: Progress) -> Result:
    demands, result = job.demands, []
    candidates = survey(replace(job.study, demand=demands[0]), progress.part(0, 0.25))
    for number, demand in enumerate(demands):
        own = progress.part(0.25, 1).part(number / len(demands), (number + 1) / len(demands))
        effort = Effort.of(job.study.search, workers, Clock(seconds / (len(demands) - number)), own)
        plan = _plan(job, replace(job.study, demand=demand), candidates, effort)
        seconds = max(seconds - plan.proof.seconds, 0)
        check_target(plan, progress)
        plan = detached(plan, progress.quiet()) if job.is_one_of_many else plan
        result.append({f.name: getattr(plan, f.name) for f in fields(plan) if f.name != "study"})
    return result


def _plan(job: Job, study: Study, candidates: Candidates, effort: Effort) -> Plan:
    if job.question is Question.CHOOSE:
        return planner.choose(study, candidates, effort)
    ask = planner.improve if job.question is Question.IMPROVE else planner.evaluate
    return ask(study, candidates, effort, job.poles, job.kinds)
