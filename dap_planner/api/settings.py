"""The keywords that `plan`, `post_optimize`, `evaluate` and `compare` share."""

from __future__ import annotations

import inspect
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import MISSING, fields
from typing import Any, Callable, TypedDict, TypeVar

from numpy.typing import ArrayLike

from ..cover.search import Method, Search
from ..cover.solvers.checked import Solver
from ..errors import InputError
from ..ground.crs import LON_LAT
from ..radio.model import Radio
from ..radio.technologies import PathLoss, Scenario, Technology
from ..runtime.language import tr
from ..study.dap_types import DapType
from ..study.requirements import Requirements

F = TypeVar("F", bound=Callable[..., Any])
T = TypeVar("T")


class Settings(TypedDict, total=False):
    """Every one is optional, and is given by name.

    Keywords:
        crs: Of all coordinates: anything that pyproj takes, or None for metres on a local grid.

        costs: What a DAP costs on each pole. Without them each costs 1, so the fewest win.
        allowed: For each pole, whether a new DAP may go there.
        merge_poles: Count poles at one position as one, so that they never give redundancy.
        pole_heights_m: The height of a DAP's antenna on each pole.
        existing: Coordinates of DAPs in service. They stay, are free, and need no listed pole.
        dap_types: The models to choose from, as `DapType` or as dictionaries of its fields.

        weights: The customers behind each meter, for a budget, a target or a capacity.
        groups: Each meter's group, such as its feeder. Each group gets a plan of its own.
        meter_heights_m: The height of each meter's antenna.

        max_hops: The most links on a route. With more than 1, meters relay for each other.
        redundancy: How many DAPs a meter should reach: one number, or one for each meter.
        capacity: The most customers that may have one DAP as their primary.
        budget: Serve the most customers for at most this cost.
        target_coverage: Serve at least this percentage of the customers, as cheaply as can be.

        technology: The radio, such as "wi-sun 915". It sets every figure that is left as None.
        scenario: The surroundings: "urban", "suburban" or "rural".
        range_m: A known range from a DAP to a meter, in place of the radio model.
        relay_range_m: A known range between meters. Without it, ``range_m`` stands for both.
        min_sdr: The least chance of working that each hop must have, from 0 to 1.
        tx_power_dbm: The transmit power of meters, and of DAPs whose type has none.
        sensitivity_dbm: The weakest signal that is received.
        antenna_gain_db: Of both antennas together.
        extra_loss_db: At each meter, for its enclosure and the wall around it.
        frequency_mhz: The carrier frequency.
        path_loss: "usual", "extended_hata", "extended_hata_srd", "free_space" or "thesis".
        shadowing_db: The standard deviation of shadowing, in place of the path-loss model's.
        dap_height_m: The usual height of a DAP's antenna.
        meter_height_m: The usual height of a meter's antenna.
        packet_bits: The packet size, for the thesis's two radios.
        printed_tables: Use the thesis's tables as printed, which are a metre too generous.
        dem: Ground heights in metres, and the grid's (west, north, cell width, cell height).
        buildings: For each building, its outline's coordinates and its height in metres.

        method: "moskou", or for comparison "published", "grid", "greedy" or "exact".
        solver: "automatic", "highs", "glpk" or "cbc".
        time_limit_s: For the whole optimisation. When it runs out, the best plan so far is given.
        memory_limit_mb: Larger problems are split. One whose links alone need more is refused.
        seed: The same seed repeats a run that the time limit does not cut.
        scheduler: The address of a Dask scheduler, a Dask client, or an executor, to work there.
    """

    crs: Any

    costs: ArrayLike | None
    allowed: ArrayLike | None
    merge_poles: bool
    pole_heights_m: ArrayLike | None
    existing: ArrayLike | None
    dap_types: Iterable[DapType | Mapping[str, Any]]

    weights: ArrayLike | None
    groups: Sequence[Hashable] | ArrayLike | None
    meter_heights_m: ArrayLike | None

    max_hops: int
    redundancy: int | ArrayLike
    capacity: float | None
    budget: float | None
    target_coverage: float | None

    technology: Technology | str | int
    scenario: Scenario | str | int
    range_m: float | None
    relay_range_m: float | None
    min_sdr: float
    tx_power_dbm: float | None
    sensitivity_dbm: float | None
    antenna_gain_db: float | None
    extra_loss_db: float | None
    frequency_mhz: float | None
    path_loss: PathLoss | str | int
    shadowing_db: float | None
    dap_height_m: float | None
    meter_height_m: float | None
    packet_bits: int | None
    printed_tables: bool
    dem: tuple[ArrayLike, Sequence[float]] | None
    buildings: Sequence[tuple[ArrayLike, float]] | None

    method: Method | str | int
    solver: Solver | str | int
    time_limit_s: float
    memory_limit_mb: float
    seed: int
    scheduler: Any


_CHOICES = {
    "technology": Technology,
    "scenario": Scenario,
    "method": Method,
    "solver": Solver,
    "path_loss": PathLoss,
}
_DEFAULTS: dict[str, Any] = {
    **dict.fromkeys(Settings.__annotations__),
    "crs": LON_LAT,
    "merge_poles": False,
    "dap_types": (),
    **{
        field.name: field.default
        for kind in (Radio, Requirements, Search)
        for field in fields(kind)
        if field.default is not MISSING and field.name in Settings.__annotations__
    },
}


def completed(settings: Mapping[str, Any]) -> dict[str, Any]:
    """Every setting, with the default for those not given, and choices as their enums."""
    if unknown := sorted(settings.keys() - _DEFAULTS.keys()):
        raise InputError(tr("Unknown settings: {names}.", names=", ".join(unknown)))
    values = {**_DEFAULTS, **settings}
    return {**values, **{name: kind.parse(values[name]) for name, kind in _CHOICES.items()}}


def built(kind: type[T], settings: Mapping[str, Any]) -> T:
    """A dataclass, from the settings that are its fields."""
    names = inspect.signature(kind).parameters
    return kind(**{name: settings[name] for name in names if name in settings})


def lists_settings(function: F) -> F:
    """Spell out ``**settings`` in a function's signature and docstring, as `help` shows them."""
    signature = inspect.signature(function)
    *own, _ = signature.parameters.values()
    shared = [
        inspect.Parameter(
            name,
            inspect.Parameter.KEYWORD_ONLY,
            default=_DEFAULTS[name],
            annotation=getattr(annotation, "__forward_arg__", annotation),
        )
        for name, annotation in Settings.__annotations__.items()
    ]
    function.__signature__ = signature.replace(parameters=[*own, *shared])  # type: ignore[attr-defined]
    function.__doc__ = f"{inspect.getdoc(function)}\n\n{inspect.getdoc(Settings)}"
    return function
