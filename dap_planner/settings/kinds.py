"""The kinds of setting: the columns of the table in `table`.

Texts are in English. Whoever shows one passes it through ``tr``.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from enum import Enum, auto


class Owner(Enum):
    """The part of a run that a setting describes. A tool takes the settings of some owners."""

    METERS = auto()
    POLES = auto()
    RADIO = auto()
    OBSTACLES = auto()
    REQUIREMENTS = auto()
    #: The study's own tables: a coverage table, and DAP types.
    STUDY = auto()
    SEARCH = auto()
    #: The field readings that a radio is calibrated on.
    SURVEY = auto()
    #: Only the tools that name the setting take it.
    TOOL = auto()


class Shape(Enum):
    """What an input layer holds."""

    #: Points, or a table with coordinates.
    SITES = auto()
    POLYGONS = auto()
    TABLE = auto()
    RASTER = auto()


@dataclass(frozen=True)
class Setting:
    """One thing that a user can set, in a dialog or by a keyword."""

    #: The Processing parameter. Saved models hold it, so it never changes.
    name: str
    owner: Owner
    #: Python's keyword, or "". For a `Value` it is also the owner's field, and the plan file's row.
    keyword: str
    label: str
    help: str

    @property
    def texts(self) -> tuple[str, ...]:
        """Every text of the setting that users see, and that therefore needs a translation."""
        return self.label, self.help


@dataclass(frozen=True)
class Value(Setting):
    """A single value, which the owner's class holds in the field that the keyword names."""

    #: What a dialog opens with, if that is not the default that scripts get.
    dialog_default: float | str | None = None


@dataclass(frozen=True)
class Number(Value):
    """A number within limits. One with no default may be left unset."""

    default: float | None = None
    above: float = -math.inf
    least: float = -math.inf
    most: float = math.inf
    is_whole: bool = False


@dataclass(frozen=True)
class Options(Value):
    """One member of a `Choice`, of which the first is the default."""

    #: A label for each member.
    labels: tuple[str, ...] = ()

    @property
    def texts(self) -> tuple[str, ...]:
        return self.label, self.help, *self.labels


@dataclass(frozen=True)
class Flag(Value):
    """A box to tick, which is off by default."""


@dataclass(frozen=True)
class Text(Value):
    """Free text, which is empty by default."""


@dataclass(frozen=True)
class File(Setting):
    """The path of a file to read."""

    #: The filter of the file dialog.
    file_kinds: str = ""
    is_required: bool = False

    @property
    def texts(self) -> tuple[str, ...]:
        return self.label, self.help, self.file_kinds


@dataclass(frozen=True)
class Layer(Setting):
    """An input layer."""

    shape: Shape = Shape.SITES
    is_required: bool = False


@dataclass(frozen=True)
class Field(Setting):
    """A field of an input layer."""

    #: The setting of that layer, if it is not the one that bears the owner's name.
    layer: str = ""
    is_required: bool = False


@dataclass(frozen=True)
class Expression(Setting):
    """A QGIS expression over the features of the layer that bears the owner's name."""


@dataclass(frozen=True)
class SiteValue(Field):
    """A number for each meter or each pole: a field in a dialog, and an array in Python."""

    #: The array of `Meters` or `Poles` that holds it.
    attribute: str = ""
    #: The plan file's field, and its alias. Without one, the plan's own layers hold the value.
    column: str = ""
    column_label: str = ""
    #: What a site has that was given no value. NaN, which no whole number can be, leaves the choice
    #: to the radio.
    missing: float = math.nan
    may_be_empty: bool = True
    least: float = 0
    #: Without one, a value is limited only by what can be reckoned with.
    most: float | None = None
    is_whole: bool = False
    #: Heights may be written with a unit, and have their own marks for "none".
    is_height: bool = False
    #: A flag is 1 or 0, and may be written as yes or no.
    is_flag: bool = False

    @property
    def texts(self) -> tuple[str, ...]:
        return self.label, self.help, self.column_label
