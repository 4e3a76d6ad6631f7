"""The area that is planned again."""

from __future__ import annotations

from typing import Any

import numpy as np
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCsException,
    QgsGeometry,
    QgsPoint,
    QgsProject,
    QgsVectorLayer,
    QgsWkbTypes,
)

from ...arrays import Floats, Mask


def selected_polygons(layer: Any, crs: QgsCoordinateReferenceSystem) -> QgsGeometry:
    """As one, in that CRS. It is null if the layer has none."""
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
    """A null area stands for everywhere."""
    if area.isNull():
        return np.ones(len(xy), bool)
    box, engine = area.boundingBox(), QgsGeometry.createGeometryEngine(area.constGet())
    engine.prepareGeometry()
    corners = (box.xMinimum(), box.yMinimum()), (box.xMaximum(), box.yMaximum())
    holds = ((xy >= corners[0]) & (xy <= corners[1])).all(axis=1)
    holds[holds] = [engine.intersects(QgsPoint(x, y)) for x, y in xy[holds].tolist()]
    return holds
