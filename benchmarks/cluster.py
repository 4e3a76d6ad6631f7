"""Hard feeders on one Dask worker and on two. Each search ends by itself, so the work is fixed."""

from __future__ import annotations

import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import dap_planner
from dap_planner.runtime import pickling
from scripts.local_cluster import LocalCluster

from . import towns
from .measure import print_table, verdict

_FEEDERS, _METERS = 8, 1000


def run() -> None:
    head = (
        "Workers",
        "Seconds",
        "DAPs",
        "Seconds for a feeder",
        "kB out, back",
        "Speed-up",
        "Goal",
    )
    print_table(f"Dask: {_FEEDERS} feeders of {_METERS:,} meters, 100 m range", head, _rows())


def _rows() -> Iterator[tuple[object, ...]]:
    feeders = [towns.scattered(_METERS, seed) for seed in range(_FEEDERS)]
    meters, poles = (
        np.vstack([f[n] + (0.1 * k, 0) for k, f in enumerate(feeders)]) for n in (0, 1)
    )
    groups, times = np.repeat(range(_FEEDERS), _METERS), []
    for workers in (1, 2):
        with (
            tempfile.TemporaryDirectory() as folder,
            LocalCluster(Path(folder), workers) as cluster,
        ):
            start = time.perf_counter()
            plan = dap_planner.plan(
                meters,
                poles,
                range_m=100,
                groups=groups,
                time_limit_s=3600,
                scheduler=cluster.address,
            )
            times.append(time.perf_counter() - start)
        assert not plan.timed_out
        own = plan.groups[0].plan
        sizes = [
            len(pickling.pack(part)) // 1000
            for part in (own and own.study, own and (own.placed, own.assessment.reach))
        ]
        gain = times[0] / times[-1]
        goal = f"1.6 ×: {verdict(gain >= 1.6)}" if workers > 1 else "–"
        yield (
            workers,
            f"{times[-1]:.0f}",
            len(plan.daps),
            f"{plan.solve_seconds / _FEEDERS:.1f}",
            "{}, {}".format(*sizes),
            f"{gain:.2f}",
            goal,
        )
