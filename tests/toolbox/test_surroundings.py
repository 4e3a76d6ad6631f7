"""Terrain, buildings and heights, from layers."""

from pathlib import Path

import numpy as np
import pytest
from osgeo import gdal, osr
from qgis.core import QgsProcessingException

from support import desk, shared
from support.desk import TEMPORARY, Log, column, layer, place, plan, rows, run, sites

RADIO = {"TECHNOLOGY": 3, "SCENARIO": 2}
METERS, POLES = [[-100, 0], [-60, 0], [60, 0], [100, 0]], [[-120, 0], [120, 0]]


def ridge(path, epsg, kind=gdal.GDT_Int16, hole=False):
    """A grid of about 10 m over 20 km, with a 60 m ridge between the meters."""
    (west, north), (east, south) = place([[-10_000, 10_000], [10_000, -10_000]], crs=f"EPSG:{epsg}")
    heights = np.full((2000, 2000), 400.0)
    heights[:, 999:1001] = -32768 if hole else 460
    raster = gdal.GetDriverByName("GTiff").Create(str(path), 2000, 2000, 1, kind)
    raster.SetGeoTransform([west, (east - west) / 2000, 0, north, 0, (south - north) / 2000])
    crs = osr.SpatialReference()
    crs.ImportFromEPSG(epsg)
    raster.SetSpatialRef(crs)
    raster.GetRasterBand(1).SetNoDataValue(-32768)
    raster.GetRasterBand(1).WriteRaster(
        0, 0, 2000, 2000, heights.tobytes(), buf_type=gdal.GDT_Float64
    )
    return str(path)


@pytest.mark.parametrize(("epsg", "kind"), [(4326, gdal.GDT_Int16), (31982, gdal.GDT_Float32)])
def test_a_dem_in_any_crs_is_read_only_where_needed(epsg, kind, tmp_path):
    log = Log()
    assert plan(sites(METERS), sites(POLES), **RADIO)["DAP_COUNT"] == 1
    result = plan(
        sites(METERS), sites(POLES), log, **RADIO, DEM=ridge(tmp_path / "dem.tif", epsg, kind)
    )
    assert column(result["METER_STATUS"], "pole_id") == [1, 1, 2, 2]
    [read] = [line.split() for line in log.lines if "cells" in line]
    assert int(read[-4]) * int(read[-2]) < 400
    assert not log.warnings


def test_no_data_is_counted_and_blocks_nothing(tmp_path):
    log = Log()
    result = plan(
        sites(METERS), sites(POLES), log, **RADIO, DEM=ridge(tmp_path / "d.tif", 4326, hole=True)
    )
    assert result["DAP_COUNT"] == 1
    assert "cells of the DEM have no data" in log.warnings[0]


def test_a_dem_of_another_place_is_refused(tmp_path):
    with pytest.raises(QgsProcessingException, match="DEM has no height at any meter"):
        plan(
            sites(METERS, (9, 50)),
            sites(POLES, (9, 50)),
            **RADIO,
            DEM=ridge(tmp_path / "d.tif", 4326),
        )


def test_a_coverage_table_over_terrain_gives_the_same_plan(tmp_path):
    layers = {"METERS": sites(METERS), "POLES": sites(POLES)}
    radio = {**RADIO, "DEM": ridge(tmp_path / "d.tif", 4326), "MAX_HOPS": 2}
    table = run("build_coverage", **layers, **radio, COVERAGE=TEMPORARY)["COVERAGE"]
    listed, modelled = plan(*layers.values(), COVERAGE=table), plan(*layers.values(), **radio)
    # A table holds no margins.
    assert rows(listed["LINKS"]) == [{**row, "margin_db": None} for row in rows(modelled["LINKS"])]


def test_a_survey_with_only_ids_plans_correctly():
    survey = desk.table(pole_id=[1, 2, 2, 2, 2], meter_id=[1, 1, 2, 3, 3])
    result = plan(sites(METERS), sites(POLES), COVERAGE=survey)
    assert [(r["pole_id"], r["hops"], r["sdr"]) for r in rows(result["LINKS"])] == [
        (2, 1, None)
    ] * 3
    assert column(result["LINKS"], "distance_m") == pytest.approx([220, 180, 60], abs=0.01)
    assert result["UNREACHABLE_COUNT"] == 1


def test_buildings_block_links_but_not_those_of_their_own_meters():
    def block(west, east):
        ring = place(
            [[west, -20], [east, -20], [east, 20], [west, 20], [west, -20]], crs="EPSG:3857"
        )
        return f"MultiPolygon ((({', '.join(f'{x} {y}' for x, y in ring.tolist())})))"

    shapes = [block(-10, 10), block(-65, -55), block(70, 80)]
    buildings, log = layer(shapes, "EPSG:3857", "MultiPolygon", metres=["80,5", "80", None]), Log()
    result = plan(
        sites(METERS),
        sites(POLES),
        log,
        **RADIO,
        BUILDINGS=buildings,
        BUILDING_HEIGHT_FIELD="metres",
    )
    assert column(result["METER_STATUS"], "pole_id") == [1, 1, 2, 2]
    assert result["LINKS"].featureCount() == 4
    assert "1 have no height" in log.warnings[0]


def test_heights_from_fields():
    meters, poles = (
        sites([[400, 0], [-400, 0]], floor=[None, 12.0]),
        sites([[0, 0], [0, 10]], top=[None, 60]),
    )
    given = {"METERS": meters, "POLES": poles, "TECHNOLOGY": 2, "COVERAGE": TEMPORARY}
    assert run("build_coverage", **given)["PAIR_COUNT"] == 0
    table = run("build_coverage", **given, DAP_HEIGHT_FIELD="top", METER_HEIGHT_FIELD="floor")[
        "COVERAGE"
    ]
    assert {(r["pole_id"], r["meter_id"]) for r in rows(table)} == {(1, 2), (2, 1), (2, 2)}


@pytest.mark.parametrize("technology", range(8))
def test_the_range_table_covers_every_technology(technology, tmp_path):
    result = run(
        "link_range_table", TECHNOLOGY=technology, OUTPUT=TEMPORARY, REPORT=str(tmp_path / "r.html")
    )
    usable = [
        r["distance_m"] for r in rows(result["OUTPUT"]) if r["usable"] and r["scenario"] == "rural"
    ]
    assert max(usable) == int(result["RANGE_RURAL"])
    assert Path(result["REPORT"]).stat().st_size < 60_000


@shared.needs_data
def test_terrain_around_bayreuth_removes_links_and_adds_none():
    folder = shared.DATA / "bayreuth"
    given = {
        "METERS": str(folder / "meters.csv"),
        "POLES": str(folder / "poles.csv"),
        "COVERAGE": TEMPORARY,
    }
    flat, hilly = (
        {
            (r["pole_id"], r["meter_id"])
            for r in rows(run("build_coverage", **given, **RADIO, **more)["COVERAGE"])
        }
        for more in ({}, {"DEM": str(folder / "dem.tif")})
    )
    assert set() < hilly < flat
