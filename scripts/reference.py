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

These are the names for scripts and models, with their labels. The provider's id is `dap_planner`.
`make reference` writes this page from the tools.
"""


def page() -> str:
    """Return the page: a section for each tool, which lists what no earlier tool has."""
    parts = [_HEAD]
    listed: set[str] = set()
    first: dict[str, str] = {}
    # The tool that has every setting comes first, since the others are told by what they lack.
    for kind in sorted(ALGORITHMS, key=lambda kind: kind is not MoskouPlan):
        algorithm = kind()
        algorithm.initAlgorithm()
        names = {_item(given): f"`{given.name()}`" for given in algorithm.parameterDefinitions()}
        parts.append(f"## {algorithm.displayName()}: `{kind.ID}`\n")
        if shared := {item: name for item, name in names.items() if item in listed}:
            parts.append(_shared(shared, first))
        parts.append("".join(f"- {item}\n" for item in names if item not in listed))
        listed.update(names)
        first = first or names
    return "\n".join(filter(None, parts))


def _shared(shared: dict[str, str], first: dict[str, str]) -> str:
    """Return a sentence on the parameters that are listed above, in the shorter of two ways."""
    lacking = [name for item, name in first.items() if item not in shared]
    others = [name for item, name in shared.items() if item not in first]
    if len(lacking) + len(others) >= len(shared):
        return f"It takes {', '.join(shared.values())} as above.\n"
    also = f" It also takes {', '.join(others)} as above." if others else ""
    but = f" except {', '.join(lacking)}" if lacking else ""
    return f"It takes the first tool's parameters{but}.{also}\n"


def _item(parameter: Any) -> str:
    default, label, sentences = (
        parameter.defaultValue(),
        parameter.description(),
        [parameter.help()],
    )
    if parameter.isDestination():
        label += ", an output"
    elif not is_null(default):
        sentences.append(f"The default is {default}.")
    elif not parameter.flags() & parameter.Flag.FlagOptional:
        label += ", required"
    if isinstance(parameter, QgsProcessingParameterEnum):
        choices = (f"{number} {option}" for number, option in enumerate(parameter.options()))
        sentences.append(f"The choices are {'; '.join(choices)}.")
    return f"`{parameter.name()}` **{label}.** {' '.join(sentences)}"


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        application = start_qgis(Path(folder))
        PAGE.write_text(page(), encoding="utf-8")
        application.exitQgis()
