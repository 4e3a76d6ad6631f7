"""Meters that have no position of their own, only the id of their pole."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...errors import InputError
from ...ground import earth
from ...runtime.language import tr
from ...runtime.progress import Progress
from ..run import Run
from ..transform import transform
from .plausibility import describe_unknown_ids
from .points import NO_SITE, PointLayer


def at_their_poles(
    run: Run, meters: PointLayer, poles: PointLayer, progress: Progress
) -> PointLayer:
    """Return the meters' layer, with each meter that has no position placed at its pole."""
    field = run.text("METER_POLE_FIELD")
    named = meters.references(field, poles.ids)
    pole, is_placed = poles.find(named), earth.located(meters.xy)
    needed = [None if has_position else name for name, has_position in zip(named, is_placed)]
    if cause := describe_unknown_ids(meters, field, needed, pole, poles, tr("poles")):
        if len(poles) and (~is_placed & (pole == NO_SITE)).all():
            raise InputError(f"{cause} {tr('Set POLE_ID to the field that holds these ids.')}")
        progress.warn(f"{cause} {tr('Those meters have no position.')}")
    if not run.given("POLE_ID") and not is_placed.all():
        progress.warn(
            tr(
                "POLE_ID is not set, so “{field}” is taken to hold the poles' row numbers or keys.",
                field=field,
            )
        )
    crs = meters.crs if is_placed.any() else poles.crs
    xy = transform(poles.xy, poles.crs, crs, run.context.transformContext(), progress)
    at_pole = np.vstack([xy, [np.nan, np.nan]])[pole]
    return replace(meters, crs=crs, xy=np.where(is_placed[:, None], meters.xy, at_pole))
