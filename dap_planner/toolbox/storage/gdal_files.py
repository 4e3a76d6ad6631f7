"""The work on files that QGIS has no call for, done through GDAL.

GDAL shares QGIS's SQLite, so the two respect each other's locks.
"""

from __future__ import annotations

import contextlib
import re
import warnings
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from osgeo import gdal, ogr

from ...errors import PlannerError
from ...runtime.language import tr

#: What GDAL puts before the cause of an error in SQLite.
_TECHNICAL = re.compile(r".*sqlite3_\w+\(.*\)( failed)?:", re.DOTALL)
RASTER = gdal.OF_RASTER
#: Where QGIS keeps styles. A file with nothing else beside our table has one layer.
STYLES_TABLE = "layer_styles"
#: Tells our rows in the table of styles from the styles that a user has saved.
STYLE_OWNER = "DAP Planner"
_PLAIN_TABLES = "SELECT name FROM sqlite_master WHERE type = 'table' AND rootpage > 0"


class GdalError(PlannerError):
    """A failure of GDAL, in its own words."""


@contextlib.contextmanager
def checked() -> Iterator[None]:
    """Raise a `GdalError` for whatever GDAL fails at within a block.

    Whether GDAL raises its errors is a setting of the whole process, and not ours to change.
    """
    failures: list[str] = []

    def note(level: int, _: int, message: str) -> None:
        if level >= gdal.CE_Failure:
            failures.append(message)

    warnings.filterwarnings("ignore", "Neither .*UseExceptions", FutureWarning)
    gdal.PushErrorHandler(note)
    try:
        yield
    except (RuntimeError, GdalError) as error:
        failures.append(str(error))
    except (SystemError, UnicodeError):  # GDAL's words reach Python only if they are UTF-8.
        failures.append(tr("it holds text that is not UTF-8"))
    finally:
        gdal.PopErrorHandler()
    if failures:
        raise GdalError(_TECHNICAL.sub("", failures[0]).strip().rstrip("."))


@contextlib.contextmanager
def configured(**options: str) -> Iterator[None]:
    """Set some of GDAL's options for a block, in this thread alone."""
    with contextlib.ExitStack() as restoring:
        for name, value in options.items():
            before = gdal.GetThreadLocalConfigOption(name, None)
            restoring.callback(gdal.SetThreadLocalConfigOption, name, before)
            gdal.SetThreadLocalConfigOption(name, value)
        yield


def opened(path: Path | str, flags: int = gdal.OF_VECTOR, drivers: list[str] | None = None) -> Any:
    """Open a dataset, which closes with its last reference. Call this within `checked`."""
    if (dataset := gdal.OpenEx(str(path), flags | gdal.OF_VERBOSE_ERROR, drivers or [])) is None:
        raise GdalError(str(path))
    return dataset


def can_read(driver: str) -> bool:
    """Return whether GDAL can read the format that a driver writes."""
    known = gdal.GetDriverByName(driver)
    return known is not None and known.GetMetadataItem("DCAP_OPEN") == "YES"


def can_open(path: Path) -> bool:
    """Return whether GDAL can open a file as vectors."""
    try:
        with checked():
            return opened(path) is not None
    except GdalError:
        return False


def filled_tables(path: Path) -> list[str]:
    """Return the layers or the sheets of a file that hold anything; none if it is unreadable."""
    try:
        with checked():
            dataset = opened(path)
            layers = (
                layer for layer in layers_of(dataset) if layer.schema or layer.GetFeatureCount()
            )
            return [layer.GetName() for layer in layers]
    except GdalError:
        return []


def layers_of(dataset: Any) -> list[Any]:
    """Return the layers of an open dataset."""
    return [dataset.GetLayer(number) for number in range(dataset.GetLayerCount())]


def count_features(path: Path, table: str) -> int:
    """Return how many features a table has, or with no name a file; 0 if it cannot be read."""
    try:
        with checked():
            dataset = opened(path)
            layers = [dataset.GetLayerByName(table)] if table else layers_of(dataset)
            return sum(layer.GetFeatureCount() for layer in layers if layer is not None)
    except GdalError:
        return 0


def append_sheet(path: Path, source: Path, name: str) -> None:
    """Add the only sheet of ``source`` to a workbook, under a name. Both must have headings."""
    # GDAL would guess at the headings, and the user may have told it that there are none.
    with configured(OGR_XLSX_HEADERS="FORCE", OGR_ODS_HEADERS="FORCE"), checked():
        workbook, sheet = opened(path, gdal.OF_VECTOR | gdal.OF_UPDATE), opened(source)
        workbook.CopyLayer(sheet.GetLayer(0), name)
        del workbook, sheet  # Closing writes the workbook.


