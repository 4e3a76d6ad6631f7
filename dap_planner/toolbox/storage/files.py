"""Files, and tables of a GeoPackage, as outputs. Each is written in a folder beside its place."""

from __future__ import annotations

import contextlib
import errno
import os
import shutil
import uuid
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, Callable

from qgis.core import (
    QgsDataSourceUri,
    QgsProcessingOutputLayerDefinition,
    QgsVectorFileWriter,
    QgsWkbTypes,
)

from ...errors import InputError
from ...runtime.language import some, tr
from . import gdal_files
from .excel import WORKBOOK_DRIVERS, sheet_name
from .places import FilePlace, Place
from .target import Output, Schema, Target

_SHAPEFILE = "ESRI Shapefile"
#: By GDAL's name for a format: the suffixes of the files beside it that describe its old content.
_SIDECARS = {
    _SHAPEFILE: (".shp", ".shx", ".prj", ".qpj", ".cpg", ".qix", ".sbn", ".sbx"),
    "CSV": (".csvt",),
    "GML": (".gfs",),
}
#: These are added to the whole name of a GeoTIFF, and of an SQLite file.
_GEOTIFF_SIDECARS, _SQLITE_SIDECARS = (".ovr", ".aux.xml"), ("-wal", "-shm", "-journal")
#: A crash leaves a staged file unused, so only its move into place waits for the disk. The cache,
#: in MB, holds a town's spatial index.
_STAGED_SQLITE = {
    "OGR_SQLITE_SYNCHRONOUS": "OFF",
    "OGR_SQLITE_JOURNAL": "MEMORY",
    "OGR_SQLITE_CACHE": "64",
}
#: The formats that can hold several layers, but that we can only write whole.
_CONTAINERS = (".gdb", ".xlsx", ".ods", ".gml")


