"""A survey with a partly filled field of heights, from its calibration to a plan file."""

import numpy as np
import pytest

from support.desk import Log, plan, run, sites
from support.plan_files import ask
from support.surveys import made_up

TOWERS, NAMES = np.array([[0, 0], [700, 0], [0, 700]]), ["D1", "D2", "D3"]


def calibrate_towers(folder, heights_m, log=None, **more):
    signal, xy = made_up()
    dap = np.arange(len(signal)) % len(TOWERS)
    read = [None if np.isnan(value) else value for value in signal.tolist()]
    return run(
        "calibrate_radio",
        log,
        READINGS=sites(xy + TOWERS[dap], rssi=read, dap=np.take(NAMES, dap)),
        SURVEY_DAPS=sites(TOWERS, id=NAMES, mast=heights_m),
        SIGNAL_FIELD="rssi",
        SURVEY_DAP_ID="id",
        READING_DAP_FIELD="dap",
        DAP_HEIGHT_FIELD="mast",
        TECHNOLOGY=3,
        PROFILE=str(folder / "profile.json"),
        **more,
    )["PROFILE"]


def plan_towers(folder, profile, **more):
    meters = sites(np.vstack([np.add(TOWERS, (40, 0)), np.add(TOWERS, (0, 70))]))
    poles = sites(TOWERS, id=NAMES, mast=[30.0, 25.0, 8.0])
    given = {"POLE_ID": "id", "DAP_HEIGHT_FIELD": "mast", "RADIO_PROFILE": profile, **more}
    return plan(meters, poles, PLAN_FILE=str(folder / "plan.gpkg"), **given)["PLAN_FILE"]


def test_both_reports_tell_of_the_dap_that_had_no_height(tmp_path):
    log, report = Log(), tmp_path / "report.html"
    profile = calibrate_towers(tmp_path, [30.0, None, 8.0], log, REPORT=str(report))
    said = "8 m was assumed for the surveyed DAPs that were given none: 1 of 3"
    assert said in "".join(log.lines) and said in report.read_text(encoding="utf-8")
    plan_towers(tmp_path, profile, REPORT=str(report))
    assert "DAPs: D2 (surveyed as 8 m, planned as 25 m). " in report.read_text(encoding="utf-8")


@pytest.mark.parametrize(("height_m", "version"), [(8.0, "2"), (30.0, "5")])
def test_a_plan_file_has_format_5_only_with_a_record_of_heights(height_m, version, tmp_path):
    profile = calibrate_towers(tmp_path, [height_m, 8.0, 8.0], METER_HEIGHT=1.5)
    path = plan_towers(tmp_path, profile)
    assert ask(path, "SELECT value FROM settings WHERE name = 'format_version'") == [(version,)]
