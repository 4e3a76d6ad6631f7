"""What differs between QGIS 3.22 and QGIS 4."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from qgis.core import Qgis, QgsCoordinateReferenceSystem, QgsField, QgsVectorLayer, QgsWkbTypes
from qgis.PyQt.QtCore import QByteArray, QDate, QDateTime, QMetaType, QTime, QVariant

if Qgis.QGIS_VERSION_INT >= 33800:
    _TYPES = {
        int: QMetaType.Type.LongLong,
        float: QMetaType.Type.Double,
        str: QMetaType.Type.QString,
        bool: QMetaType.Type.Bool,
    }
else:
    _TYPES = {
        int: QVariant.LongLong,
        float: QVariant.Double,
        str: QVariant.String,
        bool: QVariant.Bool,
    }

_PYTHON_TYPES = {
    QMetaType.Type.Bool: bool,
    QMetaType.Type.Int: int,
    QMetaType.Type.LongLong: int,
    QMetaType.Type.Double: float,
    QMetaType.Type.QDate: QDate,
    QMetaType.Type.QTime: QTime,
    QMetaType.Type.QDateTime: QDateTime,
    QMetaType.Type.QByteArray: QByteArray,
}


def make_field(name: str, kind: type) -> QgsField:
    """A field for Python's ``int``, ``float``, ``str`` or ``bool``."""
    return QgsField(name, _TYPES[kind])


def python_type(field: QgsField) -> type | None:
    """What a field's values arrive as, if that is one simple type."""
    return _PYTHON_TYPES.get(QMetaType.Type(int(getattr(field.type(), "value", field.type()))))


def is_unset(value: Any) -> bool:
    """From QGIS 3.28 on, a value that the database has yet to give may have a class of its own."""
    return type(value).__name__ == "QgsUnsetAttributeValue"


def is_null(value: Any) -> bool:
    """An empty attribute is None under Qt 6, and a null QVariant under Qt 5."""
    return value is None or (isinstance(value, QVariant) and value.isNull())


def empty_layer(
    shape: Any, crs: QgsCoordinateReferenceSystem, fields: Iterable[QgsField]
) -> QgsVectorLayer:
    """In memory. Not by `createMemoryLayer`: in a worker thread, PyQt hears late that such a layer
    was deleted, and then disowns whichever layer has come to lie at its address.
    """
    layer = QgsVectorLayer(QgsWkbTypes.displayString(shape), "", "memory")
    layer.setCrs(crs)
    layer.startEditing()
    for field in fields:
        layer.addAttribute(QgsField(field))
    layer.commitChanges()
    return layer
