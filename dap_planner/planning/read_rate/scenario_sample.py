"""The scenario sample: a study as a siting problem whose links have chances.

Devices are the columns. Unless meters relay, a row is a meter with one value of its own shadowing,
which makes the sum over the rows the read rate's own integral. For a mesh it is a meter in one
world, and no evaluation has that world. Either way, its value is what reading it is worth.
A repeater counts only on safe links between poles, and takes them to be sure.

In a large study, poles that are close together for their radio's range count as one, and so do
meters where they do not relay.

For a promise with a confidence, the whole sample has the survey's error at that confidence.
"""

from __future__ import annotations

from dataclasses import dataclass
from itertools import count

import numpy as np

from ...arrays import Floats, Ints, Matrix, column_counts, pattern, row_sizes
from ...candidates.candidates import Candidates
from ...cover.backbone import Backbone
from ...cover.problem import Problem
from ...cover.search import Context
from ...cover.siting import SitingProblem
from ...errors import TooLargeError
from ...ground import earth
from ...network.channel import Channel
from ...radio.links import END_SHARE
from ...runtime.language import tr
from ...runtime.packages import sparse, special
from ...runtime.progress import Progress
from ...shadowing.candidate_links import (
    SEARCH_CUTOFF_SIGMAS,
    count_links,
    cutoff_given,
    direct_chances,
)
from ...shadowing.one_hop import QUADRATURE_NODES, QUADRATURE_WEIGHTS
from ...shadowing.worlds import WORDS, WORLDS_PER_WORD, Errors, Worlds
from ...study.dap_types import PLAIN
from ...study.study import Study
from ..devices import Devices

#: With fewer links than this, every pole and every meter stands for itself.
_FEW_LINKS = 2_000_000
#: The most links of a sample, unless the town has so many meters that it needs this many for each.
_MOST_LINKS, _LINKS_PER_METER = 12_000_000, 150
#: What a link takes at the peak, while the sample is built.
_LINK_BYTES = 24
#: How many cells lie along a range. For poles that is a DAP's reach with 1 σ in its favour; for
#: meters, as far as any of their links goes.
_POLE_CELLS, _MESH_POLE_CELLS, _METER_CELLS = 12, 6, 10
#: Sites count as equally strong if their links are alike to about this.
_STRENGTH_STEP_DB = 2
#: In a town, ten times the distance loses about this much more.
_DB_PER_DECADE = 35
#: Cells grow by this factor until the sample fits, and no further than to this many times.
_COARSER, _COARSEST = 1.25, 4
#: A mesh's links are slow to draw. Its cells grow, up to this many times, until it has so few.
_COARSE_MESH, _QUICK_LINKS = 2, 4_000_000
#: Values of a meter's shadowing that are rarer than this get no rows.
_LEAST_CHANCE = 1e-4
#: A mesh of up to so many meters has all the worlds. Its rows are thinned to this many links for
#: each meter, which keeps the search quick.
_SMALL_MESH, _SMALL_MESH_LINKS = 2000, 3000
#: With less time than this, as among many groups, it has only one word of them.
_HURRIED_S = 0.05
#: A larger mesh has its rows thinned until the sample's links suffice for so many worlds. It draws
#: the fewest however late it is.
_WANTED_WORLDS, _FEWEST_WORLDS = 20, 4
#: The most that a survey's error counts for in the one-hop sample, in σ of shadowing.
_MOST_HANDICAP = 3.0


@dataclass(frozen=True)
class ScenarioSample:
    """A siting problem with chances, and the devices that its columns stand for."""

    problem: SitingProblem
    #: For each column, its device, in order.
    devices: Ints
    #: For each device with a position, the column that stands for it.
    column: Ints


