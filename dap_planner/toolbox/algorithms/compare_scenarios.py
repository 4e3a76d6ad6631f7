"""The tool “Compare scenarios”."""

from __future__ import annotations

from typing import Any, ClassVar

from ...assessment.failure_rates import read_rates_without
from ...planning.build_out import build_outs
from ...planning.metrics import metrics
from ...planning.planner import compare
from ...report.comparison_page import comparison_page
from ...runtime.language import tr
from .. import forms
from ..groups import Group
from ..plan_file.earlier import with_decisions
from ..reading.inputs import read_inputs
from ..reading.settings import possible_hops, read_lists, read_search
from ..run import Run
from ..writing.plan_columns import metric_columns
from ..writing.report import write_report
from ..writing.sinks import Layer, Rows, write_layers
from ..writing.trial_write import try_outputs
from .base import BASIC_DAPS, BASIC_GOAL, BASIC_RADIO, BASIC_SITES, PLANNING, Algorithm


class CompareScenarios(Algorithm):
    """The tool that plans every combination of some hops, redundancies and goals."""

    ID = "compare_scenarios"
    GROUP = Group.ADVANCED
    #: Its lists take the place of these, so a plan's must not come along.
    OWN_SETTINGS = ("MAX_HOPS", *BASIC_GOAL)
    DEFAULTS: ClassVar = {"MAX_HOPS": 1}
    TAKES = PLANNING
    BASIC = (
        *BASIC_SITES,
        "EARLIER_PLAN",
        *(name for name in BASIC_RADIO if name != "MAX_HOPS"),
        "HOPS_LIST",
        "REDUNDANCY_LIST",
        "READ_RATE_LIST",
        "TARGET_LIST",
        "BUDGET_LIST",
        *BASIC_DAPS,
    )

    def displayName(self) -> str:
        return tr("Compare scenarios")

    def paragraphs(self) -> list[str]:
        return [
            tr("Shows what more hops save, what redundancy costs, and what each budget buys."),
            tr(
                "It plans every combination of hops, redundancy and goal, within one time limit. "
                "The report plots cost against safe routes and the read rate, which shows what the "
                "last DAPs buy. Then run “Plan DAPs” with the settings that you like best."
            ),
            tr(
                "The table shows how many meters have a safe route at each number of hops. More "
                "hops may need more DAPs, because they reach meters that fewer could not."
            ),
        ]

    def outputs(self) -> list[forms.Parameter]:
        tip = tr("A row for each combination.")
        return [forms.sink("OUTPUT", tr("Scenarios"), tip, forms.TABLE), forms.report()]

    def perform(self, run: Run) -> dict[str, Any]:
        progress = run.progress
        lists, search = read_lists(run), read_search(run)
        inputs = read_inputs(run, progress.part(0, 0.07))
        lists[0] = possible_hops(run, inputs.study, lists[0])
        inputs, pinned = with_decisions(run, inputs, progress.part(0.07, 0.1))
        try_outputs(run, inputs)
        scenarios = inputs.study.requirements.variations(*lists)
        plans = compare(inputs.study, scenarios, search, progress.part(0.1, 0.9), pinned)
        for plan in plans:  # Here, where Cancel is heard; the outputs then find it done.
            plan.assessment.read_rates(progress.quiet())
            read_rates_without(plan.assessment, progress.quiet())
        run.summary = [tr("Scenarios compared: {count:,}.", count=len(plans))]
        phases = build_outs(plans, progress.part(0.9, 0.99)) if run.given("REPORT") else []
        table = Layer([Rows(metric_columns(metrics().values(), plans))])
        write_layers(run, {"OUTPUT": lambda: table}, progress.quiet())
        write_report(run, lambda notes: comparison_page(plans, phases, notes))
        return {}
