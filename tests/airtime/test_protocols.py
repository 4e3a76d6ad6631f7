"""Times on air against published figures, and readings that a radio cannot carry."""

import pytest

import dap_planner
from dap_planner import InputError, Progress
from dap_planner.airtime import protocols

EU, US, WI_SUN = "lorawan_eu868", "lorawan_us915", "wi_sun_868"


def evaluated(technology, interval=60, payload=24, **settings):
    said = []
    plan = dap_planner.evaluate(
        [[30, 0], [0, 40]],
        [[0, 0]],
        crs=None,
        technology=technology,
        reading_interval_min=interval,
        payload_bytes=payload,
        progress=Progress(warn=said.append),
        **settings,
    )
    return plan, " ".join(said)


def test_lorawans_times_on_air_are_right_to_the_microsecond():
    medium = protocols.lorawan_medium(24, sensitivity_dbm=-137, fixed_factor=None, channels=8)
    microseconds = [82_176, 143_872, 267_264, 493_568, 1_069_056, 1_974_272]
    assert 1e6 * medium.packet_s == pytest.approx(microseconds, abs=1e-3)
    # These two are in the tests of ns-3's lorawan module.
    assert 1e6 * protocols.lora_time_on_air_s(10, 7) == pytest.approx(41_216, abs=1e-3)
    assert 1e6 * protocols.lora_time_on_air_s(50, 12) == pytest.approx(2_301_952, abs=1e-3)


def test_the_other_radios_times_on_air():
    assert 1e6 * protocols.wi_sun_hop_s(400, 50) == pytest.approx(118_187, abs=1)
    assert 1e6 * protocols.wm_bus_medium(57).packet_s == pytest.approx([135_000])  # 77 bytes.


@pytest.mark.parametrize(
    ("technology", "sensitivity_dbm", "largest", "cure"),
    [
        (US, None, 11, "SF9 would carry it: set SENSITIVITY to -129.5 dBm"),
        (US, -129.5, 53, "SF8 would carry it: set SENSITIVITY to -127 dBm"),
        (US, -127, 125, "SF7 would carry it: set SENSITIVITY to -124.5 dBm"),
        (EU, None, 51, "SF9 would carry it: set SENSITIVITY to -129.5 dBm"),
        (EU, -140, 51, "SF9 would carry it"),
        (EU, -130, 115, "SF8 would carry it"),
        (EU, -110, 242, "No spreading factor carries more than 242"),
        ("wm_bus_169", None, 246, "smaller readings"),
    ],
)
def test_a_payload_is_refused_from_the_first_byte_too_many(
    technology, sensitivity_dbm, largest, cure
):
    plan, _ = evaluated(technology, payload=largest, sensitivity_dbm=sensitivity_dbm)
    assert plan.packet_delivery > 99
    with pytest.raises(InputError, match=f"PAYLOAD is {largest + 1} .* at most {largest} .*{cure}"):
        evaluated(technology, payload=largest + 1, sensitivity_dbm=sensitivity_dbm)


@pytest.mark.parametrize(
    ("technology", "settings", "message"),
    [
        (US, {"spreading_factor": 11, "payload": 5}, "no SF11.*SPREADING_FACTOR to 10"),
        (US, {"sensitivity_dbm": -137, "payload": 5}, "no SF12.*SENSITIVITY to -132"),
        (EU, {"spreading_factor": 6}, "Spreading factor.*at least 7"),
        (EU, {"interval": 0}, "Reading interval.*more than 0"),
        (EU, {"payload": 2.5}, "Payload.*whole number"),
        (EU, {"max_load": 20}, "MAX_LOAD is for Wi-SUN.*LoRaWAN EU868"),
        (WI_SUN, {"spreading_factor": 9}, "SPREADING_FACTOR is for LoRaWAN"),
        (WI_SUN, {"max_load": 20, "payload": None}, "MAX_LOAD needs READING_INTERVAL and PAYLOAD"),
        (WI_SUN, {"max_load": 1, "interval": 0.01}, "single customer"),
    ],
)
def test_what_cannot_hold_is_refused_by_name(technology, settings, message):
    with pytest.raises(InputError, match=message):
        evaluated(technology, **settings)


@pytest.mark.parametrize(
    ("technology", "settings", "warning"),
    [
        ("ieee_802_11g", {}, "no model of airtime for IEEE 802.11g"),
        (EU, {"range_m": 500}, "known range has no signal strengths"),
        (EU, {"payload": None}, "set both READING_INTERVAL and PAYLOAD"),
        (WI_SUN, {"interval": None}, "set both READING_INTERVAL and PAYLOAD"),
    ],
)
def test_readings_that_cannot_be_checked_say_so(technology, settings, warning):
    plan, said = evaluated(technology, **settings)
    assert warning in said
    assert (plan.airtime, plan.packet_delivery, plan.busiest_dap_load) == (None, None, None)


def test_a_spreading_factor_faster_than_the_plans_is_warned_of():
    assert "Set SENSITIVITY to -129.5 dBm" in evaluated(US, spreading_factor=9)[1]
    assert evaluated(US, spreading_factor=9, sensitivity_dbm=-129.5)[1] == ""


def test_the_duty_cycle_holds_in_europe_only():
    """A packet of 24 bytes at SF12 lasts 1.974 s, which is 1% of 3.29 minutes."""
    plan, said = evaluated(EU, interval=3.2, spreading_factor=12)
    assert "2 meters would break the duty cycle" in said and "to 3.3 min" in said
    assert plan.airtime.shortest_min == pytest.approx(197.4272 / 60) and not plan.airtime.fits
    assert evaluated(EU, interval=3.3, spreading_factor=12)[1] == ""
    assert evaluated(US, interval=0.3, payload=11, spreading_factor=10)[1] == ""
