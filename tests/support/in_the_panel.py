"""A planner at the panel, with real mouse events, run inside the desktop by ``qgis --code``."""

import json
import os
import sys
import time
import traceback
from pathlib import Path

import pyplugin_installer
import qgis.utils
from qgis import processing
from qgis.core import (
    QgsApplication,
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsGeometry,
    QgsPointXY,
    QgsProject,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import (
    QEvent,
    QObject,
    QPoint,
    QPointF,
    QRegularExpression,
    Qt,
    QTimer,
    QUrl,
    pyqtSlot,
)
from qgis.PyQt.QtGui import QDesktopServices, QMouseEvent, QTextCursor, QTextDocument
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import (
    QAction,
    QApplication,
    QDockWidget,
    QFileDialog,
    QLabel,
    QLineEdit,
    QMessageBox,
    QTextEdit,
    QToolButton,
)

FOLDER = Path(os.environ["VISIT_FOLDER"])
PLUGIN, PLAN = "dap_planner_qgis", str(FOLDER / "plan.gpkg")
LEFT, PLAIN = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
iface, project = qgis.utils.iface, QgsProject.instance()
canvas, window = iface.mapCanvas(), iface.mainWindow()
#: What a screen of 1366 × 768 leaves of a window, between its title and the task bar.
LAPTOP = 1366, 698
ITEMS_AT_FIRST = len(canvas.scene().items())
errors = []


def dock():
    return qgis.utils.plugins[PLUGIN].dock


def wait(is_done):
    deadline = time.monotonic() + 60
    QApplication.processEvents()
    while not is_done():
        assert time.monotonic() < deadline, dock().widgets.warning.text()
        QTest.qWait(5)


def settle():
    def is_done():
        session = dock().session
        is_shown = session and session.is_up_to_date and not dock().controls.answers.is_busy
        return is_shown and not session.is_searching and session.read_rate is not None

    wait(is_done)


def live(name):
    group = project.layerTreeRoot().children()[0]
    return next(node.layer() for node in group.findLayers() if node.name() == name)


def ids(name, field, where="TRUE"):
    return sorted(row[field] for row in live(name).getFeatures(where))


def daps():
    return ids("DAPs", "pole_id")


def pixel(name, field, value):
    """Two pixels off, as a hand would be."""
    point = next(live(name).getFeatures(f"{field} = '{value}'")).geometry().asPoint()
    place = canvas.getCoordinateTransform().transform(
        canvas.mapSettings().layerToMapCoordinates(live(name), point)
    )
    return QPoint(round(place.x()) + 1, round(place.y()) - 1)


def pole(name):
    return pixel("Candidate poles", "pole_id", name)


def click(place):
    QTest.mouseClick(canvas.viewport(), LEFT, PLAIN, place)
    settle()


def drag(start, end):
    QTest.mousePress(canvas.viewport(), LEFT, PLAIN, start)
    move = QMouseEvent(QEvent.Type.MouseMove, QPointF(end), Qt.MouseButton.NoButton, LEFT, PLAIN)
    QApplication.sendEvent(canvas.viewport(), move)
    QTest.mouseRelease(canvas.viewport(), LEFT, PLAIN, end)
    settle()


def hover(place):
    """The name that the map shows for what a click would hit."""
    none = Qt.MouseButton.NoButton
    move = QMouseEvent(QEvent.Type.MouseMove, QPointF(place), none, none, PLAIN)
    QApplication.sendEvent(canvas.viewport(), move)
    label = canvas.findChild(QLabel, "dap_planner_highlight")
    return label.text() if label.isVisible() else None


def find(text):
    dock().widgets.find_box.setText(text)
    QTest.keyClick(dock().widgets.find_box, Qt.Key.Key_Return)
    settle()
    return dock().widgets.answer.toPlainText().splitlines()


def press(text):
    QTest.mouseClick(next(b for b in dock().findChildren(QToolButton) if b.text() == text), LEFT)


def follow_link(text):
    browser = dock().widgets.answer
    cursor = browser.document().find(text, 0, QTextDocument.FindFlag.FindCaseSensitively)
    cursor.setPosition(cursor.selectionStart() + 1, QTextCursor.MoveMode.MoveAnchor)
    QTest.mouseClick(browser.viewport(), LEFT, PLAIN, browser.cursorRect(cursor).center())
    settle()


def answer_with(reply):
    """The next dialog: a button of a question, or a file's name."""

    def look():
        dialog = QApplication.activeModalWidget()
        if isinstance(dialog, QMessageBox):
            QTest.mouseClick(dialog.button(getattr(QMessageBox.StandardButton, reply)), LEFT)
        elif isinstance(dialog, QFileDialog):
            dialog.findChild(QLineEdit, "fileNameEdit").setText(reply)
            QTest.keyClick(dialog, Qt.Key.Key_Return)
        else:
            QTimer.singleShot(20, look)

    QTimer.singleShot(20, look)


def saved_daps(path=PLAN):
    layer = QgsVectorLayer(f"{path}|layername=daps")
    return sorted(dap["pole_id"] for dap in layer.getFeatures())


def photograph(name):
    if folder := os.environ.get("DAP_PLANNER_PHOTOGRAPHS"):
        QTest.qWait(700)
        window.grab().save(f"{folder}/{name}.png")


def points(**places):
    """Metres east and north, in a UTM zone."""
    layer = QgsVectorLayer("Point?crs=EPSG:31982&field=id:string", "", "memory")
    for name, (x, y) in places.items():
        feature = QgsFeature()
        feature.setAttributes([name])
        feature.setGeometry(QgsGeometry.fromWkt(f"Point ({700_000 + x} {7_000_000 + y})"))
        layer.dataProvider().addFeature(feature)
    return layer


def open_panel():
    window.findChild(QAction, "dap_planner_panel").trigger()
    settle()
    project.setCrs(QgsCoordinateReferenceSystem("EPSG:3857"))
    QTest.qWait(100)
    zoom_to_all()


def zoom_to_all():
    canvas.setExtent(
        canvas.mapSettings()
        .layerExtentToOutputExtent(live("Meter status"), live("Meter status").extent())
        .scaled(1.7)
    )


def begin():
    """Two hamlets, each with a spare pole, and a farm that is too far from its pole."""
    QgsApplication.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)
    pyplugin_installer.instance().installFromZipFile(str(next(FOLDER.glob("*.zip"))))
    window.resize(*LAPTOP)
    meters = points(
        a1=(0, 60), a2=(30, 60), a3=(0, 125), b1=(400, 60), b2=(430, 60), farm=(200, 300)
    )
    poles = points(A=(0, 0), A2=(-85, 60), B=(400, 0), B2=(500, 60), F=(200, 195))
    given = {"METER_ID": "id", "POLE_ID": "id", "TECHNOLOGY": 3, "MAX_HOPS": 2, "PLAN_FILE": PLAN}
    priced = processing.run(
        "native:fieldcalculator",
        {"INPUT": poles, "FIELD_NAME": "price", "FORMULA": "length(id)", "OUTPUT": "memory:"},
    )["OUTPUT"]
    processing.runAndLoadResults(
        "dap_planner:moskou_plan",
        {"METERS": meters, "POLES": priced, "COST_FIELD": "price", **given},
    )
    window.findChild(QDockWidget, "ResultsViewer").show()
    QTest.qWait(50)
    open_panel()
    groups = project.layerTreeRoot().findGroups()
    return daps(), groups[0].name(), [group.isVisible() for group in groups]


