"""Writing columns of values to an output that the user asked for."""

from __future__ import annotations

import contextlib
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from itertools import repeat
from typing import Any, Callable

import numpy as np
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsFeatureSink,
    QgsField,
    QgsFields,
    QgsGeometry,
    QgsProxyFeatureSink,
    QgsVectorFileWriter,
    QgsWkbTypes,
)
from qgis.PyQt import sip

from ...arrays import Floats, Ints, Mask
from ...runtime.progress import Progress
from ..attributes import defused, runs_formulas
from ..compat import make_field
from ..reading.points import PointLayer
from ..reading.records import Records
from ..run import Loadable, Run
from ..storage import excel, gdal_files
from ..storage.target import Schema, Target
from ..transform import is_local, lon_lat_crs, transform
from . import legend, shapes
from .copies import Copies, copies_of
from .fields import output_fields
from .styles import Style

_FEATURES_PER_STEP = 5000
_NO_GEOMETRY = QgsGeometry()
_FAST = QgsFeatureSink.Flag.FastInsert
_SPREADSHEETS = ("CSV", "XLSX", "ODS")


@dataclass(frozen=True)
class Column:
    """The values of one field of an output, and their Python type."""

    kind: type
    #: Plain Python values, with None for an empty one.
    values: Sequence[Any]

    @classmethod
    def of(cls, numbers: Any, where: Mask | None = None) -> Column:
        """Make a column from an array. NaN, and all outside ``where``, is empty."""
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
        """Make a column of the name that each number stands for.

        It is text, unless all names are whole numbers.
        """
        kind = int if {type(name) for name in names} - {type(None)} == {int} else str
        lookup = np.array([None if name is None else kind(name) for name in names], object)
        return cls(kind, lookup[numbers].tolist())

    @classmethod
    def ids(cls, layer: PointLayer, sites: Ints) -> Column:
        """Make a column of the ids of some sites. Site -1 is empty."""
        return cls(layer.id_type, layer.id_lookup[sites].tolist())


@dataclass(frozen=True)
class Rows:
    """Some features of an output: our columns, and their geometries."""

    columns: dict[str, Column]
    geometries: Iterable[QgsGeometry | None] | None = None

    def __len__(self) -> int:
        return len(next(iter(self.columns.values())).values)

    def legend_samples(self) -> Iterator[legend.Sample]:
        """Yield what decides the class of each feature in a legend."""
        columns = {name: column.values for name, column in self.columns.items()}
        return legend.samples(columns, len(self))


@dataclass(frozen=True)
class Layer:
    """An output layer, ready to write.

    Its rows may come in several batches, of which the first sets the fields.
    """

    batches: Iterable[Rows]
    shape: Any = QgsWkbTypes.Type.NoGeometry
    crs: QgsCoordinateReferenceSystem = field(default_factory=QgsCoordinateReferenceSystem)
    style: Style | None = None
    #: The number of rows, if they come in several batches.
    total: int | None = None
    #: With one batch: each row's position, and the input's rows whose attributes it copies.
    xy: Floats | None = None
    copied: tuple[Records, list[int]] | None = None

    @classmethod
    def of_points(
        cls,
        xy: Floats,
        crs: QgsCoordinateReferenceSystem,
        columns: dict[str, Column],
        style: Style | None = None,
    ) -> Layer:
        """Make a layer with a point for each row."""
        return cls([Rows(columns, shapes.points(xy))], QgsWkbTypes.Type.Point, crs, style, xy=xy)

    @classmethod
    def of_sites(
        cls, source: PointLayer, sites: Ints, columns: dict[str, Column], style: Style
    ) -> Layer:
        """Make a layer of some sites of an input, with their own attributes and CRS."""
        points = cls.of_points(source.xy[sites], source.crs, columns, style)
        return replace(points, copied=(source.records, source.row[sites].tolist()))

    def with_short_legend(self) -> Layer:
        """Return a layer of one batch with a style that lists only the classes which it has."""
        [rows] = self.batches
        present = set(rows.legend_samples())
        return replace(self, style=self.style and replace(self.style, present=present))


def write_layers(run: Run, makers: dict[str, Callable[[], Layer]], progress: Progress) -> None:
    """Make and write the layers that were asked for, and only those.

    Closing a GeoPackage builds its spatial index, so that goes on while the next layer is written.
    """
    wanted, closings = [name for name in makers if run.given(name)], []
    with ThreadPoolExecutor(1) as closer:
        for number, name in enumerate(wanted):
            layer, target = makers[name](), run.targets[name]
            part = progress.part(number / len(wanted), (number + 1) / len(wanted))
            sink, _, count = _write_rows(target, layer, part)
            if target.closes_in_any_thread:
                closings.append(closer.submit(_close_and_confirm, target, sink, count))
            else:
                _close_and_confirm(target, sink, count)
            run.written.append(Loadable(name, layer.style))
    for closing in closings:
        closing.result()


