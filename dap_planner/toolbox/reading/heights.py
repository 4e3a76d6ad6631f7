"""Heights above the ground, of antennas and of buildings."""

from __future__ import annotations

from typing import Any

from ...runtime.language import tr
from ...runtime.progress import Progress
from .lengths import FOOT_M, is_named_in_feet

#: What data sets write for “no height”.
_NO_HEIGHT = frozenset(
    f"{mark}{zero}" for mark in (-1, -9, -99, -999, -9999) for zero in ("", ".0", ",0", ".00")
)


def as_heights(layer_name: str, field: str, progress: Progress) -> dict[str, Any]:
    """How `read_numbers` reads such a field: in metres, and NaN where there is none."""
    if in_feet := is_named_in_feet(field):
        progress.warn(
            tr(
                "{name}: going by its name, the field “{field}” is read as feet. If it holds "
                "metres, rename it.",
                name=layer_name,
                field=field,
            )
        )
    unit_m = FOOT_M if in_feet else 1.0
    return {"blank": float("nan"), "grouped": False, "blank_words": _NO_HEIGHT, "unit_m": unit_m}
