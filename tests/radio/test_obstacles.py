import math
import pickle
from statistics import NormalDist

import numpy as np
import pytest
from shapely.geometry import LineString, Point, Polygon

import dap_planner
from dap_planner import InputError, Progress
from support.oracles import scatter

WAVELENGTH_M = 299.792458 / 868
#: With a known shadowing, a delivery rate tells the loss exactly.
RADIO = {
    "crs": None,
    "technology": "wi_sun_868",
    "scenario": "rural",
    "shadowing_db": 20,
    "min_sdr": 0.001,
}


def by_hand(above_ray_m, first_m, second_m):
    v = above_ray_m * math.sqrt(2 / WAVELENGTH_M * (1 / first_m + 1 / second_m))
    return 6.9 + 20 * math.log10(math.hypot(v - 0.1, 1) + v - 0.1) if v > -0.78 else 0


def losses(meters, poles, settings=RADIO, **obstacles):
    """Meters × poles: what the obstacles add."""
    margins = []
    for given in ({}, obstacles):
        routes = dap_planner.evaluate(meters, poles, **settings, **given).service().routes
        margins.append(np.zeros((len(meters), len(poles))))
        margins[-1][routes.meter, routes.pole] = [20 * NormalDist().inv_cdf(p) for p in routes.sdr]
    return margins[0] - margins[1]


def ridge(height_m=30, base_m=400):
    """10 m cells, with one line of them raised along x = 305."""
    heights = np.full((200, 200), float(base_m))
    heights[:, 130] += height_m
    return heights, (-1000, 1000, 10, 10)


@pytest.mark.parametrize("north_m", [0, 900])
def test_a_ridge_matches_a_calculation_by_hand(north_m):
    length_m, way = math.hypot(800, north_m), 305 / 800
    first_m, second_m = way * length_m, (1 - way) * length_m
    above_m = 30 + first_m * second_m / (2 * 4 / 3 * 6_371_000) - (8 + way * (1.5 - 8))
    loss = losses([[800, north_m]], [[0, 0]], dem=ridge())
    assert loss[0, 0] == pytest.approx(by_hand(above_m, first_m, second_m), abs=0.01)


def test_the_earths_bulge_is_an_edge_on_a_long_flat_link():
    settings = {**RADIO, "tx_power_dbm": 60, "dap_height_m": 5, "meter_height_m": 5}
    loss = losses([[30_000, 0]], [[0, 0]], settings, dem=(np.zeros((3, 400)), (-50, 150, 100, 100)))
    assert loss[0, 0] == pytest.approx(
        by_hand(15_000**2 / (2 * 4 / 3 * 6_371_000) - 5, 15_000, 15_000), abs=0.01
    )


@pytest.mark.parametrize("slope", [0, 2])
def test_level_ground_changes_no_short_link(slope):
    heights = 400 + slope * np.arange(200) * np.ones((200, 1))
    assert np.abs(losses(*scatter(0, side_m=900), dem=(heights, ridge()[1]))).max() < 1e-6


def test_a_plan_puts_a_dap_on_each_side_of_a_ridge_and_no_relay_crosses_it():
    meters, poles = [[200, 0], [270, 0], [340, 0], [400, 0]], [[180, 0], [420, 0]]
    radio = {"crs": None, "technology": "wi_sun_868", "scenario": "rural", "max_hops": 4}
    assert len(dap_planner.plan(meters, poles, **radio).daps) == 1
    assert dap_planner.plan(meters, poles, **radio, dem=ridge(60)).daps.tolist() == [0, 1]


def test_missing_heights_are_counted_and_never_taken_as_zero():
    heights, grid = ridge(0)
    heights[:, 150:160] = np.nan
    warnings, meters = [], [[550, 0], [800, 0], [1200, 0]]
    assert (
        np.abs(
            losses(meters, [[0, 0]], dem=(heights, grid), progress=Progress(warn=warnings.append))
        ).max()
        < 1e-6
    )
    assert [warning.split()[0] for warning in warnings] == ["2", "2,000"]
    with pytest.raises(InputError, match="no height at any"):
        losses([[5000, 0]], [[5100, 0]], dem=ridge())


def test_buildings_match_shapelys_own_intersections():
    meters, poles = scatter(1, meters=40, poles=6, side_m=300)
    rng = np.random.default_rng(1)
    corners = np.array([[0, 0], [22, 4], [20, 25], [10, 12], [-3, 20]])
    buildings = [
        (corners + xy, rng.uniform(3, 15)) for xy in np.mgrid[:300:45, :300:45].reshape(2, -1).T
    ]
    expected, at_home = np.zeros((40, 6)), 0
    for (m, p), _ in np.ndenumerate(expected):
        link = LineString([poles[p], meters[m]])
        for ring, height_m in buildings:
            if Polygon(ring).distance(Point(meters[m])) <= 1:
                at_home += 1
                continue
            crossing = link.intersection(Polygon(ring).exterior)
            for point in [] if crossing.is_empty else getattr(crossing, "geoms", [crossing]):
                first_m = link.project(point)
                above_m = height_m - (8 - 6.5 * first_m / link.length)
                expected[m, p] = max(
                    expected[m, p], by_hand(above_m, first_m, link.length - first_m)
                )
    assert at_home
    assert losses(meters, poles, buildings=buildings) == pytest.approx(expected, abs=0.01)


def test_a_building_stands_on_the_terrain_and_survives_pickling():
    block = [([[300, -9], [310, -9], [310, 9], [300, 9]], 10)]
    heights, grid = ridge(0)
    heights[:, 125:136] += 20
    above_m = 30 + 300 * 500 / (2 * 4 / 3 * 6_371_000) - (8 - 6.5 * 300 / 800)
    loss = losses([[800, 0]], [[0, 0]], dem=(heights, grid), buildings=block)
    assert loss[0, 0] == pytest.approx(by_hand(above_m, 300, 500), abs=0.05)
    study = dap_planner.plan([[305, 0]], [[0, 0]], **RADIO, buildings=block).study
    assert pickle.loads(pickle.dumps(study)).obstacles.buildings.around(
        study.meters.points
    ).tolist() == [0]
