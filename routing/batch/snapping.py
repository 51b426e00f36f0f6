"""Snaps the ends of many trips at once, to the same locations as `Trip.between` does.

Nearly every end goes to its nearest street, which is found here for all of them together. The few
that may have to step aside, or are refused, go through `Trip.between` itself.
"""

from contextlib import suppress
from functools import partial
from typing import NamedTuple

import numpy as np
import shapely

from routing.arrays import Bools, Floats, Ints, first_of_each_run
from routing.checkpoints import checkpoint
from routing.errors import RoutingError
from routing.importing.pairs import Pairs
from routing.indexes import index_of
from routing.maps.rules.node_copies import joined
from routing.network import sphere
from routing.network.network import Network
from routing.network.sides import street_of
from routing.network.snapping import (
    MAX_DISTANCE,
    ON_THE_SPOT,
    End,
    at_their_fronts,
    handicaps,
    nearest_on,
)
from routing.network.streets import WHOLE
from routing.parallel import Workers
from routing.preference.preference import Preference
from routing.trip import Trip

_REACHES = 25, 75, 200, 450, MAX_DISTANCE  # metres within which streets are looked for, in turn
_NOWHERE, _OFF_THE_MAP = (-1, -1, 0), (-1, -1, -1)
_EXPLAINED = 50  # rows off the map whose message says how far, which takes long to work out
_POINTS_AT_ONCE = 2000


class Snapped(NamedTuple):
    """The ends of some trips, and why a trip has none."""

    ends: Ints  # by trip, and by source and target: the three numbers of a `Location`
    errors: dict[int, RoutingError]


class _MainPart(NamedTuple):
    """Which junctions and streets lead to the network's largest part, or are reached from it."""

    junction_leaves: Bools
    junction_arrives: Bools
    street_leaves: Bools
    street_arrives: Bools


def snap_pairs(preference: Preference, pairs: Pairs, workers: Workers) -> Snapped:
    """Returns the locations of each pair's ends."""
    network = preference.network
    ends = np.tile(_NOWHERE, (len(pairs), 2, 1))
    is_point = ~np.isnan(pairs.points[:, :, 0])
    ends[~is_point, 0] = [_junction(network, name) for name in pairs.names[~is_point]]
    if network.streets is not None and is_point.any():
        points, which = np.unique(pairs.points[is_point] @ [1, 1j], return_inverse=True)
        points = np.column_stack((points.real, points.imag))
        parts = np.split(points, range(_POINTS_AT_ONCE, len(points), _POINTS_AT_ONCE))
        index_of(network.without_turns, _tree_of_streets)  # or else each thread would build it
        found = workers.local.map(partial(_nearest, preference), parts, "Finding the streets")
        ends[is_point] = np.concatenate(list(found))[which]

    is_settled = (ends[:, :, :2].max(axis=2) >= 0).all(axis=1)
    is_settled &= ~is_point.any(axis=1) | are_joined(network, ends[:, 0], ends[:, 1])
    if preference.avoided:
        at_closures = network.side_junction[preference.avoided.touched_starts]
        is_settled &= ~np.isin(ends[:, :, 0], at_closures).any(axis=1)
    errors = {row: RoutingError(fault) for row, fault in pairs.faults.items()}
    is_far = (ends == _OFF_THE_MAP).all(axis=2)
    too_far = [
        RoutingError(f"The {end} is over {MAX_DISTANCE / 1000:g} km from the nearest street.")
        for end in ("start", "destination")
    ]
    for row in np.flatnonzero(is_far.any(axis=1))[_EXPLAINED:].tolist():
        errors.setdefault(row, too_far[is_far[row].argmax()])
    tried: dict[bytes, int] = {}  # the first row with some two points
    for row in np.flatnonzero(~is_settled).tolist():
        if row in errors:
            continue
        first = tried.setdefault(pairs.points[row].tobytes(), row) if is_point[row].all() else row
        if first in errors:
            errors[row] = errors[first]
        elif first != row:
            ends[row] = ends[first]
        else:
            checkpoint()
            try:
                trip = Trip.between(preference, pairs[row].source, pairs[row].target)
                ends[row] = trip.source, trip.target
            except RoutingError as error:
                errors[row] = type(error)(str(error))  # without the frames that it holds on to
    return Snapped(ends, errors)


