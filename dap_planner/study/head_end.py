"""A study that believes its head-end: the checks of READ_FIELD, and what follows from it."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..arrays import Floats, Mask
from ..errors import InputError
from ..ground import earth
from ..ground.neighbours import Neighbours
from ..network.network import Network
from ..radio.model import Radio
from ..running.silence import explain_silence
from ..runtime.language import tr
from ..runtime.progress import Progress
from .dap_types import PLAIN
from .study import Study


def with_head_end(study: Study, progress: Progress) -> Study:
    """Return the study in which the existing devices read just the meters that they really do."""
    meters, poles = study.meters, study.poles
    if not meters.has_head_end:
        return study
    is_running = poles.existing if poles.running is None else poles.running
    _check(study, is_running, progress)
    radio = _centred(study.radio, poles.points[is_running], meters.points[meters.is_in_service])
    study = replace(study, radio=radio, poles=replace(poles, running=is_running))
    network = replace(study, meters=replace(meters, silence=None)).network
    devices = np.zeros((len(study.kinds), len(poles)), bool)
    devices[poles.standing_kind[is_running], np.flatnonzero(is_running)] = True
    devices[PLAIN, study.running_repeaters] = True
    hops = _hops(study, network, devices, progress)
    silence = explain_silence(network, devices, meters.is_read, hops, progress.quiet())
    return replace(study, meters=replace(meters, silence=silence))


def _check(study: Study, is_running: Mask, progress: Progress) -> None:
    """Refuse what cannot be known from a head-end, and warn of what it leaves out."""
    meters, max_hops = study.meters, study.requirements.max_hops
    if not is_running.any():
        raise InputError(
            tr("READ_FIELD tells of a running network. Give its DAPs as EXISTING_DAPS.")
        )
    if not study.network.direct[0].model.has_shadowing:
        raise InputError(
            tr(
                "READ_FIELD needs a radio with shadowing, and with this {name} nothing is left to "
                "chance. Use a radio profile or one of today's radios.",
                name=study.network.direct[0].model.chosen_by,
            )
        )
    if meters.read_hops is not None and (most := meters.read_hops[meters.is_read].max(initial=0)):
        if most > max_hops:
            raise InputError(
                tr(
                    "READ_HOPS_FIELD has meters that are read over {most} hops, but MAX_HOPS is "
                    "{hops:g}. Set it to the running network's limit.",
                    most=most,
                    hops=max_hops,
                )
            )
    elif study.network.has_relays:
        progress.warn(
            tr(
                "Without READ_HOPS_FIELD, the hops of the meters that are read are the model's "
                "estimate. Give them, to tell a dead radio from the end of the mesh."
            )
        )
    if np.isfinite(study.capacities).any():
        progress.warn(
            tr(
                "READ_FIELD does not say which DAP carries each meter, so the capacity counts only "
                "the customers that are not read yet. Check the running DAPs' load yourself."
            )
        )


def _hops(study: Study, network: Network, devices: Mask, progress: Progress) -> Floats:
    """Return each meter's hops in the running network, as `Nodes.hops` has them.

    A read meter whose hops were not given has those of its safe route, or else the most.
    """
    meters, max_hops = study.meters, network.max_hops
    hops = np.full(len(meters), float(max_hops if network.has_relays else 1))
    given = np.zeros(len(meters)) if meters.read_hops is None else meters.read_hops
    if network.has_relays:
        if not given[meters.is_read].all():
            for count, reached in enumerate(network.reached_by_hop(devices, progress.quiet()), 1):
                hops[reached] = count
        hops = np.where(given > 0, given, hops)
    return np.select([meters.is_read, meters.is_unread], [hops, max_hops + 1], np.nan)


def _centred(radio: Radio, daps: Floats, meters: Floats) -> Radio:
    """Return the radio in which a new pole is like the running DAPs that most meters are near.

    A plain mean of the DAPs' levels would count an outlying mast as much as one in the town.
    """
    if radio.fitted is None or (line := radio.fitted.direct) is None or len(line.daps) < 2:
        return radio
    same, surveyed = line.daps_at(daps)
    _, nearest = Neighbours(daps[same]).nearest(meters[earth.located(meters)], 1)
    if len(same) < 2 or not len(nearest):
        return radio
    share = np.bincount(nearest, minlength=len(same)) / len(nearest)
    level_db = float(share @ [line.daps[number].offset_db for number in surveyed])
    line = replace(
        line,
        loss_db=line.loss_db - level_db,
        daps=tuple(replace(dap, offset_db=dap.offset_db - level_db) for dap in line.daps),
        dap_count=max(round(1 / float(share @ share)), 2),
    )
    return replace(radio, fitted=replace(radio.fitted, direct=line))
