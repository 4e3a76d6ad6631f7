"""The repeaters of a plan file, as a user has left them."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...arrays import Floats, Ints, Mask, pair_keys
from ...assessment.deployment import EVERY_GROUP, Deployment
from ...runtime.language import tr
from ...runtime.progress import Progress
from ...study.repeaters import Repeaters
from ...study.study import Study
from ..reading.inputs import Inputs
from ..writing.plan_columns import group_column, repeater_columns
from ..writing.sinks import Column
from .edits import EditedDevices, Sited, own_costs, warn_of_lost


def placed_repeaters(
    edited: EditedDevices, sited: Sited, daps: Deployment, progress: Progress
) -> Inputs:
    """Return the inputs with a plan file's repeaters as they now stand."""
    inputs, study = sited.inputs, sited.inputs.study
    cost, is_users = _costs(edited, sited, progress)
    site = study.poles.site[sited.site]
    rows = Repeaters.on(site, cost, sited.layer.in_service, _groups(sited, site))
    # Of the rows that are one repeater, the first counts; and one in service goes before the rest.
    order = np.argsort(~rows.existing, kind="stable")
    keys = pair_keys(rows.group, rows.site)
    _, firsts, number = np.unique(keys[order], return_index=True, return_inverse=True)
    counted = order[firsts[number]][np.argsort(order)]
    is_counted = counted == np.arange(len(rows))
    _tell(sited, rows, daps, is_counted, progress)
    results = rows.take(counted)
    columns = {
        **repeater_columns(inputs, results),
        **group_column(study, results.group),
        "pinned": Column.of(np.isin(results.site, inputs.pinned)),
    }
    warn_of_lost(edited, is_users, columns, progress)
    study = replace(study, repeaters=rows.take(is_counted))
    return replace(inputs, study=_within_its_hops(study, progress))


def _groups(sited: Sited, site: Ints) -> Ints:
    """Return each repeater's group. Where one on a site is for all groups, so are the others."""
    if not (names := sited.inputs.study.meters.group_names):
        return np.full(len(site), EVERY_GROUP)
    group = sited.layer.groups(names)
    is_shared = sited.layer.in_service | (group == EVERY_GROUP)
    return np.where(np.isin(site, site[is_shared]), EVERY_GROUP, group)


def _costs(edited: EditedDevices, sited: Sited, progress: Progress) -> tuple[Floats, Mask]:
    """Return each repeater's own cost or else the plan's, and whether a user gave it one."""
    price = sited.inputs.study.requirements.repeater_cost
    cost, is_users = own_costs(edited, sited.places, [np.full(len(sited.site), price or 0.0)])
    if price is None and (is_free := np.isnan(cost) & ~sited.layer.in_service).any():
        progress.warn(
            tr(
                "The new repeaters {repeaters} count as free, since the plan has no repeater cost. "
                "Type theirs into the field “cost”.",
                repeaters=sited.names(is_free),
            )
        )
    return np.where(np.isnan(cost), price or 0.0, cost), is_users


def _within_its_hops(study: Study, progress: Progress) -> Study:
    """Lower the hops of a study that has lost the last repeater, and with it its only relays."""
    if (lowered := study.within_its_hops()) is not study:
        progress.info(
            tr("No repeater is left, and the meters do not relay, so routes have one hop.")
        )
    return lowered


def _tell(
    sited: Sited, rows: Repeaters, daps: Deployment, is_counted: Mask, progress: Progress
) -> None:
    """Log where the repeaters went that were drawn or moved, and warn of those that are amiss."""
    poles, is_listed, is_new = sited.inputs.study.poles, sited.is_listed, sited.is_newly_planned
    if (is_put := is_listed & ~sited.places.is_as_saved).any():
        progress.info(tr("Repeaters were put on the poles {poles}.", poles=sited.names(is_put)))
    if (is_loose := is_new & ~is_listed).any() and poles.are_candidates:
        progress.warn(
            tr(
                "The repeaters {repeaters} have no pole within the snap distance. They stay where "
                "they were drawn, and need a pole of their own.",
                repeaters=sited.names(is_loose),
            )
        )
    is_excluded = poles.excluded is not None and poles.excluded[sited.site]
    if (is_barred := is_new & is_listed & is_excluded).any():
        progress.warn(
            tr(
                "The poles {poles} are not where new repeaters are allowed.",
                poles=sited.names(is_barred),
            )
        )
    if not is_counted.all():
        progress.warn(
            tr(
                "The poles {poles} have several repeaters, which count as one.",
                poles=sited.names(~is_counted),
            )
        )
    has_dap = np.zeros(len(rows), bool)
    for group in np.unique(rows.group).tolist():
        usable = daps.site if group == EVERY_GROUP else daps.site[daps.for_group(group)]
        has_dap |= (rows.group == group) & np.isin(rows.site, usable)
    if (is_spare := has_dap & is_counted & ~rows.existing).any():
        progress.warn(
            tr(
                "The poles {poles} have both a DAP and a new repeater, and both are paid for. "
                "Delete one, unless you mean that.",
                poles=sited.names(is_spare),
            )
        )
