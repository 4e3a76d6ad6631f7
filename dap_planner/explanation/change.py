"""One change to a plan, and what comes of it."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Ints
from ..assessment.deployment import EVERY_GROUP, Deployment
from ..candidates.candidates import Candidates
from ..cover.search import Search, searching
from ..errors import TooLargeError
from ..planning.evaluate import evaluate
from ..runtime.progress import Progress
from ..study.dap_types import PLAIN
from ..study.repeaters import Repeaters
from ..study.sites import NO_POLE
from ..study.study import Study

#: A change with more links than fit in this goes unchecked, and so is not suggested.
_CHECKING = Search(time_limit_s=1, memory_limit_mb=500)


@dataclass(frozen=True)
class Change:
    """One change to a plan: a new device, a higher mast, more hops, more gain or more capacity."""

    #: The pole that would serve the meter, its kind of DAP, and whether that must be built.
    site: int = NO_POLE
    kind: int = PLAIN
    is_new: bool = False
    #: The height of the antenna on that pole; with no pole, the least on any.
    mast_m: int = 0
    more_hops: int = 0
    #: On every link.
    gain_db: int = 0
    #: Customers, for every DAP.
    more_capacity: int = 0
    #: Whether the pole gets a new repeater.
    is_repeater: bool = False

    @property
    def size(self) -> int:
        """The amount of the change, for comparing those of one sort; 0 for just a new DAP."""
        return self.mast_m + self.more_hops + self.gain_db + self.more_capacity

    def applied(self, study: Study) -> Study:
        """Return the study with the change made to its settings."""
        asked, radio, poles, types = study.requirements, study.radio, study.poles, study.types
        asked = replace(asked, max_hops=asked.max_hops + self.more_hops)
        if self.more_capacity:
            raised = study.capacities + self.more_capacity  # They include the maximum load.
            usual, *by_type = (None if math.isinf(most) else most for most in raised.tolist())
            asked = replace(asked, capacity=usual, max_load=None, fit_on_air=False)
            types = tuple(replace(kind, capacity=most) for kind, most in zip(types, by_type))
        if self.gain_db:
            radio = replace(radio, antenna_gain_db=radio.data_sheet.antenna_gain_db + self.gain_db)
            types = tuple(
                replace(dap_type, antenna_gain_db=_plus(dap_type.antenna_gain_db, self.gain_db))
                for dap_type in types
            )
        if self.mast_m:
            pole_m = np.full(len(poles), np.nan) if poles.height_m is None else poles.height_m
            height_m = np.where(np.isnan(pole_m), radio.data_sheet.dap_height_m, pole_m)
            masts = slice(None) if self.site == NO_POLE else self.site
            height_m[masts] = np.maximum(height_m[masts], self.mast_m)
            poles = replace(poles, height_m=height_m)
        if self.is_repeater:
            study = study.with_repeaters(Repeaters.on(np.array([self.site])))
        return replace(study, requirements=asked, radio=radio, poles=poles, types=types)

    def redundancy(self, study: Study, placed: Deployment, progress: Progress) -> Ints:
        """Return how many DAPs each meter has after the change, worked out as for any plan."""
        study = self.applied(study)
        if self.is_new:
            group = EVERY_GROUP if study.meters.group_names else 0
            placed = placed.with_dap(self.site, self.kind, group)
        table = placed.table(study)
        try:
            coverage = study.network.coverage(table, _CHECKING.memory_limit_mb, progress)
        except TooLargeError:
            return np.zeros(len(study.meters), int)
        with searching(_CHECKING, progress) as context:
            return evaluate(Candidates(study, table, coverage), placed, context).redundancy


def _plus(value: float | None, more: float) -> float | None:
    return None if value is None else value + more
