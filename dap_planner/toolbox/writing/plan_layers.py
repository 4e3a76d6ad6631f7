"""A plan → its layers, its report and its numbers."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np
from qgis.core import QgsProcessingOutputNumber, QgsWkbTypes

from ...arrays import Floats, Ints, groups
from ...planning.plan import Plan, Status
from ...planning.service import NO_ROUTE, Service
from ...report import words
from ...report.plan_page import plan_page
from ...runtime.language import tr
from ...runtime.progress import Progress
from .. import forms
from ..reading.inputs import Inputs
from ..run import Run
from . import shapes, styles
from .sinks import Column, Layer, Rows, write_layers, write_report

_AREA_MARGIN_M = 4.0


def destinations() -> list[forms.Parameter]:
    return [
        forms.sink("DAPS", tr("DAPs"), tr("The chosen poles, and their load."), forms.POINTS),
        forms.sink(
            "METER_STATUS",
            tr("Meter status"),
            tr("Every meter, and how well it is served."),
            forms.POINTS,
        ),
        forms.sink(
            "LINKS",
            tr("Links"),
            tr("A line from each meter, through its relays, to each DAP that serves it."),
            forms.LINES,
        ),
        forms.sink(
            "SERVICE_AREAS",
            tr("Service areas"),
            tr("A polygon for each DAP, around the meters that have it as their primary."),
            forms.POLYGONS,
            by_default=False,
        ),
        forms.report(),
    ]


def number_outputs() -> list[QgsProcessingOutputNumber]:
    labels = {
        "DAP_COUNT": tr("New DAPs"),
        "TOTAL_COST": tr("Total cost"),
        "LOWER_BOUND": tr("Proven lower bound"),
        "GAP": tr("Gap (0 means proven optimal)"),
        "COVERED_COUNT": tr("Meters served"),
        "UNDER_COVERED_COUNT": tr("Meters with fewer DAPs than asked"),
        "UNREACHABLE_COUNT": tr("Meters with no pole in reach"),
        "SUB_INSTANCES": tr("Sub-instances solved"),
        "SOLVE_SECONDS": tr("Seconds of optimisation"),
    }
    return [QgsProcessingOutputNumber(name, label) for name, label in labels.items()]


def write_plan(run: Run, inputs: Inputs, plan: Plan, progress: Progress) -> dict[str, Any]:
    layers = _PlanLayers(inputs, plan, progress.part(0, 0.2))
    makers = {
        "SERVICE_AREAS": layers.service_areas,
        "LINKS": layers.links,
        "METER_STATUS": layers.meter_status,
        "DAPS": layers.daps,
    }
    results = {
        **write_layers(run, makers, progress.part(0.2, 1)),
        **write_report(run, lambda: plan_page(plan, layers.service, run.settings())),
        "DAP_COUNT": len(plan.daps),
        "TOTAL_COST": plan.total_cost,
        "LOWER_BOUND": plan.lower_bound,
        "GAP": plan.gap,
        "COVERED_COUNT": plan.covered_count,
        "UNDER_COVERED_COUNT": plan.count(Status.UNDER_COVERED),
        "UNREACHABLE_COUNT": plan.count(Status.UNREACHABLE),
        "SUB_INSTANCES": plan.sub_instances,
        "SOLVE_SECONDS": plan.solve_seconds,
    }
    for sentence in words.summary(plan):
        progress.info(sentence)
    return results


def status_column(status: Ints) -> Column:
    return Column(str, np.array([one.name.lower() for one in Status], object)[status].tolist())


class _PlanLayers:
    def __init__(self, inputs: Inputs, plan: Plan, progress: Progress) -> None:
        self._inputs, self._plan, self._progress = inputs, plan, progress

    @cached_property
    def service(self) -> Service:
        return self._plan.service(self._progress)

    @cached_property
    def _pole_xy(self) -> Floats:
        """The DAPs' poles in the meters' CRS."""
        poles, daps = self._inputs.poles, self._plan.daps
        xy = np.full(poles.xy.shape, np.nan)
        xy[daps] = self._inputs.frame.to_map(poles.xy[daps], poles.crs)
        return xy

    def daps(self) -> Layer:
        poles, daps = self._inputs.poles, self._plan.daps
        columns = {
            "pole_id": Column.ids(poles, daps),
            "status": Column(str, ["new"] * len(daps)),
            "dap_type": Column(str, [None] * len(daps)),
            "cost": Column.of(self._plan.study.poles.cost[daps]),
            **self._load(),
        }
        return Layer.of_sites(poles, daps, columns, styles.daps)

    def meter_status(self) -> Layer:
        plan, meters, routes = self._plan, self._inputs.meters, self.service.routes
        sites, primary = np.arange(len(meters)), self.service.primary
        columns = {
            "meter_id": Column.ids(meters, sites),
            "status": status_column(plan.status),
            "required": Column.of(plan.study.required),
            "redundancy": Column.of(plan.redundancy),
            "pole_id": Column.ids(self._inputs.poles, np.append(routes.pole, NO_ROUTE)[primary]),
            "hops": Column.of(np.append(routes.hops, 0)[primary], where=primary != NO_ROUTE),
            "sdr": Column.of(np.append(routes.sdr, np.nan)[primary]),
            "in_reach": Column.of(plan.coverage.poles_in_reach),
        }
        return Layer.of_sites(meters, sites, columns, styles.meter_status)

    def links(self) -> Layer:
        meters, routes = self._inputs.meters, self.service.routes
        columns = {
            "meter_id": Column.ids(meters, routes.meter),
            "pole_id": Column.ids(self._inputs.poles, routes.pole),
            "rank": Column.of(self.service.rank),
            "hops": Column.of(routes.hops),
            "distance_m": Column.of(routes.distance_m),
            "sdr": Column.of(routes.sdr),
        }
        lines = shapes.route_lines(routes, meters.xy, self._pole_xy, meters.crs.isGeographic())
        rows = Rows(columns, lines)
        return Layer([rows], QgsWkbTypes.Type.LineString, meters.crs, style=styles.links)

    def service_areas(self) -> Layer:
        meters, daps, service = self._inputs.meters, self._plan.daps, self.service
        primaries = service.rank == 1
        xy = meters.xy[service.routes.meter[primaries]]
        degrees = meters.crs.isGeographic()
        areas = (
            shapes.hull(np.vstack([self._pole_xy[pole], xy[own]]), self._margin, degrees)
            for pole, own in zip(daps, groups(service.dap[primaries], len(daps)))
        )
        rows = Rows({"pole_id": Column.ids(self._inputs.poles, daps), **self._load()}, areas)
        return Layer([rows], QgsWkbTypes.Type.Polygon, meters.crs, style=styles.service_areas)

    @cached_property
    def _margin(self) -> float:
        """`_AREA_MARGIN_M` in the units of the meters' CRS."""
        frame = self._inputs.frame
        step = self._plan.study.plane.lift(np.array([[0, 0], [0, _AREA_MARGIN_M]]))
        return float(np.linalg.norm(np.diff(frame.from_ground(step, frame.crs), axis=0)))

    def _load(self) -> dict[str, Column]:
        return {
            "meters": Column.of(self.service.meters_per_dap),
            "primaries": Column.of(self.service.primaries_per_dap),
            "sole_meters": Column.of(self.service.sole_meters_per_dap),
        }
