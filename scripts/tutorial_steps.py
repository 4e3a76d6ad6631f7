"""The steps of docs/tutorial.md, through the dialogs. `pictures` runs this inside the desktop."""

from __future__ import annotations

import os
import shutil
import time
import traceback
from functools import partial
from pathlib import Path
from typing import Any, Callable

import pyplugin_installer
from qgis import processing
from qgis.core import QgsApplication, QgsProcessingOutputLayerDefinition, QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import QTimer
from qgis.PyQt.QtWidgets import QAction, QDockWidget
from qgis.utils import iface, plugins

FOLDER = Path(os.environ["VISIT_FOLDER"])
project, window, canvas = QgsProject.instance(), iface.mainWindow(), iface.mapCanvas()
results: list[str] = []
#: What a screen of 1366 × 768 leaves of a window, between its title and the task bar.
WINDOW = 1366, 698


def wait(is_done: Callable[[], object], least_seconds: float = 0.5) -> None:
    """Let the desktop run until a condition holds, and for at least some seconds."""
    start = time.monotonic()
    while time.monotonic() < start + least_seconds or not is_done():
        QgsApplication.processEvents()
        time.sleep(0.02)


def run(tool: str, picture: str = "", **choices: Any) -> dict[str, Any]:
    """Run a tool from its dialog with its defaults but for some choices, and return its results."""
    dialog = processing.createAlgorithmDialog(f"dap_planner:{tool}", choices)
    dialog.show()
    wait(lambda: True)
    dialog.resize(900, WINDOW[1])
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
    """Return the project's newest layer of a name."""
    layers = (node.layer() for node in project.layerTreeRoot().findLayers())
    return next(candidate for candidate in layers if candidate.name() == name)


def hide(*names: str) -> None:
    """Untick and fold some layers in the layer tree."""
    for name in names:
        entry = project.layerTreeRoot().findLayer(layer(name).id())
        entry.setItemVisibilityChecked(False)
        entry.setExpanded(False)


def photograph(name: str, dock: str = "ProcessingToolbox") -> None:
    """Save a picture of the whole window, with the town in view and one dock open."""
    arrange_window(dock)
    wait(lambda: True)
    canvas.setExtent(layer("Sample streets").extent().scaled(1.05))
    canvas.refresh()
    iface.messageBar().clearWidgets()
    wait(lambda: not canvas.isDrawing(), least_seconds=2)
    window.grab().save(str(FOLDER / f"{name}.png"))


def arrange_window(shown: str) -> None:
    """Size the window, and show only the layer tree and one other dock."""
    window.resize(*WINDOW)
    for dock in window.findChildren(QDockWidget):
        dock.setVisible(dock.objectName() in ("Layers", shown))
        if dock.objectName() == shown:
            dock.raise_()
        if dock.objectName() == shown == "ProcessingToolbox":
            dock.searchBox.setText("DAP Planner")
            window.resizeDocks([dock], [290], 1)
    window.resizeDocks([window.findChild(QDockWidget, "Layers")], [290], 1)


def edit_in_the_panel() -> None:
    """Forbid the busiest DAP's pole, ask one of its meters why, and repair the plan."""
    busiest = max(layer("DAPs").getFeatures(), key=lambda dap: dap["sole_meters"])["pole_id"]
    window.findChild(QAction, "dap_planner_panel").trigger()
    dock = plugins["dap_planner_qgis"].dock

    def settle() -> None:
        wait(lambda: dock.session and dock.session.is_up_to_date and not dock.session.is_searching)
        wait(lambda: not dock.controls.answers.is_busy and dock.session.read_rate)

    settle()
    session, controls = dock.session, dock.controls
    [site] = session.inputs.poles.find([busiest])
    session.edit(lambda draft: draft.with_pole(site, False))
    settle()
    [lost] = (session.outcome.plan.redundancy == 0).nonzero()
    controls.ask(partial(controls.inspector.meter, int(lost[len(lost) // 2])))
    settle()
    results.append(f"panel: {busiest} forbidden, {session.lost} meters lost")
    photograph("panel", "dap_planner_dock")
    dock.widgets.repair.click()
    settle()
    results.append(f"panel: {len(session.outcome.plan.daps)} DAPs, {session.lost} meters lost")
    dock.widgets.save.trigger()
    settle()
    dock.close_plan()


def steps() -> None:
    """Install the plugin and take the tutorial, saving its pictures and reports."""
    pyplugin_installer.instance().installFromZipFile(str(next(FOLDER.glob("*.zip"))))
    project.setTitle("Sample town")
    loaded = QgsProcessingOutputLayerDefinition("TEMPORARY_OUTPUT", project)
    run("create_sample", READINGS=loaded, SURVEY_DAPS=loaded)
    hide("Sample readings", "Sample surveyed DAPs")
    run("plan_mesh", "plan-dialog")
    photograph("qgis")
    run("calibrate_radio", "calibrate-dialog", READING_DAP_FIELD="dap_id")
    prices: dict[str, Any] = {"COST_FIELD": "price", "REPEATER_COST": 300, "CURRENCY": "€"}
    saved = str(FOLDER / "plan.gpkg")
    made = run("plan_mesh", **prices, MAX_HOPS=2, READING_INTERVAL=15, PLAN_FILE=saved)
    shutil.copyfile(made["REPORT"], FOLDER / "report.html")
    edit_in_the_panel()
    run("signal_map")
    hide("Service areas", "Meter status")
    photograph("signal")
    hide("Signal map", "Sample meters", "Sample poles")
    run("export_plan", MAP_BOOK=str(FOLDER / "book.pdf"))


def visit() -> None:
    """Take the tutorial, leave its results or print its error, and end the desktop."""
    try:
        steps()
        (FOLDER / "done").write_text("\n".join(results), encoding="utf-8")
    except Exception:
        os.write(1, traceback.format_exc().encode())
    os._exit(0)


QTimer.singleShot(0, visit)
