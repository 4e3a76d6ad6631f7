"""Reasons in the layers and the report, and the signal map."""

from pathlib import Path

import numpy as np
import pyproj
import pytest
from osgeo import gdal
from qgis.core import QgsProcessingException, QgsRasterLayer

from support.desk import TEMPORARY, geometries, layer, plan, raster, rows, run, sites
from support.shared import DATA, needs_data


def test_a_meter_that_is_not_covered_has_a_reason_and_its_nearest_pole():
    meters, poles = (
        sites([[0, 5], [400, 0], [np.nan] * 2]),
        sites([[0, 0], [100, 0]], code=["A", "B"]),
    )
    given = {"METERS": meters, "POLES": poles, "POLE_ID": "code", "METER_STATUS": TEMPORARY}
    for tool in ("moskou_plan", "build_coverage"):
        found = rows(run(tool, **given)["METER_STATUS"])
        assert [(row["reason"], row["nearest_pole_id"], row["nearest_m"]) for row in found] == [
            (None, None, None),
            ("too_far", "B", pytest.approx(300, abs=0.01)),
            ("no_geometry", None, None),
        ]


@needs_data
def test_behind_a_hill_in_bayreuth_a_mast_is_the_cure(tmp_path):
    files = {
        name: str(DATA / "bayreuth" / file)
        for name, file in (("METERS", "meters.csv"), ("POLES", "poles.csv"), ("DEM", "dem.tif"))
    }
    given = {
        "METER_ID": "id",
        "TECHNOLOGY": 3,
        "SCENARIO": 2,
        "MAX_HOPS": 4,
        "METER_STATUS": TEMPORARY,
    }
    result = run("moskou_plan", **files, **given, REPORT=str(tmp_path / "r.html"))
    assert {row["id"]: row["reason"] for row in rows(result["METER_STATUS"])}[
        "w64447812"
    ] == "terrain"
    cure = Path(result["REPORT"]).read_text(encoding="utf-8").partition("<td>w64447812</td>")[2]
    assert "mast of 12 m" in cure.partition("</tr>")[0]


def cells(path):
    """Each cell's value, and the x and y of its centre."""
    dataset = gdal.Open(str(path))
    west, size, _, north, _, _ = dataset.GetGeoTransform()
    values = np.frombuffer(dataset.ReadRaster(), np.float32).reshape(dataset.RasterYSize, -1)
    row, place = np.indices(values.shape) + 0.5
    return values, np.dstack([west + size * place, north - size * row]), dataset.GetProjection()


def road(folder, crs="EPSG:4326", **more):
    xy = np.random.default_rng(0).uniform((0, -90), (850, 90), (150, 2))
    hill = np.tile(9 * np.exp(-(((np.arange(100) - 40) / 3) ** 2)), (20, 1))
    given = {"TECHNOLOGY": 3, "SCENARIO": 1, "DEM": raster(folder / "dem.tif", [hill]), **more}
    poles = sites([[50, 0], [240, 30], [800, -50]])
    return plan(sites(xy, crs=crs), poles, **given, PLAN_FILE=str(folder / "p.gpkg")), given


@pytest.mark.parametrize(
    ("crs", "meter_type"), [("EPSG:4326", ""), ("EPSG:3857", ""), ("EPSG:4326", "Indoors")]
)
def test_each_cell_has_the_margin_of_a_meter_that_stood_there(crs, meter_type, tmp_path):
    first, given = road(tmp_path, crs, SCENARIO=2 if meter_type else 1)
    asked = {"PLAN": first["PLAN_FILE"], "CELL_SIZE": 15, "METER_TYPE": meter_type}
    made = run("signal_map", **asked, OUTPUT=str(tmp_path / "s.tif"))
    values, xy, wkt = cells(made["OUTPUT"])
    lon, lat = pyproj.Transformer.from_crs(wkt, 4326, always_xy=True).transform(
        *xy.reshape(-1, 2).T
    )
    assert pyproj.Geod(ellps="WGS84").inv(lon[0], lat[0], lon[1], lat[1])[2] == pytest.approx(
        15, rel=0.01
    )
    known = values.ravel() > -9999
    probes = layer(np.column_stack([lon, lat])[known], type=[meter_type] * known.sum())
    given["METER_TYPE_FIELD"] = "type"
    status = run(
        "evaluate_plan", METERS=probes, CURRENT_DAPS=first["DAPS"], **given, METER_STATUS=TEMPORARY
    )
    margin_db = np.array([row["margin_db"] for row in rows(status["METER_STATUS"])], float)
    is_served, values = ~np.isnan(margin_db), values.ravel()[known]
    assert 100 < is_served.sum() < len(values) - 100
    assert values[is_served] == pytest.approx(margin_db[is_served], abs=0.05)
    assert np.median(values[~is_served]) < values[is_served].min()


