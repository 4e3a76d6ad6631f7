"""The zip for the plugin repository, and the package for pip."""

import configparser
import shutil
import subprocess
import sys
import zipfile
from importlib.util import find_spec

import pytest

from scripts import package
from scripts.profile import PLUGIN, ROOT


def test_the_zip_meets_the_repositorys_rules(tmp_path):
    publisher = {name: f"{name} 100%" for name in package.PUBLISHER_FIELDS}
    path = package.write_zip(tmp_path, publisher)
    with zipfile.ZipFile(path) as archive:
        names, metadata = archive.namelist(), configparser.ConfigParser()
        metadata.read_string(archive.read(f"{PLUGIN}/metadata.txt").decode())
    general = metadata["general"]
    assert path.stat().st_size < 25e6
    assert {name.split("/")[0] for name in names} == {PLUGIN}
    assert {f"{PLUGIN}/{name}" for name in ("LICENSE", "__init__.py", general["icon"])} <= set(
        names
    )
    assert not [
        name for name in names if "/." in name or "__pycache__" in name or "/tests/" in name
    ]
    assert all(general[key] for key in ("name", "about", "author", "qgisMinimumVersion"))
    assert {name: general[name] for name in publisher} == publisher


@pytest.mark.parametrize("route", ["wheel", "git"])
@pytest.mark.skipif(not find_spec("setuptools"), reason="setuptools is not installed")
def test_pip_installs_a_working_planner(route, tmp_path):
    def call(*command, **options):
        return subprocess.run(command, check=True, capture_output=True, text=True, **options).stdout

    clone, offline = tmp_path / "clone", ("--no-deps", "--no-build-isolation", "--no-index")
    shutil.copytree(
        ROOT, clone, ignore=shutil.ignore_patterns(".*", "build", "dist", "__pycache__")
    )
    if route == "wheel":
        call(sys.executable, "-m", "pip", "wheel", *offline, "-w", tmp_path, clone)
        [source] = tmp_path.glob("*.whl")
    else:
        for step in (
            ["init"],
            ["add", "."],
            ["-c", "user.name=test", "-c", "user.email=", "commit", "-m", "all"],
        ):
            call("git", *step, cwd=clone)
        source = f"git+{clone.as_uri()}"
    call(sys.executable, "-m", "pip", "install", *offline, "--target", tmp_path / "site", source)
    code = "import dap_planner as d; print(d.plan([[9, 50]], [[9, 50]]).daps, d.__file__)"
    assert call(sys.executable, "-c", code, cwd=tmp_path / "site").startswith(
        f"[0] {tmp_path / 'site'}"
    )
