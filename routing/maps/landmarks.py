"""Notes what directions refer to: the road beside a path, and the exits of a roundabout.

Both come from all of a map's roads, since a traveller also sees those that are closed to them.
"""

from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree

from routing.arrays import Bools, Floats, Ints, ranges
from routing.network import sphere
from routing.network.streets import WHOLE, Form, Rank, Streets

_BESIDE_METRES = 22  # from the middle of the road
_PARALLEL = np.cos(np.radians(25))
_SAMPLE_METRES = 12
_CANDIDATES = 6


def with_landmarks(streets: Streets, roads: Streets) -> Streets:
    """Returns the streets with `beside` and `is_exit` set. Their `names` must be the roads'."""
    return replace(streets, beside=_roads_beside(streets, roads), is_exit=_exits(streets, roads))


def _roads_beside(streets: Streets, roads: Streets) -> Ints:
    """Returns for each path the name of the road that runs along it at two of three places."""
    beside = np.zeros(len(streets), np.int32)
    is_path = (streets.form >= Form.CYCLEWAY) & (streets.form <= Form.PATH)
    paths = np.flatnonzero(is_path & (streets.name == 0))
    named = np.flatnonzero((roads.rank <= Rank.LOCAL) & (roads.name > 0) & ~roads.tunnel)
    if not len(paths) or not len(named):
        return beside
    scale = sphere.metres_per_degree(roads.points[0, 1])
    counts = np.ceil(roads.lengths(named) / _SAMPLE_METRES).astype(np.int64).clip(1, 2000)
    number, road = ranges(np.zeros_like(counts), counts)
    places, headings = _samples(roads, named[road], (number + 0.5) / counts[road], scale)
    tree = KDTree(places, balanced_tree=False)
    names, headings = np.append(roads.name[named[road]], 0), np.vstack((headings, [0, 0]))

    def name_at(share: float) -> Ints:
        here, heading = _samples(streets, paths, np.full(len(paths), share), scale)
        near = tree.query(here, _CANDIDATES, distance_upper_bound=_BESIDE_METRES)[1]
        is_parallel = np.abs((headings[near] * heading[:, None]).sum(axis=2)) > _PARALLEL
        nearest = near[np.arange(len(paths)), is_parallel.argmax(axis=1)]
        return np.where(is_parallel.any(axis=1), names[nearest], 0)

    first, middle, last = map(name_at, (0.2, 0.5, 0.8))
    agreements = [(middle == first) | (middle == last), first == last]
    beside[paths] = np.select(agreements, [middle, first], 0)
    return beside


def _samples(streets: Streets, which: Ints, shares: Floats, scale: Floats) -> tuple[Floats, Floats]:
    """Returns points along streets in metres, and the unit vectors of the streets there."""
    reach = 5 / np.maximum(streets.lengths(which), 1)
    before, after = (
        streets.points_at(which, np.rint(np.clip(at, 0, 1) * WHOLE).astype(np.int64)) * scale
        for at in (shares - reach, shares + reach)
    )
    step = after - before
    return (before + after) / 2, step / np.maximum(np.hypot(*step.T), 1e-9)[:, None]


def _exits(streets: Streets, roads: Streets) -> Bools:
    """Returns for each point of the streets whether a road leaves a roundabout there."""
    counts = np.diff(roads.offsets)
    leads_away = np.repeat((roads.form <= Form.SERVICE) & ~roads.roundabout, counts)
    leads_away[roads.offsets[1:][roads.oneway > 0] - 1] = False
    leads_away[roads.offsets[:-1][roads.oneway < 0]] = False
    is_exit = np.repeat(streets.roundabout, np.diff(streets.offsets))
    is_exit[is_exit] = np.isin(
        streets.points[is_exit] @ [1, 1j], roads.points[leads_away] @ [1, 1j]
    )
    return is_exit
