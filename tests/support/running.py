"""Running networks to mend: splits of the real surveys and meshes, and a made-up town."""

from itertools import combinations
from typing import NamedTuple

import numpy as np

import dap_planner
from support.oracles import distances
from support.shadowing import margin_db
from support.surveys import export_of

#: A split is kept if so many places are read, and so many are not.
LEAST_READ, LEAST_UNREAD = 100, 15


class Outcome(NamedTuple):
    """The unread meters that a plan claimed and really won, and the most that any could win."""

    expected: float
    assured: float
    won: int
    best: int


def mend_survey(places, daps, signal, floor_dbm, running_count, added, rng):
    """Run some receivers, hide the others as poles, and add some. None if the split is not kept."""
    running, hidden = np.split(rng.permutation(len(daps)), [running_count])
    hears = signal >= floor_dbm
    was_read = hears[:, running].any(axis=1)
    if was_read.sum() < LEAST_READ or (~was_read).sum() < LEAST_UNREAD:
        return None
    rows, meter, dap = export_of(signal[:, running], "heard", floor_dbm)
    radio = dap_planner.calibrate(
        rows,
        daps=daps[running],
        dap_of_reading=dap,
        meters=places,
        meter_of_reading=meter,
        survey_kind="heard",
        technology="lorawan eu868",
        sensitivity_dbm=floor_dbm,
    )
    given = {"existing": daps[running], "was_read": was_read, "radio_profile": radio}
    plan = dap_planner.plan(places, daps[hidden], budget=added, time_limit_s=600, **given)
    unread = hears[~was_read][:, hidden]
    won = [unread[:, some].any(axis=1).sum() for some in combinations(range(len(hidden)), added)]
    real = unread[:, plan.daps].any(axis=1).sum()
    return Outcome(plan.expected_won, plan.assured_won, real, max(won))


def hops_in(links, daps, max_hops):
    """Each node's hops from some DAPs, or 0 if it has no route. A DAP reads its own node."""
    hops = np.zeros(len(links), int)
    is_reached = np.isin(np.arange(len(links)), daps)
    for count in range(1, max_hops + 1):
        is_reached |= links[:, is_reached].any(axis=1)
        hops[is_reached & (hops == 0)] = count
    return hops


def mend_mesh(xy, links, radio, max_hops, rng):
    """Run 1 to 4 nodes as DAPs, and add 1 or 2 from a quarter of the nodes."""
    order, count = rng.permutation(len(xy)), rng.integers(1, 5)
    running, poles = order[:count], order[count : count + len(xy) // 4]
    hops, added = hops_in(links, running, max_hops), int(rng.integers(1, 3))
    if (hops == 0).sum() < LEAST_UNREAD:
        return None
    given = {"existing": xy[running], "was_read": hops > 0, "read_hops": hops, "crs": None}
    plan = dap_planner.plan(
        xy,
        xy[poles],
        radio_profile=radio,
        max_hops=max_hops,
        budget=added,
        time_limit_s=600,
        **given,
    )
    unread = np.array([hops_in(links, [pole], max_hops)[hops == 0] > 0 for pole in poles])
    won = [unread[list(some)].any(axis=0).sum() for some in combinations(range(len(poles)), added)]
    return Outcome(
        plan.expected_won, plan.assured_won, unread[plan.daps].any(axis=0).sum(), max(won)
    )


def outcomes(mend, count):
    """The `Outcome` of so many splits that are kept, as arrays."""
    rng, kept = np.random.default_rng(0), []
    while len(kept) < count:
        kept += filter(None, [mend(rng)])
    return Outcome(*np.transpose(kept))


class Town:
    """Four running DAPs among some meters, with dead spots and dead radios, by the exact radio."""

    RANGE_M, SPOT_M, SPOT_DB = 900, 80, 38

    def __init__(self, seed=0, meters=1500, spots=3, side_m=1400, faulty=0.01):
        rng = np.random.default_rng([31, seed])
        self.meters, self.poles = (rng.uniform(0, side_m, (n, 2)) for n in (meters, meters // 5))
        self.daps = side_m * np.array([[1, 1], [1, 3], [3, 1], [3, 3]]) / 4
        self.spots = side_m * np.array([[0.5, 0.2], [0.2, 0.5], [0.7, 0.55]])[:spots]
        self.in_spot = (distances(self.meters, self.spots) < self.SPOT_M).any(axis=1)
        self.is_dead = rng.random(meters) < faulty
        margin = margin_db(self.meters, np.vstack([self.daps, self.poles]), self.RANGE_M)
        margin += 8 * (
            0.3**0.5 * rng.normal(size=(meters, 1)) + 0.7**0.5 * rng.normal(size=margin.shape)
        )
        margin -= (self.SPOT_DB * self.in_spot + 1000 * self.is_dead)[:, None]
        #: Meters × running DAPs, and meters × poles: the true margin of each link.
        self.running_db, self.pole_db = np.split(margin, [len(self.daps)], axis=1)
        self.was_read = (self.running_db > 0).any(axis=1)

    def won_by(self, poles):
        return int((self.pole_db[~self.was_read][:, poles] > 0).any(axis=1).sum())
