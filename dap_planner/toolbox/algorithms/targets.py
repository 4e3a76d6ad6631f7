"""The targets of a run's outputs: which kind each is, and that none harms an input or another."""

from __future__ import annotations

import re
from dataclasses import replace
from pathlib import Path
from typing import Any, Callable

from qgis.core import (
    QgsDataSourceUri,
    QgsProcessingException,
    QgsProcessingOutputLayerDefinition,
    QgsVectorFileWriter,
)

from ...errors import InputError
from ...runtime.language import tr
from ..plan_file import target as plan_file
from ..plan_file.settings import COVERAGE, OBSTACLES, REPEATERS
from ..reading.settings import has_repeaters
from ..run import LAYER_TYPES, Run
from ..storage import postgres
from ..storage.files import FileTarget, TableTarget
from ..storage.inputs import unsaved_edits
from ..storage.places import DATABASE_FILES, DatabasePlace, FilePlace, Place
from ..storage.sources import database_place
from ..storage.target import Output, Schema, Target
from ..writing.crew import plain_sheet

#: A provider's key and its address. The key has three letters or more, since C: is a drive.
_PROVIDER = re.compile(r"(\w{3,}):(?://)?(.*)", re.DOTALL)
_EARLIER_PLAN = "EARLIER_PLAN"


class _DirectTarget(Target):
    """An output that QGIS writes straight to its place, with no staging.

    Such are temporary layers, devices, rows added to a layer, and databases other than PostGIS.
    """

    takes_a_trial = False

    def __init__(self, run: Run, output: Output, place: Place | None = None) -> None:
        super().__init__(output, place)
        self._run = run

    def open(self, schema: Schema) -> Any:
        run, name = self._run, self.output.name
        try:
            sink, self.destination = run.algorithm.parameterAsSink(
                run.parameters, name, run.context, schema.fields, schema.shape, schema.crs
            )
        except QgsProcessingException as error:  # Its text has the whole address.
            raise self.failure(error) from None
        if sink is None:
            raise self.failure(tr("QGIS could not create the layer"))
        return sink

    def write_file(self, write: Callable[[Path], object]) -> None:
        self.destination = self._run.value("FileOutput", self.output.name)
        write(Path(self.destination))


def targets_of(run: Run) -> dict[str, Target]:
    """Return the target of each output that was asked for, by name, unless one would do harm."""
    targets = {
        definition.name(): _target(run, definition)
        for definition in run.algorithm.destinationParameterDefinitions()
        if run.given(definition.name())
    }
    _check_places(run, list(targets.values()))
    return targets


def _target(run: Run, definition: Any) -> Target:
    name = definition.name()
    output = Output(name, definition.description(), run.context)
    if isinstance(run.parameters[name], QgsProcessingOutputLayerDefinition):
        output = replace(output, definition=run.parameters[name])
    if definition.type() != "sink":
        path = Path(run.value("FileOutput", name))
        if name == plan_file.OUTPUT:
            return plan_file.plan_target(path, _optional_tables(run))
        is_device = path.exists() and not (path.is_file() or path.is_dir())
        sheets = [plain_sheet()] if name == "CREW_LIST" else []
        return (
            _DirectTarget(run, output) if is_device else FileTarget(output, FilePlace(path), sheets)
        )
    text = str(run.plain(name))
    if text == "TEMPORARY_OUTPUT" or text.startswith(("memory:", "/vsi")):
        return _DirectTarget(run, output)
    if postgres.is_gdal_address(text.removeprefix("ogr:")):
        raise InputError(
            tr(
                "The output “{name}” has an address in GDAL's form. Choose “Save to Database "
                "Table…” beside it.",
                name=output.label,
            )
        )
    if address := _PROVIDER.fullmatch(text):
        target = _addressed_target(run, output, *address.groups())
    else:
        target = _file_target(output, text, definition.defaultFileExtension())
    is_appended = output.definition.useRemapping()
    return _DirectTarget(run, output, target.place) if is_appended else target


