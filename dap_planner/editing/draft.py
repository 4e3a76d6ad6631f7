"""A user's decisions about a plan.

An edit gives a new draft, so the old one is its undo.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Ints, Mask
from ..assessment.deployment import EVERY_GROUP, UNASSIGNED, Deployment, renumbered
from ..errors import InputError
from ..runtime.language import tr
from ..study.dap_types import NO_KIND
from ..study.repeaters import Repeaters
from ..study.sites import NO_POLE, Poles
from ..study.study import Study


@dataclass(frozen=True, eq=False)
class Draft:
    """The DAPs and repeaters that a user has placed and pinned, and the poles that may have one.

    They are named by their sites. Of several on one pole, an edit takes the first, and a DAP
    before a repeater.
    """

    #: The DAPs as they were saved or planned, and then those that were added.
    first: Deployment
    #: For each of them: where it stands now, or `NO_POLE`; and whether planning must keep it.
    site: Ints
    is_pinned: Mask
    #: For each pole, whether it may have a new DAP.
    allowed: Mask
    #: For each pole, whether it may have no new repeater either.
    excluded: Mask
    repeaters: Repeaters
    #: For each repeater, whether planning must keep it.
    is_repeater_pinned: Mask
    #: The sites of the devices that a head-end has told of, which must stay as they are.
    running: Ints

    @classmethod
    def of(cls, study: Study, placed: Deployment, pinned: Ints) -> Draft:
        """Return the unedited draft of a plan, with the devices on some sites pinned."""
        poles = study.poles
        excluded = np.zeros(len(poles), bool) if poles.excluded is None else poles.excluded
        running = np.append(placed.site[placed.existing], study.running_repeaters)
        running = running if study.meters.has_head_end else running[:0]
        return cls._of(placed, study.repeaters, pinned, poles.is_allowed, excluded, running)

    @classmethod
    def _of(
        cls,
        placed: Deployment,
        repeaters: Repeaters,
        pinned: Ints,
        allowed: Mask,
        excluded: Mask,
        running: Ints,
    ) -> Draft:
        is_pinned = np.isin(placed.site, pinned)
        is_repeater_pinned = np.isin(repeaters.site, pinned)
        return cls(
            placed,
            placed.site,
            is_pinned,
            allowed,
            excluded,
            repeaters,
            is_repeater_pinned,
            running,
        )

    def settled(self, placed: Deployment, repeaters: Repeaters) -> Draft:
        """Return a draft with the same pins and allowed poles that starts from other devices."""
        return self._of(placed, repeaters, self.pinned, self.allowed, self.excluded, self.running)

    def poles_of(self, study: Study) -> Poles:
        """Return a study's poles, with those that the draft allows and excludes."""
        return replace(study.poles, allowed=self.allowed, excluded=self.excluded)

    @property
    def sites(self) -> Ints:
        """The site of each DAP that has not been deleted."""
        return self.site[self.site != NO_POLE]

    @property
    def device_sites(self) -> Ints:
        """The sites of the DAPs, and then those of the repeaters."""
        return np.append(self.sites, self.repeaters.site)

    @property
    def pinned(self) -> Ints:
        """The sites of the devices that planning again must keep."""
        of_daps = self.site[self.is_pinned & (self.site != NO_POLE)]
        return np.append(of_daps, self.repeaters.site[self.is_repeater_pinned])

    def deployment(self) -> Deployment:
        """Return the DAPs as they stand after the edits.

        A DAP that was moved has its new pole's cost, and none of its old meters.
        """
        first, stays = self.first, self.site == self.first.site
        number = np.where(stays, np.arange(len(first)), UNASSIGNED)
        edited = replace(
            first,
            site=self.site,
            cost=np.where(stays, first.cost, np.nan),
            assignment=renumbered(first.assignment, number),
        )
        return edited.take(np.flatnonzero(self.site != NO_POLE))

    def added(self, site: int, kind: int = NO_KIND) -> Draft:
        """Return the draft with a new DAP on a free pole."""
        self._check_free(site)
        first = self.first.with_dap(site, kind, EVERY_GROUP)
        site_now, is_pinned = np.append(self.site, site), np.append(self.is_pinned, False)
        return replace(self, first=first, site=site_now, is_pinned=is_pinned)

    def with_repeater(self, site: int, cost: float) -> Draft:
        """Return the draft with a new repeater on a free pole."""
        self._check_free(site)
        repeaters = self.repeaters.joined(Repeaters.on(np.array([site]), cost))
        is_pinned = np.append(self.is_repeater_pinned, False)
        return replace(self, repeaters=repeaters, is_repeater_pinned=is_pinned)

    def moved(self, site: int, target: int) -> Draft:
        """Return the draft with a site's device moved to a free pole."""
        self._check_free(target)
        self._check_may_go(site)
        if site in self.sites:
            return replace(self, site=_with(self.site, self._dap_on(site), target))
        sites = _with(self.repeaters.site, self._repeater_on(site), target)
        return replace(self, repeaters=replace(self.repeaters, site=sites))

    def without(self, site: int) -> Draft:
        """Return the draft with a site's device deleted."""
        self._check_may_go(site)
        if site in self.sites:
            return replace(self, site=_with(self.site, self._dap_on(site), NO_POLE))
        return self._with_only(np.arange(len(self.repeaters)) != self._repeater_on(site))

    def with_pin(self, site: int, is_pinned: bool) -> Draft:
        """Return the draft with a site's devices pinned or unpinned."""
        return replace(
            self,
            is_pinned=np.where(self.site == site, is_pinned, self.is_pinned),
            is_repeater_pinned=np.where(
                self.repeaters.site == site, is_pinned, self.is_repeater_pinned
            ),
        )

    def with_pole(self, sites: Ints | int, is_allowed: bool) -> Draft:
        """Return the draft with new devices allowed or forbidden on some poles.

        A pole that is forbidden loses its device. Give poles that are merged together.
        """
        allowed = _with(self.allowed, sites, is_allowed)
        draft = replace(self, allowed=allowed, excluded=_with(self.excluded, sites, not is_allowed))
        if is_allowed:
            return draft
        self._check_may_go(sites)
        draft = replace(draft, site=np.where(np.isin(self.site, sites), NO_POLE, self.site))
        return draft._with_only(~np.isin(self.repeaters.site, sites))

    def _with_only(self, is_kept: Mask) -> Draft:
        """Return the draft with only some of its repeaters."""
        is_pinned = self.is_repeater_pinned[is_kept]
        return replace(self, repeaters=self.repeaters.take(is_kept), is_repeater_pinned=is_pinned)

    def _dap_on(self, site: int) -> int:
        return int(np.argmax(self.site == site))

    def _repeater_on(self, site: int) -> int:
        if site not in self.repeaters.site:
            raise InputError(tr("That pole has no DAP or repeater."))
        return int(np.argmax(self.repeaters.site == site))

    def _check_may_go(self, sites: Ints | int) -> None:
        if np.isin(sites, self.running).any():
            raise InputError(
                tr(
                    "That device is a part of the running network. The head-end does not tell what "
                    "would be read without it, so it must stay. To see the model's estimate, plan "
                    "without a read field."
                )
            )

    def _check_free(self, site: int) -> None:
        if site in self.device_sites:
            raise InputError(tr("That pole already has a DAP or a repeater. Choose another."))


def _with(array: Ints, place: Ints | int, value: object) -> Ints:
    """Return a copy of an array with a value set at some places."""
    changed = array.copy()
    changed[place] = value
    return changed
