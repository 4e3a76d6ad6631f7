"""A button that ends a search and keeps its best plan.

Processing offers only Cancel, which throws the work away. The button is in the desktop's message
bar, and in that of each of Processing's dialogs, which on a small screen lie over it.
"""

from __future__ import annotations

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from qgis.core import Qgis
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QObject, pyqtSignal
from qgis.PyQt.QtWidgets import QApplication, QPushButton

from ...runtime.language import tr


class _Buttons(QObject):
    """The stop buttons of the running searches, which live in the main thread.

    Runs have threads of their own, and reach them by signals.
    """

    began = pyqtSignal(str, object)
    ended = pyqtSignal(object)

    def __init__(self, message_bar: Any) -> None:
        super().__init__()
        self._bar = message_bar
        #: For each search: the message bars that have its button, each with the button's item.
        self._items: dict[threading.Event, list[tuple[Any, Any]]] = {}
        self.began.connect(self._show)
        self.ended.connect(self._hide)

    def clear(self) -> None:
        """Take every button out of the message bars."""
        for stop in list(self._items):
            self._hide(stop)

    def _show(self, title: str, stop: threading.Event) -> None:
        # From QGIS 4.2 a tool's dialog is no window, but a widget inside one or in a dock.
        shown = (widget for widget in QApplication.allWidgets() if widget.isVisible())
        dialogs = (widget for widget in shown if hasattr(widget, "runAlgorithm"))
        bars = [self._bar, *(dialog.messageBar() for dialog in dialogs)]
        self._items[stop] = [(bar, self._pushed(bar, title, stop)) for bar in bars]

    def _pushed(self, bar: Any, title: str, stop: threading.Event) -> Any:
        """Put a search's button in a message bar, and return its item."""
        item = bar.createMessage(title, tr("Looking for a better plan."))
        button = QPushButton(tr("Stop and keep the best so far"), item)
        button.setAutoDefault(False)
        button.clicked.connect(stop.set)
        button.clicked.connect(lambda: button.setEnabled(False))
        item.layout().addWidget(button)
        bar.pushWidget(item, Qgis.MessageLevel.Info, 0)
        return item

    def _hide(self, stop: threading.Event) -> None:
        for bar, item in self._items.pop(stop, []):
            if not sip.isdeleted(item):  # The user may have closed it, or its dialog.
                bar.popWidget(item)


_buttons: _Buttons | None = None


def install(message_bar: Any = None) -> None:
    """Show stop buttons in a message bar from now on, or with no argument, remove them."""
    global _buttons
    if _buttons:
        _buttons.clear()
    _buttons = None if message_bar is None else _Buttons(message_bar)


@contextmanager
def offered(title: str, stop: threading.Event) -> Iterator[None]:
    """Offer a button that sets ``stop`` while the block runs, if there is a desktop."""
    if buttons := _buttons:
        buttons.began.emit(title, stop)
    try:
        yield
    finally:
        if buttons:
            buttons.ended.emit(stop)
