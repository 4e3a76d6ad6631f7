"""Parameter values → the core's settings. What the user left out keeps the core's default."""

from __future__ import annotations

import re
from typing import Any

from ...cover.search import Search
from ...errors import InputError
from ...radio.model import Radio
from ...radio.profile import radio_of, read_profile
from ...radio.technologies import Technology
from ...runtime.language import tr
from ...settings.kinds import Flag, Number, Options, Owner, Value
from ...settings.table import MOST_HOPS, settings_of
from ...settings.values import fields_of
from ...study.requirements import Requirements
from ...study.study import Study
from ..run import Run


def read_radio(run: Run) -> Radio:
    """Return a run's radio: its profile or its technology, with the numbers that the user set."""
    profile, values = read_radio_profile(run), read_values(run, Radio, Owner.RADIO)
    if profile and values["technology"] == run.algorithm.DEFAULTS.get("TECHNOLOGY"):
        del values["technology"]  # Nobody chose it, so the profile takes its place in silence.
    return radio_of(profile, values, run.progress)


def read_radio_profile(run: Run) -> Radio | None:
    """Return the radio in a run's profile, or None if it was given no profile."""
    if not run.given("RADIO_PROFILE"):
        return None
    radio = read_profile(run.value("File", "RADIO_PROFILE"))
    if radio.technology not in run.algorithm.CHOICES.get("TECHNOLOGY", Technology):
        raise InputError(
            tr(
                "RADIO_PROFILE is for {radio}, which “{tool}” does not plan. Choose another "
                "profile, clear it, or use “Plan DAPs (MOSKOU)”, which takes every radio.",
                radio=radio.data_sheet.label,
                tool=run.algorithm.displayName(),
            )
        )
    return radio


def read_values(run: Run, holder: type, owner: Owner) -> dict[str, Any]:
    """Return an owner's single values that are set, as keywords of the class that holds them."""
    values = {setting.keyword: _value(run, setting) for setting in settings_of(owner, Value)}
    return fields_of(holder, values)


def _value(run: Run, setting: Value) -> Any:
    if isinstance(setting, Number):
        number = run.number(setting.name)
        is_count = number is not None and setting.is_whole and number.is_integer()
        return int(number or 0) if is_count else number
    if isinstance(setting, Options):
        return run.choice(setting.name)
    if isinstance(setting, Flag):
        return run.flag(setting.name)
    return run.text(setting.name).strip() or None


def read_requirements(run: Run) -> Requirements:
    """Return what a run asks of a plan."""
    values = read_values(run, Requirements, Owner.REQUIREMENTS)
    if "PAYLOAD" in run.algorithm.DEFAULTS and not run.given("READING_INTERVAL"):
        del values["payload_bytes"], values["fit_on_air"]  # The interval turns these defaults on.
    return Requirements(**values)


def read_search(run: Run) -> Search:
    """Return the settings of a run's optimisation."""
    return Search(**read_values(run, Search, Owner.SEARCH))


def read_lists(run: Run) -> list[list[Any]]:
    """Return the hops, the redundancies, the budgets, the targets and the read rates to compare."""
    requirements, lists = read_requirements(run), []
    goal = "".join(requirements.goals)
    for name, single, is_set in (
        ("HOPS_LIST", "MAX_HOPS", requirements.max_hops != Requirements.max_hops),
        ("REDUNDANCY_LIST", "REDUNDANCY", requirements.redundancy != Requirements.redundancy),
        ("BUDGET_LIST", goal, bool(goal)),
        ("TARGET_LIST", goal, bool(goal)),
        ("READ_RATE_LIST", goal, bool(goal)),
    ):
        lists.append(_number_list(run, name))
        if lists[-1] and is_set:
            raise InputError(
                tr("{list} takes the place of {single}. Clear one.", list=name, single=single)
            )
    return lists


def has_repeaters(run: Run) -> bool:
    """Return whether a run is given repeaters, or may build some."""
    return run.given("REPEATER_COST") or run.given("EXISTING_REPEATERS")


def most_hops(run: Run, radio: Radio) -> int | None:
    """Return a radio's limit on hops, if any. Where no meter relays, repeaters still may."""
    most = radio.data_sheet.most_hops
    return None if most == 1 and has_repeaters(run) else most


def possible_hops(run: Run, study: Study, hops: list[Any]) -> list[Any]:
    """Return those of some hop counts that the radio allows.

    One list serves for every radio. If none of it is possible, the study will say so.
    """
    possible = [count for count in hops if count <= study.most_hops]
    if not possible or possible == hops or study.most_hops == MOST_HOPS:
        return hops
    run.progress.info(
        tr(
            "{technology} allows no more hops than {most}, so more are not compared.",
            technology=study.radio.data_sheet.label,
            most=study.most_hops,
        )
    )
    return possible


def _number_list(run: Run, name: str) -> list[Any]:
    words = re.findall(r"[^\s,;]+", run.text(name))
    # A piece with a leading zero is the tail of a number such as 10,000.
    if wrong := [word for word in words if not re.fullmatch(r"(0|[1-9][0-9]*)(\.[0-9]+)?", word)]:
        raise InputError(
            tr(
                "{name}: “{word}” is not a number. Write plain numbers with no thousands marks, as "
                "in 500, 1000, 2500.5",
                name=run.label(name),
                word=wrong[0],
            )
        )
    return [float(word) for word in words]