def _optional_tables(run: Run) -> list[str]:
    """Return the tables that a run's plan file needs beside those of every plan."""
    inputs = {"COVERAGE": COVERAGE, "DEM": OBSTACLES, "BUILDINGS": OBSTACLES}
    tables = [table for name, table in inputs.items() if run.has_input(name)]
    may_have_pinned = run.has_input(_EARLIER_PLAN) and REPEATERS in plan_file.tables_of_plan(
        Path(run.value("File", _EARLIER_PLAN))
    )
    return [*tables, REPEATERS] if has_repeaters(run) or may_have_pinned else tables


def _file_target(output: Output, text: str, usual_suffix: str) -> Target:
    """Return the target of a layer that is given by a path, which is completed as QGIS would."""
    text, _, named_table = text.partition("|layername=")
    path = Path(text)
    if not QgsVectorFileWriter.driverForExtension(path.suffix.lstrip(".")):
        path = Path(f"{text}.{'gpkg' if path.suffix else usual_suffix}")
    if path.suffix.lower() not in DATABASE_FILES:
        if named_table:
            raise InputError(
                tr(
                    "The output “{name}” names a layer inside {path}, which holds only one. Leave "
                    "out “|layername=”, or save it in a GeoPackage.",
                    name=output.label,
                    path=path.name,
                )
            )
        return FileTarget(output, FilePlace(path))
    if named_table:
        uri = QgsDataSourceUri()
        uri.setDataSource("", named_table, "geom")
        return TableTarget(output, FilePlace(path, named_table), uri)
    table = output.definition.createOptions.get("layerName") or _usual_table(path)
    return TableTarget(output, FilePlace(path, table), None)


def _addressed_target(run: Run, output: Output, provider: str, address: str) -> Target:
    """Return the target of a layer that is given by a provider's key and an address."""
    uri = QgsDataSourceUri(address)
    if provider in ("postgres", "postgis"):
        return postgres.PostgresTarget(output, str(run.plain(output.name)), uri)
    if provider not in ("ogr", "spatialite"):
        return _DirectTarget(run, output, database_place(provider, uri))
    path = Path(uri.database() or address)
    if provider == "ogr" and path.suffix.lower() in DATABASE_FILES:
        place = FilePlace(path, uri.table() or _usual_table(path))
        return TableTarget(output, place, uri if uri.table() else None)
    return _DirectTarget(run, output, FilePlace(path, uri.table()))


def _usual_table(path: Path) -> str:
    """Return what QGIS calls the table of a file that is given by its path alone."""
    return path.name.partition(".")[0]


def _check_places(run: Run, targets: list[Target]) -> None:
    """Refuse an output in the place of an input, of another output, or of unsaved edits."""
    has_databases = any(isinstance(target.place, DatabasePlace) for target in targets)
    taken = [
        (definition.name(), definition.description(), place)
        for definition in run.algorithm.parameterDefinitions()
        if run.has_input(definition.name())
        for place in _places_of_input(run, definition, has_databases)
    ]
    edited = list(filter(None, (source.place(has_databases) for source in run.edited)))
    for target in targets:
        places = target.places
        for name, other, used in taken:
            # The earlier plan is read whole before anything is written.
            may_replace = (target.output.name, name) == (plan_file.OUTPUT, _EARLIER_PLAN)
            if not may_replace and any(place.overlaps(used) for place in places):
                raise target.clash(other, target.place)
        is_replaced = not target.output.definition.useRemapping()
        if is_replaced and any(place.overlaps(used) for place in places for used in edited):
            raise unsaved_edits(target.place)
        taken += [(target.output.name, target.label, place) for place in places]


def _places_of_input(run: Run, definition: Any, with_databases: bool) -> list[Place]:
    name = definition.name()
    if name == _EARLIER_PLAN:  # Its file may hold other outputs too.
        return plan_file.plan_target(Path(run.value("File", name))).places
    if definition.type() == "file":
        return [FilePlace(Path(run.value("File", name)))]
    sources = run.sources(name) if definition.type() in LAYER_TYPES else []
    return list(filter(None, (source.place(with_databases) for source in sources)))
