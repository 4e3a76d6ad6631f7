"""Files that can be read but make no sense, or that mean the same as a clean one."""

from pathlib import Path

import numpy as np
import pytest
from qgis.core import QgsProcessingException, QgsVectorLayer

from support.desk import TEMPORARY, Log, column, layer, place, plan, run, sites, table
from support.oracles import scatter
from support.plan_files import ask

METERS, POLES = scatter(0, 24, 16, 2000)
LORAWAN = {"TECHNOLOGY": 4}
DAPS = np.array([[0, 0], [2500, 0], [1200, 2200]])


def written(path, *rows):
    path.write_text("".join(",".join(map(str, row)) + "\n" for row in rows), "utf-8")
    return str(path)


def planned(meters=None, poles=None, **parameters):
    given = sites(METERS) if meters is None else meters, sites(POLES) if poles is None else poles
    result = plan(*given, log := Log(), **LORAWAN, **parameters)
    return result, " ".join(log.warnings)


def margins(result):
    return column(result["METER_STATUS"], "margin_db")


@pytest.mark.parametrize("which", ["meters", "poles"])
def test_points_on_their_districts_centres_are_warned_of_by_their_columns(which, tmp_path):
    centres = place([[500, 500], [1500, 1500]])
    cells = [(*xy, *centres[n % 2]) for n, xy in enumerate(place(METERS))]
    path = written(tmp_path / "f.csv", ("XCOORD", "YCOORD", "centrLon", "centrLat"), *cells)
    _, said = planned(**{which: path})
    assert "share very few spots (2)" in said and "“centrLon”, “centrLat”" in said


def test_flats_that_share_their_buildings_spot_are_no_cause_for_warning():
    assert "few spots" not in planned(sites(np.repeat(METERS, 30, axis=0)))[1]
    assert "few spots" in planned(sites(np.repeat(METERS[:3], 30, axis=0)))[1]


DEVICE_INPUTS = [
    ("moskou_plan", "EXISTING_DAPS", "DAPS"),
    ("moskou_plan", "EXISTING_REPEATERS", "REPEATERS"),
    ("evaluate_plan", "CURRENT_DAPS", "DAPS"),
    ("post_optimize", "CURRENT_DAPS", "DAPS"),
]


@pytest.mark.parametrize(("tool", "devices", "output"), DEVICE_INPUTS)
def test_a_device_at_zero_is_left_out_and_a_swapped_one_is_named(tool, devices, output, tmp_path):
    def outcome(*more):
        path = written(tmp_path / "devices.csv", ("lon", "lat"), *place(POLES[:1]), *more)
        given = {"METERS": sites(METERS), "POLES": sites(POLES), devices: path, output: TEMPORARY}
        result = run(tool, log := Log(), **given, **LORAWAN)
        return len(column(result[output], "pole_id")), " ".join(log.warnings)

    count, said = outcome((0, 0))
    assert count == outcome()[0] and "rows 2 lie at (0, 0)" in said
    if tool != "post_optimize":  # It refuses a DAP that is on no pole.
        assert "x and y seem swapped" in outcome(place(POLES[1:2])[0][::-1])[1]


def test_a_device_is_seen_to_be_swapped_in_a_projected_crs_too():
    swapped = layer(place(POLES[:1], crs="EPSG:31982")[:, ::-1], crs="EPSG:31982")
    assert "x and y seem swapped" in planned(EXISTING_DAPS=swapped)[1]


@pytest.mark.parametrize("spot", [[0, 0], [3, 3]], ids=["on a pole", "apart"])
def test_a_repeated_dap_counts_once_where_poles_merge(spot):
    town = sites([[0, 50], [50, 0]]), sites([[0, 0], [100, 0]])
    asked = {"EXISTING_DAPS": sites([spot, spot]), "REDUNDANCY": 2}
    assert planned(*town, **asked, MERGE_POLES=True)[0]["DAP_COUNT"] == 1
    result, said = planned(*town, **asked)
    assert result["DAP_COUNT"] == 0 and "MERGE_POLES" in said


def test_evaluate_plan_advises_no_setting_that_it_lacks():
    given = {"METERS": sites(METERS), "CURRENT_DAPS": sites(POLES[[0, 0]])}
    run("evaluate_plan", log := Log(), **given, **LORAWAN)
    said = " ".join(log.warnings)
    assert "repeat the position" in said and "MERGE_POLES" not in said


