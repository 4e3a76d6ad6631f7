"""The report of compared scenarios: the thesis's Figures 5.7, 5.8, 5.12 and 5.13, and budgets."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..planning.build_out import BuildOut
from ..planning.metrics import Metric, metrics, scenario_metrics
from ..planning.plan import Plan
from ..runtime.language import tr
from . import charts, read_rates, words
from .conclusions import conclusions
from .cost_curves import cost_curves, cost_metric
from .markup import Html, RunNotes, page, section, side_by_side, table, tag

_RESULTS = (
    "dap_count",
    "repeater_count",
    "total_cost",
    "gap",
    "expected_read_rate",
    "assured_read_rate",
    "expected_won",
    "assured_won",
    "worst_failure_read_rate",
    "packet_delivery",
    "busiest_dap_load",
    "safe_customers",
    "customers_in_full",
    "unreachable_count",
    "mean_redundancy",
)


def comparison_page(plans: Sequence[Plan], build_outs: Sequence[BuildOut], notes: RunNotes) -> str:
    """Return the HTML report that compares the plans of several scenarios."""
    named, study = metrics(), plans[-1].study
    asked = [metric for metric in scenario_metrics() if not np.isnan(metric.column(plans)).all()]
    varied = [metric.name for metric in asked if len(np.unique(metric.column(plans))) > 1]
    shown = [*asked, *words.shown_metrics(_RESULTS, plans)]
    drawings = [
        _chart(plans, named[x], named[y], [named[name] for name in varied if name != x])
        for x, y in _axes(plans, varied)
    ]
    rows = ([words.metric_text(metric, plan) for metric in shown] for plan in plans)
    note = tr(
        "The possible improvement is the most that a better plan could save, or with a "
        "budget gain. It does not say how many are read. 0 is a proof that none can."
    )
    return page(
        tr("Scenarios compared"),
        notes,
        [
            *(tag("p", sentence, class_="lead") for sentence in conclusions(plans)),
            tag("p", " ".join([words.radio(study), *read_rates.calibration(study)])),
            tag("p", words.definitions(plans), class_="note"),
        ],
        cost_curves(plans, build_outs),
        section(tr("What each setting changes"), side_by_side(*drawings)) if drawings else Html(),
        section(tr("Every scenario"), table([metric.label for metric in shown], rows)),
        tag("p", note) if any(metric.name == "gap" for metric in shown) else Html(),
    )


def _axes(plans: Sequence[Plan], varied: list[str]) -> list[tuple[str, str]]:
    """Return the names of the x and y metrics of each chart that is worth drawing."""
    if all(plan.study.requirements.budget is not None for plan in plans):
        is_mended = plans[0].study.meters.has_head_end
        return [("budget", "expected_won" if is_mended else "customers_served")]
    if {"budget", "target_coverage", "read_rate"} & set(varied):
        return []
    cost = cost_metric(plans).name
    wanted = [("hops", cost), ("redundancy", cost), ("redundancy", "mean_redundancy")]
    return [(x, y) for x, y in wanted if x in varied]


def _chart(plans: Sequence[Plan], x: Metric, y: Metric, others: list[Metric]) -> Html:
    """Return a chart of two metrics, with a line for each combination of the other settings."""
    lines: dict[str, list[Plan]] = {}
    for plan in plans:
        label = ", ".join(f"{other.label} {other.of(plan):g}" for other in others)
        lines.setdefault(label or y.label, []).append(plan)
    series = {label: (x.column(line), y.column(line)) for label, line in lines.items()}
    axes = (words.metric_label(metric, plans[0]) for metric in (x, y))
    return charts.lines(f"{y.label} × {x.label}", series, *axes)
