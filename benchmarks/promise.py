"""Plans for a read rate, each recounted from coordinates by a simulation that shares no code."""

from __future__ import annotations

import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from scipy.spatial import cKDTree

import dap_planner
from dap_planner.arrays import Floats
from dap_planner.ground import earth
from dap_planner.radio.fitted import FittedLine, FittedLines
from dap_planner.radio.model import Radio
from dap_planner.radio.profile import write_profile
from dap_planner.radio.technologies import Technology

from . import towns
from .measure import measure, print_table, verdict

_SECONDS, _RATE = 30, 99
#: The radio: where half the links work, from a DAP and between meters.
_DAP_M, _RELAY_M, EXPONENT, SIGMA_DB = 300, 100, 3.5, 8
#: It was surveyed from so many DAPs that the survey's errors are nil, as the recount assumes.
_SURVEYED_DAPS = 10_000
_DRAWS = 100
#: A link carries the readings of others if its margin is above so many σ: it works once in ten.
_ROUTABLE = -1.28
_MOST_MB = 2048


def run() -> None:
    head = (
        "Meters",
        "Hops",
        "Confidence",
        "Capacity",
        "DAPs",
        "Expected, %",
        "Assured, %",
        "Recount, %",
        "× the limit",
        "Peak MB",
        "Goal",
    )
    with tempfile.TemporaryDirectory() as folder:
        write_profile(
            known_radio(Technology.WI_SUN_868, _DAP_M), profile := Path(folder, "radio.json")
        )
        print_table(f"Cambridge, a read rate of {_RATE}%, in {_SECONDS} s", head, _rows(profile))
        print_table(
            "Groups with a promise, 3 hops, in 2 s",
            ("Meters", "Groups", "× the limit"),
            [_groups(profile)],
        )


def _rows(profile: Path) -> Iterator[tuple[object, ...]]:
    town = towns.real("cambridge", "street_lights")
    # Copies of the town, hops, confidence, capacity, and the goal as a multiple of the time limit.
    cases = (
        (1, 1, None, None, 1.2),
        (1, 3, None, None, 1.2),
        (1, 3, 90, None, 1.2),
        (1, 3, 90, 2000, 2),
        (8, 3, 90, None, 2),
    )
    for copies, hops, confidence, capacity, goal in cases:
        meters, poles = (towns.side_by_side(xy, copies) for xy in town)
        given: dict[str, Any] = {"max_hops": hops, "capacity": capacity, "confidence": confidence}
        found = measure(_plan, meters, poles, radio_profile=profile, time_limit_s=_SECONDS, **given)
        daps, *rates = found.result
        recount = "–" if capacity or copies > 1 else _recount(meters, poles[daps], hops)
        asked = f"{len(meters):,}", hops, confidence or "–", capacity or "–"
        ratio, fits = found.seconds / _SECONDS, copies > 1 or found.peak_mb < _MOST_MB
        spent = (
            f"{ratio:.2f}",
            f"{found.peak_mb:.0f}",
            f"{goal:g} ×: {verdict(ratio <= goal and fits)}",
        )
        yield *asked, len(daps), *(f"{rate:.2f}" for rate in rates), recount, *spent


def _groups(profile: Path) -> tuple[object, ...]:
    rng, seconds = np.random.default_rng(0), 2
    meters, poles = rng.uniform(0, 2400, (1500, 2)), rng.uniform(0, 2400, (600, 2))
    given: dict[str, Any] = {"crs": None, "groups": (meters // 300) @ (1, 8), "max_hops": 3}
    found = measure(_plan, meters, poles, radio_profile=profile, time_limit_s=seconds, **given)
    return f"{len(meters):,}", 64, f"{found.seconds / seconds:.1f}"


def _plan(meters: Floats, poles: Floats, **settings: Any) -> tuple[Any, ...]:
    plan = dap_planner.plan(meters, poles, read_rate=_RATE, **settings)
    return plan.daps, plan.expected_read_rate, plan.assured_read_rate


def known_radio(technology: Technology, dap_m: float) -> Radio:
    """Return a radio with no survey error, half of whose links from a pole work at ``dap_m``."""
    usual = Radio(technology)
    sheet, lines = usual.data_sheet, []
    for model, range_m in ((usual.direct, dap_m), (usual.relay, _RELAY_M)):
        line = range_m, float(model.sent_dbm) - sheet.sensitivity_dbm, EXPONENT, SIGMA_DB
        survey = sheet.frequency_mhz, float(model.source_height_m), sheet.meter_height_m
        size = 10_000, 0, 10 * range_m
        lines.append(
            FittedLine(*line, 0, 0, 0, *survey, False, False, *size, dap_count=_SURVEYED_DAPS)
        )
    return usual.with_overrides({"fitted": FittedLines(*lines)})


def _recount(meters: Floats, daps: Floats, hops: int) -> str:
    """Return the expected and the assured rate, in worlds that draw every link that counts."""

    def scores(distance_m: Floats, median_m: float) -> Floats:
        return 10 * EXPONENT * np.log10(median_m / np.maximum(distance_m, 1)) / SIGMA_DB

    def noise(share: float, *shape: int) -> Floats:
        return share**0.5 * rng.standard_normal(shape, np.float32)

    rng, rates, plane = np.random.default_rng(1), [], earth.Plane(earth.from_degrees(meters))
    xy, dap_xy = (
        plane.flatten(earth.from_degrees(lon_lat)) @ (1, 1j) for lon_lat in (meters, daps)
    )
    direct = scores(abs(xy[:, None] - dap_xy), _DAP_M)
    tree = cKDTree(np.column_stack([xy.real, xy.imag]))
    routable_m = _RELAY_M * 10 ** (-_ROUTABLE * SIGMA_DB / 10 / EXPONENT)
    first, second = tree.query_pairs(routable_m if hops > 1 else 0, output_type="ndarray").T
    relay = scores(abs(xy[first] - xy[second]), _RELAY_M)
    for _ in range(_DRAWS):
        end, to_dap = noise(0.1, len(xy)), noise(0.2, *direct.shape)
        between, variance = noise(0.1, len(relay)), np.ones(len(relay))
        for _ in range(3):
            turned = xy * np.exp(7j * rng.random()) / _RELAY_M + rng.random() + 1j * rng.random()
            cells, cell = np.unique(
                np.floor(turned.real) + 1j * np.floor(turned.imag), return_inverse=True
            )
            end += noise(0.2 / 3, len(cells))[cell]
            to_dap += noise(0.5 / 3, len(cells), len(daps))[cell]
            near, far = cell[first], cell[second]
            between += noise(0.3 / 3, len(cells), len(cells))[
                np.minimum(near, far), np.maximum(near, far)
            ]
            variance += 0.4 / 3 * (near == far)
        hears = direct + end[:, None] + to_dap > 0
        works = relay + (end[first] + end[second] + between) / np.sqrt(variance) > 0
        near, far = first[works], second[works]
        relaying = np.array([hears.any(axis=1), (hears & (direct > _ROUTABLE)).any(axis=1)])
        for is_read in relaying:
            for _ in range(hops - 1):
                is_read[np.append(far[is_read[near]], near[is_read[far]])] = True
        rates.append(100 * (relaying | hears.any(axis=1)).mean(axis=1))
    expected, assured = np.transpose(rates)
    return f"{expected.mean():.2f}, {np.percentile(assured, 10):.2f}"
