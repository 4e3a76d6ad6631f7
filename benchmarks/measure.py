"""Timing and peak memory, each in a fresh process, and tables of the results."""

from __future__ import annotations

import importlib
import multiprocessing
import resource
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Callable


@dataclass(frozen=True)
class Measured:
    result: Any
    seconds: float
    #: The peak of the process, Python and its libraries included, plus that of its largest child.
    peak_mb: float


def measure(
    function: Callable[..., Any],
    *arguments: Any,
    repeats: int = 1,
    commit: str | None = None,
    **options: Any,
) -> Measured:
    """The fastest of some calls, with the planner of any ``commit``. Imports are not counted."""
    with tempfile.TemporaryDirectory() as folder:
        if commit:
            archive = Path(folder, "planner.tar")
            subprocess.run(["git", "archive", "-o", archive, commit, "dap_planner"], check=True)
            shutil.unpack_archive(archive, folder)
        context = multiprocessing.get_context("spawn")
        with ProcessPoolExecutor(1, context, _import_from, (folder,)) as process:
            return process.submit(_measure_here, function, arguments, options, repeats).result()


def _import_from(folder: str) -> None:
    sys.path.insert(0, folder)


def _measure_here(function: Any, arguments: Any, options: Any, repeats: int) -> Measured:
    importlib.import_module("scipy.optimize")
    seconds = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = function(*arguments, **options)
        seconds.append(time.perf_counter() - start)
    return Measured(result, min(seconds), _peak_mb())


def _peak_mb() -> float:
    # getrusage would report the parent's peak for this process, which it inherits.
    status = Path("/proc/self/status").read_text()
    own_kb = int(status.partition("VmHWM:")[2].split()[0])
    return (own_kb + resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss) / 1024


def print_table(title: str, head: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """In Markdown, each row as soon as it is measured."""
    print(f"\n### {title}\n\n| {' | '.join(head)} |\n|{'---|' * len(head)}", flush=True)
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)


def verdict(met: bool) -> str:
    return "met" if met else "**missed**"
