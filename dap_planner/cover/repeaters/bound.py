"""A lower bound on the cost of DAPs and repeaters."""

from __future__ import annotations

import numpy as np

from ...arrays import Ints, keep_entries, row_sizes
from ..problem import Problem
from ..relaxation import lower_bound
from ..search import Context
from ..siting import SitingProblem

#: The DAPs that could reach a row are very many, so they are found for only so many rows.
_SAMPLED_ROWS = 400


def cost_bound(problem: SitingProblem, rows: Ints, context: Context) -> float:
    """Return a bound on the cost of giving some rows their demand, which they all can have.

    A device's cost is cut in two: up to a repeater's, and the rest. The first parts pay for a cover
    of the rows by any devices. The rest pay for a cover by DAPs, with a repeater on every site.
    """
    clock, progress = context.clock, context.progress
    backbone, cover = problem.backbone, problem.cover
    if not len(rows) or clock.expired():
        return 0.0
    base = np.minimum(cover.cost, cover.cost[~backbone.is_dap].max(initial=0))
    xy = cover.row_xy[rows], cover.column_xy
    by_any = Problem.of(backbone.hops[:, rows].astype(bool), 1, base, *xy)
    bound = lower_bound(by_any, clock.share(0.5), progress)
    if clock.expired():
        return bound
    # The rows that the fewest devices reach ask the most, and the others spread the sample.
    hardest = np.argsort(row_sizes(backbone.hops_by_row)[rows], kind="stable")[: _SAMPLED_ROWS // 2]
    spread = np.random.default_rng(0).permutation(len(rows))[: _SAMPLED_ROWS // 2]
    sample = rows[np.union1d(hardest, spread)]
    hops = backbone.hops_by_row[sample]
    reach = level = keep_entries(hops, hops.data == 1)
    for count in range(2, backbone.max_hops + 1):
        progress.check()
        if clock.expired():  # Where each pole hears a thousand others, a level takes seconds.
            return bound
        level = (level @ backbone.parents + keep_entries(hops, hops.data == count)) > reach
        reach = reach + level
    reach = keep_entries(reach, backbone.is_dap[reach.indices]).T.tocsr()
    xy = cover.row_xy[sample], cover.column_xy
    by_daps = Problem.of(reach, cover.demand[sample], cover.cost - base, *xy)
    return bound + lower_bound(by_daps, clock, progress)
