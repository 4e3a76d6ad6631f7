"""The towns that are measured. The real ones are other people's data, beside the repository."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from dap_planner.arrays import Floats

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"
#: Copies of a town that are so far apart do not hear each other.
APART_DEGREES = 0.5


def real(dataset: str, poles: str = "poles") -> tuple[Floats, Floats]:
    """Longitudes and latitudes of the meters and the poles."""
    return _read(DATA / dataset / "meters.csv"), _read(DATA / dataset / f"{poles}.csv")


def label(case: dict[str, str]) -> str:
    """For a row of one of the tables of cases."""
    name = case["dataset"] + ("" if case["poles"] == "poles" else f" {case['poles']}")
    return name.replace("_", " ")


def _read(path: Path) -> Floats:
    return np.loadtxt(path, delimiter=",", skiprows=1, usecols=(1, 2))


def copies(count: int) -> tuple[Floats, Floats]:
    """Of Florianópolis."""
    meters, poles = real("florianopolis")
    return side_by_side(meters, count), side_by_side(poles, count)


def side_by_side(lon_lat: Floats, count: int, degrees: float = APART_DEGREES) -> Floats:
    """The same points again and again, each time so much further east."""
    return (lon_lat + np.arange(count)[:, None, None] * (degrees, 0)).reshape(-1, 2)


def scattered(meters: int, seed: int) -> tuple[Floats, Floats]:
    """One connected town of 2,000 meters and 800 poles to the km², all at random."""
    rng, side = np.random.default_rng(seed), (meters / 2000) ** 0.5 / 111
    return rng.uniform(0, side, (meters, 2)), rng.uniform(0, side, (int(0.4 * meters), 2))


def cambridge_addresses() -> Floats:
    return np.loadtxt(DATA / "cambridge" / "meters.csv", delimiter=",", skiprows=1, usecols=3)
