"""The layers that show the plan as it is being edited.

They go when it is closed.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

import numpy as np
from qgis.core import QgsFeatureRenderer, QgsMapLayer, QgsProject, QgsVectorLayer, QgsWkbTypes
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QObject, QTimer, pyqtSignal

from ...arrays import Ints
from ...runtime.language import tr
from ..compat import empty_layer, make_field
from ..reading.inputs import Inputs
from ..writing import legend, styles
from ..writing.loading import PLANS, RunGroup, show_latest_plan
from ..writing.plan_columns import with_rows
from .patches import Patch, Table

#: The property that marks a live layer. A project that was saved with such layers opens without.
_IS_LIVE = "dap_planner/live"
#: The main thread attends to the user after adding so many features.
_FEATURES_PER_TURN = 6000
_WITH_A_FIXED_LEGEND = (Table.AREAS, Table.MARKS, Table.BEST_SO_FAR)


@dataclass
class _Live:
    """A live layer, and which site each of its features belongs to."""

    layer: QgsVectorLayer
    style: styles.Style
    #: For each feature: its id, its meter or pole, and the number of its sample for the legend.
    ids: Ints = field(default_factory=lambda: np.zeros(0, int))
    owners: Ints = field(default_factory=lambda: np.zeros(0, int))
    sample_numbers: Ints = field(default_factory=lambda: np.zeros(0, int))
    samples: dict[legend.Sample, int] = field(default_factory=dict)

    def take(self, patch: Patch) -> None:
        """Replace the features of a patch's sites with the patch's."""
        provider = self.layer.dataProvider()
        goes = np.ones(len(self.ids), bool)
        if patch.sites is not None:
            is_named = np.bincount(patch.sites, minlength=self.owners.max(initial=0) + 1) > 0
            goes = is_named[self.owners]
        if not goes.any() and not patch.features:
            return
        provider.deleteFeatures(self.ids[goes].tolist())
        _, added = provider.addFeatures(patch.features)
        first = added[0].id() if added else 0  # The rest count on from it.
        self.ids = np.append(self.ids[~goes], first + np.arange(len(added)))
        self.owners = np.append(self.owners[~goes], patch.owners)
        numbers = [self.samples.setdefault(sample, len(self.samples)) for sample in patch.samples]
        self.sample_numbers = np.append(self.sample_numbers[~goes], np.array(numbers, int))
        self.layer.updateExtents()
        self.layer.triggerRepaint()

    def update_legend(self) -> None:
        """List the classes that the layer now has. Until they change, its renderer stays."""
        if self.style.present is None or sip.isdeleted(self.layer):
            return
        counts = np.bincount(self.sample_numbers, minlength=len(self.samples))
        present = {sample for sample, count in zip(self.samples, counts) if count}
        if present == self.style.present:
            return
        before, self.style = self.style, replace(self.style, present=present)
        if _labels(renderer := self.style.make_renderer()) != _labels(before.make_renderer()):
            self.layer.setRenderer(renderer)
            self.layer.triggerRepaint()


class LiveLayers(QObject):
    """The memory layers of the plan that is being edited, kept up to date by patches."""

    #: All the patches are on the map.
    caught_up = pyqtSignal()
    #: The user has removed one of the layers, or closed the project.
    removed = pyqtSignal()

    def __init__(self, inputs: Inputs, name: str, parent: QObject) -> None:
        super().__init__(parent)
        self._inputs, self._project = inputs, QgsProject.instance()
        self.group = RunGroup(_title(name), PLANS, inputs.study.meters.points)
        self._live: dict[Table, _Live] = {}
        self._waiting: deque[Patch] = deque()
        self._timer = QTimer(self)
        self._timer.timeout.connect(self._take_some)
        self._project.layersRemoved.connect(self._check)

    @property
    def is_busy(self) -> bool:
        """Whether patches are still waiting to be put on the map."""
        return bool(self._waiting)

    def __getitem__(self, table: Table) -> QgsVectorLayer:
        return self._live[table].layer

    def is_drawn(self, table: Table, scale: float) -> bool:
        """Return whether the map draws a layer at a scale."""
        if (live := self._live.get(table)) is None or sip.isdeleted(live.layer):
            return False
        entry = self._project.layerTreeRoot().findLayer(live.layer.id())
        return entry is not None and entry.isVisible() and live.layer.isInScaleRange(scale)

    def take(self, patches: Iterable[Patch]) -> None:
        """Queue some patches, which reach the map a few at a time."""
        self._waiting.extend(patches)
        self._timer.start(0)

    def drop(self, table: Table) -> None:
        """Remove a layer and its waiting patches.

        Its next patch makes it anew.
        """
        self._waiting = deque(patch for patch in self._waiting if patch.table is not table)
        if (live := self._live.pop(table, None)) and not sip.isdeleted(live.layer):
            _remove(self._project, [live.layer.id()])

    def rename(self, name: str) -> None:
        """Name the layers' group after another plan file."""
        self.group.rename(_title(name))

    def close(self) -> None:
        """Remove the layers from the project, and stop taking patches."""
        self._timer.stop()
        self._waiting.clear()
        self._project.layersRemoved.disconnect(self._check)
        remove_live_layers(self._project)

    def _take_some(self) -> None:
        count = 0
        while self._waiting and count < _FEATURES_PER_TURN:
            patch = self._waiting.popleft()
            live = self._live.get(patch.table) or self._made(patch)
            if not sip.isdeleted(live.layer):
                live.take(patch)
            count += len(patch.features)
        if not self._waiting:
            self._timer.stop()
            for live in self._live.values():
                live.update_legend()
            self.caught_up.emit()

    def _made(self, patch: Patch) -> _Live:
        """Add an empty layer with a patch's fields to the project, and return it."""
        study = self._inputs.study
        title, style = {
            Table.AREAS: (tr("Service areas"), styles.SERVICE_AREAS),
            Table.POLES: (tr("Candidate poles"), styles.candidate_poles(study)),
            Table.LINKS: (tr("Links"), styles.LINKS),
            Table.METERS: (tr("Meter status"), styles.meter_status(study)),
            Table.CHANGES: (tr("Meters gained and lost"), styles.CHANGES),
            Table.REPEATERS: (tr("Repeaters"), styles.REPEATERS),
            Table.DAPS: (tr("DAPs"), styles.DAPS),
            Table.MARKS: (tr("Marks"), styles.MARKS),
            Table.BEST_SO_FAR: (tr("Best plan so far"), styles.BEST_SO_FAR),
        }[patch.table]
        style = with_rows(style, self._inputs)
        if study.has_prices:
            style = replace(style, currency=study.requirements.currency or "")
        if patch.table not in _WITH_A_FIXED_LEGEND:
            style = replace(style, present=set(patch.samples))
        kinds = QgsWkbTypes.Type
        shapes = {Table.LINKS: kinds.LineString, Table.AREAS: kinds.Polygon}
        shape = shapes.get(patch.table, kinds.Point)
        fields = [make_field(name, kind) for name, kind in patch.fields.items()]
        layer = empty_layer(shape, self._inputs.frame.crs, fields)
        layer.setName(title)
        layer.setReadOnly(True)
        layer.setCustomProperty(_IS_LIVE, True)
        layer.setCustomProperty("skipMemoryLayersCheck", 1)  # We ask about unsaved edits ourselves.
        styles.apply(layer, style)
        root = self._project.layerTreeRoot()
        node = root.addLayer(self._project.addMapLayer(layer, False))
        node.setExpanded(patch.table is not Table.MARKS)
        self.group.take(layer, style.height, root)
        self._live[patch.table] = _Live(layer, style)
        return self._live[patch.table]

    def _check(self) -> None:
        if any(sip.isdeleted(live.layer) for live in self._live.values()):
            self.removed.emit()


def _labels(renderer: QgsFeatureRenderer) -> list[str]:
    return [item.label() for item in renderer.legendSymbolItems()]


def _remove(project: QgsProject, ids: list[str]) -> None:
    """Remove some layers, and have the map redrawn, which would otherwise go on showing them."""
    for layer_id in ids:
        project.mapLayer(layer_id).triggerRepaint()
    project.removeMapLayers(ids)


def _title(name: str) -> str:
    return tr("Editing {name}", name=name)


def is_live(layer: QgsMapLayer) -> bool:
    """Return whether a layer is one of the panel's live layers."""
    return bool(layer.customProperty(_IS_LIVE))


def remove_live_layers(project: QgsProject) -> None:
    """Remove the live layers from a project, and show the plan that they hid.

    Their groups go too, if nothing else is in them.
    """
    root = project.layerTreeRoot()
    ids = [key for key, layer in project.mapLayers().items() if is_live(layer)]
    groups = {node.parent() for node in map(root.findLayer, ids) if node} - {root}
    _remove(project, ids)
    for group in groups:
        if not sip.isdeleted(group) and set(group.findLayerIds()) <= set(ids):
            group.parent().removeChildNode(group)
    if ids:
        show_latest_plan(root)
