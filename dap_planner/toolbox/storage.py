"""Where a run's inputs and outputs are stored, and whether the outputs can safely be written."""

from __future__ import annotations

import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsDataSourceUri,
    QgsMapLayer,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingUtils,
    QgsProviderRegistry,
)

from ..errors import InputError
from ..runtime.language import tr
from .run import Run

LAYER_TYPES = ("source", "raster")
_SHAPEFILE_PARTS = (".shp", ".dbf", ".shx")


@dataclass(frozen=True)
class Place:
    path: Path
    #: One table of a GeoPackage; empty for the whole file.
    table: str = ""

    def overlaps(self, other: Place) -> bool:
        first, second = self._file(), other._file()
        same = first.samefile(second) if first.exists() and second.exists() else first == second
        tables = {self.table.lower(), other.table.lower()}
        return same and (len(tables) == 1 or "" in tables)

    def _file(self) -> Path:
        path = self.path.resolve()
        return path.with_suffix(".dbf") if path.suffix.lower() in _SHAPEFILE_PARTS else path


def input_layer(run: Run, parameter: str) -> Any:
    """The layer behind an input; None if QGIS cannot open it."""
    value = run.plain(parameter)
    if isinstance(value, str):
        return QgsProcessingUtils.mapLayerFromString(value, run.context)
    return value if isinstance(value, QgsMapLayer) else None


def is_restricted(run: Run, parameter: str) -> bool:
    """Whether a selection, a filter, a join or an edit sets an input apart from its file."""
    value, layer = run.parameters[parameter], input_layer(run, parameter)
    if isinstance(value, QgsProcessingFeatureSourceDefinition) and (
        value.selectedFeaturesOnly
        or value.featureLimit >= 0
        or getattr(value, "filterExpression", "")
    ):
        return True
    added_fields = len(layer.fields()) > len(layer.dataProvider().fields())
    return bool(layer.subsetString()) or layer.isModified() or added_fields


def place_of_input(run: Run, parameter: str) -> Place | None:
    layer = input_layer(run, parameter)
    if layer is None:
        value = run.plain(parameter)
        return Place(Path(value)) if isinstance(value, str) else None
    registry = QgsProviderRegistry.instance()
    parts = registry.decodeUri(layer.providerType(), layer.source())
    if not parts.get("path"):
        return None
    path, table = Path(parts["path"]), parts.get("layerName") or ""
    if not table and path.suffix.lower() == ".gpkg" and layer.providerType() == "ogr":
        tables = registry.providerMetadata("ogr").querySublayers(layer.source())
        table = tables[0].name() if tables else ""
    return Place(path, table)


def check_outputs(run: Run) -> None:
    """Fail before any work if an output cannot be written, or would overwrite another layer."""
    taken: dict[str, Place | None] = {}
    given = [d for d in run.algorithm.parameterDefinitions() if run.given(d.name())]
    for definition in given:
        if definition.type() in LAYER_TYPES:
            taken[definition.description()] = place_of_input(run, definition.name())
        elif definition.type() == "file":
            taken[definition.description()] = Place(Path(run.value("File", definition.name())))
    for definition in filter(lambda d: d.isDestination(), given):
        label, place = definition.description(), _place_of_output(run, definition)
        if place is None:
            continue
        for other, used in taken.items():
            if used and place.overlaps(used):
                raise InputError(
                    tr(
                        "The output “{name}” would overwrite “{other}”, in {path}. Choose another "
                        "file, or another table of a GeoPackage.",
                        name=label,
                        other=other,
                        path=place.path,
                    )
                )
        _check_writable(place, label)
        taken[label] = place


def _place_of_output(run: Run, definition: Any) -> Place | None:
    """None for a temporary layer or a database."""
    text = str(run.plain(definition.name()))
    scheme, colon, rest = text.partition(":")
    if scheme == "ogr":
        uri = QgsDataSourceUri(rest)
        return Place(Path(uri.database()), uri.table()) if uri.database() else Place(Path(rest))
    is_uri = colon and len(scheme) > 1 and scheme.isalnum()  # C: is a drive.
    if is_uri or text == "TEMPORARY_OUTPUT" or text.startswith("/vsi"):
        return None
    path = Path(text)
    return Place(path if path.suffix else Path(f"{text}.{definition.defaultFileExtension()}"))


def _check_writable(place: Place, label: str) -> None:
    try:
        tempfile.TemporaryFile(dir=place.path.parent).close()
        if place.path.exists():
            place.path.open("r+b").close()
            if not place.table:
                place.path.rename(place.path)  # Windows refuses this while the file is in use.
    except OSError as error:
        raise InputError(
            tr(
                "The output “{name}” cannot be written to {path}: {cause}. Choose a folder that "
                "exists and that you may write to, and close the file wherever it is open.",
                name=label,
                path=place.path,
                cause=error.strerror,
            )
        ) from error
