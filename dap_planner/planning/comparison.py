"""Plans side by side, as columns of figures."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Callable

import numpy as np

from ..arrays import Floats
from .plan import Plan, Status

#: Stored tables hold these names: never change one.
_FIGURES: dict[str, Callable[[Plan], float]] = {
    "dap_count": lambda plan: len(plan.daps),
    "total_cost": lambda plan: plan.total_cost,
    "lower_bound": lambda plan: plan.lower_bound,
    "gap": lambda plan: plan.gap,
    "covered_count": lambda plan: plan.covered_count,
    "under_covered_count": lambda plan: plan.count(Status.UNDER_COVERED),
    "unreachable_count": lambda plan: plan.count(Status.UNREACHABLE),
    "unserved_count": lambda plan: plan.count(Status.UNSERVED),
    "customers_served": lambda plan: plan.customers_served,
    "mean_redundancy": lambda plan: plan.redundancy.sum() / max(plan.covered_count, 1),
    "solve_seconds": lambda plan: plan.proof.seconds,
}


def figures(plans: Sequence[Plan | None]) -> dict[str, Floats]:
    """NaN where there is no plan."""
    return {
        name: np.array([np.nan if plan is None else figure(plan) for plan in plans], float)
        for name, figure in _FIGURES.items()
    }


def comparison_table(plans: Sequence[Plan]) -> dict[str, Floats]:
    demands = [plan.study.demand for plan in plans]
    return {
        "hops": np.array([demand.max_hops for demand in demands], int),
        "redundancy": np.array([demand.redundancy for demand in demands], int),
        "budget": np.array([demand.budget for demand in demands], float),
        **figures(plans),
    }
