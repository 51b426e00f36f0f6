"""Builds an inverted index of places, as flat arrays that the cache keeps and processes share."""

import json
import re
from collections import defaultdict
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from routing.arrays import Floats, Ints, offsets_of
from routing.maps.osm.places import KINDS, Place
from routing.maps.places.terms import LONGEST_TERM, terms_of, with_house_letters_joined

# Where in a place a term stands.
IN_NAME, IN_ALIAS, IN_AREA = range(3)
NUMBER = "#"  # begins the term of a house number. One that a range only implies is an alias
_MOST_WORDS = 15  # of a name, that have a bit each
_WIDEST_RANGE = 100  # "37-212" is one number, as they have in Queens
_WIDEST_RANGE_OF_BOTH_SIDES = 10


class PlaceIndex(NamedTuple):
    """Term `t` occurs in the places `place[first_posting[t]:first_posting[t + 1]]`.

    The words of an address's name are those of its street.
    """

    points: Floats
    kind: Ints  # into `KINDS`
    importance: Floats
    name_length: Ints  # in characters, without spaces
    all_words: Ints  # a bit for each word of its name
    texts: Ints  # UTF-8: for each place its name, street and district as JSON
    text_offsets: Ints
    terms: np.ndarray  # sorted
    first_posting: Ints
    place: Ints
    field: Ints
    words: Ints  # of each posting: the bits of the name's words that its term stands for

    @classmethod
    def of(cls, places: list[Place]) -> "PlaceIndex":
        postings: dict[str, list[tuple[int, int, int]]] = defaultdict(list)
        name_lengths, all_words = [], []
        split = cache(terms_of)  # Most places share their street and their area with many others.
        for number, place in enumerate(places):
            words = split(place.street if place.number else place.name)
            name_lengths.append(sum(map(len, words)))
            all_words.append(2 ** min(len(words), _MOST_WORDS) - 1)
            area = [*split(place.district), *split(place.town), *split(place.street)]
            area += [*split(place.postcode), "".join(split(place.postcode))]
            fields = dict.fromkeys(filter(None, area), (IN_AREA, 0))
            fields |= dict.fromkeys(split(place.aliases), (IN_ALIAS, 0))
            fields |= _name_terms(words) | _number_terms(place.number)
            for term, (field, bits) in fields.items():
                postings[term].append((number, field, bits))
        terms = sorted(postings)
        rows = np.array([row for term in terms for row in postings[term]], np.int32).reshape(-1, 3)
        texts = [
            json.dumps([each.name, each.street, each.district], ensure_ascii=False).encode()
            for each in places
        ]
        return cls(
            np.array([(each.lon, each.lat) for each in places]).reshape(-1, 2).round(6),
            np.array([KINDS.index(each.kind) for each in places], np.int8),
            np.array([each.importance for each in places], np.float64),
            np.array(name_lengths, np.int32),
            np.array(all_words, np.int16),
            np.frombuffer(b"".join(texts), np.int8),
            offsets_of(list(map(len, texts))),
            np.array(terms, f"U{LONGEST_TERM + len(NUMBER)}"),
            offsets_of([len(postings[term]) for term in terms]),
            np.ascontiguousarray(rows[:, 0]),
            rows[:, 1].astype(np.int8),
            rows[:, 2].astype(np.int16),
        )

    def texts_of(self, place: int) -> list[str]:
        """Returns a place's name, street and district."""
        return json.loads(
            self.texts[self.text_offsets[place] : self.text_offsets[place + 1]].tobytes()
        )

    def is_kind(self, *kinds: str) -> np.ndarray:
        return np.isin(self.kind, [KINDS.index(kind) for kind in kinds])


def _name_terms(words: list[str]) -> dict[str, tuple[int, int]]:
    """Returns the terms of a name, each with its field and the bits of its words."""
    bits = [1 << at if at < _MOST_WORDS else 0 for at in range(len(words))]
    own: dict[str, int] = defaultdict(int)
    for word, bit in zip(words, bits, strict=True):
        own[word] |= bit
    # People write "Vaalser Straße" as one word too.
    joined = {
        (a + b)[:LONGEST_TERM]: (IN_ALIAS, sum(both))
        for (a, b), both in zip(pairwise(words), pairwise(bits), strict=True)
        if (a + b).isalpha()
    }
    return joined | {word: (IN_NAME, bit) for word, bit in own.items()}


def _number_terms(number: str) -> dict[str, tuple[int, int]]:
    """Returns the terms of a house number. Only a number of one word is in the name itself."""
    if not number:
        return {}
    words, implied = terms_of(with_house_letters_joined(number)), []
    plain = re.sub(r"\s", "", number.lower()).replace("–", "-")
    if found := re.fullmatch(r"([0-9]{1,5})[a-z]?-([0-9]{1,5})[a-z]?", plain):
        low, high = map(int, found.groups())
        is_one_side = (high - low) % 2 == 0 and high - low > _WIDEST_RANGE_OF_BOTH_SIDES
        if high - low <= _WIDEST_RANGE:
            implied = list(map(str, range(low, high + 1, 2 if is_one_side else 1)))
    elif found := re.fullmatch(r"([0-9]{1,5})([a-z])[-/]\1?([a-z])", plain):
        implied = [found[1] + chr(code) for code in range(ord(found[2]), ord(found[3]) + 1)]
    field = IN_ALIAS if implied or len(words) > 1 else IN_NAME
    return {NUMBER + word: (field, 0) for word in (*implied, *words)}
