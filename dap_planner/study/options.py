"""Settings that do not go together. Each is refused, or warned of, by name and before any work."""

from __future__ import annotations

import numpy as np

from ..errors import InputError
from ..radio.model import Radio
from ..radio.obstacles import Obstacles
from ..radio.technologies import PathLoss, Scenario
from ..runtime.language import tr
from ..runtime.progress import Progress
from .dap_types import DapType
from .study import Study


def check_options(study: Study, progress: Progress) -> None:
    """Refuse, or warn of, the study's settings that do not go together."""
    if len({dap_type.name for dap_type in study.types}) < len(study.types):
        raise InputError(tr("DAP_TYPES: two types have the same name. Give each its own."))
    for dap_type in study.types:
        _check_type(study, dap_type, progress)
    _check_meter_types(study, progress)
    if study.uses_repeaters:
        _check_repeaters(study, progress)
    if study.network.has_range:
        _check_radio(study, progress)
    else:
        _check_table(study, progress)


def check_read_rate(study: Study) -> None:
    """Refuse what has no meaning beside a goal that is reckoned in expected reads."""
    if not study.counts_on_chance:
        return
    if study.requirements.visit_cost is not None and not study.meters.has_head_end:
        raise InputError(
            tr("VISIT_COST is for the unread meters of a running network. Set READ_FIELD too.")
        )
    if (study.required > 1).any():
        name = "REDUNDANCY" if study.requirements.redundancy > 1 else "REDUNDANCY_FIELD"
        raise InputError(
            tr(
                "{name} has no meaning with {goal}, which already counts every DAP that a meter "
                "might reach. Clear one of them.",
                name=name,
                goal=study.requirements.goals[0],
            )
        )
    if study.has_read_rate or study.requirements.read_rate is None:
        return
    plain = study.network.direct[0].model
    cause = "DAP_TYPES (range_m)" if plain.has_shadowing else plain.chosen_by
    raise InputError(
        tr(
            "READ_RATE needs a radio with shadowing, and with this {name} nothing is left to "
            "chance. Use a radio profile or one of today's radios, or set TARGET_COVERAGE instead.",
            name=cause,
        )
    )


def _check_type(study: Study, dap_type: DapType, progress: Progress) -> None:
    radio, cure = study.radio, ""
    if not study.network.has_range and (dap_type.has_link_budget or dap_type.range_m):
        cure = tr("A COVERAGE table fixes the reach: clear them, or plan from the radio.")
    elif dap_type.has_link_budget and not dap_type.range_m and not radio.direct.has_link_budget:
        cure = tr("RANGE takes the place of the radio model: give it a range_m, or clear RANGE.")
    elif dap_type.sensitivity_dbm is not None and radio.data_sheet.modulation:
        cure = tr(
            "{technology} has no sensitivity: clear it, or choose another technology.",
            technology=radio.data_sheet.label,
        )
    if cure:
        cause = tr("DAP_TYPES: the radio figures of “{name}” cannot apply.", name=dap_type.name)
        raise InputError(f"{cause} {cure}")
    down_db, up_db = dap_type.gains_db(radio)
    if not dap_type.range_m and max(down_db, up_db) > 0 >= min(down_db, up_db):
        progress.warn(
            tr(
                "DAP_TYPES: “{name}” is better than the meters in one direction only, which adds "
                "no range, since a link must work both ways. To reach further it needs both more "
                "tx_power and a better sensitivity, or more antenna_gain or height.",
                name=dap_type.name,
            )
        )


def _check_repeaters(study: Study, progress: Progress) -> None:
    if not study.network.has_range:
        raise InputError(
            tr(
                "A COVERAGE table has no links between poles, so it cannot go with REPEATER_COST "
                "or EXISTING_REPEATERS. Plan from the radio, or clear those."
            )
        )
    links, lines = study.radio.pole, study.radio.fitted
    if study.obstacles and not links.has_link_budget:
        raise InputError(
            tr(
                "DEM and BUILDINGS add loss to the radio model, which REPEATER_RANGE or RANGE "
                "replaces between poles. Clear one or the other."
            )
        )
    if study.requirements.max_hops == 1:
        progress.warn(
            tr("A route over a repeater has two hops or more. Raise MAX_HOPS, or none is used.")
        )
    elif links.has_link_budget and not (lines and lines.pole):
        progress.warn(
            tr(
                "The links between poles are not calibrated, and every repeater depends on them. "
                "The model gives them {range_m:,.0f} m. Survey some with “Calibrate radio” as "
                "“Pole to pole”, or type REPEATER_RANGE.",
                range_m=links.range_m,
            )
        )


