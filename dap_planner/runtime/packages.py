"""Third-party packages, imported at first use.

The provider must load in a QGIS that lacks even SciPy, and then say how to install it.
"""

from __future__ import annotations

import importlib
import os
import sys
from pathlib import Path
from types import ModuleType
from typing import Any

from ..errors import MissingPackageError
from .language import tr

_PIP_NAMES = {"sklearn": "scikit-learn"}


def optional(module: str) -> ModuleType | None:
    """The module, or None where it is missing or was built for another NumPy."""
    try:
        return importlib.import_module(module)
    except (ImportError, ValueError):
        return None


def require(module: str) -> ModuleType:
    """The module, or an error with the command that installs it on this system."""
    found = optional(module)
    if found is None:
        package = module.partition(".")[0]
        raise MissingPackageError(
            tr(
                "This needs the Python package {package}, which is missing or broken. {cure}",
                package=_PIP_NAMES.get(package, package),
                cure=_how_to_install(package),
            )
        )
    return found


def _how_to_install(package: str) -> str:
    name = _PIP_NAMES.get(package, package)
    if sys.platform == "win32":
        return tr(
            "Open the OSGeo4W Shell from the Start menu, run “{command}”, and restart QGIS.",
            command=f"python -m pip install {name}",
        )
    if "FLATPAK_ID" in os.environ:
        command = f"flatpak run --command=pip3 org.qgis.qgis install --user {name}"
    elif Path("/etc/debian_version").exists() and sys.prefix == "/usr":
        command = f"sudo apt install python3-{package}"
    else:
        command = f"python3 -m pip install {name}"
    return tr(
        "Install it for the Python that QGIS uses with “{command}”, and restart QGIS.",
        command=command,
    )


class _Late:
    """Stands for a module until one of its names is used."""

    def __init__(self, module: str) -> None:
        self._module = module

    def __getattr__(self, name: str) -> Any:
        if name.startswith("__"):  # Introspection must not import anything.
            raise AttributeError(name)
        value = getattr(require(self._module), name)
        setattr(self, name, value)
        return value


csgraph: Any = _Late("scipy.sparse.csgraph")
optimize: Any = _Late("scipy.optimize")
sparse: Any = _Late("scipy.sparse")
spatial: Any = _Late("scipy.spatial")
special: Any = _Late("scipy.special")
