"""The panel without its widgets: whatever the edits, it shows what Update plan would give."""

import importlib
import shutil
import time
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from qgis.core import (
    QgsApplication,
    QgsCoordinateReferenceSystem,
    QgsGeometry,
    QgsPointXY,
    QgsProcessingException,
    QgsVectorLayer,
    QgsVectorLayerUtils,
)

from dap_planner import Progress
from dap_planner.editing.replan import repair
from dap_planner.report import answers
from dap_planner.toolbox.desktop.suggestions import suggested_layers
from dap_planner.toolbox.panel.areas import inside, selected_polygons
from dap_planner.toolbox.panel.back_end import EditingBackEnd
from dap_planner.toolbox.panel.inspector import Inspector, Variant
from dap_planner.toolbox.panel.live_layers import is_live
from dap_planner.toolbox.panel.patches import Table
from dap_planner.toolbox.panel.session import Session
from scripts.profile import PLUGIN
from support.desk import (
    PLAN_LAYERS,
    TEMPORARY,
    column,
    layer,
    place,
    plan,
    raster,
    rows,
    run,
    sites,
    table,
)
from support.desk import opened as opened_layer
from support.oracles import scatter

HOSTILE = "<img src=x>&"


def wait(is_done):
    deadline = time.monotonic() + 60
    while not is_done():
        assert time.monotonic() < deadline
        QgsApplication.processEvents()
        time.sleep(0.002)


def settle(session):
    wait(
        lambda: session.is_up_to_date and not session.is_searching and session.read_rate is not None
    )


@pytest.fixture
def opened(project):
    sessions = []

    def open_(path):
        sessions.append(
            session := Session(EditingBackEnd(Path(path), project.transformContext(), Progress()))
        )
        session.warnings = []
        session.warned.connect(session.warnings.append)
        settle(session)
        return session

    yield open_
    for session in sessions:
        session.close()
    assert not any(map(is_live, project.mapLayers().values()))


def town(path, name="mesh", radio=None):
    meters, poles = scatter(4, 90, 24, 400)
    meters = sites([*meters, [np.nan] * 2], homes=np.arange(91) % 3 + 1, feeder=np.arange(91) % 2)
    poles = sites(
        poles,
        crs="EPSG:31982",
        code=[f"{HOSTILE}{n}" for n in range(24)],
        price=np.arange(24) % 4 + 5,
    )
    given = {"POLE_ID": "code", "COST_FIELD": "price", "TECHNOLOGY": 3, "MAX_HOPS": 2}
    if name == "table":
        listed = run(
            "build_coverage",
            METERS=meters,
            POLES=poles,
            POLE_ID="code",
            RANGE=60,
            COVERAGE=TEMPORARY,
        )
        given.update(COVERAGE=listed["COVERAGE"], TECHNOLOGY=0)
    elif name == "terrain":
        hill = np.tile(12 * np.exp(-(((np.arange(100) - 28) / 2) ** 2)), (20, 1))
        given.update(DEM=raster(path.with_name("dem.tif"), [hill]), REDUNDANCY=2)
    elif name == "capacity":
        given.update(CAPACITY=25, WEIGHT_FIELD="homes")
    elif name == "groups":
        given.update(GROUP_FIELD="feeder", EXISTING_DAPS=sites([[150, 150]]))
    elif name == "types":
        ring = ", ".join(
            f"{x} {y}" for x, y in place([[0, 0], [150, 0], [150, 400], [0, 400], [0, 0]])
        )
        given.update(DAP_TYPES=table(NAME=["a", "b"], cost=[1, 3], height=[6, 15]))
        given.update(EXCLUDED_AREA=layer([f"Polygon (({ring}))"], kind="Polygon"))
    elif name == "promise":
        given.update(RADIO_PROFILE=str(radio["radio_profile"]), READ_RATE=90, MAX_HOPS=1)
    return plan(meters, poles, **given, TIME_LIMIT=2, PLAN_FILE=str(path))["PLAN_FILE"]


