"""What the project shows of the plan file that the panel edits."""

from __future__ import annotations

from pathlib import Path

from qgis.core import QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import QObject

from ...study.study import Study
from .. import last_settings
from ..plan_file.settings import TABLES
from ..plan_file.stored_styles import usual_style_name
from ..plan_file.writing import tables_to_load
from ..storage.inputs import layers_of_file
from ..storage.sources import Source
from ..writing.loading import PLANS, RunGroup, run_groups, show_only


class SavedLayers(QObject):
    """The project's own layers of the panel's plan file.

    Once the project that the plan was opened in has closed, the next one is left alone.
    """

    def __init__(self, study: Study, parent: QObject) -> None:
        super().__init__(parent)
        self._study = study
        self._project: QgsProject | None = QgsProject.instance()
        self._was_saved = False
        QgsProject.instance().cleared.connect(self._forget)

    def saved_as(self, path: Path) -> None:
        """Remember that the plan was saved to a file, and reload that file's layers."""
        if (project := self._project) is None:
            return
        self._was_saved = True
        last_settings.remember(project, {"PLAN": str(path)})
        for layer in (layers := layers_of_file(project, path)):
            layer.reload()
            if (file := Source.of(layer).file) and file.table in TABLES:
                _load_stored_style(layer)
        for group in run_groups(layers, project.layerTreeRoot()):
            group.setName(path.stem)  # The metrics in its name no longer hold.

    def show(self, path: Path) -> None:
        """Show a file's layers in place of the live ones, adding them if it was saved with none."""
        if (project := self._project) is None:
            return
        root = project.layerTreeRoot()
        if layers := layers_of_file(project, path):
            for node in run_groups(layers, root)[:1]:
                show_only(node)
        elif self._was_saved:
            group = RunGroup(path.stem, PLANS, self._study.meters.points)
            for height, (table, name, _) in enumerate(tables_to_load(self._study), 1):
                if (layer := QgsVectorLayer(f"{path}|layername={table}", name)).isValid():
                    root.addLayer(project.addMapLayer(layer, False))
                    group.take(layer, height, root)

    def _forget(self) -> None:
        self._project = None


def _load_stored_style(layer: QgsVectorLayer) -> None:
    """Load a layer's usual style again, since its legend has only the classes that it had."""
    styles = layer.styleManager()
    shown = styles.currentStyle()
    for name in styles.styles():
        if styles.isDefault(name) or name == usual_style_name():  # Newer QGIS keeps its name.
            styles.setCurrentStyle(name)
            layer.loadDefaultStyle()
    styles.setCurrentStyle(shown)
