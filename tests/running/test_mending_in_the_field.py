"""What mending claims and wins, against what hidden receivers and nodes really heard."""

from functools import partial

import numpy as np
import pytest

from support import shared
from support.running import Outcome, mend_mesh, mend_survey, outcomes
from support.surveys import Real, calibrated_mesh, mesh

pytestmark = shared.needs_data
SURVEYS = (
    ("powder", -100, 4, 2),
    ("powder", -90, 7, 2),
    ("antwerp", -110, 10, 3),
    ("antwerp", -115, 10, 3),
)
MESHES = ("grenoble", -80, 3), ("grenoble", -70, 4), ("lille", -52, 2), ("lille", -50, 3)


@pytest.mark.parametrize(("name", "floor_dbm", "running", "added"), SURVEYS)
def test_on_real_surveys_a_plan_wins_what_it_claims(name, floor_dbm, running, added):
    survey = Real(name)
    places, signal = survey.by_place()
    mend = partial(mend_survey, places, survey.daps, signal, floor_dbm, running, added)
    found = outcomes(mend, 30)
    assert found.won.sum() >= 0.7 * found.best.sum()
    assert 0.7 <= found.expected.sum() / found.won.sum() <= 1.15
    assert (found.won >= found.assured).mean() >= 0.8


def test_and_on_real_meshes():
    by_mesh = []
    for name, floor_dbm, hops in MESHES:
        (xy, signal), radio = mesh(name), calibrated_mesh(name, floor_dbm)
        by_mesh.append(outcomes(partial(mend_mesh, xy, signal >= floor_dbm, radio, hops), 6))
    found = Outcome(*np.hstack(by_mesh))
    assert found.won.sum() >= 0.8 * found.best.sum()
    assert 0.7 <= found.expected.sum() / found.won.sum() <= 1.15
    assert (found.won >= found.assured).mean() >= 0.8
