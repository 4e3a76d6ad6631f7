"""The keywords that the functions share."""

from __future__ import annotations

import inspect
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import MISSING, fields
from typing import Any, Callable, TypedDict, TypeVar

from numpy.typing import ArrayLike

from ..calibration.calibrate import Calibration
from ..cover.search import Method, Search
from ..cover.solvers.checked import Solver
from ..errors import InputError
from ..ground.crs import LON_LAT
from ..radio.meter_types import MeterType
from ..radio.model import Radio
from ..radio.profile import FilePath
from ..radio.technologies import PathLoss, Scenario, Technology
from ..runtime.language import tr
from ..study.dap_types import DapType
from ..study.requirements import Requirements

F = TypeVar("F", bound=Callable[..., Any])


class RadioSettings(TypedDict, total=False):
    """The keywords of the radio and its surroundings.

    Keywords:
        crs: Of all coordinates: anything that pyproj takes, or None for metres on a local grid.
        technology: The radio, such as "wi-sun 915". It sets every figure that is left as None.
        scenario: The surroundings: "urban", "suburban" or "rural".
        radio_profile: The path of a radio profile, or what `calibrate` gave. It takes the place of
            ``technology`` and ``scenario``. A figure that is set goes before the profile's.
        min_sdr: The least chance of working that each hop must have, from 0 to 1.
        tx_power_dbm: The transmit power of meters, and of DAPs whose type has none.
        sensitivity_dbm: The weakest signal that is received.
        data_rate_kbps: Wi-SUN: 50 if None. A faster one raises a sensitivity that is not given.
        antenna_gain_db: Of both antennas together.
        extra_loss_db: At each meter, for its enclosure and the wall around it.
        frequency_mhz: The carrier frequency.
        path_loss: "usual", "extended_hata", "extended_hata_srd", "free_space" or "thesis".
        dap_height_m: The usual height of a DAP's antenna.
        meter_height_m: The usual height of a meter's antenna.
        meter_heights_m: The height of each meter's antenna.
        meter_type: The name of each meter's type. None or "" is the usual meter.
        meter_types: The types, as `MeterType` or as dictionaries of its fields. "indoors" and
            those of the radio profile are known without it.
        pole_heights_m: The height of a DAP's antenna on each pole.
        dem: Ground heights in metres, and the grid's (west, north, cell width, cell height).
        buildings: For each building, its outline's coordinates and its height in metres.
    """

    crs: Any
    technology: Technology | str | int
    scenario: Scenario | str | int
    radio_profile: FilePath | Calibration | None
    min_sdr: float
    tx_power_dbm: float | None
    sensitivity_dbm: float | None
    data_rate_kbps: float | None
    antenna_gain_db: float | None
    extra_loss_db: float | None
    frequency_mhz: float | None
    path_loss: PathLoss | str | int
    dap_height_m: float | None
    meter_height_m: float | None
    meter_heights_m: ArrayLike | None
    meter_type: Sequence[str | None] | ArrayLike | None
    meter_types: Iterable[MeterType | Mapping[str, Any]]
    pole_heights_m: ArrayLike | None
    dem: tuple[ArrayLike, Sequence[float]] | None
    buildings: Sequence[tuple[ArrayLike, float]] | None


