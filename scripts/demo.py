"""Plans a made-up town through ``qgis_process``, in a throwaway profile, and maps the result."""

from __future__ import annotations

import sys
import tempfile
from pathlib import Path

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsMapRendererSequentialJob,
    QgsMapSettings,
    QgsProject,
    QgsReferencedRectangle,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QSize

from dap_planner.toolbox.writing import styles

from .headless import start_qgis
from .profile import Profile

#: From the top of the map to the bottom. The plan file holds its own styles.
_PLAN_LAYERS = {
    "DAPs": "daps",
    "Meter status": "meter_status",
    "Links": "links",
    "Service areas": "service_areas",
}


def main(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    town, plan = folder / "town.gpkg", folder / "plan.gpkg"
    for old in (town, plan):
        old.unlink(missing_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        profile = Profile.with_checkout(Path(scratch))
        sites = profile.run(
            "create_sample", LAYOUT=1, **_tables(town, "METERS", "POLES", "STREETS")
        )
        results = profile.run(
            "moskou_plan",
            METERS=sites["METERS"],
            POLES=sites["POLES"],
            METER_ID="id",
            POLE_ID="id",
            TECHNOLOGY=3,
            MAX_HOPS=3,
            TIME_LIMIT=20,
            PLAN_FILE=plan,
            REPORT=folder / "report.html",
        )
        application = start_qgis(Path(scratch, "mapping"))
        _map(folder)
        application.exitQgis()
    print("{DAP_COUNT} DAPs serve {COVERED_COUNT} meters.".format(**results))
    for label, name in (
        ("Plan file", plan.name),
        ("Project", "demo.qgz"),
        ("Report", "report.html"),
        ("Map", "map.png"),
    ):
        print(f"{label + ':':12}{folder / name}")


def _tables(package: Path, *outputs: str) -> dict[str, str]:
    return {name: f"ogr:dbname='{package}' table=\"{name.lower()}\" (geom)" for name in outputs}


def _map(folder: Path) -> None:
    project, view = QgsProject(), QgsMapSettings()
    layers = [
        QgsVectorLayer(f"{folder / 'plan.gpkg'}|layername={table}", name)
        for name, table in _PLAN_LAYERS.items()
    ]
    layers.append(QgsVectorLayer(f"{folder / 'town.gpkg'}|layername=streets", "Streets"))
    styles.apply(layers[-1], styles.STREETS)
    for layer in layers:
        project.layerTreeRoot().addLayer(project.addMapLayer(layer, False))
    project.setCrs(QgsCoordinateReferenceSystem("EPSG:3857"))
    view.setDestinationCrs(project.crs())
    view.setLayers(layers)
    view.setOutputSize(QSize(1400, 1200))
    view.setExtent(view.fullExtent().scaled(1.03))
    project.viewSettings().setDefaultViewExtent(
        QgsReferencedRectangle(view.extent(), project.crs())
    )
    project.write(str(folder / "demo.qgz"))
    job = QgsMapRendererSequentialJob(view)
    job.start()
    job.waitForFinished()
    job.renderedImage().save(str(folder / "map.png"))
    project.clear()


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
