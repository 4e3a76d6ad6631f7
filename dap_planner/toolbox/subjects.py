"""The order of the parameters in a dialog, and the heading that each comes under."""

from __future__ import annotations

from ..runtime.language import tr


def subjects() -> dict[str, str]:
    """For each parameter of the planning tools, in order."""
    names = {
        tr("Meters and poles"): (
            "METERS METER_ID POLES POLE_ID CURRENT_DAPS SNAP_DISTANCE METER_POLE_FIELD "
            "WEIGHT_FIELD GROUP_FIELD MERGE_POLES"
        ),
        tr("Radio"): (
            "TECHNOLOGY SCENARIO RADIO_PROFILE RANGE MAX_HOPS HOPS_LIST RELAY_RANGE TX_POWER "
            "SENSITIVITY FREQUENCY ANTENNA_GAIN EXTRA_LOSS PATH_LOSS_MODEL SHADOWING MIN_SDR "
            "COVERAGE"
        ),
        tr("Goal"): (
            "REDUNDANCY REDUNDANCY_LIST REDUNDANCY_FIELD READ_RATE TARGET_COVERAGE BUDGET "
            "READ_RATE_LIST TARGET_LIST BUDGET_LIST"
        ),
        tr("DAPs"): "COST_FIELD CAPACITY EXISTING_DAPS DAP_TYPES ALLOWED_AREA EXCLUDED_AREA",
        tr("Terrain, buildings and heights"): (
            "DEM BUILDINGS BUILDING_HEIGHT_FIELD DAP_HEIGHT DAP_HEIGHT_FIELD METER_HEIGHT "
            "METER_HEIGHT_FIELD"
        ),
        tr("Search"): "TIME_LIMIT MEMORY_LIMIT SEED SCHEDULER",
        tr("For comparison with the thesis"): "METHOD SOLVER PACKET_BITS PRINTED_TABLES",
    }
    return {name: subject for subject, listed in names.items() for name in listed.split()}