class FileTarget(Target):
    """A whole file, with whatever its format puts beside it."""

    def __init__(self, output: Output, place: FilePlace, more_sheets: Sequence[str] = ()) -> None:
        """Take a file. Of a workbook, ``more_sheets`` are the output's own beside the first."""
        super().__init__(output, place)
        self._more_sheets = more_sheets
        self._given, self._path, self._table = place.path, place.path.resolve(), place.table
        self.driver = QgsVectorFileWriter.driverForExtension(place.path.suffix.lstrip("."))
        self._folder = self._path.with_name(f".dap_planner_{uuid.uuid4().hex[:8]}")
        self._staged = self._folder / self._path.name
        if self.driver in WORKBOOK_DRIVERS:
            self._options["layerName"] = sheet_name(
                self._options.get("layerName") or place.path.stem
            )

    def check(self) -> None:
        try:
            # Not `tempfile`, which on Windows tries a closed folder two billion times.
            probe = self._folder.with_suffix(".probe")
            os.close(os.open(probe, os.O_CREAT | os.O_EXCL | os.O_WRONLY))
            probe.unlink()
            if self._path.exists():
                self._check_existing()
        except OSError as error:
            raise self._refusal(error.strerror) from error

    def write_file(self, write: Callable[[Path], object]) -> None:
        try:
            write(self._path_to_write())
        except OSError as error:
            raise self.failure(error.strerror) from error

    def open(self, schema: Schema) -> Any:
        sink, written = self._sink_at(str(self._path_to_write()), schema)
        self._staged = self._folder / Path(written.partition("|layername=")[0]).name
        if self.driver == _SHAPEFILE and schema.shape == QgsWkbTypes.Type.NoGeometry:
            self._staged = self._staged.with_suffix(".dbf")
        return sink

    @contextlib.contextmanager
    def next_sheet(self, name: str) -> Iterator[Target]:
        """Give a block a target to write to, which then becomes the workbook's last sheet."""
        output = replace(self.output, definition=QgsProcessingOutputLayerDefinition())
        sheet = FileTarget(output, FilePlace(self._staged))
        is_taken = name.lower() == self._options["layerName"].lower()
        try:
            yield sheet
            files = self._staged, sheet._staged
            rows = sum(gdal_files.count_features(file, "") for file in files)
            gdal_files.append_sheet(self._staged, sheet._staged, f"{name} 2" if is_taken else name)
            self.confirm(rows)  # GDAL does not notice a disk that fills as it closes a workbook.
        except gdal_files.GdalError as error:
            raise self.failure(error) from error
        finally:
            sheet.discard()

    def confirm(self, count: int) -> None:
        if count and gdal_files.can_read(self.driver):
            self._check_count(gdal_files.count_features(self._staged, self._table), count)

    def commit(self) -> None:
        """Move the staged files into place.

        Old files step aside first, so that they can come back if one of them is in use.
        """
        new = list(self._folder.iterdir())
        old = self._folder / "replaced"
        names = {path.name for path in new}
        names |= {self._path.with_suffix(suffix).name for suffix in _SIDECARS.get(self.driver, ())}
        if self._path.suffix.lower() in (".tif", ".tiff"):
            names |= {self._path.name + suffix for suffix in _GEOTIFF_SIDECARS}
        replaced = [path for path in map(self._path.with_name, names) if path.exists()]
        moves = [(path, self._path.with_name(path.name)) for path in new]
        if len(names) > 1 or self._path.is_dir():
            old.mkdir()
            moves = [(path, old / path.name) for path in replaced] + moves
        try:
            if self._path.is_file() and self._staged.is_file():
                with contextlib.suppress(OSError):  # Some shares have no modes.
                    shutil.copymode(self._path, self._staged)
            _move_all(moves)
        except OSError as error:
            raise self._refusal(error.strerror) from error
        is_renamed = self._staged.name != self._path.name
        self._placed_at(str(self._path.with_name(self._staged.name) if is_renamed else self._given))

    def discard(self) -> None:
        shutil.rmtree(self._folder, ignore_errors=True)

    def _path_to_write(self) -> Path:
        self._folder.mkdir(exist_ok=True)
        return self._folder / self._path.name

    def _check_existing(self) -> None:
        self._check_access()
        if self._path.is_dir() and self._path.suffix.lower() != ".gdb":
            raise OSError(errno.EISDIR, os.strerror(errno.EISDIR))
        self._path.rename(self._path)  # Windows refuses this while the file is in use.
        if others := self._other_tables():
            raise InputError(
                tr(
                    "The output “{name}” would replace all of {path}, which also holds {others}. "
                    "Choose a new file, or a table in a GeoPackage.",
                    name=self.label,
                    path=self._given,
                    others=some([f"“{table}”" for table in others]),
                )
            )

    def _other_tables(self) -> list[str]:
        """Return what a geodatabase, or a file of several layers or sheets, holds beside ours."""
        if self._path.suffix.lower() not in _CONTAINERS:
            return []
        tables = gdal_files.filled_tables(self._path)
        ours = _letters(self._options.get("layerName") or self._path.stem)
        more = tuple(map(_letters, self._more_sheets))
        others = [
            table
            for table in tables
            if _letters(table) != ours and _letters(table).removesuffix("2") not in more
        ]
        return others if len(tables) > 1 or self._path.is_dir() else []

    def _check_access(self) -> None:
        """Refuse a file that may not be written, without opening it.

        Closing a file drops every lock that this process holds on it.
        """
        if not os.access(self._path, os.W_OK):
            raise OSError(errno.EACCES, os.strerror(errno.EACCES))

    def _refusal(self, cause: object) -> InputError:
        return InputError(
            tr(
                "The output “{name}” cannot be written to {path}: {cause}. Choose a folder that "
                "exists and that you may write to, and close the file wherever it is open.",
                name=self.label,
                path=self._given,
                cause=cause,
            )
        )


