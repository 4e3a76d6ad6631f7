"""What “Export plan for the crew” writes beside the released list: the report and plain words."""

import re
from pathlib import Path
from xml.etree import ElementTree

import pytest
from osgeo import ogr
from qgis.core import QgsProcessingException

from support.desk import TEMPORARY, column, plan, rows, run, sites
from support.road import on_the_road

METERS, POLES = [[0, 5], [5, 5], [300, 5], [600, 5]], [[0, 0], [300, 0], [600, 0]]


def test_the_report_is_that_of_the_plan(tmp_path):
    first = plan(sites(METERS), sites(POLES), RANGE=60, PLAN_FILE=TEMPORARY, REPORT=TEMPORARY)
    exported = run("export_plan", PLAN=first["PLAN_FILE"], REPORT=str(tmp_path / "r.html"))
    pages = [Path(result["REPORT"]).read_text("utf-8") for result in (first, exported)]
    maps = [re.findall("<svg.*?</svg>", page, re.DOTALL) for page in pages]
    assert maps[0]
    assert maps[0] == maps[1]
    assert "RANGE" in pages[1]


def test_a_released_call_writes_no_report_and_no_map_book(tmp_path):
    saved = plan(sites(METERS), sites(POLES), RANGE=60, PLAN_FILE=TEMPORARY)["PLAN_FILE"]
    assert list(run("export_plan", PLAN=saved, CREW_LIST=str(tmp_path / "c.csv"))) == ["CREW_LIST"]
    assert [path.name for path in tmp_path.iterdir()] == ["c.csv"]


@pytest.fixture(scope="module")
def road(tmp_path_factory):
    path = str(tmp_path_factory.mktemp("road") / "plan.gpkg")
    return on_the_road(REPEATER_COST=1, EXISTING_REPEATERS=None, PLAN_FILE=path)["PLAN_FILE"]


@pytest.mark.parametrize("name", ["crew.xlsx", "crew.ods", "For the crew.xlsx"])
def test_a_workbook_opens_on_the_released_names_and_has_a_sheet_in_plain_words(
    road, name, tmp_path
):
    for _ in range(2):  # Its second sheet does not keep it from being written again.
        listed = run("export_plan", PLAN=road, CREW_LIST=str(tmp_path / name))["CREW_LIST"]
    assert [path.name for path in tmp_path.iterdir()] == [name]
    assert column(listed, "device") == ["dap", "repeater", "repeater"]
    plain = rows(f"{listed}|layerid=1")
    headings = "Build order", "Pole", "Device", "Pole that it must hear", "owner"
    assert [[row[heading] for heading in headings] for row in plain] == [
        [1, "A", "New DAP", None, "a"],
        [2, "B", "New repeater", "A", "b"],
        [3, "C", "New repeater", "B", "c"],
    ]
    assert not [heading for heading in plain[0] if "_" in heading]


@pytest.mark.parametrize("suffix", ["xlsx", "ods"])
def test_the_second_sheet_changes_no_value_of_the_first(suffix, tmp_path):
    given = {"code": ["007", "1e5", "12"], "note": ["a\nb", "=1+1", None], "size": [0.1, 2.5, 1e-9]}
    saved = plan(sites(METERS), sites(POLES, **given), RANGE=60, PLAN_FILE=TEMPORARY)["PLAN_FILE"]
    listed = run("export_plan", PLAN=saved, CREW_LIST=str(tmp_path / f"c.{suffix}"))["CREW_LIST"]
    found = sorted(rows(listed), key=lambda row: row["pole_row"])
    assert {name: [row[name] for row in found] for name in given} == given


def test_no_attribute_takes_the_place_of_a_plain_heading(tmp_path):
    poles = sites(POLES, Device=["lamp"] * 3, road=["High Street"] * 3)
    saved = plan(sites(METERS), poles, RANGE=60, PLAN_FILE=TEMPORARY)["PLAN_FILE"]
    listed = run("export_plan", PLAN=saved, CREW_LIST=str(tmp_path / "c.xlsx"))["CREW_LIST"]
    row = rows(f"{listed}|layername=For the crew")[0]
    assert (row["Device"], row["Device_in"], row["road"]) == ("New DAP", "lamp", "High Street")


def test_a_sheet_of_the_users_is_not_overwritten(road, tmp_path):
    listed = run("export_plan", PLAN=road, CREW_LIST=str(tmp_path / "crew.xlsx"))["CREW_LIST"]
    workbook = ogr.Open(listed, 1)
    workbook.CopyLayer(workbook.GetLayer(0), "Mine")
    del workbook
    with pytest.raises(QgsProcessingException, match=r"also holds “Mine”\."):
        run("export_plan", PLAN=road, CREW_LIST=listed)


def test_a_balloon_is_in_plain_words(road, tmp_path):
    run("export_plan", PLAN=road, KMZ=str(tmp_path / "pins.kml"))
    balloon = ElementTree.parse(tmp_path / "pins.kml").findall(".//{*}description")[1].text
    facts = dict(re.findall("<td>(.*?)</td><td>(.*?)</td>", balloon))
    assert (facts["Device"], facts["Pole that it must hear"]) == ("New repeater", "A")
    assert facts["Customers that it carries"] == "9"
