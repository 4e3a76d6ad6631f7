"""What a user asks of a meter, a pole or another plan, answered in a serial worker."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from qgis.core import QgsCoordinateTransformContext

from ...arrays import Floats, Ints
from ...assessment.reasons import Reason
from ...editing.draft import Draft
from ...editing.editor import Outcome
from ...editing.failure import failure_of
from ...explanation.change import Change
from ...explanation.cures import cures
from ...explanation.route import route_of
from ...planning.evaluate import REASSIGNING
from ...planning.plan import Plan
from ...planning.planner import evaluate_plan
from ...report import answers, words
from ...report.markup import tag
from ...report.section_chart import section_chart
from ...runtime.language import tr
from ...runtime.progress import Progress
from ...study.study import Study
from ..reading.inputs import Inputs
from ..reading.points import NO_SITE, PointLayer
from .patches import Mark, Patch, Patcher
from .plan_on_disk import PlanOnDisk


@dataclass(frozen=True)
class Answer:
    """A page that answers a question, and what the map shows with it."""

    html: str
    marks: Patch
    #: What each link of the page would make of the plan.
    drafts: list[Draft] = field(default_factory=list)
    #: The weakest link's cross-section in SVG, and the route's corners in the meters' CRS.
    chart: str = ""
    line: Floats | None = None
    #: Whether a fuller answer is to be had, which takes longer.
    has_more: bool = False
    #: The poles that the marks put a ring around.
    poles: Sequence[int] = ()


@dataclass(frozen=True)
class Inspector:
    """Answers what a user asks of a meter, a pole or another plan."""

    inputs: Inputs
    patcher: Patcher

    def meter(self, meter: int, outcome: Outcome, in_full: bool, progress: Progress) -> Answer:
        """Answer how a meter is reached, or why not, and ``in_full``, its chance and its cures."""
        assessment, names, draft = outcome.assessment, self.inputs.names, outcome.draft
        meter_xy, pole_xy = self.inputs.meters.xy, self.patcher.pole_xy
        route = route_of(assessment, meter, progress)
        needs_cures = outcome.reason[meter] != Reason.COVERED
        remedies = list(cures(assessment, meter, progress)) if needs_cures and in_full else None
        needs_chance = assessment.has_read_rate and not assessment.is_safe[meter]
        chance = None
        if needs_chance and in_full:
            chance = float(assessment.read_chances(progress.quiet()).chance[meter])
        changes = [cure.change for cure in remedies or []]
        sites = sorted(
            {
                change.site
                for change in changes
                if change.is_new or change.is_repeater or change.mast_m
            }
        )
        has_dap = draft.device_sites  # Such a pole has its label already.
        places = [Mark("pole", pole_xy[n], None if n in has_dap else names.poles[n]) for n in sites]
        corners = [*pole_xy[route.sites], *meter_xy[route.meters]]
        section = route.weakest.section if route.links else None
        return Answer(
            answers.meter_answer(outcome, meter, route, remedies, names, chance),
            self.patcher.marks({}, [*places, Mark("selected", meter_xy[meter])]),
            [_applied(change, outcome) for change in changes],
            section_chart(section) if section else "",
            np.array(corners),
            has_more=bool((needs_cures or needs_chance) and not in_full),
            poles=sites,
        )

    def pole(self, site: int, outcome: Outcome, in_full: bool, progress: Progress) -> Answer:
        """Answer for the device on a pole, or if it has none, whether it may have one."""
        draft = outcome.draft
        if site in draft.device_sites:
            return self.dap(site, outcome, in_full, progress)
        if draft.allowed[site]:
            said = tr("It has no device, and may have one.")
        elif is_barred(draft, site, self.inputs.study):
            said = tr("It is forbidden, so planning puts no device on it.")
        else:
            said = tr("It has no device, and may have only a repeater.")
        title = tr("Pole {pole}", pole=self.inputs.names.poles[site])
        marks = self.patcher.marks({}, [Mark("selected", self.patcher.pole_xy[site])])
        return Answer(tag("div", tag("h3", title), tag("p", said)), marks, poles=[site])

    def dap(self, site: int, outcome: Outcome, in_full: bool, progress: Progress) -> Answer:
        """Answer what depends on a site's device, and which poles could take its place.

        With a promised read rate those are slow to try, as its load and the rates without it are,
        so they wait for the answer ``in_full``.
        """
        study = outcome.assessment.study
        if site in outcome.draft.running:
            return self._running_device(site)
        in_full = in_full or not (study.counts_on_chance or study.has_airtime)
        load = _load_on(site, outcome, progress) if in_full else None
        failure, names = failure_of(outcome, site, progress.quiet(), in_full), self.inputs.names
        is_rated = in_full and study.counts_on_chance
        rates = words.read_rates(failure.after, progress.quiet()) if is_rated else ()
        pole_xy, others = self.patcher.pole_xy, failure.replacements or []
        places = [Mark("pole", pole_xy[other.site], names.poles[other.site]) for other in others]
        places.append(Mark("selected", pole_xy[site]))
        return Answer(
            answers.dap_answer(site, failure, names, site not in outcome.draft.sites, load, rates),
            self.patcher.marks({"worse": failure.cut_off, "weakened": failure.weakened}, places),
            [other.draft for other in others],
            has_more=not in_full,
            poles=[other.site for other in others],
        )

    def _running_device(self, site: int) -> Answer:
        said = tr(
            "It is a part of the running network. The head-end does not tell what would be read "
            "without it."
        )
        title = tr("Pole {pole}", pole=self.inputs.names.poles[site])
        marks = self.patcher.marks({}, [Mark("selected", self.patcher.pole_xy[site])])
        return Answer(tag("div", tag("h3", title), tag("p", said)), marks)

    def variant(
        self, other: Variant, outcome: Outcome, in_full: bool, progress: Progress
    ) -> Answer:
        """Answer how the plan differs from another plan file.

        Meters and poles are matched by their ids.
        """
        inputs, plan = self.inputs, outcome.plan
        other_inputs, other_plan = other.assessed(progress)
        for compared in (plan, other_plan):
            compared.assessment.read_rates(progress.quiet())
            compared.assessment.airtime(progress.quiet())
        poles, meters = _only_in(inputs, plan, other_inputs, other_plan)
        other_poles, other_meters = _only_in(other_inputs, other_plan, inputs, plan)
        only = [_named(inputs, poles, meters), _named(other_inputs, other_poles, other_meters)]
        worse = inputs.meters.find(other_inputs.meters.ids[n] for n in other_meters)
        xy = inputs.frame.to_map(other_inputs.poles.xy[other_poles], other_inputs.poles.crs)
        places = [Mark("pole", place, name) for place, name in zip(xy, only[1][0])]
        return Answer(
            answers.variants_answer([plan, other_plan], [tr("this plan"), other.path.stem], only),
            self.patcher.marks({"better": meters, "worse": worse[worse != NO_SITE]}, places),
        )


class Variant:
    """Another plan file, which is read once however often it is compared."""

    def __init__(self, path: Path, datums: QgsCoordinateTransformContext) -> None:
        self.path, self._datums = path, datums
        self._assessed: tuple[Inputs, Plan] | None = None

    def assessed(self, progress: Progress) -> tuple[Inputs, Plan]:
        """Return the file's inputs and its evaluated plan, reading it at the first call."""
        if self._assessed is None:
            silent = Progress(is_cancelled=progress.is_cancelled)
            stored = PlanOnDisk.read(self.path, self._datums, silent).stored
            plan = evaluate_plan(stored.inputs.study, stored.deployment, REASSIGNING, silent)
            self._assessed = stored.inputs, plan
        return self._assessed


