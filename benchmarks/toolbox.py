"""A whole run in QGIS, beside merely reading its inputs and writing as many features."""

from __future__ import annotations

import tempfile
import time
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsApplication,
    QgsCoordinateTransformContext,
    QgsFeature,
    QgsGeometry,
    QgsPointXY,
    QgsProcessingContext,
    QgsProcessingUtils,
    QgsVectorFileWriter,
    QgsVectorLayer,
)

from dap_planner.arrays import Floats
from dap_planner.toolbox.plan_file.target import tables_of_plan
from dap_planner.toolbox.provider import Provider
from scripts.headless import start_qgis

from . import towns
from .measure import measure, print_table, verdict

_OUTPUTS = ("DAPS", "METER_STATUS", "LINKS")


def run() -> None:
    head = (
        "Meters",
        "Hops",
        "Features written",
        "Run, s",
        "Read and write, s",
        "Ratio",
        "Goal: 1.5 ×",
    )
    rows = (measure(_compare, copies, hops).result for copies, hops in ((4, 1), (4, 4)))
    print_table("In QGIS, from GeoPackage to GeoPackage", head, rows)
    head_of_small = "Meters", "Run, s", "Its tables through Processing's sinks, s", "Ratio"
    print_table("A small plan file", head_of_small, [measure(_small_plan).result])


def _small_plan() -> tuple[object, ...]:
    """The least seconds of five runs on three meters, and of saving the same tables again."""
    with tempfile.TemporaryDirectory() as name:
        folder, (meters, _) = Path(name), towns.copies(1)
        application, provider = start_qgis(folder), Provider()
        QgsApplication.processingRegistry().addProvider(provider)
        from qgis import processing

        inputs = {
            key: QgsVectorLayer(save_points(xy, folder / f"{key}.gpkg"))
            for key, xy in (("METERS", meters[:3]), ("POLES", meters[:3] + 0.0001))
        }
        ours, plain = [], []
        for number in range(5):
            path, start = folder / f"plan{number}.gpkg", time.perf_counter()
            processing.run("dap_planner:plan_mesh", {**inputs, "PLAN_FILE": str(path)})
            ours.append(time.perf_counter() - start)
            tables = {
                table: QgsVectorLayer(f"{path}|layername={table}") for table in tables_of_plan(path)
            }
            start = time.perf_counter()
            for table, layer in tables.items():
                _write_through_a_sink(
                    layer, f"ogr:dbname='{folder}/again{number}.gpkg' table=\"{table}\" (geom)"
                )
            plain.append(time.perf_counter() - start)
        del inputs, tables, layer
        application.exitQgis()
    return 3, f"{min(ours):.2f}", f"{min(plain):.2f}", f"{min(ours) / min(plain):.2f}"


def _write_through_a_sink(layer: QgsVectorLayer, address: str) -> None:
    context, schema = QgsProcessingContext(), (layer.fields(), layer.wkbType(), layer.crs())
    sink, _ = QgsProcessingUtils.createFeatureSink(address, context, *schema, {})
    sink.addFeatures(list(layer.getFeatures()))
    del sink


def _compare(copies: int, hops: int) -> tuple[object, ...]:
    with tempfile.TemporaryDirectory() as name:
        folder, town = Path(name), towns.copies(copies)
        application, provider = start_qgis(folder), Provider()
        QgsApplication.processingRegistry().addProvider(provider)
        from qgis import processing

        inputs = {
            key: save_points(xy, folder / f"{key}.gpkg")
            for key, xy in zip(("METERS", "POLES"), town)
        }
        outputs = {key: str(folder / f"{key}.gpkg") for key in _OUTPUTS}
        start = time.perf_counter()
        processing.run("dap_planner:moskou_plan", {**inputs, **outputs, "MAX_HOPS": hops})
        ours = time.perf_counter() - start
        plain = sum(map(_read, inputs.values())) + sum(map(_write_again, outputs.values()))
        written = sum(QgsVectorLayer(path).featureCount() for path in outputs.values())
        application.exitQgis()
    figures = f"{written:,}", f"{ours:.1f}", f"{plain:.1f}", f"{ours / plain:.2f}"
    return f"{len(town[0]):,}", hops, *figures, verdict(ours <= 1.5 * plain)


def _read(path: str) -> float:
    start, layer = time.perf_counter(), QgsVectorLayer(path)
    for feature in layer.getFeatures():
        feature.attributes(), feature.geometry().asPoint()
    return time.perf_counter() - start


def _write_again(path: str) -> float:
    """The seconds that it takes to make and write the same features, from ready values."""
    layer = QgsVectorLayer(path)
    rows = [(feature.attributes(), feature.geometry()) for feature in layer.getFeatures()]
    start = time.perf_counter()
    _write(layer, rows, Path(f"{path}.again.gpkg"))
    return time.perf_counter() - start


def save_points(lon_lat: Floats, path: Path) -> str:
    points = (QgsGeometry.fromPointXY(QgsPointXY(x, y)) for x, y in lon_lat.tolist())
    like = QgsVectorLayer("Point?crs=EPSG:4326&field=id:string", "", "memory")
    _write(like, (([f"S{number}"], point) for number, point in enumerate(points)), path)
    return str(path)


def _write(like: QgsVectorLayer, rows: Any, path: Path) -> None:
    settings = QgsCoordinateTransformContext(), QgsVectorFileWriter.SaveVectorOptions()
    writer = QgsVectorFileWriter.create(
        str(path), like.fields(), like.wkbType(), like.crs(), *settings
    )
    for attributes, geometry in rows:
        feature = QgsFeature()
        feature.setAttributes(attributes)
        feature.setGeometry(geometry)
        writer.addFeature(feature)
