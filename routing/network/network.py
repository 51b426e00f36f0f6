"""A street network as flat, immutable arrays."""

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field, fields
from decimal import Decimal
from functools import cached_property
from numbers import Real
from pathlib import Path
from typing import Any, NamedTuple, Self, cast

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from routing.arrays import Ints, frozen
from routing.errors import RoutingError
from routing.network.graph import UNREACHED, Graph, adjacency
from routing.network.profiles import profile_named
from routing.network.streets import Streets

# Three years. A time in milliseconds, multiplied by a position on a street, must fit in 64 bits.
MAX_EDGE_SECONDS = 10**8


class Arcs(NamedTuple):
    """An arc is a street and a direction, from one search node to another."""

    tail: Ints
    head: Ints
    time: Ints  # milliseconds
    side: Ints  # 2 × its street, plus 1 where it runs against the street's own direction
    key: Ints  # tells parallel edges apart

    @classmethod
    def of(cls, tail: Any, head: Any, time: Any, side: Any, key: Any) -> Self:
        """Ordered by tail, so that a search reads a node's arcs from one place in memory."""
        order = np.argsort(tail, kind="stable")
        columns = zip((tail, head, time, side, key), ("i4", "i4", "i8", "i4", "i4"), strict=True)
        return cls(*(frozen(np.asarray(column)[order], dtype) for column, dtype in columns))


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
    passing_nodes: int = 0  # so many of the last copies are not where a route may end
    broken_restrictions: int = 0  # turn restrictions that were skipped
    left_out: Sequence[tuple[Hashable, ...]] = ()  # a graph's edges that the profile may not use
    parks: Ints | None = None  # their WKB
    folder: Path | None = None  # where it is cached
    indexes: dict[object, Any] = field(default_factory=dict, init=False)

    @classmethod
    def from_edges(
        cls, edges: Iterable[tuple[Hashable, Hashable, float]], directed: bool = True
    ) -> Self:
        """A network of `(u, v, seconds)` triples. Times are rounded to milliseconds.

        >>> Network.from_edges([("home", "shop", 60), ("shop", "work", 90)], directed=False)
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
    def from_osmnx(graph: Any, *, profile: str = "drive", weight: str | None = None) -> "Network":
        """An OSMnx graph in any CRS, with its node ids and edge keys. It has no turn restrictions.

        Seconds come from the attribute `weight`, else from `travel_time`, else from the profile,
        which then also leaves out the edges that it may not use.
        """
        from routing.network.from_graph import build_from_graph  # NetworkX is slow to import

        if (network := build_from_graph(graph, profile_named(profile), weight)) is None:
            raise RoutingError(f"The graph has no edges for the profile {profile!r}.")
        return network

    def __repr__(self) -> str:
        return f"<Network of {len(self.junction_names):,} nodes and {len(self.arcs.time):,} arcs>"

    def __reduce__(self) -> tuple[Any, ...]:
        """Without its indexes, which another process builds for itself."""
        return type(self), tuple(getattr(self, each.name) for each in fields(self) if each.init)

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
        """Which node leads to which, for SciPy."""
        ones = np.ones(len(self.arcs.tail))
        return csr_array((ones, (self.arcs.tail, self.arcs.head)), shape=(self.sink, self.sink))

    @cached_property
    def component(self) -> Ints:
        """Each search node's strongly connected component."""
        return frozen(connected_components(self.links, connection="strong")[1])

    @cached_property
    def street_arcs(self) -> Graph:
        """Each street's arcs, as the slots of a graph whose nodes are the streets."""
        return adjacency(int(self.arcs.side.max() >> 1) + 1, self.arcs.side >> 1, self.arcs.head)

    def arcs_on(self, street: int) -> Ints:
        return self.street_arcs.arcs_of(street)

    def nodes_at(self, junction: int) -> list[int]:
        """A junction's own search node, and those copies at which a route may end."""
        count = len(self.junction_names)
        if count == self.sink:
            return [junction]
        copies = self.node_junction[count : self.sink - self.passing_nodes]
        return [junction, *(count + np.flatnonzero(copies == junction))]

    def names_of(self, nodes: Ints) -> list[Hashable]:
        """The public names of search nodes."""
        junctions = self.node_junction[nodes]
        if isinstance(self.junction_names, np.ndarray):
            return list(self.junction_names[junctions].tolist())
        return [self.junction_names[junction] for junction in junctions]

    def junction_named(self, name: Hashable) -> int:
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
        """The streets' geometry, or an error that says what needed it."""
        if self.streets is None:
            raise RoutingError(f"{need} needs a map, but this network was made from bare edges.")
        return self.streets

    @cached_property
    def _junction_by_name(self) -> dict[Hashable, int]:
        names = self.names_of(np.arange(len(self.junction_names)))
        return {name: junction for junction, name in enumerate(names)}


def each_edge(edges: Iterable[Any]) -> Iterable[Any]:
    if not isinstance(edges, Iterable):
        raise RoutingError(f"Edges must be a list of tuples, not {edges!r}.")
    return edges


def checked_edge(edge: Any) -> tuple[Hashable, Hashable, int]:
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
