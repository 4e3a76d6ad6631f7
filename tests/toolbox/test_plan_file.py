"""A plan file holds the whole plan, takes edits, and is only ever data."""

import csv
import shutil
import sqlite3
import zipfile
from contextlib import closing
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from osgeo import gdal
from qgis.core import (
    QgsExpression,
    QgsExpressionContext,
    QgsExpressionContextUtils,
    QgsGeometry,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingModelAlgorithm,
    QgsProcessingModelChildAlgorithm,
    QgsProcessingModelChildParameterSource,
    QgsVectorLayer,
    QgsVectorLayerUtils,
)
from qgis.PyQt.QtGui import QImage

from dap_planner.toolbox.compat import make_field
from support.desk import (
    PLAN_LAYERS,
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
    sites,
    table,
)
from support.oracles import scatter

#: Hamlets of 3, 2 and 1 meters, each with a pole; and a fourth pole with no meter.
METERS = [[0, 5], [1, 5], [2, 5], [100, 5], [101, 5], [200, 5]]
POLES = [[0, 0], [100, 0], [200, 0], [300, 0]]
HOSTILE = '=<b>"Poço" & [% 1 %]</b>'


def hamlets(path, **more):
    poles = sites(POLES, code=["A", "B", "C", "D"], price=[1, 2, 4, 8], owner=[HOSTILE] * 4)
    given = {"POLE_ID": "code", "COST_FIELD": "price", "PLAN_FILE": str(path), **more}
    return plan(sites(METERS), poles, **given)


@pytest.fixture
def saved(tmp_path):
    return Path(hamlets(tmp_path / "plan.gpkg")["PLAN_FILE"])


def update(path, log=None, **more):
    return run("update_plan", log, PLAN=str(path), **{**PLAN_LAYERS, **more})


def edit(path, moved=None, deleted=(), drawn=()):
    """As a user would in QGIS. Positions are metres, and DAPs go by their poles."""
    daps = QgsVectorLayer(f"{path}|layername=daps")
    feature_of = {one["pole_id"]: one.id() for one in daps.getFeatures()}

    def point(xy):
        return QgsGeometry.fromWkt("Point ({} {})".format(*place([xy])[0]))

    daps.startEditing()
    for pole, xy in (moved or {}).items():
        daps.changeGeometry(feature_of[pole], point(xy))
    daps.deleteFeatures([feature_of[pole] for pole in deleted])
    daps.addFeatures([QgsVectorLayerUtils.createFeature(daps, point(xy)) for xy in drawn])
    assert daps.commitChanges()


def sql(path, script):
    with closing(sqlite3.connect(path)) as database:
        database.executescript(script)


def options(name, folder, radio):
    """Each set of options, made only when its turn comes."""
    wi_sun = {"TECHNOLOGY": 3, "SCENARIO": 1, "MAX_HOPS": 2}
    if name == "obstacles":
        corners = place([[90, 0], [99, 0], [99, 200], [90, 200], [90, 0]])
        ring = ", ".join(f"{x} {y}" for x, y in corners)
        hill = np.tile(12 * np.exp(-(((np.arange(100) - 28) / 2) ** 2)), (20, 1))
        return {
            **wi_sun,
            "DEM": raster(folder / "dem.tif", [hill]),
            "BUILDINGS": layer([f"Polygon (({ring}))"], kind="Polygon", h=[15]),
            "BUILDING_HEIGHT_FIELD": "h",
            "METER_HEIGHT_FIELD": "homes",
            "DAP_HEIGHT_FIELD": "price",
        }
    return {
        "thesis": {"SCENARIO": 2, "PRINTED_TABLES": True, "REDUNDANCY_FIELD": "homes"},
        "range": {"RANGE": 50, "RELAY_RANGE": 30, "MAX_HOPS": 3, "BUDGET": 9, "MIN_SDR": 0.5},
        "capacity": {**wi_sun, "CAPACITY": 30, "WEIGHT_FIELD": "homes", "GROUP_FIELD": "feeder"},
        "types": {
            "RANGE": 40,
            "DAP_TYPES": table(NAME=["a", HOSTILE], cost=[1, 3], range_m=[40, 90]),
            "EXISTING_DAPS": sites([[150, 150], [-3, 2]]),
            "MERGE_POLES": True,
        },
        "promise": {"RADIO_PROFILE": str(radio["radio_profile"]), "READ_RATE": 90},
    }[name]


