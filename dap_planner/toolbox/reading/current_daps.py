"""Finds the poles of a plan's DAPs, which a user may have edited by hand."""

from __future__ import annotations

import numpy as np

from ...arrays import Floats, Ints
from ...errors import InputError
from ...ground import earth
from ...runtime.language import tr
from ...runtime.packages import spatial
from ...runtime.progress import Progress
from .coverage_table import UNKNOWN, find_sites
from .inputs import Inputs
from .points import PointLayer
from .values import some

_SAME_SPOT_M = 0.001


def match_poles(daps: PointLayer, inputs: Inputs, snap_m: float, progress: Progress) -> Ints:
    """For each DAP, its pole: by ``pole_id``, or else the nearest within ``snap_m``."""
    points, poles = inputs.frame.to_ground(daps.xy, daps.crs, daps.name), inputs.study.poles.points
    pole = np.full(len(daps), UNKNOWN)
    if daps.records.has("pole_id"):
        pole = find_sites(daps.records.column("pole_id"), inputs.poles)[daps.row]
        _check_positions(daps, points, poles, pole, snap_m, progress)
    _snap(points, poles, pole, snap_m)
    lost = np.flatnonzero(pole == UNKNOWN)
    if len(lost):
        raise InputError(
            tr(
                "{name}: features {features} have no known pole_id, and no pole within {snap:g} m. "
                "Move them onto poles, or raise the snap distance.",
                name=daps.name,
                features=some([daps.ids[site] for site in lost]),
                snap=snap_m,
            )
        )
    if repeats := len(pole) - len(np.unique(pole)):
        progress.warn(
            tr(
                "{name}: {count:,} DAPs share a pole with another, and count once.",
                name=daps.name,
                count=repeats,
            )
        )
    return pole


def _check_positions(
    daps: PointLayer, points: Floats, poles: Floats, pole: Ints, snap_m: float, progress: Progress
) -> None:
    """Warn of DAPs far from the pole that they name. If most are, forget those names."""
    named = np.flatnonzero(pole != UNKNOWN)
    astray = named[earth.distance_m(points[named], poles[pole[named]]) > snap_m + _SAME_SPOT_M]
    if not len(astray):
        return
    cause = tr(
        "{name}: features {features} are more than {snap:g} m from the pole that their pole_id "
        "names.",
        name=daps.name,
        features=some([daps.ids[site] for site in astray]),
        snap=snap_m,
    )
    if len(astray) > max(len(named) / 2, 2):
        pole[named] = UNKNOWN
        cure = tr("The ids seem to come from another id field, so positions are used instead.")
    else:
        cure = tr("The pole_id is used. To move a DAP, also clear its pole_id.")
    progress.warn(f"{cause} {cure}")


def _snap(points: Floats, poles: Floats, pole: Ints, snap_m: float) -> None:
    """Fill in the nearest poles. Where poles repeat at one spot, each DAP takes a free one."""
    located = np.flatnonzero(earth.located(poles))
    tree, taken = spatial.cKDTree(poles[located]), set(pole.tolist())
    for dap in np.flatnonzero((pole == UNKNOWN) & earth.located(points)):
        distance_m, _ = tree.query(points[dap])
        if distance_m <= snap_m + _SAME_SPOT_M:
            twins = sorted(located[tree.query_ball_point(points[dap], distance_m + _SAME_SPOT_M)])
            pole[dap] = next((twin for twin in twins if twin not in taken), twins[0])
            taken.add(pole[dap])
