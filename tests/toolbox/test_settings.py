"""Every setting of the table reaches the dialogs with the core's limits, and survives a plan file.

The cases come from the table itself, so a new row is tested at once, or fails for want of a case.
"""

import math
import sqlite3
import sys
from contextlib import closing
from operator import attrgetter

import numpy as np
import pytest
from qgis.core import QgsCoordinateTransformContext

from dap_planner.cover.search import Search
from dap_planner.errors import InputError
from dap_planner.radio.meter_types import MeterType
from dap_planner.radio.model import Radio
from dap_planner.radio.technologies import Technology
from dap_planner.runtime.progress import Progress
from dap_planner.settings.kinds import Flag, Number, Options, Owner, SiteValue, Text, Value
from dap_planner.settings.table import SETTINGS
from dap_planner.study.requirements import Requirements
from dap_planner.toolbox.algorithms.moskou_plan import MoskouPlan
from dap_planner.toolbox.plan_file.reading import open_plan
from dap_planner.toolbox.provider import ALGORITHMS
from support.desk import layer, place, raster, run, sites, table

METERS, POLES = [[0, 5], [100, 5], [200, 5]], [[0, 0], [100, 0], [200, 0]]
#: A plan file holds an earlier plan's decisions and not its name, as test_earlier_plan shows.
PLANNING = [SETTINGS[name] for name in MoskouPlan().inputs() if name != "EARLIER_PLAN"]
#: What some settings need beside them. All else is tried alone, with Wi-SUN.
COMPANIONS = {
    "PACKET_BITS": {"TECHNOLOGY": 0},
    "PRINTED_TABLES": {"TECHNOLOGY": 0},
    "SPREADING_FACTOR": {"TECHNOLOGY": 4},
    "CHANNELS": {"TECHNOLOGY": 4},
    "MAX_LOAD": {"READING_INTERVAL": 15, "PAYLOAD": 100},
    "VISIT_COST": {"READ_FIELD": "read", "meter_fields": {"read": [1, 0, 0]}},
}
PIT = MeterType("Pit", 9, 4, False)
HOLDERS = {Owner.RADIO: Radio, Owner.REQUIREMENTS: Requirements, Owner.SEARCH: Search}


def saved(folder, meter_fields=(), pole_fields=(), **parameters):
    meters = sites(METERS, **dict(meter_fields))
    poles = sites(POLES, **dict(pole_fields))
    given = {"METERS": meters, "POLES": poles, "TECHNOLOGY": 3, **parameters}
    if "READ_FIELD" in given:
        given["EXISTING_DAPS"] = sites(POLES[:1])
    run("moskou_plan", **given, PLAN_FILE=str(folder / "plan.gpkg"))
    return folder / "plan.gpkg"


def reopened(path):
    return open_plan(path, QgsCoordinateTransformContext(), Progress())


def holder(stored, setting):
    return getattr(stored.inputs.study, setting.owner.name.lower())


def unusual(setting):
    """Return a value within a setting's limits that is not its default."""
    if isinstance(setting, Flag):
        return True
    if isinstance(setting, Options):
        return len(setting.labels or Technology) - 1
    if isinstance(setting, Text):
        return "unusual"
    step = 1 if setting.is_whole else 0.25
    near = 7 if setting.default is None else setting.default
    tries = (
        near + step,
        near - step,
        setting.most - step,
        max(setting.least, setting.above) + step,
    )
    return next(v for v in tries if setting.above < v and setting.least <= v <= setting.most)


def cases(settings):
    return pytest.mark.parametrize("setting", list(settings), ids=attrgetter("name"))


@cases(s for s in PLANNING if isinstance(s, Value) and s.owner is not Owner.SEARCH)
def test_a_single_value_survives_a_plan_file(setting, tmp_path):
    value, others = unusual(setting), COMPANIONS.get(setting.name, {})
    kept = holder(reopened(saved(tmp_path, **others, **{setting.name: value})), setting)
    assert getattr(kept, setting.keyword) == value != getattr(type(kept), setting.keyword)


