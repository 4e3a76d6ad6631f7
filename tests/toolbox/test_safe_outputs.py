"""No output harms what is stored, and none fails after the work for what was known before it."""

import csv
import os
import resource
import signal
import sqlite3
import subprocess
import sys
import zipfile
from contextlib import closing, contextmanager, suppress
from pathlib import Path

import numpy as np
import pytest
from qgis.core import (
    QgsFeature,
    QgsGeometry,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingOutputLayerDefinition,
    QgsVectorLayer,
)

from support import desk
from support.desk import TEMPORARY, Log, column, place, plan, rows, run, save, sites
from support.oracles import scatter

METERS, POLES = scatter(2)


def table_of(path, name):
    return f"ogr:dbname='{path}' table=\"{name}\" (geom)"


def tables(path):
    with closing(sqlite3.connect(path)) as database:
        names = [name for (name,) in database.execute("SELECT table_name FROM gpkg_contents")]
        return {name: database.execute(f'SELECT * FROM "{name}"').fetchall() for name in names}


def stored(folder):
    return {path.name: path.is_file() and path.read_bytes() for path in folder.iterdir()}


def refused_before_the_work(words, meters=None, **outputs):
    log = Log()
    with pytest.raises(QgsProcessingException, match=words):
        plan(meters or sites(METERS), sites(POLES), log, **outputs)
    assert not any("Pairs in reach" in line for line in log.lines)


@pytest.mark.parametrize("name", ["DAPS", "REPORT"])
def test_one_that_cannot_be_written_fails_before_the_work(name, tmp_path):
    log = Log()
    (tmp_path / "file").touch()
    with pytest.raises(QgsProcessingException, match=r"cannot be written to .*out"):
        plan(sites(METERS), sites(POLES), log, **{name: str(tmp_path / "file" / "out.x")})
    assert not any("Pairs in reach" in line for line in log.lines)


@pytest.mark.parametrize("suffix", ["gpkg", "shp"])
def test_an_input_is_never_overwritten(suffix, tmp_path):
    poles = save(sites(POLES), tmp_path / f"poles.{suffix}")
    content = Path(poles).read_bytes()
    (tmp_path / "alias").symlink_to(tmp_path)
    with pytest.raises(QgsProcessingException, match="“DAPs” would overwrite “Poles”"):
        plan(sites(METERS), poles, DAPS=str(tmp_path / "alias" / f"poles.{suffix}"))
    assert Path(poles).read_bytes() == content


def test_two_outputs_cannot_share_a_file(tmp_path):
    with pytest.raises(QgsProcessingException, match="“Links” would overwrite “DAPs”"):
        plan(
            sites(METERS),
            sites(POLES),
            **dict.fromkeys(["DAPS", "LINKS"], str(tmp_path / "a.gpkg")),
        )


@pytest.mark.parametrize("named", ["", "|layername=poles"])
def test_a_geopackage_takes_new_tables_beside_an_input(named, tmp_path):
    path = save(sites(POLES), tmp_path / "poles.gpkg")
    table = f"ogr:dbname='{path}' table=\"{{}}\" (geom)"
    with pytest.raises(QgsProcessingException, match="would overwrite"):
        plan(sites(METERS), path + named, DAPS=table.format("Poles"))
    result = plan(sites(METERS), path + named, DAPS=table.format("daps"))
    assert len(rows(result["DAPS"])) == result["DAP_COUNT"]
    assert len(rows(f"{path}|layername=poles")) == len(POLES)


def test_a_plain_geopackage_path_replaces_only_our_own_table(tmp_path):
    path = tmp_path / "network.gpkg"
    run("create_sample", BLOCKS=1, POLES=table_of(path, "poles"), METERS=table_of(path, "meters"))
    town = f"{path}|layername=meters", f"{path}|layername=poles"
    before = tables(path)
    for range_m in (15, 60):
        result = plan(*town, RANGE=range_m, DAPS=str(path))
        assert len(rows(result["DAPS"])) == result["DAP_COUNT"]
        now = tables(path)
        assert len(now.pop("network")) == result["DAP_COUNT"]
        assert now == before
    alone = str(tmp_path / "alone.gpkg")
    assert [plan(sites(METERS), sites(POLES), DAPS=alone)["DAPS"] for _ in "ab"] == [alone] * 2


