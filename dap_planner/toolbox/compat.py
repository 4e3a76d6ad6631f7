"""What differs between QGIS 3.22 and QGIS 4."""

from __future__ import annotations

from typing import Any

from qgis.core import Qgis, QgsField
from qgis.PyQt.QtCore import QMetaType, QVariant

if Qgis.QGIS_VERSION_INT >= 33800:
    _TYPES = {
        int: QMetaType.Type.LongLong,
        float: QMetaType.Type.Double,
        str: QMetaType.Type.QString,
    }
else:
    _TYPES = {int: QVariant.LongLong, float: QVariant.Double, str: QVariant.String}


def make_field(name: str, kind: type) -> QgsField:
    """A field for Python's ``int``, ``float`` or ``str``."""
    return QgsField(name, _TYPES[kind])


def is_null(value: Any) -> bool:
    """An empty attribute is None under Qt 6, and a null QVariant under Qt 5."""
    return value is None or (isinstance(value, QVariant) and value.isNull())
