"""The map book: what its pages say and show, and that it is written safely."""

import importlib
import re
import sys
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import numpy as np
import pytest
from qgis.core import (
    QgsApplication,
    QgsCoordinateReferenceSystem,
    QgsFillSymbol,
    QgsProcessingAlgRunnerTask,
    QgsProcessingContext,
    QgsProcessingException,
    QgsRasterLayer,
    QgsSingleSymbolRenderer,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QEventLoop, Qt

from dap_planner.toolbox.map_book.clusters import clusters
from dap_planner.toolbox.writing.loading import PLANS, RunGroup
from scripts.profile import PLUGIN
from support.desk import TEMPORARY, Log, layer, place, plan, run, sites
from support.pdf import objects, page_texts, pixels, says
from support.road import FAR, on_the_road

RED, GREEN, BLUE, WHITE = [255, 0, 0], [0, 255, 0], [0, 0, 255], [255, 255, 255]
GRID = 'WKT:LOCAL_CS["Site",UNIT["foot",0.3048]]'
#: In pixels of a site's page: the middle of its map, and how many make a metre at 1:1,500.
MIDDLE, PER_METRE = np.array([4 * 105, 4 * 96]), 4 / 1.5


@pytest.fixture(scope="module")
def one_dap(tmp_path_factory):
    path = str(tmp_path_factory.mktemp("book") / "plan.gpkg")
    return plan(sites([[0, 5]]), sites([[0, 0]]), RANGE=60, PLAN_FILE=path)["PLAN_FILE"]


def book(saved, log=None, **more):
    return run("export_plan", log, PLAN=saved, **{"MAP_BOOK": TEMPORARY, **more})["MAP_BOOK"]


def painted(source, colour):
    look = {"color": ",".join(map(str, colour)), "outline_style": "no"}
    source.setRenderer(QgsSingleSymbolRenderer(QgsFillSymbol.createSimple(look)))
    return source


def square(corners, colour, crs="EPSG:4326", **more):
    (west, south), (east, north) = corners
    ring = f"{west} {south}, {east} {south}, {east} {north}, {west} {north}, {west} {south}"
    return painted(layer([f"Polygon (({ring}))"], crs, "Polygon", **more), colour)


def colour_at(page, east_m, north_m):
    x, y = (MIDDLE + PER_METRE * np.array([east_m, -north_m])).astype(int)
    return page[y, x].tolist()


def test_each_site_has_a_page_in_the_order_of_building():
    saved = on_the_road(REPEATER_COST=1, EXISTING_REPEATERS=sites([FAR]), PLAN_FILE=TEMPORARY)
    overview, first, second, third, standing = page_texts(book(saved["PLAN_FILE"]))
    assert says(overview, "DAPs to build: 1. Repeaters to build: 2.")
    assert {"1.A", "2.B", "3.C", "NewDAP", "Existingrepeater"} <= set(overview.split())
    assert says(first, "Site 1 of 4: pole A", "Mount a DAP")
    assert says(first, "Customers that it carries", "10")
    assert says(first, "Poles whose repeaters must hear it", "B")
    assert says(second, "Site 2 of 4: pole B", "Mount a repeater")
    assert says(second, "must hear", "A", "Where that pole is", "300 m away, bearing 270°")
    lon, lat = place([[600, 0]])[0].round(7)
    assert says(third, "Latitude", f"{lat}", "Longitude", f"{lon}", "Antenna height (m)")
    assert says(third, "owner", "c")
    assert says(standing, "nothing to build")
    assert says(standing, "None has a route")


def test_users_text_stays_text_and_what_does_not_fit_is_named(project):
    project.setTitle("[% 6*7 %] <b>$CURRENT_DATE")
    fields = {f"field{number}": ["word " * 9] for number in range(40)}
    poles = sites([[0, 0]], code=["[% 2+3 %]<i>"], **{"[%1+1%]": ["<b>&amp;"]}, **fields)
    saved = plan(sites([[0, 5]]), poles, POLE_ID="code", RANGE=60, PLAN_FILE=TEMPORARY)
    overview, site = page_texts(book(saved["PLAN_FILE"]))
    assert says(overview, "[% 6*7 %] <b>$CURRENT_DATE")
    assert says(overview, "1. [% 2+3 %]<i>")
    assert says(site, "pole [% 2+3 %]<i>")
    assert says(site, "[%1+1%]", "<b>&amp;")
    assert says(site, f"{40 - site.count('field')} more", "See the crew's list.")


def test_a_long_id_is_printed_whole():
    code = "0123456789abcdef" * 4
    poles = sites([[0, 0]], code=[code])
    saved = plan(sites([[0, 5]]), poles, POLE_ID="code", RANGE=60, PLAN_FILE=TEMPORARY)
    _, site = page_texts(book(saved["PLAN_FILE"]))
    assert says(site, "Pole", code, "Device")
    assert code not in site.split()  # On one line, most of it would lie outside its cell.


def test_the_backgrounds_are_the_visible_layers_but_no_plans(one_dap, project, tmp_path):
    root, everywhere = project.layerTreeRoot(), place([[-500, -500], [500, 500]])
    under = square(everywhere, GREEN, name="password=secret")
    over = square(place([[20, -100], [500, 100]]), BLUE)
    hidden, of_a_plan = square(everywhere, RED), square(everywhere, RED)
    by_hand = painted(QgsVectorLayer(f"{one_dap}|layername=service_areas"), RED)
    assert by_hand.isValid()
    metadata = under.metadata()
    metadata.setRights(["Town survey https://me:secret@example.invalid/wms"])
    under.setMetadata(metadata)
    for each in (under, over, hidden, of_a_plan, by_hand):
        root.insertLayer(0, project.addMapLayer(each, False))
    root.findLayer(hidden).setItemVisibilityChecked(False)
    RunGroup("Older plan", PLANS).take(of_a_plan, 1, root)
    project.setDirty(False)
    layers = set(project.mapLayers())
    path = book(one_dap)
    page = pixels(path, 2)
    assert [colour_at(page, east_m, 30) for east_m in (18, 22)] == [GREEN, BLUE]
    assert not (page == RED).all(axis=2).any()
    assert says(page_texts(path)[1], "Town survey")
    assert "secret" not in "".join(page_texts(path))
    assert not any(b"secret" in body.replace(b"\0", b"") for body in objects(path).values())
    assert (project.isDirty(), set(project.mapLayers())) == (False, layers)


@pytest.mark.parametrize(
    ("crs", "centre"),
    [
        ("EPSG:3857", (25, 65)),
        ("EPSG:2249", (-71.1, 42.4)),
        ("EPSG:4326", (180, -17)),
        (GRID, None),
    ],
)
def test_the_map_and_its_bar_are_true_to_scale_in_any_crs(crs, centre, project):
    def at(xy_m):
        return place(xy_m, centre, crs) if centre else np.array(xy_m) / 0.3048 + 1000

    project.setCrs(QgsCoordinateReferenceSystem(crs))
    project.setEllipsoid("EPSG:7030")
    project.addMapLayer(square(at([[-90, 20], [-50, 60]]), BLUE, crs))
    meters, poles = layer(at([[5, 0], [-5, 0]]), crs), layer(at([[0, 0]]), crs)
    path = book(plan(meters, poles, RANGE=60, PLAN_FILE=TEMPORARY)["PLAN_FILE"])
    page = pixels(path, 2)
    assert [colour_at(page, east_m, 40) for east_m in (-92, -88, -52, -48)] == [
        WHITE,
        BLUE,
        BLUE,
        WHITE,
    ]
    assert says(page_texts(path)[1], "0", "20", "40 m")
    dark = page[4 * 159 : 4 * 164, 4 * 12 : 4 * 80].max(axis=2) < 200
    assert dark.sum(axis=1).max() == pytest.approx(40 * PER_METRE, abs=4)


def test_the_locator_rings_the_site():
    xy = [[0, 0], [1, 0], [3000, 4000]]
    saved = plan(sites(xy), sites(xy[1:]), RANGE=60, PLAN_FILE=TEMPORARY)["PLAN_FILE"]
    path, corners = book(saved), []
    for page in (2, 3):
        locator = pixels(path, page)[4 * 116 : 4 * 164, 4 * 160 : 4 * 198]
        down, across = np.nonzero(np.abs(locator - [213, 94, 0]).max(axis=2) < 30)
        corners.append((across.mean() / locator.shape[1], down.mean() / locator.shape[0]))
    assert np.array(corners) == pytest.approx(np.array([[0.08, 0.95], [0.92, 0.05]]), abs=0.02)


def test_two_towns_get_a_sheet_each_on_which_their_sites_stand_apart():
    town = [[x, y] for x in range(0, 900, 300) for y in (0, 300)]
    xy = [*town, *np.add(town, [60_000, 20_000])]
    names = [f"{side}{number}" for side in "WE" for number in range(6)]
    saved = plan(sites(xy), sites(xy, id=names), POLE_ID="id", RANGE=60, PLAN_FILE=TEMPORARY)
    path = book(saved["PLAN_FILE"])
    overview, *sheets = (pages := page_texts(path))[:3]
    assert len(pages) == 15 and says(overview, "Sheet 1") and says(overview, "Sheet 2")
    labelled = [sorted(re.findall(r"\d+\.([WE]\d)", sheet)) for sheet in sheets]
    assert sorted(labelled) == [names[6:], names[:6]]
    for page in pages[3:]:
        [side], [number] = re.findall(r"pole([WE])", page), re.findall(r"onsheet(\d)", page)
        assert labelled[int(number) - 1][0][0] == side


@pytest.mark.parametrize("seed", range(5))
def test_every_site_is_in_one_cluster_and_every_cluster_can_be_read(seed):
    rng = np.random.default_rng(seed)
    towns = [
        rng.normal(rng.uniform(0, 50_000, 2), rng.uniform(100, 2000), (count, 2))
        for count in (150, 20, 3, 1)
    ]
    xy = np.vstack([*towns, towns[-1]])
    parts = clusters(xy, (190, 240), least_units_per_mm=4)
    assert sorted(np.concatenate(parts)) == list(range(len(xy))) and len(parts) < 25
    for part in parts:
        metres_per_mm = (np.ptp(xy[part], axis=0) / (190, 240)).max()
        apart_mm = np.linalg.norm(xy[part, None] - xy[part], axis=2) / max(metres_per_mm, 1e-9)
        assert metres_per_mm <= 4 or np.mean((apart_mm < 6).sum(axis=1) > 1) <= 0.1


@pytest.fixture(scope="module")
def priced(tmp_path_factory):
    fields = {"amount": [4321, 4322, 4323], "YearlyRent": [987] * 3, "current": ["amps"] * 3}
    poles = sites([[0, 0], [40, 30], [-40, 30]], id=list("ABC"), **fields)
    path = str(tmp_path_factory.mktemp("book") / "plan.gpkg")
    given = {"POLE_ID": "id", "COST_FIELD": "amount", "POLE_FILTER": "id <> 'B'", "RANGE": 20}
    return plan(sites([[0, 5]]), poles, **given, PLAN_FILE=path)["PLAN_FILE"]


@pytest.mark.parametrize(
    ("fields", "printed"),
    [(None, ["amps"]), ("yearlyrent; id", ["987"]), (["amount", "current"], ["4321", "amps"])],
)
def test_it_prints_the_crews_fields_and_unless_asked_no_money(priced, fields, printed):
    words = page_texts(book(priced, CREW_FIELDS=fields))[1].split()
    assert [value for value in ("4321", "987", "amps") if value in words] == printed


def test_a_cost_field_is_kept_off_however_it_was_spelt_and_after_an_evaluation(tmp_path):
    meters, poles = sites([[0, 5]]), sites([[0, 0]], **{"Unit Amount": [4321]})
    files = [str(tmp_path / name) for name in ("made.gpkg", "evaluated.gpkg")]
    made = plan(meters, poles, COST_FIELD="unit_amount", RANGE=20, PLAN_FILE=files[0])
    run("evaluate_plan", METERS=meters, CURRENT_DAPS=made["DAPS"], RANGE=20, PLAN_FILE=files[1])
    assert ["4321" in page_texts(book(file))[1] for file in files] == [False, False]


def test_a_field_that_the_poles_lack_is_named(priced):
    with pytest.raises(QgsProcessingException, match=r"“street”.*Their fields are: id, amount"):
        book(priced, CREW_FIELDS="id, street")


def test_forbidden_poles_are_struck_out_and_there_is_room_to_sign(priced):
    path = book(priced)
    page = pixels(path, 2)
    is_struck = [
        colour_at(page, east_m, 30) == pytest.approx([213, 94, 0], abs=30) for east_m in (40, -40)
    ]
    assert is_struck == [True, False]
    assert says(page_texts(path)[1], "Forbidden pole") and says(page_texts(path)[1], "Signature")


class Refusing(BaseHTTPRequestHandler):
    def do_GET(self):
        self.send_error(403)

    def log_message(self, *_):
        pass


def test_a_background_that_cannot_be_drawn_gets_a_warning(one_dap, project):
    project.addMapLayer(square(place([[-500, -500], [500, 500]]), GREEN, name="Parks"))
    book(one_dap, quiet := Log())
    with ThreadingHTTPServer(("127.0.0.1", 0), Refusing) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        tiles = f"type=xyz&url=http://127.0.0.1:{server.server_port}/{{z}}/{{x}}/{{y}}.png&zmax=19"
        project.addMapLayer(QgsRasterLayer(tiles, "Streets", "wms"))
        project.addMapLayer(QgsVectorLayer("gone.shp", "Parcels"))
        book(one_dap, log := Log())
        server.shutdown()
    gone, refused = log.warnings
    assert quiet.warnings == [] and "“Parcels”" in gone
    assert "“Streets”" in refused and "403" in refused and "127.0" not in refused


def test_an_empty_plan_has_its_overview():
    saved = plan(sites([]), sites([[0, 0]]), PLAN_FILE=TEMPORARY)["PLAN_FILE"]
    [overview] = page_texts(book(saved))
    assert says(overview, "DAPs to build: 0.", "There is no map")


def test_a_legend_that_shares_the_projects_layer_tree_leaves_it_whole(
    one_dap, project, monkeypatch
):
    """As it would if a later QGIS made no copy of the tree."""
    sheet = importlib.import_module(f"{PLUGIN}.dap_planner.toolbox.map_book.sheet")

    class SharingLegend(sheet.QgsLayoutItemLegend):
        def setAutoUpdateModel(self, is_automatic):
            self.model().setRootGroup(project.layerTreeRoot())

    monkeypatch.setattr(sheet, "QgsLayoutItemLegend", SharingLegend)
    users = project.addMapLayer(sites([[0, 0]]))
    name = users.id()
    assert page_texts(book(one_dap))
    assert project.layerTreeRoot().findLayerIds() == [name]


def test_it_must_be_named_as_a_pdf(one_dap, tmp_path):
    with pytest.raises(QgsProcessingException, match=r"End its name in \.pdf"):
        book(one_dap, MAP_BOOK=str(tmp_path / "book.docx"))


def in_a_worker(parameters, project, log):
    tool = QgsApplication.processingRegistry().createAlgorithmById("dap_planner:export_plan")
    context, loop, outcome = QgsProcessingContext(), QEventLoop(), []
    if project:
        context.setProject(project)
    task = QgsProcessingAlgRunnerTask(tool, parameters, context, log)
    task.executed.connect(lambda is_done, _: (outcome.append(is_done), loop.quit()))
    QgsApplication.taskManager().addTask(task)
    loop.exec()
    return outcome[0]


def test_a_worker_leaves_the_layers_to_the_main_thread_where_they_may_go(
    one_dap, project, tmp_path, monkeypatch
):
    sheet, threads = sys.modules[f"{PLUGIN}.dap_planner.toolbox.map_book.sheet"].Sheet, set()
    paint = sheet.paint
    monkeypatch.setattr(
        sheet, "paint", lambda *given: (threads.add(threading.current_thread()), paint(*given))
    )
    project.addMapLayer(square(place([[-500, -500], [500, 500]]), GREEN))
    log, path = Log(), tmp_path / "book.pdf"
    log.progressChanged.connect(lambda percent: percent > 50 and project.clear())
    assert in_a_worker({"PLAN": one_dap, "MAP_BOOK": str(path)}, project, log)
    assert threads == {threading.main_thread()}
    assert [colour_at(pixels(path, page), 50, 50) for page in (1, 2)] == [GREEN, WHITE]


def test_it_needs_no_project(one_dap, project, tmp_path):
    project.addMapLayer(square(place([[-500, -500], [500, 500]]), GREEN))
    assert in_a_worker({"PLAN": one_dap, "MAP_BOOK": str(tmp_path / "book.pdf")}, None, Log())
    assert colour_at(pixels(tmp_path / "book.pdf", 2), 50, 50) == WHITE


def test_the_command_line_writes_it(one_dap, profile, tmp_path):
    written = profile.run("export_plan", PLAN=one_dap, MAP_BOOK=tmp_path / "book.pdf")
    assert list(written) == ["MAP_BOOK"]
    assert says(page_texts(written["MAP_BOOK"])[1], "Site 1 of 1: pole row 1")


def test_cancel_between_pages_leaves_the_old_files(one_dap, project, tmp_path):
    log, path = Log(), tmp_path / "book.pdf"
    path.write_text("old")
    at_once = Qt.ConnectionType.DirectConnection
    log.progressChanged.connect(lambda percent: percent > 50 and log.cancel(), at_once)
    given = {"PLAN": one_dap, "MAP_BOOK": str(path), "CREW_LIST": str(tmp_path / "crew.csv")}
    assert not in_a_worker(given, project, log)
    assert log.progress() < 100
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]
