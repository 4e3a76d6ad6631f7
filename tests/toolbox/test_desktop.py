"""The zip, in a clean profile of the real desktop under Xvfb, away from the checkout."""

import json
import os
import shutil
import subprocess

import pytest

from scripts import package
from scripts.profile import ROOT


@pytest.fixture(scope="module")
def notes(tmp_path_factory):
    folder = tmp_path_factory.mktemp("desktop")
    package.write_zip(folder, {})
    script = shutil.copy(ROOT / "tests" / "support" / "in_the_desktop.py", folder)
    settings = folder / "settings.ini"
    settings.write_text(
        "[core]\nNewsFeed\\httpsfeedqgisorg\\disabled=true\n[app]\nnews-feed\\items\\httpsfeedqgisorg\\disabled=true\n"
    )
    environment = {
        **os.environ,
        "VISIT_FOLDER": str(folder),
        "QT_QPA_PLATFORM": "xcb",
        "HOME": str(folder),
    }
    environment["PATH"] = os.pathsep.join(
        [os.path.split(shutil.which("qgis"))[0], os.environ["PATH"]]
    )
    qgis = [
        "qgis",
        "--nologo",
        "--noversioncheck",
        "--profiles-path",
        folder,
        "--globalsettingsfile",
        settings,
        "--code",
        script,
    ]
    subprocess.run(
        ["xvfb-run", "-a", "timeout", "300", *qgis],
        env=environment,
        cwd=folder,
        capture_output=True,
    )
    found = json.loads((folder / "notes.json").read_text())
    assert "error" not in found, found["error"]
    assert found["installed"].startswith(str(folder))
    return found


def test_outputs_load_named_styled_and_in_order(notes):
    assert [(name, renderer) for name, renderer, _ in notes["plan"]] == [
        ("DAPs", "categorizedSymbol"),
        ("Meter status", "categorizedSymbol"),
        ("Links", "RuleRenderer"),
        ("Service areas", "singleSymbol"),
    ]


def test_a_model_styles_its_outputs_too(notes):
    assert sorted(notes["model"]) == sorted(notes["plan"][:3])


def test_a_batch_of_three_feeders_goes_on_past_an_empty_one(notes):
    assert [
        (renderer, count > 0)
        for _, renderer, count in sorted(notes["batch"], key=lambda one: one[2])
    ] == [
        ("categorizedSymbol", False),
        ("categorizedSymbol", True),
        ("categorizedSymbol", True),
    ]


def test_iterating_over_a_layer(notes):
    assert len(notes["iterate"]) == 4
    assert {count for *_, count in notes["batch"] if count} <= set(notes["iterate"])


def test_unloading_leaves_nothing_and_reloading_works(notes):
    assert notes["reload"] == [[[], False], pytest.approx(64, abs=0.01)]


def test_the_stop_button_keeps_the_best_plan_and_then_goes(notes):
    assert notes["stop"] == [1280, True, 0]
