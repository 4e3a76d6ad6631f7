"""The advice for a missing package is safe for the Python that is running, and fits its system."""

import re
import shlex
import site
import subprocess
import sys

import numpy as np
import pytest

from dap_planner import MissingPackageError
from dap_planner.runtime import installing, packages, processes

PIN = f"numpy=={np.__version__}"
MAC_PYTHON = "/Applications/QGIS LTR.app/Contents/MacOS/bin/python3"
WINDOWS_PYTHON = r"C:\Program Files\QGIS 3.40\apps\Python312\python.exe"


@pytest.fixture
def advice(monkeypatch, tmp_path):
    """What is said of scikit-learn on a system that is described."""

    def on(platform, python=None, prefix=tmp_path, has_pip=True, is_debian=False, **environment):
        with monkeypatch.context() as patch:
            for name in ("FLATPAK_ID", "OSGEO4W_ROOT"):
                patch.delenv(name, raising=False)
            for name, value in environment.items():
                patch.setenv(name, value)
            patch.setattr(sys, "platform", platform)
            patch.setattr(sys, "prefix", str(prefix))
            patch.setattr(site, "ENABLE_USER_SITE", True)
            patch.setattr(processes, "find_python", lambda: python)
            patch.setattr(installing, "find_spec", lambda _: has_pip or None)
            patch.setattr(installing, "_DEBIAN_MARK", tmp_path / ("" if is_debian else "absent"))
            return installing.how_to_install("sklearn.cluster")

    return on


def command_in(text):
    [command] = re.findall("“(.*)”", text)
    return command


def test_windows(advice):
    text = advice("win32", WINDOWS_PYTHON, OSGEO4W_ROOT="C:")
    assert command_in(text) == f'"{WINDOWS_PYTHON}" -m pip install --upgrade scikit-learn {PIN}'
    assert "OSGeo4W Shell" in text
    assert "Command Prompt" in advice("win32", WINDOWS_PYTHON)


def test_macos_uses_the_applications_python_and_leaves_the_application_alone(advice):
    words = shlex.split(command_in(advice("darwin", MAC_PYTHON)))
    assert words == [MAC_PYTHON, "-m", "pip", "install", "--user", "--upgrade", "scikit-learn", PIN]


@pytest.mark.parametrize(("python", "has_pip"), [(MAC_PYTHON, False), (None, True)])
def test_no_command_is_given_that_cannot_work(python, has_pip, advice):
    text = advice("darwin", python, has_pip=has_pip)
    assert "no pip" in text
    assert "“" not in text


def test_a_systems_python_is_left_to_its_package_manager(advice):
    debian = advice("linux", "/usr/bin/python3", "/usr", is_debian=True)
    assert command_in(debian) == "sudo apt install python3-sklearn"
    assert "package manager" in advice("linux", "/usr/bin/python3", "/usr")


def test_flatpak(advice):
    command = command_in(advice("linux", prefix="/usr", FLATPAK_ID="org.qgis.qgis"))
    assert command.startswith("flatpak run --command=pip3 org.qgis.qgis install --user")
    assert command.endswith(f"scikit-learn {PIN}")


def test_conda(advice, tmp_path):
    (tmp_path / "conda-meta").mkdir()
    words = shlex.split(command_in(advice("linux", "python")))
    assert words == ["conda", "install", "--prefix", str(tmp_path), "scikit-learn"]


def test_the_interpreter_that_is_named_is_the_one_that_runs():
    code = "import sys; print(sys.prefix)"
    done = subprocess.run([processes.find_python(), "-c", code], capture_output=True, text=True)
    assert done.stdout.strip() == sys.prefix


@pytest.mark.parametrize("error", ["ImportError", "ValueError", "AttributeError", "OSError"])
def test_a_broken_package_shows_its_own_error_in_one_line(error, tmp_path, monkeypatch):
    (tmp_path / "damaged.py").write_text(f"raise {error}('built for\\n  another NumPy')")
    monkeypatch.syspath_prepend(tmp_path)
    assert packages.optional("damaged") is None
    with pytest.raises(MissingPackageError, match=f"damaged.*{error}: built for another NumPy"):
        packages.require("damaged")