@pytest.mark.parametrize("header", ["Extra loss (dB)", "extra_loss_db", "EXTRA LOSS [dB]"])
def test_a_meter_types_heading_may_name_its_unit(header):
    meters = sites(METERS, sort=["pit", "N/A", None] * 8)

    def with_column(name):
        types = table(Name=["pit"], **{name: [20]})
        return planned(meters, METER_TYPE_FIELD="sort", METER_TYPES=types)

    result, said = with_column(header)
    assert margins(result) == margins(with_column("extra_loss")[0]) and "not used" not in said
    assert margins(result) != margins(planned()[0])


def test_a_dap_types_headings_may_name_their_units_but_nothing_else():
    clean, _ = planned(DAP_TYPES=table(Name=["mast"], cost=[7], height=[30.48], tx_power=[14]))
    columns = {"Cost (EUR)": [7], "height_ft": [100], "Tx power (dBm)": [14]}
    others = {"height_max": [2], "sensitivity_mw": [1], "cost_per_year": [1]}
    result, said = planned(DAP_TYPES=table(Name=["mast"], **others, **columns))
    assert margins(result) == pytest.approx(margins(clean))
    assert result["TOTAL_COST"] == clean["TOTAL_COST"]
    assert "height_max, sensitivity_mw, cost_per_year are not used" in said


@pytest.mark.parametrize("word", ["N/A", "NA", "NULL", "#N/A", "<Null>"])
def test_a_word_for_empty_is_empty_in_any_field(word, tmp_path):
    def with_blank(blank):
        cells = [(*xy, blank if n % 2 else 20) for n, xy in enumerate(place(POLES))]
        path = written(tmp_path / "p.csv", ("lon", "lat", "h"), *cells, (blank, blank, 5))
        return margins(planned(poles=path, DAP_HEIGHT_FIELD="h")[0])

    assert with_blank(word) == with_blank("")


def test_such_a_word_stays_a_name_where_something_has_it():
    meters, types = sites(METERS, sort=["NA"] * 24), table(Name=["NA"], extra_loss=[20])
    result, _ = planned(meters, METER_TYPE_FIELD="sort", METER_TYPES=types)
    assert set(column(result["METER_STATUS"], "meter_type")) == {"NA"}


def test_a_table_of_repeaters_with_no_rows_is_no_repeaters(tmp_path):
    empty = written(tmp_path / "repeaters.csv", ("lon", "lat"))
    assert margins(planned(EXISTING_REPEATERS=empty, MAX_HOPS=3)[0]) == margins(planned()[0])
    given = {"METERS": sites(METERS), "POLES": sites(POLES), "EXISTING_REPEATERS": empty}
    run("compare_scenarios", log := Log(), **given, **LORAWAN, HOPS_LIST="1, 2")
    assert "so more are not compared" in " ".join(log.lines)


@pytest.mark.parametrize(
    ("pole_ids", "named", "lost"),
    [
        (["007", "08"], [7, 8], 0),
        ([7, 8], ["007", "8"], 0),
        (["007", "07"], ["7", "07"], 1),
        (["7", "8"], ["07", "7"], 1),
    ],
)
def test_ids_match_without_leading_zeros_unless_another_could_be_meant(pole_ids, named, lost):
    poles = sites(POLES[:2], code=pole_ids)
    result, said = planned(table(pole=named), poles, POLE_ID="code", METER_POLE_FIELD="pole")
    assert result["COVERED_COUNT"] == 2 - lost
    assert (f"“{named[0]}”. The ids there are like" in said) == bool(lost)


@pytest.fixture(scope="module")
def export():
    """The meters' places, and a row of meter, DAP, signal and SNR for each link that is heard."""
    rng = np.random.default_rng(5)
    xy = rng.uniform((-800, -800), (3300, 3000), (200, 2))
    distance_m = np.linalg.norm(xy[:, None] - DAPS, axis=2)
    signal = -20 - 32 * np.log10(distance_m) + rng.normal(0, 6, distance_m.shape)
    links = np.argwhere(signal > -132)
    return xy, [(f"{m:05}", f"G{d}", round(signal[m, d]), 12) for m, d in links]


