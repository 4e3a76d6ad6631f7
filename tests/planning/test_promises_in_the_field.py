"""Promised read rates against what was really heard: on three meshes, and from small surveys."""

import csv

import numpy as np
import pytest

import dap_planner
from support import shared
from support.surveys import Real, calibrated_mesh, mesh

pytestmark = shared.needs_data
#: A search that the clock ends midway gives a plan that depends on the speed of the machine. With
#: ample time it ends by itself, and with no time it gives its first plan, checked and topped up.
AMPLE_TIME_S, NO_TIME_S = 3600, 1e-6


def mesh_cases():
    with (shared.DATA / "meshes" / "plans.csv").open() as file:
        return list(csv.DictReader(file))


def mesh_plans(confidence, seed=0):
    """For each case: the promise, the number of DAPs, and the percentage really connected."""
    for case in mesh_cases():
        floor_dbm, hops, promise = (int(case[key]) for key in ("floor_dbm", "hops", "read_rate"))
        xy, signal = mesh(case["mesh"])
        asked = {
            "max_hops": hops,
            "read_rate": promise,
            "confidence": confidence,
            "time_limit_s": AMPLE_TIME_S,
            "seed": seed,
        }
        profile = calibrated_mesh(case["mesh"], floor_dbm)
        plan = dap_planner.plan(xy, xy, crs=None, radio_profile=profile, **asked)
        yield promise, len(plan.daps), really_connected(signal >= floor_dbm, plan.daps, hops)


def really_connected(links, daps, hops):
    is_connected = np.isin(np.arange(len(links)), daps)
    for _ in range(hops):
        is_connected |= links[:, is_connected].any(axis=1)
    return 100 * is_connected.mean()


def given_daps(draws=5):
    """For DAPs that are drawn at random: the expected, the assured and the real rate."""
    rng = np.random.default_rng(0)
    for case in mesh_cases():
        floor_dbm, hops = int(case["floor_dbm"]), int(case["hops"])
        (xy, signal), profile = mesh(case["mesh"]), calibrated_mesh(case["mesh"], floor_dbm)
        for count in (1, 2, 3, 5) * draws:
            daps = rng.choice(len(xy), count, replace=False)
            plan = dap_planner.evaluate(
                xy, xy[daps], crs=None, radio_profile=profile, max_hops=hops
            )
            real = really_connected(signal >= floor_dbm, daps, hops)
            yield plan.expected_read_rate, plan.assured_read_rate, real


def test_real_meshes_connect_what_is_stated_of_given_daps():
    expected, assured, real = np.transpose(list(given_daps()))
    assert expected.mean() == pytest.approx(real.mean(), abs=3)
    assert (real >= assured).mean() >= 0.8


def test_real_meshes_keep_their_promises_with_confidence():
    promised, daps, real = np.transpose(list(mesh_plans(confidence=90)))
    assert (real >= promised).sum() >= 6
    assert (promised - real).max() <= 6
    assert daps.sum() <= 60


def test_real_meshes_keep_their_promises_on_average():
    """Plans that the model rates alike differ in the field: a seed moves the mean by a point."""
    plans = [plan for seed in range(4) for plan in mesh_plans(confidence=None, seed=seed)]
    promised, _, real = np.transpose(plans)
    assert real.mean() == pytest.approx(promised.mean(), abs=2)


def small_surveys(dap_count, promises, surveys=30):
    """Surveys × promises: 1 if kept at the places not surveyed, 0 if broken, NaN if not made."""
    survey, rng = Real("powder"), np.random.default_rng(dap_count)
    places, place = np.unique(survey.lon_lat, axis=0, return_inverse=True)
    heard = np.zeros((len(places), len(survey.daps)), bool)
    heard[place.ravel(), survey.dap] = ~np.isnan(survey.signal)
    outcomes = np.full((surveys, len(promises)), np.nan)
    for outcome in outcomes:
        readings = []
        while np.isfinite(survey.signal[readings]).sum() < 35:  # With fewer, there is no fit.
            surveyed = rng.choice(len(survey.daps), dap_count, replace=False)
            readings = rng.choice(np.flatnonzero(np.isin(survey.dap, surveyed)), 100, replace=False)
        unseen = np.setdiff1d(np.arange(len(places)), place.ravel()[readings])
        given = {
            "radio_profile": survey.calibrate(readings),
            "confidence": 90,
            "time_limit_s": NO_TIME_S,
        }
        for column, promise in enumerate(promises):
            plan = dap_planner.plan(places[unseen], survey.daps, read_rate=promise, **given)
            if plan.assured_read_rate >= promise:
                outcome[column] = 100 * heard[unseen][:, plan.daps].any(axis=1).mean() >= promise
    return outcomes


@pytest.mark.parametrize("dap_count", [1, 3])
def test_promises_from_a_hundred_readings_are_kept(dap_count):
    outcomes = small_surveys(dap_count, promises=(90, 95))
    assert (np.nanmean(outcomes, axis=0) >= (0.8, 0.7)).all()
    assert (np.isnan(outcomes).mean(axis=0) <= 0.5).all()
