"""Made-up exports of a head-end, tidy and untidy, whose true line is known."""

import copy
import json

import numpy as np
import pytest

import dap_planner
from dap_planner import InputError
from dap_planner.calibration import calibrate as calibration
from dap_planner.calibration.maximum import TypeLosses
from support.surveys import FLOOR, RADIO, Network, calibrate, exact_profile, export_of, median_dbm

both_kinds = pytest.mark.parametrize("kind", ["best", "heard"])
SMALL = Network(400, side=2)


def figures(result):
    return [result.exponent, result.sigma_db, result.range_m]


def tidy(kind, rel=2e-3):
    return pytest.approx(figures(SMALL.calibrate(kind)), rel=rel)


def changed(network, **values):
    other = copy.copy(network)
    vars(other).update(values)
    return other


def miss_db(line, **true_line):
    return 11 - line.loss_db - median_dbm(line.reference_m, **true_line)


@pytest.fixture
def untested(monkeypatch):
    """Spares the five further fits of the held-out success."""
    monkeypatch.setattr(
        calibration, "_held_out", lambda _, scored, *__: scored.modelled(TypeLosses.none())
    )


@both_kinds
@pytest.mark.parametrize(("exponent", "sigma", "share"), [(3.5, 8, 0.3), (2.8, 10, 0.45)])
def test_the_true_line_comes_back(kind, exponent, sigma, share):
    network, warnings = Network(2500, exponent=exponent, sigma=sigma, share=share), []
    result = network.calibrate(kind, warnings=warnings)
    assert result.exponent == pytest.approx(exponent, abs=3 * result.line.exponent_error)
    assert result.line.exponent_error < 0.15
    assert result.sigma_db == pytest.approx(sigma, rel=0.05)
    assert abs(miss_db(result.line, exponent=exponent)) < 0.7
    assert [dap.offset_db for dap in result.line.daps] == pytest.approx(network.offset_db, abs=1.8)
    assert result.held_out_success == pytest.approx(90, abs=3)
    assert (result.line.dap_count, result.line.places, warnings) == (9, 2500, [])


@both_kinds
def test_the_fits_errors_are_its_real_scatter(kind, untested):
    lines = [Network(300, 2, seed).calibrate(kind).line for seed in range(40)]
    scores = [(miss_db(n) / n.loss_error_db, (n.exponent - 3.5) / n.exponent_error) for n in lines]
    assert np.sqrt(np.mean(np.square(scores), axis=0)) == pytest.approx([1, 1], abs=0.25)


def test_neighbours_that_are_blocked_together_widen_the_errors(untested):
    network = Network(300, side=2)
    offsets_m = np.tile([[0, 0], [6, 0], [0, 6], [6, 6]], (300, 1))
    signal, meters = network.signal.repeat(4, axis=0), network.meters.repeat(4, axis=0) + offsets_m
    crowded = changed(network, signal=signal, meters=meters).calibrate("best").line
    assert crowded.loss_error_db == pytest.approx(
        network.calibrate("best").line.loss_error_db, rel=0.25
    )


@both_kinds
def test_far_daps_are_left_out_without_bias(kind, untested):
    line = Network(3000, side=9, spacing_m=300).calibrate(kind).line
    assert (line.exponent, line.sigma_db) == pytest.approx((3.5, 8), rel=0.05)
    assert abs(miss_db(line)) < 0.6


def test_meters_far_out_of_reach_change_nothing():
    network = changed(SMALL, meters=np.vstack([SMALL.meters, SMALL.meters + 20_000]))
    result = network.calibrate("best")
    assert figures(result) == tidy("best")
    assert result.line.furthest_m < 2000


def test_residuals_of_the_best_signal_are_centred_where_all_are_heard():
    result = Network(800, spacing_m=200).calibrate("best")
    assert len(result.residual_db) == 800
    assert np.nanmedian(result.residual_db) == pytest.approx(0, abs=0.6)


