"""Two ways to one figure agree, in random towns that have several options at once."""

import re
from dataclasses import replace
from html import unescape

import numpy as np
import pytest

import dap_planner
from dap_planner import Progress
from dap_planner.assessment import build_order as ordering
from dap_planner.assessment import parts
from dap_planner.assessment.reach import UNKNOWN
from dap_planner.planning.metrics import result_metrics
from dap_planner.report.markup import RunNotes
from dap_planner.report.names import Names
from dap_planner.report.plan_page import plan_page
from dap_planner.report.words import percent
from dap_planner.study.sites import NO_POLE
from support.mixed_towns import mixed_town

#: Only a search has these.
OF_THE_SEARCH = ("lower_bound", "gap", "solve_seconds", "sub_instances")
#: The integral leaves out links that add less than this many points, all together.
EXACT = 5e-3


@pytest.fixture(params=range(12))
def town(request, radio):
    return mixed_town(request.param, radio["radio_profile"])


@pytest.fixture(params=["small", "large"])
def assessment(request, town, monkeypatch):
    """The plan's assessment with nothing worked out, and if large, with few evaluations allowed."""
    if request.param == "large":
        monkeypatch.setattr(parts, "_RATED_PAIRS", 0)
        monkeypatch.setattr(parts, "_FEWEST_RATES", 2)
        monkeypatch.setattr(ordering, "_COUNTED_METERS", 0)
        monkeypatch.setattr(ordering, "_FEWEST_COUNTS", 2)
    return replace(town.plan.assessment)


def has_capacity(town):
    return np.isfinite(town.plan.study.capacities).any()


def assert_no_lower(better, worse, is_sampled=True):
    errors = np.add(*(plan.assessment.sampling_errors(Progress()) for plan in (better, worse)))
    gains = np.subtract(*(plan.assessment.read_rates(Progress()) for plan in (better, worse)))
    assert (gains >= -errors * is_sampled - EXACT).all()


def test_one_more_device_never_lowers_a_rate(town):
    for device in range(0, town.plan.assessment.device_count, 3):
        assert_no_lower(town.plan, town.without(device), has_capacity(town))


def test_nor_does_a_dap_that_gives_safe_routes_and_has_little_room(town):
    names = "crs", "radio_profile", "max_hops", "weights", "meter_type", "meter_types", "groups"
    given = {name: town.settings[name] for name in names if name in town.settings}
    ring = town.meters[0] + 90 * np.array([[1, 0], [0, 1], [-1, 0], [0, -1]])
    daps = np.vstack([ring, town.poles[1:], town.meters[0] + 9])
    fewer, more = (
        dap_planner.evaluate(town.meters, xy, **given, capacity=9) for xy in (daps[:-1], daps)
    )
    assert_no_lower(more, fewer)


def test_more_power_never_lowers_a_rate(town):
    usual_dbm = town.plan.study.radio.data_sheet.tx_power_dbm
    plans = [town.evaluate(tx_power_dbm=usual_dbm + more_db) for more_db in (0, 1, 4)]
    for worse, better in zip(plans, plans[1:]):
        assert_no_lower(better, worse)


def test_more_capacity_never_lowers_a_rate(town):
    plans = [town.evaluate(capacity=capacity) for capacity in (8, 9, 14, 25, None)]
    for worse, better in zip(plans, plans[1:]):
        assert_no_lower(better, worse)


def test_more_hops_never_lower_a_rate(town):
    plans = [town.evaluate(max_hops=hops) for hops in (1, 2, 3)]
    for worse, better in zip(plans, plans[1:]):
        assert_no_lower(better, worse, has_capacity(town))


def test_a_run_and_its_evaluation_give_the_same_figures(town):
    plan, again = town.plan, town.evaluate()
    names = [m for m in result_metrics() if m.name not in OF_THE_SEARCH]
    if len(plan.repeaters):  # An evaluation knows of no repeater that was only on offer.
        names = [m for m in names if "rate" in m.name or m.name in ("safe_customers", "total_cost")]
    for one, other in [(plan, again), *zip(*([g.plan for g in p.groups] for p in (plan, again)))]:
        figures = [{metric.name: metric.of(p) for metric in names} for p in (one, other)]
        assert figures[1] == pytest.approx(figures[0], abs=1e-6, nan_ok=True)
    assert again.read_chance == pytest.approx(plan.read_chance, abs=1e-6)
    primaries = [p.placed.site[p.service().primary_dap][p.redundancy > 0] for p in (plan, again)]
    assert primaries[0].tolist() == primaries[1].tolist()


