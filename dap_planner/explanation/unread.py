"""Why a running network's meters are unread, and what a plan does for its dead spots."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from ..arrays import Ints, Mask, groups
from ..assessment.assessment import Assessment
from ..assessment.read_rate import PROBABLE
from ..ground.neighbours import Neighbours
from ..running.silence import NO_SPOT
from ..runtime.progress import Progress
from ..study.sites import Meters


class Cause(Enum):
    """Where an unread meter lies."""

    DEAD_SPOT = auto()
    #: Distance explains its silence.
    EDGE = auto()
    #: Among neighbours that are read, where it should be heard too.
    ALONE = auto()


@dataclass(frozen=True)
class DeadSpot:
    """Some neighbours that should be heard and are not, and what a plan does for them."""

    number: int
    meters: Ints
    customers: float
    expected_won: float
    #: The sites of the new devices that probably bring in any of them.
    helping_sites: Ints


def unread_by_cause(meters: Meters) -> dict[Cause, Mask]:
    """Return the unread meters of each cause. Each has exactly one."""
    is_in_spot = meters.dead_spot != NO_SPOT
    return {
        Cause.DEAD_SPOT: is_in_spot,
        Cause.EDGE: meters.is_unread & ~is_in_spot & ~meters.visit_first,
        Cause.ALONE: meters.visit_first,
    }


def dead_spots(assessment: Assessment, progress: Progress) -> list[DeadSpot]:
    """Return the dead spots, from the largest down."""
    meters = assessment.study.meters
    if not (count := int(meters.dead_spot.max(initial=NO_SPOT))):
        return []
    chance, helper = assessment.read_chances(progress).chance, _helping_sites(assessment, progress)
    return [
        DeadSpot(
            number,
            members,
            float(meters.customers[members].sum()),
            float(meters.customers[members] @ chance[members]),
            np.unique(helper[members][(chance[members] >= PROBABLE) & (helper[members] >= 0)]),
        )
        for number, members in enumerate(groups(meters.dead_spot, count + 1))
        if number != NO_SPOT
    ]


def _helping_sites(assessment: Assessment, progress: Progress) -> Ints:
    """Return the site of each unread meter's DAP if that is new, or else of the nearest new one."""
    study, placed = assessment.study, assessment.deployment
    sites = np.append(placed.site, study.repeaters.site)[~assessment.is_running]
    unread, helper = np.flatnonzero(study.meters.is_unread), np.full(len(study.meters), -1)
    place, nearest = Neighbours(study.poles.points[sites]).nearest(study.meters.points[unread], 1)
    helper[unread[place]] = sites[nearest]
    primary = np.append(placed.site, -1)[assessment.service(progress).primary_dap]
    return np.where(np.isin(primary, sites), primary, helper)
