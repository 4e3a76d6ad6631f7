"""What users' models and stored layers depend on. Format 0 is as commit c345609 wrote it."""

import json
import shutil

import pytest
from qgis.core import QgsApplication

from dap_planner.toolbox.compat import is_null, make_field
from scripts.profile import ROOT
from support.desk import PLAN_LAYERS, TEMPORARY, Log, column, rows, run

FORMAT_0 = ROOT / "tests" / "released" / "format_0"
INTERFACE = json.loads((FORMAT_0 / "interface.json").read_text(encoding="utf-8"))
JOB_TOOLS = json.loads((FORMAT_0.with_name("format_8") / "job_tools.json").read_text("utf-8"))
KINDS = {"whole": int, "real": float, "text": str}
RADIO = {"METER_ID": "id", "RANGE": 20, "MAX_HOPS": 2}


@pytest.fixture
def stored(tmp_path):
    """Opens a table of a copy, since QGIS writes to what it opens."""
    copy = shutil.copyfile(FORMAT_0 / "town.gpkg", tmp_path / "town.gpkg")
    return lambda name: f"{copy}|layername={name}"


@pytest.mark.parametrize("name", INTERFACE)
def test_parameters_keep_their_types_defaults_and_positions(name):
    algorithm = QgsApplication.processingRegistry().algorithmById(f"dap_planner:{name}")
    now = {one.name(): one for one in algorithm.parameterDefinitions() if not one.isDestination()}
    for key, released in INTERFACE[name]["inputs"].items():
        parameter = now.pop(key)
        default = None if is_null(parameter.defaultValue()) else parameter.defaultValue()
        assert (parameter.type(), default) == (released["type"], released.get("default")), key
        if options := released.get("options"):
            assert all(map(str.startswith, parameter.options(), options)), key
            assert len(parameter.options()) >= len(options)
        if default is None and not released.get("required"):
            assert parameter.flags() & parameter.Flag.FlagOptional, key
    assert all(added.flags() & added.Flag.FlagOptional for added in now.values())
    outputs = {one.name(): one.type() for one in algorithm.outputDefinitions()}
    assert INTERFACE[name]["outputs"].items() <= outputs.items()


@pytest.mark.parametrize("name", INTERFACE)
def test_outputs_are_given_and_keep_their_fields(name, stored):
    released, poles = INTERFACE[name], stored("poles")
    known = {"METERS": stored("meters"), "POLES": poles, "CURRENT_DAPS": poles}
    known.update(GROUP_FIELD="feeder", BLOCKS=1)
    given = {key: value for key, value in known.items() if key in released["inputs"]}
    result = run(name, **given, **dict.fromkeys(released["fields"], TEMPORARY))
    for output, fields in released["fields"].items():
        now = {field.name(): field.type() for field in result[output].fields()}
        assert {key: now[key] for key in fields} == {
            key: make_field(key, KINDS[kind]).type() for key, kind in fields.items()
        }
    for output, kind in released["outputs"].items():
        assert kind != "outputNumber" or result[output] >= 0


def test_a_stored_plan_opens_whole(stored):
    given = {"METERS": stored("meters"), "CURRENT_DAPS": stored("daps"), **RADIO, **PLAN_LAYERS}
    given.update(DAP_TYPES=stored("types"), WEIGHT_FIELD="homes", CAPACITY=25)
    poles = {"POLES": stored("poles"), "POLE_ID": "id", "COST_FIELD": "price"}

    def essentials(daps):
        return {(r["pole_id"], r["status"], r["dap_type"], r["cost"]) for r in rows(daps)}

    for result in (run("evaluate_plan", **given), run("post_optimize", **given, **poles)):
        assert (result["TOTAL_COST"], result["CUSTOMERS_SERVED"]) == (11_000, 78)
        assert essentials(result["DAPS"]) == essentials(stored("daps"))


def test_a_stored_plan_that_lists_an_existing_dap_for_each_feeder(stored):
    given = {"METERS": stored("meters"), "GROUP_FIELD": "feeder", **RADIO, **PLAN_LAYERS}
    given.update(CURRENT_DAPS=stored("feeder_daps"))
    poles = {"POLES": stored("poles"), "POLE_ID": "id"}
    assert column(stored("feeder_daps"), "status").count("existing") == 2
    for result in (run("evaluate_plan", **given), run("post_optimize", **given, **poles)):
        assert (result["DAP_COUNT"], result["COVERED_COUNT"]) == (9, 35)
        assert column(result["DAPS"], "status").count("existing") == 1


@pytest.mark.parametrize("name", ["plan", "plan_54b2a29", "plan_bb5acd5"])
def test_a_stored_plan_file_gives_its_plan(name, tmp_path):
    """Those with a commit's name were written by it, and lack ``dap_fields`` or pins too."""
    path = shutil.copyfile(FORMAT_0.with_name("format_1") / f"{name}.gpkg", tmp_path / "plan.gpkg")
    result = run("update_plan", PLAN=str(path), **PLAN_LAYERS)
    for output, key in (("DAPS", "pole_id"), ("METER_STATUS", "meter_id")):
        now = {row[key]: row for row in rows(result[output])}
        for stored in rows(f"{path}|layername={output.lower()}"):
            for field in stored.keys() - {"fid", "meter_customers", "pinned"}:
                assert now[stored[key]][field] == pytest.approx(stored[field], abs=1e-3), field
    assert result["DAP_COUNT"] > 1
    assert (result["METERS_GAINED"], result["METERS_LOST"]) == (0, 0)


