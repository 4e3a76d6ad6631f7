"""A coverage table → routes."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...arrays import Floats, Ints
from ...errors import InputError
from ...network.routes import Routes
from ...runtime.language import tr
from ...runtime.progress import Progress
from ..run import Run
from .points import PointLayer
from .records import Records
from .tables import has_columns, read_table
from .values import as_id, id_key, read_numbers, some

_UNKNOWN = -1


def read_routes(run: Run, meters: PointLayer, poles: PointLayer, progress: Progress) -> Routes:
    """Only pole_id and meter_id are needed. Rows about sites that the layers lack are left out."""
    records = read_table(run, "COVERAGE", has_columns("pole_id", "meter_id"), progress)
    count = len(records.rows)
    pole = _known_sites(records, "pole_id", poles, progress)
    meter = _known_sites(records, "meter_id", meters, progress)
    via = find_sites(records.column("via_id") if records.has("via_id") else [None] * count, meters)

    def numbers(field: str, blank: float, **limits: Any) -> Floats:
        if not records.has(field):
            return np.full(count, blank)
        return progress.aside(
            lambda: read_numbers(records, field, blank=blank, grouped=False, **limits)
        )

    hops = numbers("hops", 1, least=1, whole=True).astype(np.int32)
    distance_m, sdr = numbers("distance_m", np.nan), numbers("sdr", np.nan, most=1)
    routes = Routes(pole, meter, hops, via, distance_m, sdr)
    return routes.take((pole != _UNKNOWN) & (meter != _UNKNOWN))


def find_sites(values: list[Any], layer: PointLayer) -> Ints:
    """The site that each id names, or -1."""
    sites = layer.site_of_id
    ids = map(as_id, values)
    return np.array(
        [_UNKNOWN if i is None else sites.get(id_key(i), _UNKNOWN) for i in ids], np.int32
    )


def _known_sites(records: Records, field: str, layer: PointLayer, progress: Progress) -> Ints:
    values = records.column(field)
    sites = progress.aside(lambda: find_sites(values, layer))
    unknown = np.flatnonzero(sites == _UNKNOWN)
    if len(unknown) and len(layer):
        cause = tr(
            "{name}: {count:,} rows have a {field} that is not in {layer}: {ids}.",
            name=records.name,
            count=len(unknown),
            field=field,
            layer=layer.name,
            ids=some(list(dict.fromkeys(f"“{values[row]}”" for row in unknown))),
        )
        if len(unknown) == len(sites):
            raise InputError(f"{cause} {tr('Choose the id fields that the table was made with.')}")
        progress.warn(f"{cause} {tr('They are left out.')}")
    return sites
