"""Starts real QGIS, and loads the plugin under its installed name, as the desktop does."""

import importlib
import sys
import tempfile
from pathlib import Path

import pytest
from qgis.core import QgsProject

from scripts.headless import start_qgis
from scripts.profile import PLUGIN, Profile

_folder = tempfile.TemporaryDirectory()
_application = start_qgis(Path(_folder.name, "in-process"))


@pytest.fixture(scope="session")
def profile():
    return Profile.with_checkout(Path(_folder.name, "command-line"))


@pytest.fixture(scope="session", autouse=True)
def plugin(profile):
    sys.path.append(str(profile.plugins))
    loaded = importlib.import_module(PLUGIN).classFactory(None)
    loaded.initGui()
    yield loaded
    loaded.unload()
    _application.exitQgis()


@pytest.fixture(autouse=True)
def project():
    yield QgsProject.instance()
    QgsProject.instance().clear()
