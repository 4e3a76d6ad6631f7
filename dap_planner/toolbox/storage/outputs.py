"""All the outputs of a run: which kind of target each is, and that they harm nothing."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from qgis.core import QgsDataSourceUri, QgsProcessingOutputLayerDefinition, QgsVectorFileWriter

from ...errors import InputError
from ...runtime.language import tr
from ..plan_file import settings as plan
from ..run import Run
from . import postgres
from .files import FileTarget, PackageTarget, TableTarget
from .inputs import LAYER_TYPES, file_of_input, input_layer
from .places import DatabasePlace, FilePlace, Place
from .target import Target

#: Files of which we replace one table, and never the whole.
_DATABASE_FILES = (".gpkg", ".sqlite")
#: A provider's key and its address. The key has three letters or more, since C: is a drive.
_PROVIDER = re.compile(r"(\w{3,}):(?://)?(.*)", re.DOTALL)


@contextmanager
def safe_outputs(run: Run) -> Iterator[None]:
    """Fills ``run.targets``. Unless the block ends well, nothing that is stored has changed."""
    for definition in run.algorithm.parameterDefinitions():
        if definition.isDestination() and run.given(definition.name()):
            run.targets[definition.name()] = _target(run, definition)
    targets = run.targets.values()
    _check_places(run)
    for target in targets:
        target.check()
    try:
        yield
        run.progress.check()
        for target in targets:  # A file may have been opened while the run went on.
            target.check()
        for target in targets:
            target.commit()
    finally:
        for target in targets:
            target.discard()


def _target(run: Run, definition: Any) -> Target:
    name, value = definition.name(), run.parameters[definition.name()]
    if definition.type() != "sink":
        path = Path(run.value("FileOutput", name))
        if name == "PLAN_FILE":
            return PackageTarget(run, name, path, plan.TABLES, plan.MARKS)
        is_device = path.exists() and not (path.is_file() or path.is_dir())
        return Target(run, name) if is_device else FileTarget(run, name, FilePlace(path))
    text = str(run.plain(name))
    if text == "TEMPORARY_OUTPUT" or text.startswith(("memory:", "/vsi")):
        return Target(run, name)
    options = value if isinstance(value, QgsProcessingOutputLayerDefinition) else None
    if address := _PROVIDER.fullmatch(text):
        target = _addressed_target(run, name, *address.groups())
    else:
        path = Path(text)
        if not QgsVectorFileWriter.driverForExtension(path.suffix.lstrip(".")):
            suffix = "gpkg" if path.suffix else definition.defaultFileExtension()  # As QGIS does.
            path = Path(f"{text}.{suffix}")
        table = (options and options.createOptions.get("layerName")) or _usual_table(path)
        if path.suffix.lower() in _DATABASE_FILES:
            target = TableTarget(run, name, FilePlace(path, table), None)
        else:
            target = FileTarget(run, name, FilePlace(path))
    is_appended = options is not None and options.useRemapping()
    return Target(run, name, target.place) if is_appended else target


def _addressed_target(run: Run, name: str, provider: str, address: str) -> Target:
    uri = QgsDataSourceUri(address)
    if provider in ("postgres", "postgis"):
        return postgres.PostgresTarget(run, name, str(run.plain(name)), uri)
    if provider not in ("ogr", "spatialite"):
        return Target(run, name, _database_place(provider, uri))
    path = Path(uri.database() or address)
    if provider == "ogr" and path.suffix.lower() in _DATABASE_FILES:
        place = FilePlace(path, uri.table() or _usual_table(path))
        return TableTarget(run, name, place, uri if uri.table() else None)
    return Target(run, name, FilePlace(path, uri.table()))


def _usual_table(path: Path) -> str:
    """What QGIS calls the table of a file that is given by its path alone."""
    return path.name.partition(".")[0]


def _database_place(provider: str, uri: QgsDataSourceUri) -> DatabasePlace:
    if provider == "postgres":
        return postgres.place_of(uri)
    database = provider, uri.service(), uri.host().lower(), uri.port(), uri.database().lower()
    return DatabasePlace(database, uri.schema().lower(), uri.table().lower())


def _check_places(run: Run) -> None:
    """No output may take the place of an input, or of another output."""
    targets = run.targets.values()
    has_databases = any(isinstance(target.place, DatabasePlace) for target in targets)
    taken = [
        (one.description(), _place_of_input(run, one, has_databases))
        for one in run.algorithm.parameterDefinitions()
        if run.given(one.name()) and not one.isDestination()
    ]
    for target in targets:
        for other, used in taken:
            if target.place and used and target.place.overlaps(used):
                raise InputError(
                    tr(
                        "The output “{name}” would overwrite “{other}”, in {path}. Choose another "
                        "file, or another table.",
                        name=target.label,
                        other=other,
                        path=target.place,
                    )
                )
        taken.append((target.label, target.place))


def _place_of_input(run: Run, definition: Any, with_databases: bool) -> Place | None:
    name = definition.name()
    if definition.type() == "file":
        return FilePlace(Path(run.value("File", name)))
    if definition.type() not in LAYER_TYPES:
        return None
    if (file := file_of_input(run, name)) or not with_databases:
        return file
    layer = input_layer(run, name)
    uri = QgsDataSourceUri(layer.source() if layer else "")
    provider = layer.providerType().replace("postgresraster", "postgres") if layer else ""
    return _database_place(provider, uri) if uri.table() else None
