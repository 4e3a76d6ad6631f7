"""The tool “Export plan for the crew”."""

from __future__ import annotations

from typing import Any

from ...errors import InputError
from ...report.plan_page import plan_page
from ...runtime.language import tr
from .. import forms
from ..groups import Group
from ..map_book.book import write_map_book
from ..map_book.crew_fields import read_crew_fields
from ..run import Run
from ..writing.crew import CREW_FORMATS, CrewList
from ..writing.report import write_report
from .base import Algorithm
from .plan_outputs import check_currency
from .saved_plan import SAVED_PLAN, assess_plan_file


class ExportPlan(Algorithm):
    """The tool that turns a plan file into a list of poles, pins, a map book and a report."""

    ID = "export_plan"
    GROUP, MANUAL_PAGE = Group.WITH_A_PLAN, "plan-file"
    TAKES = (*SAVED_PLAN, "CURRENCY")
    OWN_SETTINGS = ("CURRENCY",)
    BASIC = ("PLAN", "CREW_FIELDS")

    def displayName(self) -> str:
        return tr("Export plan for the crew")

    def paragraphs(self) -> list[str]:
        return [
            tr("Gives the crew a list of the poles to build on, pins for a phone and a map book."),
            tr(
                "The list is in the order that connects most customers first. It has each pole's "
                "position and own attributes, and its DAP's type, height and load. A repeater "
                "comes after the devices that it needs."
            ),
            tr(
                "In an Excel file, the sheet “For the crew” has plain headings, and the first "
                "sheet has the field names that scripts read."
            ),
            tr("The KMZ opens in Google Earth and in most map apps, with no internet."),
            tr(
                "The map book is a PDF with an overview and a page for each site. Its maps are "
                "drawn over the layers that are visible in the project, so show a street map first."
            ),
        ]

    def outputs(self) -> list[forms.Parameter]:
        tip = tr("A row for each DAP and repeater, in the order in which to build.")
        spreadsheets = f"{tr('Excel files (*.xlsx)')};;{tr('CSV files (*.csv)')}"
        pins = f"{tr('KMZ files (*.kmz)')};;{tr('KML files (*.kml)')}"
        book = tr("An overview and a page for each site, over the project's visible layers.")
        return [
            forms.file("CREW_LIST", tr("Crew's list"), tip, spreadsheets),
            forms.file("KMZ", tr("Pins"), tr("A named pin for each DAP and repeater."), pins),
            forms.file("MAP_BOOK", tr("Map book"), book, tr("PDF files (*.pdf)"), by_default=False),
            forms.report(by_default=False),
        ]

    def perform(self, run: Run) -> dict[str, Any]:
        if run.given("CREW_LIST") and run.targets["CREW_LIST"].driver not in CREW_FORMATS:
            raise InputError(tr("The crew's list is a spreadsheet. End its name in .xlsx or .csv."))
        book = run.value("FileOutput", "MAP_BOOK") if run.given("MAP_BOOK") else None
        if book is not None and not book.lower().endswith(".pdf"):
            raise InputError(tr("The map book is a PDF file. End its name in .pdf."))
        assessed, quiet = 0.15 if run.given("MAP_BOOK") else 0.8, run.progress.quiet()
        stored, plan = assess_plan_file(run, run.progress.part(0, assessed))
        check_currency(plan, quiet)
        crew = CrewList(stored.inputs, plan, quiet)
        fields = read_crew_fields(run, crew.pole_fields) if run.given("MAP_BOOK") else []
        if run.given("KMZ"):
            crew.write_pins(run, "KMZ")
        if run.given("CREW_LIST"):
            crew.write_list(run, "CREW_LIST")
        write_report(
            run,
            lambda notes: plan_page(plan, plan.service(quiet), stored.inputs.names, notes, quiet),
        )
        if run.given("MAP_BOOK"):
            write_map_book(run, stored.inputs, crew, fields, run.progress.part(assessed, 1))
        run.summary = crew.summary()
        return {}
