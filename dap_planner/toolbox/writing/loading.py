"""What happens to an output as QGIS loads it: it gets its style, and its place in the legend."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingLayerPostProcessorInterface, QgsVectorLayer
from qgis.PyQt import sip

from ..run import Run
from . import styles

#: From the bottom of the map to the top. Tables go below all.
_ORDER = (
    None,
    styles.streets,
    styles.service_areas,
    styles.links,
    styles.plain_poles,
    styles.plain_meters,
    styles.residuals,
    styles.meter_status,
    styles.removed_daps,
    styles.daps,
)


class _Loader(QgsProcessingLayerPostProcessorInterface):
    def __init__(self, style: styles.Style | None, heights: dict[str, int] | None) -> None:
        """``heights`` is shared by the outputs of one run, where QGIS does not sort them itself."""
        super().__init__()
        self._style, self._heights = style, heights

    def postProcessLayer(self, layer: Any, context: Any, feedback: Any) -> None:
        if isinstance(layer, QgsVectorLayer):
            styles.apply(layer, self._style)
            layer.triggerRepaint()
            if self._heights is not None and context.project():
                self._heights[layer.id()] = _ORDER.index(self._style)
                _sink(context.project().layerTreeRoot().findLayer(layer.id()), self._heights)


def _sink(node: Any, heights: dict[str, int]) -> None:
    """Move a layer below those of its run that belong above it."""
    if node is None:
        return
    group, own = node.parent(), heights[node.layerId()]
    ids = [getattr(child, "layerId", str)() for child in group.children()]
    last = max((place for place, one in enumerate(ids) if heights.get(one, -1) > own), default=-1)
    if last > ids.index(node.layerId()):
        group.insertChildNode(last + 1, node.clone())
        group.removeChildNode(node)


#: QGIS holds only the C++ half of a loader, so the Python half waits here until QGIS deletes it.
_loaders: set[_Loader] = set()


def prepare_loading(run: Run) -> None:
    """For the layers that the run has put in place."""
    _loaders.difference_update([old for old in list(_loaders) if sip.isdeleted(old)])
    heights: dict[str, int] = {}
    for name, style in run.styles.items():
        if not run.context.willLoadLayerOnCompletion(destination := run.targets[name].destination):
            continue
        details = run.context.layerToLoadOnCompletionDetails(destination)
        if sorts_itself := hasattr(details, "layerSortKey"):  # QGIS 3.32 and later.
            details.layerSortKey = _ORDER.index(style)
        loader = _Loader(style, None if sorts_itself else heights)
        details.setPostProcessor(loader)
        _loaders.add(loader)
