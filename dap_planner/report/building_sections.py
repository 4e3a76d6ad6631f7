"""The parts of a plan's report on what is to be built, and in what order."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Array
from ..assessment.build_order import FEW_CUSTOMERS, BuildOrder, evaluate_step
from ..assessment.service import Service
from ..ground import earth
from ..planning.plan import Plan
from ..runtime.language import number, tr
from ..runtime.progress import Progress
from ..study.sites import group_label
from . import charts, words
from .cost_curves import build_out_curve, cost_metric
from .markup import Html, more, section, side_by_side, table, tag
from .names import Names

#: The most poles that the report lists. The crew's list and the layers have them all.
_MOST_POLES = 50
#: The build-out's table has the first steps that reach these percentages of the finished plan.
_MILESTONES = (50, 80, 90, 95, 99, 100)


def last_daps(plan: Plan, order: BuildOrder, progress: Progress) -> Html:
    """Return the section on what is gained for the cost, as the devices are built in order."""
    if len(order.devices) < 2 or order.customers[-1] <= order.customers[0]:
        return Html()
    cost, label = cost_metric([plan]), words.reached_label(plan)
    cost_label, curves = words.metric_label(cost, plan), {label: build_out_curve(order)}
    chart = charts.lines(tr("Customers for the money"), curves, cost_label, label)
    reaching = order.first_steps_to(np.multiply(_MILESTONES, order.coverage[-1] / 100))
    steps = np.union1d(reaching, order.known_steps[-2:])
    repeaters = np.cumsum([0, *(order.devices >= len(plan.placed))])[steps]
    columns = {tr("New DAPs"): list(map(number, (steps - repeaters).tolist()))}
    if len(plan.repeaters):
        columns[tr("New repeaters")] = list(map(number, repeaters.tolist()))
    columns[cost_label] = list(map(words.amount, order.cost[steps]))
    if not plan.study.counts_on_chance:
        shares = [words.share(served, order.all_customers) for served in order.customers[steps]]
        columns[tr("Customers with a safe route")] = shares
        sentence = _last_in_safe_routes(plan, order)
    else:
        parts = (evaluate_step(plan.assessment, order.devices[:n], progress) for n in steps)
        expected, assured = zip(*(words.read_rates(part, progress) for part in parts))
        columns |= {tr("Expected read rate"): [*expected], tr("Assured read rate"): [*assured]}
        sentence = _last_in_read_rates(order, steps[-2], expected[-2], assured[-2])
    title = tr("What the last DAPs buy")
    if len(plan.repeaters):
        title = tr("What the last DAPs and repeaters buy")
        sentence = f"{tr('Each repeater is built after the pole that it must hear.')} {sentence}"
    milestones = tag("figure", table(list(columns), zip(*columns.values())))
    return section(title, tag("p", sentence), side_by_side(chart, milestones))


def _last_in_read_rates(order: BuildOrder, built: int, expected: str, assured: str) -> str:
    """Return a sentence on the read rates with only so many of the new devices."""
    return tr(
        "With {built:,} of the {total:,} new devices, which saves {share} of the cost, the "
        "expected read rate is {expected} and the assured one {assured}.",
        built=int(built),
        total=len(order.devices),
        share=_share_saved(order, built),
        expected=expected,
        assured=assured,
    )


def _last_in_safe_routes(plan: Plan, order: BuildOrder) -> str:
    """Return a sentence on how few customers the last devices give a safe route."""
    known = order.known_steps
    brings_many = np.diff(order.customers[known]) > FEW_CUSTOMERS * np.diff(known)
    # The last devices are those after the last that brings many, or else just the last of all.
    built = min(known[1:][brings_many].max(initial=0) or known[-2], known[-2])
    said = tr(
        "With {built:,} of the {total:,} new devices, which saves {share} of the cost, {customers} "
        "fewer customers have a safe route.",
        built=int(built),
        total=len(order.devices),
        share=_share_saved(order, built),
        customers=words.amount(order.customers[-1] - order.customers[built]),
    )
    if (plan.study.required > 1).any():
        return f"{said} {tr('The others also give the backups that were asked for.')}"
    return said


def _share_saved(order: BuildOrder, built: int) -> str:
    return words.share(order.cost[-1] - order.cost[built], order.cost[-1] or 1)


def chosen_poles(plan: Plan, service: Service, order: BuildOrder, names: Names) -> Html:
    """Return the section that lists the new devices' poles, in the order of building."""
    study, placed, devices = plan.study, plan.placed, order.devices[:_MOST_POLES]
    if not len(devices):
        return Html()

    def each(of_daps: ArrayLike, of_repeaters: ArrayLike) -> Array:
        return np.append(of_daps, of_repeaters)[devices]

    sites = each(placed.site, study.repeaters.site)
    columns: dict[str, Sequence[object]] = {
        tr("Pole"): [names.poles[site] for site in sites],
        tr("Build order"): range(1, len(devices) + 1),
    }
    if len(plan.repeaters):
        columns[tr("Device")] = [tr("Repeater") if n >= len(placed) else "DAP" for n in devices]
    if study.types:
        kinds = each(placed.kind, np.zeros_like(study.repeaters.site))
        columns[tr("DAP type")] = [study.types[k - 1].name if k else "–" for k in kinds]
    if groups := study.meters.group_names:
        labels, group = [*map(group_label, groups), "–"], each(placed.group, study.repeaters.group)
        columns[tr("Group")] = [labels[n] for n in group.clip(min=-1)]
    if words.cost_differs_from_count(plan):
        costs = each(placed.cost, study.repeaters.cost)
        columns[words.cost_label(tr("Cost"), plan)] = list(map(words.amount, costs))
    columns[words.added_label(plan)] = [
        "–" if np.isnan(count) else words.amount(count) for count in order.brought[:_MOST_POLES]
    ]
    primary = each(service.customers_per_dap, service.customers_per_repeater)
    columns[tr("Primary customers")] = list(map(words.amount, primary))
    if names.has_degrees:
        lon_lat = earth.to_degrees(study.poles.points[sites])
        for label, degrees in ((tr("Latitude"), lon_lat[:, 1]), (tr("Longitude"), lon_lat[:, 0])):
            columns[label] = [number(angle, ".6f") for angle in degrees]
    listed = table(list(columns), zip(*columns.values()))
    return section(tr("The chosen poles"), listed, more(len(order.devices) - len(devices)))
