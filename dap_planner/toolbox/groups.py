"""The folders of the toolbox, which the menu follows."""

from __future__ import annotations

from enum import Enum

from ..runtime.language import tr


class Group(Enum):
    """A folder of the toolbox, in their order. Its value is QGIS's id for it."""

    START = "start"
    RADIO = "before"
    WITH_A_PLAN = "after"
    ADVANCED = "advanced"


def group_names() -> dict[Group, str]:
    """Return the name of each folder."""
    return {
        Group.START: tr("Start here"),
        Group.RADIO: tr("The radio"),
        Group.WITH_A_PLAN: tr("With a plan"),
        Group.ADVANCED: tr("For specialists"),
    }