def edit_at_random(session, daps, rng):
    """Once in the panel, and once in the layer as a user of QGIS would."""
    xy, draft = session.inputs.poles.xy, session.history.draft
    on_site = {}
    for dap in daps.getFeatures():
        on_site.setdefault(
            int(np.linalg.norm(xy - [*dap.geometry().asPoint()], axis=1).argmin()), []
        ).append(dap.id())
    site = int(rng.choice([n for n, ids in on_site.items() if len(ids) == 1]))
    free = int(rng.choice(np.setdiff1d(np.arange(24), draft.sites)))
    point, sort = (
        QgsGeometry.fromPointXY(QgsPointXY(*xy[free])),
        rng.choice(["add", "move", "move", "delete"]),
    )
    if sort == "add" or len(on_site) < 3:
        session.edit(lambda draft: draft.added(free))
        daps.addFeature(QgsVectorLayerUtils.createFeature(daps, point))
    elif sort == "move":
        session.edit(lambda draft: draft.moved(site, free))
        daps.changeGeometry(on_site[site][0], point)
    else:
        session.edit(lambda draft: draft.without(site))
        daps.deleteFeature(on_site[site][0])


def assert_shows(session, result):
    shown, plan = session.layers, session.outcome.plan
    for live, output in (
        (Table.METERS, "METER_STATUS"),
        (Table.LINKS, "LINKS"),
        (Table.DAPS, "DAPS"),
        (Table.CHANGES, "CHANGES"),
    ):
        names = shown[live].fields().names()
        found, expected = (
            sorted(
                ([row[name] for name in names] for row in rows(source)),
                key=lambda row: str(row[:3]),
            )
            for source in (shown[live], result[output])
        )
        assert found == [pytest.approx(row, abs=1e-3) for row in expected], output
    assert (session.gained, session.lost) == (result["METERS_GAINED"], result["METERS_LOST"])
    assert (plan.total_cost, plan.customers_served) == (
        result["TOTAL_COST"],
        result["CUSTOMERS_SERVED"],
    )
    assert session.read_rate == pytest.approx(result["EXPECTED_READ_RATE"] or np.nan, nan_ok=True)


def update(path):
    return run("update_plan", PLAN=str(path), **PLAN_LAYERS, CHANGES=TEMPORARY)


@pytest.mark.parametrize(
    "name", ["mesh", "terrain", "capacity", "groups", "types", "table", "promise"]
)
def test_any_edits_give_what_update_plan_gives(name, opened, radio, tmp_path):
    path = town(tmp_path / "panel.gpkg", name, radio)
    by_hand, session = shutil.copy(path, tmp_path / "by hand.gpkg"), opened(path)
    daps, rng = QgsVectorLayer(f"{by_hand}|layername=daps"), np.random.default_rng(len(name))
    for _ in range(3):
        daps.startEditing()
        for _ in range(4):
            edit_at_random(session, daps, rng)
            if rng.random() < 0.6:  # Or the next edit overtakes it.
                settle(session)
        assert daps.commitChanges()
        session.undo()
        session.redo()
        settle(session)
        assert_shows(session, edited := update(by_hand))

    session.save(session.path)
    settle(session)
    assert not session.history.is_modified
    assert_shows(session, update(path))
    while session.history.can_undo:
        session.undo()
    settle(session)
    assert session.history.is_modified
    assert (session.gained, session.lost) == (edited["METERS_LOST"], edited["METERS_GAINED"])


