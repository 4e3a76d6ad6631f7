"""A survey as a utility has it: its rows, and the DAPs and the meters that they name."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ..arrays import Floats, Ints, Mask
from ..choices import Choice
from ..errors import InputError
from ..ground import earth
from ..radio.meter_types import USUAL_METER, type_key
from ..runtime.language import tr

#: In place of a reading's DAP: it names none, or one that the survey does not list.
NO_DAP, UNKNOWN_DAP = -1, -2
#: In place of a reading's meter: it names none that the survey lists.
NO_METER = -1
#: Bad rows are left out if they are at most this share of a survey. More show a wrong field.
_FEW_SHARE = 0.02


class LinkKind(Choice):
    """The kind of link that a survey measured: to a DAP, between meters, or between poles."""

    DIRECT = 0
    RELAY = 1
    POLE = 2


class SurveyKind(Choice):
    """What a survey's rows are. All but the first are a head-end's export."""

    #: Each row is one try of one link.
    PACKETS = 0
    #: Each meter's best DAP only.
    BEST = 1
    #: Every DAP that heard the meter.
    HEARD = 2


@dataclass(frozen=True)
class SurveyMeters:
    """The meters that a survey's readings name, with those that have no reading."""

    #: What messages call the meters, and each of them.
    name: str
    ids: Sequence[object]
    points: Floats
    #: NaN, or None for all, where the height is the reading's or else the radio's.
    height_m: Floats | None = None
    #: An index into the survey's types, or `USUAL_METER`. None if the meters do not say.
    meter_type: Ints | None = None


