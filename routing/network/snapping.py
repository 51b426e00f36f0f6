"""Snaps a route's ends and stops to the network."""

import heapq
import math
from collections.abc import Callable, Hashable, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np
from scipy.sparse.csgraph import breadth_first_order
from scipy.spatial import KDTree
from shapely import Point

from routing.arrays import Bools, Floats, Ints, first_of_each_run, ranges
from routing.errors import RoutingError
from routing.indexes import index_of
from routing.network import sphere
from routing.network.doors import MOST_REACH
from routing.network.network import Network
from routing.network.sides import is_backward
from routing.network.streets import WHOLE, Rank, Streets
from routing.network.traits import Trait
from routing.phrases import phrase

End: TypeAlias = Hashable | Point

MAX_DISTANCE = 1000  # metres from a point to the nearest street
_MAX_STEP_ASIDE = 300  # metres more, to a street that connects to the other end
_HANDICAP = 60  # metres added to a motorway, ferry or tunnel, so that an ordinary street wins
_PRIVATE_HANDICAP = 20  # a click by a street rarely means the neighbour's drive
# An end that is not on an avoided street, but only nearest to one, may go further to an open one.
_ON_THE_STREET, _FROM_AVOIDED = 3, 100
ON_THE_SPOT = 0.05  # metres within which a point is at a junction, or on a motorway on purpose


class Location(NamedTuple):
    """A junction, or else a position in mid-street."""

    junction: int = -1
    street: int = -1
    position: int = 0

    @property
    def mid_street(self) -> bool:
        return self.street >= 0


# For streets and a position on each, whether that is avoided.
Avoids: TypeAlias = Callable[[Ints, Ints], Bools]


def snap_ends(
    network: Network, ends: Sequence[End], avoids: Avoids | None = None
) -> list[Location]:
    """Returns the nearest locations that a route joins in this order.

    Where no route joins any, it returns the nearest of all.
    """
    network = network.without_turns
    choices = [
        _candidates(network, end, role, avoids)
        for end, role in zip(ends, end_names(len(ends)), strict=True)
    ]
    nearest = [locations[0][1] for locations in choices]
    if all(len(locations) == 1 for locations in choices):
        return nearest
    reached: dict[Location, Ints] = {}
    settled: set[tuple[int, Location]] = set()
    waiting = [(metres - choices[0][0][0], [location]) for metres, location in choices[0]]
    while waiting:
        extra, chain = heapq.heappop(waiting)
        if (len(chain), chain[-1]) in settled:
            continue
        if len(chain) > 1 and not _connected(network, chain[-2], chain[-1], reached):
            continue
        if len(chain) == len(ends):
            return chain
        settled.add((len(chain), chain[-1]))
        for metres, location in (following := choices[len(chain)]):
            heapq.heappush(waiting, (extra + metres - following[0][0], [*chain, location]))
    return nearest


def locations_near(network: Network, end: End, avoids: Avoids | None = None) -> list[Location]:
    """Returns the nearest location for a start, and then that of each other part of the network."""
    found = _candidates(network.without_turns, end, phrase("end.start"), avoids)
    return [location for _, location in found]


def end_names(count: int) -> list[str]:
    """Returns the names by which messages call the start, each stop and the destination."""
    stops = [phrase("end.stop", number=number) for number in range(1, count - 1)]
    return [phrase("end.start"), *stops, phrase("end.destination")]


def point_of(network: Network, location: Location) -> Floats:
    """Returns a location's lon/lat."""
    streets = network.mapped_streets("A route's geometry")
    street, position = location.street, location.position
    if not location.mid_street:
        arcs = network.without_turns.arcs
        tails, heads = network.node_junction[arcs.tail], network.node_junction[arcs.head]
        touches = (tails == location.junction) | (heads == location.junction)
        if not touches.any():
            raise RoutingError("A route at a node without edges has no geometry.")
        arc = touches.argmax()
        street, against = divmod(int(arcs.side[arc]), 2)
        position = WHOLE if (tails[arc] == location.junction) == against else 0
    at = np.array([position])
    return streets.cut(np.array([street]), at, at).points[0]


def at_their_fronts(network: Network, points: Floats) -> Floats:
    """Returns lon/lat points, of which those at a house are moved to where it is reached from."""
    if not (doors := network.doors):
        return points
    tree, scale = index_of(network, _house_tree)
    metres, house = tree.query(points * scale, distance_upper_bound=MOST_REACH)
    house = np.minimum(house, len(doors.houses) - 1)
    return np.where((metres <= doors.reach[house])[:, None], doors.fronts[house], points)


def _house_tree(network: Network) -> tuple[KDTree, Floats]:
    assert network.doors
    scale = sphere.metres_per_degree(network.doors.houses[0, 1])
    return KDTree(network.doors.houses * scale, balanced_tree=False), scale


