"""The columns of a plan's layers, which the panel's live layers and the crew's list share."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from ...arrays import Floats, Ints, Mask
from ...assessment.assessment import Assessment
from ...assessment.deployment import Deployment
from ...assessment.reach import UNKNOWN
from ...assessment.reasons import Reason
from ...assessment.repeaters import RepeaterRoutes
from ...assessment.service import Traced
from ...assessment.status import Status
from ...network.routes import UNKNOWN_HOPS, Routes
from ...planning.metrics import Metric, Unit
from ...planning.plan import Plan
from ...running.silence import NO_SPOT
from ...study.repeaters import Repeaters
from ...study.sites import NO_POLE, Meters
from ...study.study import Study
from ..reading.inputs import Inputs
from ..reading.points import PointLayer
from . import shapes, styles
from .sinks import Column, Rows


def dap_columns(inputs: Inputs, study: Study, placed: Deployment) -> dict[str, Column]:
    """Return the columns that say where each DAP stands, what it is and what it costs."""
    return {
        "pole_id": Column.ids(inputs.poles, placed.site),
        "status": device_status(placed.existing),
        "dap_type": dap_type_column(study, placed.kind),
        "cost": Column.of(placed.cost),
    }


def repeater_columns(inputs: Inputs, repeaters: Repeaters) -> dict[str, Column]:
    """Return the columns that say where each repeater stands, and what it costs."""
    return {
        "pole_id": Column.ids(inputs.poles, repeaters.site),
        "status": device_status(repeaters.existing),
        "cost": Column.of(repeaters.cost),
    }


def backbone_columns(
    inputs: Inputs, assessment: Assessment, backbone: RepeaterRoutes, on_map: bool = False
) -> dict[str, Column]:
    """Return the columns of each repeater's best route, which are empty if it has none.

    The style draws its link from via_x and via_y: in the poles' CRS, or ``on_map`` in the meters'.
    """
    routes, primary, sites = backbone.routes, backbone.primary, assessment.study.repeaters.site
    dap_sites = assessment.deployment.site
    # A repeater with no route has route -1, and so gets the value that is appended.
    dap = np.append(dap_sites[routes.pole], NO_POLE)[primary]
    via = backbone.next_sites(dap_sites, sites)
    poles = inputs.poles
    own_xy, via_xy = poles.xy[sites], poles.xy[via]
    if on_map:
        own_xy, via_xy = (inputs.frame.to_map(xy, poles.crs) for xy in (own_xy, via_xy))
    if (inputs.frame if on_map else poles).crs.isGeographic():
        via_xy = shapes.beside(own_xy, via_xy)
    return {
        "dap_pole_id": Column.ids(poles, dap),
        "via_pole_id": Column.ids(poles, via),
        "hops": _hops_column(np.append(routes.hops, UNKNOWN_HOPS)[primary]),
        "margin_db": Column.of(np.append(backbone.margin_db, np.nan)[primary]),
        "via_x": Column.of(via_xy[:, 0], via != NO_POLE),
        "via_y": Column.of(via_xy[:, 1], via != NO_POLE),
    }


def meter_columns(
    inputs: Inputs, assessment: Assessment, traced: Traced, meters: Ints
) -> dict[str, Column]:
    """Return the columns of some meters that need no routes but their own to have been traced."""
    routes, primary, in_reach = traced.routes, traced.primary[meters], assessment.reach.in_reach
    sites = assessment.deployment.site[routes.pole]
    # A meter with no primary route has route -1, and so gets the value that is appended.
    return {
        "meter_id": Column.ids(inputs.meters, meters),
        "status": status_column(assessment.status[meters]),
        "required": Column.of(assessment.study.required[meters]),
        "redundancy": Column.of(assessment.redundancy[meters]),
        "pole_id": Column.ids(inputs.poles, np.append(sites, NO_POLE)[primary]),
        "hops": _hops_column(np.append(routes.hops, UNKNOWN_HOPS)[primary]),
        "sdr": Column.of(np.append(routes.sdr, np.nan)[primary]),
        "in_reach": Column.of(in_reach[meters], where=in_reach[meters] != UNKNOWN),
        "margin_db": Column.of(np.append(traced.margin_db, np.nan)[primary]),
        "safe_route": Column.of(assessment.is_safe[meters].astype(int)),
    }


def link_rows(
    inputs: Inputs, assessment: Assessment, traced: Traced, shown: Ints, dap_xy: Floats
) -> Rows:
    """Return the columns and the lines of some traced routes.

    ``dap_xy`` is in the meters' CRS.
    """
    study, meters, routes = assessment.study, inputs.meters, traced.routes.take(shown)
    columns = {
        "meter_id": Column.ids(meters, routes.meter),
        "pole_id": Column.ids(inputs.poles, assessment.deployment.site[routes.pole]),
        "rank": Column.of(traced.rank[shown]),
        "hops": _hops_column(routes.hops),
        "distance_m": Column.of(routes.distance_m),
        "sdr": Column.of(routes.sdr),
        **group_column(study, study.meters.group_numbers[routes.meter]),
        "margin_db": Column.of(traced.margin_db[shown]),
    }
    relay_xy, in_degrees = meters.xy, meters.crs.isGeographic()
    if len(sites := study.repeaters.site):
        repeater_xy = inputs.frame.to_map(inputs.poles.xy[sites], inputs.poles.crs)
        relay_xy = np.vstack([relay_xy, repeater_xy])
    return Rows(columns, shapes.route_lines(traced, shown, relay_xy, dap_xy, in_degrees))


def device_status(is_existing: Mask) -> Column:
    """Return the column of whether each DAP or repeater is new, or existing."""
    return Column.named(["new", "existing"], is_existing.astype(int))


def dap_type_column(study: Study, kinds: Ints) -> Column:
    """Return the column of the names of some kinds of DAP, which is empty for the plain one."""
    return Column.named([None, *(kind.name for kind in study.types)], kinds)


def status_column(status: Ints) -> Column:
    """Return the column of meters' statuses, each by its name."""
    return Column.named([member.name.lower() for member in Status], status)


