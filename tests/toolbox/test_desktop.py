"""The zip, in a clean profile of the real desktop under Xvfb, away from the checkout."""

import json

import pytest

from scripts.desktop import run_in_desktop
from scripts.profile import ROOT


@pytest.fixture(scope="module")
def notes(tmp_path_factory):
    folder = tmp_path_factory.mktemp("desktop")
    run_in_desktop(ROOT / "tests" / "support" / "in_the_desktop.py", folder)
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


def test_the_mending_dialog_finds_the_sample_network_and_runs(notes):
    *boxes, has_run, layers = notes["mending"]
    assert boxes[:3] == ["Sample running DAPs", "id", "Sample export"]
    assert boxes[3:] == ["meter_id", "signal_dbm", "dap_id", 1]
    assert has_run and {"Dead spots", "Visits", "DAPs"} <= set(layers)


def test_a_first_dialog_suggests_layers_ids_and_a_radio_of_today(notes):
    assert notes["dialogs"]["fresh"] == ["Medidores", "Postes", "id", 3, 4]


def test_hops_and_empty_boxes_follow_the_radio(notes):
    assert notes["dialogs"]["hops"] == [1, 4, 1, 4]  # LoRaWAN, with repeaters, without; Wi-SUN.
    assert notes["dialogs"]["power"] == ["14 (the radio's own)", "27 (the radio's own)"]


def test_every_empty_box_says_what_is_used_in_its_place(notes):
    assert notes["unexplained"] == []


def test_tables_with_no_geometry_can_be_chosen_in_a_dialog_and_a_batch(notes):
    assert notes["tables"]["dialog"] == ["meters", "poles", "readings"]
    assert notes["tables"]["chosen"] == ["meters", "poles"]
    assert "meters" in notes["tables"]["batch"]


def test_the_signal_field_is_suggested_by_its_name(notes):
    assert notes["tables"]["signal"] == "RSSI"


def test_a_surveys_meters_are_suggested_only_while_it_is_an_export(notes):
    assert notes["export"]["meters"] == [[None] * 3, ["meters", "id", "meter_id"]] * 2


def test_a_surveys_heights_may_be_a_field_of_its_meters(notes):
    assert notes["export"]["height"] == "height"


def test_a_dialog_opens_with_the_last_run(notes):
    assert notes["dialogs"]["recalled"] == ["Medidores", "Postes", "id", 2, 2]
    assert notes["dialogs"]["updated"]


def test_a_run_from_the_history_inherits_nothing_from_the_last(notes):
    assert notes["history"] == [5, None]


def test_each_subject_has_a_heading(notes):
    assert ["<b>Meters and poles</b>", "Meters"] in notes["headings"]
    assert ["<b>Radio</b>", "Radio technology"] in notes["headings"]
    assert [heading for heading, _ in notes["headings"]].count("<b>Radio</b>") == 2


def test_every_tool_opens_where_processings_private_classes_have_changed(notes):
    changed = notes["changed_processing"]
    assert changed["opened"] == [True] * 14
    assert "Plan DAPs (MOSKOU)" in changed["menu"][0]
    assert changed["ran"]


def test_such_a_dialog_still_has_suggestions_todays_radio_and_the_last_run(notes):
    changed, sites = notes["changed_processing"], ["Medidores", "Postes", "id"]
    assert changed["fresh"] == [*sites, 3, 4, None, 90, "Not set"]
    assert changed["recalled"] == [*sites, 2, 2, "price", None, "Not set"]
    assert changed["made_by_qgis"] == changed["recalled"]


def test_a_dialog_has_its_hints_where_a_method_gives_its_boxes(notes):
    assert notes["changed_processing"]["wrappers_by_a_method"][-1] == "27 (the radio's own)"


def test_each_run_has_its_own_group_and_hides_the_last(notes):
    newer, older = notes["dialogs"]["groups"]
    assert "Wi-SUN 868" in newer[0] and "Wi-SUN 915" in older[0]
    assert (newer[1], older[1]) == (True, False)
    assert (
        newer[2]
        == older[2]
        == ["DAPs", "Meter status", "Links", "Candidate poles", "Service areas"]
    )


def test_compare_scenarios_runs_as_it_opens_for_every_radio(notes):
    assert notes["dialogs"]["compared"] == [True] * 8


def test_the_tools_for_a_job_come_first_in_the_menu_and_are_under_the_button(notes):
    (in_the_menu, under_the_button), opened = notes["menu"]
    jobs = ["Plan a mesh…", "Plan gateways…", "Mend a network…", "Create sample town…"]
    assert in_the_menu[:4] == under_the_button == jobs
    assert in_the_menu[-2:] == ["For specialists", "Manual"]
    assert "Plan DAPs (MOSKOU)" in opened[0]


def test_the_menu_does_not_wait_for_a_dialog_to_close(notes):
    assert "Calibrate radio" in notes["menu"][1][1]


def test_a_plan_hides_the_readings_of_a_survey(notes):
    assert notes["after_a_survey"] == [["Plan DAPs", True], ["Calibrate", False]]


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


def test_a_batch_leaves_every_feeders_plan_on_the_map_and_a_new_one_hides_only_its_own(notes):
    assert notes["feeders"] == [[True, True], [True, True, False]]


def test_each_tool_for_a_job_opens_with_the_last_radio_only_if_it_has_that(notes):
    assert notes["jobs"] == [
        ["Wi-SUN 868", 4, 400, True],
        ["LoRaWAN EU868", 1, None, True],
        ["LoRaWAN AU915", 1, None, True],
        ["LoRaWAN AU915", 1, None, True],
        ["Wi-SUN 868", 4, 400, True],
    ]


def test_iterating_over_a_layer(notes):
    assert len(notes["iterate"]) == 4
    assert {count for *_, count in notes["batch"] if count} <= set(notes["iterate"])


def test_unloading_leaves_nothing_and_reloading_works(notes):
    assert notes["reload"] == [[[], False, []], pytest.approx(64, abs=0.01)]


def test_the_stop_button_is_in_the_dialog_too_keeps_the_best_plan_and_then_goes(notes):
    assert notes["stop"] == [1280, True, 2, 0]
