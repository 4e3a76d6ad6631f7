"""The ways in to planning. Each checks a study, finds a deployment, and returns it assessed."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..assessment.deployment import Deployment
from ..candidates.build import build_candidates
from ..cover.search import Context, Method, Search, searching
from ..cover.solvers.checked import how_to_get_a_solver
from ..errors import InputError
from ..runtime.language import tr
from ..runtime.progress import Progress
from ..study.checks import checked
from ..study.dap_types import PLAIN
from ..study.options import check_read_rate
from ..study.requirements import Requirements
from ..study.study import Study
from .evaluate import evaluate, given_daps, with_best_daps
from .groups.solve import improve_groups, plan_groups
from .groups.split import split, split_assessment
from .jobs import Job, answer_all
from .plan import Plan, Proof
from .review import review_plan


def make_plan(
    study: Study, search: Search, progress: Progress, pinned: Deployment | None = None
) -> Plan:
    """Find the best plan for a study within the time limit, with any ``pinned`` DAPs."""
    return compare(study, [study.requirements], search, progress, pinned)[0]


def compare(
    study: Study,
    scenarios: Sequence[Requirements],
    search: Search,
    progress: Progress,
    pinned: Deployment | None = None,
) -> list[Plan]:
    """Find a plan for each scenario, all within the one time limit.

    Each plan has the ``pinned`` DAPs, and pays for them. With groups, each belongs to one.
    """
    if pinned is not None:
        study = _allow_sites(study, pinned)
    study = _check_study(study, scenarios, search, progress)
    _warn_of_unchecked_savings(study, scenarios, progress)
    with searching(search, progress) as context:
        # Scenarios with the same hops share their candidates, unless there are machines to spare.
        batches = (
            [[scenario] for scenario in scenarios]
            if context.workers.are_remote
            else _by_hops(scenarios)
        )
        if study.meters.group_names:
            unordered = plan_groups(study, batches, context, pinned)
        else:
            unordered = _run_jobs([Job(study, batch, pinned=pinned) for batch in batches], context)
    by_scenario = {plan.study.requirements: plan for plan in unordered}
    plans = [review_plan(with_best_daps(by_scenario[scenario]), progress) for scenario in scenarios]
    _tell_if_no_solver(plans, search, progress)
    return plans


def improve_plan(study: Study, given: Deployment, search: Search, progress: Progress) -> Plan:
    """Post-optimize some DAPs, as `evaluate.given_daps` gives them."""
    if outside := int((~study.poles.is_allowed[given.new_sites]).sum()):
        progress.warn(
            tr(
                "{count:,} DAPs of the plan stand where new ones may not. They may stay, but no "
                "more are put there.",
                count=outside,
            )
        )
    study = _check_study(_allow_sites(study, given), [study.requirements], search, progress)
    _warn_of_unchecked_savings(study, [study.requirements], progress)
    with searching(search, progress) as context:
        if study.meters.group_names:
            plan = improve_groups(study, given, context)
        else:
            [plan] = _run_jobs([Job(study, [study.requirements], given)], context)
    plan = review_plan(with_best_daps(plan), progress)
    _tell_if_no_solver([plan], search, progress)
    return plan


def evaluate_plan(study: Study, given: Deployment, search: Search, progress: Progress) -> Plan:
    """Assess some DAPs as they are. Only the assignment under capacity is optimised."""
    if study.meters.has_head_end and not given.existing.any():
        study, given = _as_existing(study, given)
    study = _check_study(_allow_sites(study, given), [study.requirements], search, progress)
    candidates = build_candidates(study, search.memory_limit_mb, progress)
    with searching(search, progress.quiet()) as context:
        assessment = evaluate(candidates, given, context)
    proof = Proof(seconds=context.clock.elapsed, timed_out=context.clock.cut_short, optimised=False)
    groups = (
        split_assessment(assessment, split(study, given), proof) if study.meters.group_names else ()
    )
    return review_plan(Plan(assessment, proof, groups), progress)


def _as_existing(study: Study, given: Deployment) -> tuple[Study, Deployment]:
    """Return some DAPs as the running network, of which the study's head-end tells."""
    poles = study.poles.with_standing(given.site, np.maximum(given.kind, PLAIN))
    study = replace(study, poles=poles)
    return study, given_daps(study, given.site, given.kind, Progress())


def _check_study(
    study: Study, scenarios: Sequence[Requirements], search: Search, progress: Progress
) -> Study:
    if study.meters.has_head_end and len({scenario.max_hops for scenario in scenarios}) > 1:
        raise InputError(
            tr(
                "READ_FIELD tells of the network at its own hop limit, and of no other. Give only "
                "that one in HOPS_LIST."
            )
        )
    for scenario in scenarios:
        varied = replace(study, requirements=scenario)
        check_read_rate(varied)
        _check_method(varied, search.method)
    search.checked_solver()
    widest = max(
        scenarios, key=lambda scenario: (scenario.max_hops, scenario.read_rate is not None)
    )
    return checked(replace(study, requirements=widest), progress)


def _check_method(study: Study, method: Method) -> None:
    name = method.name.lower()
    asked = {
        "READ_RATE": study.requirements.read_rate,
        "REPEATER_COST": study.requirements.repeater_cost,
    }
    if study.counts_on_chance:
        asked.setdefault(study.requirements.goals[0], 1)
    for option, value in asked.items():
        if value is not None and method is not Method.MOSKOU:
            raise InputError(
                tr(
                    "METHOD “{method}” cannot honour {option}. Use the default method.",
                    method=name,
                    option=option,
                )
            )
    if study.constraints and method not in (Method.MOSKOU, Method.EXACT):
        raise InputError(
            tr(
                "METHOD “{method}” cannot honour {options}. Use the default method or the "
                "exact one.",
                method=name,
                options=", ".join(study.constraints),
            )
        )


def _warn_of_unchecked_savings(
    study: Study, scenarios: Sequence[Requirements], progress: Progress
) -> None:
    if not study.radio.is_calibrated and any(
        scenario.read_rate is not None for scenario in scenarios
    ):
        progress.warn(
            tr(
                "A plan for a read rate saves DAPs by counting on weak links, and the radio is not "
                "calibrated, so that saving rests on an unchecked model. Make a survey and run "
                "“Calibrate radio” before you promise this rate."
            )
        )


def _tell_if_no_solver(plans: Sequence[Plan], search: Search, progress: Progress) -> None:
    if search.method is Method.GREEDY or search.checked_solver().current is not None:
        return
    if any(plan.gap for plan in plans):
        progress.warn(
            tr(
                "No integer solver is installed. The plan is valid and its gap is true, but a "
                "solver may find a better plan, or prove this one. {cure}",
                cure=how_to_get_a_solver(),
            )
        )
    else:
        progress.info(tr("No integer solver is installed, but this run needed none."))


def _allow_sites(study: Study, given: Deployment) -> Study:
    return replace(study, poles=study.poles.allowing(given.site))


def _by_hops(scenarios: Sequence[Requirements]) -> list[list[Requirements]]:
    counts = sorted({scenario.max_hops for scenario in scenarios})
    return [[scenario for scenario in scenarios if scenario.max_hops == hops] for hops in counts]


def _run_jobs(jobs: list[Job], context: Context) -> list[Plan]:
    """Run ungrouped jobs and return their plans. Unlike a group's, they raise their errors."""
    answers = (answer for by_job in answer_all(jobs, context) for answer in by_job.values())
    return [answer for answer in answers if isinstance(answer, Plan)]
