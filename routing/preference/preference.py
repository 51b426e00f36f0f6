"""Which stretches of a network a person prefers, and what that makes each arc cost."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Self

import numpy as np

from routing.arrays import Ints, first_of_each_run, frozen, ranges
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
        sides = network.arcs.side[_arcs_named(network, list(each_edge(edges)))]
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
        large, small = sorted((self, other), key=lambda each: -len(each.stretches))
        return large.changed_to(large.stretches | small.stretches, small.stretches)

    def changed_to(self, stretches: Stretches, changes: Stretches) -> Self:
        """Another preference, which differs only within `changes`. It keeps the other costs."""
        new = type(self)(self.network, stretches)
        if "unpreferred" in vars(self):
            vars(new)["unpreferred"] = new._recosted(self.unpreferred, changes)
        return new

    def __repr__(self) -> str:
        sides = self.network.arcs.side
        preferred = np.isin(sides, self.stretches.sides).sum()
        return f"<Preference for {preferred:,} of {len(sides):,} arcs>"

    @cached_property
    def unpreferred(self) -> Ints:
        """Each arc's unpreferred time, in milliseconds."""
        return self._recosted(self.network.arcs.time, self.stretches)

    def _recosted(self, unpreferred: Ints, changes: Stretches) -> Ints:
        first, _, street_arc = self.network.street_arcs
        streets = changes.sides >> 1
        streets = streets[first_of_each_run(streets)]
        touched = street_arc[ranges(first[streets], first[streets + 1])[0]]
        times = unpreferred.copy()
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


def _arcs_named(network: Network, edges: list[tuple[Hashable, ...]]) -> Ints:
    for edge in edges:
        if not isinstance(edge, tuple | list | np.ndarray) or len(edge) not in (2, 3):
            raise RoutingError(f"A preferred edge must be (u, v) or (u, v, key), not {edge!r}.")
    tails, heads = (network.junctions_named([edge[i] for edge in edges]) for i in (0, 1))
    graph = network.forward
    slots, owner = ranges(graph.first[tails], graph.first[tails + 1])
    fits = network.node_junction[graph.head[slots]] == heads[owner]
    arcs, owner = graph.arc[slots[fits]], owner[fits]
    if any(len(edge) == 3 for edge in edges):
        rows = zip(map(edges.__getitem__, owner), network.arcs.key[arcs].tolist(), strict=True)
        fits = np.array([len(edge) == 2 or edge[2] == key for edge, key in rows], dtype=np.bool_)
        arcs, owner = arcs[fits], owner[fits]
    for missing in np.flatnonzero(np.bincount(owner, minlength=len(edges)) == 0):
        tail, head, *key = edges[missing]
        keyed = f" with the key {key[0]!r}" if key else ""
        raise RoutingError(f"The network has no edge from {tail!r} to {head!r}{keyed}.")
    return arcs
