"""What happens to an output as QGIS loads it: it gets its style, and its place in the legend."""

from __future__ import annotations

import time
from collections.abc import Iterable
from functools import partial
from typing import Any, Callable

import numpy as np
from qgis.core import (
    QgsLayerTree,
    QgsMapLayer,
    QgsProcessingContext,
    QgsProcessingLayerPostProcessorInterface,
    QgsVectorLayer,
)
from qgis.PyQt import sip

from ...arrays import Floats, Ints
from ...ground import earth
from ..run import Loadable, Run
from . import styles

#: The properties of a run's group: which runs replace it on the map, and when its own run ended.
_FAMILY, _ENDED = "dap_planner/family", "dap_planner/ended"
#: The family of all that shows a plan, and that of a calibration's readings.
PLANS, SURVEYS = "plan", "calibrate_radio"
#: The property of a layer's entry in the legend that says how high in its group it lies.
_HEIGHT = "dap_planner/height"
#: Two plans are of the same meters if they share more than this part of the smaller one's.
_SAME_METERS = 0.5
#: The places of the meters of each plan that was loaded since QGIS began, by its group's `_ENDED`.
_meter_places: dict[str, Ints] = {}


class RunGroup:
    """The group in the legend that holds one run's layers, made when the first is loaded."""

    def __init__(self, title: str, family: str, meter_points: Floats | None = None) -> None:
        """A plan gives its meters, and then leaves the plans of other meters on the map."""
        self._title, self._family, self._ended = title, family, time.time()
        self._places = None if meter_points is None else _places_of(meter_points)
        self._node: Any = None

    @property
    def is_shown(self) -> bool:
        """Whether the group is ticked. So is one that has yet to be made, or has been dissolved."""
        return not self._exists or self._node.isVisible()

    @property
    def _exists(self) -> bool:
        return self._node is not None and not sip.isdeleted(self._node)

    def show(self) -> None:
        """Show the group in place of its family's others of the same meters, if it exists."""
        if self._exists:
            show_only(self._node)

    def take(self, layer: QgsMapLayer, height: int, root: QgsLayerTree) -> None:
        """Move a layer's entry in the legend into the group, by its place in the z-order."""
        if (entry := root.findLayer(layer.id())) is None:
            return
        if not self._exists:
            self._node = self._made(root)
        moved, parent = entry.clone(), entry.parent()
        moved.setCustomProperty(_HEIGHT, height)
        moved.setItemVisibilityChecked(True)
        # QGIS may have put this entry, and others that have no height yet, into the group itself.
        heights = [int(child.customProperty(_HEIGHT, 0)) for child in self._node.children()]
        above = [number + 1 for number, other in enumerate(heights) if other > height]
        self._node.insertChildNode(max(above, default=0), moved)
        parent.removeChildNode(entry)
        for is_open in (False, True):  # The legend shows a group as closed that was once empty.
            self._node.setExpanded(is_open)
        if parent.customProperty(_FAMILY) and not parent.children():  # Its file was written again.
            parent.parent().removeChildNode(parent)

    def rename(self, title: str) -> None:
        """Give the group another title, if it exists."""
        if self._exists:
            self._node.setName(title)

    def _made(self, root: QgsLayerTree) -> Any:
        """Make the group's node, and hide its family's earlier groups of the same meters.

        A plan also hides a survey, whose dots would pass for meters. The steps of a model are
        loaded together, and so do not hide each other.
        """
        groups = root.findGroups(True)
        replaced = (PLANS, SURVEYS) if self._family == PLANS else (self._family,)
        for old in groups:
            is_earlier = float(old.customProperty(_ENDED, 0)) < self._ended
            if old.customProperty(_FAMILY) in replaced and is_earlier:
                old.setExpanded(False)
                if _is_of_same_meters(old, self._places):
                    old.setItemVisibilityChecked(False)
        taken = {old.name() for old in groups}
        names = (f"{self._title} ({n})" if n > 1 else self._title for n in range(1, len(taken) + 2))
        node = root.insertGroup(0, next(name for name in names if name not in taken))
        node.setCustomProperty(_FAMILY, self._family)
        node.setCustomProperty(_ENDED, ended := str(time.time()))
        if self._places is not None:
            _meter_places[ended] = self._places
        return node


def _places_of(points: Floats) -> Ints:
    """Return a number for each square metre that has any of some ground points."""
    return np.unique(points[earth.located(points)].round().astype(np.int64) @ (1, 2**21, 2**42))


def _is_of_same_meters(group: Any, places: Ints | None) -> bool:
    """Tell whether a group's plan is of the meters at some places, as is assumed if not known."""
    if places is None or (others := _meter_places.get(group.customProperty(_ENDED))) is None:
        return True
    shared = np.intersect1d(places, others, assume_unique=True)
    return len(shared) > _SAME_METERS * min(len(places), len(others))


