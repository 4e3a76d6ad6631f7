"""A plan's layer of DAPs, which a user may have edited by hand."""

from __future__ import annotations

import contextlib
from dataclasses import replace
from typing import Any

import numpy as np

from ...arrays import Floats, Ints, Mask
from ...errors import InputError
from ...ground import earth
from ...planning.questions import EVERY_GROUP
from ...planning.sites import NO_POLE
from ...runtime.language import tr
from ...runtime.progress import Progress
from .coverage_table import find_sites
from .inputs import Inputs
from .points import PointLayer
from .values import as_id, id_key, read_ids, some

_SAME_SPOT_M = 0.001


def match_poles(daps: PointLayer, inputs: Inputs, snap_m: float, progress: Progress) -> Ints:
    """For each DAP, its pole: by ``pole_id``, or else the nearest within ``snap_m``."""
    points, poles = inputs.frame.to_ground(daps.xy, daps.crs, daps.name), inputs.study.poles.points
    pole = np.full(len(daps), NO_POLE)
    if daps.records.has("pole_id"):
        pole = find_sites(daps.records.column("pole_id"), inputs.poles)[daps.row]
        _check_positions(daps, points, poles, pole, snap_m, progress)
    pole = inputs.study.poles.snap(points, pole, snap_m)
    lost = np.flatnonzero(pole == NO_POLE)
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
    if not inputs.study.meters.group_names and (repeats := len(pole) - len(np.unique(pole))):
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
    named = np.flatnonzero(pole != NO_POLE)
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
        pole[named] = NO_POLE
        cure = tr("The ids seem to come from another id field, so positions are used instead.")
    else:
        cure = tr("The pole_id is used. To move a DAP, also clear its pole_id.")
    progress.warn(f"{cause} {cure}")


def in_service(daps: PointLayer) -> Mask:
    """The DAPs that a plan's own status field calls existing."""
    if not daps.records.has("status"):
        return np.zeros(len(daps), bool)
    return np.array([as_id(value) == "existing" for value in daps.records.column("status")], bool)[
        daps.row
    ]


def group_numbers(daps: PointLayer, names: tuple[Any, ...]) -> Ints | int:
    """For each DAP, its group: every one if it names none, and none if it names another."""
    if not names or not daps.records.has("group"):
        return EVERY_GROUP
    known = {None if name is None else id_key(name): number for number, name in enumerate(names)}
    values = (as_id(value) for value in daps.records.column("group"))
    numbers = [
        known.get(None, EVERY_GROUP) if v is None else known.get(id_key(v), len(names))
        for v in values
    ]
    return np.array(numbers, np.intp)[daps.row]


def own_ids(daps: PointLayer) -> PointLayer:
    """Named by their pole_id, if every one has its own."""
    with contextlib.suppress(InputError):
        return replace(daps, row_ids=read_ids(daps.records, "pole_id"))
    return daps
