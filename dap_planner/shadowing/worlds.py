"""Whole worlds: in each, every link either works or does not.

    a link works  ⇔  margin + the world's error + its ends' offsets + σ · shadowing > 0

The world's error is what the survey leaves unknown, and moves all links together. A DAP has an
offset, and so has a meter whose type's loss varies. Shadowing is a sum of normal parts with these
shares of the variance, so neighbouring links are blocked together:

                                                   between meters     from a DAP
    each meter                                     0.1 at each end    0.1
    each meter's cell                              0.2 at each end    0.2
    the path: two cells, or the DAP and a cell     0.3                0.5
    the link alone                                 0.1                0.2

Cells are as wide as the median range between meters, and a share that belongs to them is split over
three grids. The shares were chosen on three meshes: see docs/read-rate.md. The parts of a link from
a DAP that are not its meter's add up to at most three times their deviation, which bounds how far
to look for DAPs.

A part's key is hashed from positions, and picks a row of a table that has a normal number for each
world. So a link is the same whoever asks, whatever else stands in the town. Results are bit masks:
64 worlds to a word.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum, auto
from functools import lru_cache

import numpy as np

from ..arrays import Array, Floats, Ints, Mask
from ..network.channel import Channel
from ..radio.links import END_SHARE, FURTHEST_M
from ..runtime.packages import special

WORLDS_PER_WORD, WORDS = 64, 4
#: The word in which every world has its bit set.
IN_ALL = ~np.uint64(0)
_METER_SHARE = 0.1
_CELL_SHARE = END_SHARE - _METER_SHARE
#: The shares of the path and of the link alone.
_RELAY_SHARES, _DIRECT_SHARES = (0.3, 0.1), (0.5, 0.2)
_GRIDS = 3
#: Once in 740 times, a link from a DAP would be luckier than this.
_MOST_LUCK_SIGMAS = 3.0
#: Cells are cubes around the Earth, so that they do not depend on the town. A cube that is turned
#: at random must be this much wider than a square, to part two points on the ground as often.
_CUBE_WIDTH = 1.18
#: Positions are rounded to this before they are hashed.
_POSITION_M = 0.1
#: The table's rows, which fit in the cache. The few parts that share one are correlated.
_ROWS = 4096
#: Shadowing is added up in whole steps, so many to one σ.
_STEPS_PER_SIGMA = 16
_MOST_STEPS = 10_000
#: The world's error is tabulated at these distances.
_DISTANCES_M = np.geomspace(1, FURTHEST_M, 120)
#: Links × worlds that are drawn at once, which stay in the cache.
_DRAWS_PER_BATCH = 250_000


class Errors(Enum):
    """How the survey's errors enter the worlds."""

    #: They are drawn as the fit gives them.
    DRAWN = auto()
    #: They are widened by what a survey cannot show, and a draw counts only if it does harm. So a
    #: larger error never helps in any world.
    HARMFUL = auto()
    #: They are widened likewise, and all worlds have `Worlds.error_sigmas` of them.
    FIXED = auto()


@dataclass(frozen=True)
class Worlds:
    """A set of worlds. Sets with the same seed have the same shadowing."""

    errors: Errors = Errors.DRAWN
    words: int = WORDS
    seed: int = 0
    #: How much weaker than the model every link is.
    worse_db: float = 0.0
    error_sigmas: float = 0.0

    @property
    def is_cautious(self) -> bool:
        """Whether the worlds are for an assured rate.

        A link from a pole that is not routable then carries only its own meter's reading.
        """
        return self.errors is not Errors.DRAWN


#: The worlds of the expected rate, of the assured rate, and of that rate after a perfect survey.
EXPECTED, ASSURED, PERFECT_SURVEY = Worlds(), Worlds(Errors.HARMFUL), Worlds(Errors.FIXED)


