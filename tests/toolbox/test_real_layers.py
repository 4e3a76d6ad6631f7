"""Layers as utilities keep them: in their own languages, units and files."""

import numpy as np
import pytest
from osgeo import gdal
from qgis.core import QgsProcessingException, QgsProcessingFeatureSourceDefinition, QgsVectorLayer
from qgis.PyQt.QtCore import QDate, QDateTime, QTime

from support.desk import (
    TEMPORARY,
    Log,
    column,
    geometries,
    layer,
    place,
    plan,
    raster,
    rows,
    run,
    save,
    sites,
    table,
)

METERS, POLES = [[0, 5], [10, 5], [100, 5]], [[5, 0], [50, 0], [100, 0]]
UTM = "EPSG:31982"


def as_csv(folder, header, row, xy=None):
    lines = [
        row.format(id=f"P{n + 1}", x=x, y=y)
        for n, (x, y) in enumerate(place(POLES) if xy is None else xy)
    ]
    if ";" in header:
        lines = [line.replace(".", ",") for line in lines]
    (folder / "poles.csv").write_text("\n".join([header, *lines]), encoding="utf-8")
    return str(folder / "poles.csv")


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("id;LONGITUD;LATITUD", "{id};{x};{y}"),
        ("id,longitud,lon,lat", "{id},9,{x},{y}"),
        ("id,Latitudine,Longitudine", "{id},{y},{x}"),
        ("id;Breitengrad;Längengrad", "{id};{y};{x}"),
        ("id;Geogr. Länge;Geogr. Breite", "{id};{x};{y}"),
        ("id,NumLatitude,NumLongitude", "{id},{y},{x}"),
        ("WKT,id,lon,lat", "POINT ({x} {y}),{id},{x},{y}"),
        ("WKT,id", "POINT ({x} {y}),{id}"),
        ("id,the_geom", "{id},Point Z ({x} {y} 3)"),
        ("id,lat_lng", '{id},"{y}, {x}"'),
        ("id,LonLat", "{id},{x} {y}"),
        ("id;lat/lon", "{id};{y} {x}"),
        ("id,Location", '{id},"({y}, {x})"'),
    ],
)
def test_positions_in_a_table(header, row, tmp_path):
    log = Log()
    result = plan(sites(METERS), as_csv(tmp_path, header, row), log, POLE_ID="id")
    assert column(result["DAPS"], "pole_id") == ["P1", "P3"]
    assert [("name the column lon_lat" in text) for text in log.warnings] == [True] * (
        "Location" in header
    )


def test_wkt_with_an_srid_and_with_a_selection(tmp_path, project):
    path = as_csv(tmp_path, "id,geom", "{id},SRID=31982;POINT({x} {y})", place(POLES, crs=UTM))
    assert column(plan(sites(METERS), path, POLE_ID="id")["DAPS"], "pole_id") == ["P1", "P3"]
    poles = project.addMapLayer(QgsVectorLayer(as_csv(tmp_path, "WKT,id", "POINT ({x} {y}),{id}")))
    poles.selectByIds([3])
    selected = QgsProcessingFeatureSourceDefinition(poles.id(), True)
    assert column(plan(sites(METERS), selected, POLE_ID="id")["DAPS"], "pole_id") == ["P3"]


def test_text_that_is_not_wkt_is_named(tmp_path):
    (tmp_path / "p.csv").write_text(
        "WKT,id\nPOINT\xa0(-48.5 -27.6),P1\n,P2\nPOINT (-48,P3", "utf-8"
    )
    with pytest.raises(QgsProcessingException, match=r"is not WKT in features P3 \("):
        plan(sites(METERS), str(tmp_path / "p.csv"), POLE_ID="id")


def test_unknown_columns_are_listed_and_not_pieces_of_a_row(tmp_path):
    with pytest.raises(QgsProcessingException, match=r"columns are: coord_a, coord_b\. Coord"):
        plan(sites(METERS), as_csv(tmp_path, "coord_a;coord_b", "{x};{y}"))


def test_one_mistyped_coordinate_is_named_and_the_crs_is_not_blamed():
    meters = layer([*place(METERS), (-48500123, -27.6)], id=["M1", "M2", "M3", "M13"])
    with pytest.raises(
        QgsProcessingException, match=r"features M13 \(-48500123, -27.6\)"
    ) as caught:
        plan(meters, sites(POLES), METER_ID="id")
    assert "CRS" not in str(caught.value)


@pytest.mark.parametrize("suffix", ["gpkg", "xlsx"])
def test_a_file_with_several_layers_says_which_is_read(suffix, tmp_path):
    path, source = tmp_path / f"network.{suffix}", as_csv(tmp_path, "lon,lat", "{x},{y}")
    for name, mode in (("transformers", None), ("poles", "update")):
        gdal.VectorTranslate(str(path), source, layerName=name, accessMode=mode)
    plan(sites(METERS), str(path), log := Log())
    [warning] = log.warnings
    assert "“transformers” is read, and not “poles”" in warning
    plan(sites(METERS), f"{path}|layername=poles", log := Log())
    assert not log.warnings


