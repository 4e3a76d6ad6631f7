"""QGIS inside this process, with no window."""

from __future__ import annotations

import importlib
import os
import sys
from pathlib import Path

from qgis.core import QgsApplication


def start_qgis(profile: Path) -> QgsApplication:
    """With Processing ready. Keep the result for as long as QGIS is used."""
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    application = QgsApplication([], True, str(profile))
    application.initQgis()
    sys.path.append(str(Path(QgsApplication.pkgDataPath(), "python", "plugins")))
    importlib.import_module("processing.core.Processing").Processing.initialize()
    return application
