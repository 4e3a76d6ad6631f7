"""LoRaWAN's regions and channels, and Wi-SUN's data rates and duty cycle."""

import json
import math
from pathlib import Path

import pytest

import dap_planner
from dap_planner import InputError, Progress
from dap_planner.airtime import protocols
from dap_planner.radio.model import Radio
from dap_planner.radio.profile import profile_text, read_profile, write_profile
from dap_planner.radio.technologies import LORAWAN_REGIONS, Technology
from support.oracles import scatter

#: From LoRaMac-node's region headers: the payloads from SF7 on, the duty cycle and the most EIRP.
#: Then the channels: one sub-band of eight, a usual gateway's eight, or the region's default ones.
PUBLISHED = {
    "lorawan eu868": ((242, 242, 115, 51, 51, 51), 0.01, 16, 8),
    "lorawan us915": ((242, 125, 53, 11), None, 30, 8),
    "lorawan au915": ((242, 242, 115, 51, 51, 51), None, 30, 8),
    "lorawan as923": ((242, 125, 53, 11), 0.01, 16, 2),
    "lorawan in865": ((242, 242, 115, 51, 51, 51), None, 30, 3),
}
METERS = scatter(0, 200, 1, 60)[0]


def evaluated(technology, meters=METERS, interval=15, payload=11, **settings):
    said = []
    readings = {"reading_interval_min": interval, "payload_bytes": payload}
    settings.update(crs=None, technology=technology, progress=Progress(warn=said.append))
    return dap_planner.evaluate(meters, [[0, 0]], **readings, **settings), " ".join(said)


@pytest.mark.parametrize("name", PUBLISHED)
def test_a_region_carries_its_published_payloads_and_no_more(name):
    payloads, duty_cycle, eirp_dbm, _ = PUBLISHED[name]
    for sensitivity_dbm, most in zip(protocols.SENSITIVITY_DBM.values(), (*payloads, 0, 0)):
        if most:
            assert evaluated(name, METERS[:2], 600, most, sensitivity_dbm=sensitivity_dbm)[
                0
            ].airtime
        with pytest.raises(InputError, match="PAYLOAD"):
            evaluated(name, METERS[:2], 600, most + 1, sensitivity_dbm=sensitivity_dbm)
    technology = Technology.parse(name)
    assert protocols.DUTY_CYCLE.get(technology) == duty_cycle
    assert LORAWAN_REGIONS[technology].most_eirp_dbm == eirp_dbm
    assert Radio(technology).data_sheet.tx_power_dbm <= eirp_dbm


@pytest.mark.parametrize("region", [r for r in LORAWAN_REGIONS.values() if r.dwell_ms])
def test_under_a_dwell_limit_the_largest_payload_just_fits_in_it(region):
    for factor, most in protocols.largest_payloads(region).items():
        frame_bytes = most + protocols.LORAWAN_HEADER_BYTES
        on_air_ms = [1000 * protocols.lora_time_on_air_s(frame_bytes + n, factor) for n in (0, 5)]
        assert on_air_ms[0] <= region.dwell_ms < on_air_ms[1]


@pytest.mark.parametrize("name", PUBLISHED)
def test_the_readings_share_the_regions_channels_or_those_that_are_set(name):
    channels = PUBLISHED[name][-1]
    usual, single = evaluated(name)[0], evaluated(name, channels=1)[0]
    assert single.busiest_dap_load == pytest.approx(channels * usual.busiest_dap_load)
    assert single.packet_delivery < usual.packet_delivery


def test_each_setting_is_refused_for_the_other_radio():
    with pytest.raises(InputError, match="CHANNELS is for LoRaWAN"):
        evaluated("wi-sun 915", channels=2)
    with pytest.raises(InputError, match="DATA_RATE has no meaning for LoRaWAN AU915"):
        evaluated("lorawan au915", data_rate_kbps=150)


def test_a_faster_rate_needs_fewer_daps_for_its_load():
    meters, poles = scatter(1, 90, 12, 50)
    asked = {"crs": None, "technology": "wi-sun 915", "range_m": 100, "weights": [100] * 90}
    asked.update(reading_interval_min=15, payload_bytes=400, max_load=20)
    plans = [dap_planner.plan(meters, poles, **asked, data_rate_kbps=r) for r in (None, 150)]
    assert [len(plan.daps) for plan in plans] == [6, 2]  # 1,523 customers each, and 4,569.


def test_a_faster_rate_needs_a_stronger_signal_unless_the_sensitivity_is_given():
    derived, said = evaluated("wi-sun 915", data_rate_kbps=200)
    assert derived.study.radio.data_sheet.sensitivity_dbm == pytest.approx(-107 + 6.02, abs=0.01)
    assert "At 200 kbit/s the sensitivity is taken to be -101.0 dBm" in said
    given, said = evaluated("wi-sun 915", data_rate_kbps=200, sensitivity_dbm=-99)
    assert given.study.radio.data_sheet.sensitivity_dbm == -99 and "taken to be" not in said


def test_a_profiles_sensitivity_moves_from_its_own_rate(tmp_path):
    path = tmp_path / "radio.json"
    write_profile(Radio(Technology.WI_SUN_915, data_rate_kbps=150, sensitivity_dbm=-100), path)
    for rate, expected_dbm in ((None, -100), (150, -100), (50, -100 - 10 * math.log10(3))):
        plan, said = evaluated("wi-sun 915", radio_profile=path, data_rate_kbps=rate)
        assert plan.study.radio.data_sheet.sensitivity_dbm == pytest.approx(expected_dbm)
        assert ("taken to be" in said) == (rate == 50)


def test_older_releases_refuse_a_profile_with_a_rate_or_a_new_region():
    stored = read_profile(Path(__file__).parents[1] / "released" / "format_7" / "profile.json")
    assert (stored.data_rate_kbps, round(stored.data_sheet.sensitivity_dbm, 1)) == (150, -102.2)
    radios = stored, Radio(Technology.LORAWAN_AU915), Radio(Technology.WM_BUS_868)
    assert [json.loads(profile_text(radio))["format_version"] for radio in radios] == [7, 7, 1]


@pytest.mark.parametrize(("behind", "over"), [(252, 0), (253, 1)])
def test_a_european_relay_may_send_for_90_seconds_an_hour(behind, over):
    """Its own reading and 252 more, of 88.64 ms each and four times an hour, take 89.7 s."""
    chain = {"meters": [[0, 20], [0, 60]], "weights": [1, behind], "payload": 400}
    chain.update(range_m=30, relay_range_m=45, max_hops=2)
    plan, said = evaluated("wi-sun 868", **chain)
    assert (plan.airtime.over_duty_cycle, plan.airtime.fits) == (over, not over)
    assert ("lets each send for 2.5% of the time" in said) == bool(over)
    assert plan.airtime.shortest_min == pytest.approx((1 + behind) * 0.08864 * 40 / 60)
    assert evaluated("wi-sun 915", **chain)[0].airtime.fits


def test_a_european_repeater_has_the_same_duty_cycle():
    chain = {"meters": [[100, 10]], "weights": [300], "payload": 400, "max_hops": 2}
    chain.update(range_m=15, repeater_range_m=110, existing_repeaters=[[100, 0]])
    assert evaluated("wi-sun 868", **chain)[0].airtime.over_duty_cycle == 2  # With its meter.
