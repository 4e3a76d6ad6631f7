"""Each algorithm through ``qgis_process``, in a profile of its own."""

import pytest
from distributed import Client

from scripts.local_cluster import LocalCluster
from support.desk import plan, rows, save, sites
from support.oracles import scatter


@pytest.fixture(scope="module")
def town(profile, tmp_path_factory):
    folder = tmp_path_factory.mktemp("town")
    return profile.run("create_sample", BLOCKS=2, METERS=folder / "m.gpkg", POLES=folder / "p.gpkg")


def test_create_sample(town):
    assert (len(rows(town["METERS"])), len(rows(town["POLES"]))) == (80, 144)


def test_link_range_table(profile):
    assert profile.run("link_range_table", TECHNOLOGY=1)["RANGE_RURAL"] == pytest.approx(
        18.7681, abs=1e-4
    )


def test_coverage_then_plan_then_post_optimize(profile, town, tmp_path):
    coverage = profile.run("build_coverage", **town, MAX_HOPS=2, COVERAGE=tmp_path / "c.csv")
    assert len(rows(coverage["COVERAGE"])) == coverage["PAIR_COUNT"] > 0
    given = {**town, "COVERAGE": coverage["COVERAGE"]}
    plan = profile.run("moskou_plan", **given, METHOD=1, DAPS=tmp_path / "daps.gpkg")
    assert (plan["GAP"], plan["DAP_COUNT"]) == (0, len(rows(plan["DAPS"])))
    trimmed = profile.run("post_optimize", **given, CURRENT_DAPS=town["POLES"])
    assert trimmed["LOWER_BOUND"] == plan["DAP_COUNT"] <= trimmed["DAP_COUNT"] < 40
    assert trimmed["COVERED_COUNT"] == 80


def test_feeders_on_a_dask_cluster(profile, tmp_path):
    meters, poles = scatter(0, meters=600, poles=300, side_m=400)
    layers = {
        "METERS": save(
            sites(meters, feeder=(meters[:, 0] // 100).astype(int)), tmp_path / "m.gpkg"
        ),
        "POLES": save(sites(poles), tmp_path / "p.gpkg"),
        "GROUP_FIELD": "feeder",
    }
    with LocalCluster(tmp_path, 2) as cluster:
        there = profile.run(
            "moskou_plan", **layers, SCHEDULER=cluster.address, LINKS=tmp_path / "l.gpkg"
        )
        with Client(cluster.address, set_as_default=False) as client:
            assert (
                sum(client.run(lambda dask_worker: dask_worker.state.executed_count).values()) >= 4
            )
    here = plan(layers["METERS"], layers["POLES"], GROUP_FIELD="feeder")
    assert (there["DAP_COUNT"], there["GAP"]) == (here["DAP_COUNT"], 0)
    assert len(rows(there["LINKS"])) == here["LINKS"].featureCount()