def test_each_failure_is_the_evaluation_without_that_device(town, assessment):
    plan = replace(town.plan, assessment=assessment)
    rates, service = plan.read_rate_without, plan.service()
    cut_off = np.append(service.sole_meters_per_dap, service.sole_meters_per_repeater)
    is_small = parts.affordable_rates(assessment) >= len(rates)
    afters = [town.without(device) for device in range(len(rates))]
    for device, after in enumerate(afters):
        if is_small or not np.isnan(rates[device]):
            assert rates[device] == pytest.approx(after.expected_read_rate, abs=EXACT)
        lost = plan.covered_count - after.covered_count
        if is_small or device < len(plan.placed):
            assert cut_off[device] == lost or (cut_off[device] == UNKNOWN and not is_small)
    if is_small and afters:
        worst = min(after.expected_read_rate for after in afters)
        assert plan.worst_failure_read_rate == pytest.approx(worst, abs=EXACT)
        for number, group in enumerate(plan.groups):
            worst = min(after.groups[number].plan.expected_read_rate for after in afters)
            assert group.plan.worst_failure_read_rate == pytest.approx(worst, abs=EXACT)


def test_each_step_of_the_build_order_is_the_evaluation_of_those_devices(town, assessment):
    order = ordering.build_order(assessment, Progress())
    existing = np.flatnonzero(assessment.is_existing)
    assert sorted([*existing, *order.devices]) == list(range(assessment.device_count))
    assert order.known_steps[[0, -1]].tolist() == [0, len(order.devices)]
    for step in order.known_steps:
        part = town.evaluate(np.append(existing, order.devices[:step]))
        assert order.cost[step] == pytest.approx(part.total_cost)
        if "read_rate" in town.settings:
            assert order.coverage[step] == pytest.approx(part.expected_read_rate, abs=EXACT)
        else:
            assert order.customers[step] == part.safe_customers


def test_the_reports_tables_are_evaluations_too(town):
    plan, names = town.plan, Names(range(len(town.meters)), range(len(town.plan.study.poles)))
    page = plan_page(plan, plan.service(), names, RunNotes(), Progress())
    text = unescape(re.sub(r"(<[^>]*>)+", "|", page))

    def rates(of):
        return f"|{percent(of.expected_read_rate)}|{percent(of.assured_read_rate)}|"

    after = town.without(np.nanargmin(plan.read_rate_without))
    lost = max(plan.assessment.is_safe.sum() - after.assessment.is_safe.sum(), 0)
    assert f"{rates(after)}{lost}|" in text
    assert f"worst failure, {percent(plan.worst_failure_read_rate)} are still" in text
    order = ordering.build_order(plan.assessment, Progress())
    if "read_rate" in town.settings and len(order.devices) > 1:
        assert rates(town.without(order.devices[-1])) + f"{len(order.devices)}|" in text


@pytest.mark.parametrize("seed", range(40))
def test_a_repeater_is_built_after_the_pole_that_it_must_hear(seed):
    rng = np.random.default_rng(seed)
    poles = np.column_stack([np.cumsum(rng.uniform(60, 200, 14)), np.zeros(14)])
    meters = np.repeat(poles, rng.integers(1, 3, 14), axis=0) + np.array([0, 10])
    more = [{}, {"redundancy": 2}, {"capacity": 7}, {"groups": np.arange(len(meters)) % 2}][
        seed % 4
    ]
    settings = {
        "range_m": 30,
        "relay_range_m": 1,
        "repeater_range_m": 205,
        "max_hops": 3 + seed % 3,
    }
    repeater_sites = np.setdiff1d(np.arange(14), daps := rng.choice(14, 4, replace=False))
    plan = dap_planner.evaluate(
        meters, poles[daps], crs=None, existing_repeaters=poles[repeater_sites], **settings, **more
    )
    new = replace(plan.study.repeaters, existing=rng.random(10) < 0.2)
    assessment = replace(plan.assessment, study=replace(plan.study, repeaters=new))
    sites = np.append(plan.placed.site, new.site)
    heard = assessment.backbone(Progress()).next_sites(plan.placed.site, new.site)
    order = ordering.build_order(assessment, Progress())
    working = {NO_POLE}
    for device in order.devices:
        if device >= 4:
            # An existing repeater works only once the pole that it hears does.
            pole = heard[device - 4]
            while pole in new.site[new.existing]:
                pole = heard[new.site == pole].item()
            assert pole in working
        working.add(sites[device])
