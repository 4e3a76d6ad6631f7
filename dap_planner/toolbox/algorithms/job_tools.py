"""The tools “Plan a mesh” and “Plan gateways”: the planner, with the settings of one job."""

from __future__ import annotations

from typing import ClassVar

from ...radio.technologies import LORAWAN_REGIONS, WI_SUN, PathLoss, Technology
from ...runtime.language import tr
from ...settings.table import DIALOG_HOPS, SUBJECTS, USUAL_CONFIDENCE
from ..forms import Parameter
from ..groups import Group
from .base import BASIC_READINGS, BASIC_SITES
from .moskou_plan import MoskouPlan

_OF_THE_THESIS = (
    *(setting.name for setting in SUBJECTS["For comparison with the thesis"]),
    "COVERAGE",
)
_TODAYS_PATH_LOSSES = tuple(law for law in PathLoss if law is not PathLoss.THESIS)
_RADIO = ("TECHNOLOGY", "SCENARIO", "RADIO_PROFILE")
#: What other tools show at first. Inherited from those, it would change a plan unseen.
_NOT_INHERITED = ("RANGE", "MAX_HOPS", "REDUNDANCY", "TARGET_COVERAGE", "BUDGET", "CAPACITY")
#: RFC 8036 gives this as the most that a usual reading of an electricity meter has.
_USUAL_PAYLOAD_BYTES = 400


class _JobTool(MoskouPlan):
    """The planner under a job's name, whose promises always have a confidence."""

    def inputs(self) -> dict[str, Parameter]:
        inputs = super().inputs()
        tip = tr("The chance with which the plan must reach the promised rate.")
        inputs["CONFIDENCE"].setHelp(tip)
        return inputs


class PlanMesh(_JobTool):
    """The tool that plans DAPs and repeaters for a Wi-SUN mesh."""

    ID, GROUP, MANUAL_PAGE = "plan_mesh", Group.START, "mesh"
    BASIC = (
        *(*BASIC_SITES, "METER_POLE_FIELD", "EARLIER_PLAN", *_RADIO, "MAX_HOPS", "READ_RATE"),
        *("COST_FIELD", "REPEATER_COST", "CURRENCY", "POLE_FILTER", "ALLOWED_AREA"),
        *BASIC_READINGS,
    )
    WITHOUT = (*_OF_THE_THESIS, "SPREADING_FACTOR", "CHANNELS")
    OWN_SETTINGS = (*_NOT_INHERITED, *BASIC_READINGS, "FIT_ON_AIR", "EXISTING_DAPS")
    CHOICES: ClassVar = {"TECHNOLOGY": WI_SUN, "PATH_LOSS_MODEL": _TODAYS_PATH_LOSSES}
    DEFAULTS: ClassVar = {
        "TECHNOLOGY": Technology.WI_SUN_868,
        "MAX_HOPS": DIALOG_HOPS,
        "CONFIDENCE": USUAL_CONFIDENCE,
        "PAYLOAD": _USUAL_PAYLOAD_BYTES,
        "FIT_ON_AIR": True,
    }

    def displayName(self) -> str:
        return tr("Plan a mesh")

    def paragraphs(self) -> list[str]:
        return [
            tr(
                "Chooses the cheapest poles for the DAPs and repeaters of a Wi-SUN mesh, in which "
                "meters pass on each other's readings."
            ),
            tr(
                "Give it meters and poles, and run it. Every meter in reach then gets a safe "
                "route, unless you promise a read rate instead."
            ),
            tr(
                "With a repeater cost, it builds repeaters where they are cheaper. They need no "
                "backhaul, so only DAPs keep to the allowed area."
            ),
            tr("With a reading interval, it builds enough DAPs for all to fit on the air."),
        ]


class PlanGateways(_JobTool):
    """The tool that plans gateways for LoRaWAN or wM-Bus."""

    ID, GROUP, MANUAL_PAGE = "plan_gateways", Group.START, "water"
    BASIC = (
        *(*BASIC_SITES, "METER_TYPE_FIELD", "METER_TYPES", "EARLIER_PLAN", *_RADIO, "READ_RATE"),
        *("COST_FIELD", "CURRENCY", "EXISTING_DAPS", *BASIC_READINGS, "DEM", "DAP_HEIGHT_FIELD"),
    )
    WITHOUT = (*_OF_THE_THESIS, "DATA_RATE", "MAX_LOAD", "FIT_ON_AIR")
    OWN_SETTINGS = (*_NOT_INHERITED, "REPEATER_COST", "POLE_FILTER", "ALLOWED_AREA")
    CHOICES: ClassVar = {
        # Saved models hold the positions, so a new radio goes last.
        "TECHNOLOGY": (Technology.WM_BUS_169, Technology.WM_BUS_868, *LORAWAN_REGIONS),
        "PATH_LOSS_MODEL": _TODAYS_PATH_LOSSES,
    }
    DEFAULTS: ClassVar = {
        "TECHNOLOGY": Technology.LORAWAN_EU868,
        "MAX_HOPS": 1,
        "CONFIDENCE": USUAL_CONFIDENCE,
    }

    def displayName(self) -> str:
        return tr("Plan gateways")

    def paragraphs(self) -> list[str]:
        return [
            tr(
                "Chooses the cheapest sites for LoRaWAN or wM-Bus gateways, which each meter must "
                "reach directly."
            ),
            tr(
                "Give it the meters, and the poles, roofs or towers that could take a gateway. "
                "Here those are all called poles, and a gateway is called a DAP."
            ),
            tr(
                "Meters in pits and basements are harder to hear, so give each meter's type. "
                "Before you promise a read rate, calibrate the radio."
            ),
            tr("With a reading interval and a payload, it checks that all fits on the air."),
        ]
