"""Finds a street of the loaded map by a part of its name."""

from typing import Any

import numpy as np

from routing.arrays import Floats
from routing.network import sphere
from routing.network.streets import WHOLE, Streets
from routing.preference.named_streets import words_of

_MOST_RESULTS = 7
_OTHER_STREET = 2000  # metres: so far from the rest, the same name is taken for another street


class StreetSearch:
    def __init__(self, streets: Streets) -> None:
        self._streets = streets
        self._words = [" " + " ".join(words_of(name)) for name in streets.names]

    def find(self, text: str, near: Floats) -> list[dict[str, Any]]:
        """Returns the streets whose names hold every word typed.

        Names in which those begin words come first, and then the nearest.
        """
        streets, words = self._streets, words_of(text)
        scores = np.full(len(self._words), np.inf)
        for number, name in enumerate(self._words if words else ()):
            if all(word in name for word in words):
                scores[number] = sum(f" {word}" not in name for word in words)
                scores[number] -= name.split() == words
        pieces = np.flatnonzero(np.isfinite(scores[streets.name]))
        half = np.full(len(pieces), WHOLE // 2)
        points, names = streets.cut(pieces, half, half).points[::2], streets.name[pieces]
        metres = sphere.distance(points, near)
        left = np.lexsort((metres, scores[names]))
        found: list[dict[str, Any]] = []
        while len(left) and len(found) < _MOST_RESULTS:
            gaps = sphere.distance(points[left], points[left[0]])
            same = (names[left] == names[left[0]]) & (gaps < _OTHER_STREET)
            own = points[left[same]]
            middle = own[sphere.distance(own, own.mean(axis=0)).argmin()]
            name, away = streets.names[names[left[0]]], float(sphere.distance(middle, near))
            found.append({"name": name, "place": middle.round(6).tolist(), "metres": round(away)})
            left = left[~same]
        return found
