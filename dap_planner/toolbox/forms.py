"""Short ways to declare parameters. Each has a tooltip, and is advanced unless it is basic."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from qgis.core import (
    QgsProcessing,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFeatureSink,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterField,
    QgsProcessingParameterFile,
    QgsProcessingParameterFileDestination,
    QgsProcessingParameterNumber,
    QgsProcessingParameterString,
)
from qgis.core import QgsProcessingParameterDefinition as Parameter

from ..runtime.language import tr

POINTS = QgsProcessing.SourceType.TypeVectorPoint
LINES = QgsProcessing.SourceType.TypeVectorLine
POLYGONS = QgsProcessing.SourceType.TypeVectorPolygon
ANY_SHAPE = QgsProcessing.SourceType.TypeVectorAnyGeometry
TABLE = QgsProcessing.SourceType.TypeVector

_TAKES_SITES = "takes_sites"


def explained(parameter: Parameter, tip: str) -> Parameter:
    parameter.setHelp(tip)
    return parameter


def layer(name: str, label: str, tip: str, *kinds: Any, optional: bool = True) -> Parameter:
    source = QgsProcessingParameterFeatureSource(name, label, list(kinds), optional=optional)
    return explained(source, tip)


def sites(name: str, label: str, tip: str, optional: bool = True) -> Parameter:
    """Points, or a table. Declared as any layer: if points are named, QGIS lists no tables."""
    parameter = layer(name, label, tip, TABLE, optional=optional)
    parameter.setMetadata({_TAKES_SITES: True})
    return parameter


def takes_sites(parameter: Parameter) -> bool:
    return _TAKES_SITES in parameter.metadata()


def field(name: str, label: str, tip: str, parent: str, optional: bool = True) -> Parameter:
    """A field of any type, since numbers are often stored as text."""
    return explained(QgsProcessingParameterField(name, label, None, parent, optional=optional), tip)


def number(
    name: str, label: str, tip: str, default: float | None = None, **limits: float
) -> Parameter:
    """With no default, the number may be left unset."""
    kind = QgsProcessingParameterNumber.Type.Double
    parameter = _number(kind, name, label, tip, default, limits)
    parameter.setMetadata({"widget_wrapper": {"decimals": 3}})
    return parameter


def whole(name: str, label: str, tip: str, default: int | None = None, **limits: int) -> Parameter:
    return _number(QgsProcessingParameterNumber.Type.Integer, name, label, tip, default, limits)


def _number(kind: Any, name: str, label: str, tip: str, default: Any, limits: Any) -> Parameter:
    parameter = QgsProcessingParameterNumber(name, label, kind, default, default is None)
    if "least" in limits:
        parameter.setMinimum(limits["least"])
    if "most" in limits:
        parameter.setMaximum(limits["most"])
    return explained(parameter, tip)


def choice(name: str, label: str, tip: str, options: Iterable[str]) -> Parameter:
    return explained(QgsProcessingParameterEnum(name, label, list(options), defaultValue=0), tip)


def text(name: str, label: str, tip: str, suggestion: str = "") -> Parameter:
    """Empty by default, though a dialog opens with the suggestion."""
    parameter = QgsProcessingParameterString(name, label, optional=True)
    return opening_with(suggestion or None, explained(parameter, tip))


def flag(name: str, label: str, tip: str) -> Parameter:
    return explained(QgsProcessingParameterBoolean(name, label, False), tip)


def sink(name: str, label: str, tip: str, kind: Any, by_default: bool = True) -> Parameter:
    return explained(
        QgsProcessingParameterFeatureSink(name, label, kind, None, True, by_default), tip
    )


def input_file(name: str, label: str, tip: str, kinds: str, optional: bool = True) -> Parameter:
    kinds = f"{kinds};;{tr('All files (*.*)')}"
    return explained(
        QgsProcessingParameterFile(name, label, optional=optional, fileFilter=kinds), tip
    )


def file(name: str, label: str, tip: str, kinds: str, by_default: bool = True) -> Parameter:
    """An output."""
    made = QgsProcessingParameterFileDestination(name, label, kinds, None, True, by_default)
    return explained(made, tip)


def profile(by_default: bool) -> Parameter:
    tip = tr("A small file that stands for this radio in the other tools.")
    return file(
        "PROFILE", tr("Saved radio profile"), tip, tr("Radio profiles (*.json)"), by_default
    )


def report() -> Parameter:
    tip = tr("One page that opens in any browser, with no internet.")
    return file("REPORT", tr("Report"), tip, tr("HTML files (*.html)"))


def opening_with(value: object, parameter: Parameter) -> Parameter:
    """For a dialog. Scripts keep the parameter's own default."""
    parameter.setGuiDefaultValueOverride(value)
    return parameter


def is_advanced(parameter: Parameter) -> bool:
    return bool(parameter.flags() & Parameter.Flag.FlagAdvanced)
