"""Every setting of the tools, under its heading and in the order of the dialogs.

docs/architecture.md says how to add one. Saved models hold the names: never change one.
"""

from __future__ import annotations

from typing import TypeVar

from .kinds import (
    Expression,
    Field,
    File,
    Flag,
    Layer,
    Number,
    Options,
    Owner,
    Setting,
    Shape,
    SiteValue,
    Text,
)

AnySetting = TypeVar("AnySetting", bound=Setting)

MOST_HOPS, MOST_LOSS_DB = 64, 200
#: The largest count that QGIS's boxes and fields hold.
MOST_WHOLE = 2**31 - 1
#: The largest cost, or number of customers. Sums and products of them stay finite.
MOST_NUMBER = 1e30
#: No antenna is this high above the ground.
MOST_HEIGHT_M = 10_000
#: A reading interval is at most a year.
MOST_INTERVAL_MIN = 366 * 24 * 60
#: The confidence of the assured read rate where none is set, and what a dialog opens with.
USUAL_CONFIDENCE = 90
#: On Wi-SUN, readings fit up to this load unless a limit is set. Working networks run near it.
USUAL_MAX_LOAD = 20
#: The defaults that the core's own classes share with the table.
MIN_SDR, TIME_LIMIT_S, MEMORY_LIMIT_MB = 0.9, 60.0, 6000.0
#: The metres that a DAP may be from its pole, unless a user says otherwise.
SNAP_DISTANCE_M = 10
#: What a dialog opens with in a new project: Wi-SUN 868. Scripts get the thesis's radio and one
#: hop, unless a tool has `DEFAULTS`.
DIALOG_TECHNOLOGY, DIALOG_HOPS = 3, 4

METERS, POLES, RADIO, OBSTACLES = Owner.METERS, Owner.POLES, Owner.RADIO, Owner.OBSTACLES
REQUIREMENTS, STUDY, SEARCH, TOOL = Owner.REQUIREMENTS, Owner.STUDY, Owner.SEARCH, Owner.TOOL
SURVEY = Owner.SURVEY

_DATA_SHEET_HELP = "Leave it unset for the technology's own figure."
_HEIGHT_HELP = "Above the ground: metres, or with a unit. Where it is empty, the usual height."
_LIST_HELP = "Numbers with commas or spaces between them. Empty means the advanced setting."

