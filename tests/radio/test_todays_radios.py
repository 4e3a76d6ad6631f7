from statistics import NormalDist

import numpy as np
import pytest

import dap_planner
from dap_planner import InputError, Progress
from dap_planner.radio.model import Radio
from dap_planner.radio.path_loss import extended_hata_db, free_space_db, hata_shadowing_db
from dap_planner.radio.technologies import RANGES_M, PathLoss, Scenario, Technology
from support.oracles import distances, scatter

URBAN, SUBURBAN, RURAL = Scenario
WI_SUN = Technology.WI_SUN_915


@pytest.mark.parametrize(
    ("mhz", "km", "scenario", "high_m", "srd", "db"),
    [
        # From pysim5g's tests.
        (800, 0.02, URBAN, 20, False, 59.17),
        (100, 0.2, URBAN, 20, False, 81.65),
        (800, 0.2, URBAN, 20, False, 104.14),
        (1800, 0.2, URBAN, 20, False, 115.10),
        (2100, 0.2, URBAN, 20, False, 116.85),
        (800, 0.5, SUBURBAN, 20, False, 108.51),
        (1800, 5, RURAL, 20, False, 132.42),
        (700, 25, URBAN, 20, False, 177.24),
        (700, 50, RURAL, 20, False, 164.21),
        # The blend, the floor, and SRD.
        (915, 0.07, URBAN, 10, False, 86.59),
        (915, 0.3, URBAN, 10, False, 117.88),
        (915, 0.07, URBAN, 10, True, 68.59),
        (915, 0.3, URBAN, 10, True, 86.58),
    ],
)
def test_extended_hata(mhz, km, scenario, high_m, srd, db):
    for heights in ((high_m, 1.5), (1.5, high_m)):
        loss = extended_hata_db(np.array([1000 * km]), *heights, mhz, scenario, srd)
        assert loss == pytest.approx([db], abs=0.006)


def test_free_space_and_shadowing():
    assert free_space_db(np.array([1000.0]), 1000) == pytest.approx([92.4])
    at = np.array([10, 70, 150, 400, 5000])
    assert hata_shadowing_db(at, URBAN) == pytest.approx([3.5, 10.25, 17, 13, 9])
    assert hata_shadowing_db(at, RURAL) == pytest.approx([3.5, 7.75, 12, 10.5, 9])


def test_the_delivery_rate_is_the_chance_that_a_typed_in_budget_closes():
    radio = Radio(
        Technology.WM_BUS_868,
        tx_power_dbm=20,
        antenna_gain_db=4,
        extra_loss_db=3,
        sensitivity_dbm=-110,
        frequency_mhz=915,
        dap_height_m=10,
    )
    margin_db = 20 + 4 - 3 - 117.88 + 110
    assert radio.direct.sdr(np.array([300.0])) == pytest.approx(
        NormalDist().cdf(margin_db / 15), abs=1e-4
    )


def test_the_range_ends_where_a_link_first_fails():
    distance_m = np.arange(1.0, 2000)
    models = (Radio(WI_SUN, tx_power_dbm=p, min_sdr=0.999).direct for p in np.arange(50, 65, 0.5))
    recovering = 0
    for model in models:
        works = model.sdr(distance_m) >= 0.999
        assert int(model.range_m) == works.argmin()
        recovering += works[works.argmin() :].any()
    assert recovering


@pytest.mark.parametrize("technology", list(Technology)[2:])
def test_ranges_are_plausible_and_grow_towards_the_country(technology):
    urban, suburban, rural = (Radio(technology, scenario).direct.range_m for scenario in Scenario)
    assert 50 < urban < suburban < rural < 10_000


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"technology": "lorawan_eu868", "max_hops": 2}, "LoRaWAN EU868 allows at most 1"),
        ({"technology": "wM-Bus 868", "max_hops": 3}, "at most 2"),
        ({"technology": "Wi-SUN 915", "packet_bits": 800}, "PACKET_BITS has no meaning"),
        ({"technology": "802.11g", "sensitivity_dbm": -90}, "SENSITIVITY has no meaning"),
        ({"range_m": 50, "buildings": []}, "BUILDINGS.*RANGE"),
    ],
)
def test_what_a_technology_cannot_do_is_refused(settings, words):
    with pytest.raises(InputError, match=words):
        dap_planner.plan([[0, 0]], [[0, 0]], **settings)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"path_loss": PathLoss.THESIS}, "2000 to 3000 MHz, not 915"),
        ({"frequency_mhz": 5800}, "30 to 3000 MHz"),
        ({"path_loss": PathLoss.EXTENDED_HATA_SRD}, "up to 300 m"),
    ],
)
def test_a_model_out_of_its_depth_warns(settings, words):
    warnings = []
    dap_planner.plan(
        [[0, 0]], [[0, 0]], technology=WI_SUN, progress=Progress(warn=warnings.append), **settings
    )
    assert words in warnings[0]


@pytest.mark.parametrize(("technology", "side_m"), [(Technology.IEEE_802_11G, 80), (WI_SUN, 1500)])
def test_each_link_has_the_range_of_its_own_heights(technology, side_m):
    meters, poles = scatter(0, side_m=side_m)
    low, high = np.resize([1.5, 9], len(meters)), np.resize([4, 12, 25], len(poles))
    plan = dap_planner.evaluate(
        meters, poles, crs=None, technology=technology, meter_heights_m=low, pole_heights_m=high
    )
    ranges = {
        (a, b): Radio(technology, dap_height_m=b, meter_height_m=a).direct.range_m
        for a in set(low)
        for b in set(high)
    }
    expected = distances(meters, poles) <= [[ranges[a, b] for b in high] for a in low]
    assert (plan.coverage.reach.T.toarray() == expected).all()
    assert 0 < expected.mean() < 1


@pytest.mark.parametrize("technology", Technology)
def test_the_ranges_that_dialogs_list_are_the_models(technology):
    radios = (Radio(technology, scenario) for scenario in (Scenario.URBAN, Scenario.RURAL))
    assert RANGES_M[technology] == tuple(round(one.direct.range_m) for one in radios)
