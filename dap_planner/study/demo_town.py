"""Made-up towns, in metres east and north of their centres."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from ..arrays import Floats, Ints, ranges
from ..choices import Choice
from ..radio.links import END_SHARE
from ..radio.technologies import Scenario
from ..runtime.language import tr
from ..settings.checks import check_number

MOST_BLOCKS = 300
_BLOCK_M, _STREET_M = 100.0, 10.0
#: Meters in a block, and poles along its side. The thesis has no rural town; that row is ours.
_BLOCKS = {Scenario.URBAN: (20, 6), Scenario.SUBURBAN: (8, 4), Scenario.RURAL: (2, 3)}
#: The length of a street between crossings, and the frontage of a house and the span between poles.
_STREETS = {
    Scenario.URBAN: (110, 14, 28),
    Scenario.SUBURBAN: (150, 26, 38),
    Scenario.RURAL: (400, 130, 70),
}
_FEEDERS = 4
_SURVEYED_DAPS, _SURVEYED_METERS = 3, 300
#: The made-up radio. Half its packets get through at this share of the town's width.
_MEDIAN_RANGE, _EXPONENT, _SIGMA_DB, _OFFSET_DB, _FLOOR_DBM = 0.35, 3.5, 8, 3, -107
#: Likewise for the running network. It has so many dead spots, with a radius of that share of the
#: width and that loss, and this share of dead radios.
_RUNNING_RANGE, _DEAD_SPOTS, _SPOT_RADIUS, _SPOT_LOSS_DB, _DEAD_RADIOS = 0.55, 3, 0.06, 40, 0.01


class TownLayout(Choice):
    """The shape of a made-up town."""

    BLOCKS = 0
    IRREGULAR = 1


@dataclass(frozen=True)
class Sites:
    """Some made-up points, with their attributes."""

    xy: Floats
    #: Attributes, by field name.
    fields: dict[str, Floats] = field(default_factory=dict)


@dataclass(frozen=True)
class Town:
    """A made-up town."""

    meters: Sites
    poles: Sites
    #: Streets × 2 ends × 2.
    streets: Floats


def make_town(layout: TownLayout, scenario: Scenario, blocks: int, seed: int) -> Town:
    """Make up a town with ``blocks`` blocks along each side."""
    check_number(tr("The number of blocks"), blocks, least=1, most=MOST_BLOCKS, is_whole=True)
    make = _block_town if layout is TownLayout.BLOCKS else _irregular_town
    return make(scenario, blocks, np.random.default_rng(seed))


def make_survey(town: Town, seed: int) -> tuple[Sites, Sites]:
    """Make up a survey: a few poles, and what meters heard of each from a Wi-SUN radio."""
    rng, meters, poles = np.random.default_rng(seed), town.meters.xy, town.poles.xy
    width_m = max(float(np.ptp(meters, axis=0).max()), _BLOCK_M)
    turns = 2 * np.pi * np.arange(_SURVEYED_DAPS) / _SURVEYED_DAPS
    spots = width_m / 5 * np.column_stack([np.cos(turns), np.sin(turns)])
    daps = poles[[np.linalg.norm(poles - spot, axis=1).argmin() for spot in spots]]
    names = np.array([f"D{number + 1}" for number in range(len(daps))])
    places = rng.permutation(meters)[:_SURVEYED_METERS]
    dap, xy = np.arange(len(daps)).repeat(len(places)), np.tile(places, (len(daps), 1))
    margin_db = _median_margin_db(xy - daps[dap], _MEDIAN_RANGE * width_m)
    margin_db += rng.normal(0, _OFFSET_DB, len(daps))[dap] + rng.normal(0, _SIGMA_DB, len(dap))
    signal_dbm = np.where(margin_db > 0, np.minimum(_FLOOR_DBM + margin_db, -1).round(1), np.nan)
    readings = Sites(xy, {"dap_id": names[dap], "signal_dbm": signal_dbm})
    return Sites(daps), readings


def make_running_network(town: Town, seed: int) -> tuple[Sites, Sites]:
    """Make up a running network with dead spots and dead radios, and its head-end's export.

    The export has a row for each meter that is read, at the meter, with its best DAP.
    """
    rng, meters, poles = np.random.default_rng([seed, 1]), town.meters.xy, town.poles.xy
    width_m = max(float(np.ptp(meters, axis=0).max()), _BLOCK_M)
    spots = width_m / 5 * _grid(np.array([-1, 1])).reshape(-1, 2)
    daps = poles[np.unique([np.linalg.norm(poles - spot, axis=1).argmin() for spot in spots])]
    margin_db = _median_margin_db(meters[:, None] - daps, _RUNNING_RANGE * width_m)
    shared = rng.standard_normal((len(meters), 1))
    shadowing = END_SHARE**0.5 * shared + (1 - END_SHARE) ** 0.5 * rng.normal(size=margin_db.shape)
    margin_db += rng.normal(0, _OFFSET_DB, len(daps)) + _SIGMA_DB * shadowing
    for centre in rng.permutation(meters)[:_DEAD_SPOTS]:
        margin_db[np.linalg.norm(meters - centre, axis=1) < _SPOT_RADIUS * width_m] -= _SPOT_LOSS_DB
    best_db = np.where(rng.random(len(meters)) < _DEAD_RADIOS, -np.inf, margin_db.max(axis=1))
    read = np.flatnonzero(best_db > 0)
    export = {
        "meter_id": np.char.add("M", (read + 1).astype(str)),
        "dap_id": np.char.add("G", (margin_db[read].argmax(axis=1) + 1).astype(str)),
        "signal_dbm": np.minimum(_FLOOR_DBM + best_db[read], -1).round(1),
    }
    return Sites(daps), Sites(meters[read], export)


def _median_margin_db(offsets_m: Floats, median_range_m: float) -> Floats:
    distance_m = np.maximum(np.linalg.norm(offsets_m, axis=-1), 1)
    return 10 * _EXPONENT * np.log10(median_range_m / distance_m)


def _block_town(scenario: Scenario, blocks: int, rng: np.random.Generator) -> Town:
    """Make the town of sections 5.1.3 and 5.1.4: square blocks and a grid of poles."""
    meters, poles_per_side = _BLOCKS[scenario]
    crossings = _grid((np.arange(blocks + 1) - blocks / 2) * (_BLOCK_M + _STREET_M))
    corners = crossings[:-1, :-1].reshape(-1, 1, 2) + _STREET_M / 2
    scattered = rng.uniform(0, _BLOCK_M, (blocks**2, meters, 2))
    lattice = _grid(np.linspace(0, _BLOCK_M, poles_per_side)).reshape(-1, 2)
    sites = (Sites((corners + offsets).reshape(-1, 2)) for offsets in (scattered, lattice))
    return Town(next(sites), next(sites), _streets(crossings))


def _irregular_town(scenario: Scenario, blocks: int, rng: np.random.Generator) -> Town:
    """Make bent streets that thin out towards the edge, with flats and a few lone farms."""
    block_m, frontage_m, span_m = _STREETS[scenario]
    radius_m = block_m * (blocks + 1) / 2
    crossings = _grid((np.arange(blocks + 1) - blocks / 2) * block_m)
    bends = np.sin(crossings[..., ::-1] / (3 * block_m) + rng.uniform(0, 2 * np.pi, 2))
    streets = _streets(crossings + block_m * (0.7 * bends + rng.normal(0, 0.1, crossings.shape)))
    middles = streets.mean(axis=1) - streets.mean(axis=(0, 1))
    outskirts = np.linalg.norm(middles, axis=1) / radius_m
    kept = rng.uniform(0.6, 1.4, len(streets)) > outskirts
    kept[outskirts.argmin()] = True
    streets, outskirts = streets[kept], outskirts[kept]
    bearing = np.arctan2(*middles[kept].T) + rng.uniform(0, 2 * np.pi) + outskirts
    feeder = np.char.add(
        "F", (bearing / (2 * np.pi) * _FEEDERS % _FEEDERS + 1).astype(int).astype(str)
    )

    pole_street, poles = _along(streets, span_m, 3, rng)
    street, meters = map(
        np.concatenate, zip(*(_along(streets, frontage_m, side, rng) for side in (12, -9)))
    )
    built = rng.random(len(street)) > 0.5 * outskirts[street] ** 2
    street, meters = street[built], meters[built]
    is_flats = rng.random(len(street)) < 0.12 * (1 - outskirts[street]) ** 2
    homes = np.where(is_flats, rng.integers(8, 60, len(street)), 1)
    farms = (rng.random(len(street)) < 0.02) & (outskirts[street] > 0.9)
    meters[farms] *= 1.2
    price = rng.choice([1200, 1200, 1500, 2100], len(poles))
    return Town(
        Sites(meters, {"feeder": feeder[street], "homes": homes}),
        Sites(poles, {"feeder": feeder[pole_street], "price": price}),
        streets,
    )


def _along(
    streets: Floats, spacing_m: float, aside_m: float, rng: np.random.Generator
) -> tuple[Ints, Floats]:
    """Return nearly evenly spaced points beside the streets, and the street of each."""
    runs = streets[:, 1] - streets[:, 0]
    lengths = np.linalg.norm(runs, axis=1)
    counts = np.maximum(np.rint(lengths / spacing_m), 1).astype(int)
    street = np.repeat(np.arange(len(streets)), counts)
    way = (ranges(0 * counts, counts) + rng.uniform(0.35, 0.65, len(street))) / counts[street]
    left = (runs[:, ::-1] * (-1, 1) / lengths[:, None])[street]
    aside = aside_m * rng.uniform(0.85, 1.25, (len(street), 1))
    return street, streets[street, 0] + way[:, None] * runs[street] + aside * left


def _grid(steps: Floats) -> Floats:
    return np.stack(np.meshgrid(steps, steps), axis=-1)


def _streets(crossings: Floats) -> Floats:
    pairs = (crossings[:, :-1], crossings[:, 1:]), (crossings[:-1], crossings[1:])
    return np.vstack([np.stack(pair, axis=2).reshape(-1, 2, 2) for pair in pairs])
