"""Why a meter is not covered."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from enum import IntEnum

import numpy as np

from ..arrays import Ints
from ..candidates.candidates import offered
from ..runtime.progress import Progress
from ..study.study import Study
from .status import Status


class Reason(IntEnum):
    """Why a meter is not covered. Layers hold the names, in lower case; or nothing if it is."""

    COVERED = 0
    TOO_FAR = 1
    #: It would be in reach without that obstacle.
    TERRAIN = 2
    BUILDINGS = 3
    #: Meters may relay, and with more hops it would be in reach.
    HOPS = 4
    #: Only poles that may have no DAP reach it.
    AREA = 5
    #: It has a DAP on every pole that reaches it, and asks for more.
    TOO_FEW_POLES = 6
    CAPACITY = 7
    #: A pole would reach it, but has no DAP that does.
    LEFT_OUT = 8
    NO_GEOMETRY = 9
    #: A running network should hear it and does not, so no new link is sure to work.
    SILENT = 10


class Reasons:
    """The reasons for any deployment in one study, with the slow part worked out only once."""

    def __init__(self, study: Study) -> None:
        self._study = study
        self._if_unreachable = np.full(len(study.meters), Reason.COVERED)

    def of(self, status: Ints, in_reach: Ints, daps_in_range: Ints, progress: Progress) -> Ints:
        """Return each meter's `Reason`."""
        study, is_unreachable = self._study, status == Status.UNREACHABLE
        if (self._if_unreachable[is_unreachable] == Reason.COVERED).any():
            meters = np.flatnonzero(is_unreachable)
            self._if_unreachable[meters] = _why_unreachable(study, meters, progress)
        widest = study.capacities[1:].max() if study.types else study.capacities[0]
        lacks_capacity = (daps_in_range > 0) | (study.meters.customers > widest)
        cases = (
            (status == Status.COVERED, Reason.COVERED),
            (status == Status.NO_GEOMETRY, Reason.NO_GEOMETRY),
            (is_unreachable & (study.meters.winnable < study.radio.min_sdr), Reason.SILENT),
            (is_unreachable, self._if_unreachable),
            ((status == Status.UNSERVED) & lacks_capacity, Reason.CAPACITY),
            ((status == Status.UNDER_COVERED) & (daps_in_range >= in_reach), Reason.TOO_FEW_POLES),
        )
        return np.select([case for case, _ in cases], [why for _, why in cases], Reason.LEFT_OUT)


def _why_unreachable(study: Study, meters: Ints, progress: Progress) -> Ints:
    """Return the reason of each of the meters that no pole reaches."""
    reasons = np.full(len(meters), Reason.TOO_FAR)
    for reason, eased in _eased(study):
        if (is_open := reasons == Reason.TOO_FAR).any():
            hops = study.network.max_hops
            is_reached = eased.network.reaches(offered(eased), meters, hops, progress.quiet())
            reasons[is_open & is_reached] = reason
    return reasons


def _eased(study: Study) -> Iterator[tuple[Reason, Study]]:
    """Yield the study without one hindrance after another. The first that helps is the reason."""
    obstacles, poles = study.obstacles, study.poles
    if obstacles and obstacles.terrain and obstacles.buildings:
        yield Reason.TERRAIN, replace(study, obstacles=replace(obstacles, terrain=None))
        yield Reason.BUILDINGS, replace(study, obstacles=replace(obstacles, buildings=None))
    if obstacles:
        yield (
            Reason.TERRAIN if obstacles.terrain else Reason.BUILDINGS,
            replace(study, obstacles=None),
        )
    if len(barred := np.flatnonzero(poles.is_listed & ~poles.is_allowed)):
        yield Reason.AREA, replace(study, poles=poles.allowing(barred))
    if 1 < study.requirements.max_hops < study.most_hops:
        unlimited = replace(study.requirements, max_hops=study.most_hops)
        yield Reason.HOPS, replace(study, requirements=unlimited)
