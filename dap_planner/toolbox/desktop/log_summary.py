"""A run's summary at the very end of its dialog's log, below what Processing prints there."""

from __future__ import annotations

from typing import Any

from qgis.PyQt import sip
from qgis.PyQt.QtCore import QTimer

#: The summary of each tool's last run, by the tool's name.
_summaries: dict[str, list[str]] = {}


def keep(tool: str, summary: list[str]) -> None:
    """Keep the summary of a run that has just ended, for its dialog."""
    _summaries[tool] = summary


def end_log_with_summary(dialog: Any) -> None:
    """Have a dialog's log end on the summary of each run that succeeds."""
    tool = dialog.algorithm().name()

    def write(summary: list[str]) -> None:
        if summary and not sip.isdeleted(dialog):
            dialog.pushInfo("\n".join(["", *summary]))

    def finished(has_succeeded: bool, _: object) -> None:
        summary = _summaries.pop(tool, [])
        if has_succeeded:
            QTimer.singleShot(0, lambda: write(summary))

    dialog.algorithmFinished.connect(finished)
