"""Chooses the footways over which a bicycle may be pushed.

Each one makes the graph larger and the searches slower, so only those that save much are chosen.
"""

import heapq
import math
from collections import defaultdict
from collections.abc import Iterator
from typing import TypeAlias

import numpy as np

from routing.arrays import Bools, Floats, Ints
from routing.network.roads import Tags

PUSHING_KEYS = frozenset({"footway", "is_sidepath"})
_FOOTWAYS = ("footway", "pedestrian", "platform")
_MOST_METRES = 110
# Pushing pays where the ride round is so many times as long, and then so many metres longer,
# which is about a minute and a half.
_SLOWER, _WORTH_GETTING_OFF = 3, 400

_Links: TypeAlias = dict[int, list[tuple[int, int, float]]]  # by node: a street, its end and length


def as_pushed(tags: Tags) -> Tags | None:
    """Returns a footway's tags for a bicycle that is pushed, or None if it is not for that.

    A pavement is not, since the road beside it leads to the same places.
    """
    is_pavement = tags.get("footway") == "sidewalk" or tags.get("is_sidepath") == "yes"
    if tags["highway"] not in _FOOTWAYS or is_pavement or "bicycle" in tags:
        return None
    return {**tags, "bicycle": "dismount", "oneway:bicycle": "no"}


def worth_pushing(ends: Ints, metres: Floats, is_footway: Bools, is_ferry: Bools) -> Bools:
    """Returns which footways lie on a short link between ridden streets, or lead to a ferry.

    `ends` has the two nodes of each street, and all streets but the footways can be ridden.
    """
    footways, ridden = _links(ends, metres, is_footway), _links(ends, metres, ~is_footway)
    on_land = set(ends[~is_footway & ~is_ferry].ravel().tolist())
    chosen = np.zeros(len(ends), np.bool_)
    for start in footways.keys() & ridden.keys():
        # Where only a ferry calls, the way to the land may have any length.
        most = _MOST_METRES if start in on_land else math.inf
        links = {}
        for node, length, path in _nearest_first(footways, start, most, ridden):
            if node in ridden and node != start:
                links[node] = path, _SLOWER * length + _WORTH_GETTING_OFF
                if start not in on_land and node in on_land:
                    break
        if start in on_land:
            links = {node: link for node, link in links.items() if node > start}  # each once
            furthest = max((most for _, most in links.values()), default=0)
            for node, length, _ in _nearest_first(ridden, start, furthest, {}):
                if node in links and length <= links[node][1]:
                    del links[node]
                if not links:
                    break
        for path, _ in links.values():
            chosen[list(path)] = True
    return chosen


def _links(ends: Ints, metres: Floats, is_wanted: Bools) -> _Links:
    """Returns some streets in both directions, so that no footway just dodges a one-way street."""
    links, streets = defaultdict(list), np.flatnonzero(is_wanted)
    rows = zip(streets.tolist(), ends[streets].tolist(), metres[streets].tolist(), strict=True)
    for street, (a, b), length in rows:
        links[a].append((street, b, length))
        links[b].append((street, a, length))
    return dict(links)


def _nearest_first(
    links: _Links, start: int, most: float, stops: _Links
) -> Iterator[tuple[int, float, tuple[int, ...]]]:
    """Yields each node within so many metres, with its metres and streets. None passes a stop."""
    waiting: list[tuple[float, int, tuple[int, ...]]] = [(0, start, ())]
    settled = set()
    while waiting:
        metres, node, path = heapq.heappop(waiting)
        if node in settled:
            continue
        settled.add(node)
        yield node, metres, path
        for street, other, length in links[node] if node == start or node not in stops else ():
            if metres + length <= most and other not in settled:
                heapq.heappush(waiting, (metres + length, other, (*path, street)))
