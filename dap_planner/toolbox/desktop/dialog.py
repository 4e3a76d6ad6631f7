"""A tool's dialog: QGIS's own, which opens with the project's last settings and our suggestions.

Processing's classes are private, and change between releases, so none is imported or subclassed.
"""

from __future__ import annotations

from typing import Any

import processing
from qgis.core import Qgis, QgsMessageLog, QgsProject

from ...runtime.language import tr
from .. import last_settings
from .guide import Guide
from .log_summary import end_log_with_summary
from .plan_boxes import offered_plans
from .suggestions import suggested_values

#: True while QGIS makes its dialog for us, since it first asks the tool for one again.
_is_making = False


def dialog_of(algorithm: Any, parent: Any) -> Any:
    """Make a tool's dialog, or return None for QGIS to make a plain one.

    Whichever parent is given, the dialog's is the main window.
    """
    global _is_making
    if _is_making:
        return None
    project, dialog = QgsProject.instance(), None
    recalled = last_settings.recalled(project, algorithm) | offered_plans(algorithm)
    opening = suggested_values(project, algorithm, recalled) | recalled
    _is_making = True
    try:
        dialog = processing.createAlgorithmDialog(algorithm, opening)
        dialog.setParameters(opening)  # Again, for the fields that come before their layers.
        end_log_with_summary(dialog)
        guide = Guide(dialog, opening, recalled)
        dialog.setParameters = guide.set_parameters
    except Exception as error:  # A later QGIS may differ in any way.
        text = tr("The dialog has no hints in this release of QGIS ({cause}).", cause=repr(error))
        QgsMessageLog.logMessage(text, "DAP Planner", Qgis.MessageLevel.Info)
    finally:
        _is_making = False
    if dialog is None:  # QGIS will make one for this very algorithm.
        for name, value in opening.items():
            algorithm.parameterDefinition(name).setGuiDefaultValueOverride(value)
    return dialog
