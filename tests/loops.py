"""Judges loops by their lines alone."""

from collections import Counter
from itertools import pairwise

import numpy as np

from routing.network import sphere


def _segments(route):
    return Counter(tuple(sorted(pair)) for pair in pairwise(route.geometry.coords))


def _metres(segments):
    return sum(count * sphere.distance(*np.array(ends)) for ends, count in segments.items())


def repeated_share(route):
    """Of its length, on what it travels more than once. Both passes count."""
    segments = _segments(route)
    return _metres({ends: n for ends, n in segments.items() if n > 1}) / _metres(segments)


def shared_share(route, other):
    own, theirs = _segments(route), _segments(other)
    return _metres({ends: n for ends, n in own.items() if ends in theirs}) / _metres(own)
