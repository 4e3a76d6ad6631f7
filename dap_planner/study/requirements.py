"""What a plan must achieve."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

from ..errors import InputError
from ..runtime.language import tr
from ..settings.checks import check_settings
from ..settings.kinds import Owner
from ..settings.table import USUAL_CONFIDENCE, USUAL_MAX_LOAD

_GOALS = ("budget", "target_coverage", "read_rate", "visit_cost")
_ROUNDING = 1e-12


@dataclass(frozen=True)
class Requirements:
    """What a plan must achieve: hops, redundancy, capacity, and at most one goal."""

    max_hops: int = 1
    #: For meters that have none of their own.
    redundancy: int = 1
    #: Serve the most customers for at most this cost.
    budget: float | None = None
    #: Serve at least this percentage of all customers, as cheaply as can be.
    target_coverage: float | None = None
    #: The most customers that one DAP may be primary for, unless its type says otherwise.
    capacity: float | None = None
    #: Expect to read at least this percentage of all customers, as cheaply as can be.
    read_rate: float | None = None
    #: The percentage chance with which the read rate must be reached, in place of on average.
    confidence: float | None = None
    #: What a new repeater costs. Without it, a plan has no new ones.
    repeater_cost: float | None = None
    #: Each customer sends a reading once in so many minutes, of so many bytes.
    reading_interval_min: float | None = None
    payload_bytes: int | None = None
    #: LoRaWAN: that of every meter. Without it, each adapts its own.
    spreading_factor: int | None = None
    #: LoRaWAN: the uplink channels in use; None for the region's.
    channels: int | None = None
    #: Wi-SUN: the percentage of a DAP's time that readings may take. It acts as a capacity.
    max_load: float | None = None
    #: What it costs to mend one meter by hand. The plan has the least cost of devices and visits.
    visit_cost: float | None = None
    #: Wi-SUN: add DAPs until no device and no relay is too busy.
    fit_on_air: bool = False
    #: The text that people read beside every cost.
    currency: str | None = None

    def __post_init__(self) -> None:
        check_settings(self, Owner.REQUIREMENTS)
        if len(goals := self.goals) > 1:
            raise InputError(
                tr(
                    "{first} and {second} ask different questions. Set only one of them.",
                    first=goals[0],
                    second=goals[1],
                )
            )

    @property
    def goals(self) -> list[str]:
        """The names of the settings that are set in place of serving every meter."""
        return [name.upper() for name in _GOALS if getattr(self, name) is not None]

    def without_goal(self) -> Requirements:
        """Return the requirements that ask for a safe route for every meter."""
        no_goal: dict[str, Any] = dict.fromkeys(_GOALS)
        return replace(self, **no_goal)

    @property
    def most_missed(self) -> float:
        """The share of the customers that the read rate lets go unread, less a rounding error."""
        return 1 - (self.read_rate or 0) / 100 - _ROUNDING

    @property
    def assured_confidence(self) -> float:
        """The confidence of the assured read rate, as a percentage."""
        return self.confidence or USUAL_CONFIDENCE

    @property
    def is_partial(self) -> bool:
        """Whether a budget or a target lets the plan leave out meters that it could serve."""
        return self.budget is not None or self.target_coverage is not None

    @property
    def has_readings(self) -> bool:
        """Whether the readings have an interval and a size, so that their airtime is checked."""
        return self.reading_interval_min is not None and self.payload_bytes is not None

    @property
    def readings(self) -> tuple[float, int]:
        """The readings' interval in minutes and their size in bytes, where it `has_readings`."""
        return self.reading_interval_min or math.inf, int(self.payload_bytes or 0)

    @property
    def load_that_fits(self) -> float:
        """Wi-SUN: the highest load at which the readings fit on the air, as a percentage."""
        return self.max_load or USUAL_MAX_LOAD

    @property
    def must_fit_on_air(self) -> bool:
        """Whether there are readings, and the plan is to have enough DAPs for them."""
        return self.fit_on_air and self.has_readings

    @property
    def limits_load(self) -> bool:
        """Whether `load_that_fits` is a capacity of the DAPs, and not only checked."""
        return self.max_load is not None or self.must_fit_on_air

    def variations(
        self,
        hops: Iterable[int],
        redundancies: Iterable[int],
        budgets: Iterable[float],
        targets: Iterable[float] = (),
        read_rates: Iterable[float] = (),
    ) -> list[Requirements]:
        """Return every combination of hops, redundancy and one goal.

        An empty list keeps what is set.
        """
        goals: list[dict[str, Any]] = [
            {name: value}
            for name, values in zip(_GOALS, (budgets, targets, read_rates))
            for value in sorted(set(values))
        ]
        combinations = product(
            sorted(set(hops)) or [self.max_hops],
            sorted(set(redundancies)) or [self.redundancy],
            goals or [{}],
        )
        return [replace(self, max_hops=h, redundancy=r, **goal) for h, r, goal in combinations]