class MeterDraws:
    """The keys of some meters and of their cells, and the shadowing of each meter's end."""

    def __init__(self, points: Floats, cell_m: float, seed: int) -> None:
        rng, points = np.random.default_rng([seed, 1]), np.nan_to_num(points)
        self.key = _keys(np.rint(points / _POSITION_M), salt=1)
        self.loss_key = _keys(np.rint(points / _POSITION_M), salt=2 + _GRIDS)
        self.cell_keys = []
        self.steps = _steps(seed, _METER_SHARE)[self.key]
        for grid in range(_GRIDS):
            rotation, _ = np.linalg.qr(rng.standard_normal((3, 3)))
            corner = np.floor(points @ rotation / (_CUBE_WIDTH * cell_m) + rng.random(3))
            self.cell_keys.append(_keys(corner, salt=2 + grid))
            self.steps += _steps(seed, _CELL_SHARE / _GRIDS)[self.cell_keys[-1]]

    def scaled(self, threshold: Ints, first: Ints, second: Ints) -> Ints:
        """Scale the thresholds of links between meters, so that each keeps its calibrated chance.

        Ends that share a cell add its shadowing twice, which gives more than the two shares.
        """
        shared = sum(keys.take(first) == keys.take(second) for keys in self.cell_keys)
        scale = np.sqrt(1 + 2 * _CELL_SHARE / _GRIDS * np.arange(_GRIDS + 1), dtype=np.float32)
        return np.rint(threshold * scale.take(shared)).astype(np.int16)


