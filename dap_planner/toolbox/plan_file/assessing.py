"""What every tool that takes a plan file begins with."""

from __future__ import annotations

from dataclasses import replace

from ...planning.plan import Plan
from ...planning.questions import evaluate_plan
from ...runtime.progress import Progress
from ..reading.settings import read_search
from ..run import Run
from ..writing.rehearsal import rehearse
from .reading import StoredPlan, read_plan_file

#: For finding meters room again, where an edit has upset their assignment.
_ASSIGNING_SECONDS = 10


def assess_plan_file(run: Run, progress: Progress) -> tuple[StoredPlan, Plan]:
    stored = read_plan_file(run, progress.part(0, 0.4))
    rehearse(run, stored.inputs.meters.xy, stored.inputs.frame.crs)
    search = replace(read_search(run), time_limit_s=_ASSIGNING_SECONDS)
    plan = evaluate_plan(stored.inputs.study, stored.deployment, search, progress.part(0.4, 1))
    return stored, plan
