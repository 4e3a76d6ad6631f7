"""The steps of docs/tutorial.md, through the dialogs. `pictures` runs this inside the desktop."""

from __future__ import annotations

import os
import shutil
import time
import traceback
from pathlib import Path
from typing import Any, Callable

import pyplugin_installer
from qgis import processing
from qgis.core import QgsApplication, QgsPointXY, QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import QTimer
from qgis.PyQt.QtWidgets import QDockWidget
from qgis.utils import iface

FOLDER = Path(os.environ["VISIT_FOLDER"])
project, window, canvas = QgsProject.instance(), iface.mainWindow(), iface.mapCanvas()
results: list[str] = []


def wait(is_done: Callable[[], object], least_seconds: float = 0.5) -> None:
    start = time.monotonic()
    while time.monotonic() < start + least_seconds or not is_done():
        QgsApplication.processEvents()
        time.sleep(0.02)


def run(tool: str, picture: str = "", **choices: Any) -> dict[str, Any]:
    """As its dialog opens, but for some choices."""
    dialog = processing.createAlgorithmDialog(f"dap_planner:{tool}", choices)
    dialog.show()
    wait(lambda: True)
    dialog.resize(900, 1060 if tool == "moskou_plan" else 720)
    wait(lambda: True)
    if picture:
        dialog.grab().save(str(FOLDER / f"{picture}.png"))
    ended: list[Any] = []
    dialog.algorithmFinished.connect(lambda *outcome: ended.extend(outcome))
    dialog.runAlgorithm()
    wait(lambda: ended)
    if not ended[0]:
        raise RuntimeError(f"{tool} failed.")
    dialog.close()
    results.append(f"{tool}: { {k: v for k, v in ended[1].items() if not isinstance(v, str)} }")
    return ended[1]


def layer(name: str) -> QgsVectorLayer:
    """The newest of that name."""
    layers = (node.layer() for node in project.layerTreeRoot().findLayers())
    return next(one for one in layers if one.name() == name)


def photograph(name: str, zoom: float = 1.05) -> None:
    arrange_window()
    canvas.setExtent(layer("Sample streets").extent().scaled(zoom))
    canvas.refresh()
    iface.messageBar().clearWidgets()
    wait(lambda: not canvas.isDrawing(), least_seconds=2)
    window.grab().save(str(FOLDER / f"{name}.png"))


def arrange_window() -> None:
    window.resize(1400, 900)
    for dock in window.findChildren(QDockWidget):
        dock.setVisible(dock.objectName() in ("Layers", "ProcessingToolbox"))
        if dock.objectName() == "ProcessingToolbox":
            dock.searchBox.setText("DAP Planner")
            window.resizeDocks([dock], [290], 1)
    window.resizeDocks([window.findChild(QDockWidget, "Layers")], [330], 1)


def move_the_busiest_dap() -> None:
    """To the pole at the far corner of the town."""
    daps = layer("DAPs")
    busiest = max(daps.getFeatures(), key=lambda one: one["sole_meters"])
    corner = QgsPointXY(daps.extent().xMaximum(), daps.extent().yMinimum())
    poles = layer("Candidate poles").getFeatures()
    pole = min(poles, key=lambda one: one.geometry().asPoint().distance(corner))
    daps.startEditing()
    daps.changeGeometry(busiest.id(), pole.geometry())
    daps.commitChanges()


def steps() -> None:
    pyplugin_installer.instance().installFromZipFile(str(next(FOLDER.glob("*.zip"))))
    project.setTitle("Sample town")
    arrange_window()
    town = dict.fromkeys(("READINGS", "SURVEY_DAPS"), "TEMPORARY_OUTPUT")
    run("create_sample")
    survey = processing.run("dap_planner:create_sample", {"LAYOUT": 1, **town})
    for name, made in zip(("Sample readings", "Sample surveyed DAPs"), map(survey.get, town)):
        made.setName(name)
        project.layerTreeRoot().addLayer(project.addMapLayer(made, False)).setItemVisibilityChecked(
            False
        )
    run("moskou_plan", "plan-dialog")
    photograph("qgis")
    shutil.copyfile(run("compare_scenarios", TIME_LIMIT=20)["REPORT"], FOLDER / "comparison.html")
    fields = {"SIGNAL_FIELD": "signal_dbm", "READING_DAP_FIELD": "dap_id"}
    run("calibrate_radio", "calibrate-dialog", **fields)
    project.layerTreeRoot().findLayer(layer("Residuals").id()).parent().setItemVisibilityChecked(
        False
    )
    town = {"COST_FIELD": "price", "WEIGHT_FIELD": "homes", "PLAN_FILE": str(FOLDER / "plan.gpkg")}
    made = run("moskou_plan", **town, MAX_HOPS=1, TIME_LIMIT=60)
    shutil.copyfile(made["REPORT"], FOLDER / "report.html")
    move_the_busiest_dap()
    run("update_plan", PLAN_FILE=str(FOLDER / "plan-2.gpkg"))
    photograph("updated")
    run("export_plan")


def visit() -> None:
    try:
        steps()
        (FOLDER / "done").write_text("\n".join(results), encoding="utf-8")
    except Exception:
        os.write(1, traceback.format_exc().encode())
    os._exit(0)


QTimer.singleShot(0, visit)