def is_of_a_plan(layer: QgsMapLayer, root: QgsLayerTree) -> bool:
    """Return whether a layer lies in a plan's group, and was not dragged there by the user."""
    entry = root.findLayer(layer.id())
    is_ours = entry is not None and entry.customProperty(_HEIGHT) is not None
    return is_ours and entry.parent().customProperty(_FAMILY) == PLANS


def run_groups(layers: Iterable[QgsMapLayer], root: QgsLayerTree) -> list[Any]:
    """Return the groups of the runs that loaded any of some layers."""
    entries = (root.findLayer(layer.id()) for layer in layers)
    parents = (entry.parent() for entry in entries if entry)
    return [parent for parent in parents if parent.customProperty(_FAMILY)]


def show_only(group: Any) -> None:
    """Show a run's group, and hide the others of its family that are of the same meters."""
    root, places = group, _meter_places.get(group.customProperty(_ENDED))
    while root.parent():
        root = root.parent()
    for other in root.findGroups(True):
        is_of_family = other.customProperty(_FAMILY) == group.customProperty(_FAMILY)
        if is_of_family and _is_of_same_meters(other, places):
            other.setItemVisibilityChecked(False)
    group.setItemVisibilityCheckedParentRecursive(True)


def show_latest_plan(root: QgsLayerTree) -> None:
    """Show the latest plan if none of its meters is shown, as when the one that hid it has gone."""
    if not (groups := [g for g in root.findGroups(True) if g.customProperty(_FAMILY) == PLANS]):
        return
    latest = max(groups, key=lambda group: float(group.customProperty(_ENDED, 0)))
    places = _meter_places.get(latest.customProperty(_ENDED))
    shown = (group for group in groups if group.itemVisibilityChecked())
    if not any(_is_of_same_meters(group, places) for group in shown):
        latest.setItemVisibilityChecked(True)


class _Loader(QgsProcessingLayerPostProcessorInterface):
    def __init__(
        self, style: styles.Style | None, group: RunGroup, when_loaded: Callable[[], None]
    ) -> None:
        super().__init__()
        self._style, self._group, self._when_loaded = style, group, when_loaded

    def postProcessLayer(self, layer: Any, context: Any, feedback: Any) -> None:
        if layer.providerType() in ("ogr", "gdal"):  # It may be in the project from an earlier run.
            layer.reload()
        if isinstance(layer, QgsVectorLayer):
            styles.apply(layer, self._style)
            if self._style:
                styles.add_others(layer, self._style)
        else:
            layer.loadDefaultStyle()  # A raster's is in a file beside it.
        layer.triggerRepaint()
        if context.project():
            height = self._style.height if self._style else 0
            self._group.take(layer, height, context.project().layerTreeRoot())
            self._when_loaded()


#: QGIS holds only the C++ half of a loader, so the Python half waits here until QGIS deletes it.
_loaders: set[_Loader] = set()


def prepare_loading(run: Run, when_loaded: Callable[[RunGroup], None] | None) -> None:
    """Have each layer that a run has put in place styled and grouped when QGIS loads it.

    ``when_loaded`` is given their group after the last of them.
    """
    _loaders.difference_update([old for old in list(_loaders) if sip.isdeleted(old)])
    title = ": ".join(filter(None, [run.algorithm.displayName(), run.headline]))
    group = RunGroup(title, run.algorithm.MAP_FAMILY or run.algorithm.name(), run.meter_points)
    waiting: set[str] = set()

    def tick_off(destination: str) -> None:
        waiting.discard(destination)
        if when_loaded and not waiting:
            when_loaded(group)

    for layer in run.written:
        destination = (
            _table_to_load(run, layer) if layer.table else run.targets[layer.output].destination
        )
        if run.context.willLoadLayerOnCompletion(destination):
            waiting.add(destination)
            loader = _Loader(layer.style, group, partial(tick_off, destination))
            run.context.layerToLoadOnCompletionDetails(destination).setPostProcessor(loader)
            _loaders.add(loader)


def _table_to_load(run: Run, layer: Loadable) -> str:
    """Return the address of a plan file's table, and have it loaded unless its twin is.

    A file has no box for “open after running”. Within a model it may be just a step on the way, and
    is not loaded.
    """
    context, twin = run.context, run.targets.get(layer.twin)
    destination = f"{run.targets[layer.output].destination}|layername={layer.table}"
    has_twin = twin is not None and context.willLoadLayerOnCompletion(twin.destination)
    if context.project() and not has_twin and not run.is_in_a_model:
        details = QgsProcessingContext.LayerDetails(layer.label, context.project(), layer.output)
        details.forceName = True
        context.addLayerToLoadOnCompletion(destination, details)
    return destination
