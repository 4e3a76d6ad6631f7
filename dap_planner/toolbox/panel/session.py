"""One plan file while it is being edited: its history, its layers, and its lanes."""

from __future__ import annotations

from pathlib import Path
from typing import Any, Callable

import numpy as np
from qgis.core import QgsProject
from qgis.PyQt.QtCore import QObject, pyqtSignal

from ...arrays import Floats, Mask
from ...cover.search import Search
from ...editing.draft import Draft
from ...editing.editor import Outcome
from ...editing.history import History
from ...editing.replan import Replanned, replan
from ...errors import InputError
from ...report import words
from ...runtime.language import tr
from ...runtime.progress import Progress
from .. import last_settings
from ..storage.inputs import check_edits_are_saved, layers_of_file
from ..writing.loading import run_groups
from .lane import Lane
from .live_layers import LiveLayers
from .workbench import View, Workbench


class Session(QObject):
    #: The history, the totals or what is going on have changed.
    changed = pyqtSignal()
    #: An edit has been made; and it has been worked out.
    edited = pyqtSignal()
    assessed = pyqtSignal()
    said = pyqtSignal(str)
    warned = pyqtSignal(str)

    def __init__(self, bench: Workbench, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.inputs, self.path, self.patcher = (
            bench.file.stored.inputs,
            bench.file.path,
            bench.patcher,
        )
        self.history = History(bench.draft_as_saved())
        self.outcome: Outcome | None = None
        self.gained = self.lost = 0
        #: None while it is being worked out, and NaN if the radio has none.
        self.read_rate: float | None = None
        self.layers = LiveLayers(self.inputs, self.path.stem, self)
        self.layers.caught_up.connect(self.changed)
        self._bench, self._wanted = bench, self.history.draft
        self._edits, self._rates, self._search = (self.new_lane() for _ in range(3))
        self._edits.changed.connect(self._when_idle)
        self._follow()

    @property
    def is_up_to_date(self) -> bool:
        """Whether the map and the totals, but perhaps the read rate, show the last edit."""
        return not self.is_assessing and not self.layers.is_busy

    @property
    def is_assessing(self) -> bool:
        return self._edits.is_busy

    @property
    def is_searching(self) -> bool:
        return self._search.is_busy

    def new_lane(self) -> Lane:
        """One that reports to the user, and ends with the session."""
        lane = Lane(self)
        lane.said.connect(self.said)
        lane.warned.connect(self.warned)
        lane.failed.connect(self.warned)
        lane.changed.connect(self.changed)
        return lane

    def edit(self, change: Callable[[Draft], Draft]) -> bool:
        """Whether it was possible. If not, the user is told why."""
        try:
            if self.is_searching:
                raise InputError(tr("A search is going on. Stop it, or wait for it."))
            self.history.push(change(self.history.draft))
        except InputError as error:
            self.warned.emit(str(error))
            return False
        self._follow()
        return True

    def undo(self) -> None:
        self.history.undo()
        self._follow()

    def redo(self) -> None:
        self.history.redo()
        self._follow()

    def replan(self, in_area: Callable[[Floats], Mask], seconds: float) -> None:
        """``in_area`` is asked about the poles' coordinates, in the lane."""
        if (outcome := self.outcome) is None or self.is_assessing or self.is_searching:
            return
        xy, search = self.patcher.pole_xy, Search(time_limit_s=seconds)
        self._search.start(
            lambda progress: replan(outcome, in_area(xy), search, progress), self._replanned
        )

    def stop(self) -> None:
        self._search.stop()

    def save(self, path: Path) -> None:
        try:
            check_edits_are_saved(QgsProject.instance(), path)
        except InputError as error:
            self.warned.emit(str(error))
            return
        draft = self.history.draft

        def saved(view: View) -> None:
            self.path = path
            last_settings.remember(QgsProject.instance(), {"PLAN": str(path)})
            self.history.mark_saved(draft, draft.settled(view.outcome.assessment.deployment))
            for layer in layers_of_file(QgsProject.instance(), path):
                layer.reload()
            for group in self._groups_of_the_file():
                group.setName(path.stem)  # The figures in its name no longer hold.
            self._show(view)
            self.said.emit(tr("Saved as {path}.", path=path))

        self.said.emit(tr("Saving…"))
        self._edits.start(lambda progress: self._bench.save(draft, path, progress), saved)

    def close(self) -> None:
        lanes = self.findChildren(Lane)
        for lane in lanes:
            lane.cancel()
        for lane in lanes:
            lane.close()
        self.layers.close()
        for group in self._groups_of_the_file():
            group.setItemVisibilityChecked(True)

    def _groups_of_the_file(self) -> list[Any]:
        project = QgsProject.instance()
        return run_groups(layers_of_file(project, self.path), project.layerTreeRoot())

    def _follow(self) -> None:
        """A draft that another has replaced before its turn is passed over."""
        draft = self._wanted = self.history.draft
        self.read_rate = None
        self._rates.cancel()
        self.edited.emit()

        def work(progress: Progress) -> View | None:
            return self._bench.view(draft, progress) if draft is self._wanted else None

        self._edits.start(work, self._show)

    def _show(self, view: View | None) -> None:
        if view is None:
            return
        self.outcome = outcome = view.outcome
        is_served = outcome.assessment.redundancy > 0
        self.gained = int((is_served & ~view.was_served).sum())
        self.lost = int((view.was_served & ~is_served).sum())
        self.layers.take(view.patches)

    def _when_idle(self) -> None:
        if self.outcome and not self.is_assessing:
            self._rates.cancel()
            self._rates.start(self.outcome.assessment.read_rates, self._rated)
            self.assessed.emit()

    def _rated(self, rates: list[float]) -> None:
        self.read_rate = rates[0] if rates else np.nan

    def _replanned(self, found: Replanned) -> None:
        self.history.push(found.draft)
        self._follow()
        proof = words.proof(found.plans[0]) if len(found.plans) == 1 else []
        self.said.emit(" ".join([tr("The rest was planned again."), *proof]))
