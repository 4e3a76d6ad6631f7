"""Sentences on a plan's read rates, and on what they rest on."""

from __future__ import annotations

import numpy as np

from ..assessment.build_order import BuildOrder, fewest_after_a_perfect_survey
from ..planning.plan import Plan
from ..runtime.language import tr
from ..runtime.progress import Progress
from ..shadowing.worlds import PERFECT_SURVEY
from ..study.study import Study
from .words import derived_links, money, percent

#: Rates are shown to this many points.
_LAST_DIGIT = 0.01


def rates(plan: Plan, progress: Progress) -> list[str]:
    """Return sentences on the plan's read rates, if it has any."""
    expected, assured = plan.assessment.read_rates(progress)
    if expected is None or assured is None:
        return []
    said = [
        tr("Expected read rate: {rate} of the customers.", rate=percent(expected)),
        tr(
            "Assured read rate: {rate}, with {confidence:g}% confidence.",
            rate=percent(assured),
            confidence=plan.study.requirements.assured_confidence,
        ),
    ]
    if not plan.study.radio.is_calibrated:
        said.append(tr("These rates are estimates from an uncalibrated model."))
    return said


def sampling(plan: Plan, progress: Progress) -> list[str]:
    """Return a sentence on how far the choice of simulated worlds may have moved the rates."""
    if not plan.assessment.has_read_rate:
        return []
    expected, assured = np.maximum(plan.assessment.sampling_errors(progress), _LAST_DIGIT)
    said = tr(
        "Sampling may have moved the expected rate by up to {expected:.2f} points, and the assured "
        "rate by up to {assured:.2f}.",
        expected=expected,
        assured=assured,
    )
    return [said]


def with_a_worse_radio(plan: Plan, progress: Progress, worse_db: int) -> list[str]:
    """Return a sentence on the expected read rate if every link is weaker than the model's."""
    if (rate := plan.assessment.expected_read_rate(progress, worse_db)) is None:
        return []
    said = tr(
        "If the radio is {db} dB worse, expect {rate} to be read.", db=worse_db, rate=percent(rate)
    )
    return [said]


def with_a_better_survey(plan: Plan, order: BuildOrder, progress: Progress) -> list[str]:
    """Return sentences on what the survey's errors cost: in the assured rate, and in DAPs."""
    if (best := plan.assessment.assured_read_rate(progress, PERFECT_SURVEY)) is None:
        return []
    said = tr(
        "If a better survey confirmed the radio model, the assured read rate could rise to {rate}.",
        rate=percent(best),
    )
    requirements = plan.study.requirements
    if requirements.read_rate is None or requirements.confidence is None:
        return [said]
    needed = fewest_after_a_perfect_survey(plan.assessment, order, progress)
    if needed == len(order.devices):
        return [f"{said} {tr('That alone would save none of these devices.')}"]
    saving = tr(
        "The promise would then hold with the first {needed:,} of the {count:,} new devices, which "
        "would save a cost of {cost}.",
        needed=needed,
        count=len(order.devices),
        cost=money(order.cost[-1] - order.cost[needed], plan),
    )
    return [f"{said} {saving}"]


def calibration(study: Study) -> list[str]:
    """Return sentences on whether the radio model was calibrated, if the plan rests on one."""
    if not study.network.direct[0].model.has_link_budget:
        return []
    return [_calibration(study, is_mesh=study.requirements.max_hops > 1)]


def basis(study: Study) -> list[str]:
    """Return sentences on how the read rate is found, or on why there is none."""
    lines = []
    if not study.has_read_rate:
        lines.append(
            tr(
                "There is no expected read rate: a known range, a coverage table or a radio "
                "without shadowing leaves nothing to chance."
            )
        )
    elif study.requirements.max_hops > 1:
        lines.append(
            tr(
                "For a mesh the read rate is simulated. Its model was fitted to three measured "
                "meshes at 2.4 GHz, two of them indoors."
            )
        )
    return lines


def _calibration(study: Study, is_mesh: bool) -> str:
    if not (radio := study.radio).is_calibrated:
        return tr(
            "The radio is not calibrated. Such models have been wrong by tens of decibels in the "
            "field: make a survey, and run “Calibrate radio”."
        )
    models = [radio.direct, radio.relay, *([radio.pole] if study.uses_repeaters else [])]
    readings = sum(line.readings for line in {model.fitted_line for model in models})
    calibrated = tr("The radio was calibrated from {count:,} field readings.", count=readings)
    return " ".join([calibrated, *derived_links(radio, is_mesh, study.uses_repeaters)])