@pytest.mark.parametrize("file", ["t.shp", "t.dbf", "t.v2.gpkg", "no_suffix"])
def test_a_table_is_written_and_written_again(file, tmp_path):
    for count in (3, 2):
        meters = sites(METERS[:count], feeder=range(count))
        result = plan(meters, sites(POLES), GROUP_FIELD="feeder", GROUP_TOTALS=str(tmp_path / file))
        assert len(rows(result["GROUP_TOTALS"])) == count
        assert "|" not in result["GROUP_TOTALS"]


def test_a_file_that_is_no_geopackage_is_not_taken_for_one(tmp_path):
    (tmp_path / "notes.gpkg").write_text("Not a GeoPackage at all.")
    refused_before_the_work("cannot be written to", DAPS=str(tmp_path / "notes.gpkg"))


def test_a_shapefile_loses_the_index_of_the_one_that_it_replaces(tmp_path):
    old = QgsVectorLayer(save(sites(POLES), tmp_path / "daps.shp"))
    assert old.dataProvider().createSpatialIndex()
    del old
    plan(sites(METERS), sites(POLES), DAPS=str(tmp_path / "daps.shp"))
    assert {path.suffix for path in tmp_path.iterdir()} - {".cpg"} == {
        ".shp",
        ".shx",
        ".dbf",
        ".prj",
    }


@pytest.fixture
def earlier_outputs(tmp_path):
    outputs = {
        "DAPS": table_of(tmp_path / "plan.gpkg", "daps"),
        "SERVICE_AREAS": table_of(tmp_path / "plan.gpkg", "areas"),
        "METER_STATUS": str(tmp_path / "status.shp"),
        "REPORT": str(tmp_path / "report.html"),
    }
    plan(sites(METERS), sites(POLES), **outputs)
    return {**outputs, "LINKS": str(tmp_path / "new.geojson")}


@pytest.mark.parametrize("percent", [76, 85, 93])
def test_cancel_while_writing_changes_nothing(percent, earlier_outputs, tmp_path):
    before, log = stored(tmp_path), Log()
    log.progressChanged.connect(lambda now: now > percent and log.cancel())
    with pytest.raises(QgsProcessingException, match="Cancelled"):
        plan(*map(sites, scatter(0, 600, 200, 400)), log, **earlier_outputs)
    assert stored(tmp_path) == before


