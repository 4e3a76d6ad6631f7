"""Cutting a study, a deployment or an assessment into its groups."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...arrays import groups, pattern_of_pairs, row_numbers
from ...assessment.assessment import Assessment, assess
from ...assessment.deployment import Deployment
from ...assessment.reach import Reach
from ...study.study import Study
from ..plan import GroupPlan, Plan, Proof


def split(study: Study, given: Deployment | None = None) -> list[GroupPlan]:
    """Return each group's meters, and the poles that matter to it, with no plan yet.

    A study with no groups is one group.
    """
    meters = study.meters
    if not meters.group_names:
        return [GroupPlan(None, np.arange(len(meters)), np.arange(len(study.poles)))]
    members = groups(meters.group_numbers, len(meters.group_names))
    near = study.network.poles_near(
        members, study.counts_on_chance or study.meters.has_head_end, study.backbone_m
    )
    parts = []
    for number, (name, poles) in enumerate(zip(meters.group_names, near)):
        poles = np.union1d(poles, study.poles.site[poles])
        if given is not None:
            poles = np.union1d(poles, given.site[given.group == number])
        poles = np.union1d(poles, study.repeaters.site[study.repeaters.group == number])
        error = meters.group_errors.get(number, "")
        parts.append(GroupPlan(name, members[number], poles, error=error))
    return parts


def split_assessment(
    joined: Assessment, parts: Sequence[GroupPlan], proof: Proof | None = None
) -> tuple[GroupPlan, ...]:
    """Return each group's part of an assessment, with its own proof or else the one given."""
    by_meter, results = joined.reach.matrix.T.tocsr(), []
    for number, part in enumerate(parts):
        if (group_proof := part.plan.proof if part.plan else proof) is None:
            results.append(part)
            continue
        rows = by_meter[part.meters]
        daps = np.union1d(rows.indices, np.flatnonzero(joined.deployment.group == number))
        pairs = np.searchsorted(daps, rows.indices), row_numbers(rows)
        matrix = pattern_of_pairs(*pairs, (len(daps), len(part.meters)))
        pair_count = part.plan.pair_count if part.plan else matrix.nnz
        is_weak = None if joined.reach.is_weak is None else joined.reach.is_weak[part.meters]
        assessment = assess(
            joined.study.of_sites(part.meters, part.poles),
            joined.deployment.of_sites(daps, part.meters, part.poles),
            Reach(matrix, joined.reach.in_reach[part.meters], pair_count, is_weak=is_weak),
        )
        assessment = replace(assessment, part_of=(joined, number))
        results.append(replace(part, plan=Plan(assessment, group_proof)))
    return tuple(results)