def sample_of(devices: Devices, kept: Ints, context: Context, value: Floats) -> ScenarioSample:
    """Draw the scenario sample, given the ``value`` of a sure link to each meter.

    Each of the ``kept`` devices gets a column of its own.
    """
    sampler = _Sampler(devices, kept, value, context.search.seed)
    affordable = context.search.memory_limit_mb * 2**20 / _LINK_BYTES
    wanted = max(_MOST_LINKS, _LINKS_PER_METER * len(devices.study.meters))
    most_links, cells = max(min(wanted, affordable), _FEW_LINKS), sampler.cells(0)
    for step in count():
        links = sampler.count_links(cells)
        would_be_slow = sampler.is_mesh and links > _QUICK_LINKS and _COARSER**step < _COARSE_MESH
        if links <= (most_links if step else _FEW_LINKS) and not would_be_slow:
            break
        if _COARSER**step > _COARSEST:
            raise TooLargeError(
                tr(
                    "Planning for a read rate needs about {needed:,.0f} MB here, and the memory "
                    "limit is {limit:,.0f} MB. Plan each feeder alone with GROUP_FIELD, or raise "
                    "the memory limit.",
                    needed=links * _LINK_BYTES / 2**20,
                    limit=context.search.memory_limit_mb,
                )
            )
        cells = sampler.cells(_COARSER**step)
    if sampler.is_mesh:
        hops, value = sampler.draws(cells, most_links, context)
        chance = hops = hops[cells.source]
    else:
        chance, value = sampler.integral(cells, context.progress)
        chance, hops = chance[cells.source], None
    problem = problem_of(devices, cells.columns, chance, value, hops)
    return ScenarioSample(problem, cells.columns, cells.column)


def problem_of(
    devices: Devices, columns: Ints, chance: Matrix, value: Floats, hops: Matrix | None = None
) -> SitingProblem:
    """Return the problem in which some devices are the columns, and their links have chances.

    Where meters relay, every link is sure, and ``hops`` has those of each.
    """
    study, is_dap = devices.study, devices.is_dap[columns]
    pairs, shape, backbone = (chance.indices, chance.indptr), chance.shape, None
    counts = np.ones(chance.nnz, np.int8)
    if hops is not None:
        chance, counts = sparse.csr_matrix((counts.astype(np.float32), *pairs), shape), hops.data
    if not is_dap.all():
        links, max_hops = devices.links[columns][:, columns], int(study.requirements.max_hops)
        backbone = Backbone(sparse.csr_matrix((counts, *pairs), shape), links, is_dap, max_hops)
    xy = np.zeros((len(value), 2)), study.plane.flatten(study.poles.points[devices.site[columns]])
    cover = Problem(
        pattern(*pairs, shape), np.ones(len(value), np.intp), devices.cost[columns], *xy
    )
    site, capacity = devices.exclusive_site[columns], np.full(len(columns), np.inf)
    fixed = devices.fixed[columns]
    return SitingProblem(
        cover, value, value, site, capacity, fixed, repeaters=backbone, chance=chance
    )


def chances_of(
    candidates: Candidates, columns: Ints, meters: Ints, shared_sigmas: float, progress: Progress
) -> Matrix:
    """Return the chance of each direct link from some sorted candidates to some meters."""
    direct = candidates.study.network.direct
    blocks = [
        direct_chances(channel, sites, meters, shared_sigmas, progress)
        for channel, sites in zip(direct, _sites_by_kind(candidates, columns))
    ]
    return sparse.vstack(blocks, "csr")


def handicap_sigmas(study: Study) -> float:
    """Return by how many σ of shadowing the survey's error weakens links, at the confidence."""
    channel = study.network.direct[0]
    range_m = np.array([max(channel.cutoff_m(0), 1)])
    error_db = np.hypot(*channel.model.common_errors_db(range_m, False, is_cautious=True))
    return (
        _error_sigmas(study)
        * (error_db / channel.model.sigma_db(range_m)).clip(max=_MOST_HANDICAP).item()
    )


def _error_sigmas(study: Study) -> float:
    """Return the promise's confidence as a number of standard errors, or 0 if it has none."""
    confidence = study.requirements.confidence
    return 0.0 if confidence is None else float(special.ndtri(confidence / 100))


def _sites_by_kind(candidates: Candidates, columns: Ints) -> list[Ints]:
    kind, site = candidates.kind[columns], candidates.site[columns]
    return [site[kind == number] for number in range(len(candidates.offered))]


@dataclass(frozen=True)
class _Rows:
    """Meters that stand for their neighbours, and the value of each with those."""

    meters: Ints
    share: Floats


@dataclass(frozen=True)
class _Cells:
    #: As `ScenarioSample.devices` and `ScenarioSample.column`.
    columns: Ints
    column: Ints
    #: The candidates whose links are drawn, and each column's: a repeater has a plain DAP's.
    sources: Ints
    source: Ints
    #: For one hop, the rows for each value of the meters' shadowing. A mesh has none.
    rows: list[_Rows]


