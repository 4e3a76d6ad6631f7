"""Guesses at a project's meters, its poles, and the fields that go with them."""

from __future__ import annotations

import re
from collections.abc import Collection
from typing import Any

from qgis.core import QgsProject, QgsVectorLayer, QgsWkbTypes

from ..attributes import is_blank
from ..compat import python_type
from ..panel.live_layers import is_live
from ..reading.coordinate_columns import lon_lat_columns

#: Parts of a layer's name, in several languages, that say what it holds.
_HINTS = {
    "METERS": "meter|medidor|contador|compteur|contator|z[aä]e?hler|customer|client|consum|"
    "address|ucbt|premise",
    "POLES": "pole|poste|apoyo|poteau|pali|palo|mast|light|lamp|ponnot|tower",
    "READINGS": "reading|leitura|lectura|mesure|rssi|messung",
    "SURVEY_DAPS": "surveyed|levantados|gateway",
    "EXISTING_DAPS": "existing|existentes|running|gateway",
    "CURRENT_DAPS": "(?<![a-z])daps?(?![a-z])",
}
#: Names of fields that probably hold ids, the likeliest first.
_ID_NAMES = (
    r"(meter|pole)_?id|id|cod_id",
    r".*id|id.*",
    r".*(cod|num|nr|serial|ref|tag|name|nom).*",
)
_SIGNAL_NAMES = (r".*(rssi?|rsrp|signal|sinal|se[nñ]al|segnale|pegel).*", r".*dbm")
_METER_NAMES = (
    r"((id|cod|num|nr)_?)?(meter|medidor|contador|compteur|contatore|z[aä]e?hler)(_?(id|no|nr))?",
    r"(meter_?)?serial.*|dev(ice)?_?(eui|id)",
)
_DAP_NAMES = (r"((id|cod)_?)?(dap|gateway|gw|col+e[ck]?tor|concentra[td]or)(_?(id|eui|name))?",)
#: Fields that only our outputs have.
_RESULT_FIELDS = frozenset(
    ("sole_meters", "sole_meter", "in_reach", "may_have_dap", "residual_db", "change", "dap_chance")
)
#: Names of fields that hold only row numbers.
_ROW_NAMES = ("fid", "ogc_fid", "objectid", "oid", "gid")
#: The most that is searched for unique ids. More would keep the dialog waiting.
_MOST_FEATURES, _MOST_FIELDS = 300_000, 4


def suggested_layers(
    project: QgsProject, parameters: list[str], taken: Collection[Any] = ()
) -> dict[str, str]:
    """Return the id of a likely layer for some of the parameters, by the layers' names.

    With no hint in the names, the largest layer is taken for the meters and the next for the poles.
    The layers that are ``taken`` are passed over.
    """
    layers = [node.layer() for node in project.layerTreeRoot().findLayers()]
    free = [layer for layer in layers if _holds_sites(layer) and layer not in taken]
    chosen = {}
    for name in (name for name in _HINTS if name in parameters):
        usable = (layer for layer in free if name == "CURRENT_DAPS" or not _is_result(layer))
        hinted = (layer for layer in usable if re.search(_HINTS[name], layer.name(), re.I))
        if first := next(hinted, None):
            chosen[name] = first.id()
            free.remove(first)
    rest = [layer for layer in free if not _is_result(layer)]
    rest.sort(key=lambda layer: -layer.featureCount())
    unnamed = (name for name in ("METERS", "POLES") if name in parameters and name not in chosen)
    return chosen | {name: layer.id() for name, layer in zip(unnamed, rest)}


def unique_field(layer: Any) -> str | None:
    """Return a field whose name suggests an id and whose values all differ, if there is one."""
    if not isinstance(layer, QgsVectorLayer) or not 0 < layer.featureCount() <= _MOST_FEATURES:
        return None
    fields = [field for field in layer.fields() if python_type(field) is not float]
    names = [field.name() for field in fields if field.name().lower() not in _ROW_NAMES]
    for name in _likeliest_first(names, _ID_NAMES)[:_MOST_FIELDS]:
        values = layer.uniqueValues(layer.fields().indexOf(name))
        if len(values) == layer.featureCount() and not any(map(is_blank, values)):
            return name
    return None


