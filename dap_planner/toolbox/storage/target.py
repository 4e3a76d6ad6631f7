"""The place that one output goes to, and how several get there together or not at all."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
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
from ...runtime.progress import Progress
from .addresses import without_addresses
from .places import Place


@dataclass(frozen=True)
class Schema:
    """The fields, the type of geometry and the CRS of a layer that is to be written."""

    fields: QgsFields
    shape: Any
    crs: QgsCoordinateReferenceSystem


@dataclass(frozen=True)
class Output:
    """Something to be written: its name, its label, and the user's options for it."""

    name: str
    label: str
    context: QgsProcessingContext = field(default_factory=QgsProcessingContext)
    #: Holds the format's options, and the project to load the result into.
    definition: Any = field(default_factory=QgsProcessingOutputLayerDefinition)


class Target:
    """The place of one output, which is staged under another name until `commit`."""

    #: GDAL's name for the format; empty for a database or a temporary layer.
    driver = ""
    #: Whether a trial can be written and thrown away.
    takes_a_trial = True
    #: Whether its sink is only a file writer, which belongs to no thread.
    closes_in_any_thread = False

    def __init__(self, output: Output, place: Place | None) -> None:
        self.output, self.label, self.place = output, output.label, place
        #: What a run gives for this output, once it is in place.
        self.destination = ""
        self._options = dict(output.definition.createOptions)

    @property
    def places(self) -> list[Place]:
        """All that the output would write to or remove."""
        return [self.place] if self.place else []

    @property
    def key_field(self) -> str:
        """The name of the field that would become the table's primary key, if any would."""
        return ""

    def use_encoding(self, encoding: str) -> None:
        """Write in this encoding and not the user's usual one, if the format has a choice."""
        self._options["fileEncoding"] = encoding

    def check(self) -> None:
        """Fail now for whatever would keep the output from its place."""

    def open(self, schema: Schema) -> Any:
        """Return a sink for the output's features."""
        raise NotImplementedError

    def write_file(self, write: Callable[[Path], object]) -> None:
        """Have an output that is no layer written, by a function that takes its path."""
        raise NotImplementedError

    def confirm(self, count: int) -> None:
        """Fail unless so many features can be read back, once the sink is closed."""

    def commit(self) -> None:
        """Put the staged output in its place."""

    def discard(self) -> None:
        """Remove whatever is still staged. This never fails."""

    def failure(self, cause: object) -> InputError:
        """Return the error for an output that could not be written, for some cause."""
        return InputError(
            tr(
                "{name} could not be written: {cause}. Check the free space, or choose another "
                "format, such as GeoPackage.",
                name=self.label,
                cause=without_addresses(cause),
            )
        )

    def clash(self, other: str, place: object) -> InputError:
        """Return the error for an output that would overwrite something else in a place."""
        return InputError(
            tr(
                "The output “{name}” would overwrite “{other}”, in {path}. Choose another "
                "file, or another table.",
                name=self.label,
                other=other,
                path=place,
            )
        )

    def _sink_at(self, destination: str, schema: Schema) -> tuple[Any, str]:
        """Return a sink at a destination, and that destination as QGIS completed it."""
        context, options = self.output.context, self._options
        try:
            return QgsProcessingUtils.createFeatureSink(
                destination, context, schema.fields, schema.shape, schema.crs, options
            )
        except QgsProcessingException as error:
            raise self.failure(str(error).partition(f"{destination}: ")[2] or error) from None

    def _check_count(self, arrived: int, written: int) -> None:
        if arrived < written:
            cause = tr("only {found:,} of {written:,} rows arrived", found=arrived, written=written)
            raise self.failure(cause)

    def _placed_at(self, destination: str) -> None:
        """Record the destination, and have it loaded if asked, as QGIS would for its own sink."""
        self.destination, output = destination, self.output
        if project := output.definition.destinationProject:
            title = output.definition.destinationName or self.label
            details = QgsProcessingContext.LayerDetails(title, project, output.name)
            output.context.addLayerToLoadOnCompletion(destination, details)


@contextmanager
def all_or_nothing(targets: Collection[Target], progress: Progress) -> Iterator[None]:
    """Put in place what a block writes to the targets. If it fails, change nothing stored."""
    for target in targets:
        target.check()
    try:
        yield
        progress.check()
        for target in targets:  # A file may have been opened while the work went on.
            target.check()
        for target in targets:
            target.commit()
    finally:
        for target in targets:
            target.discard()
