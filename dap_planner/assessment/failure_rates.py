"""What a plan does if one of its devices fails, as “Evaluate plan” would say without that device.

A device is numbered among the DAPs, and then the repeaters. Where capacity plays no part, one pass
gives the figures of all the DAPs. Any other device takes an evaluation of its own, which a large
plan can afford only for those that matter most. A head-end does not tell what its network would
read without one of its own devices, so those have no figures.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..arrays import Floats, Ints, Mask
from ..runtime.progress import Progress
from ..shadowing import one_hop
from ..shadowing.sole_daps import shares_heard_only_by_each
from ..shadowing.worlds import EXPECTED
from .assessment import Assessment
from .deployment import BEST_DAP
from .parts import affordable_rates, evaluate_without, has_capacity_limit
from .reach import UNKNOWN
from .read_rate import PROBABLE, dap_sets, is_one_hop
from .service import Service


def read_rates_without(assessment: Assessment, progress: Progress) -> Floats:
    """Return the expected read rate without each device, or NaN where it is not worked out.

    A group gets its own rates, without each device of the whole plan.
    """
    if not assessment.has_read_rate:
        return np.full(assessment.device_count, np.nan)
    joined, group = assessment.part_of or (assessment, None)
    read = joined.remembered("read without", lambda: _read_without_each(joined, progress))
    read = read.sum(axis=1) if group is None else read[:, group]
    return (100 * read / assessment.study.meters.customers.sum()).clip(0, 100)


def worst_failure_read_rate(assessment: Assessment, progress: Progress) -> float | None:
    """Return the lowest expected read rate without one device, or None if there is none."""
    if assessment.study.meters.has_head_end:  # The worst is likely to be a running one.
        return None
    rates = read_rates_without(assessment, progress)
    return None if np.isnan(rates).all() else float(np.nanmin(rates))


def service_with_failures(assessment: Assessment, progress: Progress) -> Service:
    """Return the service, with the meters that each device's failure cuts off.

    The service's own counts follow the safe routes. Here weak links count too if the plan counts on
    chance, and a repeater's meters also need room at their other DAPs.
    """
    service, dap_count = assessment.service(progress), len(assessment.deployment)
    lost = service.sole_meters_per_device
    if assessment.reach.is_weak is not None:
        lost[:] = UNKNOWN
        evaluated = _evaluated_devices(assessment, progress)
        if _has_one_pass(assessment):
            lost[:dap_count] = _no_longer_probable(assessment, service, progress)
    elif (assessment.deployment.assignment != BEST_DAP).any():
        worst = np.argsort(-service.sole_meters_per_repeater, kind="stable")
        evaluated = dap_count + worst[: affordable_rates(assessment)]
    else:
        evaluated = np.zeros(0, np.intp)
    lost[assessment.is_running] = UNKNOWN
    for device in evaluated[~assessment.is_running[evaluated]].tolist():
        after = evaluate_without(assessment, device, progress)
        lost[device] = max(assessment.covered_count - after.covered_count, 0)
    return replace(
        service, sole_meters_per_dap=lost[:dap_count], sole_meters_per_repeater=lost[dap_count:]
    )


def _read_without_each(assessment: Assessment, progress: Progress) -> Floats:
    """Return devices × groups: the customers that are expected to be read without each device."""
    meters = assessment.study.meters

    def read_by_group(of: Assessment) -> Floats:
        read = of.read_chances(progress).chance * meters.customers
        return np.bincount(meters.group_numbers, read, len(meters.group_names))

    now = read_by_group(assessment)
    read = np.full((assessment.device_count, len(now)), np.nan)
    if _has_one_pass(assessment):
        read[: len(assessment.deployment)] = now - _customers_unheard(assessment, progress)
    for device in _evaluated_devices(assessment, progress).tolist():
        read[device] = read_by_group(evaluate_without(assessment, device, progress))
    read[assessment.is_running] = np.nan
    return read


def _has_one_pass(assessment: Assessment) -> bool:
    """Tell whether the DAPs' figures come from one pass. A small mesh's are evaluated instead."""
    is_large = assessment.device_count > affordable_rates(assessment)
    return not has_capacity_limit(assessment) and (is_large or is_one_hop(assessment.study))


def _evaluated_devices(assessment: Assessment, progress: Progress) -> Ints:
    """Return the devices that get an evaluation of their own.

    If not all can, the worst by the safe routes take turns with the worst by the meters heard.
    """
    first = len(assessment.deployment) if _has_one_pass(assessment) else 0
    devices = first + np.flatnonzero(~assessment.is_running[first:])
    most = affordable_rates(assessment)
    if len(devices) <= most:
        return devices
    service, unheard = assessment.service(progress), _customers_unheard(assessment, progress)
    cut_off = service.sole_meters_per_device
    by_routes = devices[np.argsort(-cut_off[devices], kind="stable")]
    by_hearing = np.argsort(-unheard.sum(axis=1), kind="stable")
    by_hearing = by_hearing[np.isin(by_hearing, devices)][: most // 2]
    return np.append(by_hearing, by_routes[~np.isin(by_routes, by_hearing)])[:most]


def _customers_unheard(assessment: Assessment, progress: Progress) -> Floats:
    """Return DAPs × groups: the customers that only each DAP is expected to hear."""
    meters, (dap, meter, drop) = assessment.study.meters, _drops(assessment, progress)
    unheard = np.zeros((len(assessment.deployment), max(len(meters.group_names), 1)))
    np.add.at(unheard, (dap, meters.group_numbers[meter]), drop * meters.customers[meter])
    return unheard


def _no_longer_probable(assessment: Assessment, service: Service, progress: Progress) -> Ints:
    """Count, for each DAP, the meters that would have no safe route and be unlikely read."""
    dap, meter, drop = _drops(assessment, progress)
    is_exposed: Mask = assessment.reach.daps_in_range == 1
    has_no_route = is_exposed[meter] & (
        (service.primary_dap[meter] == dap) | assessment.is_weak[meter]
    )
    is_unlikely = assessment.read_chances(progress).chance[meter] - drop < PROBABLE
    return np.bincount(dap[has_no_route & is_unlikely], minlength=len(assessment.deployment))


def _drops(assessment: Assessment, progress: Progress) -> tuple[Ints, Ints, Floats]:
    """Return pairs of a DAP and a meter, and how far its chance of being heard drops without it."""
    study = assessment.study

    def find() -> tuple[Ints, Ints, Floats]:
        daps = dap_sets(study, assessment.deployment)
        if is_one_hop(study):
            return one_hop.drops_without_each(study.network, daps, progress)
        hops = study.network.max_hops
        return shares_heard_only_by_each(study.simulation, daps, hops, EXPECTED, progress)

    dap, meter, drop = assessment.remembered("drops", find)
    return dap, meter, drop * study.meters.winnable[meter]
