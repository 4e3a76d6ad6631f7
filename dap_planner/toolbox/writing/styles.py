"""How an output looks and behaves in a project: symbols, labels, map tips, aliases and its form."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from html import escape
from typing import Callable

from qgis.core import (
    QgsAttributeEditorField,
    QgsDefaultValue,
    QgsEditFormConfig,
    QgsEditorWidgetSetup,
    QgsExpression,
    QgsFeatureRenderer,
    QgsPalLayerSettings,
    QgsTextBufferSettings,
    QgsTextFormat,
    QgsVectorLayer,
    QgsVectorLayerSimpleLabeling,
)

from ...assessment.status import Status
from ...report.reason_words import reason_names
from ...report.words import status_names
from ...runtime.language import tr
from ...study.study import Study
from . import drawing, legend, renderers
from .fields import DECIMALS, aliases

Renderer = Callable[[], QgsFeatureRenderer]

#: The fields of the form for a device that a user draws. The rest follows from where it stands.
_ASKED_OF_A_DAP = ("status", "dap_type", "group", "cost")
_LABEL_POINTS, _HALO_MM, _LABEL_GAP_MM = 8, 0.7, 1.5


@dataclass(frozen=True)
class Style:
    """The symbols, labels, map tips and form of one kind of output layer."""

    renderer: Renderer
    #: The layer's place in the stack of layers, from the bottom.
    height: int
    #: Other ways to draw it, by name, for the layer's Styles menu.
    others: Callable[[], Mapping[str, Renderer]] = dict
    #: The field that names a feature, and the smallest scale at which it is labelled; 0 for none.
    name_field: str = ""
    label_scale: int = 0
    tip_fields: tuple[str, ...] = ()
    #: The smallest scale at which it is drawn; 0 for any.
    scale: int = 0
    #: The id fields that hold row numbers.
    row_fields: tuple[str, ...] = ()
    #: For devices that a user may draw: the values to choose from, for some fields.
    choices: Mapping[str, Sequence[object]] | None = field(default=None, compare=False)
    #: For the fields that hold codes: the name by which each code is shown.
    code_names: Callable[[], Mapping[str, Mapping[object, str]]] = dict
    #: What their form calls a new one, and an existing one.
    statuses: Callable[[], tuple[str, str]] = lambda: (tr("New DAP"), tr("Existing DAP"))
    #: Classes that are drawn under the renderer's symbols.
    beneath: Callable[[], list[drawing.LegendClass]] = list
    #: What the layer holds, if its legend is to list no other class.
    present: Collection[legend.Sample] | None = None
    #: What stands beside the name of its costs.
    currency: str = ""

    def make_renderer(self) -> QgsFeatureRenderer:
        """Make the layer's usual renderer, with the classes beneath and without absent ones."""
        renderer, beneath = self.renderer(), self.beneath()
        if (present := self.present) is not None:
            legend.remove_absent_classes(renderer, present)
            beneath = [rule for rule in beneath if any(legend.values_of(rule[0], present))]
        return drawing.over(beneath, renderer) if beneath else renderer


def _meter_styles() -> dict[str, Renderer]:
    return {
        tr("By margin"): renderers.meters_by_margin,
        tr("By read chance"): renderers.meters_by_read_chance,
    }


def _meter_codes(covered: str = "") -> dict[str, dict[object, str]]:
    """Return the names of the codes of the meters' fields, perhaps with another for ``covered``."""
    statuses = status_names() | ({Status.COVERED: covered} if covered else {})
    return {
        "status": {status.name.lower(): name for status, name in statuses.items()},
        "reason": {reason.name.lower(): name for reason, name in reason_names().items()},
        "safe_route": {1: tr("Yes"), 0: tr("No")},
    }


