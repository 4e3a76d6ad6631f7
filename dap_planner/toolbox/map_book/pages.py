"""What each page of a map book says and shows, as plain data."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto

import numpy as np
from qgis.core import QgsCoordinateReferenceSystem

from ...arrays import Floats, Ints, Mask
from ...ground import earth
from ...runtime.language import number, tr
from ...study.sites import NO_POLE
from ..reading.inputs import Inputs
from ..writing.crew import CrewList, Facts
from .backgrounds import units_per_metre
from .clusters import clusters, is_readable, scale_of

#: The width and the height of the map, in mm, on the overview and on a site's page.
OVERVIEW_MM, SITE_MM = (190, 240), (190, 140)
#: A site's map is for finding its pole in the street.
_SITE_SCALE = 1500
#: A cluster's sheet is for finding the way between its sites, and has no larger scale than this.
_CLUSTER_SCALE = 4000
#: The overview's size, as a multiple of the plan's.
_ROOM = 1.12
#: So many of the outermost meters, as a share, may lie outside the overview.
_OUTLIERS = 0.005
#: Of the meters within a square of this size on paper, one is drawn.
_DOT_MM = 0.6
#: With more sites than this, a map has room only for their numbers.
_MOST_NAMED = 25
#: The columns of the crew's list that a site's page has in other words, or that are for the office.
_NOT_IN_THE_TABLE = ("build_order", "via_pole_id", "cost", "customers_added", "percent_served")


class Kind(Enum):
    """What a map shows of a plan. Earlier kinds are drawn over later ones."""

    THIS_SITE = auto()
    SHEET = auto()
    NEW_DAP = auto()
    EXISTING_DAP = auto()
    NEW_REPEATER = auto()
    EXISTING_REPEATER = auto()
    LINK = auto()
    FORBIDDEN_POLE = auto()
    POLE = auto()
    METER = auto()


@dataclass(frozen=True)
class Marks:
    """Some things of one kind on a map, with their labels if they have any."""

    #: Their points; or for links and the frames of sheets, the points of their lines.
    xy: Floats
    labels: Sequence[str] = ()


@dataclass(frozen=True, eq=False)
class View:
    """One map: its size on paper, the corners of what it shows, and the plan's things there."""

    size_mm: tuple[int, int]
    low: Floats
    high: Floats
    marks: dict[Kind, Marks]

    @property
    def frame(self) -> Floats:
        """The line around what it shows, clockwise from the top left."""
        (west, south), (east, north) = self.low, self.high
        return np.array([(west, north), (east, north), (east, south), (west, south), (west, north)])

    def without_labels(self) -> View:
        """Return the same map with no label on the plan's things."""
        return replace(self, marks={kind: Marks(marks.xy) for kind, marks in self.marks.items()})


@dataclass(frozen=True)
class Page:
    """One page of a map book."""

    title: str
    subtitle: str
    #: It is None if there is no position to show.
    view: View | None
    #: For a site: its sheet's map or else the overview; where it lies on that, as shares of the
    #: width and the height from the top left; what to do there; and its pole's own attributes.
    locator: View | None = None
    spot: Floats | None = None
    work: Facts = ()
    attributes: Facts = ()
    #: Whether there is work to sign for.
    needs_signing: bool = False


