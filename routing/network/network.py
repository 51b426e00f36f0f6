"""Defines a street network as flat, immutable arrays."""

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field, fields, replace
from decimal import Decimal
from functools import cached_property
from numbers import Real
from pathlib import Path
from typing import Any, NamedTuple, Self, cast
from weakref import WeakKeyDictionary

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from routing.arrays import Bools, Ints, frozen, ranges
from routing.errors import RoutingError
from routing.network.doors import Doors
from routing.network.graph import UNREACHED, Graph, adjacency
from routing.network.heights import Heights
from routing.network.profiles import Profile, ProfileName, profile_named, timing_named
from routing.network.remarks import Remarks
from routing.network.sides import opposite, street_of
from routing.network.streets import WHOLE, Rank, Streets
from routing.network.travel_times import MovingTimes, PointDelays

# Three years. A time in milliseconds, multiplied by a position on a street, must fit in 64 bits.
MAX_EDGE_SECONDS = 10**8


class Arcs(NamedTuple):
    """An arc is a street and a direction, from one search node to another."""

    tail: Ints
    head: Ints
    time: Ints  # milliseconds, with its delays and the turn onto it
    side: Ints  # 2 × its street, plus 1 where it runs against the street's own direction
    key: Ints  # tells parallel edges apart

    @classmethod
    def of(cls, tail: Any, head: Any, time: Any, side: Any, key: Any) -> Self:
        """Returns arcs ordered by tail, so that a node's arcs lie together in memory."""
        order = np.argsort(tail, kind="stable")
        columns = zip((tail, head, time, side, key), ("i4", "i4", "i8", "i4", "i4"), strict=True)
        return cls(*(frozen(np.asarray(column)[order], dtype) for column, dtype in columns))


class Turns(NamedTuple):
    """The copies of nodes that turn costs add. They and their arcs come after all others."""

    original: Ints  # of each search node: itself, or the node that it copies
    cost: Ints  # of each arc: the milliseconds of the turn onto it, which are part of its time
    first_copy: int


