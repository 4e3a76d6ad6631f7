"""“Mend a network” in QGIS, on a large made-up town and on a tenth of it."""

from __future__ import annotations

import csv
import tempfile
import time
from pathlib import Path

import numpy as np
from qgis.core import QgsApplication
from scipy.spatial import cKDTree

from dap_planner.ground import earth
from dap_planner.toolbox.provider import Provider
from scripts.headless import start_qgis

from .measure import measure, print_table, verdict
from .promise import EXPONENT, SIGMA_DB
from .toolbox import save_points

_METERS, _ROWS_PER_METER = 100_000, 10
_MOST_SECONDS, _MOST_MB, _MOST_RATIO = 120, 2048, 12
#: A square kilometre has so many meters, poles, running DAPs and dead spots.
_DENSITY, _POLES, _DAPS, _SPOTS = 800, 300, 2, 0.5
#: Half the links work at this range. A dead spot has this radius and this loss.
_RANGE_M, _SPOT_M, _SPOT_DB, _DEAD_RADIOS, _FLOOR_DBM = 550, 100, 38, 0.01, -107
_WI_SUN_868, _NEAREST_DAPS = 3, 8


def run() -> None:
    head = ("Meters", "Rows", "Unread", "New DAPs", "Expected to be won", "Seconds", "MB", "Goal")
    tenth, whole = (measure(_mend, count) for count in (_METERS // 10, _METERS))
    ratio = whole.result[-1] / tenth.result[-1]
    is_met = (
        whole.result[-1] <= _MOST_SECONDS and whole.peak_mb <= _MOST_MB and ratio <= _MOST_RATIO
    )
    goals = "–", f"{ratio:.1f} times: {verdict(is_met)}"
    rows = [
        (*(f"{figure:,.0f}" for figure in (*found.result, found.peak_mb)), goal)
        for found, goal in zip((tenth, whole), goals)
    ]
    print_table("Mending to 98%, from an export to a plan file and a report", head, rows)


def _mend(count: int) -> tuple[float, ...]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        application, provider = start_qgis(folder), Provider()
        QgsApplication.processingRegistry().addProvider(provider)
        from qgis import processing

        inputs, row_count, unread = _save_town(count, folder)
        fields = dict.fromkeys(("METER_ID", "POLE_ID", "SURVEY_DAP_ID"), "id")
        fields.update(READING_METER_FIELD="meter", READING_DAP_FIELD="dap", SIGNAL_FIELD="rssi")
        files = {"PLAN_FILE": "gpkg", "REPORT": "html", "DEAD_SPOTS": "gpkg", "VISITS": "xlsx"}
        outputs = {key: str(folder / f"{key}.{suffix}") for key, suffix in files.items()}
        asked = {"TECHNOLOGY": _WI_SUN_868, "READ_RATE": 98}
        start = time.perf_counter()
        result = processing.run("dap_planner:mend_network", inputs | fields | outputs | asked)
        seconds = time.perf_counter() - start
        application.exitQgis()
    return count, row_count, unread, result["DAP_COUNT"], result["EXPECTED_WON"], seconds


def _save_town(count: int, folder: Path) -> tuple[dict[str, str], int, int]:
    """Save a town and its export. Return their inputs, the export's rows and the unread meters."""
    rng, area_km2 = np.random.default_rng(0), count / _DENSITY
    side_m, along = 1000 * area_km2**0.5, round((_DAPS * area_km2) ** 0.5)
    meters, poles, spots = (
        rng.uniform(0, side_m, (round(each * area_km2), 2)) for each in (_DENSITY, _POLES, _SPOTS)
    )
    daps = (np.indices((along, along)).reshape(2, -1).T + 0.5) * side_m / along
    distance_m, dap = cKDTree(daps).query(meters, _NEAREST_DAPS)
    shadowing = 0.3**0.5 * rng.normal(size=(count, 1)) + 0.7**0.5 * rng.normal(size=dap.shape)
    margin_db = 10 * EXPONENT * np.log10(_RANGE_M / distance_m.clip(1)) + SIGMA_DB * shadowing
    margin_db[cKDTree(spots).query(meters)[0] < _SPOT_M] -= _SPOT_DB
    is_read = (margin_db.max(axis=1) > 0) & (rng.random(count) > _DEAD_RADIOS)
    meter = np.resize(np.flatnonzero(is_read), _ROWS_PER_METER * count)
    best = margin_db.argmax(axis=1)[meter]
    signal_dbm = np.minimum(_FLOOR_DBM + margin_db[meter, best], -1).round(1)
    with (export := folder / "export.csv").open("w", newline="") as file:
        names = (map("S{}".format, numbers) for numbers in (meter, dap[meter, best]))
        csv.writer(file).writerows([("meter", "dap", "rssi"), *zip(*names, signal_dbm)])
    plane = earth.Plane(earth.from_degrees(np.array([[-48.6, -27.6]])))
    layers = {"METERS": meters, "POLES": poles, "EXISTING_DAPS": daps}
    inputs = {
        key: save_points(earth.to_degrees(plane.lift(xy)), folder / f"{key}.gpkg")
        for key, xy in layers.items()
    }
    return {**inputs, "READINGS": str(export)}, len(meter), int((~is_read).sum())
