"""Each algorithm through ``processing.run``."""

from pathlib import Path

import numpy as np
import pytest
from qgis import processing
from qgis.core import QgsApplication, QgsProcessingException

from support import desk, shared
from support.desk import TEMPORARY, Log, column, geometries, plan, rows, run, sites
from support.oracles import cheapest_cover, hop_counts, scatter

METERS, POLES = scatter(3)


def test_every_algorithm_has_help_and_every_parameter_a_tooltip():
    for algorithm in QgsApplication.processingRegistry().providerById("dap_planner").algorithms():
        assert len(algorithm.shortHelpString()) > 100
        assert all(parameter.help() for parameter in algorithm.parameterDefinitions())


def test_link_range_table(tmp_path):
    result = run(
        "link_range_table", PRINTED_TABLES=True, OUTPUT=TEMPORARY, REPORT=str(tmp_path / "r.html")
    )
    assert [result[f"RANGE_{name}"] for name in ("URBAN", "SUBURBAN", "RURAL")] == [20, 32, 65]
    cells = {
        (r["scenario"], r["distance_m"]): (r["sdr"], r["usable"]) for r in rows(result["OUTPUT"])
    }
    assert (cells["suburban", 32], cells["suburban", 33]) == ((0.9, 1), (0.77, 0))
    assert Path(result["REPORT"]).read_text().count("<polyline") == 6


def test_sample_town_is_planned_to_optimality():
    town = run(
        "create_sample", BLOCKS=3, CENTER="10,60 [EPSG:4326]", METERS=TEMPORARY, POLES=TEMPORARY
    )
    assert (town["METERS"].featureCount(), town["POLES"].featureCount()) == (180, 324)
    assert town["POLES"].extent().center().y() == pytest.approx(60)
    result = plan(town["METERS"], town["POLES"])
    assert (result["COVERED_COUNT"], result["GAP"]) == (180, 0)


def test_build_coverage_matches_a_recount():
    outputs = dict.fromkeys(["COVERAGE", "POLE_REACH", "METER_STATUS"], TEMPORARY)
    result = run(
        "build_coverage", METERS=sites(METERS), POLES=sites(POLES), RANGE=14, MAX_HOPS=3, **outputs
    )
    hops = hop_counts(METERS, POLES, 14, 3)
    listed = {(r["meter_id"] - 1, r["pole_id"] - 1): r["hops"] for r in rows(result["COVERAGE"])}
    assert listed == {pair: hops[pair] for pair in zip(*np.nonzero(hops))}
    assert column(result["POLE_REACH"], "meters") == np.count_nonzero(hops, axis=0).tolist()
    assert (result["PAIR_COUNT"], result["DENSITY"]) == (len(listed), len(listed) / hops.size)
    unreachable = column(result["METER_STATUS"], "status").count("unreachable")
    assert result["UNREACHABLE_COUNT"] == unreachable == (~hops.any(axis=1)).sum() > 0


@pytest.mark.parametrize("method", range(5))
def test_plan_layers_agree_with_a_recount(method):
    costs = np.arange(len(POLES)) % 4 + 1
    meters, poles = sites(METERS), sites(POLES, crs="EPSG:31982", price=costs)
    result = plan(
        meters, poles, RANGE=20, MAX_HOPS=2, REDUNDANCY=2, COST_FIELD="price", METHOD=method
    )
    reach = (hop_counts(METERS, POLES, 20, 2) > 0).astype(int)
    best = cheapest_cover(reach, np.minimum(2, reach.sum(axis=1)), costs)
    assert (
        result["LOWER_BOUND"]
        <= best
        <= result["TOTAL_COST"]
        == sum(column(result["DAPS"], "price"))
    )
    assert result["GAP"] == 0 or method == 3
    chosen = reach[:, np.array(column(result["DAPS"], "pole_id")) - 1]
    assert column(result["METER_STATUS"], "redundancy") == chosen.sum(axis=1).tolist()
    assert column(result["DAPS"], "meters") == chosen.sum(axis=0).tolist()
    assert (
        column(result["DAPS"], "sole_meters")
        == chosen[chosen.sum(axis=1) == 1].sum(axis=0).tolist()
    )
    assert result["LINKS"].featureCount() == chosen.sum()
    assert (result["DAPS"].crs(), result["LINKS"].crs()) == (poles.crs(), meters.crs())


