"""What an empty box stands for: the value that a run would use in its place."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...radio.model import Radio
from ...radio.technologies import LORAWAN_REGIONS, WI_SUN
from ...runtime.language import number, tr
from ...settings.kinds import Number, Owner
from ...settings.table import AIRTIME, USUAL_MAX_LOAD, settings_of
from ..writing.signal_raster import USUAL_ALONG


def fixed_hints(algorithm: Any) -> dict[str, str]:
    """Return the hints that do not depend on the radio, by parameter."""
    if algorithm.parameterDefinition("PLAN"):
        of_airtime = {setting.name: tr("As in the plan file") for setting in AIRTIME}
    else:
        of_airtime = dict.fromkeys(("READING_INTERVAL", "PAYLOAD"), tr("No check of airtime"))
        of_airtime |= {"SPREADING_FACTOR": tr("Adaptive"), "MAX_LOAD": tr("No limit")}
    if algorithm.parameterDefinition("FIT_ON_AIR"):
        of_airtime["MAX_LOAD"] = tr("No limit, or {load:g} to fit on the air", load=USUAL_MAX_LOAD)
    return {
        **of_airtime,
        "READ_RATE": tr("No promise"),
        "CONFIDENCE": tr("Only on average"),
        "TARGET_COVERAGE": tr("Every meter in reach"),
        "BUDGET": tr("No limit"),
        "VISIT_COST": tr("Not weighed against devices"),
        "CAPACITY": tr("No limit"),
        "REPEATER_COST": tr("No new repeaters"),
        "CELL_SIZE": tr("Up to about {count} cells across the town", count=USUAL_ALONG),
    }


def radio_hints(radio: Radio) -> dict[str, str]:
    """Return the hints that show a radio's own numbers, by parameter."""
    sheet, unused = radio.data_sheet, tr("Not used by this radio")
    region = LORAWAN_REGIONS.get(radio.technology)

    def of_the_radio(value: float) -> str:
        return tr("{value} (the radio's own)", value=number(value, ",.6g"))

    def modelled(range_m: float) -> str:
        return tr("{value} (by the radio model)", value=number(range_m, ",.0f"))

    if sheet.modulation:
        shadowing = unused
    elif radio.is_calibrated:
        shadowing = of_the_radio(round(radio.direct.fitted_line.sigma_db, 1))
    else:
        shadowing = modelled(float(radio.direct.spread_db(np.array(radio.direct.range_m))))
    on_the_sheet = {
        setting.name: of_the_radio(value)
        for setting in settings_of(Owner.RADIO, Number)
        if (value := getattr(sheet, setting.keyword, None)) is not None
    }
    return {
        **on_the_sheet,
        "RANGE": of_the_radio(radio.range_m) if radio.range_m else modelled(radio.direct.range_m),
        "RELAY_RANGE": number(radio.relay.range_m, ",.0f")
        if radio.range_m
        else modelled(radio.relay.range_m),
        "REPEATER_RANGE": modelled(radio.pole.range_m)
        if radio.pole.has_link_budget
        else number(radio.pole.range_m, ",.0f"),
        "SHADOWING": shadowing,
        "DATA_RATE": of_the_radio(radio.wi_sun_kbps) if radio.technology in WI_SUN else unused,
        "CHANNELS": of_the_radio(region.channels) if region else unused,
        "SENSITIVITY" if sheet.modulation else "PACKET_BITS": unused,
    }
