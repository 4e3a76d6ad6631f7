"""One output of a run. This kind is written straight to its place; the others stand aside first."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import Any, Callable

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFields,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingOutputLayerDefinition,
    QgsProcessingUtils,
)

from ...errors import InputError
from ...runtime.language import tr
from ..run import Run
from .places import Place


@dataclass(frozen=True)
class Schema:
    fields: QgsFields
    shape: Any
    crs: QgsCoordinateReferenceSystem


class Target:
    """For temporary layers, devices, rows added to a layer, and databases but PostGIS."""

    #: GDAL's name for the format; empty for a database or a temporary layer.
    driver = ""
    #: Whether a trial can be written and thrown away.
    can_rehearse = False

    def __init__(self, run: Run, name: str, place: Place | None = None) -> None:
        self._run, self._name = run, name
        self.label, self.place = run.label(name), place
        #: What the run gives for this output, once it is in place.
        self.destination = ""

    @property
    def key_field(self) -> str:
        """A field of this name would become the table's primary key."""
        return ""

    def use_encoding(self, encoding: str) -> None:
        """For a format that has a choice, in place of the user's usual one."""

    def check(self) -> None:
        """Fail now for whatever would keep it from its place."""

    def open(self, schema: Schema) -> Any:
        """A sink for its features."""
        run = self._run
        sink, self.destination = run.algorithm.parameterAsSink(
            run.parameters, self._name, run.context, schema.fields, schema.shape, schema.crs
        )
        if sink is None:
            raise InputError(run.algorithm.invalidSinkError(run.parameters, self._name))
        return sink

    def write_file(self, write: Callable[[Path], object]) -> None:
        """For an output that is no layer."""
        self.destination = self._run.value("FileOutput", self._name)
        write(Path(self.destination))

    def confirm(self, count: int) -> None:
        """Fail unless so many features can be read back, once the sink is closed."""

    def commit(self) -> None:
        """Put it in its place."""

    def discard(self) -> None:
        """Remove what is not in place. This never fails."""

    def failure(self, cause: object) -> InputError:
        return InputError(
            tr(
                "{name} could not be written: {cause}. Check the free space, or choose another "
                "format, such as GeoPackage.",
                name=self.label,
                cause=" ".join(str(cause).split()).rstrip("."),
            )
        )


class StagedTarget(Target):
    """Written under another name, so that what is in its place stays whole until `commit`."""

    can_rehearse = True

    def __init__(self, run: Run, name: str, place: Place) -> None:
        super().__init__(run, name, place)
        value = run.parameters[name]
        is_defined = isinstance(value, QgsProcessingOutputLayerDefinition)
        self._definition = value if is_defined else QgsProcessingOutputLayerDefinition()
        self._options = dict(self._definition.createOptions)

    def use_encoding(self, encoding: str) -> None:
        self._options["fileEncoding"] = encoding

    def _sink_at(self, destination: str, schema: Schema) -> tuple[Any, str]:
        """Also gives the destination as QGIS completed it."""
        try:
            return QgsProcessingUtils.createFeatureSink(
                destination,
                self._run.context,
                schema.fields,
                schema.shape,
                schema.crs,
                self._options,
            )
        except QgsProcessingException as error:
            raise self.failure(str(error).partition(f"{destination}: ")[2] or error) from None

    def _check_count(self, found: int, written: int) -> None:
        if found < written:
            cause = tr("only {found:,} of {written:,} rows arrived", found=found, written=written)
            raise self.failure(cause)

    def _placed_at(self, destination: str) -> None:
        """As QGIS would for a sink of its own: have the layer loaded, if that was asked for."""
        self.destination, definition = destination, self._definition
        if definition.destinationProject:
            details = QgsProcessingContext.LayerDetails(
                definition.destinationName or self.label, definition.destinationProject, self._name
            )
            self._run.context.addLayerToLoadOnCompletion(destination, details)
