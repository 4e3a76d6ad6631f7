"""A planner's questions, through the toolbox."""

import re
from pathlib import Path

import numpy as np
import pytest
from qgis.core import QgsFeatureRequest, QgsProcessingContext, QgsProcessingException

from support import desk
from support.desk import (
    PLAN_LAYERS,
    TEMPORARY,
    Log,
    column,
    layer,
    place,
    plan,
    rows,
    run,
    sites,
    table,
)

#: Three hamlets of 3, 2 and 1 meters, each with a pole.
METERS = [[0, 5], [5, 5], [-5, 5], [100, 5], [105, 5], [200, 5]]
POLES = [[0, 0], [100, 0], [200, 0]]


def polygon(*rings, crs="EPSG:31982"):
    texts = (", ".join(f"{x} {y}" for x, y in place([*r, r[0]], crs=crs).tolist()) for r in rings)
    return layer([f"Polygon ({', '.join(f'({text})' for text in texts)})"], crs, "Polygon")


def box(west, east, half=50):
    return [[west, -half], [east, -half], [east, half], [west, half]]


def statuses(result):
    return column(result["METER_STATUS"], "status")


def test_existing_daps_stay_and_are_free_on_a_pole_or_off_it():
    existing = sites([[0, 0], [190, 10]], crs="EPSG:3857")
    given = {"METERS": sites(METERS), "POLES": sites(POLES, height=[7, 8, 9])}
    result = run("moskou_plan", **given, **PLAN_LAYERS, EXISTING_DAPS=existing)
    found = [(r["pole_id"], r["status"], r["cost"], r["height"]) for r in rows(result["DAPS"])]
    assert found == [(1, "existing", 0, 7), (2, "new", 1, 8), (-1, "existing", 0, None)]
    assert (result["DAP_COUNT"], result["TOTAL_COST"], result["GAP"]) == (1, 1, 0)
    again = run("post_optimize", **given, **PLAN_LAYERS, CURRENT_DAPS=result["DAPS"])
    assert rows(again["DAPS"]) == rows(result["DAPS"])
    judged = run(
        "evaluate_plan", METERS=given["METERS"], CURRENT_DAPS=result["DAPS"], **PLAN_LAYERS
    )
    assert rows(judged["METER_STATUS"])[5]["pole_id"] == -1
    assert (judged["DAP_COUNT"], judged["COVERED_COUNT"]) == (1, 6)


def test_areas_with_holes():
    allowed = polygon(box(-50, 250), box(90, 110, 10))
    result = plan(
        sites(METERS),
        sites(POLES),
        ALLOWED_AREA=allowed,
        EXCLUDED_AREA=polygon(box(150, 250), crs="EPSG:4326"),
    )
    assert column(result["DAPS"], "pole_id") == [1]
    assert statuses(result) == ["covered"] * 3 + ["unreachable"] * 3


@pytest.mark.parametrize(
    ("setting", "daps"), [("GeometryAbortOnInvalid", 1), ("GeometrySkipInvalid", 3)]
)
def test_an_invalid_ring_is_mended_unless_the_setting_skips_it(setting, daps):
    context = QgsProcessingContext()
    context.setInvalidGeometryCheck(getattr(QgsFeatureRequest.InvalidGeometryCheck, setting))
    bow_tie = polygon([[-20, -30], [120, 30], [120, -30], [-20, 30]])
    layers = {"METERS": sites(METERS), "POLES": sites(POLES), "EXCLUDED_AREA": bow_tie}
    assert run("moskou_plan", None, context, **layers)["DAP_COUNT"] == daps


def test_a_budget_serves_the_most_customers():
    meters = sites(METERS, flats=["1", "1", "1", "1", "1", "40"])
    result = plan(meters, sites(POLES), BUDGET=2, WEIGHT_FIELD="flats")
    assert statuses(result) == ["covered"] * 3 + ["unserved"] * 2 + ["covered"]
    assert (result["CUSTOMERS_SERVED"], result["LOWER_BOUND"], result["GAP"]) == (43, 2, 0)


def test_a_target_leaves_out_the_dearest_meters():
    assert column(plan(sites(METERS), sites(POLES), TARGET_COVERAGE=80)["DAPS"], "pole_id") == [
        1,
        2,
    ]


