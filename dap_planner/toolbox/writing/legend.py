"""Keeping a legend to the classes that a layer has."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any

from qgis.core import (
    QgsCategorizedSymbolRenderer,
    QgsExpression,
    QgsExpressionContext,
    QgsFeature,
    QgsFeatureRenderer,
    QgsFields,
)

from ..compat import make_field

#: The fields on which the classes of a plan's layers depend, and the type of each.
_FIELDS: dict[str, type] = {
    **dict.fromkeys(("status", "change"), str),
    **dict.fromkeys(("safe_route", "rank", "hops", "was_read", "visit_first"), int),
    **dict.fromkeys(("may_have_dap", "may_have_repeater"), int),
    **dict.fromkeys(("read_chance", "load_percent", "via_x"), float),
}
#: The limits of their classes are multiples of this, so finer differences do not matter.
_STEP = 0.5

#: What decides the class of a feature: its value in each of those fields, or None.
Sample = tuple[Any, ...]


def samples(columns: Mapping[str, Sequence[Any]], count: int) -> Iterator[Sample]:
    """Yield the sample of each of so many features. Few of them differ."""
    values = []
    for name, kind in _FIELDS.items():
        column = columns.get(name, [None] * count)
        if kind is float and name in columns:
            column = [value and math.floor(value / _STEP) * _STEP for value in column]
        values.append(column)
    return zip(*values)


def values_of(expression: str, present: Collection[Sample]) -> list[Any]:
    """Return the value of a QGIS expression for each of some samples."""
    fields, context = QgsFields(), QgsExpressionContext()
    for name, kind in _FIELDS.items():
        fields.append(make_field(name, kind))
    context.setFields(fields)
    parsed, values = QgsExpression(expression), []
    for sample in present:
        feature = QgsFeature(fields)
        feature.setAttributes(list(sample))
        context.setFeature(feature)
        values.append(parsed.evaluate(context))
    return values


def remove_absent_classes(renderer: QgsFeatureRenderer, present: Collection[Sample]) -> None:
    """Remove a renderer's categories or rules that none of some samples has, but never all.

    A user may yet draw or edit a feature, so the first category takes in those that go.
    """
    if isinstance(renderer, QgsCategorizedSymbolRenderer):
        used = set(map(str, values_of(renderer.classAttribute(), present)))
        values = [category.value() for category in renderer.categories()]
        kept = [value for value in values if value in used] or values[:1]
        absent = [value for value in values if value not in kept]
        for value in absent:
            renderer.deleteCategory(renderer.categoryIndexForValue(value))
        if absent:
            renderer.updateCategoryValue(0, [kept[0], *absent])
        return
    root = renderer.rootRule()
    for rule in reversed(root.children()):
        if len(root.children()) > 1 and not any(values_of(rule.filterExpression(), present)):
            root.removeChild(rule)
