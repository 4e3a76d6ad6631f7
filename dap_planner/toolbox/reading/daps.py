"""A layer of DAPs: a plan's own, which a user may have edited by hand, or any other points.

A layer of repeaters is read in the same way.
"""

from __future__ import annotations

import json
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...arrays import Floats, Ints, Mask
from ...assessment.deployment import EVERY_GROUP, OTHER_GROUP, UNASSIGNED, Deployment
from ...errors import InputError
from ...ground import earth
from ...planning.evaluate import given_daps
from ...runtime.language import some, tr
from ...runtime.progress import Progress
from ...study.sites import ON_POLE_M, Meters
from ...study.study import Study
from ..run import Run
from .coordinate_columns import lon_lat_columns
from .dap_types import read_kinds
from .frame import Frame
from .plausibility import without_stray_devices
from .points import PointLayer, read_points
from .values import Id, as_id, id_key

#: The fields that every plan's layer of DAPs has had.
_PLAN_FIELDS = ("pole_id", "status", "cost")


@dataclass(frozen=True)
class DapLayer:
    """A layer of DAPs, with what its fields say of where a plan put them."""

    layer: PointLayer
    #: The ground point of each DAP.
    points: Floats
    #: For each DAP, its pole_id; None if it has none, or was moved off that pole.
    pole_ids: list[Id | None]
    #: For each DAP, whether it has left the place where a plan put it.
    moved: Mask

    def __len__(self) -> int:
        return len(self.layer)

    @property
    def is_a_plans(self) -> bool:
        """Whether the layer has the fields that a plan's layer of DAPs has."""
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
        """The DAPs that a user has pinned. With no such field, none is."""
        if not self.layer.records.has("pinned"):
            return np.zeros(len(self), bool)
        return self.layer.numbers("pinned", blank=0) > 0

    def take(self, sites: Ints) -> DapLayer:
        """Return a layer of only some of the DAPs."""
        ids = [self.pole_ids[site] for site in sites.tolist()]
        return DapLayer(self.layer.take(sites), self.points[sites], ids, self.moved[sites])

    def physical(self) -> Ints:
        """Return for each row the first row of its DAP, which several groups may list."""
        keys = zip(self.pole_ids, map(bytes, self.layer.xy), self.layer.values("group"))
        firsts: dict[Any, dict[Id | None, int]] = {}
        first_rows = []
        for site, (pole_id, position, group) in enumerate(keys):
            by_group = firsts.setdefault((pole_id, position), {})
            first_rows.append(site if group in by_group else next(iter(by_group.values()), site))
            by_group.setdefault(group, site)
        return np.array(first_rows, np.intp)

    def groups(self, names: tuple[Any, ...]) -> Ints:
        """Return each DAP's group, as an index into the names.

        One that names none is for all, unless some meters have none.
        """
        known = {None if name is None else id_key(name): n for n, name in enumerate(names)}
        unnamed = known.get(None, EVERY_GROUP) if self.layer.records.has("group") else EVERY_GROUP
        numbers = [
            unnamed if value is None else known.get(id_key(value), OTHER_GROUP)
            for value in self.layer.values("group")
        ]
        is_drawn = np.array([pole_id is None for pole_id in self.pole_ids], bool) & ~self.moved
        return np.where(is_drawn & (np.array(numbers) == unnamed), EVERY_GROUP, numbers).astype(int)

    def assignment(self, meters: PointLayer) -> Ints:
        """Return for each meter the DAP whose field ``assigned`` lists it."""
        dap_of_meter = np.full(len(meters), UNASSIGNED)
        for dap, listed in enumerate(self.layer.raw_values("assigned")):
            sites = meters.find(_listed_ids(listed))
            dap_of_meter[sites[sites >= 0]] = dap
        return dap_of_meter

    def deployment(
        self, study: Study, site: Ints, cost: Floats | None, assignment: Ints, progress: Progress
    ) -> Deployment:
        """Return these DAPs on some sites of a study, with the types and groups that they name."""
        kind, group = read_kinds(self.layer, study.types), self.groups(study.meters.group_names)
        return given_daps(
            study, site, kind, progress, cost=cost, group=group, assignment=assignment
        )

    def refuse(self, which: Mask, cause: str) -> None:
        """Refuse some of the DAPs by name, if there are any."""
        if which.any():
            raise InputError(
                f"{self.layer.name}: {self.layer.named(np.flatnonzero(which))} {cause}"
            )


def read_daps(layer: PointLayer, frame: Frame) -> DapLayer:
    """Read a layer of points as DAPs, and find those that were moved since a plan put them."""
    points = frame.locate(layer)
    moved = earth.distance_m(points, _planned_points(layer, points, frame)) > ON_POLE_M
    ids = [None if gone else pole_id for pole_id, gone in zip(layer.values("pole_id"), moved)]
    return DapLayer(layer, points, ids, moved)


def read_devices(
    run: Run, parameter: str, frame: Frame, meters: Meters, progress: Progress
) -> DapLayer:
    """Read an input of DAPs or repeaters, and check that they lie near the meters."""
    layer = read_points(run, parameter, "", progress.quiet())
    return read_daps(without_stray_devices(layer, frame, meters.points), frame)


def with_own_ids(daps: DapLayer, kept_fields: list[str], progress: Progress) -> PointLayer:
    """Return the layer with each DAP named by its pole_id, or by a new id if drawn or moved.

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
    taken = [pole_id for pole_id in layer.values("pole_id") if pole_id is not None]
    ids = filled_ids(daps.pole_ids, [], "new", reserved=taken)
    return replace(layer, records=replace(records, ids_are_rows=False), row_ids=ids)


def filled_ids(
    wanted: list[Id | None], taken: list[Id], prefix: str, reserved: list[Id] | None = None
) -> list[Id]:
    """Return the wanted ids that are free, and new ones in place of the rest.

    New ids are -1, -2 … or prefix-1, prefix-2 …, and none of those that are wanted, taken or
    ``reserved``.
    """
    known = [*taken, *(reserved or []), *(name for name in wanted if name is not None)]
    are_numbers = all(isinstance(name, int) for name in taken or known)
    used, avoided = set(map(id_key, taken)), set(map(id_key, known))
    fresh = (-n if are_numbers else f"{prefix}-{n}" for n in range(1, len(known + wanted) + 2))
    ids: list[Id] = []
    for name in wanted:
        if name is None or id_key(name) in used:
            name = next(new for new in fresh if id_key(new) not in avoided)
        used.add(id_key(name))
        ids.append(name)
    return ids


def _planned_points(layer: PointLayer, points: Floats, frame: Frame) -> Floats:
    """Return where a plan put each DAP, or NaN if its layer does not say."""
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
    """Return the ids in a JSON list, which some formats open as a list and a Shapefile cuts."""
    if isinstance(value, str):
        try:
            value = json.loads(value)
        except (ValueError, RecursionError):
            return []
    return [as_id(item) for item in value] if isinstance(value, list) else []
