"""Searches a map's places as a person types, and names the place at a point."""

import re
from collections.abc import Callable
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from routing.arrays import Floats
from routing.maps.osm.places import KINDS
from routing.maps.places.index import PlaceIndex
from routing.maps.places.ranking import Ranked, Ranking
from routing.maps.places.term_costs import Fit, TermCosts
from routing.maps.places.terms import with_house_letters_joined
from routing.network import sphere
from routing.network.snapping import nearest_points
from routing.network.streets import Streets

MOST_LETTERS = 100

_PER_DOUBLING = 0.2  # what a place's distance costs, from a kilometre on
_MUCH_WORSE = 3.5  # than the best result: such ones are left out
# What joins the two streets of a junction, and how many candidates each of them has.
_AND = re.compile(r"(?i)\s*[&@/+]\s*|\s(?:and|at|und|ecke|y|con|et|x)\s")
_STREETS_TRIED = 20


class Found(NamedTuple):
    """A result of a search, at a lon/lat point."""

    name: str
    kind: str
    point: tuple[float, float]
    street: str = ""
    district: str = ""
    lacking: str = ""  # a house number that was typed, but that the map does not have there


class PlaceSearch:
    """Finds places by name, and names by place, on one map."""

    def __init__(self, index: PlaceIndex, roads: Streets, title: str = "") -> None:
        """Prepares the search. `title` is the city's name, which people often add to theirs."""
        self.index, self._roads = index, roads
        self._costs, self._ranking = TermCosts(index), Ranking(index, title)
        self._is_address, self._is_street = index.is_kind("address"), index.is_kind("street")
        self.centre = np.median(roads.points[:: len(roads.points) // 1000 + 1], axis=0)

    def find(
        self, text: str, near: Floats | None = None, *, only_streets: bool = False, most: int = 7
    ) -> list[Found]:
        """Returns the places that fit a text, the best first. `near` is a lon/lat point."""
        text, near = text[:MOST_LETTERS], self.centre if near is None else near
        fit_of = cache(self._costs.fit)
        best = self._best(text, near, fit_of, only_streets, most)
        found: list[Found] = []
        for each in map(self._found, best.places, best.lacking.tolist()):
            # Once the house is found, its street and its neighbours are no answer.
            having = {one.street for one in found if one.kind == "address" and not one.lacking}
            if not (each.lacking and (each.street or each.name) in having):
                found.append(each)
        if only_streets:
            return found
        # A shop or a stop may be called "Mill & Church" itself.
        is_named_so = bool(found) and best.is_whole[0] and bool(_AND.search(found[0].name))
        first = 1 if is_named_so else 0
        return [*found[:first], *self._junctions(text, near, fit_of), *found[first:]][:most]

    def name_at(self, point: Floats) -> str:
        """Returns the name of the place that is exactly there, or else an address or a street."""
        index = self.index
        reach = 40 / sphere.metres_per_degree(point[1])
        near = np.flatnonzero((np.abs(index.points - point) <= reach).all(axis=1))
        metres = sphere.distance(index.points[near], point)
        if len(exact := near[metres < 0.2]):
            return self._found(exact[0]).name
        streets, gaps, _ = nearest_points(self._roads, point, 200)
        is_named = (self._roads.name[streets] > 0) & (gaps <= 200)
        names = self._roads.name[streets[is_named]]
        street = self._roads.names[names[gaps[is_named].argmin()]] if len(names) else ""
        for place in near[np.argsort(metres)]:
            if self._is_address[place] and (found := self._found(place)).street == street:
                return found.name
        return street

    def _best(
        self,
        text: str,
        near: Floats,
        fit_of: Callable[[str, str], Fit],
        only_streets: bool,
        most: int,
    ) -> Ranked:
        """Returns the best places for a text, in their order."""
        # The letter in "12 E Mill Street" is either the house's or the street's.
        readings = dict.fromkeys([with_house_letters_joined(text), text])
        ranked = [self._ranking.ranked(each, fit_of) for each in readings]
        places, score, is_whole, lacking = map(np.concatenate, zip(*ranked, strict=True))
        kilometres = sphere.distance(self.index.points[places], near) / 1e3
        score += _PER_DOUBLING * np.log2(1 + kilometres)
        order = np.argsort(score, kind="stable")
        if only_streets:
            order = order[self._is_street[places[order]]]
        order = order[: most * len(readings)]
        order = order[np.sort(np.unique(places[order], return_index=True)[1])][:most]
        order = order[score[order] <= score[order].min(initial=np.inf) + _MUCH_WORSE]
        return Ranked(places[order], score[order], is_whole[order], lacking[order])

    def _junctions(self, text: str, near: Floats, fit_of: Callable[[str, str], Fit]) -> list[Found]:
        """Returns the places where two streets meet, if a text names two."""
        halves = _AND.split(text, maxsplit=1)
        if len(halves) < 2:
            return []
        firsts, seconds = (self._streets_for(half, near, fit_of) for half in halves)
        junctions = []
        for street, score, points in firsts:
            for other, other_score, other_points in seconds:
                if street.name != other.name and (shared := sorted(points & other_points)):
                    point = shared[sphere.distance(np.array(shared), near).argmin()]
                    found = Found(f"{street.name} & {other.name}", "junction", point)
                    junctions.append((score + other_score, found))
        return [found for _, found in sorted(junctions)[:3]]

    def _streets_for(
        self, text: str, near: Floats, fit_of: Callable[[str, str], Fit]
    ) -> list[tuple[Found, float, set[tuple[float, float]]]]:
        """Returns the streets for a text, each name once, with its score and all its points."""
        best, found = self._best(text, near, fit_of, True, _STREETS_TRIED), {}
        for place, score, lacking in zip(best.places, best.score, best.lacking, strict=True):
            if not lacking and (street := self._found(place)).name not in found:
                ways = np.flatnonzero(self._roads.name == self._name_numbers[street.name])
                points = set(map(tuple, self._roads.lines(ways).points.tolist()))
                found[street.name] = street, float(score), points
        return list(found.values())

    @cached_property
    def _name_numbers(self) -> dict[str, int]:
        return {name: number for number, name in enumerate(self._roads.names)}

    def _found(self, place: int, lacking: str = "") -> Found:
        name, street, district = self.index.texts_of(place)
        lon, lat = self.index.points[place].tolist()
        return Found(name, KINDS[self.index.kind[place]], (lon, lat), street, district, lacking)
