"""What a report says of a running network: what is unread, why, and which meters to visit."""

from __future__ import annotations

from ..arrays import Floats, Mask
from ..assessment.read_rate import PROBABLE
from ..explanation.unread import Cause, dead_spots, unread_by_cause
from ..planning.plan import Plan
from ..runtime.language import number, some, tr
from ..runtime.progress import Progress
from . import palette, symbols, words
from .map import MapLayer, outline
from .markup import Html, legend_key, more, section, table, tag
from .names import Names

#: The most dead spots that the report lists, and that its map draws.
_MOST_ROWS, _MOST_DRAWN = 15, 300
#: A dead spot's outline lies so many pixels beyond its meters.
_SPOT_MARGIN_PIXELS = 7
_READ_PIXELS, _UNREAD_PIXELS, _VISIT_PIXELS = 2, 7, 10


def cause_names() -> dict[Cause, str]:
    """Return the words for each cause of an unread meter."""
    return {
        Cause.DEAD_SPOT: tr("In dead spots"),
        Cause.EDGE: tr("At the network's edge"),
        Cause.ALONE: tr("Alone among good neighbours"),
    }


def meter_names() -> dict[str, str]:
    """Return the words for each of `symbols.MENDED_METERS`."""
    return {
        "read": tr("Read today"),
        "won": tr("Unread today, probably won"),
        "unread": tr("Probably still unread"),
        "visit": tr("To visit: a DAP is unlikely to help"),
    }


def unread(plan: Plan) -> str:
    """Return sentences on how many meters are unread, and where they lie."""
    meters = plan.study.meters
    counts = {cause: int(which.sum()) for cause, which in unread_by_cause(meters).items()}
    in_service = int(meters.is_in_service.sum())
    said = tr(
        "{count:,} of the {total:,} meters in service are unread ({share}). Of those, {spots:,} "
        "lie in dead spots, {edge:,} at the network's edge, and {alone:,} alone among good "
        "neighbours.",
        count=sum(counts.values()),
        total=in_service,
        share=words.share(sum(counts.values()), in_service or 1),
        spots=counts[Cause.DEAD_SPOT],
        edge=counts[Cause.EDGE],
        alone=counts[Cause.ALONE],
    )
    if count := len(meters) - in_service:
        said += " " + tr("Another {count:,} are not in service yet.", count=count)
    return said


def visits(plan: Plan, progress: Progress) -> list[str]:
    """Return sentences on the meters to visit, and on what mending by hand would cost."""
    said = []
    if count := int(plan.visit_first.sum()):
        said.append(tr("A DAP is unlikely to help {count:,} meters: visit them.", count=count))
    if (visit_cost := plan.study.requirements.visit_cost) is not None:
        left = plan.assessment.expected_visits(progress)
        total = tr(
            "About {count:,.0f} meters are left to mend by hand, so devices and visits cost "
            "{total} together.",
            count=left,
            total=words.money(plan.total_cost + visit_cost * round(left), plan),
        )
        said.append(total)
    return said


def unread_section(plan: Plan, names: Names, progress: Progress) -> Html:
    """Return the section on the unread meters by cause, and on the largest dead spots."""
    meters, chance = plan.study.meters, plan.assessment.read_chances(progress).chance
    rows = (
        [
            cause_names()[cause],
            number(which.sum()),
            words.amount(meters.customers[which].sum()),
            number((meters.customers * chance)[which].sum(), ",.0f"),
        ]
        for cause, which in unread_by_cause(meters).items()
    )
    counts = [tr("Meters"), tr("Customers"), tr("Customers won, expected")]
    meaning = tr(
        "A dead spot is a group of neighbours that are unread although they are near enough. At "
        "the edge, distance explains the silence. A meter that is unread alone may have a dead "
        "radio, a closed cabinet or a wrong position: only a visit can tell."
    )
    parts = [table([tr("Unread today"), *counts], rows), tag("p", meaning)]
    if spots := dead_spots(plan.assessment, progress):
        rows = (
            [
                number(spot.number),
                number(len(spot.meters)),
                words.amount(spot.customers),
                number(spot.expected_won, ",.0f"),
                some([names.poles[site] for site in spot.helping_sites]) or "–",
            ]
            for spot in spots[:_MOST_ROWS]
        )
        head = [tr("Dead spot"), *counts, tr("Poles of the devices that help")]
        caveat = tr("The rule that finds dead spots has been tried only on made-up towns.")
        parts += [table(head, rows), more(len(spots) - _MOST_ROWS), tag("p", caveat)]
    return section(tr("Why meters are unread"), *parts)


def meter_layers(plan: Plan, xy: Floats) -> list[MapLayer]:
    """Return the map's layers of the meters, by what the head-end says and the plan does."""
    meters, is_probable = plan.study.meters, _is_probable(plan)
    which = {
        "read": (meters.is_read, _READ_PIXELS),
        "won": (meters.is_unread & is_probable, _UNREAD_PIXELS),
        "unread": (~is_probable & ~meters.visit_first, _UNREAD_PIXELS),
        "visit": (meters.visit_first, _VISIT_PIXELS),
    }
    new = xy[~meters.is_in_service & is_probable]
    return [
        MapLayer(tr("New meter, probably read"), new, symbols.NEW_METER, _READ_PIXELS),
        *(
            MapLayer(meter_names()[name], xy[is_shown], symbols.MENDED_METERS[name], size)
            for name, (is_shown, size) in which.items()
        ),
    ]


def spot_outlines(plan: Plan, xy: Floats) -> tuple[Html, list[Html]]:
    """Return the outlines of the largest dead spots on the map, and their key if there are any."""
    spot = plan.study.meters.dead_spot
    numbers = range(1, min(spot.max(initial=0), _MOST_DRAWN) + 1)
    paths = [outline(xy[spot == count], _SPOT_MARGIN_PIXELS) for count in numbers]
    colour = palette.DEAD_SPOT
    drawn = tag("path", d="".join(paths), fill=colour, fill_opacity=0.3, stroke=colour)
    return drawn, [legend_key(tr("Dead spot"), "⬤", colour)] if paths else []


def _is_probable(plan: Plan) -> Mask:
    return plan.assessment.read_chances(Progress()).chance >= PROBABLE
