"""The tool “Post-optimize”."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...planning.planner import improve_plan
from ...runtime.language import tr
from .. import forms
from ..groups import Group
from ..reading.current_plan import read_plan_on_poles
from ..reading.settings import read_search
from ..run import Run
from ..writing import styles
from ..writing.plan_columns import with_rows
from ..writing.sinks import Column, Layer, write_layers
from ..writing.trial_write import try_outputs
from .base import BASIC_DAPS, BASIC_GOAL, BASIC_RADIO, BASIC_SITES, PLANNING
from .plan_outputs import PlanAlgorithm, group_totals, write_plan


class PostOptimize(PlanAlgorithm):
    """The tool that makes a given plan cheaper by small changes."""

    ID = "post_optimize"
    GROUP = Group.ADVANCED
    OWN_SETTINGS = ("CURRENT_DAPS",)
    TAKES = (*PLANNING, "SNAP_DISTANCE")
    BASIC = (*BASIC_SITES, "CURRENT_DAPS", *BASIC_RADIO, *BASIC_GOAL, *BASIC_DAPS)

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
                "meters have no safe route, check that the radio and the hops are the plan's."
            ),
        ]

    def outputs(self) -> list[forms.Parameter]:
        tip = tr("The poles that no longer need their DAP.")
        removed = forms.sink("REMOVED_DAPS", tr("Removed DAPs"), tip, forms.POINTS)
        return [*super().outputs(), group_totals(), removed]

    def perform(self, run: Run) -> dict[str, Any]:
        progress = run.progress
        search = read_search(run)
        current = read_plan_on_poles(run, progress.part(0, 0.15))
        inputs, daps = current.inputs, current.deployment
        try_outputs(run, inputs)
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
        return write_plan(run, inputs, plan, progress.part(0.75, 1))
