"""Starting and stopping other programs, with no console window and nothing left behind."""

from __future__ import annotations

import contextlib
import os
import subprocess  # nosec B404
import sys
from pathlib import Path
from typing import Any

from .progress import POLL_SECONDS, Clock, Progress


def start(command: list[str], **options: Any) -> subprocess.Popen[bytes]:
    """From a list of arguments, and never through a shell."""
    if sys.platform == "win32":
        options["creationflags"] = subprocess.CREATE_NO_WINDOW
    return subprocess.Popen(command, **options)  # nosec B603


def run(
    command: list[str], folder: Path, clock: Clock, progress: Progress
) -> tuple[int | None, str]:
    """Run a program in a folder. Gives its exit code (None if the clock ended it) and output."""
    log = folder / "output.log"
    with log.open("wb") as output:
        process = start(command, cwd=folder, stdin=subprocess.DEVNULL, stdout=output, stderr=output)
        try:
            while process.poll() is None and not clock.expired():
                progress.check()
                with contextlib.suppress(subprocess.TimeoutExpired):
                    process.wait(POLL_SECONDS)
            code = process.poll()
        finally:
            process.kill()
            process.wait()
    return code, log.read_text(errors="replace")


def find_python() -> str | None:
    """This Python's interpreter. In the desktop, ``sys.executable`` may be QGIS itself."""
    version = f"python{sys.version_info.major}.{sys.version_info.minor}"
    own = Path(sys.executable or "")
    candidates = [
        Path(sys.exec_prefix, "python.exe"),
        Path(sys.exec_prefix, "bin", version),
        *([own] if own.name.lower().startswith("python") else []),
        *(own.parent / name for name in ("python", version, "bin/python3")),
    ]
    usable = (path for path in candidates if path.is_absolute() and path.is_file())
    return next((str(path) for path in usable if os.access(path, os.X_OK)), None)
