"""All the inputs of a run: a study for the core, and the layers that outputs refer to."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Ints
from ...ground import earth
from ...radio.meter_types import MeterType
from ...radio.model import Radio
from ...report.names import Names
from ...runtime.language import tr
from ...runtime.progress import Progress
from ...settings.kinds import Owner
from ...settings.table import MOST_HOPS
from ...study.sites import Meters, Poles
from ...study.study import Study
from ..run import Run
from .areas import restricted
from .at_poles import at_their_poles
from .coverage_table import read_routes
from .dap_types import read_types
from .daps import read_devices
from .existing import add_existing, add_repeaters
from .faults import Report, refuse
from .faulty_groups import Faults, without_faulty_groups
from .frame import Frame
from .meter_types import read_meter_types
from .obstacles import read_obstacles
from .plausibility import place, warn_of_shared_spots
from .points import PointLayer, read_points
from .settings import read_radio, read_requirements, read_values
from .site_values import read_site_values
from .tables import has_columns, read_table

#: The ends of the parts of the progress bar that the meters and the poles take.
_METERS_BAR, _POLES_BAR = 0.6, 0.85


@dataclass(frozen=True)
class Inputs:
    """A study, and the layers that its meters and poles were read from."""

    study: Study
    meters: PointLayer
    #: The layer that has a site for each of the study's poles.
    poles: PointLayer
    frame: Frame
    #: The sites of the DAPs and repeaters that a user has pinned in the panel.
    pinned: tuple[int, ...] = ()
    #: The record of `plan_file.pole_source`, or None while the poles are as a run has read them.
    pole_source: dict[str, Ints] | None = None

    @property
    def names(self) -> Names:
        """What reports call the meters and the poles."""
        return Names(self.meters.names, self.poles.names, not self.frame.is_local)


def read_inputs(run: Run, progress: Progress, radio: Radio | None = None) -> Inputs:
    """Read all that a new plan is made from. A bad value stops only the groups that it touches.

    A ``radio`` takes the place of the run's.
    """
    faults = Faults() if run.given("GROUP_FIELD") else None
    inputs = completed(run, read_sites(run, progress, faults, radio), progress)
    if faults is None:
        return inputs
    return replace(inputs, study=without_faulty_groups(inputs.study, faults, progress))


def read_meters(
    run: Run,
    sites: str,
    progress: Progress,
    faults: Faults | None = None,
    radio: Radio | None = None,
) -> Inputs:
    """Read the settings, the meters and the layer of ``sites``, which is not yet in the study."""
    radio = radio or read_radio(run)
    requirements = read_requirements(run)
    types = read_types(run, progress.quiet())
    meter_types = radio.meter_types(read_meter_types(run, progress.quiet()))
    report = faults.meters.append if faults else refuse
    header = has_columns(run.text("METER_POLE_FIELD")) if run.given("METER_POLE_FIELD") else None
    part = progress.part(0, _METERS_BAR)
    meters = read_points(run, "METERS", run.text("METER_ID"), part, header, report)
    poles = read_points(run, sites, run.text("POLE_ID"), progress.part(_METERS_BAR, _POLES_BAR))
    if len(meters) and np.array_equal(meters.xy, poles.xy):  # As a dialog opens.
        progress.warn(
            tr(
                "{meters} and {poles} are the same points. Check that you chose the right layers.",
                meters=meters.name,
                poles=poles.name,
            )
        )
    for layer in (meters, poles):
        warn_of_shared_spots(layer, progress)
    if run.given("METER_POLE_FIELD"):
        meters = at_their_poles(run, meters, poles, progress)
    frame = Frame.of([meters, poles], run.context.transformContext(), run.progress)
    no_poles = Poles(np.zeros((0, 3)))
    study = Study(
        _meters(run, meters, frame, meter_types, report), no_poles, radio, requirements, types
    )
    return Inputs(study, meters, poles, frame)


def read_sites(
    run: Run, progress: Progress, faults: Faults | None = None, radio: Radio | None = None
) -> Inputs:
    """Read the settings, the meters, the poles, and the existing DAPs and repeaters."""
    inputs = read_meters(run, "POLES", progress, faults, radio)
    layer, frame = inputs.poles, inputs.frame
    report = faults.poles.append if faults else refuse
    poles = Poles(
        place(layer, frame, keep_strays=False, report=report),
        name=layer.name,
        **read_values(run, Poles, Owner.POLES),
        **read_site_values(run, layer, Owner.POLES, report),
    )
    poles = restricted(run, poles, layer, frame, progress)
    if run.given("EXISTING_DAPS"):
        existing = read_devices(run, "EXISTING_DAPS", frame, inputs.study.meters, progress)
        poles, layer, _ = add_existing(existing, poles, layer, frame, inputs.study.types)
    poles, layer, repeaters = add_repeaters(run, poles, layer, frame, inputs.study.meters, progress)
    study = replace(inputs.study, poles=poles, repeaters=repeaters)
    return replace(inputs, study=study, poles=layer)


def completed(run: Run, inputs: Inputs, progress: Progress) -> Inputs:
    """Add to the inputs what needs all sites to be known: a coverage table, and obstacles."""
    study = inputs.study
    if run.given("EXISTING_REPEATERS") and not study.uses_repeaters:
        progress.warn(tr("EXISTING_REPEATERS is empty, so there are no repeaters."))
        study = study.within_its_hops()
    if run.has_input("COVERAGE"):
        part = progress.part(_POLES_BAR, 1)
        table = read_table(run, "COVERAGE", has_columns("pole_id", "meter_id"), part)
        listed = read_routes(table, inputs.meters, inputs.poles, part)
        study = replace(study, coverage_table=listed)
        hops = min(int(listed.hops.max(initial=1)), MOST_HOPS)
        # MAX_HOPS is 1 unless it is set, so with a table only 2 or more is a limit.
        if study.requirements.max_hops == 1 < hops and not run.given("HOPS_LIST"):
            progress.info(
                tr("The coverage table has up to {hops} hops, and all are used.", hops=hops)
            )
            study = replace(study, requirements=replace(study.requirements, max_hops=hops))
    if earth.located(study.meters.points).any():
        obstacles = read_obstacles(run, study.link_area, inputs.frame, progress)
        study = replace(study, obstacles=obstacles)
    return replace(inputs, study=study)


def _meters(
    run: Run, layer: PointLayer, frame: Frame, types: tuple[MeterType, ...], report: Report
) -> Meters:
    meters = Meters(
        place(layer, frame, keep_strays=True, report=report),
        name=layer.name,
        **read_values(run, Meters, Owner.METERS),
        **read_site_values(run, layer, Owner.METERS, report),
    )
    if field := run.text("METER_TYPE_FIELD"):
        meters = meters.typed_by(layer.references(field, (known.name for known in types)), types)
    if not run.given("GROUP_FIELD"):
        return meters
    return meters.grouped_by(layer.values(run.text("GROUP_FIELD"), required=True))
