"""“Mend a network”, and READ_FIELD in the other tools and in a plan file."""

import csv
from pathlib import Path

import numpy as np
import pytest
from qgis.core import QgsProcessingException

from support import plan_files
from support.desk import TEMPORARY, Log, column, geometries, opened, rows, run, sites, table
from support.running import Town
from support.surveys import FLOOR, export_of

TOWN = Town(meters=700, spots=2, side_m=1200)
IDS = [f"M{n}" for n in range(700)]
WI_SUN, HEARD = 3, 2
HOSTILE = '=1+1<script>"'


def layers(**meter_fields):
    return {
        "METERS": sites(TOWN.meters, id=IDS, address=[HOSTILE] * 700, **meter_fields),
        "POLES": sites(TOWN.poles, id=[f"P{n}" for n in range(140)]),
        "EXISTING_DAPS": sites(TOWN.daps, code=list("ABCD")),
        "METER_ID": "id",
        "POLE_ID": "id",
        "TECHNOLOGY": WI_SUN,
    }


def export(kind="best"):
    signal, meter, dap = export_of(TOWN.running_db + FLOOR, kind)
    readings = table(
        meter=[IDS[n] for n in meter], dap=["ABCD"[n] for n in dap], rssi=signal.tolist()
    )
    fields = {"READING_METER_FIELD": "meter", "READING_DAP_FIELD": "dap", "SIGNAL_FIELD": "rssi"}
    return {"READINGS": readings, "SURVEY_DAP_ID": "code", **fields}


@pytest.fixture(scope="module")
def mended(tmp_path_factory):
    folder = tmp_path_factory.mktemp("mended")
    files = {
        "PLAN_FILE": "plan.gpkg",
        "REPORT": "r.html",
        "VISIT_LIST": "v.csv",
        "PROFILE": "p.json",
    }
    outputs = dict.fromkeys(["DEAD_SPOTS", "VISITS", "METER_STATUS", "DAPS"], TEMPORARY)
    outputs.update({name: str(folder / file) for name, file in files.items()})
    return run("mend_network", **layers(), **export(), BUDGET=2, **outputs)


def test_an_export_gives_the_radio_the_dead_spots_and_their_cures(mended):
    status = rows(mended["METER_STATUS"])
    assert [row["was_read"] for row in status] == TOWN.was_read.tolist()
    new = [row["pole_id"] for row in rows(mended["DAPS"]) if row["status"] == "new"]
    won = TOWN.won_by([int(name[1:]) for name in new])
    assert mended["ASSURED_WON"] <= won == pytest.approx(mended["EXPECTED_WON"], rel=0.34)
    spots = rows(mended["DEAD_SPOTS"])
    assert sorted(spot["helped_by"] for spot in spots[:2]) == sorted(new)
    points = geometries(mended["METER_STATUS"])
    for spot, area in zip(spots, geometries(mended["DEAD_SPOTS"])):
        members = [n for n, row in enumerate(status) if row["dead_spot"] == spot["dead_spot"]]
        assert len(members) == spot["unread_meters"]
        assert all(area.contains(points[n]) for n in members)


def test_the_visits_keep_the_meters_attributes_as_text(mended):
    first = {row["meter_id"] for row in rows(mended["METER_STATUS"]) if row["visit_first"]}
    assert first and set(column(mended["VISITS"], "meter_id")) == first
    assert set(column(mended["VISITS"], "address")) == {HOSTILE}
    with Path(mended["VISIT_LIST"]).open(encoding="utf-8-sig") as file:
        listed = list(csv.DictReader(file))
    assert {row["meter_id"] for row in listed} == first
    assert not any(row["address"].startswith("=") for row in listed)


@pytest.mark.parametrize("output", ["VISITS", "VISIT_LIST"])
def test_the_visits_may_be_a_workbook(output, mended, tmp_path):
    result = run("mend_network", **layers(), **export(), **{output: str(tmp_path / "v.xlsx")})
    assert len(rows(result[output])) == len(rows(mended["VISITS"]))
    assert (result["DAP_COUNT"], result["EXPECTED_WON"]) == (0, 0)


def test_the_first_page_answers_the_question(mended):
    page = Path(mended["REPORT"]).read_text(encoding="utf-8").partition("<section>")[0]
    status = rows(mended["METER_STATUS"])
    in_spots, alone = (
        sum(bool(row[name]) for row in status) for name in ("dead_spot", "visit_first")
    )
    assert f"{(~TOWN.was_read).sum()} of the 700 meters in service are unread" in page
    assert f"{in_spots} lie in dead spots" in page and f"{alone} alone among good" in page
    assert f"<b>{mended['EXPECTED_WON']:.0f}</b> unread customers are expected to be won" in page
    assert f"With 90% confidence it is {mended['ASSURED_WON']:.0f}." in page
    assert "A DAP is unlikely to help" in page and "Dead spot" in page
    assert "faulty" not in page and "proven" not in page