def _candidates(
    network: Network, end: End, role: str, avoids: Avoids | None
) -> list[tuple[float, Location]]:
    """Returns an end's best location in each nearby part of the network, the nearest first.

    Each comes with its distance in metres, including any handicap.
    """
    if not isinstance(end, Point):
        return [(0.0, Location(network.junction_named(end)))]
    streets = network.mapped_streets(f"A point as {role}")
    if end.is_empty or not (math.isfinite(end.x) and math.isfinite(end.y)):
        raise RoutingError(f"{role.capitalize()} has no coordinates: {end}.")
    asked = np.array([sphere.wrap_longitude(end.x), end.y])
    (point,) = at_their_fronts(network, asked[None])
    for reach in (_MAX_STEP_ASIDE / 2, MAX_DISTANCE):  # the first is enough in a town
        near, metres, positions = nearest_points(streets, point, reach + _MAX_STEP_ASIDE)
        if len(near) and metres.min() <= reach:
            break
    else:
        raise RoutingError(_too_far(streets, point, role))

    if avoids and (metres.min() > _ON_THE_STREET or (point != asked).any()):
        is_open = ~avoids(near, positions)
        if (metres[is_open] <= metres.min() + _FROM_AVOIDED).any():
            near, metres, positions = near[is_open], metres[is_open], positions[is_open]
    costs = metres + handicaps(network, near, metres)
    order = np.argsort(costs, kind="stable")
    order = order[metres[order] <= metres.min() + _MAX_STEP_ASIDE]
    arcs = network.street_arcs.arc[network.street_arcs.first_out[near[order]]]
    parts = network.component[network.arcs.tail[arcs]].astype(np.int64) * network.sink
    parts += network.component[network.arcs.head[arcs]]
    best = order[np.sort(np.unique(parts, return_index=True)[1])]
    return [(costs[i], _location(network, streets, int(near[i]), int(positions[i]))) for i in best]


def handicaps(network: Network, near: Ints, metres: Floats) -> Ints:
    """Returns the metres that count against some streets, besides their distances from a point."""
    streets, is_beside = network.mapped_streets("A point"), metres > ON_THE_SPOT
    is_expressway = streets.traits[near] & Trait.EXPRESSWAY > 0
    motorway = is_beside & (
        np.isin(streets.rank[near], (Rank.MOTORWAY, Rank.FERRY)) | is_expressway
    )
    added = _HANDICAP * (motorway | streets.tunnel[near])
    if network.remarks:
        added += _PRIVATE_HANDICAP * (network.remarks.is_private(near) & is_beside)
    return added


def nearest_points(streets: Streets, point: Floats, reach: float) -> tuple[Ints, Floats, Ints]:
    """Returns the streets within about `reach` metres, with their distances and positions."""
    scale = sphere.metres_per_degree(point[1])
    near = streets.in_box(*(point - reach / scale), *(point + reach / scale))
    return near, *nearest_on(streets, near, point, scale)


def nearest_on(streets: Streets, near: Ints, point: Floats, scale: Floats) -> tuple[Floats, Ints]:
    """Returns the distance in metres and the position of each street's nearest spot to a point.

    `point` and its metres per degree are one for all streets, or else have a row for each.
    """
    segments, owner = ranges(streets.offsets[near], streets.offsets[near + 1] - 1)
    if point.ndim > 1:
        point, scale = point[owner], scale[owner]
    start = (streets.points[segments] - point) * scale
    step = (streets.points[segments + 1] - point) * scale - start
    share = np.clip(-np.vecdot(start, step) / np.maximum(np.vecdot(step, step), 1e-12), 0, 1)
    metres = np.hypot(*(start + share[:, None] * step).T)
    least = np.minimum.reduceat(metres, np.flatnonzero(first_of_each_run(owner)))
    best = np.flatnonzero(metres == least[owner])
    best = best[first_of_each_run(owner[best])]
    return least, streets.positions(near, segments[best], share[best])


def _location(network: Network, streets: Streets, street: int, position: int) -> Location:
    """Returns a position on a street as a location, which is a junction if it is at one."""
    length = streets.lengths(np.array([street]))[0]
    if min(position, WHOLE - position) / WHOLE * length > ON_THE_SPOT:
        return Location(street=street, position=position)
    arc = network.arcs_on(street)[0]
    at_tail = (position > WHOLE // 2) == bool(is_backward(network.arcs.side[arc]))
    node = (network.arcs.tail if at_tail else network.arcs.head)[arc]
    return Location(int(network.node_junction[node]))


def _connected(
    network: Network, source: Location, target: Location, reached: dict[Location, Ints]
) -> bool:
    """Returns whether any route joins two locations. `reached` remembers earlier searches."""
    exits, entries = [source.junction], network.nodes_at(target.junction)
    if source.mid_street:
        arcs = network.arcs_on(source.street)
        backwards = target.position < source.position
        if source == target or (
            source.street == target.street and backwards in is_backward(network.arcs.side[arcs])
        ):
            return True
        exits = network.arcs.head[arcs].tolist()
    if target.mid_street:
        entries = network.arcs.tail[network.arcs_on(target.street)].tolist()
    if set(network.component[exits]) & set(network.component[entries]):
        return True
    if source not in reached:
        reached[source] = np.zeros(network.sink, dtype=np.int8)
        for node in exits:
            reached[source][breadth_first_order(network.links, node, return_predecessors=False)] = 1
    return bool(reached[source][entries].any())


def _too_far(streets: Streets, point: Floats, role: str) -> str:
    """Returns the message for a point that is too far from every street."""
    if sphere.distance(streets.points, point[::-1]).min() <= MAX_DISTANCE:
        advice = phrase("far.swapped")
    elif sphere.distance(streets.points, point).min() > 50 * MAX_DISTANCE:
        west, south, east, north = (f"{degrees:.2f}" for degrees in streets.bounds)
        advice = phrase("far.span", west=west, south=south, east=east, north=north)
    else:
        advice = phrase("far.closer", km=round(MAX_DISTANCE / 1000))
    if abs(point[1]) > 90:
        return phrase("far.off-earth", end=role, latitude=f"{point[1]:g}", advice=advice)
    near, metres, _ = nearest_points(streets, point, 10 * MAX_DISTANCE)
    gap = metres.min() if len(near) else sphere.distance(streets.points, point).min()
    return phrase("far.from-streets", end=role, km=round(float(gap) / 1000, 1), advice=advice)