@dataclass(frozen=True)
class Survey:
    """The field readings of signal strength, as they were logged.

    Arrays have a value for each reading, but for the ``dap_…``.
    """

    #: What messages call the survey, and each of its readings.
    name: str
    labels: Sequence[object]
    #: The received power; NaN for a lost packet.
    signal_dbm: Floats
    #: For each reading, an index into the DAPs, `NO_DAP` or `UNKNOWN_DAP`.
    dap: Ints
    dap_ids: Sequence[object]
    #: Ground points of the readings and the DAPs. Without those of the DAPs, there are distances.
    points: Floats | None = None
    dap_points: Floats | None = None
    distance_m: Floats | None = None
    #: Optional fields: NaN where a value is not known, or where a height is the radio's.
    snr_db: Floats | None = None
    floor_dbm: Floats | None = None
    meter_height_m: Floats | None = None
    dap_height_m: Floats | None = None
    kind: SurveyKind = SurveyKind.PACKETS
    #: For each reading, an index into ``meters``, or `NO_METER`. Without ``meters``, it only says
    #: which readings are of one meter.
    meter: Ints | None = None
    meters: SurveyMeters | None = None
    #: The readings that could not be read, which have been warned of.
    corrupt: Ints = field(default_factory=lambda: np.zeros(0, np.intp))
    #: What the fields of the signal and the SNR are called, if they have names.
    signal_name: str = ""
    snr_name: str = ""
    #: The meter types that it names, and for each reading an index into them, or `USUAL_METER`.
    type_names: Sequence[str] = ()
    meter_type: Ints | None = None

    def types_of(self, rows: Ints) -> Ints:
        """Return the type of some readings: that of their meter, or else their own."""
        if self.meters and self.meters.meter_type is not None and self.meter is not None:
            return np.append(self.meters.meter_type, USUAL_METER)[self.meter[rows]]
        if self.meter_type is None:
            return np.full(len(rows), USUAL_METER)
        # The rows that were added for unheard meters come after those that name a type.
        return np.append(self.meter_type, USUAL_METER).take(rows, mode="clip")

    def typed_by(self, names: Sequence[Any], of_meters: bool) -> Survey:
        """Return the survey with a type's name for each of its meters, or for each reading."""
        keys = list(map(type_key, names))
        spelt = {key: name for key, name in zip(keys[::-1], names[::-1]) if key}
        number = {key: place for place, key in enumerate(sorted(spelt))}
        types = np.array([number.get(key, USUAL_METER) for key in keys], np.intp)
        texts = [spelt[key].strip() if isinstance(spelt[key], str) else key for key in number]
        if of_meters and self.meters:
            return replace(self, type_names=texts, meters=replace(self.meters, meter_type=types))
        return replace(self, type_names=texts, meter_type=types)

    @property
    def is_corrupt(self) -> Mask:
        """Whether each reading is one that could not be read."""
        return np.isin(np.arange(len(self.dap)), self.corrupt)

    @property
    def positions(self) -> tuple[Floats, Floats]:
        """The ground points of the readings and of the DAPs, in a survey known to have both."""
        if self.points is None or self.dap_points is None:
            raise ValueError("The survey has no positions.")
        return self.points, self.dap_points

    def link_area(self) -> earth.Area:
        """Return a box around the survey's links, which is all that obstacles matter for."""
        if self.points is None or self.dap_points is None:
            raise InputError(
                tr("DEM and BUILDINGS need the position of each reading and of its DAP.")
            )
        meters = [self.meters.points] if self.meters else []
        plane, points = earth.Plane(self.points), np.vstack([self.points, self.dap_points, *meters])
        return earth.Area.around(plane, plane.flatten(points[plane.is_near(points)]))

    def at_meters(self, meter: Ints, meters: SurveyMeters | None) -> Survey:
        """Return the survey with each reading's meter, whose position and height it then takes."""
        if meters is None:
            return replace(self, meter=meter)
        heights_m = self.meter_height_m
        if meters.height_m is not None:
            heights_m = _of_meters(meters.height_m, meter, heights_m)
        points = _of_meters(meters.points, meter, self.points)
        return replace(self, meter=meter, meters=meters, points=points, meter_height_m=heights_m)

    def of_meters(self, is_kept: Mask) -> Survey:
        """Return the survey of only some of its meters. A reading of another then names none."""
        if (meters := self.meters) is None or self.meter is None:
            return self
        kept = np.flatnonzero(is_kept)
        number = np.append(np.where(is_kept, np.cumsum(is_kept) - 1, NO_METER), NO_METER)
        arrays = meters.points, meters.height_m, meters.meter_type
        taken: list[Any] = [None if values is None else values[kept] for values in arrays]
        listed = SurveyMeters(meters.name, [meters.ids[place] for place in kept], *taken)
        return replace(self, meter=number[self.meter], meters=listed)

    def with_unheard_meters(self) -> Survey:
        """Return the survey with a lost packet, after its own rows, for each meter with no row."""
        if self.meters is None or self.meter is None:
            return self
        absent = np.setdiff1d(np.arange(len(self.meters.ids)), self.meter)

        def padded(values: Floats) -> Floats:
            return np.concatenate([values, np.full((len(absent), *values.shape[1:]), np.nan)])

        optional = ("points", "distance_m", "snr_db", "floor_dbm", "meter_height_m")
        given = {name: values for name in optional if (values := getattr(self, name)) is not None}
        columns: dict[str, Any] = {name: padded(values) for name, values in given.items()}
        longer = replace(
            self,
            labels=[*self.labels, *(self.meters.ids[number] for number in absent)],
            signal_dbm=padded(self.signal_dbm),
            dap=np.append(self.dap, np.full(len(absent), NO_DAP)),
            **columns,
        )
        return longer.at_meters(np.append(self.meter, absent), self.meters)


def are_few(bad_count: int, row_count: int) -> bool:
    """Return whether a survey's bad rows are few enough to be left out."""
    return bad_count <= _FEW_SHARE * row_count


def check_kinds(kind: SurveyKind, link_kind: LinkKind, has_dap_positions: bool) -> None:
    """Refuse an export that is not of DAPs and meters, or that has only distances."""
    if kind is SurveyKind.PACKETS:
        return
    if link_kind is not LinkKind.DIRECT:
        raise InputError(
            tr(
                "SURVEY_KIND “{kind}” is about the DAPs that heard a meter, and has no meaning "
                "between meters or poles. Set LINK_KIND to “DAP to meter”, or give each try as a "
                "packet.",
                kind=kind.name.lower(),
            )
        )
    if not has_dap_positions:
        raise InputError(
            tr(
                "SURVEY_KIND “{kind}” needs the distance from each meter to every DAP, which "
                "DISTANCE_FIELD does not give. Set SURVEY_DAPS in its place.",
                kind=kind.name.lower(),
            )
        )


def _of_meters(values: Floats, meter: Ints, otherwise: Floats | None) -> Floats:
    """Return the value of each reading's meter, or the reading's own where that has none."""
    taken = np.concatenate([values, np.full((1, *values.shape[1:]), np.nan)])[meter]
    return taken if otherwise is None else np.where(np.isnan(taken), otherwise, taken)
