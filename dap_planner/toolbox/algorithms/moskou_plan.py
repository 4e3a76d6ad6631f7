"""The tool “Plan DAPs (MOSKOU)”."""

from __future__ import annotations

from typing import Any, ClassVar

from ...planning.planner import make_plan
from ...runtime.language import tr
from .. import forms
from ..groups import Group
from ..plan_file.earlier import with_decisions
from ..reading.inputs import read_inputs
from ..reading.settings import read_search
from ..run import Run
from ..writing.trial_write import try_outputs
from .base import BASIC_DAPS, BASIC_GOAL, BASIC_RADIO, BASIC_READINGS, BASIC_SITES, PLANNING
from .plan_outputs import PlanAlgorithm, group_totals, write_plan


class MoskouPlan(PlanAlgorithm):
    """The tool that chooses the fewest or cheapest poles for DAPs, with every setting at once."""

    ID, GROUP, MANUAL_PAGE = "moskou_plan", Group.ADVANCED, "questions"
    TAKES = PLANNING
    BASIC: ClassVar[tuple[str, ...]] = (
        *BASIC_SITES,
        "EARLIER_PLAN",
        *BASIC_RADIO,
        *BASIC_GOAL,
        *BASIC_DAPS,
        *BASIC_READINGS,
    )

    def displayName(self) -> str:
        return tr("Plan DAPs (MOSKOU)")

    def paragraphs(self) -> list[str]:
        return [
            tr(
                "Chooses the fewest, or cheapest, poles for data aggregation points (DAPs), so "
                "that every meter reaches one by radio."
            ),
            tr(
                "Give it meters and poles, in any CRS, and choose the radio. If you know how far "
                "your radio reaches, type that range instead."
            ),
            tr(
                "The result says how much any other plan could still save, which is often nothing. "
                "Give the plan file a name to keep it: you can edit it, and export it for the crew."
            ),
            tr(
                "If a meter has no safe route, the meter status says why, and the report says "
                "what would give it one."
            ),
        ]

    def outputs(self) -> list[forms.Parameter]:
        return [*super().outputs(), group_totals()]

    def perform(self, run: Run) -> dict[str, Any]:
        search = read_search(run)
        inputs = read_inputs(run, run.progress.part(0, 0.1))
        inputs, pinned = with_decisions(run, inputs, run.progress.part(0.1, 0.15))
        try_outputs(run, inputs)
        plan = make_plan(inputs.study, search, run.progress.part(0.15, 0.75), pinned)
        return write_plan(run, inputs, plan, run.progress.part(0.75, 1))