def assert_alike(first, second):
    for name in ("DAP_COUNT", "TOTAL_COST", "CUSTOMERS_SERVED", "EXPECTED_READ_RATE"):
        assert second[name] == pytest.approx(first[name]), name
    for name in PLAN_LAYERS:
        before, after = (
            sorted(rows(r[name]), key=lambda row: str(list(row.values())[:3]))
            for r in (first, second)
        )
        assert after == [pytest.approx(row, abs=1e-4) for row in before], name
    assert (second["METERS_GAINED"], second["METERS_LOST"]) == (0, 0)


@pytest.mark.parametrize("name", ["thesis", "range", "capacity", "types", "promise", "obstacles"])
def test_a_mailed_plan_gives_the_same_plan_without_its_inputs(name, radio, tmp_path):
    (meters, poles), office = scatter(1, 60, 15, 300), tmp_path / "office"
    office.mkdir()
    meters = sites([*meters, [np.nan] * 2], homes=np.arange(61) % 3 + 1, feeder=np.arange(61) % 2)
    poles = sites(poles, crs="EPSG:31982", price=np.arange(15) % 4 + 5, fid=[7] * 15)
    given = {**options(name, office, radio), "COST_FIELD": "price", "TIME_LIMIT": 3}
    first = plan(meters, poles, **given, PLAN_FILE=str(office / "plan.gpkg"))
    mailed = Path(shutil.copy(first["PLAN_FILE"], tmp_path / "it's a plan.v2.gpkg"))
    shutil.rmtree(office)
    content = mailed.read_bytes()
    second = update(mailed, PLAN_FILE=str(tmp_path / "again.v3.gpkg"))
    assert_alike(first, second)
    assert_alike(first, update(second["PLAN_FILE"]))
    assert mailed.read_bytes() == content


def test_plans_from_a_coverage_table_an_evaluation_and_a_local_grid(tmp_path):
    meters, poles, file = sites(METERS), sites(POLES), {"PLAN_FILE": str(tmp_path / "p.gpkg")}
    listed = run("build_coverage", METERS=meters, POLES=poles, RANGE=110, COVERAGE=TEMPORARY)
    first = plan(meters, poles, COVERAGE=listed["COVERAGE"], **file)
    assert_alike(first, update(first["PLAN_FILE"], log := Log()))
    assert not log.warnings

    first = run("evaluate_plan", METERS=meters, CURRENT_DAPS=poles, **file, **PLAN_LAYERS)
    assert_alike(first, update(first["PLAN_FILE"]))
    assert not QgsVectorLayer(f"{first['PLAN_FILE']}|layername=coverage").isValid()

    grid = 'WKT:LOCAL_CS["Site",UNIT["metre",1]]'
    first = plan(layer(METERS, grid), layer(POLES, grid), **file)
    assert_alike(first, update(first["PLAN_FILE"]))
    with pytest.raises(QgsProcessingException, match="no KMZ"):
        run("export_plan", PLAN=first["PLAN_FILE"], KMZ=str(tmp_path / "p.kmz"))


def test_edits_keep_the_ids_snap_to_poles_and_show_what_changed(saved, tmp_path):
    edit(saved, moved={"B": [296, 3]}, deleted=["C"], drawn=[[190, 15]])
    outputs = {"PLAN_FILE": str(tmp_path / "b.gpkg"), "REPORT": str(tmp_path / "r.html")}
    result = update(saved, log := Log(), CHANGES=TEMPORARY, **outputs)
    found = [(r["pole_id"], r["cost"], r["price"], r["primaries"]) for r in rows(result["DAPS"])]
    assert found == [("A", 1, 1, 3), ("D", 8, 8, 0), ("new-1", 3, None, 1)]
    point = geometries(result["DAPS"])[1].asPoint()
    assert [point.x(), point.y()] == pytest.approx(place(POLES)[3], abs=1e-9)
    assert (result["METERS_GAINED"], result["METERS_LOST"]) == (0, 2)
    assert [(r["meter_id"], r["change"]) for r in rows(result["CHANGES"])] == [
        (4, "lost"),
        (5, "lost"),
    ]
    assert "Meters lost: <b>2</b> (row 4, row 5)" in Path(result["REPORT"]).read_text(
        encoding="utf-8"
    )
    assert ["new-1 have no pole" in warning for warning in log.warnings] == [True]

    edit(result["PLAN_FILE"], drawn=[[104, -2], [400, 0]])
    again = update(result["PLAN_FILE"])
    assert column(again["DAPS"], "pole_id") == ["A", "B", "D", "new-1", "new-2"]
    assert (again["METERS_GAINED"], again["METERS_LOST"]) == (2, 0)