def test_a_plan_file_believes_the_head_end_and_has_a_later_format(mended, tmp_path):
    log, path = Log(), mended["PLAN_FILE"]
    again = run("update_plan", log, PLAN=path, METER_STATUS=TEMPORARY, PLAN_FILE=TEMPORARY)
    for name in ("EXPECTED_WON", "ASSURED_WON", "EXPECTED_READ_RATE", "DAP_COUNT"):
        assert again[name] == pytest.approx(mended[name], abs=0.01)
    assert column(again["METER_STATUS"], "dead_spot") == column(mended["METER_STATUS"], "dead_spot")
    assert not any("typed" in warning for warning in log.warnings)
    version = "SELECT value FROM settings WHERE name = 'format_version'"
    assert plan_files.ask(path, version) == plan_files.ask(again["PLAN_FILE"], version) == [("6",)]
    exported = run("export_plan", PLAN=path, CREW_LIST=str(tmp_path / "c.csv"), REPORT=TEMPORARY)
    assert column(exported["CREW_LIST"], "status").count("existing") == 4

    running = next(
        row for row in rows(again["PLAN_FILE"] + "|layername=daps") if row["status"] == "existing"
    )
    plan_files.delete(again["PLAN_FILE"], "daps", running["pole_id"])
    with pytest.raises(QgsProcessingException, match="running network were moved or deleted"):
        run("update_plan", PLAN=again["PLAN_FILE"])


SPELLINGS = (True, False), (1, 0), ("Yes", " no"), ("TRUE", "false"), ("Sim", "Não")


@pytest.mark.parametrize(("yes", "no"), SPELLINGS)
def test_a_read_field_gives_the_exports_plan_however_it_is_spelt(yes, no, mended):
    given = layers(read=[yes if is_read else no for is_read in TOWN.was_read])
    given.update(READ_FIELD="read", RADIO_PROFILE=mended["PROFILE"], BUDGET=2)
    result = run("moskou_plan" if yes == "Yes" else "mend_network", **given)
    assert result["EXPECTED_WON"] == pytest.approx(mended["EXPECTED_WON"], abs=0.01)


def test_an_export_with_no_signals_says_who_is_read(mended):
    listed = {**export("heard"), "SIGNAL_FIELD": None, "RADIO_PROFILE": mended["PROFILE"]}
    result = run("mend_network", **layers(), **listed, BUDGET=2)
    assert result["EXPECTED_WON"] == pytest.approx(mended["EXPECTED_WON"], abs=0.01)


@pytest.mark.parametrize("mark", [None, 0, -999])
def test_a_row_with_no_real_signal_does_not_make_its_meter_read(mark):
    best = np.where(TOWN.was_read, TOWN.running_db.max(axis=1) + FLOOR, np.nan).tolist()
    signal = [dbm if is_read else mark for dbm, is_read in zip(best, TOWN.was_read)]
    readings = table(
        meter=IDS, dap=["ABCD"[n] for n in TOWN.running_db.argmax(axis=1)], rssi=signal
    )
    result = run("mend_network", **layers(), **{**export(), "READINGS": readings})
    assert result["EXPECTED_READ_RATE"] == pytest.approx(100 * TOWN.was_read.mean())


def test_meters_that_are_not_in_service_are_left_out_of_the_fit(tmp_path):
    is_new = TOWN.meters[:, 0] > 800
    signal, meter, dap = export_of(
        np.where(is_new[:, None], -999, TOWN.running_db + FLOOR), "heard"
    )
    readings = table(
        meter=[IDS[n] for n in meter], dap=["ABCD"[n] for n in dap], rssi=signal.tolist()
    )
    read = [None if new else int(was) for new, was in zip(is_new, TOWN.was_read)]
    given = {**layers(read=read), **export(), "READINGS": readings, "SURVEY_KIND": HEARD}
    result = run("mend_network", **given, READ_FIELD="read", METER_STATUS=TEMPORARY)
    assert column(result["METER_STATUS"], "was_read") == read
    chance = np.array(column(result["METER_STATUS"], "read_chance"))
    assert chance[is_new].mean() == pytest.approx(
        TOWN.was_read[is_new & ~TOWN.in_spot].mean(), abs=0.1
    )