def _check_meter_types(study: Study, progress: Progress) -> None:
    """Warn of the values of meter types that the links' model has no use for."""
    meters, network = study.network.meters, study.network
    has_losses = meters.loss_db is not None or meters.loss_sigma_db is not None
    if not network.has_range and (has_losses or meters.relays is not None):
        progress.warn(
            tr(
                "The COVERAGE table fixes the routes, so meter types change none of them. Give the "
                "types to “Build coverage” instead."
            )
        )
    elif has_losses and not all(model.has_link_budget for model in network.models):
        progress.warn(
            tr(
                "A known range is the same for every meter, whatever the loss of its type. Clear "
                "the range, and use a radio or a profile, to plan for meters that are hard to hear."
            )
        )
    elif meters.loss_sigma_db is not None and not network.has_margins:
        progress.warn(tr("The thesis's radios take a meter type's loss, but not its spread."))


def _check_radio(study: Study, progress: Progress) -> None:
    radio, sheet, hops = study.radio, study.radio.data_sheet, study.requirements.max_hops
    if sheet.most_hops and hops > study.most_hops:
        said = tr(
            "MAX_HOPS is {hops:g}, but {technology} allows at most {most}: its meters do not relay "
            "beyond that. Lower it, or plan a mesh such as Wi-SUN.",
            hops=hops,
            technology=sheet.label,
            most=sheet.most_hops,
        )
        if sheet.most_hops == 1:
            said = f"{said} {tr('Or set REPEATER_COST.')}"
        raise InputError(said)
    fixed = [not model.has_link_budget for model in study.network.models]
    if study.obstacles and any(fixed):
        raise InputError(
            tr(
                "DEM and BUILDINGS add loss to the radio model, which a known range (RANGE, "
                "RELAY_RANGE or a type's range_m) replaces. Clear one or the other."
            )
        )
    plain = Radio(radio.technology, radio.scenario)
    has_overrides = radio.shadowing_db is not None or radio.printed_tables or radio.is_calibrated
    is_plain = sheet == plain.data_sheet and radio.min_sdr == plain.min_sdr and not has_overrides
    if all(fixed) and (not is_plain or _has_heights(study)):
        progress.warn(tr("The known range takes the place of the radio's figures and heights."))
    models = study.network.new_dap_models
    if modelled_m := [model.range_m for model in models if model.has_link_budget]:
        for doubt in radio.doubts(max(modelled_m)):
            progress.warn(doubt)
    if radio.is_calibrated and not all(fixed):
        _check_obstacles_of_the_fit(study, progress)
        return
    cluttered = radio.scenario is not Scenario.RURAL and sheet.path_loss is not PathLoss.FREE_SPACE
    if study.obstacles and study.obstacles.buildings and cluttered:
        progress.warn(
            tr(
                "Urban and suburban surroundings already allow for buildings, so BUILDINGS counts "
                "them twice. Choose rural surroundings with it."
            )
        )


def _check_obstacles_of_the_fit(study: Study, progress: Progress) -> None:
    """Warn if the obstacles differ from those that the radio was calibrated with.

    A fitted line holds the loss of whatever was not taken out of its readings.
    """
    obstacles = study.obstacles or Obstacles()
    lines = [model.fitted_line for model in study.network.models]
    for name, is_given, was_given in (
        ("DEM", bool(obstacles.terrain), {line.without_terrain for line in lines}),
        ("BUILDINGS", bool(obstacles.buildings), {line.without_buildings for line in lines}),
    ):
        if is_given and False in was_given:
            progress.warn(
                tr(
                    "The radio was calibrated without {name}, so the obstacles that the survey "
                    "felt count twice. Calibrate again with the same {name}, or clear it here.",
                    name=name,
                )
            )
        elif not is_given and True in was_given:
            progress.warn(
                tr(
                    "The radio was calibrated with {name}, so without it the plan is too hopeful. "
                    "Give the same {name} here.",
                    name=name,
                )
            )


def _check_table(study: Study, progress: Progress) -> None:
    if study.obstacles:
        raise InputError(
            tr(
                "A COVERAGE table fixes the links, so DEM and BUILDINGS cannot apply. Give them "
                "to “Build coverage” instead."
            )
        )
    if study.radio != Radio(min_sdr=study.radio.min_sdr) or _has_heights(study):
        progress.warn(tr("The COVERAGE table takes the place of the radio settings."))
    listed = np.isin(
        np.arange(len(study.poles)), study.coverage_table.pole if study.coverage_table else []
    )
    if count := (study.poles.existing & ~listed).sum():
        progress.warn(
            tr(
                "The COVERAGE table has no rows for {count:,} EXISTING_DAPS, so no meter uses "
                "them. Add them to the poles and build the table again.",
                count=count,
            )
        )


def _has_heights(study: Study) -> bool:
    return study.meters.height_m is not None or study.poles.height_m is not None
