"""The worlds in which some DAPs hear each meter, directly or through relays."""

from __future__ import annotations

import copy
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..arrays import Ints, Mask, Matrix, batches, pattern_of_pairs
from ..ground.neighbours import Neighbours
from ..network.channel import CUTOFF_SIGMAS
from ..network.links import RelayGraph
from ..network.network import Network
from ..network.reach import count_hops, extend_reach
from ..network.repeaters import Backbone, RepeaterNetwork
from ..runtime.progress import Progress
from .direct_links import DapSet, DirectLinks, Prospects, all_links_of, direct_links
from .relay_links import RelayLinks
from .worlds import WORLDS_PER_WORD, LinkDraws, MeterDraws, Worlds, rated

#: In place of a kind of DAP: the links between meters.
_RELAYS = -1
#: Where meters cannot hear each other at all, cells are this wide.
_NARROWEST_CELL_M = 1.0
#: Small towns are searched in several worlds at once, up to so many links in all.
_LINKS_PER_SEARCH = 1_000_000
_LINKS_PER_BATCH = 100_000
#: The first search has only so many worlds, in case the time is short.
_FIRST_WORLDS = 4


class _Links(NamedTuple):
    """Some links, and words × links: the worlds in which each works."""

    source: Ints
    meter: Ints
    masks: Ints
    #: Whether each carries the readings of other meters too.
    carries: Mask

    @classmethod
    def joined(cls, parts: Iterable[_Links]) -> _Links:
        return cls(*(np.concatenate(column, axis=-1) for column in zip(*parts)))

    def take(self, which: Ints | Mask) -> _Links:
        return _Links(*(column[..., which] for column in self))

    def working(
        self, word: int, first: int, count: int, meter_count: int
    ) -> tuple[Ints, Ints, Ints]:
        """Return the world, from 0, and the two ends of each link that works in some worlds.

        The meters are numbered on through those worlds.
        """
        bits = np.uint64(1) << np.arange(first, first + count, dtype=np.uint64)
        world, link = np.nonzero(self.masks[word] & bits[:, None])
        return world, self.source[link], world * meter_count + self.meter[link]


class _Heard:
    """Words × meters: the worlds in which each is heard at all, and those in which it can relay."""

    def __init__(self, words: int, meter_count: int) -> None:
        self.at_all, self.relaying = np.zeros((2, words, meter_count), np.uint64)

    def add(self, links: _Links) -> None:
        """Add some links from poles, which are sorted by meter."""
        if not len(links.meter):
            return
        starts = np.flatnonzero(np.diff(links.meter, prepend=-1))
        meters = links.meter[starts]
        self.at_all[:, meters] |= np.bitwise_or.reduceat(links.masks, starts, axis=1)
        self.relaying[:, meters] |= np.bitwise_or.reduceat(links.masks * links.carries, starts, 1)


