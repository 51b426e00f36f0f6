"""Chooses the streets to build, by what they would do for some known routes of each trip.

It is greedy: it takes the stretch of a corridor with the best gain per metre, again and again. A
trip often needs several stretches, so one that only comes nearer to being connected counts in part.
"""

from copy import deepcopy
from typing import NamedTuple, Self

import numpy as np

from routing.arrays import Bools, Floats, Ints, offsets_of
from routing.checkpoints import checkpoint
from routing.demand.corridors import STRAIGHT, bearings_of, chained, corridors_of
from routing.indexes import index_of
from routing.network.network import Network
from routing.network.sides import opposite, street_of
from routing.network.streets import Rank, turn_angles
from routing.search.stretch_gains import Credit, Row, Standing, best_stretch

_OVERHEAD = 60.0  # metres that count against a new link, so that links are few and not a scatter
_LONGEST = 1500.0  # metres that are added at once
_SHORT = 120  # metres: such a stretch joins the link that it ends at, even round a corner


class KnownRoutes(NamedTuple):
    """Routes within their trips' budgets. A *use* is one route's unpreferred time on one street."""

    trip: Ints  # of each route
    excess: Ints  # its unpreferred milliseconds over the tolerance
    route: Ints  # of each use
    street: Ints
    saving: Ints

    @classmethod
    def joined(cls, parts: list[Self]) -> Self:
        """Returns the routes of all the parts."""
        firsts = offsets_of([len(part.trip) for part in parts])
        moved = (p._replace(route=p.route + first) for p, first in zip(parts, firsts, strict=False))
        nothing = [np.empty(0, np.int64)] * len(cls._fields)
        return cls(*map(np.concatenate, zip(nothing, *moved, strict=True)))

    def without_connected(self) -> Self:
        """Returns the same routes without the uses of those that are within the tolerance."""
        kept = self.excess[self.route] > 0
        return type(self)(self.trip, self.excess, *(each[kept] for each in self[2:]))


class Choice:
    """The choice of links for some trips, given their weights and their known routes."""

    def __init__(
        self, network: Network, known: KnownRoutes, weights: Floats, credit: Credit
    ) -> None:
        self._network, self._known, self._weights, self._credit = network, known, weights, credit
        self._streets = network.mapped_streets("A missing link")
        used = np.unique(known.street)
        self._corridors = corridors_of(network, used[self._streets.rank[used] != Rank.FERRY])

    def links(self, metres: float) -> list[Ints]:
        """Returns links of at most so many metres in all. Each is a row of sides."""
        return self._joined(self._stretches(self._built(metres)))

    def _standing(self, built: Ints) -> Standing:
        """Returns how far routes and trips are from being connected with some streets built."""
        known, is_built = self._known, np.zeros(len(self._streets), np.bool_)
        is_built[built] = True
        spared = is_built[known.street]
        excess = known.excess.copy()
        np.subtract.at(excess, known.route[spared], known.saving[spared])
        least = np.full(len(self._weights), np.iinfo(np.int64).max)
        np.minimum.at(least, known.trip, excess)
        return Standing(known.trip, excess, least, self._weights)

    def _built(self, metres: float) -> Bools:
        """Returns which streets of the corridors to build."""
        (sides, goes_on), known = self._corridors, self._known
        streets, junction = street_of(sides), self._network.side_junction
        place = np.full(len(self._streets), len(sides))
        place[streets] = np.arange(len(sides))
        uses = np.argsort(place[known.street], kind="stable")
        first_use = offsets_of(np.bincount(place[known.street], minlength=len(sides) + 1))
        lengths, is_built = self._streets.lengths(streets), np.zeros(len(sides), np.bool_)
        by_street = first_use, known.route[uses], known.saving[uses]
        is_touched = np.zeros(len(self._network.junction_names), np.bool_)
        # The last few metres would buy only a scrap of street somewhere.
        while (left := metres - lengths[is_built].sum() - 1e-6) > min(metres / 20, _OVERHEAD):
            checkpoint()
            touching = is_touched[junction[sides]], is_touched[junction[opposite(sides)]]
            standing = self._standing(streets[is_built])
            first, last = best_stretch(
                Row(lengths, is_built, goes_on, *touching, *by_street),
                standing,
                deepcopy(standing),
                self._credit,
                _OVERHEAD,
                min(left, max(_LONGEST, lengths.max(initial=0))),
            )
            if first < 0:
                break
            is_built[first : last + 1] = True
            is_touched[junction[sides[is_built]]] = True
            is_touched[junction[opposite(sides[is_built])]] = True
        return is_built

    def _stretches(self, is_built: Bools) -> list[Ints]:
        """Returns each unbroken run of built streets in a corridor."""
        sides, goes_on = self._corridors
        built = np.flatnonzero(is_built)
        is_last = ~goes_on[built] | ~np.append(is_built[1:], False)[built]
        return np.split(sides[built], np.flatnonzero(is_last) + 1)[:-1]

    def _joined(self, stretches: list[Ints]) -> list[Ints]:
        """Joins the stretches that meet end to end, if they run straight on or one is short."""
        both_ways = [way for each in stretches for way in (each, opposite(each[::-1]))]
        firsts = np.array([each[0] for each in both_ways], np.int64)
        lasts = np.array([each[-1] for each in both_ways], np.int64)
        junction = self._network.side_junction
        into, onto = np.nonzero(junction[opposite(lasts)][:, None] == junction[firsts])
        angle = np.abs(turn_angles(index_of(self._network, bearings_of), lasts[into], firsts[onto]))
        is_short = np.array([self._metres(each) < _SHORT for each in both_ways], np.bool_)
        fits = (angle < STRAIGHT) | is_short[into] | is_short[onto]
        chains = chained(len(stretches), into[fits], onto[fits], angle[fits])
        return [np.concatenate([both_ways[side] for side in chain]) for chain in chains]

    def in_order(self, links: list[Ints]) -> list[Ints]:
        """Returns links in the order of their gain per metre, each after those before it."""
        known, ordered = self._known, list[Ints]()
        uses = [np.flatnonzero(np.isin(known.street, street_of(link))) for link in links]
        waiting = list(range(len(links)))
        while waiting:
            checkpoint()
            standing = self._standing(streets_in(ordered))
            rates = [
                self._gain(standing, uses[each]) / (self._metres(links[each]) + _OVERHEAD)
                for each in waiting
            ]
            ordered.append(links[waiting.pop(int(np.argmax(rates)))])
        return ordered

    def _gain(self, standing: Standing, uses: Ints) -> float:
        """Returns what it is worth to spare the routes some of their uses."""
        routes, which = np.unique(self._known.route[uses], return_inverse=True)
        excess = standing.route_excess[routes] - np.bincount(which, self._known.saving[uses])
        trips, which = np.unique(standing.trip[routes], return_inverse=True)
        before = standing.trip_excess[trips].astype(np.float64)
        np.minimum.at(after := before.copy(), which, excess)
        share, scale = self._credit
        worth = [np.where(e > 0, share * np.exp(-e.clip(0) / scale), 1) for e in (after, before)]
        return float(self._weights[trips] @ (worth[0] - worth[1]))

    def _metres(self, sides: Ints) -> float:
        return float(self._streets.lengths(street_of(sides)).sum())


def streets_in(links: list[Ints]) -> Ints:
    """Returns the streets of some links."""
    return street_of(np.concatenate([np.empty(0, np.int64), *links]))