def _junction(network: Network, name: End) -> int:
    with suppress(RoutingError):
        return network.junction_named(name)
    return -1


def are_joined(network: Network, sources: Ints, targets: Ints) -> Bools:
    """Returns whether a route by way of the network's largest part joins each two locations."""
    main = index_of(network.without_turns, _main_part)
    leaves = np.where(
        sources[:, 1] < 0, main.junction_leaves[sources[:, 0]], main.street_leaves[sources[:, 1]]
    )
    arrives = np.where(
        targets[:, 1] < 0, main.junction_arrives[targets[:, 0]], main.street_arrives[targets[:, 1]]
    )
    return leaves & arrives


def _main_part(network: Network) -> _MainPart:
    in_main = np.flatnonzero(network.component == np.bincount(network.component).argmax())
    is_reached, leads_there = joined(network.links, in_main[:1])
    junctions, street = len(network.junction_names), street_of(network.arcs.side)
    return _MainPart(
        leads_there[:junctions],
        np.bincount(network.node_junction, is_reached & ~network.is_passing) > 0,
        np.bincount(street, leads_there[network.arcs.head]) > 0,
        np.bincount(street, is_reached[network.arcs.tail]) > 0,
    )


def _nearest(preference: Preference, points: Floats) -> Ints:
    """Returns each point's best location, `_OFF_THE_MAP`, or `_NOWHERE` if that is not plain."""
    network = preference.network.without_turns
    found = np.tile(_NOWHERE, (len(points), 1))
    waiting = np.flatnonzero((np.abs(points) <= (180, 90)).all(axis=1))
    found[waiting] = _OFF_THE_MAP
    points = at_their_fronts(network, points)
    for reach in _REACHES:
        point, street, metres, positions = _streets_near(network, points[waiting], reach)
        found[waiting[point[metres <= reach]]] = _NOWHERE
        costs = metres + handicaps(network, street, metres)
        order = np.lexsort((street, costs, point))
        best = order[first_of_each_run(point[order])]
        best = best[costs[best] <= reach]  # or else a better street could lie beyond the reach
        least = np.full(len(waiting), -np.inf)
        least[point[best]] = costs[best]
        locations = _locations(network, street, positions)
        found[waiting[point[best]]] = locations[best]

        is_rival = (costs == least[point]) & (locations != found[waiting[point]]).any(axis=1)
        if preference.avoided:
            is_avoided = preference.open_streets.avoids_on(street, positions)
            is_rival |= is_avoided & (metres <= least[point])
        found[waiting[point[is_rival]]] = _NOWHERE
        waiting = np.delete(waiting, point[best])
    return found


def _streets_near(
    network: Network, points: Floats, reach: float
) -> tuple[Ints, Ints, Floats, Ints]:
    """Returns each point's number with each street in reach, its distance and its position."""
    streets = network.mapped_streets("A point")
    scale = np.array([sphere.metres_per_degree(each) for each in points[:, 1].tolist()])
    scale = scale.reshape(-1, 2)
    boxes = shapely.box(*(points - reach / scale).T, *(points + reach / scale).T)
    point, street = index_of(network, _tree_of_streets).query(boxes)
    return point, street, *nearest_on(streets, street, points[point], scale[point])


def _tree_of_streets(network: Network) -> shapely.STRtree:
    return shapely.STRtree(shapely.box(*network.mapped_streets("A point").boxes))


def _locations(network: Network, streets: Ints, positions: Ints) -> Ints:
    """Returns positions on streets as locations, which are junctions where they are at one."""
    lengths = network.mapped_streets("A point").lengths(streets)
    is_between = np.minimum(positions, WHOLE - positions) / WHOLE * lengths > ON_THE_SPOT
    junctions = network.side_junction[2 * streets + (positions > WHOLE // 2)]
    return np.column_stack(
        (
            np.where(is_between, -1, junctions),
            np.where(is_between, streets, -1),
            np.where(is_between, positions, 0),
        )
    )
