"""Signs that the input is not what the user thinks it is."""

from __future__ import annotations

import numpy as np

from ..errors import InputError
from ..ground import earth
from ..radio.terrain import Terrain
from ..runtime.language import tr
from ..runtime.progress import Progress
from .study import Study


def check_sites(study: Study, progress: Progress) -> None:
    meters, poles = study.meters, study.poles
    if not len(meters):
        progress.warn(tr("{name} is empty, so the outputs are empty too.", name=meters.name))
    elif not len(poles):
        progress.warn(tr("{name} is empty, so every meter is unreachable.", name=poles.name))
    for name, points in ((meters.name, meters.points), (poles.name, poles.points)):
        if count := int((~earth.located(points)).sum()):
            progress.warn(
                tr("{name}: {count:,} have no position, and take no part.", name=name, count=count)
            )
    if study.obstacles and study.obstacles.terrain:
        _check_terrain(study, study.obstacles.terrain, progress)
    repeats = int((poles.best_twin != np.arange(len(poles))).sum())
    if repeats and not poles.merge:
        progress.warn(
            tr(
                "{name}: {count:,} repeat the position of another. Each counts as a site, so two "
                "DAPs on one spot count as redundancy 2. To avoid that, tick “Count poles at one "
                "position as one” (MERGE_POLES).",
                name=poles.name,
                count=repeats,
            )
        )


def _check_terrain(study: Study, terrain: Terrain, progress: Progress) -> None:
    poles = study.poles.points[terrain.area.holds(study.poles.points)]
    points = np.vstack([study.meters.points[earth.located(study.meters.points)], poles])
    unknown = int(np.isnan(terrain.ground_m(terrain.cells(points))).sum())
    if unknown == len(points):
        raise InputError(
            tr("The DEM has no height at any meter or pole. Check its extent and its CRS.")
        )
    if unknown:
        progress.warn(
            tr(
                "{count:,} meters and poles lie off the DEM, or on cells with no data. Their links "
                "are not checked for terrain. Use a DEM that covers them.",
                count=unknown,
            )
        )
    if holes := int(np.isnan(terrain.heights).sum()):
        progress.warn(
            tr("{count:,} cells of the DEM have no data, and block no link.", count=holes)
        )
