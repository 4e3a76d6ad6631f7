from __future__ import annotations

from typing import Any

from ...planning.questions import evaluate_plan
from ...runtime.language import tr
from .. import forms, parameters, radio_parameters
from ..reading.current_plan import read_plan_anywhere
from ..reading.settings import read_search
from ..run import Run
from ..writing import plan_outputs
from ..writing.loading import PLANS
from ..writing.rehearsal import rehearse
from .base import AFTER_PLANNING, Algorithm


class EvaluatePlan(Algorithm):
    ID = "evaluate_plan"
    GROUP, MAP_FAMILY = AFTER_PLANNING, PLANS
    BASIC = (
        "METERS",
        "METER_ID",
        "CURRENT_DAPS",
        *parameters.BASIC_RADIO,
        "REDUNDANCY",
        "CAPACITY",
        "DEM",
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
                "If meters are unreachable, the meter status says why. To reach them, run "
                "“Plan DAPs” with these as the existing DAPs."
            ),
        ]

    def form(self) -> list[forms.Parameter]:
        return [
            parameters.current_daps(tr("DAPs to evaluate"), tr("Points, anywhere, in any CRS.")),
            forms.field(
                "COST_FIELD",
                tr("DAP cost field"),
                tr("What each DAP costs, on top of its type's price. A plan's layer needs none."),
                "CURRENT_DAPS",
            ),
            *parameters.meters(),
            *radio_parameters.radio(),
            *radio_parameters.surroundings("CURRENT_DAPS"),
            *parameters.requirements(),
            parameters.group_field(
                tr("Meters then relay only within their group, and use the DAPs built for it.")
            ),
            parameters.memory_limit(),
            *plan_outputs.destinations(),
        ]

    def numbers(self) -> list[Any]:
        return plan_outputs.number_outputs()

    def perform(self, run: Run) -> dict[str, Any]:
        progress, search = run.progress, read_search(run)
        current = read_plan_anywhere(run, progress.part(0, 0.2))
        rehearse(run, current.inputs.meters.xy, current.inputs.frame.crs)
        plan = evaluate_plan(
            current.inputs.study, current.deployment, search, progress.part(0.2, 0.5)
        )
        current.check_kept(plan, progress)
        return plan_outputs.write_plan(run, current.inputs, plan, progress.part(0.5, 1))
