"""A plan's counts and rates in sentences, for its log and the second page of its report."""

from __future__ import annotations

import math

from ..assessment.status import Status
from ..planning.plan import Plan
from ..runtime.language import tr
from ..runtime.progress import Progress
from ..study.sites import group_label
from . import read_rates
from .proof import proof
from .words import amount, cost_differs_from_count, money, share


def summary(plan: Plan, progress: Progress, with_read_rate: bool = True) -> list[str]:
    """Return paragraphs on a plan's devices, its meters, its read rates and its search."""
    assessment, said = plan.assessment, [_size(plan)]
    if not plan.study.meters.has_head_end:
        probable = assessment.is_only_probable(progress) if with_read_rate else assessment.is_weak
        said += _meters(plan, int(probable.sum()))
    if with_read_rate and (rates := read_rates.rates(plan, progress)):
        said.append(" ".join(rates))
    return [*said, " ".join(proof(plan))]


def group_lines(plan: Plan) -> list[str]:
    """Return a line for each group, with its DAPs and meters, or why it has no plan."""
    return [
        f"{group_label(group.name)}: "
        + (f"{_size(group.plan)} {_safe_meters(group.plan)}" if group.plan else group.error)
        for group in plan.groups
    ]


def _size(plan: Plan) -> str:
    """Return sentences on a plan's new devices and their cost, and on those that stand."""
    count, cost = len(plan.daps), money(plan.total_cost, plan)
    if len(plan.repeaters):
        new = tr(
            "New DAPs: {count:,}, and new repeaters: {repeaters:,}, at a total cost of {cost}.",
            count=count,
            repeaters=len(plan.repeaters),
            cost=cost,
        )
    elif not cost_differs_from_count(plan):
        new = tr("New DAPs: {count:,}.", count=count)
    else:
        new = tr("New DAPs: {count:,}, at a total cost of {cost}.", count=count, cost=cost)
    said = [new]
    if kept := int(plan.placed.existing.sum()):
        said.append(tr("Existing DAPs: {count:,}.", count=kept))
    if kept := int(plan.study.repeaters.existing.sum()):
        said.append(tr("Existing repeaters: {count:,}.", count=kept))
    return " ".join(said)


def _meters(plan: Plan, only_probable: int) -> list[str]:
    """Return sentences on the meters and the customers that have a safe route, and on the rest.

    Of those with none, so many meters are probably read.
    """
    said = [_safe_meters(plan)]
    if count := plan.count(Status.UNDER_COVERED):
        said.append(tr("Of those, {count:,} have fewer DAPs than asked.", count=count))
    if count := plan.count(Status.UNREACHABLE):
        said.append(tr("Meters with no pole in reach: {count:,}.", count=count))
    if count := plan.count(Status.UNSERVED):
        said.append(tr("Meters left out: {count:,}.", count=count))
    if count := plan.count(Status.NO_GEOMETRY):
        said.append(tr("Meters with no position: {count:,}.", count=count))
    if only_probable:
        probable = tr(
            "Of the {without:,} with no safe route, {count:,} are probably read.",
            without=int((~plan.assessment.is_safe).sum()),
            count=only_probable,
        )
        said.append(probable)
    return [" ".join(said), *_customers(plan)]


def _safe_meters(plan: Plan) -> str:
    count, total = int(plan.assessment.is_safe.sum()), len(plan.study.meters)
    return tr("Meters with a safe route: {count:,} of {total:,}.", count=count, total=total)


def _customers(plan: Plan) -> list[str]:
    """Return sentences on the customers, where the count of meters does not say it."""
    study, total = plan.study, math.fsum(plan.study.meters.customers)
    is_redundant = (study.required > 1).any()
    in_full = plan.customers_in_full if is_redundant else plan.safe_customers
    says_more = is_redundant or study.meters.weight is not None or study.requirements.is_partial
    if not total or not says_more:
        return []
    counts = {"count": amount(in_full), "total": amount(total), "share": share(in_full, total)}
    if not is_redundant:
        return [tr("Customers with a safe route: {count} of {total} ({share}).", **counts)]
    lines = [tr("Customers with the redundancy asked for: {count} of {total} ({share}).", **counts)]
    if plan.customers_served > in_full:
        rest = amount(plan.customers_served - in_full)
        said = tr("Another {count} have fewer DAPs, but all that the poles allow.", count=rest)
        lines.append(said)
    return [" ".join(lines)]
