"""The neighbour search, and what a node's own loss does, against plain arithmetic."""

from contextlib import nullcontext
from dataclasses import dataclass, replace

import numpy as np
import pytest

import dap_planner
from dap_planner import InputError, Progress
from dap_planner.ground import earth
from dap_planner.ground.neighbours import Neighbours
from dap_planner.network.nodes import Nodes, Role
from dap_planner.radio.model import Radio
from dap_planner.radio.technologies import Scenario, Technology
from dap_planner.settings.table import SETTINGS
from dap_planner.study.requirements import Requirements
from dap_planner.study.sites import Meters, Poles
from dap_planner.study.study import Study
from support.oracles import distances, scatter


@pytest.mark.parametrize("seed", range(3))
def test_neighbours_are_those_of_a_table_of_distances(seed):
    rng, (sites, points) = np.random.default_rng(seed), scatter(seed, 200, 50, 300)
    sites[:5], points[7] = np.nan, np.nan
    site_group, point_group = rng.integers(0, 3, 200), rng.integers(0, 3, 50)
    distance_m = np.nan_to_num(distances(points, sites), nan=np.inf)
    distance_m[point_group[:, None] != site_group] = np.inf
    near, asked = Neighbours(earth.from_plane(sites), site_group), earth.from_plane(points)
    within = sorted(zip(*near.within(asked, 40, point_group)))
    assert within == sorted(zip(*np.nonzero(distance_m <= 40)))
    ranked = [
        (point, site)
        for point, row in enumerate(distance_m)
        for site in np.argsort(row)[1:4]
        if row[site] <= 40
    ]
    assert list(zip(*near.nearest(asked, 4, 40, point_group, skipped=1))) == ranked


def test_each_end_of_a_link_adds_its_own_loss():
    meters, poles = scatter(1, 150, 10, 700)
    radio = Radio(Technology.WI_SUN_868, Scenario.SUBURBAN, shadowing_db=6)
    sites = Meters(earth.from_plane(meters)), Poles(earth.from_plane(poles))
    usual = Study(*sites, radio, Requirements(max_hops=2)).network
    loss_db = np.random.default_rng(1).choice([np.nan, 0, 20], len(meters))
    network = usual.with_meters(replace(usual.meters, loss_db=loss_db))
    coverage = network.coverage(np.ones((1, len(poles)), bool), 6000, Progress())

    more_db, least_db = np.nan_to_num(loss_db - radio.data_sheet.extra_loss_db), 1.28155 * 6
    direct = radio.direct.margin_db(distances(poles, meters)) - more_db >= least_db
    relay_db = radio.relay.margin_db(distances(meters, meters)) - more_db - more_db[:, None]
    expected = direct | (direct @ (relay_db >= least_db))
    assert (coverage.reach.toarray() == expected).all()
    assert (expected != usual.coverage(np.ones((1, 10), bool), 6000, Progress()).reach).any()


def test_every_array_of_the_sites_follows_them_into_a_subset():
    points, values = earth.from_plane(np.zeros((4, 2))), np.arange(4.0)
    for sites in (Meters(points), Poles(points), Nodes(Role.METER, points)):
        names = [name for name, value in vars(sites).items() if value is None and name != "group"]
        taken = replace(sites, **dict.fromkeys(names, values)).take(np.array([3, 1]))
        assert len(names) >= 3
        assert [getattr(taken, name).tolist() for name in names] == [[3, 1]] * len(names)


def test_a_field_that_is_added_to_nodes_follows_them_and_tells_them_apart():
    @dataclass(frozen=True)
    class WithGain(Nodes):
        gain_db: np.ndarray = None

    points = earth.from_plane(np.arange(6.0).reshape(3, 2))
    nodes = WithGain(Role.METER, points, gain_db=np.array([-3.0, 0, 2]))
    assert nodes.take(np.array([2, 0])).gain_db.tolist() == [2, -3]
    assert not nodes.are_alike
    assert WithGain(Role.METER, points, relays=np.ones(3, bool)).are_alike


@pytest.mark.parametrize(("weight", "words"), [(-5, None), (-6, "-5 or more"), (4, "at most 3")])
def test_a_value_for_each_meter_has_the_limits_of_its_row(weight, words, monkeypatch):
    monkeypatch.setitem(
        SETTINGS, "WEIGHT_FIELD", replace(SETTINGS["WEIGHT_FIELD"], least=-5, most=3)
    )
    with pytest.raises(InputError, match=words) if words else nullcontext():
        plan = dap_planner.evaluate([[0, 1]] * 3, [[0, 0]], crs=None, weights=[weight, 3, 3])
        assert plan.safe_customers == weight + 6
