"""The parameters that several algorithms share. Saved models hold these names: never change one."""

from __future__ import annotations

from ..cover.search import Search
from ..runtime.language import tr
from .forms import (
    POLYGONS,
    TABLE,
    Parameter,
    choice,
    field,
    flag,
    input_file,
    layer,
    number,
    sites,
    text,
    whole,
)
from .radio_parameters import coverage_table, max_hops, radio, surroundings

#: What planners set, and so what the dialogs show first.
BASIC_SITES = ("METERS", "METER_ID", "POLES", "POLE_ID")
BASIC_RADIO = ("TECHNOLOGY", "SCENARIO", "RADIO_PROFILE", "RANGE", "MAX_HOPS")
BASIC_GOAL = ("REDUNDANCY", "READ_RATE", "TARGET_COVERAGE", "BUDGET")
BASIC_DAPS = ("COST_FIELD", "CAPACITY", "EXISTING_DAPS")


def meters() -> list[Parameter]:
    return [
        sites(
            "METERS",
            tr("Meters"),
            tr("Points in any CRS, or a table with longitude and latitude columns."),
            optional=False,
        ),
        field(
            "METER_ID",
            tr("Meter id field"),
            tr("Names each meter in the outputs. Without it, the table's key or the row does."),
            "METERS",
        ),
    ]


def poles() -> list[Parameter]:
    return [
        sites(
            "POLES",
            tr("Poles"),
            tr("The places where a DAP could go. Their CRS need not be that of the meters."),
            optional=False,
        ),
        field(
            "POLE_ID",
            tr("Pole id field"),
            tr("Names each pole in the outputs. Without it, the table's key or the row does."),
            "POLES",
        ),
        field(
            "METER_POLE_FIELD",
            tr("Meters' pole field"),
            tr("For meters with no position: the id of the pole at which each one stands."),
            "METERS",
        ),
        flag(
            "MERGE_POLES",
            tr("Count poles at one position as one"),
            tr("Keeps the cheapest, so that two DAPs on one spot never count as redundancy."),
        ),
    ]


def current_daps(label: str, tip: str) -> Parameter:
    return sites("CURRENT_DAPS", label, tip, optional=False)


def snap_distance() -> Parameter:
    tip = tr("How far a DAP may be from its pole.")
    return number("SNAP_DISTANCE", tr("Snap distance (m)"), tip, 10, least=0)


def stored_plan() -> list[Parameter]:
    tip = tr("A file that the output “Plan file” made. Its DAPs may have been edited.")
    file = input_file("PLAN", tr("Saved plan"), tip, tr("Plan files (*.gpkg)"), optional=False)
    return [file, snap_distance(), memory_limit()]


def choices() -> list[Parameter]:
    return [
        field(
            "COST_FIELD",
            tr("Pole cost field"),
            tr("The cost of a DAP on that pole. Without it, each costs 1: the fewest DAPs win."),
            "POLES",
        ),
        sites(
            "EXISTING_DAPS",
            tr("Existing DAPs"),
            tr("They stay and cost nothing, and need not stand on a listed pole."),
        ),
        layer(
            "ALLOWED_AREA",
            tr("Allowed area"),
            tr("New DAPs go only inside these polygons, such as cellular coverage."),
            POLYGONS,
        ),
        layer("EXCLUDED_AREA", tr("Excluded area"), tr("No new DAP goes inside these."), POLYGONS),
        group_field(tr("One plan for each value, such as the feeder. A budget applies to each.")),
    ]


def group_field(tip: str) -> Parameter:
    return field("GROUP_FIELD", tr("Group field"), tip, "METERS")


def requirements() -> list[Parameter]:
    return [
        max_hops(),
        whole(
            "REDUNDANCY",
            tr("Redundancy (DAPs for each meter)"),
            tr("With 2, a meter stays connected when a DAP fails, wherever enough poles reach it."),
            1,
            least=1,
        ),
        field(
            "REDUNDANCY_FIELD",
            tr("Redundancy field"),
            tr("A meter's own redundancy, such as 3 for a hospital. Where empty, the usual one."),
            "METERS",
        ),
        field(
            "WEIGHT_FIELD",
            tr("Customers field"),
            tr("How many customers a meter stands for, in a budget, a share or a capacity."),
            "METERS",
        ),
        number(
            "BUDGET",
            tr("Budget"),
            tr("Serve the most customers for at most this cost. With no costs, a number of DAPs."),
            least=0,
        ),
        number(
            "TARGET_COVERAGE",
            tr("Target coverage (%)"),
            tr("The cheapest plan that serves this share of all customers."),
            least=0,
            most=100,
        ),
        number(
            "READ_RATE",
            tr("Promised read rate (%)"),
            tr(
                "The cheapest plan that can expect to read this share of all customers. It counts "
                "on weak links too, so calibrate the radio first."
            ),
            least=0,
            most=100,
        ),
        number(
            "CAPACITY",
            tr("Capacity (customers for each DAP)"),
            tr("The most customers that have one DAP as their primary. Backups need reach only."),
            least=0,
        ),
        layer(
            "DAP_TYPES",
            tr("DAP types"),
            tr(
                "A table with name and cost, and optionally range_m, tx_power, sensitivity, "
                "antenna_gain, height and capacity. A pole gets at most one type."
            ),
            TABLE,
        ),
    ]


def memory_limit() -> Parameter:
    return number(
        "MEMORY_LIMIT",
        tr("Memory limit (MB)"),
        tr("Larger problems are split. A run whose links alone need more is refused."),
        Search.memory_limit_mb,
        least=0,
    )


def seed() -> Parameter:
    return whole("SEED", tr("Random seed"), tr("The same seed repeats a run."), 0, least=0)


def search() -> list[Parameter]:
    return [
        choice(
            "METHOD",
            tr("Method"),
            tr("The first is the best. The others are the thesis's, for comparison."),
            (
                tr("MOSKOU with reductions and search"),
                tr("MOSKOU as published"),
                tr("Grid"),
                tr("Greedy"),
                tr("Exact"),
            ),
        ),
        choice(
            "SOLVER",
            tr("Solver"),
            tr("Automatic needs nothing but SciPy. GLPK and CBC must be installed, with PuLP."),
            (tr("Automatic"), "GLPK", "CBC", "HiGHS"),
        ),
        number(
            "TIME_LIMIT",
            tr("Time limit (s)"),
            tr(
                "For the whole optimisation. When it runs out, or you press the stop button above "
                "the map, you get the best plan so far."
            ),
            Search.time_limit_s,
            least=0,
        ),
        memory_limit(),
        seed(),
        text(
            "SCHEDULER",
            tr("Dask scheduler"),
            tr("Such as tcp://host:8786, to work on a cluster. Leave it empty to work here."),
        ),
    ]


def planning() -> list[Parameter]:
    """All that a plan is made from."""
    return [
        *meters(),
        *poles(),
        *radio(),
        *surroundings(),
        coverage_table(),
        *requirements(),
        *choices(),
        *search(),
    ]