class TableTarget(FileTarget):
    """One table of a GeoPackage or an SQLite file, whose other tables stay as they are."""

    def __init__(self, output: Output, place: FilePlace, uri: QgsDataSourceUri | None) -> None:
        """Take one table of a file. With no ``uri``, the user gave just the file's path."""
        super().__init__(output, place)
        self._uri, self.closes_in_any_thread = uri, uri is None
        self._options["layerName"] = place.table

    def open(self, schema: Schema) -> Any:
        with gdal_files.configured(**_STAGED_SQLITE):
            return self._open_staged(schema)

    def _open_staged(self, schema: Schema) -> Any:
        if self._uri is None:
            return super().open(schema)
        staged = QgsDataSourceUri(self._uri)
        # QGIS takes all after the first dot for the format.
        self._staged = self._path_to_write().with_name(f"staged{self._path.suffix}")
        staged.setDatabase(str(self._staged))
        return self._sink_at(f"ogr:{staged.uri(False)}", schema)[0]

    def commit(self) -> None:
        others = self._put_in_place([self._table])
        is_named = self._uri is not None or others
        self._placed_at(f"{self._given}|layername={self._table}" if is_named else str(self._given))

    def _put_in_place(self, tables: Sequence[str]) -> list[str]:
        """Move the staged tables into the file, and return the names of its other tables."""
        try:
            if self._has_content():
                return gdal_files.replace_tables(self._path, self._staged, tables)
            with self._staged.open("r+b") as staged:
                os.fsync(staged.fileno())
            for suffix in _SQLITE_SIDECARS:  # SQLite would apply a deleted file's log to this one.
                Path(f"{self._path}{suffix}").unlink(missing_ok=True)
            self._staged.replace(self._path)
        except (OSError, gdal_files.GdalError) as error:
            raise self._refusal(getattr(error, "strerror", error)) from error
        return []

    def _has_content(self) -> bool:
        return self._path.exists() and self._path.stat().st_size > 0

    def _check_existing(self) -> None:
        self._check_access()
        try:
            if self._has_content():
                gdal_files.check_unlocked(self._path)
        except gdal_files.GdalError as error:
            raise self._refusal(error) from error


class PackageTarget(TableTarget):
    """Several tables of one GeoPackage, which are replaced together or not at all."""

    takes_a_trial = False

    def __init__(
        self, output: Output, path: Path, tables: Collection[str], find_ours: Callable[[], set[str]]
    ) -> None:
        """Take the tables that are sure to be written.

        ``find_ours`` gives the file's tables that may be replaced. Those not written are dropped.
        """
        super().__init__(output, FilePlace(path), None)
        self._tables, self._find_ours = set(tables), find_ours

    @property
    def places(self) -> list[Place]:
        return [FilePlace(self._given, table) for table in self._replaced()]

    def at(self, table: str) -> PackageTarget:
        """Make the target ready to write one of its tables, and return it."""
        self._table = table
        self._tables.add(table)
        return self

    def _open_staged(self, schema: Schema) -> Any:
        """Return a file writer for the table. Processing's own sink takes four times as long."""
        options = QgsVectorFileWriter.SaveVectorOptions()
        options.driverName, options.layerName = self.driver, self._table
        if (path := self._path_to_write()).exists():
            actions = QgsVectorFileWriter.ActionOnExistingFile
            options.actionOnExistingFile = actions.CreateOrOverwriteLayer
        datums = self.output.context.transformContext()
        writer = QgsVectorFileWriter.create(
            str(path), schema.fields, schema.shape, schema.crs, datums, options
        )
        if writer.hasError():
            raise self.failure(writer.errorMessage())
        return writer

    def check(self) -> None:
        if self._given.suffix.lower() != ".gpkg":
            raise InputError(
                tr("“{name}” is a GeoPackage. End its name in .gpkg.", name=self.label)
            )
        super().check()
        names = {name.lower() for name in gdal_files.plain_tables(self._path)}
        if foreign := names & self._tables - self._find_ours() - {gdal_files.STYLES_TABLE}:
            raise self.clash(min(foreign), self._given)

    def commit(self) -> None:
        self._put_in_place(self._replaced())
        self.destination = str(self._given)

    def _replaced(self) -> list[str]:
        return sorted(self._tables | self._find_ours())


def _letters(name: str) -> str:
    """Return a table's name without what a format may change in it."""
    return "".join(filter(str.isalnum, name.lower()))


def _move_all(moves: list[tuple[Path, Path]]) -> None:
    """Move all of some files, or none."""
    with contextlib.ExitStack() as undoing:
        for source, target in moves:
            source.replace(target)
            undoing.callback(target.replace, source)
        undoing.pop_all()
