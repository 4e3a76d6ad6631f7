"""Distances are on the ground in any CRS, and a wrong CRS is explained."""

import numpy as np
import pytest
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsProcessingContext,
    QgsProcessingException,
)

from support import desk
from support.desk import Log, column, geometries, layer, place, plan, sites

AROUND = [[1000, 0], [0, 1000], [-600, -800]]
LOCAL_FEET = 'WKT:LOCAL_CS["Site grid",LOCAL_DATUM["Site",0],UNIT["foot",0.3048]]'


@pytest.mark.parametrize(
    ("centre", "meter_crs", "pole_crs"),
    [
        ((-48.5, -27.6), "EPSG:4326", "EPSG:4326"),
        ((10, 45), "EPSG:3857", "EPSG:3857"),
        ((-71.1, 42.4), "EPSG:2249", "EPSG:2249"),
        ((-71.1, 42.4), "EPSG:2249", "EPSG:3857"),
        ((-1.5, 52), "EPSG:27700", "EPSG:4326"),
        ((12, 50), "EPSG:32632", "EPSG:32633"),
        ((179.999, -16.8), "EPSG:4326", "EPSG:4326"),
        ((179.999, -16.8), "EPSG:4326", "EPSG:3460"),
        ((15.6, 78.2), "EPSG:4326", "EPSG:3857"),
    ],
)
def test_distances_match_the_geodesic(centre, meter_crs, pole_crs):
    result = plan(sites(AROUND, centre, meter_crs), sites([[0, 0]], centre, pole_crs), RANGE=1001)
    assert column(result["LINKS"], "distance_m") == pytest.approx([1000] * 3, rel=1e-4)
    if meter_crs == "EPSG:4326":
        shapes = geometries(result["LINKS"]) + geometries(result["SERVICE_AREAS"])
        assert max(shape.boundingBox().width() for shape in shapes) < 0.1


def test_the_projects_datum_choice_is_used():
    context = QgsProcessingContext()
    choices = context.transformContext()
    shift = "+proj=pipeline +step +proj=affine +yoff=0.001"
    choices.addCoordinateOperation(
        *map(QgsCoordinateReferenceSystem, ("EPSG:4618", "EPSG:4674")), shift
    )
    context.setTransformContext(choices)
    layers = {"METERS": layer([(-48, -27)], "EPSG:4674"), "POLES": layer([(-48, -27)], "EPSG:4618")}
    result = desk.run("moskou_plan", None, context, **layers, RANGE=500, LINKS=desk.TEMPORARY)
    assert column(result["LINKS"], "distance_m") == pytest.approx([110.8], abs=0.1)


def test_a_local_grid_that_both_layers_share():
    result = plan(layer([(100, 0)], LOCAL_FEET), layer([(0, 0)], LOCAL_FEET), RANGE=31)
    assert column(result["LINKS"], "distance_m") == pytest.approx([30.48])
    assert geometries(result["SERVICE_AREAS"])[0].boundingBox().height() == pytest.approx(
        8 / 0.3048
    )


UTM = place(AROUND, crs="EPSG:31982")


@pytest.mark.parametrize(
    ("coordinates", "crs", "words"),
    [
        (UTM, "", "Meters “homes” has no CRS.*Assign projection"),
        (UTM, "EPSG:4326", "“homes”: the CRS is in degrees.*look projected"),
        (place(AROUND), "EPSG:31982", "“homes”: the CRS is projected.*look like degrees"),
        (UTM, "EPSG:31983", "“homes” and Poles “layer” lie 59. km apart.*UTM zone"),
        (place(AROUND)[:, ::-1], "EPSG:4326", "km apart. Longitude and latitude seem swapped"),
        (UTM, LOCAL_FEET, "local grid.*same CRS"),
        (UTM * 1e6, "EPSG:31982", "outside their CRS"),
    ],
)
def test_a_wrong_crs_is_explained(coordinates, crs, words):
    with pytest.raises(QgsProcessingException, match=words) as caught:
        plan(layer(coordinates, crs, name="homes"), sites([[0, 0]]))
    assert "Traceback" not in str(caught.value)


def test_mostly_unreachable_meters_get_the_range_and_the_median_distance():
    log = Log()
    result = plan(sites([[5, 0], *np.multiply(AROUND, 0.3)]), sites([[0, 0]]), log)
    assert result["UNREACHABLE_COUNT"] == 3
    [warning] = log.warnings
    assert "range is 19.4 m" in warning
    assert "nearest pole is 300.0 m" in warning
