"""“Plan a mesh” and “Plan gateways” are the one planner, and do their jobs in the manual."""

import re
from pathlib import Path

import numpy as np
import pytest
from qgis import processing
from qgis.core import (
    QgsApplication,
    QgsProcessingException,
    QgsProcessingModelAlgorithm,
    QgsProcessingModelChildAlgorithm,
    QgsProcessingModelChildParameterSource,
)

from dap_planner.toolbox import last_settings
from dap_planner.toolbox.compat import make_field
from dap_planner.toolbox.forms import is_advanced
from scripts.profile import ROOT
from support.desk import TEMPORARY, Log, column, rows, run, sites, table
from support.oracles import scatter

JOBS = {"plan_mesh": "mesh", "plan_gateways": "water"}


def tool(name):
    return QgsApplication.processingRegistry().algorithmById(f"dap_planner:{name}")


def inputs(name):
    return {p.name(): p for p in tool(name).parameterDefinitions() if not p.isDestination()}


def manual(page):
    return (ROOT / "docs" / f"{page}.md").read_text(encoding="utf-8")


def town(side_m=400, **meter_fields):
    meters, poles = scatter(1, 120, 30, side_m)
    return {
        "METERS": sites(meters, **meter_fields),
        "POLES": sites(poles, price=np.arange(30) % 4 + 5),
    }


@pytest.mark.parametrize("name", [*JOBS, "mend_network"])
def test_it_is_short_and_comes_first(name):
    assert sum(not is_advanced(parameter) for parameter in inputs(name).values()) <= 18
    assert tool(name).group() == min(other.group() for other in tool(name).provider().algorithms())


@pytest.mark.parametrize(("name", "page"), JOBS.items())
def test_it_has_nothing_of_the_thesis_and_its_job_needs_no_advanced_input(name, page):
    assert inputs(name).keys() < inputs("moskou_plan").keys() - {"METHOD", "SOLVER", "PACKET_BITS"}
    enums = (parameter for parameter in inputs(name).values() if parameter.type() == "enum")
    assert not re.search("thesis|IEEE", " ".join(option for p in enums for option in p.options()))
    steps = manual(page).partition(f"Open *{tool(name).displayName()}*")[2].partition("\n## ")[0]
    named = set(re.findall(r"\*([^*\n]+)\*", steps.replace("**", "")))
    basic = {
        p.description().partition(" (")[0] for p in inputs(name).values() if not is_advanced(p)
    }
    assert len(named) > 10 and named - basic == {"Plan file"}


@pytest.mark.parametrize(
    ("name", "given", "in_full"),
    [
        ("plan_mesh", {}, {"TECHNOLOGY": 3, "MAX_HOPS": 4}),
        ("plan_mesh", {"TECHNOLOGY": 0, "MAX_HOPS": 2}, {"TECHNOLOGY": 2, "MAX_HOPS": 2}),
        ("plan_gateways", {}, {"TECHNOLOGY": 4}),
        ("plan_gateways", {"TECHNOLOGY": 1}, {"TECHNOLOGY": 7}),
    ],
)
def test_it_gives_the_plan_that_plan_daps_gives(name, given, in_full):
    common = {**town(), "COST_FIELD": "price", "DAPS": TEMPORARY}
    short, full = (
        run(name, log := Log(), **common, **given),
        run("moskou_plan", **common, **in_full),
    )
    assert rows(short["DAPS"]) == rows(full["DAPS"]) != []
    assert short["ASSURED_READ_RATE"] == full["ASSURED_READ_RATE"]
    assert "PAYLOAD" not in " ".join(log.warnings)


def test_a_script_promises_with_the_confidence_of_the_dialog():
    run("plan_gateways", log := Log(), **town(), READ_RATE=50)
    assert "are read, with 90% confidence" in " ".join(log.lines)


def test_an_interval_alone_makes_a_mesh_fit_on_the_air_and_its_plan_file_too():
    given = {**town(homes=[3] * 120), "WEIGHT_FIELD": "homes", "READING_INTERVAL": 1}
    run("plan_mesh", before := Log(), **given, FIT_ON_AIR=False, MAX_LOAD=20)
    made = run("plan_mesh", log := Log(), **given, PLAN_FILE=TEMPORARY)
    again = run("update_plan", later := Log(), PLAN=made["PLAN_FILE"])
    assert "do not fit" in " ".join(before.warnings)
    assert log.warnings == later.warnings == [] and "min fits on the air" in " ".join(later.lines)
    assert again["BUSIEST_DAP_LOAD"] == made["BUSIEST_DAP_LOAD"] <= 20


@pytest.mark.parametrize("fit", [True, False])
def test_a_mesh_with_no_interval_asks_nothing_of_the_air(fit):
    made = run("plan_mesh", log := Log(), **town(), FIT_ON_AIR=fit, PLAN_FILE=TEMPORARY)
    readings = {"READING_INTERVAL": 0.2, "PAYLOAD": 400}
    again = run("update_plan", later := Log(), PLAN=made["PLAN_FILE"], **readings)
    assert log.warnings == [] and "do not fit" in " ".join(later.warnings)
    assert again["BUSIEST_DAP_LOAD"] > 20


