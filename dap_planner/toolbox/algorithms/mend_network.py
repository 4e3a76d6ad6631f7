"""The tool “Mend a network”."""

from __future__ import annotations

from typing import Any, ClassVar

import numpy as np

from ...calibration.survey import SurveyKind
from ...errors import InputError
from ...planning.evaluate import given_daps
from ...planning.planner import evaluate_plan, make_plan
from ...runtime.language import tr
from .. import forms
from ..groups import Group
from ..reading.head_end import read_running_network
from ..reading.settings import read_requirements, read_search
from ..run import Run
from ..writing.crew import write_spreadsheet
from ..writing.mending_layers import dead_spot_layer, visit_layer
from ..writing.report import write_radio_profile
from ..writing.sinks import write_layers
from ..writing.trial_write import try_outputs
from .base import BASIC_SITES, PLANNING
from .export_plan import CREW_FORMATS
from .plan_outputs import PlanAlgorithm, group_totals, write_plan

_EXPORT = ("READINGS", "READING_METER_FIELD", "SIGNAL_FIELD", "READING_DAP_FIELD")


class MendNetwork(PlanAlgorithm):
    """The tool that says why a running network's meters are unread, and plans the cheapest fix."""

    ID, GROUP, MANUAL_PAGE = "mend_network", Group.START, "extend"
    TAKES = (*PLANNING, "SURVEY_KIND", "SNR_FIELD", "FLOOR_FIELD")
    #: These leave nothing to chance, or ask for safe routes.
    WITHOUT = (
        *("RANGE", "RELAY_RANGE", "COVERAGE", "PACKET_BITS", "PRINTED_TABLES", "METHOD", "SOLVER"),
        *("REDUNDANCY", "REDUNDANCY_FIELD", "TARGET_COVERAGE", "METER_POLE_FIELD", "FIT_ON_AIR"),
    )
    FIELDS_FROM = (("SURVEY_DAPS", "EXISTING_DAPS"),)
    #: Each is advanced here or in other tools, where an inherited value would go unseen.
    OWN_SETTINGS = (
        *("READ_FIELD", "READ_HOPS_FIELD", "VISIT_COST"),
        *("MAX_HOPS", "CONFIDENCE", "SURVEY_KIND"),
    )
    #: An export of every DAP that heard fits rightly as the best one's too, but not the reverse.
    DEFAULTS: ClassVar = {"SURVEY_KIND": int(SurveyKind.BEST), "MAX_HOPS": 1}
    BASIC = (
        *(*BASIC_SITES, "COST_FIELD", "EXISTING_DAPS", "SURVEY_DAP_ID", "READ_FIELD", *_EXPORT),
        *("TECHNOLOGY", "RADIO_PROFILE", "READ_RATE", "BUDGET", "VISIT_COST", "CURRENCY"),
    )

    def displayName(self) -> str:
        return tr("Mend a network")

    def paragraphs(self) -> list[str]:
        return [
            tr(
                "Says why the meters of a running network are unread, what to build, and which "
                "meters to visit."
            ),
            tr(
                "Give it your head-end's export, in which a meter with no row is unread. If the "
                "export has signals, the radio is fitted to them. Or give a field of the meters "
                "that says whether each is read."
            ),
            tr(
                "Set one goal: a read rate, a budget, or the cost of a visit. With none, it only "
                "explains the network, and builds nothing."
            ),
        ]

    def inputs(self) -> dict[str, forms.Parameter]:
        inputs = super().inputs()
        optional = forms.Parameter.Flag.FlagOptional
        for name in ("READINGS", "SIGNAL_FIELD"):
            inputs[name].setFlags(inputs[name].flags() | optional)
        inputs["EXISTING_DAPS"].setFlags(inputs["EXISTING_DAPS"].flags() & ~optional)
        inputs["READINGS"].setDescription(tr("Head-end's export"))
        inputs["READINGS"].setHelp(tr("A table with a row for each reading, over some days."))
        inputs["SIGNAL_FIELD"].setHelp(
            tr("Received power, such as -97. The radio is fitted to it.")
        )
        inputs["SURVEY_DAP_ID"].setDescription(tr("Existing DAPs' id field"))
        inputs["SURVEY_DAP_ID"].setHelp(tr("The ids by which the export names the DAPs."))
        inputs["CONFIDENCE"].setGuiDefaultValueOverride(None)
        return inputs

    def outputs(self) -> list[forms.Parameter]:
        spots = tr("A polygon around each group of neighbours that should be heard, and are not.")
        visits = tr("The unread meters that a DAP is unlikely to help, with their own attributes.")
        spreadsheets = f"{tr('Excel files (*.xlsx)')};;{tr('CSV files (*.csv)')}"
        plan_file, report, *layers = super().outputs()
        return [
            plan_file,
            report,
            forms.sink("DEAD_SPOTS", tr("Dead spots"), spots, forms.POLYGONS),
            forms.sink("VISITS", tr("Visits"), visits, forms.POINTS),
            forms.file("VISIT_LIST", tr("List of visits"), visits, spreadsheets),
            *layers,
            group_totals(),
            forms.profile(by_default=False),
        ]

    def perform(self, run: Run) -> dict[str, Any]:
        if run.given("VISIT_LIST") and run.targets["VISIT_LIST"].driver not in CREW_FORMATS:
            raise InputError(
                tr("The list of visits is a spreadsheet. End its name in .xlsx or .csv.")
            )
        search, progress = read_search(run), run.progress
        has_goal = bool(read_requirements(run).goals)
        inputs = read_running_network(run, progress.part(0, 0.35))
        try_outputs(run, inputs)
        study = inputs.study
        if has_goal:
            plan = make_plan(study, search, progress.part(0.35, 0.75))
        else:
            none = np.zeros(0, np.intp)
            running = given_daps(study, none, none, progress)
            plan = evaluate_plan(study, running, search, progress.part(0.35, 0.75))
        numbers = write_plan(run, inputs, plan, progress.part(0.75, 0.95))
        makers = {
            "DEAD_SPOTS": lambda: dead_spot_layer(inputs, plan, progress.quiet()),
            "VISITS": lambda: visit_layer(inputs, plan),
        }
        write_layers(run, makers, progress.part(0.95, 1))
        if run.given("VISIT_LIST"):
            write_spreadsheet(
                run.targets["VISIT_LIST"], visit_layer(inputs, plan), progress.quiet()
            )
        write_radio_profile(run, study.radio)
        return numbers
