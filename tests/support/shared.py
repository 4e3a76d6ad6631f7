"""The reference data, which is other people's and lies beside the repository."""

import csv
from functools import cache
from pathlib import Path

import numpy as np
import pytest

DATA = Path(__file__).resolve().parents[3] / "shared" / "data"

#: `make test-data` runs the tests with this mark, which skip where the data is absent.
needs_data = pytest.mark.real_data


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
        return [
            pytest.param(row, id="-".join(list(row.values())[:5]), marks=needs_data)
            for row in csv.DictReader(file)
        ]
