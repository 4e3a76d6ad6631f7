"""The tool “Evaluate plan”."""

from __future__ import annotations

from typing import Any

from ...planning.planner import evaluate_plan
from ...runtime.language import tr
from ...settings.kinds import Owner
from .. import forms
from ..groups import Group
from ..reading.current_plan import read_plan_anywhere
from ..reading.settings import read_search
from ..run import Run
from ..writing.trial_write import try_outputs
from .base import BASIC_RADIO, BASIC_READINGS, PLANNING
from .plan_outputs import PlanAlgorithm, write_plan


class EvaluatePlan(PlanAlgorithm):
    """The tool that shows what given DAPs, standing anywhere, do for the meters."""

    ID = "evaluate_plan"
    GROUP = Group.ADVANCED
    TAKES = (*PLANNING - {Owner.SEARCH}, "MEMORY_LIMIT")
    #: There are no poles to choose among: the devices' own positions are the only sites.
    WITHOUT = (
        *("POLES", "POLE_ID", "METER_POLE_FIELD", "MERGE_POLES", "COVERAGE", "FIT_ON_AIR"),
        *("EXISTING_DAPS", "POLE_FILTER", "ALLOWED_AREA", "EXCLUDED_AREA", "REPEATER_COST"),
    )
    FIELDS_FROM = (("POLES", "CURRENT_DAPS"),)
    BASIC = (
        *("METERS", "METER_ID", "CURRENT_DAPS", *BASIC_RADIO),
        *("REDUNDANCY", "CAPACITY", "EXISTING_REPEATERS", "READ_FIELD", "DEM", *BASIC_READINGS),
    )

    def displayName(self) -> str:
        return tr("Evaluate plan")

    def paragraphs(self) -> list[str]:
        return [
            tr("Shows what a set of DAPs does for the meters, and changes nothing."),
            tr(
                "The DAPs may stand anywhere: your network as it is, or one that you drew. You get "
                "the layers and the report of a plan, with the meters cut off if each DAP fails."
            ),
            tr(
                "If meters have no safe route, the meter status says why. To reach them, run "
                "“Plan DAPs” with these as the existing DAPs."
            ),
        ]

    def inputs(self) -> dict[str, forms.Parameter]:
        inputs = super().inputs()
        inputs["CURRENT_DAPS"].setDescription(tr("DAPs to evaluate"))
        inputs["CURRENT_DAPS"].setHelp(tr("Points, anywhere, in any CRS."))
        inputs["EXISTING_REPEATERS"].setHelp(
            tr("Points, anywhere. A plan's own repeaters count as existing, and cost nothing.")
        )
        inputs["READ_FIELD"].setHelp(
            tr(
                "Whether these DAPs really read each meter: yes or no. They are then called "
                "existing, unless their status field calls only some so."
            )
        )
        inputs["COST_FIELD"].setDescription(tr("DAP cost field"))
        inputs["COST_FIELD"].setHelp(
            tr("What each DAP costs, on top of its type's price. A plan's layer needs none.")
        )
        inputs["GROUP_FIELD"].setHelp(
            tr("Meters then relay only within their group, and use the DAPs built for it.")
        )
        return inputs

    def perform(self, run: Run) -> dict[str, Any]:
        progress = run.progress
        search = read_search(run)
        current = read_plan_anywhere(run, progress.part(0, 0.2))
        try_outputs(run, current.inputs)
        plan = evaluate_plan(
            current.inputs.study, current.deployment, search, progress.part(0.2, 0.5)
        )
        current.check_kept(plan, progress)
        return write_plan(run, current.inputs, plan, progress.part(0.5, 1))
