"""Meter types in coverage, link budgets and the read rate, against plain arithmetic."""

import numpy as np
import pytest
from scipy.special import ndtr, ndtri

import dap_planner
from dap_planner import InputError, MeterType, Progress
from dap_planner.explanation.cures import cures
from dap_planner.explanation.route import route_of
from dap_planner.radio.model import Radio
from dap_planner.radio.profile import write_profile
from dap_planner.radio.technologies import Technology
from support import shadowing
from support.oracles import scatter
from support.shadowing import SIGMA, margin_db

#: The loss of the usual meter of the fixture ``radio``.
USUAL_DB = 5
TYPES = [
    MeterType("basement", extra_loss_db=USUAL_DB + 9, loss_sigma_db=7),
    {"name": "pit", "extra_loss_db": USUAL_DB + 6, "relays": False},
]


def town(seed, count=150):
    """Meters, DAPs, each meter's type, and its further loss, spread and relaying."""
    meters, daps = scatter(seed, count, 4, 300)
    kind = np.random.default_rng(seed).integers(0, 3, count)
    names = np.array([None, "Basement ", "pit"], object)[kind]
    return meters, daps, names, np.array([0, 9, 6])[kind], np.array([0, 7, 0])[kind], kind != 2


@pytest.mark.parametrize("seed", range(3))
def test_a_safe_link_allows_for_the_loss_and_the_spread_of_both_its_ends(seed, radio):
    meters, daps, names, loss_db, sigma_db, relays = town(seed)
    given = {"meter_type": names, "meter_types": TYPES, "max_hops": 3, "min_sdr": 0.8}
    plan = dap_planner.evaluate(meters, daps, **given, **radio)
    is_heard = margin_db(daps, meters, 120) - loss_db >= ndtri(0.8) * np.hypot(SIGMA, sigma_db)
    relay_db = margin_db(meters, meters, 60) - loss_db - loss_db[:, None]
    spread_db = np.sqrt(SIGMA**2 + sigma_db**2 + sigma_db[:, None] ** 2)
    for _ in range(2):
        is_heard |= is_heard @ ((relay_db >= ndtri(0.8) * spread_db) & relays[:, None])
    assert plan.redundancy.tolist() == is_heard.sum(axis=0).tolist()


@pytest.mark.parametrize("shadowing_db", [0, 2, 8])
@pytest.mark.parametrize("hops", [1, 2])
def test_a_meters_own_loss_is_one_draw_for_all_its_daps(shadowing_db, hops, radio):
    """With two hops, in which no meter relays, the worlds stand in for the integral."""
    meters, daps = scatter(5, 100, 6, 300)
    deep = MeterType("deep", extra_loss_db=USUAL_DB + 12, loss_sigma_db=10, relays=False)
    given = {"meter_type": ["deep"] * 100, "meter_types": [deep], "shadowing_db": shadowing_db}
    chance = dap_planner.evaluate(meters, daps, max_hops=hops, **given, **radio).read_chance
    shared = np.hypot(10, 0.3**0.5 * shadowing_db) * ndtri((np.arange(999) + 0.5) / 999)
    signal_db = margin_db(meters, daps, 120)[..., None] - 12 + shared
    expected = 1 - ndtr(-signal_db / max(0.7**0.5 * shadowing_db, 1e-9)).prod(axis=1).mean(axis=1)
    assert chance == pytest.approx(expected, abs=0.01 if hops == 1 else 0.08)
    assert chance.mean() == pytest.approx(expected.mean(), abs=0.005)


def test_a_meshs_read_rate_agrees_with_a_plain_simulation(radio):
    meters, daps, names, loss_db, sigma_db, relays = town(1)
    plan = dap_planner.evaluate(
        meters, daps[:1], meter_type=names, meter_types=TYPES, max_hops=3, **radio
    )
    rng, heard = np.random.default_rng(2), []
    median_db = margin_db(meters, meters, 60) - loss_db - loss_db[:, None]
    spread_db = np.sqrt(shadowing.SIGMA**2 + sigma_db**2 + sigma_db[:, None] ** 2)
    routable = median_db / spread_db > shadowing.ROUTABLE
    for world in range(400):
        drawn_db = loss_db + sigma_db * rng.standard_normal(len(meters))
        direct_db = margin_db(meters, daps[:1], 120) - drawn_db[:, None]
        relay_db = np.where(
            relays, margin_db(meters, meters, 60) - drawn_db - drawn_db[:, None], -999
        )
        heard += shadowing.worlds(meters, direct_db, relay_db, 3, 1, world, routable)
    expected = np.mean(heard, axis=(0, 2))
    for name in (None, "Basement ", "pit"):
        assert plan.read_chance[names == name].mean() == pytest.approx(
            expected[names == name].mean(), abs=0.025
        )


