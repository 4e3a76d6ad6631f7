"""What a plan must achieve."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

from ..checks import check_number
from ..errors import InputError
from ..runtime.language import tr

MOST_HOPS = 64


@dataclass(frozen=True)
class Requirements:
    max_hops: int = 1
    #: For meters that have none of their own.
    redundancy: int = 1
    #: Serve the most customers for at most this cost.
    budget: float | None = None
    #: Serve at least this percentage of all customers, as cheaply as can be.
    target_coverage: float | None = None
    #: The most customers that one DAP may be primary for, unless its type says otherwise.
    capacity: float | None = None

    def __post_init__(self) -> None:
        check_number(tr("The number of hops"), self.max_hops, least=1, most=MOST_HOPS, whole=True)
        check_number(tr("The redundancy"), self.redundancy, least=1, whole=True)
        check_number(tr("The budget"), self.budget, least=0)
        check_number(tr("The target coverage"), self.target_coverage, above=0, most=100)
        check_number(tr("The capacity"), self.capacity, above=0)
        if self.budget is not None and self.target_coverage is not None:
            raise InputError(
                tr("BUDGET and TARGET_COVERAGE ask opposite questions. Set only one of them.")
            )

    @property
    def is_partial(self) -> bool:
        return self.budget is not None or self.target_coverage is not None

    def variations(
        self, hops: Iterable[int], redundancies: Iterable[int], budgets: Iterable[float]
    ) -> list[Requirements]:
        """Every combination. An empty list keeps the value that is set."""
        lists = (sorted(set(values)) for values in (hops, redundancies, budgets))
        own = (self.max_hops, self.redundancy, self.budget)
        choices: list[Any] = [values or [usual] for values, usual in zip(lists, own)]
        return [replace(self, max_hops=h, redundancy=r, budget=b) for h, r, b in product(*choices)]
