"""With no integer solver, as in QGIS 3.40 on macOS, plans are valid and honest, and say so."""

import numpy as np
import pytest
import scipy

import dap_planner
from dap_planner import MissingPackageError, Progress, Status
from dap_planner.cover.search import Method, Search
from dap_planner.cover.solvers import pulp_programs
from support import shared
from support.faults import HARD
from support.model import HOPS, OPTIONS, RANGE, Town
from support.oracles import hop_counts, optimum, random_problem, scatter, solve, subsets


@pytest.fixture(autouse=True)
def no_solver(monkeypatch):
    """SciPy 1.9 is the last that counts as having none."""
    monkeypatch.setattr(scipy, "__version__", "1.9.3")
    monkeypatch.setattr(pulp_programs, "optional", lambda _: None)


def told(question, *arguments, **settings):
    """The answer, and how the lack of a solver was told each time."""
    log = []
    progress = Progress(
        info=lambda text: log.append(("info", text)), warn=lambda text: log.append(("warn", text))
    )
    answer = question(*arguments, crs=None, range_m=60, progress=progress, **settings)
    return answer, [kind for kind, text in log if "No integer solver" in text]


@pytest.mark.parametrize("settings", [{}, {"budget": 3}, {"groups": np.arange(60) % 2}])
def test_the_exact_method_is_refused_with_cause_and_cure(settings):
    with pytest.raises(MissingPackageError, match=r"needs an integer solver.*default.*SciPy 1\.10"):
        told(dap_planner.plan, *scatter(0), method="exact", **settings)


@pytest.mark.parametrize(
    ("method", "expected"),
    [("moskou", ["warn"]), ("published", ["warn"]), ("grid", ["warn"]), ("greedy", [])],
)
def test_a_plan_with_a_gap_gets_one_warning_if_its_method_uses_a_solver(method, expected):
    groups = np.arange(len(HARD[0])) % 3
    plan, kinds = told(dap_planner.plan, *HARD, method=method, groups=groups, time_limit_s=0.3)
    assert plan.gap > 0
    assert (plan.count(Status.UNSERVED), kinds) == (0, expected)


def test_a_proven_plan_gets_one_line_in_the_log():
    sites = [[0, 5], [100, 5]], [[0, 0], [100, 0]]
    assert told(dap_planner.plan, *sites)[1] == ["info"]
    assert told(dap_planner.compare, *sites, hops=[1, 2], redundancies=[1, 2])[1] == ["info"]
    assert told(dap_planner.post_optimize, *sites, [0, 1])[1] == ["info"]
    assert told(dap_planner.evaluate, *sites)[1] == []


@pytest.mark.parametrize("case", shared.cases("optima.csv")[::7])
def test_real_towns_come_close_to_their_optima(case):
    plan = dap_planner.plan(
        *shared.town(case["dataset"]),
        scenario=case["scenario"],
        max_hops=int(case["hops"]),
        redundancy=int(case["redundancy"]),
        time_limit_s=2,
    )
    assert plan.pair_count == int(case["coverage_pairs"])
    assert plan.lower_bound <= int(case["optimum"]) <= len(plan.daps) <= 1.03 * int(case["optimum"])


@pytest.mark.parametrize("method", [one for one in Method if one is not Method.EXACT])
def test_no_proof_is_claimed_that_brute_force_refutes(method):
    for seed in range(30):
        problem = random_problem(seed)
        solution, best = solve(problem, Search(method)), optimum(problem)
        assert problem.is_cover(solution.chosen), seed
        assert solution.lower_bound - 1e-6 <= best <= solution.cost + 1e-6, seed
        assert solution.gap > 0 or solution.cost == pytest.approx(best), seed


@pytest.mark.parametrize("seed", range(5))
def test_nor_for_a_budget(seed):
    town = Town.of(("budget", "weights"), seed, meters=40, poles=12)
    plan = town.recount(town.plan())
    reach = hop_counts(town.meters, town.poles, RANGE, HOPS) > 0
    affordable = subsets(12)[subsets(12).sum(axis=1) <= town.options["budget"]]
    most = ((affordable @ reach.T > 0) @ town.options["weights"]).max()
    assert 0.9 * most <= plan.customers_served <= most
    assert most <= plan.customers_served + plan.proof.more_customers


@pytest.mark.parametrize("option", OPTIONS)
@pytest.mark.parametrize("other", ["types", "capacity"])
def test_every_option_gives_a_plan_that_a_recount_confirms(option, other):
    town = Town.of((option, other), seed=2)
    assert town.recount(town.plan(time_limit_s=1)).customers_served > 0