class TestMetersAtTheirPoles:
    def poles(self):
        return sites(POLES, crs=UTM, COD_ID=["001", "002", "003"])

    def test_they_stand_at_their_poles(self):
        meters, log = table(n=range(5), PN_CON=["001", "001", "003", "009", None]), Log()
        result = plan(meters, self.poles(), log, POLE_ID="COD_ID", METER_POLE_FIELD="PN_CON")
        assert column(result["METER_STATUS"], "pole_id") == ["001", "001", "003", None, None]
        assert column(result["METER_STATUS"], "status")[3:] == ["no_geometry"] * 2
        point = geometries(result["METER_STATUS"])[2].asPoint()
        assert [point.x(), point.y()] == pytest.approx(place(POLES, crs=UTM)[2])
        assert "names poles that are not in Poles “layer”: “009”" in log.warnings[0]

    def test_one_with_a_position_keeps_it(self):
        meters = layer([place(METERS)[2], None], pole=["001", "002"])
        result = plan(meters, self.poles(), POLE_ID="COD_ID", METER_POLE_FIELD="pole")
        assert column(result["METER_STATUS"], "pole_id") == ["003", "002"]

    def test_what_is_missing_is_suggested(self, tmp_path):
        (tmp_path / "m.csv").write_text("id,pole\nM1,001\nM2,003")
        with pytest.raises(QgsProcessingException, match=r"\(METER_POLE_FIELD\)"):
            plan(str(tmp_path / "m.csv"), self.poles())
        with pytest.raises(QgsProcessingException, match="Set POLE_ID"):
            plan(str(tmp_path / "m.csv"), self.poles(), METER_POLE_FIELD="pole")


def test_dates_are_ids_and_groups(tmp_path):
    path = tmp_path / "meters.csv"
    lines = (
        f"{x},{y},2026-01-0{n // 2 + 1},2026-01-01 10:0{n}:00"
        for n, (x, y) in enumerate(place(METERS))
    )
    path.write_text("\n".join(["lon,lat,day,seen", *lines]))
    path.with_suffix(".csvt").write_text("CoordX,CoordY,Date,DateTime")
    meters = QgsVectorLayer(save(QgsVectorLayer(str(path)), tmp_path / "meters.gpkg"))
    meters.setCrs(sites([]).crs())
    assert next(meters.getFeatures())["day"] == QDate(2026, 1, 1)
    status = rows(plan(meters, sites(POLES), METER_ID="seen", GROUP_FIELD="day")["METER_STATUS"])
    assert [row["group"] for row in status] == ["2026-01-01", "2026-01-01", "2026-01-02"]
    assert status[1]["meter_id"].startswith("2026-01-01T10:01:00")
    assert status[1]["seen"].time() == QDateTime(QDate(2026, 1, 1), QTime(10, 1)).time()


@pytest.mark.parametrize(
    ("fault", "words"),
    [
        ({"homes": ["1", "2", "many"]}, "“homes” is not a number in rows 3"),
        ({"homes": [1, 2, None]}, "“homes” is empty in rows 3"),
        ({"mast": ["1.5", "2", "-7"]}, "“mast” is negative in rows 3"),
        ({"price": [1, 1, -4]}, "“price” is negative in rows 3"),
        ({"xy": [*place(METERS)[:2], (-48500123, -27.6)]}, "rows 3 (-48500123"),
    ],
)
def test_a_bad_value_leaves_out_only_its_feeder(fault, words):
    values = {"xy": place(METERS), "homes": [1, 2, 3], "mast": [2] * 3, "price": [1] * 3, **fault}
    meters = layer(values["xy"], feeder=list("aab"), homes=values["homes"], mast=values["mast"])
    poles, log = sites(POLES, price=values["price"]), Log()
    fields = {"WEIGHT_FIELD": "homes", "METER_HEIGHT_FIELD": "mast", "COST_FIELD": "price"}
    result = plan(meters, poles, log, GROUP_FIELD="feeder", GROUP_TOTALS=TEMPORARY, **fields)
    assert column(result["DAPS"], "group") == ["a"]
    good, bad = rows(result["GROUP_TOTALS"])
    assert (good["customers_served"], good["error"]) == (3, None)
    assert words in bad["error"]
    assert any(words in text and text.startswith("b: ") for text in log.warnings)
    with pytest.raises(QgsProcessingException):
        plan(meters, poles, **fields)


def test_a_coverage_table_whose_ids_name_other_poles_gets_a_warning():
    meters, poles = sites(METERS), sites(POLES)
    listed = run("build_coverage", METERS=meters, POLES=poles, COVERAGE=TEMPORARY)["COVERAGE"]
    for now, count in ((poles, 0), (sites(POLES[::-1]), 1)):
        plan(meters, now, log := Log(), COVERAGE=listed)
        assert sum("3 of the coverage table's 3 rows" in text for text in log.warnings) == count


