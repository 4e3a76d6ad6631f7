"""Real towns whose optima are known."""

import pytest

import dap_planner
from dap_planner import Status
from support import shared


@pytest.mark.parametrize("case", shared.cases("optima.csv"))
def test_default_method_proves_the_optimum(case):
    plan = dap_planner.plan(
        *shared.town(case["dataset"]),
        scenario=case["scenario"],
        max_hops=int(case["hops"]),
        redundancy=int(case["redundancy"]),
    )
    assert plan.coverage.pair_count == int(case["coverage_pairs"])
    assert plan.count(Status.UNREACHABLE) == int(case["unreachable_meters"])
    assert (len(plan.daps), plan.gap) == (int(case["optimum"]), 0)
    assert len(plan.daps) <= int(case["thesis_moskou"] or case["optimum"])


@shared.needs_data
@pytest.mark.parametrize("limit_mb", [10, 20, 40, 100, 200, 400, 650])
@pytest.mark.parametrize(("hops", "best"), [(1, 528), (2, 276), (3, 178), (4, 131)])
def test_moskou_as_published_under_memory_limits(hops, best, limit_mb):
    plan = dap_planner.plan(
        *shared.town("niteroi_as_published"),
        scenario="suburban",
        max_hops=hops,
        method="published",
        solver="glpk",
        memory_limit_mb=limit_mb,
    )
    assert plan.count(Status.UNSERVED) == 0
    assert plan.lower_bound <= best <= len(plan.daps) <= 1.07 * best
    assert (plan.sub_instances == 1) == (limit_mb == 650)
    if limit_mb == 650:
        assert (len(plan.daps), plan.gap) == (best, 0)