def reason_column(reason: Ints) -> Column:
    """Return the column of why meters are not covered, which is empty for those that are."""
    return Column.named([None, *(member.name.lower() for member in Reason if member)], reason)


def reason_columns(inputs: Inputs, reason: Ints) -> dict[str, Column]:
    """Return the columns of each meter's reason and nearest pole, empty if it is covered."""
    points = np.where(reason[:, None] == Reason.COVERED, np.nan, inputs.study.meters.points)
    pole, distance_m = inputs.study.poles.nearest(points)
    return {
        "reason": reason_column(reason),
        "nearest_pole_id": Column.ids(inputs.poles, pole),
        "nearest_m": Column.of(distance_m),
    }


def change_columns(meters: PointLayer, sites: Ints, is_served: Mask) -> dict[str, Column]:
    """Return the columns that say whether each of some meters was gained or lost."""
    return {
        "meter_id": Column.ids(meters, sites),
        "change": Column.named(["lost", "gained"], is_served[sites].astype(int)),
    }


def group_column(study: Study, numbers: Ints) -> dict[str, Column]:
    """Return the column of some groups' names, or no column if the study has no groups.

    It is empty for a DAP that is not for one group.
    """
    if study.meters.group is None:
        return {}
    return {"group": Column.named([*study.meters.group_names, None], numbers.clip(min=-1))}


def meter_type_column(study: Study) -> dict[str, Column]:
    """Return the column of each meter's type, empty for the usual one; or none without types."""
    if (numbers := study.meters.type_number) is None:
        return {}
    names = [meter_type.name for meter_type in study.meters.types]
    return {"meter_type": Column.named([*names, None], numbers)}


def head_end_columns(meters: Meters) -> dict[str, Column]:
    """Return the columns of what a head-end said of each meter, and of what follows from that."""
    if not meters.has_head_end:
        return {}
    return {
        "was_read": Column.of(meters.is_read, meters.is_in_service),
        "dead_spot": Column.of(meters.dead_spot, meters.dead_spot != NO_SPOT),
        "visit_first": Column.of(meters.visit_first),
    }


def map_length(inputs: Inputs, length_m: float) -> float:
    """Return a short length on the ground in the units of the meters' CRS."""
    frame, step = inputs.frame, inputs.study.plane.lift(np.array([[0, 0], [0, length_m]]))
    return float(np.linalg.norm(np.diff(frame.from_ground(step, frame.crs), axis=0)))


def load_column(load: Floats | None, count: int) -> dict[str, Column]:
    """Return the column of so many devices' loads on the air, which is empty if none are known."""
    return {"load_percent": Column.of(np.full(count, np.nan) if load is None else load)}


def route_columns(inputs: Inputs, routes: Routes) -> dict[str, Column]:
    """Return the columns of a coverage table."""
    return {
        "pole_id": Column.ids(inputs.poles, routes.pole),
        "meter_id": Column.ids(inputs.meters, routes.meter),
        "hops": Column.of(routes.hops),
        "via_id": Column.ids(inputs.meters, routes.via),
        "distance_m": Column.of(routes.distance_m),
        "sdr": Column.of(routes.sdr),
    }


def with_rows(style: styles.Style, inputs: Inputs) -> styles.Style:
    """Return a style that calls an id a row wherever it is only a row number."""
    pole_fields = "pole_id", "nearest_pole_id", "dap_pole_id", "via_pole_id"
    layers = {"meter_id": inputs.meters, **dict.fromkeys(pole_fields, inputs.poles)}
    fields = tuple(name for name, layer in layers.items() if layer.records.ids_are_rows)
    return replace(style, row_fields=fields)


def _hops_column(hops: Ints) -> Column:
    return Column.of(hops, where=hops != UNKNOWN_HOPS)


def metric_columns(metrics: Iterable[Metric], plans: Sequence[Plan | None]) -> dict[str, Column]:
    """Return a column for each metric, with a row for each plan.

    Counts are whole numbers.
    """
    columns = {}
    for metric in metrics:
        values = metric.column(plans)
        kind = int if metric.unit is Unit.COUNT else float
        columns[metric.name] = Column.of(np.nan_to_num(values).astype(kind), ~np.isnan(values))
    return columns
