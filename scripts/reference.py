"""Writes docs/parameters.md from the algorithms themselves."""

from __future__ import annotations

import tempfile
from pathlib import Path
from typing import Any

from qgis.core import QgsProcessingParameterEnum

from dap_planner.toolbox.algorithms.moskou_plan import MoskouPlan
from dap_planner.toolbox.compat import is_null
from dap_planner.toolbox.provider import ALGORITHMS

from .headless import start_qgis
from .profile import ROOT

PAGE = ROOT / "docs" / "parameters.md"
_HEAD = """# Parameters

These are the names for scripts and models. The provider's id is `dap_planner`.
`make reference` writes this page.
"""


def page() -> str:
    """Return the page: a section for each tool, which lists what no earlier tool has."""
    parts = [_HEAD]
    #: Each parameter's first description, and the names of the first tool's parameters.
    known: dict[str, list[str]] = {}
    first: list[str] = []
    # The tool that has every setting comes first, since the others are told by what they lack.
    for kind in sorted(ALGORITHMS, key=lambda kind: kind is not MoskouPlan):
        algorithm = kind()
        algorithm.initAlgorithm()
        items, shared = [], []
        for parameter in algorithm.parameterDefinitions():
            name, description = f"`{parameter.name()}`", _description(parameter)
            if description == known.get(name):
                shared.append(name)
                continue
            label, *sentences = description
            new = [sentence for sentence in sentences if sentence not in known.get(name, [])[:2]]
            items.append(f"- {' '.join([name, label, *new])}\n")
            known.setdefault(name, description)
        names = [f"`{parameter.name()}`" for parameter in algorithm.parameterDefinitions()]
        parts.append(f"## {algorithm.displayName()}: `{kind.ID}`\n")
        parts += [_shared(shared, names, first), "".join(items)]
        first = first or names
    return "\n".join(filter(None, parts))


def _shared(shared: list[str], names: list[str], first: list[str]) -> str:
    """Return a sentence on the parameters that are listed above, in the shorter of two ways."""
    if not shared:
        return ""
    lacking = [name for name in first if name not in names]
    others = [name for name in shared if name not in first]
    if len(lacking) + len(others) >= len(shared):
        return f"It takes {', '.join(shared)} as above.\n"
    also = f" It also takes {', '.join(others)} as above." if others else ""
    but = f" except {', '.join(lacking)}" if lacking else ""
    return f"It takes the first tool's parameters{but}.{also}\n"


def _description(parameter: Any) -> list[str]:
    """Return a parameter's label, its help, and sentences on its default and its choices."""
    default, label, sentences = (
        parameter.defaultValue(),
        parameter.description(),
        [parameter.help()],
    )
    if parameter.isDestination():
        label += ", output"
    elif not is_null(default):
        sentences.append(f"Default: {default}.")
    elif not parameter.flags() & parameter.Flag.FlagOptional:
        label += ", required"
    if isinstance(parameter, QgsProcessingParameterEnum):
        options = (option.partition(" (")[0] for option in parameter.options())
        choices = (f"{number} {option}" for number, option in enumerate(options))
        sentences.append(f"Choices: {'; '.join(choices)}.")
    return [f"**{label}.**", *sentences]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        application = start_qgis(Path(folder))
        PAGE.write_text(page(), encoding="utf-8")
        application.exitQgis()
