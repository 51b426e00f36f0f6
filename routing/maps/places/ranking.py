"""Scores the places that fit a text.

Each word that is typed costs a place something, by how well it fits or for being passed over. The
best place has the least cost, less its importance.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from routing.arrays import Bools, Floats, Ints
from routing.maps.places.index import PlaceIndex
from routing.maps.places.term_costs import OTHER_LETTER, Fit
from routing.maps.places.terms import terms_of

_MOST_WORDS = 14
_UNTYPED = 1.2  # for a name of which nothing was typed, and less in proportion
_WHOLE_NAME = 1.5  # is taken off where a name of several words, or an address, is all there
# What it costs to pass over a word. No map lists the regions and countries in all their languages,
# so any word may follow a comma or a whole address. It may follow a street as a last resort.
_SKIPPED_AREA, _SKIPPED_NUMBER, _SKIPPED_AFTER_STREET = 1.0, 1.4, 6.0
_NO_STREET = 0.3  # for passing over a house number, where the place is not even a street


class Ranked(NamedTuple):
    """The places that fit a text, in no order."""

    places: Ints
    score: Floats  # the least is the best
    is_whole: Bools  # whether every word of its name was typed
    lacking: np.ndarray  # the house number that was typed but is not this place's, or ""


@dataclass
class _Candidates:
    """The places that fit the words so far, and what those words have made of each."""

    places: Ints
    cost: Floats
    typed: Floats  # the letters that went into its name
    spelt: Ints  # the bits of the words of its name that were typed whole
    has_number: Bools
    lacking: Ints  # which word is a house number that is not its own, or -1

    @classmethod
    def all_of(cls, count: int) -> "_Candidates":
        cost, typed = np.zeros((2, count))
        spelt, has_number = np.zeros(count, np.int16), np.zeros(count, np.bool_)
        return cls(np.arange(count), cost, typed, spelt, has_number, np.full(count, -1))

    def still_fitting(self) -> "_Candidates":
        kept = np.flatnonzero(self.cost < np.inf)
        if len(kept) == len(self.cost):
            return self
        return _Candidates(*(column[kept] for column in vars(self).values()))


class Ranking:
    """Scores texts against one index."""

    def __init__(self, index: PlaceIndex, title: str) -> None:
        self._index, self._title = index, terms_of(title)
        self._is_address, self._is_street = index.is_kind("address"), index.is_kind("street")

    def ranked(self, text: str, fit_of: Callable[[str, str], Fit]) -> Ranked:
        """Returns the places that fit a text. `fit_of` is given a word and the one before it."""
        parts = [terms_of(part) for part in text.split(",")]
        words = [word for part in parts for word in part][:_MOST_WORDS]
        found = _Candidates.all_of(len(self._index.kind))
        for at, (before, word) in enumerate(pairwise(["", *words])):
            fit = fit_of(word, before)
            is_optional = len(words) > 1 and (at >= len(parts[0]) or self._is_area(word, fit))
            is_number = len(words) > 1 and _is_house_number(word, fit, is_first=at == 0)
            self._add(found, word, fit, is_optional, at if is_number else -1)
            found = found.still_fitting()
        return self._scored(found, words)

    def _add(self, found: _Candidates, word: str, fit: Fit, is_optional: bool, at: int) -> None:
        """Charges the candidates for one more word. `at` is -1 unless it may be a house number."""
        places = found.places
        as_name, as_number, bits = fit.as_name[places], fit.as_number[places], fit.words[places]
        # In "Route 9 9", the first number is needed for the street and the second for the house.
        is_new = bits & ~found.spelt > 0
        as_number[is_new] = np.inf
        # The 3 in "1-3" only confirms the house that the 1 has found.
        again = found.has_number
        as_number[again] = np.where(as_number[again] < OTHER_LETTER, 0, np.inf)
        as_name[(as_number < np.inf) & ~is_new] = np.inf
        if at >= 0:
            is_first = ~found.has_number & (found.lacking < 0)
            skipping = np.where(is_first, _SKIPPED_NUMBER, _SKIPPED_AREA)
            skipping[is_first & (as_number < np.inf)] = np.inf
        else:
            is_whole = found.spelt == self._index.all_words[places]
            skipping = np.where(is_whole & self._is_street[places], _SKIPPED_AFTER_STREET, np.inf)
            skipping[(is_whole & found.has_number) | is_optional] = _SKIPPED_AREA

        least = np.minimum.reduce([as_name, fit.as_area[places], as_number, skipping])
        is_named = (as_name <= least + 1) & (as_name < np.inf)
        is_numbered = (as_number == least) & ~is_named
        if at >= 0:
            has_other_letter = is_numbered & (as_number >= OTHER_LETTER) & word[-1].isalpha()
            found.lacking[is_first & ((skipping == least) | has_other_letter) & ~is_named] = at
            is_named &= is_new  # A number alone does not name "5th Street" or "Studio 54".
        found.cost += least
        found.typed += len(word) * is_named
        found.spelt |= bits
        found.has_number |= is_numbered

    def _scored(self, found: _Candidates, words: list[str]) -> Ranked:
        index, places, lacks = self._index, found.places, found.lacking >= 0
        is_whole = found.spelt == index.all_words[places]
        is_address = found.has_number | (lacks & self._is_street[places])
        untyped = 1 - np.minimum(found.typed / np.maximum(index.name_length[places], 1), 1)
        score = found.cost + _UNTYPED * untyped * ~is_whole + _NO_STREET * (lacks & ~is_address)
        score -= _WHOLE_NAME * (is_whole & (is_address | (index.all_words[places] > 1)))
        # Whoever types a number wants the house, however important its street is.
        score -= np.minimum(index.importance[places], np.where(lacks, 1, np.inf))
        fits = (found.typed > 0) & (found.has_number | ~self._is_address[places])
        numbers = np.array([*words, ""])[np.where(is_address, found.lacking, -1)[fits]]
        return Ranked(places[fits], score[fits], is_whole[fits], numbers)

    def _is_area(self, word: str, fit: Fit) -> bool:
        """Returns whether a word may be part of a postcode, or names the city."""
        is_title = any(word[:5] == each[: min(len(word), 5)] for each in self._title)
        is_postcode = not word.isalpha() and not re.fullmatch(r"\d+(st|nd|rd|th)", word)
        return is_title or is_postcode or (fit.as_area < 1).mean() > 0.2


def _is_house_number(word: str, fit: Fit, is_first: bool) -> bool:
    """Returns whether a word has the form of a house number, and is none of the map's postcodes."""
    # Five digits are a house in America, where they come first, and elsewhere a postcode.
    if not re.fullmatch(r"\d{1,5}[a-z]?" if is_first else r"\d{1,4}[a-z]?", word):
        return False
    return len(word) < 4 or not (fit.as_area < 0.5).any()
