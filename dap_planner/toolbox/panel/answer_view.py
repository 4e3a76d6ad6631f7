"""The lower part of the dock, which shows an answer and keeps it true as the plan changes."""

from __future__ import annotations

from typing import Any, Callable

from qgis.core import QgsGeometry, QgsPointXY
from qgis.gui import QgsRubberBand
from qgis.PyQt.QtCore import QByteArray, QObject, QUrl
from qgis.PyQt.QtGui import QColor, QImage, QPainter, QTextDocument
from qgis.PyQt.QtSvg import QSvgRenderer
from qgis.PyQt.QtWidgets import QTextBrowser

from ...editing.editor import Outcome
from ...report import palette, section_chart
from ...report.answers import CHART
from ...runtime.language import tr
from ...runtime.progress import Progress
from .inspector import Answer
from .picker import Picker

#: A function that answers for the plan as it stands, given whether to answer in full.
Question = Callable[[Outcome, bool, Progress], Answer]


class AnswerView(QObject):
    """The page, marks and route that answer the user's last question, after each edit too."""

    def __init__(self, picker: Picker, browser: QTextBrowser, canvas: Any) -> None:
        super().__init__(session := picker.session)
        self._picker = picker
        self._session, self._browser, self._canvas = session, browser, canvas
        self._question: Question | None = None
        self._answer: Answer | None = None
        self._worker = session.new_worker()
        self._worker.failed.connect(lambda: self.ask(None))
        self._line = QgsRubberBand(canvas)
        self._line.setColor(QColor(palette.BLACK))
        self._line.setWidth(3)
        session.assessed.connect(self._refresh)
        browser.anchorClicked.connect(self._follow_link)
        self.ask(None)

    @property
    def is_busy(self) -> bool:
        """Whether an answer is being worked out."""
        return self._worker.is_busy

    def ask(self, question: Question | None) -> None:
        """Start to answer a question in place of the last one, or with None show a hint."""
        self._question = question
        self._line.reset()
        self._picker.marked = ()
        self._session.layers.take([self._session.patcher.marks({}, [])])
        hint = tr(
            "Click a meter to see its route or why it has none, or a DAP to see what depends on it."
        )
        self._browser.setPlainText(tr("Working…") if question else hint)
        self._refresh()

    def close(self) -> None:
        """Clear the page, and take the route off the map."""
        self._browser.anchorClicked.disconnect(self._follow_link)
        self._browser.clear()
        self._canvas.scene().removeItem(self._line)

    def _refresh(self, in_full: bool = False) -> None:
        """Work the answer out again, unless an edit is still being assessed."""
        self._worker.cancel()
        self._answer = None
        question, outcome = self._question, self._session.outcome
        if question and outcome and not self._session.is_assessing:
            self._worker.start(lambda progress: question(outcome, in_full, progress), self._show)

    def _show(self, answer: Answer) -> None:
        if answer.chart:
            kind = QTextDocument.ResourceType.ImageResource
            self._browser.document().addResource(kind, QUrl(CHART), self._picture(answer.chart))
        self._browser.setHtml(answer.html)
        self._session.layers.take([answer.marks])
        self._picker.marked = answer.poles
        corners = [] if answer.line is None else [QgsPointXY(*xy) for xy in answer.line.tolist()]
        route = QgsGeometry.fromPolylineXY(corners)
        self._line.setToGeometry(route, self._session.inputs.frame.crs)
        if answer.has_more:
            self._refresh(in_full=True)
        else:
            self._answer = answer

    def _picture(self, svg: str) -> QImage:
        scale = self._browser.devicePixelRatioF()
        size = round(section_chart.WIDTH * scale), round(section_chart.HEIGHT * scale)
        image = QImage(*size, QImage.Format.Format_RGB32)
        painter = QPainter(image)
        QSvgRenderer(QByteArray(svg.encode())).render(painter)
        painter.end()
        return image

    def _follow_link(self, url: QUrl) -> None:
        """Make the edit that a link offers, if the answer is for the plan as it stands."""
        if (answer := self._answer) and not self._session.is_assessing:
            self._session.edit(lambda _: answer.drafts[int(url.fragment())])
