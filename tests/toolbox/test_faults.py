"""Failing safely in QGIS."""

import time

import pytest
from qgis.core import (
    QgsApplication,
    QgsProcessingAlgRunnerTask,
    QgsProcessingContext,
    QgsProcessingException,
)

from scripts.profile import Profile
from support import desk
from support.desk import Log, plan, save, sites
from support.faults import HARD, children
from support.oracles import scatter

METERS, POLES = scatter(2)


def start(**parameters):
    """Run in a background task, as the dialog does."""
    algorithm = QgsApplication.processingRegistry().algorithmById("dap_planner:moskou_plan")
    context, log, outcome = QgsProcessingContext(), Log(), {}
    task = QgsProcessingAlgRunnerTask(algorithm, parameters, context, log)
    task.executed.connect(lambda ok, results: outcome.update(results, ok=ok, context=context))
    QgsApplication.taskManager().addTask(task)
    return log, outcome


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        QgsApplication.processEvents()
        time.sleep(0.01)


def test_two_plans_at_once_do_not_disturb_each_other():
    runs = [
        {"METERS": sites(m), "POLES": sites(p, crs="EPSG:31982"), "MAX_HOPS": 2, "METHOD": method}
        for method in (0, 1, 4)
        for m, p in [scatter(method, meters=2000, poles=600, side_m=900)]
    ]
    alone = [desk.run("moskou_plan", **parameters)["DAP_COUNT"] for parameters in runs]
    started = [start(**parameters, **desk.PLAN_LAYERS) for parameters in runs]
    wait_until(lambda: all(outcome for _, outcome in started))
    assert [outcome["DAP_COUNT"] for _, outcome in started] == alone


def test_cancel_stops_a_background_task_and_its_solver():
    before, meters, poles = children(), *map(sites, HARD)
    log, outcome = start(METERS=meters, POLES=poles, RANGE=60, METHOD=4, SOLVER=1, TIME_LIMIT=600)
    wait_until(lambda: children() - before)
    log.cancel()
    wait_until(lambda: outcome)
    assert not outcome["ok"]
    assert children() == before


@pytest.mark.parametrize("percent", [0, 15, 40, 80, 90])
def test_cancel_is_heard_at_every_stage(percent):
    log = Log()
    log.progressChanged.connect(lambda now: now > percent and log.cancel())
    with pytest.raises(QgsProcessingException, match="Cancelled"):
        plan(*map(sites, scatter(0, 6000, 2000, 1500)), log, MAX_HOPS=2)


def test_a_range_typed_by_mistake_is_refused():
    with pytest.raises(QgsProcessingException, match=r"range of 50,000 m.*raise the memory limit"):
        plan(*map(sites, HARD), RANGE=50_000, MAX_HOPS=2, MEMORY_LIMIT=100)


def without(folder, *packages):
    profile = Profile.with_checkout(folder / "profile")
    for package in packages:
        (folder / f"{package}.py").write_text("raise ModuleNotFoundError")
    profile.environment["PYTHONPATH"] = str(folder)
    layers = {
        "METERS": save(sites(METERS), folder / "m.gpkg"),
        "POLES": save(sites(POLES), folder / "p.gpkg"),
    }
    return profile.run("moskou_plan", **layers, SERVICE_AREAS=folder / "areas.gpkg")


def test_optional_packages_are_not_needed(tmp_path):
    assert without(tmp_path, "sklearn", "pulp", "shapely", "pyproj")["GAP"] == 0


def test_without_scipy_the_provider_says_how_to_install_it(tmp_path):
    with pytest.raises(RuntimeError, match=r"package scipy.*install") as caught:
        without(tmp_path, "scipy")
    assert "Traceback" not in str(caught.value)
