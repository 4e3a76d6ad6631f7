"""What every tool that takes a plan file begins with."""

from __future__ import annotations

from dataclasses import replace

from ...planning.evaluate import REASSIGNING
from ...planning.plan import Plan
from ...planning.questions import evaluate_plan
from ...runtime.progress import Progress
from ..reading.settings import read_search
from ..run import Run
from ..writing.rehearsal import rehearse
from .reading import StoredPlan, read_plan_file


def assess_plan_file(run: Run, progress: Progress) -> tuple[StoredPlan, Plan]:
    stored = read_plan_file(run, progress.part(0, 0.4))
    rehearse(run, stored.inputs.meters.xy, stored.inputs.frame.crs)
    search = replace(read_search(run), time_limit_s=REASSIGNING.time_limit_s)
    plan = evaluate_plan(stored.inputs.study, stored.deployment, search, progress.part(0.4, 1))
    return stored, plan
