"""Opening and saving a plan file, by the same code as the tools. It runs in a lane."""

from __future__ import annotations

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from qgis.core import QgsCoordinateTransformContext, QgsProcessingContext, QgsProcessingFeedback

from ...editing.editor import Outcome
from ...errors import InputError
from ...runtime.language import tr
from ...runtime.progress import Progress
from ..algorithms.update_plan import UpdatePlan
from ..plan_file import settings as tables
from ..plan_file.reading import StoredPlan, read_plan_file
from ..plan_file.settings import Settings
from ..plan_file.writing import OUTPUT, write_plan_file
from ..run import Run
from ..storage import gdal_files
from ..storage.outputs import safe_outputs
from ..writing.plan_layers import PlanLayers


@dataclass(frozen=True)
class PlanOnDisk:
    path: Path
    stored: StoredPlan
    settings: Settings
    #: When its tables were last written, as far as we know.
    stamp: Any
    datums: QgsCoordinateTransformContext

    @classmethod
    def read(
        cls, path: Path, datums: QgsCoordinateTransformContext, progress: Progress
    ) -> PlanOnDisk:
        run, stamp = _run({"PLAN": str(path)}, datums), _stamp(path)
        stored = read_plan_file(run, progress.without_log())
        for warning in run.warnings:
            progress.warn(warning)
        return cls(path, stored, run.earlier[0], stamp, datums)

    def saved(self, outcome: Outcome, path: Path, progress: Progress) -> PlanOnDisk:
        """Writes the outcome there, whole or not at all."""
        if path == self.path and path.exists() and _stamp(path) != self.stamp:
            raise InputError(
                tr(
                    "{path} was changed after the panel opened it. Save yours as a variant.",
                    path=path,
                )
            )
        inputs, draft = self.stored.inputs, outcome.draft
        study = replace(inputs.study, poles=replace(inputs.study.poles, allowed=draft.allowed))
        inputs = replace(inputs, study=study, pinned=tuple(draft.pinned.tolist()))
        run, quiet = _run({OUTPUT: str(path)}, self.datums), progress.quiet()
        run.earlier.append(self.settings)
        with safe_outputs(run):
            write_plan_file(run, inputs, PlanLayers(inputs, outcome.plan, quiet), quiet)
        whole = outcome.assessment
        stored = StoredPlan(inputs, whole.deployment, whole.redundancy > 0)
        return replace(self, path=path, stored=stored, stamp=_stamp(path))


def _run(parameters: dict[str, Any], datums: QgsCoordinateTransformContext) -> Run:
    """With no project, which only the main thread may touch."""
    algorithm, context = UpdatePlan(), QgsProcessingContext()
    algorithm.initAlgorithm()
    context.setTransformContext(datums)
    return Run(algorithm, parameters, context, QgsProcessingFeedback(logFeedback=False))


def _stamp(path: Path) -> Any:
    try:
        changes = gdal_files.last_changes(path)
    except gdal_files.GdalError:
        return None
    return [changes.get(table) for table in (tables.DAPS, tables.METERS, tables.POLES)]
