"""Takes the tutorial in the real desktop, and saves its pictures in docs/images."""

from __future__ import annotations

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from osgeo import gdal

from .desktop import run_in_desktop
from .profile import ROOT

_IMAGES = ROOT / "docs" / "images"


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        printed = run_in_desktop(ROOT / "scripts" / "tutorial_steps.py", folder)
        if not (folder / "done").exists():
            sys.exit(printed)
        print((folder / "done").read_text(encoding="utf-8"))
        _photograph(folder / "report.html", height=1320)
        _first_site(folder / "book.pdf")
        for picture in folder.glob("*.png"):
            shutil.copyfile(picture, _IMAGES / picture.name)


def _first_site(book: Path) -> None:
    """The map book's page after the overview."""
    page = gdal.OpenEx(f"PDF:2:{book}", gdal.OF_RASTER, open_options=["DPI=90"])
    gdal.Translate(str(book.with_suffix(".png")), page)


def _photograph(page: Path, height: int) -> None:
    """Its first screen."""
    command = ["chromium", "--headless", "--disable-gpu", "--disable-background-networking"]
    command += ["--no-sandbox"] * (page.stat().st_uid == 0)  # It does not start as root otherwise.
    command += ["--hide-scrollbars", f"--user-data-dir={page.parent / 'browser'}"]
    command += [f"--window-size=1040,{height}", f"--screenshot={page.with_suffix('.png')}"]
    subprocess.run([*command, page.as_uri()], check=True, capture_output=True)


if __name__ == "__main__":
    main()
