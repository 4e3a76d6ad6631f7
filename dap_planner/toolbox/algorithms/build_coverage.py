"""The tool “Build coverage”."""

from __future__ import annotations

from itertools import chain
from typing import Any

import numpy as np
from qgis.core import QgsProcessingOutputNumber

from ...arrays import Ints, row_sizes
from ...assessment.reasons import Reasons
from ...assessment.status import Status, meter_status
from ...candidates.build import build_candidates
from ...cover.split import thesis_memory_mb
from ...network.coverage import Coverage
from ...network.routes import Routes
from ...runtime.language import tr
from ...runtime.progress import Progress
from ...settings.kinds import Owner
from ...study.checks import checked
from ...study.study import Study
from .. import forms
from ..groups import Group
from ..reading.inputs import Inputs, read_inputs
from ..reading.settings import read_search
from ..run import Run
from ..writing import styles
from ..writing.loading import PLANS
from ..writing.plan_columns import (
    meter_type_column,
    reason_columns,
    route_columns,
    status_column,
    with_rows,
)
from ..writing.sinks import Column, Layer, Rows, write_layers
from ..writing.trial_write import try_outputs
from .base import BASIC_RADIO, BASIC_SITES, Algorithm


class BuildCoverage(Algorithm):
    """The tool that lists the meters which a DAP on each pole would reach."""

    ID = "build_coverage"
    GROUP, MAP_FAMILY = Group.ADVANCED, PLANS
    TAKES = (Owner.METERS, Owner.POLES, Owner.RADIO, Owner.OBSTACLES, "MEMORY_LIMIT")
    #: These bear on which DAPs are chosen, and not on what a DAP would reach.
    WITHOUT = (
        *("WEIGHT_FIELD", "GROUP_FIELD", "REDUNDANCY_FIELD", "READ_FIELD", "READ_HOPS_FIELD"),
        *("COST_FIELD", "EXISTING_DAPS", "POLE_FILTER", "ALLOWED_AREA", "EXCLUDED_AREA"),
        *("REPEATER_RANGE", "EXISTING_REPEATERS"),
    )
    BASIC = (*BASIC_SITES, *BASIC_RADIO, "DEM")

    def displayName(self) -> str:
        return tr("Build coverage")

    def paragraphs(self) -> list[str]:
        return [
            tr("Lists which meters a DAP on each pole would reach, and by what route."),
            tr(
                "Use it to check the radio settings before planning, or to edit the links. The "
                "planning tools take the table in place of the radio; give them the same id fields."
            ),
            tr("If meters have no pole in reach, the meter status says why."),
        ]

    def outputs(self) -> list[forms.Parameter]:
        pairs = tr("A row for each pole and each meter that it reaches.")
        poles = tr("Every pole, and how many meters it reaches.")
        meters = tr("Every meter, and how many poles reach it.")
        return [
            forms.sink("COVERAGE", tr("Coverage table"), pairs, forms.TABLE),
            forms.sink("POLE_REACH", tr("Pole reach"), poles, forms.POINTS),
            forms.sink("METER_STATUS", tr("Meter status"), meters, forms.POINTS),
        ]

    def numbers(self) -> list[Any]:
        return [
            QgsProcessingOutputNumber("PAIR_COUNT", tr("Pole–meter pairs in reach")),
            QgsProcessingOutputNumber("DENSITY", tr("Density of the coverage matrix")),
            QgsProcessingOutputNumber("UNREACHABLE_COUNT", tr("Meters with no pole in reach")),
            QgsProcessingOutputNumber(
                "MEMORY_ESTIMATE_MB", tr("The thesis's memory estimate (MB)")
            ),
        ]

    def perform(self, run: Run) -> dict[str, Any]:
        progress = run.progress
        inputs = read_inputs(run, progress.part(0, 0.15))
        try_outputs(run, inputs)
        study = checked(inputs.study, progress)
        candidates = build_candidates(
            study, read_search(run).memory_limit_mb, progress.part(0.15, 0.4)
        )
        coverage, in_reach = candidates.coverage, candidates.in_reach
        status = meter_status(inputs.study, in_reach, in_reach)
        makers = {
            "COVERAGE": lambda: _table(inputs, coverage, progress.quiet()),
            "POLE_REACH": lambda: _pole_reach(inputs, coverage),
            "METER_STATUS": lambda: _meter_status(
                inputs, study, in_reach, status, progress.quiet()
            ),
        }
        write_layers(run, makers, progress.part(0.4, 1))
        unreachable = int((status == Status.UNREACHABLE).sum())
        run.summary = [tr("Meters with no pole in reach: {count:,}.", count=unreachable)]
        return {
            "PAIR_COUNT": coverage.pair_count,
            "DENSITY": coverage.pair_count / max(len(inputs.meters) * len(inputs.poles), 1),
            "UNREACHABLE_COUNT": unreachable,
            "MEMORY_ESTIMATE_MB": thesis_memory_mb(len(inputs.meters), len(inputs.poles)),
        }


def _table(inputs: Inputs, coverage: Coverage, progress: Progress) -> Layer:
    batches = chain([Routes.join([])], coverage.trace(np.arange(len(inputs.poles)), progress))
    return Layer(
        (Rows(route_columns(inputs, routes)) for routes in batches), total=coverage.pair_count
    )


def _pole_reach(inputs: Inputs, coverage: Coverage) -> Layer:
    sites = np.arange(len(inputs.poles))
    columns = {
        "pole_id": Column.ids(inputs.poles, sites),
        "meters": Column.of(row_sizes(coverage.reach)),
    }
    return Layer.of_sites(inputs.poles, sites, columns, styles.POLES)


def _meter_status(
    inputs: Inputs, study: Study, in_reach: Ints, status: Ints, progress: Progress
) -> Layer:
    """Return the meters' layer, as if every pole had a DAP."""
    sites = np.arange(len(inputs.meters))
    columns = {
        "meter_id": Column.ids(inputs.meters, sites),
        "status": status_column(status),
        "required": Column.of(inputs.study.required),
        "redundancy": Column.of(in_reach),
        "in_reach": Column.of(in_reach),
        **reason_columns(inputs, Reasons(study).of(status, in_reach, in_reach, progress)),
        **meter_type_column(study),
    }
    return Layer.of_sites(
        inputs.meters, sites, columns, with_rows(styles.METER_STATUS, inputs)
    ).with_short_legend()
