"""A plan in a few sentences: the end of its log, and the start of its report."""

from __future__ import annotations

from ..planning.plan import Plan
from ..runtime.progress import Progress
from . import airtime_section, mending, read_rates, words
from .failure_section import worst_failure
from .names import Names


def summary(plan: Plan, names: Names, progress: Progress, with_read_rate: bool = True) -> list[str]:
    """Return paragraphs on what to build, what that does for the meters, and how good it is."""
    assessment = plan.assessment
    if plan.study.meters.has_head_end:
        said = [*mending.verdict(plan, progress), " ".join(read_rates.rates(plan, progress))]
        return [*said, *airtime_section.verdict(plan, names, progress), words.proof(plan)[0]]
    probable = assessment.is_only_probable(progress) if with_read_rate else assessment.is_weak
    said = [words.size(plan), *words.meters(plan, int(probable.sum()))]
    if with_read_rate and (rates := read_rates.rates(plan, progress)):
        said += [" ".join([*rates, *worst_failure(plan, names, progress)]), words.the_difference()]
    return [*said, *airtime_section.verdict(plan, names, progress), words.proof(plan)[0]]