def test_edited_repeaters_are_shown_saved_and_kept_when_planning_again(opened, tmp_path):
    meters, poles = scatter(3, 200, 30, 800)
    ranges = {"RANGE": 110, "RELAY_RANGE": 45, "REPEATER_RANGE": 260, "MAX_HOPS": 3}
    path = tmp_path / "p.gpkg"
    poles = sites(poles, crs="EPSG:31982")
    plan(sites(meters), poles, **ranges, REPEATER_COST=0.2, PLAN_FILE=str(path))
    saved = QgsVectorLayer(f"{path}|layername=repeaters")
    saved.startEditing()
    saved.changeAttributeValue(1, saved.fields().indexOf("cost"), 0.7)
    assert saved.commitChanges()
    session = opened(path)
    dear, barred, *_ = session.history.draft.repeaters.site
    free = np.setdiff1d(np.arange(30), session.history.draft.device_sites)[0]
    session.edit(lambda draft: draft.without(dear).with_pole(barred, False))
    session.edit(lambda draft: draft.with_repeater(free, 0.2).with_pin(free, True))
    session.save(path)
    settle(session)
    assert any("cost “0.7”" in warning for warning in session.warnings), session.warnings
    updated = run(
        "update_plan", PLAN=str(path), **PLAN_LAYERS, CHANGES=TEMPORARY, REPEATERS=TEMPORARY
    )
    assert_shows(session, updated)
    for name in ("pole_id", "dap_pole_id", "via_pole_id", "hops"):
        assert column(session.layers[Table.REPEATERS], name) == column(updated["REPEATERS"], name)

    again = opened(path)
    again.replan(lambda xy: np.ones(len(xy), bool), 600)
    settle(again)
    assert free in again.history.draft.pinned and barred not in again.history.draft.device_sites
    assert column(again.layers[Table.REPEATERS], "status").count("pinned") == 1
    assert column(again.layers[Table.POLES], "may_have_repeater").count(0) == 1
    for site in again.history.draft.repeaters.site:
        again.edit(lambda draft, site=site: draft.without(site))
    settle(again)
    assert again.layers[Table.REPEATERS].featureCount() == 0


def test_loads_follow_an_edit(opened, tmp_path):
    meters, poles = scatter(3, 200, 30, 800)
    radio = {"TECHNOLOGY": 3, "RANGE": 150, "READING_INTERVAL": 0.4, "PAYLOAD": 400}
    path = tmp_path / "p.gpkg"
    plan(sites(meters), sites(poles), **radio, PLAN_FILE=str(path))
    session = opened(path)
    before = session.airtime.dap_load
    session.edit(lambda draft: draft.without(draft.sites[0]))
    assert session.airtime is None
    session.save(path)
    settle(session)
    saved = column(f"{path}|layername=daps", "load_percent")
    assert column(session.layers[Table.DAPS], "load_percent") == saved != before[1:].tolist()
    totals = answers.totals(session.outcome, 0, 0, "", session.airtime)
    assert f"fit, load {max(saved):.1f}%" in totals
    site, inspector = session.history.draft.sites[0], Inspector(session.inputs, session.patcher)
    assert f"{saved[0]:.1f}%" in inspector.dap(site, session.outcome, True, Progress()).html


def test_pins_and_forbidden_poles_are_saved_and_hold_when_planning_again(opened, tmp_path):
    session = opened(town(tmp_path / "p.gpkg"))
    barred = session.history.draft.sites[0]
    pinned = np.setdiff1d(np.arange(24), session.history.draft.sites)[0]
    session.edit(lambda draft: draft.with_pole(barred, False).added(pinned).with_pin(pinned, True))
    session.save(tmp_path / "variant.gpkg")
    settle(session)
    again = opened(run("update_plan", PLAN=str(session.path), PLAN_FILE=TEMPORARY)["PLAN_FILE"])
    again.replan(lambda xy: np.ones(len(xy), bool), 5)
    assert not again.edit(lambda draft: draft.without(pinned))
    settle(again)
    assert pinned in again.history.draft.pinned and barred not in again.history.draft.sites
    assert column(again.layers[Table.DAPS], "status").count("pinned") == 1
    assert column(again.layers[Table.POLES], "may_have_dap").count(0) == 1
    assert opened(tmp_path / "p.gpkg").history.draft.allowed.all()


def test_the_best_plan_so_far_is_on_the_map_while_the_search_lasts(opened, project):
    meters, poles = map(sites, scatter(0, 3000, 900, 1500))
    session = opened(plan(meters, poles, RANGE=120, TIME_LIMIT=2, PLAN_FILE=TEMPORARY)["PLAN_FILE"])
    said, cost = [], session.outcome.plan.total_cost
    session.said.connect(said.append)
    session.replan(lambda xy: np.ones(len(xy), bool), 1000)
    wait(lambda: project.mapLayersByName("Best plan so far") and not session.layers.is_busy)
    assert f"best plan {session.layers[Table.BEST_SO_FAR].featureCount()}, lower" in said[-1]
    session.stop()
    settle(session)
    assert not project.mapLayersByName("Best plan so far")
    assert session.outcome.plan.total_cost <= cost
    assert session.history.is_modified != ("stays as it is" in said[-1])


