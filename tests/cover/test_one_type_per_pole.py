"""No search ever holds two rival columns at one site, even for a moment.

A `State` keeps only the first of several rivals, so a search that breaks the rule still ends in a
valid plan, only a worse one. These tests therefore look at what the searches themselves hold.
"""

from dataclasses import replace

import numpy as np
import pytest
from scipy import sparse

from dap_planner.cover.annealing.greedy import add_greedily
from dap_planner.cover.annealing.repeaters import empty_selection
from dap_planner.cover.annealing.search import cool
from dap_planner.cover.annealing.selection import Selection
from dap_planner.cover.constrained import rebuild
from dap_planner.cover.constrained.formulation import Formulation
from dap_planner.cover.constrained.rebuild import Rebuilder
from dap_planner.cover.constrained.state import Objective, State
from dap_planner.cover.problem import Problem
from dap_planner.cover.siting import SitingProblem
from dap_planner.runtime.progress import Clock, Progress

POLES, TYPES, METERS = 8, 4, 120
SITE = np.arange(POLES).repeat(TYPES)
NOTHING = np.zeros(0, int)
SEEDS = range(6)


def reach(seed):
    """Every type at the first two poles reaches far more than any other, so that two would pay."""
    share = np.where(SITE < 2, 0.3, 0.08)[:, None]
    reaches = np.random.default_rng(seed).random((len(SITE), METERS)) < share
    reaches[np.arange(METERS) % len(SITE), np.arange(METERS)] = True
    return reaches


def with_a_budget(seed, capacity=np.inf):
    cover, ones = Problem.of(sparse.csr_matrix(reach(seed))), np.ones(METERS)
    capacities, fixed = np.full(len(SITE), capacity), np.zeros(len(SITE), bool)
    return SitingProblem(cover, ones, ones, SITE, capacities, fixed, budget=5)


def by_chance(seed):
    chance = sparse.csr_matrix(reach(seed) * np.float32(0.8))
    return replace(with_a_budget(seed), chance=chance, budget=np.inf)


def has_rivals(columns):
    return len(set(SITE[columns])) < len(columns)


@pytest.fixture
def no_rivals(monkeypatch):
    add = Selection.add

    def add_and_check(selection, column):
        add(selection, column)
        assert not has_rivals(selection.chosen)

    monkeypatch.setattr(Selection, "add", add_and_check)


@pytest.mark.usefixtures("no_rivals")
@pytest.mark.parametrize("start", [[], [8, 12, 16, 20, 24]], ids=["empty", "poor"])
def test_annealing_within_a_budget(start):
    for seed in SEEDS:
        selection = empty_selection(with_a_budget(seed)).with_columns(np.array(start, int))
        cooled = cool(selection, 0, 40, np.random.default_rng(seed), Clock(60), Progress())
        assert len(cooled.chosen) == 5


@pytest.mark.usefixtures("no_rivals")
def test_adding_and_annealing_by_chance():
    for seed in SEEDS:
        start, most_missed = empty_selection(by_chance(seed)), 0.5 * METERS
        add_greedily(start, most_missed, Progress())
        cooled = cool(start, most_missed, 10, np.random.default_rng(seed), Clock(60), Progress())
        assert cooled.missed <= most_missed, seed


@pytest.mark.parametrize("capacity", [np.inf, 30.0])
def test_ruin_and_recreate(capacity, monkeypatch):
    monkeypatch.setattr(rebuild, "_IDLE_STEPS", 0)
    rebuilder = Rebuilder(with_a_budget(0, capacity), 0, Progress())
    built = rebuilder.build(NOTHING, Clock(60))
    improved = rebuilder.improve(built, Objective(0, 0, 0), Clock(60), roam=False)
    assert len(built.chosen) == len(improved.chosen) == 5
    assert not has_rivals(built.chosen)
    assert not has_rivals(improved.chosen)


def test_a_state_keeps_one_column_at_a_site():
    state = State(with_a_budget(0), np.array([1, 2, 4]))
    assert state.chosen.tolist() == [1, 4]
    state.add(5)
    assert state.chosen.tolist() == [1, 5]


@pytest.mark.parametrize(("columns", "is_allowed"), [([0, 4], True), ([0, 1], False)])
def test_the_integer_program_rules_out_rivals(columns, is_allowed):
    model = Formulation(with_a_budget(0))
    program = model.program(model.vector(y=-1))
    variables = np.zeros(len(program.cost))
    variables[columns] = 1
    assert program.allows(variables) == is_allowed
