"""What the crew takes into the field: a list in the order of building, and pins."""

from __future__ import annotations

import codecs
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from ...arrays import Array, Floats, Ints
from ...assessment.build_order import build_order
from ...errors import InputError
from ...ground import earth
from ...planning.plan import Plan
from ...report.kml import Pin, write_pins
from ...report.words import added_label, cost_label
from ...runtime.language import tr
from ...runtime.progress import Progress
from ...study.dap_types import PLAIN
from ...study.sites import NO_POLE
from ..attributes import as_text, is_blank
from ..reading.inputs import Inputs
from ..reading.records import Records
from ..reading.values import as_id
from ..run import Run
from ..storage import excel
from ..storage.files import FileTarget
from ..storage.target import Target
from .fields import aliases
from .plan_columns import dap_type_column, device_status, group_column
from .report import project_name
from .sinks import Column, Layer, Rows, write_layer

CREW_FORMATS = ("XLSX", "CSV", "ODS")
#: The decimals that give a centimetre in degrees, and the decimals of all other numbers.
_DEGREE_DECIMALS, _DECIMALS = 7, 2

#: Labels, each with its value as text.
Facts = Sequence[tuple[str, str]]


class CrewList:
    """A plan's devices in the order of building: most customers first, and existing ones last.

    A repeater comes after the pole that it must hear.
    """

    def __init__(self, inputs: Inputs, plan: Plan, progress: Progress) -> None:
        self._inputs, self._plan, self._progress = inputs, plan, progress
        self._order = build_order(plan.assessment, progress)
        placed, repeaters = plan.placed, plan.study.repeaters
        new, existing = self._order.devices, np.flatnonzero(plan.assessment.is_existing)
        #: Each row's device, numbered among the DAPs and then the repeaters.
        self._devices = np.append(new, existing)
        self.is_new = np.arange(len(self._devices)) < len(new)
        self.is_repeater = self._devices >= len(placed)
        #: Each row's pole, and the pole that its device must hear. A DAP has `NO_POLE`.
        self.sites = self._in_order(placed.site, repeaters.site)
        heard = plan.assessment.backbone(progress).next_sites(placed.site, repeaters.site)
        self.heard = self._in_order(np.full(len(placed), NO_POLE), heard)
        self._columns = self._made_columns()
        self._plain, self._headings = self._plain_columns(), _headings(plan)
        #: The attributes of each device's pole, with labels in place of codes.
        self._poles = _labelled(inputs.poles.records.take(inputs.poles.row[self.sites].tolist()))

    def write_list(self, run: Run, output: str) -> None:
        """Write the devices as a spreadsheet, with their poles' attributes, to a run's output.

        Programs read the released names in the first sheet. A workbook has a second for people.
        """
        target = run.targets[output]
        layer = Layer([Rows(self._columns)], copied=(self._poles, list(range(len(self.sites)))))
        write_spreadsheet(target, layer, self._progress)
        # An empty list has one sheet, since GDAL would rewrite headings with no rows as a row.
        is_filled_workbook = target.driver in excel.WORKBOOK_DRIVERS and len(self.sites) > 0
        if is_filled_workbook and isinstance(target, FileTarget):
            self._add_plain_sheet(target, layer)

    def write_pins(self, run: Run, output: str) -> None:
        """Write the devices as a KMZ or KML file of named pins to a run's output."""
        if self._inputs.frame.is_local:
            raise InputError(
                tr("The plan is on a local grid with no place on the Earth, so it can have no KMZ.")
            )
        title = plan_title(run)
        run.targets[output].write_file(lambda path: write_pins(path, title, list(self._pins())))

    def summary(self) -> list[str]:
        """Return sentences that say how many devices are to be built."""
        sentences = [tr("DAPs to build: {count:,}.", count=len(self._plan.daps))]
        if count := len(self._plan.repeaters):
            sentences.append(tr("Repeaters to build: {count:,}.", count=count))
        return sentences

    def facts(self, row: int, without: Collection[str] = ()) -> Facts:
        """Return what a row says in plain words, but for its empty columns and some others."""
        values = ((name, column.values[row]) for name, column in self._plain.items())
        return [
            (self._headings[name], _plain_text(value))
            for name, value in values
            if name not in without and not is_blank(value)
        ]

    @property
    def pole_fields(self) -> list[str]:
        """The names of the poles' own attributes."""
        return self._poles.fields.names()

    def attributes(self, row: int) -> Facts:
        """Return the attributes of a row's pole that are not empty."""
        named = zip(self.pole_fields, self._poles.rows[row])
        return [(name, as_text(value)) for name, value in named if not is_blank(value)]

    def _add_plain_sheet(self, target: FileTarget, listed: Layer) -> None:
        columns = {self._headings[name]: column for name, column in self._plain.items()}
        with target.next_sheet(plain_sheet()) as sheet:
            # Silent, since the first sheet has warned of the same cells.
            write_layer(sheet, replace(listed, batches=[Rows(columns)]), Progress())

    def _in_order(self, of_daps: Array, of_repeaters: Array) -> Array:
        """Return each row's value, out of those of the DAPs and those of the repeaters."""
        return np.append(of_daps, of_repeaters)[self._devices]

    def _made_columns(self) -> dict[str, Column]:
        inputs, study, placed = self._inputs, self._plan.study, self._plan.placed
        service, repeaters = self._plan.assessment.service(self._progress), study.repeaters
        x, y = inputs.frame.to_stored(study.poles.points[self.sites]).T
        x_name, y_name = ("x", "y") if inputs.frame.is_local else ("longitude", "latitude")
        kinds = self._in_order(placed.kind, np.full(len(repeaters), PLAIN))
        customers = self._in_order(service.customers_per_dap, service.customers_per_repeater)
        brought, percent_served = np.full((2, len(self._devices)), np.nan)
        brought[self.is_new] = self._order.brought
        percent_served[self.is_new] = self._order.coverage[1:]
        id_name = "pole_row" if inputs.poles.records.ids_are_rows else "pole_id"
        return {
            "build_order": Column.of(np.arange(len(self._devices)) + 1, self.is_new),
            id_name: Column.ids(inputs.poles, self.sites),
            **self._repeater_columns(),
            "status": device_status(~self.is_new),
            y_name: Column.of(y.round(_DEGREE_DECIMALS)),
            x_name: Column.of(x.round(_DEGREE_DECIMALS)),
            "dap_type": dap_type_column(study, kinds),
            "height_m": Column.of(self._heights_m(kinds).round(_DECIMALS)),
            "cost": Column.of(self._in_order(placed.cost, repeaters.cost).round(_DECIMALS)),
            "customers": Column.of(customers.round(_DECIMALS)),
            "primaries": Column.of(
                self._in_order(service.primaries_per_dap, service.meters_per_repeater)
            ),
            "customers_added": Column.of(brought.round(_DECIMALS)),
            "percent_served": Column.of(percent_served.round(_DECIMALS)),
            **group_column(study, self._in_order(placed.group, repeaters.group)),
        }

    def _repeater_columns(self) -> dict[str, Column]:
        """Return which device each is and the pole that it must hear, if any is a repeater."""
        if not self.is_repeater.any():
            return {}
        return {
            "device": Column.named(["dap", "repeater"], self.is_repeater.astype(int)),
            "via_pole_id": Column.ids(self._inputs.poles, self.heard),
        }

    def _plain_columns(self) -> dict[str, Column]:
        """Return the columns that hold anything, with words in place of the stored values."""
        kinds = [tr("Existing DAP"), tr("New DAP"), tr("Existing repeater"), tr("New repeater")]
        devices = Column.named(kinds, self.is_new + 2 * self.is_repeater)
        # One column says what "device" and "status" do, in the place of the first of them.
        named = {"device" if name == "status" else name: c for name, c in self._columns.items()}
        named["device"] = devices
        return {name: c for name, c in named.items() if not all(map(is_blank, c.values))}

    def _heights_m(self, kinds: Ints) -> Floats:
        """Return each antenna's height: its type's, else its pole's, else the radio's."""
        heights_m = np.zeros(len(kinds))
        for channel, rows in self._plan.study.network.by_kind(kinds):
            usual_m = channel.model.source_height_m if channel.model.has_range else np.nan
            heights_m[rows] = channel.sources.heights_m(usual_m)[self.sites[rows]]
        return heights_m

    def _pins(self) -> Iterator[Pin]:
        poles = self._inputs.poles
        lon_lat = earth.to_degrees(self._plan.study.poles.points[self.sites]).tolist()
        for number, (site, (lon, lat)) in enumerate(zip(self.sites.tolist(), lon_lat)):
            is_new = bool(self.is_new[number])
            name = f"{number + 1}. {poles.names[site]}" if is_new else str(poles.names[site])
            facts = [*self.facts(number), *self.attributes(number)]
            yield Pin(name, lon, lat, is_new, facts, bool(self.is_repeater[number]))