class Settings(RadioSettings, total=False):
    """The keywords of a plan and its search.

    Keywords:
        costs: What a DAP costs on each pole. Without them each costs 1, so the fewest win.
        currency: The text beside the budget in a warning. QGIS's tools put it beside every cost.
        allowed: For each pole, whether a new DAP may go there.
        excluded: For each pole, whether it may have neither a new DAP nor a new repeater.
        merge_poles: Count poles at one position as one, so that they never give redundancy.
        existing: Coordinates of DAPs in service. They stay, are free, and need no listed pole.
        existing_repeaters: Coordinates of repeaters in service, likewise.
        repeater_cost: What a repeater costs, where a DAP costs 1 or its ``costs``. With this, any
            pole that is not ``excluded`` may get one.
        dap_types: The models to choose from, as `DapType` or as dictionaries of its fields.
        weights: The customers behind each meter, for a goal or a capacity.
        groups: Each meter's group, such as its feeder. Each group gets a plan of its own.

        max_hops: The most links on a route. With more than 1, meters relay for each other.
        redundancy: How many DAPs a meter should reach: one number, or one for each meter.
        capacity: The most customers that may have one DAP as their primary.
        budget: Serve the most customers for at most this cost.
        target_coverage: Serve at least this percentage of the customers, as cheaply as can be.
        read_rate: Expect to read at least this percentage of the customers, as cheaply as can be.
        confidence: The percentage chance with which ``read_rate`` must be reached, in place of on
            average. It is also the confidence of `Plan.assured_read_rate`.

        was_read: For each meter, whether the ``existing`` DAPs really read it; None if it is not in
            service yet. With it, a ``budget`` buys the most expected reads.
        read_hops: In a mesh, the hops of each meter that is read. A direct link is 1.
        visit_cost: What it costs to mend one meter by hand. The plan then has the least cost of
            devices and expected visits.

        reading_interval_min: Each customer sends a reading once in so many minutes.
        payload_bytes: The size of one reading. With the interval, it turns on `Plan.airtime`.
        spreading_factor: LoRaWAN: that of every meter, from 7 to 12. Without it, each adapts.
        channels: LoRaWAN: the uplink channels in use. Without it, the region's.
        max_load: Wi-SUN: the percentage of a DAP's time that readings may take. It is a capacity.
        fit_on_air: Wi-SUN, with an interval and a payload: build enough DAPs that no DAP, repeater
            or relay goes over ``max_load``, or else 20, or breaks the duty cycle.

        range_m: A known range from a DAP to a meter, in place of the radio model.
        relay_range_m: A known range between meters. Without it, ``range_m`` stands for both.
        repeater_range_m: A known range between two poles. Without it, ``range_m`` stands for it.
        shadowing_db: The standard deviation of shadowing, in place of the path-loss model's.
        packet_bits: The packet size, for the thesis's two radios.
        printed_tables: Use the thesis's tables as printed, which are a metre too generous.

        method: "moskou", or for comparison "published", "grid", "greedy" or "exact".
        solver: "automatic", "highs", "glpk" or "cbc".
        time_limit_s: For the whole optimisation. When it runs out, the best plan so far is given.
        memory_limit_mb: Larger problems are split. One whose links alone need more is refused.
        seed: The same seed repeats a run that the time limit does not cut.
        scheduler: The address of a Dask scheduler, a Dask client, or an executor, to work there.
    """

    costs: ArrayLike | None
    currency: str | None
    allowed: ArrayLike | None
    excluded: ArrayLike | None
    merge_poles: bool
    existing: ArrayLike | None
    existing_repeaters: ArrayLike | None
    repeater_cost: float | None
    dap_types: Iterable[DapType | Mapping[str, Any]]
    weights: ArrayLike | None
    groups: Sequence[Hashable] | ArrayLike | None

    max_hops: int
    redundancy: int | ArrayLike
    capacity: float | None
    budget: float | None
    target_coverage: float | None
    read_rate: float | None
    confidence: float | None

    was_read: Sequence[bool | None] | ArrayLike | None
    read_hops: Sequence[int | None] | ArrayLike | None
    visit_cost: float | None

    reading_interval_min: float | None
    payload_bytes: int | None
    spreading_factor: int | None
    channels: int | None
    max_load: float | None
    fit_on_air: bool

    range_m: float | None
    relay_range_m: float | None
    repeater_range_m: float | None
    shadowing_db: float | None
    packet_bits: int | None
    printed_tables: bool

    method: Method | str | int
    solver: Solver | str | int
    time_limit_s: float
    memory_limit_mb: float
    seed: int
    scheduler: Any


_DEFAULTS: dict[str, Any] = {
    **dict.fromkeys(Settings.__annotations__),
    "crs": LON_LAT,
    "merge_poles": False,
    "dap_types": (),
    "meter_types": (),
    **{
        field.name: field.default
        for kind in (Radio, Requirements, Search)
        for field in fields(kind)
        if field.default is not MISSING and field.name in Settings.__annotations__
    },
}


def completed(settings: Mapping[str, Any], known: type = Settings) -> dict[str, Any]:
    """Return every setting, with its default if it is not given. Refuse unknown keywords."""
    if unknown := sorted(settings.keys() - known.__annotations__.keys()):
        raise InputError(tr("Unknown settings: {names}.", names=", ".join(unknown)))
    return {**_DEFAULTS, **settings}


def lists(*kinds: type) -> Callable[[F], F]:
    """Spell out ``**settings`` in a function's signature and docstring, as `help` shows them."""
    annotations = {
        name: annotation for kind in kinds for name, annotation in kind.__annotations__.items()
    }
    shared = [
        inspect.Parameter(
            name,
            inspect.Parameter.KEYWORD_ONLY,
            default=_DEFAULTS[name],
            annotation=getattr(annotation, "__forward_arg__", annotation),
        )
        for name, annotation in annotations.items()
    ]

    def spelt_out(function: Any) -> Any:
        signature = inspect.signature(function)
        *named, _ = signature.parameters.values()
        function.__signature__ = signature.replace(parameters=[*named, *shared])
        texts = [inspect.getdoc(function), *(inspect.getdoc(kind) for kind in kinds)]
        function.__doc__ = "\n\n".join(map(str, texts))
        return function

    return spelt_out
