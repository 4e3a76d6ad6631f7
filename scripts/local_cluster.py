"""A real Dask scheduler and its workers, as processes on loopback, for tests and benchmarks."""

from __future__ import annotations

import json
import os
import subprocess
import sys
from pathlib import Path

from distributed import Client

from .profile import ROOT

_LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


class LocalCluster:
    def __init__(self, folder: Path, workers: int, package_in: Path = ROOT) -> None:
        """Only the workers can import ``dap_planner``, and they find it in ``package_in``."""
        self._folder, address_file = folder, folder / "scheduler.json"
        self.scheduler = self._start(
            "scheduler", folder, "--port", "0", "--scheduler-file", str(address_file)
        )
        options = ("--scheduler-file", str(address_file), "--nthreads", "1", "--no-nanny")
        self.workers = [self._start("worker", package_in, *options) for _ in range(workers)]
        with Client(scheduler_file=str(address_file), set_as_default=False) as client:
            if workers:
                client.wait_for_workers(workers, timeout=120)
        self.address: str = json.loads(address_file.read_text())["address"]

    def __enter__(self) -> LocalCluster:
        return self

    def __exit__(self, *_: object) -> None:
        for process in (*self.workers, self.scheduler):
            process.kill()
            process.wait()

    def _start(self, role: str, path: Path, *options: str) -> subprocess.Popen[bytes]:
        return subprocess.Popen(
            [sys.executable, "-m", f"distributed.cli.dask_{role}", *_LOOPBACK, *options],
            cwd=self._folder,
            env={
                **os.environ,
                "PYTHONPATH": str(path),
                "DASK_TEMPORARY_DIRECTORY": str(self._folder),
            },
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
