"""The planner for plain Python: arrays and keywords in, a `Plan` out. See docs/python.md."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from ..cover.search import Search
from ..planning import planner
from ..planning.plan import Plan
from ..runtime.progress import Progress
from ..settings.values import built
from .given import from_indices, from_plan, listed_poles
from .inputs import read_poles, read_study, with_pole_settings
from .settings import RadioSettings, Settings, completed, lists

if TYPE_CHECKING:
    from typing_extensions import Unpack


@lists(RadioSettings, Settings)
def plan(
    meters: ArrayLike,
    poles: ArrayLike,
    *,
    progress: Progress | None = None,
    **settings: Unpack[Settings],
) -> Plan:
    """Choose the fewest, or cheapest, poles for DAPs.

    Args:
        meters: Coordinates, n × 2, x or longitude first.
        poles: Coordinates of the places where a DAP could go.
        progress: Receives the log and the warnings, and can cancel.
    """
    given, progress = completed(settings), progress or Progress()
    study = read_study(meters, read_poles(poles, given), given, progress)
    return planner.make_plan(study, built(Search, given), progress)


@lists(RadioSettings, Settings)
def post_optimize(
    meters: ArrayLike,
    poles: ArrayLike,
    daps: Plan | ArrayLike,
    *,
    types: Sequence[str] | None = None,
    progress: Progress | None = None,
    **settings: Unpack[Settings],
) -> Plan:
    """Make a plan cheaper with small changes, and leave no meter with less.

    Args:
        meters: Coordinates, n × 2, x or longitude first.
        poles: Coordinates of the places where a DAP could go.
        daps: Indices into ``poles``; or a `Plan`, which also brings its DAPs' types, groups and
            meters, and its existing DAPs. It does not bring its settings: give them again.
        types: For indices, the name of each DAP's type. Without them, each is of the widest.
        progress: Receives the log and the warnings, and can cancel.
    """
    given, progress = completed(settings), progress or Progress()
    sites = read_poles(poles, given)
    if isinstance(daps, Plan):
        study, deployment = from_plan(meters, sites, daps, types, given, progress)
    else:
        study, deployment = from_indices(meters, sites, daps, types, given, progress)
    return planner.improve_plan(study, deployment, built(Search, given), progress)


@lists(RadioSettings, Settings)
def evaluate(
    meters: ArrayLike,
    daps: Plan | ArrayLike,
    *,
    types: Sequence[str] | None = None,
    progress: Progress | None = None,
    **settings: Unpack[Settings],
) -> Plan:
    """Show what some DAPs do for the meters, and change nothing.

    Args:
        meters: Coordinates, n × 2, x or longitude first.
        daps: Their coordinates, which keywords for each pole then refer to; or a `Plan`, which
            brings its poles and costs, and its DAPs' types, groups and meters. It does not bring
            its radio or its requirements: give them again.
        types: For coordinates, the name of each DAP's type. Without them, each is of the widest.
        progress: Receives the log and the warnings, and can cancel.
    """
    given, progress = completed(settings), progress or Progress()
    if isinstance(daps, Plan):
        sites = with_pole_settings(listed_poles(daps), given)
        study, deployment = from_plan(meters, sites, daps, types, given, progress)
    else:
        sites = replace(read_poles(daps, given), are_candidates=False)
        everywhere = np.arange(len(sites))
        study, deployment = from_indices(meters, sites, everywhere, types, given, progress)
    return planner.evaluate_plan(study, deployment, built(Search, given), progress)


@lists(RadioSettings, Settings)
def compare(
    meters: ArrayLike,
    poles: ArrayLike,
    *,
    hops: Iterable[int] = (),
    redundancies: Iterable[int] = (),
    budgets: Iterable[float] = (),
    targets: Iterable[float] = (),
    read_rates: Iterable[float] = (),
    progress: Progress | None = None,
    **settings: Unpack[Settings],
) -> list[Plan]:
    """Plan every combination. Each plan's ``study.requirements`` says which it is.

    Args:
        meters: Coordinates, n × 2, x or longitude first.
        poles: Coordinates of the places where a DAP could go.
        hops: Values for ``max_hops``.
        redundancies: Values for ``redundancy``.
        budgets: Values for ``budget``. Each is a goal of its own, as is each of the next two.
        targets: Values for ``target_coverage``.
        read_rates: Values for ``read_rate``.
        progress: Receives the log and the warnings, and can cancel.
    """
    given, progress = completed(settings), progress or Progress()
    study = read_study(meters, read_poles(poles, given), given, progress)
    scenarios = study.requirements.variations(hops, redundancies, budgets, targets, read_rates)
    return planner.compare(study, scenarios, built(Search, given), progress)