@both_kinds
def test_daily_readings_count_once(kind):
    days = [export_of(SMALL.signal, kind)] * 3
    signal, meter, dap = days[0]
    days.append((signal + 9, meter, (dap + 1) % 4 if kind == "best" else dap))
    days.append((signal * np.nan, meter, dap * np.nan))
    result = SMALL.calibrate(kind, [np.concatenate(column) for column in zip(*days)])
    assert figures(result) == tidy(kind)
    assert result.line.places == 400


@both_kinds
def test_positions_and_empty_signals_stand_for_the_meters(kind):
    (signal, meter, dap), warnings = export_of(SMALL.signal, kind), []
    given = {"daps": SMALL.daps, "survey_kind": kind, "warnings": warnings}
    unheard = np.setdiff1d(np.arange(400), meter)
    empty, xy = np.full(len(unheard), np.nan), SMALL.meters[np.append(meter, unheard)]
    result = calibrate(np.append(signal, empty), xy, dap_of_reading=np.append(dap, empty), **given)
    assert (figures(result), warnings) == (tidy(kind), [])
    calibrate(signal, SMALL.meters[meter], dap_of_reading=dap, **given)
    assert "no meter is known to be unheard" in warnings[0]


@both_kinds
def test_what_cannot_be_used_is_named_and_is_not_taken_for_silence(kind):
    meters = np.vstack([SMALL.meters, [np.nan, 0], [np.nan, 0], SMALL.daps[:2] + 9])
    network = changed(SMALL, meters=meters, daps=np.vstack([SMALL.daps, [600, 600]]))
    more = [-80, -80, 77, -60], [999, 400, 402, 403], [0, 0, 0, np.nan]
    rows, warnings = list(map(np.append, export_of(SMALL.signal, kind), more)), []
    assert figures(network.calibrate(kind, rows, warnings)) == tidy(kind)
    causes = "not among the meters", "DAP: 400, 401.", "positive", "name no DAP", "of service: 4."
    assert [cause in warning for cause, warning in zip(causes, warnings)] == [True] * 5


def test_a_best_dap_that_is_not_listed_still_bounds_the_others(untested):
    network, warnings = Network(2500, spread_db=0), []
    rows = export_of(network.signal, "best")
    line = changed(network, daps=network.daps[:7]).calibrate("best", rows, warnings).line
    assert "whose position is not known" in warnings[0]
    assert abs(miss_db(line)) < 1


def test_each_daps_silence_is_under_its_own_floor(untested):
    network, floor_dbm = Network(1500, side=2, spread_db=0), np.array([FLOOR, FLOOR, -95, -95])
    rows = export_of(network.signal, "heard", floor_dbm)
    line = network.calibrate("heard", rows, floor_dbm=floor_dbm[rows[2]]).line
    assert [dap.offset_db for dap in line.daps] == pytest.approx([0] * 4, abs=1)


def test_meters_that_are_not_in_service_get_a_warning():
    network, warnings = Network(1000, side=2, spacing_m=300), []
    network.signal[:60] = np.nan
    network.calibrate("best", warnings=warnings)
    assert "never heard, though they are near a DAP" in warnings[0]


@pytest.mark.parametrize("kept", [800, 500, 250])
def test_an_export_that_was_cut_short_is_asked_about(kept):
    network, warnings = Network(1000, side=2, spacing_m=300), []
    network.signal[kept:] = np.nan
    result = network.calibrate("heard", warnings=warnings)
    assert "Was the export cut short?" in warnings[0]
    assert result.doubts[0] == warnings[0]


@both_kinds
def test_heights_and_terrain_are_taken_out_of_silent_links_too(kind, untested, tmp_path):
    """A ridge runs north to south through the middle of the town."""
    network, ground_m = Network(1500, side=2, spread_db=0), np.zeros((140, 140))
    ground_m[:, 70] = 20
    given = {"dem": (ground_m, (-100, 1300, 10, 10)), "meter_heights_m": [1.5, 6] * 750}

    (tmp_path / "true.json").write_text(json.dumps(exact_profile()))

    def margins_db(**more):
        strong = {**RADIO, "radio_profile": tmp_path / "true.json", "tx_power_dbm": 100, **more}
        services = (dap_planner.evaluate(network.meters, [d], **strong) for d in network.daps)
        return np.column_stack([s.margin_db[s.primary] for s in (p.service() for p in services)])

    network.signal += margins_db(**given) - margins_db()
    line = network.calibrate(kind, **given).line
    assert (line.exponent, line.sigma_db) == pytest.approx((3.5, 8), rel=0.07)
    assert abs(miss_db(line)) < 0.7 < 2 < abs(miss_db(network.calibrate(kind).line))


