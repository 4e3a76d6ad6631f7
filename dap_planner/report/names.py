"""The user's own names for meters and poles, which the pages show."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

#: A map shows so many characters of a pole's id. Some utilities' ids have 64.
_LABEL_CHARACTERS = 16


@dataclass(frozen=True)
class Names:
    """What people call each meter and each pole."""

    meters: Sequence[object]
    poles: Sequence[object]
    #: Whether sites have a latitude and a longitude, which they lack on a local grid.
    has_degrees: bool = True

    def pole_label(self, site: int) -> str:
        """Return a pole's name, cut short if it is too long for a map."""
        name = str(self.poles[site])
        return name if len(name) <= _LABEL_CHARACTERS else f"{name[:_LABEL_CHARACTERS]}…"
