"""Random towns with several options at once, and the evaluation of any part of their plans."""

from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np

import dap_planner
from dap_planner import DapType, MeterType
from support.oracles import scatter

#: With no time a search gives its first plan, checked and repaired, on any machine.
NO_TIME_S = 1e-6
METERS, POLES, SIDE_M = 70, 14, 520
#: A plan brings these with it.
_OF_THE_PLAN = ("existing", "existing_repeaters", "repeater_cost", "costs", "pole_heights_m")


@dataclass(frozen=True, eq=False)
class MixedTown:
    meters: np.ndarray
    poles: np.ndarray
    settings: dict

    @cached_property
    def plan(self):
        return dap_planner.plan(self.meters, self.poles, **self.settings)

    def evaluate(self, devices=None, **changed):
        """Evaluate the plan anew, with only some of its DAPs and then its repeaters."""
        plan = self.plan
        if devices is not None:
            devices, count = np.sort(devices), len(plan.placed)
            repeaters = plan.study.repeaters.take(devices[devices >= count] - count)
            assessment = replace(
                plan.assessment,
                study=replace(plan.study, repeaters=repeaters),
                deployment=plan.placed.take(devices[devices < count]),
            )
            plan = replace(plan, assessment=assessment)
        settings = {k: v for k, v in self.settings.items() if k not in _OF_THE_PLAN}
        return dap_planner.evaluate(self.meters, plan, **{**settings, **changed})

    def without(self, device):
        return self.evaluate(np.delete(np.arange(self.plan.assessment.device_count), device))


@cache
def mixed_town(seed, profile):
    """An odd seed has a promised read rate. Each town has four to six more options."""
    rng, (meters, poles) = np.random.default_rng(seed), scatter(seed, METERS, POLES, SIDE_M)
    if seed % 3 == 0:  # A block of flats, which fills its nearest DAP.
        meters[:30] = poles[0] + rng.uniform(-4, 4, (30, 2))
    hops, is_promised = int(rng.integers(2, 5)), seed % 2 == 1
    types = [DapType("small", 2), DapType("large", 3, antenna_gain_db=7, capacity=40)]
    repeaters = {"existing_repeaters": rng.uniform(0, SIDE_M, (3, 2))}
    options = [
        {"max_hops": hops},
        {"max_hops": hops, **(repeaters if is_promised else {"repeater_cost": 0.2})},
        {"capacity": int(rng.integers(9, 25))},
        {"weights": rng.choice([1, 1, 2, 3], METERS)},
        {"groups": np.arange(METERS) % 2},
        {"existing": rng.uniform(0, SIDE_M, (1, 2))},
        {"costs": rng.integers(1, 4, POLES)},
        {"pole_heights_m": rng.uniform(6, 14, POLES)},
        {"dap_types": types},
        {
            "meter_type": rng.choice(["", "pit"], METERS),
            "meter_types": [MeterType("pit", 9, 4, relays=False)],
        },
        {"confidence": 85} if is_promised else {"redundancy": 2},
    ]
    settings = {"crs": None, "radio_profile": profile, "time_limit_s": NO_TIME_S}
    if is_promised:
        settings["read_rate"] = int(rng.integers(60, 90))
    for number in rng.choice(len(options), rng.integers(4, 7), replace=False):
        settings.update(options[number])
    return MixedTown(meters, poles, settings)