def edits():
    seen = []
    for act in (
        lambda: drag(pole("A"), pole("F")),
        lambda: press("Undo"),
        lambda: QTest.keyClick(
            canvas,
            Qt.Key.Key_Z,
            Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.ShiftModifier,
        ),
        lambda: (press("Add"), click(pole("A2"))),
        lambda: (press("Select"), click(pole("F")), QTest.keyClick(canvas, Qt.Key.Key_Delete)),
        lambda: drag(pole("B"), pole("B") + QPoint(-200, 0)),
    ):
        act()
        settle()
        seen.append(
            [daps(), ids("Meters gained and lost", "meter_id"), len(ids("Links", "meter_id"))]
        )
    return seen, dock().widgets.warning.text(), dock().widgets.name.text()


def a_dap():
    click(pole("B"))
    photograph("dap")
    seen = dock().widgets.answer.toPlainText(), ids("Marks", "mark")
    follow_link("B2")
    return *seen, daps()


def meters():
    texts = []
    for name in ("a3", "farm"):
        click(pixel("Meter status", "meter_id", name))
        photograph(name)
        texts.append(dock().widgets.answer.toPlainText())
    return texts


def planning_again():
    seen = []
    click(pole("B2"))
    press("Pin")
    press("Area")
    drag(pole("B") + QPoint(-60, 60), pole("B2") + QPoint(60, -60))
    for before in (
        lambda: None,
        lambda: click(pole("F")),
        lambda: (press("Forbid"), click(pole("A"))),
    ):
        before()
        settle()
        QTest.mouseClick(dock().widgets.replan, LEFT)
        settle()
        seen.append(daps())
    return seen


