"""The ways in. Each checks a study, cuts it into independent jobs, and joins their plans."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Ints, groups
from ..errors import InputError
from ..runtime.language import tr
from ..runtime.progress import Clock, Progress
from ..runtime.workers import Workers
from .diagnosis import check_sites
from .groups import group_label, merge
from .jobs import Job, Question, answer_all
from .options import check_options
from .plan import GroupPlan, Plan
from .study import Demand, Study
from .survey import poles_near

#: In place of a DAP's group: it is for every one.
EVERY_GROUP = -1


@dataclass(frozen=True)
class _Given:
    """The DAPs that a question is about."""

    poles: Ints
    kinds: Ints
    group: Ints | int = EVERY_GROUP


_NONE_GIVEN = _Given(np.zeros(0, np.intp), np.zeros(0, np.intp))


def make_plan(study: Study, progress: Progress) -> Plan:
    return compare(study, [study.demand], progress)[0]


def compare(study: Study, demands: Sequence[Demand], progress: Progress) -> list[Plan]:
    """A plan for each demand, all within the one time limit."""
    return _ask(study, demands, Question.CHOOSE, _NONE_GIVEN, progress)


def improve_plan(
    study: Study, poles: Ints, kinds: Ints, progress: Progress, group: Ints | int = EVERY_GROUP
) -> Plan:
    """Post-optimize the DAPs on some poles, each of a kind and for a group."""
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
    return _ask(study, [study.demand], Question.IMPROVE, _Given(poles, kinds, group), progress)[0]


def evaluate_plan(study: Study, kinds: Ints, progress: Progress) -> Plan:
    """What a DAP on every one of the study's poles gives."""
    given = _Given(np.arange(len(study.poles)), kinds)
    return _ask(study, [study.demand], Question.EVALUATE, given, progress)[0]


def _ask(
    study: Study, demands: Sequence[Demand], question: Question, given: _Given, progress: Progress
) -> list[Plan]:
    for number, demand in enumerate(demands):
        check_options(replace(study, demand=demand), Progress() if number else progress)
    check_sites(study, progress)
    with Workers(study.search.scheduler, progress) as workers:
        study = replace(study, search=replace(study.search, scheduler=None))
        parts = _parts(study, question, given)
        # Demands with the same hops share a coverage, unless there are machines to spare.
        lots = [[demand] for demand in demands] if workers.are_remote else _by_hops(demands)
        is_one_of_many = len(lots) > 1 or bool(study.meters.group_names)
        jobs = [
            replace(job, demands=lot, is_one_of_many=is_one_of_many)
            for _, job in parts
            for lot in lots
        ]
        answers = answer_all(jobs, workers, Clock(study.search.time_limit_s), progress)
    plans = []
    for demand in demands:
        own = (a[demand] for a in answers if demand in a)  # One for each part, in their order.
        plans.append(
            _joined(replace(study, demand=demand), [(g, a) for (g, _), a in zip(parts, own)])
        )
    return plans


def _by_hops(demands: Sequence[Demand]) -> list[list[Demand]]:
    return [[d for d in demands if d.max_hops == hops] for hops in {d.max_hops for d in demands}]


def _parts(study: Study, question: Question, given: _Given) -> list[tuple[GroupPlan, Job]]:
    """For each group, or for the whole: its sites, and a job that holds only those."""
    names, group = study.meters.group_names, study.meters.group
    if group is None or not names:
        whole = GroupPlan(None, np.arange(len(study.meters)), np.arange(len(study.poles)))
        return [(whole, Job(study, question, given.poles, given.kinds))]
    parts, members = [], groups(group, len(names))
    for number, (meters, near) in enumerate(zip(members, poles_near(study, members))):
        own = np.isin(np.broadcast_to(given.group, len(given.poles)), (EVERY_GROUP, number))
        poles = np.union1d(
            near, np.concatenate([given.poles[own], study.poles.site[given.poles[own]]])
        )
        current = np.searchsorted(poles, given.poles[own])
        job = Job(
            study.of_sites(meters, poles),
            question,
            current,
            given.kinds[own],
            group_label(names[number]),
        )
        parts.append((GroupPlan(names[number], meters, poles), job))
    return parts


def _joined(study: Study, answers: list[tuple[GroupPlan, Plan | str]]) -> Plan:
    own = [replace(g, plan=a) if isinstance(a, Plan) else replace(g, error=a) for g, a in answers]
    if not any(group.plan for group in own):
        raise InputError(tr("No group could be planned. {cause}", cause=own[0].error))
    return own[0].plan if own[0].plan and not study.meters.group_names else merge(study, own)
