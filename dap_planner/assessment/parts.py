"""What only some of a plan's devices would do, as “Evaluate plan” would say of them.

Every statement of the kind “if this fails” or “without these” is held to this evaluation.
"""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from ..arrays import Ints, keep_entries, pair_keys
from ..candidates.candidates import Candidates
from ..cover.constrained.solve import assign_without_search
from ..network.repeaters import RepeatedCoverage, RepeaterNetwork
from ..runtime.progress import Progress
from ..shadowing.worlds import EXPECTED
from ..study.study import Study
from .assessment import Assessment, assess
from .capacity import assignment_problem, could_be_full
from .deployment import UNASSIGNED, Deployment
from .reach import UNKNOWN, Reach
from .read_rate import chances_of_being_heard
from .weak_assignment import WeakAssignment

#: A question about a plan's parts may take read rates for so many pairs of a device and a meter,
#: which is some seconds' work; but it always gets the fewest.
_RATED_PAIRS, _FEWEST_RATES = 3_000_000, 4


def affordable_rates(assessment: Assessment) -> int:
    """Return for how many of a plan's parts one question may work out a read rate."""
    pairs = assessment.device_count * len(assessment.study.meters)
    return max(_RATED_PAIRS // max(pairs, 1), _FEWEST_RATES)


def has_capacity_limit(assessment: Assessment) -> bool:
    """Tell whether any DAP could be full, if others were missing."""
    study = assessment.study
    return could_be_full(study, study.capacities[assessment.deployment.kind])


def evaluate_without(assessment: Assessment, device: int, progress: Progress) -> Assessment:
    """Assess a plan without one device, which is numbered among the DAPs and then the repeaters."""
    others = np.delete(np.arange(assessment.device_count), device)
    return assessment.remembered(
        ("without", device), lambda: evaluate_part(assessment, others, progress)
    )


def evaluate_part(assessment: Assessment, devices: Ints, progress: Progress) -> Assessment:
    """Assess only some of a plan's devices. Meters keep their DAPs, as far as those stand."""
    study, devices, dap_count = assessment.study, np.sort(devices), len(assessment.deployment)
    deployment = assessment.deployment.take(devices[devices < dap_count])
    # In the order of an evaluation, since that decides which meters get the last room.
    deployment = deployment.merged(pair_keys(deployment.group, deployment.site))
    if len(repeaters := devices[devices >= dap_count] - dap_count) < len(study.repeaters):
        study = replace(study, repeaters=study.repeaters.take(repeaters))
    safe = _safe_reach(assessment, study, deployment, progress)
    if assessment.reach.is_weak is None:
        return assess(study, _fill_capacity(study, deployment, safe, progress), safe)
    heard = chances_of_being_heard(study, deployment, EXPECTED, progress)
    capacity = study.capacities[deployment.kind]
    linked = WeakAssignment(study, deployment, safe, heard.chance, capacity, progress)
    return replace(assess(study, linked.deployment, linked.reach), heard={EXPECTED: heard})


def _safe_reach(
    assessment: Assessment, study: Study, deployment: Deployment, progress: Progress
) -> Reach:
    """Return the safe routes of some of a plan's DAPs, over the repeaters that a study has left."""
    coverage, table = assessment.links(progress), deployment.table(study)
    if study is not assessment.study and isinstance(coverage, RepeatedCoverage):
        coverage = mesh = coverage.mesh
        if isinstance(study.network, RepeaterNetwork):
            coverage = study.network.repeated(mesh, table, table, math.inf, progress.quiet())
    in_reach = assessment.reach.in_reach
    reach = Reach.of(Candidates(study, table, coverage, in_reach), deployment)
    is_planned = in_reach[reach.matrix.indices] != UNKNOWN
    matrix = keep_entries(reach.matrix, is_planned)
    return replace(reach, matrix=matrix, pair_count=assessment.reach.pair_count)


def _fill_capacity(
    study: Study, deployment: Deployment, reach: Reach, progress: Progress
) -> Deployment:
    """Give the meters that have no DAP any capacity that is spare."""
    problem = assignment_problem(study, deployment, reach.matrix)
    if not problem.is_capacitated:
        return deployment.without_assignment()
    start = np.maximum(deployment.assignment, UNASSIGNED)
    return replace(deployment, assignment=assign_without_search(problem, start, progress))
