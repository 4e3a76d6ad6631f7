"""Radio profiles as files."""

import json
from dataclasses import replace

import pytest

import dap_planner
from dap_planner import InputError
from dap_planner.radio.fitted import FittedLines
from dap_planner.radio.meter_types import MeterType
from dap_planner.radio.model import Radio
from dap_planner.radio.profile import profile_text, radio_of_text, read_profile, write_profile
from dap_planner.radio.technologies import Scenario, Technology
from scripts.profile import ROOT
from support.surveys import calibrate, exact_profile, made_up


def radio_of(profile, **more):
    return dap_planner.plan([[9, 0]], [[0, 0]], crs=None, radio_profile=profile, **more).study.radio


def test_a_saved_calibration_gives_the_same_radio(tmp_path):
    result = calibrate(*made_up(), tx_power_dbm=20)
    result.save(tmp_path / "radio.json")
    saved = radio_of(tmp_path / "radio.json")
    assert (saved.fitted, saved.data_sheet) == (result.radio.fitted, result.radio.data_sheet)
    assert saved.direct.range_m == result.range_m


@pytest.mark.parametrize("technology", Technology)
def test_every_technology_comes_back(technology, tmp_path):
    radio = Radio(technology, Scenario.SUBURBAN, antenna_gain_db=4, relay_range_m=50)
    write_profile(radio, tmp_path / "radio.json")
    saved = radio_of(str(tmp_path / "radio.json"))
    assert (saved.direct.range_m, saved.relay.range_m) == (radio.direct.range_m, 50)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_format_1_opens_however_notepad_saved_it(encoding, tmp_path):
    stored = ROOT / "tests" / "released" / "format_1" / "radio_profile.json"
    (tmp_path / "radio.json").write_text(stored.read_text(encoding="utf-8"), encoding=encoding)
    radio = read_profile(tmp_path / "radio.json")
    assert (round(radio.direct.range_m), round(radio.relay.range_m)) == (221, 61)
    assert [dap.id for dap in radio.fitted.direct.daps] == ["D1", "D2", "D3"]
    assert (radio.fitted.direct.dap_count, radio.fitted.direct.places) == (3, 300)


@pytest.mark.parametrize(("spread_db", "size"), [(0, (1, 500)), (4, (3, 167))])
def test_format_1_infers_the_size_of_its_survey(spread_db, size):
    line = radio_of_text(changed("direct", dap_spread_db=spread_db), "radio.json").fitted.direct
    assert (line.dap_count, line.places) == size


def test_format_2_opens_whole():
    stored = ROOT / "tests" / "released" / "format_2" / "radio_profile.json"
    radio = read_profile(stored)
    sizes = [(line.dap_count, line.places) for line in (radio.fitted.direct, radio.fitted.relay)]
    assert sizes == [(2, 592), (1, 561)]
    assert (round(radio.direct.range_m), round(radio.relay.range_m)) == (164, 59)
    with pytest.raises(InputError, match="“dap_count” has an impossible value"):
        radio_of_text(stored.read_text("utf-8").replace('"dap_count": 2', '"dap_count": 0'), "r")


def test_format_3_opens_whole():
    radio = read_profile(ROOT / "tests" / "released" / "format_3" / "profile.json")
    assert radio.fitted_types == (
        MeterType("poço", 17, 4, False),
        MeterType("cellar", 27.057, 7.58),
    )
    assert (radio.repeater_range_m, radio.pole.range_m) == (450, 450)
    surveyed = replace(radio, repeater_range_m=None)
    assert (round(radio.direct.range_m), round(surveyed.pole.range_m)) == (143, 433)


def test_format_5_opens_whole():
    stored = ROOT / "tests" / "released" / "format_5" / "profile.json"
    line = read_profile(stored).fitted.direct
    heights = [(dap.id, dap.height_m, dap.height_assumed) for dap in line.daps]
    assert heights == [("D1", 30, False), ("D2", None, True), ("D3", None, False)]
    assert (line.height_m, line.height_assumed, line.meter_height_assumed) == (8, True, True)
    for sound, wrong in (('"height_m": 30', '"height_m": -30'), ('assumed": true', 'assumed": 1')):
        with pytest.raises(InputError, match=r"height.*” has an impossible value"):
            radio_of_text(stored.read_text("utf-8").replace(sound, wrong), "r")


