"""The features that an edit changes on the live layers.

They are made in a serial worker.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import NamedTuple

import numpy as np
from qgis.core import QgsFeature

from ...arrays import Floats, Ints, Mask, groups, spatial_order
from ...assessment.airtime import Airtime
from ...assessment.service import Traced
from ...editing.editor import Outcome
from ...runtime.progress import Progress
from ...study.sites import NO_POLE
from ..reading.inputs import Inputs
from ..writing import legend, plan_columns, shapes
from ..writing.sinks import Column, Rows, features_of
from ..writing.territories import territories

#: The main thread takes so many sites' features at a time, and attends to the user in between.
_SITES_PER_PATCH = 3000


class Table(Enum):
    """One of the live layers."""

    AREAS = auto()
    POLES = auto()
    LINKS = auto()
    METERS = auto()
    CHANGES = auto()
    REPEATERS = auto()
    DAPS = auto()
    MARKS = auto()
    BEST_SO_FAR = auto()


#: The fields of the live layers that show only some of their output's columns.
_FIELDS = {
    Table.METERS: (
        "meter_id",
        "status",
        "reason",
        "safe_route",
        "redundancy",
        "pole_id",
        "hops",
        "margin_db",
    ),
    Table.LINKS: ("meter_id", "pole_id", "rank", "hops", "distance_m", "margin_db"),
}


@dataclass(frozen=True)
class Patch:
    """All the features of some meters or poles, in place of those that they had."""

    table: Table
    #: The sites whose features are replaced, or None for all that the layer has.
    sites: Ints | None
    fields: dict[str, type]
    features: list[QgsFeature]
    #: The site of each feature.
    owners: Ints
    #: What decides the class of each feature in the legend.
    samples: list[legend.Sample]

    @classmethod
    def of(cls, table: Table, rows: Rows, owners: Ints, sites: Ints | None = None) -> Patch:
        """Return the patch that puts some rows in place of some sites' features, or of all."""
        fields = {name: rows.columns[name].kind for name in _FIELDS.get(table, rows.columns)}
        values = [rows.columns[name].values for name in fields]
        features = list(features_of(values, rows.geometries))
        return cls(table, sites, fields, features, owners, list(rows.legend_samples()))


class Mark(NamedTuple):
    """A place at which the panel points, with a kind that `renderers.marks` knows."""

    kind: str
    xy: Floats
    label: object = None


