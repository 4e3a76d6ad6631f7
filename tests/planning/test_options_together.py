"""Repeaters with several other options at once, against brute force from coordinates."""

import json
from dataclasses import dataclass

import numpy as np
import pytest

import dap_planner
from dap_planner import Progress
from dap_planner.cover.repeaters import solve
from support.oracles import subsets
from support.repeaters import NONE, fewest_hops
from support.shared import DATA, needs_data

POLES = 8
OPTIONS = "capacity", "redundancy", "goal", "costs", "allowed", "existing", "existing_repeaters"
#: So long that the clock never decides anything.
NO_LIMIT = {"crs": None, "time_limit_s": 600}


@dataclass
class Town:
    meters: np.ndarray
    poles: np.ndarray
    settings: dict

    @classmethod
    def of(cls, seed, without=()):
        """Eight poles along a road, with repeaters on offer and two to five more options."""
        rng = np.random.default_rng([30, seed])
        poles = rng.uniform((0, 0), (450, 120), (POLES, 2))
        meters = poles[rng.integers(POLES, size=16)] + rng.normal(0, 35, (16, 2))
        ranges = rng.uniform((60, 15, 110), (95, 55, 220))
        settings = dict(zip(("range_m", "relay_range_m", "repeater_range_m"), ranges))
        settings.update(max_hops=int(rng.integers(2, 5)), repeater_cost=rng.choice([0.2, 0.35]))
        goal = {"budget": rng.choice([1.25, 2, 3])}, {"target_coverage": rng.choice([50, 65, 80])}
        by_name = {
            "capacity": {"capacity": int(rng.integers(4, 10))},
            "redundancy": {"redundancy": rng.integers(1, 3, len(meters)) + seed % 2},
            "goal": goal[rng.integers(2)],
            "costs": {"costs": rng.choice([0.8, 1, 1.3, 2], POLES)},
            "allowed": {"allowed": rng.permutation(POLES) < 4},
            "existing": {"existing": poles[:1]},
            "existing_repeaters": {"existing_repeaters": rng.uniform((0, 0), (450, 120), (1, 2))},
        }
        for name in rng.permutation(OPTIONS)[: rng.integers(2, 6)]:
            settings.update({} if name in without else by_name[name])
        return cls(meters, poles, settings)

    def plan(self, **changes):
        return dap_planner.plan(self.meters, self.poles, **NO_LIMIT, **{**self.settings, **changes})

    @property
    def is_partial(self):
        return "budget" in self.settings or "target_coverage" in self.settings

    def reach(self, repeaters):
        """Poles × meters: what a DAP on each would reach."""
        given = self.settings
        ranges_m = given["range_m"], given["relay_range_m"], given["repeater_range_m"]
        standing = given.get("existing_repeaters", np.zeros((0, 2)))
        repeaters = np.vstack([self.poles[repeaters], standing])
        return (
            fewest_hops(self.meters, self.poles, repeaters, ranges_m, given["max_hops"])[0] < NONE
        )

    def service(self, reach, need):
        """The meters served, by max-flow min-cut, and the DAPs that they have of their need."""
        counts, capacity = reach.sum(axis=0), self.settings.get("capacity")
        is_served = counts >= (need if self.is_partial else 1)
        if capacity is None:
            backups = np.minimum(counts, need).sum()
            return is_served.sum(), 0 if self.is_partial else backups
        full = subsets(len(reach)).astype(bool)
        served = (capacity * full.sum(axis=1) + ((~full @ reach) & is_served).sum(axis=1)).min()
        if self.is_partial or served < is_served.sum():  # Then it matters who is left out.
            return served, 0
        return served, np.minimum(counts, need).sum()

    def every_plan(self, need):
        """The service, up to the target, and the cost of every plan within the budget."""
        given, every = self.settings, subsets(POLES).astype(bool)
        stands = (np.arange(POLES) == 0) & ("existing" in given)
        cost = given.get("costs", np.ones(POLES)) * ~stands
        is_possible = (every <= (given.get("allowed", True) | stands)) & (every >= stands)
        wanted = np.ceil(given.get("target_coverage", 100) / 100 * len(self.meters))
        for repeaters in every[~(every & stands).any(axis=1)]:
            reach = self.reach(repeaters)
            for daps in every[is_possible.all(axis=1) & ~(every & repeaters).any(axis=1)]:
                total = cost @ daps + given["repeater_cost"] * repeaters.sum()
                if total <= given.get("budget", np.inf) + 1e-9:
                    served, backups = self.service(reach[daps], need)
                    yield min(served, wanted), backups, total

    def excess(self, plan):
        """The plan's cost over the best's, or infinity if that serves more. Checks its bounds."""
        need = np.clip(plan.in_reach, 1, self.settings.get("redundancy", 1))
        daps = np.union1d(plan.daps, [0] * ("existing" in self.settings)).astype(int)
        served, backups = self.service(self.reach(plan.repeaters)[daps], need)
        assert served == (plan.customers_served if self.is_partial else plan.covered_count)
        assert not np.intersect1d(daps, plan.repeaters).size
        plans = np.array(list(self.every_plan(need)))
        most = plans[plans[:, 0] == plans[:, 0].max()]
        assert most[0, 0] <= served + plan.proof.more_customers + 1e-9
        if served < most[0, 0] or (backups and backups < most[:, 1].max()):
            assert plan.gap or plan.count(dap_planner.Status.UNDER_COVERED)
            return np.inf
        if "budget" in self.settings and served < np.count_nonzero(plan.in_reach):
            return 1  # What is left of the budget goes to meters that it cannot serve in full.
        if not backups and not self.is_partial and "redundancy" in self.settings:
            return 1
        least = most[most[:, 1] >= backups, 2].min()
        assert plan.proof.cost_bound <= least + 1e-9
        return plan.total_cost / least if least else 1 + plan.total_cost