def test_a_meters_own_redundancy():
    meters = sites(METERS, need=[None, 2, None, None, None, None])
    result = plan(meters, sites([*POLES, [20, 5]]), REDUNDANCY_FIELD="need")
    assert column(result["METER_STATUS"], "required") == column(
        result["METER_STATUS"], "redundancy"
    )
    assert result["DAP_COUNT"] == 4


def test_types_from_a_csv_file(tmp_path):
    (tmp_path / "types.csv").write_text("Name;Cost;range_m;capacity\nsmall;4;20;\nlarge;5,5;60;3\n")
    given = {"METERS": sites(METERS), "DAP_TYPES": str(tmp_path / "types.csv"), **PLAN_LAYERS}
    result = run(
        "moskou_plan", **given, POLES=sites([*POLES, [150, 0]], price=[1.0] * 4), COST_FIELD="price"
    )
    chosen = [(r["pole_id"], r["dap_type"], r["cost"]) for r in rows(result["DAPS"])]
    assert chosen == [(1, "small", 5), (4, "large", 6.5)]
    assert run("evaluate_plan", **given, CURRENT_DAPS=result["DAPS"])["TOTAL_COST"] == 11.5


def test_links_show_the_assignment_under_capacity():
    result = plan(sites(METERS), sites([*POLES, [0, 20]]), CAPACITY=1.5)
    primaries = [r["pole_id"] for r in rows(result["LINKS"]) if r["rank"] == 1]
    assert sorted(primaries) == [1, 2, 3, 4]
    assert statuses(result).count("unserved") == 2
    assert len(set(column(result["LINKS"], "meter_id"))) == result["COVERED_COUNT"] == 4


def test_evaluate_gives_what_each_failure_cuts_off_and_what_relays_carry():
    chain = sites([[10, 0], [20, 0], [30, 0], [20, 10], [500, 0]])
    result = run(
        "evaluate_plan",
        METERS=chain,
        CURRENT_DAPS=sites([[0, 0], [60, 60]]),
        RANGE=11,
        MAX_HOPS=3,
        **PLAN_LAYERS,
    )
    assert column(result["DAPS"], "sole_meters") == [4, 0]
    assert column(result["METER_STATUS"], "relayed") == [3, 2, 0, 0, 0]
    assert (result["DAP_COUNT"], result["UNREACHABLE_COUNT"]) == (2, 1)
    assert result["GAP"] > 0


def test_one_plan_for_each_feeder(tmp_path):
    log, meters = (
        Log(),
        sites([*METERS, [90_000, 0]], feeder=["a", "a", "b", "b", "b", None, "far"]),
    )
    given = {"METERS": meters, "POLES": sites(POLES), "GROUP_FIELD": "feeder", **PLAN_LAYERS}
    result = run(
        "moskou_plan", log, **given, GROUP_TOTALS=TEMPORARY, REPORT=str(tmp_path / "r.html")
    )
    chosen = [(r["group"], r["pole_id"], r["meters"]) for r in rows(result["DAPS"])]
    assert chosen == [("a", 1, 2), ("b", 1, 1), ("b", 2, 2), (None, 3, 1)]
    assert all("group" in result[name].fields().names() for name in PLAN_LAYERS)
    assert column(result["GROUP_TOTALS"], "dap_count") == [1, 2, None, 1]
    assert (result["DAP_COUNT"], statuses(result)[-1]) == (4, "unserved")
    assert log.warnings[0].startswith("far: No meter is near")
    assert rows(run("post_optimize", **given, CURRENT_DAPS=result["DAPS"])["DAPS"]) == rows(
        result["DAPS"]
    )


def test_groups_and_capacity_from_a_coverage_table():
    links = table(pole_id=[1, 1, 1, 2], meter_id=[1, 2, 3, 3])
    result = plan(
        sites(METERS, feeder=[1, 2, 2, 2, 2, 2]),
        sites(POLES),
        COVERAGE=links,
        GROUP_FIELD="feeder",
        CAPACITY=1,
    )
    assert [(r["group"], r["pole_id"]) for r in rows(result["DAPS"])] == [(1, 1), (2, 1), (2, 2)]