def test_a_meter_type_that_the_plan_does_not_know_is_refused_with_those_that_it_does(tmp_path):
    saved = plan(sites([[0, 5]]), sites([[0, 0]]), TECHNOLOGY=3, PLAN_FILE=TEMPORARY)["PLAN_FILE"]
    with pytest.raises(QgsProcessingException, match=r"“pit” are not known.*“indoors”"):
        run("signal_map", PLAN=saved, METER_TYPE="pit", OUTPUT=str(tmp_path / "s.tif"))


def test_in_a_mesh_it_agrees_with_the_meters_own_margins(tmp_path):
    first, _ = road(tmp_path, "EPSG:31982", MAX_HOPS=3)
    (pyramids := tmp_path / "s.tif.ovr").write_text("Of an earlier map.")
    made = run("signal_map", PLAN=first["PLAN_FILE"], CELL_SIZE=1, OUTPUT=str(tmp_path / "s.tif"))
    values, xy, _ = cells(made["OUTPUT"])
    errors = []
    for row, shape in zip(rows(first["METER_STATUS"]), geometries(first["METER_STATUS"])):
        if row["hops"]:
            place, line = np.abs([*shape.asPoint()] - xy[0, 0]).round().astype(int)
            errors.append((row["hops"], abs(values[line, place] - row["margin_db"])))
    hops, error_db = np.transpose(errors)
    assert (hops > 1).sum() > 20 and not pyramids.exists()
    assert np.quantile(error_db, 0.9) < 0.5
    assert QgsRasterLayer(made["OUTPUT"]).renderer().type() == "singlebandpseudocolor"


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"CELL_SIZE": 0.01}, "makes no sense.*Choose one from 0.2 to"),
        ({"CELL_SIZE": 0}, "makes no sense"),
        ({"CELL_SIZE": 5000}, "makes no sense"),
        ({"OUTPUT": "s.png"}, "GeoTIFF"),
    ],
)
def test_an_absurd_map_is_refused_and_leaves_no_file(given, words, tmp_path, monkeypatch):
    path = road(tmp_path)[0]["PLAN_FILE"]
    monkeypatch.chdir(tmp_path)
    with pytest.raises(QgsProcessingException, match=words):
        run("signal_map", PLAN=path, **{"OUTPUT": "s.tif", **given})
    assert not list(tmp_path.glob("s.*"))


def test_a_radio_with_no_sensitivity_has_no_map_and_a_local_grid_has_one():
    grid = 'WKT:LOCAL_CS["Site",UNIT["metre",1]]'
    meters, poles = layer([[0, 5]], grid), layer([[0, 0]], grid)
    with pytest.raises(QgsProcessingException, match="no margins"):
        run(
            "signal_map",
            PLAN=plan(meters, poles, PLAN_FILE=TEMPORARY)["PLAN_FILE"],
            OUTPUT=TEMPORARY,
        )
    path = plan(meters, poles, TECHNOLOGY=3, PLAN_FILE=TEMPORARY)["PLAN_FILE"]
    values, xy, _ = cells(run("signal_map", PLAN=path, OUTPUT=TEMPORARY)["OUTPUT"])
    assert np.abs(xy.reshape(-1, 2)[values.argmax()]).max() < 1
