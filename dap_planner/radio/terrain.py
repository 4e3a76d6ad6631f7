"""An elevation model, and the ground's profile along many links at once."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Callable

import numpy as np

from ..arrays import Floats, Ints, batches, ranges
from ..ground import earth

_LATTICE = 64
_SAMPLES_PER_BATCH = 15_000  # Stays in the cache.
#: A link over a very fine grid is sampled at this many lines of each direction at most.
_MOST_SAMPLES = 1000


@dataclass(frozen=True)
class Terrain:
    #: Metres, by row and column. NaN where there is no data.
    heights: Floats
    #: Where places lie in ``heights`` is known on a lattice over the box, and interpolated between.
    #: That makes the grid independent of any CRS library, so it can go to other machines.
    area: earth.Area
    lattice: Floats

    @staticmethod
    def lattice_over(area: earth.Area, to_cells: Callable[[Floats], Floats]) -> Floats:
        """``to_cells`` turns ground points into (column, row), with whole numbers at centres."""
        x, y = np.linspace(area.corner, area.far_corner, _LATTICE + 1).T
        xy = np.stack(np.meshgrid(x, y), axis=-1)
        return to_cells(area.plane.lift(xy.reshape(-1, 2))).reshape(xy.shape)

    def cells(self, points: Floats) -> Floats:
        """The column and row of ground points; NaN outside the area."""
        place = (self.area.plane.flatten(points) - self.area.corner) / (
            self.area.far_corner - self.area.corner
        )
        sheets = np.moveaxis(self.lattice, -1, 0).copy()
        cells = np.column_stack([_bilinear(sheet, place * _LATTICE) for sheet in sheets])
        return np.where(self.area.holds(points)[:, None], cells, np.nan)

    def ground_m(self, cells: Floats) -> Floats:
        """NaN off the grid, and on a cell with no data."""
        rows, columns = self.heights.shape
        inside = (
            np.abs(cells - ((columns - 1) / 2, (rows - 1) / 2)) <= (columns / 2, rows / 2)
        ).all(axis=1)
        ground = np.full(len(cells), np.nan)
        if self.heights.size:
            smooth, own = (
                _bilinear(self.heights, at) for at in (cells[inside], np.rint(cells[inside]))
            )
            ground[inside] = np.where(np.isnan(smooth), own, smooth)
        return ground

    def profiles(self, starts: Floats, ends: Floats) -> Iterator[tuple[Ints, Ints, Floats, Floats]]:
        """The ground wherever links cross a row or a column of cell centres, so no crest is missed.

        In batches of: some links; how many samples each has; the fraction of the way, and the
        height, of each sample. Both ends must be on the grid.
        """
        for axis in (0, 1):
            start, across = starts[:, axis], starts[:, 1 - axis]
            length, drift = ends[:, axis] - start, ends[:, 1 - axis] - across
            first = np.floor(np.minimum(start, start + length) + 1e-6).astype(np.intp) + 1
            count = np.ceil(np.maximum(start, start + length) - 1e-6).astype(np.intp) - first
            crossing = np.flatnonzero(count > 0)
            stride = -(-count[crossing] // _MOST_SAMPLES)
            sizes = -(-count[crossing] // stride)
            for batch in batches(sizes, _SAMPLES_PER_BATCH):
                links, own = crossing[batch], sizes[batch]
                steps = ranges(0 * own, own)
                if stride[batch].max() > 1:
                    steps *= stride[batch].repeat(own)
                line = first[links].repeat(own) + steps
                way = (line - start[links].repeat(own)) / length[links].repeat(own)
                place = across[links].repeat(own) + way * drift[links].repeat(own)
                yield links, own, way, _linear(self.heights, line, place, along_columns=not axis)


def _linear(grid: Floats, line: Ints, place: Floats, along_columns: bool = False) -> Floats:
    """Along rows or columns. A cell that has no weight cannot spoil a value with its NaN."""
    rows, columns = grid.shape
    line_step, step, count = (1, columns, rows) if along_columns else (columns, 1, columns)
    place = place.clip(0, count - 1)
    below = place.astype(np.intp)
    part, cell = place - below, line * line_step + below * step
    low = grid.take(cell)
    return low + part * (grid.take(cell + step * (part > 0)) - low)


def _bilinear(grid: Floats, cells: Floats) -> Floats:
    column, row = np.nan_to_num(cells).T
    row = row.clip(0, len(grid) - 1)
    above = row.astype(np.intp)
    top = _linear(grid, above, column)
    return top + (row - above) * (_linear(grid, above + (row > above), column) - top)
