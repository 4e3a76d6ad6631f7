from __future__ import annotations

from typing import Any

import numpy as np

from ...planning.questions import improve_plan
from ...runtime.language import tr
from .. import forms, parameters
from ..reading.current_plan import read_plan_on_poles
from ..reading.settings import read_search
from ..run import Run
from ..writing import plan_outputs, styles
from ..writing.loading import PLANS
from ..writing.plan_layers import with_rows
from ..writing.rehearsal import rehearse
from ..writing.sinks import Column, Layer, write_layers
from .base import AFTER_PLANNING, Algorithm


class PostOptimize(Algorithm):
    ID = "post_optimize"
    GROUP, MAP_FAMILY = AFTER_PLANNING, PLANS
    OWN_SETTINGS = ("CURRENT_DAPS",)
    BASIC = (
        *parameters.BASIC_SITES,
        "CURRENT_DAPS",
        *parameters.BASIC_RADIO,
        *parameters.BASIC_GOAL,
        *parameters.BASIC_DAPS,
        "DEM",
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
                "It adds no DAP for meters that the plan leaves out: “Plan DAPs” does that. If "
                "meters are unreachable, check that the radio and the hops are those of the plan."
            ),
        ]

    def form(self) -> list[forms.Parameter]:
        return [
            parameters.current_daps(
                tr("Plan to improve"),
                tr("Its DAPs, as points. Each is taken to stand on the nearest pole."),
            ),
            parameters.snap_distance(),
            *parameters.planning(),
            *plan_outputs.destinations(),
            plan_outputs.group_totals(),
            forms.sink(
                "REMOVED_DAPS",
                tr("Removed DAPs"),
                tr("The poles that no longer need their DAP."),
                forms.POINTS,
            ),
        ]

    def numbers(self) -> list[Any]:
        return plan_outputs.number_outputs()

    def perform(self, run: Run) -> dict[str, Any]:
        progress, search = run.progress, read_search(run)
        current = read_plan_on_poles(run, progress.part(0, 0.15))
        inputs, daps = current.inputs, current.deployment
        rehearse(run, inputs.meters.xy, inputs.frame.crs)
        plan = improve_plan(inputs.study, daps, search, progress.part(0.15, 0.75))
        current.check_kept(plan, progress)
        removed = np.setdiff1d(daps.new_sites, plan.daps)
        added = np.setdiff1d(plan.daps, daps.new_sites)
        progress.info(
            tr(
                "DAPs removed: {removed:,}. Added: {added:,}.",
                removed=len(removed),
                added=len(added),
            )
        )
        columns = {"pole_id": Column.ids(inputs.poles, removed)}
        layer = Layer.of_sites(
            inputs.poles, removed, columns, with_rows(styles.REMOVED_DAPS, inputs)
        )
        write_layers(run, {"REMOVED_DAPS": lambda: layer}, progress.quiet())
        return plan_outputs.write_plan(run, inputs, plan, progress.part(0.75, 1))
