"""What a map book takes from the project: the layers under its maps, and their CRS."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from urllib.parse import unquote

import numpy as np
from qgis.core import QgsCoordinateReferenceSystem as Crs
from qgis.core import (
    QgsMapLayer,
    QgsMapRendererJob,
    QgsNetworkAccessManager,
    QgsNetworkReplyContent,
    QgsProject,
    QgsUnitTypes,
)
from qgis.PyQt.QtNetwork import QNetworkReply, QNetworkRequest

from ...ground import earth
from ...runtime.language import tr
from ..panel.live_layers import is_live
from ..plan_file.target import tables_of_plan
from ..reading.frame import Frame
from ..storage.addresses import without_addresses
from ..storage.sources import Source
from ..writing.loading import is_of_a_plan

#: A CRS is fit for a scale bar if it gets a short step on the ground right to within this share.
_STEP_M, _SCALE_ERROR = 100, 0.01


class Backgrounds:
    """A project's visible layers, without those of any plan, and why any could not be drawn.

    Only the main thread may use it, but for its `warnings`.
    """

    def __init__(self, project: QgsProject | None) -> None:
        self._project = project or QgsProject.instance()
        #: The first cause of a failure, by the name of its layer.
        self._failures: dict[str, str] = {}
        root = self._project.layerTreeRoot()
        shown = root.checkedLayers() if project else []
        for layer in shown:
            if not layer.isValid() and not is_of_a_plan(layer, root):
                self._note(layer, tr("QGIS cannot open it"))
        drawn = (layer for layer in root.layerOrder() if layer in shown and layer.isValid())
        self._ids = [layer.id() for layer in drawn if not _shows_a_plan(layer, self._project)]

    @property
    def layers(self) -> list[QgsMapLayer]:
        """The layers that the user has not removed since the first page, the top one first."""
        return [layer for layer in map(self._project.mapLayer, self._ids) if layer is not None]

    def credits(self) -> list[str]:
        """Return the rights in the layers' metadata, which a map of them must name."""
        rights = (text for layer in self.layers for text in layer.metadata().rights())
        return list(dict.fromkeys(filter(None, map(without_addresses, rights))))

    @contextmanager
    def watch_requests(self) -> Iterator[None]:
        """Note the requests that fail within a block. A map draws a refused tile as a blank."""
        finished = QgsNetworkAccessManager.instance().finished[QgsNetworkReplyContent]
        connection = finished.connect(self._check_reply)
        try:
            yield
        finally:
            finished.disconnect(connection)

    def note_errors(self, errors: Iterable[QgsMapRendererJob.Error]) -> None:
        """Note the layers of which QGIS says that it could not draw them."""
        for error in errors:
            if error.layerID in self._ids and (layer := self._project.mapLayer(error.layerID)):
                self._note(layer, without_addresses(error.message).rstrip("."))

    def warnings(self) -> list[str]:
        """Return a warning for each layer that could not be drawn on some page."""
        return [
            tr(
                "The background “{name}” could not be drawn, so the map book's pages may be blank "
                "behind the plan: {cause}. Check that QGIS shows it, or tick another, and export "
                "again.",
                name=name,
                cause=cause,
            )
            for name, cause in self._failures.items()
        ]

    def _check_reply(self, reply: QgsNetworkReplyContent) -> None:
        if reply.error() == QNetworkReply.NetworkError.NoError:
            return
        status = reply.attribute(QNetworkRequest.Attribute.HttpStatusCodeAttribute)
        cause = tr("its server did not answer")
        if status:
            cause = tr("its server answered with the error {status}", status=str(status))
        server = reply.request().url().authority().rpartition("@")[2]
        online = [layer for layer in self.layers if "http" in layer.source()]
        # A server may have sent the request on to another.
        for layer in [layer for layer in online if server in unquote(layer.source())] or online:
            self._note(layer, cause)

    def _note(self, layer: QgsMapLayer, cause: str) -> None:
        self._failures.setdefault(without_addresses(layer.name()), cause)


def _shows_a_plan(layer: QgsMapLayer, project: QgsProject) -> bool:
    if is_live(layer) or is_of_a_plan(layer, project.layerTreeRoot()):
        return True
    file = Source.of(layer).file if layer.providerType() == "ogr" else None
    if file is None or file.path.suffix.lower() != ".gpkg":
        return False
    return file.table in tables_of_plan(file.path)


def map_crs(frame: Frame, plane: earth.Plane, of_project: Crs) -> Crs:
    """Return a CRS that is true to scale in the middle of a plan.

    It is the project's or the plan's where one of them is, since they suit the backgrounds best.
    """
    if frame.is_local:
        return frame.crs
    steps = plane.lift(np.array([[0, 0], [_STEP_M, 0], [0, _STEP_M]]))
    for crs in (of_project, frame.crs):
        if crs.isValid() and not crs.isGeographic():
            middle, *ends = frame.from_ground(steps, crs)
            lengths_m = np.linalg.norm(ends - middle, axis=1) / units_per_metre(crs)
            if np.allclose(lengths_m, _STEP_M, rtol=_SCALE_ERROR):
                return crs
    lon, lat = earth.to_degrees(steps)[0]
    return Crs.fromProj(f"+proj=tmerc +lon_0={lon:.4f} +lat_0={lat:.4f} +datum=WGS84 +units=m")


def units_per_metre(crs: Crs) -> float:
    """Return how many of a projected CRS's units make a metre."""
    metres = QgsUnitTypes.DistanceUnit.DistanceMeters
    return QgsUnitTypes.fromUnitToUnitFactor(metres, crs.mapUnits())
