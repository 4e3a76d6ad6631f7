"""Signs that the input is not what the user thinks it is."""

from __future__ import annotations

import numpy as np

from ..ground import earth
from ..runtime.language import tr
from ..runtime.progress import Progress
from .sites import Poles
from .study import Study


def check_sites(study: Study, progress: Progress) -> None:
    """Warn of empty layers, and of sites with no position, on one spot, or off the DEM."""
    meters, poles = study.meters, study.poles
    if not len(meters):
        progress.warn(tr("{name} is empty, so the outputs are empty too.", name=meters.name))
    elif not len(poles):
        progress.warn(tr("{name} is empty, so no meter can have a safe route.", name=poles.name))
    for name, points in ((meters.name, meters.points), (poles.name, poles.points)):
        if count := int((~earth.located(points)).sum()):
            progress.warn(
                tr("{name}: {count:,} have no position, and take no part.", name=name, count=count)
            )
    if study.obstacles and study.obstacles.terrain:
        terrain = study.obstacles.terrain
        terrain.check_at(
            np.vstack([meters.points, poles.points[terrain.area.holds(poles.points)]]), progress
        )
    # Without `existing`, since two DAPs in service are never each other's twins.
    repeats = int((Poles(poles.points).best_twin != np.arange(len(poles))).sum())
    if repeats and not poles.merge_poles:
        cause = tr(
            "{name}: {count:,} repeat the position of another. Each counts as a site, so two DAPs "
            "on one spot count as redundancy 2.",
            name=poles.name,
            count=repeats,
        )
        if poles.are_candidates:
            cure = tr("To avoid that, tick “Count poles at one position as one” (MERGE_POLES).")
        else:
            cure = tr("If they are one device, run “Delete duplicate geometries” first.")
        progress.warn(f"{cause} {cure}")