def test_a_profile_has_the_earliest_format_that_holds_it():
    plain = Radio(Technology(3))
    fitted = calibrate(*made_up(), dap_height_m=8, meter_height_m=1.5).radio
    newer = [
        replace(plain, repeater_range_m=400),
        replace(plain, fitted_types=(MeterType("Poço", 21.5, relays=False), MeterType("b"))),
        replace(fitted, fitted=FittedLines(pole=fitted.fitted.direct)),
        calibrate(*made_up()).radio,
        calibrate(*made_up(), pole_heights_m=[0], meter_height_m=1.5).radio,
    ]
    texts = [profile_text(radio) for radio in (plain, fitted, *newer)]
    assert [json.loads(text)["format_version"] for text in texts] == [1, 2, 3, 3, 3, 5, 5]
    assert not any("assumed" in text for text in texts[:5])  # Older releases refuse new names.
    for radio, text in zip(newer, texts[2:]):
        back = radio_of_text(text, "radio.json")
        assert (back.fitted, back.fitted_types) == (radio.fitted, radio.fitted_types)
        assert back.pole.range_m == radio.pole.range_m


def changed(part, **values):
    profile = exact_profile()
    (profile[part] if part else profile).update(values)
    return json.dumps(profile)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (json.dumps(exact_profile())[:90], "is damaged, or is no radio profile"),
        ("[" * 100_000, "is damaged, or is no radio profile"),
        ("\x00\x01\xff", "is damaged, or is no radio profile"),
        ("[1]", "is not a radio profile"),
        ('{"type": "FeatureCollection"}', "is not a radio profile"),
        (" " * 6_000_000, "far too large"),
        (changed("", format_version=8), "format version 8.*Update the plugin"),
        (changed("", format_version=2), "“dap_count” is missing"),
        (changed("", direct=[]), "impossible value"),
        (changed("", radio={"technology": "wi_sun_868"}), "“sensitivity_dbm” is missing"),
        (changed("direct", exponent="3.5"), "“exponent” has an impossible value"),
        (changed("direct", sigma_db=float("nan")), "“sigma_db” has an impossible value"),
        (changed("relay", reference_m=0), "“reference_m” has an impossible value"),
        (changed("direct", daps=[{"id": "a"}]), "“longitude” is missing"),
        (changed("", pole=7), "“pole” has an impossible value"),
        (changed("", meter_types={"pit": 9}), "“meter_types” has an impossible value"),
        (changed("", meter_types=[{"relays": True}]), "“name” is missing"),
        (changed("", meter_types=[{"name": "pit", "loss": 9}]), "“loss” is not a name"),
        (changed("", meter_types=[{"name": "pit", "relays": "no"}]), "“relays” has an impossible"),
        (changed("", meter_types=[{"name": "pit", "extra_loss_db": -1}]), "loss of “pit” is -1"),
        (changed("", meter_types=[{"name": "pit"}, {"name": "Pit"}]), "“Pit” is listed twice"),
        (changed("radio", repeater_range_m=0), "damaged. “Known range between poles"),
        (changed("radio", tx_power=20), "“tx_power” is not a name"),
        (changed("radio", tx_power_dbm=10**400), "“tx_power_dbm” has an impossible value"),
        (changed("radio", tx_power_dbm=500), "damaged. “Transmit power .dBm.” is 500"),
        (changed("radio", technology="zigbee"), "damaged. “zigbee” is not a known technology"),
    ],
    ids=lambda value: value[:24],
)
def test_a_file_that_is_no_sound_profile_gets_a_clear_message(text, words, tmp_path):
    (tmp_path / "radio.json").write_text(text, encoding="latin-1")
    with pytest.raises(InputError, match=words):
        radio_of(tmp_path / "radio.json")


def test_a_missing_file_and_a_second_path_loss_model_are_named(tmp_path):
    with pytest.raises(InputError, match="cannot be read"):
        radio_of(tmp_path / "none.json")
    with pytest.raises(InputError, match="PATH_LOSS_MODEL"):
        radio_of(calibrate(*made_up()), path_loss="free_space")
