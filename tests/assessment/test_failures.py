"""What a failure cuts off, against taking each DAP or relay away and counting again."""

import numpy as np
import pytest
from scipy import sparse
from scipy.sparse.csgraph import maximum_bipartite_matching

import dap_planner
from dap_planner.network import relays
from support.oracles import hop_counts, scatter


def test_a_backup_that_is_full_saves_nobody():
    meters = np.column_stack([np.arange(20) * 0.1, np.full(20, 5)])
    plan = dap_planner.plan(meters, [[0, 0], [2, 0]], crs=None, capacity=10, redundancy=2)
    assert plan.service().sole_meters_per_dap.tolist() == [10, 10]


@pytest.mark.parametrize("capacity", [9, 13, 16, 25, None])
@pytest.mark.parametrize("seed", range(3))
def test_sole_meters_match_a_maximum_matching(seed, capacity):
    meters, daps = scatter(seed, meters=150, poles=12)
    plan = dap_planner.evaluate(meters, daps, crs=None, range_m=30, capacity=capacity)
    reach = hop_counts(meters, daps, 30, 1)[plan.redundancy > 0] > 0

    def unmatched(dap):
        seats = np.delete(reach, dap, axis=1).repeat(capacity or len(meters), axis=1)
        return (maximum_bipartite_matching(sparse.csr_matrix(seats), "column") < 0).sum()

    assert plan.service().sole_meters_per_dap.tolist() == [unmatched(n) for n in range(12)]


def test_a_meters_customers_must_fit_whole():
    meters, daps = [[0, 1], [0, 2], [9, 1]], [[0, 0], [9, 0]]
    plan = dap_planner.evaluate(meters, daps, crs=None, weights=[4, 2, 3], capacity=6)
    assert plan.service().sole_meters_per_dap.tolist() == [1, 1]


@pytest.mark.parametrize("max_hops", [2, 3, 5, 12])
@pytest.mark.parametrize("seed", range(3))
def test_relays_match_a_recount_without_each(seed, max_hops, monkeypatch):
    monkeypatch.setattr(relays, "_LINKS_PER_BATCH", [20, 300, 10**6][seed])
    meters, daps = scatter(seed, meters=120, poles=3)
    service = dap_planner.evaluate(meters, daps, crs=None, range_m=13, max_hops=max_hops).service()
    served = hop_counts(meters, daps, 13, max_hops).any(axis=1)

    def cut_off(relay):
        still = hop_counts(np.delete(meters, relay, axis=0), daps, 13, max_hops).any(axis=1)
        return np.delete(served, relay).sum() - still.sum()

    assert service.sole_meters_per_relay.tolist() == [cut_off(n) for n in range(120)]
    assert service.sole_meters_per_relay.any()
    assert (service.sole_meters_per_relay <= service.relayed).all()
