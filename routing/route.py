"""Defines a route, and what can be read off it."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
from shapely import LineString

from routing.arrays import Ints
from routing.directions.steps import Step, steps_of
from routing.network import sphere
from routing.network.sides import is_backward, street_of
from routing.network.snapping import end_names, point_of
from routing.network.streets import WHOLE
from routing.trip import Trip

_NOTICEABLE_METRES = 100  # between an end that was asked for and the route


@dataclass(frozen=True, eq=False, repr=False)
class Route:
    """A way from a source to a target, with its total and its unpreferred time.

    Queries return routes. One on a map is also a GeoJSON Feature, for Shapely and GeoPandas.

    >>> import routing
    >>> network = routing.Network.from_edges([("s", "t", 60), ("s", "a", 30), ("a", "t", 40)])
    >>> liked = routing.Preference.from_edges(network, [("a", "t")])
    >>> route = routing.mpup(liked, "s", "t")
    >>> route.total, route.unpreferred, route.nodes
    (70.0, 30.0, ['s', 'a', 't'])
    >>> route.edges
    [('s', 'a', 0), ('a', 't', 0)]

    On a map it also has a `length`, a `geometry` and `directions`:

    >>> from shapely import Point
    >>> nothing = routing.Preference.from_edges(routing.load_network(), [])
    >>> route = routing.shortest_path(nothing, Point(11.95, 57.695), Point(11.96, 57.7))
    >>> route.geometry.geom_type, route.length > 800, route.directions[-1].text
    ('LineString', True, 'Arrive at the destination...')
    """

    trip: Trip
    arcs: Ints  # only part of the first or the last, where that end is in mid-street
    total_ms: int
    unpreferred_ms: int

    @classmethod
    def along(cls, trip: Trip, arcs: Ints) -> Self:
        """Returns the route by some arcs from a trip's source to its target, with its costs."""
        _, starts, ends = cls(trip, arcs, 0, 0).legs()
        costs = trip.preference.costs(arcs, np.minimum(starts, ends), np.maximum(starts, ends))
        return cls(trip, arcs, int(costs[0].sum()), int(costs[1].sum()))

    @property
    def total(self) -> float:
        """The travel time T, in seconds."""
        return self.total_ms / 1000

    @property
    def unpreferred(self) -> float:
        """The time U spent outside the preferred streets, in seconds."""
        return self.unpreferred_ms / 1000

    @property
    def parts(self) -> Sequence["Route"]:
        """The routes from each end or stop to the next."""
        return [self]

    @property
    def nodes(self) -> list[Hashable]:
        """The named nodes passed, in order. An end in mid-street is not one."""
        network, source, target = self.trip.network, self.trip.source, self.trip.target
        nodes = network.arcs.head[self.arcs[:-1] if target.mid_street else self.arcs]
        return network.names_of(nodes if source.mid_street else np.append(source.junction, nodes))

    @property
    def edges(self) -> list[tuple[Hashable, Hashable, int]]:
        """Each edge travelled, wholly or in part, as `(u, v, key)`."""
        network = self.trip.network
        tails = network.names_of(network.arcs.tail[self.arcs])
        heads = network.names_of(network.arcs.head[self.arcs])
        return list(zip(tails, heads, network.arcs.key[self.arcs].tolist(), strict=True))

    @cached_property
    def length(self) -> float:
        """The length in metres. Only a route on a map has one."""
        streets = self.trip.network.mapped_streets("A route's length")
        sides, starts, ends = self.legs()
        return float(streets.lengths(street_of(sides)) @ np.abs(ends - starts) / WHOLE)

    @cached_property
    def geometry(self) -> LineString:
        """The line in lon/lat. Only a route on a map has one.

        A route of length zero has the same point twice.
        """
        streets = self.trip.network.mapped_streets("A route's geometry")
        if not len(self.arcs):
            return LineString([point_of(self.trip.network, self.trip.source)] * 2)
        sides, starts, ends = self.legs()
        points, offsets = streets.cut(street_of(sides), starts, ends)
        return LineString(np.delete(points, offsets[1:-1], axis=0))

    @property
    def ascent(self) -> float | None:
        """The metres climbed; None where no elevation model covers any of the route."""
        return self._climbs[0]

    @property
    def descent(self) -> float | None:
        """The metres descended; None where no elevation model covers any of the route."""
        return self._climbs[1]

    @cached_property
    def _climbs(self) -> tuple[float | None, float | None]:
        heights, (sides, starts, ends) = self.trip.network.heights, self.legs()
        if heights is None or (len(sides) and not heights.is_measured[street_of(sides)].any()):
            return None, None
        up, down = heights.climbs(street_of(sides), starts, ends)
        return float(up.sum()), float(down.sum())

    @property
    def directions(self) -> list[Step]:
        """The steps by which a stranger could follow the route. Only a route on a map has them.

        Each has its `text`, and the `length` in metres and the `geometry` up to the next one.
        """
        self.trip.network.mapped_streets("Directions")
        goals = end_names(len(self.parts) + 1)[1:]
        return [
            step
            for part, goal in zip(self.parts, goals, strict=True)
            if len(part.arcs)
            for step in steps_of(part.trip.preference, part.arcs, part.legs(), part.remarks(), goal)
        ]

    @property
    def __geo_interface__(self) -> dict[str, Any]:
        """A GeoJSON Feature, with `total_s`, `unpreferred_s` and `length_m`."""
        if self.trip.network.streets is None:  # libraries probe for it with hasattr
            raise AttributeError("A route on a network without a map has no shape.")
        line = {"type": "LineString", "coordinates": np.round(self.geometry.coords, 7).tolist()}
        return {"type": "Feature", "geometry": line, "properties": self.figures()}

    def feature(self, kind: str) -> dict[str, Any]:
        """Returns the route as a GeoJSON Feature that says which kind of route it is."""
        return self.__geo_interface__ | {"properties": {"kind": kind} | self.figures()}

    def figures(self) -> dict[str, Any]:
        """Returns T, U and the length by the names that files give them."""
        metres = round(self.length, 2)
        return {"total_s": self.total, "unpreferred_s": self.unpreferred, "length_m": metres}

    def remarks(self) -> list[tuple[int, str]]:
        """Returns a sentence for each private or sometimes closed road, with its arc's place."""
        network = self.trip.network
        if network.remarks is None or network.streets is None:
            return []
        return network.remarks.along(network.streets, network.arcs.side[self.arcs])

    def legs(self) -> tuple[Ints, Ints, Ints]:
        """Returns each arc's side, and the positions at which the route enters and leaves it."""
        sides = self.trip.network.arcs.side[self.arcs]
        starts = is_backward(sides) * np.int64(WHOLE)
        ends = WHOLE - starts
        if self.trip.source.mid_street:
            starts[0] = self.trip.source.position
        if self.trip.target.mid_street:
            ends[-1] = self.trip.target.position
        return sides, starts, ends

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Route):
            return NotImplemented
        return self.trip == other.trip and np.array_equal(self.arcs, other.arcs)

    def __hash__(self) -> int:
        return hash((self.trip, self.total_ms, self.unpreferred_ms))

    def __repr__(self) -> str:
        return f"<Route total={self.total} unpreferred={self.unpreferred}>"


