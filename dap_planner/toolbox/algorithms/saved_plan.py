"""The first step of every tool that takes a plan file."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

from ...planning.evaluate import REASSIGNING
from ...planning.plan import Plan
from ...planning.planner import evaluate_plan
from ...runtime.progress import Progress
from ...settings.kinds import Owner
from ...settings.table import CHANGEABLE
from ...study.requirements import Requirements
from ..plan_file.reading import StoredPlan, open_plan
from ..reading.settings import read_search, read_values
from ..run import Origin, Run
from ..writing.trial_write import try_outputs

#: The settings that such a tool takes.
SAVED_PLAN = ("PLAN", "SNAP_DISTANCE", "MEMORY_LIMIT")


def assess_plan_file(run: Run, progress: Progress) -> tuple[StoredPlan, Plan]:
    """Open a run's plan file, and evaluate its DAPs as they now stand."""
    path, snap_m = Path(run.value("File", "PLAN")), run.value("Double", "SNAP_DISTANCE")
    stored = open_plan(path, run.context.transformContext(), progress.part(0, 0.4), snap_m)
    stored = _with_settings_of(run, stored)
    run.earlier = stored.origin
    try_outputs(run, stored.inputs)
    search = replace(read_search(run), time_limit_s=REASSIGNING.time_limit_s)
    plan = evaluate_plan(stored.inputs.study, stored.deployment, search, progress.part(0.4, 1))
    return stored, plan


def _with_settings_of(run: Run, stored: StoredPlan) -> StoredPlan:
    """Return a stored plan with any `CHANGEABLE` settings that a run has, in place of its own."""
    if not (given := {row.name: row.keyword for row in CHANGEABLE if run.given(row.name)}):
        return stored
    study, values = stored.inputs.study, read_values(run, Requirements, Owner.REQUIREMENTS)
    changed = {keyword: value for keyword, value in values.items() if keyword in given.values()}
    study = replace(study, requirements=replace(study.requirements, **changed))
    kept = [row for row in stored.origin.inputs if row[1] not in given]
    origin = Origin(stored.origin.project, kept)
    return replace(stored, inputs=replace(stored.inputs, study=study), origin=origin)
