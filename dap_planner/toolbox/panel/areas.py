"""The area that is planned again."""

from __future__ import annotations

from typing import Any

import numpy as np
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCsException,
    QgsGeometry,
    QgsProject,
    QgsVectorLayer,
    QgsWkbTypes,
)

from ...arrays import Floats, Mask
from ...runtime.progress import Progress
from ..reading.areas import holds


def selected_polygons(layer: Any, crs: QgsCoordinateReferenceSystem) -> QgsGeometry:
    """As one, in that CRS. It is empty if the layer has none."""
    is_vector = isinstance(layer, QgsVectorLayer)
    if not is_vector or layer.geometryType() != QgsWkbTypes.GeometryType.PolygonGeometry:
        return QgsGeometry()
    area = QgsGeometry.unaryUnion([one.geometry().makeValid() for one in layer.selectedFeatures()])
    try:
        area.transform(QgsCoordinateTransform(layer.crs(), crs, QgsProject.instance()))
    except QgsCsException:
        return QgsGeometry()
    return area


def inside(area: QgsGeometry, xy: Floats) -> Mask:
    """An empty area stands for everywhere."""
    return np.ones(len(xy), bool) if area.isEmpty() else holds(area, xy, Progress())
