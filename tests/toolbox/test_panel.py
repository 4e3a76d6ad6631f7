"""The panel in the real desktop under Xvfb, worked with the mouse."""

import json

import pytest

from scripts.desktop import run_in_desktop
from scripts.profile import ROOT


@pytest.fixture(scope="module")
def notes(tmp_path_factory):
    folder = tmp_path_factory.mktemp("panel")
    printed = run_in_desktop(ROOT / "tests" / "support" / "in_the_panel.py", folder)
    found = json.loads((folder / "notes.json").read_text())
    assert not found["error"], found["error"] + printed[-2000:]
    return found


def test_it_opens_the_last_plan_in_a_group_of_its_own(notes):
    assert notes["begin"] == [["A", "B"], "Editing plan", [True, False]]


def test_drag_undo_redo_add_and_delete(notes):
    seen, warning, title = notes["edits"]
    moved = [["B", "F"], ["a1", "a2", "a3"], 2]
    assert seen == [
        moved,
        [["A", "B"], [], 5],
        moved,
        [["A2", "B", "F"], [], 5],
        [["A2", "B"], [], 5],
        [["A2", "B"], [], 5],
    ]
    assert ("no pole there" in warning, title) == (True, "plan.gpkg *")


def test_a_dap_shows_what_depends_on_it_and_moves_to_a_replacement(notes):
    text, marks, daps = notes["a_dap"]
    assert "Meters cut off if it fails: 2 (b1, b2)" in text
    assert (marks, daps) == (["pole", "selected", "worse", "worse"], ["A2", "B2"])


def test_a_meter_shows_its_route_or_its_reason_and_cures(notes):
    relayed, farm = notes["meters"]
    assert all(words in relayed for words in ("A2 → a1", "a1 → a3", "Margin (dB)", "Fresnel"))
    assert all(words in farm for words in ("Too far", "A DAP on pole F, on a mast of", "dB more"))


def test_planning_again_keeps_to_the_area_the_pin_and_the_forbidden_pole(notes):
    assert notes["planning_again"] == [["A2", "B2"], ["A", "B2"], ["A2", "B2"]]


def test_saving_a_variant_and_comparing(notes):
    saved, title, variant, compared = notes["saving"]
    assert (saved, title, variant) == (["A2", "B2"], "plan.gpkg", ["A2", "B2", "F"])
    assert "DAPs only in this plan: 1 (F)" in compared


def test_a_signal_map_loads_with_its_style(notes):
    assert notes["signal"] == ["Signal map: cells of 2 m", "singlebandpseudocolor"]


def test_closing_the_plan_the_project_or_qgis_asks_first(notes):
    assert notes["closing"] == [True, ["A2", "B", "B2", "F"], [["plan", True]]]


def test_unloading_asks_and_leaves_nothing(notes):
    assert not any(notes["unloading"].values()), notes["unloading"]
