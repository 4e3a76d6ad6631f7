"""The planner for plain Python: arrays and keywords in, a `Plan` out. See docs/python.md."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import fields, replace
from typing import Any

import numpy as np

from .cover.search import Method, Search
from .cover.solvers.checked import Solver
from .errors import InputError
from .ground.crs import LON_LAT, from_ground, to_ground
from .ground.earth import Area
from .planning import questions
from .planning.plan import Plan
from .planning.sites import NO_DAP, NO_POLE, PLAIN, DapType, Meters, Poles
from .planning.study import Demand, Study
from .planning.survey import link_area
from .radio.buildings import Buildings
from .radio.model import Radio
from .radio.obstacles import Obstacles
from .radio.technologies import PathLoss, Scenario, Technology
from .radio.terrain import Terrain
from .runtime.language import tr
from .runtime.progress import Progress

_CHOICES = {
    "technology": Technology,
    "scenario": Scenario,
    "method": Method,
    "solver": Solver,
    "path_loss": PathLoss,
}


def plan(meters: Any, poles: Any, *, progress: Progress | None = None, **settings: Any) -> Plan:
    """Choose poles for DAPs.

    ``meters`` and ``poles`` are n × 2 arrays, x or longitude first. ``crs`` is anything that pyproj
    takes (EPSG:4326 by default), or None for metres on a local grid. The other settings are the
    keywords of `_study` and the fields of `Radio`, `Demand` and `Search`. Choices may be given by
    name: ``scenario="suburban", max_hops=2, method="greedy"``.
    """
    return questions.make_plan(_study(meters, poles, **settings), progress or Progress())


def post_optimize(
    meters: Any,
    poles: Any,
    daps: Any,
    *,
    types: Any = None,
    progress: Progress | None = None,
    **settings: Any,
) -> Plan:
    """Make a plan cheaper with small changes. ``daps`` index the poles; ``types`` name theirs."""
    study, current = _study(meters, poles, **settings), np.asarray(daps)
    if not np.isin(current, np.arange(len(study.poles))).all() or current.dtype == bool:
        raise InputError(tr("daps: give indices into poles."))
    kinds = _kinds(study, types, current.size)
    return questions.improve_plan(
        study, current.astype(np.intp).ravel(), kinds, progress or Progress()
    )


def evaluate(
    meters: Any, daps: Any, *, types: Any = None, progress: Progress | None = None, **settings: Any
) -> Plan:
    """What DAPs at the given coordinates, of the named ``types``, do for the meters."""
    study = _study(meters, daps, **settings)
    return questions.evaluate_plan(
        study, _kinds(study, types, len(study.poles)), progress or Progress()
    )


def compare(
    meters: Any,
    poles: Any,
    *,
    hops: Iterable[int] = (),
    redundancies: Iterable[int] = (),
    budgets: Iterable[float] = (),
    progress: Progress | None = None,
    **settings: Any,
) -> list[Plan]:
    """A plan for each combination. Each one's ``study.demand`` says which it is."""
    study = _study(meters, poles, **settings)
    demands = study.demand.variations(hops, redundancies, budgets)
    return questions.compare(study, demands, progress or Progress())


def _study(
    meters: Any,
    poles: Any,
    crs: Any = LON_LAT,
    costs: Any = None,
    merge_poles: bool = False,
    allowed: Any = None,
    existing: Any = None,
    weights: Any = None,
    groups: Any = None,
    dap_types: Iterable[DapType | Mapping[str, Any]] = (),
    pole_heights_m: Any = None,
    meter_heights_m: Any = None,
    dem: tuple[Any, Sequence[float]] | None = None,
    buildings: Sequence[tuple[Any, float]] | None = None,
    **settings: Any,
) -> Study:
    for name in _CHOICES.keys() & settings.keys():
        settings[name] = _CHOICES[name].parse(settings[name])
    own = settings.pop("redundancy") if np.ndim(settings.get("redundancy", 1)) else None
    radio, demand, search = _take(Radio, settings), _take(Demand, settings), _take(Search, settings)
    if settings:
        raise InputError(tr("Unknown settings: {names}.", names=", ".join(sorted(settings))))

    points = to_ground(meters, crs, "meters")
    clients = Meters(
        points,
        redundancy=_each(own, len(points), "redundancy", int),
        weight=_each(weights, len(points), "weights"),
        height_m=_each(meter_heights_m, len(points), "meter_heights_m"),
    )
    if groups is not None:
        if len(groups) != len(points):
            raise InputError(tr("groups: give one value for each meter."))
        clients = clients.grouped_by(np.asarray(groups, object).tolist())

    points = to_ground(poles, crs, "poles")
    sites = Poles(
        points,
        _each(costs, len(points), "costs"),
        merge_poles,
        allowed=_each(allowed, len(points), "allowed", bool),
        height_m=_each(pole_heights_m, len(points), "pole_heights_m"),
    )
    if existing is not None:
        points = to_ground(existing, crs, "existing")
        sites, _ = sites.with_existing(
            points, np.full(len(points), PLAIN), np.full(len(points), NO_POLE)
        )
    types = tuple(one if isinstance(one, DapType) else DapType(**one) for one in dap_types)
    study = Study(clients, sites, radio, demand, search, types)
    if dem is None and buildings is None:
        return study
    return replace(study, obstacles=_obstacles(link_area(study), crs, dem, buildings))


def _obstacles(area: Area, crs: Any, dem: Any, buildings: Any) -> Obstacles:
    terrain = footprints = None
    if dem is not None:
        heights, (west, north, width, height) = dem
        lattice = Terrain.lattice_over(
            area, lambda p: (from_ground(p, crs) - (west, north)) / (width, -height)
        )
        terrain = Terrain(np.ascontiguousarray(heights, np.float32), area, lattice - 0.5)
    if buildings is not None:
        rings = [[area.plane.flatten(to_ground(ring, crs, "buildings"))] for ring, _ in buildings]
        footprints = Buildings(
            area.plane, rings, _each([h for _, h in buildings], len(rings), "buildings")
        )
    return Obstacles(terrain, footprints)


def _take(kind: Any, settings: dict[str, Any]) -> Any:
    """Make a dataclass from the settings that are its fields, and remove those."""
    return kind(**{f.name: settings.pop(f.name) for f in fields(kind) if f.name in settings})


def _each(values: Any, count: int, name: str, kind: type = float) -> Any:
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


def _kinds(study: Study, names: Any, count: int) -> Any:
    if names is None:
        return np.full(count, NO_DAP)
    known = {one.name: kind for kind, one in enumerate(study.types, 1)}
    if len(names) != count or not set(names) <= known.keys():
        raise InputError(tr("types: give the name of one of dap_types for each DAP."))
    return np.array([known[name] for name in names], np.intp)