def is_barred(draft: Draft, pole: int, study: Study) -> bool:
    """Return whether a pole may have none of the devices that a plan builds."""
    may_repeat = study.uses_repeaters and not draft.excluded[pole]
    return not (draft.allowed[pole] or may_repeat)


def _load_on(site: int, outcome: Outcome, progress: Progress) -> float | None:
    """Return the load of a site's device, if the plan has loads."""
    assessment = outcome.assessment
    if (airtime := assessment.airtime(progress.quiet())) is None:
        return None
    sites = assessment.device_sites
    return float(np.append(airtime.dap_load, airtime.repeater_load)[sites == site].max(initial=0))


def _applied(change: Change, outcome: Outcome) -> Draft:
    """Return the draft with a cure's new device. Other cures are no edits of a draft."""
    if change.is_repeater:
        cost = outcome.assessment.study.requirements.repeater_cost or 0
        return outcome.draft.with_repeater(change.site, cost)
    return outcome.draft.added(change.site, change.kind) if change.is_new else outcome.draft


def _only_in(inputs: Inputs, plan: Plan, others: Inputs, other: Plan) -> tuple[Ints, Ints]:
    """Return the poles that have a device, and the meters that have a DAP, in one plan only."""
    served, other_served = np.flatnonzero(plan.redundancy), np.flatnonzero(other.redundancy)
    poles = np.union1d(
        _only(inputs.poles, plan.placed.site, others.poles, other.placed.site),
        _only(inputs.poles, plan.study.repeaters.site, others.poles, other.study.repeaters.site),
    )
    return poles, _only(inputs.meters, served, others.meters, other_served)


def _named(inputs: Inputs, poles: Ints, meters: Ints) -> tuple[list[object], list[object]]:
    return [inputs.poles.names[n] for n in poles], [inputs.meters.names[n] for n in meters]


def _only(layer: PointLayer, sites: Ints, other: PointLayer, others: Ints) -> Ints:
    """Return those of some sites whose ids are not among some of another layer's."""
    return np.setdiff1d(sites, layer.find(other.ids[site] for site in others.tolist()))
