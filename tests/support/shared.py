"""The reference data, which is other people's and lies beside the repository."""

import csv
from functools import cache
from pathlib import Path

import numpy as np
import pytest

DATA = Path(__file__).resolve().parents[3] / "shared" / "data"

needs_data = pytest.mark.skipif(not DATA.is_dir(), reason="the data in ../shared is absent")


@cache
def points(dataset, name):
    return np.loadtxt(DATA / dataset / f"{name}.csv", delimiter=",", skiprows=1, usecols=(1, 2))


def town(dataset, poles="poles"):
    return points(dataset, "meters"), points(dataset, poles)


def cases(table):
    """A table's rows as test parameters. Without the data, one that is skipped."""
    if not DATA.is_dir():
        return [pytest.param(None, marks=needs_data)]
    with (DATA / table).open() as file:
        return [pytest.param(r, id="-".join(list(r.values())[:5])) for r in csv.DictReader(file)]
