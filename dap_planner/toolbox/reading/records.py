"""A layer's rows, held in memory."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from qgis.core import QgsFeatureRequest, QgsFields, QgsProcessingFeatureSource

from ...errors import InputError
from ...runtime.language import tr
from ...runtime.progress import Progress
from ..run import Run


@dataclass(frozen=True)
class Records:
    #: What messages call the layer.
    name: str
    fields: QgsFields
    feature_ids: list[int]
    rows: list[list[Any]]

    def take(self, rows: list[int]) -> Records:
        feature_ids = [self.feature_ids[row] for row in rows]
        return Records(self.name, self.fields, feature_ids, [self.rows[row] for row in rows])

    def blanked(self, rows: list[int], kept_fields: list[str]) -> Records:
        """With those rows empty, but for some fields."""
        kept, changed = set(map(self._index, kept_fields)), list(self.rows)
        for row in rows:
            changed[row] = [value if n in kept else None for n, value in enumerate(self.rows[row])]
        return Records(self.name, self.fields, self.feature_ids, changed)

    def has(self, field: str) -> bool:
        return self._index(field) >= 0

    def column(self, field: str) -> list[Any]:
        """A field's values. Its name may be in any letter case, with spaces for underscores."""
        index = self._index(field)
        if index < 0:
            raise InputError(
                tr(
                    "{name} has no field “{field}”. Its fields are: {fields}.",
                    name=self.name,
                    field=field,
                    fields=", ".join(self.fields.names()) or "–",
                )
            )
        return [row[index] for row in self.rows]

    def _index(self, field: str) -> int:
        index, names = self.fields.lookupField(field), list(map(plain_name, self.fields.names()))
        return names.index(plain_name(field)) if index < 0 and plain_name(field) in names else index


def plain_name(field: str) -> str:
    return "_".join(field.lower().split())


def open_source(run: Run, parameter: str) -> tuple[QgsProcessingFeatureSource, str]:
    """The features that the user chose, and a name for messages."""
    source = run.value("Source", parameter)
    if source is None:
        raise InputError(run.algorithm.invalidSourceError(run.parameters, parameter))
    return source, f"{run.label(parameter)} “{source.sourceName()}”"


def read_records(source: QgsProcessingFeatureSource, name: str, progress: Progress) -> Records:
    """The attributes alone."""
    request = QgsFeatureRequest().setFlags(QgsFeatureRequest.Flag.NoGeometry)
    unchecked = QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks
    feature_ids, rows = [], []
    total = max(source.featureCount(), 1)
    for number, feature in enumerate(source.getFeatures(request, unchecked)):
        if not number % 2000:
            progress.step(number / total)
        feature_ids.append(feature.id())
        rows.append(feature.attributes())
    return Records(name, source.fields(), feature_ids, rows)
