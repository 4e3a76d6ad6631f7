"""The entry point that QGIS calls. The repository's root is the plugin's folder."""

from typing import Any


def classFactory(iface: Any = None) -> Any:
    from .dap_planner.toolbox.plugin import Plugin

    return Plugin(iface)