@contextmanager
def files_of_at_most(size):
    """As on a disk that fills up."""
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    handler = signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, limits[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
        signal.signal(signal.SIGXFSZ, handler)


@pytest.mark.parametrize("suffix", ["gpkg", "shp", "geojson", "csv"])
def test_a_full_disk_is_an_error_and_changes_nothing(suffix, earlier_outputs, tmp_path):
    before, layers = stored(tmp_path), list(map(sites, scatter(0, 6000, 600, 800)))
    outputs = {**earlier_outputs, "LINKS": str(tmp_path / f"links.{suffix}")}
    with files_of_at_most(200_000), pytest.raises(QgsProcessingException, match="Links could not"):
        plan(*layers, RANGE=40, TIME_LIMIT=0.1, **outputs)
    assert stored(tmp_path) == before


def test_a_disk_that_fills_at_any_point_of_a_plan_file_is_an_error(tmp_path):
    layers, path = list(map(sites, scatter(0, 300, 60, 400))), tmp_path / "plan.gpkg"
    given = {"METERS": layers[0], "POLES": layers[1], "RANGE": 200, "PLAN_FILE": str(path)}
    run("moskou_plan", **given)
    size = path.stat().st_size
    path.unlink()
    for share in np.linspace(0.1, 0.97, 30):
        refused = pytest.raises(QgsProcessingException, match="could not be written")
        with files_of_at_most(int(share * size)), refused:
            run("moskou_plan", **given)
        assert list(tmp_path.iterdir()) == []


def test_a_new_plan_file_is_on_the_disk_before_it_takes_its_place(tmp_path, monkeypatch):
    path, synced = tmp_path / "plan.gpkg", []
    monkeypatch.setattr(os, "fsync", lambda file: synced.append((os.fstat(file), path.exists())))
    plan(sites(METERS), sites(POLES), PLAN_FILE=str(path))
    [(staged, was_in_place)] = synced
    assert os.path.samestat(staged, path.stat()) and not was_in_place


def test_a_disk_that_fills_at_any_point_of_a_workbook_is_an_error(tmp_path):
    saved = plan(*map(sites, scatter(0, 400, 400, 3000)), RANGE=40, PLAN_FILE=TEMPORARY)[
        "PLAN_FILE"
    ]
    crew = Path(run("export_plan", PLAN=saved, CREW_LIST=str(tmp_path / "crew.xlsx"))["CREW_LIST"])
    before = crew.read_bytes()
    for share in (0.3, 0.7, 0.9, 0.99):
        refused = pytest.raises(QgsProcessingException, match="could not be written")
        with files_of_at_most(int(share * len(before))), refused:
            run("export_plan", PLAN=saved, CREW_LIST=str(crew))
        assert crew.read_bytes() == before


def test_an_output_may_name_its_table_as_an_input_does(tmp_path):
    path = tmp_path / "x.gpkg"
    outputs = {"DAPS": f"{path}|layername=y", "LINKS": f"{path}|layername=z"}
    result = plan(sites(METERS), sites(POLES), **outputs)
    assert {name: result[name] for name in outputs} == outputs
    assert len(rows(outputs["DAPS"])) == result["DAP_COUNT"] and rows(outputs["LINKS"])
    refused_before_the_work("holds only one", DAPS=f"{tmp_path / 'x.shp'}|layername=y")


@contextmanager
def locked_elsewhere(path):
    hold = "import sqlite3, sys; d = sqlite3.connect(sys.argv[1]); d.execute('BEGIN IMMEDIATE')"
    command = [sys.executable, "-c", f"{hold}; print(flush=True); sys.stdin.read()", path]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as other:
        other.stdout.readline()
        yield


def test_a_locked_geopackage_is_named_before_the_work(tmp_path):
    path = save(sites(POLES), tmp_path / "shared.gpkg")
    with locked_elsewhere(path):
        refused_before_the_work(r"shared.gpkg: database is locked", DAPS=table_of(path, "daps"))


def test_qgis_keeps_its_lock_on_a_geopackage(tmp_path):
    path = save(sites(POLES), tmp_path / "poles.gpkg")
    poles = QgsVectorLayer(path)
    poles.startEditing()
    assert len(rows(poles)) == len(POLES)

    def locks():
        # /proc/locks would repeat or skip lines whenever another process locks a file meanwhile.
        held = []
        for descriptor in Path("/proc/self/fdinfo").iterdir():
            with suppress(FileNotFoundError):
                held += descriptor.read_text().splitlines()
        inode = f":{Path(path).stat().st_ino} "
        return sum(line.startswith("lock:") and inode in line for line in held)

    before = locks()
    plan(sites(METERS), poles, DAPS=table_of(path, "daps"))
    assert locks() >= before > 0


@pytest.mark.parametrize("output", [{"SERVICE_AREAS": "areas.gpx"}, {"GROUP_TOTALS": "totals.dxf"}])
def test_a_format_that_cannot_hold_an_output_is_named_before_the_work(output, tmp_path):
    outputs = {name: str(tmp_path / file) for name, file in output.items()}
    refused_before_the_work("cannot be stored in the format (GPX|DXF)", **outputs)
    assert not stored(tmp_path)


def test_a_file_is_loaded_under_its_own_name_if_that_was_asked_for(tmp_path, project):
    context, path = QgsProcessingContext(), str(tmp_path / "daps.gpkg")
    wanted = QgsProcessingOutputLayerDefinition(path, project)
    parameters = {"METERS": sites(METERS), "POLES": sites(POLES), "DAPS": wanted}
    desk.processing.run("dap_planner:moskou_plan", parameters, lambda *_: None, Log(), context)
    assert list(context.layersToLoadOnCompletion()) == [path]
    assert context.layerToLoadOnCompletionDetails(path).outputName == "DAPS"


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "ods"])
def test_daps_in_a_spreadsheet_have_positions_and_read_back(suffix, tmp_path):
    ids = ["=1+1", "of:=1+1", "-5", "@x", "+55 48", *map(str, range(7))]
    poles = sites(POLES, crs="EPSG:31982", code=ids, lon=["-48.5"] * 12, Latitude=[0.5] * 12)
    given = {"METERS": sites(METERS), "REDUNDANCY": 12}
    path = tmp_path / f"daps.{suffix}"
    first = run("moskou_plan", **given, POLES=poles, POLE_ID="code", DAPS=str(path))
    lon_lat = [[float(row["longitude"]), float(row["latitude"])] for row in rows(path)]
    assert lon_lat == pytest.approx(place(POLES), abs=1e-8)
    log = Log()
    again = run("evaluate_plan", log, **given, CURRENT_DAPS=first["DAPS"], DAPS=TEMPORARY)
    assert column(again["DAPS"], "pole_id") == ids
    assert again["COVERED_COUNT"] == first["COVERED_COUNT"]
    assert not any("moved" in warning for warning in log.warnings)
    if suffix == "csv":
        with path.open(newline="") as file:
            cells = [(row["pole_id"], row["code"], row["lon"]) for row in csv.DictReader(file)]
        safe = ["'=1+1", "of:=1+1", "-5", "'@x", "'+55 48"]
        assert cells[:5] == [(text, text, "-48.5") for text in safe]
    else:
        with zipfile.ZipFile(path) as book:
            content = b"".join(map(book.read, book.namelist()))
        assert b"table:formula" not in content
        assert b"<f>" not in content