def saving():
    press("Save")
    settle()
    seen = [saved_daps(), dock().widgets.name.text()]
    press("Add")
    click(pole("F"))
    answer_with(str(FOLDER / "variant"))
    press("Save as a variant…")
    settle()
    answer_with(PLAN)
    press("Compare with another plan…")
    settle()
    photograph("compared")
    return *seen, saved_daps(FOLDER / "variant.gpkg"), dock().widgets.answer.toPlainText()


def signal():
    processing.runAndLoadResults(
        "dap_planner:signal_map", {"PLAN": PLAN, "OUTPUT": "TEMPORARY_OUTPUT"}
    )
    group = project.layerTreeRoot().children()[0]
    seen = group.name(), group.findLayers()[0].layer().renderer().type()
    project.layerTreeRoot().removeChildNode(group)
    return seen


def closing():
    seen = []
    click(pole("B"))
    answer_with("Cancel")
    press("Close the plan")
    seen.append(dock().session is not None)
    answer_with("Cancel")
    iface.actionExit().trigger()
    project.write(str(FOLDER / "project.qgz"))
    answer_with("Save")
    project.clear()
    wait(lambda: dock().session is None)
    seen.append(saved_daps(FOLDER / "variant.gpkg"))
    iface.addProject(str(FOLDER / "project.qgz"))
    seen.append([(g.name(), g.isVisible()) for g in project.layerTreeRoot().findGroups()])
    return seen


def form(tool):
    dialog = processing.createAlgorithmDialog(f"dap_planner:{tool}")
    dialog.show()
    return dialog


def offered(dialog, name):
    return Path(dialog.mainWidget().wrappers[name].parameterValue() or "").name


def run(dialog, **values):
    ended = []
    dialog.setParameters(values)
    dialog.algorithmFinished.connect(lambda *outcome: ended.extend(outcome))
    dialog.runAlgorithm()
    wait(lambda: ended)
    assert ended[0], log_of(dialog)
    QTest.qWait(1)


def log_of(dialog):
    return dialog.findChild(QTextEdit, "txtLog").toPlainText()


def shown():
    """The panel's file, and the groups that the map shows."""
    groups = project.layerTreeRoot().findGroups()
    return dock().session.path.name, [group.name() for group in groups if group.isVisible()]


