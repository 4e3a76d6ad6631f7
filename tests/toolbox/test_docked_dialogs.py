"""A tool's dialog as QGIS 4.2 shapes it: a plain widget, which QGIS puts in a window or a dock."""

import threading

import processing
import pytest
from qgis.gui import QgsMessageBar
from qgis.PyQt import sip
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QDockWidget, QMainWindow, QPushButton, QVBoxLayout, QWidget

from dap_planner.toolbox import launch
from dap_planner.toolbox.desktop import stop_button


class AlgorithmWidget(QWidget):
    def __init__(self, window):
        super().__init__()
        self._window, self._bar = window, QgsMessageBar()
        QVBoxLayout(self).addWidget(self._bar)

    def runAlgorithm(self):
        pytest.fail("Nothing here runs a tool.")

    def exec(self):
        pytest.fail("This would block until the dialog is closed.")

    def messageBar(self):
        return self._bar

    def showWidget(self):
        dock = QDockWidget()
        dock.setWidget(self)
        self._window.addDockWidget(Qt.DockWidgetArea.RightDockWidgetArea, dock)
        self._window.show()


@pytest.fixture
def dialog():
    window = QMainWindow()
    window.setCentralWidget(QgsMessageBar())
    stop_button.install(window.centralWidget())
    yield AlgorithmWidget(window)
    stop_button.install()
    sip.delete(window)


def test_the_menu_shows_it_and_does_not_wait(dialog, monkeypatch):
    monkeypatch.setattr(processing, "createAlgorithmDialog", lambda _: dialog)
    launch.open_tool("dap_planner:moskou_plan")
    assert dialog.isVisible() and not dialog.isWindow()


def test_it_gets_a_stop_button_while_a_search_runs(dialog):
    dialog.showWidget()
    with stop_button.offered("Plan DAPs", stop := threading.Event()):
        [button] = dialog.messageBar().currentItem().findChildren(QPushButton)
        button.click()
        assert stop.is_set()
    assert not dialog.messageBar().items()