_LOAD = ("customers", "primaries", "sole_meters")
STREETS = Style(renderers.streets, 1)
SERVICE_AREAS = Style(renderers.service_areas, 2, name_field="pole_id", tip_fields=_LOAD)
POLES = Style(renderers.plain_poles, 3)
CANDIDATE_POLES = Style(
    renderers.candidate_poles, 3, name_field="pole_id", label_scale=1500, scale=6000
)
LINKS = Style(
    renderers.links,
    4,
    lambda: {tr("By margin"): renderers.links_by_margin},
    name_field="meter_id",
    tip_fields=("pole_id", "rank", "hops", "distance_m", "margin_db"),
    scale=2500,  # On the map of a whole town, they would hide all else.
)
METERS = Style(renderers.plain_meters, 5)
RESIDUALS = Style(renderers.residuals, 6)
METER_STATUS = Style(
    renderers.meter_status,
    7,
    _meter_styles,
    name_field="meter_id",
    label_scale=800,
    tip_fields=(
        *("status", "reason", "safe_route", "read_chance", "meter_type", "pole_id"),
        *("hops", "margin_db", "redundancy", "spreading_factor", "load_percent"),
    ),
    code_names=_meter_codes,
)
DEAD_SPOTS = Style(
    renderers.dead_spots,
    6,
    name_field="dead_spot",
    label_scale=30_000,
    tip_fields=("unread_meters", "expected_won", "helped_by"),
)
VISITS = Style(
    renderers.visits, 8, name_field="meter_id", label_scale=2500, tip_fields=("dap_chance",)
)
CHANGES = Style(renderers.changes, 8, name_field="meter_id", tip_fields=("change",))
REMOVED_DAPS = Style(renderers.removed_daps, 9, name_field="pole_id", label_scale=15_000)
REPEATERS = Style(
    renderers.repeaters,
    10,
    name_field="pole_id",
    label_scale=15_000,
    tip_fields=(
        *("status", "cost", "dap_pole_id", "via_pole_id", "hops", "margin_db"),
        *("relayed_customers", "relayed", "sole_meters", "read_rate_without", "load_percent"),
    ),
    statuses=lambda: (tr("New repeater"), tr("Existing repeater")),
    beneath=lambda: [*renderers.load_discs(), *renderers.pole_links()],
)
DAPS = Style(
    renderers.daps,
    11,
    name_field="pole_id",
    label_scale=50_000,
    tip_fields=("status", "dap_type", "cost", *_LOAD, "read_rate_without", "load_percent"),
    beneath=renderers.load_discs,
)
RUNNING_DAPS = Style(renderers.existing_daps, 11)
MARKS = Style(renderers.marks, 12, name_field="label", label_scale=50_000)
BEST_SO_FAR = Style(renderers.best_so_far, 13)


def apply(layer: QgsVectorLayer, style: Style | None) -> None:
    """Give a layer its fields' aliases and, if it has a style, all that the style holds."""
    _describe_fields(layer, style.row_fields if style else ())
    if style is None:
        return
    layer.setRenderer(style.make_renderer())
    if style.currency and (index := _index(layer, "cost")) >= 0:
        layer.setFieldAlias(index, f"{layer.attributeAlias(index)} ({style.currency})")
    for name, names in style.code_names().items():
        if (index := _index(layer, name)) >= 0:
            listed = [{shown: code} for code, shown in names.items()]
            layer.setEditorWidgetSetup(index, QgsEditorWidgetSetup("ValueMap", {"map": listed}))
    if style.scale:
        layer.setScaleBasedVisibility(True)
        layer.setMinimumScale(style.scale)
    if style.name_field:
        name = _shown(layer, style.name_field, style)
        layer.setDisplayExpression(name)
        layer.setMapTipTemplate(_map_tip(layer, style))
        if style.label_scale:
            layer.setLabeling(_labels(name, style.label_scale))
            layer.setLabelsEnabled(True)
    if style.choices is not None:
        _make_form(layer, style.choices, *style.statuses())


def other_renderers(layer: QgsVectorLayer, style: Style) -> Mapping[str, Renderer]:
    """Return a style's other renderers by name, or none for a layer with no margins.

    Such a layer, as that of a coverage, has nothing else to show.
    """
    return style.others() if _index(layer, "margin_db") >= 0 else {}


def add_others(layer: QgsVectorLayer, style: Style) -> None:
    """Add a style's other renderers to the Styles menu of a layer that has the style."""
    for name, renderer in other_renderers(layer, style).items():
        layer.setRenderer(renderer())
        layer.styleManager().removeStyle(name)
        layer.styleManager().addStyleFromLayer(name)
        layer.setRenderer(style.make_renderer())


def _index(layer: QgsVectorLayer, name: str) -> int:
    """Return a field's index, also where a Shapefile has cut its name short, or -1."""
    return max(layer.fields().indexOf(name), layer.fields().indexOf(name[:10]))


def _describe_fields(layer: QgsVectorLayer, row_fields: tuple[str, ...]) -> None:
    """Give our fields their aliases, and round numbers only as they are shown."""
    for name, alias in aliases().items():
        if (index := _index(layer, name)) < 0:
            continue
        layer.setFieldAlias(index, tr("{id} (row)", id=alias) if name in row_fields else alias)
        if name in DECIMALS and layer.fields()[index].isNumeric():
            rounded = {"Precision": DECIMALS[name], "AllowNull": True, "Style": "SpinBox"}
            layer.setEditorWidgetSetup(index, QgsEditorWidgetSetup("Range", rounded))


