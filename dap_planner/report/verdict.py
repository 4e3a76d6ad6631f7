"""The verdict on a plan, for whoever must sign it: the end of its log, and its report's first page.

It answers the question that the user asked, and names no parameter.
"""

from __future__ import annotations

import math
from typing import NamedTuple

from ..assessment.airtime import Airtime
from ..assessment.status import Status
from ..cover.problem import ROUNDING
from ..planning.plan import Plan
from ..runtime.language import number, tr
from ..runtime.progress import Progress
from . import mending, read_rates, words
from .failure_section import worst_failure
from .names import Names
from .proof import proof

#: The verdict says what is read if every link is so many dB weaker than the model's.
_WORSE_DB = 5


class Answer(NamedTuple):
    """The one figure that a user asked for, and whether it is what was wanted."""

    figure: str
    #: What the figure counts. It goes on from the figure, as the rest of a sentence.
    meaning: str
    #: Sentences on whether that meets the goal.
    outcome: str
    is_met: bool


class Verdict(NamedTuple):
    """The answer, if a plan has any customers, and the paragraphs that follow it."""

    answer: Answer | None
    paragraphs: list[str]

    @property
    def lines(self) -> list[str]:
        """The whole verdict as plain text."""
        if (answer := self.answer) is None:
            return self.paragraphs
        return [_joined([f"{answer.figure} {answer.meaning}.", answer.outcome]), *self.paragraphs]


def verdict(plan: Plan, names: Names, progress: Progress, with_read_rate: bool = True) -> Verdict:
    """Return the answer, then what to build, the worst failure, and how far to trust the radio."""
    if answer := _answer(plan, progress):
        of_groups, airtime = _groups_that_miss(plan, progress), plan.assessment.airtime(progress)
        answer = answer._replace(
            outcome=_joined([answer.outcome, *of_groups, _whether_it_fits(airtime)]),
            is_met=answer.is_met and not of_groups and (airtime is None or airtime.fits),
        )
    is_mended = plan.study.meters.has_head_end
    paragraphs = [
        [mending.unread(plan)] if is_mended else [],
        [*_what_to_build(plan), _proof_to_sign(plan, progress)],
        mending.visits(plan, progress) if is_mended else [],
        worst_failure(plan, names, progress) if with_read_rate else [],
        _trust(plan, progress, with_read_rate),
    ]
    return Verdict(answer, [_joined(sentences) for sentences in paragraphs if sentences])


def _joined(sentences: list[str]) -> str:
    return " ".join(filter(None, sentences))


def _answer(plan: Plan, progress: Progress) -> Answer | None:
    if not plan.study.meters.customers.any():
        return None
    if plan.study.requirements.read_rate is not None:
        return _read_rate(plan, progress)
    if (target := plan.study.requirements.target_coverage) is not None:
        return _target(plan, target)
    return _mended(plan) if plan.study.meters.has_head_end else _safe_routes(plan)


def _read_rate(plan: Plan, progress: Progress) -> Answer:
    asked, is_kept = plan.study.requirements, not plan.assessment.misses_read_rate(progress)
    meaning = tr("of the customers are expected to be read")
    if asked.confidence is not None:
        meaning = tr(
            "of the customers are read, with {confidence:g}% confidence",
            confidence=asked.confidence,
        )
    rate = plan.assessment.promised_read_rate(progress)
    if is_kept:
        outcome = tr("That keeps the promise of {rate:g}%.", rate=asked.read_rate)
    else:
        outcome = tr("That misses the promise of {rate:g}%.", rate=asked.read_rate)
        rate = math.floor(rate * 100) / 100  # Rounding could show the very rate that is missed.
    return Answer(words.percent(rate), meaning, outcome, is_kept)


def _target(plan: Plan, target: float) -> Answer:
    """Return the answer for a target, which counts a meter that has all that the poles allow."""
    meaning = _safe_route_meaning(plan)
    if plan.customers_served > plan.customers_in_full:
        meaning = tr("of the customers have the DAPs that were asked for, or all that are in reach")
    share = plan.customers_served / plan.study.meters.customers.sum()
    if is_met := share >= target / 100 * (1 - ROUNDING):
        outcome = tr("That meets the target of {target:g}%.", target=target)
    else:
        outcome = tr("That misses the target of {target:g}%.", target=target)
        share = math.floor(share * 1000) / 1000  # Rounding could show the very target.
    return Answer(words.share(share, 1), meaning, outcome, is_met)


def _safe_routes(plan: Plan) -> Answer:
    if (budget := plan.study.requirements.budget) is not None:
        outcome, is_met = _budget(plan, budget)
    else:
        is_met = plan.count(Status.COVERED) == len(plan.status)
        outcome = tr("The goal is met.") if is_met else _shortfall(plan)
    figure = words.share(plan.customers_in_full, plan.study.meters.customers.sum())
    return Answer(figure, _safe_route_meaning(plan), outcome, is_met)