def test_a_stored_coverage_table_gives_its_plan(stored):
    layers = {"METERS": stored("meters"), "POLES": stored("poles")}
    table = str(FORMAT_0 / "coverage.csv")
    result = run("moskou_plan", **layers, METER_ID="id", POLE_ID="id", COVERAGE=table)
    assert (result["DAP_COUNT"], result["COVERED_COUNT"], result["GAP"]) == (8, 35, 0)


def test_a_stored_plan_file_keeps_its_confidence(tmp_path):
    path = shutil.copyfile(FORMAT_0.with_name("format_2") / "plan.gpkg", tmp_path / "plan.gpkg")
    result = run("update_plan", PLAN=str(path), REPORT=str(tmp_path / "r.html"), **PLAN_LAYERS)
    assert "with 80% confidence" in (tmp_path / "r.html").read_text(encoding="utf-8")
    assert result["DAP_COUNT"] == len(rows(f"{path}|layername=daps")) > 1
    assert result["ASSURED_READ_RATE"] >= 90


def test_a_stored_plan_file_keeps_its_readings_and_its_maximum_load(tmp_path):
    path = shutil.copyfile(FORMAT_0.with_name("format_4") / "plan.gpkg", tmp_path / "plan.gpkg")
    result = run("update_plan", PLAN=str(path), DAPS=TEMPORARY)
    stored = [row["load_percent"] for row in rows(f"{path}|layername=daps")]
    assert [row["load_percent"] for row in rows(result["DAPS"])] == pytest.approx(stored)
    assert len(stored) == 3 and 15 < result["BUSIEST_DAP_LOAD"] <= 20


def test_a_stored_plan_file_keeps_its_repeaters_and_meter_types(tmp_path):
    path = shutil.copyfile(FORMAT_0.with_name("format_3") / "plan.gpkg", tmp_path / "plan.gpkg")
    result = run("update_plan", PLAN=str(path), PLAN_FILE=TEMPORARY)
    for table in ("daps", "repeaters", "meter_status", "poles"):
        now = rows(f"{result['PLAN_FILE']}|layername={table}")
        stored = rows(f"{path}|layername={table}")
        assert len(now) == len(stored)
        for row, old in zip(now, stored):
            assert {field: row[field] for field in old} == pytest.approx(old, abs=1e-3)
    assert (result["DAP_COUNT"], result["REPEATER_COUNT"], result["COVERED_COUNT"]) == (2, 4, 48)


def test_a_stored_plan_file_keeps_its_head_end(tmp_path):
    path = shutil.copyfile(FORMAT_0.with_name("format_6") / "plan.gpkg", tmp_path / "plan.gpkg")
    result = run("update_plan", PLAN=str(path), METER_STATUS=TEMPORARY)
    for name in ("was_read", "dead_spot", "visit_first", "read_chance"):
        stored = column(f"{path}|layername=meter_status", name)
        assert column(result["METER_STATUS"], name) == pytest.approx(stored, abs=1e-3)
    assert result["DAP_COUNT"] == 2 and result["EXPECTED_WON"] > 10


def test_a_stored_plan_file_keeps_its_region_and_channels(tmp_path):
    path = shutil.copyfile(FORMAT_0.with_name("format_7") / "plan.gpkg", tmp_path / "plan.gpkg")
    result = run("update_plan", log := Log(), PLAN=str(path), DAPS=TEMPORARY)
    stored = column(f"{path}|layername=daps", "load_percent")
    assert column(result["DAPS"], "load_percent") == pytest.approx(stored)
    assert "IN865 allows 30 dBm" in " ".join(log.lines)


def test_a_stored_plan_file_keeps_its_currency_and_fits_on_the_air(tmp_path):
    path = shutil.copyfile(FORMAT_0.with_name("format_8") / "plan.gpkg", tmp_path / "plan.gpkg")
    result = run("update_plan", log := Log(), PLAN=str(path), DAPS=TEMPORARY)
    stored = column(f"{path}|layername=daps", "load_percent")
    assert column(result["DAPS"], "load_percent") == pytest.approx(stored)
    assert "at a cost of R$ " in " ".join(log.lines) and "min fits on the air" in " ".join(
        log.lines
    )
    assert log.warnings == []


@pytest.mark.parametrize("name", JOB_TOOLS)
def test_the_tools_for_a_job_keep_their_parameters_defaults_and_positions(name):
    algorithm = QgsApplication.processingRegistry().algorithmById(f"dap_planner:{name}")
    for key, released in JOB_TOOLS[name].items():
        parameter = algorithm.parameterDefinition(key)
        assert (parameter.type(), parameter.defaultValue()) == (
            released["type"],
            released["default"],
        ), key
        for place, option in enumerate(released.get("options", ())):
            assert parameter.options()[place].startswith(option), key


def test_a_stored_plan_file_keeps_the_heights_of_its_survey(tmp_path):
    path = shutil.copyfile(FORMAT_0.with_name("format_5") / "plan.gpkg", tmp_path / "plan.gpkg")
    result = run("update_plan", log := Log(), PLAN=str(path), METER_STATUS=TEMPORARY)
    stored = column(f"{path}|layername=meter_status", "margin_db")
    assert column(result["METER_STATUS"], "margin_db") == pytest.approx(stored, abs=1e-3)
    assert any("D2 (surveyed as 8 m, planned as 25 m)" in warning for warning in log.warnings)