def test_links_run_through_their_relays_and_areas_hold_their_meters():
    chain = [[30, 0], [20, 5], [10, 0]]
    result = plan(sites(chain), sites([[0, 0]]), RANGE=12, MAX_HOPS=3)
    far = np.array([[p.x(), p.y()] for p in geometries(result["LINKS"])[0].vertices()])
    assert far == pytest.approx(desk.place([*chain, [0, 0]]), abs=1e-9)
    assert column(result["LINKS"], "hops") == [3, 2, 1]
    [area] = geometries(result["SERVICE_AREAS"])
    assert all(area.contains(meter) for meter in geometries(result["METER_STATUS"]))


def test_a_coverage_table_gives_the_same_plan_as_the_radio(tmp_path):
    layers, radio = {"METERS": sites(METERS), "POLES": sites(POLES)}, {"MAX_HOPS": 3}
    table = run("build_coverage", **layers, **radio, COVERAGE=str(tmp_path / "c.gpkg"))["COVERAGE"]
    direct, listed = plan(*layers.values(), **radio), plan(*layers.values(), COVERAGE=table)
    assert rows(listed["LINKS"]) == rows(direct["LINKS"])
    assert [g.asWkt() for g in geometries(listed["LINKS"])] == [
        g.asWkt() for g in geometries(direct["LINKS"])
    ]
    assert max(column(plan(*layers.values(), COVERAGE=table, MAX_HOPS=2)["LINKS"], "hops")) == 2


class TestPostOptimize:
    def improve(self, daps, log=None):
        return run(
            "post_optimize",
            log,
            METERS=sites([[0, 0], [60, 0], [400, 0]]),
            POLES=sites([[0, 1], [60, 1], [30, 0], [400, 1]]),
            CURRENT_DAPS=daps,
            RANGE=31,
            REMOVED_DAPS=TEMPORARY,
            **desk.PLAN_LAYERS,
        )

    def test_by_id_or_else_by_position(self):
        result = self.improve(sites([[0, 1], [63, 4]], crs="EPSG:3857", pole_id=[1, None]))
        assert column(result["DAPS"], "pole_id") == [3]
        assert column(result["REMOVED_DAPS"], "pole_id") == [1, 2]
        assert column(result["METER_STATUS"], "status") == ["covered", "covered", "unserved"]

    def test_a_dap_far_from_any_pole_is_named(self):
        with pytest.raises(QgsProcessingException, match=r"rows 2 have no .* within 10 m"):
            self.improve(sites([[0, 1], [200, 0]]))

    def test_a_moved_dap_takes_the_pole_where_it_stands(self):
        log = Log()
        assert column(self.improve(sites([[400, 1]], pole_id=[2]), log)["DAPS"], "pole_id") == [4]
        assert "not at the pole that their pole_id names" in log.warnings[0]

    def test_ids_of_another_field_give_way_to_positions(self):
        result = self.improve(sites([[0, 1], [60, 1], [400, 1]], pole_id=[2, 3, 1]))
        assert column(result["DAPS"], "pole_id") == [3, 4]


def test_outputs_load_with_names_and_styles(project):
    parameters = {"METERS": sites(METERS), "POLES": sites(POLES), **desk.PLAN_LAYERS}
    processing.runAndLoadResults("dap_planner:moskou_plan", parameters)
    loaded = {layer.name(): layer for layer in project.mapLayers().values()}
    assert {name: layer.renderer().type() for name, layer in loaded.items()} == {
        "DAPs": "categorizedSymbol",
        "Meter status": "categorizedSymbol",
        "Links": "RuleRenderer",
        "Service areas": "singleSymbol",
    }
    assert loaded["DAPs"].fields().field("sole_meters").alias() == "Meters cut off if it fails"


def test_progress_only_rises():
    log, shown = Log(), []
    log.progressChanged.connect(shown.append)
    plan(sites(METERS), sites(POLES), log, MAX_HOPS=2)
    assert shown == sorted(shown)
    assert len(shown) > 5
    assert shown[-1] == 100


@shared.needs_data
def test_florianopolis(tmp_path):
    meters, poles = (desk.layer(points) for points in shared.town("florianopolis"))
    result = plan(meters, poles, MAX_HOPS=2, REPORT=str(tmp_path / "report.html"))
    assert (result["DAPS"].featureCount(), result["LOWER_BOUND"], result["GAP"]) == (2342, 2342, 0)
    assert column(result["LINKS"], "rank").count(1) == 29_002
    assert "proven optimal" in Path(result["REPORT"]).read_text()