def calibrated(export, folder, rows=None, ids=None, **parameters):
    xy, whole = export
    path = written(folder / "export.csv", ("meter", "gw", "rssi", "snr"), *(rows or whole))
    given = {
        "METERS": sites(xy, code=ids or [f"{m:05}" for m in range(len(xy))]),
        "SURVEY_DAPS": sites(DAPS, gw=["G0", "G1", "G2"]),
        "READINGS": path,
        "METER_ID": "code",
        "READING_METER_FIELD": "meter",
        "SIGNAL_FIELD": "rssi",
        "SURVEY_DAP_ID": "gw",
        "READING_DAP_FIELD": "gw",
        "SNR_FIELD": "snr",
        "SURVEY_KIND": 2,
        "REPORT": TEMPORARY,
        **LORAWAN,
        **parameters,
    }
    result = run("calibrate_radio", log := Log(), **given)
    return result, " ".join(log.warnings)


def test_an_export_matches_meters_that_lost_their_zeros_and_shows_other_ids(export, tmp_path):
    clean, said = calibrated(export, tmp_path)
    assert not said and "should not be used" not in Path(clean["REPORT"]).read_text("utf-8")
    assert calibrated(export, tmp_path, ids=list(range(200)))[0]["RANGE_M"] == clean["RANGE_M"]
    _, said = calibrated(export, tmp_path, [*export[1], ("X-17", "G0", -100, 12)])
    assert "“X-17”. The ids there are like “00000”" in said


@pytest.mark.parametrize("share", [0.4, 0.45], ids=["far too low", "far too high"])
def test_a_success_far_from_90_starts_the_report_with_its_cause(share, export, tmp_path):
    result, said = calibrated(export, tmp_path, export[1][: int(share * len(export[1]))])
    page = Path(result["REPORT"]).read_text("utf-8")
    places = [page.index(words) for words in ("should not be used", "cut short?", "Range (m)")]
    assert "cut short?" in said and places == sorted(places)


@pytest.mark.parametrize("snr", [246, -150])
def test_an_impossible_snr_is_named_and_never_used(snr, export, tmp_path):
    def first_ones(count, value):
        return [(*row[:3], value) if n < count else row for n, row in enumerate(export[1])]

    with pytest.raises(QgsProcessingException, match=f"“snr” has 60 values .*: {snr}"):
        calibrated(export, tmp_path, first_ones(60, snr))
    result, said = calibrated(export, tmp_path, first_ones(2, snr))
    assert result["RANGE_M"] == calibrated(export, tmp_path, first_ones(2, ""))[0]["RANGE_M"]
    assert "used without it" in said
    assert "“snr” is empty" in calibrated(export, tmp_path, first_ones(len(export[1]), ""))[1]


def test_a_missing_header_is_named(export, tmp_path):
    dragged = QgsVectorLayer(written(tmp_path / "bare.csv", *export[1]), "bare")
    with pytest.raises(QgsProcessingException, match="header seems to be missing"):
        calibrated(export, tmp_path, READINGS=dragged, SIGNAL_FIELD="field_3")
    with pytest.raises(QgsProcessingException, match="header seems to be missing"):
        planned(written(tmp_path / "meters.csv", *place(METERS)))


def test_a_plan_file_with_a_byte_that_is_no_utf8_in_its_schema_is_damaged(tmp_path):
    path = Path(planned(PLAN_FILE=str(tmp_path / "plan.gpkg"))[0]["PLAN_FILE"])
    path.write_bytes(path.read_bytes().replace(b"CREATE TRIGGER", b"CREATE TRIG\xe9ER", 1))
    with pytest.raises(QgsProcessingException, match="is damaged"):
        run("update_plan", PLAN=str(path))


def test_a_stored_cost_that_is_too_large_to_reckon_with_is_named(tmp_path):
    path = planned(PLAN_FILE=str(tmp_path / "plan.gpkg"), REPEATER_COST=0.2)[0]["PLAN_FILE"]
    ask(path, "UPDATE settings SET value = '1e308' WHERE name = 'repeater_cost'")
    with pytest.raises(QgsProcessingException, match=r"“repeater_cost” is 1e\+308"):
        run("update_plan", PLAN=path)
