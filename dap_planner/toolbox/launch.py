"""Opening a tool's dialog, for the menu and the panel."""

from __future__ import annotations


def open_tool(algorithm_id: str) -> None:
    """Open a tool's dialog, and do not wait for it to close.

    Processing's ``execAlgorithmDialog`` waits. It then takes the panel's tool off the map, and
    fails if a dialog that was opened later is still open.
    """
    import processing  # Only a desktop has what this imports.

    dialog = processing.createAlgorithmDialog(algorithm_id)
    if hasattr(dialog, "showWidget"):  # From QGIS 4.2, which gives it a window or a dock.
        dialog.showWidget()
    else:
        dialog.show()