@pytest.mark.parametrize("option", [{"BUDGET": 1}, {"CAPACITY": 2}, {"GROUP_FIELD": "f"}])
def test_an_empty_feeder_passes_with_any_option(option):
    meters = sites(METERS, f=[1] * 6)
    meters.setSubsetString("f = 2")
    assert plan(meters, sites(POLES), **option)["DAP_COUNT"] == 0


class TestCompare:
    def compare(self, **lists):
        return run(
            "compare_scenarios",
            METERS=sites(METERS),
            POLES=sites([*POLES, [0, 9]]),
            OUTPUT=TEMPORARY,
            **lists,
        )

    def test_hops_and_redundancy(self, tmp_path):
        result = self.compare(
            HOPS_LIST="1, 2", REDUNDANCY_LIST=[1, 2], REPORT=str(tmp_path / "r.html")
        )
        found = [(r["hops"], r["redundancy"], r["dap_count"]) for r in rows(result["OUTPUT"])]
        assert found == [(1, 1, 3), (1, 2, 4), (2, 1, 3), (2, 2, 4)]
        assert Path(result["REPORT"]).read_text().count("<svg") == 4

    def test_budgets(self, tmp_path):
        result = self.compare(BUDGET_LIST="0 1 2 9", REPORT=str(tmp_path / "r.html"))
        assert column(result["OUTPUT"], "customers_served") == [0, 3, 5, 6]

    def test_the_report_shows_what_the_last_daps_buy(self, tmp_path):
        """Of the hamlets' 3, 2 and 1 meters, the largest comes first."""
        page = Path(self.compare(REPORT=str(tmp_path / "r.html"))["REPORT"]).read_text()
        [line] = re.findall('<polyline points="([^"]*)"', page)
        x, y = np.array([point.split(",") for point in line.split()], float).T
        assert (x - x[0]) / (x[-1] - x[0]) == pytest.approx([0, 1 / 3, 2 / 3, 1], abs=0.01)
        assert (y - y[0]) / (y[-1] - y[0]) == pytest.approx([0, 3 / 6, 5 / 6, 1], abs=0.01)
        assert "Read rate for the money" not in page

    def test_targets_and_read_rates(self, tmp_path, radio):
        result = self.compare(
            RADIO_PROFILE=str(radio["radio_profile"]),
            TARGET_LIST="50 100",
            READ_RATE_LIST="70, 99",
            REPORT=str(tmp_path / "r.html"),
        )
        found = rows(result["OUTPUT"])
        goals = [(row["target_coverage"], row["read_rate"]) for row in found]
        assert goals == [(50, None), (100, None), (None, 70), (None, 99)]
        assert all(row["expected_read_rate"] >= row["read_rate"] for row in found[2:])
        assert found[2]["dap_count"] < found[3]["dap_count"]
        assert Path(result["REPORT"]).read_text().count("<polyline") == 4

    @pytest.mark.parametrize(
        ("lists", "words"),
        [
            ({"BUDGET_LIST": "10,000"}, "“000” is not a number"),
            ({"HOPS_LIST": "2", "MAX_HOPS": 3}, "HOPS_LIST takes"),
            ({"READ_RATE_LIST": "99", "BUDGET": 3}, "READ_RATE_LIST takes the place of BUDGET"),
        ],
    )
    def test_unclear_lists_are_refused(self, lists, words):
        with pytest.raises(QgsProcessingException, match=words):
            self.compare(**lists)


def test_the_new_questions_through_qgis_process(profile, tmp_path):
    meters, poles = (
        desk.save(sites(METERS), tmp_path / "m.gpkg"),
        desk.save(sites(POLES), tmp_path / "p.gpkg"),
    )
    assert profile.run("evaluate_plan", METERS=meters, CURRENT_DAPS=poles)["COVERED_COUNT"] == 6
    compared = profile.run(
        "compare_scenarios",
        METERS=meters,
        POLES=poles,
        BUDGET_LIST="1,2",
        OUTPUT=tmp_path / "c.gpkg",
    )
    assert column(compared["OUTPUT"], "dap_count") == [1, 2]
