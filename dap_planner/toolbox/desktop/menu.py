"""The plugin's menu, and its buttons on the toolbar."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import Any, Callable

from qgis.PyQt.QtCore import QUrl
from qgis.PyQt.QtGui import QDesktopServices, QIcon
from qgis.PyQt.QtWidgets import QAction, QMenu, QToolButton

from ...runtime.language import tr
from .. import ICON
from ..groups import Group, group_names
from ..launch import open_tool
from ..manual import page_url

_MENU = "DAP Planner"
_PANEL_ICON = str(Path(ICON).with_name("panel_icon.svg"))


class Menu:
    """The plugin's menu, with toolbar buttons for the tools to start with and for the panel.

    Those tools stand in the menu itself, and each other group of the toolbox is a submenu.
    """

    def __init__(self, iface: Any, algorithms: list[Any], show_panel: Callable[[], None]) -> None:
        self._iface = iface
        self._actions: list[QAction] = []
        self._groups = {group: QMenu(name) for group, name in group_names().items()}
        for algorithm in algorithms:
            action = self._action(f"{algorithm.displayName()}…", algorithm.name())
            action.triggered.connect(partial(_open, algorithm.name()))
            self._groups[algorithm.GROUP].addAction(action)
        start, *others = (self._groups[group] for group in Group)
        panel = self._action(tr("Edit a plan on the map"), "panel")
        panel.triggered.connect(lambda: show_panel())
        panel.setIcon(QIcon(_PANEL_ICON))
        manual = self._action(tr("Manual"), "manual")
        manual.triggered.connect(lambda: QDesktopServices.openUrl(QUrl(page_url("tutorial"))))
        self._entries = [*start.actions(), panel, *(menu.menuAction() for menu in others), manual]
        for action in self._entries:
            iface.addPluginToMenu(_MENU, action)
        start.setTitle(_MENU)
        start.setIcon(QIcon(ICON))
        self._buttons = start.menuAction(), panel
        for action in self._buttons:
            iface.addToolBarIcon(action)
        button = iface.pluginToolBar().widgetForAction(start.menuAction())
        button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)

    def remove(self) -> None:
        """Take the menu and its buttons out of QGIS."""
        for action in self._buttons:
            self._iface.removeToolBarIcon(action)
        for action in self._entries:
            self._iface.removePluginMenu(_MENU, action)
        for action in self._actions:
            action.setParent(None)
        self._actions.clear()
        self._groups.clear()

    def _action(self, label: str, name: str) -> QAction:
        action = QAction(label, self._iface.mainWindow())
        action.setObjectName(f"dap_planner_{name}")
        self._actions.append(action)
        return action


def _open(name: str, *_: object) -> None:
    open_tool(f"dap_planner:{name}")