class RouteWithStops(Route):
    """A route made of several in a row. It only refers to them, since a front has very many."""

    def __init__(self, trip: Trip, parts: Sequence[Route]) -> None:
        total, unpreferred = sum(p.total_ms for p in parts), sum(p.unpreferred_ms for p in parts)
        vars(self).update(trip=trip, total_ms=total, unpreferred_ms=unpreferred, _parts=parts)

    @property
    def parts(self) -> Sequence[Route]:
        return vars(self)["_parts"]

    @property
    def arcs(self) -> Ints:
        return np.concatenate([part.arcs for part in self.parts])

    @property
    def nodes(self) -> list[Hashable]:
        nodes = self.parts[0].nodes
        for part in self.parts[1:]:
            nodes += part.nodes if part.trip.source.mid_street else part.nodes[1:]
        return nodes

    @property
    def edges(self) -> list[tuple[Hashable, Hashable, int]]:
        """The edges of all parts. One with a stop on it counts twice only after a U-turn."""
        edges = self.parts[0].edges
        for part in self.parts[1:]:
            onward = part.edges
            goes_on = part.trip.source.mid_street and onward[:1] == edges[-1:]
            edges += onward[1:] if goes_on else onward
        return edges

    def legs(self) -> tuple[Ints, Ints, Ints]:
        sides, starts, ends = map(np.concatenate, zip(*(p.legs() for p in self.parts), strict=True))
        return sides, starts, ends


def remarks_on(routes: Iterable[Route]) -> list[str]:
    """Returns the remarks on some routes, each sentence once."""
    return list(dict.fromkeys(text for route in routes for _, text in route.remarks()))


def moved_ends(route: Route, ends: list[tuple[float, float]]) -> list[str]:
    """Returns a sentence for each end that lies noticeably far from the lon/lat asked for."""
    lines = [part.geometry.coords for part in route.parts]
    gaps = sphere.distance(np.array([lines[0][0], *(line[-1] for line in lines)]), np.array(ends))
    return [
        f"{role.capitalize()} was moved {metres:.0f} m, to the nearest street that serves it."
        for role, metres in zip(end_names(len(ends)), gaps, strict=True)
        if metres > _NOTICEABLE_METRES
    ]
