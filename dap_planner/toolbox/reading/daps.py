"""A layer of DAPs: a plan's own, which a user may have edited by hand, or any other points."""

from __future__ import annotations

import json
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...arrays import Floats, Ints, Mask
from ...assessment.deployment import EVERY_GROUP, OTHER_GROUP, UNASSIGNED
from ...errors import InputError
from ...ground import earth
from ...runtime.language import some, tr
from ...runtime.progress import Progress
from ...study.sites import ON_POLE_M
from .coordinates import lon_lat_columns
from .frame import Frame
from .points import PointLayer
from .values import Id, as_id, id_key

#: The fields that every plan's layer of DAPs has had.
_PLAN_FIELDS = ("pole_id", "status", "cost")


@dataclass(frozen=True)
class DapLayer:
    layer: PointLayer
    #: Ground points.
    points: Floats
    #: For each DAP, its pole_id; None if it has none, or was moved off that pole.
    pole_ids: list[Id | None]
    moved: Mask

    def __len__(self) -> int:
        return len(self.layer)

    @property
    def is_a_plans(self) -> bool:
        return all(map(self.layer.records.has, _PLAN_FIELDS))

    @property
    def is_recorded(self) -> Mask:
        """The DAPs that a plan has placed, and not a user's hand."""
        return np.array([value is not None for value in self.layer.values("pole_x")], bool)

    @property
    def in_service(self) -> Mask:
        """The DAPs that their status field calls existing."""
        statuses = self.layer.values("status")
        return np.array([str(status).casefold() == "existing" for status in statuses], bool)

    @property
    def is_pinned(self) -> Mask:
        """With no such field, none is."""
        if not self.layer.records.has("pinned"):
            return np.zeros(len(self), bool)
        return self.layer.numbers("pinned", blank=0) > 0

    def take(self, sites: Ints) -> DapLayer:
        ids = [self.pole_ids[site] for site in sites.tolist()]
        return DapLayer(self.layer.take(sites), self.points[sites], ids, self.moved[sites])

    def physical(self) -> Ints:
        """For each row, the first row of the same DAP: a plan may list it for several groups."""
        keys = zip(self.pole_ids, map(bytes, self.layer.xy), self.layer.values("group"))
        firsts: dict[Any, dict[Id | None, int]] = {}
        found = []
        for site, (pole_id, position, group) in enumerate(keys):
            by_group = firsts.setdefault((pole_id, position), {})
            found.append(site if group in by_group else next(iter(by_group.values()), site))
            by_group.setdefault(group, site)
        return np.array(found, np.intp)

    def groups(self, names: tuple[Any, ...]) -> Ints:
        """For each DAP, its group. One that names none is for all, unless some meters have none."""
        known = {None if name is None else id_key(name): n for n, name in enumerate(names)}
        unnamed = known.get(None, EVERY_GROUP) if self.layer.records.has("group") else EVERY_GROUP
        numbers = [
            unnamed if value is None else known.get(id_key(value), OTHER_GROUP)
            for value in self.layer.values("group")
        ]
        is_drawn = np.array([pole_id is None for pole_id in self.pole_ids], bool) & ~self.moved
        return np.where(is_drawn & (np.array(numbers) == unnamed), EVERY_GROUP, numbers).astype(int)

    def assignment(self, meters: PointLayer) -> Ints:
        """For each meter, the DAP whose field ``assigned`` lists it."""
        found = np.full(len(meters), UNASSIGNED)
        for dap, listed in enumerate(self.layer.raw_values("assigned")):
            sites = meters.find(_listed_ids(listed))
            found[sites[sites >= 0]] = dap
        return found

    def refuse(self, which: Mask, cause: str) -> None:
        """Stop, naming the features, if there are any."""
        if which.any():
            raise InputError(
                f"{self.layer.name}: {self.layer.named(np.flatnonzero(which))} {cause}"
            )


def read_daps(layer: PointLayer, frame: Frame) -> DapLayer:
    points = frame.locate(layer)
    moved = earth.distance_m(points, _planned_points(layer, points, frame)) > ON_POLE_M
    ids = [None if gone else one for one, gone in zip(layer.values("pole_id"), moved)]
    return DapLayer(layer, points, ids, moved)


def with_own_ids(daps: DapLayer, kept_fields: list[str], progress: Progress) -> PointLayer:
    """The layer, with each DAP named by its pole_id. One that was drawn or moved gets a new id.

    A moved one also loses the attributes of the pole that it left, but for the ``kept_fields``.
    """
    layer = daps.layer
    if not layer.records.has("pole_id"):
        return layer
    if daps.moved.any():
        progress.warn(
            tr(
                "{name}: the DAPs of poles {poles} were moved. They get new ids, and lose their "
                "old poles' attributes.",
                name=layer.name,
                poles=some([i for i, gone in zip(layer.values("pole_id"), daps.moved) if gone]),
            )
        )
    records = layer.records.blanked(np.flatnonzero(daps.moved).tolist(), kept_fields)
    taken = [one for one in layer.values("pole_id") if one is not None]
    ids = filled_ids(daps.pole_ids, [], "new", reserved=taken)
    return replace(layer, records=replace(records, ids_are_rows=False), row_ids=ids)


def filled_ids(
    wanted: list[Id | None], taken: list[Id], prefix: str, reserved: list[Id] | None = None
) -> list[Id]:
    """The wanted ids that are free, and for the rest new ones: -1, -2 … or prefix-1, prefix-2 …

    A new id is none of those that are wanted, taken or ``reserved``.
    """
    known = [*taken, *(reserved or []), *(one for one in wanted if one is not None)]
    are_numbers = all(isinstance(one, int) for one in taken or known)
    used, avoided = set(map(id_key, taken)), set(map(id_key, known))
    fresh = (-n if are_numbers else f"{prefix}-{n}" for n in range(1, len(known + wanted) + 2))
    ids: list[Id] = []
    for one in wanted:
        if one is None or id_key(one) in used:
            one = next(new for new in fresh if id_key(new) not in avoided)
        used.add(id_key(one))
        ids.append(one)
    return ids


def _planned_points(layer: PointLayer, points: Floats, frame: Frame) -> Floats:
    """Where a plan put each DAP; NaN if its layer does not say."""
    records, columns = layer.records, ("pole_x", "pole_y")
    is_recorded = all(map(records.has, columns))
    if not is_recorded:  # In format 0, only the poles' own coordinates can tell.
        inherited = lon_lat_columns(records.fields.names())
        if inherited is None or frame.is_local or not records.has("pole_id"):
            return np.full_like(points, np.nan)
        columns = inherited
    try:
        xy = [layer.numbers(c, least=-np.inf, blank=np.nan, grouped=False) for c in columns]
    except InputError:
        return np.full_like(points, np.nan)
    planned = frame.from_stored(np.column_stack(xy))
    agree = earth.distance_m(points, planned) <= ON_POLE_M
    return planned if is_recorded or agree.sum() >= len(agree) / 2 else np.full_like(points, np.nan)


def _listed_ids(value: Any) -> list[Any]:
    """From a JSON list, which some formats open as a list, and a Shapefile cuts short."""
    if isinstance(value, str):
        try:
            value = json.loads(value)
        except (ValueError, RecursionError):
            return []
    return [as_id(one) for one in value] if isinstance(value, list) else []
