import numpy as np
import pytest

from dap_planner import InputError
from dap_planner.radio.model import Radio
from dap_planner.radio.technologies import Scenario, Technology

WIFI, ZIGBEE = Technology.IEEE_802_11G, Technology.IEEE_802_15_4

# Tables 2.1 and 2.2: metres → urban, suburban, rural.
TABLES = {
    ZIGBEE: {
        6: (0.99, 1, 1),
        7: (0.81, 1, 1),
        8: (0.31, 1, 1),
        9: (0.02, 0.99, 1),
        10: (0, 0.92, 1),
        11: (0, 0.71, 1),
        19: (0, 0, 0.95),
        20: (0, 0, 0.88),
    },
    WIFI: {
        19: (0.99, 1, 1),
        20: (0.95, 1, 1),
        21: (0.78, 1, 1),
        31: (0, 0.96, 1),
        32: (0, 0.90, 1),
        33: (0, 0.77, 1),
        64: (0, 0, 0.93),
        65: (0, 0, 0.90),
        66: (0, 0, 0.85),
    },
}
PRINTED_RANGES = {ZIGBEE: (6, 10, 19), WIFI: (20, 32, 65)}
TRUE_RANGES = {
    ZIGBEE: ((5.7021, 6.0427), (9.1705, 9.3860), (18.7681, 18.8743)),
    WIFI: ((19.4197, 19.5224), (30.9941, 31.0585), (64.0008, 64.0321)),
}


@pytest.mark.parametrize("scenario", Scenario)
@pytest.mark.parametrize("technology", TABLES)
class TestThesis:
    def test_printed_cells(self, technology, scenario):
        table = TABLES[technology]
        model = Radio(technology, scenario, printed_tables=True).direct
        assert model.sdr(np.array(list(table))).tolist() == [r[scenario] for r in table.values()]

    def test_printed_range(self, technology, scenario):
        radio = Radio(technology, scenario, printed_tables=True)
        assert radio.direct.range_m == PRINTED_RANGES[technology][scenario]

    def test_true_ranges(self, technology, scenario):
        radio = Radio(technology, scenario)
        ranges = radio.direct.range_m, radio.relay.range_m
        assert ranges == pytest.approx(TRUE_RANGES[technology][scenario], abs=5e-5)
        inside, outside = radio.direct.sdr(radio.direct.range_m + np.array([0, 1e-6]))
        assert inside >= 0.9 > outside


def test_twenty_decibels_give_ten_times_the_range():
    assert Radio(tx_power_dbm=40).relay.range_m == pytest.approx(10 * Radio().relay.range_m)


def test_height_difference_shortens_the_ground_range():
    slant_m = Radio().relay.range_m
    radio = Radio(dap_height_m=12, meter_height_m=2)
    assert radio.direct.range_m == pytest.approx(np.sqrt(slant_m**2 - 10**2))
    assert Radio(dap_height_m=50).direct.range_m == 0


def test_longer_packets_and_higher_thresholds_shorten_the_range():
    usual = Radio().direct.range_m
    assert Radio(packet_bits=12_000).direct.range_m < usual < Radio(min_sdr=0.5).direct.range_m


def test_relay_range_follows_a_known_range():
    assert Radio(range_m=80).relay.range_m == 80
    assert Radio(range_m=80, relay_range_m=30).relay.range_m == 30


@pytest.mark.parametrize(
    "setting", [{"min_sdr": 90}, {"range_m": 0}, {"packet_bits": 1.5}, {"tx_power_dbm": np.nan}]
)
def test_impossible_settings_are_refused(setting):
    with pytest.raises(InputError, match="must be"):
        Radio(**setting)