def test_evaluate_calls_the_running_daps_existing_and_agrees_with_the_plan(mended):
    given = layers(read=TOWN.was_read.tolist())
    asked = {"METERS": given["METERS"], "READ_FIELD": "read", "RADIO_PROFILE": mended["PROFILE"]}
    today = run(
        "evaluate_plan",
        **asked,
        CURRENT_DAPS=given["EXISTING_DAPS"],
        DAPS=TEMPORARY,
        PLAN_FILE=TEMPORARY,
    )
    assert column(today["DAPS"], "status") == ["existing"] * 4
    assert today["EXPECTED_READ_RATE"] == pytest.approx(100 * TOWN.was_read.mean())
    assert (
        run("update_plan", PLAN=today["PLAN_FILE"])["EXPECTED_READ_RATE"]
        == today["EXPECTED_READ_RATE"]
    )
    after = run("evaluate_plan", **asked, CURRENT_DAPS=mended["DAPS"])
    assert after["EXPECTED_WON"] == pytest.approx(mended["EXPECTED_WON"], abs=0.01)


def test_a_plans_new_repeaters_stay_new_when_it_is_evaluated(mended):
    given = layers(read=TOWN.was_read.tolist())
    asked = {
        "READ_FIELD": "read",
        "RADIO_PROFILE": mended["PROFILE"],
        "MAX_HOPS": 2,
        "REPEATER_RANGE": 600,
    }
    outputs = dict.fromkeys(["DAPS", "REPEATERS", "PLAN_FILE", "REPORT"], TEMPORARY)
    goal = {"REPEATER_COST": 0.2, "VISIT_COST": 0.1, "TIME_LIMIT": 1.5}
    result = run("mend_network", **given, **asked, **goal, **outputs)
    assert result["REPEATER_COUNT"] > result["DAP_COUNT"] == 0
    built = {"CURRENT_DAPS": result["DAPS"], "EXISTING_REPEATERS": result["REPEATERS"]}
    for again in (
        run("evaluate_plan", METERS=given["METERS"], **asked, **built),
        run("update_plan", PLAN=result["PLAN_FILE"]),
    ):
        assert again["EXPECTED_WON"] == pytest.approx(result["EXPECTED_WON"], abs=0.01)
        assert again["TOTAL_COST"] == pytest.approx(result["TOTAL_COST"])


def test_scenarios_show_what_each_budget_wins(mended):
    given = {**layers(read=TOWN.was_read.tolist()), "READ_FIELD": "read", "BUDGET_LIST": "0, 2"}
    result = run(
        "compare_scenarios",
        **given,
        RADIO_PROFILE=mended["PROFILE"],
        OUTPUT=TEMPORARY,
        REPORT=TEMPORARY,
    )
    assert column(result["OUTPUT"], "expected_won") == pytest.approx(
        [0, mended["EXPECTED_WON"]], abs=0.01
    )
    assert "Unread customers won, expected" in Path(result["REPORT"]).read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"READINGS": None, "SIGNAL_FIELD": None}, "Say which meters are read"),
        ({"READING_METER_FIELD": None}, "to say which meter each reading is of"),
        ({"SURVEY_KIND": 0}, "has no lost packets, so it is an export"),
        ({"SIGNAL_FIELD": None, "READING_METER_FIELD": "dap"}, "rows name no meter of"),
        ({"READ_FIELD": "address"}, "Write yes or no"),
        ({"VISIT_LIST": "visits.gpkg"}, "is a spreadsheet"),
    ],
)
def test_what_is_missing_or_wrong_is_named(changes, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(QgsProcessingException, match=message):
        run("mend_network", **{**layers(), **export(), **changes})


def test_the_sample_town_has_a_network_to_mend():
    outputs = dict.fromkeys(["METERS", "POLES", "EXISTING_DAPS", "EXPORT"], TEMPORARY)
    town = run("create_sample", LAYOUT=1, BLOCKS=8, **outputs)
    given = {name: town[name] for name in ("METERS", "POLES", "EXISTING_DAPS")}
    given.update(READINGS=town["EXPORT"], METER_ID="id", SURVEY_DAP_ID="id", TECHNOLOGY=WI_SUN)
    given.update(
        READING_METER_FIELD="meter_id", READING_DAP_FIELD="dap_id", SIGNAL_FIELD="signal_dbm"
    )
    result = run("mend_network", **given, BUDGET=3, DEAD_SPOTS=TEMPORARY, VISITS=TEMPORARY)
    assert result["EXPECTED_WON"] > 20
    assert (
        opened(result["DEAD_SPOTS"]).featureCount() >= 2 <= opened(result["VISITS"]).featureCount()
    )