def test_every_dap_may_be_deleted_and_an_empty_feeder_has_a_plan_file_too(saved, tmp_path):
    edit(saved, deleted="ABC")
    assert update(saved)["METERS_LOST"] == 6
    empty = plan(sites([]), sites(POLES), PLAN_FILE=str(tmp_path / "e.gpkg"))["PLAN_FILE"]
    assert update(empty)["DAP_COUNT"] == 0
    assert run("export_plan", PLAN=empty, CREW_LIST=str(tmp_path / "e.csv"), KMZ=TEMPORARY)["KMZ"]


def test_a_changed_type_has_its_own_price(tmp_path):
    types = table(NAME=["small", "large"], cost=[10, 50], range_m=[20, 150])
    path = hamlets(tmp_path / "p.gpkg", DAP_TYPES=types)["PLAN_FILE"]
    daps = QgsVectorLayer(f"{path}|layername=daps")
    assert daps.dataProvider().changeAttributeValues(
        {1: {daps.fields().indexOf("dap_type"): "large"}}
    )
    assert column(update(path)["DAPS"], "cost") == [51, 12, 14]


def test_unsaved_edits_are_not_passed_over(saved, project):
    daps = project.addMapLayer(QgsVectorLayer(f"{saved}|layername=daps"))
    daps.startEditing()
    daps.deleteFeature(1)
    with pytest.raises(QgsProcessingException, match="not saved"):
        update(saved)


def test_its_layers_open_with_their_styles_aliases_tips_and_form(tmp_path):
    poles = sites(POLES[:1], code=[HOSTILE])
    path = plan(
        sites(METERS[:3]), poles, POLE_ID="code", TECHNOLOGY=3, PLAN_FILE=str(tmp_path / "p.gpkg")
    )["PLAN_FILE"]
    daps, meters = (QgsVectorLayer(f"{path}|layername={name}") for name in ("daps", "meter_status"))
    assert daps.attributeAlias(daps.fields().indexOf("sole_meters")) == "Meters cut off if it fails"
    assert [tab.name() for tab in daps.editFormConfig().tabs()] == ["status", "cost"]
    assert daps.labelsEnabled()
    drawn = QgsVectorLayerUtils.createFeature(daps)
    assert drawn["status"] == "new"
    assert meters.listStylesInDatabase()[0] == 3

    def tip(source):
        context = QgsExpressionContext(QgsExpressionContextUtils.globalProjectLayerScopes(source))
        context.setFeature(next(source.getFeatures()))
        return QgsExpression.replaceExpressionText(source.mapTipTemplate(), context)

    assert tip(daps).startswith('<b>=&lt;b&gt;"Poço" &amp; [% 1 %]&lt;/b&gt;</b>')
    margin_db = column(meters, "margin_db")[0]
    assert tip(meters).startswith("<b>row 1</b>")
    assert f"(dB): {round(margin_db, 1):g} " in tip(meters)


@pytest.mark.parametrize(
    ("script", "words"),
    [
        ("UPDATE settings SET value = '9' WHERE name = 'format_version'", "version 9.*Update the"),
        ("UPDATE settings SET value = 'x' WHERE name = 'format_version'", "damaged"),
        ("UPDATE settings SET value = '[' WHERE name = 'dap_types'", "damaged"),
        ("UPDATE settings SET value = '[1]' WHERE name = 'dap_types'", "damaged"),
        ("UPDATE settings SET value = '-3' WHERE name = 'max_hops'", "damaged.*hops"),
        ("UPDATE settings SET value = '{}' WHERE name = 'own_fields'", "damaged"),
        ("UPDATE settings SET value = '{}' WHERE name = 'radio_profile'", "damaged"),
        (
            "UPDATE settings SET value = 'true' WHERE name = 'has_obstacles'",
            "“obstacles” is missing",
        ),
        ("DELETE FROM settings WHERE name = 'min_sdr'", "damaged.*min_sdr"),
        ("DELETE FROM settings", "is not a plan file"),
        ("DROP TABLE poles", "damaged"),
        ("ALTER TABLE daps RENAME TO d; CREATE VIEW daps AS SELECT * FROM d", "“daps” is missing"),
    ],
)
def test_a_damaged_file_or_a_later_format_gets_a_clear_message(script, words, saved):
    sql(saved, script)
    with pytest.raises(QgsProcessingException, match=words) as caught:
        update(saved)
    assert "Traceback" not in str(caught.value)