def a_second_plan():
    """Two hamlets, whose DAPs have dearer poles close by. The first plan's layer stays active."""
    project.clear()
    meters = points(a1=(0, 40), a2=(30, 40), far=(0, 150), b1=(900, 40), B=(930, 40))
    poles = points(A=(0, 0), Aa=(25, 0), Aaa=(-25, 0), B=(900, 0), Bb=(925, 0))
    priced = processing.run(
        "native:fieldcalculator",
        {"INPUT": poles, "FIELD_NAME": "price", "FORMULA": "length(id)", "OUTPUT": "memory:"},
    )["OUTPUT"]
    for layer, name in ((meters, "meters"), (priced, "poles")):
        layer.setName(name)
        project.addMapLayer(layer)
    dock().hide()
    dialog, seen = form("moskou_plan"), []
    for name in ("first", "second"):
        seen.append(offered(dialog, "EARLIER_PLAN"))
        given = {"COST_FIELD": "price", "RANGE": 80, "MAX_HOPS": 1}
        run(dialog, **given, PLAN_FILE=str(FOLDER / f"{name}.gpkg"))
    log = log_of(dialog)
    dialog.close()
    iface.setActiveLayer(project.layerTreeRoot().findGroups()[1].findLayers()[0].layer())
    open_panel()
    return seen, shown(), log


def room():
    viewer = window.findChild(QDockWidget, "ResultsViewer")
    viewer.show()
    find("A")
    photograph("room")
    return window.height() - LAPTOP[1], viewer.isHidden(), dock().widgets.answer.height()


def finding():
    canvas.zoomScale(50_000)
    seen = [find(" bb ")[:2], round(canvas.scale())]
    seen.append((pole("Bb") - canvas.viewport().rect().center()).manhattanLength() < 5)
    seen += [find("B")[0], find("B")[0]]
    find("<b>x")
    return *seen, dock().widgets.warning.text()


def aiming():
    """At a scale where the poles are not drawn, and lie two pixels apart."""
    zoom_to_all()
    canvas.zoomScale(50_000)
    press("Forbid")
    seen = [hover(pole("Aa"))]
    click(pole("Aa"))
    seen += [dock().widgets.status.text(), hover(pole("Aa"))]
    click(pole("Aa"))
    seen.append(ids("Candidate poles", "pole_id", "may_have_dap = 0"))
    press("Select")
    seen.append(hover(pixel("Meter status", "meter_id", "far")))
    press("Add")
    seen.append(hover(pole("Aa") + QPoint(20, 0)))
    return seen


def repairing():
    QTest.mouseClick(dock().widgets.repair, LEFT)
    settle()
    seen = [daps(), dock().widgets.status.text()]
    press("Area")
    drag(pole("B") + QPoint(-20, 20), pole("B") + QPoint(20, -20))
    QTest.mouseClick(dock().widgets.replan, LEFT)
    settle()
    return *seen, dock().widgets.status.text()


class Browser(QObject):
    page = ""

    @pyqtSlot(QUrl)
    def open(self, url):
        self.page = Path(url.toLocalFile()).read_text(encoding="utf-8")


def unsaved_edits():
    """The buttons Report and Export, with A forbidden and Aa in its place."""
    QDesktopServices.setUrlHandler("file", browser := Browser(), "open")
    press("Report")
    wait(lambda: browser.page)
    QDesktopServices.unsetUrlHandler("file")
    seen = [">Aa<" in browser.page]
    press("Export…")
    [dialog] = (
        window
        for window in QApplication.topLevelWidgets()
        if window.isVisible() and hasattr(window, "runAlgorithm")
    )
    run(dialog, CREW_LIST=str(FOLDER / "crew.csv"))
    seen.append("unsaved edits to second.gpkg" in log_of(dialog))
    dialog.close()
    crew = (FOLDER / "crew.csv").read_text(encoding="utf-8").splitlines()[1:]
    seen.append([name for name in ("A", "Aa", "B") if any(name in row.split(",") for row in crew)])
    return *seen, saved_daps(FOLDER / "second.gpkg"), dock().widgets.name.text()