class TestTheWrongKind:
    NETWORK = Network(800, spacing_m=350)

    @both_kinds
    @pytest.mark.parametrize("unheard", ["absent", "no DAP", "nearest"])
    def test_an_export_as_packets_is_doubted(self, kind, unheard):
        network, warnings = Network(1500, spacing_m=450), []
        signal, meter, dap = export_of(network.signal, kind)
        lost = np.setdiff1d(np.arange(1500 * (unheard != "absent")), meter)
        nearest = np.linalg.norm(network.meters[lost, None] - network.daps, axis=2).argmin(axis=1)
        dap = np.append(dap, nearest if unheard == "nearest" else nearest * np.nan)
        signal, xy = np.append(signal, lost * np.nan), network.meters[np.append(meter, lost)]
        result = calibrate(signal, xy, network.daps, warnings, dap_of_reading=dap)
        assert any(f"it looks like “{kind}”" in warning for warning in warnings)
        assert result.held_out_success < 84

    @pytest.mark.parametrize("tried", ["all", "nearest", "any"])
    def test_packets_are_not(self, tried):
        network, warnings = self.NETWORK, []
        nearest = np.linalg.norm(network.meters[:, None] - network.daps, axis=2).argmin(axis=1)
        meter = np.arange(7200 if tried == "all" else 800) % 800
        dap = {"all": np.arange(7200) // 800, "nearest": nearest, "any": meter % 9}[tried]
        signal = np.where(network.signal > FLOOR, network.signal, np.nan)[meter, dap]
        result = network.calibrate("packets", (signal, meter, dap), warnings)
        assert (warnings, result.line.places, result.line.dap_count) == ([], 800, 9)
        assert result.exponent == pytest.approx(3.5, abs=0.35)

    def test_one_daps_export_is_doubted_for_its_absent_meters(self):
        network, warnings = Network(400, side=1, spacing_m=900), []
        result = network.calibrate("packets", export_of(network.signal, "best"), warnings)
        assert "looks like a head-end's export" in warnings[1]
        assert result.held_out_success < 80

    def test_best_daps_as_all_that_heard_are_doubted(self):
        self.NETWORK.calibrate("heard", export_of(self.NETWORK.signal, "best"), warnings := [])
        assert "hardly any meter has a second DAP" in warnings[-1]

    def test_all_that_heard_hold_the_best(self):
        assert figures(SMALL.calibrate("best", export_of(SMALL.signal, "heard"))) == tidy("best")


@both_kinds
def test_signals_with_no_scatter_give_their_line(kind):
    result = Network(300, side=2, sigma=0).calibrate(kind)
    assert (result.exponent, result.sigma_db) == pytest.approx((3.5, 0.1), abs=0.02)
    assert 0 < result.line.loss_error_db < 0.1


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"link_kind": "relay"}, "no meaning between meters"),
        ({"meter_of_reading": None}, "With meters, give meter_of_reading"),
        ({"meter_of_reading": 400}, "not among the meters.*Check the fields"),
        ({"meters": np.full((400, 2), np.nan)}, "400 meters have no position"),
        ({"sensitivity_dbm": -5}, "no reading has a signal above the sensitivity"),
        ({"sensitivity_dbm": -75}, "a calibration needs at least 30"),
        ({"survey_kind": "strongest"}, "packets, best, heard"),
    ],
)
def test_an_export_that_has_no_meaning_is_refused(change, words):
    with pytest.raises(InputError, match=words):
        SMALL.calibrate("best", **change)


def test_an_export_needs_more_than_distances():
    with pytest.raises(InputError, match=r"“heard” needs the distance .* to every DAP"):
        dap_planner.calibrate([-90], distance_m=[100], survey_kind=2, **RADIO)
