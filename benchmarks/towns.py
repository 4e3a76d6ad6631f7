"""The towns that are measured. The real ones are other people's data, beside the repository."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from dap_planner.arrays import Floats

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"


def real(dataset: str, poles: str = "poles") -> tuple[Floats, Floats]:
    """Longitudes and latitudes of the meters and the poles."""
    return _read(DATA / dataset / "meters.csv"), _read(DATA / dataset / f"{poles}.csv")


def _read(path: Path) -> Floats:
    return np.loadtxt(path, delimiter=",", skiprows=1, usecols=(1, 2))