class Simulation:
    """A network's links in many worlds, kept for every deployment that is tried on it.

    Results are words × meters, with a bit for each world. The hop limit is the caller's.
    """

    def __init__(self, network: Network, town_meters: int) -> None:
        self._network, self._town_meters = network, town_meters
        self._meter_draws: dict[int, MeterDraws] = {}
        self._link_draws: dict[tuple[int, Worlds], LinkDraws] = {}
        self._relay_links: list[RelayLinks] = []
        #: For a group and some worlds: its backbone, and the links from that to the meters.
        self._backbones: dict[tuple[int, Worlds], tuple[Simulation, _Links]] = {}
        #: For a DAP's kind, site and group, the hops and some worlds: what it hears by itself.
        self._alone: dict[tuple[int, int, int | None, int, Worlds], tuple[Ints, Ints]] = {}

    def with_repeaters_of(self, network: Network) -> Simulation:
        """Return the simulation of a network that differs at most in its repeaters and hops."""
        if _repeaters_of(network) == _repeaters_of(self._network):
            return self
        other = copy.copy(self)
        other._network, other._backbones, other._alone = network, {}, {}
        return other

    def heard(
        self, daps: Sequence[DapSet], max_hops: int, worlds: Worlds, progress: Progress
    ) -> Ints:
        """Return the worlds in which any of some DAPs hears each meter."""
        return self._search(daps, max_hops, worlds, progress).at_all

    def heard_by_each(
        self, daps: Sequence[DapSet], max_hops: int, worlds: Worlds, progress: Progress
    ) -> tuple[Ints, Ints, Ints]:
        """Return the pairs of a DAP and a meter that it ever hears, and the worlds of each pair.

        Each DAP takes a search of its own.
        """
        none = np.zeros(0, np.intp)
        parts = [(none, none, np.zeros((worlds.words, 0), np.uint64))]
        for dap_set in daps:
            for number, dap in dap_set.one_by_one():
                meters, masks = self._heard_by(dap, max_hops, worlds, progress)
                parts.append((np.full(len(meters), number), meters, masks))
        number, meter, masks = (np.concatenate(column, axis=-1) for column in zip(*parts))
        return number, meter, masks

    def reach_by_world(
        self,
        kind: Ints,
        site: Ints,
        max_hops: int,
        sigmas: float,
        worlds: Worlds,
        progress: Progress,
        counts_hops: bool = False,
    ) -> Iterator[Matrix]:
        """Yield what each of many DAPs reaches, for some worlds at a time: DAPs × worlds · meters.

        Direct links that are more than ``sigmas`` under the sensitivity are left out. If it
        ``counts_hops``, which is slower, each entry is the fewest hops.
        """
        meters, points = len(self._network.meters), self._network.pole_points[site]
        direct = _Links.joined(self._direct(kind, site, sigmas, worlds, progress))
        carrying, own_only = direct.take(direct.carries), direct.take(~direct.carries)
        links = self._relays(progress)
        masks = links.draw(self.draws(_RELAYS, worlds), progress)[:, links.pair]
        relay = _Links(links.relay, links.meter, masks, np.ones(len(links.meter), bool))
        most = max(_LINKS_PER_SEARCH // (len(direct.meter) + len(relay.meter) + 1), 1)

        for word in range(worlds.words):
            first = 0
            while first < WORLDS_PER_WORD:
                wanted = WORLDS_PER_WORD if word else max(first, _FIRST_WORLDS)
                count = min(most, wanted, WORLDS_PER_WORD - first)
                # Each world is a copy of the town, with its own block of meters.
                shape, copies = (len(site), count * meters), (word, first, count, meters)
                world, source, meter = relay.working(*copies)
                outgoing = pattern_of_pairs(world * meters + source, meter, (shape[1], shape[1]))
                graph = RelayGraph.of(outgoing, is_symmetric=False)
                to_daps = pattern_of_pairs(*carrying.working(*copies)[1:], shape)
                search = count_hops if counts_hops else extend_reach
                reach = search(to_daps, graph, points, max_hops, progress.quiet())
                unrelayed = pattern_of_pairs(*own_only.working(*copies)[1:], shape)
                yield (reach - reach.multiply(unrelayed) if counts_hops else reach) + unrelayed
                first += count

    def draws(self, kind: int, worlds: Worlds) -> LinkDraws:
        """Return the draws of the links from a kind of DAP."""
        network = self._network
        if worlds.seed not in self._meter_draws:
            cell_m = max(network.relay.model.cutoff_m(0), _NARROWEST_CELL_M)
            self._meter_draws[worlds.seed] = MeterDraws(network.meters.points, cell_m, worlds.seed)
        if (kind, worlds) not in self._link_draws:
            channel = network.relay if kind == _RELAYS else network.direct[kind]
            self._link_draws[kind, worlds] = LinkDraws(
                channel, self._meter_draws[worlds.seed], worlds
            )
        return self._link_draws[kind, worlds]

    def _search(
        self, daps: Sequence[DapSet], max_hops: int, worlds: Worlds, progress: Progress
    ) -> _Heard:
        """Find the worlds in which some DAPs hear each meter."""
        network = self._network
        heard = _Heard(worlds.words, len(network.meters))

        def may_gain(best: Prospects) -> Mask:
            masks = self.draws(best.kind, worlds).at_best(
                best.meter, best.distance_m, best.margin_db
            )
            return (masks & ~heard.relaying[:, best.meter]).any(axis=0)

        for links in direct_links(network, daps, may_gain, progress):
            heard.add(self._draw(links, worlds))
        self._add_relayed(heard, daps, max_hops, worlds, progress)
        return heard

    def _heard_by(
        self, dap: DapSet, max_hops: int, worlds: Worlds, progress: Progress
    ) -> tuple[Ints, Ints]:
        """Return the meters that a set of one DAP ever hears, and the worlds of each."""
        network, group = self._network, None if dap.group is None else dap.group.item()
        if (key := (dap.kind, dap.sites.item(), group, max_hops, worlds)) in self._alone:
            return self._alone[key]
        links = self._draw(all_links_of(dap, network, self._near, progress), worlds)
        links = links.take(links.masks.any(axis=0))
        meters, masks = links.meter, links.masks
        if max_hops > 1:
            heard = _Heard(worlds.words, len(network.meters))
            heard.add(links)
            self._add_relayed(heard, [dap], max_hops, worlds, progress)
            meters = np.flatnonzero(heard.at_all.any(axis=0))
            masks = heard.at_all[:, meters]
        return self._alone.setdefault(key, (meters, masks))

    def _draw(self, links: DirectLinks, worlds: Worlds) -> _Links:
        """Draw the worlds in which some links from DAPs work."""
        channel = self._network.direct[links.kind]
        ratings = rated(channel, links.site, links.distance_m, links.margin_db)
        masks = self.draws(links.kind, worlds).masks(links.site, links.meter, *ratings)
        return _Links(links.dap, links.meter, masks, links.is_routable | (not worlds.is_cautious))

    def _direct(
        self, kind: Ints, site: Ints, sigmas: float, worlds: Worlds, progress: Progress
    ) -> Iterator[_Links]:
        """Yield all the links of some DAPs that ever work. Their source is the DAP's place."""
        for channel, places in self._network.by_kind(kind):
            its_kind, cutoff_m = int(kind[places[0]]), channel.cutoff_m(sigmas)
            points = channel.sources.points[site[places]]
            links_each = self._near.estimate_within(points, cutoff_m) / len(places)
            for batch in batches(np.full(len(places), links_each), _LINKS_PER_BATCH):
                progress.check()
                dap, meters = self._near.within(points[batch], cutoff_m)
                place = places[batch][dap]
                kept, distance_m, margin_db, spare_db = channel.possible(
                    site[place], meters, sigmas, progress
                )
                ends = place[kept].astype(np.int32), site[place[kept]], meters[kept]
                links = self._draw(
                    DirectLinks(its_kind, *ends, distance_m, margin_db, spare_db > 0), worlds
                )
                yield links.take(links.masks.any(axis=0))

    def _add_relayed(
        self,
        heard: _Heard,
        daps: Sequence[DapSet],
        max_hops: int,
        worlds: Worlds,
        progress: Progress,
    ) -> None:
        """Add to what some DAPs hear directly what they hear over repeaters and relays."""
        network = self._network

        def relay(hops: int) -> None:
            if hops and network.meters.may_relay.any() and heard.relaying.any():
                draws = self.draws(_RELAYS, worlds)
                heard.relaying = self._relays(progress).spread(
                    heard.relaying, draws, hops, progress
                )
                heard.at_all |= heard.relaying

        if not isinstance(network, RepeaterNetwork):
            relay(max_hops - 1)
            return
        for hops in range(1, max_hops):
            relay(1)
            for backbone in network.backbones:
                heard.add(self._repeated(backbone, daps, hops, worlds, progress))

    def _repeated(
        self,
        backbone: Backbone,
        daps: Sequence[DapSet],
        hops: int,
        worlds: Worlds,
        progress: Progress,
    ) -> _Links:
        """Return the links from repeaters, in the worlds where those are so near to some DAPs."""
        if (key := (backbone.group, worlds)) not in self._backbones:
            plain = np.zeros(len(backbone.sites), np.intp)
            links = _Links.joined(
                self._direct(plain, backbone.sites, CUTOFF_SIGMAS, worlds, progress)
            )
            order = np.flatnonzero(backbone.is_member[links.meter])
            order = order[np.argsort(links.meter[order], kind="stable")]
            among_poles = Simulation(backbone.network, len(backbone.sites))
            self._backbones[key] = among_poles, links.take(order)
        among_poles, links = self._backbones[key]
        usable = [dap_set.for_group(backbone.group) for dap_set in daps]
        is_linked = among_poles._search(usable, hops, worlds, progress).relaying
        links = links.take(is_linked.any(axis=0)[links.source])
        return links._replace(masks=links.masks & is_linked[:, links.source])

    def _relays(self, progress: Progress) -> RelayLinks:
        """Return the links between the meters, which are found when they are first needed."""
        if not self._relay_links:
            relay, group = self._network.relay, self._network.group
            self._relay_links.append(RelayLinks(relay, group, self._town_meters, progress))
        return self._relay_links[0]

    @cached_property
    def _near(self) -> Neighbours:
        return Neighbours(self._network.meters.points)


def _repeaters_of(network: Network) -> list[tuple[int, int]]:
    """Return the site and the group of each of a network's repeaters."""
    if not isinstance(network, RepeaterNetwork):
        return []
    return list(zip(network.repeater_site.tolist(), network.repeater_group.tolist()))