def check_unlocked(path: Path) -> None:
    """Raise a `GdalError` if a GeoPackage cannot be written now, as when another is writing."""
    with checked():
        dataset = opened(path, gdal.OF_VECTOR | gdal.OF_UPDATE)
        dataset.ExecuteSQL("BEGIN IMMEDIATE")
    del dataset  # Closing ends the transaction, which has changed nothing.


def plain_tables(path: Path) -> list[str]:
    """Return a GeoPackage's tables without views and virtual ones, or none if it is unreadable."""
    try:
        return [row["name"] for row in ask(path, _PLAIN_TABLES)]
    except GdalError:
        return []


def sound_tables(path: Path) -> list[str]:
    """Return a GeoPackage's plain tables, or raise a `GdalError` if SQLite finds it damaged."""
    [result, *_] = ask(path, "PRAGMA quick_check(1)")
    if (said := str(*result.values())) != "ok":
        raise GdalError(said.splitlines()[-1])
    return plain_tables(path)


def rows_of(path: Path, table: str) -> list[dict[str, Any]]:
    """Return the rows of one table of a GeoPackage."""
    with checked():
        dataset = opened(path, drivers=["GPKG"])
        return [row.items() for row in dataset.GetLayerByName(table) or ()]


def last_changes(path: Path) -> dict[str, Any]:
    """Return when each table of a GeoPackage was last written to."""
    rows = ask(path, "SELECT table_name, last_change FROM gpkg_contents")
    return {row["table_name"]: row["last_change"] for row in rows}


def ask(path: Path | str, sql: str, driver: str = "GPKG") -> list[dict[str, Any]]:
    """Return the rows that a GeoPackage, or a database of some other driver, gives for a query."""
    with checked():
        dataset = opened(path, drivers=[driver])
        if (result := dataset.ExecuteSQL(sql)) is None:
            raise GdalError(sql)
        try:
            return [row.items() for row in result]
        finally:
            dataset.ReleaseResultSet(result)


def replace_tables(path: Path, source: Path, tables: Sequence[str]) -> list[str]:
    """Replace some tables with those of ``source`` at once, and return the file's other tables."""
    with checked():
        dataset, new = opened(path, gdal.OF_VECTOR | gdal.OF_UPDATE), opened(source)
        names = [layer.GetName() for layer in layers_of(dataset)]
        dataset.StartTransaction()
    failure = ""
    try:
        for table in tables:
            with checked():
                _replace(dataset, new, table, tables)
        with checked():
            dataset.CommitTransaction()
    except GdalError as error:
        failure = str(error)  # The error itself would keep the file open.
    # Closing undoes a transaction that has not ended. After a rollback, GDAL would still try to
    # finish the new tables as it closed.
    with contextlib.suppress(GdalError), checked():
        del dataset, new
    if failure:
        raise GdalError(failure)
    replaced = {STYLES_TABLE, *map(str.lower, tables)}
    return [name for name in names if name.lower() not in replaced]


def _replace(dataset: Any, new: Any, table: str, all_replaced: Sequence[str]) -> None:
    """Replace one table, or drop it if the new file lacks it.

    Of the styles, only our own for the replaced tables go.
    """
    old, source = dataset.GetLayerByName(table), new.GetLayerByName(table)
    if table == STYLES_TABLE and old is not None:
        our_rows = (row for row in old if row.items().get("owner") == STYLE_OWNER)
        for key in [row.GetFID() for row in our_rows if row["f_table_name"] in all_replaced]:
            old.DeleteFeature(key)
        _copy(source, old, keeps_ids=False)
        return
    if old is not None:
        dataset.DeleteLayer(old.GetName())
    if source is not None:
        _copy(source, _created_like(source, dataset), keeps_ids=True)


def _created_like(source: Any, dataset: Any) -> Any:
    columns = {"FID": source.GetFIDColumn(), "GEOMETRY_NAME": source.GetGeometryColumn()}
    options = [f"{option}={name}" for option, name in columns.items() if name]
    layer = dataset.CreateLayer(
        source.GetName(), source.GetSpatialRef(), source.GetGeomType(), options
    )
    if layer is None or layer.CreateFields(source.schema):
        raise GdalError(source.GetName())
    return layer


def _copy(source: Any, layer: Any, keeps_ids: bool) -> None:
    """Copy a layer's features one by one.

    GDAL's own ways to copy a layer all end the transaction that they are called in.
    """
    definition = layer.GetLayerDefn()
    for feature in source or ():
        copy = ogr.Feature(definition)
        copy.SetFrom(feature)
        copy.SetFID(feature.GetFID() if keeps_ids else ogr.NullFID)
        if layer.CreateFeature(copy):
            raise GdalError(layer.GetName())
