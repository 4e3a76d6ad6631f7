"""The report of a plan: for a manager first, and for an engineer last."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..arrays import Mask
from ..assessment.build_order import BuildOrder, build_order
from ..assessment.service import Service
from ..planning.plan import Plan
from ..runtime.language import tr
from ..runtime.progress import Progress
from ..study.sites import group_label
from . import mending, read_rates, words
from .airtime_section import airtime_section
from .building_sections import chosen_poles, last_daps
from .failure_section import failure_section
from .markup import Html, RunNotes, counted, more, page, section, table, tag
from .materials import bill_of_materials
from .names import Names
from .network_section import network_sections
from .plan_map import plan_map
from .summary import summary
from .type_rates import far_worse, type_rates, types_section
from .unserved_section import unserved_section
from .verdict import verdict

#: The most groups that the report lists. The layers have them all.
_MOST_GROUPS = 200
_GROUP_METRICS = (
    "dap_count",
    "repeater_count",
    "total_cost",
    "gap",
    "safe_customers",
    "unreachable_count",
    "unserved_count",
    "expected_read_rate",
    "assured_read_rate",
    "expected_won",
)
#: The report also gives the expected read rate if every link is so many dB weaker.
_FAR_WORSE_DB = 10


def plan_page(
    plan: Plan,
    service: Service,
    names: Names,
    notes: RunNotes,
    progress: Progress,
    was_served: Mask | None = None,
) -> str:
    """Return the HTML report of a plan, whose size does not grow with the town's.

    For a plan that was edited, ``was_served`` says which meters had a DAP when it was saved.
    """
    order = build_order(plan.assessment, progress)
    is_mended = plan.study.meters.has_head_end
    by_type = type_rates(plan, progress)
    warnings = list(dict.fromkeys([*far_worse(by_type), *notes.warnings]))
    figures = [*summary(plan, progress), words.radio(plan.study)]
    return page(
        tr("Mending the network") if is_mended else tr("DAP plan"),
        replace(notes, warnings=warnings),
        _first_page(plan, names, len(warnings), progress),
        section(tr("The plan in figures"), *(tag("p", paragraph) for paragraph in figures)),
        _changes(plan, names, was_served),
        mending.unread_section(plan, names, progress) if is_mended else Html(),
        _certainty(plan, order, progress),
        types_section(by_type),
        airtime_section(plan, names, progress),
        last_daps(plan, order, progress),
        _groups(plan),
        Html()
        if is_mended and plan.study.counts_on_chance
        else unserved_section(plan, names, progress),
        failure_section(plan, service, names, progress),
        chosen_poles(plan, service, order, names),
        *network_sections(service),
        cover_map=plan_map(plan, service, names),
    )


def _first_page(plan: Plan, names: Names, warning_count: int, progress: Progress) -> list[Html]:
    """Return what stands above the map: the figure that was asked for, the verdict and the bill."""
    (answer, paragraphs), parts = verdict(plan, names, progress), []
    if answer:
        figure = tag("p", tag("b", answer.figure), " ", answer.meaning)
        look = "answer" if answer.is_met else "answer missed"
        parts.append(tag("div", figure, tag("p", answer.outcome), class_=look))
    parts += [tag("p", paragraph) for paragraph in paragraphs]
    if warning_count:
        said = tr(
            "Warnings to read before you sign: {count:,}, after the map.", count=warning_count
        )
        parts.append(tag("p", tag("b", said)))
    return [*parts, tag("p", words.definitions([plan]), class_="note"), bill_of_materials(plan)]


def _certainty(plan: Plan, order: BuildOrder, progress: Progress) -> Html:
    """Return the section on what could move the read rate, or a line on why there is none."""
    paragraphs = [
        read_rates.with_a_worse_radio(plan, progress, _FAR_WORSE_DB),
        read_rates.with_a_better_survey(plan, order, progress),
        [*read_rates.basis(plan.study), *read_rates.sampling(plan, progress)],
    ]
    said = (tag("p", " ".join(sentences)) for sentences in paragraphs if sentences)
    if not plan.assessment.has_read_rate:
        return tag("div", *said)
    return section(tr("How sure the read rate is"), *said)


def _changes(plan: Plan, names: Names, was_served: Mask | None) -> Html:
    if was_served is None:
        return Html()
    is_served = plan.redundancy > 0
    gained, lost = np.flatnonzero(is_served & ~was_served), np.flatnonzero(was_served & ~is_served)
    return section(
        tr("Since the plan was saved"),
        counted(tr("Meters gained"), [names.meters[meter] for meter in gained]),
        counted(tr("Meters lost"), [names.meters[meter] for meter in lost]),
    )


def _groups(plan: Plan) -> Html:
    if not plan.groups:
        return Html()
    listed, shown = plan.groups[:_MOST_GROUPS], words.shown_metrics(_GROUP_METRICS, [plan])
    rows = ([group_label(g.name), *(words.metric_text(m, g.plan) for m in shown)] for g in listed)
    errors = (tag("p", f"{group_label(g.name)}: {g.error}") for g in listed if g.error)
    head = [tr("Group"), *(metric.label for metric in shown)]
    return section(tr("Groups"), table(head, rows), more(len(plan.groups) - len(listed)), *errors)
