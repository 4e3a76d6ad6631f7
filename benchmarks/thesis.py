"""The thesis's cities, from coordinates to chosen poles."""

from __future__ import annotations

from collections.abc import Iterator

from dap_planner.radio.model import Radio
from dap_planner.radio.technologies import Scenario

from . import rivals, towns
from .measure import Measured, measure, print_table, verdict


def run() -> None:
    head = ("Town", "Method", "DAPs", "Seconds", "Peak MB", "× ours", "Goal")
    print_table("The thesis's cities", head, _rows())


def _rows() -> Iterator[tuple[object, ...]]:
    town, name = towns.real("florianopolis"), "Florianópolis, 1 to 4 hops"
    ours, highs, glpk = [], [], []
    for hops in range(1, 5):
        ours.append(measure(rivals.ours, *town, max_hops=hops, repeats=5))
        highs.append(measure(rivals.whole_model_highs, *town, Radio(), hops, repeats=5))
        glpk.append(measure(rivals.whole_model_glpk, *town, Radio(), hops))
    yield _row(name, "DAP Planner", ours, ours, 0)
    yield _row(name, "k-d tree, whole model in `milp`", highs, ours, 3)
    yield _row(name, "k-d tree, whole model in PuLP and GLPK", glpk, ours, 10)

    town, name = towns.real("niteroi"), "Niterói, 1 hop"
    ours = [measure(rivals.ours, *town, scenario="suburban", repeats=5)]
    spopt = [measure(rivals.spopt_lscp, *town, Radio(scenario=Scenario.SUBURBAN))]
    yield _row(name, "DAP Planner", ours, ours, 0)
    yield _row(name, "spopt LSCP with CBC", spopt, ours, 500)


def _row(
    town: str, method: str, runs: list[Measured], ours: list[Measured], goal: int
) -> tuple[object, ...]:
    seconds, peak_mb = sum(run.seconds for run in runs), max(run.peak_mb for run in runs)
    ratio = seconds / sum(run.seconds for run in ours)
    met = f"{goal} ×: {verdict(ratio >= goal)}" if goal else f"500 MB: {verdict(peak_mb < 500)}"
    counts = ", ".join(str(run.result[0]) for run in runs)
    return town, method, counts, f"{seconds:.2f}", f"{peak_mb:.0f}", f"{ratio:.1f}", met