def _shown(layer: QgsVectorLayer, name: str, style: Style) -> str:
    """Return an expression for a field's value, as people read it."""
    value = QgsExpression.quotedColumnRef(layer.fields()[_index(layer, name)].name())
    if name in style.code_names():
        return f"if({value} IS NULL, NULL, represent_value({value}))"
    if name in style.row_fields:
        row = QgsExpression.quotedString(tr("row {number}", number="{}"))
        return f"if(left({value}, 1) = '-', {value}, replace({row}, '{{}}', {value}))"
    return f"round({value}, {DECIMALS[name]})" if name in DECIMALS else value


def _map_tip(layer: QgsVectorLayer, style: Style) -> str:
    """Return a map tip with a line for each field that has a value.

    The values are users' text, and must stay text.
    """

    def line(before: str, name: str, after: str) -> str:
        value = f"to_string({_shown(layer, name, style)})"
        as_text = f"replace({value}, array('&', '<', '>'), array('&amp;', '&lt;', '&gt;'))"
        start, end = map(QgsExpression.quotedString, (before, after))
        return f"[% coalesce({start} || {as_text} || {end}, '') %]"

    def label(name: str) -> str:
        # A percent sign in a currency could end the expression.
        return escape(layer.attributeAlias(_index(layer, name))).replace("%", "&#37;")

    names = [name for name in style.tip_fields if _index(layer, name) >= 0]
    lines = (line(f"<br>{label(name)}: ", name, " ") for name in names)
    return line("<b>", style.name_field, "</b>") + "".join(lines)


def _labels(expression: str, scale: int) -> QgsVectorLayerSimpleLabeling:
    halo, look, settings = QgsTextBufferSettings(), QgsTextFormat(), QgsPalLayerSettings()
    halo.setEnabled(True)
    halo.setSize(_HALO_MM)
    look.setSize(_LABEL_POINTS)
    look.setBuffer(halo)
    settings.setFormat(look)
    settings.fieldName, settings.isExpression = expression, True
    settings.dist = _LABEL_GAP_MM
    settings.scaleVisibility, settings.minimumScale = True, scale
    return QgsVectorLayerSimpleLabeling(settings)


def _make_form(
    layer: QgsVectorLayer, choices: Mapping[str, Sequence[object]], new: str, existing: str
) -> None:
    """Give a layer of devices a form that asks only what a user can know of a new one."""
    offered = {name: [{str(v): v} for v in values] for name, values in choices.items()}
    offered["status"] = [{new: "new"}, {existing: "existing"}]
    form = layer.editFormConfig()
    form.setLayout(QgsEditFormConfig.EditorLayout.TabLayout)
    form.clearTabs()
    for name in _ASKED_OF_A_DAP:
        if (index := _index(layer, name)) < 0 or not offered.get(name, name == "cost"):
            continue
        form.addTab(QgsAttributeEditorField(layer.fields()[index].name(), index, None))
        if name in offered:
            drop_down = QgsEditorWidgetSetup("ValueMap", {"map": offered[name]})
            layer.setEditorWidgetSetup(index, drop_down)
    layer.setEditFormConfig(form)
    layer.setDefaultValueDefinition(_index(layer, "status"), QgsDefaultValue("'new'"))


def meter_status(study: Study) -> Style:
    """Return the style of a study's meters. A plan for a read rate has one more kind."""
    if not study.counts_on_chance:
        return METER_STATUS
    return replace(
        METER_STATUS,
        renderer=renderers.meter_status_with_weak_links,
        code_names=lambda: _meter_codes(covered=tr("Safe route, or probably read")),
    )


def with_head_end(style: Style) -> Style:
    """Return a style of meters that shows which are unread, and what a plan does for those."""
    return replace(
        style,
        renderer=renderers.mended_meters,
        others=lambda: {tr("By status"): style.renderer, **style.others()},
        tip_fields=("was_read", "dead_spot", *style.tip_fields),
        code_names=lambda: {**style.code_names(), "was_read": {1: tr("Yes"), 0: tr("No")}},
    )


def candidate_poles(study: Study) -> Style:
    """Return the style of a study's poles, which tells a repeater's from a DAP's if it has both."""
    if study.uses_repeaters:
        return replace(CANDIDATE_POLES, renderer=renderers.poles_for_repeaters)
    return CANDIDATE_POLES
