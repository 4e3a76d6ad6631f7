"""A QGIS profile of its own, with the plugin enabled, and ``qgis_process`` to run in it."""

from __future__ import annotations

import json
import os
import shutil
import subprocess
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
PLUGIN = "dap_planner_qgis"


class Profile:
    def __init__(self, folder: Path) -> None:
        self.plugins = folder / "profiles" / "default" / "python" / "plugins"
        self.plugins.mkdir(parents=True)
        # Debian 12's wrapper passes an option that its own program refuses.
        self._program = shutil.which("qgis_process.bin") or "qgis_process"
        self.environment = {
            **os.environ,
            "QGIS_CUSTOM_CONFIG_PATH": str(folder),
            "QT_QPA_PLATFORM": "offscreen",
            # QGIS takes its libraries from the first Python on the path.
            "PATH": os.pathsep.join([str(Path(self._program).parent), os.environ["PATH"]]),
        }

    @classmethod
    def with_checkout(cls, folder: Path) -> Profile:
        profile = cls(folder)
        (profile.plugins / PLUGIN).symlink_to(ROOT)
        profile.enable()
        return profile

    def enable(self) -> None:
        self._call([self._program, "plugins", "enable", PLUGIN])

    def command(self, algorithm: str, **parameters: object) -> list[str]:
        """``algorithm`` is one of ours, or the path of a model."""
        name = algorithm if algorithm.endswith(".model3") else f"dap_planner:{algorithm}"
        values = (f"{key}={value}" for key, value in parameters.items())
        return [self._program, "--json", "run", name, "--", *values]

    def run(self, algorithm: str, **parameters: object) -> dict[str, Any]:
        output = self._call(self.command(algorithm, **parameters))
        return json.loads(output[output.index("{") :])["results"]

    def _call(self, command: list[str]) -> str:
        done = subprocess.run(
            command, env=self.environment, cwd=self.plugins, capture_output=True, text=True
        )
        if done.returncode:
            raise RuntimeError(f"qgis_process failed:\n{done.stdout}\n{done.stderr}")
        return done.stdout
