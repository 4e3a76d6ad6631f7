"""A plan's output layers."""

from __future__ import annotations

import json
from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property

import numpy as np
from qgis.core import QgsWkbTypes

from ...arrays import Floats, Ints, Mask
from ...assessment.airtime import NO_FACTOR, Airtime
from ...assessment.deployment import BEST_DAP
from ...assessment.failure_rates import read_rates_without
from ...assessment.reach import UNKNOWN
from ...assessment.service import Service
from ...planning.metrics import result_metrics
from ...planning.plan import Plan
from ...report.words import currency
from ...runtime.progress import Progress
from ..reading.inputs import Inputs
from . import styles
from .plan_columns import (
    backbone_columns,
    change_columns,
    dap_columns,
    group_column,
    head_end_columns,
    link_rows,
    load_column,
    meter_columns,
    meter_type_column,
    metric_columns,
    reason_columns,
    repeater_columns,
    with_rows,
)
from .sinks import Column, Layer, Rows
from .territories import territories


class PlanLayers:
    """The maker of a plan's output layers, which traces the routes once for all of them."""

    def __init__(
        self, inputs: Inputs, plan: Plan, progress: Progress, with_read_rate: bool = True
    ) -> None:
        self._inputs, self._plan, self._progress = inputs, plan, progress
        self._placed, self._with_read_rate = plan.placed, with_read_rate
        #: The plan's own study, which has its new repeaters too.
        self.study = plan.study

    @cached_property
    def service(self) -> Service:
        """The plan's routes, loads and failures."""
        return self._plan.service(self._progress)

    def styled(self, style: styles.Style) -> styles.Style:
        """Return a style that knows which of these inputs' ids are only row numbers."""
        return with_rows(style, self._inputs)

    def daps(self, with_pins: bool = False) -> Layer:
        """Return the layer of the new and existing DAPs, with their loads."""
        study, placed = self.study, self._placed
        columns = {
            **dap_columns(self._inputs, study, placed),
            **self._load(),
            **self._planned_at(placed.site),
            **self._assigned(),
            **load_column(self._airtime.dap_load if self._airtime else None, len(placed)),
            "read_rate_without": Column.of(self._read_rates_without[: len(placed)]),
        }
        return self._devices(placed.site, columns, styles.DAPS, with_pins)

    def repeaters(self, with_pins: bool = False) -> Layer:
        """Return the layer of the new and existing repeaters, with their routes and loads."""
        study, service, airtime = self.study, self.service, self._airtime
        columns = {
            **repeater_columns(self._inputs, study.repeaters),
            **backbone_columns(self._inputs, self._plan.assessment, service.backbone),
            "relayed": Column.of(service.meters_per_repeater),
            "relayed_customers": Column.of(service.customers_per_repeater),
            "sole_meters": _known_counts(service.sole_meters_per_repeater),
            **group_column(study, study.repeaters.group),
            **self._planned_at(study.repeaters.site),
            **load_column(airtime.repeater_load if airtime else None, len(study.repeaters)),
            "read_rate_without": Column.of(self._read_rates_without[len(self._placed) :]),
        }
        return self._devices(study.repeaters.site, columns, styles.REPEATERS, with_pins)

    def meter_status(self, more: Mapping[str, Column] | None = None) -> Layer:
        """Return the layer of all the meters, with any ``more`` columns after the usual ones."""
        plan, meters = self._plan, self._inputs.meters
        sites, chance = np.arange(len(meters)), plan.read_chance
        columns = meter_columns(self._inputs, plan.assessment, self.service, sites)
        # Released layers have other fields in the places of these.
        margin_db, safe_route = columns.pop("margin_db"), columns.pop("safe_route")
        columns |= {
            "relayed": Column.of(self.service.relayed),
            **group_column(plan.study, plan.study.meters.group_numbers),
            "sole_meters": Column.of(self.service.sole_meters_per_relay),
            "read_chance": Column.of(np.full(len(meters), np.nan) if chance is None else chance),
            "margin_db": margin_db,
            **reason_columns(self._inputs, plan.assessment.reasons(self._progress)),
            **meter_type_column(plan.study),
            **self._airtime_of_meters(),
            "safe_route": safe_route,
            **head_end_columns(plan.study.meters),
            **(more or {}),
        }
        style = styles.meter_status(plan.study)
        if plan.study.meters.has_head_end:
            style = styles.with_head_end(style)
        return Layer.of_sites(meters, sites, columns, self.styled(style)).with_short_legend()

    def changes(self, was_served: Mask) -> Layer:
        """Return the layer of the meters that were gained or lost since ``was_served`` held."""
        meters, is_served = self._inputs.meters, self._plan.redundancy > 0
        sites = np.flatnonzero(is_served != was_served)
        columns = change_columns(meters, sites, is_served)
        return Layer.of_sites(
            meters, sites, columns, self.styled(styles.CHANGES)
        ).with_short_legend()

    def links(self) -> Layer:
        """Return the layer of every primary and backup route."""
        shown, crs = np.flatnonzero(self.service.rank), self._inputs.meters.crs
        rows = link_rows(self._inputs, self._plan.assessment, self.service, shown, self._dap_xy)
        style = self.styled(styles.LINKS)
        return Layer([rows], QgsWkbTypes.Type.LineString, crs, style).with_short_legend()

    def service_areas(self) -> Layer:
        """Return the layer of the convex hull of each DAP and its primary meters."""
        crs = self._inputs.frame.crs
        areas = territories(self._inputs, self._dap_xy, self.service.primary_meters)
        pole_ids = Column.ids(self._inputs.poles, self._placed.site)
        rows = Rows({"pole_id": pole_ids, **self._load()}, areas)
        return Layer([rows], QgsWkbTypes.Type.Polygon, crs, style=self.styled(styles.SERVICE_AREAS))

    def group_totals(self) -> Layer:
        """Return the table of each group's metrics, or of the plan's if it has no groups."""
        parts = self._plan.groups
        plans = [group.plan for group in parts] or [self._plan]
        columns = {
            "group": Column.named([group.name for group in parts] or [None], np.arange(len(plans))),
            "meters": Column.of([len(group.meters) for group in parts] or [len(self._plan.status)]),
            **metric_columns(result_metrics(), plans),
            "error": Column(str, [group.error or None for group in parts] or [None]),
        }
        return Layer([Rows(columns)])

    @cached_property
    def _read_rates_without(self) -> Floats:
        if not self._with_read_rate:
            return np.full(self._plan.assessment.device_count, np.nan)
        return read_rates_without(self._plan.assessment, self._progress)

    @property
    def _airtime(self) -> Airtime | None:
        return self._plan.assessment.airtime(self._progress)

    def _airtime_of_meters(self) -> dict[str, Column]:
        """Return the column of the meters' loads or spreading factors, if the radio has either."""
        if self._airtime and (load := self._airtime.relay_load) is not None:
            return load_column(load, len(load))
        if self._airtime and (factor := self._airtime.spreading_factor) is not None:
            return {"spreading_factor": Column.of(factor, where=factor != NO_FACTOR)}
        return {}

    @cached_property
    def _dap_xy(self) -> Floats:
        """The DAPs' coordinates in the meters' CRS."""
        poles = self._inputs.poles
        return self._inputs.frame.to_map(poles.xy[self._placed.site], poles.crs)

    def _planned_at(self, sites: Ints) -> dict[str, Column]:
        """Return the columns by which a device is later known to have been moved."""
        x, y = self._inputs.frame.to_stored(self.study.poles.points[sites]).T
        return {"pole_x": Column.of(x), "pole_y": Column.of(y)}

    def _devices(
        self, sites: Ints, columns: dict[str, Column], style: styles.Style, with_pins: bool
    ) -> Layer:
        """Return a layer of DAPs or repeaters, with a form for those that a user draws."""
        study = self.study
        if with_pins:
            columns["pinned"] = Column.of(np.isin(sites, self._inputs.pinned))
        choices = {
            "dap_type": [kind.name for kind in study.types] if "dap_type" in columns else [],
            "group": [name for name in study.meters.group_names if name is not None],
        }
        style = replace(self.styled(style), choices=choices, currency=currency(self._plan))
        return Layer.of_sites(self._inputs.poles, sites, columns, style).with_short_legend()

    def _load(self) -> dict[str, Column]:
        """Return the columns of what each DAP carries, and of its group."""
        return {
            "meters": Column.of(self.service.meters_per_dap),
            "primaries": Column.of(self.service.primaries_per_dap),
            "customers": Column.of(self.service.customers_per_dap),
            "sole_meters": _known_counts(self.service.sole_meters_per_dap),
            **group_column(self.study, self._placed.group),
        }

    def _assigned(self) -> dict[str, Column]:
        """Return the column of each DAP's meters, if capacity decides them.

        With it, the layer holds the whole plan.
        """
        if (self._placed.assignment == BEST_DAP).all():
            return {}
        lookup = self._inputs.meters.id_lookup
        lists = (lookup[served].tolist() for served in self.service.primary_meters)
        texts = [json.dumps(ids, ensure_ascii=False, separators=(",", ":")) for ids in lists]
        return {"assigned": Column(str, texts)}


def _known_counts(counts: Ints) -> Column:
    return Column.of(counts, where=counts != UNKNOWN)
