"""Bad values in some rows. They stop the run, unless it can go on without those rows' groups."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Callable

import numpy as np

from ...arrays import Ints
from ...errors import InputError


@dataclass(frozen=True)
class Fault:
    rows: Ints
    #: The message for any of those rows, with the cause and the cure.
    describe: Callable[[Ints], str]

    def of_sites(self, row: Ints) -> Fault:
        """The same for sites, given the row of each."""
        sites = np.flatnonzero(np.isin(row, self.rows))
        return replace(self, rows=sites, describe=lambda some: self.describe(np.unique(row[some])))


#: What is done about a fault. If it returns, the bad values are read as empty.
Report = Callable[[Fault], None]


def refuse(fault: Fault) -> None:
    raise InputError(fault.describe(fault.rows))
