from __future__ import annotations

from typing import Any

import numpy as np

from ...arrays import Ints, Mask
from ...planning.questions import improve_plan
from ...runtime.language import tr
from .. import forms, parameters
from ..reading.current_daps import group_numbers, in_service, match_poles
from ..reading.dap_types import read_kinds
from ..reading.inputs import read_inputs
from ..reading.points import PointLayer, read_points
from ..run import Run
from ..writing import plan_outputs, styles
from ..writing.sinks import Column, Layer, write_layers
from .base import Algorithm


class PostOptimize(Algorithm):
    ID = "post_optimize"
    BASIC = ("METERS", "POLES", "CURRENT_DAPS", *parameters.BASIC_RADIO, "REDUNDANCY")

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
            parameters.current_daps(
                tr("Plan to improve"),
                tr("Its DAPs, as points. Each is matched by its pole_id, or to the nearest pole."),
            ),
            forms.number(
                "SNAP_DISTANCE",
                tr("Snap distance (m)"),
                tr("How far a DAP with no pole_id may be from its pole."),
                10,
                least=0,
            ),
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
        progress = run.progress
        daps = read_points(run, "CURRENT_DAPS", "", progress.quiet())
        standing = daps.take(_distinct(daps, in_service(daps)))
        inputs = read_inputs(run, progress.part(0, 0.15), existing=standing)
        study, daps = inputs.study, daps.take(np.flatnonzero(~in_service(daps)))
        current = match_poles(daps, inputs, run.value("Double", "SNAP_DISTANCE"), progress)
        kinds, group = read_kinds(daps, study.types), group_numbers(daps, study.meters.group_names)
        plan = improve_plan(study, current, kinds, progress.part(0.15, 0.75), group)
        removed, added = np.setdiff1d(current, plan.placed.site), np.setdiff1d(plan.daps, current)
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
            **plan_outputs.write_plan(run, inputs, plan, progress.part(0.75, 1)),
        }


def _distinct(daps: PointLayer, which: Mask) -> Ints:
    """A plan with groups lists each existing DAP once for every group."""
    sites = np.flatnonzero(which)
    return (
        np.sort(sites[np.unique(daps.xy[sites], axis=0, return_index=True)[1]])
        if daps.records.has("group") and len(sites)
        else sites
    )
