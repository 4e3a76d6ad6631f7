"""Each algorithm through ``qgis_process``, in a profile of its own."""

import pytest

from support.desk import rows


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