@cases(s for s in PLANNING if isinstance(s, SiteValue))
def test_a_value_for_each_site_survives_a_plan_file(setting, tmp_path):
    values = [setting.least + (1 if setting.is_whole else 1.25) * n for n in (1, 2, 3)]
    if setting.is_flag:
        values = [1, 0, 1]
    if setting.may_be_empty and setting.column:
        values[-1] = None
    fields = {"meter_fields" if setting.owner is Owner.METERS else "pole_fields": {"v": values}}
    stored = reopened(saved(tmp_path, **fields, **{setting.name: "v"}))
    expected = [setting.missing if value is None else value for value in values]
    np.testing.assert_array_equal(getattr(holder(stored, setting), setting.attribute), expected)


@cases(s for s in PLANNING if s.owner is Owner.SEARCH and s.name != "SCHEDULER")
def test_a_search_setting_is_in_the_record_of_a_plans_inputs(setting, tmp_path):
    stored = reopened(saved(tmp_path, **{setting.name: unusual(setting)}))
    recorded = {name: text for _, name, text in stored.origin.inputs}
    assert float(recorded[setting.name].split()[0]) == unusual(setting)


def test_the_scheduler_is_never_stored(tmp_path):
    """A blank address is given, but means this computer."""
    stored = reopened(saved(tmp_path, SCHEDULER=" "))
    names = [name for _, name, _ in stored.origin.inputs]
    assert "TIME_LIMIT" in names and "SCHEDULER" not in names


def square(x, **fields):
    corners = place([[x - 9, -9], [x + 9, -9], [x + 9, 9], [x - 9, 9], [x - 9, -9]])
    ring = ", ".join(f"{lon} {lat}" for lon, lat in corners)
    return layer([f"Polygon (({ring}))"], kind="Polygon", **fields)


def profile(folder):
    return run("link_range_table", TECHNOLOGY=3, TX_POWER=11, PROFILE=str(folder / "r.json"))[
        "PROFILE"
    ]


def buildings(_):
    return {"BUILDINGS": square(50, h=[17]), "BUILDING_HEIGHT_FIELD": "h"}


def building_heights(inputs):
    return inputs.study.obstacles.buildings.height_m.tolist()


def meter_types(_):
    types = table(NAME=["Pit"], extra_loss=[9], loss_sigma=[4], relays=["no"])
    return {
        "meter_fields": {"v": ["pit", None, "PIT"]},
        "METER_TYPE_FIELD": "v",
        "METER_TYPES": types,
    }


def types_of_meters(inputs):
    return list(map(inputs.study.meters.type_of, range(len(METERS))))


def free_poles(inputs):
    """Those that may have a DAP, and those that may have a repeater."""
    poles = inputs.study.poles
    return tuple(
        np.flatnonzero(may).tolist() for may in (poles.is_allowed, poles.may_have_repeater)
    )


def positions(points):
    return np.round(np.linalg.norm(points - points[0], axis=1)).tolist()


