"""The sites around one meter, and the search from it back to a pole."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..arrays import Floats, Ints, Mask
from ..assessment.assessment import Assessment
from ..ground import earth
from ..ground.neighbours import Neighbours
from ..runtime.progress import Progress
from ..study.dap_types import PLAIN
from .change import Change

#: Only so many of the nearest are looked at, so that the work does not grow with the town.
_METERS, _POLES, _DAPS, _REPEATERS = 1000, 500, 50, 200
#: So many poles are tried for a new repeater.
_REPEATER_POLES = 5


class Neighbourhood:
    """A small study of the sites near one meter. Its methods use the whole town's numbers."""

    def __init__(self, assessment: Assessment, meter: int, progress: Progress) -> None:
        study, placed = assessment.study, assessment.deployment
        self._town, self._meter, self._progress = assessment, meter, progress
        group, here = study.meters.group_numbers, study.meters.points[meter]
        self.daps = placed.for_group(group[meter])
        self.daps = self.daps[_nearest(study.poles.points[placed.site[self.daps]], here, _DAPS)]
        meters, poles = np.flatnonzero(group == group[meter]), np.arange(len(study.poles))
        if study.network.has_range:
            meters = meters[_nearest(study.meters.points[meters], here, _METERS)]
            poles = _nearest(study.poles.points, here, _POLES)
        repeaters = study.repeaters.site
        poles = np.union1d(
            poles, repeaters[_nearest(study.poles.points[repeaters], here, _REPEATERS)]
        )
        self._meters = np.union1d(meters, [meter])
        self._poles = np.union1d(poles, placed.site[self.daps])
        # With no capacity limit, a meter with a safe route is covered whatever is promised.
        plain = replace(study, requirements=study.requirements.without_goal())
        self._study = plain.of_sites(self._meters, self._poles)

    def with_pole(self, change: Change, table: Mask) -> Change | None:
        """Give a change the DAP, from a table of kinds × sites, that then reaches the meter.

        Of several, it is the one with the fewest hops; then the cheapest, and then the nearest.
        """
        # The same nodes each time, so that they are located among the obstacles only once.
        network = change.applied(self._study).network.with_meters(self._study.network.meters)
        meter, town = int(np.searchsorted(self._meters, self._meter)), self._town.study
        kind, site = np.nonzero(network.daps_reaching(table[:, self._poles], meter, self._progress))
        if not len(site := self._poles[site]):
            return None
        distance_m = earth.distance_m(town.poles.points[site], town.meters.points[self._meter])
        best = np.lexsort((distance_m, town.price(kind, site) * change.is_new))[0]
        return replace(change, site=int(site[best]), kind=int(kind[best]))

    def with_repeater(self) -> Change | None:
        """Return a new repeater that would give the meter another DAP, if there is one."""
        town, network = self._town, self._study.network
        is_free = self._study.poles.may_have_repeater.copy()
        is_free &= ~np.isin(self._poles, [*town.deployment.site, *town.study.repeaters.site])
        table = np.zeros((len(network.direct), len(self._poles)), bool)
        table[PLAIN] = is_free
        meter = int(np.searchsorted(self._meters, self._meter))
        sites = self._poles[network.daps_reaching(table, meter, self._progress)[PLAIN]]
        # Those nearest to a device are the likeliest to have a route themselves.
        points = town.study.poles.points
        devices = Neighbours(points[np.append(town.deployment.site, town.study.repeaters.site)])
        sites = sites[np.argsort(devices.closest(points[sites])[1], kind="stable")]
        changes = (Change(int(site), is_repeater=True) for site in sites[:_REPEATER_POLES])
        return next((change for change in changes if self._meter in self.gained_by(change)), None)

    def gained_by(self, change: Change) -> Ints:
        """Return the meters that get another DAP; or none, if any would lose its place to them.

        Capacity may be freed anywhere, and a table's routes run anywhere: those take the town.
        """
        town = self._town
        if not town.study.network.has_range or np.isfinite(town.study.capacities).any():
            after = change.redundancy(town.study, town.deployment, self._progress)
            harms_none = (after >= town.redundancy).all()
            return np.flatnonzero((after > town.redundancy) & harms_none)
        local = replace(change, site=int(np.searchsorted(self._poles, change.site)))
        placed = town.deployment.of_sites(self.daps, self._meters, self._poles)
        after = local.redundancy(self._study, placed, self._progress)
        return self._meters[after > town.redundancy[self._meters]]


def _nearest(points: Floats, here: Floats, count: int) -> Ints:
    return np.sort(Neighbours(points).nearest(here[None], count)[1])