@pytest.mark.parametrize("seeds", [range(20), range(20, 40)], ids=["first", "second"])
def test_small_towns_get_the_optimum(seeds):
    pytest.importorskip("scipy", "1.10", reason="HiGHS comes with SciPy 1.10")
    for seed in seeds:
        town = Town.of(seed)
        assert town.excess(town.plan()) == pytest.approx(1), seed


def test_so_do_most_of_them_by_the_searches_that_large_towns_get(monkeypatch):
    monkeypatch.setattr(solve, "_MOST_VARIABLES", 0)
    excess = np.array([town.excess(town.plan()) for town in map(Town.of, range(40, 60))])
    assert np.mean(excess < 1 + 1e-9) >= 0.85


def service(plan, town):
    wanted = town.settings.get("target_coverage", 100) / 100 * len(town.meters)
    if town.is_partial:
        return (min(plan.customers_served, wanted),)
    return plan.covered_count, np.minimum(plan.redundancy, plan.study.required).sum()


def assert_no_worse(plan, other, town):
    assert service(plan, town) >= service(other, town)
    if service(plan, town) == service(other, town) and "budget" not in town.settings:
        assert plan.total_cost <= other.total_cost + 1e-9


@pytest.mark.parametrize("seed", range(10))
def test_an_offer_of_repeaters_never_makes_a_plan_worse(seed):
    town = Town.of(seed)
    assert_no_worse(town.plan(), town.plan(repeater_cost=None), town)


@pytest.mark.parametrize("seed", range(6))
def test_nor_does_an_offer_of_sites_or_types(seed):
    town = Town.of(seed, without=("allowed", "redundancy"))
    assert_no_worse(town.plan(), town.plan(allowed=np.arange(POLES) % 2 == 0), town)
    types = [dap_planner.DapType("near", 1, 60), dap_planner.DapType("far", 1.6, 130)]
    assert_no_worse(town.plan(dap_types=types), town.plan(dap_types=types[:1]), town)


@pytest.mark.parametrize("seed", range(6))
def test_nor_does_a_limit_that_the_plan_already_keeps(seed):
    town = Town.of(seed, without=("capacity", "redundancy", "goal"))
    free = town.plan()
    for limit in (
        {"capacity": max(free.service().primaries_per_dap.max(), 1)},
        {"budget": free.total_cost + 1e-9},
        {"target_coverage": 100 * free.covered_count / len(town.meters)},
        {"redundancy": np.clip(free.redundancy, 1, 2)},
    ):
        limited = town.plan(**limit)
        assert limited.covered_count == free.covered_count, limit
        assert limited.total_cost <= free.total_cost + 1e-9 or "redundancy" in limit, limit


def case(name, **changes):
    town = json.loads((DATA.parent / "cases" / "towns.json").read_text())[name]
    settings = {**town["settings"], "time_limit_s": 600, **changes}
    return dap_planner.plan(town["meters"], town["poles"], **settings)


@needs_data
@pytest.mark.parametrize("most_variables", [0, 1500], ids=["search", "solver"])
def test_the_known_cases(most_variables, monkeypatch):
    monkeypatch.setattr(solve, "_MOST_VARIABLES", most_variables)
    assert case("last_meter").covered_count == 15
    assert case("budget_and_backup").covered_count == 9
    assert case("budget_and_backups").covered_count == 13
    assert case("repeater_alone").total_cost == pytest.approx(0.35)


def test_a_plan_that_leaves_out_meters_which_it_might_serve_says_so():
    rng, warnings = np.random.default_rng(0), []
    poles = rng.uniform(0, 1500, (150, 2))
    meters = poles[rng.integers(150, size=600)] + rng.normal(0, 20, (600, 2))
    given = {"range_m": 60, "repeater_range_m": 300, "max_hops": 3, "repeater_cost": 0.2}
    given.update(capacity=22, allowed=np.arange(150) < 25, progress=Progress(warn=warnings.append))
    plan = dap_planner.plan(meters, poles, crs=None, time_limit_s=1e-6, **given)
    assert plan.covered_count < np.count_nonzero(plan.in_reach)
    assert any("might serve" in warning for warning in warnings)
