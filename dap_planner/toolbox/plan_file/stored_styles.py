"""The table in which QGIS looks for a GeoPackage's styles."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

from qgis.core import QgsFields, QgsMapLayer, QgsReadWriteContext, QgsVectorLayer
from qgis.PyQt.QtCore import QDateTime
from qgis.PyQt.QtXml import QDomDocument

from ...runtime.language import tr
from ..compat import empty_layer, make_field
from ..reading.records import Records
from ..storage.gdal_files import STYLE_OWNER
from ..writing import styles
from ..writing.sinks import Column, Layer, Rows
from .settings import DAPS, METERS, POLES, REPEATERS

_EMPTY = ("f_table_catalog", "f_table_schema", "styleSLD", "description", "ui")
#: The layers whose edits a plan follows.
_EDITABLE = DAPS, REPEATERS, METERS, POLES


def usual_style_name() -> str:
    """Return the name of the style with which a layer of a plan file opens."""
    return tr("Usual")


def styles_table(layers: Mapping[str, Layer], fields: Mapping[str, QgsFields]) -> Layer:
    """Return the table that holds the styles of a plan file's layers."""
    rows = [
        (table, name, qml, number == 0)
        for table, layer in layers.items()
        for number, (name, qml) in enumerate(_styles(layer, fields[table], table in _EDITABLE))
    ]
    tables, names, qmls, defaults = zip(*rows)
    columns = {
        "f_table_name": Column(str, tables),
        "f_geometry_column": Column(str, ["geom"] * len(rows)),
        "styleName": Column(str, names),
        "styleQML": Column(str, qmls),
        "useAsDefault": Column(bool, defaults),
        **{name: Column(str, [""] * len(rows)) for name in _EMPTY},
        "owner": Column(str, [STYLE_OWNER] * len(rows)),
    }
    return Layer([Rows(columns)], copied=(_update_times(len(rows)), list(range(len(rows)))))


def _update_times(count: int) -> Records:
    """Return a time for each style, a second apart: QGIS lists n styles of one time n times."""
    fields = QgsVectorLayer("None?field=update_time:datetime", "", "memory").fields()
    now = QDateTime.currentDateTimeUtc()
    return Records("", fields, list(range(count)), [[now.addSecs(-n)] for n in range(count)])


def _styles(layer: Layer, fields: QgsFields, is_editable: bool) -> Iterator[tuple[str, str]]:
    """Yield the name and the QML of each of a layer's styles, the usual one first.

    They are made on an empty layer like it.
    """
    model = empty_layer(layer.shape, layer.crs, [make_field("fid", int), *fields])
    styles.apply(model, layer.style)
    model.setReadOnly(not is_editable)
    yield usual_style_name(), _qml(model)
    for name, renderer in styles.other_renderers(model, layer.style).items() if layer.style else ():
        model.setRenderer(renderer())
        yield name, _qml(model)


def _qml(layer: Any) -> str:
    document = QDomDocument()
    layer.exportNamedStyle(
        document, QgsReadWriteContext(), QgsMapLayer.StyleCategory.AllStyleCategories
    )
    return document.toString()