# A row begins with its name, its owner and its keyword. Its label and its help follow.
# fmt: off
SUBJECTS: dict[str, tuple[Setting, ...]] = {
    # The inputs of the tools that do not plan, whose dialogs are too short to need headings.
    "": (
        Layer("READINGS", SURVEY, "", "Readings",
              "Points or a table: a row for each packet, heard or lost, or a head-end's export.",
              is_required=True),
        Field("SIGNAL_FIELD", SURVEY, "", "Signal field (dBm)",
              "Received power, such as -97. Empty for a lost packet.", "READINGS",
              is_required=True),
        Options("SURVEY_KIND", SURVEY, "", "Kind of survey",
                "A head-end lists only the DAPs that heard. Read as packets, that gives far too "
                "long a range.",
                labels=("Packets: each row is one try of one link",
                        "Head-end's export: each meter's best DAP",
                        "Head-end's export: every DAP that heard")),
        Layer("SURVEY_DAPS", SURVEY, "", "Surveyed DAPs",
              "The other end of the links. Without them, choose a distance field."),
        Field("SURVEY_DAP_ID", SURVEY, "", "Surveyed DAPs' id field",
              "Needed if there are several.", "SURVEY_DAPS"),
        Field("READING_DAP_FIELD", SURVEY, "", "Readings' DAP field",
              "The id of each reading's DAP. A lost packet with none gets the nearest.",
              "READINGS"),
        Field("DISTANCE_FIELD", SURVEY, "", "Distance field (m)",
              "Each link's length, in place of the surveyed DAPs: metres, or the unit in the "
              "field's name.", "READINGS"),
        Field("READING_METER_FIELD", SURVEY, "", "Readings' meter field",
              "The id of each reading's meter, whose position the reading then takes.", "READINGS"),
        Field("SNR_FIELD", SURVEY, "", "SNR field (dB)",
              "For LoRa, whose RSSI includes the noise. Leave it unset for other radios.",
              "READINGS"),
        Field("FLOOR_FIELD", SURVEY, "", "Floor field (dBm)",
              "The weakest signal that each reading could have heard. Else the sensitivity.",
              "READINGS"),
        Options("LINK_KIND", SURVEY, "", "Kind of link",
                "Each kind is fitted on its own. One that was not surveyed follows from another.",
                labels=("DAP to meter", "Meter to meter", "Pole to pole")),
        Options("LAYOUT", TOOL, "", "Layout", "The shape of the town.",
                labels=("Square blocks, as in the thesis", "Irregular town"), dialog_default=1),
        Number("BLOCKS", TOOL, "", "Blocks along each side", "The thesis's towns have 20.",
               default=10, least=1, is_whole=True),
        Number("STEP", TOOL, "", "Step (m)", "The distance between rows.", default=1, least=0),
        Text("METER_TYPE", TOOL, "", "Meter type",
             "Such as “indoors”, or one of the plan's types. Empty means the usual meter."),
        Text("CREW_FIELDS", TOOL, "", "Poles' fields for the map book",
             "Their names, with commas between them. Empty means all but the cost field, and those "
             "that are named like a price or a rent."),
        Number("CELL_SIZE", TOOL, "", "Cell size (m)",
               "Leave it unset for one that suits the town.", least=0),
    ),
    "Meters and poles": (
        Layer("METERS", METERS, "", "Meters",
              "Points in any CRS, or a table with longitude and latitude columns.",
              is_required=True),
        Field("METER_ID", METERS, "", "Meter id field",
              "Names each meter in the outputs. Without it, the table's key or the row does."),
        Layer("POLES", POLES, "", "Poles",
              "The places where a DAP could go. Their CRS need not be that of the meters.",
              is_required=True),
        Field("POLE_ID", POLES, "", "Pole id field",
              "Names each pole in the outputs. Without it, the table's key or the row does."),
        Layer("CURRENT_DAPS", TOOL, "", "Plan to improve",
              "Its DAPs, as points. Each is taken to stand on the nearest pole.", is_required=True),
        File("PLAN", TOOL, "", "Saved plan",
             "A file that the output “Plan file” made. Its DAPs may have been edited.",
             file_kinds="Plan files (*.gpkg)", is_required=True),
        File("EARLIER_PLAN", TOOL, "", "Keep the decisions of this plan",
             "Its forbidden poles, its pinned DAPs and repeaters, and your notes on its poles "
             "carry over. Leave it empty to start afresh.", file_kinds="Plan files (*.gpkg)"),
        Number("SNAP_DISTANCE", TOOL, "", "Snap distance (m)",
               "How far a DAP may be from its pole.", default=SNAP_DISTANCE_M, least=0),
        Field("METER_POLE_FIELD", POLES, "", "Meters' pole field",
              "For meters with no position: the id of the pole at which each one stands.",
              layer="METERS"),
        SiteValue("WEIGHT_FIELD", METERS, "weights", "Customers field",
                  "How many customers a meter stands for, in a budget, a share or a capacity.",
                  attribute="weight", column="meter_customers", column_label="Customers",
                  missing=1, may_be_empty=False),
        Field("GROUP_FIELD", METERS, "groups", "Group field",
              "One plan for each value, such as the feeder. A budget applies to each."),
        Field("METER_TYPE_FIELD", METERS, "meter_type", "Meter type field",
              "Each meter's type: “indoors”, or one from the meter types or the radio profile. "
              "Empty means the usual meter."),
        Layer("METER_TYPES", METERS, "meter_types", "Meter types",
              "A table with name, and optionally extra_loss and loss_sigma (dB) and relays, for "
              "meters in basements or pits, or on batteries.", Shape.TABLE),
        Flag("MERGE_POLES", POLES, "merge_poles", "Count poles at one position as one",
             "Keeps the cheapest, so that two DAPs on one spot never count as redundancy."),
    ),
    "Radio": (
        # The dialog makes these labels from the technologies' data sheets.
        Options("TECHNOLOGY", RADIO, "technology", "Radio technology",
                "Sets the radio's figures. The ranges are from a DAP, by the uncalibrated model.",
                dialog_default=DIALOG_TECHNOLOGY),
        Options("SCENARIO", RADIO, "scenario", "Surroundings",
                "Denser building shortens the radio's range. Rural means open ground, with no "
                "trees.", labels=("Urban", "Suburban", "Rural")),
        File("RADIO_PROFILE", RADIO, "radio_profile", "Radio profile",
             "From “Calibrate radio” or “Link range table”, in place of the technology and the "
             "surroundings. A figure that you set goes before the profile's.",
             file_kinds="Radio profiles (*.json)"),
        Number("RANGE", RADIO, "range_m", "Known range (m)",
               "Metres on the ground from a DAP to a meter. It takes the place of the radio model.",
               above=0),
        Number("MAX_HOPS", REQUIREMENTS, "max_hops", "Maximum hops",
               "1 allows direct links only. With more, meters and repeaters relay.",
               default=1, least=1, most=MOST_HOPS, is_whole=True, dialog_default=DIALOG_HOPS),
        Text("HOPS_LIST", TOOL, "", "Hops to compare", _LIST_HELP, dialog_default="1, 2, 3, 4"),
        Number("RELAY_RANGE", RADIO, "relay_range_m", "Known range between meters (m)",
               "Leave it unset to use the known range, or else the radio model.", above=0),
        Number("REPEATER_RANGE", RADIO, "repeater_range_m", "Known range between poles (m)",
               "For the links of repeaters. Leave it unset to use the known range, or else the "
               "radio model.", above=0),
        Number("TX_POWER", RADIO, "tx_power_dbm", "Transmit power (dBm)",
               "Leave it unset for the technology's own figure. That of LoRaWAN is EIRP: it "
               "includes the meter's antenna.", least=-100, most=100),
        Number("SENSITIVITY", RADIO, "sensitivity_dbm", "Receiver sensitivity (dBm)",
               _DATA_SHEET_HELP, least=-200, most=0),
        Number("DATA_RATE", RADIO, "data_rate_kbps", "Data rate (kbit/s)",
               "For Wi-SUN. Leave it unset for 50. A faster rate carries more readings, and "
               "reaches less far.", least=50, most=2400),
        Number("FREQUENCY", RADIO, "frequency_mhz", "Frequency (MHz)",
               _DATA_SHEET_HELP, least=1, most=100_000),
        Number("ANTENNA_GAIN", RADIO, "antenna_gain_db", "Gain of both antennas (dB)",
               _DATA_SHEET_HELP, least=-100, most=100),
        Number("EXTRA_LOSS", RADIO, "extra_loss_db", "Enclosure and wall loss at each meter (dB)",
               _DATA_SHEET_HELP, least=0, most=MOST_LOSS_DB),
        Options("PATH_LOSS_MODEL", RADIO, "path_loss", "Path-loss model",
                "Extended Hata is the cautious choice. SRD is for two low antennas, up to 300 m.",
                labels=("The technology's own", "Extended Hata", "Extended Hata SRD", "Free space",
                        "The thesis's curve")),
        Number("SHADOWING", RADIO, "shadowing_db", "Shadowing, standard deviation (dB)",
               "Leave it unset for the path-loss model's own.", least=0, most=100),
        Number("MIN_SDR", RADIO, "min_sdr", "Minimum delivery rate of each hop (0 to 1)",
               "A route is safe if each of its links has at least this chance of working. The "
               "whole route may have less.",
               default=MIN_SDR, above=0, most=1),
        Layer("COVERAGE", STUDY, "", "Coverage table",
              "Takes the place of the radio: from “Build coverage”, a survey or another tool. It "
              "needs the columns pole_id and meter_id.", Shape.TABLE),
    ),
    "Goal": (
        Number("REDUNDANCY", REQUIREMENTS, "redundancy", "Redundancy (DAPs for each meter)",
               "With 2, a meter stays connected when a DAP fails, wherever enough poles reach it.",
               default=1, least=1, most=MOST_WHOLE, is_whole=True),
        Text("REDUNDANCY_LIST", TOOL, "", "Redundancies to compare", _LIST_HELP,
             dialog_default="1, 2"),
        SiteValue("REDUNDANCY_FIELD", METERS, "redundancy", "Redundancy field",
                  "A meter's own redundancy, such as 3 for a hospital. Where empty, the usual one.",
                  attribute="redundancy", missing=0, least=1, most=MOST_WHOLE, is_whole=True),
        Number("READ_RATE", REQUIREMENTS, "read_rate", "Promised read rate (%)",
               "The cheapest plan that reads this share of all customers. It counts on weak links "
               "too, so calibrate the radio first.", above=0, most=100),
        Number("CONFIDENCE", REQUIREMENTS, "confidence", "Confidence in the read rate (%)",
               "The chance with which the plan must reach the promised rate, given what is not "
               "known of the radio. Unset, it must reach it only on average.",
               least=50, most=99, dialog_default=USUAL_CONFIDENCE),
        Number("TARGET_COVERAGE", REQUIREMENTS, "target_coverage", "Target coverage (%)",
               "The cheapest plan that gives this share of all customers a safe route.",
               above=0, most=100),
        Number("BUDGET", REQUIREMENTS, "budget", "Budget",
               "The most customers with a safe route for at most this cost. With no costs, a "
               "number of DAPs. For a running network, the most meters read.", least=0),
        Number("VISIT_COST", REQUIREMENTS, "visit_cost", "Visit cost",
               "What it costs to mend one meter by hand, in the units of a DAP's cost. A device is "
               "then built only where it is cheaper than the visits that it saves.",
               least=0, most=MOST_NUMBER),
        Text("READ_RATE_LIST", TOOL, "", "Read rates to compare (%)", _LIST_HELP),
        Text("TARGET_LIST", TOOL, "", "Target coverages to compare (%)", _LIST_HELP),
        Text("BUDGET_LIST", TOOL, "", "Budgets to compare", _LIST_HELP),
    ),
    "DAPs and repeaters": (
        SiteValue("COST_FIELD", POLES, "costs", "Pole cost field",
                  "The cost of a DAP on that pole. Without it, each costs 1: the fewest DAPs win.",
                  attribute="cost", column="pole_cost", column_label="Pole's cost",
                  missing=0, may_be_empty=False),
        Number("CAPACITY", REQUIREMENTS, "capacity", "Capacity (customers for each DAP)",
               "The most customers that have one DAP as their primary. Backups need reach only.",
               above=0),
        Layer("EXISTING_DAPS", POLES, "existing", "Existing DAPs",
              "They stay and cost nothing, and need not stand on a listed pole."),
        Layer("DAP_TYPES", STUDY, "dap_types", "DAP types",
              "A table with name and cost, and optionally range_m, tx_power, sensitivity, "
              "antenna_gain, height and capacity. A pole gets at most one type.", Shape.TABLE),
        Number("REPEATER_COST", REQUIREMENTS, "repeater_cost", "Repeater cost",
               "With this, a pole may get a repeater, which needs no backhaul. A DAP with no cost "
               "field costs 1, so 0.2 is a fifth of that.", least=0, most=MOST_NUMBER),
        Text("CURRENCY", REQUIREMENTS, "currency", "Currency",
             "Such as € or R$. It stands beside every cost in the report and on the map."),
        Layer("EXISTING_REPEATERS", POLES, "existing_repeaters", "Existing repeaters",
              "They stay and cost nothing, and need not stand on a listed pole."),
        Expression("POLE_FILTER", POLES, "", "Pole filter",
                   "New DAPs and repeaters go only on poles for which this is true, such as "
                   "\"height\" > 9. The other poles still place the meters that name them."),
        Layer("ALLOWED_AREA", POLES, "allowed", "Allowed area",
              "New DAPs go only inside these polygons, such as cellular coverage. Repeaters may "
              "go outside.", Shape.POLYGONS),
        Layer("EXCLUDED_AREA", POLES, "excluded", "Excluded area",
              "No new DAP or repeater goes inside these.", Shape.POLYGONS),
    ),
    "A running network": (
        SiteValue("READ_FIELD", METERS, "was_read", "Read field",
                  "Whether the existing DAPs really read each meter: yes or no, true or false, 1 "
                  "or 0. Empty for a meter that is not in service yet.",
                  attribute="was_read", column="was_read", column_label="Read by the head-end",
                  missing=-1, most=1, is_whole=True, is_flag=True),
        SiteValue("READ_HOPS_FIELD", METERS, "read_hops", "Read hops field",
                  "In a mesh, the hops of each meter that is read. A direct link is 1.",
                  attribute="read_hops", column="read_hops", column_label="Hops by the head-end",
                  missing=0, most=MOST_HOPS, is_whole=True),
    ),
    "Airtime": (
        Number("READING_INTERVAL", REQUIREMENTS, "reading_interval_min", "Reading interval (min)",
               "Each customer sends a reading once in so many minutes. With the payload, it turns "
               "on the check that the readings fit on the air.", above=0, most=MOST_INTERVAL_MIN),
        Number("PAYLOAD", REQUIREMENTS, "payload_bytes", "Payload (bytes)",
               "The size of one reading, without the radio's headers.",
               least=1, most=MOST_WHOLE, is_whole=True),
        Number("SPREADING_FACTOR", REQUIREMENTS, "spreading_factor", "Spreading factor",
               "For LoRaWAN. Leave it unset for meters that adapt their data rate.",
               least=7, most=12, is_whole=True),
        Number("CHANNELS", REQUIREMENTS, "channels", "Uplink channels",
               "For LoRaWAN: those that the network uses. Leave it unset for the region's.",
               least=1, most=64, is_whole=True),
        Number("MAX_LOAD", REQUIREMENTS, "max_load", "Maximum load (%)",
               "For Wi-SUN: the share of a DAP's time that readings may take, such as 20. It acts "
               "as a capacity.", above=0, most=100),
        Flag("FIT_ON_AIR", REQUIREMENTS, "fit_on_air", "Build enough DAPs to fit on the air",
             "For Wi-SUN with a reading interval: no DAP, repeater or relay goes over the maximum "
             "load, or else 20%, or breaks the duty cycle."),
    ),
    "Terrain, buildings and heights": (
        Layer("DEM", OBSTACLES, "dem", "Terrain (DEM)",
              "Ground heights, in any CRS. Hills then weaken the links behind them.", Shape.RASTER),
        Layer("BUILDINGS", OBSTACLES, "buildings", "Buildings",
              "Footprints that block links. Choose rural surroundings, or they count twice.",
              Shape.POLYGONS),
        Field("BUILDING_HEIGHT_FIELD", OBSTACLES, "", "Building height field",
              "Above the ground: metres, or with a unit, such as 40 ft.", layer="BUILDINGS"),
        Number("DAP_HEIGHT", RADIO, "dap_height_m", "DAP antenna height (m)",
               _DATA_SHEET_HELP, least=0, most=MOST_HEIGHT_M),
        SiteValue("DAP_HEIGHT_FIELD", POLES, "pole_heights_m", "DAP antenna height field",
                  _HEIGHT_HELP, attribute="height_m", column="antenna_m",
                  column_label="Antenna height (m)", most=MOST_HEIGHT_M, is_height=True),
        Number("METER_HEIGHT", RADIO, "meter_height_m", "Meter antenna height (m)",
               _DATA_SHEET_HELP, least=0, most=MOST_HEIGHT_M),
        SiteValue("METER_HEIGHT_FIELD", METERS, "meter_heights_m", "Meter antenna height field",
                  _HEIGHT_HELP, attribute="height_m", column="antenna_m",
                  column_label="Antenna height (m)", most=MOST_HEIGHT_M, is_height=True),
    ),
    "Search": (
        Number("TIME_LIMIT", SEARCH, "time_limit_s", "Time limit (s)",
               "For the whole optimisation. When it runs out, or you press the stop button above "
               "the map, you get the best plan so far.", default=TIME_LIMIT_S, above=0),
        Number("MEMORY_LIMIT", SEARCH, "memory_limit_mb", "Memory limit (MB)",
               "Larger problems are split. A run whose links alone need more is refused.",
               default=MEMORY_LIMIT_MB, above=0),
        Number("SEED", SEARCH, "seed", "Random seed", "The same seed repeats a run.",
               default=0, least=0, most=MOST_WHOLE, is_whole=True),
        Text("SCHEDULER", SEARCH, "scheduler", "Dask scheduler",
             "Such as tcp://host:8786, to work on a cluster. Leave it empty to work here."),
    ),
    "For comparison with the thesis": (
        Options("METHOD", SEARCH, "method", "Method",
                "The first is the best. The others are the thesis's, for comparison.",
                labels=("MOSKOU with reductions and search", "MOSKOU as published", "Grid",
                        "Greedy", "Exact")),
        Options("SOLVER", SEARCH, "solver", "Solver",
                "Automatic needs nothing but SciPy. GLPK and CBC must be installed, with PuLP.",
                labels=("Automatic", "GLPK", "CBC", "HiGHS")),
        Number("PACKET_BITS", RADIO, "packet_bits", "Packet size (bits)",
               _DATA_SHEET_HELP, least=1, most=MOST_WHOLE, is_whole=True),
        Flag("PRINTED_TABLES", RADIO, "printed_tables", "Use the thesis's tables as printed",
             "They are one metre too generous. Only for comparison with the thesis."),
    ),
}
# fmt: on

#: Every setting, by its name.
SETTINGS = {setting.name: setting for rows in SUBJECTS.values() for setting in rows}
#: The settings of the check on airtime.
AIRTIME = tuple(row for row in SUBJECTS["Airtime"] if isinstance(row, Number))
#: The settings that a saved plan may be given later.
CHANGEABLE = (*AIRTIME, SETTINGS["CURRENCY"])


def settings_of(owner: Owner, kind: type[AnySetting]) -> list[AnySetting]:
    """Return the settings of one kind that belong to an owner."""
    return [row for row in SETTINGS.values() if row.owner is owner and isinstance(row, kind)]
