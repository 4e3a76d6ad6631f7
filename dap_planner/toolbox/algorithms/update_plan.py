"""The tool “Update plan”."""

from __future__ import annotations

from typing import Any

import numpy as np
from qgis.core import QgsProcessingOutputNumber

from ...runtime.language import tr
from ...settings.table import AIRTIME, CHANGEABLE
from .. import forms
from ..groups import Group
from ..run import Run
from .plan_outputs import PlanAlgorithm, write_plan
from .saved_plan import SAVED_PLAN, assess_plan_file


class UpdatePlan(PlanAlgorithm):
    """The tool that evaluates a plan file again after a user has edited its devices."""

    ID = "update_plan"
    GROUP, MANUAL_PAGE = Group.WITH_A_PLAN, "plan-file"
    TAKES = (*SAVED_PLAN, "CURRENCY")
    OWN_SETTINGS = tuple(setting.name for setting in CHANGEABLE)
    BASIC = ("PLAN", *(setting.name for setting in AIRTIME))

    def displayName(self) -> str:
        return tr("Update plan")

    def paragraphs(self) -> list[str]:
        return [
            tr("Works a plan out again after you have added, moved or deleted its DAPs."),
            tr(
                "Edit the DAPs or the repeaters of a plan file, save your edits, and run this. "
                "It needs nothing but that file, and gives a new one."
            ),
            tr("A DAP near a pole is put on it. You see which meters are gained, and which lost."),
            tr("A setting of airtime that you leave unset stays as the plan file has it."),
        ]

    def outputs(self) -> list[forms.Parameter]:
        tip = tr("The meters that have a DAP now and had none, and the other way round.")
        changes = forms.sink("CHANGES", tr("Meters gained and lost"), tip, forms.POINTS)
        return [*super().outputs(), changes]

    def numbers(self) -> list[Any]:
        return [
            *super().numbers(),
            QgsProcessingOutputNumber("METERS_GAINED", tr("Meters gained")),
            QgsProcessingOutputNumber("METERS_LOST", tr("Meters lost")),
        ]

    def perform(self, run: Run) -> dict[str, Any]:
        stored, plan = assess_plan_file(run, run.progress.part(0, 0.5))
        before, now = stored.was_served, plan.redundancy > 0
        gained, lost = int(np.sum(now & ~before)), int(np.sum(before & ~now))
        numbers = write_plan(run, stored.inputs, plan, run.progress.part(0.5, 1), before)
        return {**numbers, "METERS_GAINED": gained, "METERS_LOST": lost}
