"""What the read rate adds to a plan, and how it and the calibration grow."""

from __future__ import annotations

import time
from collections.abc import Iterator
from typing import Any

import numpy as np

import dap_planner
from dap_planner.arrays import Floats

from . import towns
from .measure import measure, print_table, verdict

_RADIO: dict[str, Any] = {"technology": "wi-sun 868", "max_hops": 4}
_ONE_HOP: dict[str, dict[str, Any]] = {
    "LoRaWAN EU868": {"technology": "lorawan eu868"},
    "LoRaWAN EU868, capacity 1,000": {"technology": "lorawan eu868", "capacity": 1000},
    "Wi-SUN 868": {"technology": "wi-sun 868"},
}
#: The commit of version 1.0.0, and the most of its time that a mesh's rates may take.
_EARLIER, _MOST_SHARE = "3ad1037", 0.5
#: So many copies of a town may take so many times as long.
_COPIES, _MOST_GROWTH = 10, 12


def run() -> None:
    head = (
        "Case",
        "DAPs",
        "Expected, %",
        "Assured, %",
        "Both, s",
        "× 1.0.0",
        "Goal",
        "Failures, s",
        "Peak MB",
    )
    print_table("Read rate: Wi-SUN 868, urban, 4 hops", head, _meshes())
    growth_head = "Radio", "Copies are", "One, s", "× one", "Goal", "× one in 1.0.0"
    print_table(f"Read rate at one hop: {_COPIES} Cambridges", growth_head, _growth())
    title = "Calibration: 20 DAPs, half the packets lost"
    print_table(title, ("Readings", "Seconds", "× the first"), _calibrations())


def _meshes() -> Iterator[tuple[object, ...]]:
    meters, poles = towns.real("cambridge", "street_lights")
    daps = poles[dap_planner.plan(meters, poles, **_RADIO, time_limit_s=5).daps]
    few = poles[dap_planner.plan(meters, poles, **_RADIO, time_limit_s=5, budget=8).daps]
    cases = ("Cambridge", 1, daps), ("A budget of 8", 1, few), ("8 copies", 8, daps)
    for name, copies, its_daps in cases:
        town = towns.side_by_side(meters, copies), towns.side_by_side(its_daps, copies)
        found = measure(_read_rates, *town, with_failures=True, **_RADIO)
        expected, assured, seconds, failures_s = found.result
        share = seconds / measure(_read_rates, *town, commit=_EARLIER, **_RADIO).result[2]
        goal = f"{_MOST_SHARE:g} ×: {verdict(share <= _MOST_SHARE)}" if copies == 1 else "–"
        rates = f"{expected:.2f}", f"{assured:.2f}", f"{seconds:.1f}", f"{share:.2f}"
        yield name, len(town[1]), *rates, goal, f"{failures_s:.1f}", f"{found.peak_mb:.0f}"


def _growth() -> Iterator[tuple[object, ...]]:
    meters, poles = towns.real("cambridge", "street_lights")
    layouts = {"apart": towns.APART_DEGREES, "adjoining": np.ptp(meters[:, 0])}
    for name, radio in _ONE_HOP.items():
        daps = poles[dap_planner.plan(meters, poles, **radio, time_limit_s=3).daps]
        one_s = [_seconds(meters, daps, commit, radio) for commit in (None, _EARLIER)]
        for layout, degrees in layouts.items():
            town = (
                towns.side_by_side(meters, _COPIES, degrees),
                towns.side_by_side(daps, _COPIES, degrees),
            )
            now, earlier = np.divide(
                [_seconds(*town, commit, radio) for commit in (None, _EARLIER)], one_s
            )
            goal = f"{_MOST_GROWTH} ×: {verdict(now <= _MOST_GROWTH)}"
            yield name, layout, f"{one_s[0]:.2f}", f"{now:.1f}", goal, f"{earlier:.1f}"


def _seconds(meters: Floats, daps: Floats, commit: str | None, radio: dict[str, Any]) -> float:
    """The time of both rates at the second try, when the tables of random numbers are made."""
    return float(measure(_read_rates, meters, daps, repeats=2, commit=commit, **radio).result[2])


def _read_rates(
    meters: Floats, daps: Floats, with_failures: bool = False, **radio: Any
) -> tuple[float | None, ...]:
    plan, start = dap_planner.evaluate(meters, daps, **radio), time.perf_counter()
    rates, rated = (plan.expected_read_rate, plan.assured_read_rate), time.perf_counter()
    if with_failures and plan.worst_failure_read_rate is None:
        raise ValueError("The plan has no failures to time.")
    return *rates, rated - start, time.perf_counter() - rated


def _calibrations() -> Iterator[tuple[object, ...]]:
    first = 0.0
    for count in (100_000, 1_000_000):
        rng = np.random.default_rng(0)
        daps, dap = rng.uniform(0, 20_000, (20, 2)), rng.integers(20, size=count)
        offsets = rng.normal(0, 800, (count, 2))
        margin_db = 35 * np.log10(950 / np.hypot(*offsets.T)) + rng.normal(0, 8, count)
        signal = np.where(margin_db > 0, np.minimum(margin_db - 107, -1), np.nan)
        given: dict[str, Any] = {"dap_of_reading": dap, "crs": None, "technology": "wi-sun 868"}
        seconds = measure(_calibrate, signal, daps[dap] + offsets, daps, repeats=2, **given).seconds
        first = first or seconds
        yield f"{count:,}", f"{seconds:.1f}", f"{seconds / first:.1f}"


def _calibrate(*arrays: Floats, **settings: Any) -> float:
    return dap_planner.calibrate(*arrays, **settings).range_m