def test_a_repair_that_adds_nothing_says_which_it_is(opened):
    meters, poles = sites([[0, 5], [200, 5]]), sites([[0, 0], [200, 0]])
    session, said = opened(plan(meters, poles, RANGE=60, PLAN_FILE=TEMPORARY)["PLAN_FILE"]), []
    session.said.connect(said.append)

    def repaired():
        session.replan(lambda xy: np.ones(len(xy), bool), 5, repair)
        settle(session)
        return said[-1]

    assert repaired().startswith("There is nothing to repair")
    session.edit(lambda draft: draft.with_pole(np.array([1]), False))
    settle(session)
    assert repaired().startswith("Nothing helps")


def test_the_live_legend_and_the_territories_follow_the_edits(opened, tmp_path):
    session = opened(town(tmp_path / "p.gpkg"))

    def legend():
        return [
            item.label() for item in session.layers[Table.METERS].renderer().legendSymbolItems()
        ]

    before = legend()
    session.edit(lambda draft: draft.without(draft.sites[0]).without(draft.sites[1]))
    settle(session)
    assert set(legend()) - set(before) == {"No safe route: left out"}
    session.write_copy(tmp_path / "copy.gpkg", Progress())
    live, saved = (
        {area["pole_id"]: area.geometry().area() for area in opened_layer(source).getFeatures()}
        for source in (
            session.layers[Table.AREAS],
            f"{tmp_path / 'copy.gpkg'}|layername=service_areas",
        )
    )
    assert live == pytest.approx(saved, rel=1e-6, abs=0) and len(live) > 1
    session.undo()
    settle(session)
    assert legend() == before


def test_the_files_own_layers_get_the_legend_of_the_saved_plan(opened, project, tmp_path):
    session = opened(path := town(tmp_path / "p.gpkg"))
    meters = project.addMapLayer(QgsVectorLayer(f"{path}|layername=meter_status"))
    session.edit(lambda draft: draft.without(draft.sites[0]).without(draft.sites[1]))
    session.save(session.path)
    settle(session)
    labels = [item.label() for item in meters.renderer().legendSymbolItems()]
    assert "No safe route: left out" in labels


def test_the_live_map_has_the_currency(opened, tmp_path):
    given = {"COST_FIELD": "price", "CURRENCY": "€", "PLAN_FILE": str(tmp_path / "p.gpkg")}
    made = plan(sites([[0, 5]]), sites([[0, 0]], price=[7]), RANGE=20, **given)
    assert "Cost (€)" in opened(made["PLAN_FILE"]).layers[Table.DAPS].mapTipTemplate()


def test_the_map_is_redrawn_without_a_layer_that_goes(opened, tmp_path):
    layers, redrawn = opened(town(tmp_path / "p.gpkg")).layers, []
    layers[Table.LINKS].repaintRequested.connect(redrawn.append)
    layers.drop(Table.LINKS)
    assert redrawn


def test_one_can_zoom_to_the_meters_that_an_edit_has_lost(opened, tmp_path):
    session = opened(town(tmp_path / "p.gpkg"))
    changes = session.layers[Table.CHANGES]
    assert changes.extent().isEmpty()
    session.edit(lambda draft: draft.without(draft.sites[0]).without(draft.sites[1]))
    settle(session)
    points = [feature.geometry().asPoint() for feature in changes.getFeatures()]
    assert points and all(map(changes.extent().contains, points))


def test_a_file_that_was_edited_meanwhile_is_not_overwritten(opened, tmp_path):
    session = opened(path := town(tmp_path / "p.gpkg"))
    count = len(session.history.draft.sites)
    session.edit(lambda draft: draft.without(draft.sites[0]))
    daps = QgsVectorLayer(f"{path}|layername=daps")
    daps.dataProvider().deleteFeatures([1, 2])
    session.save(session.path)
    settle(session)
    assert "Save yours as a variant" in session.warnings[-1]
    assert session.history.is_modified
    assert update(path)["DAP_COUNT"] == count - 2


