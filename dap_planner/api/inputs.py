"""Arrays and keywords → a study."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats
from ..errors import InputError
from ..ground.crs import from_ground, to_ground
from ..radio.buildings import Buildings
from ..radio.model import Radio
from ..radio.obstacles import Obstacles
from ..radio.terrain import Terrain
from ..runtime.language import tr
from ..study.dap_types import PLAIN, DapType
from ..study.requirements import Requirements
from ..study.sites import NO_POLE, Meters, Poles
from ..study.study import Study
from ..survey.channels import link_area
from .settings import built

Given = Mapping[str, Any]


def read_poles(poles: ArrayLike, settings: Given) -> Poles:
    return with_pole_settings(Poles(to_ground(poles, settings["crs"], "poles")), settings)


def with_pole_settings(poles: Poles, settings: Given) -> Poles:
    """Listed poles, with the keywords that are given in place of what they have."""
    count = len(poles)
    arrays = {
        "cost": per_site(settings["costs"], count, "costs"),
        "allowed": per_site(settings["allowed"], count, "allowed", bool),
        "height_m": per_site(settings["pole_heights_m"], count, "pole_heights_m"),
    }
    given = {name: array for name, array in arrays.items() if array is not None}
    return replace(poles, merge=poles.merge or settings["merge_poles"], **given)


def _with_existing(poles: Poles, settings: Given) -> Poles:
    if settings["existing"] is None:
        return poles
    points = to_ground(settings["existing"], settings["crs"], "existing")
    kinds, known = np.full(len(points), PLAIN), np.full(len(points), NO_POLE)
    return poles.with_existing(points, kinds, known)[0]


def read_types(settings: Given) -> tuple[DapType, ...]:
    types = settings["dap_types"]
    return tuple(one if isinstance(one, DapType) else DapType(**one) for one in types)


def read_study(meters: ArrayLike, poles: Poles, settings: Given) -> Study:
    points = to_ground(meters, settings["crs"], "meters")
    is_per_meter = np.ndim(settings["redundancy"]) > 0
    requirements = built(Requirements, {**settings, "redundancy": 1} if is_per_meter else settings)
    clients = _meters(points, settings["redundancy"] if is_per_meter else None, settings)
    sites = _with_existing(poles, settings)
    study = Study(clients, sites, built(Radio, settings), requirements, read_types(settings))
    if settings["dem"] is None and settings["buildings"] is None:
        return study
    return replace(study, obstacles=_obstacles(study, settings))


def per_site(values: ArrayLike | None, count: int, name: str, kind: type = float) -> Any:
    """One number, not negative, for each site; or None."""
    if values is None:
        return None
    problem = tr(
        "{name}: give one number of 0 or more, or {count} of them.", name=name, count=count
    )
    try:
        numbers = np.broadcast_to(np.asarray(values, float), count)
    except (TypeError, ValueError) as error:
        raise InputError(problem) from error
    if not (np.isfinite(numbers) & (numbers >= 0)).all() or (numbers.astype(kind) != numbers).any():
        raise InputError(problem)
    return numbers.astype(kind)


def _meters(points: Floats, redundancy: ArrayLike | None, settings: Given) -> Meters:
    count, groups = len(points), settings["groups"]
    meters = Meters(
        points,
        redundancy=per_site(redundancy, count, "redundancy", int),
        weight=per_site(settings["weights"], count, "weights"),
        height_m=per_site(settings["meter_heights_m"], count, "meter_heights_m"),
    )
    if groups is None:
        return meters
    if len(groups) != count:
        raise InputError(tr("groups: give one value for each meter."))
    return meters.grouped_by(np.asarray(groups, object).tolist())


def _obstacles(study: Study, settings: Given) -> Obstacles:
    area, crs = link_area(study), settings["crs"]
    terrain = footprints = None
    if settings["dem"] is not None:
        heights, (west, north, width, height) = settings["dem"]
        lattice = Terrain.lattice_over(
            area, lambda points: (from_ground(points, crs) - (west, north)) / (width, -height)
        )
        terrain = Terrain(np.ascontiguousarray(heights, np.float32), area, lattice - 0.5)
    if (buildings := settings["buildings"]) is not None:
        rings = [[area.plane.flatten(to_ground(ring, crs, "buildings"))] for ring, _ in buildings]
        heights_m = per_site([height for _, height in buildings], len(rings), "buildings")
        footprints = Buildings(area.plane, rings, heights_m)
    return Obstacles(terrain, footprints)
