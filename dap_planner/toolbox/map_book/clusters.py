"""Cutting a plan's sites into clusters, each of which one sheet of paper shows apart."""

from __future__ import annotations

import numpy as np

from ...arrays import Floats, Ints
from ...runtime.packages import spatial

#: Two sites that are nearer than this on paper cannot both have a symbol and a label.
_CROWDED_MM = 6
#: A sheet can still be read if this share of its sites has so near a neighbour.
_CROWDED_SHARE = 0.1
#: It cannot if any site has so many such neighbours.
_HEAP = 3
#: An empty strip of this share of a cluster's length parts two towns.
_WIDE_GAP = 0.2
#: A sheet's size, as a multiple of its sites' extent.
_ROOM = 1.25


def is_readable(xy: Floats, units_per_mm: float) -> bool:
    """Tell whether some sites stand apart on paper at a scale."""
    near = spatial.cKDTree(xy).query_ball_point(xy, _CROWDED_MM * units_per_mm, return_length=True)
    neighbours = near - 1
    return neighbours.max() < _HEAP and np.mean(neighbours > 0) <= _CROWDED_SHARE


def scale_of(xy: Floats, size_mm: tuple[int, int], least_units_per_mm: float) -> float:
    """Return the map units for each mm of paper at which a sheet holds some sites."""
    return max(*(_ROOM * np.ptp(xy, axis=0) / size_mm), least_units_per_mm)


def clusters(xy: Floats, size_mm: tuple[int, int], least_units_per_mm: float) -> list[Ints]:
    """Cut some sites in two until each part is readable, or fits at the largest scale."""
    units_per_mm = scale_of(xy, size_mm, least_units_per_mm)
    if units_per_mm == least_units_per_mm or is_readable(xy, units_per_mm):
        return [np.arange(len(xy))]
    return [
        half[part]
        for half in _halves(xy, size_mm)
        for part in clusters(xy[half], size_mm, least_units_per_mm)
    ]


def _halves(xy: Floats, size_mm: tuple[int, int]) -> list[Ints]:
    """Cut some sites across the side that decides the scale: at a wide gap, or in the middle."""
    along = xy[:, np.argmax(np.ptp(xy, axis=0) / size_mm)]
    ordered = np.sort(along)
    gaps = np.diff(ordered)
    is_parted = gaps.max() > _WIDE_GAP * np.ptp(along)
    cut = ordered[gaps.argmax()] if is_parted else (ordered[0] + ordered[-1]) / 2
    return [np.flatnonzero(along <= cut), np.flatnonzero(along > cut)]
