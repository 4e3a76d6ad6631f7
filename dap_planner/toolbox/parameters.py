"""The parameters that several algorithms share. Saved models hold these names: never change one."""

from __future__ import annotations

from qgis.core import QgsProcessingParameterRasterLayer

from ..cover.search import Search
from ..radio.model import Radio
from ..radio.technologies import DATA_SHEETS
from ..report.words import scenario_names
from ..runtime.language import tr
from ..study.requirements import MOST_HOPS
from .forms import (
    POINTS,
    POLYGONS,
    TABLE,
    Parameter,
    choice,
    explained,
    field,
    flag,
    layer,
    number,
    profile_file,
    text,
    whole,
)

BASIC_RADIO = ("TECHNOLOGY", "SCENARIO", "RANGE", "MAX_HOPS")


def meters() -> list[Parameter]:
    return [
        layer(
            "METERS",
            tr("Meters"),
            tr("Points in any CRS, or a table with longitude and latitude columns."),
            POINTS,
            TABLE,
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
        layer(
            "POLES",
            tr("Poles"),
            tr("The places where a DAP could go. Their CRS need not be that of the meters."),
            POINTS,
            TABLE,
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
    return layer("CURRENT_DAPS", label, tip, POINTS, TABLE, optional=False)


def choices() -> list[Parameter]:
    return [
        field(
            "COST_FIELD",
            tr("Pole cost field"),
            tr("The cost of a DAP on that pole. Without it, each costs 1: the fewest DAPs win."),
            "POLES",
        ),
        layer(
            "EXISTING_DAPS",
            tr("Existing DAPs"),
            tr("They stay and cost nothing, and need not stand on a listed pole."),
            POINTS,
            TABLE,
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


def scenario() -> Parameter:
    return choice(
        "SCENARIO",
        tr("Surroundings"),
        tr("Denser building shortens the radio's range. Rural means open ground, with no trees."),
        scenario_names().values(),
    )


def radio() -> list[Parameter]:
    own = tr("Leave it unset for the technology's own figure.")
    return [
        choice(
            "TECHNOLOGY",
            tr("Radio technology"),
            tr("Sets the radio's figures. “Link range table” shows how far each one reaches."),
            (sheet.label for sheet in DATA_SHEETS.values()),
        ),
        scenario(),
        profile_file(
            "RADIO_PROFILE",
            tr("Radio profile"),
            tr(
                "From “Calibrate radio” or “Link range table”, in place of the technology and the "
                "surroundings. A figure that you set goes before the profile's."
            ),
        ),
        number(
            "RANGE",
            tr("Known range (m)"),
            tr(
                "Metres on the ground from a DAP to a meter. It takes the place of the radio model."
            ),
            least=0,
        ),
        number(
            "RELAY_RANGE",
            tr("Known range between meters (m)"),
            tr("Leave it unset to use the known range, or else the radio model."),
            least=0,
        ),
        number("TX_POWER", tr("Transmit power (dBm)"), own, least=-100, most=100),
        number("SENSITIVITY", tr("Receiver sensitivity (dBm)"), own, least=-200, most=0),
        number("FREQUENCY", tr("Frequency (MHz)"), own, least=1),
        number("ANTENNA_GAIN", tr("Gain of both antennas (dB)"), own, least=-100, most=100),
        number("EXTRA_LOSS", tr("Enclosure and wall loss at each meter (dB)"), own, least=0),
        choice(
            "PATH_LOSS_MODEL",
            tr("Path-loss model"),
            tr("Extended Hata is the cautious choice. SRD is for two low antennas, up to 300 m."),
            (
                tr("The technology's own"),
                "Extended Hata",
                "Extended Hata SRD",
                tr("Free space"),
                tr("The thesis's curve"),
            ),
        ),
        number(
            "SHADOWING",
            tr("Shadowing, standard deviation (dB)"),
            tr("Leave it unset for the path-loss model's own."),
            least=0,
        ),
        number("DAP_HEIGHT", tr("DAP antenna height (m)"), own, least=0),
        number("METER_HEIGHT", tr("Meter antenna height (m)"), own, least=0),
        whole("PACKET_BITS", tr("Packet size (bits)"), own, least=1),
        number(
            "MIN_SDR",
            tr("Minimum delivery rate of each hop (0 to 1)"),
            tr("Each link must have at least this chance of working. A whole route may have less."),
            Radio.min_sdr,
            least=0,
            most=1,
        ),
        flag(
            "PRINTED_TABLES",
            tr("Use the thesis's tables as printed"),
            tr("They are one metre too generous. Only for comparison with the thesis."),
        ),
    ]


def surroundings(sites: str = "POLES", meters: str = "METERS") -> list[Parameter]:
    """What makes one link differ from another of the same length."""
    usual = tr("Above the ground: metres, or with a unit. Where it is empty, the usual height.")
    dem = QgsProcessingParameterRasterLayer("DEM", tr("Terrain (DEM)"), optional=True)
    return [
        field("DAP_HEIGHT_FIELD", tr("DAP antenna height field"), usual, sites),
        field("METER_HEIGHT_FIELD", tr("Meter antenna height field"), usual, meters),
        explained(dem, tr("Ground heights, in any CRS. Hills then weaken the links behind them.")),
        layer(
            "BUILDINGS",
            tr("Buildings"),
            tr("Footprints that block links. Choose rural surroundings, or they count twice."),
            POLYGONS,
        ),
        field(
            "BUILDING_HEIGHT_FIELD",
            tr("Building height field"),
            tr("Above the ground: metres, or with a unit, such as 40 ft."),
            "BUILDINGS",
        ),
    ]


def coverage_table() -> Parameter:
    return layer(
        "COVERAGE",
        tr("Coverage table"),
        tr(
            "Takes the place of the radio: from “Build coverage”, a survey or another tool. It "
            "needs the columns pole_id and meter_id."
        ),
        TABLE,
    )


def max_hops() -> Parameter:
    return whole(
        "MAX_HOPS",
        tr("Maximum hops"),
        tr("1 allows direct links only. With more, meters relay for each other."),
        1,
        least=1,
        most=MOST_HOPS,
    )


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
