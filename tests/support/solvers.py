"""Old SciPy has no integer solver, for the planner or for the tests' own models."""

import numpy as np
import pytest
from scipy import optimize

_NONE = "there is no integer solver: this SciPy has no milp"
HAS_SOLVER = hasattr(optimize, "milp")

needs_solver = pytest.mark.skipif(not HAS_SOLVER, reason=_NONE)


def listener(warnings):
    """Collects warnings. Where there really is no solver, it leaves out the one that says so."""

    def warn(text):
        if HAS_SOLVER or not text.startswith("No integer solver is installed"):
            warnings.append(text)

    return warn


def least(cost, rules):
    """The optimum of a 0/1 program. Without a solver, the rest of the test is skipped."""
    if not HAS_SOLVER:
        pytest.skip(_NONE)
    return optimize.milp(
        np.asarray(cost),
        constraints=rules,
        integrality=1,
        bounds=optimize.Bounds(0, 1),
        options={"mip_rel_gap": 0},
    ).fun
