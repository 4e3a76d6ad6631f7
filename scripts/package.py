"""Builds the zip for the plugin repository, or installs the same files in a QGIS profile."""

from __future__ import annotations

import argparse
import configparser
import io
import os
import runpy
import shutil
import sys
import zipfile
from pathlib import Path
from xml.etree import ElementTree

from .profile import PLUGIN, ROOT

#: The plugin repository demands these in the metadata. They are the publisher's to give.
PUBLISHER_FIELDS = ("email", "homepage", "repository", "tracker")


def contents(publisher: dict[str, str]) -> dict[str, bytes]:
    assets = [
        ROOT / str(file.text) for file in ElementTree.parse(ROOT / "resources.qrc").iter("file")
    ]
    paths = [*(ROOT / name for name in ("__init__.py", "LICENSE", "README.md")), *assets]
    paths += [
        *(ROOT / "dap_planner").rglob("*.py"),
        *filter(Path.is_file, (ROOT / "docs").rglob("*")),
    ]
    metadata, text = configparser.ConfigParser(interpolation=None), io.StringIO()
    metadata.optionxform = str  # type: ignore[assignment, method-assign]
    metadata.read(ROOT / "metadata.txt", encoding="utf-8")
    # QGIS reads the file with interpolation, for which a percent sign must be doubled.
    metadata["general"].update(
        {key: value.replace("%", "%%") for key, value in publisher.items() if value}
    )
    metadata.write(text, space_around_delimiters=False)
    files = {path.relative_to(ROOT).as_posix(): path.read_bytes() for path in sorted(paths)}
    return {"metadata.txt": text.getvalue().encode(), **files}


def write_zip(folder: Path, publisher: dict[str, str]) -> Path:
    folder.mkdir(exist_ok=True)
    version = runpy.run_path(str(ROOT / "dap_planner" / "version.py"))["VERSION"]  # Needs no NumPy.
    path = folder / f"{PLUGIN}-{version}.zip"
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in contents(publisher).items():
            entry = zipfile.ZipInfo(f"{PLUGIN}/{name}")
            entry.external_attr = 0o100644 << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return path


def install(profile: Path) -> Path:
    target = profile / "python" / "plugins" / PLUGIN
    if target.is_symlink() or (target / ".git").exists():
        sys.exit(
            f"{target} is a link or a clone, and so already installed. Remove it to copy anew."
        )
    shutil.rmtree(target, ignore_errors=True)
    for name, content in contents({}).items():
        (target / name).parent.mkdir(parents=True, exist_ok=True)
        (target / name).write_bytes(content)
    return target


def default_profile() -> Path:
    if custom := os.environ.get("QGIS_CUSTOM_CONFIG_PATH"):
        return Path(custom, "profiles", "default")
    data = {
        "win32": os.environ.get("APPDATA"),
        "darwin": Path.home() / "Library" / "Application Support",
    }.get(sys.platform) or os.environ.get("XDG_DATA_HOME", Path.home() / ".local" / "share")
    newest = max(Path(data, "QGIS").glob("QGIS[0-9]"), default=Path(data, "QGIS", "QGIS3"))
    return newest / "profiles" / "default"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("action", choices=["zip", "install"])
    for name in ("profile", *PUBLISHER_FIELDS):
        parser.add_argument(f"--{name}", default="")
    given = vars(parser.parse_args())
    if given["action"] == "install":
        target = install(Path(given["profile"] or default_profile()))
        print(f"Installed in {target}. Enable DAP Planner in QGIS's plugin manager.")
        return
    print(write_zip(ROOT / "dist", {name: given[name] for name in PUBLISHER_FIELDS}))
    if missing := [name for name in PUBLISHER_FIELDS if not given[name]]:
        print("It installs from a zip. To publish it, build it again with")
        print(" ", *(f"--{name}=..." for name in missing))
        print("or, through make, with")
        print(" ", *(f"{name.upper()}=..." for name in missing))


if __name__ == "__main__":
    main()
