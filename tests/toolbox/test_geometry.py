"""Untidy geometries give the plan of clean ones."""

import pytest
from qgis import processing
from qgis.core import (
    QgsFeatureRequest,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeatureSourceDefinition,
)

from support import desk
from support.desk import Log, column, layer, place, plan, rows, sites

METERS, POLES = [[0, 5], [10, 5], [100, 5]], [[5, 0], [50, 0], [100, 0]]
A, B, C = (f"{x} {y}" for x, y in place(METERS).tolist())


def statuses(result):
    return column(result["METER_STATUS"], "status")


@pytest.mark.parametrize(
    ("kind", "more"), [("PointZ", "900"), ("PointM", "1"), ("PointZM", "900 1")]
)
def test_z_and_m_are_ignored(kind, more):
    result = plan(layer([f"{kind} ({xy} {more})" for xy in (A, B, C)], kind=kind), sites(POLES))
    assert column(result["DAPS"], "pole_id") == [1, 3]


def test_each_part_of_a_multipoint_is_a_site():
    shapes = [f"MultiPoint (({A}), ({C}))", f"MultiPoint (({B}))", "MultiPoint EMPTY"]
    result = plan(layer(shapes, kind="MultiPoint", street=["a", "b", "c"]), sites(POLES))
    assert [(r["meter_id"], r["street"], r["pole_id"]) for r in rows(result["METER_STATUS"])] == [
        ("1#1", "a", 1),
        ("1#2", "a", 3),
        ("2", "b", 1),
        ("3", "c", None),
    ]


@pytest.mark.parametrize(
    ("kind", "shape"),
    [
        ("Polygon", "Polygon ((0 0, 1 0, 1 1, 0 0))"),
        ("CompoundCurve", "CompoundCurve (CircularString (0 0, 1 1, 2 0))"),
    ],
)
def test_other_shapes_are_told_how_to_become_points(kind, shape):
    with pytest.raises(QgsProcessingException, match=r"Poles “layer” holds lines.*Centroids"):
        plan(sites(METERS), layer([shape], kind=kind))


def test_sites_with_no_position_are_listed_and_take_no_part():
    nowhere = [None, "Point EMPTY", "Point (nan nan)"]
    log = Log()
    result = plan(
        layer([*place(METERS), *nowhere]), layer([*place(POLES), *nowhere]), log, MAX_HOPS=2
    )
    assert statuses(result) == ["covered"] * 3 + ["no_geometry"] * 3
    assert column(result["DAPS"], "pole_id") == [1, 3]
    assert len(log.warnings) == 2


@pytest.mark.parametrize("crs", ["EPSG:4326", "EPSG:31982"])
def test_strays_at_zero_get_no_dap(crs):
    log = Log()
    meters, poles = (layer([*place(xy, crs=crs), (0, 0)], crs) for xy in (METERS, POLES))
    result = plan(meters, poles, log)
    assert column(result["DAPS"], "pole_id") == [1, 3]
    assert statuses(result)[3] == "unreachable"
    assert "rows 4 lie at (0, 0)" in log.warnings[0]


@pytest.mark.parametrize("method", range(5))
def test_a_block_of_flats_exactly_on_a_pole(method):
    result = plan(sites([[5, 0]] * 500), sites(POLES), MAX_HOPS=3, METHOD=method, MEMORY_LIMIT=1)
    assert column(result["DAPS"], "meters") == [500]
    assert set(column(result["LINKS"], "distance_m")) == {0}
    assert desk.geometries(result["SERVICE_AREAS"])[0].area() > 0


def test_repeated_poles_warn_and_can_be_merged():
    log, meters, poles = Log(), sites([[0, 5]]), sites([[0, 0], [0, 0]], price=[3, 2])
    assert plan(meters, poles, log, REDUNDANCY=2)["DAP_COUNT"] == 2
    assert "MERGE_POLES" in log.warnings[0]
    merged = plan(meters, poles, REDUNDANCY=2, MERGE_POLES=True, COST_FIELD="price")
    assert (column(merged["DAPS"], "pole_id"), statuses(merged)) == ([2], ["under_covered"])


def test_selections_and_filters_are_honoured(project):
    meters, poles = sites(METERS), sites(POLES, height=[9, 9, 2])
    project.addMapLayer(meters)
    meters.selectByIds([2, 3])
    poles.setSubsetString("height > 5")
    result = plan(QgsProcessingFeatureSourceDefinition(meters.id(), True), poles)
    found = {r["meter_id"]: r["status"] for r in rows(result["METER_STATUS"])}
    assert found == {2: "covered", 3: "unreachable"}


@pytest.mark.parametrize("setting", ["GeometryNoCheck", "GeometrySkipInvalid"])
def test_the_invalid_geometry_setting_keeps_what_qgis_own_tools_keep(setting):
    context = QgsProcessingContext()
    context.setInvalidGeometryCheck(getattr(QgsFeatureRequest.InvalidGeometryCheck, setting))
    meters = layer([f"MultiPoint (({A}))", "MultiPoint ((5 5))"], kind="MultiPoint")
    broken = meters.getGeometry(2)
    broken.moveVertex(float("inf"), 5, 0)
    meters.dataProvider().changeGeometryValues({2: broken})
    native = processing.run(
        "native:centroids", {"INPUT": meters, "OUTPUT": "memory:"}, context=context
    )
    layers = {"METERS": meters, "POLES": sites(POLES), "METER_STATUS": desk.TEMPORARY}
    result = desk.run("moskou_plan", None, context, **layers)
    assert statuses(result) == ["covered", "no_geometry"][: native["OUTPUT"].featureCount()]


def test_no_meters_give_empty_outputs_and_a_warning(tmp_path):
    log = Log()
    result = plan(layer([], ""), sites(POLES), log, MAX_HOPS=2, REPORT=str(tmp_path / "r.html"))
    assert [result[name].featureCount() for name in desk.PLAN_LAYERS] == [0] * 4
    assert "is empty" in log.warnings[0]


def test_no_poles_make_every_meter_unreachable():
    assert statuses(plan(sites(METERS), layer([]), MAX_HOPS=2)) == ["unreachable"] * 3


def test_one_layer_as_both_meters_and_poles_gets_a_warning():
    log, both = Log(), sites(METERS)
    assert plan(both, both, log)["DAP_COUNT"] == 2
    assert "are the same points" in log.warnings[0]
