"""``python -m benchmarks [suite …]`` prints the tables of docs/benchmarks.md."""

import importlib
import sys

from .towns import DATA

#: The default, which ends within ten minutes.
QUICK = ("thesis", "toolbox", "editing", "terrain", "radios", "airtime")
SUITES = (
    *QUICK,
    "hard",
    "partial",
    "repeaters",
    "read_rate",
    "promise",
    "together",
    "mending",
    "options",
    "scale",
    "cluster",
)

if __name__ == "__main__":
    if not DATA.is_dir():
        sys.exit(f"The benchmarks need the reference data in {DATA}.")
    names = SUITES if sys.argv[1:] == ["all"] else sys.argv[1:] or QUICK
    if unknown := [name for name in names if name not in SUITES]:
        sys.exit(f"There is no suite {unknown[0]}. Choose all, or from: {', '.join(SUITES)}.")
    for name in names:
        importlib.import_module(f"benchmarks.{name}").run()
