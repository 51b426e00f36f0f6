"""Defines a trip: a query as the searches see it, without any change to the graph."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise
from typing import Self

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order

from routing.arrays import Ints
from routing.errors import NoRoute, RoutingError
from routing.kernels.costs import Costs, Terminals, at_nodes, terminals
from routing.network.graph import Graph
from routing.network.network import Network
from routing.network.sides import is_backward
from routing.network.snapping import End, Location, end_names, locations_near, snap_ends
from routing.network.streets import WHOLE
from routing.phrases import phrase
from routing.preference.preference import Preference
from routing.preference.stretches import Stretches

_MOST_CUT_OFF = 200  # A start that leads to no more nodes than these is cut off from the map.


@dataclass(frozen=True)
class Trip:
    """A preference and two locations. All its costs are (total, unpreferred) in milliseconds."""

    preference: Preference
    source: Location
    target: Location
    end_names: tuple[str, str] = field(default=("the start", "the destination"), compare=False)

    @classmethod
    def between(cls, preference: Preference, source: End, target: End) -> Self:
        """Returns the trip between two ends, each snapped to the network."""
        return cls.through(preference, (source, target))[0]

    @classmethod
    def through(cls, preference: Preference, ends: Sequence[End]) -> list[Self]:
        """Returns one trip from each end to the next."""
        streets = required_preference(preference).open_streets
        locations = snap_ends(streets.network, ends, streets.avoids_on if streets.avoided else None)
        named = end_names(len(ends))
        for role, location in zip(named, locations, strict=True):
            if streets.avoids(location):
                raise NoRoute(phrase("no-route.end-avoided", end=role))
        pairs = zip(pairwise(locations), pairwise(named), strict=True)
        return [cls(preference, *pair, both_roles) for pair, both_roles in pairs]

    @classmethod
    def from_here(cls, preference: Preference, start: End) -> list[Self]:
        """Returns a trip from a start back to itself, for each part of the network near it.

        The first is on the nearest street that leads on into the map, and not on a cut-off piece.
        """
        streets = required_preference(preference).open_streets
        near = locations_near(
            streets.network, start, streets.avoids_on if streets.avoided else None
        )
        if streets.avoids(near[0]):
            raise NoRoute(phrase("no-route.end-avoided", end=phrase("end.start")))
        trips = [cls(preference, each, each) for each in near if not streets.avoids(each)]
        return sorted(trips, key=lambda trip: not trip._leads_on()) if trips[1:] else trips

    def _leads_on(self) -> bool:
        """Returns whether the source leads to more than a small, cut-off piece of the map."""
        network = self.network.without_turns
        first = self.starts.node[self.starts.node < self.network.sink]
        nodes = self.network.turns.original[first] if self.network.turns else first
        most = min(_MOST_CUT_OFF, network.sink // 2)
        seen, waiting = set(nodes.tolist()), nodes.tolist()
        while waiting and len(seen) <= most:
            waiting += (new := {*network.forward.heads_of(waiting.pop()).tolist()} - seen)
            seen |= new
        return len(seen) > most

    @property
    def forward(self) -> Graph:
        return self.preference.open_streets.forward

    @property
    def backward(self) -> Graph:
        return self.preference.open_streets.backward

    @property
    def network(self) -> Network:
        return self.preference.network

    @property
    def costs(self) -> Costs:
        return Costs(self.network.arcs.time, self.preference.unpreferred)

    @cached_property
    def starts(self) -> Terminals:
        """The first labels. One is at the sink where the target lies ahead on the same street."""
        if not self.source.mid_street:
            return at_nodes([self.source.junction])
        arcs = self.network.without_turns.arcs_on(self.source.street)  # no turn leads onto them
        against = is_backward(self.network.arcs.side[arcs]) == 1
        nodes, until = self.network.arcs.head[arcs], np.where(against, 0, WHOLE)
        if self.source.street == self.target.street:
            step = self.target.position - self.source.position
            direct = arcs[np.where(against, step <= 0, step >= 0)]
            arcs = np.concatenate((direct, arcs))
            nodes = np.concatenate((np.full(len(direct), self.network.sink), nodes))
            until = np.concatenate((np.full(len(direct), self.target.position), until))
        return self._along(nodes, arcs, self.source.position, until)

    @cached_property
    def finishes(self) -> Terminals:
        """The last steps, each from a node to the sink. The sink is its own."""
        sink = [self.network.sink]
        if not self.target.mid_street:
            return at_nodes(self.network.nodes_at(self.target.junction) + sink)
        arcs = self.network.arcs_on(self.target.street)
        since = np.where(is_backward(self.network.arcs.side[arcs]), WHOLE, 0)
        along = self._along(self.network.arcs.tail[arcs], arcs, self.target.position, since)
        return terminals(*np.hstack((along, at_nodes(sink))))

    def no_route(self) -> NoRoute:
        """Returns the error to raise when no route exists, with the likeliest cause."""
        if self.network.streets is not None:
            why = phrase("no-route.apart")
            if self.network.remarks and (day := self.network.remarks.closures_on):
                why = phrase("no-route.closed", day=day)
            if self.preference.avoided and self._has_route_without_avoiding():
                why = phrase("no-route.avoided")
            start, end = self.end_names
            return NoRoute(phrase("no-route.between", source=start, target=end, why=why))
        source, target = self.network.names_of(
            np.array([self.source.junction, self.target.junction])
        )
        return NoRoute(f"No route leads from {source!r} to {target!r}.")

    def _has_route_without_avoiding(self) -> bool:
        unhindered = replace(self, preference=replace(self.preference, avoided=Stretches.none()))
        first_out, heads, _ = self.network.forward
        links = csr_array((np.ones(len(heads)), heads, first_out), (len(first_out) - 1,) * 2)
        return any(
            np.isin(unhindered.finishes.node, breadth_first_order(links, start)[0]).any()
            for start in unhindered.starts.node
        )

    def _along(self, nodes: Ints, arcs: Ints, position: int, others: Ints) -> Terminals:
        """Returns the open parts of some arcs between two positions, as first or last steps."""
        lows, highs = np.minimum(position, others), np.maximum(position, others)
        if self.preference.avoided:
            kept = self.preference.open_streets.passable(arcs, lows, highs)
            nodes, arcs, lows, highs = nodes[kept], arcs[kept], lows[kept], highs[kept]
        return terminals(nodes, arcs, *self.preference.costs(arcs, lows, highs))


def required_preference(preference: object) -> Preference:
    """Returns a preference, and raises with advice if it is anything else."""
    if not isinstance(preference, Preference):
        raise RoutingError(
            f"A search needs a Preference first, not a {type(preference).__name__}. "
            "To prefer nothing, use Preference.from_edges(network, [])."
        )
    return preference
