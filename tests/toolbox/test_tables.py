"""CSV and XLSX files as people save them."""

import csv
import io

import pytest
from osgeo import ogr
from qgis import processing
from qgis.core import QgsProcessingException, QgsProcessingFeatureSourceDefinition, QgsVectorLayer

from dap_planner import InputError, Progress
from dap_planner.toolbox.reading.delimited import read_rows
from dap_planner.toolbox.reading.tables import has_columns
from support import desk
from support.desk import Log, column, place, plan, sites

IDS = ["007", "São João", "x;y"]
LON_LAT = place([[0, 5], [10, 5], [100, 5]]).round(7).tolist()
METERS = [["id", "LON", "Latitude"], *([one, *xy] for one, xy in zip(IDS, LON_LAT))]
LINKS = [["Pole ID", "meter_id", "sdr"], *([2, one, 0.95] for one in IDS)]


def poles():
    return sites([[5, 0], [50, 0], [100, 0]])


def write_csv(path, table, delimiter=",", decimal=".", encoding="utf-8"):
    text = io.StringIO()
    cells = (
        [str(c).replace(".", decimal) if isinstance(c, float) else c for c in r] for r in table
    )
    csv.writer(text, delimiter=delimiter).writerows(cells)
    path.with_suffix(".csv").write_bytes(text.getvalue().encode(encoding))
    return str(path.with_suffix(".csv"))


def write_xlsx(path, table):
    """Without a header of GDAL's own, which it leaves out when fields bear its default names."""
    book = ogr.GetDriverByName("XLSX").CreateDataSource(str(path.with_suffix(".xlsx")))
    sheet = book.CreateLayer("Sheet1", geom_type=ogr.wkbNone)
    for number in range(3):
        sheet.CreateField(ogr.FieldDefn(f"Field{number + 1}"))
    for cells in table:
        row = ogr.Feature(sheet.GetLayerDefn())
        for number, cell in enumerate(cells):
            row.SetField(number, str(cell))
        sheet.CreateFeature(row)
    return book.GetName()


def untidy(table):
    return [["Export, March"], [], table[0], table[1], ["", "", ""], [], *table[2:], []]


FORMS = {
    "plain": write_csv,
    "semicolons and decimal commas": lambda p, t: write_csv(p, t, ";", ","),
    "quoted decimal commas": lambda p, t: write_csv(p, t, ",", ","),
    "byte-order mark": lambda p, t: write_csv(p, t, encoding="utf-8-sig"),
    "UTF-16 with tabs": lambda p, t: write_csv(p, t, "\t", encoding="utf-16"),
    "UTF-16 with no mark": lambda p, t: write_csv(p, t, encoding="utf-16-be"),
    "Windows-1252": lambda p, t: write_csv(p, t, encoding="cp1252"),
    "title and empty rows": lambda p, t: write_csv(p, untidy(t), ";"),
    "one-word title": lambda p, t: write_csv(p, [["Meters"], *t]),
    "empty first line": lambda p, t: write_csv(p, [[], *t]),
    "xlsx": write_xlsx,
    "xlsx with a title": lambda p, t: write_xlsx(p, untidy(t)),
}


@pytest.mark.parametrize("form", FORMS)
def test_meters_from_a_table(form, tmp_path):
    log = Log()
    result = plan(FORMS[form](tmp_path / "meters", METERS), poles(), log, METER_ID="id")
    assert column(result["METER_STATUS"], "meter_id") == IDS
    assert column(result["METER_STATUS"], "pole_id") == [1, 1, 3]
    assert any("EPSG:4326" in line for line in log.lines)


@pytest.mark.parametrize("form", FORMS)
def test_links_from_a_table(form, tmp_path):
    table = FORMS[form](tmp_path / "links", LINKS)
    result = plan(desk.layer(LON_LAT, id=IDS), poles(), METER_ID="id", COVERAGE=table)
    assert column(result["DAPS"], "pole_id") == [2]
    assert column(result["LINKS"], "sdr") == [0.95] * 3


