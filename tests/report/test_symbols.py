"""A site looks the same on QGIS's map, on the report's map and as a pin."""

import re
import zipfile
from xml.etree import ElementTree

import pytest

import dap_planner
from dap_planner.assessment.status import Status
from dap_planner.report import symbols, words
from dap_planner.report.kml import write_pins
from dap_planner.report.names import Names
from dap_planner.report.plan_map import plan_map

pytest.importorskip("qgis.core")

#: For each of QGIS's shapes: its glyph in a legend, and how many corners it has.
SHAPES = {
    "circle": ("●", 0),
    "triangle": ("▲", 3),
    "square": ("■", 4),
    "diamond": ("◆", 4),
    "star": ("★", 10),
}


@pytest.fixture(scope="module")
def in_qgis():
    """The shape and the colour of each label in QGIS's legend."""
    from dap_planner.toolbox.writing import renderers

    looks = {}
    for renderer in (renderers.daps(), renderers.meter_status()):
        for category in renderer.categories():
            marker = category.symbol().symbolLayer(0)
            looks[category.label()] = marker.properties()["name"], marker.color().name().upper()
    return looks


def test_every_status_has_a_symbol_of_its_own():
    assert len({symbols.METERS[status] for status in Status}) == len(Status)


def test_the_report_draws_each_site_as_qgis_does(in_qgis):
    meters = [[0, 5], [0, 6], [0, 7], [200, 5], [400, 0], [600, 5]]
    poles = [[0, 0], [5, 0], [600, 0]]
    asked = {"redundancy": 2, "budget": 2, "existing": [[200, 0]]}
    plan = dap_planner.plan(meters, poles, crs=None, range_m=20, **asked)
    svg, legend = ElementTree.fromstring(plan_map(plan, plan.service(), Names([], "abcd")))
    *labels, territory = [key[0].tail for key in legend]
    assert territory == "A DAP's territory"
    assert set(labels) == set(in_qgis) - {"Pinned", words.status_names()[Status.NO_GEOMETRY]}

    paths = svg.findall("path")
    for label, key, path in zip(labels, legend, paths):
        shape, colour = in_qgis[label]
        polygon = re.search("m(.*?)z", path.get("d"))
        corners = len(polygon[1].split()) // 2 if polygon else 0
        assert (key[0].text.strip(), corners) == SHAPES[shape], label
        assert path.get("fill", path.get("stroke")) == colour, label
        assert f"color:{colour}" in key[0].get("style"), label


@pytest.mark.parametrize(("icon", "label"), [("new", "New DAP"), ("existing", "Existing DAP")])
def test_a_pin_is_drawn_as_qgis_draws_its_dap(in_qgis, tmp_path, icon, label):
    from qgis.PyQt.QtGui import QImage

    write_pins(tmp_path / "pins.kmz", "Pins", [])
    with zipfile.ZipFile(tmp_path / "pins.kmz") as kmz:
        image = QImage.fromData(kmz.read(f"{icon}.png"))
    shape, colour = in_qgis[label]
    assert image.pixelColor(24, 24).name().upper() == colour
    corners = [image.pixelColor(x, y).alpha() > 0 for x, y in ((2, 2), (45, 2), (2, 45), (45, 45))]
    assert corners == {"triangle": [False, False, True, True], "square": [True] * 4}[shape]