#: For each layer, field and file: the parameters that set it, what to look at, and what is there.
OTHER_CASES = {
    "METERS": (lambda _: {}, lambda i: positions(i.study.meters.points), [0, 100, 200]),
    "POLES": (lambda _: {}, lambda i: positions(i.study.poles.points), [0, 100, 200]),
    "METER_ID": (
        lambda _: {"meter_fields": {"v": list("abc")}, "METER_ID": "v"},
        lambda i: i.meters.ids,
        list("abc"),
    ),
    "POLE_ID": (
        lambda _: {"pole_fields": {"v": list("abc")}, "POLE_ID": "v"},
        lambda i: i.poles.ids,
        list("abc"),
    ),
    "METER_POLE_FIELD": (
        lambda _: {"METERS": table(v=[1, 3]), "METER_POLE_FIELD": "v"},
        lambda i: positions(i.study.meters.points),
        [0, 200],
    ),
    "GROUP_FIELD": (
        lambda _: {"meter_fields": {"v": list("bab")}, "GROUP_FIELD": "v"},
        lambda i: (i.study.meters.group_names, i.study.meters.group.tolist()),
        (("a", "b"), [1, 0, 1]),
    ),
    "RADIO_PROFILE": (
        lambda folder: {"RADIO_PROFILE": profile(folder)},
        lambda i: i.study.radio.tx_power_dbm,
        11,
    ),
    "COVERAGE": (
        lambda _: {"COVERAGE": table(pole_id=[3, 3, 1], meter_id=[1, 2, 3])},
        lambda i: sorted(
            zip(i.study.coverage_table.meter.tolist(), i.study.coverage_table.pole.tolist())
        ),
        [(0, 2), (1, 2), (2, 0)],
    ),
    "EXISTING_DAPS": (
        lambda _: {"EXISTING_DAPS": sites([POLES[1]])},
        lambda i: i.study.poles.existing.tolist(),
        [False, True, False],
    ),
    "DAP_TYPES": (
        lambda _: {"DAP_TYPES": table(NAME=["tall"], cost=[3], height=[21])},
        lambda i: [(kind.name, kind.cost, kind.height_m) for kind in i.study.types],
        [("tall", 3, 21)],
    ),
    "METER_TYPE_FIELD": (meter_types, types_of_meters, [PIT, None, PIT]),
    "METER_TYPES": (meter_types, types_of_meters, [PIT, None, PIT]),
    "EXISTING_REPEATERS": (
        lambda _: {"EXISTING_REPEATERS": sites([[50, 0], POLES[1]])},
        lambda i: (i.study.repeaters.site.tolist(), i.study.repeaters.existing.tolist()),
        ([3, 1], [True, True]),
    ),
    "POLE_FILTER": (lambda _: {"POLE_FILTER": "$id <> 1"}, free_poles, ([1, 2], [1, 2])),
    "ALLOWED_AREA": (lambda _: {"ALLOWED_AREA": square(100)}, free_poles, ([1], [0, 1, 2])),
    "EXCLUDED_AREA": (lambda _: {"EXCLUDED_AREA": square(100)}, free_poles, ([0, 2], [0, 2])),
    "DEM": (
        lambda folder: {"DEM": raster(folder / "dem.tif", [np.full((20, 100), 321.0)])},
        lambda i: np.nanmax(i.study.obstacles.terrain.heights),
        321,
    ),
    "BUILDINGS": (buildings, building_heights, [17]),
    "BUILDING_HEIGHT_FIELD": (buildings, building_heights, [17]),
}


@cases(s for s in PLANNING if not isinstance(s, (Value, SiteValue)))
def test_a_layer_or_a_field_survives_a_plan_file(setting, tmp_path):
    assert setting.name in OTHER_CASES, "Add a case for the new setting."
    parameters, look, expected = OTHER_CASES[setting.name]
    assert look(reopened(saved(tmp_path, **parameters(tmp_path))).inputs) == expected


def test_a_file_from_before_a_setting_existed_opens_with_its_default(tmp_path, monkeypatch):
    path = saved(tmp_path, BUDGET=2)
    for later in (
        Number("LATER", Owner.POLES, "later", "Later", ""),
        SiteValue("LATER_FIELD", Owner.METERS, "laters", "Later", "", attribute="x", column="x"),
    ):
        monkeypatch.setitem(SETTINGS, later.name, later)
    assert reopened(path).inputs.study.requirements == Requirements(budget=2)


@pytest.mark.parametrize("row", ["min_sdr", "merge_poles", "max_hops", "capacity"])
def test_a_file_that_lacks_a_row_of_the_first_format_is_damaged(row, tmp_path):
    path = saved(tmp_path)
    with closing(sqlite3.connect(path)) as database, database:
        database.execute("DELETE FROM settings WHERE name = ?", [row])
    with pytest.raises(InputError, match=f"is damaged: .* no row “{row}”"):
        reopened(path)


def is_within_the_cores_limits(setting, value):
    try:
        HOLDERS[setting.owner](**{setting.keyword: value})
    except InputError as error:
        return "but must be" not in str(error)
    return True


@cases(s for s in SETTINGS.values() if isinstance(s, Number) and s.owner in HOLDERS)
def test_every_dialog_has_the_cores_limits(setting):
    forms = [tool().inputs() for tool in ALGORITHMS]
    [limits] = {
        (f[setting.name].minimum(), f[setting.name].maximum()) for f in forms if setting.name in f
    }
    step = 1 if setting.is_whole else 0.001
    for limit, side in zip(limits, (-1, 1)):
        outward = side * max(step, math.ulp(limit))
        if abs(limit) == sys.float_info.max:
            assert is_within_the_cores_limits(setting, math.copysign(1e12, outward))
        else:
            assert is_within_the_cores_limits(setting, limit - outward)
            assert not is_within_the_cores_limits(setting, limit + outward)
            # A dialog has no open limit, so it leaves that one value to the core.
            assert is_within_the_cores_limits(setting, limit) == (limit != setting.above)
