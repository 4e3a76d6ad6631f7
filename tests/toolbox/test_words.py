"""The words of the map and the log, which a manager must not be able to misread."""

import re

import pytest
from qgis.core import (
    QgsExpression,
    QgsExpressionContext,
    QgsExpressionContextUtils,
    QgsProcessingException,
    QgsRenderContext,
    QgsVectorLayer,
)

from support.desk import Log, column, plan, sites

METERS, POLES = [[50, 0], [0, 105], [3000, 0]], [[0, 0]]


def test_the_legend_and_the_tips_tell_the_two_apart(tmp_path):
    given = {"TECHNOLOGY": 3, "READ_RATE": 45, "PLAN_FILE": str(tmp_path / "plan.gpkg")}
    path = plan(sites(METERS), sites(POLES), **given)["PLAN_FILE"]
    meters = QgsVectorLayer(f"{path}|layername=meter_status")
    assert column(meters, "status") == ["covered", "covered", "unreachable"]
    assert column(meters, "safe_route") == [1, 0, 0]

    renderer, context = meters.renderer(), QgsRenderContext()
    scopes = QgsExpressionContextUtils.globalProjectLayerScopes(meters)
    context.setExpressionContext(QgsExpressionContext(scopes))
    labels = {item.ruleKey(): item.label() for item in renderer.legendSymbolItems()}
    renderer.startRender(context, meters.fields())
    shown, tips = [], []
    for feature in meters.getFeatures():
        (values := context.expressionContext()).setFeature(feature)
        shown += [labels[key] for key in renderer.legendKeysForFeature(feature, context)]
        tips.append(QgsExpression.replaceExpressionText(meters.mapTipTemplate(), values))
    renderer.stopRender(context)
    assert shown == [
        "Safe route",
        "No safe route, but probably read",
        "No safe route: no pole in reach",
    ]
    assert "Has a safe route: Yes" in tips[0] and "Has a safe route: No" in tips[1]
    assert "Too far from any pole" in tips[2]
    assert "covered" not in "".join(tips) and "Why" not in tips[0]


def test_a_message_says_what_the_dialog_calls_the_settings_that_it_names():
    key = "READING_INTERVAL is “Reading interval (min)”; PAYLOAD is “Payload (bytes)”."
    with pytest.raises(QgsProcessingException, match=re.escape(key)):
        plan(sites(METERS), sites(POLES), TECHNOLOGY=3, MAX_LOAD=20)
    plan(sites(METERS), sites(POLES), log := Log(), TECHNOLOGY=3, REPEATER_COST=0.2, MAX_HOPS=1)
    assert any(said.endswith("MAX_HOPS is “Maximum hops”.") for said in log.warnings)


@pytest.mark.parametrize(("promised", "is_missed"), [(45, False), (95, True)])
def test_a_promise_that_is_missed_is_not_summed_up_as_one_that_is_kept(promised, is_missed):
    plan(sites(METERS), sites(POLES), log := Log(), TECHNOLOGY=3, READ_RATE=promised)
    said = " ".join(log.lines)
    assert (f"That misses the promise of {promised}%" in said) == is_missed
    assert ("No plan was found for this read rate" in said) == is_missed
    assert (f"That keeps the promise of {promised}%" in said) != is_missed


def test_the_log_ends_on_the_verdict():
    meters = sites(METERS, kind_of=["indoors", None, None], feeder=list("aab"))
    given = {"TECHNOLOGY": 3, "METER_TYPE_FIELD": "kind_of", "GROUP_FIELD": "feeder"}
    plan(meters, sites(POLES), log := Log(), **given)
    lines = [line for line in log.lines if not line.startswith("Results")]
    starts = [" ".join(line.split()[:3]) for line in lines[-4:]]
    assert starts == ["33.3% of the", "Build 1 DAP.", "If the DAP", "The radio is"]
