"""Writing a map book, page by page.

Layouts and a project's layers are not safe in a worker thread, so QGIS's own layout algorithms hold
up the main thread from start to end. This run stays in its worker, and hands over a page at a time.
"""

from __future__ import annotations

from contextlib import closing
from datetime import date
from functools import partial
from pathlib import Path

from qgis.core import QgsCoordinateReferenceSystem, QgsProject
from qgis.PyQt.QtCore import QBuffer, QIODevice, QMarginsF, QRectF
from qgis.PyQt.QtGui import QPageSize, QPainter, QPdfWriter

from ...runtime.language import tr
from ...runtime.progress import Progress
from .. import main_thread
from ..reading.inputs import Inputs
from ..run import Run
from ..writing.crew import CrewList, plan_title
from .backgrounds import Backgrounds, map_crs
from .pages import Page, Pages, View
from .sheet import DPI, Sheet

#: Where things lie on a page, in mm from its top left corner.
_TITLE, _SUBTITLE = QRectF(10, 10, 190, 9), QRectF(10, 19, 190, 6)
_MAP_CORNER, _LEGEND_HEIGHT = (10, 26), 14
_LOCATOR = QRectF(160, 116, 38, 48)
_WORK, _ATTRIBUTES = QRectF(10, 182, 98, 100), QRectF(112, 182, 88, 68)
_SIGN_OFF = QRectF(112, 252, 88, 31)
_FOOTER = QRectF(10, 284, 190, 5)


def write_map_book(
    run: Run, inputs: Inputs, crew: CrewList, fields: list[str], progress: Progress
) -> None:
    """Write a run's map book, which prints some ``fields`` of each site's pole."""
    project, title = run.context.project(), plan_title(run)
    of_project = main_thread.call(
        project.crs if project else QgsCoordinateReferenceSystem, progress
    )
    crs = map_crs(inputs.frame, inputs.study.plane, of_project)
    pages = Pages(inputs, crew, crs, fields)
    progress.info(tr("Pages of the map book to draw: {count:,}.", count=len(pages)))

    def write(path: Path) -> None:
        printer = main_thread.call(partial(_Printer, project, crs, title), progress)
        try:
            with path.open("wb") as file:
                for number, page in enumerate(pages.all_pages(title)):
                    progress.step(number / len(pages))
                    file.write(main_thread.call(partial(printer.add, page), progress))
                file.write(main_thread.call(printer.end, progress))
        finally:
            main_thread.post(printer.end)
        for warning in printer.backgrounds.warnings():
            progress.warn(warning)

    run.targets["MAP_BOOK"].write_file(write)


class _Printer:
    """Turns pages into the bytes of a PDF, the overview first. Only the main thread may use it.

    It holds no file, since Qt would not say that a disk was full.
    """

    def __init__(
        self, project: QgsProject | None, crs: QgsCoordinateReferenceSystem, title: str
    ) -> None:
        self._project, self._crs, self._title = project or QgsProject.instance(), crs, title
        self.backgrounds = Backgrounds(project)
        self._locators: dict[View, str] = {}
        self._count = 0
        self._bytes = QBuffer()
        self._bytes.open(QIODevice.OpenModeFlag.WriteOnly)
        self._pdf = QPdfWriter(self._bytes)
        self._pdf.setTitle(title)
        self._pdf.setCreator("DAP Planner")
        self._pdf.setResolution(DPI)
        self._pdf.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
        self._pdf.setPageMargins(QMarginsF())
        self._painter = QPainter()

    def add(self, page: Page) -> bytes:
        """Draw the next page, and return the bytes that the PDF has grown by."""
        if self._count:
            self._pdf.newPage()
        else:
            self._painter.begin(self._pdf)
        self._count += 1
        with self.backgrounds.watch_requests(), closing(Sheet(self._project)) as sheet:
            self._fill(sheet, page)
            sheet.paint(self._painter)
            self.backgrounds.note_errors(sheet.rendering_errors())
        return self._taken()

    def end(self) -> bytes:
        """End the PDF unless it has ended, and return its last bytes."""
        if self._painter.isActive():
            self._painter.end()
        return self._taken()

    def _taken(self) -> bytes:
        taken = bytes(self._bytes.data())
        self._bytes.buffer().clear()
        self._bytes.seek(0)
        return taken

    def _picture_of(self, view: View) -> str:
        """Return a small picture of a map. The PDF holds it once, for all its pages."""
        if view not in self._locators:
            box = QRectF(*_MAP_CORNER, *view.size_mm)
            with closing(Sheet(self._project)) as sheet:
                sheet.add_map(view.without_labels(), box, self._crs, self.backgrounds.layers)
                self._locators[view] = sheet.picture_of(box, _LOCATOR.width())
        return self._locators[view]

    def _fill(self, sheet: Sheet, page: Page) -> None:
        sheet.add_line(page.title, _TITLE, 17, is_bold=True)
        sheet.add_line(page.subtitle, _SUBTITLE, 10)
        if page.view:
            box = QRectF(*_MAP_CORNER, *page.view.size_mm)
            shown = sheet.add_map(page.view, box, self._crs, self.backgrounds.layers)
            sheet.add_scale_bar(shown, box)
            sheet.add_north_arrow(shown, box)
            sheet.add_legend(QRectF(box.left(), box.bottom() + 1, box.width(), _LEGEND_HEIGHT))
            if page.locator and page.spot is not None:
                sheet.add_locator(shown, self._picture_of(page.locator), _LOCATOR, page.spot)
        else:
            note = tr("There is no map, since there is no position to show.")
            sheet.add_line(note, _SUBTITLE.translated(0, _SUBTITLE.height()), 10)
        if page.work:
            sheet.add_table(tr("The work"), page.work, _WORK)
        if page.attributes:
            sheet.add_table(tr("The pole's record"), page.attributes, _ATTRIBUTES)
        if page.needs_signing:
            sheet.add_form(
                [tr("Device's serial number"), tr("Installed by"), tr("Date"), tr("Signature")],
                _SIGN_OFF,
            )
        footer = [tr("Page {number}", number=self._count), date.today().isoformat(), self._title]
        sheet.add_line(" · ".join([*footer, *self.backgrounds.credits()]), _FOOTER, 7)
