"""Damaged profiles, obstacles and settings are refused by name, before they can do harm."""

import io
import json
import random
import tracemalloc
import zipfile
from pathlib import Path

import numpy as np
import pytest

import dap_planner
from dap_planner.errors import InputError
from dap_planner.ground import earth
from dap_planner.radio import packed_obstacles
from dap_planner.radio.buildings import Buildings
from dap_planner.radio.model import Radio
from dap_planner.radio.obstacles import Obstacles
from dap_planner.radio.packed_obstacles import packed, unpacked
from dap_planner.radio.profile import profile_text, radio_of_text
from dap_planner.radio.technologies import Technology
from dap_planner.radio.terrain import Terrain
from dap_planner.runtime.progress import Progress
from dap_planner.study.dap_types import DapType
from dap_planner.study.requirements import Requirements
from support.fuzzing import RAW, archive_of, damaged_archive, damaged_bytes, damaged_json

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

RELEASED = Path(__file__).parents[1] / "released"
PROFILES = (
    RELEASED / "format_2" / "radio_profile.json",
    RELEASED / "format_3" / "profile.json",
    RELEASED / "format_5" / "profile.json",
)
ENDS = earth.from_plane(np.array([[0.0, 0], [100, 0]]))


@pytest.fixture(scope="module")
def archive():
    area = earth.Area.around(plane := earth.Plane(ENDS), plane.flatten(ENDS))
    lattice = Terrain.lattice_over(area, lambda points: (plane.flatten(points) + 60) / 10)
    terrain = Terrain(np.arange(169, dtype=np.float32).reshape(13, 13) % 7, area, lattice)
    ring = np.array([[0.0, -5], [5, -5], [5, 5], [0, 5], [0, -5]])
    return packed(Obstacles(terrain, Buildings(plane, [[ring], [ring + 9]], np.array([9.0, 4]))))


def changed(archive, **arrays):
    return archive_of({**np.load(io.BytesIO(archive)), **arrays})


def loss_db(obstacles):
    start, end = (obstacles.locate(point[None], np.ones(1), True) for point in ENDS)
    return obstacles.loss_db(np.zeros(1, int), start, end, np.array([100.0]), 868, Progress())[0]


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: Requirements(redundancy=1e30), "Redundancy.* is 1e.30, but must be at most"),
        (lambda: Requirements(redundancy=10**400), "Redundancy.* must be a number"),
        (lambda: Requirements(max_hops=None), "hops” is empty"),
        (lambda: Requirements(budget="ten"), "Budget” is 'ten', but must be a number"),
        (lambda: Radio(Technology(3), shadowing_db=1e300), "Shadowing.* at most 100"),
        (lambda: Radio(dap_height_m=1e300), "DAP antenna height.* at most 10000"),
        (lambda: DapType("a", 1, height_m="tall"), "height of “a” is 'tall'"),
        (lambda: DapType("a", 1, antenna_gain_db=[1]), r"gain of “a” is \[1\]"),
        (lambda: DapType("a", 1, antenna_gain_db=500), "gain of “a” is 500"),
        (lambda: DapType("a", None), "cost of “a” is empty"),
    ],
)
def test_an_impossible_setting_is_refused_by_name(make, words):
    with pytest.raises(InputError, match=words):
        make()


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"weights": 1e308}, "meters: “Customers” is 1e.308, but must be at most"),
        ({"costs": 1e308}, "poles: “Pole's cost” is 1e.308"),
        ({"meter_heights_m": 99_999}, r"meters: “Antenna height \(m\)” is 99999"),
    ],
)
def test_a_sites_number_that_is_too_large_is_refused(given, words):
    with pytest.raises(InputError, match=words):
        dap_planner.plan([[0, 5], [0, 6]], [[0, 0]], crs=None, **given)


@pytest.mark.parametrize(
    ("arrays", "words"),
    [
        ({"terrain_heights": None}, "lack “terrain_heights”"),
        ({"corners": None}, "lack “corners”"),
        ({"terrain_box": []}, "“terrain_box”"),
        ({"terrain_box": np.zeros((2, 2))}, "“terrain_box”"),
        ({"terrain_origin": ["a", "b", "c"]}, "“terrain_origin”"),
        ({"building_heights": [np.nan, 1]}, "“building_heights”"),
        ({"ring_corners": [9, 1]}, "“ring_corners”"),
        ({"building_rings": [1, 2]}, "“building_rings”"),
    ],
)
def test_a_damaged_array_is_refused_by_name(arrays, words, archive):
    with pytest.raises(InputError, match=words):
        unpacked(changed(archive, **arrays))


def test_an_archive_with_nothing_in_it_is_not_taken_for_level_ground():
    with pytest.raises(InputError, match="neither terrain nor buildings"):
        unpacked(archive_of({}))


def with_a_header_alone(archive):
    header = {"descr": "<f4", "fortran_order": False, "shape": (3000, 3000)}
    with (
        zipfile.ZipFile(content := io.BytesIO(changed(archive, terrain_heights=None)), "a") as made,
        made.open("terrain_heights.npy", "w") as file,
    ):
        np.lib.format.write_array_header_1_0(file, header)
    return content.getvalue()


def test_too_large_an_array_is_refused_before_it_is_unpacked(archive, monkeypatch):
    monkeypatch.setattr(packed_obstacles, "MOST_CELLS", 9_000_000)
    for content, words in (
        (changed(archive, terrain_heights=np.zeros((3001, 3000), np.int8)), "at most 9,000,000"),
        (changed(archive, corners=np.zeros((500_000, 2))), "“corners” has 1,000,000 values"),
        (changed(archive, ring_corners=np.zeros(10**6)), "“ring_corners” has 1,000,000 values"),
        (with_a_header_alone(archive), "“terrain_heights”"),
    ):
        tracemalloc.start()
        try:
            with pytest.raises(InputError, match=words):
                unpacked(content)
            assert tracemalloc.get_traced_memory()[1] < 2_000_000
        finally:
            tracemalloc.stop()


def test_obstacles_damaged_at_random_are_refused_or_give_a_loss(archive):
    assert loss_db(unpacked(archive)) > 0
    for seed in range(200):
        content, done = damaged_archive(archive, random.Random(seed))
        try:
            assert 0 <= loss_db(unpacked(content)) < np.inf, done
        except InputError as error:
            assert not RAW.search(str(error)), done


def test_a_profile_damaged_at_random_is_refused_or_gives_a_range():
    sound = [
        *(path.read_text("utf-8") for path in PROFILES),
        profile_text(Radio(Technology(3), shadowing_db=6)),
    ]
    for seed in range(600):
        text = (rng := random.Random(seed)).choice(sound)
        if seed % 5:
            document, done = damaged_json(json.loads(text), rng)
            content = json.dumps(document)
        else:
            content, done = damaged_bytes(text.encode(), rng)
        try:
            radio = radio_of_text(content, "radio.json")
        except InputError as error:
            assert "radio.json" in str(error) and not RAW.search(str(error)), done
        else:
            assert np.isfinite(
                [radio.direct.range_m, radio.relay.range_m, radio.pole.range_m]
            ).all(), done
            assert radio_of_text(profile_text(radio).encode(), "").data_sheet == radio.data_sheet