class Pages:
    """The maker of a plan's pages, whose maps are all in one CRS."""

    def __init__(
        self, inputs: Inputs, crew: CrewList, crs: QgsCoordinateReferenceSystem, fields: list[str]
    ) -> None:
        """A site's page prints the given ``fields`` of its pole."""
        self._inputs, self._crew, self._fields = inputs, crew, fields
        self._meter_xy, self._pole_xy = (
            inputs.frame.between(layer.xy, layer.crs, crs)
            for layer in (inputs.meters, inputs.poles)
        )
        self._site_xy = self._pole_xy[crew.sites]
        self._has_no_device = ~np.isin(np.arange(len(self._pole_xy)), crew.sites)
        links = np.stack([self._site_xy, self._pole_xy[crew.heard]], axis=1)
        self._links = links[(crew.heard != NO_POLE) & np.isfinite(links).all(axis=(1, 2))]
        self._units_per_site_mm = _SITE_SCALE / 1000 * units_per_metre(crs)
        self._whole = self._whole_view()
        #: Where the overview is too crowded: each cluster's rows of the crew's list, and its map.
        self._sheets = self._cluster_views()

    def __len__(self) -> int:
        return 1 + len(self._sheets) + len(self._crew.sites)

    def all_pages(self, title: str) -> Iterator[Page]:
        """Yield the overview, any sheets of clusters, and then a page for each site."""
        yield self._overview(title)
        for place, (rows, view) in enumerate(self._sheets, 1):
            heading = tr("Sheet {number} of {count}", number=place, count=len(self._sheets))
            sites = tr("Sites on this sheet: {count:,}.", count=len(rows))
            yield Page(heading, f"{sites} {tr('Numbers give the order of building.')}", view)
        yield from map(self._site, range(len(self._crew.sites)))

    def _overview(self, title: str) -> Page:
        """Return the first page, which shows every site by its number, or else every sheet."""
        said, view = self._crew.summary(), self._whole
        if view and self._sheets:
            said.append(tr("Each frame is one of the sheets that follow."))
            frames = np.array([sheet.frame for _, sheet in self._sheets])
            names = [tr("Sheet {number}", number=n) for n in range(1, len(frames) + 1)]
            view = view.without_labels()
            view.marks[Kind.SHEET] = Marks(frames, names)
        elif len(self._crew.sites):
            said.append(tr("Numbers give the order of building."))
        return Page(title, " ".join(said), view)

    def _site(self, row: int) -> Page:
        """Return the page of one row of the crew's list."""
        crew, xy = self._crew, self._site_xy[row]
        title = tr(
            "Site {number} of {count}: pole {pole}",
            number=row + 1,
            count=len(crew.sites),
            pole=self._name(crew.sites[row]),
        )
        work = [*crew.facts(row, _NOT_IN_THE_TABLE), *self._grid(row), *self._radio_links(row)]
        values = dict(crew.attributes(row))
        attributes = [(field, values[field]) for field in self._fields if field in values]
        task, is_new = self._task(row), crew.is_new[row]
        page = Page(title, task, view=None, work=work, attributes=attributes, needs_signing=is_new)
        if self._whole is None or not np.isfinite(xy).all():
            return page
        view = self._view(xy, self._units_per_site_mm, SITE_MM, self._is_forbidden(row))
        view.marks[Kind.THIS_SITE] = Marks(xy[None])
        locator = self._whole
        for place, (rows, sheet) in enumerate(self._sheets, 1):
            if row in rows:
                where = tr("It is on sheet {number}.", number=place)
                page, locator = replace(page, subtitle=f"{page.subtitle} {where}"), sheet
        across, up = (xy - locator.low) / (locator.high - locator.low)
        return replace(page, view=view, locator=locator, spot=np.array([across, 1 - up]))

    def _is_forbidden(self, row: int) -> Mask:
        """Return the poles to which the crew must not move a row's device."""
        poles = self._inputs.study.poles
        if not self._crew.is_repeater[row]:
            return poles.is_listed & ~poles.is_allowed & ~poles.existing
        return np.zeros(len(poles), bool) if poles.excluded is None else poles.excluded

    def _task(self, row: int) -> str:
        if not self._crew.is_new[row]:
            return tr("This device already stands. There is nothing to build here.")
        is_repeater = self._crew.is_repeater[row]
        return (
            tr("Mount a repeater on this pole.") if is_repeater else tr("Mount a DAP on this pole.")
        )

    def _name(self, site: int) -> str:
        return str(self._inputs.poles.names[site])

    def _grid(self, row: int) -> Facts:
        """Return a site's coordinates as its own layer has them, unless they are degrees."""
        poles = self._inputs.poles
        x, y = poles.xy[self._crew.sites[row]]
        if poles.crs.isGeographic():
            return []
        label = tr("X and Y in {crs}", crs=poles.crs.authid() or tr("the poles' CRS"))
        return [(label, f"{x:.1f}, {y:.1f}")]

    def _radio_links(self, row: int) -> Facts:
        """Return the pole that a device must hear, where that is, and who must hear the device."""
        crew, points = self._crew, self._inputs.study.poles.points
        site, heard, facts = crew.sites[row], crew.heard[row], []
        if crew.is_repeater[row]:
            name = tr("None has a route to a DAP.") if heard == NO_POLE else self._name(heard)
            facts.append((tr("Pole that it must hear"), name))
        if heard != NO_POLE:
            is_local = self._inputs.frame.is_local  # Its points already lie on one plane.
            plane = earth.Plane(earth.from_plane(np.zeros((1, 2))) if is_local else points[[site]])
            east, north = plane.flatten(points[heard]) - plane.flatten(points[site])
            way = tr(
                "{metres} m away, bearing {degrees}°",
                metres=number(np.hypot(east, north), ",.0f"),
                degrees=round(np.degrees(np.arctan2(east, north))) % 360,
            )
            facts.append((tr("Where that pole is"), way))
        if listeners := [self._name(other) for other in crew.sites[crew.heard == site]]:
            facts.append((tr("Poles whose repeaters must hear it"), ", ".join(listeners)))
        return facts

    def _whole_view(self) -> View | None:
        """Return the map of all the sites and the meters, or None if none has a position."""
        shown, meters = (xy[earth.located(xy)] for xy in (self._site_xy, self._meter_xy))
        if len(meters):
            count = int(_OUTLIERS * len(meters))
            shown = np.vstack([shown, np.sort(meters, axis=0)[[count, -1 - count]]])
        if not len(shown):
            return None
        low, high = shown.min(axis=0), shown.max(axis=0)
        units_per_mm = max(*(_ROOM * (high - low) / OVERVIEW_MM), self._units_per_site_mm)
        return self._view((low + high) / 2, units_per_mm, OVERVIEW_MM)

    def _cluster_views(self) -> list[tuple[Ints, View]]:
        """Return the rows and the map of each cluster, or none if the overview shows all apart."""
        located, overview = np.flatnonzero(earth.located(self._site_xy)), self._whole
        if overview is None or not len(located):
            return []
        least = self._units_per_site_mm * _CLUSTER_SCALE / _SITE_SCALE
        units_per_mm = (overview.high - overview.low)[0] / OVERVIEW_MM[0]
        if units_per_mm <= least or is_readable(self._site_xy[located], units_per_mm):
            return []
        sheets = []
        for part in sorted(clusters(self._site_xy[located], OVERVIEW_MM, least), key=np.min):
            xy = self._site_xy[located[part]]
            middle = (xy.min(axis=0) + xy.max(axis=0)) / 2
            view = self._view(middle, scale_of(xy, OVERVIEW_MM, least), OVERVIEW_MM)
            sheets.append((located[part], view))
        return sheets

    def _view(
        self,
        middle: Floats,
        units_per_mm: float,
        size_mm: tuple[int, int],
        is_forbidden: Mask | None = None,
    ) -> View:
        """Return the map around a point. With ``is_forbidden``, it also has the other poles."""
        crew, half = self._crew, np.multiply(size_mm, units_per_mm / 2)
        is_site, is_pole, is_meter = (
            (np.abs(xy - middle) <= half).all(axis=1)
            for xy in (self._site_xy, self._pole_xy, self._meter_xy)
        )
        devices = {
            Kind.NEW_DAP: crew.is_new & ~crew.is_repeater,
            Kind.EXISTING_DAP: ~crew.is_new & ~crew.is_repeater,
            Kind.NEW_REPEATER: crew.is_new & crew.is_repeater,
            Kind.EXISTING_REPEATER: ~crew.is_new & crew.is_repeater,
        }
        label = "{}. {}" if is_site.sum() <= _MOST_NAMED else "{}"
        marks, pole_label = {}, self._inputs.names.pole_label
        for kind, is_of_kind in devices.items():
            rows = np.flatnonzero(is_of_kind & is_site)
            labels = [label.format(row + 1, pole_label(crew.sites[row])) for row in rows]
            marks[kind] = Marks(self._site_xy[rows], labels)
        may_cross = (self._links.min(axis=1) <= middle + half) & (
            self._links.max(axis=1) >= middle - half
        )
        marks[Kind.LINK] = Marks(self._links[may_cross.all(axis=1)])
        if is_forbidden is not None:
            for kind, is_of_kind in (
                (Kind.POLE, ~is_forbidden),
                (Kind.FORBIDDEN_POLE, is_forbidden),
            ):
                poles = np.flatnonzero(is_pole & self._has_no_device & is_of_kind)
                marks[kind] = Marks(self._pole_xy[poles], list(map(pole_label, poles)))
        meters = self._meter_xy[is_meter]
        _, drawn = np.unique(meters // (_DOT_MM * units_per_mm), axis=0, return_index=True)
        marks[Kind.METER] = Marks(meters[drawn])
        return View(size_mm, middle - half, middle + half, marks)
