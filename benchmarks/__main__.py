"""``python -m benchmarks [suite …]`` prints the tables of docs/benchmarks.md."""

import importlib
import sys

from .towns import DATA

SUITES = (
    "thesis",
    "hard",
    "scale",
    "toolbox",
    "options",
    "radios",
    "terrain",
    "read_rate",
    "cluster",
)

if __name__ == "__main__":
    if not DATA.is_dir():
        sys.exit(f"The benchmarks need the reference data in {DATA}.")
    for name in sys.argv[1:] or SUITES:
        if name not in SUITES:
            sys.exit(f"There is no suite {name}. Choose from: {', '.join(SUITES)}.")
        importlib.import_module(f"benchmarks.{name}").run()