@pytest.mark.parametrize("hops", [1, 3])
def test_a_promise_counts_the_meters_that_are_hard_to_hear(hops, radio):
    meters, _, names, *_ = town(2)
    asked = {"read_rate": 95, "max_hops": hops, "time_limit_s": 1e-6, **radio}
    poles, typed = scatter(9, 1, 80, 300)[1], {"meter_type": names, "meter_types": TYPES}
    usual = dap_planner.plan(meters, poles, **asked)
    assert dap_planner.evaluate(meters, usual, **asked, **typed).expected_read_rate < 94
    assert dap_planner.plan(meters, poles, **asked, **typed).expected_read_rate >= 95


def test_indoors_needs_no_table_and_is_in_the_link_budget_and_the_cures():
    meters, given = [[85, 0], [0, 85]], {"crs": None, "technology": "wi_sun_868"}
    plan = dap_planner.evaluate(meters, [[0, 0]], meter_type=["", "Indoors"], **given)
    assert plan.redundancy.tolist() == [1, 0]
    [outside], [inside] = (route_of(plan.assessment, n, Progress()).links for n in (0, 1))
    assert outside.margin_db - inside.margin_db == pytest.approx(14)
    [gain_db] = [
        c.change.gain_db for c in cures(plan.assessment, 1, Progress()) if c.change.gain_db
    ]
    for more_db, redundancy in ((gain_db - 1, 0), (gain_db, 1)):
        given["antenna_gain_db"] = 2 + more_db
        cured = dap_planner.evaluate(meters, [[0, 0]], meter_type=["", "Indoors"], **given)
        assert cured.redundancy[1] == redundancy


def test_types_follow_their_meters_into_groups(radio):
    meters, _, names, *_ = town(0)
    poles, group = scatter(3, 1, 30, 300)[1], np.arange(150) % 2
    given = {"meter_types": TYPES, "max_hops": 2, **radio}
    together = dap_planner.plan(meters, poles, groups=group, meter_type=names, **given)
    apart = (
        dap_planner.plan(meters[group == n], poles, meter_type=names[group == n], **given)
        for n in (0, 1)
    )
    assert [part.plan.total_cost for part in together.groups] == [plan.total_cost for plan in apart]


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"meter_type": ["cellar"]}, "“cellar” are not known.*“indoors”"),
        ({"meter_type": ["a", "b"]}, "one name for each meter"),
        ({"meter_types": TYPES}, "also give meter_type"),
        ({"meter_type": ["a"], "meter_types": [{"name": "a"}, {"name": "A"}]}, "same name"),
        ({"meter_type": ["a"], "meter_types": [{"name": "a", "loss_sigma_db": -1}]}, "spread of"),
    ],
)
def test_bad_types_are_refused_by_name(given, words):
    with pytest.raises(InputError, match=words):
        dap_planner.plan([[0, 0]], [[0, 5]], crs=None, **given)


@pytest.mark.parametrize(
    ("given", "words"), [({"range_m": 9}, "known range"), ({}, "not its spread")]
)
def test_a_value_that_the_radio_cannot_use_gets_a_warning(given, words):
    progress = Progress(warn=(warnings := []).append)
    dap_planner.plan(
        [[0, 0]], [[0, 5]], crs=None, meter_type=["indoors"], progress=progress, **given
    )
    assert any(words in warning for warning in warnings)


@pytest.mark.parametrize(
    ("given", "more_db"),
    [(MeterType("Pit", extra_loss_db=USUAL_DB + 3), 3), (MeterType("Pit", relays=False), 15)],
)
def test_a_given_type_goes_before_the_profiles_which_fills_it_in(given, more_db, tmp_path):
    fitted = (MeterType("pit", USUAL_DB + 15),)
    write_profile(Radio(Technology.WI_SUN_868, fitted_types=fitted), path := tmp_path / "r.json")
    types = {"meter_type": [None, "pit"], "meter_types": [given], "radio_profile": path}
    plan = dap_planner.evaluate([[0, 30]] * 2, [[0, 0]], crs=None, **types)
    usual_db, pit_db = plan.service().margin_db
    assert usual_db - pit_db == pytest.approx(more_db)
