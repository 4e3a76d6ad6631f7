"""The Python interface of docs/python.md, which scripts depend on."""

import inspect
from pathlib import Path

import pytest

import dap_planner
from dap_planner import DapType, Settings, Status

FUNCTIONS = [dap_planner.plan, dap_planner.post_optimize, dap_planner.evaluate, dap_planner.compare]
UNSET = """progress costs allowed existing weights groups capacity budget target_coverage range_m
    relay_range_m tx_power_dbm antenna_gain_db dap_height_m meter_height_m packet_bits frequency_mhz
    sensitivity_dbm extra_loss_db shadowing_db pole_heights_m meter_heights_m dem buildings
    scheduler"""
DEFAULTS = {
    **dict.fromkeys(UNSET.split()),
    **dict.fromkeys(["technology", "scenario", "path_loss", "method", "solver", "seed"], 0),
    "crs": "EPSG:4326",
    "merge_poles": False,
    "dap_types": (),
    "max_hops": 1,
    "redundancy": 1,
    "min_sdr": 0.9,
    "printed_tables": False,
    "time_limit_s": 60,
    "memory_limit_mb": 6000,
}
METERS, POLES = [[0, 5], [0, 20], [100, 5], [500, 0]], [[0, 0], [100, 0], [101, 0]]


@pytest.mark.parametrize("function", FUNCTIONS)
def test_every_keyword_keeps_its_default_and_is_typed_and_explained(function):
    parameters = inspect.signature(function).parameters
    assert {name: parameters[name].default for name in DEFAULTS} == DEFAULTS
    for name, parameter in parameters.items():
        assert parameter.annotation is not parameter.empty, name
        assert f" {name}: " in function.__doc__, name


def test_every_keyword_is_in_the_manual_and_the_package_says_that_it_is_typed():
    package = Path(dap_planner.__file__).parent
    manual = (package.parent / "docs" / "python.md").read_text(encoding="utf-8")
    assert [name for name in Settings.__annotations__ if f"`{name}" not in manual] == []
    assert (package / "py.typed").exists()


def test_positions():
    names = ["COVERED", "UNDER_COVERED", "UNREACHABLE", "UNSERVED", "NO_GEOMETRY"]
    assert [Status(number).name for number in range(5)] == names
    one = DapType("a", 1, 2, 3, 4, 5, 6)
    figures = one.range_m, one.tx_power_dbm, one.antenna_gain_db, one.height_m, one.capacity
    assert figures == (2, 3, 4, 5, 6)


def test_a_plans_attributes():
    types = [{"name": "a", "cost": 4}]
    plan = dap_planner.plan(METERS, POLES, crs=None, max_hops=2, costs=[1, 3, 2], dap_types=types)
    placed, service = plan.placed, plan.service()
    assert plan.daps.tolist() == placed.site.tolist() == [0, 2]
    columns = placed.kind, placed.cost, placed.existing, placed.group
    assert [column.tolist() for column in columns] == [[1, 1], [5, 6], [False, False], [0, 0]]
    assert (plan.total_cost, plan.lower_bound, plan.gap, plan.timed_out) == (11, 11, 0, False)
    assert (plan.customers_served, plan.count(Status.UNREACHABLE), plan.groups) == (3, 1, ())
    assert (plan.status.tolist(), plan.redundancy.tolist()) == ([0, 0, 0, 2], [1, 1, 1, 0])
    assert (service.routes.hops.tolist(), service.rank.tolist()) == ([1, 2, 1], [1, 1, 1])
    assert service.relayed.tolist() == [1, 0, 0, 0]
    for load in ("meters", "primaries", "customers", "sole_meters"):
        assert getattr(service, f"{load}_per_dap").tolist() == [2, 1]
    assert [(row.hops, row.meters) for row in service.by_hops()] == [(1, 2), (2, 1)]


def test_groups_and_scenarios():
    first, _ = dap_planner.plan(METERS, POLES, crs=None, groups=["b", "b", "a", "b"]).groups
    assert (first.name, first.meters.tolist(), first.error) == ("a", [2], "")
    assert first.poles[first.plan.daps].tolist() in ([1], [2])
    plans = dap_planner.compare(METERS, POLES, crs=None, hops=[2, 1], budgets=[1])
    assert [(p.study.demand.max_hops, p.study.demand.budget) for p in plans] == [(1, 1), (2, 1)]