def margins(**given):
    """Along a road, with Wi-SUN."""
    meters, log = sites([[x, 0] for x in range(50, 800, 50)]), given.pop("log", None)
    poles = given.pop("poles", None) or sites([[0, 0]])
    result = plan(meters, poles, log, TECHNOLOGY=3, SCENARIO=2, MIN_SDR=1e-9, **given)
    return column(result["METER_STATUS"], "margin_db")


@pytest.mark.parametrize(
    ("text", "metres"),
    [
        ("12 m", 12),
        ("12,5m", 12.5),
        ("60'", 18.288),
        ("60 ft.", 18.288),
        ("39' 6\"", 12.0396),
        ("39'6", 12.0396),
        ("39′ 6″", 12.0396),
        ("39 ft 6 in", 12.0396),
        ("1'200 cm", 12),
        ("400 in", 10.16),
        ("-1", 8),
    ],
)
def test_heights_with_units(text, metres):
    def of(height):
        return margins(poles=sites([[0, 0]], mast=[height]), DAP_HEIGHT_FIELD="mast")

    assert of(text) == pytest.approx(of(float(metres)))
    assert of(text) != pytest.approx(of(metres + 0.2))


def test_a_field_that_is_named_for_feet_is_read_as_feet():
    poles, log = sites([[0, 0]], HEIGHT_FT=[60], metres=[18.288]), Log()
    in_feet = margins(poles=poles, DAP_HEIGHT_FIELD="HEIGHT_FT", log=log)
    assert in_feet == pytest.approx(margins(poles=poles, DAP_HEIGHT_FIELD="metres"))
    assert "“HEIGHT_FT” is read as feet" in log.warnings[0]


@pytest.mark.parametrize(
    ("price", "cost"), [("1'200", 1200), ("12'5", None), ("60'", None), ("1 2", None)]
)
def test_an_apostrophe_marks_thousands_only_between_groups_of_three(price, cost):
    layers = sites(METERS[:1]), sites(POLES[:1], price=[price])
    if cost:
        assert plan(*layers, COST_FIELD="price")["TOTAL_COST"] == cost
    else:
        with pytest.raises(QgsProcessingException, match="is not a number"):
            plan(*layers, COST_FIELD="price")


def test_buildings_with_units_and_marks_for_no_height():
    def of(heights):
        corners = [
            place([[x, -20], [x + 9, -20], [x + 9, 20], [x, 20], [x, -20]]) for x in (120, 420)
        ]
        rings = (", ".join(f"{x} {y}" for x, y in ring) for ring in corners)
        buildings = layer([f"Polygon (({ring}))" for ring in rings], kind="Polygon", h=heights)
        return margins(BUILDINGS=buildings, BUILDING_HEIGHT_FIELD="h")

    assert of(["30'", "-1"]) == pytest.approx(of([9.144, None]))
    assert of(["30'", "-1"]) != pytest.approx(margins())


#: High enough that feet would pass for no data.
HILL_M = np.tile(3000 + 25 * np.exp(-(((np.arange(100) - 40) / 6) ** 2)), (20, 1))


@pytest.mark.parametrize(
    "declared",
    [
        {"finish": lambda made: made.GetRasterBand(1).SetUnitType("ft")},
        {"finish": lambda made: made.GetRasterBand(1).SetUnitType("US survey foot")},
        {"finish": lambda made: made.GetRasterBand(1).SetMetadataItem("UNITS", "Feet")},
        {"finish": lambda made: made.SetMetadataItem("ELEVATION_UNITS", "feet")},
        {"crs": f"{UTM}+6360"},
    ],
)
def test_a_dem_in_feet_is_converted(declared, tmp_path):
    in_metres, log = margins(DEM=raster(tmp_path / "m.tif", [HILL_M])), Log()
    in_feet = margins(DEM=raster(tmp_path / "f.tif", [HILL_M / 0.3048], **declared), log=log)
    assert in_feet == pytest.approx(in_metres, abs=0.01)
    assert in_feet != pytest.approx(margins(), abs=1)
    assert not log.warnings


def test_a_colour_picture_is_refused(tmp_path):
    picture = raster(tmp_path / "tiles.tif", [HILL_M - 2900] * 3, kind=gdal.GDT_Byte)
    with pytest.raises(QgsProcessingException, match="is a colour picture"):
        margins(DEM=picture)


@pytest.mark.parametrize("kind", [gdal.GDT_Byte, gdal.GDT_Float32])
def test_a_hillshade_gets_a_warning_and_low_ground_does_not(kind, tmp_path):
    dem = raster(tmp_path / "a.tif", [HILL_M - 2830])
    gdal.DEMProcessing(str(tmp_path / "b.tif"), dem, "hillshade", computeEdges=True)
    gdal.Translate(str(tmp_path / "c.tif"), str(tmp_path / "b.tif"), outputType=kind)
    for path, count in ((dem, 0), (str(tmp_path / "c.tif"), 1)):
        margins(DEM=path, log=(log := Log()))
        assert sum("looks like a hillshade" in text for text in log.warnings) == count
