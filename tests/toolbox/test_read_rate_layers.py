import re
from pathlib import Path

import pytest
from qgis.core import QgsProcessingException

from support.desk import (
    PLAN_LAYERS,
    TEMPORARY,
    Log,
    column,
    geometries,
    plan,
    rows,
    run,
    sites,
    table,
)
from support.oracles import scatter
from support.road import LAYERS


@pytest.mark.parametrize("hops", [1, 3])
def test_a_plan_for_a_read_rate_has_whole_layers_and_evaluates_alike(hops, radio, tmp_path):
    (meters, poles), log = map(sites, scatter(0, 100, 30, 750)), Log()
    given = {"RADIO_PROFILE": str(radio["radio_profile"]), "READ_RATE": 90, "MAX_HOPS": hops}
    result = plan(meters, poles, log, **given, REPORT=str(tmp_path / "r.html"))
    assert result["EXPECTED_READ_RATE"] >= 90
    assert not log.warnings
    status, links = rows(result["METER_STATUS"]), rows(result["LINKS"])
    probable = [row for row in status if row["read_chance"] >= 0.5]
    assert {(row["status"], row["pole_id"] is None) for row in probable} == {("covered", False)}
    assert sum(column(result["DAPS"], "primaries")) == result["COVERED_COUNT"]
    assert sum(row["rank"] == 1 for row in links) == result["COVERED_COUNT"]
    assert any(row["hops"] is None for row in links) == (hops > 1)
    assert all(line.length() > 0 for line in geometries(result["LINKS"]))
    page = Path(result["REPORT"]).read_text(encoding="utf-8")
    assert ("It is not proven that none is cheaper" in page) == (hops == 1)
    assert "proven optimal" not in page

    again = run("evaluate_plan", METERS=meters, CURRENT_DAPS=result["DAPS"], **given, **PLAN_LAYERS)
    assert again["EXPECTED_READ_RATE"] == pytest.approx(result["EXPECTED_READ_RATE"], abs=0.01)
    assert column(again["METER_STATUS"], "pole_id") == [row["pole_id"] for row in status]


def test_repeaters_for_a_read_rate_work_in_every_tool_and_in_a_plan_file(radio, tmp_path):
    (meters, poles), path = map(sites, scatter(0, 48, 14, 550)), str(tmp_path / "plan.gpkg")
    given = {"RADIO_PROFILE": str(radio["radio_profile"]), "METERS": meters, "POLES": poles}
    given.update(REPEATER_COST=0.2, REPEATER_RANGE=300, CONFIDENCE=90, CAPACITY=30)
    promise = {"READ_RATE": 80, "MAX_HOPS": 3}
    result = run("moskou_plan", **given, **promise, **LAYERS, PLAN_FILE=path)
    assert result["REPEATER_COUNT"] > 0
    assert result["ASSURED_READ_RATE"] >= 80
    assert max(column(result["DAPS"], "customers")) <= 30

    reopened = run("update_plan", PLAN=path)
    for name in ("TOTAL_COST", "REPEATER_COUNT", "ASSURED_READ_RATE"):
        assert reopened[name] == pytest.approx(result[name])

    built = {"CURRENT_DAPS": result["DAPS"], "EXISTING_REPEATERS": result["REPEATERS"]}
    improved = run("post_optimize", **given, **promise, **built, **LAYERS)
    assert improved["ASSURED_READ_RATE"] >= 80
    assert improved["TOTAL_COST"] <= result["TOTAL_COST"]

    compared = run(
        "compare_scenarios", **given, HOPS_LIST="3", READ_RATE_LIST="80", OUTPUT=TEMPORARY
    )
    assert column(compared["OUTPUT"], "total_cost") == [pytest.approx(result["TOTAL_COST"])]


def test_a_coverage_table_is_refused():
    listed = table(pole_id=[1], meter_id=[1])
    with pytest.raises(QgsProcessingException, match="with this COVERAGE nothing is left"):
        plan(sites([[0, 9]]), sites([[0, 0]]), TECHNOLOGY=3, READ_RATE=99, COVERAGE=listed)


def test_a_promise_with_confidence_is_reported_stored_and_checked_again(radio, tmp_path):
    (meters, poles), path = map(sites, scatter(0, 100, 60, 500)), str(tmp_path / "plan.gpkg")
    given = {"RADIO_PROFILE": str(radio["radio_profile"]), "READ_RATE": 90, "MAX_HOPS": 2}
    result = plan(
        meters, poles, **given, CONFIDENCE=80, PLAN_FILE=path, REPORT=str(tmp_path / "r.html")
    )
    assert result["EXPECTED_READ_RATE"] > result["ASSURED_READ_RATE"] >= 90
    assert 0 < result["SAFE_CUSTOMERS"] < result["COVERED_COUNT"]
    page = Path(result["REPORT"]).read_text(encoding="utf-8")
    assert f"Assured read rate: {result['ASSURED_READ_RATE']:.2f}%, with 80% confidence." in page
    needed, built = map(
        int, re.search(r"with the first (\d+) of the (\d+) new devices", page).groups()
    )
    assert 0 < needed < built == result["DAP_COUNT"]
    again = run("update_plan", PLAN=path, **PLAN_LAYERS)
    for output in ("EXPECTED_READ_RATE", "ASSURED_READ_RATE", "SAFE_CUSTOMERS"):
        assert again[output] == result[output]


def test_every_plan_has_an_assured_rate_if_it_has_an_expected_one():
    meters, poles = map(sites, scatter(0, 50, 20, 300))
    result = plan(meters, poles, TECHNOLOGY=3)
    assert 0 < result["ASSURED_READ_RATE"] < result["EXPECTED_READ_RATE"]
    known = plan(meters, poles, RANGE=400)
    assert (known["ASSURED_READ_RATE"], known["SAFE_CUSTOMERS"]) == (None, 50)
