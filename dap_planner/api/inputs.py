"""Arrays and keywords → a study."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, Callable

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats
from ..calibration.calibrate import Calibration
from ..errors import InputError
from ..ground.crs import from_ground, to_ground
from ..ground.earth import Area
from ..radio.buildings import Buildings
from ..radio.meter_types import MeterType
from ..radio.model import Radio
from ..radio.obstacles import Obstacles
from ..radio.profile import radio_of, read_profile
from ..radio.terrain import Terrain
from ..runtime.language import tr
from ..runtime.progress import Progress
from ..settings.kinds import Owner, SiteValue
from ..settings.table import settings_of
from ..settings.values import built, fields_of
from ..study.dap_types import PLAIN, DapType
from ..study.repeaters import Repeaters
from ..study.requirements import Requirements
from ..study.sites import NO_POLE, Meters, Poles
from ..study.study import Study

Given = Mapping[str, Any]


def read_poles(poles: ArrayLike, settings: Given) -> Poles:
    """Return the poles at some coordinates, with the keywords for each pole."""
    return with_pole_settings(Poles(to_ground(poles, settings["crs"], "poles")), settings)


def with_pole_settings(poles: Poles, settings: Given) -> Poles:
    """Return listed poles with the keywords that are given in place of what they have."""
    given = _site_values(Owner.POLES, len(poles), settings)
    if settings["allowed"] is not None:
        given["allowed"] = per_site(settings["allowed"], len(poles), "allowed", bool)
    poles = replace(poles, merge_poles=poles.merge_poles or settings["merge_poles"], **given)
    if settings["excluded"] is None:
        return poles
    return poles.excluding(per_site(settings["excluded"], len(poles), "excluded", bool))


def _site_values(owner: Owner, count: int, settings: Given) -> dict[str, Any]:
    """Return the arrays that are given for the meters or the poles, by their attributes."""
    return {
        value.attribute: _per_site_of(value, given, count)
        for value in settings_of(owner, SiteValue)
        if (given := settings[value.keyword]) is not None
    }


def _per_site_of(value: SiteValue, given: ArrayLike, count: int) -> Any:
    """Return a setting's number for each site. For a count, None stands for an empty cell."""
    least = float(np.fmin(value.least, value.missing) if value.may_be_empty else value.least)
    if not value.is_whole:
        return per_site(given, count, value.keyword, float, least)
    return per_site(given, count, value.keyword, int, least, value.missing)


def _with_existing(poles: Poles, settings: Given) -> Poles:
    if settings["existing"] is None:
        return poles
    points = to_ground(settings["existing"], settings["crs"], "existing")
    kinds, known = np.full(len(points), PLAIN), np.full(len(points), NO_POLE)
    return poles.with_existing(points, kinds, known)[0]


def _with_repeaters(poles: Poles, settings: Given) -> tuple[Poles, Repeaters]:
    if settings["existing_repeaters"] is None:
        return poles, Repeaters.on()
    points = to_ground(settings["existing_repeaters"], settings["crs"], "existing_repeaters")
    poles, site = poles.with_places(points, np.full(len(points), NO_POLE))
    return poles, Repeaters.on(site, existing=True)


def read_types(settings: Given) -> tuple[DapType, ...]:
    """Return the DAP types, whether they were given as such or as dictionaries."""
    types = settings["dap_types"]
    return tuple(given if isinstance(given, DapType) else DapType(**given) for given in types)


def read_meter_types(settings: Given) -> list[MeterType]:
    """Return the meter types, whether they were given as such or as dictionaries."""
    types = settings["meter_types"] or ()
    return [given if isinstance(given, MeterType) else MeterType(**given) for given in types]


def meter_type_names(count: int, settings: Given) -> list[Any] | None:
    """Return the name of the type of each of so many meters, or None if they have no types."""
    if (names := settings["meter_type"]) is None:
        if read_meter_types(settings):
            raise InputError(tr("meter_types: also give meter_type, with a name for each meter."))
        return None
    if np.shape(names) != (count,):
        raise InputError(tr("meter_type: give one name for each meter."))
    return np.asarray(names, object).tolist()


def read_study(meters: ArrayLike, poles: Poles, settings: Given, progress: Progress) -> Study:
    """Return the study that the meters' coordinates, the poles and the keywords describe."""
    points = to_ground(meters, settings["crs"], "meters")
    # One keyword takes either the usual redundancy or one for each meter.
    is_per_meter = np.ndim(settings["redundancy"]) > 0
    without_redundancy = {**settings, "redundancy": None}
    requirements = built(Requirements, without_redundancy if is_per_meter else settings)
    clients = _meters(points, settings if is_per_meter else without_redundancy)
    sites, repeaters = _with_repeaters(_with_existing(poles, settings), settings)
    radio = radio_of(profile_of(settings), fields_of(Radio, settings), progress)
    if (names := meter_type_names(len(points), settings)) is not None:
        clients = clients.typed_by(names, radio.meter_types(read_meter_types(settings)))
    study = Study(clients, sites, radio, requirements, read_types(settings), repeaters=repeaters)
    return replace(study, obstacles=read_obstacles(study.link_area, settings))


def profile_of(settings: Given) -> Radio | None:
    """Return the radio of the keyword ``radio_profile``, or None."""
    profile = settings["radio_profile"]
    if isinstance(profile, (str, os.PathLike)):
        return read_profile(profile)
    if isinstance(profile, Calibration):
        return profile.radio
    if profile is not None:
        raise InputError(tr("radio_profile: give a file's path, or what calibrate gave."))
    return None


def per_site(
    values: ArrayLike | None,
    count: int,
    name: str,
    kind: type = float,
    least: float = 0,
    missing: float = np.nan,
) -> Any:
    """Return a number for each site, from one or from an array; or None."""
    if values is None:
        return None
    problem = tr(
        "{name}: give one number of {least:g} or more, or {count} of them.",
        name=name,
        least=least,
        count=count,
    )
    try:
        numbers = np.broadcast_to(np.asarray(values, float), count)
        numbers = np.where(np.isnan(numbers), missing, numbers)
    except (TypeError, ValueError) as error:
        raise InputError(problem) from error
    if (
        not (np.isfinite(numbers) & (numbers >= least)).all()
        or (numbers.astype(kind) != numbers).any()
    ):
        raise InputError(problem)
    return numbers.astype(kind)


def _meters(points: Floats, settings: Given) -> Meters:
    count, groups = len(points), settings["groups"]
    meters = Meters(points, **_site_values(Owner.METERS, count, settings))
    if groups is None:
        return meters
    if len(groups) != count:
        raise InputError(tr("groups: give one value for each meter."))
    return meters.grouped_by(np.asarray(groups, object).tolist())


def read_obstacles(find_area: Callable[[], Area], settings: Given) -> Obstacles | None:
    """Return the terrain and the buildings over the area that links may cross, or None."""
    if settings["dem"] is None and settings["buildings"] is None:
        return None
    area, crs = find_area(), settings["crs"]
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
