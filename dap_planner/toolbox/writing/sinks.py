"""Writing columns of values to an output that the user asked for."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice, repeat
from typing import Any, Callable

import numpy as np
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsFeatureSink,
    QgsGeometry,
    QgsWkbTypes,
)

from ...arrays import Ints, Mask
from ...errors import InputError
from ...runtime.language import tr
from ...runtime.progress import Progress
from ..reading.points import PointLayer
from ..run import Run
from . import shapes
from .fields import output_fields
from .loading import prepare_loading
from .styles import Style

_PER_BATCH = 5000


@dataclass(frozen=True)
class Column:
    kind: type
    #: Plain Python values, with None for an empty one.
    values: Sequence[Any]

    @classmethod
    def of(cls, numbers: Any, where: Mask | None = None) -> Column:
        """From an array. NaN, and all outside ``where``, is empty."""
        array = np.asarray(numbers)
        kind = float if array.dtype.kind == "f" else int
        present = ~np.isnan(array) & (True if where is None else where)
        array = array.astype(kind, copy=False)
        if not present.all():
            array = array.astype(object)
            array[~present] = None
        return cls(kind, array.tolist())

    @classmethod
    def named(cls, names: Sequence[Any], numbers: Ints) -> Column:
        """The name that each number stands for: text, unless all names are whole numbers."""
        kind = int if {type(name) for name in names} - {type(None)} == {int} else str
        lookup = np.array([None if name is None else kind(name) for name in names], object)
        return cls(kind, lookup[numbers].tolist())

    @classmethod
    def ids(cls, layer: PointLayer, sites: Ints) -> Column:
        """The ids of some sites. Site -1 is empty."""
        return cls(layer.id_type, layer.id_lookup[sites].tolist())


@dataclass(frozen=True)
class Rows:
    """Some features: our columns, their geometries, and the attributes of the input they are of."""

    columns: dict[str, Column]
    geometries: Iterable[QgsGeometry | None] | None = None
    attributes: Iterable[list[Any]] | None = None

    def __len__(self) -> int:
        return len(next(iter(self.columns.values())).values)


@dataclass(frozen=True)
class Layer:
    """An output, ready to write. Its rows may come in several lots; the first sets the fields."""

    lots: Iterable[Rows]
    shape: Any = QgsWkbTypes.Type.NoGeometry
    crs: QgsCoordinateReferenceSystem = field(default_factory=QgsCoordinateReferenceSystem)
    inherited: Iterable[Any] = ()
    style: Style | None = None
    #: The number of rows, if they come in several lots.
    total: int | None = None

    @classmethod
    def of_sites(
        cls, source: PointLayer, sites: Ints, columns: dict[str, Column], style: Style
    ) -> Layer:
        """Some sites of an input, with their own attributes and CRS."""
        attributes = (source.records.rows[row] for row in source.row[sites].tolist())
        rows = Rows(columns, shapes.points(source.xy[sites]), attributes)
        return cls([rows], QgsWkbTypes.Type.Point, source.crs, source.records.fields, style)


def write_layers(
    run: Run, makers: dict[str, Callable[[], Layer]], progress: Progress
) -> dict[str, Any]:
    """Make and write the layers that were asked for, and only those. Gives their destinations."""
    wanted = [name for name in makers if run.given(name)]
    return {
        name: _write(
            run, name, makers[name](), progress.part(n / len(wanted), (n + 1) / len(wanted))
        )
        for n, name in enumerate(wanted)
    }


def _write(run: Run, name: str, layer: Layer, progress: Progress) -> str:
    sink, destination, written = None, "", 0
    for rows in layer.lots:
        if sink is None:
            kinds = {key: column.kind for key, column in rows.columns.items()}
            fields = output_fields(kinds, layer.inherited)
            sink, destination = run.algorithm.parameterAsSink(
                run.parameters, name, run.context, fields, layer.shape, layer.crs
            )
            if sink is None:
                raise InputError(run.algorithm.invalidSinkError(run.parameters, name))
        features = _features(rows)
        while batch := list(islice(features, _PER_BATCH)):
            progress.step(written / (layer.total or len(rows)))
            written += len(batch)
            if not sink.addFeatures(batch, QgsFeatureSink.Flag.FastInsert):
                raise InputError(
                    tr(
                        "{name} could not be written: {cause}. Check the free space, or choose "
                        "another format, such as GeoPackage.",
                        name=run.label(name),
                        cause=sink.lastError(),
                    )
                )
    del sink  # Closes the file, which the next output may share.
    prepare_loading(run, destination, layer.style)
    return destination


def _features(rows: Rows) -> Iterator[QgsFeature]:
    ours = zip(*(column.values for column in rows.columns.values()))
    for values, geometry, theirs in zip(
        ours, rows.geometries or repeat(None), rows.attributes or repeat([])
    ):
        feature = QgsFeature()
        feature.setAttributes([*values, *theirs])
        if geometry is not None:
            feature.setGeometry(geometry)
        yield feature