@pytest.mark.parametrize("kept", [0, 0.5])
def test_a_file_that_was_cut_short(kept, saved):
    saved.write_bytes(saved.read_bytes()[: int(kept * saved.stat().st_size)])
    with pytest.raises(QgsProcessingException, match="is damaged, or is no GeoPackage"):
        update(saved)


def test_nothing_in_it_is_run_or_handed_on(saved, tmp_path):
    trap = "<editforminitcode>raise SystemExit</editforminitcode>"
    trap += '<expressionfields><field name="trap" type="10" expression="1"/></expressionfields>'
    sql(saved, f"UPDATE layer_styles SET styleQML = replace(styleQML, '</qgis>', '{trap}</qgis>')")
    result = update(saved, PLAN_FILE=str(tmp_path / "b.gpkg"))
    assert "trap" not in rows(result["METER_STATUS"])[0]
    assert b"SystemExit" not in Path(result["PLAN_FILE"]).read_bytes()

    (tmp_path / "link.gpkg").write_text(
        f'<OGRVRTDataSource><OGRVRTLayer name="settings"><SrcDataSource>{saved}</SrcDataSource>'
        "</OGRVRTLayer></OGRVRTDataSource>"
    )
    with pytest.raises(QgsProcessingException, match="is no GeoPackage"):
        update(tmp_path / "link.gpkg")


def test_it_names_no_folder_of_its_inputs(tmp_path):
    (tmp_path / "private").mkdir()
    (poles := tmp_path / "private" / "poles.csv").write_text("lon,lat\n-48.5,-27.6")
    path = plan(sites(METERS), str(poles), PLAN_FILE=str(tmp_path / "p.gpkg"))["PLAN_FILE"]
    assert b"private" not in Path(path).read_bytes()


def test_it_replaces_only_a_plan_and_only_whole(saved, tmp_path):
    gdal.VectorTranslate(
        str(saved), str(shutil.copy(saved, tmp_path / "c.gpkg")), options="-update -nln notes poles"
    )
    log = Log()
    log.progressChanged.connect(lambda now: now > 93 and log.cancel())
    with pytest.raises(QgsProcessingException, match="Cancelled"):
        hamlets(saved, BUDGET=1, log=log)
    assert update(saved)["DAP_COUNT"] == 3
    hamlets(saved, BUDGET=1)
    assert update(saved)["DAP_COUNT"] == 1
    assert len(rows(f"{saved}|layername=notes")) == 4
    assert QgsVectorLayer(f"{saved}|layername=daps").listStylesInDatabase()[0] == 1

    with pytest.raises(QgsProcessingException, match="would overwrite “Saved plan”"):
        update(saved, PLAN_FILE=str(saved))
    gdal.VectorTranslate(str(tmp_path / "network.gpkg"), str(saved), layers=["poles"])
    with pytest.raises(QgsProcessingException, match="would overwrite “poles”"):
        hamlets(tmp_path / "network.gpkg")


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "ods"])
def test_the_crews_list_has_most_customers_first(suffix, tmp_path):
    meters = sites(METERS, homes=[1, 1, 1, 1, 1, 40])
    poles = sites(
        POLES, code=list("ABCD"), price=[1, 1, 99, 1], owner=[HOSTILE] * 4, mast=[None, 9, 11, 7]
    )
    fields = {
        "POLE_ID": "code",
        "COST_FIELD": "price",
        "WEIGHT_FIELD": "homes",
        "DAP_HEIGHT_FIELD": "mast",
    }
    path = plan(meters, poles, **fields, EXISTING_DAPS=sites(POLES[3:]), PLAN_FILE=TEMPORARY)[
        "PLAN_FILE"
    ]
    listed = run("export_plan", PLAN=path, CREW_LIST=str(tmp_path / f"crew.{suffix}"))["CREW_LIST"]
    found = rows(listed)
    assert [row["pole_id"] for row in found] == ["C", "A", "B", "D"]
    names = "build_order", "height_m", "customers", "percent_served"
    figures = [[float(row[name]) for name in names] for row in found[:3]]
    assert figures == [[1, 11, 40, 88.89], [2, 5, 3, 95.56], [3, 9, 2, 100]]
    assert (found[3]["status"], found[3]["build_order"] or None) == ("existing", None)
    assert [float(found[0][name]) for name in ("longitude", "latitude")] == pytest.approx(
        place(POLES)[2]
    )
    if suffix == "csv":
        with Path(listed).open(encoding="utf-8-sig", newline="") as file:
            assert next(csv.DictReader(file))["owner"] == f"'{HOSTILE}"
    else:
        assert found[0]["owner"] == HOSTILE