OUTPUTS = [TEMPORARY, "daps.gpkg", "daps.shp", "daps.csv", "daps.xlsx", "daps.geojson"]


def copied(poles, output, folder, **more):
    destination = output if output == TEMPORARY else str(folder / output)
    return rows(plan(sites([[0, 5]]), poles, DAPS=destination, REDUNDANCY=9, **more)["DAPS"])


@pytest.mark.parametrize("output", OUTPUTS)
def test_lists_and_maps_are_copied_as_text(output, tmp_path):
    (tmp_path / "poles.geojson").write_text(
        '{"type": "Feature", "properties": {"tags": {"power": "poço"}, "wires": [1, 2]}, '
        '"geometry": {"type": "Point", "coordinates": [-48.5, -27.6]}}',
        encoding="utf-8",
    )
    [row] = copied(str(tmp_path / "poles.geojson"), output, tmp_path)
    assert row["tags"] in ('{"power": "poço"}', {"power": "poço"})
    assert row["wires"] in ("[1, 2]", [1, 2])


@pytest.mark.parametrize("output", OUTPUTS[:3])
def test_values_that_do_not_fit_their_fields_are_copied_whole(output, tmp_path):
    path = save(sites([[0, 0]]), tmp_path / "poles.gpkg")
    with closing(sqlite3.connect(path)) as database:
        database.execute("ALTER TABLE poles ADD note TEXT(5) DEFAULT 'leaning to the east'")
        database.execute("ALTER TABLE poles ADD photo BLOB DEFAULT x'00ff'")
    [row] = copied(path, output, tmp_path)
    assert row["note"] == "leaning to the east"
    assert row["photo"] == ("00ff" if output.endswith("shp") else b"\0\xff")


@pytest.mark.parametrize("output", OUTPUTS[:3])
@pytest.mark.parametrize("id_field", [None, "fid"])
def test_a_pole_that_is_drawn_but_not_saved_takes_part(output, id_field, tmp_path):
    poles = QgsVectorLayer(save(sites([[0, 0]]), tmp_path / "poles.gpkg"))
    poles.startEditing()
    for x in (1, 2):
        drawn = QgsFeature(poles.fields())
        drawn["fid"] = poles.dataProvider().defaultValueClause(0)
        drawn.setGeometry(QgsGeometry.fromWkt("Point ({} {})".format(*place([[x, 0]])[0])))
        assert poles.addFeature(drawn)
    found = sorted(
        (r["pole_id"], r["fid_in"]) for r in copied(poles, output, tmp_path, POLE_ID=id_field)
    )
    assert [(pole_id < 0, key) for pole_id, key in found] == [
        (True, None),
        (True, None),
        (False, 1),
    ]
