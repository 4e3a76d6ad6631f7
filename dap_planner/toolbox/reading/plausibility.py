"""Whether a layer's data make sense: its points' spread and place, and the ids that it names."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from ...arrays import Floats, Ints
from ...ground import earth
from ...ground.crs import find_strays, not_degrees
from ...ground.neighbours import Neighbours
from ...radio.links import FURTHEST_M
from ...runtime.language import some, tr
from ...runtime.progress import Progress
from .faults import Report, refuse
from .frame import Frame
from .points import NO_SITE, PointLayer
from .values import Id

#: Fewer points than this may well stand on one spot.
_FEWEST_POINTS = 20
_NEARLY_ALL = 0.9


def place(layer: PointLayer, frame: Frame, keep_strays: bool, report: Report = refuse) -> Floats:
    """Return a layer's ground points, and warn of the strays that lie at (0, 0).

    Poles do not keep theirs: a DAP among the strays would seem to serve the stray meters.
    """
    points = frame.locate(layer, report)
    strays = find_strays(layer.xy, points)
    _warn_of_strays(layer, np.flatnonzero(strays), frame.progress)
    return points if keep_strays else np.where(strays[:, None], np.nan, points)


def without_stray_devices(layer: PointLayer, frame: Frame, meter_points: Floats) -> PointLayer:
    """Return a layer of devices without those at (0, 0), and warn of others far from the town."""
    points = frame.locate(layer)
    if not len(layer) or not earth.located(meter_points).any():
        return layer
    town = Neighbours(meter_points)
    is_far = town.closest(points)[1] > FURTHEST_M
    is_stray = is_far & (layer.xy == 0).all(axis=1)
    _warn_of_strays(layer, np.flatnonzero(is_stray), frame.progress)
    if len(far := np.flatnonzero(is_far & ~is_stray)):
        cause = tr(
            "{name}: {features} lie over 100 km from every meter, so they serve none.",
            name=layer.name,
            features=layer.named(far),
        )
        swapped = layer.xy[far, ::-1].copy()
        swapped[not_degrees(swapped) & layer.crs.isGeographic()] = np.nan
        if (town.closest(frame.unchecked_ground(swapped, layer.crs))[1] <= FURTHEST_M).any():
            cure = tr("Their x and y seem swapped.")
        else:
            cure = tr("Check their coordinates, and the layer's CRS.")
        frame.progress.warn(f"{cause} {cure}")
    return layer.take(np.flatnonzero(~is_stray)) if is_stray.any() else layer


def _warn_of_strays(layer: PointLayer, sites: Ints, progress: Progress) -> None:
    if len(sites):
        progress.warn(
            tr(
                "{name}: {features} lie at (0, 0), far from the rest. Their positions are "
                "probably missing.",
                name=layer.name,
                features=layer.named(sites),
            )
        )


def warn_of_shared_spots(layer: PointLayer, progress: Progress) -> None:
    """Warn if nearly all points share a few spots, as when each has its district's centre.

    Flats share their building's spot too, so few means under half the root of the points' count.
    """
    xy = layer.xy[earth.located(layer.xy) & layer.xy.any(axis=1)]
    if len(xy) < _FEWEST_POINTS:
        return
    _, on_each_spot = np.unique(xy[:, 0] + 1j * xy[:, 1], return_counts=True)
    on_the_fullest = np.cumsum(np.sort(on_each_spot)[::-1])
    spots = int(np.searchsorted(on_the_fullest, _NEARLY_ALL * len(xy))) + 1
    if spots > math.ceil(math.sqrt(len(xy)) / 2):
        return
    cause = tr(
        "{name}: {count:,} of its {total:,} points share very few spots ({spots:,}), as if each "
        "had its district's centre.",
        name=layer.name,
        count=int(on_the_fullest[spots - 1]),
        total=len(xy),
        spots=spots,
    )
    if layer.position_columns:
        cure = tr(
            "They were read from {columns}. If other columns hold the true positions, name those "
            "lon and lat, or run “Create points layer from table”.",
            columns=some([f"“{column}”" for column in layer.position_columns]),
        )
    else:
        cure = tr("Check that the layer has each one's own position.")
    progress.warn(f"{cause} {cure}")


def describe_unknown_ids(
    layer: PointLayer,
    field: str,
    names: Sequence[Id | None],
    sites: Ints,
    among: PointLayer,
    kind: str,
) -> str:
    """Return a sentence that shows the ids in a field which name no site; empty if all do.

    ``kind`` is what the sites ``among`` which they were sought are called, such as poles.
    """
    unknown = dict.fromkeys(names[row] for row in np.flatnonzero(sites == NO_SITE))
    unknown.pop(None, None)
    if not unknown:
        return ""
    return tr(
        "{name}: the field “{field}” names {kind} that are not in {other}: {ids}. The ids there "
        "are like {known}.",
        kind=kind,
        name=layer.name,
        field=field,
        other=among.name,
        ids=some([f"“{name}”" for name in unknown]),
        known=", ".join(f"“{name}”" for name in among.ids[:2]) or "–",
    )
