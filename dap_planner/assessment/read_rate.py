"""The share of customers whose meter gets through, by the model in `network.shadowing`."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ..arrays import Floats, Mask
from ..ground import earth
from ..network.channel import Channel
from ..network.shadowing import DapSet, Mesh, Precision, ReadChances, direct_misses, one_hop
from ..runtime.progress import Progress
from ..study.study import Study
from ..survey.channels import channels
from .deployment import EVERY_GROUP, UNASSIGNED, Deployment

#: For the radio as it is: each meter's chance to a few hundredths, and the rate to 0.05 points.
_AS_IT_IS = Precision(draws=200, error=0.0005, work=3000)
#: For a worse radio only the rate is shown, and only as a warning of what could be.
_IF_WORSE = Precision(draws=8, error=0.002, work=600)


def has_read_rate(study: Study) -> bool:
    """A coverage table, a known range and the thesis's radios leave nothing to chance."""
    models = study.new_dap_links + [study.radio.relay] * (study.requirements.max_hops > 1)
    return study.listed is None and any(model.has_shadowing for model in models)


def read_chances(
    study: Study,
    deployment: Deployment,
    in_range: Mask,
    worse_db: Sequence[float],
    progress: Progress,
) -> list[ReadChances]:
    """For a radio that is each of so many dB worse. The meters ``in_range`` have a route."""
    meters, max_hops = study.meters, int(study.requirements.max_hops)
    direct, relay = channels(study, deployment.table(study))
    daps = list(_dap_sets(study, deployment, direct))
    misses = direct_misses(daps, meters.points, meters.group_numbers, worse_db, progress)
    if max_hops == 1 or not daps or not earth.located(meters.points).any():
        found = [one_hop(miss) for miss in misses]
    else:
        mesh = Mesh(relay, meters.group_numbers, max_hops, progress)
        found = [
            mesh.simulate(
                miss, meters.customers, handicap_db, _IF_WORSE if handicap_db else _AS_IT_IS
            )
            for miss, handicap_db in zip(misses, worse_db)
        ]
    return [
        replace(one, chance=_with_room(study, deployment, in_range, one.chance)) for one in found
    ]


def _dap_sets(study: Study, deployment: Deployment, direct: list[Channel]) -> Iterator[DapSet]:
    is_located = earth.located(study.poles.points[deployment.site])
    is_shared = (deployment.group == EVERY_GROUP) | (not study.meters.group_names)
    for kind, channel in enumerate(direct):
        own = (deployment.kind == kind) & is_located
        if (own & is_shared).any():
            yield DapSet(channel, deployment.site[own & is_shared])
        if (own & ~is_shared).any():
            yield DapSet(
                channel, deployment.site[own & ~is_shared], deployment.group[own & ~is_shared]
            )


def _with_room(study: Study, deployment: Deployment, in_range: Mask, chance: Floats) -> Floats:
    """A meter that no DAP has room for is not read. Those with no route share the spare room."""
    customers, capacity = study.meters.customers, study.capacities[deployment.kind].sum()
    has_room = in_range & (deployment.assignment != UNASSIGNED)
    spare, lucky = (
        max(capacity - customers[has_room].sum(), 0),
        (customers * chance)[~in_range].sum(),
    )
    return chance * np.where(in_range, has_room, spare / lucky if lucky > spare else 1)
