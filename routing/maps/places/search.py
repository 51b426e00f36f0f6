"""Searches a map's places as a person types, and names the place at a point.

Each word that is typed costs a place something, by how well it fits. The best place has the least
cost, less its importance, plus a little for its distance.
"""

from collections import Counter
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from routing.arrays import Floats, Ints, ranges
from routing.maps.osm.places import KINDS
from routing.maps.places.index import IN_AREA, PlaceIndex, terms_of
from routing.network import sphere
from routing.network.snapping import nearest_points
from routing.network.streets import Streets

MOST_LETTERS, _MOST_WORDS = 100, 8

# What it costs that a word is a term's beginning, lies inside it, or is one typo away from it.
_BEGINNING, _INSIDE, _TYPO = 0.6, 1.6, 2.4
_FIELD_COST = np.array([0, 0.5, 0.3])  # in a name, an alias and an area
_UNTYPED = 1.2  # for a name of which nothing was typed, and less in proportion
_SKIPPED_TOWN, _SKIPPED_NUMBER = 1.0, 2.0
_POSTCODE_DIGITS = 4
_PER_DOUBLING = 0.2  # of the distance, from a kilometre on
_MUCH_WORSE = 3.5  # than the best result: such ones are left out
_LAST_LETTER = "\U0010ffff"
# Abbreviations that do not begin what they stand for.
_SHORT_FOR = {
    "hbf": "hauptbahnhof", "bhf": "bahnhof", "bf": "bahnhof", "st": "saint sankt", "rd": "road",
    "blvd": "boulevard", "bd": "boulevard", "ln": "lane", "mt": "mount", "avda": "avenida",
    "pza": "piazza plaza", "ple": "piazzale", "vle": "viale", "cso": "corso", "dr": "doktor doctor",
    "hauptbahnhof": "hbf", "sankt": "st", "saint": "st", "strasse": "str",
}  # fmt: skip


class Found(NamedTuple):
    """A result of a search, at a lon/lat point."""

    name: str
    kind: str
    point: tuple[float, float]
    street: str = ""
    district: str = ""


