"""The devices that a plan file's head-end told of, which an edit must leave where they are."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...errors import InputError
from ...ground.neighbours import Neighbours
from ...runtime.language import tr
from ...study.sites import ON_POLE_M
from ...study.study import Study
from ..reading.inputs import Inputs


def running_points(study: Study) -> list[list[float]]:
    """Return the ground points of the devices that a study's head-end has told of."""
    if study.poles.running is None:
        return []
    sites = np.append(np.flatnonzero(study.poles.running), study.running_repeaters)
    return study.poles.points[sites].round(2).tolist()


def with_running(inputs: Inputs, points: list[list[float]], name: str) -> Inputs:
    """Return the inputs in which the DAPs at some points are the running ones. Refuse any gone."""
    study, poles = inputs.study, inputs.study.poles
    if not (points and study.meters.has_head_end):
        return inputs
    sites = np.append(np.flatnonzero(poles.existing), study.running_repeaters)
    near = Neighbours(poles.points[sites])
    found, place = near.within(np.array(points), ON_POLE_M)
    if gone := len(points) - len(np.unique(found)):
        raise InputError(
            tr(
                "{name}: {count:,} devices of the running network were moved or deleted, and the "
                "head-end does not tell what would be read without them. Put them back, or empty "
                "the meters' field “was_read” to see the model's estimate.",
                name=name,
                count=gone,
            )
        )
    is_running = poles.existing & np.isin(np.arange(len(poles)), sites[place])
    return replace(inputs, study=replace(study, poles=replace(poles, running=is_running)))
