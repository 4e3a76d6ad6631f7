"""Plans that must fit on the air, against a walk along their routes and against brute force."""

from itertools import combinations

import numpy as np
import pytest

import dap_planner
from dap_planner import Progress
from dap_planner.cover.search import Search
from dap_planner.editing.draft import Draft
from dap_planner.editing.editor import Editor
from dap_planner.editing.replan import repair
from support.oracles import scatter

#: A DAP can take 101 customers, and by the duty cycle a relay can send for about 20.
BUSY = {"crs": None, "technology": "wi-sun 868", "reading_interval_min": 1, "payload_bytes": 400}
MESH = {**BUSY, "range_m": 45, "relay_range_m": 45, "max_hops": 4}


def most_sent(plan):
    """The most customers for which one meter sends, by following each primary route."""
    service, sent = plan.service(), np.zeros(len(plan.status))
    routes = service.routes
    via = dict(zip(zip(routes.pole, routes.meter), routes.via))
    for dap, meter in zip(routes.pole[service.rank == 1], routes.meter[service.rank == 1]):
        customers = plan.study.meters.customers[meter]
        while meter >= 0:
            sent[meter] += customers
            meter = via[dap, meter]
    return sent.max()


@pytest.mark.parametrize(
    "more",
    [
        {},
        {"redundancy": 2},
        {"target_coverage": 90},
        {"groups": np.arange(150) % 2, "range_m": 70, "relay_range_m": 70, "weights": [2] * 150},
        {"repeater_cost": 0.2, "repeater_range_m": 120},
        {"existing": [[100, 100]], "costs": np.arange(30) % 3 + 1},
        {"dap_types": [{"name": "small", "cost": 2, "capacity": 60}, {"name": "big", "cost": 3}]},
    ],
    ids=lambda more: "+".join(more),
)
def test_it_fits_where_a_maximum_load_does_not_and_serves_as_many(more):
    town, settings = scatter(1, 150, 30, 250), {**MESH, "weights": [2] * 150, **more}
    limited = dap_planner.plan(*town, **settings, max_load=20, time_limit_s=2)
    fitted = dap_planner.plan(*town, **settings, fit_on_air=True, time_limit_s=2)
    assert fitted.airtime.fits and not limited.airtime.fits
    on_air_s = 8 * (400 + 154) / 50_000
    assert most_sent(fitted) * on_air_s * 60 <= 90 * 1.25  # The acknowledgement is not its own.
    assert fitted.customers_served >= min(limited.customers_served, 0.9 * 300)
    assert fitted.lower_bound <= fitted.total_cost
    assert dap_planner.evaluate(town[0], fitted, **evaluated(settings)).airtime.fits


def evaluated(settings):
    return {
        **{k: v for k, v in settings.items() if k not in ("costs", "existing")},
        "fit_on_air": True,
    }


def test_small_towns_get_at_most_one_dap_more_than_the_fewest_that_fit():
    extra = []
    for seed in range(6):
        meters, poles = scatter(seed, 50, 7, 150)
        settings = {**MESH, "weights": [2] * 50}
        plan = dap_planner.plan(meters, poles, **settings, fit_on_air=True)
        fewest = next(
            len(sites)
            for count in range(1, 8)
            for sites in combinations(range(7), count)
            if (other := dap_planner.evaluate(meters, poles[list(sites)], **settings)).covered_count
            == plan.covered_count
            and other.airtime.fits
        )
        assert plan.airtime.fits
        extra.append(len(plan.daps) - fewest)
    assert max(extra) <= 1 and np.mean(extra) < 0.5


def test_a_promise_is_still_kept(radio):
    settings = {**BUSY, **radio, "max_hops": 3, "read_rate": 99, "weights": [2] * 100}
    del settings["technology"]
    plan = dap_planner.plan(*scatter(0, 100, 25, 400), **settings, fit_on_air=True, time_limit_s=2)
    assert plan.airtime.fits and plan.expected_read_rate >= 99


def chain(**more):
    """A street of 60 meters from a pole at one end, and another pole in its middle."""
    meters = [[x, 5] for x in np.linspace(0, 160, 60)]
    return dap_planner.plan(meters, [[0, 0], [110, 0]], **{**MESH, **more}, fit_on_air=True)


@pytest.mark.parametrize("more", [{"allowed": [1, 0]}, {"budget": 1, "costs": [1, 5]}])
def test_with_no_free_pole_or_no_money_it_warns(more):
    said = []
    plan = chain(**more, progress=Progress(warn=said.append))
    assert len(plan.daps) == 1 and "do not fit on the air" in " ".join(said)


def test_a_repair_makes_it_fit_again():
    plan = chain(costs=[1, 5], allowed=[1, 0])
    draft = Draft.of(plan.study, plan.placed, []).with_pole(np.array([1]), True)
    outcome = Editor(plan.study, np.inf, Progress()).assess(draft, Progress())
    assert repair(outcome, np.ones(2, bool), Search(), Progress()).added == 1


def test_with_no_interval_it_changes_nothing_and_says_so():
    said = []
    plan = chain(reading_interval_min=None, progress=Progress(warn=said.append))
    assert (len(plan.daps), plan.airtime) == (1, None)
    assert "set both READING_INTERVAL and PAYLOAD" in said[0]


def test_a_method_of_the_thesis_refuses_it_by_its_own_name():
    with pytest.raises(dap_planner.PlannerError, match="cannot honour FIT_ON_AIR"):
        chain(method="greedy")
