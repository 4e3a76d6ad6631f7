"""A new user's visit, run inside the real desktop by ``qgis --code``. It notes what it sees."""

import json
import os
import sys
import time
import traceback
from contextlib import contextmanager
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import patch

import pyplugin_installer
import qgis.utils
from processing.gui.AlgorithmDialog import AlgorithmDialog
from processing.gui.AlgorithmExecutor import executeIterating
from processing.gui.BatchAlgorithmDialog import BatchAlgorithmDialog
from processing.gui.Postprocessing import handleAlgorithmResults
from processing.tools.dataobjects import createContext
from qgis import processing
from qgis.core import (
    QgsApplication,
    QgsProcessingFeedback,
    QgsProcessingModelAlgorithm,
    QgsProcessingOutputLayerDefinition,
    QgsProject,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QRegularExpression, QTimer
from qgis.PyQt.QtWidgets import (
    QAction,
    QComboBox,
    QLabel,
    QPushButton,
    QWidget,
)

FOLDER = Path(os.environ["VISIT_FOLDER"])
PLUGIN = "dap_planner_qgis"
registry, project = QgsApplication.processingRegistry(), QgsProject.instance()


def legend():
    """The loaded layers from the top, which are then removed."""
    layers = [node.layer() for node in project.layerTreeRoot().findLayers()]
    seen = [(one.name(), one.renderer().type(), one.featureCount()) for one in layers]
    project.removeAllMapLayers()
    return seen


def install():
    pyplugin_installer.instance().installFromZipFile(str(next(FOLDER.glob("*.zip"))))
    return sys.modules[PLUGIN].__file__


def plan(town):
    outputs = dict.fromkeys(["DAPS", "LINKS", "METER_STATUS", "SERVICE_AREAS"], "TEMPORARY_OUTPUT")
    processing.runAndLoadResults("dap_planner:moskou_plan", {**town, **outputs})
    return legend()


def wait(is_done, seconds=120):
    deadline = time.monotonic() + seconds
    while not is_done() and time.monotonic() < deadline:
        QgsApplication.processEvents()
        time.sleep(0.02)


class Form:
    """A tool's dialog, as it opens."""

    def __init__(self, tool, values=()):
        self.dialog = processing.createAlgorithmDialog(f"dap_planner:{tool}", dict(values))
        self.dialog.show()
        self.widgets = self.dialog.mainWidget().wrappers

    def __getitem__(self, name):
        value = self.widgets[name].parameterValue()
        return layer.name() if (layer := project.mapLayer(str(value))) else value

    def choose(self, **values):
        for name, value in values.items():
            self.widgets[name].setParameterValue(value, createContext())

    def hint(self, name):
        return self.widgets[name].wrappedWidget().text()

    def run(self):
        ended = []
        self.dialog.algorithmFinished.connect(lambda *outcome: ended.extend(outcome))
        self.dialog.runAlgorithm()
        wait(lambda: ended)
        self.dialog.close()
        return ended[0]


def dialogs(town):
    project.clear()
    for name, output in (("Postes", "POLES"), ("Medidores", "METERS")):
        project.addMapLayer(QgsVectorLayer(town[output], name))
    asked = "METERS", "POLES", "POLE_ID", "TECHNOLOGY", "MAX_HOPS"
    form = Form("moskou_plan")
    seen = {"fresh": [form[name] for name in asked], "power": [form.hint("TX_POWER")]}
    form.choose(TECHNOLOGY=4)
    seen["hops"] = [form["MAX_HOPS"]]
    for cost in (0.2, None):
        form.choose(REPEATER_COST=cost)
        seen["hops"].append(form["MAX_HOPS"])
    form.choose(TECHNOLOGY=2)
    seen["hops"].append(form["MAX_HOPS"])
    seen["power"].append(form.hint("TX_POWER"))
    form.choose(MAX_HOPS=2)
    form.run()
    form = Form("moskou_plan")
    seen["recalled"] = [form[name] for name in asked]
    form.choose(TECHNOLOGY=3)
    form.run()
    seen["groups"] = [
        (one.name(), one.isVisible(), [node.name() for node in one.children()])
        for one in project.layerTreeRoot().findGroups()
    ]
    seen["updated"] = Form("update_plan").run()
    seen["compared"] = []
    for technology in range(8):
        form = Form("compare_scenarios")
        form.choose(TECHNOLOGY=technology, TIME_LIMIT=1)
        seen["compared"].append(form.run())
    project.clear()
    return seen


def headings(_):
    """Each heading of the main tool, and the label or the box under it."""
    form, seen = Form("moskou_plan"), []
    for label in form.dialog.mainWidget().findChildren(QLabel):
        if label.text().startswith("<b>"):
            layout = label.parentWidget().layout()
            seen.append([label.text(), layout.itemAt(layout.indexOf(label) + 1).widget().text()])
    form.dialog.close()
    return seen


def history(town):
    """A whole run is shown in a project that remembers another."""
    form = Form("link_range_table", {"TECHNOLOGY": 2, "TX_POWER": 5})
    form.run()
    form = Form("moskou_plan")
    seen = [form["TX_POWER"]]
    form.dialog.close()
    form = Form("moskou_plan", {**town, "TECHNOLOGY": 3})
    seen.append(form["TX_POWER"] or None)
    form.dialog.close()
    project.clear()
    return seen


@contextmanager
def later_qgis(panel_for_us):
    """Hides Processing's private modules, and shows the plugin alone another panel in a dialog."""

    def main_widget(dialog):
        panel = super(AlgorithmDialog, dialog).mainWidget()
        is_ours = sys._getframe(1).f_globals["__name__"].startswith(PLUGIN)
        return panel_for_us(panel) if is_ours else panel

    hidden = {name: None for name in sys.modules if name.startswith("processing.gui")}
    shown = {name: sys.modules[name] for name in hidden}
    sys.modules.update(hidden)
    with patch.object(AlgorithmDialog, "mainWidget", main_widget):
        reload()
        yield
    sys.modules.update(shown)


def changed_processing(town):
    """The dialogs of a QGIS whose private classes are not what they are today."""
    for name, output in (("Postes", "POLES"), ("Medidores", "METERS")):
        project.addMapLayer(QgsVectorLayer(town[output], name))

    def shown(form):
        asked = "METERS", "POLES", "POLE_ID", "TECHNOLOGY", "MAX_HOPS", "COST_FIELD", "CONFIDENCE"
        return [*(form[name] or None for name in asked), form.hint("TX_POWER")]

    with later_qgis(lambda _: QWidget()):
        seen = {"fresh": shown(form := Form("moskou_plan"))}
        form.choose(TECHNOLOGY=2, MAX_HOPS=2, COST_FIELD="price", CONFIDENCE=None)
        seen.update(ran=form.run(), menu=menu(town)[1], opened=[])
        for tool in registry.providerById("dap_planner").algorithms():
            seen["opened"].append((form := Form(tool.name())).dialog.isVisible())
            form.dialog.close()
        seen["recalled"] = shown(form := Form("moskou_plan"))
        form.dialog.close()
        with patch("processing.createAlgorithmDialog", None):
            seen["made_by_qgis"] = shown(form := Form("moskou_plan"))
            form.dialog.close()
    with later_qgis(lambda panel: SimpleNamespace(wrappers=panel.wrappers.values)):
        seen["wrappers_by_a_method"] = shown(form := Form("moskou_plan"))
        form.dialog.close()
    project.clear()
    return seen


def listed(wrapper):
    box = wrapper.wrappedWidget().findChild(QComboBox)
    return sorted(box.itemText(n).split(" [")[0] for n in range(box.count()))


def tables(town):
    """A project whose meters and readings are tables with no geometry."""
    for name, text in (
        ("meters", "id,lon,lat\nm1,-48.65,-27.6\n"),
        ("readings", "no,floor_dbm,RSSI,metres\n1,-110,-90,50\n"),
    ):
        (path := FOLDER / f"{name}.csv").write_text(text)
        project.addMapLayer(QgsVectorLayer(str(path), name))
    project.addMapLayer(QgsVectorLayer(town["POLES"], "poles"))
    project.addMapLayer(QgsVectorLayer("Polygon?crs=EPSG:4326", "blocks", "memory"))
    form = Form("moskou_plan")
    seen = {"dialog": listed(form.widgets["METERS"]), "chosen": [form["METERS"], form["POLES"]]}
    form.dialog.close()
    form = Form("calibrate_radio")
    form.choose(READINGS=project.mapLayersByName("readings")[0].id())
    seen["signal"] = form["SIGNAL_FIELD"]
    form.dialog.close()
    dialog = BatchAlgorithmDialog(registry.createAlgorithmById("dap_planner:moskou_plan"))
    panel = dialog.mainWidget()
    seen["batch"] = listed(panel.wrappers[0][panel.parameter_to_column["METERS"]])
    project.clear()
    return seen


def export(town):
    """A project with a head-end's export, whose meters have heights."""
    for name, text in (
        ("meters", "id,lon,lat,height\nm1,-48.65,-27.6,3\n"),
        ("readings", "meter_id,rssi\nm1,-90\n"),
    ):
        (path := FOLDER / f"export_{name}.csv").write_text(text)
        project.addMapLayer(QgsVectorLayer(str(path), name))
    form, asked = Form("calibrate_radio"), ("METERS", "METER_ID", "READING_METER_FIELD")
    form.choose(READINGS=project.mapLayersByName("readings")[0].id())
    seen = {"meters": [[form[name] or None for name in asked]]}
    for kind in (1, 0, 2):
        form.choose(SURVEY_KIND=kind)
        seen["meters"].append([form[name] or None for name in asked])
    form.dialog.setParameters({"METER_HEIGHT_FIELD": "height"})
    form.choose(TECHNOLOGY=2)
    seen["height"] = form["METER_HEIGHT_FIELD"]
    form.dialog.close()
    project.clear()
    return seen


def unexplained(_):
    """The empty number boxes, of all tools, that do not say what is used in their place."""
    found = []
    for tool in registry.providerById("dap_planner").algorithms():
        form = Form(tool.name())
        numbers = (one.name() for one in tool.parameterDefinitions() if one.type() == "number")
        found += [name for name in numbers if form.hint(name) == "Not set"]
        form.dialog.close()
    return found


def ours():
    """The plugin's actions in the main window."""
    actions = qgis.utils.iface.mainWindow().findChildren(QAction, QRegularExpression("dap_planner"))
    return [
        one.text()
        for one in [*actions, *qgis.utils.iface.pluginToolBar().actions()]
        if one in actions or one.menu()
    ]


def entries(holder):
    [menu] = [action.menu() for action in holder.actions() if action.text() == "DAP Planner"]
    return [action.text() for action in menu.actions()]


def menu(_):
    """Two tools are open at once, and are closed in the order in which they were opened."""
    window, dialogs = qgis.utils.iface.mainWindow(), []
    for tool in ("moskou_plan", "calibrate_radio"):
        before = window.findChildren(AlgorithmDialog)
        window.findChild(QAction, f"dap_planner_{tool}").trigger()
        dialogs += [new for new in window.findChildren(AlgorithmDialog) if new not in before]
    titles = [dialog.windowTitle() for dialog in dialogs if dialog.isVisible()]
    for dialog in dialogs:
        dialog.close()
    iface = qgis.utils.iface
    return [entries(iface.pluginMenu()), entries(iface.pluginToolBar())], titles


def after_a_survey(_):
    """Which groups are ticked once a plan has followed a calibration."""
    files = {name: str(FOLDER / f"survey_{name}.gpkg") for name in ("METERS", "POLES")}
    survey = {name: str(FOLDER / f"{name}.gpkg") for name in ("READINGS", "SURVEY_DAPS")}
    processing.run("dap_planner:create_sample", {"LAYOUT": 1, "BLOCKS": 4, **files, **survey})
    fields = {"SIGNAL_FIELD": "signal_dbm", "READING_DAP_FIELD": "dap_id", "SURVEY_DAP_ID": "id"}
    given = {**survey, **fields, "TECHNOLOGY": 3, "RESIDUALS": "TEMPORARY_OUTPUT"}
    processing.runAndLoadResults("dap_planner:calibrate_radio", given)
    processing.runAndLoadResults("dap_planner:moskou_plan", {**files, "DAPS": "TEMPORARY_OUTPUT"})
    seen = [(group.name()[:9], group.isVisible()) for group in project.layerTreeRoot().findGroups()]
    project.clear()
    return seen


def mending(_):
    """What the dialog opens with in the sample town, whether it runs, and the layers after that."""
    outputs = dict.fromkeys(("METERS", "POLES", "EXISTING_DAPS", "EXPORT"), "TEMPORARY_OUTPUT")
    processing.runAndLoadResults("dap_planner:create_sample", {"LAYOUT": 1, "BLOCKS": 6, **outputs})
    form = Form("mend_network")
    names = "EXISTING_DAPS", "SURVEY_DAP_ID", "READINGS", "READING_METER_FIELD", "SIGNAL_FIELD"
    seen = [form[name] for name in (*names, "READING_DAP_FIELD", "MAX_HOPS")]
    form.choose(BUDGET=2)
    seen += [form.run(), [layer.name() for layer in project.mapLayers().values()]]
    project.clear()
    return seen


def model(town):
    algorithm, context = QgsProcessingModelAlgorithm(), createContext()
    algorithm.fromFile(
        str(
            Path(sys.modules[PLUGIN].__file__).parent
            / "examples"
            / "coverage_plan_post_optimize.model3"
        )
    )
    sinks = (
        one.name() for one in algorithm.destinationParameterDefinitions() if one.type() == "sink"
    )
    outputs = {
        name: QgsProcessingOutputLayerDefinition("TEMPORARY_OUTPUT", project) for name in sinks
    }
    processing.runAndLoadResults(algorithm, {**town, **outputs}, context=context)
    return legend()


def run_batch(tool, town, feeders, output, **settings):
    dialog = BatchAlgorithmDialog(
        registry.createAlgorithmById(f"dap_planner:{tool}"), qgis.utils.iface.mainWindow()
    )
    panel, groups = dialog.mainWidget(), len(project.layerTreeRoot().findGroups())
    for _ in feeders[1:]:
        panel.addRow(1)
    for row, feeder in enumerate(feeders):
        values = {"METERS": f"{town['METERS']}|subset=feeder = '{feeder}'", "POLES": town["POLES"]}
        values.update(settings)
        for name, value in values.items():
            panel.wrappers[row][panel.parameter_to_column[name]].setParameterValue(
                value, createContext()
            )
        panel.tblParameters.cellWidget(row + 1, panel.parameter_to_column[output]).setValue(
            str(FOLDER / f"{tool}_{feeder}_{groups}.gpkg")
        )
    panel.checkLoadLayersOnCompletion.setChecked(True)
    dialog.runAlgorithm()
    # Newer QGIS runs the rows in the background.
    wait(lambda: len(project.layerTreeRoot().findGroups()) >= groups + len(feeders))
    return [group.isVisible() for group in project.layerTreeRoot().findGroups()]


def batch(town):
    project.clear()
    run_batch("moskou_plan", town, ["F1", "none", "F2"], "DAPS", TECHNOLOGY=0, MAX_HOPS=1)
    return sorted(legend())


def feeders(town):
    """Which plans are ticked after a batch of two feeders, and after the first is planned again."""
    project.clear()
    seen = [run_batch("plan_mesh", town, names, "PLAN_FILE") for names in (["F1", "F2"], ["F1"])]
    project.clear()
    return seen


def jobs(town):
    """What the tools for a job open with, one after another, and whether each runs."""
    for name, output in (("Postes", "POLES"), ("Medidores", "METERS")):
        project.addMapLayer(QgsVectorLayer(town[output], name))
    given = {"TECHNOLOGY": 8, "PROFILE": str(FOLDER / "lorawan.json")}
    seen, lorawan = [], processing.run("dap_planner:link_range_table", given)
    for tool in ("plan_mesh", "plan_gateways", "plan_gateways", "moskou_plan", "plan_mesh"):
        form = Form(tool)
        radios = [
            name.partition(" (")[0]
            for name in form.dialog.algorithm().parameterDefinition("TECHNOLOGY").options()
        ]
        seen.append([radios[form["TECHNOLOGY"]], form["MAX_HOPS"], form["PAYLOAD"] or None])
        if tool == "plan_gateways":
            form.choose(TECHNOLOGY=radios.index("LoRaWAN AU915"))
        if tool == "moskou_plan":
            form.choose(RADIO_PROFILE=lorawan["PROFILE"])
        seen[-1].append(form.run())
    project.clear()
    return seen


def iterate(town):
    """One run for each feature: here, for each feeder's meters gathered into a MultiPoint."""
    gathered = processing.run(
        "native:collect", {"INPUT": town["METERS"], "FIELD": ["feeder"], "OUTPUT": "memory:"}
    )
    algorithm, context, feedback = (
        registry.createAlgorithmById("dap_planner:moskou_plan"),
        createContext(),
        QgsProcessingFeedback(),
    )
    given = {**town, "METERS": gathered["OUTPUT"], "DAPS": str(FOLDER / "each.gpkg")}
    assert executeIterating(algorithm, given, "METERS", context, feedback)
    handleAlgorithmResults(algorithm, context, feedback, False)
    return [QgsVectorLayer(str(path)).featureCount() for path in sorted(FOLDER.glob("each*.gpkg"))]


def stop(_):
    """Presses the dialog's button during a search that would go on for hours."""
    layers = dict.fromkeys(["METERS", "POLES"], "memory:")
    town = processing.run("dap_planner:create_sample", {"BLOCKS": 8, **layers})
    given = {name: project.addMapLayer(town[name]).id() for name in layers}
    form = Form("moskou_plan", {**given, "TECHNOLOGY": 0, "MAX_HOPS": 1, "RANGE": 90})
    form.choose(TIME_LIMIT=10**5)
    bars, results = (form.dialog.messageBar(), qgis.utils.iface.messageBar()), []
    form.dialog.algorithmFinished.connect(lambda _, found: results.append(found))
    form.dialog.runAlgorithm()

    def buttons():
        items = (item for bar in bars for item in bar.items())
        return [b for item in items for b in item.findChildren(QPushButton) if "Stop" in b.text()]

    wait(buttons)
    offered = len(buttons())
    buttons()[0].click()
    wait(lambda: results)
    form.dialog.close()
    project.clear()
    return results[0]["COVERED_COUNT"], results[0]["GAP"] > 0, offered, len(buttons())


def reload():
    qgis.utils.unloadPlugin(PLUGIN)
    left = (
        [name for name in sys.modules if "dap_planner" in name],
        registry.providerById("dap_planner") is not None,
        ours(),
    )
    qgis.utils.loadPlugin(PLUGIN)
    qgis.utils.startPlugin(PLUGIN)
    return left, processing.run("dap_planner:link_range_table", {})["RANGE_RURAL"]


def visit():
    notes = {}
    try:
        notes["installed"] = install()
        files = {name: str(FOLDER / f"{name}.gpkg") for name in ("METERS", "POLES")}
        town = processing.run("dap_planner:create_sample", {"LAYOUT": 1, "BLOCKS": 4, **files})
        runs = plan, model, batch, feeders, jobs, iterate, stop, after_a_survey, mending
        forms = dialogs, tables, export, unexplained, menu, headings, history, changed_processing
        for step in (*runs, *forms):
            notes[step.__name__] = step(town)
        notes["reload"] = reload()
    except Exception:
        notes["error"] = traceback.format_exc()
    (FOLDER / "notes.json").write_text(json.dumps(notes))
    os._exit(0)


QTimer.singleShot(0, visit)
