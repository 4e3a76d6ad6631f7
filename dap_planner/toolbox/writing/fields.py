"""The fields that we write. Stored layers hold these names: never change one."""

from __future__ import annotations

from itertools import count

from qgis.core import QgsField, QgsFields

from ...planning.metrics import metrics
from ...runtime.language import tr
from ...settings.kinds import SiteValue
from ...settings.table import SETTINGS
from ..compat import make_field

#: A GeoPackage takes a field named fid as its key, and drops rows that repeat it.
_RESERVED = ("fid", "ogc_fid", "geom", "geometry")
#: How many decimals are shown. The stored values keep all of theirs.
DECIMALS = {
    **dict.fromkeys(("distance_m", "margin_db", "loss_db", "antenna_m", "nearest_m"), 1),
    **dict.fromkeys(("signal_dbm", "predicted_dbm", "residual_db", "solve_seconds"), 1),
    **dict.fromkeys(("expected_won", "assured_won"), 1),
    **dict.fromkeys(("mean_redundancy", "expected_read_rate", "assured_read_rate"), 2),
    **dict.fromkeys(("worst_failure_read_rate", "read_rate_without"), 2),
    **dict.fromkeys(("packet_delivery", "busiest_dap_load", "load_percent"), 2),
    **dict.fromkeys(("sdr", "read_chance", "dap_chance", "gap"), 3),
    **dict.fromkeys(("pole_x", "pole_y", "via_x", "via_y"), 6),
}


def aliases() -> dict[str, str]:
    """Return what the attribute table shows in place of each field's name."""
    site_values = (setting for setting in SETTINGS.values() if isinstance(setting, SiteValue))
    return {
        **{setting.column: tr(setting.column_label) for setting in site_values if setting.column},
        **{name: metric.label for name, metric in metrics().items()},
        "group": tr("Group"),
        "customers": tr("Primary customers"),
        "relayed": tr("Meters routed through it"),
        "relayed_customers": tr("Customers routed through it"),
        "load_percent": tr("Load on the air (%)"),
        "spreading_factor": tr("Spreading factor"),
        "error": tr("Why it was not planned"),
        "meter_id": tr("Meter"),
        "pole_id": tr("Pole"),
        "dap_id": tr("Surveyed DAP"),
        "via_id": tr("Next relay"),
        "dap_pole_id": tr("Its DAP's pole"),
        "via_pole_id": tr("Pole that it hears"),
        "via_x": tr("Pole that it hears: x"),
        "via_y": tr("Pole that it hears: y"),
        "meter_type": tr("Meter type"),
        "device": tr("Device"),
        "status": tr("Status"),
        "dap_type": tr("DAP type"),
        "cost": tr("Cost"),
        "meters": tr("Meters in reach"),
        "primaries": tr("Primary meters"),
        "sole_meters": tr("Meters cut off if it fails"),
        "read_rate_without": tr("Expected read rate if it fails (%)"),
        "pole_x": tr("Planned at: longitude"),
        "pole_y": tr("Planned at: latitude"),
        "assigned": tr("Meters assigned to it"),
        "rank": tr("Rank (1 is the primary)"),
        "distance_m": tr("Distance (m)"),
        "sdr": tr("Chance that every link works"),
        "safe_route": tr("Has a safe route"),
        "read_chance": tr("Chance of being read"),
        "margin_db": tr("Margin of the weakest link (dB)"),
        "signal_dbm": tr("Signal (dBm)"),
        "predicted_dbm": tr("Signal by the fit (dBm)"),
        "residual_db": tr("Stronger than the fit by (dB)"),
        "required": tr("DAPs asked for"),
        "in_reach": tr("Poles in reach"),
        "scenario": tr("Scenario"),
        "loss_db": tr("Path loss (dB)"),
        "usable": tr("Usable"),
        "reason": tr("Why it lacks a DAP"),
        "nearest_pole_id": tr("Nearest pole"),
        "nearest_m": tr("Nearest pole (m)"),
        "pinned": tr("Pinned"),
        "change": tr("Change"),
        "may_have_dap": tr("May have a new DAP"),
        "may_have_repeater": tr("May have a new repeater"),
        "build_order": tr("Build order"),
        "pole_row": tr("Pole's row"),
        "longitude": tr("Longitude"),
        "latitude": tr("Latitude"),
        "height_m": tr("Antenna height (m)"),
        "customers_added": tr("Customers added"),
        "dead_spot": tr("Dead spot"),
        "visit_first": tr("To visit: a DAP is unlikely to help"),
        "unread_meters": tr("Meters unread today"),
        "unread_customers": tr("Customers unread today"),
        "helped_by": tr("Poles of the devices that help"),
        "dap_chance": tr("Chance that a DAP could help"),
        "percent_served": tr("Customers with a DAP (%)"),
    }


def output_fields(kinds: dict[str, type], copied: list[QgsField], reserved: list[str]) -> QgsFields:
    """Return our fields and then an input's, whose names give way where they clash in any case.

    Ours come first so that they also keep their names when a Shapefile cuts all to ten letters.
    """
    fields = QgsFields()
    for name, kind in kinds.items():
        fields.append(make_field(name, kind))
    taken = {name.lower() for name in (*kinds, *_RESERVED, *reserved)}
    wanted = {field.name().lower() for field in copied}
    for field in copied:
        if field.name().lower() in taken:
            names = (f"{field.name()}_in{n if n > 1 else ''}" for n in count(1))
            field.setName(next(name for name in names if name.lower() not in taken | wanted))
        taken.add(field.name().lower())
        fields.append(field)
    return fields
