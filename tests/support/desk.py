"""Making layers, running algorithms and reading results, in real QGIS."""

import numpy as np
import pyproj
from osgeo import gdal, osr
from qgis import processing
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsGeometry,
    QgsProcessingFeedback,
    QgsVectorLayer,
)

from dap_planner.toolbox.compat import is_null, make_field

TEMPORARY = "TEMPORARY_OUTPUT"
PLAN_LAYERS = dict.fromkeys(["DAPS", "LINKS", "METER_STATUS", "SERVICE_AREAS"], TEMPORARY)
HOME = (-48.5, -27.6)


class Log(QgsProcessingFeedback):
    def __init__(self):
        super().__init__()
        self.lines, self.warnings = [], []

    def pushInfo(self, line):
        self.lines.append(line)

    def pushWarning(self, line):
        self.warnings.append(line)

    def reportError(self, line, fatalError=False):
        self.warnings.append(line)


def run(algorithm, log=None, context=None, **parameters):
    name = f"dap_planner:{algorithm}"
    return processing.run(name, parameters, feedback=log or Log(), context=context)


def plan(meters, poles, log=None, **parameters):
    return run("moskou_plan", log, METERS=meters, POLES=poles, **{**PLAN_LAYERS, **parameters})


def layer(shapes, crs="EPSG:4326", kind="Point", name="layer", **columns):
    """``shapes`` are coordinates, WKT or None."""
    made = QgsVectorLayer(kind, name, "memory")
    made.setCrs(QgsCoordinateReferenceSystem(crs))
    columns = {key: np.array(values, object).tolist() for key, values in columns.items()}
    kinds = (type(next((v for v in values if v is not None), "")) for values in columns.values())
    made.dataProvider().addAttributes(list(map(make_field, columns, kinds)))
    made.updateFields()
    features = []
    for number, shape in enumerate(shapes):
        feature = QgsFeature(made.fields())
        feature.setAttributes([values[number] for values in columns.values()])
        if shape is not None:
            wkt = shape if isinstance(shape, str) else f"Point ({shape[0]:.17g} {shape[1]:.17g})"
            feature.setGeometry(QgsGeometry.fromWkt(wkt))
        features.append(feature)
    assert made.dataProvider().addFeatures(features)[0]
    return made


def table(**columns):
    return layer([None] * len(next(iter(columns.values()))), kind="None", **columns)


def place(xy_m, centre=HOME, crs="EPSG:4326"):
    """Coordinates for points given in metres east and north of a centre."""
    x, y = np.array(xy_m, float).reshape(-1, 2).T
    lon, lat = np.tile(centre, (len(x), 1)).T.tolist()
    bearing, length = np.degrees(np.arctan2(x, y)).tolist(), np.hypot(x, y).tolist()
    lon, lat, _ = pyproj.Geod(ellps="WGS84").fwd(lon, lat, bearing, length)
    project = pyproj.Transformer.from_crs(4326, crs, always_xy=True).transform
    return np.column_stack(project(lon, lat))


def sites(xy_m, centre=HOME, crs="EPSG:4326", **more):
    return layer(place(xy_m, centre, crs), crs, **more)


def raster(path, bands, crs="EPSG:31982", kind=gdal.GDT_Float32, finish=None):
    """Of 100 × 20 cells of 10 m, along a road that runs east from `HOME`."""
    west, north = place([[-100, 100]], crs="EPSG:31982")[0]
    made = gdal.GetDriverByName("GTiff").Create(str(path), 100, 20, len(bands), kind)
    made.SetGeoTransform([west, 10, 0, north, 0, -10])
    reference = osr.SpatialReference()
    reference.SetFromUserInput(crs)
    made.SetSpatialRef(reference)
    for number, values in enumerate(bands, 1):
        made.GetRasterBand(number).WriteRaster(
            0, 0, 100, 20, values.tobytes(), buf_type=gdal.GDT_Float64
        )
    if finish:
        finish(made)
    return str(path)


def opened(output):
    return QgsVectorLayer(str(output)) if not isinstance(output, QgsVectorLayer) else output


def rows(output):
    source = opened(output)
    assert source.isValid()
    return [
        {name: None if is_null(f[name]) else f[name] for name in source.fields().names()}
        for f in source.getFeatures()
    ]


def column(output, name):
    return [row[name] for row in rows(output)]


def geometries(output):
    source = opened(output)
    return [feature.geometry() for feature in source.getFeatures()]


def save(source, path):
    return processing.run("native:savefeatures", {"INPUT": source, "OUTPUT": str(path)})["OUTPUT"]