def test_stray_bytes_and_decomposed_accents_do_not_change_ids(tmp_path):
    text = b"pole_id,meter_id,note\n2,007\0,cafe\n2,Sa\xcc\x83o Jo\xc3\xa3o,\n"
    (tmp_path / "links.csv").write_bytes(text)
    meters = desk.layer(LON_LAT, id=IDS)
    result = plan(meters, poles(), METER_ID="id", COVERAGE=str(tmp_path / "links.csv"))
    assert column(result["LINKS"], "meter_id") == IDS[:2]


def test_selection_and_filter_of_a_loaded_table(tmp_path, project):
    meters = project.addMapLayer(QgsVectorLayer(write_csv(tmp_path / "m", METERS)))
    assert column(plan(meters, poles())["METER_STATUS"], "meter_id") == [1, 2, 3]
    meters.selectByIds([3])
    selected = QgsProcessingFeatureSourceDefinition(meters.id(), True)
    assert column(plan(selected, poles())["METER_STATUS"], "meter_id") == [3]
    meters.setSubsetString("id = '007'")
    assert column(plan(meters, poles())["METER_STATUS"], "id") == ["007"]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("id,X,Y\n1,745000,6945000", "X and Y need a CRS.*Create points layer from table"),
        ("id,lon,lat\n1,-48,5,-27,6", "row 1 below the header.*more values"),
        ('id,lon,lat\n"1,-48.5,-27.6\n2,-48.5,-27.6', "row 1 below the header"),
        ("id,lon,lat\n1,west,-27.6", "“lon” is not a number in rows 1 .“west”."),
        ("id,lon,lat\n1,745000,6945000", "look projected"),
        ("lon_deg,lon_min,lat_deg,lat_min\n48,30,27,35\n48,31,27,36", "no columns that are"),
        ("id,lon,lat\n1,35.7,139.7", "exchange the names of the two columns"),
        ("id,WKT\n1,POINT (745000 6945000)", "Add Delimited Text Layer"),
        ("id,WKT\n1,POINT (-48.5 -27", "is not WKT in rows 1"),
        ("id,lon,lat\n1,27°36'S,48°30'W", "“lon” is not a number.*Write degrees"),
        ("id,lon,lat\n1,48°60'W,27°36'S", "“lon” is not a number"),
        ("id,lon,lat\n1,-48.5 E,-27.6", "“lon” is not a number"),
        ("id,lon,lat\n1,48.5°30',-27.6", "“lon” is not a number"),
    ],
)
def test_an_unclear_table_is_explained(text, words, tmp_path):
    (tmp_path / "m.csv").write_text(text)
    with pytest.raises(QgsProcessingException, match=f"Meters “m”.*{words}"):
        plan(str(tmp_path / "m.csv"), poles())


def positions(text, folder, log=None):
    (folder / "m.csv").write_text(text, encoding="utf-8")
    shapes = desk.geometries(plan(str(folder / "m.csv"), sites([]), log)["METER_STATUS"])
    return [number for shape in shapes for number in shape.asPoint()]


@pytest.mark.parametrize(
    "text",
    [
        "id,position\nA,S27 36.000 W48 30.500",
        "id;position\nA;48°30'30\"W, 27°36'00\"S",
        "id;lat_lon\nA;-27°36,0' -48°30,5'",
        "lat;lon\n27º 36´ 00´´ S;48º 30´ 30,0´´ O",
        "lat,lon\n-27:36:00,-48 30 30",
        "Longitude (W),Latitude sul\n48.508333,27.6",
        "Longitude (W),Latitude (S)\n-48.508333,-27.6",
        "Longitude (W),Latitude (S)\n4.8508333E+01,2.76e+01",
        "Poles,\n,\nid,position\nA,S27 36.000 W48 30.500",
        ",position\nA,S27 36.000 W48 30.500",
        "lat,ns,lon,ew\n27.6,S,48.508333,W",
        "SLat,SLong,long_name\n-27.6,-48.508333,x",
    ],
)
def test_degrees_minutes_seconds_and_hemispheres(text, tmp_path):
    assert positions(text, tmp_path) == pytest.approx([-48.508333, -27.6], abs=1e-6)


