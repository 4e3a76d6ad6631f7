"""Pages name sites as the user does."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Names:
    """What people call each meter and each pole."""

    meters: Sequence[object]
    poles: Sequence[object]
    #: False on a local grid.
    has_degrees: bool = True
