"""Why most meters are unreachable, if they are."""

from __future__ import annotations

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from ..ground import earth
from ..ground.neighbours import Neighbours
from ..runtime.language import tr
from ..runtime.progress import Progress
from ..study.study import Study
from .candidates import Candidates

#: Layers further apart than this, and than so many ranges, cannot be of one town.
_APART_M, _APART_RANGES = 20_000, 5
#: Enough meters for a median.
_SAMPLE = 2000
_EARTH_DIAMETER_M = 12_742_000


def check_reach(candidates: Candidates, progress: Progress) -> None:
    """Explain why most meters are unreachable, if they are. Refuse layers that lie far apart."""
    study, coverage = candidates.study, candidates.coverage
    placed = earth.located(study.meters.points)
    unreachable = int((placed & (candidates.in_reach == 0)).sum())
    poles = study.poles.points[earth.located(study.poles.points) & candidates.offered.any(axis=0)]
    if not candidates.offered.any() and len(study.poles):
        progress.warn(tr("No pole lies where a DAP is allowed, so no meter can have a safe route."))
    if 2 * unreachable <= placed.sum() or not len(poles):
        return
    meters = study.meters.points[placed]
    meters = meters[:: len(meters) // _SAMPLE + 1]
    range_m, nearest_m = study.network.dap_range_m, _nearest_m(meters, poles)
    if not coverage.pair_count and nearest_m.min() > max(_APART_M, _APART_RANGES * range_m):
        raise InputError(_far_apart(study, meters, poles, nearest_m.min()))
    if study.counts_on_chance or study.meters.has_head_end:  # These need no safe routes.
        return
    count = tr(
        "No pole could give a safe route to {count:,} of the {total:,} meters.",
        count=unreachable,
        total=placed.sum(),
    )
    if not study.network.has_range:
        progress.warn(f"{count} {tr('The coverage table lists no pole for them.')}")
        return
    cause = tr(
        "The range is {range_m:,.1f} m, and the median distance to the nearest pole is "
        "{median:,.1f} m. Check the technology and the surroundings, type a known range, or allow "
        "more hops.",
        range_m=range_m,
        median=np.median(nearest_m),
    )
    progress.warn(f"{count} {cause}")


def _far_apart(study: Study, meters: Floats, poles: Floats, chord_m: float) -> str:
    swapped = earth.from_degrees(earth.to_degrees(meters)[:, ::-1])
    if _nearest_m(swapped, poles).min() < _APART_M:
        cause = tr(
            "Longitude and latitude seem swapped in one of them: use “Swap X and Y coordinates”, "
            "or in a table, exchange the two columns' names."
        )
    else:
        cause = tr(
            "One of them probably has the wrong CRS, such as another UTM zone, or swapped axes. "
            "Look at both on a map, then use “Assign projection” or “Swap X and Y coordinates”."
        )
    return tr(
        "No meter is near any pole: {meters} and {poles} lie {km:,.0f} km apart. {cause}",
        meters=study.meters.name,
        poles=study.poles.name,
        km=_EARTH_DIAMETER_M * np.arcsin(min(chord_m / _EARTH_DIAMETER_M, 1)) / 1000,
        cause=cause,
    )


def _nearest_m(meters: Floats, poles: Floats) -> Floats:
    return Neighbours(poles).closest(meters)[1]