@pytest.mark.parametrize(
    "text",
    [
        "S_Lat,S_Long\n48.1,11.5",
        "Breite;Länge\n48°06'N;11°30'O",
        "Latitude (º),Longitude (º)\n48.1,11.5",
        "Latitude (N/S),Longitude (west negative)\n48.1,11.5",
        "lon,lat,active\n11.5,48.1,S",
    ],
)
def test_letters_that_do_not_mean_west_or_south(text, tmp_path):
    assert positions(text, tmp_path, log := Log()) == pytest.approx([11.5, 48.1])
    assert not any("hemisphere" in warning for warning in log.warnings)


def test_a_hemisphere_from_a_name_gets_a_warning(tmp_path):
    assert positions("Longitude (W),lat\n71.1,42.4", tmp_path, log := Log()) == [-71.1, 42.4]
    assert "“Longitude (W)” are in the hemisphere W" in log.warnings[0]


def test_of_two_positions_the_one_that_moves_is_read(tmp_path):
    text = "R_Lat,R_Long,S_Lat,S_Long\n5,7,5.1,7.1\n{},7,5.2,7.2"
    assert positions(text.format(5.0001), tmp_path, log := Log()) == [7.1, 5.1, 7.2, 5.2]
    assert "The only one that moves is read" in log.warnings[0]
    with pytest.raises(QgsProcessingException, match="no columns that are plainly"):
        positions(text.format(5.1), tmp_path, log := Log())
    assert "name its columns lon and lat" in log.warnings[0]


def test_the_advice_for_projected_columns_works(tmp_path):
    xy = place([[0, 5], [100, 5]], crs="EPSG:31982").tolist()
    path = write_csv(tmp_path / "m", [["long", "lat"], *xy])
    advice = "“Create points layer from table” with “long” as X and “lat” as Y"
    with pytest.raises(QgsProcessingException, match=advice):
        plan(path, poles())
    chosen = {"XFIELD": "long", "YFIELD": "lat", "TARGET_CRS": "EPSG:31982"}
    made = processing.run(
        "native:createpointslayerfromtable", {"INPUT": path, **chosen, "OUTPUT": desk.TEMPORARY}
    )
    assert column(plan(made["OUTPUT"], poles())["METER_STATUS"], "pole_id") == [1, 3]


def test_a_few_broken_rows_may_be_skipped(tmp_path):
    def read(*added):
        lines, warnings = ["a,b", *added, *["1,2"] * 200], []
        (tmp_path / "r.csv").write_text("\n".join(lines))
        progress = Progress(warn=warnings.append)
        header = has_columns("a")
        return read_rows(tmp_path / "r.csv", "r", header, progress, may_skip=True)[1:], warnings

    cells, [warning] = read('"1,2', "1,2,3", "1")
    assert cells == [["", ""]] * 3 + [["1", "2"]] * 200
    assert "rows 1, 2, 3 below the header" in warning
    assert read(*["1"] * 9) == ([["1", ""]] * 9 + [["1", "2"]] * 200, [])
    with pytest.raises(InputError, match="row 1 below the header"):
        read(*["1,2,3"] * 9)


def test_a_coverage_table_with_other_ids_is_explained():
    links = desk.table(pole_id=[1, 2], meter_id=["M1", "M2"])
    with pytest.raises(QgsProcessingException, match=r"“M1”, “M2”. Choose the id fields"):
        plan(desk.layer(LON_LAT), poles(), COVERAGE=links)
