"""Surveys whose antenna heights were or were not given, and plans that have other heights."""

from functools import cache

import numpy as np
import pytest

import dap_planner
from dap_planner import DapType, Progress
from dap_planner.assessment.signal import Signal
from dap_planner.explanation.route import route_of
from dap_planner.radio.model import Radio
from dap_planner.radio.profile import read_profile, write_profile
from dap_planner.radio.technologies import Technology
from dap_planner.report.calibration_page import summary
from dap_planner.study.checks import checked
from scripts.profile import ROOT
from support.surveys import RADIO, calibrate, made_up

TOWERS = np.array([[0, 0], [5000, 0], [0, 5000]])
ELSEWHERE = np.array([[9000, 9000]])
#: Hata's gain of an antenna at 24 m over one at the usual 8 m.
GAIN_DB = 20 * np.log10(24 / 8)
#: The ways to put a DAP at 24 m.
AT_24_M = [
    {"pole_heights_m": 24},
    {"dap_height_m": 24},
    {"dap_types": [DapType("mast", 1, height_m=24)]},
]


@cache
def surveyed(count=3, **heights):
    parts = [made_up(200, seed, offset_db=2 * seed) for seed in range(count)]
    signal = np.concatenate([signal for signal, _ in parts])
    xy = np.vstack([xy + tower for (_, xy), tower in zip(parts, TOWERS)])
    dap = np.arange(count).repeat(200)
    return calibrate(signal, xy, TOWERS[:count], dap_of_reading=dap, **heights)


def evaluated(profile, daps, **more):
    """The plan of some DAPs with a meter 100 m from each, and its warnings about heights."""
    said, given = [], {"crs": None, "radio_profile": profile, **more}
    meters = np.add(daps, (100, 0))
    plan = dap_planner.evaluate(meters, daps, progress=Progress(warn=said.append), **given)
    return plan, [warning for warning in said if "height" in warning]


def margin_db(profile, daps, **more):
    plan, _ = evaluated(profile, daps, **more)
    return route_of(plan.assessment, 0, Progress()).links[0].margin_db


@pytest.mark.parametrize("count", [1, 3])
@pytest.mark.parametrize("higher", AT_24_M)
def test_a_dap_of_assumed_height_keeps_its_loss_and_others_do_not(count, higher):
    for daps, gain_db in ((TOWERS[:1], 0), (ELSEWHERE, GAIN_DB)):
        before_db = margin_db(surveyed(count), daps)
        assert margin_db(surveyed(count), daps, **higher) == pytest.approx(before_db + gain_db)


@pytest.mark.parametrize("count", [1, 3])
def test_at_a_surveyed_dap_the_loss_is_the_same_whether_or_not_the_survey_had_its_height(count):
    fits = surveyed(count), surveyed(count, pole_heights_m=24)
    without, given = (margin_db(fit, TOWERS[:1], pole_heights_m=24) for fit in fits)
    assert without == pytest.approx(given, abs=0.05)


def test_a_stated_height_still_changes_the_loss_with_no_warning():
    fit = surveyed(dap_height_m=8)
    before_db = margin_db(fit, TOWERS)
    assert margin_db(fit, TOWERS, pole_heights_m=24) == pytest.approx(before_db + GAIN_DB)
    assert evaluated(fit, TOWERS, pole_heights_m=24)[1] == []


def test_the_signal_map_keeps_the_measured_loss_too():
    plan, _ = evaluated(surveyed(), TOWERS, pole_heights_m=24)
    mapped_db = Signal(plan.assessment, Progress()).margin_db(plan.study.meters.points, Progress())
    assert mapped_db[0] == pytest.approx(margin_db(surveyed(), TOWERS))


def test_obstacles_still_see_the_real_height():
    wall = [([[48, -50], [52, -50], [52, 50], [48, 50]], 8)]

    def link(height_m):
        given = {"buildings": wall, "pole_heights_m": height_m, "min_sdr": 0.01}
        plan, _ = evaluated(surveyed(1), TOWERS[:1], **given)
        return route_of(plan.assessment, 0, Progress()).links[0]

    low, high = link(8), link(40)
    assert high.path_loss_db == pytest.approx(low.path_loss_db)
    assert low.obstacle_db > 6 and high.obstacle_db == 0
    assert high.section.ray_m[0] - low.section.ray_m[0] == pytest.approx(32)


@pytest.mark.parametrize("higher", AT_24_M)
def test_one_warning_names_the_daps_and_both_heights(higher):
    [warning] = evaluated(surveyed(), TOWERS, groups=["a", "b", "c"], **higher)[1]
    assert warning.count("(surveyed as 8 m, planned as 24 m)") == 3
    assert ("too hopeful" in warning) == ("pole_heights_m" not in higher)
    assert "“Calibrate radio” again" in warning