class PlaceSearch:
    """Finds places by name, and names by place, on one map."""

    def __init__(self, index: PlaceIndex, roads: Streets, title: str = "") -> None:
        """Prepares the search. `title` is the city's name, which people often add to theirs."""
        self.index, self._roads, self._title = index, roads, terms_of(title)
        self._is_address, self._is_street = index.is_kind("address"), index.is_kind("street")
        self._text = "\n".join(index.terms.tolist())
        self._starts = np.append(0, np.cumsum(np.strings.str_len(index.terms) + 1))
        self._alphabet = [each for each, _ in Counter(self._text).most_common(45) if each.isalpha()]
        self.centre = np.median(roads.points[:: len(roads.points) // 1000 + 1], axis=0)

    def find(
        self, text: str, near: Floats | None = None, *, only_streets: bool = False, most: int = 7
    ) -> list[Found]:
        """Returns the places that fit a text, the best first. `near` is a lon/lat point."""
        index, words = self.index, terms_of(text[:MOST_LETTERS])[:_MOST_WORDS]
        count = len(index.kind)
        cost, typed = np.zeros(count), np.zeros(count)
        has_name, has_number = np.zeros(count, np.bool_), np.zeros(count, np.bool_)
        for before, word in pairwise(["", *words]):
            in_name, in_area = self._costs(word, before)
            is_named = in_name < np.inf
            least = np.minimum(in_name, in_area)
            if len(words) > 1:
                least = np.minimum(least, self._cost_of_skipping(word, in_area))
            is_used = is_named & (in_name <= least + 1)
            cost += least
            typed += len(word) * is_used
            if word[0].isdigit():
                has_number |= is_used
            if not word[0].isdigit() or len(words) == 1:
                has_name |= is_used & ~(self._is_address & word[0].isdigit())
        fits = has_name & (cost < np.inf) & (has_number | ~self._is_address)
        places = np.flatnonzero(fits & self._is_street if only_streets else fits)
        if not len(places):
            return []
        kilometres = (
            sphere.distance(index.points[places], self.centre if near is None else near) / 1e3
        )
        untyped = 1 - np.minimum(typed[places] / np.maximum(index.name_length[places], 1), 1)
        score = cost[places] + _UNTYPED * untyped - index.importance[places]
        score += _PER_DOUBLING * np.log2(1 + kilometres)
        order = np.argsort(score, kind="stable")[:most]
        return [
            self._found(place) for place in places[order[score[order] <= score.min() + _MUCH_WORSE]]
        ]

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

    def _found(self, place: int) -> Found:
        name, street, district = self.index.texts_of(place)
        lon, lat = self.index.points[place].tolist()
        return Found(name, KINDS[self.index.kind[place]], (lon, lat), street, district)

    def _cost_of_skipping(self, word: str, in_area: Floats) -> float:
        """Returns the cost of ignoring a word, which only a number or the city's name may be."""
        if word[0].isdigit():
            return _SKIPPED_NUMBER if len(word) < _POSTCODE_DIGITS else _SKIPPED_TOWN
        is_title = any(word[:5] == each[: min(len(word), 5)] for each in self._title)
        is_widespread = (in_area < 1).mean() > 0.2
        return _SKIPPED_TOWN if is_title or is_widespread else np.inf

    def _costs(self, word: str, before: str) -> tuple[Floats, Floats]:
        """Returns what a word costs each place in its names, and in its street and area."""
        index = self.index
        term_cost = np.full(len(index.terms), np.inf)

        def offer(terms: Ints, cost: float) -> None:
            term_cost[terms] = np.minimum(term_cost[terms], cost)

        if len(word) >= 4 and word.isalpha():
            typos = self._one_typo_from(word)
            offer(self._terms(typos), _TYPO)
            if len(word) >= 6:
                offer(self._terms(typos, _LAST_LETTER), _TYPO + _BEGINNING)
        if len(word) >= 3 and word.isalpha():
            offer(self._terms_holding(word), _INSIDE)
        offer(self._terms([word], _LAST_LETTER), _BEGINNING * (2 if word[0].isdigit() else 1))
        if before.isalpha() and word.isalpha():  # "Pont Str." for "Pontstraße"
            offer(self._terms([before + word], _LAST_LETTER), 0)
        offer(self._terms([word, *_SHORT_FOR.get(word, "").split()]), 0)

        terms = np.flatnonzero(term_cost < np.inf)
        posting, term = ranges(index.first_posting[terms], index.first_posting[terms + 1])
        field = index.field[posting]
        costs = np.full((2, len(index.kind)), np.inf)
        where = (field == IN_AREA).astype(np.intp), index.place[posting]
        np.minimum.at(costs, where, term_cost[terms[term]] + _FIELD_COST[field])
        return costs[0], costs[1]

    def _terms(self, words: list[str], ending: str = "") -> Ints:
        """Returns the terms that equal one of the words, or with `ending` those that begin so."""
        terms = self.index.terms
        starts = terms.searchsorted(np.array(words, terms.dtype))
        stops = terms.searchsorted(
            np.array([each + ending for each in words], terms.dtype), "right"
        )
        return ranges(starts, stops)[0]

    def _terms_holding(self, word: str) -> Ints:
        """Returns the terms that contain a word."""
        before = np.array([len(part) for part in self._text.split(word)[:-1]], np.int64)
        return np.searchsorted(self._starts, np.cumsum(before + len(word)), "left") - 1

    def _one_typo_from(self, word: str) -> list[str]:
        """Returns the word with a letter dropped, added or changed, or two swapped."""
        typos = []
        for cut in range(len(word) + 1):
            head, tail = word[:cut], word[cut:]
            typos += [head + tail[1:], head + tail[1:2] + tail[:1] + tail[2:]]
            typos += [
                head + letter + rest for letter in self._alphabet for rest in (tail, tail[1:])
            ]
        return typos
