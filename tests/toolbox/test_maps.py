"""What a plan's map shows at each scale, and what its legend lists."""

import pytest
from qgis.core import (
    QgsExpression,
    QgsExpressionContext,
    QgsExpressionContextUtils,
    QgsFeature,
    QgsRenderContext,
    QgsVectorLayer,
)

from support.desk import TEMPORARY, Log, plan, sites
from support.road import on_the_road


def tables(result, *names):
    return [QgsVectorLayer(f"{result['PLAN_FILE']}|layername={name}") for name in names]


def legend(layer):
    return [item.label() for item in layer.renderer().legendSymbolItems()]


def context_of(layer):
    return QgsExpressionContext(QgsExpressionContextUtils.globalProjectLayerScopes(layer))


def classes_of(layer, features):
    """The legend's labels for each of some features, as QGIS would draw them."""
    renderer, context = layer.renderer(), QgsRenderContext()
    context.setExpressionContext(context_of(layer))
    labels = {item.ruleKey(): item.label() for item in renderer.legendSymbolItems()}
    renderer.startRender(context, layer.fields())
    found = []
    for feature in features:
        context.expressionContext().setFeature(feature)
        keys = renderer.legendKeysForFeature(feature, context)
        found.append({labels[key] for key in keys if key in labels})
    renderer.stopRender(context)
    return found


@pytest.mark.parametrize(
    "given",
    [
        {},
        {"REPEATER_COST": 1, "EXISTING_REPEATERS": None, "POLE_FILTER": "id <> 'E'"},
        {"REDUNDANCY": 2, "TECHNOLOGY": 3, "READING_INTERVAL": 0.1, "PAYLOAD": 400},
        {"BUDGET": 1, "MAX_HOPS": 2},
    ],
)
def test_every_feature_is_drawn_and_the_legend_lists_no_other_class(given):
    result = on_the_road(**given, PLAN_FILE=TEMPORARY)
    for layer in tables(result, "daps", "repeaters", "meter_status", "links", "poles"):
        found = classes_of(layer, layer.getFeatures())
        assert all(found) and set().union(*found) == set(legend(layer)), layer.source()


def test_a_device_that_is_drawn_later_shows_whatever_its_status():
    result = on_the_road(REPEATER_COST=1, EXISTING_REPEATERS=None, PLAN_FILE=TEMPORARY)
    for layer in tables(result, "daps", "repeaters"):
        drawn = [QgsFeature(layer.fields()) for _ in range(2)]
        drawn[0]["status"], drawn[1]["status"] = "existing", None
        assert classes_of(layer, drawn) == [{legend(layer)[0]}] * 2


def test_territories_show_on_the_towns_map_and_links_only_close_by():
    areas, links = tables(on_the_road(PLAN_FILE=TEMPORARY), "service_areas", "links")
    assert [areas.isInScaleRange(20_000), links.isInScaleRange(20_000)] == [True, False]
    assert links.isInScaleRange(1500)


def test_the_currency_is_in_a_map_tip_as_text():
    given = {"COST_FIELD": "price", "CURRENCY": "%]<i>'", "PLAN_FILE": TEMPORARY}
    [daps] = tables(plan(sites([[0, 5]]), sites([[0, 0]], price=[70]), **given), "daps")
    (context := context_of(daps)).setFeature(next(daps.getFeatures()))
    tip = QgsExpression.replaceExpressionText(daps.mapTipTemplate(), context)
    assert "Cost (&#37;]&lt;i&gt;&#x27;): 70" in tip


def test_a_currency_with_no_prices_gets_a_warning():
    plan(sites([[0, 5]]), sites([[0, 0]]), log := Log(), CURRENCY="€")
    assert "CURRENCY is not shown" in log.warnings[0]