def _safe_route_meaning(plan: Plan) -> str:
    if (plan.study.required > 1).any():
        return tr("of the customers have safe routes to as many DAPs as were asked for")
    return tr("of the customers have a safe route")


def _shortfall(plan: Plan) -> str:
    """Return a sentence on the meters that lack what every meter was to have."""
    causes = {
        Status.UNREACHABLE: tr("meters with no pole in reach"),
        Status.UNSERVED: tr("meters left out"),
        Status.UNDER_COVERED: tr("meters with fewer DAPs than asked"),
        Status.NO_GEOMETRY: tr("meters with no position"),
    }
    counts = ((cause, plan.count(status)) for status, cause in causes.items())
    listed = "; ".join(f"{cause}: {number(count)}" for cause, count in counts if count)
    return tr("The goal is not met in full ({causes}).", causes=listed)


def _budget(plan: Plan, budget: float) -> tuple[str, bool]:
    """Return a sentence on whether a plan keeps to its budget, which each group has, and that."""
    plans = [group.plan for group in plan.groups if group.plan] or [plan]
    shown = words.money(budget, plan)
    if plan.groups:
        shown = tr("{budget} for each group", budget=shown)
    if all(part.total_cost <= budget * (1 + ROUNDING) for part in plans):
        return tr("The plan keeps to the budget of {budget}.", budget=shown), True
    return tr("The plan is over the budget of {budget}.", budget=shown), False


def _mended(plan: Plan) -> Answer:
    if plan.assessment.is_running.all():
        unread = number(plan.study.meters.is_unread.sum())
        return Answer(unread, tr("meters are unread today"), "", is_met=True)
    asked = plan.study.requirements
    outcome = tr(
        "With {confidence:g}% confidence it is {assured:,.0f}. One such claim can be off by a "
        "third.",
        confidence=asked.assured_confidence,
        assured=plan.assured_won or 0,
    )
    spent, is_met = ("", True) if asked.budget is None else _budget(plan, asked.budget)
    meaning = tr("unread customers are expected to be won")
    return Answer(
        number(plan.expected_won or 0, ",.0f"), meaning, _joined([outcome, spent]), is_met
    )


def _what_to_build(plan: Plan) -> list[str]:
    devices = words.new_devices(plan)
    if not len(plan.daps) and not len(plan.repeaters):
        said = [tr("The plan builds nothing.")]
    elif words.has_prices(plan):
        cost = words.money(plan.total_cost, plan)
        said = [tr("Build {devices}, at a cost of {cost}.", devices=devices, cost=cost)]
    elif words.cost_differs_from_count(plan):
        cost = words.amount(plan.total_cost)
        said = [
            tr("Build {devices}, which cost as much as {cost} DAPs.", devices=devices, cost=cost)
        ]
    else:
        said = [tr("Build {devices}.", devices=devices)]
    if count := int(plan.assessment.is_existing.sum()):
        said.append(tr("Existing devices that stay: {count:,}.", count=count))
    return said


def _proof_to_sign(plan: Plan, progress: Progress) -> str:
    """Return the sentence on a plan's quality, unless it only gives a bound."""
    is_a_bound = plan.proof.optimised and plan.gap > 0
    return "" if is_a_bound and not plan.assessment.misses_read_rate(progress) else proof(plan)[0]


def _groups_that_miss(plan: Plan, progress: Progress) -> list[str]:
    """Return sentences on the groups that have no plan, or that miss a goal which each one has."""
    said = []
    if failed := sum(group.plan is None for group in plan.groups):
        said.append(tr("Groups that could not be planned: {count:,}.", count=failed))
    if plan.study.requirements.goals:
        answers = (_answer(group.plan, progress) for group in plan.groups if group.plan)
        if missed := sum(not found.is_met for found in answers if found):
            said.append(tr("Groups that miss the goal: {count:,}.", count=missed))
    return said


def _whether_it_fits(airtime: Airtime | None) -> str:
    if airtime is None:
        return ""
    interval = number(airtime.interval_min)
    if airtime.fits:
        return tr("A reading every {interval} min fits on the air.", interval=interval)
    return tr(
        "A reading every {interval} min does not fit on the air, but one every {shortest} min "
        "would.",
        interval=interval,
        shortest=number(airtime.shortest_rounded_min),
    )


def _trust(plan: Plan, progress: Progress, with_read_rate: bool) -> list[str]:
    """Return sentences on what the plan's links rest on, and on a radio that is a little worse."""
    study = plan.study
    if not study.network.has_range:
        return [tr("The links are those of a coverage table, and are only as sure as that is.")]
    if not (said := read_rates.calibration(study)):
        range_m = study.network.dap_range_m
        return [tr("The range of {range_m:,.0f} m was given, and not measured.", range_m=range_m)]
    if not with_read_rate:
        return said
    return [*said, *read_rates.with_a_worse_radio(plan, progress, _WORSE_DB)]
