"""Long ranges, where the reductions leave one large component: every method, for 30 s."""

from __future__ import annotations

import csv
import re
import statistics
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import dap_planner
from dap_planner.arrays import Floats
from dap_planner.radio.model import Radio

from . import rivals, towns
from .measure import Measured, measure, print_table, verdict

SECONDS = 30
PLOT = Path(__file__).parents[1] / "build" / "anytime.png"
_THESIS_METHODS = {"MOSKOU as published": "published", "Grid": "grid", "Greedy": "greedy"}


@dataclass(frozen=True)
class Case:
    name: str
    town: tuple[Floats, Floats]
    range_m: float
    hops: int
    redundancy: int
    #: The best plan and bound known from elsewhere.
    known: tuple[int, int] | None = None

    @property
    def label(self) -> str:
        return f"{self.name}, {self.range_m:g} m, hops {self.hops}, redundancy {self.redundancy}"

    @property
    def settings(self) -> dict[str, Any]:
        demand = {"max_hops": self.hops, "redundancy": self.redundancy}
        return {"range_m": self.range_m, "time_limit_s": SECONDS, **demand}


def run() -> None:
    cases = list(_cases())
    ours = [measure(_traced, *case.town, **case.settings) for case in cases]
    _plot({case.label: one.result[2] for case, one in zip(cases, ours)})
    head = ("Case", "Known", "DAP Planner", "Seeds", "Goal", *_THESIS_METHODS, "HiGHS", "CP-SAT")
    print_table("Hard cases: DAPs / bound, seconds, peak MB", head, map(_row, cases, ours))


def _cases() -> Iterator[Case]:
    with (towns.DATA / "hard.csv").open() as file:
        for row in csv.DictReader(file):
            settings = float(row["range_m"]), int(row["hops"]), int(row["redundancy"])
            known = int(row["best_known"]), int(row["lower_bound"])
            yield Case(towns.label(row), towns.real(row["dataset"], row["poles"]), *settings, known)
    yield Case("niteroi", towns.real("niteroi"), 150, 2, 3)
    yield Case("random town", towns.scattered(6000, seed=1), 120, 1, 1)


def _row(case: Case, ours: Measured) -> list[str]:
    whole = (*case.town, Radio(range_m=case.range_m), case.hops, case.redundancy, SECONDS)
    others = [
        measure(rivals.ours, *case.town, method=m, **case.settings)
        for m in _THESIS_METHODS.values()
    ]
    others += [measure(rival, *whole) for rival in (rivals.whole_model_highs, rivals.cp_sat)]
    count, bound, _ = ours.result
    known = seeds = goal = "–"
    if case.known:
        best, proven = case.known
        known = f"{best} / {proven}"
        more = (measure(rivals.ours, *case.town, **case.settings, seed=seed) for seed in (1, 2))
        counts = [count, *(run.result[0] for run in more)]
        seeds, median = ", ".join(map(str, counts)), statistics.median(counts)
        goal = verdict(
            median <= max(1.01 * best, best + 1) and bound >= min(0.99 * proven, proven - 1)
        )
    cells = [
        f"{run.result[0] or '–'} / {run.result[1]:.0f}<br>{run.seconds:.0f} s, {run.peak_mb:.0f} MB"
        for run in (ours, *others)
    ]
    return [case.label, known, cells[0], seeds, goal, *cells[1:]]


def _traced(meters: Floats, poles: Floats, **settings: Any) -> tuple[int, float, list[Any]]:
    log: list[str] = []
    plan = dap_planner.plan(
        meters, poles, progress=dap_planner.Progress(info=log.append), **settings
    )
    moves = re.findall(r"([\d.]+) s: best plan ([\d.]+), lower bound ([\d.]+)", "\n".join(log))
    end = (plan.solve_seconds, plan.total_cost, plan.lower_bound)
    return len(plan.daps), plan.lower_bound, [*(tuple(map(float, move)) for move in moves), end]


def _plot(traces: dict[str, list[tuple[float, float, float]]]) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(9, 4.2), layout="constrained")
    axes = figure.subplots()
    for name, trace in traces.items():
        seconds, sizes, _ = zip(*trace)
        above = [100 * (size / sizes[-1] - 1) for size in sizes]
        axes.step(seconds, above, where="post", label=f"{name}: {sizes[-1]:.0f}")
    axes.set(xlabel="Seconds", ylabel="DAPs above the final plan (%)", xlim=(0, SECONDS))
    axes.legend(fontsize=8, title="Case: final DAPs", frameon=False)
    PLOT.parent.mkdir(exist_ok=True)
    figure.savefig(PLOT, dpi=100)
    print(f"\nPlan size against time: build/{PLOT.name}")
