"""A user may end the search at any time and keep its best plan. Cancel still cancels."""

from concurrent.futures import ThreadPoolExecutor

import pytest

import dap_planner
from dap_planner import Cancelled, Progress, Status
from dap_planner.report.proof import proof
from dap_planner.runtime.progress import Clock
from support.faults import HARD, children
from support.solvers import needs_solver

#: A search that went on to this limit would never let the tests end.
FOR_EVER = {"crs": None, "range_m": 60, "time_limit_s": 10**6}


def after(seconds):
    clock = Clock(seconds)
    return lambda: not clock.left


@pytest.mark.parametrize(
    "options",
    [
        {},
        pytest.param({"method": "exact"}, marks=needs_solver),
        pytest.param({"method": "exact", "solver": "glpk"}, marks=needs_solver),
        {"target_coverage": 97},
        {"capacity": 30},
        {"groups": (HARD[0][:, 0] // 500).tolist()},
    ],
    ids=lambda options: "+".join(options),
)
def test_stopping_gives_a_valid_plan_and_says_so(options):
    before = children()
    plan = dap_planner.plan(*HARD, **FOR_EVER, **options, progress=Progress(is_stopped=after(1.2)))
    assert plan.customers_served >= 0.97 * 3000
    assert plan.count(Status.UNSERVED) == 0 or "target_coverage" in options
    assert plan.timed_out
    assert 0 <= plan.lower_bound < plan.total_cost
    assert "You stopped the search" in proof(plan)[-1]
    assert children() == before


def test_what_it_found_until_then_is_kept():
    stopped = dap_planner.plan(*HARD, **FOR_EVER, progress=Progress(is_stopped=after(2)))
    at_once = dap_planner.plan(*HARD, **FOR_EVER, progress=Progress(is_stopped=lambda: True))
    assert len(stopped.daps) < len(at_once.daps)


def test_jobs_that_are_away_are_not_waited_for():
    groups, progress = (HARD[0][:, 0] // 500).tolist(), Progress(is_stopped=lambda: True)
    with ThreadPoolExecutor(2) as executor:
        plan = dap_planner.plan(
            *HARD, **FOR_EVER, groups=groups, scheduler=executor, progress=progress
        )
    assert plan.count(Status.UNSERVED) == 0


def test_cancel_goes_before_stop():
    with pytest.raises(Cancelled):
        dap_planner.plan(
            *HARD, **FOR_EVER, progress=Progress(is_cancelled=lambda: True, is_stopped=lambda: True)
        )
