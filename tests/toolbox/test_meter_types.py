"""Meter types in the tools: their table, their field, and the layers that name them."""

import pytest
from qgis.core import QgsProcessingException

from dap_planner.radio.meter_types import MeterType
from dap_planner.radio.model import Radio
from dap_planner.radio.profile import write_profile
from dap_planner.radio.technologies import Technology
from support.desk import TEMPORARY, Log, column, plan, rows, run, sites, table

WI_SUN = 3
ROW = [[0, 10], [0, 50], [0, 90]]


def relayed(kinds, types, log=None):
    """Only the first meter hears the pole, and each hears the next."""
    given = {"RANGE": 45, "MAX_HOPS": 3, "METER_TYPE_FIELD": "sort", "METER_TYPES": types}
    return plan(sites(ROW, sort=kinds), sites([[0, 0]]), log, **given)


@pytest.mark.parametrize("tool", ["moskou_plan", "evaluate_plan", "build_coverage"])
def test_a_types_loss_puts_a_meter_out_of_reach(tool):
    meters = sites([[0, 30]] * 4, sort=[None, " PIT", "shed", "Indoors"])
    types = table(Name=["pit", "shed"], **{"Extra loss": ["90", None]})
    poles = {"CURRENT_DAPS" if tool == "evaluate_plan" else "POLES": sites([[0, 0]])}
    given = {"METER_TYPES": types, "METER_TYPE_FIELD": "sort", "TECHNOLOGY": WI_SUN}
    status = run(tool, METERS=meters, **poles, **given, METER_STATUS=TEMPORARY)["METER_STATUS"]
    assert column(status, "meter_type") == [None, "pit", "shed", "indoors"]
    assert column(status, "redundancy") == [1, 0, 1, 1]


def test_margins_differ_by_the_types_losses():
    meters, types = sites([[0, 30]] * 2, sort=[1, 2]), table(NAME=[1, 2], extra_loss=[3.0, 10.5])
    given = {"METER_TYPES": types, "METER_TYPE_FIELD": "sort", "TECHNOLOGY": WI_SUN}
    near, deep = column(plan(meters, sites([[0, 0]]), **given)["METER_STATUS"], "margin_db")
    assert near - deep == pytest.approx(7.5)


def test_the_tables_loss_goes_before_the_profiles_also_in_a_plan_file(tmp_path):
    fitted = MeterType("pit", 20), MeterType("shed", 11)
    radio = Radio(Technology(WI_SUN), extra_loss_db=5, fitted_types=fitted)
    write_profile(radio, tmp_path / "radio.json")
    meters = sites([[0, 30]] * 3, sort=[None, "pit", "shed"])
    given = {"METER_TYPES": table(NAME=["pit"], extra_loss=[8.0]), "METER_TYPE_FIELD": "sort"}
    given.update(RADIO_PROFILE=str(tmp_path / "radio.json"), PLAN_FILE=TEMPORARY)
    planned = plan(meters, sites([[0, 0]]), **given)
    for result in (planned, run("update_plan", PLAN=planned["PLAN_FILE"], METER_STATUS=TEMPORARY)):
        usual, pit, shed = column(result["METER_STATUS"], "margin_db")
        assert (usual - pit, usual - shed) == pytest.approx((8 - 5, 11 - 5))


@pytest.mark.parametrize(("second", "reason"), [("mains", "hops"), ("battery", "too_far")])
def test_more_hops_are_no_cure_behind_a_meter_that_does_not_relay(second, reason):
    types = table(NAME=["mains", "battery"], relays=["yes", "no"])
    given = {"RANGE": 45, "MAX_HOPS": 2, "METER_TYPE_FIELD": "sort", "METER_TYPES": types}
    result = plan(sites(ROW, sort=["mains", second, "mains"]), sites([[0, 0]]), **given)
    assert column(result["METER_STATUS"], "reason")[2] == reason


@pytest.mark.parametrize(
    ("yes", "no"), [("Yes", " no"), (1, 0), (1.0, 0.0), (True, False), ("TRUE", "f"), (None, "Não")]
)
def test_whether_a_type_relays_is_read_in_many_spellings(yes, no):
    types = table(NAME=["mains", "battery"], relays=[yes, no])
    result = relayed(["mains", "battery", "mains"], types)
    assert column(result["METER_STATUS"], "hops") == [1, 2, None]


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"NAME": ["gas"], "relays": ["maybe"]}, r"neither yes nor no for gas \(“maybe”\)"),
        ({"NAME": ["gas"], "extra_loss": [-3]}, "“extra_loss”.*gas"),
        ({"NAME": ["gas"], "loss_sigma": ["wide"]}, "“loss_sigma”.*gas"),
        ({"NAME": ["gas", "GAS"]}, "two types have the same name"),
        ({"NAME": ["water"]}, "“gas” are not known"),
        ({"sort": ["gas"]}, "no field “name”"),
    ],
)
def test_a_bad_table_is_refused_by_name(columns, message):
    with pytest.raises(QgsProcessingException, match=message):
        relayed(["gas", None, None], table(**columns))


def test_a_table_with_no_field_is_refused():
    with pytest.raises(QgsProcessingException, match="Choose “Meter type field” too"):
        plan(sites(ROW), sites([[0, 0]]), METER_TYPES=table(NAME=["gas"]))


def test_a_misspelt_column_is_named():
    log = Log()
    relayed(["gas", None, None], table(NAME=["gas"], relay=["no"]), log)
    assert any("the columns relay are not used" in warning for warning in log.warnings)


def test_the_log_has_a_line_for_each_type():
    relayed(["gas", "gas", None], table(NAME=["gas"], relays=["no"]), log := Log())
    assert any(line.startswith("gas: 2 meters, 2 customers, 50") for line in log.lines)


def test_meters_with_no_types_get_no_column():
    assert "meter_type" not in rows(plan(sites(ROW), sites([[0, 0]]))["METER_STATUS"])[0]
