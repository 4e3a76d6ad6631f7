from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from ...planning.questions import evaluate_plan
from ...planning.sites import NO_DAP, PLAIN
from ...runtime.language import tr
from .. import forms, parameters
from ..reading.current_daps import in_service, own_ids
from ..reading.dap_types import read_kinds
from ..reading.inputs import read_inputs
from ..reading.points import read_points
from ..run import Run
from ..writing import plan_outputs
from .base import Algorithm


class EvaluatePlan(Algorithm):
    ID = "evaluate_plan"
    BASIC = ("METERS", "CURRENT_DAPS", *parameters.BASIC_RADIO, "REDUNDANCY", "CAPACITY")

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
                "If meters are unreachable, allow more hops or check the radio. To reach them, run "
                "“MOSKOU plan” with these as the existing DAPs."
            ),
        ]

    def form(self) -> list[forms.Parameter]:
        return [
            parameters.current_daps(tr("DAPs to evaluate"), tr("Points, anywhere, in any CRS.")),
            forms.field(
                "COST_FIELD",
                tr("DAP cost field"),
                tr("What each DAP costs, on top of its type's price."),
                "CURRENT_DAPS",
            ),
            *parameters.meters(),
            *parameters.radio(),
            *parameters.surroundings("CURRENT_DAPS"),
            *parameters.demand(),
            parameters.memory_limit(),
            *plan_outputs.destinations(),
        ]

    def numbers(self) -> list[Any]:
        return plan_outputs.number_outputs()

    def perform(self, run: Run) -> dict[str, Any]:
        progress = run.progress
        daps = own_ids(read_points(run, "CURRENT_DAPS", "", progress.quiet()))
        inputs = read_inputs(run, progress.part(0, 0.2), poles=daps)
        study, kinds = inputs.study, read_kinds(daps, inputs.study.types)
        standing = np.where(in_service(daps), np.maximum(kinds, PLAIN), NO_DAP)
        study = replace(study, poles=replace(study.poles, standing=standing))
        plan = evaluate_plan(study, kinds, progress.part(0.2, 0.5))
        return plan_outputs.write_plan(run, inputs, plan, progress.part(0.5, 1))