def write_layer(target: Target, layer: Layer, progress: Progress) -> QgsFields:
    """Write a layer to a target, confirm that every row arrived, and return its fields."""
    sink, fields, count = _write_rows(target, layer, progress)
    _close_and_confirm(target, sink, count)
    return fields


def _write_rows(target: Target, layer: Layer, progress: Progress) -> tuple[Any, QgsFields, int]:
    """Write a layer's rows, and return the open sink, its fields and the number of rows."""
    copies = copies_of(*layer.copied, target.driver) if layer.copied else Copies([], [])
    positions = _positions(layer, target, progress) if target.driver in _SPREADSHEETS else {}
    if target.driver in excel.WORKBOOK_DRIVERS:
        layer, copies = _fit_for_excel(layer, copies, target, progress)
    sink, fields, written = None, QgsFields(), 0
    feature = QgsFeature()  # Making one for each row would take as long as writing it.
    try:
        for rows in layer.batches:
            columns = {**rows.columns, **positions}
            if sink is None:
                fields = _fields(target, columns, copies)
                sink = target.open(Schema(fields, layer.shape, layer.crs))
            values = [*(column.values for column in columns.values()), *copies.columns]
            if runs_formulas(target.driver):
                values = [_defused(column, target.driver) for column in values]
            for attributes, geometry in zip(zip(*values), rows.geometries or repeat(None)):
                if not written % _FEATURES_PER_STEP:
                    progress.step(written / (layer.total or len(rows)))
                written += 1
                feature.setAttributes(list(attributes))
                feature.setGeometry(_NO_GEOMETRY if geometry is None else geometry)
                if not sink.addFeature(feature, _FAST):
                    raise target.failure(sink.lastError())
        if sink is not None and not _flush(sink):
            raise target.failure(sink.lastError())
    except BaseException:
        _close(sink)  # Now, since the error holds on to this frame.
        raise
    return sink, fields, written


def _close_and_confirm(target: Target, sink: Any, count: int) -> None:
    _close(sink)
    target.confirm(count)


def _close(sink: Any) -> None:
    """Close a sink, if there is one. Its errors say little, so the rows are counted afterwards."""
    if sink is not None:
        with contextlib.suppress(gdal_files.GdalError), gdal_files.checked():
            sip.delete(sink)


def _flush(sink: Any) -> bool:
    """Write a sink's last rows, and return whether that worked.

    Processing's sinks always say so, and only the sink behind each tells the truth.
    """
    if not isinstance(sink, QgsVectorFileWriter):
        sink = sip.cast(sink, QgsProxyFeatureSink).destinationSink()
    return sink.flushBuffer()


def _fit_for_excel(
    layer: Layer, copies: Copies, target: Target, progress: Progress
) -> tuple[Layer, Copies]:
    """Return a layer and its copies with values that Excel keeps whole, in one batch."""
    batches, count = [], 0
    for rows in layer.batches:
        batches.append(rows)
        count += len(rows)
        excel.check_rows(max(count, layer.total or 0), target.label)
    columns = {}
    for name, first in batches[0].columns.items():
        values = [value for rows in batches for value in rows.columns[name].values]
        values, is_text = excel.cells(values, name, target.label, progress)
        columns[name] = Column(str if is_text else first.kind, values)
    fitted = Copies([], [])
    for copied, values in zip(copies.fields, copies.columns):
        values, is_text = excel.cells(values, copied.name(), target.label, progress)
        fitted.fields.append(make_field(copied.name(), str) if is_text else copied)
        fitted.columns.append(values)
    return replace(layer, batches=[Rows(columns)]), fitted


def _fields(target: Target, columns: dict[str, Column], copies: Copies) -> QgsFields:
    reserved = [] if copies.is_key(target.key_field) else [target.key_field]
    kinds = {name: column.kind for name, column in columns.items()}
    copied = [QgsField(copy) for copy in copies.fields]
    for copy in copied if runs_formulas(target.driver) else ():
        copy.setName(defused(copy.name(), target.driver))
    return output_fields(kinds, copied, reserved)


def _positions(layer: Layer, target: Target, progress: Progress) -> dict[str, Column]:
    """Return a layer's positions as columns, for a format that has no geometry."""
    if layer.xy is None:
        return {}
    if is_local(layer.crs):
        return {"x": Column.of(layer.xy[:, 0]), "y": Column.of(layer.xy[:, 1])}
    datums = target.output.context.transformContext()
    lon, lat = transform(layer.xy, layer.crs, lon_lat_crs(), datums, progress).T
    return {"longitude": Column.of(lon), "latitude": Column.of(lat)}


def _defused(values: Sequence[Any], driver: str) -> list[Any]:
    return [defused(value, driver) if isinstance(value, str) else value for value in values]


def features_of(
    columns: list[Sequence[Any]], geometries: Iterable[QgsGeometry | None] | None
) -> Iterator[QgsFeature]:
    """Yield a feature for each row of some columns, with its geometry if it has one."""
    for values, geometry in zip(zip(*columns), geometries or repeat(None)):
        feature = QgsFeature()
        feature.setAttributes(list(values))
        if geometry is not None:
            feature.setGeometry(geometry)
        yield feature