class _Sampler:
    def __init__(self, devices: Devices, kept: Ints, value: Floats, seed: int) -> None:
        self._value = value
        self._devices, self._candidates, self._kept = devices, devices.candidates, kept
        study = devices.study
        self._study, self._hops = study, int(study.requirements.max_hops)
        self._direct, self._relay = study.network.direct, study.network.relay
        self._seed, self._rng = seed, np.random.default_rng(seed)
        self.is_mesh = study.network.has_relays
        self._handicap = handicap_sigmas(study)
        #: For each kind of DAP: how much weaker each site is than the strongest, in steps.
        self._shortfalls_db = [
            _STRENGTH_STEP_DB * np.rint(channel.source_shortfalls_db() / _STRENGTH_STEP_DB)
            for channel in self._direct
        ]
        is_likely = QUADRATURE_WEIGHTS > _LEAST_CHANCE
        #: For one hop: the values of what a meter's links share, in σ, and the chance of each.
        self._shared = END_SHARE**0.5 * QUADRATURE_NODES[is_likely] - self._handicap
        self._shared_chance = QUADRATURE_WEIGHTS[is_likely]

    def cells(self, coarseness: float) -> _Cells:
        """Merge near poles and near meters into cells. With a ``coarseness`` of 0, none merge."""
        has_radio = self._candidates.offered.copy()
        has_radio[PLAIN, self._devices.repeaters.site] = True
        by_kind = zip(self._direct, self._shortfalls_db, has_radio)
        # A few towers must not blur the meters for all the poles, so the median site decides.
        used = [
            (channel, _range_share(np.median(shortfall_db[sites])))
            for channel, shortfall_db, sites in by_kind
            if sites.any()
        ]
        rows = []
        for shared in () if self.is_mesh else self._shared:
            range_m = min(share * channel.cutoff_m(cutoff_given(shared)) for channel, share in used)
            rows.append(self._rows(coarseness * range_m / _METER_CELLS))
        columns, column = self._columns(coarseness)
        sources, source = np.unique(self._devices.radio[columns], return_inverse=True)
        return _Cells(columns, column, sources, source, rows)

    def count_links(self, cells: _Cells) -> float:
        asked = [
            (rows.meters, cutoff_given(shared)) for rows, shared in zip(cells.rows, self._shared)
        ]
        if self.is_mesh:
            asked = [(np.arange(len(self._study.meters)), SEARCH_CUTOFF_SIGMAS - self._handicap)]
        return sum(
            count_links(channel, sites, meters, sigmas)
            for meters, sigmas in asked
            for channel, sites in self._sources(cells)
        )

    def integral(self, cells: _Cells, progress: Progress) -> tuple[Matrix, Floats]:
        blocks = [
            chances_of(self._candidates, cells.sources, rows.meters, shared, progress)
            for rows, shared in zip(cells.rows, self._shared)
        ]
        values = [rows.share * chance for rows, chance in zip(cells.rows, self._shared_chance)]
        return _side_by_side(blocks), np.concatenate(values)

    def draws(self, cells: _Cells, most_links: float, context: Context) -> tuple[Matrix, Floats]:
        study, candidates, meter_count = self._study, self._candidates, len(self._value)
        words, links_per_world = 1, most_links / _WANTED_WORLDS
        if meter_count <= _SMALL_MESH:
            words = WORDS
            links_per_world = _SMALL_MESH_LINKS * meter_count / (WORDS * WORLDS_PER_WORD)
        if context.clock.left < _HURRIED_S:
            words = 1
            context.clock.note_cut()
        worlds = Worlds(
            Errors.DRAWN if study.requirements.confidence is None else Errors.FIXED,
            words=words,
            seed=1 + self._seed,
            error_sigmas=_error_sigmas(study),
        )
        daps = candidates.kind[cells.sources], candidates.site[cells.sources]
        sigmas = SEARCH_CUTOFF_SIGMAS - self._handicap
        blocks, values, drawn = [], [], 0
        for reach in study.simulation.reach_by_world(
            *daps, self._hops, sigmas, worlds, context.progress, len(self._devices.repeaters) > 0
        ):
            count = reach.shape[1] // meter_count
            value = np.tile(self._value, count)
            if not value.all():
                reach, value = reach[:, value > 0], value[value > 0]
            reach, value = self._thin_rows(reach, value, count * links_per_world)
            blocks.append(reach)
            values.append(value)
            drawn += count
            is_late = drawn >= _FEWEST_WORLDS and context.clock.expired()
            if is_late or sum(block.nnz for block in blocks) >= most_links:
                break
        return _side_by_side(blocks), np.concatenate(values) / drawn

    def _thin_rows(self, reach: Matrix, value: Floats, most_links: float) -> tuple[Matrix, Floats]:
        """Keep rows at random, within so many links, and raise their values to match.

        A row that many columns reach is seldom missed, so it is the likeliest to go.
        """
        if reach.nnz <= most_links:
            return reach, value
        links = column_counts(reach, np.arange(reach.shape[0]))
        links_per_row = most_links / np.count_nonzero(links)
        chance = np.minimum(links_per_row / np.maximum(links, 1) * value / value.mean(), 1)
        kept = np.flatnonzero(self._rng.random(len(value)) < chance)
        return reach[:, kept], value[kept] / chance[kept]

    def _sources(self, cells: _Cells) -> list[tuple[Channel, Ints]]:
        return list(zip(self._direct, _sites_by_kind(self._candidates, cells.sources)))

    def _columns(self, coarseness: float) -> tuple[Ints, Ints]:
        """Keep the cheapest of each kind in each cell, and of equals the one that reaches most.

        A site's cell suits its own range, and only one that is as strong may stand for it.
        """
        devices, candidates, poles = self._devices, self._candidates, self._study.poles.points
        is_usable = devices.offered & earth.located(poles)[devices.site]
        is_own = devices.fixed | np.isin(np.arange(len(is_usable)), self._kept)
        stand_in = np.where(is_usable, np.arange(len(is_usable)), -1)
        relayed_m = (self._hops - 1) * self._relay.cutoff_m(1 - self._handicap) * self.is_mesh
        reached = row_sizes(candidates.coverage.reach)[devices.radio]
        radio = candidates.kind[devices.radio]
        for kind, is_dap in [*((kind, True) for kind in range(len(self._direct))), (PLAIN, False)]:
            is_alike = (radio == kind) & (devices.is_dap == is_dap)
            mergeable = np.flatnonzero(is_usable & ~is_own & is_alike)
            mergeable = mergeable[np.lexsort((-reached[mergeable], devices.cost[mergeable]))]
            shortfall_db = self._shortfalls_db[kind][devices.site[mergeable]]
            direct_m = self._direct[kind].cutoff_m(1 - self._handicap)
            for level_db in np.unique(shortfall_db).tolist():
                as_strong = mergeable[shortfall_db <= level_db]
                range_m = direct_m * _range_share(level_db) + relayed_m
                cell_m = coarseness * range_m / (_MESH_POLE_CELLS if self.is_mesh else _POLE_CELLS)
                firsts, cell = self._merge_points(poles[devices.site[as_strong]], cell_m)
                is_level = shortfall_db[shortfall_db <= level_db] == level_db
                stand_in[as_strong[is_level]] = as_strong[firsts][cell[is_level]]
        columns = np.unique(stand_in[is_usable])
        return columns, np.where(is_usable, np.searchsorted(columns, stand_in), -1)

    def _rows(self, cell_m: float) -> _Rows:
        """Keep one meter of each cell, drawn by its value."""
        meters, share = self._study.meters, self._value
        located = np.flatnonzero(earth.located(meters.points) & ~meters.is_read)
        located = located[
            np.argsort(-share[located] / self._rng.exponential(size=len(located)), kind="stable")
        ]
        firsts, cell = self._merge_points(meters.points[located], cell_m)
        return _Rows(located[firsts], np.bincount(cell, share[located], len(firsts)))

    def _merge_points(self, points: Floats, cell_m: float) -> tuple[Ints, Ints]:
        """Return the first point of each square cell, and each point's cell."""
        if not cell_m or not len(points):
            return np.arange(len(points)), np.arange(len(points))
        corner = np.floor(self._study.plane.flatten(points) / cell_m)
        _, firsts, cell = np.unique(corner @ (1, 1j), return_index=True, return_inverse=True)
        return firsts, cell


def _range_share(shortfall_db: float) -> float:
    """Return about what share of a range is left to links that are so much weaker."""
    return float(10 ** (-shortfall_db / _DB_PER_DECADE))


def _side_by_side(blocks: list[Matrix]) -> Matrix:
    """Join matrices side by side, using them up. Before SciPy 1.8, `hstack` takes thrice this."""
    turned = []
    while blocks:
        turned.append(blocks.pop(0).T.tocsr())
    joined = sparse.vstack(turned, "csr")
    turned.clear()
    return joined.T.tocsr()