@pytest.mark.parametrize("count", [1, 3])
def test_the_poles_under_the_surveyed_daps_tell_the_heights_that_the_survey_lacked(count):
    sites, heights_m = np.vstack([ELSEWHERE, TOWERS]), [12, 45, 45, 45]
    fits = surveyed(count), surveyed(count, pole_heights_m=45)
    without, given = (evaluated(fit, sites, pole_heights_m=heights_m)[0] for fit in fits)
    assert without.service().margin_db == pytest.approx(given.service().margin_db, abs=0.05)
    assert without.assured_read_rate == pytest.approx(given.assured_read_rate, abs=0.5)
    assert checked(without.study, Progress()).radio == without.study.radio


def test_an_existing_dap_has_its_own_height_whatever_types_are_on_offer():
    given = {"existing": TOWERS[:1], "pole_heights_m": 4, **AT_24_M[2], **RADIO}
    progress = Progress(warn=(said := []).append)
    dap_planner.plan([[9, 0]], TOWERS[:1], radio_profile=surveyed(), progress=progress, **given)
    assert any("planned as 4 m" in warning for warning in said)


@pytest.mark.parametrize(
    ("survey", "daps", "plan", "words"),
    [
        ({"pole_heights_m": 45}, TOWERS, {}, "(surveyed as 45 m, planned as 8 m). Give the"),
        ({"count": 1, "pole_heights_m": 45}, TOWERS, {}, "0 (surveyed as 45 m, planned as 8 m)"),
        ({}, ELSEWHERE, {"pole_heights_m": 45}, "8 m for a DAP's antenna, and some here are at 45"),
        ({}, ELSEWHERE, {"pole_heights_m": 4}, "too cautious"),
        ({}, TOWERS, {"meter_heights_m": [1.5, 6, 2]}, "a meter's antenna, and some here are at 6"),
        ({"link_kind": "relay"}, TOWERS, {"meter_height_m": 3}, "1.5 m for a meter's antenna"),
        ({"link_kind": "pole"}, TOWERS, {"dap_height_m": 12}, "8 m for a DAP's antenna"),
    ],
)
def test_other_disagreements_get_one_warning(survey, daps, plan, words):
    [warning] = evaluated(surveyed(**survey), daps, **plan)[1]
    assert words in warning


def test_a_survey_of_distances_gets_a_warning():
    signal, xy = made_up()
    fit = dap_planner.calibrate(signal, distance_m=np.hypot(*xy.T), **RADIO)
    [warning] = evaluated(fit, TOWERS, pole_heights_m=45)[1]
    assert "too hopeful" in warning


@pytest.mark.parametrize(
    ("survey", "daps", "plan"),
    [
        ({}, TOWERS, {}),
        ({}, ELSEWHERE, {"pole_heights_m": 10}),
        ({}, np.vstack([TOWERS, ELSEWHERE]), {"pole_heights_m": [8, 8, 8.5, 45]}),
        ({"pole_heights_m": 45}, TOWERS, {"pole_heights_m": 45}),
        ({"pole_heights_m": 45}, TOWERS, {"pole_heights_m": 8}),
        ({"pole_heights_m": 45}, TOWERS, {"dap_height_m": 20}),
        ({"pole_heights_m": 45}, ELSEWHERE, {}),
        ({"dap_height_m": 45}, TOWERS, {}),
        ({"meter_height_m": 1.5}, TOWERS, {"meter_heights_m": 6}),
    ],
)
def test_ordinary_use_gets_no_warning(survey, daps, plan):
    assert evaluated(surveyed(**survey), daps, **plan)[1] == []


def test_a_released_profile_gains_from_height_as_it_did():
    path = ROOT / "tests" / "released" / "format_2" / "radio_profile.json"
    dap = read_profile(path).fitted.direct.daps[0]
    site = np.array([[dap.longitude, dap.latitude]])
    said, given = [], {"radio_profile": path, "crs": 4326}
    low, high = (
        dap_planner.evaluate(
            site + 2e-4, site, pole_heights_m=height_m, progress=Progress(warn=said.append), **given
        ).service()
        for height_m in (8, 24)
    )
    assert high.margin_db - low.margin_db == pytest.approx([GAIN_DB])
    assert said == []


def assumptions(result):
    return [sentence for sentence in summary(result) if "assumed" in sentence]


def test_the_summary_says_which_heights_were_assumed():
    daps, readings = assumptions(surveyed())
    assert "8 m" in daps and "3 of 3" in daps and "“DAP antenna height field”" in daps
    assert "1.5 m" in readings and "“Meter antenna height (m)”" in readings
    assert assumptions(surveyed(pole_heights_m=8)) == [readings]
    assert assumptions(surveyed(dap_height_m=8, meter_heights_m=2)) == []


@pytest.mark.parametrize(("height_m", "count"), [(None, 2), (12, 1)])
def test_a_base_profiles_height_is_given_only_if_it_is_not_the_usual(height_m, count, tmp_path):
    write_profile(Radio(Technology.WI_SUN_868, dap_height_m=height_m), tmp_path / "base.json")
    assert len(assumptions(surveyed(radio_profile=tmp_path / "base.json"))) == count
