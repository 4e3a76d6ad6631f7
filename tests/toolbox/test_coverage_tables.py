"""A coverage table holds only as far as its routes do."""

import pytest

from support.desk import TEMPORARY, Log, column, plan, run, sites, table

CHAIN, POLES = [[10, 0], [20, 0], [30, 0]], [[0, 0], [20, 9], [30, 9]]
#: From one pole, along the chain.
ROUTES = {"pole_id": [1] * 3, "meter_id": [1, 2, 3], "hops": [1, 2, 3], "via_id": [None, 1, 2]}


def covered(meters, log=None, routes=ROUTES, **more):
    result = plan(meters, sites(POLES[:1]), log, COVERAGE=table(**routes), **more)
    return [status == "covered" for status in column(result["METER_STATUS"], "status")]


@pytest.mark.parametrize(("hops", "rows"), [("1 2 3", [(1, 3), (2, 1), (3, 1)]), ("", [(3, 1)])])
def test_each_compared_number_of_hops_is_a_limit(hops, rows):
    layers = {"METERS": sites(CHAIN), "POLES": sites(POLES)}
    listed = run("build_coverage", **layers, RANGE=11, MAX_HOPS=3, COVERAGE=TEMPORARY)["COVERAGE"]
    result = run("compare_scenarios", **layers, COVERAGE=listed, HOPS_LIST=hops, OUTPUT=TEMPORARY)
    assert (
        list(zip(column(result["OUTPUT"], "hops"), column(result["OUTPUT"], "dap_count"))) == rows
    )


def test_a_meter_of_another_group_does_not_relay():
    log, meters = Log(), sites(CHAIN, feeder=["a", "b", "a"])
    assert covered(meters) == [True] * 3
    assert covered(meters, log, GROUP_FIELD="feeder") == [True, False, False]
    assert "2 routes through a meter that is missing, is in another group" in log.warnings[0]


@pytest.mark.parametrize(("gone", "expected"), [(1, [False, False]), (2, [True, False])])
def test_a_meter_that_is_filtered_out_does_not_relay(gone, expected):
    meters = sites(CHAIN, id=[1, 2, 3])
    meters.setSubsetString(f"id <> {gone}")
    assert covered(meters, METER_ID="id") == expected


def test_a_row_that_never_delivers_is_left_out_with_those_that_rest_on_it():
    log = Log()
    assert covered(sites(CHAIN), log, {**ROUTES, "sdr": [1.0, 0.0, 0.5]}) == [True, False, False]
    assert "1 rows with an sdr of 0" in log.warnings[0]


def test_weak_direct_links_stay_and_are_counted():
    log = Log()
    assert covered(sites(CHAIN), log, {**ROUTES, "sdr": [0.6, 0.5, 0.4]}) == [True] * 3
    assert "1 direct links with an sdr under MIN_SDR (0.9)" in log.warnings[0]


@pytest.mark.parametrize(
    ("via", "cut_off"), [([None, 1, 2], [2, 1, 0]), ([None, None, 2], [0, 1, 0])]
)
def test_the_relays_that_it_names_can_fail(via, cut_off):
    result = plan(sites(CHAIN), sites(POLES[:1]), COVERAGE=table(**{**ROUTES, "via_id": via}))
    assert column(result["METER_STATUS"], "sole_meters") == cut_off
