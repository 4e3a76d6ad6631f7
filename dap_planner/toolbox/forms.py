"""Processing parameters: an input for each kind of setting, and the kinds of output."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

from qgis.core import (
    QgsProcessing,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterEnum,
    QgsProcessingParameterExpression,
    QgsProcessingParameterFeatureSink,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterField,
    QgsProcessingParameterFile,
    QgsProcessingParameterFileDestination,
    QgsProcessingParameterNumber,
    QgsProcessingParameterRasterLayer,
    QgsProcessingParameterString,
)
from qgis.core import QgsProcessingParameterDefinition as Parameter

from ..radio.technologies import DATA_SHEETS, RANGES_M
from ..runtime.language import tr
from ..settings.kinds import (
    Expression,
    Field,
    File,
    Flag,
    Layer,
    Number,
    Options,
    Setting,
    Shape,
    Value,
)

POINTS = QgsProcessing.SourceType.TypeVectorPoint
LINES = QgsProcessing.SourceType.TypeVectorLine
POLYGONS = QgsProcessing.SourceType.TypeVectorPolygon
ANY_SHAPE = QgsProcessing.SourceType.TypeVectorAnyGeometry
TABLE = QgsProcessing.SourceType.TypeVector

_TAKES_SITES = "takes_sites"


def parameter_of(
    setting: Setting, choices: Sequence[int] | None = None, default: float | None = None
) -> Parameter:
    """Make the input parameter for a setting of the table, in the user's language.

    A tool may offer only some ``choices`` of an option, and have a ``default`` of its own.
    """
    parameter = _plain_parameter(setting, setting.name, tr(setting.label))
    if choices:
        parameter.setOptions([parameter.options()[member] for member in choices])
    if default is not None:
        parameter.setDefaultValue(position_of(default, choices))
    elif isinstance(setting, Value):
        parameter.setGuiDefaultValueOverride(setting.dialog_default)
    return explained(parameter, tr(setting.help))


def position_of(member: Any, choices: Sequence[int] | None) -> Any:
    """Return an option's position among the choices that a tool offers, or None if it is not there.

    With no choices, any value is returned as it is.
    """
    if choices is None:
        return member
    return choices.index(member) if member in choices else None


def _plain_parameter(setting: Setting, name: str, label: str) -> Parameter:
    if isinstance(setting, Number):
        return _number(setting, name, label)
    if isinstance(setting, Options):
        options = _technologies() if name == "TECHNOLOGY" else list(map(tr, setting.labels))
        return QgsProcessingParameterEnum(name, label, options, defaultValue=0)
    if isinstance(setting, Flag):
        return QgsProcessingParameterBoolean(name, label, False)
    if isinstance(setting, Layer):
        return _layer(setting, name, label)
    if isinstance(setting, Field):  # Of any type, since numbers are often stored as text.
        layer = setting.layer or setting.owner.name
        return QgsProcessingParameterField(
            name, label, None, layer, optional=not setting.is_required
        )
    if isinstance(setting, Expression):
        return QgsProcessingParameterExpression(name, label, None, setting.owner.name, True)
    if isinstance(setting, File):
        kinds = f"{tr(setting.file_kinds)};;{tr('All files (*.*)')}"
        return QgsProcessingParameterFile(
            name, label, optional=not setting.is_required, fileFilter=kinds
        )
    return QgsProcessingParameterString(name, label, optional=True)


def _number(setting: Number, name: str, label: str) -> Parameter:
    """Make a number's parameter. QGIS has no open limit, so the core refuses ``above`` itself."""
    kinds = QgsProcessingParameterNumber.Type
    kind = kinds.Integer if setting.is_whole else kinds.Double
    is_optional = setting.default is None
    parameter = QgsProcessingParameterNumber(name, label, kind, setting.default, is_optional)
    if math.isfinite(least := max(setting.least, setting.above)):
        parameter.setMinimum(least)
    if math.isfinite(setting.most):
        parameter.setMaximum(setting.most)
    if not setting.is_whole:
        parameter.setMetadata({"widget_wrapper": {"decimals": 3}})
    return parameter


def _layer(setting: Layer, name: str, label: str) -> Parameter:
    """Make a layer's parameter. Sites take any layer: if points are named, QGIS lists no tables."""
    is_optional = not setting.is_required
    if setting.shape is Shape.RASTER:
        return QgsProcessingParameterRasterLayer(name, label, optional=is_optional)
    kind = POLYGONS if setting.shape is Shape.POLYGONS else TABLE
    parameter = QgsProcessingParameterFeatureSource(name, label, [kind], optional=is_optional)
    if setting.shape is Shape.SITES:
        parameter.setMetadata({_TAKES_SITES: True})
    return parameter


def _technologies() -> list[str]:
    return [
        tr(
            "{name} ({urban:,} m urban, {rural:,} m rural)",
            name=DATA_SHEETS[technology].label,
            urban=urban_m,
            rural=rural_m,
        )
        for technology, (urban_m, rural_m) in RANGES_M.items()
    ]


def takes_sites(parameter: Parameter) -> bool:
    """Return whether an input takes points, or a table with coordinates."""
    return _TAKES_SITES in parameter.metadata()


def is_advanced(parameter: Parameter) -> bool:
    """Return whether a dialog hides a parameter at first."""
    return bool(parameter.flags() & Parameter.Flag.FlagAdvanced)


def explained(parameter: Parameter, tip: str) -> Parameter:
    """Give a parameter its tooltip, and return it."""
    parameter.setHelp(tip)
    return parameter


def sink(name: str, label: str, tip: str, kind: Any, by_default: bool = True) -> Parameter:
    """Make an optional output that is a layer."""
    output = QgsProcessingParameterFeatureSink(name, label, kind, None, True, by_default)
    return explained(output, tip)


def file(name: str, label: str, tip: str, kinds: str, by_default: bool = True) -> Parameter:
    """Make an optional output that is a file."""
    output = QgsProcessingParameterFileDestination(name, label, kinds, None, True, by_default)
    return explained(output, tip)


def profile(by_default: bool) -> Parameter:
    """Make the output that saves a radio profile."""
    tip = tr("A small file that stands for this radio in the other tools.")
    kinds = tr("Radio profiles (*.json)")
    return file("PROFILE", tr("Saved radio profile"), tip, kinds, by_default)


def report(by_default: bool = True) -> Parameter:
    """Make the output that is a tool's HTML report."""
    tip = tr("One page that opens in any browser, with no internet.")
    return file("REPORT", tr("Report"), tip, tr("HTML files (*.html)"), by_default)
