"""What QGIS has no call for. GDAL shares QGIS's SQLite, so the two respect each other's locks."""

from __future__ import annotations

import contextlib
import re
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from osgeo import gdal

from ...errors import PlannerError

#: What GDAL puts before the cause of an error in SQLite.
_TECHNICAL = re.compile(r".*sqlite3_\w+\(.*\)( failed)?:", re.DOTALL)
RASTER = gdal.OF_RASTER
#: Where QGIS keeps styles. A file with nothing else beside our table has one layer.
_STYLES_TABLE = "layer_styles"


class GdalError(PlannerError):
    """In GDAL's own words."""


@contextlib.contextmanager
def checked() -> Iterator[None]:
    """Whether GDAL raises its errors is a setting of the whole process, and not ours to change."""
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
    finally:
        gdal.PopErrorHandler()
    if failures:
        raise GdalError(_TECHNICAL.sub("", failures[0]).strip().rstrip("."))


def opened(path: Path | str, flags: int = gdal.OF_VECTOR) -> Any:
    """Use it within `checked`. It closes with its last reference."""
    if (dataset := gdal.OpenEx(str(path), flags | gdal.OF_VERBOSE_ERROR)) is None:
        raise GdalError(str(path))
    return dataset


def can_read(driver: str) -> bool:
    found = gdal.GetDriverByName(driver)
    return found is not None and found.GetMetadataItem("DCAP_OPEN") == "YES"


def layers_of(dataset: Any) -> list[Any]:
    return [dataset.GetLayer(number) for number in range(dataset.GetLayerCount())]


def count_features(path: Path, table: str) -> int:
    """In one table, or with no name in all; 0 if the file cannot be read."""
    try:
        with checked():
            dataset = opened(path)
            layers = [dataset.GetLayerByName(table)] if table else layers_of(dataset)
            return sum(layer.GetFeatureCount() for layer in layers if layer is not None)
    except GdalError:
        return 0


def check_unlocked(path: Path) -> None:
    with checked():
        dataset = opened(path, gdal.OF_VECTOR | gdal.OF_UPDATE)
        dataset.ExecuteSQL("BEGIN IMMEDIATE")
    del dataset  # Closing ends the transaction, which has changed nothing.


def replace_table(path: Path, source: Path, table: str) -> list[str]:
    """With that of ``source``, in a single transaction. Gives the file's other tables."""
    with checked():
        dataset = opened(path, gdal.OF_VECTOR | gdal.OF_UPDATE)
        names = [layer.GetName() for layer in layers_of(dataset)]
        dataset.StartTransaction()
    try:
        with checked():
            options = ["-overwrite", "-gt", "0"]  # With no transactions of its own.
            if not gdal.VectorTranslate(dataset, opened(source), options=options, layers=[table]):
                raise GdalError(table)
        with checked():
            dataset.CommitTransaction()
    except GdalError:
        with contextlib.suppress(GdalError), checked():
            dataset.RollbackTransaction()
        raise
    finally:
        del dataset
    return [name for name in names if name.lower() not in (table.lower(), _STYLES_TABLE)]
