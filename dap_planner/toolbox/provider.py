"""The Processing provider, and the list of its algorithms."""

from __future__ import annotations

from qgis.core import QgsProcessingProvider
from qgis.PyQt import sip
from qgis.PyQt.QtGui import QIcon

from ..version import VERSION
from .algorithms.base import COPIES, ICON
from .algorithms.build_coverage import BuildCoverage
from .algorithms.calibrate_radio import CalibrateRadio
from .algorithms.compare_scenarios import CompareScenarios
from .algorithms.create_sample import CreateSample
from .algorithms.evaluate_plan import EvaluatePlan
from .algorithms.export_plan import ExportPlan
from .algorithms.job_tools import PlanGateways, PlanMesh
from .algorithms.link_range_table import LinkRangeTable
from .algorithms.mend_network import MendNetwork
from .algorithms.moskou_plan import MoskouPlan
from .algorithms.post_optimize import PostOptimize
from .algorithms.signal_map import SignalMap
from .algorithms.update_plan import UpdatePlan

#: Those of one group are in the order of the menu.
ALGORITHMS = (
    *(PlanMesh, PlanGateways, MendNetwork, CreateSample),
    *(CalibrateRadio, LinkRangeTable),
    *(UpdatePlan, ExportPlan, SignalMap),
    *(MoskouPlan, CompareScenarios, PostOptimize, EvaluatePlan, BuildCoverage),
)


class Provider(QgsProcessingProvider):
    """The plugin's entry in the Processing toolbox, which holds its algorithms."""

    def id(self) -> str:
        return "dap_planner"

    def name(self) -> str:
        return "DAP Planner"

    def versionInfo(self) -> str:
        return VERSION

    def icon(self) -> QIcon:
        return QIcon(ICON)

    def svgIconPath(self) -> str:
        return ICON

    def loadAlgorithms(self) -> None:
        for algorithm in ALGORITHMS:
            self.addAlgorithm(algorithm())

    def unload(self) -> None:
        """Give the algorithms that outlive this provider another, which is in no registry.

        QGIS deletes a provider that it removes, and would crash on an open dialog or a run that
        still pointed to it.
        """
        successor = Provider()
        for algorithm in list(COPIES):
            if not sip.isdeleted(algorithm):
                algorithm.retire(successor)