def test_tools_get_the_unsaved_edits_unless_the_file_has_changed_too(opened, request, tmp_path):
    session = opened(path := town(tmp_path / "p.gpkg"))
    other, count = shutil.copy(path, tmp_path / "other.gpkg"), len(session.history.draft.sites)
    one_plan = importlib.import_module(f"{PLUGIN}.dap_planner.toolbox.panel.one_plan")
    request.addfinalizer(one_plan.install)
    one_plan.install(SimpleNamespace(session=session))

    def signal(plan_file):
        return Path(run("signal_map", PLAN=str(plan_file), OUTPUT=TEMPORARY)["OUTPUT"]).read_bytes()

    session.edit(lambda draft: draft.without(draft.sites[0]))  # It is still being worked out.
    assert (update(path)["DAP_COUNT"], update(other)["DAP_COUNT"]) == (count - 1, count)
    assert signal(path) != signal(other)
    with pytest.raises(QgsProcessingException, match="Plan file"):
        run("update_plan", PLAN=path, PLAN_FILE=path)
    daps = QgsVectorLayer(f"{path}|layername=daps")
    assert (daps.featureCount(), session.history.is_modified) == (count, True)
    daps.dataProvider().deleteFeatures([1])
    with pytest.raises(QgsProcessingException, match=r"p\.gpkg was changed.*variant"):
        update(path)


def test_answers_keep_users_text_as_text_and_their_links_work(opened, project, tmp_path):
    session = opened(path := town(tmp_path / "p.gpkg"))
    inspector, site = Inspector(session.inputs, session.patcher), session.history.draft.sites[0]
    of_dap = inspector.dap(site, session.outcome, False, Progress())
    session.edit(lambda draft: draft.without(site))
    settle(session)
    meter = int(np.flatnonzero(session.outcome.plan.status == 3)[0])
    of_meter = inspector.meter(meter, session.outcome, True, Progress())
    other = Variant(Path(path), project.transformContext())
    of_plans = inspector.variant(other, session.outcome, False, Progress())
    for answer in (of_dap, of_meter, of_plans):
        assert "&lt;img src=x&gt;&amp;" in answer.html and "<img src=x" not in answer.html
    assert f"Meters cut off if it fails: <b>{session.lost}</b>" in of_dap.html
    assert f"Meters with a DAP only in p: <b>{session.lost}</b>" in of_plans.html
    session.edit(lambda _: of_meter.drafts[0])
    settle(session)
    assert session.outcome.plan.redundancy[meter] == 1
    assert "No position" in inspector.meter(90, session.outcome, True, Progress()).html


def test_a_running_network_is_believed_and_keeps_its_daps(opened, tmp_path):
    released = Path(__file__).parents[1] / "released" / "format_6" / "plan.gpkg"
    session = opened(path := shutil.copyfile(released, tmp_path / "p.gpkg"))
    plan, inspector = session.outcome.plan, Inspector(session.inputs, session.patcher)
    running, new = plan.placed.site[plan.placed.existing][0], plan.daps[0]
    assert "running network" in inspector.dap(running, session.outcome, True, Progress()).html
    assert "expected read rate" in inspector.dap(new, session.outcome, True, Progress()).html
    silent = inspector.meter(int(plan.visit_first.argmax()), session.outcome, True, Progress())
    assert "Unread, though it should be heard" in silent.html
    session.edit(lambda draft: draft.without(running))
    assert "running network" in session.warnings[-1]
    session.edit(lambda draft: draft.without(new))
    session.save(path)
    settle(session)
    saved = run("update_plan", PLAN=str(path))
    assert saved["EXPECTED_WON"] == pytest.approx(session.outcome.plan.expected_won)
    assert 0 < saved["EXPECTED_WON"] < plan.expected_won
    session.replan(lambda xy: np.ones(len(xy), bool), 600)
    settle(session)
    assert session.outcome.plan.expected_won == pytest.approx(plan.expected_won, rel=0.02)


