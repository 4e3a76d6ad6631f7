"""What the log, the report and the panel say of the readings' airtime."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..airtime.protocols import DUTY_CYCLE, Protocol
from ..arrays import Floats, Ints
from ..assessment.airtime import ENOUGH_DELIVERED, NO_FACTOR, Airtime
from ..assessment.status import Status
from ..planning.plan import Plan
from ..radio.technologies import LORAWAN_REGIONS, Technology
from ..runtime.language import number, tr
from ..runtime.progress import Progress
from . import words
from .markup import Html, section, side_by_side, table, tag
from .names import Names

#: The most DAPs, repeaters and relay meters that the report lists. The layers have them all.
_MOST_ROWS = 3


def load_text(load: float) -> str:
    """Return a percentage of a device's time as text."""
    return number(load / 100, ".1%")


def in_brief(airtime: Airtime) -> str:
    """Return a few words on whether the readings fit, the packets and the highest load."""
    said = [tr("fit") if airtime.fits else tr("do not fit")]
    if airtime.packet_delivery is not None:
        said.append(tr("{share} arrive", share=words.percent(airtime.packet_delivery)))
    said.append(tr("load {load}", load=load_text(airtime.highest_load)))
    return ", ".join(said)


def whether_it_fits(plan: Plan, names: Names, progress: Progress) -> list[str]:
    """Return a sentence on whether a plan's readings fit on the air, if that was asked."""
    asked, airtime = plan.study.requirements, plan.assessment.airtime(progress)
    if asked.has_readings and plan.study.protocol is Protocol.WM_BUS_T:
        return [
            tr(
                "The readings fit on the air: a telegram of wM-Bus 868 lasts about 10 ms and is "
                "repeated so often that collisions hardly ever cost a reading."
            )
        ]
    if airtime is None or not airtime.dap_load.any():
        return []
    busiest = int(airtime.dap_load.argmax())
    facts = {
        "payload": asked.readings[1],
        "interval": number(airtime.interval_min),
        "shortest": number(airtime.shortest_rounded_min),
        "pole": names.poles[plan.placed.site[busiest]],
        "load": load_text(airtime.dap_load[busiest]),
    }
    if airtime.fits:
        said = tr(
            "Readings of {payload:,} bytes every {interval} min fit on the air, as they would "
            "down to every {shortest} min, and the busiest DAP is on pole {pole}, with a load of "
            "{load}.",
            **facts,
        )
    else:
        said = tr(
            "Readings of {payload:,} bytes every {interval} min do not fit on the air, but would "
            "every {shortest} min, and the busiest DAP is on pole {pole}, with a load of {load}.",
            **facts,
        )
    return [" ".join([said, *_left_out(plan, airtime)])]


def _left_out(plan: Plan, airtime: Airtime) -> list[str]:
    """Return a sentence on the meters of a mesh whose readings are in no device's load."""
    count = plan.count(Status.UNSERVED, Status.UNREACHABLE)
    if airtime.relay_load is None or not count:
        return []
    return [tr("That leaves out the {count:,} meters that have no DAP.", count=count)]


def details(plan: Plan, progress: Progress) -> list[str]:
    """Return sentences on what it takes for a plan's readings to fit, and how many arrive."""
    if (airtime := plan.assessment.airtime(progress)) is None:
        return []
    rules = _regional_rules(plan.study.radio.technology)
    if airtime.relay_load is not None:
        said = tr(
            "The readings fit if they take at most {limit} of the time of every DAP, repeater and "
            "relay meter. The highest load is {load}.",
            limit=load_text(plan.study.requirements.load_that_fits),
            load=load_text(airtime.highest_load),
        )
        return [said, *rules]
    if airtime.packet_delivery is None:
        return [tr("No meter is heard, so no packet arrives.")]
    arrived = tr(
        "Of the packets from meters that are heard, {share} arrive at the first try, and the "
        "readings fit if {enough}% do. The next packet makes up for a lost one. Nothing makes up "
        "for a meter that is never heard, and the read rate counts those.",
        share=words.percent(airtime.packet_delivery),
        enough=ENOUGH_DELIVERED,
    )
    if not len(airtime.repeater_load):
        return [arrived, *rules]
    first_hop = tr(
        "Only each packet's first hop is counted. What the repeaters send on also takes airtime, "
        "so fewer will arrive."
    )
    return [arrived, first_hop, *rules]


def _regional_rules(technology: Technology) -> list[str]:
    """Return sentences on the duty cycle, the dwell limit and the power that are assumed."""
    said = []
    if share := DUTY_CYCLE.get(technology):
        said.append(
            tr("The duty cycle lets a device send for {share:g}% of the time.", share=100 * share)
        )
    if region := LORAWAN_REGIONS.get(technology):
        said.append(
            tr("A dwell limit of {limit} ms is assumed.", limit=region.dwell_ms)
            if region.dwell_ms
            else tr("No dwell limit is assumed.")
        )
        said.append(
            tr(
                "{region} allows {power:g} dBm EIRP, which includes the meter's antenna.",
                region=region.name,
                power=region.most_eirp_dbm,
            )
        )
    return [" ".join(said)] if said else []


def airtime_section(plan: Plan, names: Names, progress: Progress) -> Html:
    """Return the section on the busiest devices and the spreading factors, if there is a check."""
    said = [
        tag("p", text)
        for text in (*whether_it_fits(plan, names, progress), *details(plan, progress))
    ]
    if (airtime := plan.assessment.airtime(progress)) is None:
        return section(tr("Airtime"), *said) if said else Html()
    repeater_sites = plan.study.repeaters.site
    tables = [
        _busiest(tr("DAP on pole"), airtime.dap_load, plan.placed.site, names.poles),
        _busiest(tr("Repeater on pole"), airtime.repeater_load, repeater_sites, names.poles),
    ]
    if (load := airtime.relay_load) is not None:
        tables.append(_busiest(tr("Relay meter"), load, np.arange(len(load)), names.meters))
    if airtime.spreading_factor is not None:
        tables.append(_spreading_factors(airtime.spreading_factor))
    return section(
        tr("Airtime"),
        *said,
        side_by_side(*(tag("figure", shown) for shown in tables if shown)),
    )


def _busiest(heading: str, load: Floats, sites: Ints, names: Sequence[object]) -> Html:
    busiest = np.argsort(-load, kind="stable")[:_MOST_ROWS]
    rows = [(names[sites[n]], load_text(load[n])) for n in busiest.tolist() if load[n]]
    return table((heading, tr("Load")), rows) if rows else Html()


def _spreading_factors(of_each_meter: Ints) -> Html:
    factors, counts = np.unique(of_each_meter[of_each_meter != NO_FACTOR], return_counts=True)
    rows = [(f"SF{factor}", number(count)) for factor, count in zip(factors, counts)]
    return table((tr("Spreading factor"), tr("Meters")), rows) if rows else Html()
