"""Which stretches of a network a person prefers, and what that makes each arc cost."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Self

import numpy as np

from routing.arrays import Ints, frozen, ranges
from routing.errors import RoutingError
from routing.network.network import Network, each_edge
from routing.network.streets import WHOLE
from routing.preference.clip import clip
from routing.preference.stretches import Stretches
from routing.preference.zones import zone_area


@dataclass(frozen=True, eq=False, repr=False)
class Preference:
    """The preferred part of a network. Make one with `from_zones` or `from_edges`."""

    network: Network
    stretches: Stretches
    indexes: dict[object, Any] = field(default_factory=dict, init=False)

    @classmethod
    def from_edges(cls, network: Network, edges: Iterable[tuple[Hashable, ...]]) -> Self:
        """Prefers whole edges: `(u, v)` for all from u to v, or `(u, v, key)` for one of them.

        In an undirected network an edge is preferred in both directions.

        >>> network = Network.from_edges([("a", "b", 60), ("b", "c", 90)])
        >>> Preference.from_edges(network, [("b", "c")])
        <Preference for 1 of 2 arcs>
        """
        _require_network(network)
        arcs = [arc for edge in each_edge(edges) for arc in _arcs_named(network, edge)]
        sides = network.arcs.side[np.array(arcs, dtype=np.int64)]
        if not network.directed:
            sides = np.concatenate((sides, sides ^ 1))
        return cls(network, Stretches.on_sides(sides))

    @classmethod
    def from_zones(cls, network: Network, zones: Any) -> Self:
        """Prefers what lies in a lon/lat Shapely geometry, a GeoDataFrame in any CRS, or a file.

        A street that is partly in a zone is preferred for just that part.
        """
        _require_network(network)
        return cls(network, clip(network.mapped_streets("A zone"), zone_area(zones)))

    def __or__(self, other: Self) -> Self:
        """What either prefers."""
        if not isinstance(other, Preference):
            return NotImplemented
        if other.network is not self.network:
            raise RoutingError("Only preferences for the same Network object can be joined.")
        return type(self)(self.network, self.stretches | other.stretches)

    def __repr__(self) -> str:
        sides = self.network.arcs.side
        preferred = np.isin(sides, self.stretches.sides).sum()
        return f"<Preference for {preferred:,} of {len(sides):,} arcs>"

    @cached_property
    def unpreferred(self) -> Ints:
        """Each arc's unpreferred time, in milliseconds."""
        first, _, street_arc = self.network.street_arcs
        streets = self.stretches.sides >> 1
        touched = street_arc[ranges(first[streets], first[streets + 1])[0]]
        times = self.network.arcs.time.copy()
        times[touched] = self.costs(touched, 0, WHOLE)[1]
        return frozen(times)

    def costs(self, arcs: Ints, lows: Ints | int, highs: Ints | int) -> tuple[Ints, Ints]:
        """The total and the unpreferred milliseconds between two positions on each arc.

        Positions are rounded, not durations, so the parts of an arc add up to the whole exactly.
        Otherwise a pointless U-turn could save a millisecond and so join the front.
        """
        time = self.network.arcs.time[arcs]
        total = _elapsed(time, highs) - _elapsed(time, lows)
        span, low, high = self.stretches.within(self.network.arcs.side[arcs], lows, highs)
        unpreferred = total.copy()
        np.subtract.at(unpreferred, span, _elapsed(time[span], high) - _elapsed(time[span], low))
        return total, unpreferred


def _elapsed(time: Ints, position: Ints | int) -> Ints:
    return (time * position + WHOLE // 2) // WHOLE


def _require_network(network: object) -> None:
    if not isinstance(network, Network):
        raise RoutingError(f"A preference needs a Network first, not a {type(network).__name__}.")


def _arcs_named(network: Network, edge: tuple[Hashable, ...]) -> list[int]:
    if not isinstance(edge, tuple | list | np.ndarray) or len(edge) not in (2, 3):
        raise RoutingError(f"A preferred edge must be (u, v) or (u, v, key), not {edge!r}.")
    tail, head = network.junction_named(edge[0]), network.junction_named(edge[1])
    graph = network.forward
    arcs = [
        arc
        for arc in graph.arc[graph.first[tail] : graph.first[tail + 1]].tolist()
        if network.node_junction[network.arcs.head[arc]] == head
        and (len(edge) == 2 or network.arcs.key[arc] == edge[2])
    ]
    if not arcs:
        key = f" with the key {edge[2]!r}" if len(edge) == 3 else ""
        raise RoutingError(f"The network has no edge from {edge[0]!r} to {edge[1]!r}{key}.")
    return arcs