def plan_title(run: Run) -> str:
    """Return what the pins and the map book are called."""
    return project_name(run) or tr("DAP plan")


def plain_sheet() -> str:
    """Return the name of the sheet that has the list in plain words."""
    return tr("For the crew")


def _headings(plan: Plan) -> dict[str, str]:
    """Return what the crew calls each column."""
    headings = aliases() | {
        "via_pole_id": tr("Pole that it must hear"),
        "cost": cost_label(tr("Cost"), plan),
        "x": "X (m)",
        "y": "Y (m)",
        "customers": tr("Customers that it carries"),
        "primaries": tr("Meters that it carries"),
        "customers_added": tr("Customers who get a DAP by it"),
        "percent_served": tr("Customers with a DAP so far (%)"),
    }
    if plan.study.counts_on_chance:
        headings["customers_added"] = added_label(plan)
        headings["percent_served"] = tr("Expected read rate so far (%)")
    return headings


def _plain_text(value: object) -> str:
    """Return a value as text. A number has a point and no needless zeros, as a GPS takes it."""
    return f"{value:.15g}" if isinstance(value, float) else str(value)


def _labelled(records: Records) -> Records:
    """Return records in which each coded value that has a label is that label."""
    labels = [records.labels.get(name, {}) for name in records.fields.names()]
    rows = [
        [
            label.get(str(as_id(value)), value) if label else value
            for label, value in zip(labels, row)
        ]
        for row in records.rows
    ]
    return replace(records, rows=rows)


def write_spreadsheet(target: Target, layer: Layer, progress: Progress) -> None:
    """Write a layer's attributes to a workbook, or to a CSV file that Excel reads rightly."""
    rows = [Rows(batch.columns) for batch in layer.batches]
    target.use_encoding("UTF-8")
    write_layer(target, Layer(rows, copied=layer.copied), progress)
    if target.driver == "CSV":
        target.write_file(_mark_as_utf8)


def _mark_as_utf8(path: Path) -> None:
    """Put a byte order mark on a CSV file, or Excel reads it in the system's own code page."""
    path.write_bytes(codecs.BOM_UTF8 + path.read_bytes())