def following():
    dialog, seen, tool = form("update_plan"), [], canvas.mapTool()
    for name, reply in (("third", "Cancel"), ("fourth", "Discard")):
        dialog.activateWindow()
        QApplication.sendEvent(dialog, QEvent(QEvent.Type.WindowActivate))
        seen.append(offered(dialog, "PLAN"))
        answer_with(reply)
        run(dialog, PLAN_FILE=str(FOLDER / f"{name}.gpkg"))
        settle()
        seen.append(shown())
    dialog.close()
    canvas.setMapTool(tool)  # As the toolbox does when a dialog closes.
    return *seen, daps(), dock().isUserVisible()


def over_the_same_file():
    """A plan with another radio keeps a pole that was forbidden in the panel, and not saved."""
    find("B")
    press("Forbid")
    click(pole("B"))
    dialog = form("moskou_plan")
    earlier = offered(dialog, "EARLIER_PLAN")
    answer_with("Discard")
    run(dialog, RANGE=90, PLAN_FILE=str(FOLDER / earlier))
    dialog.close()
    settle()
    return shown(), daps()


def hidden():
    project.layerTreeRoot().children()[0].setItemVisibilityChecked(False)
    project.layerTreeRoot().findGroups()[-1].setItemVisibilityChecked(True)
    dialog = form("export_plan")
    plan = offered(dialog, "PLAN")
    dialog.close()
    press("Forbid")
    click(pole("Bb"))
    seen = plan, daps(), shown()
    press("Close the plan")
    plan = offered(dialog := form("signal_map"), "PLAN")
    dialog.close()
    return *seen, plan


def out_of_view():
    """Whether a pole is in view once the panel has opened, with the map far from the plan."""
    canvas.setCenter(QgsPointXY(-5e6, -3e6))
    window.findChild(QAction, "dap_planner_panel").trigger()
    settle()
    is_in_view = canvas.viewport().rect().contains(pole("Bb"))
    press("Close the plan")
    return is_in_view


def no_plan_file():
    open_panel()
    given = {name: project.mapLayersByName(name.lower())[0] for name in ("METERS", "POLES")}
    processing.runAndLoadResults("dap_planner:moskou_plan", {**given, "DAPS": "memory:"})
    wait(lambda: dock().session is None)
    groups = [group.isVisible() for group in project.layerTreeRoot().findGroups()]
    return groups[0], sum(groups), dock().widgets.warning.text()


def unloading():
    groups = len(project.layerTreeRoot().findGroups())
    open_panel()
    press("Forbid")
    click(pole("Bb"))
    answer_with("Discard")
    qgis.utils.unloadPlugin(PLUGIN)
    QTest.qWait(50)
    ours = QRegularExpression("dap_planner")
    return {
        "widgets": len(window.findChildren(QDockWidget, ours) + window.findChildren(QAction, ours)),
        "modules": [name for name in sys.modules if "dap_planner" in name],
        "threads": [t.name for t in sys.modules["threading"].enumerate() if "panel" in t.name],
        "items": len(canvas.scene().items()) - ITEMS_AT_FIRST,
        "labels": len(canvas.findChildren(QLabel, ours)),
        "groups": len(project.layerTreeRoot().findGroups()) - groups,
        "tool": type(canvas.mapTool()).__name__ == "MapTool",
        "saved": "Bb" not in saved_daps(FOLDER / "fourth.gpkg"),
    }


def visit():
    notes = {}
    sys.excepthook = lambda *error: errors.append("".join(traceback.format_exception(*error)))
    try:
        for step in (
            begin,
            edits,
            a_dap,
            meters,
            planning_again,
            saving,
            signal,
            closing,
            a_second_plan,
            room,
            finding,
            aiming,
            repairing,
            unsaved_edits,
            following,
            over_the_same_file,
            hidden,
            out_of_view,
            no_plan_file,
            unloading,
        ):
            notes[step.__name__] = step()
            (FOLDER / "notes.json").write_text(
                json.dumps({**notes, "error": f"It crashed. {errors}"})
            )
    except Exception:
        errors.append(traceback.format_exc())
    (FOLDER / "notes.json").write_text(json.dumps({**notes, "error": "".join(errors)}))
    os._exit(0)


QTimer.singleShot(0, visit)
