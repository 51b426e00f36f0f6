"""Builds an inverted index of places, as flat arrays that the cache keeps and processes share."""

import json
import re
from collections import defaultdict
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from routing.arrays import Floats, Ints, offsets_of
from routing.folding import fold_text
from routing.maps.osm.places import KINDS, Place

LONGEST_TERM = 28  # characters
# Where in a place a term stands.
IN_NAME, IN_ALIAS, IN_AREA = range(3)


class PlaceIndex(NamedTuple):
    """Term `t` occurs in the places `place[first_posting[t]:first_posting[t + 1]]`."""

    points: Floats
    kind: Ints  # into `KINDS`
    importance: Floats
    name_length: Ints  # in characters, without spaces
    texts: Ints  # UTF-8: for each place its name, street and district as JSON
    text_offsets: Ints
    terms: np.ndarray  # sorted
    first_posting: Ints
    place: Ints
    field: Ints

    @classmethod
    def of(cls, places: list[Place]) -> "PlaceIndex":
        postings: dict[str, list[tuple[int, int]]] = defaultdict(list)
        name_lengths, areas = [], dict[tuple[str, str], list[str]]()
        for number, place in enumerate(places):
            words = terms_of(place.name)
            name_lengths.append(sum(map(len, words)))
            if (area := (place.district, place.town)) not in areas:
                areas[area] = terms_of(" ".join(area))
            fields = dict.fromkeys(areas[area], IN_AREA)
            if place.kind != "address":
                fields |= dict.fromkeys(terms_of(place.street), IN_AREA)
            fields |= dict.fromkeys(terms_of(place.aliases), IN_ALIAS)
            # People write "Vaalser Straße" as one word too.
            joined = [(a + b)[:LONGEST_TERM] for a, b in pairwise(words) if (a + b).isalpha()]
            fields |= dict.fromkeys(joined, IN_ALIAS) | dict.fromkeys(words, IN_NAME)
            for term, field in fields.items():
                postings[term].append((number, field))
        terms = sorted(postings)
        rows = np.array([row for term in terms for row in postings[term]], np.int32).reshape(-1, 2)
        texts = [
            json.dumps([each.name, each.street, each.district], ensure_ascii=False).encode()
            for each in places
        ]
        return cls(
            np.array([(each.lon, each.lat) for each in places]).reshape(-1, 2).round(6),
            np.array([KINDS.index(each.kind) for each in places], np.int8),
            np.array([each.importance for each in places], np.float64),
            np.array(name_lengths, np.int32),
            np.frombuffer(b"".join(texts), np.int8),
            offsets_of(list(map(len, texts))),
            np.array(terms, f"U{LONGEST_TERM}"),
            offsets_of([len(postings[term]) for term in terms]),
            np.ascontiguousarray(rows[:, 0]),
            rows[:, 1].astype(np.int8),
        )

    def texts_of(self, place: int) -> list[str]:
        """Returns a place's name, street and district."""
        return json.loads(
            self.texts[self.text_offsets[place] : self.text_offsets[place + 1]].tobytes()
        )

    def is_kind(self, *kinds: str) -> np.ndarray:
        return np.isin(self.kind, [KINDS.index(kind) for kind in kinds])


def terms_of(text: str) -> list[str]:
    """Returns the words of a name or of a search, in the one spelling that the index has.

    >>> terms_of("Mühlenstr. 12 A"), terms_of("MUEHLENSTRASSE 12a"), terms_of("St. John's")
    (['muhlenstr', '12a'], ['muhlenstrasse', '12a'], ['st', 'johns'])
    """
    plain = re.sub(r"(?<=[aou])e|['’](?=s\b)", "", fold_text(text))
    plain = re.sub(r"(?<=\d) (?=[a-h]$)|(?<=\d) (?=[a-h],)", "", plain)
    plain = re.sub(r"(?<=[^\W\d]{3})(?=\d)", " ", plain)
    return [word[:LONGEST_TERM] for word in re.findall(r"[^\W_]+", plain)]
