"""Defines a sketch: a small graph that a person can type, and a query on it."""

import re
from collections.abc import Sequence
from decimal import Decimal
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

from pydantic import BaseModel, ConfigDict, Field

from routing import Network, Preference, RoutingError
from routing.budget import DEFAULT_EPSILON, Detour
from routing.trip import Trip

MOST_NODES, MOST_EDGES, MOST_CHARACTERS, MOST_EPSILON = 40, 100, 5000, 100

Places: TypeAlias = dict[str, tuple[float, float]]

_NAME = r"(\w{1,8})"
_EDGE = re.compile(
    rf"{_NAME}\s*(-+>|>|→|<->|[-–—]+|[\s,])\s*{_NAME}[\s:,=]+(\d{{1,4}}(?:[.,]\d{{1,3}})?)[\s,]*(P?)",
    re.IGNORECASE,
)


class Edge(NamedTuple):
    u: str
    v: str
    one_way: bool
    time: int  # in thousandths, as the engine counts milliseconds
    preferred: bool

    def directions(self) -> list["Edge"]:
        """Returns the edge once for each direction in which it may be travelled."""
        return [self] if self.one_way else [self, self._replace(u=self.v, v=self.u)]

    @property
    def text(self) -> str:
        """The edge as it is typed, such as "s>a 2.5 P"."""
        link, mark = ">" if self.one_way else "-", " P" if self.preferred else ""
        return f"{self.u}{link}{self.v} {number(self.time)}{mark}"


class Sketch(BaseModel):
    """A graph as the text that `parsed_edges` reads, with the ends and the ε of a query."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    edges: str = Field(max_length=MOST_CHARACTERS)
    source: str = "s"
    target: str = "t"
    epsilon: float = Field(default=DEFAULT_EPSILON, ge=0, le=MOST_EPSILON)

    @cached_property
    def edge_list(self) -> list[Edge]:
        return parsed_edges(self.edges)

    @cached_property
    def nodes(self) -> list[str]:
        return list(dict.fromkeys(name for edge in self.edge_list for name in edge[:2]))

    @cached_property
    def arcs(self) -> list[Edge]:
        return [arc for edge in self.edge_list for arc in edge.directions()]

    @cached_property
    def preference(self) -> Preference:
        network = Network.from_edges([(arc.u, arc.v, arc.time / 1000) for arc in self.arcs])
        return Preference.from_edges(network, [arc[:2] for arc in self.arcs if arc.preferred])

    @cached_property
    def trip(self) -> Trip:
        return Trip.between(self.preference, self.source, self.target)

    @property
    def accepted_detour(self) -> Detour:
        return Detour.of(self.epsilon, None)

    def name_of(self, node: int) -> str:
        return str(self.preference.network.junction_names[node])


def parsed_edges(text: str) -> list[Edge]:
    """Parses the edges that a person typed.

    `s-a 2` runs both ways in time 2, and `s>a 2` one way. A `P` marks it preferred.

    >>> parsed_edges("s>a 2.5 P")
    [Edge(u='s', v='a', one_way=True, time=2500, preferred=True)]
    """
    edges: list[Edge] = []
    taken: set[tuple[str, str]] = set()
    for number, line in enumerate(text.lstrip("\ufeff").splitlines(), 1):
        for entry in filter(None, map(str.strip, line.partition("#")[0].split(";"))):
            if not (found := _EDGE.fullmatch(entry)):
                raise RoutingError(
                    f"Line {number}, “{entry[:40]}”, is no edge like s-a 2, a-b 3 P or b>t 1. "
                    "A name has up to 8 letters, and a time up to 4 digits and 3 decimals."
                )
            u, link, v, time, mark = found.groups()
            one_way = link[-1] in ">→" and link[0] != "<"
            ways = {(u, v)} if one_way else {(u, v), (v, u)}
            if u == v or ways & taken:
                fault = f"joins {u} to itself" if u == v else f"joins {u} to {v} a second time"
                raise RoutingError(f"Line {number} {fault}, which cannot be drawn.")
            taken |= ways
            edges.append(
                Edge(u, v, one_way, int(1000 * Decimal(time.replace(",", "."))), bool(mark))
            )
    if not 0 < len(edges) <= MOST_EDGES or len({n for e in edges for n in e[:2]}) > MOST_NODES:
        raise RoutingError(
            f"A graph needs 1 to {MOST_EDGES} edges, and at most {MOST_NODES} nodes."
        )
    return edges


def number(thousandths: int) -> str:
    """Returns a time as the lessons write it, such as "2.5" for 2500."""
    return f"{Decimal(int(thousandths)) / 1000:f}"


def drawing(sketch: Sketch, known: Sequence[tuple[Sketch, Places]]) -> dict[str, Any]:
    """Returns a sketch's edges, and the places at which to draw its nodes.

    A graph with the nodes of one in the lesson keeps the places of the one most like it.
    """
    pairs = {frozenset(edge[:2]) for edge in sketch.edge_list}
    fitting = [
        (sum(frozenset(edge[:2]) in pairs for edge in other.edge_list) / len(pairs), places)
        for other, places in known
        if places.keys() == set(sketch.nodes)
    ]
    likeness, places = max(fitting, key=lambda each: each[0], default=(0, {}))
    places = places if likeness > 0.5 else _laid_out(sketch)
    return {"places": places, "edges": [edge._asdict() for edge in sketch.edge_list]}


def _laid_out(sketch: Sketch) -> Places:
    """Lays a graph out with its longest axis across, and its first node to the left."""
    import networkx as nx  # slow to import
    import numpy as np

    graph = nx.Graph(edge[:2] for edge in sketch.edge_list)
    hops = dict(nx.all_pairs_shortest_path_length(graph))
    apart = 1 + max(max(row.values()) for row in hops.values())
    distances = {u: {v: hops[u].get(v, apart) for v in graph} for u in graph}
    start = nx.spring_layout(graph, seed=0)
    points = np.array(list(nx.kamada_kawai_layout(graph, distances, start).values()))
    points = points @ np.linalg.svd(points - points.mean(axis=0))[2].T
    points[:, 0] *= -1 if points[0, 0] > points[:, 0].mean() else 1
    return dict(zip(graph, map(tuple, points.round(2).tolist()), strict=True))