class Patcher:
    """The maker of a plan's patches, with all coordinates in the meters' CRS."""

    def __init__(self, inputs: Inputs) -> None:
        self._inputs = inputs
        self.pole_xy = inputs.frame.to_map(inputs.poles.xy, inputs.poles.crs)
        #: The site of each meter's primary DAP as the map shows it, or `NO_POLE`.
        self._primary_site = np.full(len(inputs.meters), NO_POLE)

    def between(
        self, before: Outcome | None, now: Outcome, was_served: Mask, progress: Progress
    ) -> list[Patch]:
        """Return the patches that turn one outcome's layers into the next's, or fill them."""
        poles = np.flatnonzero(now.assessment.study.poles.is_listed & _has_new_rule(before, now))
        patches = self.devices(now, None, progress)
        patches += [self._poles(now, sites) for sites in _batches(poles)]
        changed = now.changed_since(before)
        changed = changed[spatial_order(np.nan_to_num(self._inputs.study.meters.points[changed]))]
        primary_site, dap_sites = self._primary_site.copy(), now.assessment.deployment.site
        for meters in _batches(changed):
            progress.check()
            traced = now.assessment.routes_of(meters, progress)
            primary_site[meters] = np.append(dap_sites, NO_POLE)[traced.primary_dap[meters]]
            patches += self._links_and_meters(now, meters, traced)
            patches.append(self._changes(now, meters, was_served))
        if not self._inputs.study.meters.has_head_end:
            patches.append(self._territories(primary_site))
        self._primary_site = primary_site
        return patches

    def devices(self, now: Outcome, airtime: Airtime | None, progress: Progress) -> list[Patch]:
        """Return the patches of all DAPs and repeaters, with their loads once those are known."""
        patches = [self._daps(now, airtime.dap_load if airtime else None)]
        if self._inputs.study.uses_repeaters:
            load = airtime.repeater_load if airtime else None
            patches.append(self._repeaters(now, load, progress))
        return patches

    def no_changes(self, now: Outcome) -> Patch:
        """Return the patch that empties the layer of the meters gained and lost."""
        empty = self._changes(now, np.zeros(0, int), now.assessment.redundancy > 0)
        return replace(empty, sites=None)

    def marks(self, meters: Mapping[str, Ints], places: list[Mark]) -> Patch:
        """Return the patch that marks some meters, by the kind of their mark, and some places."""
        meter_xy = self._inputs.meters.xy
        marks = [Mark(kind, xy) for kind, sites in meters.items() for xy in meter_xy[sites]]
        marks += places
        kinds = [mark.kind for mark in marks]
        labels = [None if mark.label is None else str(mark.label) for mark in marks]
        columns = {"mark": Column(str, kinds), "label": Column(str, labels)}
        points = shapes.points(np.reshape([mark.xy for mark in marks], (-1, 2)))
        return Patch.of(Table.MARKS, Rows(columns, points), np.zeros(len(marks), int))

    def best_so_far(self, sites: Ints) -> Patch:
        """Return the patch that shows the DAPs that a search would give now."""
        return Patch.of(Table.BEST_SO_FAR, self._pole_rows(sites, {}), sites)

    def _daps(self, now: Outcome, load: Floats | None) -> Patch:
        placed = now.assessment.deployment
        columns = plan_columns.dap_columns(self._inputs, now.assessment.study, placed)
        columns["status"] = _status_with_pins(now, placed.site, placed.existing)
        columns |= plan_columns.load_column(load, len(placed))
        return Patch.of(Table.DAPS, self._pole_rows(placed.site, columns), placed.site)

    def _repeaters(self, now: Outcome, load: Floats | None, progress: Progress) -> Patch:
        inputs, repeaters = self._inputs, now.assessment.study.repeaters
        backbone = now.assessment.backbone(progress)
        columns = {
            **plan_columns.repeater_columns(inputs, repeaters),
            **plan_columns.backbone_columns(inputs, now.assessment, backbone, on_map=True),
            "status": _status_with_pins(now, repeaters.site, repeaters.existing),
            **plan_columns.load_column(load, len(repeaters)),
        }
        return Patch.of(Table.REPEATERS, self._pole_rows(repeaters.site, columns), repeaters.site)

    def _poles(self, now: Outcome, sites: Ints) -> Patch:
        columns = {"may_have_dap": Column.of(now.draft.allowed[sites])}
        if self._inputs.study.uses_repeaters:
            columns["may_have_repeater"] = Column.of(~now.draft.excluded[sites])
        return Patch.of(Table.POLES, self._pole_rows(sites, columns), sites, sites)

    def _pole_rows(self, sites: Ints, columns: dict[str, Column]) -> Rows:
        ids = Column.ids(self._inputs.poles, sites)
        return Rows({"pole_id": ids, **columns}, shapes.points(self.pole_xy[sites]))

    def _territories(self, primary_site: Ints) -> Patch:
        """Return the patch of the territories that have gained or lost a meter."""
        has_moved = primary_site != self._primary_site
        sites = np.union1d(primary_site[has_moved], self._primary_site[has_moved])
        sites = sites[sites != NO_POLE]
        meters = np.flatnonzero(np.isin(primary_site, sites))
        shown, place = np.unique(primary_site[meters], return_inverse=True)
        members = (meters[group] for group in groups(place, len(shown)))
        areas = territories(self._inputs, self.pole_xy[shown], members)
        rows = Rows({"pole_id": Column.ids(self._inputs.poles, shown)}, areas)
        return Patch.of(Table.AREAS, rows, shown, sites)

    def _links_and_meters(self, now: Outcome, meters: Ints, traced: Traced) -> list[Patch]:
        """Return the patches of some meters and their links."""
        inputs, assessment = self._inputs, now.assessment
        shown = np.flatnonzero((traced.rank > 0) & np.isin(traced.routes.meter, meters))
        dap_xy = self.pole_xy[assessment.deployment.site]
        links = plan_columns.link_rows(inputs, assessment, traced, shown, dap_xy)
        columns = plan_columns.meter_columns(inputs, assessment, traced, meters)
        columns["reason"] = plan_columns.reason_column(now.reason[meters])
        points = shapes.points(inputs.meters.xy[meters])
        return [
            Patch.of(Table.LINKS, links, traced.routes.meter[shown], meters),
            Patch.of(Table.METERS, Rows(columns, points), meters, meters),
        ]

    def _changes(self, now: Outcome, meters: Ints, was_served: Mask) -> Patch:
        layer, is_served = self._inputs.meters, now.assessment.redundancy > 0
        changed = meters[is_served[meters] != was_served[meters]]
        columns = plan_columns.change_columns(layer, changed, is_served)
        points = shapes.points(layer.xy[changed])
        return Patch.of(Table.CHANGES, Rows(columns, points), changed, meters)


def _has_new_rule(before: Outcome | None, now: Outcome) -> Mask:
    """Return, for each pole, whether what may be built on it is not yet shown."""
    if before is None:
        return np.ones_like(now.draft.allowed)
    was, is_now = before.draft, now.draft
    return (was.allowed != is_now.allowed) | (was.excluded != is_now.excluded)


def _status_with_pins(now: Outcome, sites: Ints, is_existing: Mask) -> Column:
    """Return the column of whether each device is new, pinned or existing."""
    status = np.where(is_existing, 2, np.isin(sites, now.draft.pinned))
    return Column.named(["new", "pinned", "existing"], status)


def _batches(sites: Ints) -> list[Ints]:
    """Cut some sites into batches: at least one, so that an empty layer gets its fields."""
    return np.split(sites, range(_SITES_PER_PATCH, len(sites), _SITES_PER_PATCH))
