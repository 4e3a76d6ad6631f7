"""Signs that the input is not what the user thinks it is."""

from __future__ import annotations

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from ..ground import earth
from ..radio.terrain import Terrain
from ..runtime.language import tr
from ..runtime.packages import spatial
from ..runtime.progress import Progress
from .candidates import Candidates
from .plan import Plan
from .study import Study

#: Layers further apart than this, and than five ranges, cannot be of one town.
_APART_M = 20_000
_SAMPLE = 2000
_EARTH_DIAMETER_M = 12_742_000


def check_target(plan: Plan, progress: Progress) -> None:
    demand, total = plan.study.demand, plan.study.meters.customers.sum()
    if demand.target_coverage and plan.customers_served < demand.target_coverage / 100 * total * (
        1 - 1e-9
    ):
        progress.warn(
            tr(
                "The target of {target:g}% is out of reach: the plan serves {share:.2%} of the "
                "customers.",
                target=demand.target_coverage,
                share=plan.customers_served / total,
            )
        )
    if demand.budget is not None and plan.total_cost > demand.budget * (1 + 1e-9):
        progress.warn(
            tr("The plan costs more than the budget of {budget:,.10g}.", budget=demand.budget)
        )


def check_sites(study: Study, progress: Progress) -> None:
    meters, poles = study.meters, study.poles
    if not len(meters):
        progress.warn(tr("{name} is empty, so the outputs are empty too.", name=meters.name))
    elif not len(poles):
        progress.warn(tr("{name} is empty, so every meter is unreachable.", name=poles.name))
    for name, points in ((meters.name, meters.points), (poles.name, poles.points)):
        if count := int((~earth.located(points)).sum()):
            progress.warn(
                tr("{name}: {count:,} have no position, and take no part.", name=name, count=count)
            )
    if study.obstacles and study.obstacles.terrain:
        _check_terrain(study, study.obstacles.terrain, progress)
    repeats = int((poles.cheapest_twin != np.arange(len(poles))).sum())
    if repeats and not poles.merge:
        progress.warn(
            tr(
                "{name}: {count:,} repeat the position of another. Each counts as a site, so two "
                "DAPs on one spot count as redundancy 2. To avoid that, tick “Count poles at one "
                "position as one” (MERGE_POLES).",
                name=poles.name,
                count=repeats,
            )
        )


def _check_terrain(study: Study, terrain: Terrain, progress: Progress) -> None:
    poles = study.poles.points[terrain.area.holds(study.poles.points)]
    points = np.vstack([study.meters.points[earth.located(study.meters.points)], poles])
    unknown = int(np.isnan(terrain.ground_m(terrain.cells(points))).sum())
    if unknown == len(points):
        raise InputError(
            tr("The DEM has no height at any meter or pole. Check its extent and its CRS.")
        )
    if unknown:
        progress.warn(
            tr(
                "{count:,} meters and poles lie off the DEM, or on cells with no data. Their links "
                "are not checked for terrain. Use a DEM that covers them.",
                count=unknown,
            )
        )
    if holes := int(np.isnan(terrain.heights).sum()):
        progress.warn(
            tr("{count:,} cells of the DEM have no data, and block no link.", count=holes)
        )


def check_reach(candidates: Candidates, progress: Progress) -> None:
    """Explain why most meters are unreachable, if they are. Refuse layers that lie far apart."""
    study, coverage = candidates.study, candidates.coverage
    placed = earth.located(study.meters.points)
    unreachable = int((placed & (candidates.in_reach == 0)).sum())
    poles = study.poles.points[earth.located(study.poles.points) & candidates.offered.any(axis=0)]
    if not candidates.offered.any() and len(study.poles):
        progress.warn(tr("No pole lies where a DAP is allowed, so every meter is unreachable."))
    if 2 * unreachable <= placed.sum() or not len(poles):
        return
    meters = study.meters.points[placed]
    meters = meters[:: len(meters) // _SAMPLE + 1]
    radios = [one.radio(study.radio) for one in study.types] or [study.radio]
    range_m, nearest_m = max(radio.direct.range_m for radio in radios), _nearest_m(meters, poles)
    if not coverage.pair_count and nearest_m.min() > max(_APART_M, 5 * range_m):
        raise InputError(_far_apart(study, meters, poles, nearest_m.min()))
    count = tr(
        "{count:,} of {total:,} meters are unreachable.", count=unreachable, total=placed.sum()
    )
    if study.listed is not None:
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
            "Longitude and latitude seem swapped in one of them: use “Swap X and Y coordinates”."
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
    # From far away all poles look alike, and an exact search would visit most of them.
    return spatial.cKDTree(poles).query(meters, eps=0.001)[0]