def test_a_dialog_inherits_nothing_unseen_from_the_other_job(project):
    layer = project.addMapLayer(sites([[0, 0]])).id()
    of_gateways = {"METERS": layer, "TECHNOLOGY": 4, "SENSITIVITY": -123, "EXISTING_DAPS": layer}
    last_settings.remember(project, {**of_gateways, "POLE_FILTER": "true", "ALLOWED_AREA": layer})
    assert set(last_settings.recalled(project, tool("plan_gateways"))) == set(of_gateways)
    of_a_mesh = {"METERS", "POLE_FILTER", "ALLOWED_AREA"}
    assert set(last_settings.recalled(project, tool("plan_mesh"))) == of_a_mesh


def test_a_profile_takes_the_place_of_the_default_radio_with_no_warning(tmp_path):
    profile = run("link_range_table", TECHNOLOGY=2, PROFILE=str(tmp_path / "r.json"))["PROFILE"]
    run("plan_mesh", log := Log(), **town(), RADIO_PROFILE=profile)
    assert log.warnings == [] and "Radio: Wi-SUN 915" in " ".join(log.lines)


def test_a_profile_of_another_jobs_radio_is_refused(tmp_path):
    profile = run("link_range_table", TECHNOLOGY=4, PROFILE=str(tmp_path / "r.json"))["PROFILE"]
    with pytest.raises(QgsProcessingException, match="LoRaWAN EU868, which “Plan a mesh” does not"):
        run("plan_mesh", **town(), RADIO_PROFILE=profile)


@pytest.mark.parametrize("name", JOBS)
def test_it_hands_its_plan_on_in_a_model(name, project, tmp_path):
    source, model = QgsProcessingModelChildParameterSource, QgsProcessingModelAlgorithm("job")
    layers = {key: project.addMapLayer(layer).id() for key, layer in town().items()}
    steps = {
        name: {key: source.fromStaticValue(value) for key, value in layers.items()},
        "export_plan": {"PLAN": source.fromChildOutput(name, "PLAN_FILE")},
    }
    steps["export_plan"]["CREW_LIST"] = source.fromStaticValue(str(tmp_path / "crew.csv"))
    for step, sources in steps.items():
        child = QgsProcessingModelChildAlgorithm(f"dap_planner:{step}")
        child.setChildId(step)
        for key, value in sources.items():
            child.addParameterSources(key, [value])
        model.addChildAlgorithm(child)
    results = processing.run(model, {})["CHILD_RESULTS"]
    assert results[name]["DAP_COUNT"] == run(name, **layers)["DAP_COUNT"] > 0
    assert Path(results[name]["PLAN_FILE"]).exists()


def test_the_water_jobs_expression_compares_sites_by_their_lifetime_cost():
    [expression] = re.findall(r'^ +("price".*)$', manual("water"), re.MULTILINE)
    poles = sites([[0, 0], [9, 0]], id=["roof", "mast"], price=[1000, 5000], rent=[600, None])
    poles.addExpressionField(expression, make_field("lifetime", float))
    given = {"METERS": sites([[0, 5]]), "POLES": poles, "POLE_ID": "id", "DAPS": TEMPORARY}
    chosen = [run("plan_gateways", **given, COST_FIELD=field) for field in ("price", "lifetime")]
    assert [column(result["DAPS"], "pole_id") for result in chosen] == [["roof"], ["mast"]]


def test_the_bdgd_job_keeps_daps_on_poles_with_low_voltage():
    poles = sites([[x, 0] for x in range(0, 8000, 2000)], COD_ID=list("abcd"), ALT=list("9990"))
    segments = table(COD_ID=["s", "t"], PN_CON_1=["a", "d"], PN_CON_2=["b", "a"])
    for end in "12":
        join = {"INPUT": poles, "FIELD": "COD_ID", "INPUT_2": segments, "FIELD_2": f"PN_CON_{end}"}
        join.update(FIELDS_TO_COPY=["COD_ID"], PREFIX=f"BT{end}_", METHOD=1, OUTPUT=TEMPORARY)
        poles = processing.run("native:joinattributestable", join)["OUTPUT"]
    [pole_filter] = re.findall(r"^ +(ALT <>.*)$", manual("bdgd"), re.MULTILINE)
    given = {"POLE_ID": "COD_ID", "METER_POLE_FIELD": "PN_CON", "POLE_FILTER": pole_filter}
    result = run(
        "plan_mesh", METERS=table(PN_CON=list("abcd")), POLES=poles, **given, DAPS=TEMPORARY
    )
    assert column(result["DAPS"], "pole_id") == ["a", "b"]
