"""CURRENT_DAPS → a deployment, and the study that it is evaluated in."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Floats, Ints
from ...assessment.deployment import UNASSIGNED, Deployment
from ...cover.problem import ROUNDING
from ...planning.plan import Plan
from ...runtime.language import tr
from ...runtime.progress import Progress
from ...settings.kinds import Owner, SiteValue
from ...settings.table import settings_of
from ...study.dap_types import NO_KIND, PLAIN
from ...study.sites import NO_POLE, Poles
from ...study.study import Study
from ..run import Run
from .dap_types import read_kinds
from .daps import DapLayer, read_daps, read_devices, with_own_ids
from .existing import add_existing, add_repeaters
from .inputs import Inputs, completed, read_meters, read_sites
from .plausibility import without_stray_devices
from .settings import read_values
from .site_values import read_site_values


@dataclass(frozen=True)
class CurrentPlan:
    """The DAPs that a user has given as a layer, with the inputs that they are evaluated in."""

    inputs: Inputs
    deployment: Deployment
    daps: DapLayer

    def check_kept(self, result: Plan, progress: Progress) -> None:
        """Warn if capacity now leaves out customers because the layer has lost its assignment."""
        is_lost = (self.deployment.assignment == UNASSIGNED).all()
        if not (is_lost and self.daps.is_a_plans and self.daps.layer.records.has("customers")):
            return
        before = self.daps.layer.numbers("customers", blank=0).sum()
        after = result.customers_with_a_dap
        if after < before * (1 - ROUNDING) and (result.placed.assignment == UNASSIGNED).any():
            progress.warn(
                tr(
                    "{name} had {before:,.10g} customers with a DAP, but does not list each DAP's "
                    "meters, and now there is room for {after:,.10g}. If the settings are the "
                    "same, plan again and keep the DAPs in a GeoPackage, which holds that list.",
                    name=self.daps.layer.name,
                    before=before,
                    after=after,
                )
            )


def read_plan_on_poles(run: Run, progress: Progress) -> CurrentPlan:
    """Read a run's inputs and its CURRENT_DAPS, of which each new one stands on a pole."""
    inputs = read_sites(run, progress)
    study = inputs.study
    daps = read_devices(run, "CURRENT_DAPS", inputs.frame, study.meters, progress)
    old, new = np.flatnonzero(daps.in_service), np.flatnonzero(~daps.in_service)
    site = np.zeros(len(daps), np.intp)
    site[new] = _poles_under(daps.take(new), inputs, run.value("Double", "SNAP_DISTANCE"), progress)
    poles, layer, site[old] = add_existing(
        daps.take(old), study.poles, inputs.poles, inputs.frame, study.types
    )
    inputs = replace(inputs, study=replace(study, poles=poles), poles=layer)
    return _current_plan(completed(run, inputs, progress), daps, site, None, progress)


def read_plan_anywhere(run: Run, progress: Progress) -> CurrentPlan:
    """Read a run's inputs and its CURRENT_DAPS. They and any repeaters are the only sites."""
    inputs = read_meters(run, "CURRENT_DAPS", progress)
    study, frame = inputs.study, inputs.frame
    daps = read_daps(without_stray_devices(inputs.poles, frame, study.meters.points), frame)
    firsts, site = np.unique(daps.physical(), return_inverse=True)
    sites = daps.take(firsts)
    fields = (run.text(setting.name) for setting in settings_of(Owner.POLES, SiteValue))
    layer = with_own_ids(sites, list(filter(None, fields)), progress)
    kinds = np.maximum(read_kinds(sites.layer, study.types), PLAIN)
    poles = Poles(
        sites.points,
        name=layer.name,
        standing=np.where(sites.in_service, kinds, NO_KIND),
        are_candidates=False,
        **read_values(run, Poles, Owner.POLES),
    )
    cost, pole_cost = _costs(run, daps, study, progress)
    poles = replace(poles, cost=None if pole_cost is None else pole_cost[firsts])
    poles, layer, repeaters = add_repeaters(run, poles, layer, frame, study.meters, progress)
    site_values = read_site_values(run, layer, Owner.POLES, without="COST_FIELD")
    poles = replace(poles, unlisted=0, **site_values)
    inputs = replace(inputs, study=replace(study, poles=poles, repeaters=repeaters), poles=layer)
    return _current_plan(completed(run, inputs, progress), daps, site, cost, progress)


def _current_plan(
    inputs: Inputs, daps: DapLayer, site: Ints, cost: Floats | None, progress: Progress
) -> CurrentPlan:
    study = inputs.study
    if not study.types and any(daps.layer.values("dap_type")):
        progress.warn(
            tr(
                "{name} names DAP types, but DAP_TYPES is not set. Every DAP gets the plain radio.",
                name=daps.layer.name,
            )
        )
    deployment = daps.deployment(study, site, cost, daps.assignment(inputs.meters), progress)
    return CurrentPlan(inputs, deployment, daps)


def _poles_under(daps: DapLayer, inputs: Inputs, snap_m: float, progress: Progress) -> Ints:
    """Return the pole that each DAP stands on. Its pole_id decides among poles that are as near."""
    named = inputs.poles.find(daps.layer.values("pole_id"))
    pole = inputs.study.poles.snap(daps.points, named, snap_m)
    daps.refuse(
        pole == NO_POLE,
        tr(
            "have no pole within {snap:g} m. Move them onto poles, or raise the snap distance.",
            snap=snap_m,
        ),
    )
    if len(astray := np.flatnonzero((named != NO_POLE) & (named != pole))):
        progress.warn(
            tr(
                "{name}: {features} are not at the pole that their pole_id names. Each "
                "gets the pole where it stands.",
                name=daps.layer.name,
                features=daps.layer.named(astray),
            )
        )
    return pole


def _costs(
    run: Run, daps: DapLayer, study: Study, progress: Progress
) -> tuple[Floats | None, Floats | None]:
    """Return each DAP's whole cost from a plan's own field, or else its pole's from COST_FIELD.

    The other of the two is None.
    """
    field = run.text("COST_FIELD")
    is_whole = daps.is_a_plans and field.lower() in ("", "cost")
    if not (field or is_whole):
        return None, None
    is_new, layer = ~daps.in_service, daps.layer
    cost = layer.numbers(field or "cost", blank=np.nan)
    unknown = np.isnan(cost) & is_new
    if not daps.is_a_plans:
        daps.refuse(unknown, tr("have no cost. Fill it in, or filter them out."))
    if is_whole:  # One with a type and no cost gets that type's price.
        unknown &= read_kinds(layer, study.types) == NO_KIND
    known = cost[is_new & ~np.isnan(cost)]
    if unknown.any() and len(known):
        cost[unknown] = np.median(known)
        if known.min() < known.max():
            progress.warn(
                tr(
                    "{name}: {features} have no cost, so the median of the others, "
                    "{cost:,.10g}, is used. Fill it in for a true total.",
                    name=layer.name,
                    features=layer.named(np.flatnonzero(unknown)),
                    cost=np.median(known),
                )
            )
    return (cost, None) if is_whole else (None, np.nan_to_num(cost))