@dataclass(frozen=True, eq=False, repr=False)
class Network:
    """A directed multigraph with travel times. Make one with `load_network` or `from_edges`.

    A *junction* is a node that has a public name. Searches run on *search nodes*: node `j` stands
    for junction `j`, and any further ones are copies of a junction with other arcs.
    """

    junction_names: Sequence[Hashable] | Ints
    node_junction: Ints
    arcs: Arcs
    directed: bool = True
    streets: Streets | None = None
    attribution: str = ""
    passing_nodes: Ints = field(default_factory=lambda: frozen([], np.int64))  # no route ends here
    broken_restrictions: int = 0  # turn restrictions that were skipped
    left_out: Sequence[tuple[Hashable, ...]] = ()  # a graph's edges that the profile may not use
    parks: Ints | None = None  # their WKB
    moving: MovingTimes | None = None  # None where times were given, and are even along an arc
    delays: PointDelays | None = None
    turns: Turns | None = None
    doors: Doors | None = None
    heights: Heights | None = None
    remarks: Remarks | None = None
    profile: ProfileName = "drive"
    keeps_left: bool = False  # whether its traffic does
    pace: float | None = None  # in km/h, where it is not the one with which it was cached
    folder: Path | None = None  # where it is cached

    @classmethod
    def from_edges(
        cls, edges: Iterable[tuple[Hashable, Hashable, float]], directed: bool = True
    ) -> Self:
        """Returns a network without a map, whose ends are given by the names of nodes.

        Args:
            edges: `(u, v, seconds)` triples, with any hashable names. Times are rounded to
                milliseconds. Loops, parallel edges and zero times are allowed.
            directed: If false, each edge can be travelled both ways.

        >>> import routing
        >>> routing.Network.from_edges([("home", "shop", 60), ("shop", "work", 90)], directed=False)
        <Network of 3 nodes and 4 arcs>
        """
        junctions: dict[Hashable, int] = {}
        parallels: Counter[tuple[int, int]] = Counter()
        rows = []
        for street, edge in enumerate(each_edge(edges)):
            u, v, time = checked_edge(edge)
            tail, head = (junctions.setdefault(name, len(junctions)) for name in (u, v))
            pair = (tail, head) if directed or tail < head else (head, tail)
            rows.append((tail, head, time, 2 * street, parallels[pair]))
            if not directed:
                rows.append((head, tail, time, 2 * street + 1, parallels[pair]))
            parallels[pair] += 1
        if not rows:
            raise RoutingError("A network needs at least one edge.")
        if sum(row[2] for row in rows) >= UNREACHED // 2:
            raise RoutingError("The edges' times add up to more than a search can count.")
        arcs = Arcs.of(*np.array(rows, dtype=np.int64).T)
        return cls(tuple(junctions), frozen(np.arange(len(junctions))), arcs, directed)

    @staticmethod
    def from_osmnx(
        graph: Any, *, profile: str = "drive", weight: str | None = None, timing: str = "realistic"
    ) -> "Network":
        """Returns an OSMnx graph as a network with its node ids and edge keys.

        It has no turn restrictions, since such a graph has none.

        Args:
            graph: A MultiDiGraph in any CRS.
            profile: "drive", "bike" or "walk". Where the edges have no times, it gives them, and
                the edges that it may not use are left out.
            weight: The edge attribute with seconds, by default `travel_time`. No delay is added.
            timing: "realistic" or "free-flow", where the profile gives the times.

        >>> import networkx, routing
        >>> graph = networkx.MultiDiGraph([(1, 2, {"travel_time": 9})], crs="EPSG:4326")
        >>> graph.add_nodes_from([(1, {"x": 11.95, "y": 57.7}), (2, {"x": 11.951, "y": 57.7})])
        >>> routing.Network.from_osmnx(graph)
        <Network of 2 nodes and 1 arcs>
        """
        from routing.maps.from_graph import build_from_graph  # NetworkX is slow to import

        network = build_from_graph(graph, profile_named(profile), timing_named(timing), weight)
        if network is None:
            raise RoutingError(f"The graph has no edges for the profile {profile!r}.")
        PROFILE_OF[network] = profile_named(profile).name
        return network

    def __repr__(self) -> str:
        arcs = len(self.without_turns.arcs.time)
        return f"<Network of {len(self.junction_names):,} nodes and {arcs:,} arcs>"

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickles it without its indexes, which another process builds for itself."""
        return type(self), tuple(getattr(self, each.name) for each in fields(self))

    @property
    def sink(self) -> int:
        """One more search node, without arcs, in which every search finishes."""
        return len(self.node_junction)

    @cached_property
    def forward(self) -> Graph:
        return adjacency(self.sink + 1, self.arcs.tail, self.arcs.head)

    @cached_property
    def backward(self) -> Graph:
        return adjacency(self.sink + 1, self.arcs.head, self.arcs.tail)

    @cached_property
    def links(self) -> csr_array:
        """The arcs as a sparse matrix, for SciPy."""
        ones = np.ones(len(self.arcs.tail))
        return csr_array((ones, (self.arcs.tail, self.arcs.head)), shape=(self.sink, self.sink))

    @cached_property
    def component(self) -> Ints:
        """Each search node's strongly connected component."""
        return frozen(connected_components(self.links, connection="strong")[1])

    @cached_property
    def street_arcs(self) -> Graph:
        """Each street's arcs, as the slots of a graph whose nodes are the streets."""
        return adjacency(
            int(street_of(self.arcs.side.max())) + 1, street_of(self.arcs.side), self.arcs.head
        )

    def arcs_on(self, street: int) -> Ints:
        """Returns the arcs that run along a street, in either direction."""
        return self.street_arcs.arcs_of(street)

    @property
    def without_turns(self) -> "Network":
        """The network without the copies for turn costs. Nodes and arcs keep their numbers."""
        return self._without_turns if self.turns else self

    @cached_property
    def _without_turns(self) -> "Network":
        assert self.turns
        original, _, first_copy = self.turns
        count = int(np.searchsorted(self.arcs.tail, np.int32(first_copy)))
        arcs = Arcs(*(column[:count] for column in self.arcs))
        arcs = arcs._replace(head=frozen(original[arcs.head]))
        junctions = self.node_junction[:first_copy]
        return replace(self, node_junction=junctions, arcs=arcs, turns=None, folder=None)

    @cached_property
    def is_passing(self) -> Bools:
        """For each search node, whether a route that ended there would have broken a rule."""
        is_passing = np.zeros(self.sink, dtype=np.bool_)
        is_passing[self.passing_nodes] = True
        return is_passing[self.turns.original] if self.turns else is_passing

    @cached_property
    def junction_nodes(self) -> Graph:
        """Each junction's search nodes, as the arcs of a graph whose nodes are the junctions."""
        return adjacency(len(self.junction_names), self.node_junction, self.node_junction)

    def nodes_at(self, junction: int) -> list[int]:
        """Returns a junction's own search node, and those copies at which a route may end."""
        if len(self.junction_names) == self.sink:
            return [junction]
        nodes = self.junction_nodes.arcs_of(junction)
        return nodes[~self.is_passing[nodes]].tolist()

    @cached_property
    def side_junction(self) -> Ints:
        """The junction at which each side starts, whether or not it may be travelled."""
        tail, head, _, side, _ = self.without_turns.arcs
        junctions = np.zeros(int(side.max() | 1) + 1, dtype=np.int32)
        junctions[side], junctions[opposite(side)] = (
            self.node_junction[tail],
            self.node_junction[head],
        )
        return frozen(junctions)

    @cached_property
    def road_arms(self) -> Ints:
        """How many streets meet at each junction, without service roads and paths."""
        is_road = np.repeat(self.mapped_streets("A junction").rank <= Rank.LOCAL, 2)
        return np.bincount(self.side_junction[is_road], minlength=len(self.junction_names))

    def meeting_sides(self) -> tuple[Ints, Ints]:
        """Returns the pairs of sides in which the second starts where the first ends.

        A side and its own way back are no pair.
        """
        starts = self.side_junction
        first_out, _, leaving = adjacency(len(self.junction_names), starts, starts)
        ends = starts[opposite(np.arange(len(starts)))]
        slot, into = ranges(first_out[ends], first_out[ends + 1])
        goes_on = leaving[slot] != opposite(into)
        return into[goes_on], leaving[slot[goes_on]]

    def time_up_to(self, arcs: Ints, positions: Ints | int) -> Ints:
        """Returns each arc's milliseconds from position 0 to another, without its turn.

        Positions are rounded, not durations, so the parts of an arc add up to the whole exactly.
        Otherwise a pointless U-turn could save a millisecond and so join the front.
        """
        if self.moving is None:
            return (self.arcs.time[arcs] * positions + WHOLE // 2) // WHOLE
        return self._side_times(self.arcs.side[arcs], positions)

    def retimed(self, moving: MovingTimes) -> Self:
        """Returns the network with other moving times, and the same delays and turns."""
        network = replace(self, moving=moving)
        time = network._side_times(np.arange(len(moving.flat)), WHOLE)[self.arcs.side]
        time += self.turns.cost if self.turns else 0
        return replace(network, arcs=self.arcs._replace(time=frozen(time, np.int64)))

    def at_pace(self, profile: Profile, pace: float | None) -> Self:
        """Returns the network for another speed on the flat, in km/h.

        Delays, ferries and the stretches on which a bicycle is pushed keep their times.
        """
        pace = profile.checked_pace(pace)
        if pace is None or pace == profile.pace_kmh:
            return self
        assert self.moving  # only a car's times are ever given in a map's file
        return replace(self.retimed(self.moving.at_pace(profile, pace)), pace=pace)

    def _side_times(self, sides: Ints, positions: Ints | int) -> Ints:
        assert self.moving
        moving = self.moving.up_to(sides, positions)
        return moving + self.delays.up_to(sides, positions) if self.delays else moving

    def names_of(self, nodes: Ints) -> list[Hashable]:
        """Returns the public names of search nodes."""
        junctions = self.node_junction[nodes]
        if isinstance(self.junction_names, np.ndarray):
            return list(self.junction_names[junctions].tolist())
        return [self.junction_names[junction] for junction in junctions]

    def junction_named(self, name: Hashable) -> int:
        """Returns the junction that has a public name, or raises an error."""
        try:
            return self._junction_by_name[name]
        except (KeyError, TypeError):
            hint = " For a place on the map, give a Shapely Point(lon, lat)."
            raise RoutingError(
                f"The network has no node named {name!r}.{hint if self.streets else ''}"
            ) from None

    def junctions_named(self, names: list[Hashable]) -> Ints:
        try:
            return np.fromiter(map(self._junction_by_name.__getitem__, names), np.int64, len(names))
        except (KeyError, TypeError):  # again one by one, for the error that names it
            return np.array([self.junction_named(name) for name in names])

    def mapped_streets(self, need: str) -> Streets:
        """Returns the streets' geometry, or raises an error that names the `need` for it."""
        if self.streets is None:
            raise RoutingError(f"{need} needs a map, but this network was made from bare edges.")
        return self.streets

    @cached_property
    def _junction_by_name(self) -> dict[Hashable, int]:
        names = self.names_of(np.arange(len(self.junction_names)))
        return {name: junction for junction, name in enumerate(names)}


# The profile for which each network of a map was made, by which a planner words what it shows.
PROFILE_OF: WeakKeyDictionary[Network, ProfileName] = WeakKeyDictionary()


def each_edge(edges: Iterable[Any]) -> Iterable[Any]:
    """Returns the edges unchanged, or raises an error if they cannot be iterated."""
    if not isinstance(edges, Iterable):
        raise RoutingError(f"Edges must be a list of tuples, not {edges!r}.")
    return edges


def checked_edge(edge: Any) -> tuple[Hashable, Hashable, int]:
    """Returns `(u, v, seconds)` with its time in milliseconds, or raises an error."""
    try:
        u, v, seconds = edge
        hash((u, v))
    except (TypeError, ValueError):
        raise RoutingError(
            f"An edge must be (u, v, seconds) with hashable names, not {edge!r}."
        ) from None
    if (
        not isinstance(seconds, Real | Decimal)
        or seconds != seconds
        or not 0 <= cast(float, seconds) <= MAX_EDGE_SECONDS
    ):
        raise RoutingError(
            f"The edge from {u!r} to {v!r} has the time {seconds!r}. "
            f"A time must be a number of seconds from 0 to {MAX_EDGE_SECONDS:,}."
        )
    return u, v, round(float(seconds) * 1000)
