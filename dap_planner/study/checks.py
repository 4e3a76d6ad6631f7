"""All the checks of a study, which come once and before any work."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..runtime.language import tr
from ..runtime.progress import Progress
from ..settings.checks import check_number
from ..settings.kinds import Owner, SiteValue
from ..settings.table import MOST_NUMBER, settings_of
from .diagnosis import check_sites
from .head_end import with_head_end
from .heights import height_doubts, with_surveyed_heights
from .options import check_options
from .study import Study
from .table import usable_routes
from .traffic import check_traffic


def checked(study: Study, progress: Progress) -> Study:
    """Check a study, and return it mended.

    Its survey gets the heights that its poles tell, and its coverage table loses impossible rows.
    """
    _check_site_values(study)
    check_options(study, progress)
    for doubt in height_doubts(study):
        progress.warn(doubt)
    study = with_surveyed_heights(study)
    check_traffic(study, progress)
    check_sites(study, progress)
    study = with_head_end(study, progress)
    if study.coverage_table is None:
        return study
    return replace(study, coverage_table=usable_routes(study, study.coverage_table, progress))


def _check_site_values(study: Study) -> None:
    """Refuse a meter's or a pole's number that is too large to reckon with."""
    for owner, sites in ((Owner.METERS, study.meters), (Owner.POLES, study.poles)):
        for setting in settings_of(owner, SiteValue):
            if (values := getattr(sites, setting.attribute)) is not None:
                numbers = values.astype(float)
                check_number(
                    f"{sites.name}: “{tr(setting.column_label or setting.label)}”",
                    # A count that was too large for an integer has become negative.
                    np.fmax.reduce(np.abs(numbers) if setting.least >= 0 else numbers, initial=0),
                    most=MOST_NUMBER if setting.most is None else setting.most,
                    is_whole=setting.is_whole,
                )
