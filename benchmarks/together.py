"""Plans that combine repeaters, a read rate, capacity and costs, beside the best known."""

from __future__ import annotations

import csv
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from scipy.sparse.csgraph import shortest_path
from scipy.special import ndtr

import dap_planner
from dap_planner.arrays import Floats
from dap_planner.ground import earth
from dap_planner.radio.profile import write_profile
from dap_planner.radio.technologies import Technology

from . import towns
from .measure import Measured, measure, print_table, verdict
from .promise import EXPONENT, SIGMA_DB, known_radio

_SECONDS, _MOST_MB = 30, 2048
#: A plan may cost so many times the best known.
_NEAR_BEST = 1.05
_RATE = 98


def run() -> None:
    head = ("Town", "Rate, %", "Best known", "DAP Planner", "DAPs + repeaters", "Recount, %")
    head_of_use = ("Seconds", "MB", "Goal")
    print_table(f"Repeaters for a read rate, in {_SECONDS} s", head + head_of_use, _promise_rows())
    of_plan = ("Plan", "Cost", "DAPs + repeaters", "Promised rate, %", "At most")
    print_table(f"Other options, in {_SECONDS} s", of_plan + head_of_use, _other_rows())


def _other_rows() -> Iterator[tuple[object, ...]]:
    def row(name: str, found: Measured, most_cost: float) -> tuple[object, ...]:
        cost, devices, rate, fits = found.result
        is_met = cost <= most_cost and rate >= _RATE and fits and found.peak_mb < _MOST_MB
        used = f"{found.seconds:.0f}", f"{found.peak_mb:.0f}", verdict(is_met)
        return name, f"{cost:g}", devices, f"{rate:.2f}", f"{most_cost:g}", *used

    yield row("Water, 90% confidence", measure(planned_for_water, confidence=90), 126_000)
    yield row("Water", measure(planned_for_water), 81_000)
    yield row("Wi-SUN", alone := measure(planned_as_a_mesh), np.inf)
    yield row("Wi-SUN, repeaters", measure(planned_as_a_mesh, repeater_cost=0.2), alone.result[0])


def planned_for_water(**options: Any) -> tuple[Any, ...]:
    """Plan gateways among towers and cheap poles, by their cost over five years."""
    meters, sites = (
        np.genfromtxt(
            towns.DATA / "water" / name, None, delimiter=",", names=True, encoding="utf-8"
        )
        for name in ("meters.csv", "sites.csv")
    )
    return _figures(
        *(np.column_stack([table["lon"], table["lat"]]) for table in (meters, sites)),
        radio_profile=towns.DATA / "water" / "profile.json",
        costs=sites["tco5"],
        meter_type=meters["type"].tolist(),
        pole_heights_m=sites["height_m"],
        **options,
    )


def planned_as_a_mesh(**options: Any) -> tuple[Any, ...]:
    """Plan a mesh that must fit on the air, with backhaul in every third square of 500 m."""
    meters, poles = towns.real("cambridge", "utility_poles")
    points = earth.from_degrees(poles)
    has_backhaul = (earth.Plane(points).flatten(points) // 500) @ (1, 1) % 3 == 0
    options = {"technology": "wi-sun 915", "max_hops": 4, "confidence": 90, **options}
    airtime = {"reading_interval_min": 15, "payload_bytes": 100, "max_load": 20}
    return _figures(meters, poles, allowed=has_backhaul, **airtime, **options)


def _figures(meters: Floats, poles: Floats, **settings: Any) -> tuple[Any, ...]:
    plan = dap_planner.plan(meters, poles, read_rate=_RATE, time_limit_s=_SECONDS, **settings)
    rate = plan.assured_read_rate if "confidence" in settings else plan.expected_read_rate
    fits = plan.airtime is None or plan.airtime.fits
    return plan.total_cost, f"{len(plan.daps)} + {len(plan.repeaters)}", rate, fits


def _promise_rows() -> Iterator[tuple[object, ...]]:
    with (towns.DATA / "promise_repeaters.csv").open() as file:
        cases = list(csv.DictReader(file))
    for case in cases:
        found = measure(planned_for_a_rate, case)
        cost, daps, repeaters = found.result
        rate = recount(case, daps, repeaters)
        is_met = cost <= _NEAR_BEST * float(case["best_known"]) and found.peak_mb < _MOST_MB
        yield (
            *(case[name] for name in ("town", "read_rate", "best_known")),
            f"{cost:g}",
            f"{len(daps)} + {len(repeaters)}",
            f"{rate:.2f}",
            f"{found.seconds:.0f}",
            f"{found.peak_mb:.0f}",
            verdict(is_met and rate >= float(case["read_rate"])),
        )


def planned_for_a_rate(case: dict[str, str], **options: Any) -> tuple[Any, ...]:
    """The cost, the DAPs and the repeaters."""
    with tempfile.TemporaryDirectory() as folder:
        radio = known_radio(Technology.LORAWAN_EU868, float(case["median_range_m"]))
        write_profile(radio, profile := Path(folder, "radio.json"))
        plan = dap_planner.plan(
            *towns.real(case["town"], case["poles"]),
            radio_profile=profile,
            repeater_range_m=float(case["repeater_range_m"]),
            max_hops=int(case["max_hops"]),
            read_rate=float(case["read_rate"]),
            repeater_cost=float(case["repeater_cost"]),
            **{"time_limit_s": _SECONDS, **options},
        )
    return plan.total_cost, plan.daps, plan.repeaters


def recount(case: dict[str, str], daps: Floats, repeaters: Floats) -> float:
    """Return the expected read rate from coordinates, by an integral that shares no code."""
    meters, poles = map(earth.from_degrees, towns.real(case["town"], case["poles"]))
    devices = poles[np.append(daps, repeaters)]
    linked = np.linalg.norm(devices[:, None] - devices, axis=2) <= float(case["repeater_range_m"])
    levels = shortest_path(linked, unweighted=True, indices=range(len(daps))).min(axis=0)
    distance_m = np.linalg.norm(meters[:, None] - devices[levels < int(case["max_hops"])], axis=2)
    score = 10 * EXPONENT * np.log10(float(case["median_range_m"]) / distance_m.clip(1)) / SIGMA_DB
    shared, weights = np.polynomial.hermite_e.hermegauss(20)
    missed = [ndtr(-(score + 0.3**0.5 * z) / 0.7**0.5).prod(axis=1).mean() for z in shared]
    return 100 * (1 - float(weights @ missed / weights.sum()))
