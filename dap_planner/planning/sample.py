"""Made-up towns, in metres east and north of their centres."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..checks import check_number
from ..radio.technologies import Scenario
from ..runtime.language import tr

MOST_BLOCKS = 300
_BLOCK_M, _STREET_M = 100.0, 10.0
#: Meters in a block, and poles along its side. The thesis has no rural town; that row is ours.
_BLOCKS = {Scenario.URBAN: (20, 6), Scenario.SUBURBAN: (8, 4), Scenario.RURAL: (2, 3)}


@dataclass(frozen=True)
class Town:
    meters: Floats
    poles: Floats


def block_town(scenario: Scenario, blocks: int, seed: int) -> Town:
    """Sections 5.1.3 and 5.1.4: ``blocks`` × ``blocks`` squares, random meters, a grid of poles."""
    check_number(tr("The number of blocks"), blocks, least=1, most=MOST_BLOCKS, whole=True)
    meters, poles_per_side = _BLOCKS[scenario]
    pitch = _BLOCK_M + _STREET_M
    corners = _grid(np.arange(blocks) * pitch)[:, None] - (blocks * pitch - _STREET_M) / 2
    scattered = np.random.default_rng(seed).uniform(0, _BLOCK_M, (blocks**2, meters, 2))
    lattice = _grid(np.linspace(0, _BLOCK_M, poles_per_side))
    return Town((corners + scattered).reshape(-1, 2), (corners + lattice).reshape(-1, 2))


def _grid(steps: Floats) -> Floats:
    return np.stack(np.meshgrid(steps, steps), axis=-1).reshape(-1, 2)
