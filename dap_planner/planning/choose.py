"""Planning afresh: the best solution of the problem in `model`, or a plan for a read rate."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from ..arrays import Floats
from ..candidates.candidates import Candidates
from ..cover.driver import solve
from ..cover.search import Context
from ..runtime.progress import BestSoFar
from .devices import Devices, may_gain_by_repeaters, off_repeaters
from .model import plan_of, siting_problem
from .plan import Plan
from .read_rate.most_reads import plan_for_most_reads
from .read_rate.promise import plan_for_read_rate


def choose_devices(
    candidates: Candidates, context: Context, capacity_limit: Floats | None = None
) -> Plan:
    """Choose the best DAPs, and new repeaters if they have a cost. The study's repeaters stay."""
    offers = may_gain_by_repeaters(candidates.study)
    devices = Devices.of(off_repeaters(candidates), context, offers)
    return _choose(devices, capacity_limit, context.through(partial(as_plan, devices)))


def as_plan(devices: Devices, best: BestSoFar) -> BestSoFar:
    """Return a search's best columns as sites, with the devices that it took as given."""
    is_dap = devices.fixed & devices.is_dap
    is_dap[best.chosen] = devices.is_dap[best.chosen]
    return replace(best.plus(devices.spent), chosen=devices.site[is_dap])


def _choose(devices: Devices, capacity_limit: Floats | None, context: Context) -> Plan:
    study = devices.study
    if not study.counts_on_chance:
        solution = solve(siting_problem(devices, capacity_limit), context)
        return plan_of(devices, solution, context.clock, context.progress)
    if study.requirements.read_rate is None:
        return plan_for_most_reads(devices, context)
    safe = replace(study, requirements=study.requirements.without_goal())
    return plan_for_read_rate(
        devices,
        context,
        capacity_limit,
        safe_plan=partial(_choose, devices.in_study(safe), capacity_limit),
        plan_of_daps=partial(_choose, Devices.of(devices.candidates, context), capacity_limit),
    )
