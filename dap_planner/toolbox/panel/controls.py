"""The wiring from the dock's tools, and from the mouse on the map, to one session."""

from __future__ import annotations

import math
from functools import partial
from typing import Any, Callable

import numpy as np
from qgis.PyQt.QtCore import QEvent, QObject
from qgis.PyQt.QtGui import QKeySequence

from ...editing.draft import Draft
from ...editing.replan import repair, replan
from ...report import answers, words
from ...runtime.language import tr
from ...study.dap_types import NO_KIND
from ...study.sites import NO_POLE
from .answer_view import AnswerView, Question
from .areas import inside, selected_polygons
from .inspector import Inspector, is_barred
from .map_tool import MapTool, Mode
from .picker import Hit, Picker
from .session import Method, Session
from .widgets import Widgets

#: In place of a kind of DAP, among the devices that can be added.
_REPEATER = "repeater"
#: How near the map zooms to what was found: enough for the poles to be drawn.
_FOUND_SCALE = 2500


class Controls(QObject):
    """The connections that turn clicks and keys into a session's edits and questions."""

    def __init__(self, session: Session, widgets: Widgets, tool: MapTool, iface: Any) -> None:
        super().__init__(session)
        self._session, self._widgets, self._iface = session, widgets, iface
        self._canvas = iface.mapCanvas()
        self._selected = NO_POLE
        self._last_found: Hit | None = None
        self._picker, self._tool = Picker(session, self._canvas), tool
        tool.begin(self._picker)
        self._picker.bring_into_view()
        self.inspector = Inspector(session.inputs, session.patcher)
        self.answers = AnswerView(self._picker, widgets.answer, self._canvas)
        widgets.kind.clear()
        study = session.inputs.study
        for kind, dap_type in enumerate(study.types, 1):
            widgets.kind.addItem(dap_type.name, kind)
        if not study.types:
            widgets.kind.addItem(tr("DAP"), NO_KIND)
        if study.requirements.repeater_cost is not None:
            widgets.kind.addItem(tr("Repeater"), _REPEATER)
        modes = widgets.modes
        self._connections = [
            (signal, signal.connect(slot))
            for signal, slot in (
                (session.changed, self._show),
                (tool.selected, self._select),
                (tool.pole_clicked, self._use_pole),
                (tool.dap_dragged, self._move),
                (tool.area_drawn, self._take_area),
                (self._canvas.mapToolSet, lambda *_: self._show()),
                (widgets.undo.triggered, lambda: session.undo()),
                (widgets.redo.triggered, lambda: session.redo()),
                (widgets.pin.triggered, self._pin),
                (widgets.delete.triggered, lambda: self._delete()),
                (widgets.replan.clicked, lambda: self._search(replan)),
                (widgets.repair.clicked, lambda: self._search(repair)),
                (widgets.find_box.returnPressed, self._find),
                *((modes[mode].triggered, partial(self._use, mode)) for mode in modes),
            )
        ]
        self._canvas.installEventFilter(self)
        self._use(Mode.SELECT)

    def ask(self, question: Question | None, selected: int = NO_POLE) -> None:
        """Show the answer to a question, and select the pole that it is about, if any."""
        self._selected = selected
        self._widgets.warning.hide()
        self.answers.ask(question)
        self._show()

    def close(self) -> None:
        """Disconnect the widgets from the session, and take the tool off the map."""
        for signal, connection in self._connections:
            signal.disconnect(connection)
        self._canvas.removeEventFilter(self)
        self._tool.end()
        self.answers.close()

    def eventFilter(self, watched: QObject, event: Any) -> bool:
        """Take the keys for undo, redo and delete from QGIS while our tool is on the map."""
        if event.type() == QEvent.Type.Leave:
            self._tool.highlight.hide()
        kinds = QEvent.Type.ShortcutOverride, QEvent.Type.KeyPress
        if event.type() not in kinds or self._canvas.mapTool() is not self._tool:
            return False
        keys, widgets = QKeySequence.StandardKey, self._widgets
        pairs = (keys.Undo, widgets.undo), (keys.Redo, widgets.redo), (keys.Delete, widgets.delete)
        action = next((action for key, action in pairs if event.matches(key)), None)
        if action is None:
            return False
        event.accept()
        if event.type() == QEvent.Type.KeyPress and action.isEnabled():
            action.trigger()
        return True

    def _use(self, mode: Mode, *_: object) -> None:
        self._tool.mode = mode
        self._canvas.setMapTool(self._tool)
        self._show()

    def _select(self, hit: Hit | None) -> None:
        if hit is None:
            self.ask(None)
        elif hit.is_meter:
            self.ask(partial(self.inspector.meter, hit.number))
        else:
            self.ask(partial(self.inspector.pole, hit.number), hit.number)

    def _find(self) -> None:
        """Select the pole or the meter whose id was typed, and zoom to it.

        If several have that id, each Enter goes on to the next.
        """
        session, text = self._session, self._widgets.find_box.text().strip()
        if not text:
            return
        if not (hits := self._picker.named(text)):
            self._widgets.warning.hide()
            session.warned.emit(tr("No pole or meter of this plan has the id “{id}”.", id=text))
            return
        place = hits.index(self._last_found) + 1 if self._last_found in hits else 0
        hit = self._last_found = hits[place % len(hits)]
        others = tr("Another pole or meter has this id too. Press Enter again to see it.")
        session.said.emit(others if len(hits) > 1 else "")
        session.layers.group.show()
        if not hit.is_meter:
            hit = Hit(int(session.inputs.study.poles.site[hit.number]))
        self._select(hit)
        if point := self._picker.on_map(hit):
            self._canvas.setCenter(point)
            self._canvas.zoomScale(min(self._canvas.scale(), _FOUND_SCALE))

    def _use_pole(self, pole: int) -> None:
        study, kind = self._session.inputs.study, self._widgets.kind.currentData()
        if self._tool.mode is Mode.FORBID:
            self._forbid_or_allow(pole)
        elif kind == _REPEATER:
            cost = study.requirements.repeater_cost or 0
            self._edit_at(pole, lambda draft: draft.with_repeater(pole, cost))
        else:
            self._edit_at(pole, lambda draft: draft.added(pole, kind))

    def _forbid_or_allow(self, pole: int) -> None:
        """Forbid a pole or allow it again, and say which, since the map may not draw it."""
        session, study = self._session, self._session.inputs.study

        def change(draft: Draft) -> Draft:
            is_allowed = study.poles.is_listed[pole] and is_barred(draft, pole, study)
            twins = np.flatnonzero(study.poles.site == study.poles.site[pole])
            return draft.with_pole(twins, is_allowed)

        if self._edit_at(pole, change):
            name = session.inputs.poles.names[pole]
            if session.history.draft.allowed[pole]:
                session.said.emit(tr("Pole {pole} is allowed again.", pole=name))
            else:
                session.said.emit(tr("Pole {pole} is forbidden.", pole=name))

    def _move(self, site: int, pole: int) -> None:
        has_moved = pole != site and self._edit_at(pole, lambda draft: draft.moved(site, pole))
        if has_moved and self._selected == site:
            self._select(Hit(pole))

    def _edit_at(self, pole: int, change: Callable[[Draft], Draft]) -> bool:
        """Make an edit at a clicked pole, warn of any trouble, and return whether it was made."""
        session = self._session
        if pole == NO_POLE:
            session.warned.emit(tr("There is no pole there. Zoom in to see them."))
        if pole == NO_POLE or not session.edit(change):
            return False
        draft, name = session.history.draft, session.inputs.poles.names[pole]
        if pole in draft.sites and not draft.allowed[pole]:
            session.warned.emit(
                tr("The poles {poles} are not where new DAPs are allowed.", poles=name)
            )
        elif pole in draft.repeaters.site and draft.excluded[pole]:
            session.warned.emit(
                tr("The poles {poles} are not where new repeaters are allowed.", poles=name)
            )
        return True

    def _pin(self, is_pinned: bool) -> None:
        self._session.edit(lambda draft: draft.with_pin(self._selected, is_pinned))

    def _delete(self) -> None:
        self._session.edit(lambda draft: draft.without(self._selected))

    def _take_area(self, was_dragged: bool) -> None:
        if not was_dragged:
            crs = self._session.inputs.frame.crs
            self._tool.set_area(selected_polygons(self._iface.activeLayer(), crs))
        self._show()

    def _search(self, method: Method) -> None:
        if self._session.is_searching:
            self._session.stop()
        else:
            self._session.layers.group.show()
            self._session.replan(
                partial(inside, self._tool.area), self._widgets.seconds.value(), method
            )

    def _show(self) -> None:
        """Bring the widgets up to date with the session."""
        session, widgets, history = self._session, self._widgets, self._session.history
        is_free, has_dap = not session.is_searching, self._selected in history.draft.device_sites
        widgets.name.setText(f"{session.path.name}{' *' * history.is_modified}")
        widgets.save.setEnabled(not session.is_saving)
        widgets.save_as.setEnabled(not session.is_saving)
        widgets.undo.setEnabled(is_free and history.can_undo)
        widgets.redo.setEnabled(is_free and history.can_redo)
        widgets.pin.setEnabled(is_free and has_dap)
        widgets.pin.setChecked(has_dap and self._selected in history.draft.pinned)
        widgets.delete.setEnabled(is_free and has_dap)
        for mode, action in widgets.modes.items():
            action.setChecked(self._canvas.mapTool() is self._tool and mode is self._tool.mode)
        widgets.kind.setVisible(widgets.kind.count() > 1 and self._tool.mode is Mode.ADD)
        has_area = not self._tool.area.isEmpty()
        again = tr("Plan the area again") if has_area else tr("Plan the rest again")
        widgets.replan.setText(again if is_free else tr("Stop and keep the best so far"))
        widgets.replan.setEnabled(not session.is_assessing)
        widgets.repair.setEnabled(is_free and not session.is_assessing)
        if session.outcome is None:
            widgets.totals.setText(tr("Loading the plan…"))
        else:
            rate = _read_rate(session)
            totals = answers.totals(
                session.outcome, session.gained, session.lost, rate, session.airtime
            )
            widgets.totals.setText(totals)
        widgets.totals.setEnabled(session.outcome is None or not session.is_assessing)


def _read_rate(session: Session) -> str:
    if session.read_rate is None:
        return "…"
    if math.isnan(session.read_rate):
        return "–"
    expected, rate = words.percent(session.read_rate), session.assured_read_rate
    assured = "…" if rate is None else words.percent(rate)
    return tr("{expected}, assured {assured}", expected=expected, assured=assured)
