"""One plan file while it is being edited: its history, its layers, and its workers."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Callable, NamedTuple

import numpy as np
from qgis.core import QgsProject
from qgis.PyQt.QtCore import QObject, pyqtSignal

from ...arrays import Floats, Mask
from ...assessment.airtime import Airtime
from ...cover.search import Search
from ...editing.draft import Draft
from ...editing.editor import Outcome
from ...editing.history import History
from ...editing.ranking import needs_repair
from ...editing.replan import Replanned, repair, replan
from ...errors import InputError
from ...report.proof import proof
from ...runtime.language import tr
from ...runtime.progress import BestSoFar, Progress
from ..storage.inputs import check_edits_are_saved
from .back_end import EditingBackEnd, View
from .live_layers import LiveLayers
from .patches import Patch, Table
from .saved_layers import SavedLayers
from .serial_worker import SerialWorker

#: A way to search from a plan as it stands: planning it again, or repairing it.
Method = Callable[[Outcome, Mask, Search, Progress], Replanned]


class _Searched(NamedTuple):
    """The result of a search, and what kind of search it was."""

    result: Replanned
    in_area: bool
    #: What to say if the plan stays as it is.
    why_unchanged: str


class Session(QObject):
    """An open plan file, whose edits are assessed in the background and shown on the map."""

    #: The history, the totals or what is going on have changed.
    changed = pyqtSignal()
    #: An edit has been made.
    edited = pyqtSignal()
    #: Every edit has been worked out.
    assessed = pyqtSignal()
    said = pyqtSignal(str)
    warned = pyqtSignal(str)
    _found = pyqtSignal(object, str)

    def __init__(self, back_end: EditingBackEnd, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.inputs = back_end.file.stored.inputs
        self.path = back_end.file.path
        self.patcher = back_end.patcher
        self.history = History(back_end.draft_as_saved())
        self.outcome: Outcome | None = None
        self.gained = self.lost = 0
        self.is_saving = False
        #: The two read rates: None while being worked out, and NaN if there is none.
        self.read_rate: float | None = None
        self.assured_read_rate: float | None = None
        #: None while it is being worked out, and if the plan has no such check.
        self.airtime: Airtime | None = None
        self.layers = LiveLayers(self.inputs, self.path.stem, self)
        self.layers.caught_up.connect(self.changed)
        self._saved_layers = SavedLayers(self.inputs.study, self)
        self._back_end = back_end
        self._last_turn = object()
        self._edits, self._rates, self._search = (self.new_worker() for _ in range(3))
        self._edits.changed.connect(self._when_idle)
        self._found.connect(self._show_best)
        self._search.changed.connect(lambda: self.layers.drop(Table.BEST_SO_FAR))
        self._follow()

    @property
    def is_up_to_date(self) -> bool:
        """Whether the map and the totals, but perhaps the read rate, show the last edit."""
        return not self.is_assessing and not self.layers.is_busy

    @property
    def is_assessing(self) -> bool:
        """Whether an edit is being worked out, or the plan is being saved."""
        return self._edits.is_busy

    @property
    def is_searching(self) -> bool:
        """Whether some of the plan is being planned again."""
        return self._search.is_busy

    @property
    def is_outdated(self) -> bool:
        """Whether the file was written after the panel read it, and so cannot take a save."""
        return self._back_end.file.is_outdated

    def new_worker(self) -> SerialWorker:
        """Return a serial worker that reports to the user, and ends with the session."""
        worker = SerialWorker(self)
        worker.said.connect(self.said)
        worker.warned.connect(self.warned)
        worker.failed.connect(self.warned)
        worker.changed.connect(self.changed)
        return worker

    def edit(self, change: Callable[[Draft], Draft]) -> bool:
        """Make an edit, and return whether it was possible.

        If not, the user is told why.
        """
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
        """Take back the last edit."""
        self.history.undo()
        self._follow()

    def redo(self) -> None:
        """Make the last undone edit again."""
        self.history.redo()
        self._follow()

    def replan(
        self, in_area: Callable[[Floats], Mask], seconds: float, method: Method = replan
    ) -> None:
        """Start to plan an area again or to repair it, unless other work is going on.

        ``in_area`` is asked about the poles' coordinates, in the worker's thread.
        """
        if (outcome := self.outcome) is None or self.is_assessing or self.is_searching:
            return

        def watch(best: BestSoFar) -> None:
            self._found.emit(self.patcher.best_so_far(best.chosen), best.said)

        def work(progress: Progress) -> _Searched:
            area, search = in_area(self.patcher.pole_xy), Search(time_limit_s=seconds)
            is_part = not area[self.inputs.study.poles.is_listed].all()
            result = method(outcome, area, search, replace(progress, watch=watch))
            if method is not repair:
                said = tr("The search found nothing better, so the plan stays as it is.")
            elif needs_repair(outcome.assessment, progress.quiet()):
                said = tr(
                    "Nothing helps: no device on an allowed pole brings the plan nearer to its "
                    "goal. Click a meter that has no safe route to see what would."
                )
            else:
                said = tr("There is nothing to repair: the plan meets its goal.")
            return _Searched(result, is_part, said)

        self._search.start(work, self._replanned)

    def stop(self) -> None:
        """End the search, if there is one, with its best plan so far."""
        self._search.stop()

    def save(self, path: Path) -> None:
        """Start to save the current draft to a file, unless a save is going on.

        Until a save ends, it is not known which file is being edited.
        """
        if self.is_saving:
            return
        try:
            check_edits_are_saved(QgsProject.instance(), path)
        except InputError as error:
            self.warned.emit(str(error))
            return
        draft, self.is_saving = self.history.draft, True

        def saved(view: View) -> None:
            self.path = path
            self.history.mark_saved(draft, view.outcome.draft)
            self._saved_layers.saved_as(path)
            self.layers.rename(path.stem)
            self._show(view)
            self.said.emit(tr("Saved as {path}.", path=path))

        self.said.emit(tr("Saving…"))
        self._edits.start(lambda progress: self._back_end.save(draft, path, progress), saved)

    def write_copy(self, path: Path, progress: Progress) -> None:
        """Write the plan as it stands to another file, and wait for that, in any thread."""
        work = partial(self._back_end.write_copy, self.history.draft, path, progress.quiet())
        self._edits.wait_for(work, progress)

    def close(self) -> None:
        """End all work, and put the file's own layers in place of the live ones."""
        workers = self.findChildren(SerialWorker)
        for worker in workers:
            worker.cancel()
        for worker in workers:
            worker.close()
        self.layers.close()
        self._saved_layers.show(self.path)

    def _follow(self) -> None:
        """Queue the current draft to be assessed and shown.

        A draft that another has replaced before its turn is passed over.
        """
        draft, turn = self.history.draft, object()
        self._last_turn, self.read_rate, self.assured_read_rate = turn, None, None
        self.airtime = None
        self._rates.cancel()
        self.edited.emit()

        def work(progress: Progress) -> View | None:
            return self._back_end.view(draft, progress) if turn is self._last_turn else None

        self._edits.start(work, self._show)

    def _show(self, view: View | None) -> None:
        if view is None:
            return
        self.outcome = outcome = view.outcome
        has_dap = outcome.assessment.redundancy > 0
        self.gained = int((has_dap & ~view.was_served).sum())
        self.lost = int((view.was_served & ~has_dap).sum())
        self.layers.take(view.patches)

    def _when_idle(self) -> None:
        """Start on loads and read rates once every edit is assessed, undoing any that failed."""
        if self.is_assessing:
            return
        self.is_saving = False
        if self.outcome is None:
            return
        if self.outcome.draft is not self.history.draft:  # It could not be worked out.
            self.history.back_to(self.outcome.draft)
        self._rates.cancel()
        if self.inputs.study.has_airtime:
            self._rates.start(partial(self._loads, self.outcome), self._show_loads)
        self._rates.start(self.outcome.assessment.expected_read_rate, self._show_expected)
        self._rates.start(self.outcome.assessment.assured_read_rate, self._show_assured)
        self.assessed.emit()

    def _loads(self, outcome: Outcome, progress: Progress) -> tuple[Airtime | None, list[Patch]]:
        airtime = outcome.assessment.airtime(progress.quiet())
        return airtime, self.patcher.devices(outcome, airtime, progress.quiet())

    def _show_loads(self, loads: tuple[Airtime | None, list[Patch]]) -> None:
        self.airtime, patches = loads
        self.layers.take(patches)

    def _show_expected(self, rate: float | None) -> None:
        self.read_rate = np.nan if rate is None else rate

    def _show_assured(self, rate: float | None) -> None:
        self.assured_read_rate = np.nan if rate is None else rate

    def _show_best(self, patch: Patch, said: str) -> None:
        if self.is_searching:  # The plan may have been closed since.
            self.layers.take([patch])
            self.said.emit(said)

    def _replanned(self, searched: _Searched) -> None:
        """Take a search's result as an edit, and say what it changed and what it proved."""
        result = searched.result
        proven = proof(result.plans[0], searched.in_area) if len(result.plans) == 1 else []
        if result.draft is self.history.draft:
            said = searched.why_unchanged
            # A gap would be that of the search's plan, but a proof holds for this one too.
            proven = [] if any(plan.gap for plan in result.plans) else proven
        else:
            said = tr(
                "Devices added: {added:,}. Removed: {removed:,}.",
                added=result.added,
                removed=result.removed,
            )
            self.history.push(result.draft)
            self._follow()
        self.said.emit(" ".join([said, *proven]))