class LinkDraws:
    """The links of one channel in some worlds."""

    def __init__(self, channel: Channel, meters: MeterDraws, worlds: Worlds) -> None:
        self._channel, self._meters, self.worlds = channel, meters, worlds
        self._count = worlds.words * WORLDS_PER_WORD
        shares = _RELAY_SHARES if channel.is_between_peers else _DIRECT_SHARES
        self._path_steps = _steps(worlds.seed, shares[0] / _GRIDS, worlds.words)
        self._link_steps = _steps(worlds.seed, shares[1], worlds.words)
        self._error_steps = np.vstack([self._errors(is_surveyed) for is_surveyed in (False, True)])
        model = channel.model
        spread = model.dap_spread_db(worlds.is_cautious) / model.shadowing_sigma_db(
            _DISTANCES_M[:1]
        )
        self._most_luck = _in_steps(_MOST_LUCK_SIGMAS * np.sqrt(1 - END_SHARE + spread**2))

    def masks(self, sources: Ints, meters: Ints, threshold: Ints, band: Ints) -> Ints:
        """Return words × links: the worlds in which each link works, given its `rated` values."""
        masks = np.empty((len(meters), self.worlds.words), "<u8")
        if self._channel.is_between_peers:
            threshold = self._meters.scaled(threshold, sources, meters)
        for batch, total in self._totals(sources, meters, band):
            masks[batch] = _as_words(total > threshold[batch, None])
        return masks.T

    def at_best(self, meters: Ints, distance_m: Floats, margin_db: Floats) -> Ints:
        """Return words × meters: the only worlds in which such a link from a DAP could work."""
        threshold, band = _rated(self._channel, distance_m, margin_db)
        masks = np.empty((len(meters), self.worlds.words), "<u8")
        best_steps = np.maximum(*np.split(self._error_steps, 2)) + self._most_luck
        for batch in self._batches(len(meters)):
            total = best_steps.take(band[batch], axis=0)
            self._add_ends(total, [meters[batch]])
            self._add_losses(total, [meters[batch]], band[batch])
            masks[batch] = _as_words(total > threshold[batch, None])
        return masks.T

    def shadowing_db(self, daps: Ints, meters: Ints, world_count: int) -> Floats:
        """Return links × the first few worlds: how much stronger than its median each link is."""
        distance_m = self._channel.distance_m(daps, meters)
        _, band = rated(self._channel, daps, distance_m, np.zeros(len(daps)))
        step_db = self._channel.model.shadowing_sigma_db(distance_m) / _STEPS_PER_SIGMA
        drawn_db = np.empty((len(meters), world_count), np.float32)
        for batch, total in self._totals(daps, meters, band):
            drawn_db[batch] = total[:, :world_count] * step_db[batch, None]
        return drawn_db

    def _totals(self, sources: Ints, meters: Ints, band: Ints) -> Iterator[tuple[slice, Ints]]:
        """Yield batches of links, and links × worlds: all that chance adds to them, in steps."""
        if self._channel.is_between_peers:
            source_key, path_keys, place = self._meters.key, self._meters.cell_keys, sources
        else:
            daps, place = np.unique(sources, return_inverse=True)
            source_key = _keys(np.rint(self._channel.sources.points[daps] / _POSITION_M), salt=0)
            offset_steps, path_keys = self._offsets(daps, source_key), [source_key] * _GRIDS
        link_row = (source_key.take(place) + self._meters.key.take(meters)) % _ROWS
        path_rows = [
            (first.take(place) + second.take(meters)) % _ROWS
            for first, second in zip(path_keys, self._meters.cell_keys)
        ]
        for batch in self._batches(len(meters)):
            luck = self._link_steps.take(link_row[batch], axis=0)
            for rows in path_rows:
                luck += self._path_steps.take(rows[batch], axis=0)
            total, ends = self._error_steps.take(band[batch], axis=0), [meters[batch]]
            if self._channel.is_between_peers:
                ends.append(sources[batch])
            else:
                luck = np.minimum(offset_steps.take(place[batch], axis=0) + luck, self._most_luck)
            self._add_ends(luck, ends)
            total += luck
            self._add_losses(total, ends, band[batch])
            yield batch, total

    def _batches(self, link_count: int) -> Iterator[slice]:
        size = _DRAWS_PER_BATCH // self._count
        return (slice(start, start + size) for start in range(0, link_count, size))

    def _add_ends(self, total: Ints, ends: list[Ints]) -> None:
        """Add to links × worlds, in steps, the shadowing of the meters at the ends."""
        for end in ends:
            total += self._meters.steps.take(end, axis=0)[:, : self._count]

    def _add_losses(self, total: Ints, ends: list[Ints], band: Ints) -> None:
        """Add to links × worlds, in steps, how much less than their types' loss the meters lose."""
        if self._channel.meters.loss_sigma_db is None:
            return
        sigma_db, normals = self._channel.meters.loss_sigmas_db, _normals(self.worlds.seed)
        links = np.flatnonzero(np.any([sigma_db[end] for end in ends], axis=0))
        shadowing_db = self._channel.model.shadowing_sigma_db(_DISTANCES_M)
        sigmas = np.zeros((len(links), self._count), np.float32)
        for end in (end[links] for end in ends):
            scale = sigma_db[end] / shadowing_db[band[links] % len(_DISTANCES_M)]
            drawn = normals[self._meters.loss_key[end], : self._count]
            sigmas += scale.astype(np.float32)[:, None] * drawn
        total[links] += _in_steps(sigmas)

    def _errors(self, is_surveyed: bool) -> Ints:
        """Return distances × worlds: the world's error, in steps."""
        model, worlds = self._channel.model, self.worlds
        errors_db = np.array(model.common_errors_db(_DISTANCES_M, is_surveyed, worlds.is_cautious))
        if worlds.errors is Errors.FIXED:
            error_db = -worlds.error_sigmas * np.hypot(*errors_db)[:, None] + np.zeros(self._count)
        else:
            drawn_db = errors_db[..., None] * _normals(worlds.seed)[_ROWS:, None, : self._count]
            error_db = (np.minimum(drawn_db, 0) if worlds.is_cautious else drawn_db).sum(axis=0)
        sigma_db = model.shadowing_sigma_db(_DISTANCES_M)[:, None]
        return _in_steps((error_db - worlds.worse_db) / sigma_db)

    def _offsets(self, daps: Ints, key: Ints) -> Ints:
        """Return DAPs × worlds: how much stronger than the line each DAP is, in steps."""
        model, worlds = self._channel.model, self.worlds
        is_surveyed, error_db = self._channel.dap_errors_db(daps, worlds.is_cautious)
        offset_db = error_db[:, None] * _normals(worlds.seed)[key, : self._count]
        if worlds.is_cautious:  # A surveyed DAP's offset is an error, and no real spread.
            is_harmful = worlds.errors is Errors.HARMFUL
            offset_db[is_surveyed] = np.minimum(offset_db[is_surveyed], 0) * is_harmful
        return _in_steps(offset_db / model.shadowing_sigma_db(_DISTANCES_M[:1]))


