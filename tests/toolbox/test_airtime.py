"""The check on airtime in the tools: outputs, the log, the report, the map and the plan file."""

from pathlib import Path

import pytest
from qgis.core import QgsProcessingException, QgsRenderContext, QgsVectorLayer

from support.desk import TEMPORARY, Log, column, plan, rows, run, sites, table
from support.plan_files import ask

#: Two hamlets, of which the first has a meter that relays.
METERS, POLES = [[0, 20], [0, 60], [5000, 20]], [[0, 0], [5000, 0]]
WI_SUN = {"TECHNOLOGY": 2, "RANGE": 30, "RELAY_RANGE": 45, "MAX_HOPS": 2}
READINGS = {"READING_INTERVAL": 15, "PAYLOAD": 400}
EACH = 100 * 8 * 554 / 50_000 / 0.75 / 900


def planned(log=None, **parameters):
    meters, poles = sites(METERS, n=[1500, 300, 100]), sites(POLES, tag=["<b>A", "B"])
    return plan(meters, poles, log, WEIGHT_FIELD="n", POLE_ID="tag", **parameters)


def settings(path):
    return dict(ask(path, "SELECT name, value FROM settings"))


def test_a_mesh_has_its_loads_in_layers_numbers_and_sentences():
    result = planned(log := Log(), **WI_SUN, **READINGS, REPORT=TEMPORARY)
    assert column(result["DAPS"], "load_percent") == pytest.approx([1800 * EACH, 100 * EACH])
    assert column(result["METER_STATUS"], "load_percent") == pytest.approx([600 * EACH, 0, 0])
    assert result["BUSIEST_DAP_LOAD"] == pytest.approx(1800 * EACH)
    assert result["PACKET_DELIVERY"] is None
    answer = (
        "Readings of 400 bytes every 15 min do not fit on the air, but would every 18 min, and the "
        "busiest DAP is on pole <b>A, with a load of 23.6%."
    )
    page = Path(result["REPORT"]).read_text("utf-8")
    assert answer in log.lines and answer.replace("<b>", "&lt;b&gt;") in page
    assert "<b>A" not in page and "7.9%" in page
    assert "set MAX_LOAD" in " ".join(log.warnings)


def test_lorawan_has_spreading_factors_and_keeps_packets_apart_from_meters():
    result = planned(log := Log(), TECHNOLOGY=4, READING_INTERVAL=60, PAYLOAD=24)
    assert column(result["METER_STATUS"], "spreading_factor") == [7, 7, 7]
    assert 98 < result["PACKET_DELIVERY"] < 100 and not log.warnings
    said = " ".join(log.lines)
    assert "every 60 min fit on the air" in said and "The next packet makes up" in said


def test_wm_bus_868_gets_a_plain_sentence():
    result = planned(log := Log(), TECHNOLOGY=7, READING_INTERVAL=15, PAYLOAD=57)
    assert "collisions hardly ever cost a reading" in " ".join(log.lines)
    assert (result["PACKET_DELIVERY"], result["BUSIEST_DAP_LOAD"]) == (None, None)


def test_a_coverage_table_has_no_airtime():
    given = {"COVERAGE": table(pole_id=["B"], meter_id=[3]), **READINGS}
    assert planned(log := Log(), **given)["BUSIEST_DAP_LOAD"] is None
    assert "no model of airtime for a COVERAGE table" in " ".join(log.warnings)
    with pytest.raises(QgsProcessingException, match="MAX_LOAD is for Wi-SUN"):
        planned(**given, TECHNOLOGY=3, MAX_LOAD=20)


def test_a_saved_plan_can_be_checked_later_and_keeps_its_readings(tmp_path):
    first = planned(**WI_SUN, PLAN_FILE=str(tmp_path / "first.gpkg"))["PLAN_FILE"]
    assert settings(first)["format_version"] == "2" and "max_load" not in settings(first)
    assert column(f"{first}|layername=daps", "load_percent") == [None, None]

    second = run("update_plan", PLAN=first, **READINGS, PLAN_FILE=TEMPORARY)["PLAN_FILE"]
    assert settings(second)["format_version"] == "4"
    third = run("update_plan", log := Log(), PLAN=second, READING_INTERVAL=30, PLAN_FILE=TEMPORARY)
    loads = column(f"{third['PLAN_FILE']}|layername=daps", "load_percent")
    assert loads == pytest.approx([900 * EACH, 50 * EACH]) and not log.warnings
    assert settings(third["PLAN_FILE"])["inputs"].count("READING_INTERVAL") == 1

    limited = run("update_plan", log := Log(), PLAN=second, MAX_LOAD=20)
    assert (limited["METERS_LOST"], limited["BUSIEST_DAP_LOAD"]) == (1, pytest.approx(1500 * EACH))
    assert "That leaves out the 1 meters" in " ".join(log.lines)


def test_the_map_shows_each_daps_load(tmp_path):
    path = planned(**WI_SUN, **READINGS, PLAN_FILE=str(tmp_path / "plan.gpkg"))["PLAN_FILE"]
    daps = QgsVectorLayer(f"{path}|layername=daps")
    renderer, context = daps.renderer(), QgsRenderContext()
    renderer.startRender(context, daps.fields())
    shown = []
    for feature in daps.getFeatures():
        context.expressionContext().setFeature(feature)
        shown.append(
            [rule.label() for rule in renderer.rootRule().rulesForFeature(feature, context)]
        )
    renderer.stopRender(context)
    assert shown == [["New DAP", "Load: Under 50%"], ["New DAP", "Load: Under 10%"]]


def test_compared_scenarios_have_their_loads():
    result = run(
        "compare_scenarios",
        METERS=sites(METERS),
        POLES=sites(POLES),
        **{**WI_SUN, "MAX_HOPS": 1},
        **READINGS,
        HOPS_LIST="1, 2",
        OUTPUT=TEMPORARY,
        REPORT=TEMPORARY,
    )
    loads = [row["busiest_dap_load"] for row in rows(result["OUTPUT"])]
    assert loads == pytest.approx([EACH, 2 * EACH])
    assert "Load of the busiest DAP" in Path(result["REPORT"]).read_text("utf-8")
