from __future__ import annotations

from typing import Any

import numpy as np

from ...planning.planner import improve_plan
from ...runtime.language import tr
from .. import forms, parameters
from ..reading.current_daps import match_poles
from ..reading.inputs import read_inputs
from ..reading.points import read_points
from ..run import Run
from ..writing import plan_layers, styles
from ..writing.sinks import Column, Layer, write_layers
from .base import Algorithm


class PostOptimize(Algorithm):
    ID = "post_optimize"
    BASIC = (
        "METERS",
        "POLES",
        "CURRENT_DAPS",
        "TECHNOLOGY",
        "SCENARIO",
        "RANGE",
        "MAX_HOPS",
        "REDUNDANCY",
        "COST_FIELD",
    )

    def displayName(self) -> str:
        return tr("Post-optimize")

    def paragraphs(self) -> list[str]:
        return [
            tr(
                "Makes a plan cheaper with small changes: it removes DAPs that are not needed, and "
                "replaces several with one."
            ),
            tr(
                "The plan may be one that you drew or edited by hand. No meter drops below its "
                "redundancy, and one that is already short loses nothing more."
            ),
            tr(
                "It adds no DAP for meters that the plan leaves out: “MOSKOU plan” does that. If "
                "meters are unreachable, check that the radio and the hops are those of the plan."
            ),
        ]

    def form(self) -> list[forms.Parameter]:
        return [
            forms.layer(
                "CURRENT_DAPS",
                tr("Plan to improve"),
                tr("Its DAPs, as points. Each is matched by its pole_id, or to the nearest pole."),
                forms.POINTS,
                forms.TABLE,
                optional=False,
            ),
            forms.number(
                "SNAP_DISTANCE",
                tr("Snap distance (m)"),
                tr("How far a DAP with no pole_id may be from its pole."),
                10,
                least=0,
            ),
            *parameters.planning(),
            *plan_layers.destinations(),
            forms.sink(
                "REMOVED_DAPS",
                tr("Removed DAPs"),
                tr("The poles that no longer need their DAP."),
                forms.POINTS,
            ),
        ]

    def numbers(self) -> list[Any]:
        return plan_layers.number_outputs()

    def perform(self, run: Run) -> dict[str, Any]:
        progress = run.progress
        inputs = read_inputs(run, progress.part(0, 0.15))
        daps = read_points(run, "CURRENT_DAPS", "", progress.quiet())
        current = match_poles(daps, inputs, run.value("Double", "SNAP_DISTANCE"), progress)
        plan = improve_plan(inputs.study, current, progress.part(0.15, 0.75))
        removed = np.setdiff1d(current, plan.daps)
        added = np.setdiff1d(plan.daps, current)
        progress.info(
            tr(
                "DAPs removed: {removed:,}. Added: {added:,}.",
                removed=len(removed),
                added=len(added),
            )
        )
        columns = {"pole_id": Column.ids(inputs.poles, removed)}
        layer = Layer.of_sites(inputs.poles, removed, columns, styles.removed_daps)
        return {
            **write_layers(run, {"REMOVED_DAPS": lambda: layer}, progress.quiet()),
            **plan_layers.write_plan(run, inputs, plan, progress.part(0.75, 1)),
        }
