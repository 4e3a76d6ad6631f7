"""The ways in: each checks a study, surveys it, and asks the planner, once for each group."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Callable

import numpy as np

from ..arrays import Ints, groups
from ..cover.search import Effort
from ..errors import Cancelled, InputError, PlannerError
from ..runtime.language import tr
from ..runtime.progress import Clock, Progress
from ..runtime.workers import Workers
from . import planner
from .candidates import Candidates
from .diagnosis import check_sites, check_target
from .groups import detached, group_label, merge
from .options import check_options
from .plan import GroupPlan, Plan
from .study import Demand, Study
from .survey import survey

Question = Callable[[Study, Candidates, Effort], Plan]


def make_plan(study: Study, progress: Progress) -> Plan:
    return _ask(study, [study.demand], planner.choose, progress)[0]


def compare(study: Study, demands: Sequence[Demand], progress: Progress) -> list[Plan]:
    """A plan for each demand, all within the one time limit."""
    return _ask(study, demands, planner.choose, progress)


def improve_plan(
    study: Study, poles: Ints, kinds: Ints, progress: Progress, group: Ints | None = None
) -> Plan:
    """Post-optimize the DAPs on some poles. Each is for its ``group``; -1 is for all."""
    allowed = study.poles.allowed
    if allowed is not None and (outside := ~allowed[poles] & ~study.poles.existing[poles]).any():
        progress.warn(
            tr(
                "{count:,} DAPs of the plan stand where new ones may not. They may stay, but no "
                "more are put there.",
                count=outside.sum(),
            )
        )
        allowed = allowed | np.isin(np.arange(len(allowed)), study.poles.site[poles])
        study = replace(study, poles=replace(study.poles, allowed=allowed))
    labels = np.full(len(poles), -1) if group is None else group
    owns = ((labels == -1) | (labels == n) for n in range(len(study.meters.group_names) or 1))
    questions = [partial(planner.improve, poles=poles[own], kinds=kinds[own]) for own in owns]
    return _ask(study, [study.demand], questions, progress)[0]


def evaluate_plan(study: Study, kinds: Ints, progress: Progress) -> Plan:
    """What a DAP on every one of the study's poles gives."""
    return _ask(study, [study.demand], partial(planner.evaluate, kinds=kinds), progress)[0]


def _ask(
    study: Study,
    demands: Sequence[Demand],
    question: Question | Sequence[Question],
    progress: Progress,
) -> list[Plan]:
    """Coverage is built once for each group and each hop count."""
    studies = [replace(study, demand=demand) for demand in demands]
    for one in studies:
        check_options(one, progress if one is studies[0] else Progress())
    check_sites(study, progress)
    names, group = study.meters.group_names, study.meters.group
    members = (
        groups(group, len(names)) if group is not None and names else [np.arange(len(study.meters))]
    )
    questions = question if isinstance(question, Sequence) else [question] * len(members)
    by_hops = {
        d.max_hops: [n for n, o in enumerate(demands) if o.max_hops == d.max_hops] for d in demands
    }
    jobs = sorted(
        ((g, places) for g in range(len(members)) for places in by_hops.values()),
        key=lambda j: len(members[j[0]]),
    )
    sizes = np.array([(len(members[g]) + 1) * len(places) for g, places in jobs])
    ends, seconds = np.cumsum([0, *sizes]) / sizes.sum(), study.search.time_limit_s
    answers: dict[tuple[int, int], Plan | str] = {}
    with Workers() as workers:
        for number, (g, places) in enumerate(jobs):
            own = progress.part(ends[number], ends[number + 1])
            if names:
                own = own.labelled(group_label(names[g]))
            part = study.of_meters(members[g]) if names else study
            share = max(sizes[number] / sizes[number:].sum(), min(0.1, 2 / (len(jobs) - number)))
            wanted = [demands[place] for place in places]
            try:
                plans = _answer(
                    part, wanted, questions[g], seconds * share, workers, own, len(jobs) > 1
                )
            except PlannerError as error:
                if not names or isinstance(error, Cancelled):
                    raise
                own.warn(tr("{cause} This group is left out.", cause=error))
                answers.update({(place, g): str(error) for place in places})
                continue
            seconds = max(seconds - sum(plan.proof.seconds for plan in plans), 0)
            answers.update({(place, g): plan for place, plan in zip(places, plans)})
    if all(isinstance(answer, str) for answer in answers.values()):
        raise InputError(
            tr("No group could be planned. {cause}", cause=next(iter(answers.values())))
        )
    if not names:
        return [
            plan for place in range(len(demands)) if isinstance(plan := answers[place, 0], Plan)
        ]
    return [
        merge(
            one,
            [
                _group_plan(name, own, answers[place, g])
                for g, (name, own) in enumerate(zip(names, members))
            ],
        )
        for place, one in enumerate(studies)
    ]


def _group_plan(name: object, meters: Ints, answer: Plan | str) -> GroupPlan:
    return (
        GroupPlan(name, meters, answer)
        if isinstance(answer, Plan)
        else GroupPlan(name, meters, None, answer)
    )


def _answer(
    study: Study,
    demands: list[Demand],
    question: Question,
    seconds: float,
    workers: Workers,
    progress: Progress,
    is_one_of_many: bool,
) -> list[Plan]:
    """For demands that have the same hops. One job of many keeps only its own DAPs' routes."""
    candidates = survey(replace(study, demand=demands[0]), progress.part(0, 0.25))
    plans = []
    for number, demand in enumerate(demands):
        own = progress.part(0.25, 1).part(number / len(demands), (number + 1) / len(demands))
        effort = Effort.of(study.search, workers, Clock(seconds / (len(demands) - number)), own)
        plan = question(replace(study, demand=demand), candidates, effort)
        seconds = max(seconds - plan.proof.seconds, 0)
        check_target(plan, progress)
        plans.append(detached(plan, progress.quiet()) if is_one_of_many else plan)
    return plans
