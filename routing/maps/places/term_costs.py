"""Looks one typed word up in the index, and says how well it fits each place."""

from collections import Counter
from string import ascii_lowercase
from typing import NamedTuple

import numpy as np

from routing.arrays import Floats, Ints, ranges
from routing.maps.places.index import IN_AREA, NUMBER, PlaceIndex
from routing.maps.places.terms import is_unspaced, spellings_of

# What it costs that a word is a term's beginning, lies inside it, or is one typo away from it.
_BEGINNING, _INSIDE, _TYPO = 0.6, 1.6, 2.4
_OTHER_SPELLING = 0.05
# And that a house has another letter than the typed one, or a number that only begins so.
OTHER_LETTER, LONGER_NUMBER = 0.8, 2.0
_FIELD_COST = np.array([0, 0.5, 0.3])  # in a name, an alias and an area
_LAST_LETTER = "\U0010ffff"


class Fit(NamedTuple):
    """What a word costs each place: as its name, as its street or area, and as its number."""

    as_name: Floats
    as_area: Floats
    as_number: Floats
    words: Ints  # the bits of the name's words that it spells out


class TermCosts:
    """The terms of an index, ready to be compared with what is typed."""

    def __init__(self, index: PlaceIndex) -> None:
        self._index = index
        self._text = "\n".join(index.terms.tolist())
        self._starts = np.append(0, np.cumsum(np.strings.str_len(index.terms) + 1))
        self._alphabet = [each for each, _ in Counter(self._text).most_common(45) if each.isalpha()]

    def fit(self, word: str, before: str) -> Fit:
        """Returns how a word fits each place. `before` is the word that was typed before it."""
        index, spellings = self._index, spellings_of(word)
        offers = [(self._terms([word], _LAST_LETTER), _BEGINNING * (2 if word[0].isdigit() else 1))]
        if len(word) >= 4 and word.isalpha():
            typos = self._one_typo_from(word)
            offers.append((self._terms(typos), _TYPO))
            if len(word) >= 6:
                offers.append((self._terms(typos, _LAST_LETTER), _TYPO + _BEGINNING))
        if (len(word) >= 3 and word.isalpha()) or is_unspaced(word):
            offers.append((self._terms_holding(word), _INSIDE))
        if before.isalpha() and word.isalpha():  # "Pont Str." for "Pontstraße"
            offers.append((self._terms([before + word], _LAST_LETTER), 0))
            spellings += [before + each for each in spellings]
        spelt_out = self._terms(spellings)
        offers += [(spelt_out, _OTHER_SPELLING), (self._terms([word]), 0)]

        numbers = [(self._terms([NUMBER + word]), 0.0)]
        if word[0].isdigit():
            digits = NUMBER + word.rstrip(ascii_lowercase)
            lettered = [digits + letter for letter in ("", *ascii_lowercase)]
            numbers.append((self._terms(lettered), OTHER_LETTER))
            numbers.append((self._terms([NUMBER + word], _LAST_LETTER), LONGER_NUMBER))
        words = np.zeros(len(index.kind), np.int16)
        posting = self._postings(spelt_out)[0]
        np.bitwise_or.at(words, index.place[posting], index.words[posting])
        as_name, as_area = self._least_costs(offers)
        return Fit(as_name, as_area, self._least_costs(numbers)[0], words)

    def _least_costs(self, offers: list[tuple[Ints, float]]) -> Floats:
        """Returns each place's least cost among some terms: a row for names, and one for areas."""
        index = self._index
        term_cost = np.full(len(index.terms), np.inf)
        for terms, cost in offers:
            term_cost[terms] = np.minimum(term_cost[terms], cost)
        terms = np.flatnonzero(term_cost < np.inf)
        posting, term = self._postings(terms)
        field = index.field[posting]
        costs = np.full(2 * len(index.kind), np.inf)
        where = (field == IN_AREA) * len(index.kind) + index.place[posting]
        np.minimum.at(costs, where, term_cost[terms[term]] + _FIELD_COST[field])
        return costs.reshape(2, -1)

    def _postings(self, terms: Ints) -> tuple[Ints, Ints]:
        return ranges(self._index.first_posting[terms], self._index.first_posting[terms + 1])

    def _terms(self, words: list[str], ending: str = "") -> Ints:
        """Returns the terms that equal one of the words, or with `ending` those that begin so."""
        terms = self._index.terms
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