def test_the_pins_are_named_styled_and_need_no_internet(saved, tmp_path):
    with zipfile.ZipFile(
        run("export_plan", PLAN=str(saved), KMZ=str(tmp_path / "p.kmz"))["KMZ"]
    ) as kmz:
        root = ElementTree.fromstring(kmz.read("doc.kml"))
        icons = [QImage.fromData(kmz.read(href.text)) for href in root.iterfind(".//{*}href")]
    assert [icon.width() for icon in icons] == [48, 48]
    pins = root.findall(".//{*}Placemark")
    assert [(pin.findtext("{*}name"), pin.findtext("{*}styleUrl")) for pin in pins] == [
        (name, "#new") for name in ("1. A", "2. B", "3. C")
    ]
    assert "<td>=&lt;b&gt;" in pins[0].findtext("{*}description")
    lon_lat = list(map(float, pins[1].findtext(".//{*}coordinates").split(",")))
    assert lon_lat == pytest.approx(place(POLES)[1])


def test_a_model_hands_it_on_and_neither_loads_nor_remembers_it(project, tmp_path):
    model, value = QgsProcessingModelAlgorithm("chain"), QgsProcessingModelChildParameterSource
    layers = {"METERS": sites(METERS), "POLES": sites(POLES)}
    given = {name: project.addMapLayer(one).id() for name, one in layers.items()}
    for tool, values, before in (
        ("moskou_plan", given, None),
        ("update_plan", {}, "moskou_plan"),
        ("export_plan", {"CREW_LIST": str(tmp_path / "crew.csv")}, "update_plan"),
    ):
        step = QgsProcessingModelChildAlgorithm(f"dap_planner:{tool}")
        step.setChildId(tool)
        for name, one in values.items():
            step.addParameterSources(name, [value.fromStaticValue(one)])
        if before:
            step.addParameterSources("PLAN", [value.fromChildOutput(before, "PLAN_FILE")])
        model.addChildAlgorithm(step)
    context = QgsProcessingContext()
    context.setProject(project)
    results, is_done = model.run({}, context, Log())
    assert is_done
    assert results["CHILD_RESULTS"]["update_plan"]["DAP_COUNT"] == 3
    assert not context.layersToLoadOnCompletion()
    assert not project.readEntry("dap_planner", "last_settings")[1]


def test_a_failure_at_its_last_table_leaves_all_the_old_ones(saved):
    refuse = "BEGIN SELECT RAISE(ABORT, 'no room'); END"
    sql(saved, f"CREATE TRIGGER full BEFORE INSERT ON layer_styles {refuse}")
    with pytest.raises(QgsProcessingException, match="no room"):
        hamlets(saved, BUDGET=1)
    counts = [QgsVectorLayer(f"{saved}|layername={t}").featureCount() for t in ("daps", "links")]
    assert counts == [3, 6]
    result = update(saved)
    assert (result["DAP_COUNT"], result["METERS_GAINED"], result["METERS_LOST"]) == (3, 0, 0)
    assert QgsVectorLayer(f"{saved}|layername=daps").listStylesInDatabase()[0] == 1


def test_a_users_notes_and_styles_outlive_it(saved, tmp_path):
    daps = QgsVectorLayer(f"{saved}|layername=daps")
    daps.dataProvider().addAttributes([make_field("notes", str)])
    daps.updateFields()
    notes, owner = map(daps.fields().indexOf, ("notes", "owner"))
    daps.dataProvider().changeAttributeValues({1: {notes: "rotten"}, 2: {owner: "Ana"}})
    daps.saveStyleToDatabase("mine", "", False, "")
    edit(saved, moved={"B": POLES[3]})
    second = update(saved, PLAN_FILE=str(tmp_path / "b.gpkg"))["PLAN_FILE"]
    daps = QgsVectorLayer(f"{second}|layername=daps")
    daps.dataProvider().changeAttributeValues({2: {daps.fields().indexOf("notes"): "ask"}})
    found = [(row["pole_id"], row["notes"], row["owner"]) for row in rows(update(second)["DAPS"])]
    assert found == [("A", "rotten", HOSTILE), ("C", "ask", HOSTILE), ("D", None, "Ana")]
    hamlets(saved)
    assert "mine" in QgsVectorLayer(f"{saved}|layername=daps").listStylesInDatabase()[2]
