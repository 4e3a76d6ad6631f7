"""The DAPs that `post_optimize` and `evaluate` are given: as poles, or as an earlier plan."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Ints
from ..assessment.deployment import EVERY_GROUP, OTHER_GROUP, Deployment
from ..errors import InputError
from ..planning.evaluate import given_daps
from ..planning.plan import Plan
from ..runtime.language import tr
from ..runtime.progress import Progress
from ..study.dap_types import NO_KIND, PLAIN, DapType
from ..study.sites import NO_POLE, ON_POLE_M, Poles
from ..study.study import Study
from .inputs import Given, read_study, read_types


def from_indices(
    meters: ArrayLike,
    poles: Poles,
    daps: ArrayLike,
    type_names: Sequence[str] | None,
    settings: Given,
    progress: Progress,
) -> tuple[Study, Deployment]:
    """Return the study and the deployment for DAPs that are given as indices into the poles."""
    study = read_study(meters, poles, settings, progress)
    site = np.asarray(daps).ravel()
    if not np.isin(site, np.arange(len(study.poles))).all() or site.dtype == bool:
        raise InputError(tr("daps: give indices into poles."))
    if type_names is not None and len(type_names) != len(site):
        raise InputError(tr("types: give the name of one of dap_types for each DAP."))
    kind = np.full(len(site), NO_KIND) if type_names is None else _kinds(type_names, study.types)
    return study, given_daps(study, site.astype(np.intp), kind, progress)


def from_plan(
    meters: ArrayLike,
    poles: Poles,
    plan: Plan,
    type_names: Sequence[str] | None,
    settings: Given,
    progress: Progress,
) -> tuple[Study, Deployment]:
    """Return the study and the deployment for the DAPs of an earlier plan.

    They keep their types, their groups and their meters, and existing ones stay so. Its repeaters
    come too.
    """
    if type_names is not None:
        raise InputError(tr("types: a plan has its own. Leave it out."))
    placed, earlier = plan.placed, plan.study
    types = read_types(settings) or earlier.types
    is_typed = placed.kind != PLAIN
    kind = np.full(len(placed), PLAIN)
    kind[is_typed] = _kinds([earlier.types[k - 1].name for k in placed.kind[is_typed]], types)

    points, old = earlier.poles.points[placed.site], placed.existing
    site = poles.snap(points, np.where(placed.site < len(poles), placed.site, NO_POLE), ON_POLE_M)
    if (site[~old] == NO_POLE).any():
        raise InputError(tr("daps: the plan has new DAPs on none of these poles. Give its own."))
    poles, site[old] = poles.with_existing(points[old], kind[old], site[old])
    repeaters = earlier.repeaters
    sites, number = np.unique(repeaters.site, return_inverse=True)
    points, named = earlier.poles.points[sites], np.where(sites < len(poles), sites, NO_POLE)
    poles, sites = poles.with_places(points, poles.snap(points, named, ON_POLE_M))
    study = read_study(meters, poles, {**settings, "dap_types": types}, progress)

    numbers = {name: number for number, name in enumerate(study.meters.group_names)}
    now = [numbers.get(name, OTHER_GROUP) for name in earlier.meters.group_names]
    renumbered = np.array([*now, OTHER_GROUP, EVERY_GROUP])
    group = renumbered[placed.group] if now else None
    is_grouped = bool(now and study.meters.group_names)
    its_group = renumbered[repeaters.group] if is_grouped else np.full(len(repeaters), EVERY_GROUP)
    study = study.with_repeaters(replace(repeaters, site=sites[number], group=its_group))
    assignment = placed.assignment if len(placed.assignment) == len(study.meters) else None
    return study, given_daps(study, site, kind, progress, group=group, assignment=assignment)


def listed_poles(plan: Plan) -> Poles:
    """Return a plan's poles as they were given, without its existing DAPs."""
    poles = plan.study.poles
    return replace(poles.take(np.arange(len(poles) - poles.unlisted)), standing=None, running=None)


def _kinds(names: Sequence[str], types: tuple[DapType, ...]) -> Ints:
    known = {dap_type.name: kind for kind, dap_type in enumerate(types, 1)}
    if not set(names) <= known.keys():
        raise InputError(tr("types: give the name of one of dap_types for each DAP."))
    return np.array([known[name] for name in names], np.intp)