def rated(channel: Channel, sources: Ints, distance_m: Floats, margin_db: Floats) -> Array:
    """Return what `LinkDraws.masks` needs of some links, which is the same in all worlds.

    That is the threshold that shadowing and error must exceed, and the link's row of errors.
    """
    threshold, band = _rated(channel, distance_m, margin_db)
    is_surveyed, _ = channel.dap_errors_db(sources, is_cautious=False)
    return np.array([threshold, band + len(_DISTANCES_M) * is_surveyed], np.int16)


def _rated(channel: Channel, distance_m: Floats, margin_db: Floats) -> Array:
    """Return the `rated` values of links from sources that were not surveyed."""
    steps = -margin_db / channel.model.shadowing_sigma_db(distance_m) * _STEPS_PER_SIGMA
    threshold = np.floor(steps.clip(-_MOST_STEPS, _MOST_STEPS))
    band = np.log(distance_m.clip(1, FURTHEST_M)) / np.log(FURTHEST_M) * (len(_DISTANCES_M) - 1)
    return np.array([threshold, np.rint(band)], np.int16)


def _as_words(bits: Mask) -> Ints:
    """Pack anything × worlds into anything × words."""
    return np.packbits(bits, bitorder="little").view("<u8").reshape(len(bits), -1)


def as_bits(words: Ints) -> Ints:
    """Return a row of 64 zeros and ones for each of some words."""
    octets = np.ascontiguousarray(words, "<u8").view(np.uint8)
    return np.unpackbits(octets, bitorder="little").reshape(-1, WORLDS_PER_WORD)


def share_of_worlds(masks: Ints) -> Floats:
    """Return the share of the worlds that are set in each column of words × anything."""
    return np.mean([as_bits(words).sum(axis=1) for words in masks], axis=0) / WORLDS_PER_WORD


def _keys(coordinates: Floats, salt: int) -> Ints:
    """Hash rows of whole numbers to rows of the table (with SplitMix64's mixer)."""
    mixed = np.full(len(coordinates), salt, np.uint64)
    for column in coordinates.astype(np.int64).view(np.uint64).T:
        mixed = (mixed + column) * np.uint64(0x9E3779B97F4A7C15)
        mixed = (mixed ^ mixed >> np.uint64(30)) * np.uint64(0xBF58476D1CE4E5B9)
        mixed = (mixed ^ mixed >> np.uint64(27)) * np.uint64(0x94D049BB133111EB)
        mixed ^= mixed >> np.uint64(31)
    return (mixed % np.uint64(_ROWS)).astype(np.uint16)


@lru_cache(maxsize=2)
def _normals(seed: int) -> Floats:
    """Return the table of standard normal numbers, with two last rows for the world's errors.

    Each word of a row has one number from each 64th of the distribution (a Latin hypercube), so
    that a mean over the worlds is far more precise than one over as many free draws.
    """
    rng, shape = np.random.default_rng([seed, 0]), (_ROWS + 2, WORDS, WORLDS_PER_WORD)
    chance = (rng.random(shape).argsort() + rng.random(shape)) / WORLDS_PER_WORD
    return special.ndtri(chance.clip(1e-9, 1 - 1e-9)).reshape(len(chance), -1).astype(np.float32)


@lru_cache(maxsize=32)
def _steps(seed: int, share: float, words: int = WORDS) -> Ints:
    """Return the table for a part with this share of the variance, in steps."""
    return _in_steps(share**0.5 * _normals(seed)[:_ROWS, : words * WORLDS_PER_WORD]).astype(np.int8)


def _in_steps(sigmas: Floats) -> Ints:
    return np.rint(sigmas * _STEPS_PER_SIGMA).clip(-_MOST_STEPS, _MOST_STEPS).astype(np.int16)
