"""A layer's rows, held in memory."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from dataclasses import field as dataclass_field
from itertools import count
from typing import Any

from qgis.core import QgsFeatureRequest, QgsFields

from ...errors import InputError
from ...runtime.language import some, tr
from ...runtime.progress import Progress
from ..compat import is_unset, make_field
from ..input_layers import VectorInput
from ..run import Run
from ..storage import gdal_files
from . import workbooks

_FEATURES_PER_STEP = 2000


@dataclass(frozen=True)
class Records:
    """The fields and the attribute values of a layer, without its geometries."""

    #: What messages call the layer.
    name: str
    fields: QgsFields
    feature_ids: list[int]
    rows: list[list[Any]]
    #: The fields of the table's primary key, if it has one.
    key_fields: tuple[str, ...] = ()
    #: Whether its features are known by their feature ids, for want of ids of their own.
    ids_are_rows: bool = True
    #: For each field that holds codes, by name: the label of each code, as text.
    labels: Mapping[str, Mapping[str, str]] = dataclass_field(default_factory=dict)

    def only(self, names: list[str]) -> Records:
        """Return the records with just some of the fields."""
        kept, fields = list(map(self._index, names)), QgsFields()
        for number in kept:
            fields.append(self.fields[number])
        rows = [[row[number] for number in kept] for row in self.rows]
        return replace(self, fields=fields, rows=rows, key_fields=())

    def take(self, rows: list[int]) -> Records:
        """Return the records with just some of the rows."""
        feature_ids = [self.feature_ids[row] for row in rows]
        return replace(self, feature_ids=feature_ids, rows=[self.rows[row] for row in rows])

    def blanked(self, rows: list[int], kept_fields: list[str]) -> Records:
        """Return the records with some rows emptied, but for the kept fields."""
        kept, changed = set(map(self._index, kept_fields)), list(self.rows)
        for row in rows:
            changed[row] = [value if n in kept else None for n, value in enumerate(self.rows[row])]
        return replace(self, rows=changed)

    def has(self, field: str) -> bool:
        """Return whether there is a field of some name, as `column` matches names."""
        return self._index(field) >= 0

    def column(self, field: str) -> list[Any]:
        """Return a field's values. Its name may be in any case, with spaces for underscores."""
        index = self._index(field)
        if index >= 0:
            return [row[index] for row in self.rows]
        said = tr(
            "{name} has no field “{field}”. Its fields are: {fields}.",
            name=self.name,
            field=field,
            fields=", ".join(self.fields.names()) or "–",
        )
        raise InputError(f"{said} {self.header_doubt()}".rstrip())

    def header_doubt(self) -> str:
        """Return a sentence on the missing header if the fields' names are numbers, or nothing."""
        names = self.fields.names()
        numbers = [name for name in names if not any(map(str.isalpha, name))]
        if not numbers or 2 * len(numbers) < len(names):
            return ""
        return tr("The header seems to be missing: add a first row that names the columns.")

    def _index(self, field: str) -> int:
        index, names = self.fields.lookupField(field), list(map(plain_name, self.fields.names()))
        return names.index(plain_name(field)) if index < 0 and plain_name(field) in names else index


def plain_name(field: str) -> str:
    """Return a field's name in lower case, with underscores for spaces."""
    return "_".join(field.lower().split())


def text_fields(header: list[str]) -> QgsFields:
    """Return a text field for each title in a header, each with a name of its own."""
    fields = QgsFields()
    for number, title in enumerate(header, 1):
        stem = title or f"field_{number}"
        names = (stem if n == 1 else f"{stem}_{n}" for n in count(1))
        fields.append(make_field(next(n for n in names if fields.lookupField(n) < 0), str))
    return fields


def open_source(run: Run, parameter: str) -> tuple[VectorInput, str]:
    """Return the features that the user chose for an input, and a name for messages."""
    layer = run.input(parameter)
    if not isinstance(layer, VectorInput):
        raise unopened(run, parameter)
    name, source = f"{run.label(parameter)} “{layer.name}”", layer.sources[0]
    tables = source.tables() if layer.has_several_tables and not source.names_a_table else []
    if len(tables) > 1:
        run.progress.warn(
            tr(
                "{name} has several layers or sheets. “{read}” is read, and not {others}. To use "
                "another, add it to the project and choose it there.",
                name=name,
                read=tables[0],
                others=some([f"“{table}”" for table in tables[1:]]),
            )
        )
    return layer, name


def unopened(run: Run, parameter: str) -> InputError:
    """Return the error for an input that QGIS cannot open. QGIS's own would quote its address."""
    name, file = f"{run.label(parameter)} “{run.input_name(parameter)}”", run.file(parameter)
    if file is None or not file.path.exists():
        return InputError(
            tr(
                "{name} was not found, or could not be reached. Check the file's path, or the "
                "connection and your password.",
                name=name,
            )
        )
    if file.table and gdal_files.can_open(file.path):
        cause = tr("{name} has no table “{table}”.", name=name, table=file.table)
        return InputError(f"{cause} {tr('Add the table to the project, and choose it there.')}")
    return InputError(
        tr(
            "{name} exists, but QGIS cannot read it as this kind of layer: it is damaged, or in "
            "another format. A table can be given as CSV, XLSX or GeoPackage, and JSON only as "
            "GeoJSON.",
            name=name,
        )
    )


def of_layer(records: Records, layer: VectorInput | None) -> Records:
    """Add what only a layer knows: its key, its labels, and what some values stand in for."""
    if layer is None:
        return records
    unsaved = [row for row, fid in zip(records.rows, records.feature_ids) if fid < 0]
    for number, placeholder in enumerate(layer.placeholders):
        for row in unsaved:
            if is_unset(row[number]) or (placeholder and row[number] == placeholder):
                row[number] = None
    paths = filter(None, (source.path for source in layer.sources))
    workbooks.restore_numbers(records.rows, [p for p in paths if workbooks.is_workbook(p)])
    return replace(records, key_fields=layer.key_fields, labels=layer.labels)


def read_records(source: Any, name: str, progress: Progress) -> Records:
    """Read the attributes alone, of a layer or of an input."""
    request = QgsFeatureRequest().setFlags(QgsFeatureRequest.Flag.NoGeometry)
    records = Records(name, source.fields(), [], [])
    for _ in gathered(source.getFeatures(request), source, records, progress):
        pass
    return records


def gathered(
    features: Iterable[Any], source: Any, records: Records, progress: Progress
) -> Iterator[Any]:
    """Yield a source's features, and add the id and the attributes of each to some records."""
    total = max(source.featureCount(), 1)
    for number, feature in enumerate(features):
        if not number % _FEATURES_PER_STEP:
            progress.step(number / total)
        records.feature_ids.append(feature.id())
        records.rows.append(feature.attributes())
        yield feature
