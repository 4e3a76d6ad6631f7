"""Ids, costs and field names, in and out."""

import pytest
from qgis.core import QgsProcessingException

from support import desk
from support.desk import column, plan, rows, sites

METERS, POLES = [[0, 5], [10, 5], [100, 5]], [[5, 0], [5, 9], [100, 0]]


@pytest.mark.parametrize(
    ("ids", "words"),
    [(["a", None, " "], "is empty in rows 2, 3"), (["a", "b", "a"], "repeats “a”")],
)
def test_unusable_ids_are_named(ids, words):
    with pytest.raises(
        QgsProcessingException, match=f"Meters “layer”: the id field “code” {words}"
    ):
        plan(sites(METERS, code=ids), sites(POLES), METER_ID="code")


def test_a_missing_field_is_named():
    with pytest.raises(QgsProcessingException, match=r"no field “cost”. Its fields are: price"):
        plan(sites(METERS), sites(POLES, price=[1, 1, 1]), COST_FIELD="cost")


@pytest.mark.parametrize(
    ("prices", "total"),
    [
        (["20", " 12.5 ", "1"], 13.5),
        (["20", "12,5", "1.000"], 1012.5),
        (["1,200.50", "1,300", "0"], 1200.5),
        (["1 200,5", "2 000", "1e3"], 2200.5),
        ([0.0, 0.0, 0.25], 0.25),
    ],
)
def test_costs_are_read_however_they_are_written(prices, total):
    result = plan(sites(METERS), sites(POLES, price=prices), COST_FIELD="price")
    assert (result["TOTAL_COST"], result["DAP_COUNT"]) == (total, 2)


@pytest.mark.parametrize(
    ("prices", "words"),
    [
        ([1, None, 1], "is empty in features P2"),
        ([1.0, 1.0, -3.0], "is negative in features P3"),
        (["1,200", "5", "7"], "is ambiguous in features P1 .“1,200”."),
        (["5", "R$ 7", "inf"], "is not a number in features P2 .“R. 7”., P3"),
    ],
)
def test_unusable_costs_are_named_with_their_features(prices, words):
    poles = sites(POLES, price=prices, code=["P1", "P2", "P3"])
    with pytest.raises(QgsProcessingException, match=f"Poles “layer”: the field “price” {words}"):
        plan(sites(METERS), poles, COST_FIELD="price", POLE_ID="code")


@pytest.mark.parametrize("suffix", ["gpkg", "shp"])
def test_our_fields_keep_their_names_and_no_row_is_lost(suffix, tmp_path):
    meters = sites(
        METERS, fid=[7, 7, 7], STATUS=["x", "y", "z"], status_in=[1, 2, 3], Redundancy=[9] * 3
    )
    written = rows(
        plan(meters, sites(POLES), METER_STATUS=str(tmp_path / f"m.{suffix}"))["METER_STATUS"]
    )
    assert [(r["status"], r["STATUS_in2"], r["status_in"], r["fid_in"]) for r in written] == [
        ("covered", text, number, 7) for text, number in zip("xyz", (1, 2, 3))
    ]
    assert [r["redundancy"] for r in written] == [1, 1, 1]


@pytest.mark.parametrize("suffix", ["gpkg", "shp", "geojson", "kml"])
def test_a_saved_plan_chains_into_post_optimize(suffix, tmp_path):
    given = {
        "METERS": sites(METERS),
        "POLES": sites(POLES, code=["001", "Poço", "003"]),
        "POLE_ID": "code",
    }
    files = {name: str(tmp_path / f"{name}.{suffix}") for name in desk.PLAN_LAYERS}
    first = desk.run("moskou_plan", **given, **files, REDUNDANCY=2)
    assert column(first["DAPS"], "pole_id") == ["001", "Poço", "003"]
    assert [len(rows(first[name])) for name in files] == [3, 5, 3, 3]
    second = desk.run("post_optimize", **given, CURRENT_DAPS=first["DAPS"], DAPS=desk.TEMPORARY)
    assert column(second["DAPS"], "pole_id") == ["Poço", "003"]
