"""The planner for plain Python: arrays and keywords in, a `Plan` out."""

from __future__ import annotations

from dataclasses import fields
from typing import Any

import numpy as np

from .cover.search import Method, Search
from .cover.solvers.checked import Solver
from .errors import InputError
from .ground.crs import LON_LAT, to_ground
from .planning import planner
from .planning.plan import Plan
from .planning.study import Demand, Meters, Poles, Study
from .radio.model import Radio
from .radio.technologies import Scenario, Technology
from .runtime.language import tr
from .runtime.progress import Progress

_CHOICES = {"technology": Technology, "scenario": Scenario, "method": Method, "solver": Solver}


def plan(meters: Any, poles: Any, *, progress: Progress | None = None, **settings: Any) -> Plan:
    """Choose poles for DAPs.

    ``meters`` and ``poles`` are n × 2 arrays, x or longitude first. ``crs`` is anything that pyproj
    takes (EPSG:4326 by default), or None for metres on a local grid. ``costs`` has one number for
    each pole. The other settings are the fields of `Radio`, `Demand` and `Search`, and choices may
    be given by name: ``scenario="suburban", max_hops=2, method="greedy"``.
    """
    return planner.make_plan(_study(meters, poles, **settings), progress or Progress())


def post_optimize(
    meters: Any, poles: Any, daps: Any, *, progress: Progress | None = None, **settings: Any
) -> Plan:
    """Make a plan cheaper without weakening its service. ``daps`` are indices into ``poles``."""
    study = _study(meters, poles, **settings)
    current = np.asarray(daps)
    if not np.isin(current, np.arange(len(study.poles))).all() or current.dtype == bool:
        raise InputError(tr("daps: give indices into poles."))
    return planner.improve_plan(study, current.astype(np.intp).ravel(), progress or Progress())


def _study(
    meters: Any,
    poles: Any,
    crs: Any = LON_LAT,
    costs: Any = 1.0,
    merge_poles: bool = False,
    **settings: Any,
) -> Study:
    for name in _CHOICES.keys() & settings.keys():
        settings[name] = _CHOICES[name].parse(settings[name])
    radio, demand, search = _take(Radio, settings), _take(Demand, settings), _take(Search, settings)
    if settings:
        raise InputError(tr("Unknown settings: {names}.", names=", ".join(sorted(settings))))
    meter_points, pole_points = to_ground(meters, crs, "meters"), to_ground(poles, crs, "poles")
    return Study(
        Meters(meter_points),
        Poles(pole_points, _each(costs, len(pole_points), "costs"), merge=merge_poles),
        radio,
        demand,
        search,
    )


def _take(kind: Any, settings: dict[str, Any]) -> Any:
    """Make a dataclass from the settings that are its fields, and remove those."""
    return kind(**{f.name: settings.pop(f.name) for f in fields(kind) if f.name in settings})


def _each(values: Any, count: int, name: str) -> Any:
    """One number, not negative, for each site."""
    problem = tr(
        "{name}: give one number of 0 or more, or {count} of them.", name=name, count=count
    )
    try:
        numbers = np.broadcast_to(np.asarray(values, float), count)
    except (TypeError, ValueError) as error:
        raise InputError(problem) from error
    if not (np.isfinite(numbers) & (numbers >= 0)).all():
        raise InputError(problem)
    return numbers
