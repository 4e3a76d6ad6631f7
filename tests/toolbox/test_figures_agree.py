"""A run, its evaluation, its reopened file, its report and its crew's list say the same."""

from pathlib import Path

import numpy as np
import pytest

from support.desk import TEMPORARY, column, plan, rows, run, sites
from support.mixed_towns import NO_TIME_S
from support.oracles import scatter

FIGURES = (
    *("EXPECTED_READ_RATE", "ASSURED_READ_RATE", "WORST_FAILURE_READ_RATE"),
    *("SAFE_CUSTOMERS", "COVERED_COUNT"),
)
OF_A_DAP = "primaries", "customers", "sole_meters", "read_rate_without"


def random_inputs(seed, radio):
    """The meters, the poles, the settings that an evaluation takes too, and those for planning."""
    rng, (meters, poles) = np.random.default_rng(seed), scatter(seed, 60, 14, 500)
    meters = sites(meters, homes=rng.choice([1, 1, 2], 60), feeder=np.arange(60) % 2)
    poles = sites(poles, code=[f"P{n}" for n in range(14)], mast=rng.integers(6, 14, 14))
    given = {"RADIO_PROFILE": str(radio["radio_profile"]), "MAX_HOPS": 1 + seed % 3}
    planning = {"POLE_ID": "code", "TIME_LIMIT": NO_TIME_S}
    if seed % 4:
        given["READ_RATE"] = int(rng.integers(60, 85))
    elif given["MAX_HOPS"] > 1:
        planning["REPEATER_COST"] = 0.2
    options = [
        (given, {"CAPACITY": int(rng.integers(12, 22))}),
        (given, {"GROUP_FIELD": "feeder"}),
        (given, {"WEIGHT_FIELD": "homes"}),
        (planning, {"EXISTING_DAPS": sites(rng.uniform(100, 400, (1, 2)))}),
        (given, {"CONFIDENCE": 80}),
    ]
    for number in rng.choice(len(options), 4, replace=False):
        options[number][0].update(options[number][1])
    return meters, poles, given, planning


def by_pole(daps):
    return sorted(
        (row["pole_id"], *(round(row[name], 6) for name in OF_A_DAP)) for row in rows(daps)
    )


@pytest.mark.parametrize("seed", range(5))
def test_every_way_to_a_plans_figures_agrees(seed, radio, tmp_path):
    meters, poles, given, planning = random_inputs(seed, radio)
    path, report = str(tmp_path / "plan.gpkg"), tmp_path / "report.html"
    outputs = {"PLAN_FILE": path, "REPORT": str(report), "REPEATERS": TEMPORARY}
    first = plan(meters, poles, **given, **planning, **outputs)
    if first["REPEATER_COUNT"]:
        given["EXISTING_REPEATERS"] = first["REPEATERS"]
    evaluated = run(
        "evaluate_plan", METERS=meters, CURRENT_DAPS=first["DAPS"], DAPS=TEMPORARY, **given
    )
    reopened = run("update_plan", PLAN=path, DAPS=TEMPORARY)
    for again in (evaluated, reopened):
        assert [again[name] for name in FIGURES] == pytest.approx([first[n] for n in FIGURES])
        assert by_pole(again["DAPS"]) == by_pole(first["DAPS"])
    without = [column(first[name], "read_rate_without") for name in ("DAPS", "REPEATERS")]
    assert min(np.concatenate(without)) == pytest.approx(first["WORST_FAILURE_READ_RATE"])

    exported = tmp_path / "exported.html"
    crew = run("export_plan", PLAN=path, CREW_LIST=str(tmp_path / "crew.csv"), REPORT=str(exported))
    for page in (report, exported):
        text = Path(page).read_text(encoding="utf-8")
        assert f"Expected read rate: {first['EXPECTED_READ_RATE']:.2f}%" in text
        assert f"Assured read rate: {first['ASSURED_READ_RATE']:.2f}%" in text
        assert f"worst failure, {first['WORST_FAILURE_READ_RATE']:.2f}% are still" in text
    listed = rows(crew["CREW_LIST"])
    daps = [row for row in listed if row.get("device", "dap") == "dap"]
    loads = [
        sorted((r["pole_id"], float(r["customers"])) for r in of)
        for of in (daps, rows(first["DAPS"]))
    ]
    assert loads[0] == loads[1]
    customers = sum(column(meters, "homes")) if "WEIGHT_FIELD" in given else 60
    safe_share = 100 * first["SAFE_CUSTOMERS"] / customers
    last = [row for row in listed if row["status"] == "new"][-1]
    in_the_end = first["EXPECTED_READ_RATE"] if "READ_RATE" in given else safe_share
    assert float(last["percent_served"]) == pytest.approx(in_the_end, abs=0.0051)