def test_odd_plans_open_take_an_edit_and_answer(opened):
    grid, file = 'WKT:LOCAL_CS["Site",UNIT["metre",1]]', {"PLAN_FILE": TEMPORARY}
    meters, poles = sites([[0, 5], [90, 5]]), sites([[0, 0], [50, 0]])
    for result in (
        plan(sites([]), poles, **file),
        plan(meters, poles, BUDGET=0, **file),
        plan(layer([[0, 5], [90, 5]], grid), layer([[0, 0], [50, 0]], grid), RANGE=9, **file),
        run("evaluate_plan", METERS=meters, CURRENT_DAPS=poles, **file),
    ):
        session = opened(result["PLAN_FILE"])
        session.edit(lambda draft: draft.with_pole(1, False).with_pole(1, True).added(1))
        settle(session)
        inspector = Inspector(session.inputs, session.patcher)
        assert "row 2" in inspector.dap(1, session.outcome, True, Progress()).html
        for meter in range(len(session.inputs.meters)):
            assert "Distance" in inspector.meter(meter, session.outcome, True, Progress()).html
        session.replan(lambda xy: np.ones(len(xy), bool), 1)
        settle(session)
        assert 1 not in session.history.draft.sites


def test_selected_polygons_in_another_crs_are_an_area():
    ring = ", ".join(f"{x} {y}" for x, y in place([[0, 0], [99, 0], [0, 99], [0, 0]]))
    polygons = layer([f"Polygon (({ring}))"], kind="Polygon")
    crs, xy = (
        QgsCoordinateReferenceSystem("EPSG:31982"),
        place([[9, 9], [80, 80]], crs="EPSG:31982"),
    )
    assert inside(selected_polygons(polygons, crs), xy).all()
    polygons.selectAll()
    assert inside(selected_polygons(polygons, crs), xy).tolist() == [True, False]


def test_a_layer_of_daps_is_suggested_by_a_word_of_its_name(project):
    for name in ("running_daps", "adapters"):
        project.addMapLayer(QgsVectorLayer("Point?crs=EPSG:4326", name, "memory"))
    [suggested] = suggested_layers(project, ["CURRENT_DAPS"]).values()
    assert project.mapLayer(suggested).name() == "running_daps"


def test_a_second_save_never_overtakes_a_variant_which_then_shows_on_closing(project, tmp_path):
    path = Path(town(tmp_path / "p.gpkg"))
    session = Session(EditingBackEnd(path, project.transformContext(), Progress()))
    count = len(session.history.draft.sites)
    session.edit(lambda draft: draft.without(draft.sites[0]))
    session.save(tmp_path / "variant.gpkg")
    session.save(session.path)
    settle(session)
    assert (session.path.stem, session.history.is_modified) == ("variant", False)
    assert update(path)["DAP_COUNT"] == count
    assert not suggested_layers(project, ["METERS", "POLES"])
    session.close()
    [group] = project.layerTreeRoot().children()
    assert (group.name(), group.children()[0].layer().featureCount()) == ("variant", count - 1)


def test_a_save_after_the_project_has_closed_leaves_the_next_alone(opened, project, tmp_path):
    session = opened(town(tmp_path / "p.gpkg"))
    session.edit(lambda draft: draft.without(draft.sites[0]))
    settle(session)
    project.clear()
    session.save(session.path)
    settle(session)
    assert not session.history.is_modified and not project.isDirty()


def test_an_edit_that_cannot_be_worked_out_is_undone(opened, tmp_path):
    session = opened(town(tmp_path / "p.gpkg"))
    before = session.history.draft
    session.edit(lambda draft: draft.added(10**6))
    settle(session)
    assert session.history.draft is before and "failed" in session.warnings[-1]


def test_with_a_promise_a_daps_page_has_the_rate_of_its_layer(opened, radio):
    given = {"RADIO_PROFILE": str(radio["radio_profile"]), "READ_RATE": 80, "TIME_LIMIT": 1e-6}
    result = plan(*map(sites, scatter(0, 40, 8, 400)), **given, PLAN_FILE=TEMPORARY)
    session = opened(result["PLAN_FILE"])
    inspector = Inspector(session.inputs, session.patcher)
    for dap in rows(result["DAPS"]):
        page = inspector.dap(dap["pole_id"] - 1, session.outcome, True, Progress()).html
        assert f"the expected read rate is {dap['read_rate_without']:.2f}%" in page