def signal_field(layer: Any) -> str | None:
    """Return the field whose name most suggests a signal strength, if any does."""
    names = layer.fields().names() if isinstance(layer, QgsVectorLayer) else []
    return next(iter(_likeliest_first(names, _SIGNAL_NAMES)), None)


def meter_field(layer: Any) -> str | None:
    """Return the field whose name most suggests that it names a meter, if any does."""
    names = layer.fields().names() if isinstance(layer, QgsVectorLayer) else []
    return next(iter(_likeliest_first(names, _METER_NAMES)), None)


def export_fields(layer: Any) -> dict[str, str | None]:
    """Return the fields whose names most suggest each reading's meter and DAP, by parameter."""
    names = layer.fields().names() if isinstance(layer, QgsVectorLayer) else []
    dap = next(iter(_likeliest_first(names, _DAP_NAMES)), None)
    return {"READING_METER_FIELD": meter_field(layer), "READING_DAP_FIELD": dap}


#: For each layer: the parameter of a field that is suggested with it, and the guess at that field.
SUGGESTED_FIELDS = {
    "METERS": ("METER_ID", unique_field),
    "POLES": ("POLE_ID", unique_field),
    "SURVEY_DAPS": ("SURVEY_DAP_ID", unique_field),
    "EXISTING_DAPS": ("SURVEY_DAP_ID", unique_field),
    "READINGS": ("SIGNAL_FIELD", signal_field),
}


def suggested_values(project: QgsProject, algorithm: Any, known: dict[str, Any]) -> dict[str, Any]:
    """Return likely layers and fields for the inputs of a tool whose values are not known."""
    inputs = [d.name() for d in algorithm.parameterDefinitions() if not d.isDestination()]
    wanted = [name for name in inputs if name not in known]
    if "SURVEY_DAPS" in inputs and "METERS" in wanted:  # They would move a drive test's readings.
        wanted.remove("METERS")
    is_mending = "READINGS" in inputs and "EXISTING_DAPS" in inputs
    wanted = [name for name in wanted if name != ("READINGS" if is_mending else "EXISTING_DAPS")]
    values: dict[str, Any] = suggested_layers(project, wanted)
    for name, (field, guess) in SUGGESTED_FIELDS.items():
        layer = project.mapLayer(str((values | known).get(name)))
        if field in wanted and layer is not None:
            values[field] = guess(layer)
    return values | (_suggested_export(project) if is_mending and "READINGS" not in known else {})


def _suggested_export(project: QgsProject) -> dict[str, Any]:
    """Return the first layer or table that has a meter, a DAP and a signal, with those fields."""
    for layer in (node.layer() for node in project.layerTreeRoot().findLayers()):
        fields = {**export_fields(layer), "SIGNAL_FIELD": signal_field(layer)}
        if all(fields.values()) and not _is_result(layer):
            return {"READINGS": layer.id(), **fields}
    return {}


def _likeliest_first(names: list[str], forms: tuple[str, ...]) -> list[str]:
    likely = (name for form in forms for name in names if re.fullmatch(form, name, re.I))
    return list(dict.fromkeys(likely))


def _holds_sites(layer: Any) -> bool:
    if not isinstance(layer, QgsVectorLayer) or not layer.isValid() or is_live(layer):
        return False
    is_points = layer.geometryType() == QgsWkbTypes.GeometryType.PointGeometry
    return is_points or (not layer.isSpatial() and bool(lon_lat_columns(layer.fields().names())))


def _is_result(layer: QgsVectorLayer) -> bool:
    """Return whether a layer is one of our outputs, and so no input."""
    return not _RESULT_FIELDS.isdisjoint(layer.fields().names())
