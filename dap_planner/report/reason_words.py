"""Why a meter is not covered, and what would cure that, in words."""

from __future__ import annotations

from ..assessment.reasons import Reason
from ..explanation.change import Change
from ..runtime.language import tr
from ..study.study import Study
from .names import Names


def reason_names() -> dict[Reason, str]:
    """Return the words for each reason why a meter is not covered."""
    return {
        Reason.TOO_FAR: tr("Too far from any pole"),
        Reason.TERRAIN: tr("The terrain is in the way"),
        Reason.BUILDINGS: tr("Buildings are in the way"),
        Reason.HOPS: tr("Too many hops from any pole"),
        Reason.AREA: tr("Its poles may have no DAP"),
        Reason.TOO_FEW_POLES: tr("Too few poles reach it"),
        Reason.CAPACITY: tr("No DAP has room for it"),
        Reason.LEFT_OUT: tr("None of its poles has a DAP for it"),
        Reason.NO_GEOMETRY: tr("No position"),
        Reason.SILENT: tr("Unread, though it should be heard"),
    }


def cure_text(change: Change, study: Study, names: Names) -> str:
    """Return the words for a change that would cure a meter, with no full stop."""
    if change.more_capacity:
        return tr("Room for {count:,} more customers at each DAP", count=change.more_capacity)
    pole, parts = names.poles[change.site], []
    if change.is_repeater:
        return tr("A repeater on pole {pole}", pole=pole)
    if change.is_new and change.kind:
        kind = study.kinds[change.kind].name
        parts.append(tr("A DAP of the type “{kind}” on pole {pole}", kind=kind, pole=pole))
    elif change.is_new:
        parts.append(tr("A DAP on pole {pole}", pole=pole))
    if change.is_new and not study.poles.is_allowed[change.site]:
        parts.append(tr("which is not allowed one now"))
    if change.mast_m and change.is_new:
        parts.append(tr("on a mast of {height} m", height=change.mast_m))
    elif change.mast_m:
        mast = tr("A mast of {height} m for the DAP on {pole}", height=change.mast_m, pole=pole)
        parts.append(mast)
    if change.more_hops:
        hops = study.requirements.max_hops + change.more_hops
        with_it = tr("and a limit of {hops:g} hops", hops=hops)
        parts.append(with_it if parts else tr("A limit of {hops:g} hops", hops=hops))
    if change.gain_db:
        with_it = tr("and {gain} dB more on every link", gain=change.gain_db)
        parts.append(with_it if parts else tr("{gain} dB more on every link", gain=change.gain_db))
    return ", ".join(parts)
