"""The dock: it opens, saves and closes plan files, and never drops an edit without asking."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import Any

from qgis.core import QgsApplication, QgsProcessingUtils, QgsProject
from qgis.gui import QgsApplicationExitBlockerInterface, QgsDockWidget
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QEventLoop, Qt, QTimer, QUrl
from qgis.PyQt.QtGui import QDesktopServices
from qgis.PyQt.QtWidgets import QDockWidget, QFileDialog, QMessageBox

from ...errors import InputError
from ...runtime.language import tr
from ..launch import open_tool
from ..manual import page_url
from ..storage.inputs import check_edits_are_saved
from ..writing.loading import RunGroup
from . import one_plan
from .back_end import EditingBackEnd
from .controls import Controls
from .inspector import Variant
from .map_tool import MapTool
from .report_task import EXPORT, ReportLog, ReportTask
from .serial_worker import SerialWorker
from .session import Session
from .widgets import Widgets

#: The docks of Processing that open beside ours, and would take its room.
_PROCESSING_DOCKS = ("ResultsViewer", "ProcessingToolbox")


class _ExitBlocker(QgsApplicationExitBlockerInterface):
    """The hook that has the dock ask about unsaved edits before QGIS exits."""

    def __init__(self, dock: Dock) -> None:
        super().__init__()
        self._dock = dock

    def allowExit(self) -> bool:
        return self._dock.close_plan()


class Dock(QgsDockWidget):
    """The panel in which one plan file at a time is edited.

    Hiding it keeps its plan open.
    """

    def __init__(self, iface: Any) -> None:
        super().__init__(tr("DAP plan"), iface.mainWindow())
        self.setObjectName("dap_planner_dock")
        self._iface, self._project = iface, QgsProject.instance()
        self.session: Session | None = None
        self.controls: Controls | None = None
        self._is_asking = False
        self._tool = MapTool(iface.mapCanvas())
        self.widgets = widgets = Widgets()
        self._opening = SerialWorker(self)
        self._opening.warned.connect(self.widgets.warning.add)
        self._opening.failed.connect(self.widgets.warning.add)
        self._opening.changed.connect(self._show)
        widgets.open.triggered.connect(lambda: self._choose_and_open())
        widgets.save.triggered.connect(lambda: self._save())
        widgets.save_as.triggered.connect(lambda: self._save(as_variant=True))
        widgets.compare.triggered.connect(lambda: self._compare())
        widgets.close_plan.triggered.connect(lambda: self.close_plan())
        widgets.help.triggered.connect(lambda: QDesktopServices.openUrl(QUrl(page_url("panel"))))
        widgets.report.triggered.connect(lambda: self._report())
        widgets.export.triggered.connect(lambda: self._export())
        self._blocker = _ExitBlocker(self)
        iface.registerApplicationExitBlocker(self._blocker)
        iface.addDockWidget(Qt.DockWidgetArea.RightDockWidgetArea, self)
        self._take_the_full_height()
        self.setWidget(widgets)  # Only now, or the window would grow to make room for it.
        one_plan.install(self)
        self._show()

    def appear(self) -> None:
        """Show the dock, with the plan that the map shows."""
        self.setUserVisible(True)
        if self._opening.is_busy or (path := one_plan.current_plan(self._project)) is None:
            return
        if self.session is None or self.session.path != path:
            self.open(path)
        if self.session:
            self.session.layers.group.show()

    def follow(self, path: Path | None, group: RunGroup) -> None:
        """Go on with the plan that a run is loading, and with its file if it has one."""
        QTimer.singleShot(0, partial(self._follow, path, group))  # Once that run has ended.

    def open(self, path: Path) -> None:
        """Close the current plan, and start to open a plan file in its place."""
        try:
            check_edits_are_saved(self._project, path)
        except InputError as error:
            self.widgets.warning.add(str(error))
            return
        if self.close_plan():
            datums = self._project.transformContext()
            self._opening.start(partial(EditingBackEnd, path, datums), self._begin)

    def close_plan(self, may_stay: bool = True) -> bool:
        """Close the open plan, asking about unsaved edits, and return whether it closed.

        If it may not stay, the user must save or discard.
        """
        if self._is_asking:
            return False
        self._is_asking = True
        try:
            if self.session and not self._settle(self.session, may_stay):
                return False
        finally:
            self._is_asking = False
        self._opening.cancel()
        if self.session and self.controls:
            self.controls.close()
            self.session.close()
            self.session.deleteLater()
        self.session = self.controls = None
        self.widgets.warning.hide()
        self._show()
        return True

    def remove(self) -> None:
        """Close the plan, and take the dock out of QGIS for good."""
        self.close_plan(may_stay=False)
        one_plan.install()
        self._opening.close()
        self._tool.remove()
        self._iface.unregisterApplicationExitBlocker(self._blocker)
        self._iface.removeDockWidget(self)
        self.setParent(None)
        self.deleteLater()

    def _take_the_full_height(self) -> None:
        """Share our side of the window by tabs. Stacked, the docks outgrow a laptop's screen."""
        window = self._iface.mainWindow()
        for other in window.findChildren(QDockWidget):
            is_beside = window.dockWidgetArea(other) == window.dockWidgetArea(self)
            is_in_use = other.isVisible() or other.objectName() in _PROCESSING_DOCKS
            if other is not self and is_beside and is_in_use and not other.isFloating():
                window.tabifyDockWidget(self, other)

    def _follow(self, path: Path | None, group: RunGroup) -> None:
        """Leave the open plan for a run's, unless the user would rather stay with it."""
        had_a_plan = self.session is not None
        if not self.close_plan():
            if self.session:
                self.session.layers.group.show()
            return
        if had_a_plan:
            group.show()
        if self.isHidden():
            return
        self.raise_()  # The run's report has brought the Results Viewer to the front.
        if path:
            self.open(path)
        else:
            self.widgets.warning.add(
                tr("The new plan has no plan file. To edit it here, run the tool again with one.")
            )

    def _begin(self, back_end: EditingBackEnd) -> None:
        self.session = session = Session(back_end, self)
        session.said.connect(self.widgets.status.say)
        session.warned.connect(self.widgets.warning.add)
        session.edited.connect(self._forget_messages)
        # Not at once: QGIS is in the midst of removing layers.
        session.layers.removed.connect(lambda: QTimer.singleShot(0, partial(self._lose, session)))
        self._show()
        self.controls = Controls(session, self.widgets, self._tool, self._iface)

    def _lose(self, session: Session) -> None:
        """Close a session whose layers were removed, unless it has been closed already."""
        if session is self.session:
            self.close_plan(may_stay=False)

    def _settle(self, session: Session, may_stay: bool) -> bool:
        """Ask until the edits are saved or given up, and return False if the user cancels.

        A save that fails leads to the question again.
        """
        session.stop()  # A search's best plan so far is an edit too.
        _wait_for(session)
        as_variant, buttons = session.is_outdated, QMessageBox.StandardButton
        while session.history.is_modified:
            text = tr("Save your edits to {name}?", name=session.path.name)
            offered = buttons.Save | buttons.Discard
            box = QMessageBox(QMessageBox.Icon.Question, "DAP Planner", text, offered, self)
            box.setTextFormat(Qt.TextFormat.PlainText)
            if may_stay:
                box.addButton(buttons.Cancel)
            if (answer := box.exec()) != buttons.Save:
                return answer == buttons.Discard
            self._save(as_variant)
            _wait_for(session)
            as_variant = True
        return True

    def _save(self, as_variant: bool = False) -> None:
        """Save the plan, asking for a name for a variant.

        A plan in QGIS's temporary folder would go with it, so it needs a name.
        """
        if (session := self.session) is None:
            return
        is_temporary = session.path.is_relative_to(QgsProcessingUtils.tempFolder())
        if not (as_variant or is_temporary):
            session.save(session.path)
            return
        folder = self._project.homePath() if is_temporary else str(session.path.parent)
        dialog = QFileDialog(self, tr("Save as a variant…"), folder, tr("Plan files (*.gpkg)"))
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setDefaultSuffix("gpkg")  # Before it asks whether to replace a file.
        if dialog.exec():
            session.save(Path(dialog.selectedFiles()[0]))

    def _choose_and_open(self) -> None:
        if path := self._chosen(tr("Open a plan file…")):
            self.open(path)

    def _compare(self) -> None:
        if (path := self._chosen(tr("Compare with another plan…"))) and self.controls:
            other = Variant(path, self._project.transformContext())
            self.controls.ask(partial(self.controls.inspector.variant, other))

    def _report(self) -> None:
        """Start to make the report. Its button rests until the browser has been given it."""
        if self.session is None:
            return
        log = ReportLog()
        log.failed.connect(self.widgets.warning.add)
        task = ReportTask(self.session.path, log)
        if not task.isCanceled():
            task.executed.connect(self._reported)
            self.widgets.report.setEnabled(False)
            self.widgets.status.say(tr("Making the report…"))
            QgsApplication.taskManager().addTask(task)
            sip.transferto(task, self._iface)  # Or Python would free its context as it runs.

    def _reported(self) -> None:
        self.widgets.report.setEnabled(self.session is not None)
        self.widgets.status.say()

    def _export(self) -> None:
        if self.session:
            self.session.layers.group.show()
            open_tool(EXPORT)

    def _chosen(self, title: str) -> Path | None:
        folder = str(self.session.path.parent) if self.session else self._project.homePath()
        name, _ = QFileDialog.getOpenFileName(self, title, folder, tr("Plan files (*.gpkg)"))
        return Path(name) if name else None

    def _forget_messages(self) -> None:
        self.widgets.status.say()
        self.widgets.warning.hide()

    def _show(self) -> None:
        """Bring up to date the widgets that depend only on whether a plan is open."""
        widgets, is_open = self.widgets, self.session is not None
        modes = widgets.modes.values()
        files = widgets.save_as, widgets.compare, widgets.close_plan, widgets.report, widgets.export
        for action in (*files, *modes):
            action.setEnabled(is_open)
        for widget in (
            widgets.find_box,
            widgets.totals,
            widgets.repair,
            widgets.replan,
            widgets.seconds,
        ):
            widget.setVisible(is_open)
        if not is_open:
            for action in (widgets.save, widgets.undo, widgets.redo, widgets.pin, widgets.delete):
                action.setEnabled(False)
            widgets.kind.hide()
            widgets.status.say()
            widgets.totals.clear()
            hint = (
                tr("Loading the plan…")
                if self._opening.is_busy
                else tr("Open a plan file to edit it.")
            )
            widgets.name.setText(hint)


def _wait_for(session: Session) -> None:
    """Wait for a search or a save to end, while the desktop goes on drawing."""
    loop = QEventLoop()
    session.changed.connect(loop.quit)
    while session.is_assessing or session.is_searching:
        loop.exec(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
    session.changed.disconnect(loop.quit)
